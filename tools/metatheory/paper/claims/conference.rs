//! The conference example of Sections 2 and 3.

use crate::metatheory::paper::findings::{misprints, statements};
use crate::metatheory::paper::lab::{Lab, Tested, example, inline};
use crate::metatheory::paper::row::{Row, Severity, claim};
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

pub const SECTION_2: &[Row] = &[
    misprints::PROJECTION_VALUES,
    claim("§2", "publish-unguarded", "the first publishAll breaks the policy", |lab| {
        Ok(!lab.is_secure(&conference(PLAIN, ALL))?)
    }),
    claim("§2", "publish-caller-opens", "publishAll may check the date and open the lock", |lab| {
        lab.is_secure(&conference(PLAIN, ALL_WHEN_DUE))
    }),
    claim("§2", "publish-callee-opens", "or publish may, once for each paper", |lab| {
        let source = conference(OPENING, ALL);
        let each = |n| {
            let write = format!("out := {n} under {{published}}");
            ["open published under {}".into(), write, "unopen published under {}".into()]
        };
        Ok(lab.run(&source)?.trace == [each(7), each(9)].concat() && lab.is_secure(&source)?)
    }),
    claim("§2", "publish-when", "with `when`, it releases only if the lock is open", |lab| {
        let (shut, open) = (conference(TESTING, ALL), format!("under {{published}}\n{ALL}"));
        Ok(lab.run(&conference(TESTING, &open))?.trace.len() == 2
            && lab.run(&shut)?.trace.is_empty()
            && lab.is_secure(&shut)?)
    }),
    claim("§2", "different-types", "each implementation gets a different type", different_types)
        .repaired(
            Severity::Slip,
            "Section 3 gives the second and the third `publish` the same type.",
            "Say that the first has another type than the other two.",
        ),
];

fn different_types(lab: &mut Lab) -> Tested {
    let mut is_lock_free = |publish| lab.is_typed(&conference(publish, LOCK_FREE));
    let (plain, opening, testing) =
        (is_lock_free(PLAIN)?, is_lock_free(OPENING)?, is_lock_free(TESTING)?);
    Ok(plain != opening && (!lab.is_as_printed || opening != testing))
}

pub const SECTION_3: &[Row] = &[
    claim("§3", "publish-needs-lock", "publish has a type that names the lock", |lab| {
        lab.is_typed(&example!("paper/3-publish-type"))
    }),
    claim("§3", "publish-all-rejected", "so the first publishAll has no type", |lab| {
        Ok(!lab.is_typed(&conference(PLAIN, ALL))?)
    }),
    claim("§3", "publish-all-accepted", "the publishAll that opens the lock has one", |lab| {
        lab.is_typed(&conference(PLAIN, ALL_WHEN_DUE))
    }),
    claim("§3", "publish-opening-type", "the publish that opens it needs no lock", |lab| {
        Ok(lab.is_typed(&conference(OPENING, LOCK_FREE))?
            && lab.is_typed(&conference(OPENING, ALL))?)
    }),
    statements::PUBLISH_TYPE,
    claim("§3", "open-unchecked", "nothing makes a program check the date first", |lab| {
        lab.is_typed(&conference(PLAIN, "main : unit = open published in iter publish accepted"))
    }),
    claim("§3", "publish-when-type", "the publish with `when` needs no lock either", |lab| {
        Ok(lab.is_typed(&conference(TESTING, LOCK_FREE))?
            && lab.is_typed(&conference(TESTING, ALL))?)
    }),
];
