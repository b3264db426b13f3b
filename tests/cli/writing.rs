//! What every command that writes a file does to what was there.
#![cfg(unix)]

use crate::support::{Ran, command, finish, under_ulimit, whr};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

const NOBODY: u32 = 65534;

/// Each call that writes `target`, and a part of what it writes.
const WRITERS: [(&[&str], &str); 6] = [
    (&["check", "in.whr", "--html", "target"], "<html"),
    (&["type", "in.whr", "--html", "target"], "<html"),
    (&["run", "in.whr", "--html", "target"], "<html"),
    (&["paper", "theorem-4.3", "--html", "target"], "<html"),
    (&["repair", "in.whr", "-o", "target"], "Rewritten"),
    (&["repair", "target", "--in-place"], "Rewritten"),
];

fn untyped() -> String {
    let comment = "x".repeat(3950);
    format!(
        "-- {comment}\nvar h : bool^top = true\nloc l : nat = 0\nmain : unit = if h then l := 1 else l := 1\n"
    )
}

/// A folder in which `in.whr` and `target` are that program.
fn scene() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    for name in ["in.whr", "target"] {
        fs::write(folder.path().join(name), untyped()).unwrap();
    }
    let target = folder.path().join("target");
    (folder, target)
}

fn temporary_files(folder: &Path) -> Vec<PathBuf> {
    let all = walkdir::WalkDir::new(folder).into_iter().map(|entry| entry.unwrap());
    all.filter(|it| it.file_name().to_string_lossy().starts_with(".whr-"))
        .map(|it| it.into_path())
        .collect()
}

fn access(file: &Path) -> (u32, u32, u32) {
    let found = file.metadata().unwrap();
    (found.uid(), found.gid(), found.mode())
}

/// With room for the old `target`, and not for a new one.
fn on_a_full_disk(call: &[&str], folder: &Path) -> Ran {
    finish(under_ulimit("-f 8", call).current_dir(folder), "")
}

#[test]
fn a_full_disk_leaves_the_old_file() {
    for (call, _) in WRITERS {
        let (folder, target) = scene();
        let ran = on_a_full_disk(call, folder.path());
        assert!(ran.code == 2 && ran.stderr.contains("cannot write `target`"), "{call:?}: {ran:?}");
        assert_eq!(fs::read_to_string(target).unwrap(), untyped());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}

#[test]
fn owner_group_mode_and_a_link_are_kept() {
    for (call, part) in WRITERS {
        let (folder, target) = scene();
        let real = folder.path().join("real");
        fs::rename(&target, &real).and_then(|()| symlink("real", &target)).unwrap();
        // Only root can give a file away.
        _ = chown(&real, Some(NOBODY), Some(NOBODY - 1));
        fs::set_permissions(&real, Permissions::from_mode(0o660)).unwrap();
        let before = access(&real);
        let ran = finish(command(call).current_dir(folder.path()), "");
        assert!(fs::read_to_string(&real).unwrap().contains(part), "{call:?}: {ran:?}");
        assert_eq!((access(&real), target.is_symlink()), (before, true), "{call:?}");
    }
}

#[test]
fn a_file_that_no_other_can_stand_in_for_is_written_in_place() {
    let (folder, target) = scene();
    let is_root = access(&target).0 == 0;
    // Root's own folders may be closed to other users.
    let own_whr = folder.path().join("whr");
    assert!(
        Command::new("cp").arg(env!("CARGO_BIN_EXE_whr")).arg(&own_whr).status().unwrap().success()
    );
    fs::set_permissions(&target, Permissions::from_mode(0o666)).unwrap();
    let before = access(&target);
    for (folder_mode, blocks) in [(0o555, "8"), (0o555, "unlimited"), (0o777, "unlimited")] {
        fs::write(&target, untyped()).unwrap();
        fs::set_permissions(folder.path(), Permissions::from_mode(folder_mode)).unwrap();
        let mut shell = crate::support::with_settings(Command::new("sh"));
        shell.args(["-c", &format!("ulimit -f {blocks} && exec ./whr check in.whr --html target")]);
        if is_root {
            shell.uid(NOBODY).gid(NOBODY);
        }
        let (ran, now) =
            (finish(shell.current_dir(folder.path()), ""), fs::read_to_string(&target).unwrap());
        let is_right =
            if blocks == "8" { ran.code == 2 && now == untyped() } else { now.contains("</html>") };
        assert!(is_right && access(&target) == before, "{folder_mode:o} {blocks}: {ran:?}");
    }
}

#[test]
fn a_file_that_the_shell_has_opened_is_added_to() {
    let (folder, log) = scene();
    let alone = whr(&["type", "examples/paper/4-allocate.whr"]).stdout;
    let page = whr(&["type", "examples/paper/4-allocate.whr", "--html", "/dev/stdout"]).stdout;
    assert!(page.contains("</html>") && page.ends_with(&alone), "{page}");
    symlink("/dev/stdout", folder.path().join("link")).unwrap();
    for name in
        [Path::new("/dev/stdout"), Path::new("/dev/fd/1"), &folder.path().join("link"), &log]
    {
        for old in ["old\n", ""] {
            fs::write(&log, old).unwrap();
            let opened = File::options().write(true).append(!old.is_empty()).open(&log).unwrap();
            let mut call = command(&["type", "examples/paper/4-allocate.whr", "--html"]);
            assert!(call.arg(name).stdout(opened).status().unwrap().success());
            assert_eq!(fs::read_to_string(&log).unwrap(), format!("{old}{page}"), "{name:?}");
        }
    }
    fs::write(&log, "old\n").unwrap();
    let mut shell = crate::support::with_settings(Command::new("sh"));
    shell.args(["-c", r#""$0" repair in.whr -o /dev/fd/3 3>> target"#, env!("CARGO_BIN_EXE_whr")]);
    assert_eq!(finish(shell.current_dir(folder.path()), "").code, 0);
    assert!(fs::read_to_string(&log).unwrap().starts_with("old\n-- xx"));
}

#[test]
fn a_call_that_is_refused_makes_no_file_at_the_end_of_a_link() {
    let (folder, _) = scene();
    symlink("page", folder.path().join("link")).unwrap();
    let ran =
        finish(command(&["run", "-", "--html", "link"]).current_dir(folder.path()), "main = (");
    assert!(ran.code == 2 && !folder.path().join("page").exists());
}

/// `certify` begins with a hundred files, so most of these signals come during a write.
#[test]
fn an_interrupt_leaves_only_whole_files() {
    for signal in [Signal::SIGINT, Signal::SIGHUP, Signal::SIGTERM].repeat(5) {
        let out = TempDir::new().unwrap();
        let mut call = command(&["certify", "-", "--out"]);
        let mut child = call.arg(out.path()).stdin(Stdio::piped()).spawn().unwrap();
        let _never_closed = child.stdin.take();
        while !out.path().join("library").exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        // Whoever runs the tests may have the first ignored.
        [signal, Signal::SIGTERM]
            .map(|it| kill(Pid::from_raw(child.id() as i32), it))
            .into_iter()
            .for_each(Result::unwrap);
        assert!(child.wait().unwrap().signal().is_some());
        assert_eq!(temporary_files(out.path()), Vec::<PathBuf>::new());
        for (file, text) in whr::output::coq::library::FILES {
            let written = fs::read_to_string(out.path().join("library").join(file));
            assert!(written.ok().is_none_or(|written| written == *text), "{file}");
        }
    }
}
