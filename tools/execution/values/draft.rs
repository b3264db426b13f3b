//! Values under construction: terms with variables, called holes, for the parts not yet chosen.

use super::recursion::Unfoldings;
use super::{Form, FormParts, Forms, Owner, Values};
use whr_relations::{Attacker, Side, Sides, World};
use whr_spec::{Arrow, Layout, Substitution, Term, Type, Var, deep};

/// A variable that stands for a value yet to be chosen.
#[derive(Clone, Debug)]
pub struct Hole {
    pub var: Var,
    pub ty: Type,
    pub owner: Owner,
    depth: Unfoldings,
}

#[derive(Clone)]
pub struct Draft {
    pub attacker: Option<Attacker>,
    /// It grows when a value needs a new cell.
    pub world: World,
    /// The values that were asked for.
    pub slots: Vec<Sides<Term>>,
    /// The last is filled first.
    pub holes: Vec<Hole>,
    /// The functions inside the values.
    pub functions: Vec<(Sides<Term>, Arrow, Owner)>,
    holes_made: usize,
}

impl Draft {
    pub fn new(
        attacker: Option<Attacker>,
        world: &World,
        wanted: impl IntoIterator<Item = (Type, Owner)>,
    ) -> Self {
        let (slots, holes, functions) = Default::default();
        let world = world.clone();
        let mut draft = Self { attacker, world, slots, holes, functions, holes_made: 0 };
        let hole = |(ty, owner)| draft.hole(&ty, owner, Unfoldings::default());
        draft.slots = wanted.into_iter().map(hole).collect();
        draft.holes.reverse();
        draft
    }

    fn hole(&mut self, ty: &Type, owner: Owner, depth: Unfoldings) -> Sides<Term> {
        // No binder has such a name, so a hole is never captured.
        let var = Var::new(&format!("#{}", self.holes_made));
        self.holes_made += 1;
        self.holes.push(Hole { var, ty: ty.clone(), owner, depth });
        Sides::both(Term::var(var))
    }

    fn replace_holes(&mut self, values: &[(Var, Sides<Term>)]) {
        let gamma: Sides<Substitution> =
            Sides::from_fn(|side| values.iter().map(|(x, v)| (*x, v[side].clone())).collect());
        for terms in self.slots.iter_mut().chain(self.functions.iter_mut().map(|(terms, ..)| terms))
        {
            *terms = Sides::from_fn(|side| terms[side].close(&gamma[side]));
        }
    }
}

impl Values<'_> {
    /// The forms that the draft's next hole can take. `None` if it is finished.
    pub fn next_forms(&self, draft: &Draft) -> Option<Forms> {
        let Hole { ty, owner, depth, .. } = draft.holes.last()?;
        Some(self.forms(draft.attacker, &draft.world, ty, *owner, |forms| {
            self.ending(forms, *depth).into()
        }))
    }

    /// Gives the next hole this form, with a new hole for each of its parts.
    pub fn fill(&self, mut draft: Draft, form: &Form) -> Draft {
        let Some(Hole { var, ty, owner, depth }) = draft.holes.pop() else { return draft };
        let depth = depth.inside(&ty, form);
        let last_first = form.parts(owner).into_iter().rev();
        let mut parts = Vec::from_iter(last_first.map(|(ty, owner)| draft.hole(ty, owner, depth)));
        parts.reverse();
        let values = self.assemble(&mut draft, &ty, owner, form, &parts);
        draft.replace_holes(&[(var, values)]);
        draft
    }

    /// Fills every hole, by the form that `choose` picks at each constructor.
    pub fn finish(
        &self,
        mut draft: Draft,
        choose: &mut impl FnMut(&[Form], Owner) -> Form,
    ) -> Draft {
        let holes = std::mem::take(&mut draft.holes).into_iter().rev();
        let value = |Hole { var, ty, owner, depth }| {
            (var, self.part(&mut draft, &ty, owner, depth, choose))
        };
        let values = Vec::from_iter(holes.map(value));
        draft.replace_holes(&values);
        draft
    }

    /// A finished value, in time linear in its size. The draft takes in its cells and functions.
    pub fn value(
        &self,
        draft: &mut Draft,
        ty: &Type,
        owner: Owner,
        choose: &mut impl FnMut(&[Form], Owner) -> Form,
    ) -> Sides<Term> {
        self.part(draft, ty, owner, Unfoldings::default(), choose)
    }

    fn part(
        &self,
        draft: &mut Draft,
        ty: &Type,
        owner: Owner,
        depth: Unfoldings,
        choose: &mut impl FnMut(&[Form], Owner) -> Form,
    ) -> Sides<Term> {
        if self.deadline.has_passed() {
            return draft.hole(ty, owner, depth);
        }
        let pick = |forms: &[Form]| choose(self.ending(forms, depth), owner);
        let form = self.forms(draft.attacker, &draft.world, ty, owner, pick);
        if let Form::Whole(values) = form {
            return values;
        }
        let (mut parts, depth) = (FormParts::new(), depth.inside(ty, &form));
        for &(ty, owner) in &form.parts(owner) {
            parts.push(deep(|| self.part(draft, ty, owner, depth, choose)));
        }
        self.assemble(draft, ty, owner, &form, &parts)
    }

    fn assemble(
        &self,
        draft: &mut Draft,
        ty: &Type,
        owner: Owner,
        form: &Form,
        parts: &[Sides<Term>],
    ) -> Sides<Term> {
        let mut half = |side: Side| match form {
            Form::NewCell(cell) => Term::loc(self.add_cell(&mut draft.world, cell)),
            _ => form.assemble(side, |i| parts[i][side].clone()).unwrap_or_else(Term::unit),
        };
        // Two halves that are one node are compared at once, however big they are.
        let is_shared = !matches!(form, Form::Whole(_) | Form::Secret(_))
            && parts.iter().all(|part| part.left == part.right);
        let values = if is_shared { Sides::both(half(Side::Left)) } else { Sides::from_fn(half) };
        if let Form::Function(_) = form
            && let Layout::Arrow(arrow) = self.signature.layout(ty.shape())
        {
            draft.functions.push((values.clone(), arrow, owner));
        }
        values
    }
}
