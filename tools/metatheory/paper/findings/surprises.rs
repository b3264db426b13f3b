//! No errors: what a reader might expect, though the paper does not say it.

use crate::metatheory::paper::experiment::{example, inline, require};
use crate::metatheory::paper::row::{PaperRow, Severity, claim};

pub const UNCLAIMED_CELL: PaperRow =
    claim("Fig. 5", "unclaimed-cell", "(not claimed) a secure program fills each cell at its type", |experiment| {
        let used = inline(&["main : nat^top = let r = new((), nat^top) in !r"]);
        let is_accepted = experiment.is_secure(&example!("findings/unclaimed-cell"))?;
        require(!experiment.is_secure(&used)?, "reading the cell is caught")?;
        Ok(!is_accepted)
    })
    .unrepaired(
        Severity::Note,
        "The next world in Figures 5 and 9 may leave out a cell that was just allocated invisibly. Nothing can then use the cell, so nothing leaks; but the final state need not be well-formed at its own types.",
    );

pub const SECRET_WHEN: PaperRow =
    claim("Fig. 5", "secret-when", "(not claimed) a `when` with equal branches is secure", |experiment| {
        let source = example!("findings/secret-when");
        let opened = inline(&[&source.text.replace("\nmain", "\nunder {s}\nmain")]);
        let mut shown = |source| {
            let steps = experiment.run(source).map(|ran| ran.steps.into_iter().map(|step| step.observation));
            steps.map(Vec::from_iter)
        };
        require(shown(&source)? == shown(&opened)?, "its runs show the same, with the lock open or shut")?;
        experiment.is_secure(&source)
    })
    .unrepaired(
        Severity::Note,
        "The lock sets are chosen anew at each step, so a `when` on a secret lock may start its other branch halfway through the first.",
    );

pub const STUCK_BESIDE_DIVERGENCE: PaperRow =
    claim("Fig. 5", "stuck-beside-divergence", "(not claimed) with our repair of `progress`, a stuck term is related to none", |experiment| {
        let (source, stuck) = (inline(&["main : unit = ()"]), "() ()");
        let beside_one_that_ends = experiment.are_related(&source, ["(fun x -> x) ()", stuck])?;
        require(!beside_one_that_ends, "it is not related to a term that ends")?;
        Ok(!experiment.are_related(&source, ["(fun x -> x x) (fun x -> x x)", stuck])?)
    })
    .unrepaired(
        Severity::Note,
        "This is a limit of our repair. Beside a term that diverges silently, C_L can be chosen for ever, and the other term is never looked at. A stuck program is still not secure.",
    );
