//! How each thing that a tactic mentions is written, up to the claims of `Moves/Claims.v`.

use super::GameWriter;
use super::terms::values_in;
use whr_kernel::{Assertion, Attackers, Fact, Known, Polynomial, Relation, Sign, Stand, location};
use whr_relations::{Side, Sides};
use whr_spec::{Actor, Arrow, Expr, Location, Lock, LockSet, Policy, Shape, Term, Type};

pub(super) trait Word {
    fn written(&self, writer: &mut GameWriter<'_, '_>) -> String;
}

/// A term where Coq expects an `expr`, a location, an integer, or the inputs of a typed part.
pub struct AsExpr<'t>(pub &'t Term);
pub struct AsCell<'t>(pub &'t Term);
pub struct AsNumber<'t>(pub &'t Term);
pub struct AsList<'t>(pub &'t Term);
pub struct Guard<'p>(pub &'p [Policy]);

macro_rules! words {
    ($writer:ident, $it:ident; $($(for <$($inner:ident),*>)? ($ty:ty) => $text:expr,)*) => {$(
        impl$(<$($inner: Word),*>)? Word for $ty {
            #[allow(unused_variables, reason = "some words are the same for every writer")]
            fn written(&self, $writer: &mut GameWriter<'_, '_>) -> String {
                let $it = self;
                $text
            }
        }
    )*};
}

words! { w, it;
    (String) => it.clone(),
    (usize) => it.to_string(),
    (bool) => it.to_string(),
    for<T> (&T) => T::written(it, w),
    for<T> (Option<T>) => it.as_ref().map_or("None".into(), |it| coq!(w, "(Some {})", it)),
    for<T> (Vec<T>) => format!("[{}]", w.each(it).join("; ")),
    for<A, B> ((A, B)) => coq!(w, "({}, {})", it.0, it.1),
    for<T> (Sides<T>) => coq!(w, "{} {}", it.left, it.right),

    (Side) => format!("On{it:?}"),
    (Actor) => w.syntax.actor(*it),
    (Lock) => w.syntax.lock(*it),
    (LockSet) => w.syntax.locks(*it),
    (Known) => coq!(w, "(Known {} {})", it.open, it.shut),
    (Policy) => w.syntax.policy(it),
    (Guard<'_>) => Vec::from_iter(it.0.iter().map(|it| coq!(w, "({} : policy)", it))).written(w),
    (Attackers) => w.attackers(it),
    // Coq reads a name faster than a type, and works out its lock sets only once.
    (Type) => w.derivations.name_of(it),
    (Shape) => coq!(w, "(shape_of {})", Type::new(it.clone(), Policy::top())),
    (Arrow) => coq!(w, "{} {} {} {}", it.argument, it.locks, it.pc, it.result),

    (Location) => Vec::from_iter(w.variables(*it).into_iter().map(|(name, _)| name)).join(" "),
    (Term) => w.term(it),
    (AsExpr<'_>) => w.expression(it.0),
    (AsList<'_>) => Vec::from_iter(values_in(it.0)).written(w),
    (AsCell<'_>) => match location(it.0) {
        Some(declared) if declared < w.game.first_symbol => w.syntax.location(declared),
        symbol => symbol.map_or("_".into(), |it| it.written(w)),
    },
    (AsNumber<'_>) => match it.0.expr() {
        Expr::Nat(n) => format!("{n}%Z"),
        _ => AsCell(it.0).written(w),
    },

    (Polynomial) => match it.as_variable() {
        Some(symbol) => symbol.written(w),
        None => format!("({})%Z", w.sum(it)),
    },
    (Fact) => match it.sign {
        Sign::Zero => format!("({} = 0)%Z", w.sum(&it.polynomial)),
        Sign::NonZero => format!("({} ≠ 0)%Z", w.sum(&it.polynomial)),
        Sign::Natural => format!("(0 <= {})%Z", w.sum(&it.polynomial)),
    },

    (Stand) => w.position(it),
    (Assertion) => match it {
        Assertion::Trivial => "Trivial".into(),
        Assertion::Absurd => "Absurd".into(),
        Assertion::At(stand) => coq!(w, "(At {})", stand),
        Assertion::Differ(cells) => coq!(w, "(Differ {})", cells.map(AsCell)),
        Assertion::Yields(call, result) => coq!(w, "(Yields {} {})", AsExpr(call), AsExpr(result)),
        Assertion::Continues(it) =>
            format!("(waiting {} {})", w.summary(&it.summary, &it.arguments), it.stand.written(w)),
        Assertion::Value(own, shape, v) => coq!(w, "(Value {} {} {})", own, shape, AsExpr(v)),
        Assertion::Callable(own, shape, v) => coq!(w, "(Callable {} {} {})", own, shape, AsExpr(v)),
        Assertion::Term(own, ty, pc, e) => coq!(w, "(Term {} {} {} {})", own, ty, pc, AsExpr(e)),
        Assertion::Values(ty, v) => coq!(w, "(Values {} {})", ty, v.map(AsExpr)),
        Assertion::Terms(ty, locks, e) => coq!(w, "(Terms {} {} {})", ty, locks, e.map(AsExpr)),
        Assertion::Link(guard, shape, v) =>
            coq!(w, "(Link {} {} {})", Guard(guard), shape, v.map(AsExpr)),
        Assertion::Callables(guard, shape, v) =>
            coq!(w, "(Callables {} {} {})", Guard(guard), shape, v.map(AsExpr)),
    },
}

impl GameWriter<'_, '_> {
    fn each(&mut self, words: impl IntoIterator<Item: Word>) -> Vec<String> {
        words.into_iter().map(|it| it.written(self)).collect()
    }

    /// Each after a space.
    pub(super) fn spaced(&mut self, words: impl IntoIterator<Item: Word>) -> String {
        self.each(words).into_iter().flat_map(|it| [" ".into(), it]).collect()
    }

    fn sum(&mut self, polynomial: &Polynomial) -> String {
        let terms = polynomial.terms().map(|(monomial, times)| {
            let factor = (monomial.is_empty() || *times != 1.into()).then(|| times.to_string());
            Vec::from_iter(factor.into_iter().chain(self.each(monomial.iter()))).join(" * ")
        });
        if polynomial.is_zero() { "0".into() } else { Vec::from_iter(terms).join(" + ") }
    }

    fn position(&mut self, Stand { ty, figure, chosen, terms }: &Stand) -> String {
        let (left, both) = (chosen.map(|it| it.left), chosen.map(|it| (it.left, it.right)));
        match figure {
            Relation::Binary(locks) => {
                coq!(self, "(Both {} {} {} {})", ty, locks, both, terms)
            }
            Relation::Unary(pc) => coq!(self, "(One {} {} {} {})", ty, pc, left, terms.left),
        }
    }

    fn attackers(&mut self, Attackers { actor, capabilities }: &Attackers) -> String {
        let (lacked, count) = (Vec::from_iter(&capabilities.lacked), self.text.attackers.len());
        let text = coq!(self, "Attackers {} {} {}", actor, capabilities.held, lacked);
        let number = self.text.attackers.entry(text).or_insert_with_key(|text| {
            self.text.definitions += &format!("Definition attackers_{count} := {text}.\n");
            count
        });
        format!("attackers_{number}")
    }
}
