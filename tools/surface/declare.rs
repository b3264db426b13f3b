//! Declarations: each adds to the [`Program`] and to the names in scope.

use super::files::Files;
use super::parameters::Instances;
use super::scope::{Global, Name, Resolved, Scope, Visibility, within};
use super::sugar::with_recursion_delayed;
use super::{
    Declared, DeclaringFile, Diagnostic, Fits, Names, Program, Semantic, Span, ValueOwner,
};
use crate::limits::Limit;
use whr_spec::{
    Checker, Condition, Context, Location, Lock, LockSet, Policy, Shape, Signature, Term, Type,
    Waivers,
};

/// The actor of a program that declares none.
const DEFAULT_ACTOR: &str = "public";

/// A file and its libraries, as far as they have been read.
pub struct Declarations {
    pub scope: Scope,
    pub(super) program: Program,
    pub(super) instances: Instances,
    /// The number of the file at hand, and where each of its `use`s leads.
    pub(super) file: usize,
    uses: Vec<(Span, usize)>,
    lock_policies: Vec<Policy>,
    main: Option<Span>,
    /// Whether the file at hand has declared anything yet. The actors come first.
    begun: bool,
}

/// What a `policy`, a `type`, a `def` or a `semantic` declaration gives its name.
pub enum Meaning {
    Policy(Policy),
    Type(Type),
    Def(Term),
    Semantic { ty: Type, value: (Term, Span), is_assumed: bool },
}

impl Declarations {
    /// With the actors of these files, and nothing else yet.
    pub fn new(files: &Files) -> Resolved<Self> {
        let (place, actors) = files.actors()?.unwrap_or_default();
        let signature = Signature::new(actors.len().max(1), Vec::new()).ok_or(Limit::Actors);
        let signature = within(place, signature)?;
        let (mut scope, context) = (Scope::new(&signature), Context::empty(&signature));
        for (index, actor) in signature.actors().enumerate() {
            match actors.get(index) {
                Some(name) => scope.actors.declare(*name, actor)?,
                None => scope.actors.predefine(DEFAULT_ACTOR, actor),
            }
        }
        let mut program = Program::from_judgment(signature, context, Term::unit(), None);
        program.names = Names { actors: spelt(actors), ..Names::default() };
        Ok(Self::of(scope, program))
    }

    fn of(scope: Scope, program: Program) -> Self {
        let (instances, uses, lock_policies, main) = Default::default();
        let file = program.files.len();
        Self { scope, program, instances, file, uses, lock_policies, main, begun: false }
    }

    /// Goes on to the next of the `files`, which sees none of the names so far.
    pub fn begin_file(&mut self, files: &Files) {
        self.file = self.program.files.len();
        let (heading, closure) = (&files.headings[self.file], files.closure(self.file));
        let actors = closure.iter().find_map(|used| files.headings[*used].actors.as_ref());
        let (locks, cells) = (self.lock_policies.len(), self.program.cells.len());
        self.program.files.push(DeclaringFile {
            bytes: heading.bytes.clone(),
            library: None,
            actors: spelt(actors.map_or(&[], |(_, names)| names)),
            closure,
            locks: locks..locks,
            cells: cells..cells,
        });
        self.scope.step_into(
            Visibility { own: heading.bytes.clone(), ..Visibility::default() },
            Vec::new(),
        );
        (self.uses, self.begun) = (heading.uses.clone(), false);
    }

    /// Otherwise it is an expression from the command line that is being read.
    pub(super) fn reads_files(&self) -> bool {
        self.file < self.program.files.len()
    }

    pub(super) fn owner_of(&self, file: usize) -> ValueOwner {
        self.program.files[file].library.map_or(ValueOwner::Program, |_| ValueOwner::Library(file))
    }

    pub fn library(&mut self, keyword: Span) {
        self.program.files[self.file].library = Some(keyword);
    }

    /// The library has been read already. From here on its names can be seen.
    pub fn used(&mut self, path: Span) {
        let files = &self.program.files;
        let found = self.uses.binary_search_by_key(&path.range().start, |(at, _)| at.range().start);
        let seen = found.into_iter().flat_map(|index| &files[self.uses[index].1].closure);
        self.scope
            .view
            .libraries
            .extend(seen.map(|it| (files[*it].bytes.start, files[*it].bytes.end)));
    }

    pub fn outside_a_library(&self, keyword: &str, span: Span) -> Resolved<Span> {
        let Some(library) = self.program.files[self.file].library else { return Ok(span) };
        let help = match keyword {
            "var" => "let a function take it as a parameter, or declare a cell with `loc`",
            "main" => {
                "declare what it offers with `def` or `semantic`, and put `main` in a file that uses it"
            }
            _ => "that is for the program that uses it to say",
        };
        Err(Diagnostic::at(span, format!("a library has no `{keyword}`"))
            .label(library, "this file is one")
            .help(help))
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
        scope.view.own = 0..usize::MAX;
        program.templates.iter().for_each(|template| _ = scope.declare_template(template.clone()));
        Self::of(scope, program.clone())
    }

    pub fn finish(mut self, end: Span) -> Resolved<Program> {
        if self.program.library().is_some() {
            self.program.ty = Some(self.program.signature.public(Shape::Unit));
        } else if self.main.is_none() {
            let message = if self.begun || !self.uses.is_empty() {
                "the file has no `main`"
            } else {
                "the file is empty: it has no `main`"
            };
            return Err(Diagnostic::at(end, message)
                .help("put `main =` before the program to check, as in `main = 1 + 1`")
                .help(
                    "a file that only declares things for others starts with the word `library`",
                ));
        }
        let signature = Signature::new(self.program.names.actors.len(), self.lock_policies);
        self.program.signature = signature.ok_or(Limit::Locks)?;
        self.program.spans.terms = self.scope.written;
        self.program.spans.arrows = self.scope.arrows;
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

    pub(super) fn program(&mut self) -> &mut Program {
        self.begun = true;
        &mut self.program
    }

    fn global(&mut self, name: Name, meaning: Global) -> Resolved<()> {
        self.program.names.hides_not |= name.var.name() == "not";
        self.scope.globals.declare(name, meaning)
    }

    /// They have been declared already, for all the files.
    pub fn actors(&mut self, keyword: Span) -> Resolved<()> {
        if std::mem::replace(&mut self.begun, true) {
            return Err(Diagnostic::at(
                keyword,
                "`actors` must be the first declaration, and the only one of its kind",
            ));
        }
        Ok(())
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
        self.program.files[self.file].locks.end += 1;
        Ok(lock)
    }

    pub fn lock_policy(&mut self, locks: LockSet, policy: Option<Policy>) {
        let policy = policy.unwrap_or_else(|| self.scope.bot());
        locks.iter().for_each(|lock| self.lock_policies[lock.index()] = policy.clone());
    }

    /// For a name with no parameters.
    pub(super) fn declare(&mut self, name: Name, meaning: Meaning) -> Resolved<()> {
        match meaning {
            Meaning::Policy(policy) => {
                self.program().names.policies.push((name.var.name().into(), policy.clone()));
                self.scope.policies.declare(name, policy)
            }
            Meaning::Type(ty) => {
                self.program().names.types.push((name.var.name().into(), ty.clone()));
                self.scope.types.declare(name, ty)
            }
            Meaning::Def(body) => {
                self.program().defs.push((name.var, body.clone()));
                self.global(name, Global::Def(body))
            }
            Meaning::Semantic { ty, value, is_assumed } => {
                self.add_semantic(name, ty, value, is_assumed, self.owner_of(self.file))?;
                self.global(name, Global::Variable)
            }
        }
    }

    pub fn location(&mut self, name: Name, ty: Type) -> Resolved<()> {
        let program = self.program();
        let id = Location::new(program.cells.len() as u32);
        program.names.locations.insert(id, name.var.name().into());
        program.context.store.insert(id, ty.clone());
        program.cells.push(Declared { id, ty, value: None, span: Some(name.span) });
        self.program.files[self.file].cells.end += 1;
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
        self.program().context.variables.insert(name.var, ty.clone());
        self.global(name, Global::Variable)?;
        self.program.inputs.push(Declared { id: name.var, ty, value, span: Some(name.span) });
        Ok(())
    }

    pub(super) fn add_semantic(
        &mut self,
        Name { var: name, span }: Name,
        ty: Type,
        (value, place): (Term, Span),
        is_assumed: bool,
        owner: ValueOwner,
    ) -> Resolved<()> {
        let value = as_value(&value, place)?;
        self.program().context.variables.insert(name, ty.clone());
        self.program.semantic.push(Semantic { name, ty, value, span, is_assumed, owner });
        Ok(())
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

fn spelt(actors: &[Name]) -> Vec<String> {
    let declared = actors.iter().map(|name| name.var.name());
    declared.chain(actors.is_empty().then_some(DEFAULT_ACTOR)).map(String::from).collect()
}

fn once(keyword: &str, first: &mut Option<Span>, span: Span) -> Resolved<()> {
    match first.replace(span) {
        None => Ok(()),
        first => Err(Diagnostic::at(span, format!("`{keyword}` is declared twice"))
            .label(first, "first declared here")),
    }
}

/// Accepts a term that is a value once its variables have been given values.
pub(super) fn as_value(term: &Term, span: Span) -> Resolved<Term> {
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
