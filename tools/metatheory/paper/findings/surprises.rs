//! No errors: what a reader might expect, though the paper does not say it.

use crate::metatheory::paper::lab::{example, given, inline};
use crate::metatheory::paper::row::{Row, Severity, claim};

pub const UNCLAIMED_CELL: Row =
    claim("Fig. 5", "unclaimed-cell", "(not claimed) a secure program fills each cell at its type", |lab| {
        let used = inline(&["main : nat^top = let r = new((), nat^top) in !r"]);
        let is_accepted = lab.is_secure(&example!("findings/unclaimed-cell"))?;
        given(!lab.is_secure(&used)?, "reading the cell is caught")?;
        Ok(!is_accepted)
    })
    .unrepaired(
        Severity::Note,
        "The next world in Figures 5 and 9 may leave out a cell that was just allocated invisibly. Nothing can then use the cell, so nothing leaks; but the final state need not be well-formed at its own types.",
    );

pub const SECRET_WHEN: Row =
    claim("Fig. 5", "secret-when", "(not claimed) a `when` with equal branches is secure", |lab| {
        let source = example!("findings/secret-when");
        let opened = inline(&[&source.text.replace("\nmain", "\nunder {s}\nmain")]);
        let mut shown = |source| {
            let steps = lab.run(source).map(|ran| ran.steps.into_iter().map(|step| step.observation));
            steps.map(Vec::from_iter)
        };
        given(shown(&source)? == shown(&opened)?, "its runs show the same, with the lock open or shut")?;
        lab.is_secure(&source)
    })
    .unrepaired(
        Severity::Note,
        "The lock sets are chosen anew at each step, so a `when` on a secret lock may start its other branch halfway through the first.",
    );
