//! Figure 2 is deterministic up to the names of locations, for typed and ill-typed terms alike.

use crate::harness::survey;
use crate::type_safety::configuration;
use whr::metatheory::generate::Generator;
use whr::relations::{PartialBijection, Side};
use whr::semantics::{Action, Cell, Observation, Redex, Reduction, State, Step};
use whr::spec::{Location, Reading, Term};

/// From one run's locations to the other's.
#[derive(Default)]
struct Renaming(PartialBijection);

impl Renaming {
    /// Gives `l` a random new name.
    fn extend(&mut self, l: Location, rng: &mut fastrand::Rng) {
        let mut names = std::iter::repeat_with(|| Location::new(rng.u32(..500)));
        self.0 = names.find_map(|name| self.0.with(l, name)).unwrap();
    }

    fn location(&self, l: Location) -> Location {
        self.0.partner(Side::Left, l).unwrap()
    }

    fn term(&self, term: &Term) -> Term {
        term.replace_locations_from(Location::new(0), &mut |l| Some(Term::loc(self.location(l))))
    }

    fn state(&self, state: &State) -> State {
        let cell = |Cell { value, ty }: &Cell| Cell { value: self.term(value), ty: ty.clone() };
        state.cells().map(|(l, contents)| (self.location(l), cell(contents))).collect()
    }

    fn step(&self, step: &Step) -> Step {
        let observation = match step.observation.clone() {
            Observation::Write { location, ty, value } => Observation::Write {
                location: self.location(location),
                ty,
                value: self.term(&value),
            },
            other => other,
        };
        Step {
            term: self.term(&step.term),
            state: self.state(&step.state),
            observation,
            ..step.clone()
        }
    }
}

#[test]
fn up_to_renaming() {
    let rules = Reduction::ALL.iter().map(|rule| (rule.name(), 30));
    let floors = Vec::from_iter(rules.chain([("other fresh location", 500), ("both stuck", 50)]));
    survey("determinism", &floors, |seed, tally| {
        let mut generator = Generator::new(seed).careless();
        let (judgment, mut state) = configuration(&mut generator);
        let mut term = judgment.term;
        if generator.rng.u8(..4) == 0 {
            term = term.with_subterm(0, Term::unit());
        }
        let mut renaming = Renaming::default();
        state.cells().for_each(|(l, _)| renaming.extend(l, &mut generator.rng));
        for _ in 0..40 {
            let (locks, renamed, fresh) = (generator.locks(), renaming.term(&term), state.fresh());
            let [one, other] = [&term, &renamed].map(|e| Redex::find(Reading::CORRECTED, e, locks));
            if renaming.0.partner(Side::Left, fresh).is_none() {
                renaming.extend(fresh, &mut generator.rng);
            }
            let step = one.step(&state, fresh);
            let twin = other.step(&renaming.state(&state), renaming.location(fresh));
            assert_eq!(twin, step.as_ref().map(|step| renaming.step(step)), "{term:?}");
            if let (Some(Action::Allocate(..)), Some((taken, _))) =
                (one.action(), state.cells().next())
            {
                assert_eq!(one.step(&state, taken), None, "ENewBeta needs l ∉ dom(S)");
                tally.count_if(renaming.location(fresh) != fresh, "other fresh location");
            }
            let Some(step) = step else { return tally.count_if(!term.is_value(), "both stuck") };
            step.rules.iter().for_each(|rule| tally.count(rule.name()));
            (term, state) = (step.term, step.state);
        }
    });
}
