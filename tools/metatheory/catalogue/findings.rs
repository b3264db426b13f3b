//! Which findings apply to an entry: those at its place, those that name it, and those that it names.

use super::excerpt::words;
use super::{EntryBlock, slug};
use crate::metatheory::paper::{SLIPS, rows};

/// `own` is the entry's code and prose.
pub(super) fn applying(name: &str, own: &str) -> Vec<EntryBlock> {
    let is_here = |place: &str, says: &[&str]| {
        // A typing rule's name is a plain word too, so it counts only as code.
        let is_word = name.chars().all(|c| c.is_ascii_lowercase());
        let names_it = |text: &&str| match is_word {
            true => text.contains(&format!("`{name}`")),
            false => words(text).any(|word| word == name),
        };
        is_place_of(place, name) || says.iter().any(names_it)
    };
    let mut blocks = Vec::new();
    for row in rows() {
        let Some(finding) = row.finding else { continue };
        let says = [row.says, finding.problem, finding.repair.unwrap_or_default()];
        if is_here(row.place, &says) || is_named_in(own, row.name) {
            let repair = finding.repair.map(|it| format!(" Repair: {it}")).unwrap_or_default();
            let (name, problem) = (row.name, finding.problem);
            let text = format!("{} ({}). {problem}{repair}", link(name), row.place);
            blocks.push(EntryBlock::Prose(text));
        }
    }
    for slip in SLIPS.iter().filter(|slip| is_here(slip.place, &[slip.says])) {
        let (name, place, says, meant) = (link(slip.name), slip.place, slip.says, slip.meant);
        let text = format!("{name} ({place}). A slip in the text: {says}. What is meant: {meant}.");
        blocks.push(EntryBlock::Prose(text));
    }
    blocks
}

/// The book leads this to the finding's own heading, or to the table that has it.
fn link(finding: &str) -> String {
    format!("[`{finding}`](/proofs-notes/findings.md#{finding})")
}

/// A place is abbreviated, as in `Thm. 4.1`.
fn is_place_of(place: &str, name: &str) -> bool {
    let outline = |text: &str| {
        let text = slug(&text.replace('§', "Section "));
        text.split_once('-').map(|(kind, number)| (kind.chars().next(), number.to_string()))
    };
    name.contains(' ') && outline(place) == outline(name)
}

/// By a link, a flag, a comment in Coq, or the switch that reads the place as printed.
fn is_named_in(own: &str, finding: &str) -> bool {
    let capital = |word: &str| word[..1].to_uppercase() + &word[1..];
    let switch = String::from_iter(finding.split('-').map(capital));
    let own = own.replace('\n', " ");
    [
        format!("findings.md#{finding})"),
        format!("--printed {finding}`"),
        format!("finding {finding})"),
        format!("repair {switch} "),
    ]
    .iter()
    .any(|mention| own.contains(mention))
}
