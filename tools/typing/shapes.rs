//! Types with unknowns in them, and unification of what is left when annotations are erased.
//!
//! A subtype and its supertype share a skeleton but not their annotations. So unifying two forms
//! puts them in one class and leaves each its own; an open form is later filled in from its class.

use super::constraints::{Constraints, Label, LockVar};
use super::{Origin, Part, TypeError};
use crate::limits::Limit;
use rustc_hash::FxHashMap;
use whr_spec::{Arrow, Condition, LockSet, Policy, Shape, Term, Type, deep};

/// `A^p`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ty {
    pub label: Label,
    pub form: FormId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FormId(pub u32);

impl FormId {
    pub const UNIT: Self = Self(0);
    pub const NAT: Self = Self(1);
}

/// A type constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    Unit,
    Nat,
    Sum,
    Product,
    Ref,
    Arrow,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Variance {
    Co,
    Contra,
    Invariant,
}

impl Head {
    pub fn of(shape: &Shape) -> Self {
        match shape {
            Shape::Unit => Self::Unit,
            Shape::Nat => Self::Nat,
            Shape::Sum(..) => Self::Sum,
            Shape::Product(..) => Self::Product,
            Shape::Ref(_) => Self::Ref,
            Shape::Arrow(_) => Self::Arrow,
        }
    }

    /// The premises that Figure 3 has for each component.
    pub fn components(self) -> &'static [(Variance, Condition)] {
        match self {
            Self::Unit | Self::Nat => &[],
            Self::Sum => {
                &[(Variance::Co, Condition::SubSumLeft), (Variance::Co, Condition::SubSumRight)]
            }
            Self::Product => {
                &[(Variance::Co, Condition::SubProdFirst), (Variance::Co, Condition::SubProdSecond)]
            }
            Self::Ref => &[(Variance::Invariant, Condition::SubRefInvariant)],
            Self::Arrow => &[
                (Variance::Contra, Condition::SubArrowArgument),
                (Variance::Co, Condition::SubArrowResult),
            ],
        }
    }

    pub fn shape(
        self,
        mut component: impl FnMut(usize) -> Type,
        latent: impl FnOnce() -> (LockSet, Policy),
    ) -> Shape {
        match self {
            Self::Unit => Shape::Unit,
            Self::Nat => Shape::Nat,
            Self::Sum => Shape::Sum(component(0), component(1)),
            Self::Product => Shape::Product(component(0), component(1)),
            Self::Ref => Shape::Ref(component(0)),
            Self::Arrow => {
                let (locks, pc) = latent();
                Shape::Arrow(Arrow { argument: component(0), locks, pc, result: component(1) })
            }
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Unit => "`()`",
            Self::Nat => "a number",
            Self::Sum => "a boolean or a sum",
            Self::Product => "a pair",
            Self::Ref => "a reference",
            Self::Arrow => "a function",
        }
    }
}

/// `A`. Only the first `head.components().len()` parts count, and only an arrow's `locks` and `pc`.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub head: Head,
    pub parts: [Ty; 2],
    pub locks: LockVar,
    pub pc: Label,
}

impl Form {
    pub fn new(head: Head, given: &[Ty]) -> Self {
        let mut parts = [Ty { label: Label::BOT, form: FormId::UNIT }; 2];
        parts[..given.len()].copy_from_slice(given);
        Self { head, parts, locks: LockVar(0), pc: Label::BOT }
    }

    pub fn components(&self) -> &[Ty] {
        &self.parts[..self.head.components().len()]
    }
}

pub struct Shapes<'t> {
    /// `None` while a form is open.
    forms: Vec<Option<Form>>,
    /// Union-find. A class's root is filled in if any of its forms is.
    parents: Vec<FormId>,
    /// The unifications that merged two classes, for placing an error.
    merges: Vec<(FormId, &'t Term)>,
    imported: FxHashMap<(Origin, Type), Ty>,
}

impl<'t> Shapes<'t> {
    pub fn new() -> Self {
        let forms = vec![Some(Form::new(Head::Unit, &[])), Some(Form::new(Head::Nat, &[]))];
        Self {
            forms,
            parents: vec![FormId::UNIT, FormId::NAT],
            merges: Vec::new(),
            imported: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, form: Option<Form>) -> FormId {
        let id = FormId(self.forms.len() as u32);
        self.forms.push(form);
        self.parents.push(id);
        id
    }

    fn form(&self, id: FormId) -> Option<Form> {
        self.forms[id.0 as usize]
    }

    fn root(&mut self, mut id: FormId) -> FormId {
        while self.parents[id.0 as usize] != id {
            let grandparent = self.parents[self.parents[id.0 as usize].0 as usize];
            self.parents[id.0 as usize] = grandparent;
            id = grandparent;
        }
        id
    }

    pub fn unify(
        &mut self,
        term: &'t Term,
        found: FormId,
        expected: FormId,
    ) -> Result<(), TypeError> {
        let (mut next, mut pending) = (Some((found, expected)), Vec::new());
        while let Some((found, expected)) = next {
            let (found, expected) = (self.root(found), self.root(expected));
            match (self.form(found), self.form(expected)) {
                _ if found == expected => {}
                (Some(a), Some(b)) if a.head != b.head => {
                    let (found, expected) = (a.head.description(), b.head.description());
                    return Err(TypeError::Shape { term: term.clone(), found, expected });
                }
                (Some(a), Some(b)) => {
                    pending.extend(
                        a.components().iter().zip(b.components()).map(|(a, b)| (a.form, b.form)),
                    );
                    self.merge(term, found.max_of(expected), found.min_of(expected));
                }
                (None, _) => self.merge(term, found, expected),
                (_, None) => self.merge(term, expected, found),
            }
            next = pending.pop();
        }
        Ok(())
    }

    fn merge(&mut self, term: &'t Term, child: FormId, root: FormId) {
        self.parents[child.0 as usize] = root;
        if self.form(root).is_some_and(|form| !form.components().is_empty()) {
            self.merges.push((root, term));
        }
    }

    /// The occurs check, done once at the end, and the limit on the size of types.
    pub fn check_finite(&mut self, whole: &'t Term, result: FormId) -> Result<(), TypeError> {
        let mut sizes = vec![UNSEEN; self.forms.len()];
        // The last merge into a cycle is the one that closed it.
        for (id, term) in
            std::mem::take(&mut self.merges).into_iter().rev().chain([(result, whole)])
        {
            let size = self
                .size(id, &mut sizes)
                .ok_or_else(|| TypeError::Infinite { term: term.clone() })?;
            Limit::TypeNodes
                .check(size as usize)
                .map_err(|limit| TypeError::Limit { limit, term: term.clone() })?;
        }
        Ok(())
    }

    fn size(&mut self, id: FormId, sizes: &mut [u32]) -> Option<u32> {
        let root = self.root(id);
        match std::mem::replace(&mut sizes[root.0 as usize], ENTERED) {
            ENTERED => return None,
            UNSEEN => {}
            known => {
                sizes[root.0 as usize] = known;
                return Some(known);
            }
        }
        let mut size = 1u32;
        for part in self.form(root).iter().flat_map(Form::components) {
            size = size.saturating_add(deep(|| self.size(part.form, sizes))?).min(ENTERED - 1);
        }
        sizes[root.0 as usize] = size;
        Some(size)
    }
}

const UNSEEN: u32 = 0;
const ENTERED: u32 = u32::MAX;

impl FormId {
    fn min_of(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    fn max_of(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

impl<'t> Constraints<'t> {
    /// A type about which nothing is known.
    pub fn unknown(&mut self) -> Ty {
        Ty { label: self.label(), form: self.shapes.add(None) }
    }

    /// `A^⊥`
    pub fn public(&mut self, form: Form) -> Ty {
        Ty { label: Label::BOT, form: self.shapes.add(Some(form)) }
    }

    /// `head` applied to unknowns.
    pub fn blank(&mut self, head: Head) -> Form {
        let mut form = Form::new(head, &[]);
        for index in 0..head.components().len() {
            form.parts[index] = self.unknown();
        }
        if head == Head::Arrow {
            (form.locks, form.pc) = (self.lock_var(None), self.label());
        }
        form
    }

    /// The parts of a type that a rule needs to have this head. `term` is what has the type.
    pub fn expect(&mut self, term: &'t Term, ty: Ty, head: Head) -> Result<Form, TypeError> {
        if let Some(form) = self.shapes.form(ty.form).filter(|form| form.head == head) {
            return Ok(form);
        }
        let form = self.blank(head);
        let expected = self.shapes.add(Some(form));
        self.shapes.unify(term, ty.form, expected)?;
        self.shapes.forms[ty.form.0 as usize] = Some(form);
        Ok(form)
    }

    /// Once unification is over: the form, filled in if it was open. Unconstrained, it is `unit`.
    pub fn filled(&mut self, id: FormId) -> Form {
        self.shapes.form(id).unwrap_or_else(|| {
            let root = self.shapes.root(id);
            let model = self.shapes.form(root).unwrap_or(Form::new(Head::Unit, &[]));
            let form = self.blank(model.head);
            for (part, like) in form.components().iter().zip(model.components()) {
                self.shapes.parents[part.form.0 as usize] = like.form;
            }
            self.shapes.forms[id.0 as usize] = Some(form);
            form
        })
    }

    /// A type that the program states.
    pub fn import(&mut self, ty: &Type, origin: &Origin) -> Ty {
        let key = (origin.clone(), ty.clone());
        if let Some(known) = self.shapes.imported.get(&key) {
            return *known;
        }
        let roles = match ty.shape() {
            Shape::Arrow(_) => [Part::Argument, Part::Result],
            Shape::Ref(_) => [Part::Contents; 2],
            _ => [Part::Other; 2],
        };
        let parts = ty.shape().components().zip(roles);
        let parts: Vec<Ty> =
            deep(|| parts.map(|(part, role)| self.import(part, &origin.part(role))).collect());
        let mut form = Form::new(Head::of(ty.shape()), &parts);
        if let Shape::Arrow(arrow) = ty.shape() {
            form.locks = self.lock_var(Some((arrow.locks, origin.clone())));
            form.pc = self.fixed_label(&arrow.pc, &origin.part(Part::Effects));
        }
        let form = match form.head {
            Head::Unit => FormId::UNIT,
            Head::Nat => FormId::NAT,
            _ => self.shapes.add(Some(form)),
        };
        let imported = Ty { label: self.fixed_label(ty.policy(), origin), form };
        self.shapes.imported.insert(key, imported);
        imported
    }
}
