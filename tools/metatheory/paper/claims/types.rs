//! Section 3 on Figures 3 and 4.

use crate::execution::plain::Plain;
use crate::execution::values::at_random;
use crate::metatheory::paper::experiment::{Decided, Experiment, example, inline};
use crate::metatheory::paper::literal::{INDEX, decided};
use crate::metatheory::paper::row::{PaperRow, claim};
use crate::metatheory::paper::sampling::{Draw, any_attacker};
use crate::typing::infer;
use whr_relations::{Binary, Judgment, World};
use whr_spec::Context;

pub const ROWS: &[PaperRow] = &[
    claim(
        "§3",
        "pc-lower-bound",
        "the pc is below the policy of each observation",
        pc_is_a_lower_bound,
    )
    .proved(&["preservation"]),
    claim(
        "§3",
        "subtyping-sound",
        "a value of a subtype serves as one of the supertype",
        subtyping_is_sound,
    )
    .proved(&["subtyping_sound"]),
    claim("§3", "ref-invariant", "references allow no subtyping", |experiment| {
        experiment.is_rightly_refused(&example!("rules/sub-ref.invariant"))
    }),
    claim(
        "§3",
        "fewer-locks",
        "a function may need fewer locks than its supertype",
        |experiment| {
            let mut fits = |own: &str, wanted: &str| {
                let input = format!("var f : unit -[{own}, bot]-> unit");
                experiment.is_typed(&inline(&[
                    "lock s",
                    &input,
                    &format!("main : unit -[{wanted}, bot]-> unit = f"),
                ]))
            };
            Ok(fits("{}", "{s}")? && !fits("{s}", "{}")?)
        },
    ),
    claim(
        "§3",
        "call-checks",
        "a call needs the function's locks, and a pc below its own",
        |experiment| {
            let needs_lock = "main : unit = let f = fun _ -> l := !n in f ()";
            let writes = "main : unit = let f = fun _ -> l := 1 in if !h then f () else ()";
            are_rightly_refused(experiment, [needs_lock, writes])
        },
    ),
    claim(
        "§3",
        "secret-function",
        "which function is called leaks by neither result nor effect",
        |experiment| {
            let by_result = "main : nat = (if !h then fun _ -> 0 else fun _ -> 1) ()";
            let by_effect =
                "main : unit^top = (if !h then fun _ -> l := 0 else fun _ -> l := 1) ()";
            are_rightly_refused(experiment, [by_result, by_effect])
        },
    ),
    claim("§3", "secret-reference", "nor does which reference is read or written", |experiment| {
        Ok(experiment.is_rightly_refused(&example!("rules/deref.result"))?
            && experiment.is_rightly_refused(&example!("rules/assign.target"))?)
    }),
    claim("§3", "secret-case", "nor which branch of a `case` is taken", |experiment| {
        Ok(experiment.is_rightly_refused(&example!("rules/case.result"))?
            && experiment.is_rightly_refused(&example!("rules/case.pc"))?)
    }),
    claim(
        "§3",
        "writes-declassify",
        "`new` and `:=` may release what the open locks allow",
        |experiment| {
            let main = "main : unit = new(x, nat); l := x";
            let under = |locks| {
                inline(&["lock s", "loc l : nat = 0", "var x : nat^{s => public} = 1", locks, main])
            };
            Ok(experiment.is_typed_and_secure(&under("under {s}"))?
                && experiment.is_rightly_refused(&under("under {}"))?)
        },
    ),
    claim(
        "§3",
        "branch-then-close",
        "an open lock must not excuse an implicit flow",
        |experiment| experiment.is_rightly_refused(&example!("paper/3-branch-then-close")),
    ),
    claim(
        "§3",
        "typing-monotone",
        "a typed term stays typed with more locks open",
        typing_is_monotone,
    )
    .proved(&["typed_weaken"]),
    claim(
        "§3",
        "secret-lock",
        "a `when` leaks its lock by neither result nor effect",
        |experiment| {
            Ok(experiment.is_rightly_refused(&example!("rules/when.result"))?
                && experiment.is_rightly_refused(&example!("rules/when.pc"))?)
        },
    ),
];

fn are_rightly_refused(experiment: &mut Experiment, mains: [&str; 2]) -> Decided {
    let cells = "lock s\nloc l : nat = 0\nloc n : nat^{s => public} = 1\nloc h : bool^top = true";
    let [first, second] = mains.map(|main| inline(&[cells, main]));
    Ok(experiment.is_rightly_refused(&first)? && experiment.is_rightly_refused(&second)?)
}

fn pc_is_a_lower_bound(experiment: &mut Experiment) -> Decided {
    experiment.sample(1500, |experiment, mut generator| {
        let (judgment, attacker) = (generator.judgment(16), any_attacker(&mut generator)?);
        let (signature, context) = (&generator.signature().clone(), &judgment.context);
        if context.pc == *signature.bot() {
            return Ok(Draw::Vacuous);
        }
        let universe = experiment.model(signature, &context.store);
        let start =
            universe.values().start(attacker, context, &mut at_random(&mut generator.rng, 0));
        let trace = Plain { signature, reading: experiment.reading, judgment: &judgment }
            .traces(&start)
            .left;
        let mut policies =
            trace.events.iter().filter_map(|event| event.observation.policy(signature));
        let is_confined = policies.all(|policy| context.pc.flows_to(policy));
        Ok(match trace.events.is_empty() {
            true => Draw::Vacuous,
            false => {
                Draw::of(is_confined, signature, &judgment, "A run of this goes below its pc.")
            }
        })
    })
}

fn subtyping_is_sound(experiment: &mut Experiment) -> Decided {
    experiment.sample(200, |experiment, mut generator| {
        let (sub, attacker) = (generator.ty(2), any_attacker(&mut generator)?);
        let (ty, signature) = (generator.supertype(&sub), &generator.signature().clone());
        if ty == sub {
            return Ok(Draw::Vacuous);
        }
        let universe = experiment.model(signature, &Default::default());
        let (world, values) =
            universe.random_values(attacker, &World::default(), &sub, &mut generator.rng);
        let relation = Binary::new(universe.model(), attacker);
        let is_related = decided(relation.values(&values.left, &values.right, &ty, &world, INDEX))?;
        let context = Context { store: world.stores.left, ..Context::empty(signature) };
        let judgment = Judgment { context, term: values.left, ty };
        Ok(Draw::of(is_related, signature, &judgment, "This is related at a subtype only."))
    })
}

fn typing_is_monotone(experiment: &mut Experiment) -> Decided {
    experiment.sample(300, |_, mut generator| {
        let mut judgment = generator.judgment(16);
        let more = generator.locks();
        if more.is_subset(judgment.context.locks) {
            return Ok(Draw::Vacuous);
        }
        judgment.context.locks = judgment.context.locks.union(more);
        let typing =
            infer(generator.checker(), &judgment.context, &judgment.term, Some(&judgment.ty));
        Ok(Draw::of(
            typing.is_ok(),
            generator.signature(),
            &judgment,
            "This is typed under fewer locks only.",
        ))
    })
}
