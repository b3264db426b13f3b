//! An entry for each rule, clause, definition and theorem, which the book and `whr paper NAME` show.
//!
//! Nothing is written here. The rules are those that the paper crates name; `drawing` reads each from
//! its comment, `excerpt` cuts its Rust and Coq by name, and `notes` reads the proof notes, whose index
//! lists the rest. `rules` and `statements` put an entry together, or say which piece is missing.

mod archive;
pub mod drawing;
pub mod excerpt;
mod findings;
pub mod notes;
mod pieces;
mod rules;
mod statements;

pub use archive::Archive;
pub use drawing::{Drawing, DrawnForm};
pub use excerpt::CutItem;

use super::falsify::RuleUse;
use notes::NoteRow;
use whr_spec::Condition;

/// The piece, or a sentence that says what is missing and where it belongs.
pub type OrMissing<T> = Result<T, String>;

/// Its prose is Markdown, in which a link's path starts at the project's root, with a `/`.
pub struct CatalogueEntry {
    pub name: String,
    /// A line on what it is.
    pub about: String,
    /// Each with the name of the entry that it belongs to.
    pub drawings: Vec<(String, Drawing)>,
    /// The side conditions of all those drawings.
    pub conditions: Vec<Condition>,
    /// Each with its heading. The first has none, and stands under the drawings.
    pub parts: Vec<(&'static str, Vec<EntryBlock>)>,
}

pub enum EntryBlock {
    Prose(String),
    /// A heading within a part.
    Topic(String),
    Code {
        rust: Vec<CutItem>,
        coq: Vec<CutItem>,
    },
    /// A `.whr` file, and the words after `whr` that try it.
    Sample {
        source: String,
        call: Vec<String>,
    },
    Test {
        command: String,
        code: CutItem,
    },
}

/// An entry's place in the catalogue.
pub struct Listed {
    pub name: String,
    /// The figure that it is a rule or a clause of.
    pub figure: Option<String>,
    kind: ListedKind,
}

enum ListedKind {
    Rule(RuleUse),
    Clause(NoteRow),
    /// A row of the index.
    Statement(NoteRow),
}

pub struct Catalogue {
    pub archive: Archive,
    /// In the index's order, with each figure before its rules.
    pub listed: Vec<Listed>,
}

impl Catalogue {
    pub fn of(archive: Archive) -> OrMissing<Self> {
        let (mut members, mut listed) = (rules::listed(), Vec::new());
        members.extend(statements::clauses(&archive)?);
        for statement in statements::indexed(&archive)? {
            let name = Some(statement.name.clone());
            listed.push(statement);
            listed.extend(members.extract_if(.., |member| member.figure == name));
        }
        match members.first() {
            Some(stray) => Err(format!("{} lacks the figure of `{}`", notes::INDEX, stray.name)),
            None => Ok(Self { archive, listed }),
        }
    }

    /// By its name in any case, as `Fig. 5` too, or by the name of one of its side conditions.
    pub fn find(&self, name: &str) -> Option<&Listed> {
        let condition = Condition::ALL.iter().find(|condition| condition.name() == name);
        let name = condition.map_or(name, |condition| condition.rule_name());
        let wanted = slug(&name.to_lowercase().replace('λ', "lambda").replace('§', "section "));
        let (start, rest) = wanted.split_once('-').unwrap_or((&wanted, ""));
        let short =
            [("fig", "figure"), ("def", "definition"), ("lem", "lemma"), ("thm", "theorem")];
        let long = short.iter().find(|it| it.0 == start).map(|it| format!("{}-{rest}", it.1));
        let wanted = long.unwrap_or(wanted);
        let alike = || self.listed.iter().find(|it| slug(&it.name).to_lowercase() == wanted);
        self.listed.iter().find(|it| it.name == name).or_else(alike)
    }

    pub fn members<'c>(&'c self, figure: &'c str) -> impl Iterator<Item = &'c Listed> {
        self.listed.iter().filter(move |listed| listed.figure.as_deref() == Some(figure))
    }

    /// What a figure, a definition or a theorem is about, in a few plain words.
    pub fn subject(&self, listed: &Listed) -> Option<String> {
        let ListedKind::Statement(row) = &listed.kind else { return None };
        let words = [row.cell("what"), row.cell("note")].concat();
        Some(notes::replace_links(&words, |link| link.label.into()).replace('`', ""))
    }

    pub fn entry(&self, listed: &Listed) -> OrMissing<CatalogueEntry> {
        let entry = match &listed.kind {
            ListedKind::Rule(rule) => self.rule(listed, *rule),
            ListedKind::Clause(row) => self.clause(listed, row),
            ListedKind::Statement(row) => self.statement(listed, row),
        };
        let mut entry = entry.map_err(|missing| format!("`{}`: {missing}", listed.name))?;
        entry.parts.retain(|(_, blocks)| !blocks.is_empty());
        Ok(entry)
    }
}

/// A name as it is in an address: `Theorem 4.1` is `theorem-4-1`, and a rule's name is itself.
pub fn slug(name: &str) -> String {
    let words = Vec::from_iter(name.split([' ', '.']).filter(|word| !word.is_empty()));
    if name.contains(' ') { words.join("-").to_lowercase() } else { words.join("-") }
}

/// Where prose links to for this entry.
pub fn address(name: &str) -> String {
    format!("/paper/{}.md", slug(name))
}

/// A link to an entry. A rule's name is set as code.
pub fn link_to(name: &str) -> String {
    let label = if name.contains(' ') { name.into() } else { format!("`{name}`") };
    format!("[{label}]({})", address(name))
}
