//! `whr check FOLDER`, and `--expect`.

use crate::support::{all_examples, whr, whr_on};
use std::fs;

const SECURE: &str = "main = 1";
const LEAKY: &str = "var h : nat^top main : nat = h";

fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn a_folder_is_each_program_under_it_by_name_and_a_count() {
    let files =
        [("b.whr", SECURE), ("a/deep/c.whr", LEAKY), ("a.whr/d.whr", SECURE), ("notes.md", "?")];
    let folder = folder(&files);
    let path = folder.path().to_str().unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(path, folder.path().join("loop")).unwrap();
    let ran = whr(&["check", path]);
    assert_eq!((ran.code, ran.stdout.lines().last()), (1, Some("3 files: 2 secure, 1 insecure.")));

    fs::write(folder.path().join("bad.whr"), "main = (").unwrap();
    let ran = whr(&["check", "--json", path]);
    let name = |line: &str| {
        let json: serde_json::Value = serde_json::from_str(line).unwrap();
        json["file"].as_str().unwrap().rsplit(['/', '\\']).next().unwrap().to_string()
    };
    assert_eq!(
        Vec::from_iter(ran.stdout.lines().map(name)),
        ["c.whr", "d.whr", "b.whr", "bad.whr"]
    );
    assert!(
        ran.code == 2 && ran.stderr.ends_with("4 files: 2 secure, 1 insecure, 1 refused.\n"),
        "{ran:?}"
    );
}

#[test]
fn a_folder_without_programs_is_refused() {
    let ran = whr(&["check", folder(&[("notes.md", "?")]).path().to_str().unwrap()]);
    assert!(ran.code == 2 && ran.stderr.contains("no `.whr` file under this folder"), "{ran:?}");
}

#[test]
fn the_examples_are_as_they_expect() {
    let ran = whr(&["check", "--expect", "examples"]);
    let count = format!("{0} files: {0} as expected.", all_examples().len());
    assert_eq!((ran.code, ran.stdout.lines().last()), (0, Some(&*count)), "{}", ran.stdout);
}

#[test]
fn each_part_of_an_expectation_is_held() {
    let masked =
        fs::read_to_string(crate::support::root().join("examples/findings/masked-by-function.whr"))
            .unwrap();
    for (header, program, code, says) in [
        ("-- expect: typed secure", SECURE, 0, "as expected, typed secure"),
        ("--expect:  untyped insecure ", LEAKY, 0, "1 file: 1 as expected."),
        ("-- expect: untyped secure", SECURE, 1, "it expects untyped secure, and is typed secure"),
        ("-- expect: untyped secure", LEAKY, 1, "the secret comes from `h` here"),
        ("-- expect: untyped secure", &masked, 1, "and is untyped masked"),
        ("-- expect: typed masked", SECURE, 1, "1 not as expected."),
        (
            "-- expect: typed secure\n-- warns: insecure-start",
            SECURE,
            1,
            "[insecure-start], and is",
        ),
        ("-- expect: typed secur", SECURE, 2, "this is no expectation"),
        ("-- no word of it", SECURE, 2, "states no expectation"),
    ] {
        let ran = whr_on(&["check", "--expect", "-"], format!("{header}\n{program}"));
        assert!(
            ran.code == code && [&ran.stdout, &ran.stderr].iter().any(|it| it.contains(says)),
            "{ran:?}"
        );
    }
}

#[test]
fn under_strict_the_strict_line_is_held() {
    let ran = whr(&["check", "--expect", "--strict", "examples/strict"]);
    assert!(
        ran.code == 0
            && ran.stdout.contains("callback-with-guard.whr: as expected, untyped insecure"),
        "{ran:?}"
    );
}

#[test]
fn running_out_of_time_is_not_yet_a_regression() {
    let ran =
        whr(&["check", "--expect", "--json", "--seconds", "0", "examples/paper/1-postage.whr"]);
    let expected = serde_json::json!({ "met": false, "expected": "untyped secure", "found": "untyped unknown" });
    assert_eq!((ran.code, &ran.json()["expectation"]), (3, &expected));
}

#[cfg(unix)]
#[test]
fn links_to_folders_are_followed_and_each_folder_is_checked_once() {
    let top = tempfile::tempdir().unwrap();
    let at = |path: &str| top.path().join(path);
    for (file, text) in
        [("suite/z/fine.whr", "main = 1"), ("elsewhere/leak.whr", "var h : nat^top main : nat = h")]
    {
        std::fs::create_dir_all(at(file).parent().unwrap()).unwrap();
        std::fs::write(at(file), text).unwrap();
    }
    for (link, to) in [
        ("suite/alias", "z"),
        ("suite/linked", "../elsewhere"),
        ("suite/linked-again", "../elsewhere"),
        ("suite/z/up", "../.."),
        ("elsewhere/back", "../suite"),
        ("elsewhere/here", "."),
        ("suite/itself", "itself"),
        ("suite/broken", "nothing"),
    ] {
        std::os::unix::fs::symlink(to, at(link)).unwrap();
    }
    let check = || {
        crate::support::finish(
            crate::support::command(&["check", "--json", "suite"]).current_dir(top.path()),
            "",
        )
    };
    let ran = check();
    let files = ran
        .stdout
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].take());
    assert_eq!(Vec::from_iter(files), ["suite/linked/leak.whr", "suite/z/fine.whr"], "{ran:?}");
    assert_eq!(ran.code, 1);
    std::os::unix::fs::symlink("nothing", at("suite/broken.whr")).unwrap();
    assert!(check().code == 2 && check().stderr.contains("broken.whr: cannot read"));
}
