//! Figure 9: the unary relation. Definition 4.4: well-formed states.

use crate::binary::BinaryMemo;
use crate::memo::Memo;
use crate::world::store_futures_for;
use crate::{
    Attacker, Binary, Cause, Claim, Model, Sides, StepIndex, Truth, UnaryCall, UnaryChallenge,
    World, store_extends,
};
use whr_semantics::{Redex, State, Step};
use whr_spec::{
    Arrow, Context, Expr, Layout, Policy, StoreTyping, Substitution, Term, Type, Var, deep,
};

/// `(e, θ, m)`, and the `τ` and `pc` of the relation that it is claimed to be in.
#[derive(Clone, Debug)]
pub struct UnaryPosition {
    pub term: Term,
    pub store: StoreTyping,
    pub index: StepIndex,
    pub ty: Type,
    pub pc: Policy,
}

/// `⌈·⌉`: a term has the form of its type, and makes no observation below its pc.
pub struct Unary<'a> {
    pub(crate) model: Model<'a>,
    memo: Memo<(Type, Policy)>,
    /// Only a variation, such as the strict reading, depends on the attacker.
    attacker: Option<(Attacker, BinaryMemo)>,
}

impl<'a> Unary<'a> {
    /// In the strict reading, this one asks each function to be secure against every attacker.
    /// [`Binary::unary`] gives the relation for one.
    pub fn new(model: Model<'a>) -> Self {
        Self { model, memo: Memo::new(), attacker: None }
    }

    pub(crate) fn against(model: Model<'a>, attacker: Attacker, memo: BinaryMemo) -> Self {
        let own = if memo.is_on() { Memo::new() } else { Memo::off() };
        Self { model, memo: own, attacker: Some((attacker, memo)) }
    }

    pub(crate) fn sharing_tables(&self) -> Self {
        Self { memo: self.memo.clone(), attacker: self.attacker.clone(), ..*self }
    }

    /// The binary relation of this one's attacker, or else of each attacker.
    pub(crate) fn binary_relations(&self) -> Vec<Binary<'a>> {
        let Some((attacker, memo)) = self.attacker.clone() else {
            let attackers = Attacker::all(self.model.signature);
            return attackers.map(|attacker| Binary::new(self.model, attacker)).collect();
        };
        vec![Binary::over(self.sharing_tables(), attacker, memo)]
    }

    /// ```text
    /// ⌈τ⌉E^pc ≜ ⌈τ⌉Er^pc ∪ ⌈τ⌉V
    /// ```
    pub fn expression(&self, at: &UnaryPosition) -> Truth {
        if self.model.reading.is_value(&at.term) {
            return self
                .value(&at.term, &at.ty, &at.store, at.index)
                .after(|then| Cause::UnaryResult { then });
        }
        let world =
            World { stores: Sides::new(at.store.clone(), StoreTyping::new()), ..World::default() };
        let (terms, rest) = (Sides::both(at.term.clone()), (at.ty.clone(), at.pc.clone()));
        self.memo.remember(terms, rest, &world, at.index, || self.reduction(at))
    }

    /// ```text
    /// ⌈τ⌉Er^pc ≜ {(e, θ, m) | e ∉ 𝒱 ∧ ∀S, θ' ⊒ θ, m' < m, Σ. (S, m') ▷ θ' →
    ///                         e has a step ∧ each step e, Σ, S → e', S', ω, Σ' is confined}
    /// ```
    /// As printed, the step need not exist.
    fn reduction(&self, at: &UnaryPosition) -> Truth {
        Truth::given(at.index > StepIndex::ZERO, || {
            Truth::for_all(self.model.universe.unary_challenges(at), |challenge| {
                let UnaryChallenge { state, store, index, locks, fresh } = &challenge;
                let is_fair = store_extends(store, &at.store)
                    && *index < at.index
                    && state.get(*fresh).is_none();
                Truth::given(is_fair, || {
                    self.state(state, store, *index).implies(|| {
                        let step =
                            Redex::find(self.model.reading, &at.term, *locks).step(state, *fresh);
                        let truth = match &step {
                            Some(step) => self.confined(at, &challenge, step),
                            None => self.model.stuck(&at.term),
                        };
                        truth.after(|then| Cause::UnaryRound {
                            term: at.term.clone(),
                            challenge: challenge.clone(),
                            step,
                            then,
                        })
                    })
                })
            })
        })
    }

    /// ```text
    /// (ω = ε ∨ pc ⊑ pol(ω)) ∧ ∃θ'' ⊒ θ'. (S', m') ▷ θ'' ∧ (e', θ'', m') ∈ ⌈τ⌉E^pc
    /// ```
    fn confined(&self, at: &UnaryPosition, challenge: &UnaryChallenge, step: &Step) -> Truth {
        let above_pc = step
            .observation
            .policy(self.model.signature)
            .is_none_or(|policy| at.pc.flows_to(policy));
        Truth::require(above_pc, || Cause::BelowPc {
            observation: step.observation.clone(),
            pc: at.pc.clone(),
        })
        .and(|| {
            Truth::exists(store_futures_for(&challenge.store, &step.state), |store| {
                let next = UnaryPosition {
                    term: step.term.clone(),
                    store,
                    index: challenge.index,
                    ..at.clone()
                };
                self.state(&step.state, &next.store, next.index).and(|| self.expression(&next))
            })
        })
    }

    /// ```text
    /// ⌈A^p⌉V     ≜ ⌈A⌉V
    /// ⌈unit⌉V    ≜ {((), θ, m)}
    /// ⌈ℕ⌉V       ≜ {(n, θ, m) | n ∈ ℕ}
    /// ⌈τ₁ × τ₂⌉V ≜ {((v₁, v₂), θ, m) | (v₁, θ, m) ∈ ⌈τ₁⌉V ∧ (v₂, θ, m) ∈ ⌈τ₂⌉V}
    /// ⌈τ₁ + τ₂⌉V ≜ {(inl(v), θ, m) | (v, θ, m) ∈ ⌈τ₁⌉V} ∪ {(inr(v), θ, m) | (v, θ, m) ∈ ⌈τ₂⌉V}
    /// ⌈ref τ⌉V   ≜ {(l, θ, m) | θ(l) = τ}
    /// ```
    /// The paper takes for granted that a value has no free variable.
    pub fn value(&self, v: &Term, ty: &Type, store: &StoreTyping, m: StepIndex) -> Truth {
        let inner = |v, ty| deep(|| self.value(v, ty, store, m));
        match (&self.model.signature.layout(ty.shape()), v.expr()) {
            (Layout::Unit, Expr::Unit) | (Layout::Nat, Expr::Nat(_)) => Truth::Holds,
            (Layout::Product(t1, t2), Expr::Pair(v1, v2)) => inner(v1, t1).and(|| inner(v2, t2)),
            (Layout::Sum(ty, _), Expr::Inl(v)) | (Layout::Sum(_, ty), Expr::Inr(v)) => inner(v, ty),
            (Layout::Ref(cell), Expr::Loc(l)) if store.get(l) == Some(cell) => Truth::Holds,
            (Layout::Arrow(arrow), Expr::Lambda(x, body)) if v.free_variables().is_empty() => {
                self.function(v, (*x, body), arrow, store, m)
            }
            _ => Truth::because(Cause::Value { value: v.clone(), ty: ty.clone() }),
        }
    }

    /// ```text
    /// ⌈τ₁ →[Σ, pc] τ₂⌉V ≜ {(λx. e, θ, m) | ∀θ' ⊒ θ, v, m' < m.
    ///                      (v, θ', m') ∈ ⌈τ₁⌉V → (e[x ↦ v], θ', m') ∈ ⌈τ₂⌉E^pc}
    /// ```
    fn function(
        &self,
        function: &Term,
        (x, body): (Var, &Term),
        arrow: &Arrow,
        store: &StoreTyping,
        m: StepIndex,
    ) -> Truth {
        let each_call = |call: UnaryCall| {
            Truth::given(store_extends(&call.store, store) && call.index < m, || {
                self.value(&call.argument, &arrow.argument, &call.store, call.index).implies(|| {
                    let (term, store) = (body.substitute(x, &call.argument), call.store.clone());
                    self.expression(&UnaryPosition {
                        term,
                        store,
                        index: call.index,
                        ty: arrow.result.clone(),
                        pc: arrow.pc.clone(),
                    })
                })
            })
            .after(|then| Cause::UnaryCall { function: function.clone(), call, then })
        };
        Truth::given(m > StepIndex::ZERO, || {
            self.model.unless_known(Claim::Unary { function, arrow, store }, || {
                Truth::for_all(
                    self.model.universe.unary_calls(function, arrow, store, m),
                    each_call,
                )
                .and(|| self.also_of_functions(function, arrow, store, m))
            })
        })
    }

    /// ```text
    /// ⌈Γ⌉V ≜ {(δ, θ, m) | dom(Γ) ⊆ dom(δ) ∧ ∀x ∈ dom(Γ). (δ(x), θ, m) ∈ ⌈Γ(x)⌉V}
    /// ```
    pub fn substitution(
        &self,
        delta: &Substitution,
        at: &Context,
        store: &StoreTyping,
        m: StepIndex,
    ) -> Truth {
        Truth::all(&at.variables, |(x, ty)| {
            delta
                .get(x)
                .map_or_else(|| Truth::because(Cause::Unbound), |v| self.value(v, ty, store, m))
        })
    }

    /// Definition 4.4.
    /// ```text
    /// (S, m) ▷ θ ≜ dom(θ) ⊆ dom(S) ∧ ∀l ∈ dom(θ). (S(l), θ, m) ∈ ⌈θ(l)⌉V ∧ θ(l) = type(S, l)
    /// ```
    pub fn state(&self, state: &State, store: &StoreTyping, m: StepIndex) -> Truth {
        Truth::all(store, |(l, ty)| match state.get(*l) {
            Some(cell) if cell.ty == *ty => self.value(&cell.value, ty, store, m),
            _ => Truth::because(Cause::Cell(*l)),
        })
    }
}
