//! Two leaks that Definition 4.3 accepts.

use crate::execution::plain::Plain;
use crate::metatheory::paper::lab::{Lab, Tested, example, given};
use crate::metatheory::paper::literal::{holding, judgment_of};
use crate::metatheory::paper::row::{Row, Severity, claim};
use crate::output::text::commands::{run_command, shell_line};
use crate::surface::Source;
use whr_relations::Side;

const SAYS: &str = "a leak after a lawful release is always found";
/// More than twice the index at which either control fails.
const HIGHEST_INDEX: u32 = 26;
const TRIES: usize = 64;

pub const BY_FUNCTION: Row = claim("§4.3", "masked-by-function", SAYS, |lab| {
    is_found(lab, &example!("findings/masked-by-function"), &example!("findings/masked-by-function-control"))
})
.unrepaired(
    Severity::Claim,
    "An insecure function is not related to itself, so writing it in both runs counts as a relevant declassification. At the indices where it is still related, too few steps are left to reach the leak. The program has no type, so only semantic typing is affected.",
);

pub const BY_BIJECTION: Row = claim("§4.3", "masked-by-bijection", SAYS, |lab| {
    is_found(lab, &example!("findings/masked-by-bijection"), &example!("findings/masked-by-bijection-control"))
})
.unrepaired(
    Severity::Claim,
    "A proof may match the left run's `r` with the right run's `decoy`. Releasing `r` then counts as a relevant declassification in every pair of runs. The program has no type, so only semantic typing is affected.",
);

fn is_found(lab: &mut Lab, masked: &Source, control: &Source) -> Tested {
    let mut is_caught = false;
    for locks in [&[][..], &["s"]] {
        is_caught |= lab.fails_from(masked, locks, HIGHEST_INDEX)?.is_some();
    }
    plain_runs_leak(lab, masked)?;
    lab.note("The control:");
    given(lab.fails_from(control, &[], HIGHEST_INDEX)?.is_some(), "the control's leak is found")?;
    Ok(is_caught)
}

fn plain_runs_leak(lab: &mut Lab, source: &Source) -> Tested<()> {
    let program = lab.load(source)?;
    let (judgment, attackers) = (judgment_of(&program)?, [holding(&program, &[])?]);
    let plain = Plain { signature: &program.signature, reading: lab.reading, judgment: &judgment };
    let found = plain.search(&attackers, TRIES, lab.deadline).next();
    let (attacker, start, _) = found.ok_or("no two plain runs leak")?;
    lab.note(
        "Yet two plain runs, from states that the attacker without `s` cannot tell apart, leak:",
    );
    let (traces, printer) = (plain.traces(&start), program.printer());
    for side in Side::BOTH {
        let words = run_command(&program, &source.name, lab.reading, Some(attacker), &start, side);
        let events = traces[side].events.iter();
        let seen = events.filter(|event| attacker.observes(&program.signature, &event.observation));
        let lines = Vec::from_iter(seen.map(|event| printer.observation(&event.observation)));
        let command = shell_line(&words.ok_or("the runs need undeclared cells")?);
        lab.note(format!("`{command}` shows `{}`.", lines.join(", ")));
    }
    Ok(())
}
