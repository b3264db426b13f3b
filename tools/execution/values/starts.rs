//! Related states, and the starts of two plain runs.

use super::{Draft, Form, Owner, Values};
use fastrand::Rng;
use whr_relations::{Attacker, Side, Sides, World};
use whr_semantics::{Cell, Run, State};
use whr_spec::{Arrow, Context, Location, LockSet, Reading, Substitution, Term};

/// Where two plain runs start: inputs, states and open locks that the attacker cannot tell apart.
#[derive(Clone, Debug)]
pub struct Start {
    pub world: World,
    pub gamma: Sides<Substitution>,
    pub states: Sides<State>,
    pub locks: Sides<LockSet>,
    /// The functions inside the values, which are related by construction.
    pub functions: Vec<(Sides<Term>, Arrow, Owner)>,
}

impl Start {
    /// One side's run of `term`.
    pub fn run(&self, side: Side, reading: Reading, term: &Term) -> Run {
        let (term, state) = (term.close(&self.gamma[side]), self.states[side].clone());
        Run { reading, term, locks: self.locks[side], state }
    }
}

impl Values<'_> {
    /// A value for each variable and cell of `context`, under its locks.
    pub fn start(
        &self,
        attacker: Attacker,
        context: &Context,
        choose: &mut impl FnMut(&[Form], Owner) -> Form,
    ) -> Start {
        let mut draft = Draft::new(Some(attacker), &World::identity(&context.store), []);
        let (mut left, mut differing) = (Substitution::new(), Vec::new());
        for (x, ty) in &context.variables {
            let values = self.value(&mut draft, ty, Owner::Both, choose);
            differing.extend((!is_one_node(&values)).then_some((*x, values.right)));
            left.insert(*x, values.left);
        }
        // What the two runs have in common is shared, and so is built and compared only once.
        let mut gamma = Sides::both(left);
        gamma.right.extend(differing);
        let states = self.states(&mut draft, choose);
        let Draft { world, functions, .. } = draft;
        Start { world, gamma, states, locks: Sides::both(context.locks), functions }
    }

    /// States that Definition 4.1 relates in the draft's world, which gains any cells that they need.
    pub fn states(
        &self,
        draft: &mut Draft,
        choose: &mut impl FnMut(&[Form], Owner) -> Form,
    ) -> Sides<State> {
        let mut cells: Sides<Vec<(Location, Cell)>> = Sides::default();
        let mut is_one_state = true;
        // An added cell comes after all the others, so one pass over each store reaches it.
        let mut from = Sides::both(Location::new(0));
        while let Some((side, l, ty)) = Side::BOTH.into_iter().find_map(|side| {
            let store =
                Some(&draft.world.stores[side]).filter(|it| it.len() > cells[side].len())?;
            let (l, ty) = store.range(from[side]..).next()?;
            Some((side, *l, ty.clone()))
        }) && !self.deadline.has_passed()
        {
            from[side] = Location::new(l.index() + 1);
            let partner = draft.world.bijection.partner(side, l);
            let partner = partner.filter(|l| draft.world.stores[side.other()].get(l) == Some(&ty));
            if side == Side::Right && partner.is_some() {
                continue;
            }
            let owner = if partner.is_some() { Owner::Both } else { Owner::Only(side) };
            let values = self.value(draft, &ty, owner, choose);
            is_one_state &= partner == Some(l) && is_one_node(&values);
            let cell = |side: Side| Cell { value: values[side].clone(), ty: ty.clone() };
            cells[side].push((l, cell(side)));
            cells.right.extend(partner.map(|l| (l, cell(Side::Right))));
        }
        if is_one_state {
            return Sides::both(State::from_iter(cells.left));
        }
        Sides::new(State::from_iter(cells.left), State::from_iter(cells.right))
    }
}

/// Being equal is not enough: a search tells two secrets apart by their nodes.
fn is_one_node(values: &Sides<Term>) -> bool {
    values.left.address() == values.right.address()
}

/// Chooses 0, `inl`, the first cell of a type, and the constant function.
pub fn simplest(forms: &[Form], _: Owner) -> Form {
    forms[0].clone()
}

/// Chooses at random, and mostly makes two secrets differ. It adds `spare_cells` cells at most,
/// beyond those that a reference needs because there is no other of its type.
pub fn at_random(rng: &mut Rng, mut spare_cells: usize) -> impl FnMut(&[Form], Owner) -> Form {
    // A function has holes, which may be functions. After this many, all are constant.
    let mut functions_left = 64usize;
    let mut left_secret = None;
    move |forms, owner| {
        let count = match forms {
            [Form::Function(_), ..] => {
                functions_left = functions_left.saturating_sub(1);
                if functions_left == 0 { 1 } else { forms.len() }
            }
            [_, .., Form::NewCell(_)] if spare_cells == 0 => forms.len() - 1,
            _ => forms.len(),
        };
        let mut pick = rng.usize(..count);
        match owner {
            Owner::Both => left_secret = None,
            Owner::Only(_) if count == 1 => {}
            Owner::Only(Side::Left) => left_secret = left_secret.or(Some(pick)),
            Owner::Only(Side::Right) if left_secret.take() == Some(pick) => {
                pick = rng.usize(..count);
            }
            Owner::Only(Side::Right) => {}
        }
        spare_cells = spare_cells.saturating_sub(matches!(forms[pick], Form::NewCell(_)).into());
        forms[pick].clone()
    }
}
