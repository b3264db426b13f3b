//! What `whr certify` says of each file, and `whr relate --certify` of a pair.

use super::style::{printable, printable_name};
use crate::security::certificate::Missing;
use crate::security::libraries::{Excerpt, Excerpts, LibraryPart};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use whr_spec::{Reading, Var};

/// What a file has in the folder.
#[derive(Clone, Debug, Default)]
pub struct Filed {
    /// The certificate, or if something is `missing`, the goal.
    pub path: Option<PathBuf>,
    /// With the `semantic` name that it is missing for, unless that is `main`.
    pub missing: Option<(Option<Var>, Missing)>,
    /// Whether the certificate is a goal that a person has taken up. Only `make` can tell if it is proved.
    pub is_by_hand: bool,
    /// The cells of a library whose first values the certificate says nothing of.
    pub left_out: Vec<Var>,
    /// All that it rests on, directly or not.
    pub imports: Vec<ImportedFile>,
}

#[derive(Clone, Debug)]
pub struct ImportedFile {
    pub path: PathBuf,
    /// The name, if it is about a `semantic assumed` value.
    pub assumed: Option<Var>,
    pub is_a_goal: bool,
    pub is_by_hand: bool,
}

impl Filed {
    pub fn has_a_certificate(&self) -> bool {
        self.missing.is_none()
    }

    /// Whether nothing is left to prove.
    pub fn is_complete(&self) -> bool {
        self.has_a_certificate()
            && self.left_out.is_empty()
            && self.imports.iter().all(|it| !it.is_a_goal)
    }
}

pub struct Certified<'a> {
    pub file: &'a str,
    pub verdict: &'static str,
    /// The `semantic` declaration that the verdict is about, if it is not about `main`.
    pub culprit: Option<Var>,
    pub filed: &'a Filed,
}

fn shown(path: &Path) -> String {
    printable_name(&path.to_string_lossy())
}

impl Certified<'_> {
    fn path(&self) -> Option<&Path> {
        self.filed.path.as_deref()
    }

    /// What else a person has to know or to do, each on a line of its own.
    fn provisos(&self) -> String {
        let imports = self.filed.imports.iter().filter_map(|import| {
            let (path, name) = (shown(&import.path), import.assumed.map(Var::name));
            Some(match name {
                Some(name) if import.is_a_goal => format!(
                    "It assumes `{name}`: `make` accepts it once {path} is moved to certificates/ and proved"
                ),
                _ if import.is_a_goal => format!("It imports the goal {path}"),
                _ if import.is_by_hand => format!("It imports the proof by hand in {path}"),
                _ => return None,
            })
        });
        let by_hand = self.filed.is_by_hand.then(|| "That is a proof by hand".to_string());
        let cells = self.filed.left_out.iter().map(|cell| {
            format!(
                "It leaves out the first value of `{}`, which has no proof. `whr check` explains",
                cell.name()
            )
        });
        by_hand.into_iter().chain(imports).chain(cells).map(|line| format!("\n  {line}")).collect()
    }

    fn reason(&self) -> Option<String> {
        let (name, missing) = self.filed.missing.as_ref()?;
        let subject = name.map_or("main", Var::name);
        Some(match missing {
            Missing::Verdict => format!("`{subject}` was neither proved nor refuted"),
            Missing::Construct(name) => format!("the Coq library lacks an extension's `{name}`"),
            Missing::TooLarge => "the program or its proof is too large for Coq".into(),
            Missing::Time => "the time ran out (`--seconds` sets how much there is)".into(),
            Missing::NotRelated => "only the verdict `related` has one".into(),
            Missing::Unwritten => {
                "the proof could not be written out, which is a bug in `whr`".into()
            }
            Missing::Move(what) => {
                format!("the proof for `{subject}` needs a move that has no lemma: {what}")
            }
        })
    }

    pub fn text(&self) -> String {
        let file = printable_name(self.file);
        let verdict = match self.culprit.filter(|_| self.verdict == "insecure") {
            Some(name) => format!("insecure: `semantic {}` is not secure at its type", name.name()),
            None => self.verdict.into(),
        };
        let path = self.path().map(shown);
        let said = match (self.reason(), path) {
            (None, path) => format!("{file}: {verdict}, certified in {}", path.unwrap_or_default()),
            (Some(reason), None) => format!("{file}: {verdict}, with no certificate: {reason}"),
            (Some(reason), Some(goal)) => {
                format!(
                    "{file}: {verdict}, with no certificate: {reason}\n  The goal is stated in {goal}"
                )
            }
        };
        said + &self.provisos()
    }

    /// For a pair, whose verdict has been put into words.
    pub fn after_text(&self, verdict: &str) -> String {
        let path = self.path().map(shown);
        match self.reason() {
            None => format!("{verdict}\nCertified in {}", path.unwrap_or_default()),
            Some(reason) => format!("{verdict}\nThere is no certificate: {reason}"),
        }
    }

    pub fn added_to_json(&self, mut verdict: Value) -> Value {
        verdict["certificate"] = json!(self.path().map(Path::to_string_lossy));
        verdict["reason"] = json!(self.reason());
        verdict
    }

    pub fn json(&self) -> Value {
        let path = |is_it: bool| self.path().filter(|_| is_it).map(Path::to_string_lossy);
        let Filed { imports, left_out, .. } = self.filed;
        let first_goal = imports.iter().find(|it| it.is_a_goal).map(|it| it.path.to_string_lossy());
        let import = |it: &ImportedFile| json!({ "path": it.path.to_string_lossy(), "assumed": it.assumed.map(Var::name), "is_goal": it.is_a_goal });
        json!({
            "file": self.file,
            "verdict": self.verdict,
            "declaration": self.culprit.map(Var::name),
            "certificate": path(self.filed.has_a_certificate()),
            "reason": self.reason(),
            "goal": path(!self.filed.has_a_certificate()).or(first_goal),
            "imports": Vec::from_iter(imports.iter().map(import)),
            "left_out": Vec::from_iter(left_out.iter().map(|cell| cell.name())),
        })
    }
}

/// How the description of a whole library ends, in the strict reading.
pub const STRICTLY: &str = "strictly";

/// What tells a part's certificate from the others of its file. `None` for a library as it is when it is
/// checked alone. That of one value starts with a backtick.
pub fn describe_part(
    excerpts: &Excerpts<'_>,
    part: LibraryPart,
    excerpt: &Excerpt,
    reading: Reading,
) -> Option<String> {
    let (file, program, mut words) = (excerpts.file_of(part), &excerpt.program, Vec::new());
    if let LibraryPart::Instance(name) | LibraryPart::Assumption(name) = part {
        words.push(format!("`{}`", name.name()));
    }
    if program.names.actors != excerpts.client.files[file].actors {
        words.push(format!("for {}", program.names.actors.join(", ")));
    }
    let alone = excerpts.locks_of(file).into_iter().filter(|lock| excerpt.locks.contains(*lock));
    if !alone.eq(excerpt.locks.iter()) {
        let policy = |lock| program.printer().policy(program.signature.lock_policy(lock));
        let locks = program
            .signature
            .locks()
            .iter()
            .map(|lock| format!("{} : {}", program.names.lock(lock), policy(lock)));
        words.push(format!("with {}", Vec::from_iter(locks).join(", ")));
    }
    words.extend(reading.is_strict().then(|| STRICTLY.into()));
    (!words.is_empty()).then(|| words.join(" "))
}

/// The last line, once there is something to check.
pub fn how_to_check(folder: &Path) -> String {
    let folder = folder.to_string_lossy().into_owned();
    let command = super::commands::shell_line(&["make".into(), "-C".into(), folder]);
    format!("To have Coq check: {}", printable(&command))
}

pub fn where_the_earlier_ones_are(place: &Path) -> String {
    let place = printable_name(&place.to_string_lossy());
    format!("note: the folder had another library. That and its certificates are now in {place}")
}

pub fn left_as_edited(file: &Path) -> String {
    let file = printable_name(&file.to_string_lossy());
    format!("note: {file} has been edited, so it is left alone. Delete it to have it written anew")
}

pub fn written_anew(certified: &Certified<'_>) -> String {
    format!("note: for the new library, {}", certified.text())
}

pub fn is_stale(file: &Path, source: &str) -> String {
    let (file, source) = (printable_name(&file.to_string_lossy()), printable_name(source));
    format!("note: {file} is stale: {source} has changed since it was written")
}

pub fn waiting_for(folder: &Path) -> String {
    let folder = printable_name(&folder.to_string_lossy());
    format!("note: waiting for another `whr certify` to finish with {folder}")
}
