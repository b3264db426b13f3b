//! Evidence for two functions: one typed term, closed over the values in which they differ.

use super::evidence::{Evidence, EvidenceFinder};
use crate::typing::infer;
use whr_relations::{Attacker, Sides};
use whr_spec::{
    Arrow, Checker, Clause, Context, Derivation, Expr, LockSet, Policy, Shape, Term, Type, Var,
    deep,
};

/// How much to take out where two terms differ. `(0, 0)` and `(1, 1)` may be a pair of two secrets,
/// or a secret pair.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grain {
    LeastValue,
    WholeValue,
}

type Holes = Vec<(Var, Sides<Term>)>;

impl EvidenceFinder<'_> {
    pub fn function(self, x: Var, bodies: Sides<&Term>, arrow: &Arrow) -> Option<Evidence> {
        let inside = |outside: Context| {
            outside.bind(x, &arrow.argument).under(arrow.locks).at_pc(arrow.pc.clone())
        };
        [Grain::LeastValue, Grain::WholeValue].into_iter().find_map(|grain| {
            let mut holes = Holes::new();
            let body = self.common_part(bodies, grain, &mut holes)?;
            let types = self.types_of(&holes, &body, inside(self.context()), &arrow.result)?;
            let capture = |((y, values), ty): (&(Var, Sides<Term>), Type)| {
                Some((*y, ty.clone(), self.pair(values.map(|value| value), &ty)?))
            };
            let captured = holes.iter().zip(types).map(capture).collect::<Option<Vec<_>>>()?;
            let at = inside(captured.iter().fold(self.context(), |at, (y, ty, _)| at.bind(*y, ty)));
            let checker = Checker::new(self.signature);
            let body = infer(checker, &at, &body, Some(&arrow.result)).ok()?;
            // Inference also grants the library behind `let rec`, which evidence may not use.
            checker.check(&at, &body).is_ok().then_some(Evidence::Typed { x, body, captured })
        })
    }

    fn context(self) -> Context {
        Context { store: self.store.clone(), ..Context::empty(self.signature) }
    }

    /// What two terms share, with a variable wherever they differ or name an allocated cell.
    fn common_part(self, terms: Sides<&Term>, grain: Grain, holes: &mut Holes) -> Option<Term> {
        let hollow = |term: &Term| term.map_subterms(|_| Term::unit());
        let is_closed_value = |term: &Term| term.is_value() && term.free_variables().is_empty();
        let fits_a_hole = || is_closed_value(terms.left) && is_closed_value(terms.right);
        match (terms.left.expr(), terms.right.expr()) {
            (Expr::Loc(a), Expr::Loc(b)) if a == b && self.store.contains_key(a) => {
                return Some(terms.left.clone());
            }
            (Expr::Loc(_), Expr::Loc(_)) => {}
            _ if grain == Grain::WholeValue && terms.left != terms.right && fits_a_hole() => {}
            (left, right) if hollow(terms.left) == hollow(terms.right) => {
                let before = holes.len();
                let mut parts = left.subterms().zip(right.subterms()).enumerate();
                let whole = parts.try_fold(terms.left.clone(), |whole, (at, ((_, a), (_, b)))| {
                    let part = deep(|| self.common_part(Sides::new(a, b), grain, holes))?;
                    Some(whole.with_subterm(at, part))
                });
                if whole.is_some() {
                    return whole;
                }
                holes.truncate(before);
            }
            _ => {}
        }
        fits_a_hole().then_some(())?;
        let name = Var::new(&format!("%captured{}", holes.len()));
        holes.push((name, terms.map(|term| Term::clone(term))));
        Some(Term::var(name))
    }

    /// A hole holds two matched cells, or else a choice between two values that the attacker cannot
    /// see. Its type is inferred where it stands, since a value alone has many.
    fn types_of(
        self,
        holes: &Holes,
        body: &Term,
        mut at: Context,
        result: &Type,
    ) -> Option<Vec<Type>> {
        let (mut body, secret) =
            (body.clone(), Type::new(self.signature.boolean(), self.least_hidden()));
        for (y, values) in holes {
            at = at.bind(*y, self.matched_at(values).as_ref().unwrap_or(&secret));
            if self.matched_at(values).is_none() {
                body = replaced(&body, &Term::var(*y), &choice(*y, values));
            }
        }
        let derivation = infer(Checker::new(self.signature), &at, &body, Some(result)).ok()?;
        let type_of = |(y, values): &(Var, Sides<Term>)| {
            self.matched_at(values).or_else(|| type_within(&derivation, &choice(*y, values)))
        };
        holes.iter().map(type_of).collect()
    }

    fn matched_at(self, values: &Sides<Term>) -> Option<Type> {
        let (Expr::Loc(a), Expr::Loc(b)) = (values.left.expr(), values.right.expr()) else {
            return None;
        };
        Some(self.signature.public(Shape::Ref(self.type_of(Sides::new(*a, *b))?.clone())))
    }

    /// It lets in everyone else, and the attacker under any one lock that it lacks.
    fn least_hidden(self) -> Policy {
        let Attacker { actor, capability } = self.attacker;
        let others = self.signature.bot().clauses().iter().filter(|clause| clause.actor != actor);
        let lacked = self.signature.locks().difference(capability).iter();
        let own = lacked.map(|lock| Clause { actor, locks: LockSet::EMPTY.with(lock) });
        Policy::new(others.copied().chain(own))
    }
}

fn choice(guard: Var, values: &Sides<Term>) -> Term {
    Term::if_then_else(Term::var(guard), values.left.clone(), values.right.clone())
}

fn replaced(term: &Term, old: &Term, new: &Term) -> Term {
    if term == old { new.clone() } else { deep(|| term.map_subterms(|it| replaced(it, old, new))) }
}

/// The last type that the derivation gives to this subterm.
fn type_within(step: &Derivation, subterm: &Term) -> Option<Type> {
    let within = || step.premises.iter().find_map(|premise| deep(|| type_within(premise, subterm)));
    if step.term == *subterm { Some(step.ty.clone()) } else { within() }
}
