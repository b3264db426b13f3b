//! A proof by the lemmas of `Moves/`, as data.

use super::symbols::CoqVariables;
use crate::security::prover::arithmetic::{Fact, Polynomial};
use crate::security::prover::position::Attackers;
use whr_relations::{Side, Sides};
use whr_spec::{
    Actor, Arrow, Derivation, Expr, Location, Lock, LockSet, Operator, Policy, Shape, Term, Type,
    Var,
};

/// A lemma for each position in the prover's table, and the proof of the judgment from them.
#[derive(Clone, Debug)]
pub struct GameProof {
    pub names: CoqVariables,
    /// The variables of `Γ` that the term mentions.
    pub inputs: Vec<(Var, Type)>,
    pub parts: Vec<PartProof>,
    /// Each comes after those that it uses at its own index.
    pub lemmas: Vec<Lemma>,
    /// The lemmas that are used before they are proved, at a lower index.
    pub inductive: Vec<usize>,
    pub start: Vec<Tactic>,
}

/// A well-typed subterm. It stands in the game as a call of `callee` on the tuple of its `inputs`.
#[derive(Clone, Debug)]
pub struct PartProof {
    pub callee: Location,
    pub inputs: Vec<(Var, Type)>,
    pub term: Term,
    pub arrow: Arrow,
    pub derivation: Derivation,
}

#[derive(Clone, Debug)]
pub struct Lemma {
    pub number: usize,
    pub goal: Sequent,
    pub proof: Vec<Tactic>,
}

/// For all values of the symbols that meet the conditions, the claim follows from the facts.
#[derive(Clone, Debug)]
pub struct Sequent {
    pub symbols: Vec<Location>,
    pub conditions: Vec<Fact>,
    pub quotients: Vec<Quotient>,
    pub attackers: Attackers,
    /// Those of the symbols that the prover has no name for.
    pub partners: Vec<Partner>,
    pub facts: Vec<CoqClaim>,
    pub claim: CoqClaim,
}

/// The other run's half of a matched `cell`, which that run no longer mentions.
#[derive(Clone, Copy, Debug)]
pub struct Partner {
    pub side: Side,
    pub cell: Location,
    pub partner: Location,
}

/// `value = ⌊operands[0] / operands[1]⌋`, by the hypothesis with this number.
#[derive(Clone, Debug)]
pub struct Quotient {
    pub hypothesis: usize,
    pub operands: [Polynomial; 2],
    pub value: Polynomial,
}

/// Locks that are known to be open, and others that are known to be shut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Known {
    pub open: LockSet,
    pub shut: LockSet,
}

/// The `claim` and the `position` of `Moves/Claims.v`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CoqClaim {
    Value(Side, Shape, Term),
    Term(Side, Type, Policy, Term),
    Values(Type, Sides<Term>),
    Link(Vec<Policy>, Shape, Sides<Term>),
    Terms(Type, LockSet, Sides<Term>),
    Callable(Side, Shape, Term),
    Callables(Vec<Policy>, Shape, Sides<Term>),
    Differ(Sides<Term>),
    At(CoqPosition),
    Trivial,
    Absurd,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CoqPosition {
    pub ty: Type,
    pub relation: Relation,
    /// `None` until the attacker has moved.
    pub chosen: Option<Sides<Known>>,
    /// Figure 9 has only the left.
    pub terms: Sides<Term>,
    /// Whether a term is the body of an unknown function. The prover writes that just as a call.
    pub entered: Sides<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Figure 5, with these locks open.
    Binary(LockSet),
    /// Figure 9, at this pc.
    Unary(Policy),
}

#[derive(Clone, Debug)]
pub enum Tactic {
    /// A lemma whose conclusion has the very form of the goal. Its premises become goals, in order.
    Apply(&'static str, Vec<Argument>),
    /// A lemma that fits once the goal is unfolded, with this many arguments left for Coq.
    Refine(&'static str, Vec<Argument>, usize),
    /// A tactic of `Moves/Tactics.v`, or of Coq.
    Run(&'static str, Vec<Argument>),
    /// One such tactic on each of the first few goals.
    OnEach(usize, &'static str),
    /// This many steps of one run that need no thought.
    Steps(Side, usize),
    /// Names the values that the goal is about.
    Introduce(Vec<Location>),
    /// A whole proof of the goal with this number, counted from 1.
    Focus(usize, Vec<Tactic>),
    /// The goal is an instance of a lemma. Its conditions become goals.
    Recall {
        lemma: usize,
        is_later: bool,
        values: Vec<(Location, Term)>,
        conditions: usize,
        facts: Vec<Wanted>,
    },
}

/// A fact, counted from the newest, and the guard that it is to have if it is a link.
pub type Wanted = (usize, Vec<Policy>);

#[derive(Clone, Debug)]
pub enum Argument {
    Side(Side),
    Count(usize),
    Counts(Vec<usize>),
    Truth(bool),
    Actors(Vec<Actor>),
    Lock(Lock),
    Locks(LockSet),
    Known(Known),
    Policy(Policy),
    Type(Type),
    Shape(Shape),
    Operator(Operator),
    Number(Polynomial),
    Cell(Location),
    /// A cell, or a new one.
    Target(Option<Location>),
    /// As a `term`, on which the moves compute.
    Term(Term),
    Terms(Vec<Term>),
    /// As an `expr`, of which the relations speak.
    Expression(Term),
    Claim(CoqClaim),
    Wanted(Wanted),
    /// The hypothesis of a [`Quotient`].
    Hypothesis(usize),
    /// The lemma of a [`PartProof`].
    Part(Location),
}

impl CoqClaim {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Value(.., term) | Self::Term(.., term) | Self::Callable(.., term) => vec![term],
            Self::Values(_, terms)
            | Self::Link(.., terms)
            | Self::Terms(.., terms)
            | Self::Callables(.., terms)
            | Self::Differ(terms)
            | Self::At(CoqPosition { terms, .. }) => vec![&terms.left, &terms.right],
            Self::Trivial | Self::Absurd => Vec::new(),
        }
    }

    pub fn map(&self, each: impl Fn(&Term) -> Term) -> Self {
        let mut claim = self.clone();
        match &mut claim {
            Self::Value(.., term) | Self::Term(.., term) | Self::Callable(.., term) => {
                *term = each(term)
            }
            Self::Values(_, terms)
            | Self::Link(.., terms)
            | Self::Terms(.., terms)
            | Self::Callables(.., terms)
            | Self::Differ(terms)
            | Self::At(CoqPosition { terms, .. }) => *terms = terms.map(each),
            Self::Trivial | Self::Absurd => {}
        }
        claim
    }
}

impl CoqPosition {
    pub fn new(ty: &Type, relation: Relation, terms: Sides<Term>) -> Self {
        Self { ty: ty.clone(), relation, chosen: None, terms, entered: Sides::both(false) }
    }

    pub fn unary(ty: &Type, pc: &Policy, term: Term) -> Self {
        Self::new(ty, Relation::Unary(pc.clone()), Sides::new(term, Term::unit()))
    }

    /// The locks that are open whatever the attacker does.
    pub fn base(&self) -> LockSet {
        if let Relation::Binary(locks) = self.relation { locks } else { LockSet::EMPTY }
    }

    pub fn known(&self) -> Sides<Known> {
        self.chosen.unwrap_or(Sides::both(Known { open: self.base(), shut: LockSet::EMPTY }))
    }
}

impl PartProof {
    /// What stands for each input in the `argument` of a call.
    pub fn values(argument: &Term) -> Vec<Term> {
        let (mut values, mut rest) = (Vec::new(), argument);
        while let Expr::Pair(first, others) = rest.expr() {
            values.push(first.clone());
            rest = others;
        }
        values
    }

    /// The subterm that a call stands for. An input that is still bound is passed as itself.
    pub fn instance(&self, argument: &Term) -> Term {
        let given = self.inputs.iter().zip(Self::values(argument));
        let closed = given.filter(|(_, value)| !matches!(value.expr(), Expr::Var(_)));
        self.term.close(&closed.map(|((x, _), value)| (*x, value)).collect())
    }
}

impl Tactic {
    /// Each tactic in the proof, those of its inner proofs included.
    pub fn all_in(proof: &[Self]) -> impl Iterator<Item = &Self> {
        let mut pending = Vec::from_iter(proof);
        std::iter::from_fn(move || {
            let tactic = pending.pop()?;
            if let Self::Focus(_, inner) = tactic {
                pending.extend(inner);
            }
            Some(tactic)
        })
    }
}
