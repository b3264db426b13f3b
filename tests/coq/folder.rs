//! What a later call does to a folder that `whr certify` wrote. These tests need no Coq.

use crate::command::{LEAKING, SECURE};
use crate::support::{command, root};
use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Stdio};
use tempfile::TempDir;

/// Sources, and beside them the output folder `o`.
struct Project(TempDir);

impl Project {
    fn with(sources: &[&str]) -> Self {
        let project = Self(TempDir::new().unwrap());
        sources.iter().for_each(|file| project.write(file, SECURE));
        project
    }

    fn at(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.at(file)).unwrap()
    }

    fn write(&self, file: &str, text: &str) {
        fs::create_dir_all(self.at(file).parent().unwrap()).unwrap();
        fs::write(self.at(file), text).unwrap();
    }

    /// Called in `folder`. The exit code and standard error.
    fn certify(&self, folder: &str, files: &[&str]) -> (i32, String) {
        let mut call = command(&[&["certify"], files].concat());
        let ran =
            call.arg("--out").arg(self.at("o")).current_dir(self.at(folder)).output().unwrap();
        (ran.status.code().unwrap(), String::from_utf8(ran.stderr).unwrap())
    }

    /// A call that has looked at the folder, and waits for standard input before it goes on to `files`.
    fn begin(&self, files: &[&str]) -> Child {
        self.write("first.whr", SECURE);
        let mut call = command(&[&["certify", "--out", "o", "first.whr", "-"], files].concat());
        let mut child = call
            .current_dir(self.at("."))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        child
    }

    /// Every file under a folder, by its path from there.
    fn files(&self, folder: &str) -> BTreeMap<PathBuf, String> {
        files_under(&self.at(folder))
    }

    /// Each certificate, with the source in its first line and its verdict.
    fn certificates(&self) -> Vec<String> {
        let files = fs::read_dir(self.at("o/certificates")).unwrap().map(|it| it.unwrap());
        let texts = files.map(|it| (it.file_name(), fs::read_to_string(it.path()).unwrap()));
        let summary = |(name, text): (std::ffi::OsString, String)| {
            let verdict = if text.contains("verdict : ¬") { "leaks" } else { "is secure" };
            let source = whr::output::coq::source_named_in(&text).unwrap();
            format!("{}: {source} {verdict}", name.display())
        };
        BTreeMap::from_iter(texts).into_iter().map(summary).collect()
    }
}

fn files_under(top: &std::path::Path) -> BTreeMap<PathBuf, String> {
    let all = walkdir::WalkDir::new(top).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: PathBuf| {
        (path.strip_prefix(top).unwrap().into(), fs::read_to_string(&path).unwrap())
    };
    all.filter(|path| path.is_file()).map(read).collect()
}

fn let_go(mut call: Child) {
    call.stdin.take().unwrap().write_all(SECURE.as_bytes()).unwrap();
    assert!(call.wait_with_output().unwrap().status.code().is_some_and(|code| code != 2));
}

#[test]
fn sources_whose_module_names_are_one_keep_their_own_from_call_to_call() {
    let sources = ["пароль.whr", "привет.whr", "a/y.whr", "b/Y.whr", "c/y.whr"];
    let project = Project::with(&sources);
    sources.iter().for_each(|file| assert_eq!(project.certify(".", &[file]).0, 0));
    project.write("c/y.whr", LEAKING);
    project.write("привет.whr", LEAKING);
    project.certify(".", &["c", "привет.whr"]);
    let expected = [
        "Y_2.v: b/Y.whr is secure",
        "p______.v: пароль.whr is secure",
        "p_______2.v: привет.whr leaks",
        "y.v: a/y.whr is secure",
        "y_3.v: c/y.whr leaks",
    ];
    assert_eq!(project.certificates(), expected);
}

#[test]
fn a_source_is_known_by_its_place_and_not_by_its_spelling() {
    let project = Project::with(&["a/y.whr", "b/y.whr"]);
    project.certify("a", &["y.whr"]);
    project.certify("b", &["y.whr"]);
    project.write("b/y.whr", LEAKING);
    project.certify("a", &["../b/y.whr", "../a/../b/y.whr"]);
    assert_eq!(project.certificates(), ["y.v: y.whr is secure", "y_2.v: ../a/../b/y.whr leaks"]);
}

#[test]
fn a_source_that_has_moved_away_from_the_folder_is_known_by_its_name() {
    let project = Project::with(&["a/y.whr"]);
    project.certify("a", &["y.whr"]);
    fs::rename(project.at("a"), project.at("b")).unwrap();
    project.write("b/y.whr", LEAKING);
    project.certify(".", &["b"]);
    assert_eq!(project.certificates(), ["y.v: b/y.whr leaks"]);
}

#[test]
fn a_guess_by_name_replaces_only_the_best_match() {
    let project = Project::with(&["in/a/y.whr", "in/50%/y.whr", "in/c/y.whr"]);
    ["in/a", "in/50%", "in/c"].iter().for_each(|folder| drop(project.certify(folder, &["y.whr"])));
    fs::rename(project.at("in"), project.at("moved")).unwrap();
    project.write("moved/50%/y.whr", LEAKING);
    project.certify("moved", &["50%/y.whr"]);
    let expected = ["y.v: y.whr is secure", "y_2.v: 50%/y.whr leaks", "y_3.v: y.whr is secure"];
    assert_eq!(project.certificates(), expected);
}

#[test]
fn a_source_that_no_longer_parses_loses_its_certificate_and_a_mistyped_path_costs_none() {
    let project = Project::with(&["x.whr", "a/y.whr"]);
    project.certify(".", &["x.whr", "a"]);
    project.write("x.whr", "main =");
    assert_eq!(project.certify(".", &["x.whr", "y.whr"]).0, 2);
    assert_eq!(project.certificates(), ["y.v: a/y.whr is secure"]);
}

/// `released/` has what a release wrote for `whr certify a b`, but for the library.
#[test]
fn a_folder_of_an_earlier_release_is_taken_over() {
    let project = Project::with(&["a/y.whr", "c/y.whr"]);
    for file in ["Makefile", "_CoqProject", "certificates/y.v", "certificates/y_2.v"] {
        let text = fs::read_to_string(root().join("tests/coq/released").join(file)).unwrap();
        project.write(&format!("o/{file}"), &text);
    }
    project.write("b/y.whr", LEAKING);
    assert_eq!(project.certify("b", &["y.whr", "../c"]), (0, String::new()));
    let expected = ["y.v: a/y.whr is secure", "y_2.v: y.whr leaks", "y_3.v: ../c/y.whr is secure"];
    assert_eq!(project.certificates(), expected);
    assert!(project.read("o/Makefile").starts_with(whr::output::coq::library::MAKEFILE));
}

#[test]
fn an_edited_build_file_is_kept_until_it_is_deleted() {
    let project = Project::with(&["x.whr"]);
    project.certify(".", &["x.whr"]);
    for file in ["o/Makefile", "o/_CoqProject"] {
        let written = project.read(file);
        let edited = format!("{written}# mine\n");
        project.write(file, &edited);
        let (code, said) = project.certify(".", &["x.whr"]);
        assert!(code == 0 && said.contains("has been edited"), "{said}");
        assert_eq!(project.read(file), edited);
        fs::remove_file(project.at(file)).unwrap();
        assert_eq!(project.certify(".", &["x.whr"]), (0, String::new()));
        assert_eq!(project.read(file), written);
    }
}

#[test]
fn what_is_saved_while_the_call_runs_is_kept() {
    let project = Project::with(&["edited.whr", "new.whr"]);
    project.write("goal.whr", "var h : nat^top  main : nat = h * 0");
    project.certify(".", &["edited.whr", "goal.whr", "--seconds", "0"]);
    let call = project.begin(&["edited.whr", "goal.whr", "new.whr"]);
    let saved = ["o/certificates/edited.v", "o/goals/goal.v", "o/certificates/new.v"].map(|file| {
        let text = fs::read_to_string(project.at(file)).unwrap_or_default() + "(* by hand *)";
        project.write(file, &text);
        (file, text)
    });
    let_go(call);
    for (file, text) in saved {
        assert_eq!(project.read(file), text);
    }
    for name in ["edited", "goal", "new"] {
        assert!(project.read(&format!("o/certificates/{name}_2.v")).contains("Theorem verdict"));
    }
}

#[test]
fn two_calls_into_one_folder_take_turns() {
    let project = Project::with(&["A/y.whr", "B/y.whr"]);
    let first = project.begin(&["A/y.whr"]);
    let mut second = command(&["certify", "--out", "o", "B/y.whr"]);
    let second = second.current_dir(project.at(".")).stdout(Stdio::piped()).stderr(Stdio::piped());
    let (mut second, mut note) = (second.spawn().unwrap(), String::new());
    BufReader::new(second.stderr.as_mut().unwrap()).read_line(&mut note).unwrap();
    let_go(first);
    let said = String::from_utf8(second.wait_with_output().unwrap().stdout).unwrap();
    assert!(note.contains("waiting for another") && said.contains("y_2.v"), "{note}{said}");
    assert_eq!(project.certificates()[2..], ["y.v: A/y.whr is secure", "y_2.v: B/y.whr is secure"]);
}

#[cfg(unix)]
#[test]
fn a_full_disk_cuts_no_file_and_the_next_call_goes_on_from_there() {
    let project = Project::with(&["x.whr"]);
    let on_a_full_disk = |blocks| {
        let mut call = crate::support::under_ulimit(blocks, &["certify", "x.whr", "--out", "o"]);
        let ran = crate::support::finish(call.current_dir(project.at(".")), "");
        assert!(ran.code == 2 && ran.stderr.contains("cannot write"), "{ran:?}");
    };
    // There is no room for the Makefile, and then none for the library.
    ["-f 1", "-f 10"].into_iter().for_each(on_a_full_disk);
    assert_eq!(project.certify(".", &["x.whr"]), (0, String::new()));
    let whole = project.files("o");

    project.write("x.whr", LEAKING);
    on_a_full_disk("-f 1");
    assert_eq!(project.files("o"), whole);
    project.certify(".", &["x.whr"]);
    assert_eq!(project.certificates(), ["x.v: x.whr leaks"]);

    project.write("o/library/Certificates/All.v", "(* of another release *)");
    let before = project.files("o");
    on_a_full_disk("-f 1");
    assert_eq!(project.files("o"), before);
}

/// The hashes are those that `sha256sum` gives.
#[test]
fn a_file_has_the_sha_256_of_its_source_and_of_its_own_text() {
    let project = Project::with(&["x.whr"]);
    project.certify(".", &["x.whr"]);
    let source = "19a90312978255a7f386d28dca7952500bc8d2338a784ddf582718cbcdfc40b4";
    assert!(project.read("o/certificates/x.v").contains(&format!("of the source is {source} *)")));
    let build_file = project.read("o/_CoqProject");
    let (text, seal) = build_file.trim_end().rsplit_once('\n').unwrap();
    let hash = hmac_sha256::Hash::hash(text.as_bytes()).map(|byte| format!("{byte:02x}")).concat();
    assert!(seal.ends_with(&format!("SHA-256: {hash}")), "{seal}");
}

#[test]
fn a_file_about_an_earlier_text_is_called_stale_even_if_it_is_edited() {
    let project = Project::with(&["x.whr", "y.whr", "z.whr"]);
    project.certify(".", &["x.whr", "y.whr", "z.whr"]);
    project.write("o/certificates/y.v", &(project.read("o/certificates/y.v") + "(* by hand *)"));
    assert_eq!(project.certify(".", &["z.whr"]), (0, String::new()));
    ["x.whr", "y.whr", "z.whr"].iter().for_each(|file| project.write(file, LEAKING));
    let stale = |(_, said): (i32, String)| {
        Vec::from_iter(
            said.lines().map(|line| line.split_once(".v is stale: ").unwrap().1[..5].to_string()),
        )
    };
    assert_eq!(stale(project.certify(".", &["z.whr"])), ["x.whr", "y.whr"]);
    assert_eq!(stale(project.certify(".", &["x.whr", "y.whr"])), ["y.whr"]);
}

/// `released_with_library/` has what a release wrote for `a/y.whr`, for `b/y.whr` in the strict reading,
/// and for `hard.whr` with no time. Of its library only the first lines of two files are kept.
#[test]
fn a_folder_with_an_earlier_library_is_upgraded_whole() {
    let project = Project::with(&["a/y.whr", "b/y.whr", "new.whr"]);
    let mut old = files_under(&root().join("tests/coq/released_with_library"));
    let by_hand =
        old[std::path::Path::new("goals/hard.v")].replace("(* To be written. *)", "intros.");
    let own = ["certificates/mine.v", "certificates/lemmas/more.v"];
    old.extend(own.map(|file| (file.into(), by_hand.clone())));
    old.iter().for_each(|(file, text)| project.write(&format!("o/{}", file.display()), text));
    project.write("hard.whr", "var h : nat^top  main : nat = h * 0");

    let (code, said) = project.certify(".", &["new.whr", "a"]);
    assert!(code == 0 && said.lines().count() == 3 && !said.contains("edited"), "{said}");
    assert_eq!(project.files("o/earlier/1"), old);
    let carried =
        whr::output::coq::library::FILES.iter().map(|(file, text)| (file.into(), text.to_string()));
    assert_eq!(project.files("o/library"), carried.collect());
    assert!(project.read("o/Makefile").contains("SHA-256") && project.files("o/goals").is_empty());
    own.iter().for_each(|file| assert_eq!(project.read(&format!("o/{file}")), by_hand));
    for (name, source, reading) in [
        ("y", "a/y.whr", "corrected"),
        ("y_2", "b/y.whr", "strict_reading"),
        ("hard", "hard.whr", "corrected"),
    ] {
        let text = project.read(&format!("o/certificates/{name}.v"));
        assert_eq!(whr::output::coq::source_named_in(&text), Some(source));
        assert!(text.contains(&format!("verdict : secure {reading} ")) && text.contains("SHA-256"));
    }
    assert_eq!(project.certify(".", &["new.whr"]), (0, String::new()));
}
