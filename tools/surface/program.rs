//! A file with its libraries: a judgment `Γ; Σ; θ ⊢pc e : τ`, the values that a run starts from, and names.

use super::prelude::Library;
use super::{Names, Parameterised, Printer, Span};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use whr_spec::{Context, Location, Lock, Signature, Substitution, Term, Type, Var};

#[derive(Clone, Debug)]
pub struct Program {
    pub signature: Signature,
    pub names: Names,
    /// `Γ` has the `var`s and the `semantic` names.
    pub context: Context,
    /// The `var`s, in the order declared.
    pub inputs: Vec<Declared<Var>>,
    /// The `loc`s, in the order declared.
    pub cells: Vec<Declared<Location>>,
    pub semantic: Vec<Semantic>,
    /// The `def`s, in the order declared. They are already expanded wherever they are used.
    pub defs: Vec<(Var, Term)>,
    /// The declarations with parameters. Their instances are among the others.
    pub templates: Vec<Arc<Parameterised>>,
    /// Each after those that it uses, so the one that was asked about is the last.
    pub files: Vec<DeclaringFile>,
    /// `()` in a library.
    pub main: Term,
    /// `τ`, unless it is left to inference.
    pub ty: Option<Type>,
    pub spans: Spans,
}

/// A `var` or a `loc`.
#[derive(Clone, Debug)]
pub struct Declared<Id> {
    pub id: Id,
    pub ty: Type,
    /// What a run starts from. It may mention earlier `var`s and `semantic` names.
    pub value: Option<Term>,
    pub span: Option<Span>,
}

/// A value that is checked against the logical relation, and then used at its type.
#[derive(Clone, Debug)]
pub struct Semantic {
    pub name: Var,
    pub ty: Type,
    pub value: Term,
    pub span: Span,
    /// Whether a verdict is to take it on trust.
    pub is_assumed: bool,
    pub owner: ValueOwner,
}

/// Whose a `semantic` value is. A library goes by its number in [`Program::files`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueOwner {
    Program,
    Library(usize),
    /// A library has declared it with parameters, and another file has given the arguments.
    InstanceFrom(usize),
}

/// What one of a program's files adds to it.
#[derive(Clone, Debug)]
pub struct DeclaringFile {
    /// Where its text lies among the spans.
    pub bytes: Range<usize>,
    /// The place of the word `library`, if it is one.
    pub library: Option<Span>,
    /// The files that it uses, directly or not, each after those that it uses; and last itself.
    pub closure: Vec<usize>,
    /// The actors that it has when it is checked alone.
    pub actors: Vec<String>,
    /// The numbers of its own locks and cells.
    pub locks: Range<usize>,
    pub cells: Range<usize>,
}

/// A type that the user has stated for an expression or a binder. It is no part of the term.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub term: Term,
    /// If it is about a variable that `term` binds: the position of the subterm that is its scope.
    pub binder: Option<usize>,
    pub ty: Type,
    pub span: Span,
}

/// Where things were written. A program that was not parsed has none.
#[derive(Clone, Debug, Default)]
pub struct Spans {
    pub(super) terms: Vec<(Term, Span)>,
    /// Built when it is first asked for: a program that is typed never needs it.
    by_address: OnceLock<FxHashMap<usize, Place>>,
    pub(super) locks: Vec<Span>,
    /// Each function type that was written, and the place of its arrow.
    pub(super) arrows: Vec<(Type, Span)>,
    pub annotations: Vec<Annotation>,
    pub pc: Option<Span>,
    pub under: Option<Span>,
    pub main_type: Option<Span>,
    pub main: Option<Span>,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    span: Span,
    is_written: bool,
}

impl Spans {
    /// Where this very node was written; inside a `def`, if it came from one. A node that sugar
    /// made has the place of the form around it, and the library's nodes have none.
    pub fn of(&self, term: &Term) -> Option<Span> {
        self.place(term).map(|place| place.span)
    }

    /// Whether the user wrote this very node, as they did not the `()` of an `if` with no `else`.
    pub fn is_written(&self, term: &Term) -> bool {
        self.place(term).is_some_and(|place| place.is_written)
    }

    /// Each node that was written, inner ones first.
    pub fn iter(&self) -> impl Iterator<Item = &(Term, Span)> {
        self.terms.iter()
    }

    fn place(&self, term: &Term) -> Option<&Place> {
        let index = || {
            let mut places = FxHashMap::default();
            for (term, span) in &self.terms {
                places.entry(term.address()).or_insert(Place { span: *span, is_written: true });
            }
            for (term, span) in &self.terms {
                let mut made: Vec<&Term> = term.expr().subterms().map(|(_, inner)| inner).collect();
                while let Some(inner) = made.pop() {
                    if let (Entry::Vacant(place), None) =
                        (places.entry(inner.address()), Library::of(inner))
                    {
                        place.insert(Place { span: *span, is_written: false });
                        made.extend(inner.expr().subterms().map(|(_, inner)| inner));
                    }
                }
            }
            places
        };
        self.by_address.get_or_init(index).get(&term.address())
    }

    /// Where the arrow of this very type was written. A label makes a new node, with the same parts.
    pub fn of_arrow(&self, ty: &Type, within: Span) -> Option<Span> {
        let is_it = |(written, _): &&(Type, Span)| std::ptr::eq(written.shape(), ty.shape());
        let is_like = |(written, place): &&(Type, Span)| {
            written.shape() == ty.shape() && place.range().start >= within.range().start
        };
        let all = || self.arrows.iter();
        all().find(is_it).or_else(|| all().find(is_like)).map(|(_, span)| *span)
    }

    pub fn of_lock(&self, lock: Lock) -> Option<Span> {
        self.locks.get(lock.index()).copied()
    }
}

impl Program {
    /// The program that states a judgment, with made-up names: `a, b, …`, `s, t, …`, `l0, l1, …`.
    pub fn from_judgment(
        signature: Signature,
        context: Context,
        main: Term,
        ty: Option<Type>,
    ) -> Self {
        let lettered = |letters: &str, index: usize| match letters.get(index..=index) {
            Some(letter) => letter.to_string(),
            None => format!("{}{index}", &letters[..1]),
        };
        let unused = |name: String| {
            Var::new(&name).avoiding(|x| context.variables.contains_key(&x)).name().to_string()
        };
        let names = Names {
            actors: signature.actors().map(|actor| lettered("abcd", actor.index())).collect(),
            locks: signature.locks().iter().map(|lock| lettered("stuv", lock.index())).collect(),
            locations: context
                .store
                .keys()
                .map(|l| (*l, unused(format!("l{}", l.index()))))
                .collect(),
            ..Names::default()
        };
        fn declared<Id: Copy>((id, ty): (&Id, &Type)) -> Declared<Id> {
            Declared { id: *id, ty: ty.clone(), value: None, span: None }
        }
        let inputs = context.variables.iter().map(declared).collect();
        let cells = context.store.iter().map(declared).collect();
        let (semantic, defs, templates, files, spans) = Default::default();
        Self {
            signature,
            names,
            context,
            inputs,
            cells,
            semantic,
            defs,
            templates,
            files,
            main,
            ty,
            spans,
        }
    }

    /// The place of the word `library`, if the file that was asked about is one.
    pub fn library(&self) -> Option<Span> {
        self.files.last()?.library
    }

    /// The number of the file that a span is in.
    pub fn file_at(&self, span: Span) -> Option<usize> {
        let at = span.range().start;
        self.files.iter().position(|file| file.bytes.start <= at && at <= file.bytes.end)
    }

    /// The file's own `semantic` declarations with parameters that have no instance.
    pub fn uninstantiated(&self) -> impl Iterator<Item = &Parameterised> {
        let is_own = |it: &&Parameterised| it.is_semantic && it.file + 1 == self.files.len();
        let is_unused =
            |it: &&Parameterised| self.semantic.iter().all(|made| made.span != it.name.span);
        self.templates.iter().map(Arc::as_ref).filter(is_own).filter(is_unused)
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.signature, &self.names)
    }

    /// `term` with each `semantic` name replaced by its value.
    pub fn inline_semantic(&self, term: &Term) -> Term {
        term.close(&self.semantic_values())
    }

    /// A value mentions only earlier `var`s, and no later binder has the name of one. So none is captured.
    pub(super) fn semantic_values(&self) -> Substitution {
        let mut values = Substitution::new();
        for declared in &self.semantic {
            values.insert(declared.name, declared.value.close(&values));
        }
        values
    }

    /// The judgment's context without the `semantic` names: that of [`Program::inline_semantic`].
    pub fn inlined_context(&self) -> Context {
        let variables = self.inputs.iter().map(|input| (input.id, input.ty.clone())).collect();
        Context { variables, ..self.context.clone() }
    }
}
