//! A folder of `tools/` imports only those below it, as `docs/architecture.md` draws them.

use crate::support::root;
use std::path::Path;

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
    let tools = root().join("tools");
    let rank = |name: &str| ROOMS.iter().position(|room| *room == name);
    let (mut upwards, mut seen) = (Vec::new(), 0);
    for entry in walkdir::WalkDir::new(&tools) {
        let path = entry.unwrap().into_path();
        let inside = path.strip_prefix(&tools).unwrap();
        let room = inside.iter().next().and_then(|first| Path::new(first).file_stem()?.to_str());
        let is_code = path.extension().is_some_and(|it| it == "rs" || it == "lalrpop");
        let Some(room) = room.filter(|it| is_code && !["benches", "build", "main"].contains(it))
        else {
            continue;
        };
        let own = rank(room).unwrap_or_else(|| panic!("`{room}` is no room"));
        let depth = inside.iter().count() - usize::from(path.ends_with("mod.rs"));
        for name in imports(&std::fs::read_to_string(&path).unwrap(), depth) {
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
