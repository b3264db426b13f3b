//! What needs no round: visibility, `apart`, Figures 6 to 9 on values, Definitions 4.1, 4.2 and 4.4.

use super::{Asked, Change, Draw, compare_and_change, decided};
use crate::extracted::seeds;
use crate::wire::{Wire, put};
use whr_relations::{Binary, Challenge, Sides, World};
use whr_semantics::Observation;
use whr_spec::{Printed, Signature, Term, Type};

#[derive(Debug)]
struct Data {
    /// Only to ask whether the challenge's world is a future of it.
    present: World,
    challenge: Challenge,
    ty: Type,
    values: Sides<Term>,
    seen: Sides<Observation>,
}

impl Wire for Data {
    fn put(&self, line: &mut String) {
        put!(line; self.present, self.challenge, self.ty, self.values, self.seen)
    }
}

impl Asked for Data {
    const NAME: &str = "data";

    fn random(draw: &mut Draw) -> Self {
        draw.slips = 25;
        let ty = draw.data_type(2);
        let (values, seen) = (draw.values(&ty), draw.observations());
        let (present, locks) = (draw.untidy_world(), draw.lock_sets());
        draw.slips = 5;
        Self { present, challenge: draw.untidy_challenge(locks), ty, values, seen }
    }

    fn answer(&self, relation: &Binary<'_>, signature: &Signature) -> String {
        let Self { present, challenge, ty, values, seen } = self;
        let Challenge { locks, world, index, states, .. } = challenge;
        let (attacker, unary, m) = (relation.attacker(), relation.unary(), *index);
        let (v1, v2, a, b) = (&values.left, &values.right, &seen.left, &seen.right);
        let mut line = String::new();
        for part in [
            ("visible", attacker.sees(ty.policy())),
            ("observed", attacker.observes(signature, a)),
            ("held", attacker.holds(locks.left)),
            ("low-equivalent", attacker.low_equivalent(signature, locks.left, locks.right)),
            ("future", world.extends(present)),
            ("values-apart", relation.values_apart(v1, v2, ty)),
            ("apart", relation.apart(a, b)),
            ("figure-6", decided(relation.indistinguishable(a, b, world, m))),
            ("figure-7", decided(relation.irrelevant(a, b, world, m))),
            ("figure-8", decided(relation.values(v1, v2, ty, world, m))),
            ("figure-9", decided(unary.value(v1, ty, &world.stores.left, m))),
            ("definition-4.1", decided(relation.states(states.map(|it| it), world, m))),
            ("definition-4.4", decided(unary.state(&states.left, &world.stores.left, m))),
        ] {
            part.put(&mut line);
        }
        line
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn values_observations_and_states_are_related_alike() {
    compare_and_change::<Data>(seeds(), &[Change::Printed(Printed::StateTyping)]);
}
