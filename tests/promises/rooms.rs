//! `tools/` is as `docs/architecture.md` draws it: imports run one way, and a name has one meaning.

use crate::support::root;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// From the bottom up. `limits`, `library` and `lib` are single files.
const ROOMS: [&str; 11] = [
    "limits",
    "surface",
    "typing",
    "execution",
    "security",
    "repair",
    "metatheory",
    "output",
    "library",
    "cli",
    "lib",
];

fn sources() -> impl Iterator<Item = (PathBuf, String)> {
    sources_in("tools")
}

/// Each source file of a folder: its path from there, and its text.
fn sources_in(folder: &str) -> impl Iterator<Item = (PathBuf, String)> + use<> {
    let tools = root().join(folder);
    let paths = walkdir::WalkDir::new(&tools).into_iter().map(|entry| entry.unwrap().into_path());
    let code =
        paths.filter(|path| path.extension().is_some_and(|it| it == "rs" || it == "lalrpop"));
    code.map(move |path| {
        (path.strip_prefix(&tools).unwrap().into(), std::fs::read_to_string(&path).unwrap())
    })
}

/// The first names of the paths in `code` that start at the crate's root. `depth` is how many
/// `super`s lead there.
fn imports(code: &str, depth: usize) -> Vec<String> {
    let code = String::from_iter(code.lines().filter_map(|line| line.split("//").next()));
    let (way_up, mut found) = ("super::".repeat(depth), Vec::new());
    for (at, root) in code.match_indices("crate::").chain(code.match_indices(&way_up)) {
        let path = &code[at + root.len()..];
        let first_name = |path: &str| {
            String::from_iter(path.trim().chars().take_while(|c| c.is_alphanumeric() || *c == '_'))
        };
        let Some(group) = path.strip_prefix('{') else {
            found.push(first_name(path));
            continue;
        };
        let (mut nesting, group) = (0, group.split(';').next().unwrap());
        let is_between_items = |c: char| {
            nesting += i32::from(c == '{') - i32::from(c == '}');
            c == ',' && nesting == 0
        };
        found.extend(group.split(is_between_items).map(first_name).filter(|name| !name.is_empty()));
    }
    found
}

#[test]
fn each_way_to_write_an_import_is_seen() {
    let code =
        "use crate::{output::{a, b}, cli}; // crate::repair\n super::super::security::f(super::g)";
    assert_eq!(imports(code, 2), ["output", "cli", "security"]);
}

#[test]
fn imports_run_one_way() {
    let rank = |name: &str| ROOMS.iter().position(|room| *room == name);
    let (mut upwards, mut seen) = (Vec::new(), 0);
    for (inside, code) in sources() {
        let room = inside.iter().next().and_then(|first| Path::new(first).file_stem()?.to_str());
        let Some(room) = room.filter(|it| {
            !["benches", "book", "build", "fingerprint", "kernel", "main"].contains(it)
        }) else {
            continue;
        };
        let own = rank(room).unwrap_or_else(|| panic!("`{room}` is no room"));
        let depth = inside.iter().count() - usize::from(inside.ends_with("mod.rs"));
        for name in imports(&code, depth) {
            seen += 1;
            // A name that is no room is one that the crate's root exports.
            if rank(&name).or(rank("library")) > Some(own) {
                upwards.push(format!("{} imports {name}", inside.display()));
            }
        }
    }
    assert!(upwards.is_empty(), "{}", upwards.join("\n"));
    assert!(seen > 200, "{seen}");
}

#[test]
fn the_kernel_stands_on_the_papers_crates_alone_and_is_small() {
    let manifest = std::fs::read_to_string(root().join("tools/kernel/Cargo.toml")).unwrap();
    let needed = manifest.split("[dependencies]").nth(1).unwrap().lines();
    let own = needed.filter_map(|line| line.split(['.', ' ']).next()?.strip_prefix("whr"));
    assert_eq!(BTreeSet::from_iter(own), ["-relations", "-semantics", "-spec"].into());
    let lines: usize = sources_in("tools/kernel/src").map(|(_, code)| code.lines().count()).sum();
    assert!((1_000..=3_900).contains(&lines), "{lines}");
}

#[test]
fn the_provers_folders_import_one_way() {
    const FOLDERS: [&str; 5] = ["arithmetic", "reading", "guesses", "search", "typed_parts"];
    let rank = |name: &str| FOLDERS.iter().position(|folder| *folder == name);
    let mut seen = 0;
    for (inside, code) in sources() {
        let Ok(inside) = inside.strip_prefix("security/prover") else { continue };
        let Some(own) = rank(inside.with_extension("").iter().next().unwrap().to_str().unwrap())
        else {
            continue;
        };
        // With the prover taken for the crate's root.
        let code =
            code.replace("crate::", "outer::").replace("outer::security::prover::", "crate::");
        let depth = inside.iter().count() - usize::from(inside.ends_with("mod.rs"));
        for name in imports(&code, depth) {
            seen += 1;
            // A name that is no folder is one that the prover exports from `search` or above.
            let of_name = rank(&name).or(rank("search"));
            assert!(of_name <= Some(own), "{} imports {name}", inside.display());
        }
    }
    assert!(seen > 20, "{seen}");
}

#[test]
fn a_type_name_has_one_meaning() {
    // Each command has its own of these, which others name by its module.
    const OF_EACH_COMMAND: [&str; 3] = ["Args", "Options", "Report"];
    let mut homes = BTreeMap::<String, Vec<String>>::new();
    let own = sources().filter(|(inside, _)| inside != Path::new("library.rs"));
    let public = |(inside, code): (PathBuf, String)| {
        let lines = Vec::from_iter(code.lines().filter(|line| line.starts_with("pub ")));
        (inside, lines.join("\n"))
    };
    let of_the_paper = ["spec/src", "semantics/src", "relations/src"].map(sources_in);
    for (inside, code) in own.chain(of_the_paper.into_iter().flatten().map(public)) {
        for line in code.lines() {
            let mut words = line.split([' ', '<', ';', ':']).skip_while(|it| it.starts_with("pub"));
            if let (Some("struct" | "enum" | "trait" | "type"), Some(name)) =
                (words.next(), words.next().and_then(|name| name.split('(').next()))
            {
                homes.entry(name.into()).or_default().push(inside.display().to_string());
            }
        }
    }
    assert!(homes["Report"].len() > 1 && homes.contains_key("World"));
    homes.retain(|name, files| files.len() > 1 && !OF_EACH_COMMAND.contains(&name.as_str()));
    assert!(homes.is_empty(), "{homes:#?}");
}
