//! Section 2.1.

use crate::metatheory::paper::experiment::{Decided, Experiment, inline};
use crate::metatheory::paper::findings::misprints;
use crate::metatheory::paper::row::{PaperRow, claim};
use crate::surface::Source;
use crate::typing::infer;
use whr_spec::{Checker, Expr};

fn program(rest: &str) -> Source {
    inline(&["lock s", "lock t", "loc l : nat = 0", rest])
}

pub const ROWS: &[PaperRow] = &[
    misprints::DEREF_CONGRUENCE,
    misprints::CASE_RIGHT_VARIABLE,
    claim("§2.1", "scoped-locks", "three programs that look alike keep their scopes", scoped_locks),
    claim(
        "§2.1",
        "active-lock-set",
        "in `open σ in new(5, ℕ)` the write has σ active",
        |experiment| {
            let trace = experiment.run(&program("under {t}\nmain = open s in new(5, nat)"))?.trace;
            Ok(trace == ["open s under {t}", "@1 := 5 under {s, t}", "unopen s under {t}"])
        },
    ),
    claim("§2.1", "evaluation-order", "reduction is left to right, by value", |experiment| {
        let trace =
            experiment.run(&program("main = (l := 1; fun _ -> l := 4) (l := 2, l := 3)"))?.trace;
        Ok(trace == [1, 2, 3, 4].map(|n| format!("l := {n} under {{}}")))
    }),
    claim(
        "§2.1",
        "observed-steps",
        "writes are observed; reads and calls are silent",
        |experiment| {
            let ran = experiment.run(&program("main = let r = new(1, nat) in l := !r"))?;
            Ok(ran.steps.len() == 4 && ran.trace == ["@1 := 1 under {}", "l := 1 under {}"])
        },
    ),
    claim("§2.1", "close-rules", "`close` works as `open` does", |experiment| {
        let trace = experiment.run(&program("under {s}\nmain = close s in l := 1"))?.trace;
        Ok(trace == ["close s under {s}", "l := 1 under {}", "unclose s under {s}"])
    }),
    claim(
        "§2.1",
        "when-keeps-branches",
        "after a step, a `when` is safe in either lock set",
        when_keeps_branches,
    ),
];

/// `e` and `e'` are writes, so each shows the locks that it runs under.
fn scoped_locks(experiment: &mut Experiment) -> Decided {
    let (e, argument) = ("(l := 1; fun x -> x)", "(l := 2)");
    let programs = [
        (format!("under {{t}}\nmain = open s in {e} {argument}"), "{s, t}"),
        (format!("under {{t}}\nmain = (open s in {e}) {argument}"), "{t}"),
        (format!("under {{s}}\nmain = (open t in {e}) {argument}"), "{s}"),
    ];
    programs.iter().try_fold(true, |so_far, (rest, locks)| {
        let trace = experiment.run(&program(rest))?.trace;
        let expected = ["l := 1 under {s, t}".into(), format!("l := 2 under {locks}")];
        Ok(so_far && expected.iter().all(|write| trace.contains(write)))
    })
}

fn when_keeps_branches(experiment: &mut Experiment) -> Decided {
    let source = program(
        "loc h : nat^{s => public} = 1\nunder {s}\nmain = when s then (l := 0; l := !h) else ()",
    );
    let (program, ran) = (experiment.load(&source)?, experiment.run(&source)?);
    let (first, printer) = (ran.steps.first().ok_or("there is no step")?, program.printer());
    let mut is_typed_under = |locks| {
        let at = program.context.under(locks);
        let is_typed = infer(Checker::new(&program.signature), &at, &first.term, None).is_ok();
        let has = if is_typed { "has a" } else { "has no" };
        experiment.remark(format!(
            "`{}` {has} type under {}.",
            printer.brief(&first.term),
            printer.locks(locks)
        ));
        is_typed
    };
    Ok(matches!(first.term.expr(), Expr::When(..))
        && program.context.locks.subsets().all(&mut is_typed_under))
}
