//! Declarations: each adds to the [`Program`] and to the names in scope.

use super::Fits;
use super::scope::{Global, Name, Resolved, Scope, within};
use super::sugar::with_recursion_delayed;
use super::{Declared, Diagnostic, Names, Program, Semantic, Span};
use crate::limits::Limit;
use whr_spec::{
    Checker, Condition, Context, Location, Lock, LockSet, Policy, Signature, Term, Type, Waivers,
};

/// A file that is being read.
pub struct Declarations {
    pub scope: Scope,
    program: Program,
    lock_policies: Vec<Policy>,
    main: Option<Span>,
    /// Whether anything is declared yet. `bot` depends on the actors, so they come first.
    begun: bool,
}

impl Declarations {
    /// An empty file, with these actors.
    fn with_actors(actors: Vec<String>) -> Resolved<Self> {
        let signature = Signature::new(actors.len(), Vec::new()).ok_or(Limit::Actors)?;
        let context = Context::empty(&signature);
        let mut program = Program::from_judgment(signature, context, Term::unit(), None);
        program.names = Names { actors, ..Names::default() };
        Ok(Self {
            scope: Scope::new(&program.signature),
            program,
            lock_policies: Vec::new(),
            main: None,
            begun: false,
        })
    }

    pub fn new() -> Resolved<Self> {
        let empty = Self::with_actors(vec!["public".into()])?;
        Ok(Self { begun: false, ..Self::after(&empty.program) })
    }

    /// With all of a finished program's names in scope.
    pub fn after(program: &Program) -> Self {
        let (mut scope, names) = (Scope::new(&program.signature), &program.names);
        program
            .signature
            .actors()
            .for_each(|actor| scope.actors.predefine(names.actor(actor), actor));
        program
            .signature
            .locks()
            .iter()
            .for_each(|lock| scope.locks.predefine(names.lock(lock), lock));
        names
            .policies
            .iter()
            .for_each(|(name, policy)| scope.policies.predefine(name, policy.clone()));
        names.types.iter().for_each(|(name, ty)| scope.types.predefine(name, ty.clone()));
        names
            .locations
            .iter()
            .for_each(|(l, name)| scope.globals.predefine(name, Global::Location(*l)));
        program
            .context
            .variables
            .keys()
            .for_each(|x| scope.globals.predefine(x.name(), Global::Variable));
        program.defs.iter().for_each(|(name, body)| {
            scope.globals.predefine(name.name(), Global::Def(body.clone()))
        });
        Self { scope, program: program.clone(), lock_policies: Vec::new(), main: None, begun: true }
    }

    pub fn finish(mut self, end: Span) -> Resolved<Program> {
        if self.main.is_none() {
            let message = if self.begun {
                "the file has no `main`"
            } else {
                "the file is empty: it has no `main`"
            };
            return Err(Diagnostic::at(end, message)
                .help("put `main =` before the program to check, as in `main = 1 + 1`"));
        }
        let signature = Signature::new(self.program.names.actors.len(), self.lock_policies);
        self.program.signature = signature.ok_or(Limit::Locks)?;
        self.program.spans.terms = self.scope.written;
        self.program.spans.annotations = self.scope.annotations;
        if !self.program.semantic.is_empty() {
            // Values that use each other multiply as `def`s do.
            let values = self.program.semantic_values();
            for declared in &self.program.semantic {
                within(
                    declared.span,
                    Limit::Nodes.check(values.get(&declared.name).map_or(0, Term::size)),
                )?;
            }
            within(
                self.program.spans.main.unwrap_or(end),
                Limit::Nodes.check(self.program.main.close(&values).size()),
            )?;
        }
        Ok(self.program)
    }

    fn program(&mut self) -> &mut Program {
        self.begun = true;
        &mut self.program
    }

    fn global(&mut self, name: Name, meaning: Global) -> Resolved<()> {
        self.program.names.hides_not |= name.var.name() == "not";
        self.scope.globals.declare(name, meaning)
    }

    pub fn actors(&mut self, keyword: Span, names: &[Name]) -> Resolved<()> {
        if self.begun {
            return Err(Diagnostic::at(
                keyword,
                "`actors` must be the first declaration, and the only one of its kind",
            ));
        }
        within(keyword, Limit::Actors.check(names.len()))?;
        *self = Self::with_actors(names.iter().map(|name| name.var.name().into()).collect())?;
        self.begun = true;
        names
            .iter()
            .zip(self.program.signature.actors())
            .try_for_each(|(name, actor)| self.scope.actors.declare(*name, actor))
    }

    pub fn locks(&mut self, names: &[Name]) -> Resolved<LockSet> {
        names.iter().map(|name| self.lock(*name)).collect()
    }

    fn lock(&mut self, name: Name) -> Resolved<Lock> {
        let lock = within(name.span, Lock::new(self.lock_policies.len()).ok_or(Limit::Locks))?;
        self.scope.locks.declare(name, lock)?;
        self.lock_policies.push(self.scope.bot());
        self.program().names.locks.push(name.var.name().into());
        self.program.spans.locks.push(name.span);
        Ok(lock)
    }

    pub fn lock_policy(&mut self, locks: LockSet, policy: Option<Policy>) {
        let policy = policy.unwrap_or_else(|| self.scope.bot());
        locks.iter().for_each(|lock| self.lock_policies[lock.index()] = policy.clone());
    }

    pub fn policy(&mut self, name: Name, policy: Policy) -> Resolved<()> {
        self.program().names.policies.push((name.var.name().into(), policy.clone()));
        self.scope.policies.declare(name, policy)
    }

    pub fn type_alias(&mut self, name: Name, ty: Type) -> Resolved<()> {
        self.program().names.types.push((name.var.name().into(), ty.clone()));
        self.scope.types.declare(name, ty)
    }

    pub fn location(&mut self, name: Name, ty: Type) -> Resolved<()> {
        let program = self.program();
        let id = Location::new(program.cells.len() as u32);
        program.names.locations.insert(id, name.var.name().into());
        program.context.store.insert(id, ty.clone());
        program.cells.push(Declared { id, ty, value: None, span: Some(name.span) });
        self.global(name, Global::Location(id))
    }

    /// For the location that was declared last.
    pub fn initial_contents(&mut self, value: Option<(Term, Span)>) -> Resolved<()> {
        if let (Some(mut cell), Some(value)) = (self.program.cells.last().cloned(), value) {
            cell.value = Some(self.program.value_of_type(value, &cell.ty)?);
            self.program.cells[cell.id.index() as usize] = cell.clone();
        }
        Ok(())
    }

    pub fn input(&mut self, name: Name, ty: Type, value: Option<(Term, Span)>) -> Resolved<()> {
        let value = value.map(|value| self.program.value_of_type(value, &ty)).transpose()?;
        self.variable(name, &ty)?;
        self.program.inputs.push(Declared { id: name.var, ty, value, span: Some(name.span) });
        Ok(())
    }

    pub fn semantic(&mut self, name: Name, ty: Type, (value, span): (Term, Span)) -> Resolved<()> {
        let value = as_value(&value, span)?;
        self.variable(name, &ty)?;
        self.program.semantic.push(Semantic { name: name.var, ty, value, span: name.span });
        Ok(())
    }

    fn variable(&mut self, name: Name, ty: &Type) -> Resolved<()> {
        self.program().context.variables.insert(name.var, ty.clone());
        self.global(name, Global::Variable)
    }

    pub fn def(&mut self, name: Name, body: Term) -> Resolved<()> {
        self.program().defs.push((name.var, body.clone()));
        self.global(name, Global::Def(body))
    }

    pub fn pc(&mut self, (pc, span): (Policy, Span)) -> Resolved<()> {
        self.program().context.pc = pc;
        once("pc", &mut self.program.spans.pc, span)
    }

    pub fn under(&mut self, (locks, span): (LockSet, Span)) -> Resolved<()> {
        self.program().context.locks = locks;
        once("under", &mut self.program.spans.under, span)
    }

    pub fn main(
        &mut self,
        keyword: Span,
        ty: Option<(Type, Span)>,
        (main, span): (Term, Span),
    ) -> Resolved<()> {
        let program = self.program();
        (program.ty, program.spans.main_type) = ty.unzip();
        (program.main, program.spans.main) = (main, Some(span));
        once("main", &mut self.main, keyword)
    }
}

fn once(keyword: &str, first: &mut Option<Span>, span: Span) -> Resolved<()> {
    match first.replace(span) {
        None => Ok(()),
        first => Err(Diagnostic::at(span, format!("`{keyword}` is declared twice"))
            .label(first, "first declared here")),
    }
}

/// Accepts a term that is a value once its variables have been given values.
fn as_value(term: &Term, span: Span) -> Resolved<Term> {
    let is_value = |term: &Term| {
        let gamma = term.free_variables().into_iter().map(|x| (x, Term::unit())).collect();
        term.close(&gamma).is_value()
    };
    let delayed = || Some(with_recursion_delayed(term)).filter(is_value);
    is_value(term).then(|| term.clone()).or_else(delayed).ok_or_else(|| {
        Diagnostic::at(span, "this must be a value").help("a value is a number, `()`, `true`, `false`, a location, a `fun`, or a pair, `inl` or `inr` of values")
    })
}

impl Program {
    /// Accepts a value that has the form its type asks for. What a function does is not looked at.
    pub fn value_of_type(&self, (value, span): (Term, Span), ty: &Type) -> Resolved<Term> {
        let value = as_value(&value, span)?;
        if !self.fits(&value, ty) {
            let ty = self.printer().brief_type(ty);
            return Err(Diagnostic::at(span, format!("this value does not have type `{ty}`")));
        }
        Ok(value)
    }

    fn fits(&self, value: &Term, ty: &Type) -> bool {
        let checker =
            Checker::new(&self.signature).waiving(Waivers::NONE.with(Condition::SubPolicyFlow));
        let variable = |x, ty: &Type| {
            let own = self.context.variables.get(&x);
            own.is_some_and(|own| checker.subtype(Condition::SubType, own, ty).is_ok())
        };
        let cell = |l, ty: &Type| self.context.store.get(&l) == Some(ty);
        Fits { signature: &self.signature, cell: &cell, variable: &variable }.value(value, ty)
    }
}
