//! What each name means at a point in a file.

use super::nesting::OpenPhrases;
use super::{Annotation, Diagnostic, Span, sugar};
use crate::limits::{self, Limit};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use whr_spec::{Actor, Clause, Location, Lock, Policy, Shape, Signature, Term, Type, Var};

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

/// The declared names of one namespace.
pub struct NameTable<T> {
    kind: Namespace,
    entries: FxHashMap<Var, (T, Option<Span>)>,
}

impl<T: Clone> NameTable<T> {
    fn new(kind: Namespace) -> Self {
        Self { kind, entries: FxHashMap::default() }
    }

    pub fn predefine(&mut self, name: &str, meaning: T) {
        self.entries.insert(Var::new(name), (meaning, None));
    }

    pub fn declare(&mut self, name: Name, meaning: T) -> Resolved<()> {
        let text = name.var.name();
        match self.entries.insert(name.var, (meaning, Some(name.span))) {
            None => Ok(()),
            Some((_, None)) => {
                Err(Diagnostic::at(name.span, format!("`{text}` is a built-in {}", self.kind)))
            }
            Some((_, first)) => {
                Err(Diagnostic::at(name.span, format!("`{text}` is declared twice"))
                    .label(first, "first declared here"))
            }
        }
    }

    fn get(&self, name: Name) -> Resolved<T> {
        self.entries
            .get(&name.var)
            .map(|(meaning, _)| meaning.clone())
            .ok_or_else(|| self.unknown(name, []))
    }

    fn unknown(&self, name: Name, others: impl IntoIterator<Item = Var>) -> Diagnostic {
        let known = self.entries.keys().copied().chain(others).map(|known| known.name() as &str);
        let error =
            Diagnostic::at(name.span, format!("unknown {} `{}`", self.kind, name.var.name()));
        let error =
            Diagnostic { unresolved: Some(self.kind), ..error.suggest(name.var.name(), known) };
        if error.helps.is_empty() {
            error.help("a name is declared before it is used")
        } else {
            error
        }
    }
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
    pub written: Vec<(Term, Span)>,
    pub annotations: Vec<Annotation>,
    pub open_terms: OpenPhrases,
    pub open_types: OpenPhrases,
    bot: Policy,
    /// Each bound name, and the variable that stands for it in the term.
    locals: FxHashMap<Var, Var>,
    /// Each such variable, the name it stands for, and how many enclosing binders use it.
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
        let (written, annotations, locals, binders) = Default::default();
        Self {
            actors,
            locks,
            policies,
            types,
            globals,
            written,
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

    pub fn actor(&self, name: Name) -> Resolved<Actor> {
        self.actors.get(name)
    }

    pub fn lock(&self, name: Name) -> Resolved<Lock> {
        self.locks.get(name)
    }

    pub fn policy(&self, name: Name) -> Resolved<Policy> {
        self.policies.get(name)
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
        let first = self.actors.entries.iter().min_by_key(|(_, (actor, _))| *actor);
        first.map_or("public", |(name, _)| name.name())
    }

    pub fn ty(&self, name: Name) -> Resolved<Type> {
        self.types.get(name)
    }

    pub fn clauses(&self, (clauses, span): (Vec<Clause>, Span)) -> Resolved<Policy> {
        within(span, Limit::Clauses.check(clauses.len())).map(|()| Policy::new(clauses))
    }

    pub fn public(&mut self, (shape, span): (Shape, Span)) -> Resolved<Type> {
        self.open_types.end(span);
        let ty = Type::new(shape, self.bot());
        within(span, Limit::TypeNodes.check(ty.size())).map(|()| ty)
    }

    pub fn label(&self, ty: Type, (policy, span): (Policy, Span)) -> Resolved<Type> {
        within(span, limits::join(ty.policy(), &policy)).map(|joined| ty.with_policy(joined))
    }

    /// A binder that hides a `var` gets another name, so that it cannot capture it in a `def`.
    pub fn bind(&mut self, name: Var) -> Var {
        if name == Var::wildcard() {
            return name;
        }
        let is_input = |x| matches!(self.globals.entries.get(&x), Some((Global::Variable, _)));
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
        let term = match (self.locals.get(&name.var), self.globals.entries.get(&name.var)) {
            (Some(x), _) => Term::var(*x),
            (None, Some((Global::Variable, _))) => Term::var(name.var),
            (None, Some((Global::Location(l), _))) => Term::loc(*l),
            (None, Some((Global::Def(body), _))) => return Ok(body.clone()),
            (None, None) if name.var.name() == "not" => sugar::not(),
            (None, None) => return Err(self.globals.unknown(name, self.locals.keys().copied())),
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
