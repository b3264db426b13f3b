//! What a later call does to a folder that `whr certify` wrote. These tests need no Coq.

use crate::command::{LEAKING, SECURE};
use crate::support::{command, root};
use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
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
