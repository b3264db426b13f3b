//! What each name means at a point in a file.

use super::nesting::OpenPhrases;
use super::parameters::{Argument, Parameter, ParameterKind};
use super::slips::{LABELS, LISTS};
use super::{Annotation, Diagnostic, Parameterised, Span, sugar};
use crate::limits::{self, Limit};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;
use whr_spec::{
    Actor, Arrow, Clause, Location, Lock, LockSet, Policy, Shape, Signature, Term, Type, Var,
};

pub type Resolved<T> = Result<T, Diagnostic>;

/// A name as it stands in the file.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub var: Var,
    pub span: Span,
}

impl Name {
    /// An accent may be stored as part of its letter or after it; both are the same name.
    pub fn new((text, span): (&str, Span)) -> Self {
        let var = if text.is_ascii() {
            Var::new(text)
        } else {
            Var::new(&text.nfc().collect::<String>())
        };
        Self { var, span }
    }
}

/// What a name can stand for. One name may stand for a thing of each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Namespace {
    Actor,
    Lock,
    Policy,
    Type,
    /// A variable, a cell or a `def`.
    Name,
}

impl Namespace {
    pub(super) fn with_article(self) -> String {
        match self {
            Self::Actor => "an actor".into(),
            Self::Name => "a value".into(),
            other => format!("a {other}"),
        }
    }
}

/// The parts of the files whose declarations can be seen from some point.
#[derive(Clone, Debug, Default)]
pub struct Visibility {
    pub own: Range<usize>,
    pub libraries: im::OrdSet<(usize, usize)>,
}

impl Visibility {
    /// What is predefined has no place.
    fn sees(&self, declared: Option<Span>) -> bool {
        declared.map(|span| span.range().start).is_none_or(|at| {
            let library = || self.libraries.get_prev(&(at, usize::MAX));
            self.own.contains(&at) || library().is_some_and(|(_, end)| at < *end)
        })
    }

    /// For the declaration at `span`, whenever it is read again.
    pub fn before(&self, span: Span) -> Self {
        Self { own: self.own.start..span.range().start, ..self.clone() }
    }
}

#[derive(Clone)]
enum TableEntry<T> {
    Plain(T),
    WithParameters(Arc<Parameterised>),
}

/// The declared names of one namespace, in all the files.
pub struct NameTable<T> {
    kind: Namespace,
    entries: FxHashMap<Var, (TableEntry<T>, Option<Span>)>,
}

impl<T: Clone> NameTable<T> {
    fn new(kind: Namespace) -> Self {
        Self { kind, entries: FxHashMap::default() }
    }

    pub fn predefine(&mut self, name: &str, meaning: T) {
        self.entries.insert(Var::new(name), (TableEntry::Plain(meaning), None));
    }

    pub fn declare(&mut self, name: Name, meaning: T) -> Resolved<()> {
        self.enter(name, TableEntry::Plain(meaning))
    }

    fn enter(&mut self, name: Name, entry: TableEntry<T>) -> Resolved<()> {
        let text = name.var.name();
        match self.entries.insert(name.var, (entry, Some(name.span))) {
            None => Ok(()),
            Some((_, None)) => {
                Err(Diagnostic::at(name.span, format!("`{text}` is a built-in {}", self.kind)))
            }
            Some((_, first)) => Err(declared_twice(name, first)),
        }
    }

    fn seen(&self, name: Var, view: &Visibility) -> Option<&TableEntry<T>> {
        self.entries.get(&name).filter(|(_, place)| view.sees(*place)).map(|(entry, _)| entry)
    }

    fn get(&self, name: Name, view: &Visibility) -> Resolved<T> {
        match self.seen(name.var, view) {
            Some(TableEntry::Plain(meaning)) => Ok(meaning.clone()),
            Some(TableEntry::WithParameters(template)) => {
                let text = name.var.name();
                Err(Diagnostic::at(name.span, format!("`{text}` needs arguments"))
                    .label(template.name.span, "it is declared here")
                    .help(format!("give them in brackets, as in `{}`", template.head())))
            }
            None => Err(self.unknown(name, view, [])),
        }
    }

    /// `None` if the name has no parameters.
    fn template(&self, name: Name, view: &Visibility) -> Resolved<Option<Arc<Parameterised>>> {
        match self.seen(name.var, view).ok_or_else(|| self.unknown(name, view, []))? {
            TableEntry::WithParameters(template) => Ok(Some(template.clone())),
            TableEntry::Plain(_) => Ok(None),
        }
    }

    fn unknown(
        &self,
        name: Name,
        view: &Visibility,
        others: impl IntoIterator<Item = Var>,
    ) -> Diagnostic {
        let known = self.entries.keys().copied().filter(|known| self.seen(*known, view).is_some());
        let known = known.chain(others).map(|known| known.name() as &str);
        let error =
            Diagnostic::at(name.span, format!("unknown {} `{}`", self.kind, name.var.name()));
        if let Some((_, place)) = self.entries.get(&name.var) {
            return error
                .label(*place, "it is declared here")
                .help("a file sees the names of a library from its `use` of that library on");
        }
        let error =
            Diagnostic { unresolved: Some(self.kind), ..error.suggest(name.var.name(), known) };
        if error.helps.is_empty() {
            error.help("a name is declared before it is used")
        } else {
            error
        }
    }
}

fn declared_twice(name: Name, first: Option<Span>) -> Diagnostic {
    Diagnostic::at(name.span, format!("`{}` is declared twice", name.var.name()))
        .label(first, "first declared here")
}

/// What a declared name means in an expression.
#[derive(Clone)]
pub enum Global {
    Variable,
    Location(Location),
    Def(Term),
}

pub struct Scope {
    pub actors: NameTable<Actor>,
    pub locks: NameTable<Lock>,
    pub policies: NameTable<Policy>,
    pub types: NameTable<Type>,
    pub globals: NameTable<Global>,
    pub view: Visibility,
    /// Those of the declaration that is being read. They hide types, policies and locks.
    pub parameters: Vec<Parameter>,
    pub written: Vec<(Term, Span)>,
    pub arrows: Vec<(Type, Span)>,
    pub annotations: Vec<Annotation>,
    pub open_terms: OpenPhrases,
    pub open_types: OpenPhrases,
    bot: Policy,
    /// Each bound name, and the variable that stands for it in the term.
    locals: FxHashMap<Var, Var>,
    /// Each such variable, the name it stands for, and how many enclosing binders use it.
    binders: FxHashMap<Var, (Var, usize)>,
}

/// What a use has to get back to once its instance has been read.
pub struct OuterScope {
    view: Visibility,
    parameters: Vec<Parameter>,
    open: [OpenPhrases; 2],
    locals: FxHashMap<Var, Var>,
    binders: FxHashMap<Var, (Var, usize)>,
}

impl Scope {
    pub fn new(signature: &Signature) -> Self {
        let (mut policies, mut types) =
            (NameTable::new(Namespace::Policy), NameTable::new(Namespace::Type));
        policies.predefine("bot", signature.bot().clone());
        policies.predefine("top", Policy::top());
        for (name, shape) in
            [("unit", Shape::Unit), ("nat", Shape::Nat), ("bool", signature.boolean())]
        {
            types.predefine(name, signature.public(shape));
        }
        let (actors, locks, globals) = (
            NameTable::new(Namespace::Actor),
            NameTable::new(Namespace::Lock),
            NameTable::new(Namespace::Name),
        );
        let (view, parameters, written, arrows, annotations, locals, binders) = Default::default();
        Self {
            actors,
            locks,
            policies,
            types,
            globals,
            view,
            parameters,
            written,
            arrows,
            annotations,
            open_terms: OpenPhrases::new(Limit::Depth),
            open_types: OpenPhrases::new(Limit::TypeNodes),
            bot: signature.bot().clone(),
            locals,
            binders,
        }
    }

    pub fn bot(&self) -> Policy {
        self.bot.clone()
    }

    /// The actors are those of all the files.
    pub fn actor(&self, name: Name) -> Resolved<Actor> {
        self.actors.get(name, &Visibility { own: 0..usize::MAX, ..Visibility::default() })
    }

    pub fn lock(&self, name: Name) -> Resolved<Lock> {
        if self.is_parameter(name) {
            let message = format!("`{}` is a parameter, and no lock", name.var.name());
            return Err(Diagnostic::at(name.span, message)
                .help("a parameter may stand for a set of locks, in an arrow or in a clause"));
        }
        self.locks.get(name, &self.view)
    }

    /// A name between braces, or before a `=>`.
    pub fn some_locks(&mut self, name: Name) -> Resolved<LockSet> {
        match self.parameter(name, ParameterKind::Locks)? {
            None => Ok(LockSet::EMPTY.with(self.lock(name)?)),
            Some(Some(Argument::Locks(locks))) => Ok(locks),
            Some(_) => Ok(LockSet::EMPTY),
        }
    }

    /// A name with no braces, which only a parameter may be.
    pub fn lock_set(&mut self, name: Name) -> Resolved<LockSet> {
        if self.is_parameter(name) {
            return self.some_locks(name);
        }
        let text = name.var.name();
        Err(Diagnostic::at(name.span, format!("expected a set of locks, found `{text}`"))
            .help("a set of locks has braces, as in `{s}` and `T -[{s}, bot]-> U`"))
    }

    pub fn policy(&mut self, name: Name) -> Resolved<Policy> {
        match self.parameter(name, ParameterKind::Policy)? {
            None => self.policies.get(name, &self.view),
            Some(Some(Argument::Policy(policy))) => Ok(policy),
            Some(_) => Ok(self.bot()),
        }
    }

    pub fn is_parameter(&self, name: Name) -> bool {
        self.parameters.iter().any(|parameter| parameter.name.var == name.var)
    }

    /// If `name` is a parameter: its argument, if it has one yet.
    fn parameter(&mut self, name: Name, kind: ParameterKind) -> Resolved<Option<Option<Argument>>> {
        let found = self.parameters.iter_mut().find(|parameter| parameter.name.var == name.var);
        found.map(|it| it.used_as(kind, name.span).map(Option::<&Argument>::cloned)).transpose()
    }

    pub fn add_parameter(&mut self, name: Name) -> Resolved<()> {
        if let Some(first) = self.parameters.iter().find(|it| it.name.var == name.var) {
            return Err(declared_twice(name, Some(first.name.span)));
        }
        let nowhere = Visibility::default();
        if self.types.seen(name.var, &nowhere).is_some()
            || self.policies.seen(name.var, &nowhere).is_some()
        {
            let message = format!("`{}` is built in, so it cannot be a parameter", name.var.name());
            return Err(Diagnostic::at(name.span, message));
        }
        within(name.span, Limit::Parameters.check(self.parameters.len() + 1))?;
        self.parameters.push(Parameter { name, kind: None, given: None });
        Ok(())
    }

    pub fn declare_template(&mut self, template: Arc<Parameterised>) -> Resolved<()> {
        match (template.namespace, template.name) {
            (Namespace::Policy, name) => {
                self.policies.enter(name, TableEntry::WithParameters(template))
            }
            (Namespace::Type, name) => self.types.enter(name, TableEntry::WithParameters(template)),
            (_, name) => self.globals.enter(name, TableEntry::WithParameters(template)),
        }
    }

    /// The declaration that `name` stands for, before these brackets.
    pub fn template(
        &self,
        namespace: Namespace,
        name: Name,
        brackets: Span,
    ) -> Resolved<Arc<Parameterised>> {
        let (found, help) = match namespace {
            Namespace::Name if self.locals.contains_key(&name.var) => (None, LISTS),
            Namespace::Name => (self.globals.template(name, &self.view)?, LISTS),
            _ if self.is_parameter(name) => (None, "a parameter stands for a whole type or policy"),
            Namespace::Type => (self.types.template(name, &self.view)?, LABELS),
            _ => (self.policies.template(name, &self.view)?, "drop the brackets"),
        };
        let message =
            || format!("`{}` has no parameters, so it takes no brackets", name.var.name());
        found.ok_or_else(|| Diagnostic::at(brackets, message()).help(help))
    }

    /// Leaves the scope of a use for that of a declaration with parameters.
    pub fn step_into(&mut self, view: Visibility, parameters: Vec<Parameter>) -> OuterScope {
        let open = [Limit::Depth, Limit::TypeNodes].map(OpenPhrases::new);
        let (locals, binders) = Default::default();
        self.exchange(OuterScope { view, parameters, open, locals, binders })
    }

    pub fn step_out(&mut self, outer: OuterScope) {
        self.exchange(outer);
    }

    fn exchange(&mut self, mut other: OuterScope) -> OuterScope {
        std::mem::swap(&mut self.view, &mut other.view);
        std::mem::swap(&mut self.parameters, &mut other.parameters);
        std::mem::swap(&mut self.open_terms, &mut other.open[0]);
        std::mem::swap(&mut self.open_types, &mut other.open[1]);
        std::mem::swap(&mut self.locals, &mut other.locals);
        std::mem::swap(&mut self.binders, &mut other.binders);
        other
    }

    /// A kind of thing that `name` stands for here, if there is one.
    pub fn namespace_of(&self, name: Var) -> Option<Namespace> {
        let declared = [
            (Namespace::Lock, self.locks.entries.contains_key(&name)),
            (Namespace::Actor, self.actors.entries.contains_key(&name)),
            (Namespace::Policy, self.policies.entries.contains_key(&name)),
            (Namespace::Type, self.types.entries.contains_key(&name)),
            (
                Namespace::Name,
                self.globals.entries.contains_key(&name) || self.locals.contains_key(&name),
            ),
        ];
        declared.into_iter().find_map(|(namespace, is_declared)| is_declared.then_some(namespace))
    }

    /// The first actor, for an example in a message.
    pub fn some_actor(&self) -> &'static str {
        let first =
            self.actors.entries.iter().min_by_key(|(_, (_, at))| at.map(|it| it.range().start));
        first.map_or("public", |(name, _)| name.name())
    }

    pub fn ty(&mut self, name: Name) -> Resolved<Type> {
        match self.parameter(name, ParameterKind::Type)? {
            None => self.types.get(name, &self.view),
            Some(Some(Argument::Type(ty))) => Ok(ty),
            Some(_) => Ok(Type::new(Shape::Unit, self.bot())),
        }
    }

    pub fn clauses(&self, (clauses, span): (Vec<Clause>, Span)) -> Resolved<Policy> {
        within(span, Limit::Clauses.check(clauses.len())).map(|()| Policy::new(clauses))
    }

    pub fn public(&mut self, (shape, span): (Shape, Span)) -> Resolved<Type> {
        self.open_types.end(span);
        let ty = Type::new(shape, self.bot());
        within(span, Limit::TypeNodes.check(ty.size())).map(|()| ty)
    }

    /// `arrow` is the place of the `->`, with the locks and the pc.
    pub fn function_type(&mut self, function: Arrow, arrow: Span, whole: Span) -> Resolved<Type> {
        let ty = self.public((Shape::Arrow(function), whole))?;
        self.arrows.push((ty.clone(), arrow));
        Ok(ty)
    }

    pub fn label(&self, ty: Type, (policy, span): (Policy, Span)) -> Resolved<Type> {
        within(span, limits::join(ty.policy(), &policy)).map(|joined| ty.with_policy(joined))
    }

    /// A binder that hides a `var` gets another name, so that it cannot capture it in a `def`.
    pub fn bind(&mut self, name: Var) -> Var {
        if name == Var::wildcard() {
            return name;
        }
        let is_input = |x| {
            matches!(self.globals.seen(x, &self.view), Some(TableEntry::Plain(Global::Variable)))
        };
        let x = *self
            .locals
            .entry(name)
            .or_insert_with(|| name.avoiding(|x| is_input(x) || self.binders.contains_key(&x)));
        self.binders.entry(x).or_insert((name, 0)).1 += 1;
        x
    }

    pub fn unbind(&mut self, x: Var) -> Var {
        if let Some((name, uses)) = self.binders.get_mut(&x) {
            *uses -= 1;
            if *uses == 0 {
                self.locals.remove(name);
                self.binders.remove(&x);
            }
        }
        x
    }

    pub fn term(&mut self, name: Name) -> Resolved<Term> {
        let term = match (self.locals.get(&name.var), self.globals.seen(name.var, &self.view)) {
            (Some(x), _) => Term::var(*x),
            (None, None) if name.var.name() == "not" => sugar::not(),
            (None, None) => {
                return Err(self.globals.unknown(name, &self.view, self.locals.keys().copied()));
            }
            (None, Some(_)) => match self.globals.get(name, &self.view)? {
                Global::Variable => Term::var(name.var),
                Global::Location(l) => Term::loc(l),
                Global::Def(body) => return Ok(body),
            },
        };
        self.node((term, name.span))
    }

    pub fn number(&mut self, (digits, span): (&str, Span)) -> Resolved<Term> {
        within(span, Limit::Digits.check(digits.len()))?;
        self.node((Term::nat(decimal(digits.as_bytes())), span))
    }

    pub fn node(&mut self, (term, span): (Term, Span)) -> Resolved<Term> {
        self.open_terms.end(span);
        within(span, Limit::Depth.check(term.depth()))?;
        within(span, Limit::Nodes.check(term.size().max(self.written.len())))?;
        self.written.push((term.clone(), span));
        Ok(term)
    }
}

pub fn within<T>(span: Span, checked: Result<T, Limit>) -> Resolved<T> {
    checked.map_err(|limit| Diagnostic::from(limit).label(span, ""))
}

/// By halves, because `num-bigint` reads digits in quadratic time.
fn decimal(digits: &[u8]) -> BigUint {
    if digits.len() <= 2000 {
        return BigUint::parse_bytes(digits, 10).unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    decimal(high) * BigUint::from(10u8).pow(low.len() as u32) + decimal(low)
}
