//! Two leaks that Definition 4.3 accepts, and one that our strict reading accepts too.

use crate::metatheory::paper::experiment::{Decided, Experiment, example, require};
use crate::metatheory::paper::row::{PaperRow, Severity, claim};
use crate::surface::Source;
use whr_spec::Reading;

const SAYS: &str = "a leak after a legitimate declassification is found";
/// More than twice the index at which either control fails.
const HIGHEST_INDEX: u32 = 26;

pub const BY_FUNCTION: PaperRow = claim("§4.3", "masked-by-function", SAYS, |experiment| {
    is_found(experiment, &example!("findings/masked-by-function"), &example!("findings/masked-by-function-control"))
})
.proved(&["masked_by_function_accepted", "appendix_masked_by_function"])
.unrepaired(
    Severity::Claim,
    "An insecure function is not related to itself, so writing it in both runs counts as a relevant declassification. At the indices where it is still related, too few steps are left to reach the leak. The program has one actor; with more, `s` must release `h` to each of them. The strict reading, `whr check --strict`, refuses it.",
);

pub const BY_BIJECTION: PaperRow = claim("§4.3", "masked-by-bijection", SAYS, |experiment| {
    is_found(experiment, &example!("findings/masked-by-bijection"), &example!("findings/masked-by-bijection-control"))
})
.proved(&["masked_by_bijection_accepted", "appendix_masked_by_bijection"])
.unrepaired(
    Severity::Claim,
    "A proof may match the left run's `r` with the right run's `decoy`. Releasing `r` then counts as a relevant declassification in every pair of runs. The program has one actor; with more, `s` must release `h` to each of them. The strict reading, `whr check --strict`, refuses it.",
);

pub const RELEASED_ADDRESS: PaperRow =
    claim("§4.3", "released-address", "(not claimed) our strict reading finds every such leak", |experiment| {
        let source = example!("addresses/constant-reference");
        let right_pin = experiment.run(&source)?.trace;
        let wrong_pin = experiment.run_with(&source, Some(("pin", 0)))?.trace;
        let leaks = part_at_the_last_step(&right_pin, &wrong_pin);
        require(leaks, "two plain runs release one address, and then write two with no lock open")?;
        Ok(!experiment.under(Reading::STRICT, |strictly| strictly.is_secure(&source))?)
    })
    .proved(&["released_address_accepted", "released_address_typed"])
    .unrepaired(
        Severity::Note,
        "This is a limit of our strict reading, and no fault in the paper. The program releases `one` whatever `pin` is, and then writes `one` or `two` with no lock open. A proof may match the left run's `one` with the right run's `two`. Typed programs have such runs too, so no reading that keeps Theorem 4.3 can compare the addresses of hidden cells after one is released.",
    );

/// Whether two traces are the same but for their last steps, which have no lock open.
fn part_at_the_last_step(left: &[String], right: &[String]) -> bool {
    let (Some((left, before_left)), Some((right, before_right))) =
        (left.split_last(), right.split_last())
    else {
        return false;
    };
    before_left == before_right
        && left != right
        && [left, right].iter().all(|last| last.ends_with("under {}"))
}

/// With one actor and one lock there are two attackers, and both are tried.
fn is_found(experiment: &mut Experiment, masked: &Source, control: &Source) -> Decided {
    let mut is_caught = false;
    for locks in [&[][..], &["s"]] {
        is_caught |= experiment.fails_from(masked, locks, HIGHEST_INDEX)?.is_some();
    }
    experiment.remark(
        "The attacker without `s` cannot see `h`. Yet two runs show it, with no lock open:",
    );
    require(last_write_shows_h(experiment, masked)?, "two plain runs leak")?;
    experiment.remark("The control:");
    let control_fails = experiment.fails_from(control, &[], HIGHEST_INDEX)?.is_some();
    require(control_fails, "the control's leak is found")?;
    Ok(is_caught)
}

/// Whether the runs from `h = 0` and `h = 1` show the same until a last write with no lock open.
fn last_write_shows_h(experiment: &mut Experiment, source: &Source) -> Decided {
    let mut run = |n| experiment.run_with(source, Some(("h", n))).map(|run| run.trace);
    let (mut left, mut right) = (run(0)?, run(1)?);
    let last = [left.pop(), right.pop()];
    Ok(left == right && last == [0, 1].map(|n| Some(format!("out := {n} under {{}}"))))
}
