//! Each definition of Section 5, on states and traces small enough to check by eye.

use crate::support::program;
use whr::metatheory::knowledge::is_typed;
use whr::relations::flow_locks::{Execution, FlowLocks, Prefixes, Setting};
use whr::relations::{Attacker, Model, NoOffers, Offer, Sides, StepIndex, Truth, World};
use whr::semantics::{Cell, Run, State};
use whr::spec::{Location, LockSet, Reading, Term};
use whr::surface::{Program, parse_expression};

const CELLS: &str = "lock s  lock hidden : top
    loc l : nat  loc l' : nat  loc h : nat^{s => public}  loc p : nat * nat^top  main = ()";

struct Bench(Program);

impl Bench {
    fn new(declarations: &str) -> Self {
        Self(program(declarations))
    }

    /// For the attacker who holds no lock.
    fn definition(&self) -> FlowLocks<'_> {
        let signature = &self.0.signature;
        let model = Model { signature, reading: Reading::CORRECTED, universe: &NoOffers };
        FlowLocks::new(model, Attacker::all(signature).next().unwrap(), StepIndex::ZERO)
    }

    fn term(&self, text: &str) -> Term {
        parse_expression(&self.0, text).unwrap()
    }

    /// The first cells hold these values, and the rest are missing.
    fn state(&self, values: &[&str]) -> State {
        let cells = self.0.cells.iter().zip(values);
        cells
            .map(|(cell, text)| (cell.id, Cell { value: self.term(text), ty: cell.ty.clone() }))
            .collect()
    }

    fn with_secret(&self, h: &str) -> State {
        self.state(&["0", "0", h, "(0, 0)"])
    }

    fn execute(&self, main: &str, state: State) -> Execution {
        let run = Run {
            reading: Reading::CORRECTED,
            term: self.term(main),
            locks: LockSet::EMPTY,
            state,
        };
        self.definition().execute(run, 50)
    }

    fn in_setting<T>(&self, main: &str, secrets: &[&str], ask: impl Fn(Setting<'_>) -> T) -> T {
        let executions =
            Vec::from_iter(secrets.iter().map(|h| self.execute(main, self.with_secret(h))));
        ask(Setting {
            executions: &Vec::from_iter(&executions),
            low: &self.definition().low(&self.with_secret("0")),
            store: &self.0.context.store,
            is_typed: &|value, ty, store| is_typed(&self.0.signature, value, ty, store),
        })
    }

    fn secure(&self, main: &str, prefixes: Prefixes) -> Truth {
        self.in_setting(main, &["0", "1", "2"], |setting| {
            self.definition().secure(setting, prefixes)
        })
    }
}

#[test]
fn the_low_part_has_the_visible_cells() {
    let bench = Bench::new(CELLS);
    let low = bench.definition().low(&bench.with_secret("7"));
    assert_eq!(Vec::from_iter(low.cells().map(|(l, _)| l.index())), [0, 1, 3]);
    assert_eq!(bench.definition().low(&low), low);
}

#[test]
fn low_equivalence_ignores_secret_cells_and_secret_parts() {
    let bench = Bench::new(CELLS);
    let to_first =
        |values| bench.definition().low_equivalent(&bench.with_secret("0"), &bench.state(values));
    assert!(to_first(&["0", "0", "9", "(0, 9)"]).holds());
    assert!(to_first(&["0", "0", "()", "(0, 0)"]).holds());
    assert!(to_first(&["1", "0", "0", "(0, 0)"]).fails());
    assert!(to_first(&["0", "0", "0", "(1, 0)"]).fails());
    assert!(to_first(&["0", "0", "0"]).fails());
}

#[test]
fn a_visible_reference_to_a_secret_cell_is_not_equivalent_to_itself() {
    for (label, is_equivalent) in [("bot", true), ("top", false)] {
        let bench = Bench::new(&format!("loc c : nat^{label}  loc r : ref nat^{label}  main = ()"));
        let state = bench.state(&["0", "c"]);
        assert_eq!(bench.definition().low_equivalent(&state, &state).holds(), is_equivalent);
    }
}

#[test]
fn an_execution_keeps_visible_steps_and_their_locks() {
    let bench = Bench::new(CELLS);
    let execution = bench.execute("h := 1; open hidden in l := !h", bench.with_secret("0"));
    let hidden = LockSet::EMPTY.with(bench.0.names.find_lock("hidden").unwrap());
    assert_eq!((execution.active, execution.is_complete), (vec![hidden], true));
    assert_eq!(bench.0.printer().observation(&execution.observations[0]), "l := 1");
    assert!(!bench.execute("(fun x -> x x) (fun x -> x x)", State::new()).is_complete);
}

#[test]
fn the_three_comparisons_of_traces_differ() {
    let bench = Bench::new(CELLS);
    let world = World::identity(&bench.0.context.store);
    let compare = |left: &str, right: &str| {
        let executions =
            Sides::new(left, right).map(|main| bench.execute(main, bench.with_secret("0")));
        let traces = executions.map(|execution| &execution.observations[..]);
        [Prefixes::Irrelevant, Prefixes::Indistinguishable, Prefixes::InSomeFuture]
            .map(|prefixes| bench.definition().alike(prefixes, traces, &world).holds())
    };
    assert_eq!(compare("l := 1", "h := 2; l := 1"), [true, true, true]);
    assert_eq!(compare("l := 1", "l := 2"), [false, false, false]);
    assert_eq!(compare("l := 1", "l := 1; l := 1"), [false, false, false]);
    assert_eq!(compare("l := 1", "l' := 1"), [true, false, false]);
    assert_eq!(compare("new(1, nat)", "new(0, nat^top); new(1, nat)"), [true, false, true]);
    let shown = "new(new(1, nat^top), ref nat^top)";
    assert_eq!(compare(shown, shown), [false, false, true]);
    let hidden = "new((1, new(1, nat^top)), nat * (ref nat^top)^top)";
    assert_eq!(compare(hidden, hidden), [false, false, true]);
    // A world matches a location once.
    let two = "let a = new(0, nat) in let b = new(0, nat) in";
    assert_eq!(compare(&format!("{two} a := 1"), &format!("{two} b := 1")), [true, false, false]);
}

#[test]
fn knowledge_shrinks_with_each_release() {
    let bench = Bench::new(CELLS);
    let main = "open s in (l := (if !h > 0 then 1 else 0); l := !h)";
    let known = bench.in_setting(main, &["0", "1", "2"], |setting| {
        let trace = &setting.executions[2].observations;
        let after = |length| {
            let possible = |execution: &&&Execution| {
                bench.definition().is_possible(execution, &trace[..length], setting.low).holds()
            };
            setting.executions.iter().filter(possible).count()
        };
        [0, 1, 2, 3, 4].map(after)
    });
    assert_eq!(known, [3, 3, 2, 1, 1]);
}

#[test]
fn an_ill_typed_state_is_in_a_knowledge_set_but_starts_no_run() {
    let bench = Bench::new(CELLS);
    bench.in_setting("l := 1", &["0", "()"], |setting| {
        let [Offer::Item(run)] = bench.definition().runs(setting)[..] else {
            panic!("not one run")
        };
        assert!(
            bench.definition().is_possible(setting.executions[1], run.trace, setting.low).holds()
        );
    });
}

#[test]
fn the_store_wins_over_the_low_state() {
    let bench = Bench::new(CELLS);
    let secret = bench.0.cells[2].ty.clone();
    let (declared, extra) = (Location::new(0), Location::new(9));
    let low = State::new().with(declared, Term::unit(), secret.clone()).with(
        extra,
        Term::unit(),
        secret.clone(),
    );
    let store = &bench.0.context.store;
    let setting = Setting { executions: &[], low: &low, store, is_typed: &|_, _, _| true };
    assert_eq!(setting.extended_store(), store.update(extra, secret));
}

#[test]
fn definition_5_2_allows_releases_and_nothing_else() {
    let bench = Bench::new(CELLS);
    let secure = |main| bench.secure(main, Prefixes::Irrelevant);
    assert!(secure("open s in l := !h").holds());
    assert!(secure("(open s in l := !h); l' := !h").holds());
    assert!(secure("if !h == 0 then l := 1 else ()").holds());
    assert!(secure("l := !h").fails());
    assert!(secure("(open s in l := 1); l' := !h").fails());
    assert!(secure("open s in close s in l := !h").fails());
    assert!(secure("if !h == 0 then (open hidden in l := 1) else l := 2").fails());
    let unfinished = secure("l := 1; (fun x -> x x) (fun x -> x x)");
    assert!(!unfinished.holds() && !unfinished.fails());
}

#[test]
fn a_fresh_location_in_the_prefix_silences_the_definition() {
    let bench = Bench::new(CELLS);
    let all = [Prefixes::Irrelevant, Prefixes::Indistinguishable, Prefixes::InSomeFuture];
    let finds = |main| all.map(|prefixes| bench.secure(main, prefixes).fails());
    assert_eq!(finds("new(0, nat); l := !h"), [true, false, true]);
    assert_eq!(finds("new(new(0, nat), ref nat); l := !h"), [false, false, true]);
}
