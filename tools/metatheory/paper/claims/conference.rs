//! The conference example of Sections 2 and 3.

use crate::metatheory::paper::experiment::{example, inline};
use crate::metatheory::paper::findings::{misprints, statements};
use crate::metatheory::paper::row::{PaperRow, claim};
use crate::surface::Source;

const PLAIN: &str = "fun x -> out := x";
const OPENING: &str = "fun x -> if !date > !pubDate then (open published in out := x) else ()";
const TESTING: &str = "fun x -> when published then out := x else ()";

const ALL: &str = "main : unit = iter publish accepted";
const ALL_WHEN_DUE: &str =
    "main : unit = if !date > !pubDate then (open published in iter publish accepted) else ()";
const LOCK_FREE: &str = "main : paper -[{}, {pub}]-> unit = publish";

/// The list is its own iterator, which keeps the misprint about pairs out of these rows.
fn conference(publish: &str, main: &str) -> Source {
    inline(&[
        "actors pub",
        "lock published",
        "type paper = nat^{published => pub}",
        "loc out : nat = 0",
        "loc first : paper = 7",
        "loc second : paper = 9",
        "loc date : nat = 20",
        "loc pubDate : nat = 10",
        "def accepted = fun f -> f !first; f !second",
        "def iter = fun f list -> list f",
        &format!("def publish = {publish}"),
        main,
    ])
}

pub const SECTION_2: &[PaperRow] = &[
    misprints::PROJECTION_VALUES,
    claim("§2", "publish-unguarded", "the first publishAll breaks the policy", |experiment| {
        Ok(!experiment.is_secure(&conference(PLAIN, ALL))?)
    }),
    claim(
        "§2",
        "publish-caller-opens",
        "publishAll may check the date and open the lock",
        |experiment| experiment.is_secure(&conference(PLAIN, ALL_WHEN_DUE)),
    ),
    claim("§2", "publish-callee-opens", "or publish may, once for each paper", |experiment| {
        let source = conference(OPENING, ALL);
        let each = |n| {
            let write = format!("out := {n} under {{published}}");
            ["open published under {}".into(), write, "unopen published under {}".into()]
        };
        Ok(experiment.run(&source)?.trace == [each(7), each(9)].concat()
            && experiment.is_secure(&source)?)
    }),
    claim(
        "§2",
        "publish-when",
        "with `when`, it releases only if the lock is open",
        |experiment| {
            let (shut, open) = (conference(TESTING, ALL), format!("under {{published}}\n{ALL}"));
            Ok(experiment.run(&conference(TESTING, &open))?.trace.len() == 2
                && experiment.run(&shut)?.trace.is_empty()
                && experiment.is_secure(&shut)?)
        },
    ),
];

pub const SECTION_3: &[PaperRow] = &[
    claim("§3", "publish-needs-lock", "publish has a type that names the lock", |experiment| {
        experiment.is_typed(&example!("paper/3-publish-type"))
    }),
    claim("§3", "publish-all-rejected", "so the first publishAll has no type", |experiment| {
        Ok(!experiment.is_typed(&conference(PLAIN, ALL))?)
    }),
    claim(
        "§3",
        "publish-all-accepted",
        "the publishAll that opens the lock has one",
        |experiment| experiment.is_typed(&conference(PLAIN, ALL_WHEN_DUE)),
    ),
    claim("§3", "publish-opening-type", "the publish that opens it needs no lock", |experiment| {
        Ok(experiment.is_typed(&conference(OPENING, LOCK_FREE))?
            && experiment.is_typed(&conference(OPENING, ALL))?)
    }),
    statements::PUBLISH_TYPE,
    claim("§3", "open-unchecked", "nothing makes a program check the date first", |experiment| {
        experiment
            .is_typed(&conference(PLAIN, "main : unit = open published in iter publish accepted"))
    }),
    claim(
        "§3",
        "publish-when-type",
        "the publish with `when` needs no lock either",
        |experiment| {
            Ok(experiment.is_typed(&conference(TESTING, LOCK_FREE))?
                && experiment.is_typed(&conference(TESTING, ALL))?)
        },
    ),
];
