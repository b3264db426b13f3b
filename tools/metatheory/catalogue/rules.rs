//! The entry of a rule of Figures 2 to 4, or of one that an extension adds to them.
//!
//! An extension's rule needs only its drawing. Its proofs and its note are shown if it has them.

use super::EntryBlock::{self, Code, Prose, Topic};
use super::excerpt::{cut, drawn_items};
use super::notes::{self, NoteSection, links, table_rows};
use super::pieces::{sample, some};
use super::{Catalogue, CatalogueEntry, CutItem, Drawing, Listed, ListedKind, OrMissing};
use super::{findings, link_to};
use crate::metatheory::falsify::{RuleUse, Search};
use whr_semantics::Reduction;
use whr_spec::{Condition, Rule, SubtypingRule, Waivers};

const MOST_PROGRAMS_FOR_A_LEAK: u64 = 200_000;

pub(super) fn listed() -> Vec<Listed> {
    // An extension names a rule of subtyping only through its conditions.
    let mut subtyping = Vec::from_iter(SubtypingRule::ALL.iter().map(|rule| rule.name()));
    for name in Condition::ALL.iter().map(|condition| condition.rule_name()) {
        subtyping.extend((name.starts_with("sub-") && !subtyping.contains(&name)).then_some(name));
    }
    let reductions = Reduction::ALL.iter().map(|it| (it.name(), 2, RuleUse::Reduction(*it)));
    let subtyping = subtyping.into_iter().map(|name| (name, 3, RuleUse::Subtyping(name)));
    let typing = Rule::ALL.iter().map(|it| (it.name(), 4, RuleUse::Typing(*it)));
    let listed = |(name, figure, rule): (&str, u8, RuleUse)| Listed {
        name: name.into(),
        figure: Some(format!("Figure {figure}")),
        kind: ListedKind::Rule(rule),
    };
    reductions.chain(subtyping).chain(typing).map(listed).collect()
}

pub(super) fn conditions_of(rule: &str) -> impl Iterator<Item = Condition> {
    Condition::ALL.iter().copied().filter(move |condition| condition.rule_name() == rule)
}

fn is_an_extension(rule: RuleUse) -> bool {
    match rule {
        RuleUse::Reduction(rule) => rule > Reduction::EDeref,
        RuleUse::Typing(rule) => !rule.is_in_figure_4(),
        RuleUse::Subtyping(name) => SubtypingRule::ALL.iter().all(|rule| rule.name() != name),
    }
}

impl Catalogue {
    /// The rule, and the function that it is drawn above.
    pub(super) fn drawn_rule(&self, name: &str, rule: RuleUse) -> OrMissing<(Drawing, CutItem)> {
        let folder =
            if matches!(rule, RuleUse::Reduction(_)) { "semantics/src" } else { "spec/src" };
        let files = self.archive.matching(folder, ".rs");
        let found = files.flat_map(|(path, text)| drawn_items(path, text)).find_map(|item| {
            let drawing = item.drawings.iter().find(|it| it.label.replace('λ', "lambda") == name);
            Some((drawing?.clone(), item.clone()))
        });
        found.ok_or_else(|| format!("no comment in {folder} draws it, as `───── {name}`"))
    }

    pub(super) fn rule(&self, listed: &Listed, rule: RuleUse) -> OrMissing<CatalogueEntry> {
        let (name, figure) = (listed.name.as_str(), listed.figure.as_deref().unwrap_or_default());
        let (kind, constructor) = match rule {
            RuleUse::Reduction(_) => ("reduction", name.into()),
            RuleUse::Typing(_) => ("typing", format!("T_{name}")),
            RuleUse::Subtyping(_) => ("subtyping", name.replace("sub-", "Sub_")),
        };
        let (drawing, rust) = self.drawn_rule(name, rule)?;
        let index = self.index_row(figure)?;
        let path = links(index.cell("Coq")).first().map_or("", |link| &link.target[1..]);
        let coq = cut(path, self.archive.read(path)?, &constructor);
        if coq.is_none() && !is_an_extension(rule) {
            return Err(format!("{path} does not define `{constructor}`"));
        }
        let smallest = rule.smallest().ok_or("the generator gives no program that uses it")?;

        // A step is covered by the lemma of the construct that takes it.
        let is_step = matches!(rule, RuleUse::Reduction(_));
        let (proved, sections) = (
            if is_step { smallest.construct.name() } else { name },
            notes::sections(&self.archive)?,
        );
        let note = sections.iter().find(|section| section.heading == format!("`{proved}`"));
        if note.is_none() && !is_an_extension(rule) {
            return Err(format!("no proof note has a section on `{proved}`"));
        }
        let mut lemma = Vec::from_iter(is_step.then(|| {
            Prose(format!("This step is taken by the construct that {} types.", link_to(proved)))
        }));
        lemma.extend(self.lemma(note)?);
        let tests = match note {
            _ if is_step => self.tests(index.cell("test"))?,
            Some(note) => {
                let prose = note.labelled("Test")?;
                self.tests(prose)?.into_iter().chain([Prose(prose.into())]).collect()
            }
            None => self.tests("`compatibility::rules_of_extensions`")?,
        };

        let own = [coq.as_ref().map(|it| &it.code), note.filter(|_| !is_step).map(|it| &it.text)];
        let own = String::from_iter(own.into_iter().flatten().cloned());
        let about = match (is_an_extension(rule), rule) {
            (true, _) => format!("A {kind} rule that an extension adds to {}.", link_to(figure)),
            (_, RuleUse::Reduction(Reduction::EDeref)) => {
                format!("A {kind} rule that {} lacks.", link_to(figure))
            }
            _ => format!("A {kind} rule of {}.", link_to(figure)),
        };
        let call = if is_step { "run --steps" } else { "type --derivation" };
        let parts = vec![
            ("", self.notation(figure)?),
            ("A smallest program", vec![sample(&smallest.source, call)]),
            ("Rust and Coq", vec![Code { rust: vec![rust], coq: Vec::from_iter(coq) }]),
            ("Side conditions", self.leaks(name, note, is_an_extension(rule))?),
            ("Compatibility lemma", lemma),
            ("Test", some(tests, "it has no test")?),
            ("Findings", findings::applying(name, &own)),
        ];
        let (drawings, conditions) = (vec![(name.into(), drawing)], conditions_of(name).collect());
        Ok(CatalogueEntry { name: name.into(), about, drawings, conditions, parts })
    }

    /// What the head of a figure's file says of its drawings, after its first line.
    pub(super) fn notation(&self, figure: &str) -> OrMissing<Vec<EntryBlock>> {
        let rust = self.index_row(figure)?.cell("Rust");
        let text = self.archive.read(links(rust).first().map_or("", |link| &link.target[1..]))?;
        let head = text.lines().map_while(|line| line.strip_prefix("//!")).skip(1);
        let head = Vec::from_iter(head.map(str::trim).filter(|line| !line.is_empty())).join(" ");
        Ok(Vec::from_iter((!head.is_empty()).then_some(Prose(head))))
    }

    fn lemma(&self, note: Option<&NoteSection>) -> OrMissing<Vec<EntryBlock>> {
        let Some(note) = note else {
            return Ok(vec![Prose("The proof notes have none, so no theorem covers it.".into())]);
        };
        let named = note.labelled("Coq")?;
        let coq = some(self.linked(named, ".v")?, "its note names no lemma")?;
        let idea =
            format!("[The idea of the proof]({}): {}", note.address, note.labelled("Proof")?);
        Ok(vec![Prose(format!("In Coq: {named}")), Code { rust: Vec::new(), coq }, Prose(idea)])
    }

    /// For each side condition, an insecure program that is typed without it.
    fn leaks(
        &self,
        rule: &str,
        note: Option<&NoteSection>,
        may_search: bool,
    ) -> OrMissing<Vec<EntryBlock>> {
        let (rows, mut blocks) = (table_rows(note.map_or("", |note| &note.text)), Vec::new());
        for condition in conditions_of(rule) {
            let (name, statement) = (condition.name(), condition.statement());
            let (source, why) = match rows
                .iter()
                .find(|it| it.cell("condition") == format!("`{name}`"))
            {
                Some(row) => {
                    let links = links(row.cell("counterexample"));
                    let link = links.first().ok_or(format!("`{name}` has no counterexample"))?;
                    let lines = self.archive.read(&link.target[1..])?.lines();
                    let lines = Vec::from_iter(lines.filter(|line| !line.starts_with("--")));
                    (lines.join("\n"), row.cell("what goes wrong"))
                }
                None if may_search => (search_for_a_leak(condition)?, "`whr falsify` found it."),
                None => return Err(format!("its note has no row for `{name}`")),
            };
            let lead =
                format!("The premise: {statement}. Without it, this insecure program has a type.");
            let call = format!("check --waive {name}");
            blocks.extend([
                Topic(name.into()),
                Prose(lead),
                sample(&source, &call),
                Prose(why.into()),
            ]);
        }
        Ok(blocks)
    }
}

fn search_for_a_leak(condition: Condition) -> OrMissing<String> {
    let waivers = Waivers::NONE.with(condition);
    let found = Search { waivers, ..Search::of(MOST_PROGRAMS_FOR_A_LEAK) }.run().counterexample;
    let found = found.filter(|found| found.is_refuted).map(|found| found.source);
    let name = condition.name();
    found.ok_or_else(|| format!("no note has a leak for `{name}`, and `whr falsify` finds none"))
}
