//! The seven places that `--printed` reads as printed. Each row has its switch's name.

use super::display::{Display, display_agrees};
use crate::metatheory::falsify::Search;
use crate::metatheory::paper::exhibit::Exhibit;
use crate::metatheory::paper::experiment::{Decided, Experiment, example, require};
use crate::metatheory::paper::row::{PaperRow, Severity, claim};
use crate::surface::Source;
use whr_spec::Printed;

const MOST_PROGRAMS: u64 = 20_000;

pub const PROJECTION_VALUES: PaperRow =
    claim("Fig. 1", "projection-values", "with these values, typed programs are secure", |experiment| {
        keeps_the_theorem(experiment, &example!("findings/projection-values"))
    })
    .repaired(
        Severity::Theorem,
        "`fst(v)` and `snd(v)` are listed as values, so `fst (1, 2)` is a value of type ℕ that is no number. Figure 2 still reduces it, but Figures 5 and 9 follow only the steps of a term that is no value. With the list as printed, Theorems 4.1 to 4.3 fail.",
        "Take the two out of the values.",
    );

pub const DEREF_CONGRUENCE: PaperRow =
    claim("Fig. 2", "deref-congruence", "with these rules, typed programs do not get stuck", |experiment| {
        let source = example!("findings/deref-congruence");
        let is_stuck = experiment.run(&source)?.is_stuck;
        Ok(keeps_the_theorem(experiment, &source)? && !is_stuck)
    })
    .repaired(
        Severity::Claim,
        "No rule reduces under `!`, so `!new(0, ℕ)` is typed and stuck. The relations as printed accept a stuck term, so this breaks Theorems 4.1 to 4.3 only with our own repair of `progress`, which the trials below have.",
        "Add the congruence rule for `!e`.",
    );

pub const CASE_RIGHT_VARIABLE: PaperRow =
    claim("Fig. 2", "case-right-variable", "with ECaser, typed programs do not get stuck", |experiment| {
        let source = example!("findings/case-right-variable");
        let is_stuck = experiment.run(&source)?.is_stuck;
        Ok(keeps_the_theorem(experiment, &source)? && !is_stuck)
    })
    .repaired(
        Severity::Claim,
        "ECaser substitutes for `x`, though its branch binds `y`, which is left free. The relations as printed accept a stuck term, so this breaks Theorems 4.1 to 4.3 only with our own repair of `progress`, which the trials below have.",
        "Substitute for `y`.",
    );

pub const STATE_TYPING: PaperRow =
    claim("Def. 4.1", "state-typing", "with these states, typed terms are related to themselves", |experiment| {
        keeps_the_theorem(experiment, &example!("paper/4-allocate-secretly"))
    })
    .proved(&["state_typing_fails", "state_typing_rejects_e2"])
    .repaired(
        Severity::Theorem,
        "A cell outside β may hold anything, so reading it can give a value of the wrong form. The paper's own e₂ is not related to itself. With the definition as printed, Theorems 4.1 and 4.3 and Lemma 4.2 fail.",
        "Also require `(Sᵢ, m) ▷ W.θᵢ`.",
    );

pub const FUNCTION_LOCKS: PaperRow =
    claim("Fig. 8", "function-locks", "with this clause, typed functions are related to themselves", |experiment| {
        keeps_the_theorem(experiment, &example!("findings/function-locks"))
    })
    .proved(&["function_locks_fails"])
    .repaired(
        Severity::Theorem,
        "A call's two lock sets need not be low-equivalent, but Figure 5 relates no step under two that are not. So a visible lock that is not on a visible function's arrow spoils it, if its body takes a step. With the clause as printed, Theorems 4.1 and 4.3 fail.",
        "Add the premise `Σ₁ ≈𝒜 Σ₂`.",
    );

pub const PROGRESS: PaperRow =
    claim("Fig. 5", "progress", "a stuck program is not related to itself", |experiment| {
        Ok(!experiment.is_secure(&example!("findings/progress"))?)
    })
    .proved(&["stuck_is_secure"])
    .repaired(
        Severity::Claim,
        "Each clause of Figures 5 and 9 speaks of all steps, and so holds of a term that has none. `() ()` is secure at every type. This hides the two faults in Figure 2.",
        "Require that a step exists.",
    );

pub const PAR_DISPLAY: PaperRow =
    claim("§4.1", "par-display", "the displayed C_Par is equivalent to Figure 5's", |experiment| {
        let is_printed = experiment.reading.is_printed(Printed::ParDisplay);
        if !is_printed {
            require(!display_agrees(experiment, Display::QuantifiedApart)?, "quantifying the sides apart is not enough")?;
        }
        let agrees = display_agrees(experiment, if is_printed { Display::Printed } else { Display::Repaired })?;
        Ok(!experiment.is_secure(&example!("paper/4-same-value-two-places"))? && agrees)
    })
    .repaired(
        Severity::Claim,
        "Its quantifier binds one `l` and `v` for both sides, so it takes any two different observations for a relevant declassification, and accepts the program that the same section calls insecure. The prose quantifies the sides apart, and then differs from Figure 5 only on writes at two types. The theorems use Figure 5.",
        "Keep Figure 5. In the display, write: `ω ≠ ω′`, and they are not both writes at one type.",
    );

/// Whether this typed program is secure. If not, the random search looks for such a program too.
fn keeps_the_theorem(experiment: &mut Experiment, source: &Source) -> Decided {
    require(experiment.is_typed(source)?, "the program is typed")?;
    let (is_refuted, by_solver) =
        (experiment.is_caught_by(source, &[])?, experiment.is_secure(source));
    if !is_refuted {
        return by_solver;
    }
    require(by_solver != Ok(true), "the solver agrees with the literal relation")?;
    let search = Search {
        reading: experiment.reading,
        deadline: experiment.deadline,
        ..Search::of(MOST_PROGRAMS)
    };
    experiment.record(Exhibit::Falsify(Box::new(search.run())));
    Ok(false)
}
