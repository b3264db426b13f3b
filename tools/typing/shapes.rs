//! Types with unknowns in them, and unification of their shapes.
//!
//! `nat^⊥ × nat^⊥` is a subtype of `nat^⊤ × nat^⊥`: the two have the same constructors, but not the
//! same policies. So to unify two shapes is to put them in one class, while each keeps policies of
//! its own. A shape that is still unknown at the end copies the constructors of its class.

use super::constraints::{Constraints, LockSetVar, PolicyVar};
use super::{Mismatch, Origin, Part, TypeError};
use crate::limits::Limit;
use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use rustc_hash::FxHashMap;
use whr_spec::{Arrow, Condition, LockSet, Policy, Shape, Term, Type, deep};

/// `A^p`, with unknowns in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartialType {
    pub label: PolicyVar,
    pub shape: ShapeVar,
}

/// A shape `A`: known in part, or to be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShapeVar(pub u32);

impl ShapeVar {
    pub const UNIT: Self = Self(0);
    pub const NAT: Self = Self(1);
}

/// A type constructor. It displays as what its values are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Constructor {
    Unit,
    #[strum(to_string = "number")]
    Nat,
    Sum,
    #[strum(to_string = "pair")]
    Product,
    #[strum(to_string = "reference")]
    Ref,
    #[strum(to_string = "function")]
    Arrow,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Variance {
    Co,
    Contra,
    Invariant,
}

impl Constructor {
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

    pub fn apply(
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
}

/// `A`. Only the first `constructor.components().len()` parts count, and only an arrow's `locks` and `pc`.
#[derive(Clone, Copy, Debug)]
pub struct PartialShape {
    pub constructor: Constructor,
    pub parts: [PartialType; 2],
    pub locks: LockSetVar,
    pub pc: PolicyVar,
}

impl PartialShape {
    pub fn new(constructor: Constructor, given: &[PartialType]) -> Self {
        let mut parts = [PartialType { label: PolicyVar::BOT, shape: ShapeVar::UNIT }; 2];
        parts[..given.len()].copy_from_slice(given);
        Self { constructor, parts, locks: LockSetVar(0), pc: PolicyVar::BOT }
    }

    pub fn components(&self) -> &[PartialType] {
        &self.parts[..self.constructor.components().len()]
    }
}

/// The oldest shape of a class whose constructor is known, if any is.
#[derive(Clone, Copy, Debug)]
pub struct Representative(Option<ShapeVar>);

impl UnifyValue for Representative {
    type Error = NoError;

    fn unify_values(a: &Self, b: &Self) -> Result<Self, NoError> {
        Ok(Self(a.0.into_iter().chain(b.0).min()))
    }
}

impl UnifyKey for ShapeVar {
    type Value = Representative;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Self(index)
    }

    fn tag() -> &'static str {
        "shape"
    }
}

pub struct Shapes<'t> {
    /// `None` while a shape is unknown.
    shapes: Vec<Option<PartialShape>>,
    classes: InPlaceUnificationTable<ShapeVar>,
    /// The unifications that merged two classes, for placing an error.
    merges: Vec<(ShapeVar, &'t Term)>,
    imported: FxHashMap<(Origin, Type), PartialType>,
}

impl<'t> Shapes<'t> {
    pub fn new() -> Self {
        let (shapes, classes, merges, imported) = Default::default();
        let mut all = Self { shapes, classes, merges, imported };
        for constructor in [Constructor::Unit, Constructor::Nat] {
            all.add(Some(PartialShape::new(constructor, &[])));
        }
        all
    }

    pub fn add(&mut self, shape: Option<PartialShape>) -> ShapeVar {
        let id = ShapeVar(self.shapes.len() as u32);
        self.shapes.push(shape);
        self.classes.new_key(Representative(shape.map(|_| id)))
    }

    fn shape(&self, id: ShapeVar) -> Option<PartialShape> {
        self.shapes[id.0 as usize]
    }

    fn representative(&mut self, id: ShapeVar) -> Option<PartialShape> {
        self.classes.probe_value(id).0.and_then(|known| self.shape(known))
    }

    /// `term` is what has the shape `found`.
    pub fn unify(
        &mut self,
        term: &'t Term,
        found: ShapeVar,
        expected: ShapeVar,
    ) -> Result<(), TypeError> {
        let (mut next, mut pending, outermost) = (Some((found, expected)), Vec::new(), found);
        while let Some((found, expected)) = next {
            if !self.classes.unioned(found, expected) {
                let known = [found, expected].map(|id| self.representative(id));
                if let [Some(a), Some(b)] = known {
                    if a.constructor != b.constructor {
                        return Err(TypeError::Shape(Box::new(Mismatch {
                            term: term.clone(),
                            found: a.constructor,
                            expected: b.constructor,
                            is_nested: found != outermost,
                            within: None,
                            binder: None,
                        })));
                    }
                    pending.extend(
                        a.components().iter().zip(b.components()).map(|(a, b)| (a.shape, b.shape)),
                    );
                }
                self.classes.union(found, expected);
                if known.iter().flatten().any(|shape| !shape.components().is_empty()) {
                    self.merges.push((found, term));
                }
            }
            next = pending.pop();
        }
        Ok(())
    }

    /// The occurs check, done once at the end, and the limit on the size of types.
    pub fn check_finite(&mut self, whole: &'t Term, result: ShapeVar) -> Result<(), TypeError> {
        let mut sizes = vec![UNSEEN; self.shapes.len()];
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

    fn size(&mut self, id: ShapeVar, sizes: &mut [u32]) -> Option<u32> {
        let root = self.classes.find(id);
        match std::mem::replace(&mut sizes[root.0 as usize], ENTERED) {
            ENTERED => return None,
            UNSEEN => {}
            known => {
                sizes[root.0 as usize] = known;
                return Some(known);
            }
        }
        let mut size = 1u32;
        for part in self.representative(root).iter().flat_map(PartialShape::components) {
            size = size.saturating_add(deep(|| self.size(part.shape, sizes))?).min(ENTERED - 1);
        }
        sizes[root.0 as usize] = size;
        Some(size)
    }
}

/// In place of a class's size: not looked at yet, and being looked at.
const UNSEEN: u32 = 0;
const ENTERED: u32 = u32::MAX;

impl<'t> Constraints<'t> {
    /// A type about which nothing is known.
    pub fn unknown(&mut self) -> PartialType {
        PartialType { label: self.label(), shape: self.shapes.add(None) }
    }

    /// `A^⊥`
    pub fn public(&mut self, shape: PartialShape) -> PartialType {
        PartialType { label: PolicyVar::BOT, shape: self.shapes.add(Some(shape)) }
    }

    /// `constructor` applied to unknowns.
    pub fn blank(&mut self, constructor: Constructor) -> PartialShape {
        let mut shape = PartialShape::new(constructor, &[]);
        for index in 0..constructor.components().len() {
            shape.parts[index] = self.unknown();
        }
        if constructor == Constructor::Arrow {
            (shape.locks, shape.pc) = (self.lock_var(None), self.label());
        }
        shape
    }

    /// The parts of a type that a rule needs to have this constructor. `term` is what has the type.
    pub fn expect(
        &mut self,
        term: &'t Term,
        ty: PartialType,
        constructor: Constructor,
    ) -> Result<PartialShape, TypeError> {
        if let Some(shape) =
            self.shapes.shape(ty.shape).filter(|shape| shape.constructor == constructor)
        {
            return Ok(shape);
        }
        let shape = self.blank(constructor);
        let expected = self.shapes.add(Some(shape));
        self.shapes.unify(term, ty.shape, expected)?;
        self.shapes.shapes[ty.shape.0 as usize] = Some(shape);
        Ok(shape)
    }

    /// Once unification is over: the shape, filled in if it was unknown. Unconstrained, it is `unit`.
    pub fn filled(&mut self, id: ShapeVar) -> PartialShape {
        self.shapes.shape(id).unwrap_or_else(|| {
            let model =
                self.shapes.representative(id).unwrap_or(PartialShape::new(Constructor::Unit, &[]));
            let shape = self.blank(model.constructor);
            for (part, like) in shape.components().iter().zip(model.components()) {
                self.shapes.classes.union(part.shape, like.shape);
            }
            self.shapes.shapes[id.0 as usize] = Some(shape);
            shape
        })
    }

    /// A type that the program states.
    pub fn import(&mut self, ty: &Type, origin: &Origin) -> PartialType {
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
        let parts: Vec<PartialType> =
            deep(|| parts.map(|(part, role)| self.import(part, &origin.part(role))).collect());
        let mut shape = PartialShape::new(Constructor::of(ty.shape()), &parts);
        if let Shape::Arrow(arrow) = ty.shape() {
            shape.locks = self.lock_var(Some((arrow.locks, origin.clone())));
            self.stated_arrows.insert(shape.locks, ty.clone());
            shape.pc = self.fixed_label(&arrow.pc, &origin.part(Part::Effects));
        }
        let shape = match shape.constructor {
            Constructor::Unit => ShapeVar::UNIT,
            Constructor::Nat => ShapeVar::NAT,
            _ => self.shapes.add(Some(shape)),
        };
        let imported = PartialType { label: self.fixed_label(ty.policy(), origin), shape };
        self.stated_units.extend((shape == ShapeVar::UNIT).then_some(imported.label));
        self.shapes.imported.insert(key, imported);
        imported
    }
}
