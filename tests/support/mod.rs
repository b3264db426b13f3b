//! What several test programs share: the examples, parsing, and running the command.
#![allow(dead_code, reason = "each test program uses its own part of this module")]

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use whr::surface::{Program, Source, parse};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Parses a program that the test knows to be well-formed.
pub fn program(text: &str) -> Program {
    let source = Source::new("<test>", text);
    parse(&source.text).unwrap_or_else(|error| panic!("{}", error.render(&source)))
}

/// A file under `examples/`, and its `-- expect:` line.
pub struct Example {
    /// As in `paper/1-postage`.
    pub name: String,
    pub path: PathBuf,
    pub text: String,
    pub typed: bool,
    /// `secure`, `insecure` or `masked`.
    pub verdict: String,
}

/// Those that are a program in one text, with nothing taken on trust.
pub fn examples() -> Vec<Example> {
    let is_alone = |text: &str| {
        text.lines().all(|line| {
            line != "library" && !line.ends_with(".whr\"") && !line.starts_with("semantic assumed ")
        })
    };
    all_examples().into_iter().filter(|example| is_alone(&example.text)).collect()
}

pub fn all_examples() -> Vec<Example> {
    let entries = |folder: &Path| {
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>()
    };
    let top = root().join("examples");
    let mut paths: Vec<PathBuf> = entries(&top)
        .iter()
        .filter(|path| path.is_dir())
        .flat_map(|folder| entries(folder))
        .collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "whr"));
    paths.sort();
    assert!(paths.len() >= 99, "examples are missing");
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let expectation = text.lines().find_map(|line| line.strip_prefix("-- expect: "));
        let (typed, verdict) =
            expectation.and_then(|line| line.split_once(' ')).expect("an `-- expect:` line");
        let name = path
            .strip_prefix(&top)
            .unwrap()
            .with_extension("")
            .to_string_lossy()
            .replace('\\', "/");
        Example {
            name,
            typed: typed == "typed",
            verdict: verdict.to_string(),
            path,
            text: text.clone(),
        }
    };
    paths.into_iter().map(read).collect()
}

/// What a call of the command gave.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// The command, to be run from the project's root, whatever colours the caller's terminal asks for.
pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_whr"));
    command.args(args);
    with_settings(command)
}

/// For the command, or for a shell that starts it. Its seconds are counted in work, so that a busy
/// machine changes no result.
pub fn with_settings(mut command: Command) -> Command {
    command.current_dir(root()).env("WHR_CLOCK", "work");
    command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command
}

/// The command under a limit of the shell's, such as `-f 8`.
pub fn under_ulimit(limit: &str, args: &[&str]) -> Command {
    let mut shell = with_settings(Command::new("sh"));
    shell
        .args(["-c", &format!(r#"ulimit {limit} && exec "$0" "$@""#), env!("CARGO_BIN_EXE_whr")])
        .args(args);
    shell
}

pub fn whr(args: &[&str]) -> Ran {
    whr_on(args, "")
}

/// With `input` on standard input.
pub fn whr_on(args: &[&str], input: impl AsRef<[u8]>) -> Ran {
    finish(&mut command(args), input)
}

/// A temporary folder of files, for the command to run in.
pub struct Workspace(tempfile::TempDir);

impl Workspace {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn whr(&self, args: &[&str]) -> Ran {
        finish(command(args).current_dir(self.0.path()), "")
    }
}

pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The command may refuse before it has read everything.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let ran = Ran {
        code: output.status.code().unwrap_or(-1),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    };
    assert!((0..=3).contains(&ran.code), "the command crashed: {ran:?}");
    ran
}
