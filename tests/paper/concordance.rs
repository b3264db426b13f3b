//! `proofs-notes/appendix.md` has a row for each result of the appendix, and its names are the Coq's.
//! That each link leads to the file that has the name is checked with all the notes' links.

use crate::coq_names::theorems;
use crate::support::root;
use std::collections::BTreeSet;

/// Lemmas and corollaries share a counter in each section. This is where each counter ends.
const LAST_NUMBERS: [(u8, u8); 9] =
    [(2, 4), (3, 1), (4, 19), (5, 2), (6, 19), (7, 2), (8, 54), (9, 2), (10, 38)];
const COROLLARIES: [&str; 7] = ["4.5", "4.11", "4.12", "4.17", "4.18", "6.16", "10.38"];
const THEOREMS: [&str; 4] = ["6.1", "8.1", "8.2", "10.1"];

/// Each status, with how the names of its theorems end.
const STATUSES: [(&str, &[&str]); 4] = [
    ("proved", &[""]),
    ("proved as meant", &[""]),
    ("**false as printed**, and proved as repaired", &["_false", "_repaired"]),
    ("not settled", &[]),
];

/// `| name | page | what it states | status. Remarks | links |`
struct ConcordanceRow {
    name: String,
    page: u8,
    status: String,
    remarks: String,
    linked: Vec<String>,
}

impl ConcordanceRow {
    fn read(line: &str) -> Option<Self> {
        let cells = Vec::from_iter(line.strip_prefix('|')?.split('|').map(str::trim));
        let [name, page, states, verdict, links, ""] = cells[..] else { return None };
        let page = page.parse().ok()?;
        assert!(!states.is_empty(), "{name}");
        let (status, remarks) = verdict.split_once(". ").unwrap_or((verdict, ""));
        let labels =
            links.split("[`").skip(1).filter_map(|link| link.split_once("`](coq/Appendix/"));
        let linked = labels.map(|(label, _)| label.into()).collect();
        Some(Self {
            name: name.into(),
            page,
            status: status.into(),
            remarks: remarks.into(),
            linked,
        })
    }
}

fn page() -> String {
    std::fs::read_to_string(root().join("proofs-notes/appendix.md")).unwrap()
}

fn concordance() -> Vec<ConcordanceRow> {
    page().lines().filter_map(ConcordanceRow::read).collect()
}

#[test]
fn each_result_has_one_row_in_the_order_of_its_page() {
    let numbers = LAST_NUMBERS
        .iter()
        .flat_map(|(section, last)| (1..=*last).map(move |n| format!("{section}.{n}")));
    let kind = |number: &str| if COROLLARIES.contains(&number) { "Corollary" } else { "Lemma" };
    let mut expected = Vec::from_iter(numbers.map(|number| format!("{} {number}", kind(&number))));
    expected.extend(THEOREMS.map(|number| format!("Theorem {number}")));
    assert_eq!(expected.len(), 145);
    let rows = concordance();
    assert!(rows.is_sorted_by_key(|row| row.page));
    let mut names = Vec::from_iter(rows.into_iter().map(|row| row.name));
    names.sort();
    expected.sort();
    assert_eq!(names, expected);
}

#[test]
fn each_row_links_to_the_theorems_that_its_status_needs_and_the_coq_has_no_others() {
    let mut linked = BTreeSet::new();
    for row in concordance() {
        let known = STATUSES.iter().find(|(status, _)| *status == row.status);
        let (_, endings) = known.unwrap_or_else(|| panic!("{}: {}", row.name, row.status));
        let stem = row.name.to_lowercase().replace([' ', '.'], "_");
        let mut needed = Vec::from_iter(endings.iter().map(|ending| format!("{stem}{ending}")));
        if row.status == "proved as meant" && row.linked.len() > 1 {
            needed.push(format!("{stem}_misprint"));
        }
        assert_eq!(row.linked, needed);
        assert!(row.status == "proved" || !row.remarks.is_empty(), "{} does not say why", row.name);
        linked.extend(row.linked);
    }
    let is_numbered = |name: &String| {
        let number =
            ["lemma_", "corollary_", "theorem_"].iter().find_map(|kind| name.strip_prefix(kind));
        number.is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()))
    };
    let proved = theorems(&root().join("proofs-notes/coq/Appendix"));
    assert_eq!(linked, proved.into_iter().filter(is_numbered).collect());
}

#[test]
fn the_counts_are_those_of_the_rows() {
    let (page, rows) = (page(), concordance());
    for (status, _) in STATUSES {
        let count = rows.iter().filter(|row| row.status == status).count();
        assert!(page.contains(&format!("\n| {status} | {count} |")), "{status}: {count}");
    }
    let settled = rows.iter().filter(|row| !row.linked.is_empty()).count();
    assert!(settled >= 120);
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    assert!(readme.contains(&format!("{settled} of its {} results", rows.len())));
}
