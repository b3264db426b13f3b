//! The entry of a clause of Figures 5 to 9, and of each figure, definition and theorem in the index.

use super::EntryBlock::{self, Code, Prose};
use super::excerpt::{drawn_items, words};
use super::notes::{self, INDEX, NoteRow, code_in, links, table_rows};
use super::pieces::{sample, some};
use super::rules::conditions_of;
use super::{Archive, Catalogue, CatalogueEntry, CutItem, Drawing, Listed, ListedKind, OrMissing};
use super::{findings, link_to};

const EXAMPLES: &str = "proofs-notes/clauses.md";

pub(super) fn indexed(archive: &Archive) -> OrMissing<Vec<Listed>> {
    let rows = table_rows(&notes::read(archive, INDEX)?).into_iter();
    let listed = |row: NoteRow| Listed {
        name: row.cell("paper").into(),
        figure: None,
        kind: ListedKind::Statement(row),
    };
    Ok(rows.map(listed).filter(|listed| !listed.name.is_empty()).collect())
}

pub(super) fn clauses(archive: &Archive) -> OrMissing<Vec<Listed>> {
    let rows = table_rows(&notes::read(archive, EXAMPLES)?).into_iter();
    let listed = |row: NoteRow| Listed {
        name: row.cell("name").trim_matches('`').into(),
        figure: Some(row.cell("figure").into()),
        kind: ListedKind::Clause(row),
    };
    Ok(rows.filter(|row| !row.cell("figure").is_empty()).map(listed).collect())
}

fn all_drawn(items: &[CutItem]) -> impl Iterator<Item = Drawing> {
    items.iter().flat_map(|item| item.drawings.clone())
}

impl Catalogue {
    pub(super) fn index_row(&self, name: &str) -> OrMissing<&NoteRow> {
        let row = self.listed.iter().find_map(|listed| match &listed.kind {
            ListedKind::Statement(row) if listed.name == name => Some(row),
            _ => None,
        });
        row.ok_or_else(|| format!("{INDEX} has no row for {name}"))
    }

    fn code(&self, row: &NoteRow) -> OrMissing<[Vec<CutItem>; 2]> {
        let rust = some(self.linked(row.cell("Rust"), ".rs")?, "its row names no Rust")?;
        Ok([rust, some(self.linked(row.cell("Coq"), ".v")?, "its row names no Coq")?])
    }

    /// What the entry itself draws, apart from any members.
    fn own_drawings(&self, listed: &Listed) -> OrMissing<Vec<Drawing>> {
        match &listed.kind {
            ListedKind::Rule(rule) => Ok(vec![self.drawn_rule(&listed.name, *rule)?.0]),
            ListedKind::Statement(_) if self.members(&listed.name).next().is_some() => Ok(vec![]),
            ListedKind::Statement(row) => {
                let example = self.example_row(&listed.name)?;
                let stated =
                    Vec::from_iter(code_in(example.cell("statement")).map(Drawing::equation));
                let drawn = all_drawn(&self.code(row)?[0]).collect();
                some(if stated.is_empty() { drawn } else { stated }, "nothing draws or states it")
            }
            ListedKind::Clause(row) => {
                let (label, [rust, _]) = (row.cell("drawn as").trim_matches('`'), self.code(row)?);
                let drawn = all_drawn(&rust).filter(|it| label.is_empty() || it.label == label);
                some(drawn.collect(), &format!("its Rust has no drawing `{label}`"))
            }
        }
    }

    fn named_drawings(&self, listed: &Listed) -> OrMissing<Vec<(String, Drawing)>> {
        Ok(self.own_drawings(listed)?.into_iter().map(|it| (listed.name.clone(), it)).collect())
    }

    fn example_row(&self, name: &str) -> OrMissing<NoteRow> {
        let mut rows = table_rows(&notes::read(&self.archive, EXAMPLES)?).into_iter();
        rows.find(|row| row.cell("name") == name).ok_or(format!("{EXAMPLES} has no row for it"))
    }

    fn examples(&self, row: &NoteRow) -> OrMissing<Vec<EntryBlock>> {
        let text = self.archive.read(EXAMPLES)?;
        let declarations = text.split("```").nth(1).unwrap_or_default().lines().skip(1);
        let (declarations, mut blocks) = (Vec::from_iter(declarations), Vec::new());
        for (verdict, lead) in [("secure", "This is secure:"), ("insecure", "This is not:")] {
            let Some(main) = code_in(row.cell(verdict)).next() else { continue };
            let mut source = format!("main : {main}");
            for line in declarations.iter().rev() {
                if words(line).nth(1).is_some_and(|name| words(&source).any(|word| word == name)) {
                    source = format!("{line}\n{source}");
                }
            }
            blocks.extend([Prose(lead.into()), sample(&source, "check")]);
        }
        some(blocks, &format!("its row in {EXAMPLES} has no program"))
    }

    pub(super) fn clause(&self, listed: &Listed, row: &NoteRow) -> OrMissing<CatalogueEntry> {
        let (figure, [rust, coq]) = (row.cell("figure"), self.code(row)?);
        let (index, idea) = (self.index_row(figure)?, row.cell("idea"));
        let own = String::from_iter(coq.iter().map(|it| it.code.as_str()).chain([idea]));
        let parts = vec![
            ("", vec![Prose(idea.into())]),
            ("Small programs", self.examples(row)?),
            ("Rust and Coq", vec![Code { rust, coq }]),
            ("Tests of its figure", some(self.tests(index.cell("test"))?, "it has no test")?),
            ("Findings", findings::applying(&listed.name, &own)),
        ];
        Ok(CatalogueEntry {
            name: listed.name.clone(),
            about: format!("A clause of {}: {}.", link_to(figure), index.cell("what")),
            drawings: self.named_drawings(listed)?,
            conditions: Vec::new(),
            parts,
        })
    }

    pub(super) fn statement(&self, listed: &Listed, row: &NoteRow) -> OrMissing<CatalogueEntry> {
        let (name, [rust, coq]) = (&listed.name, self.code(row)?);
        let members = Vec::from_iter(self.members(name));
        let mut own = String::from_iter(coq.iter().map(|it| it.code.as_str()));
        let mut drawings = self.named_drawings(listed)?;
        for member in &members {
            drawings.extend(self.named_drawings(member)?);
            if let ListedKind::Clause(clause) = &member.kind {
                own.extend(self.code(clause)?[1].iter().map(|it| it.code.as_str()));
            }
        }
        let mut parts = if members.is_empty() {
            let example = self.example_row(name)?;
            own += example.cell("idea");
            vec![
                ("", vec![Prose(example.cell("idea").into())]),
                ("Small programs", self.examples(&example)?),
                ("Rust and Coq", vec![Code { rust, coq }]),
            ]
        } else {
            self.every_drawing_is_listed(&rust)?;
            let has_rules = members.iter().any(|it| matches!(it.kind, ListedKind::Rule(_)));
            let mut about = if has_rules { self.notation(name)? } else { Vec::new() };
            let (rust, coq) = (row.cell("Rust"), row.cell("Coq"));
            about.push(Prose(format!("In Rust: {rust}. In Coq: {coq}.")));
            let names = Vec::from_iter(members.iter().map(|member| link_to(&member.name)));
            about.push(Prose(format!("Each part has its own entry: {}.", names.join(", "))));
            vec![("", about)]
        };
        let proof = self.proof(row)?;
        own.extend(proof.iter().map(String::as_str));
        parts.extend([
            ("Proof", proof.into_iter().map(Prose).collect()),
            ("Tests", some(self.tests(row.cell("test"))?, "it has no test")?),
            ("Findings", findings::applying(name, &own)),
        ]);
        let subject = self.subject(listed).unwrap_or_default();
        let about = format!("From the paper: {subject}.");
        let conditions = members.iter().flat_map(|member| conditions_of(&member.name)).collect();
        Ok(CatalogueEntry { name: name.clone(), about, drawings, conditions, parts })
    }

    /// The note that a theorem's row links to, but for what it says of its test.
    fn proof(&self, row: &NoteRow) -> OrMissing<Vec<String>> {
        let Some(link) = links(row.cell("note")).into_iter().next() else { return Ok(Vec::new()) };
        let sections = notes::sections(&self.archive)?;
        let note = sections.iter().find(|section| section.address == link.target);
        let mut shown = vec![note.ok_or(format!("there is no note {}", &link.target[1..]))?];
        // Several theorems may share the proof in the first section of their note that has one.
        if shown[0].labelled("Proof").is_err() {
            let file = link.target.split('#').next().unwrap_or_default();
            let mut siblings = sections.iter().filter(|it| it.address.starts_with(file));
            shown.push(siblings.find(|it| it.labelled("Proof").is_ok()).ok_or("it has no proof")?);
        }
        let paragraphs = shown.iter().flat_map(|section| section.paragraphs());
        Ok(paragraphs.filter(|it| it.0 != "Test").map(|it| it.1.into()).collect())
    }

    /// So a clause that is added to a figure's file is not passed over.
    fn every_drawing_is_listed(&self, rust: &[CutItem]) -> OrMissing<()> {
        let Some(CutItem { path, .. }) = rust.first() else { return Ok(()) };
        let listed = self.listed.iter().flat_map(|it| self.own_drawings(it).unwrap_or_default());
        let (listed, items) = (Vec::from_iter(listed), drawn_items(path, self.archive.read(path)?));
        match items.iter().find(|item| item.drawings.iter().any(|it| !listed.contains(it))) {
            Some(item) => Err(format!("no entry has the drawing at {path}:{}", item.line)),
            None => Ok(()),
        }
    }
}
