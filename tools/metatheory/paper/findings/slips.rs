//! Wrong words and letters in Sections 2 to 4, where running something shows which is meant.

use crate::metatheory::paper::lab::{given, inline};
use crate::metatheory::paper::row::{Row, Severity, claim};
use whr_semantics::Observation;
use whr_spec::{Printed, Reading};

pub const UNOPEN_OBSERVATION: Row =
    claim("§2.1", "unopen-observation", "EopenedBeta has the observation open(σ)", |lab| {
        let trace = lab.run(&inline(&["lock s", "main = opened s in ()"]))?.trace;
        Ok(trace == [if lab.is_as_printed { "open s under {}" } else { "unopen s under {}" }])
    })
    .repaired(Severity::Slip, "Figure 2 gives it unopen(σ).", "Write unopen(σ) in the prose.");

pub const PC_UPPER_BOUND: Row =
    claim("§3", "pc-upper-bound", "the pc is an upper bound on the effects", |lab| {
        let source = inline(&["loc h : nat^top = 0", "pc bot", "main = h := 1"]);
        given(lab.is_typed(&source)?, "the program is typed")?;
        let (program, ran) = (lab.load(&source)?, lab.run(&source)?);
        let effect = ran.steps.iter().find_map(|step| step.observation.policy(&program.signature));
        let (effect, pc) = (effect.ok_or("there is no effect")?, &program.context.pc);
        Ok(if lab.is_as_printed { effect.flows_to(pc) } else { pc.flows_to(effect) })
    })
    .repaired(
        Severity::Slip,
        "A term typed at the pc ⊥ may write a secret cell.",
        "Write: lower bound.",
    );

pub const CONTINUING_RUN: Row = claim(
    "§4.1",
    "continuing-run",
    "a program that has ended is related to one that goes on",
    |lab| {
        let goes_on =
            if lab.is_as_printed { "l := 1" } else { "(fun x -> x x) (fun x -> h := 1; x x)" };
        lab.are_related(
            &inline(&["loc l : nat = 0", "loc h : nat^top = 0", "main : unit = ()"]),
            ["()", goes_on],
        )
    },
)
.repaired(
    Severity::Slip,
    "Once one side is a value, only C_L or C_R applies, and neither allows a visible step.",
    "Say: to one that goes on and shows nothing more.",
);

pub const ONLY_AFTER_BRANCHING: Row =
    claim("§4.1", "only-after-branching", "writes to two places need a branch on a secret", |lab| {
        let cells = "lock s\nloc l : nat = 0\nloc l' : nat = 0\nvar r : (ref nat)^{s => public} = l";
        let source = inline(&[cells, "main : unit = open s in r := 5"]);
        let by_location = Reading::CORRECTED.with(Printed::ParDisplay);
        let is_refused = !lab.is_secure(&source)?;
        lab.note("With the displayed C_Par, which takes locations into account:");
        let arises = is_refused && !lab.under(by_location, |lab| lab.is_caught_by(&source, &[]))?;
        Ok(if lab.is_as_printed { !arises } else { arises && !lab.is_typed(&source)? })
    })
    .repaired(
        Severity::Slip,
        "A write through a secret reference does it with no branch: this is secure only if locations count.",
        "Add: or has used a secret reference or function, which the type system also rules out.",
    );

pub const NEW_OBSERVATION: Row = claim(
    "Lem. 4.1",
    "new-observation",
    "in its proof, `new(v, τ)` is observed at the type τ′ of `v`",
    |lab| {
        let source = inline(&["main : ref nat^top = new(1, nat^top)"]);
        let (program, ran) = (lab.load(&source)?, lab.run(&source)?);
        let Some(Observation::Write { ty, .. }) = ran.steps.first().map(|step| &step.observation)
        else {
            return Err("the first step is no write".into());
        };
        let ty = program.printer().ty(ty);
        lab.note(format!("`1` has the type `nat`, and the write is observed at `{ty}`."));
        Ok(ty == if lab.is_as_printed { "nat" } else { "nat^top" })
    },
)
.repaired(
    Severity::Slip,
    "ENewBeta observes the cell's type τ, which is what the proof goes on to use.",
    "Write τ for τ′ in these observations, and l′ for l in the right run's.",
);

pub const TWO_TYPES: Row = claim(
    "§4.1",
    "two-types",
    "writes of one value to two places are not distinguishable",
    |lab| {
        let other =
            if lab.is_as_printed { "loc m : unit + nat = inl ()" } else { "loc m : bool = true" };
        let main = "main : unit = if !h then (open s in l := true) else (open s in m := true)";
        let h = "loc h : bool^{s => public} = true";
        Ok(!lab.is_secure(&inline(&["lock s", h, "loc l : bool = true", other, main]))?)
    },
)
.repaired(
    Severity::Slip,
    "Figure 7 relates two writes only at one type. At two, they are a relevant declassification.",
    "Say: to two locations of one type.",
);
