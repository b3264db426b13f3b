//! `-o` and `--in-place`: a file is replaced whole, or left as it was.

use crate::support::{Ran, whr, whr_on};
use std::fs;
use std::path::Path;

const UNTYPED: &str =
    "-- é\nvar h : bool^top\nloc l : nat\nmain : unit = if h then l := 1 else l := 1\n";
const LEAKY: &str = "var h : nat^top\nloc l : nat\nmain : unit = l := h\n";

fn repair(file: &Path, flags: &[&str]) -> Ran {
    whr(&[&["repair", file.to_str().unwrap()], flags].concat())
}

fn printed() -> String {
    whr_on(&["repair", "-"], UNTYPED).stdout
}

#[test]
fn output_goes_to_the_named_file_and_nowhere_else() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.whr", "out.whr"].map(|name| folder.path().join(name));
    fs::write(&input, UNTYPED).unwrap();
    let flags = ["-o", output.to_str().unwrap()];
    let ran = repair(&input, &flags);
    assert_eq!((ran.code, ran.stdout.as_str()), (0, ""));
    assert_eq!([&input, &output].map(|it| fs::read_to_string(it).unwrap()), [UNTYPED, &printed()]);
    assert_eq!(repair(&input, &[&flags[..], &["--json"]].concat()).json()["written"], flags[1]);
    assert_eq!(repair(&input, &["-o", "-"]).stdout, printed());

    fs::write(&input, LEAKY).unwrap();
    assert_eq!(repair(&input, &flags).code, 1);
    assert_eq!(fs::read_to_string(&output).unwrap(), printed());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn in_place_keeps_the_encoding_and_the_line_endings() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.whr");
    let spellings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for spelling in spellings {
        fs::write(&file, spelling(UNTYPED)).unwrap();
        // The second time it has a type already.
        for _ in 0..2 {
            assert_eq!(repair(&file, &["--in-place"]).code, 0);
            assert_eq!(fs::read(&file).unwrap(), spelling(&printed()));
        }
    }
}

#[test]
fn what_would_lose_something_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.whr");
    let (name, nowhere) = (file.to_str().unwrap(), folder.path().join("no/b.whr"));
    let latin_1 = [b"-- \xe9\n", UNTYPED.as_bytes()].concat();
    for (bytes, flags, code, why) in [
        (LEAKY.as_bytes(), &["--in-place"][..], 1, ""),
        (b"main = (", &["--in-place"], 2, "expected"),
        (&latin_1, &["--in-place"], 2, "not text"),
        (UNTYPED.as_bytes(), &["-o", name], 2, "`--in-place` replaces it"),
        (UNTYPED.as_bytes(), &["-o", nowhere.to_str().unwrap()], 2, "cannot write"),
        (UNTYPED.as_bytes(), &["-o", folder.path().to_str().unwrap()], 2, "cannot write"),
        (UNTYPED.as_bytes(), &["--in-place", "-o", "-"], 2, "cannot be used with"),
    ] {
        fs::write(&file, bytes).unwrap();
        let ran = repair(&file, flags);
        assert!(ran.code == code && ran.stderr.contains(why), "{flags:?}: {ran:?}");
        assert_eq!(fs::read(&file).unwrap(), bytes);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
    assert!(whr_on(&["repair", "-", "--in-place"], UNTYPED).stderr.contains("not a file"));
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_stay_as_they_are() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["a.whr", "link.whr"].map(|name| folder.path().join(name));
    fs::write(&file, UNTYPED).unwrap();
    symlink("a.whr", &link).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o440)).unwrap();
    assert_eq!(repair(&link, &["--in-place"]).code, 2);

    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!(repair(&link, &["--in-place"]).code, 0);
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), printed());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn what_a_file_expects_is_still_true_of_its_repair() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.whr");
    let doubtful = "actors a  lock s  var h : bool^top  loc l : nat  loc key : nat^top
        loc vault : (unit -> unit)^top  main : unit = vault := (fun _ -> if h then l := 1 else l := 1)";
    for (before, program, after) in [
        (
            "-- expect: untyped secure\n-- why: untyped\n",
            UNTYPED,
            "-- expect: typed secure\n-- why: untyped\n",
        ),
        (
            "  --expect: untyped  secure\r\n",
            &UNTYPED.replace('\n', "\r\n"),
            "  --expect: typed secure\r\n",
        ),
        (
            "-- expect: untyped secure\n-- strict: unknown\n",
            doubtful,
            "-- expect: typed secure\n-- strict: secure\n",
        ),
        ("-- expect: untyped insecure\n", UNTYPED, "-- expect: typed insecure\n"),
    ] {
        fs::write(&file, format!("{before}{program}")).unwrap();
        let is_met = || whr(&["check", "--expect", file.to_str().unwrap()]).code == 0;
        let was_met = is_met();
        assert_eq!(repair(&file, &["--in-place"]).code, 0);
        let text = fs::read_to_string(&file).unwrap();
        assert!(text.starts_with(after) && is_met() == was_met, "{text}");
    }
}
