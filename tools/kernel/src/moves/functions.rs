//! Figures 8 and 9 at an arrow: `Moves/Functions.v`. A function is a `λ` of the program, or an unknown
//! one that is wanted at another type than its own.

use super::*;

/// What a call of `function` steps to.
fn body(function: &Term, argument: &Term) -> Met<Term> {
    let Expr::Lambda(x, body) = function.expr() else { return Err(Unmet("a function")) };
    Ok(body.substitute(*x, argument))
}

impl Game<'_> {
    fn arrow(&self, shape: &Shape) -> Met<Arrow> {
        let Layout::Arrow(arrow) = self.layout(shape) else { return Err(Unmet("an arrow")) };
        Ok(arrow)
    }

    /// The goal one index down. If a function is unknown, the facts still speak of its body there.
    fn within(&self, mut goal: Goal, functions: &Sides<Term>) -> Goal {
        if Side::BOTH.iter().any(|side| self.as_symbol(Kind::Function, &functions[*side]).is_some())
        {
            for fact in goal.facts.clone().iter().cloned() {
                match fact {
                    Assertion::Value(side, shape @ Shape::Arrow(_), f) => {
                        goal.learn(Assertion::Callable(side, shape, f))
                    }
                    Assertion::Link(guard, shape @ Shape::Arrow(_), functions) => {
                        goal.learn(Assertion::Callables(guard, shape, functions))
                    }
                    _ => {}
                }
            }
        }
        goal
    }

    /// What Figure 8 asks of the calls of two functions. Figure 5 is monotone in low-equivalent lock
    /// sets, so the arrow's own are the only ones to try. As printed, a call may have lock sets that
    /// are not low-equivalent, which Figure 5 refuses.
    fn calls(&self, goal: Goal, functions: &Sides<Term>, arrow: &Arrow) -> Met<Goal> {
        let mut goal = self.within(goal, functions);
        let arguments = goal.any_related(self, &arrow.argument, &[]);
        let left = body(&functions.left, &arguments.left)?;
        let right = body(&functions.right, &arguments.right)?;
        if self.reading.is_printed(Printed::FunctionLocks)
            && !(self.reading.is_value(&left) && self.reading.is_value(&right))
        {
            let mut others = self.signature.locks().difference(arrow.locks).iter();
            let is_hidden = |lock| goal.attackers.none_sees(self.signature.lock_policy(lock));
            require(others.all(is_hidden), "calls under low-equivalent lock sets")?;
        }
        Ok(goal.claiming(Stand::binary(&arrow.result, arrow.locks, Sides::new(left, right))))
    }

    /// ```text
    /// ▷ ∀(v₁, v₂) ∈ ⟦τ₁⟧V. [v₁/x]e₁ ~ [v₂/y]e₂ : τ₂ under Σ     each is in Figure 9
    /// ───────────────────────────────────────────────────────────────────────────── link_functions
    ///                      λx. e₁ ≈ λy. e₂ : τ₁ →[Σ, pc] τ₂
    /// ```
    pub(super) fn link_functions(&self, goal: Goal) -> Premises {
        let Assertion::Link(guard, shape, functions) = goal.claim.clone() else {
            return Err(Unmet("a link"));
        };
        require(guard.is_empty(), "a link with no guard")?;
        let formed =
            |side| now(goal.then(Assertion::Value(side, shape.clone(), functions[side].clone())));
        let [left, right] = Side::BOTH.map(formed);
        Ok(vec![later(self.calls(goal, &functions, &self.arrow(&shape)?)?), left, right])
    }

    /// ```text
    /// ▷ ∀v ∈ ⌈τ₁⌉V. [v/x]e ∈ ⌈τ₂⌉E at pc     if strict: ▷ its calls are related to each other in (θ, θ, id)
    /// ───────────────────────────────────────────────────────────────────────────────────────────────────── value_function
    ///                                     λx. e ∈ ⌈τ₁ →[Σ, pc] τ₂⌉V
    /// ```
    pub(super) fn value_function(&self, goal: Goal) -> Premises {
        let Assertion::Value(Side::Left, shape, function) = goal.claim.clone() else {
            return Err(Unmet("a claim of Figure 9, on the left"));
        };
        let (arrow, functions) = (self.arrow(&shape)?, Sides::both(function.clone()));
        require(function.free_variables().is_empty(), "a closed function")?;
        let mut called = self.within(goal.clone(), &functions);
        let argument = called.any_value(self, Side::Left, arrow.argument.shape());
        let called =
            called.claiming(Stand::unary(&arrow.result, &arrow.pc, body(&function, &argument)?));
        let mut premises = vec![later(called)];
        if self.reading.is_strict() {
            premises.push(later(self.calls(self.in_itself(goal), &functions, &arrow)?));
        }
        Ok(premises)
    }

    /// The facts in `(θ, θ, id)`. In the strict reading each well-formed value is related to itself
    /// there, at any label: data is equal, `id` matches a cell with itself, and a function is secure.
    fn in_itself(&self, goal: Goal) -> Goal {
        let mut facts = Vec::new();
        for fact in goal.facts.iter() {
            if let Assertion::Value(Side::Left, shape, value) = fact {
                facts.extend(
                    Side::BOTH.map(|side| Assertion::Value(side, shape.clone(), value.clone())),
                );
                facts.push(Assertion::related(self.in_the_open(shape), Sides::both(value.clone())));
            }
        }
        Goal { facts: Arc::new(facts), ..goal }
    }

    /// The shape with every component of its sums and pairs made public.
    fn in_the_open(&self, shape: &Shape) -> Shape {
        let open = |ty: &Type| self.signature.public(deep(|| self.in_the_open(ty.shape())));
        match shape {
            Shape::Sum(left, right) => Shape::Sum(open(left), open(right)),
            Shape::Product(first, second) => Shape::Product(open(first), open(second)),
            other => other.clone(),
        }
    }

    /// Figure 9 is played on the left.
    /// ```text
    /// what Φ says of the right run, said of the left ⊢ v ∈ ⌈A⌉V on the left
    /// ───────────────────────────────────────────────────────────────────── mirror
    ///                       Φ ⊢ v ∈ ⌈A⌉V on the right
    /// ```
    pub(super) fn mirror(&self, goal: Goal) -> Premises {
        let mirrored = |assertion: &Assertion| match assertion.clone() {
            Assertion::Value(Side::Right, shape, value) => {
                Assertion::Value(Side::Left, shape, value)
            }
            _ => Assertion::Trivial,
        };
        let (facts, claim) = (goal.facts.iter().map(mirrored).collect(), mirrored(&goal.claim));
        require(claim != Assertion::Trivial, "a claim of Figure 9, on the right")?;
        Ok(vec![now(Goal { facts: Arc::new(facts), claim, ..goal })])
    }
}
