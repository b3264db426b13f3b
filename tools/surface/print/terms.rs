//! Printing terms.

use super::Printer;
use super::binders::Binders;
use crate::surface::operators::{Infix, Level, conditional, negated, truth};
use crate::surface::prelude::{Library, unrolled};
use pretty::{Arena, DocAllocator, DocBuilder};
use std::cell::Cell;
use whr_spec::{Expr, Lock, Term, Var, deep};

pub(super) const ONE_LINE: usize = usize::MAX / 4;

/// Indenting a term that is nested 100,000 deep all the way would take gigabytes of spaces.
const MOST_INDENTS: usize = 24;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

impl Printer<'_> {
    /// In full, on one line.
    pub fn term(&self, term: &Term) -> String {
        self.pretty(term, ONE_LINE)
    }

    /// In full, broken into lines of about `width`.
    pub fn pretty(&self, term: &Term, width: usize) -> String {
        self.lay_out(term, width, usize::MAX)
    }

    pub(super) fn lay_out(&self, term: &Term, width: usize, most_nodes: usize) -> String {
        let arena = Arena::new();
        let typesetter = Typesetter {
            printer: *self,
            binders: Binders::new(self.names, most_nodes < usize::MAX),
            arena: &arena,
            nodes_left: Cell::new(most_nodes),
            most_characters: most_nodes,
            indents: Cell::new(0),
            hides_not: Cell::new(self.names.hides_not),
            abridged_within: (most_nodes < usize::MAX).then(|| term.address()),
        };
        typesetter.at(Level::Sequence, term).group().pretty(width).to_string()
    }
}

struct Typesetter<'a> {
    printer: Printer<'a>,
    binders: Binders<'a>,
    arena: &'a Arena<'a>,
    nodes_left: Cell<usize>,
    most_characters: usize,
    indents: Cell<usize>,
    /// Whether `not` means something else here than the predefined negation.
    hides_not: Cell<bool>,
    /// The whole term, if it is only quoted. Inside it a recursive function shows as its name.
    abridged_within: Option<usize>,
}

impl<'a> Typesetter<'a> {
    fn text(&self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    /// `term` where the grammar asks for `level`, in parentheses if it is looser.
    fn at(&self, level: Level, term: &Term) -> Doc<'a> {
        let Some(nodes_left) = self.nodes_left.get().checked_sub(1) else {
            return self.text("…");
        };
        self.nodes_left.set(nodes_left);
        let hides_not = self.hides_not.get();
        let (own, doc) = deep(|| self.sugar(term).unwrap_or_else(|| self.construct(term)));
        self.hides_not.set(hides_not);
        if own >= level { doc } else { doc.group().parens() }
    }

    /// On the same line if it fits, and otherwise indented on the next.
    fn indented(&self, level: Level, term: &Term) -> Doc<'a> {
        let indents = self.indents.replace(self.indents.get() + 1);
        let doc = self.arena.line() + self.at(level, term).group();
        self.indents.set(indents);
        doc.nest(if indents < MOST_INDENTS { 2 } else { 0 })
    }

    fn sugar(&self, term: &Term) -> Option<(Level, Doc<'a>)> {
        if let Some(truth) = truth(term) {
            return Some((Level::Operand, self.text(truth.to_string())));
        }
        let uses_shorthand = self.printer.uses_shorthand;
        if let Some((infix, a, b)) =
            Infix::of(term).filter(|_| uses_shorthand || conditional(term).is_none())
        {
            let (left, right) = infix.operand_levels();
            let doc =
                self.at(left, a) + " " + infix.symbol() + self.indented(right.max(Level::Or), b);
            return Some((infix.level(), doc.group()));
        }
        if let Some(e) = negated(term).filter(|_| uses_shorthand && !self.hides_not.get()) {
            return Some((Level::Application, self.text("not ") + self.at(Level::Operand, e)));
        }
        if let Some((test, yes, no)) = conditional(term) {
            return Some(self.branches(
                self.text("if ") + self.at(Level::Sequence, test).group(),
                yes,
                no,
            ));
        }
        if let Some(name) = self.abridged_within.and_then(|whole| function_name(term, whole)) {
            return Some((Level::Operand, self.text(name)));
        }
        let (f, function) = recursive(term)?;
        let (f, function) = self.binders.binder(f, function);
        let definition = self.definition(format!("rec {}", self.bound(f)), &function, true);
        Some((Level::Sequence, definition + self.arena.line() + f.name()))
    }

    fn construct(&self, term: &Term) -> (Level, Doc<'a>) {
        let line = || self.arena.line();
        let atom = |doc| (Level::Operand, doc);
        let prefix =
            |keyword, e| (Level::Application, self.text(keyword) + self.at(Level::Operand, e));
        let whole = |e| self.at(Level::Sequence, e).group();
        match term.expr() {
            Expr::Var(x) => atom(self.text(x.name().trim_start_matches('%'))),
            Expr::Unit => atom(self.text("()")),
            Expr::Nat(_) if term.size() > self.nodes_left.get() + 1 => atom(self.text("…")),
            Expr::Nat(n) => atom(self.text(n.to_string())),
            Expr::Loc(l) => atom(self.text(self.printer.names.location(*l))),
            Expr::Lambda(..) => {
                let (head, body) = self.parameters("fun".into(), term);
                let doc = self.text(head) + " ->" + self.indented(Level::Sequence, &body);
                (Level::Sequence, doc.group())
            }
            Expr::Pair(first, rest) => atom(self.tuple(first, rest)),
            Expr::Fst(e) => prefix("fst ", e),
            Expr::Snd(e) => prefix("snd ", e),
            Expr::Inl(e) => prefix("inl ", e),
            Expr::Inr(e) => prefix("inr ", e),
            Expr::Case(e, x, left, y, right) => {
                let arm = |tag, x, body| {
                    let (pattern, body) = self.pattern(x, body);
                    (self.text(tag) + pattern + " ->" + self.indented(Level::Statement, &body))
                        .group()
                };
                let head = self.text("case ") + whole(e) + " of";
                let arms = line() + arm("inl ", *x, left) + line() + arm("| inr ", *y, right);
                (Level::Sequence, (head + arms).group())
            }
            Expr::App(function, argument) => match function.expr() {
                Expr::Lambda(x, body)
                    if !self.shows_as_a_name(function) && !self.unrolls(function, argument) =>
                {
                    (Level::Sequence, self.binding(*x, argument, body))
                }
                _ => {
                    let function = self.at(Level::Application, function);
                    (
                        Level::Application,
                        (function + self.indented(Level::Operand, argument)).group(),
                    )
                }
            },
            Expr::New(e, ty) => atom(
                self.text("new(")
                    + whole(e)
                    + ", "
                    + self.text(self.printer.type_up_to(ty, self.most_characters))
                    + ")",
            ),
            Expr::Deref(e) => atom(self.text("!") + self.at(Level::Operand, e)),
            Expr::Open(lock, e) => self.scope("open ", *lock, e),
            Expr::Opened(lock, e) => self.scope("opened ", *lock, e),
            Expr::Close(lock, e) => self.scope("close ", *lock, e),
            Expr::Closed(lock, e) => self.scope("closed ", *lock, e),
            Expr::When(lock, yes, no) => {
                self.branches(self.text("when ") + self.printer.names.lock(*lock), yes, no)
            }
            Expr::Assign(..) | Expr::Arithmetic(..) => unreachable!("`Infix::of` takes these"),
        }
    }

    fn shows_as_a_name(&self, term: &Term) -> bool {
        self.abridged_within.is_some_and(|whole| function_name(term, whole).is_some())
    }

    /// Whether a recursive function is being passed to its own definition. As a `let` that would
    /// read `let f = f in …`.
    fn unrolls(&self, function: &Term, argument: &Term) -> bool {
        self.abridged_within.is_some() && unrolled(argument) == Some(function)
    }

    fn tuple(&self, first: &Term, mut rest: &Term) -> Doc<'a> {
        let mut parts = vec![self.at(Level::Sequence, first).group()];
        while let (Expr::Pair(next, after), 1..) = (rest.expr(), self.nodes_left.get())
            && self.printer.uses_shorthand
        {
            parts.push(self.indented(Level::Sequence, next));
            rest = after;
        }
        parts.push(self.indented(Level::Sequence, rest));
        // Nested to the right, since the layout recurses into the left of a concatenation.
        let parts = parts.into_iter().rev().reduce(|later, part| part + "," + later);
        parts.unwrap_or_else(|| self.arena.nil()).group().parens()
    }

    /// The name of a variable whose scope starts here.
    fn bound(&self, x: Var) -> &'static str {
        self.hides_not.set(self.hides_not.get() || x.name() == "not");
        x.name()
    }

    /// The text of a binder, and what is left of its scope once a pattern has taken its projections.
    fn pattern(&self, x: Var, body: &Term) -> (String, Term) {
        let pattern = self.binders.pattern(x, body, self.nodes_left.get());
        pattern.names.into_iter().for_each(|x| _ = self.bound(x));
        (pattern.text, pattern.body)
    }

    /// `head` followed by the parameters of `function`, and its body.
    fn parameters(&self, mut head: String, function: &Term) -> (String, Term) {
        let (mut body, most) = (function.clone(), head.len().saturating_add(self.nodes_left.get()));
        while let (Expr::Lambda(x, inner), true) = (body.expr(), head.len() <= most) {
            let (pattern, inner) = self.pattern(*x, inner);
            head.extend([" ", &pattern]);
            body = inner;
            if self.shows_as_a_name(&body) {
                break;
            }
        }
        (head, body)
    }

    /// `let HEAD = e in`, with the parameters of `e` in the head if `is_function`.
    fn definition(&self, head: String, e: &Term, is_function: bool) -> Doc<'a> {
        let (head, e) = if is_function { self.parameters(head, e) } else { (head, e.clone()) };
        let e = self.indented(Level::Sequence, &e);
        (self.text("let ") + head + " =" + e + self.arena.line() + "in").group()
    }

    /// `e; e'` or `let x = e in e'`. A chain of them breaks at every link or at none.
    fn binding(&self, x: Var, bound: &Term, body: &Term) -> Doc<'a> {
        let (pattern, body) = self.pattern(x, body);
        let recursive = recursive(bound).map(|(f, function)| self.binders.binder(f, function));
        let head = match recursive {
            _ if x == Var::wildcard() => self.at(Level::Statement, bound).group() + ";",
            Some((f, function)) if f.name() == pattern => {
                self.definition(format!("rec {pattern}"), &function, true)
            }
            _ => {
                let is_plain_name =
                    self.printer.uses_shorthand && pattern != "rec" && !pattern.starts_with('(');
                self.definition(pattern, bound, is_plain_name && !self.shows_as_a_name(bound))
            }
        };
        head + self.arena.line() + self.at(Level::Sequence, &body)
    }

    fn branches(&self, test: Doc<'a>, yes: &Term, no: &Term) -> (Level, Doc<'a>) {
        let yes = (test + " then" + self.indented(Level::Statement, yes)).group();
        let no = (self.text("else") + self.indented(Level::Statement, no)).group();
        (Level::Statement, (yes + self.arena.line() + no).group())
    }

    fn scope(&self, keyword: &'a str, lock: Lock, body: &Term) -> (Level, Doc<'a>) {
        let head = self.text(keyword) + self.printer.names.lock(lock) + " in";
        (Level::Sequence, (head + self.indented(Level::Sequence, body)).group())
    }
}

/// `f` and `fun x -> e`, if `term` is `fix (fun f -> fun x -> e)`.
fn recursive(term: &Term) -> Option<(Var, &Term)> {
    let (Library::Fix, functional) = Library::applied_in(term)? else { return None };
    let Expr::Lambda(f, function) = functional.expr() else { return None };
    (*f != Var::wildcard() && matches!(function.expr(), Expr::Lambda(..))).then_some((*f, function))
}

/// What a quotation calls the library, or a recursive function at any stage of its unrolling.
fn function_name(term: &Term, whole: usize) -> Option<&'static str> {
    let f = match (unrolled(term).map(Term::expr), recursive(term)) {
        (Some(Expr::Lambda(f, _)), _) => *f,
        (_, Some((f, _))) if term.address() != whole => f,
        _ => return Library::of(term).map(Library::name),
    };
    Some(f.name().trim_start_matches('%'))
}
