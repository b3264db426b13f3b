//! What may be proved, and the goals that it comes to: `Moves/Start.v`.

use crate::{Assertion, Attackers, Game, Goal, Kind, Met, Stand, Unmet, require};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use whr_relations::{Attacker, Judgment, Side, Sides, World};
use whr_spec::{Expr, Location, Shape, Substitution, Term, Type, Var};

#[derive(Clone, Debug)]
pub enum Conjecture {
    /// Definition 4.3, with `right` as the second run's term: for every attacker, or for `only` one.
    Related { judgment: Judgment, right: Term, only: Option<Attacker> },
    /// This claim about values holds for this attacker in this world, and at every index, whatever related values
    /// the `holes` have. The world extends `(θ, θ, id)`.
    InWorld { attacker: Attacker, world: World, holes: Vec<(Var, Type)>, claim: Assertion },
}

/// The variables of `Γ` that the terms mention, in the order in which they first do. So no goal depends
/// on what they are called.
pub fn inputs_of(judgment: &Judgment, right: &Term) -> Option<Vec<(Var, Type)>> {
    let mut left_to_find = judgment.term.free_variables();
    left_to_find
        .extend((*right != judgment.term).then(|| right.free_variables()).into_iter().flatten());
    let (mut inputs, mut met) = (Vec::new(), FxHashSet::default());
    for term in [&judgment.term, right] {
        let mut parts = term.descendants_where(|it| it.size() < 64 || met.insert(it.address()));
        while !left_to_find.is_empty()
            && let Some(part) = parts.next()
        {
            if let Expr::Var(x) = part.expr()
                && left_to_find.remove(x)
            {
                inputs.push((*x, judgment.context.variables.get(x)?.clone()));
            }
        }
    }
    Some(inputs)
}

impl Goal {
    /// Any related values for these variables.
    pub fn any_inputs(&mut self, game: &Game<'_>, inputs: &[(Var, Type)]) -> Sides<Substitution> {
        let mut gamma = Sides::both(Substitution::new());
        for (x, ty) in inputs {
            let Sides { left, right } = self.any_related(game, ty, &[]);
            gamma.left.insert(*x, left);
            gamma.right.insert(*x, right);
        }
        gamma
    }

    /// A symbol for each cell of a concrete `world` that the claim mentions and `θ` does not declare.
    /// The facts say their types, which are partners, and if asked, that no two are the same.
    pub fn in_world(mut self, game: &Game<'_>, world: &World, tells_cells_apart: bool) -> Self {
        let mut claim = std::mem::replace(&mut self.claim, Assertion::Trivial);
        let mut symbols = BTreeMap::<(usize, Location), Term>::new();
        let mut symbol_for = |goal: &mut Self, side: Side, cell: Location| {
            if let Some(known) = symbols.get(&(side as usize, cell)) {
                return known.clone();
            }
            let (own, store) = (Term::loc(goal.fresh(game, Kind::Cell)), &world.stores[side]);
            if let Some(ty) = store.get(&cell) {
                goal.learn(Assertion::is_a_cell(side, &own, ty));
                let met = symbols.iter().filter(|(it, _)| it.0 == side as usize);
                let declared = game.store.keys().map(|it| (*it, Term::loc(*it)));
                let others = met.map(|(it, symbol)| (it.1, symbol.clone())).chain(declared);
                let alike = others.filter(|it| tells_cells_apart && store.get(&it.0) == Some(ty));
                alike.for_each(|it| goal.learn(Assertion::Differ(Sides::new(own.clone(), it.1))));
            }
            symbols.entry((side as usize, cell)).or_insert(own).clone()
        };
        let mut partners = Vec::new();
        for (term, side) in claim.terms_mut().zip(Side::BOTH) {
            *term = term.replace_locations_from(game.first_part, &mut |cell| {
                let partner = world.bijection.partner(side, cell);
                let pair = partner.map(|it| Sides::both(it).with(side, cell));
                partners.extend(pair.filter(|pair| !partners.contains(pair)));
                Some(symbol_for(&mut self, side, cell))
            });
        }
        for pair in partners {
            let types = Sides::from_fn(|side| world.stores[side].get(&pair[side]));
            if let Some(ty) = types.left.filter(|_| types.left == types.right) {
                let cells = Sides::from_fn(|side| symbol_for(&mut self, side, pair[side]));
                self.learn(Assertion::related(Shape::Ref(ty.clone()), cells));
            }
        }
        Self { claim, ..self }
    }
}

impl Conjecture {
    /// The goals that it follows from. `written` are its terms with the game's typed parts marked.
    pub fn goals(&self, game: &Game<'_>, written: Option<&Sides<Term>>) -> Met<Vec<Goal>> {
        if let Self::Related { only: Some(attacker), .. } | Self::InWorld { attacker, .. } = self {
            require(game.signature.actors().any(|it| it == attacker.actor), "a declared actor")?;
        }
        match self {
            Self::Related { judgment, right, only } => {
                let Judgment { context, term, ty } = judgment;
                require(context.store == *game.store, "the judgment's own cells")?;
                let terms = Sides::new(term.clone(), right.clone());
                let highest = term.highest_location().max(right.highest_location());
                require(highest < Some(game.first_part), "no location that is not declared")?;
                let written = written.unwrap_or(&terms);
                require(written.map(|it| game.written_out(it)) == terms, "the terms themselves")?;
                let attackers = only.map(|it| Attackers::only(game.signature, it));
                let mut goal = Goal::new(attackers.unwrap_or_default(), Assertion::Trivial);
                let inputs = inputs_of(judgment, right).ok_or(Unmet("no variable outside `Γ`"))?;
                let gamma = goal.any_inputs(game, &inputs);
                let closed = Sides::from_fn(|side| written[side].close(&gamma[side]));
                // Figure 9 holds of either run's inputs if it does of the left's, as each has a partner.
                let other = (term != right).then(|| written.right.close(&gamma.left));
                let alone = [closed.left.clone()].into_iter().chain(other);
                let stands = [Stand::binary(ty, context.locks, closed)].into_iter();
                let stands = stands.chain(alone.map(|term| Stand::unary(ty, &context.pc, term)));
                Ok(stands.map(|stand| Goal { claim: stand.into(), ..goal.clone() }).collect())
            }
            Self::InWorld { attacker, world, holes, claim } => {
                require(game.parts.is_empty(), "no typed parts")?;
                let is_of_values =
                    matches!(claim, Assertion::Values(..) | Assertion::Value(Side::Left, ..));
                require(is_of_values, "a claim of Figure 8, or of Figure 9 on the left")?;
                let attackers = Attackers::only(game.signature, *attacker);
                let mut goal = Goal::new(attackers, claim.clone()).in_world(game, world, true);
                let gamma = goal.any_inputs(game, holes);
                for (term, side) in goal.claim.terms_mut().zip(Side::BOTH) {
                    *term = term.close(&gamma[side]);
                }
                Ok(vec![goal])
            }
        }
    }
}
