//! Declarations with parameters, and their instances.
//!
//! Such a declaration is read once with placeholders, which checks its syntax and its names, and shows
//! what kind of thing each parameter is. Its text is then read anew for each distinct list of arguments.
//! So an instance is an ordinary declaration, and nothing past this room knows of parameters.

use super::declare::{Declarations, Meaning, as_value};
use super::lexer::{Token, tokens};
use super::parse::{Phrase, PhraseKind, phrase};
use super::scope::{Name, Namespace, Resolved, Visibility, within};
use super::{Diagnostic, Names, Printer, Span, ValueOwner};
use crate::limits::Limit;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use whr_spec::{LockSet, Policy, Shape, Term, Type, Var, deep};

/// The text between `[` and `]`, and the place of the whole.
pub type Brackets<'t> = (&'t str, Span);

/// Messages go by the names of only so many instances of types, since the printer tries each in turn.
const MOST_ABBREVIATIONS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum ParameterKind {
    #[strum(serialize = "a type")]
    Type,
    #[strum(serialize = "a policy")]
    Policy,
    #[strum(serialize = "a lock set")]
    Locks,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Type(Type),
    Policy(Policy),
    Locks(LockSet),
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    /// What it stands for, and where that first shows. One that is never used has no kind.
    pub kind: Option<(ParameterKind, Span)>,
    /// `None` while the declaration is first read.
    pub given: Option<Argument>,
}

/// A declaration with parameters.
#[derive(Debug)]
pub struct Parameterised {
    pub name: Name,
    pub(super) namespace: Namespace,
    pub is_semantic: bool,
    parameters: Vec<Parameter>,
    /// The whole declaration, and where it starts.
    text: String,
    start: usize,
    /// The names that it could see.
    view: Visibility,
    /// The number of its file.
    pub file: usize,
}

/// What has been done for instances so far.
#[derive(Default)]
pub struct Instances {
    /// By the start of the declaration, and the arguments.
    made: FxHashMap<(usize, Vec<Argument>), Instantiated>,
    /// How many brackets and instances are being read, each for the one before.
    depth: usize,
    bytes_read: usize,
    /// If a declaration with parameters is being read for the first time: how many terms and
    /// annotations had been written before it.
    trial: Option<(usize, usize)>,
}

#[derive(Clone)]
enum Instantiated {
    Policy(Policy),
    Type(Type),
    Def(Term),
    Semantic(Var),
}

impl Parameterised {
    /// As in `choose[p]`.
    pub fn head(&self) -> String {
        let names = self.parameters.iter().map(|parameter| parameter.name.var.name());
        format!("{}[{}]", self.name.var.name(), Vec::from_iter(names).join(", "))
    }
}

impl Parameter {
    /// What it stands for here, where it must be of this kind.
    pub fn used_as(&mut self, kind: ParameterKind, span: Span) -> Resolved<Option<&Argument>> {
        let (first, place) = *self.kind.get_or_insert((kind, span));
        if first != kind {
            let message = format!("`{}` is used as {kind} and as {first}", self.name.var.name());
            return Err(Diagnostic::at(span, message).label(place, format!("here it is {first}")));
        }
        Ok(self.given.as_ref())
    }
}

impl Declarations {
    /// The `[p, q]` after the name that is being declared.
    pub fn parameters(&mut self, brackets: Brackets<'_>) -> Resolved<()> {
        // An instance has them already.
        if !self.scope.parameters.is_empty() {
            return Ok(());
        }
        for (text, start) in pieces(brackets)? {
            let name = sole_name(text, start).ok_or_else(|| {
                Diagnostic::at(Span::new(start, start + text.len()), "a parameter is a name")
                    .help("its uses show whether it is a type, a policy or a lock set")
            })?;
            self.scope.add_parameter(name)?;
        }
        self.instances.trial = Some((self.scope.written.len(), self.scope.annotations.len()));
        Ok(())
    }

    /// Ends a `policy`, `type`, `def` or `semantic` declaration, whose whole text is at `span`.
    pub fn define(
        &mut self,
        (name, meaning): (Name, Meaning),
        text: &str,
        span: Span,
    ) -> Resolved<()> {
        let Some((terms, annotations)) = self.instances.trial.take() else {
            return self.declare(name, meaning);
        };
        self.scope.written.truncate(terms);
        self.scope.annotations.truncate(annotations);
        let namespace = match &meaning {
            Meaning::Policy(_) => Namespace::Policy,
            Meaning::Type(_) => Namespace::Type,
            Meaning::Def(_) => Namespace::Name,
            Meaning::Semantic { value, .. } => {
                as_value(&value.0, value.1).map(|_| Namespace::Name)?
            }
        };
        let template = Arc::new(Parameterised {
            name,
            namespace,
            is_semantic: matches!(meaning, Meaning::Semantic { .. }),
            parameters: std::mem::take(&mut self.scope.parameters),
            text: text.into(),
            start: span.range().start,
            view: self.scope.view.before(span),
            file: self.file,
        });
        self.program().templates.push(template.clone());
        self.program.names.hides_not |= namespace == Namespace::Name && name.var.name() == "not";
        self.scope.declare_template(template)
    }

    pub fn policy_instance(&mut self, name: Name, brackets: Brackets<'_>) -> Resolved<Policy> {
        match self.instance(Namespace::Policy, name, brackets)? {
            Some(Instantiated::Policy(policy)) => Ok(policy),
            _ => Ok(self.scope.bot()),
        }
    }

    pub fn type_instance(&mut self, name: Name, brackets: Brackets<'_>) -> Resolved<Type> {
        match self.instance(Namespace::Type, name, brackets)? {
            Some(Instantiated::Type(ty)) => Ok(ty),
            _ => Ok(Type::new(Shape::Unit, self.scope.bot())),
        }
    }

    pub fn term_instance(&mut self, name: Name, brackets: Brackets<'_>) -> Resolved<Term> {
        let term = match self.instance(Namespace::Name, name, brackets)? {
            Some(Instantiated::Def(body)) => return Ok(body),
            Some(Instantiated::Semantic(x)) => Term::var(x),
            // A function may stand wherever a value must.
            _ => Term::lambda(Var::wildcard(), Term::unit()),
        };
        self.scope.node((term, name.span.to(brackets.1)))
    }

    /// `None` within a declaration that is being read with placeholders.
    fn instance(
        &mut self,
        namespace: Namespace,
        name: Name,
        brackets: Brackets<'_>,
    ) -> Resolved<Option<Instantiated>> {
        let (template, span) =
            (self.scope.template(namespace, name, brackets.1)?, name.span.to(brackets.1));
        let pieces = pieces(brackets)?;
        let (wanted, given) = (template.parameters.len(), pieces.len());
        if wanted != given {
            let arguments = if wanted == 1 { "argument" } else { "arguments" };
            let message =
                format!("`{}` takes {wanted} {arguments}, and is given {given}", template.head());
            return Err(
                Diagnostic::at(span, message).label(template.name.span, "it is declared here")
            );
        }
        let each = template.parameters.iter().zip(pieces);
        let arguments = self.nested(span, brackets.0.len(), |file| {
            each.map(|(parameter, piece)| file.argument(&template, parameter, piece)).collect()
        })?;
        if self.instances.trial.is_some() {
            return Ok(None);
        }
        let key: (usize, Vec<Argument>) = (template.start, arguments);
        if let Some(made) = self.instances.made.get(&key) {
            return Ok(Some(made.clone()));
        }
        let made = self.nested(span, template.text.len(), |file| file.make(&template, &key.1));
        let made = made.map_err(|error| self.in_an_instance(error, span))?;
        self.instances.made.insert(key, made.clone());
        Ok(Some(made))
    }

    /// Does `work`, which reads so many bytes once more, within the limits.
    fn nested<T>(
        &mut self,
        span: Span,
        bytes: usize,
        work: impl FnOnce(&mut Self) -> Resolved<T>,
    ) -> Resolved<T> {
        self.instances.bytes_read += bytes;
        within(span, Limit::InstanceBytes.check(self.instances.bytes_read))?;
        within(span, Limit::InstanceDepth.check(self.instances.depth + 1))?;
        self.instances.depth += 1;
        let done = deep(|| work(self));
        self.instances.depth -= 1;
        done
    }

    /// Of a chain of uses, only the outermost is shown.
    fn in_an_instance(&self, mut error: Diagnostic, used_at: Span) -> Diagnostic {
        if self.instances.depth > 0 {
            return error;
        }
        // An expression from the command line has no place among the files.
        error.labels.retain(|_| self.reads_files());
        error.label(used_at, "for this instance")
    }

    fn argument(
        &mut self,
        template: &Parameterised,
        parameter: &Parameter,
        (text, start): (&str, usize),
    ) -> Resolved<Argument> {
        let Some((kind, _)) = parameter.kind else {
            // Nothing depends on it. Passing a parameter on to it says nothing of that one's kind.
            let is_passed_on = sole_name(text, start).is_some_and(|it| self.scope.is_parameter(it));
            if !is_passed_on {
                let mut read = |kind| phrase(self, PhraseKind::Argument(kind), text, start);
                read(ParameterKind::Type).or_else(|error| {
                    read(ParameterKind::Policy)
                        .or_else(|_| read(ParameterKind::Locks))
                        .map_err(|_| error)
                })?;
            }
            return Ok(Argument::Type(Type::new(Shape::Unit, self.scope.bot())));
        };
        match phrase(self, PhraseKind::Argument(kind), text, start) {
            Ok(Phrase::Argument(argument)) => Ok(argument),
            Ok(_) => Err(Diagnostic::new(format!("expected {kind}"))),
            Err(error) if !error.notes.is_empty() => Err(error),
            Err(error) => Err(error.note(format!(
                "in `{}`, `{}` is {kind}",
                template.head(),
                parameter.name.var.name()
            ))),
        }
    }

    fn make(&mut self, template: &Parameterised, arguments: &[Argument]) -> Resolved<Instantiated> {
        let given = template.parameters.iter().zip(arguments);
        let given =
            given.map(|(it, argument)| Parameter { given: Some(argument.clone()), ..it.clone() });
        let outer = self.scope.step_into(template.view.clone(), given.collect());
        let read = phrase(self, PhraseKind::Definition, &template.text, template.start);
        self.scope.step_out(outer);
        let Phrase::Definition(meaning) = read? else {
            return Err(Diagnostic::new("expected a declaration"));
        };
        Ok(match *meaning {
            Meaning::Policy(policy) => Instantiated::Policy(policy),
            Meaning::Type(ty) => {
                self.abbreviate(template, arguments, &ty);
                Instantiated::Type(ty)
            }
            Meaning::Def(body) => {
                let name = self.instance_name(template, arguments)?;
                self.program.defs.push((name, body.clone()));
                Instantiated::Def(body)
            }
            Meaning::Semantic { ty, value, is_assumed } => {
                let var = self.instance_name(template, arguments)?;
                let owner = match self.owner_of(template.file) {
                    ValueOwner::Library(file) if file != self.file => {
                        ValueOwner::InstanceFrom(file)
                    }
                    owner => owner,
                };
                // An expression from the command line may ask again for one that the file has.
                if !self.program.context.variables.contains_key(&var) {
                    self.add_semantic(Name { var, ..template.name }, ty, value, is_assumed, owner)?;
                }
                Instantiated::Semantic(var)
            }
        })
    }

    /// As a use would spell it with no abbreviations, so that it reads back, and is the same in every client.
    fn instance_name(&mut self, template: &Parameterised, arguments: &[Argument]) -> Resolved<Var> {
        let Names { actors, locks, .. } = &self.program.names;
        let names = Names { actors: actors.clone(), locks: locks.clone(), ..Names::default() };
        let (printer, left) =
            (Printer::new(&self.program.signature, &names), Limit::InstanceBytes.most());
        let name = spelt(template, arguments, printer, |ty| {
            printer.type_up_to(ty, left / char::MAX_LEN_UTF8)
        });
        self.instances.bytes_read += name.len();
        within(template.name.span, Limit::InstanceBytes.check(self.instances.bytes_read))?;
        Ok(Var::new(&name))
    }

    /// So that messages say `list[paper]`. With `type same[T] = T`, a `nat` is still called `nat`.
    fn abbreviate(&mut self, template: &Parameterised, arguments: &[Argument], ty: &Type) {
        let is_an_argument =
            arguments.iter().any(|it| matches!(it, Argument::Type(it) if it == ty));
        if self.program.names.types.len() < MOST_ABBREVIATIONS && !is_an_argument && ty.size() > 1 {
            let printer = self.program.printer();
            let name = spelt(template, arguments, printer, |ty| printer.brief_type(ty));
            self.program.names.types.extend((!name.contains('…')).then(|| (name, ty.clone())));
        }
    }
}

fn spelt(
    template: &Parameterised,
    arguments: &[Argument],
    printer: Printer<'_>,
    of_type: impl Fn(&Type) -> String,
) -> String {
    let words = arguments.iter().map(|argument| match argument {
        Argument::Type(ty) => of_type(ty),
        Argument::Policy(policy) => printer.policy(policy),
        Argument::Locks(locks) => printer.locks(*locks),
    });
    format!("{}[{}]", template.name.var.name(), Vec::from_iter(words).join(", "))
}

/// What stands between the commas, each with its start.
fn pieces((text, span): Brackets<'_>) -> Resolved<Vec<(&str, usize)>> {
    let start = span.range().start + 1;
    let (mut pieces, mut depth, mut piece) = (Vec::new(), 0usize, None::<(usize, usize)>);
    let end = (start + text.len(), Token::Comma, start + text.len() + 1);
    for token in tokens(text, start).chain([Ok(end)]) {
        let (from, token, to) = token?;
        match token {
            Token::Comma if depth == 0 || from == end.0 => {
                let nothing =
                    || Diagnostic::at(Span::new(from, to), "something is missing before this");
                let (first, last) = piece.take().ok_or_else(nothing)?;
                pieces.push((&text[first - start..last - start], first));
                continue;
            }
            Token::LeftParen | Token::LeftBrace | Token::LeftBracket => depth += 1,
            Token::RightParen | Token::RightBrace | Token::RightBracket => {
                depth = depth.saturating_sub(1)
            }
            _ => {}
        }
        piece = Some((piece.map_or(from, |(first, _)| first), to));
    }
    Ok(pieces)
}

fn sole_name(text: &str, start: usize) -> Option<Name> {
    let mut words = tokens(text, start);
    match (words.next(), words.next()) {
        (Some(Ok((from, Token::Name(name), to))), None) => {
            Some(Name::new((name, Span::new(from, to))))
        }
        _ => None,
    }
}
