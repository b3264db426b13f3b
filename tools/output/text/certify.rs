//! What `whr certify` says of each file, and `whr relate --certify` of a pair.

use super::style::{printable, printable_name};
use crate::security::certificate::Missing;
use serde_json::{Value, json};
use std::path::Path;
use whr_spec::Var;

pub struct Certified<'a> {
    pub file: &'a str,
    pub verdict: &'static str,
    /// The `semantic` declaration that the verdict is about, if it is not about `main`.
    pub culprit: Option<Var>,
    /// The certificate, or if something is `missing`, the goal.
    pub path: Option<&'a Path>,
    /// With the `semantic` name that it is missing for, unless that is `main`.
    pub missing: Option<&'a (Option<Var>, Missing)>,
}

impl Certified<'_> {
    fn reason(&self) -> Option<String> {
        let (name, missing) = self.missing?;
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
        let path = self.path.map(|path| printable_name(&path.to_string_lossy()));
        match (self.reason(), path) {
            (None, path) => format!("{file}: {verdict}, certified in {}", path.unwrap_or_default()),
            (Some(reason), None) => format!("{file}: {verdict}, with no certificate: {reason}"),
            (Some(reason), Some(goal)) => {
                format!(
                    "{file}: {verdict}, with no certificate: {reason}\n  The goal is stated in {goal}"
                )
            }
        }
    }

    /// For a pair, whose verdict has been put into words.
    pub fn after_text(&self, verdict: &str) -> String {
        let path = self.path.map(|path| printable_name(&path.to_string_lossy()));
        match self.reason() {
            None => format!("{verdict}\nCertified in {}", path.unwrap_or_default()),
            Some(reason) => format!("{verdict}\nThere is no certificate: {reason}"),
        }
    }

    pub fn added_to_json(&self, mut verdict: Value) -> Value {
        verdict["certificate"] = json!(self.path.map(Path::to_string_lossy));
        verdict["reason"] = json!(self.reason());
        verdict
    }

    pub fn json(&self) -> Value {
        let path = |is_it: bool| self.path.filter(|_| is_it).map(Path::to_string_lossy);
        json!({
            "file": self.file,
            "verdict": self.verdict,
            "declaration": self.culprit.map(Var::name),
            "certificate": path(self.missing.is_none()),
            "reason": self.reason(),
            "goal": path(self.missing.is_some()),
        })
    }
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
