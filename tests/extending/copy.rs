//! A copy of the project that a test edits and builds, as a researcher would.

use crate::support::{Ran, finish, root, with_settings};
use std::path::{Path, PathBuf};
use std::process::Command;

/// What Coq and OCaml leave beside their sources.
const BUILT: [&str; 7] = ["vo", "vok", "vos", "glob", "aux", "cmx", "o"];

pub struct Project {
    tree: PathBuf,
    target: PathBuf,
}

impl Project {
    pub fn copied() -> Self {
        let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("extending");
        let copy = Self { tree: home.join("tree"), target: home.join("target") };
        if copy.tree.exists() {
            std::fs::remove_dir_all(&copy.tree).unwrap();
        }
        let is_source = |entry: &walkdir::DirEntry| {
            let is_built =
                entry.path().extension().is_some_and(|it| BUILT.iter().any(|b| it == *b));
            let is_output =
                entry.depth() == 1 && ["target", ".git"].iter().any(|it| entry.file_name() == *it);
            !is_built && !is_output && !home.starts_with(entry.path()) || entry.depth() == 0
        };
        for entry in walkdir::WalkDir::new(root()).into_iter().filter_entry(is_source) {
            let from = entry.unwrap().into_path();
            let to = copy.tree.join(from.strip_prefix(root()).unwrap());
            if from.is_dir() {
                std::fs::create_dir_all(to)
            } else {
                std::fs::copy(from, to).map(drop)
            }
            .unwrap();
        }
        // It shares the built dependencies. With the same version, Cargo would take its crates for ours.
        let version = format!("version = \"{}", env!("CARGO_PKG_VERSION"));
        let own = |line: &str| match line.starts_with("version") || line.starts_with("whr") {
            true => line.replace(&version, &format!("{version}-copy")) + "\n",
            false => format!("{line}\n"),
        };
        let manifest = String::from_iter(copy.read("Cargo.toml").lines().map(own));
        copy.write(
            "Cargo.toml",
            &format!(
                "{manifest}\n[[example]]\nname = \"client\"\npath = \"tests/extending/client.rs\"\n"
            ),
        );
        copy
    }

    pub fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.tree.join(file)).unwrap()
    }

    pub fn write(&self, file: &str, text: &str) {
        std::fs::write(self.tree.join(file), text).unwrap();
    }

    pub fn edit(&self, file: &str, from: &str, to: &str) {
        let text = self.read(file);
        assert_eq!(text.matches(from).count(), 1, "{file} should have, once: {from}");
        self.write(file, &text.replace(from, to));
    }

    pub fn apply(&self, patch: &str) {
        // Or git would find the repository above the copy, and pass over every path in silence.
        let above = self.tree.parent().unwrap();
        self.succeed(
            Command::new("git").args(["apply", patch]).env("GIT_CEILING_DIRECTORIES", above),
        );
    }

    pub fn accept(&self) {
        self.cargo(&["run", "--example", "accept"]);
    }

    /// With an example, the dependencies have the features that they have in tests, and so are built already.
    pub fn build(&self) {
        self.cargo(&["build", "--workspace", "--bin", "whr", "--example", "client"]);
    }

    pub fn whr(&self, args: &[&str], input: &str) -> Ran {
        self.run("whr", args, input)
    }

    /// What `whr::check` says, by way of `client.rs`.
    pub fn library(&self, program: &str) -> String {
        self.run("examples/client", &[], program).stdout
    }

    fn run(&self, program: &str, args: &[&str], input: &str) -> Ran {
        let mut command = with_settings(Command::new(self.target.join("debug").join(program)));
        finish(command.current_dir(&self.tree).args(args), input)
    }

    fn cargo(&self, args: &[&str]) {
        let ours = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(args).args(["--offline", "--config", "profile.dev.package.whr.opt-level=0"]);
        cargo.env("CARGO_BUILD_BUILD_DIR", ours).env("CARGO_TARGET_DIR", &self.target);
        self.succeed(cargo.env("CARGO_INCREMENTAL", "1"));
    }

    fn succeed(&self, command: &mut Command) {
        let output = command.current_dir(&self.tree).output().unwrap();
        assert!(
            output.status.success(),
            "{command:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}
