//! The seven places that `--printed` reads as printed. Each row has its switch's name.

use super::display::{Display, display_agrees};
use crate::limits::with_commas;
use crate::metatheory::falsify::Search;
use crate::metatheory::paper::lab::{Lab, Tested, example, given};
use crate::metatheory::paper::row::{Row, Severity, claim};
use crate::surface::Source;
use whr_spec::Printed;

const MOST_PROGRAMS: u64 = 20_000;

pub const PROJECTION_VALUES: Row =
    claim("Fig. 1", "projection-values", "with these values, typed programs are secure", |lab| {
        keeps_the_theorem(lab, &example!("findings/projection-values"))
    })
    .repaired(
        Severity::Theorem,
        "`fst(v)` and `snd(v)` are listed as values, so `fst (1, 2)` is a value of type ℕ that is no number. Theorems 4.1 to 4.3 fail.",
        "Take the two out of the values.",
    );

pub const DEREF_CONGRUENCE: Row =
    claim("Fig. 2", "deref-congruence", "with these rules, typed programs do not get stuck", |lab| {
        let source = example!("findings/deref-congruence");
        let ends = lab.run(&source)?.value.is_some();
        Ok(keeps_the_theorem(lab, &source)? && ends)
    })
    .repaired(
        Severity::Theorem,
        "No rule reduces under `!`, so `!new(0, ℕ)` is typed and stuck. Theorems 4.1 to 4.3 fail once the relations enforce progress, as the text says they do.",
        "Add the congruence rule for `!e`.",
    );

pub const CASE_RIGHT_VARIABLE: Row =
    claim("Fig. 2", "case-right-variable", "with ECaser, typed programs do not get stuck", |lab| {
        let source = example!("findings/case-right-variable");
        let ends = lab.run(&source)?.value.is_some();
        Ok(keeps_the_theorem(lab, &source)? && ends)
    })
    .repaired(
        Severity::Theorem,
        "ECaser substitutes for `x`, though its branch binds `y`, which is left free. Theorems 4.1 to 4.3 fail once the relations enforce progress.",
        "Substitute for `y`.",
    );

pub const STATE_TYPING: Row =
    claim("Def. 4.1", "state-typing", "with these states, e₂ is related to itself", |lab| {
        keeps_the_theorem(lab, &example!("paper/4-allocate-secretly"))
    })
    .repaired(
        Severity::Theorem,
        "A cell outside β may hold anything, so reading it can give a value of the wrong form. The paper's own e₂ is not related to itself. Theorems 4.1 and 4.3 and Lemma 4.2 fail.",
        "Also require `(Sᵢ, m) ▷ W.θᵢ`.",
    );

pub const FUNCTION_LOCKS: Row =
    claim("Fig. 8", "function-locks", "with this clause, typed functions are related to themselves", |lab| {
        keeps_the_theorem(lab, &example!("findings/function-locks"))
    })
    .repaired(
        Severity::Theorem,
        "A call's two lock sets need not be low-equivalent, but Figure 5 relates no step under two that are not. So one visible lock spoils every function whose body takes a step. Theorems 4.1 and 4.3 fail.",
        "Add the premise `Σ₁ ≈𝒜 Σ₂`.",
    );

pub const PROGRESS: Row =
    claim("Fig. 5", "progress", "a stuck program is not related to itself", |lab| {
        Ok(!lab.is_secure(&example!("findings/progress"))?)
    })
    .repaired(
        Severity::Claim,
        "Each clause of Figures 5 and 9 speaks of all steps, and so holds of a term that has none. `() ()` is secure at every type. This hides the two faults in Figure 2.",
        "Require that a step exists.",
    );

pub const PAR_DISPLAY: Row =
    claim("§4.1", "par-display", "the displayed C_Par is equivalent to Figure 5's", |lab| {
        let is_printed = lab.reading.is_printed(Printed::ParDisplay);
        if !is_printed {
            given(!display_agrees(lab, Display::QuantifiedApart)?, "quantifying the sides apart is not enough")?;
        }
        let agrees = display_agrees(lab, if is_printed { Display::Printed } else { Display::Repaired })?;
        Ok(!lab.is_secure(&example!("paper/4-same-value-two-places"))? && agrees)
    })
    .repaired(
        Severity::Claim,
        "The display takes any two different observations for a relevant declassification, even writes of one value to two places. It accepts the program that the same section calls insecure, and Theorem 5.1 would fail with it.",
        "Keep Figure 5. In the display, write: `ω ≠ ω′`, and they are not both writes at one type.",
    );

/// Whether this typed program is secure. If not, the random search looks for such a program too.
fn keeps_the_theorem(lab: &mut Lab, source: &Source) -> Tested {
    given(lab.is_typed(source)?, "the program is typed")?;
    let (is_refuted, by_solver) = (lab.is_caught_by(source, &[])?, lab.is_secure(source));
    if !is_refuted {
        return by_solver;
    }
    given(by_solver != Ok(true), "the solver agrees with the literal relation")?;
    let search =
        Search { reading: lab.reading, deadline: lab.deadline, ..Search::of(MOST_PROGRAMS) };
    let (outcome, command) = (search.run(), lab.command(&["falsify"]));
    let tried = with_commas(outcome.tally.tried as usize);
    match outcome.counterexample {
        Some(found) => {
            lab.note(format!("`{command}` finds one unaided, within {tried} programs:"));
            lab.show(&Source::new("<stdin>", &found.source));
        }
        None => lab.note(format!("`{command}` finds none among its first {tried} programs.")),
    }
    Ok(false)
}
