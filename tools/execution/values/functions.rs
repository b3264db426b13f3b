//! The attacker's functions: a small family of terms for each arrow, all secure at it.
//!
//! A member returns a constant, a part of its argument or a cell's contents; branches on its
//! argument, to a constant or to a cell; writes at its latent pc; writes out, calls or assigns through
//! a part of its argument; answers with what its last call left in a cell; or releases what the
//! arrow's locks allow. It may first shut its caller's locks.
//! A member's free variables are holes for related values.
//!
//! A typed member is secure against every attacker. But an attacker's function need be secure only
//! against that attacker: for one who holds `s`, `fun x -> x` will do at `nat^{s => a} -> nat`. Such
//! members need a proof, and so do those that leak only while one of the arrow's locks is shut.

use super::{Form, Forms};
use crate::limits;
use crate::typing::{Attempt, attempt};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use whr_relations::Variation;
use whr_spec::{
    Arrow, Checker, Clause, Context, Expr, Layout, LockSet, Operator, Policy, Printed, Reading,
    Shape, Signature, Term, Type, Var,
};

const MOST_PARTS: usize = 16;
const MOST_CURRIED: usize = 3;
const ROWS_IN_A_TABLE: u8 = 8;

/// A `λ` whose free variables are holes, for values of these types.
pub struct Template {
    pub term: Term,
    pub holes: Vec<(Var, Type)>,
}

impl Template {
    /// `λ_. v`, which is secure at every arrow.
    pub fn constant(arrow: &Arrow) -> Self {
        let result = Var::new("?0");
        let term = Term::lambda(Var::wildcard(), Term::var(result));
        Self { term, holes: vec![(result, arrow.result.clone())] }
    }

    /// `λx. if x = 0 then v₀ else if x = 1 then v₁ else … v`, as programs model an array. It has the
    /// arrow's type if the argument is a number that the result may depend on. The family leaves it
    /// out, since a search that fills one hole at a time would never get past it.
    pub fn table(arrow: &Arrow) -> Option<Self> {
        let Arrow { argument, result, .. } = arrow;
        (*argument.shape() == Shape::Nat && argument.policy().flows_to(result.policy()))
            .then_some(())?;
        let (x, entry) = (Var::new("x"), |row: u8| Var::new(&format!("?{row}")));
        let with_row = |rest, row: u8| {
            let test = Expr::Arithmetic(Operator::Equal, Term::var(x), Term::nat(row));
            Term::if_then_else(test.into(), Term::var(entry(row)), rest)
        };
        let body = (0..ROWS_IN_A_TABLE).rev().fold(Term::var(entry(ROWS_IN_A_TABLE)), with_row);
        let holes = (0..=ROWS_IN_A_TABLE).map(|row| (entry(row), result.clone())).collect();
        Some(Self { term: Term::lambda(x, body), holes })
    }

    /// `λx. new(0, ℕ^pc); new(x, τ ⊔ pc); v`: it shows that it is called, and with what, as far as its
    /// type allows. It has that type, and so is related to itself.
    pub fn telling(arrow: &Arrow) -> Self {
        let (x, constant) = (Var::new("x"), Self::constant(arrow));
        let called = Expr::New(Term::nat(0u8), Type::new(Shape::Nat, arrow.pc.clone()));
        let argument = Expr::New(Term::var(x), raise(&arrow.argument, &arrow.pc));
        let result = Term::var(constant.holes[0].0);
        let body = Term::sequence(called.into(), Term::sequence(argument.into(), result));
        Self { term: Term::lambda(x, body), ..constant }
    }
}

impl From<Template> for Form {
    fn from(template: Template) -> Self {
        Self::Function(template.into())
    }
}

/// Something that a function can get out of its arguments.
#[derive(Clone)]
struct ArgumentPart {
    term: Term,
    ty: Type,
    /// The sums opened on the way to it: the scrutinee, the variable, and whether it is the `inl`.
    cases: Vec<(Term, Var, bool)>,
    /// The locks that the calls on the way need, if there are calls.
    needs: Option<LockSet>,
}

/// Whether Theorems 4.1 and 4.2 survive this reading. The other printed places break them, and so may a
/// variation or an edit.
pub fn typing_is_sound(reading: Reading) -> bool {
    whr_kernel::typed_is_secure(Variation::of(reading).apply(Reading::CORRECTED))
        && reading.printed().all(|place| matches!(place, Printed::Progress | Printed::ParDisplay))
}

/// Says whether a template is related to itself at a type, however its holes are filled with related
/// values, for the attacker that the values are for. It is trusted.
type Proves<'a> = Box<dyn Fn(&Template, &Type) -> bool + 'a>;

/// The family for each arrow, the constant function first. Untyped members need `proves`.
pub fn secure_functions<'a>(
    signature: &'a Signature,
    reading: Reading,
    proves: Option<Proves<'a>>,
) -> impl Fn(&Arrow) -> Forms + 'a {
    let known = RefCell::new(FxHashMap::<Arrow, Forms>::default());
    move |arrow| {
        let build = || family(signature, reading, proves.as_ref(), arrow);
        known.borrow_mut().entry(arrow.clone()).or_insert_with(build).clone()
    }
}

fn family(
    signature: &Signature,
    reading: Reading,
    proves: Option<&Proves<'_>>,
    arrow: &Arrow,
) -> Forms {
    let mut builder = Builder { signature, holes: Vec::new() };
    let ty = signature.public(Shape::Arrow(arrow.clone()));
    let mut templates = vec![Template::constant(arrow)];
    let context = |template: &Template| Context {
        variables: template.holes.iter().cloned().collect(),
        ..Context::empty(signature)
    };
    let mut untyped = Vec::new();
    for term in builder.functions(arrow, &[]) {
        // Under a reading that breaks the fundamental theorem, a body must take no step.
        let takes_no_step =
            matches!(term.expr(), Expr::Lambda(_, body) if matches!(body.expr(), Expr::Var(_)));
        let template = builder.template(term);
        match attempt(Checker::new(signature), &context(&template), &template.term, Some(&ty)) {
            Ok(Attempt { error: None, .. }) if takes_no_step || typing_is_sound(reading) => {
                templates.push(template);
            }
            Ok(_) => untyped.push(template),
            // It has the wrong shape, whatever the policies are.
            Err(_) => {}
        }
    }
    if let Some(proves) = proves {
        let leaking = builder.leaking_without_locks(arrow);
        let candidates = leaking.into_iter().map(|term| builder.template(term)).chain(untyped);
        templates.extend(candidates.filter(|template| proves(template, &ty)));
    }
    templates.into_iter().map(Form::from).collect()
}

struct Builder<'a> {
    signature: &'a Signature,
    holes: Vec<(Var, Type)>,
}

impl Builder<'_> {
    fn hole(&mut self, ty: &Type) -> Term {
        let var = Var::new(&format!("?{}", self.holes.len()));
        self.holes.push((var, ty.clone()));
        Term::var(var)
    }

    fn cell(&mut self, contents: Type) -> Term {
        self.hole(&self.signature.public(Shape::Ref(contents)))
    }

    /// `effect` with every other lock shut that `pc` allows, so that none of the caller's can excuse it.
    fn with_only(&self, kept: LockSet, pc: &Policy, effect: Term) -> Option<Term> {
        let others = self.signature.locks().difference(kept).iter();
        let shut: LockSet =
            others.filter(|lock| pc.flows_to(self.signature.lock_policy(*lock))).collect();
        (!shut.is_empty())
            .then(|| shut.iter().fold(effect, |inner, lock| Expr::Closed(lock, inner).into()))
    }

    fn template(&self, term: Term) -> Template {
        Template {
            holes: self.holes.iter().filter(|(var, _)| term.mentions(*var)).cloned().collect(),
            term,
        }
    }

    /// Candidates for `arrow`, inside functions whose arguments are `outer`. Many are ill-typed.
    fn functions(&mut self, arrow: &Arrow, outer: &[ArgumentPart]) -> Vec<Term> {
        let x = Var::new(["x", "y", "z"][outer.len()]);
        let arguments = [
            outer,
            &[ArgumentPart {
                term: Term::var(x),
                ty: arrow.argument.clone(),
                cases: Vec::new(),
                needs: None,
            }],
        ]
        .concat();
        let (parts, result, other) =
            (self.parts(&arguments), self.hole(&arrow.result), self.hole(&arrow.result));
        let then_result = |effect: Term| Term::sequence(effect, result.clone());
        let either = |test: Term| Term::if_then_else(test, result.clone(), other.clone());
        let at_pc = Type::new(Shape::Nat, arrow.pc.clone());

        let mut bodies: Vec<Term> =
            parts.iter().map(|part| part.reach(part.term.clone(), &result)).collect();
        if let (Layout::Arrow(inner), true) =
            (self.signature.layout(arrow.result.shape()), arguments.len() < MOST_CURRIED)
        {
            bodies.extend(
                self.functions(&inner, &arguments)
                    .into_iter()
                    .filter(|closure| closure.mentions(x)),
            );
        }
        bodies.push(then_result(Expr::New(self.hole(&at_pc), at_pc.clone()).into()));
        bodies.push(Expr::Deref(self.cell(arrow.result.clone())).into());
        for part in parts.iter().rev() {
            let shown = Expr::New(part.term.clone(), raise(&part.ty, &arrow.pc)).into();
            let test = self.test_of(part);
            let mut uses = vec![then_result(shown)];
            uses.extend(test.iter().cloned().map(either));
            if let Layout::Ref(cell) = self.signature.layout(part.ty.shape()) {
                uses.push(then_result(Expr::Assign(part.term.clone(), self.hole(&cell)).into()));
            }
            // Also store it in a cell that exists already. A new cell can be left out of the next world,
            // and then its contents need not be related or well-formed; an old one cannot.
            let stored = raise(&part.ty, &arrow.pc);
            let can_be_ill_formed =
                matches!(self.signature.layout(stored.shape()), Layout::Ref(_) | Layout::Arrow(_));
            if can_be_ill_formed || stored.policy() != self.signature.bot() {
                uses.push(then_result(Expr::Assign(self.cell(stored), part.term.clone()).into()));
            }
            // Let the argument choose which of two cells gets a 0. The values are equal, so it is no
            // relevant declassification under any lock, and yet the attacker sees the choice.
            if let Some(test) = test.filter(|_| !self.signature.locks().is_empty()) {
                let target =
                    Term::if_then_else(test, self.cell(at_pc.clone()), self.cell(at_pc.clone()));
                uses.push(then_result(Expr::Assign(target, Term::nat(0u8)).into()));
            }
            bodies.extend(uses.into_iter().map(|body| part.reach(body, &result)));
        }
        for part in &parts {
            let Some(needs) = part.needs else { continue };
            let shown = Expr::New(part.term.clone(), raise(&part.ty, &arrow.pc)).into();
            let uses = [part.term.clone(), then_result(part.term.clone()), then_result(shown)];
            bodies
                .extend(uses.into_iter().filter_map(|body| {
                    self.with_only(needs, &arrow.pc, part.reach(body, &result))
                }));
        }
        let write: Term = Expr::New(self.hole(&at_pc), at_pc.clone()).into();
        // Write, then read. A visible write must be matched by C_Par, so this call is paired with the
        // other run's call in the same place, and not with an earlier or a later one.
        bodies.push(Term::sequence(
            write.clone(),
            Expr::Deref(self.cell(arrow.result.clone())).into(),
        ));
        bodies.extend(self.with_only(LockSet::EMPTY, &arrow.pc, write).map(then_result));
        if !arrow.locks.is_empty() {
            let locked =
                |clause: &Clause| Clause { locks: clause.locks.union(arrow.locks), ..*clause };
            let secret = Type::new(Shape::Nat, Policy::new(arrow.pc.clauses().iter().map(locked)));
            let release: Term = Expr::New(self.hole(&secret), at_pc).into();
            bodies.push(then_result(release.clone()));
            bodies.extend(self.with_only(arrow.locks, &arrow.pc, release).map(then_result));
        }
        bodies.extend(
            self.signature
                .locks()
                .iter()
                .take(3)
                .map(|lock| Expr::When(lock, result.clone(), other.clone()).into()),
        );
        bodies.extend(self.with_state(&arrow.result, &parts, &result));

        bodies
            .into_iter()
            .map(|body| Term::lambda(if body.mentions(x) { x } else { Var::wildcard() }, body))
            .collect()
    }

    /// Something to branch on.
    fn test_of(&mut self, part: &ArgumentPart) -> Option<Term> {
        match self.signature.layout(part.ty.shape()) {
            Layout::Sum(..) => Some(part.term.clone()),
            Layout::Nat => {
                let number = self.hole(&self.signature.public(Shape::Nat));
                Some(Expr::Arithmetic(Operator::Equal, part.term.clone(), number).into())
            }
            _ => None,
        }
    }

    /// Bodies that tell in which order they are called. The argument picks a cell to read, which may
    /// change between two calls; or a call answers with what the one before it has left behind.
    fn with_state(&mut self, ty: &Type, parts: &[ArgumentPart], result: &Term) -> Vec<Term> {
        let (old, cell, other) = (Var::new("old"), self.cell(ty.clone()), self.cell(ty.clone()));
        let read = |cell: &Term| Term::from(Expr::Deref(cell.clone()));
        let leaving = |value: &Term| {
            let write = Expr::Assign(cell.clone(), value.clone()).into();
            Term::let_in(old, read(&cell), Term::sequence(write, Term::var(old)))
        };
        let mut bodies = vec![leaving(result)];
        for part in parts {
            let test = self.test_of(part);
            let picking = test.map(|test| Term::if_then_else(test, read(&cell), read(&other)));
            let keeping = (part.ty.shape() == ty.shape()).then(|| leaving(&part.term));
            bodies.extend(picking.into_iter().chain(keeping).map(|body| part.reach(body, result)));
        }
        bodies
    }

    /// Figure 8 calls a function only with its locks open, so it may leak anything while one is shut.
    fn leaking_without_locks(&mut self, arrow: &Arrow) -> Vec<Term> {
        let secret = |shape: &Shape| Type::new(shape.clone(), Policy::top());
        let (result, at_pc) = (self.hole(&arrow.result), Type::new(Shape::Nat, arrow.pc.clone()));
        // A write in one run only is a leak, whichever other locks are open.
        let write = Term::sequence(Expr::New(Term::nat(0u8), at_pc).into(), result.clone());
        let coin = self.hole(&secret(&self.signature.boolean()));
        let leaks = [
            self.hole(&secret(arrow.result.shape())),
            Term::if_then_else(coin, write, result.clone()),
        ];
        let unless = |lock, leak: &Term| {
            Term::lambda(Var::wildcard(), Expr::When(lock, result.clone(), leak.clone()).into())
        };
        leaks.iter().flat_map(|leak| arrow.locks.iter().map(|lock| unless(lock, leak))).collect()
    }

    /// The arguments, and what projecting, reading, calling and matching get out of them.
    fn parts(&mut self, arguments: &[ArgumentPart]) -> Vec<ArgumentPart> {
        let mut parts = arguments.to_vec();
        for index in 0..MOST_PARTS {
            let Some(whole) = parts.get(index).cloned() else { break };
            let by = |expr: Expr, ty: &Type| ArgumentPart {
                term: expr.into(),
                ty: raise(ty, whole.ty.policy()),
                cases: whole.cases.clone(),
                needs: whole.needs,
            };
            let term = || whole.term.clone();
            match self.signature.layout(whole.ty.shape()) {
                Layout::Unit | Layout::Nat => {}
                Layout::Product(first, second) => {
                    parts.extend([by(Expr::Fst(term()), &first), by(Expr::Snd(term()), &second)])
                }
                Layout::Ref(cell) => parts.push(by(Expr::Deref(term()), &cell)),
                Layout::Arrow(arrow) => {
                    let call = by(Expr::App(term(), self.hole(&arrow.argument)), &arrow.result);
                    parts.push(ArgumentPart {
                        needs: Some(arrow.locks.union(whole.needs.unwrap_or_default())),
                        ..call
                    })
                }
                Layout::Sum(left, right) => {
                    let payload = Var::new(&format!("v{index}"));
                    for (ty, is_left) in [(left, true), (right, false)]
                        .into_iter()
                        .filter(|(ty, _)| *ty.shape() != Shape::Unit)
                    {
                        let mut part = by(Expr::Var(payload), &ty);
                        part.cases.push((term(), payload, is_left));
                        parts.push(part);
                    }
                }
            }
        }
        parts.truncate(MOST_PARTS);
        parts
    }
}

impl ArgumentPart {
    /// `body` where this part is in scope, and `otherwise` in every other arm.
    fn reach(&self, body: Term, otherwise: &Term) -> Term {
        self.cases.iter().rev().fold(body, |body, (sum, payload, is_left)| match is_left {
            true => {
                Expr::Case(sum.clone(), *payload, body, Var::wildcard(), otherwise.clone()).into()
            }
            false => {
                Expr::Case(sum.clone(), Var::wildcard(), otherwise.clone(), *payload, body).into()
            }
        })
    }
}

fn raise(ty: &Type, policy: &Policy) -> Type {
    ty.with_policy(limits::join(ty.policy(), policy).unwrap_or_else(|_| Policy::top()))
}
