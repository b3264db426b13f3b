//! `⊑`, `⊔`, specialisation, `⊥` and the normal form, against `Spec/Policy.v`.

use crate::extracted::{Case, compare, seeds};
use crate::wire::put;
use fastrand::Rng;
use whr_spec::{Actor, Clause, Lock, LockSet, Policy, Signature};

/// Coq is given the clauses as they were drawn, so the Rust's normal form is checked too.
#[derive(Debug)]
struct Operands {
    signature: Signature,
    p: Vec<Clause>,
    q: Vec<Clause>,
    /// An actor to ask about, and the locks that are open.
    asking: Clause,
}

impl Operands {
    fn random(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (actors, lengths) = (rng.usize(1..=3), [rng.usize(..7), rng.usize(..5)]);
        let mut clause = || {
            let locks = [0, 1, 2, Lock::LIMIT - 1].into_iter().filter(|_| rng.u8(..3) == 0);
            let locks: LockSet = locks.filter_map(Lock::new).collect();
            Clause { actor: Actor::new(rng.usize(..actors)).unwrap(), locks }
        };
        let [p, q] = lengths.map(|length| (0..length).map(|_| clause()).collect());
        Self { signature: Signature::new(actors, Vec::new()).unwrap(), p, q, asking: clause() }
    }
}

impl Case for Operands {
    type Switches = ();

    fn question(&self) -> String {
        let mut line = String::new();
        put!(&mut line; "policies", self.signature, self.p, self.q, self.asking);
        line
    }

    fn answer(&self, (): ()) -> String {
        let (p, q) = (Policy::from(self.p.clone()), Policy::from(self.q.clone()));
        let (Clause { actor, locks }, mut line) = (self.asking, String::new());
        put!(&mut line; p.flows_to(&q), p.allows(actor, locks));
        put!(&mut line; p, p.join(&q), p.specialise(locks), self.signature.bot());
        line
    }
}

#[test]
#[ignore = "needs Coq: run proofs-notes/coq/check"]
fn the_operations_on_policies_agree() {
    let (mut all, mut flowing) = (0, 0);
    compare(seeds().map(Operands::random), |_, answer| {
        all += 1;
        flowing += usize::from(answer.starts_with("true"));
    });
    println!("{all} pairs of policies, {flowing} in order");
    assert!((all / 5..all * 4 / 5).contains(&flowing));
}
