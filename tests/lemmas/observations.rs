//! Figures 6 and 7 side by side, on every pair from a small stock of observations.

use crate::support::program;
use whr::relations::{Attacker, Binary, Model, NoOffers, StepIndex, World};
use whr::semantics::Observation::{self, Close, Open, Silent, Unclose, Unopen, Write};
use whr::spec::{Reading, Term};

/// Figure 7 is Figure 6 and two more cases: one side is hidden, or only the locations differ.
#[test]
fn irrelevant_is_indistinguishable_and_two_more_cases() {
    let file = program(
        "actors a  lock s  lock t : {s => a}
         loc k : nat  loc l : nat  loc g : nat^{s => a}  loc h : nat^top  main = ()",
    );
    let (signature, store) = (&file.signature, &file.context.store);
    let scopes = signature.locks().iter().flat_map(|s| [Open(s), Close(s), Unopen(s), Unclose(s)]);
    let writes = store.iter().flat_map(|(l, ty)| {
        [0u8, 1].map(|n| Write { location: *l, ty: ty.clone(), value: Term::nat(n) })
    });
    let stock = Vec::from_iter(scopes.chain(writes).chain([Silent]));
    let model = Model { signature, reading: Reading::CORRECTED, universe: &NoOffers };
    let (world, m, mut only_irrelevant) = (World::identity(store), StepIndex::new(3), [0, 0]);
    for attacker in Attacker::all(signature) {
        let relation = Binary::new(model, attacker);
        let is_seen = |observation: &Observation| attacker.observes(signature, observation);
        for (a, b) in stock.iter().flat_map(|a| stock.iter().map(move |b| (a, b))) {
            // On numbers, and where β is the identity, to look the same is to be equal.
            let look_alike = a == b || !is_seen(a) && !is_seen(b);
            let one_is_hidden = is_seen(a) != is_seen(b);
            let only_moved = matches!((a, b),
                (Write { ty, value, .. }, Write { ty: t, value: v, .. }) if ty == t && value == v);
            assert_eq!(
                relation.indistinguishable(a, b, &world, m).holds(),
                look_alike,
                "{a:?} {b:?}"
            );
            let irrelevant = look_alike || one_is_hidden || only_moved;
            assert_eq!(relation.irrelevant(a, b, &world, m).holds(), irrelevant, "{a:?} {b:?}");
            // On data, the strict reading lets two runs part exactly where the paper does.
            assert_eq!(relation.apart(a, b), !irrelevant, "{a:?} {b:?}");
            only_irrelevant[0] += usize::from(one_is_hidden);
            only_irrelevant[1] += usize::from(only_moved && !look_alike);
        }
    }
    assert!(only_irrelevant.iter().all(|count| *count >= 8), "{only_irrelevant:?}");
}
