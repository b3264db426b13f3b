//! Printing terms.

use super::Printer;
use crate::surface::lexer::is_name;
use pretty::{Arena, DocAllocator, DocBuilder};
use std::cell::Cell;
use whr_spec::{Expr, Lock, Operator, Term, Var, deep};

pub(super) const ONE_LINE: usize = usize::MAX / 4;

/// Indenting a term that is nested 100,000 deep all the way would take gigabytes of spaces.
const MOST_INDENTS: usize = 24;

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    Statement,
    Comparison,
    Addition,
    Multiplication,
    Application,
    Operand,
}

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
        let layout = Layout {
            printer: *self,
            arena: &arena,
            nodes_left: Cell::new(most_nodes),
            indents: Cell::new(0),
        };
        layout.at(Level::Sequence, term).group().pretty(width).to_string()
    }
}

struct Layout<'a> {
    printer: Printer<'a>,
    arena: &'a Arena<'a>,
    nodes_left: Cell<usize>,
    indents: Cell<usize>,
}

impl<'a> Layout<'a> {
    fn text(&self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    /// `term` where the grammar asks for `level`, in parentheses if it is looser.
    fn at(&self, level: Level, term: &Term) -> Doc<'a> {
        let Some(nodes_left) = self.nodes_left.get().checked_sub(1) else {
            return self.text("…");
        };
        self.nodes_left.set(nodes_left);
        let (own, doc) = deep(|| self.construct(term));
        if own >= level { doc } else { doc.group().parens() }
    }

    /// On the same line if it fits, and otherwise indented on the next.
    fn indented(&self, level: Level, term: &Term) -> Doc<'a> {
        let indents = self.indents.replace(self.indents.get() + 1);
        let doc = self.arena.line() + self.at(level, term).group();
        self.indents.set(indents);
        doc.nest(if indents < MOST_INDENTS { 2 } else { 0 })
    }

    fn construct(&self, term: &Term) -> (Level, Doc<'a>) {
        let line = || self.arena.line();
        let atom = |doc| (Level::Operand, doc);
        let prefix =
            |keyword, e| (Level::Application, self.text(keyword) + self.at(Level::Operand, e));
        let whole = |e| self.at(Level::Sequence, e).group();
        match term.expr() {
            Expr::Var(x) => atom(self.text(x.name())),
            Expr::Unit => atom(self.text("()")),
            Expr::Nat(_) if term.size() > self.nodes_left.get() + 1 => atom(self.text("…")),
            Expr::Nat(n) => atom(self.text(n.to_string())),
            Expr::Loc(l) => atom(self.text(self.printer.names.location(*l))),
            Expr::Lambda(..) => self.function(term),
            Expr::Pair(a, b) => {
                atom((whole(a) + "," + self.indented(Level::Sequence, b)).group().parens())
            }
            Expr::Fst(e) => prefix("fst ", e),
            Expr::Snd(e) => prefix("snd ", e),
            Expr::Inl(e) if *e.expr() == Expr::Unit => atom(self.text("true")),
            Expr::Inr(e) if *e.expr() == Expr::Unit => atom(self.text("false")),
            Expr::Inl(e) => prefix("inl ", e),
            Expr::Inr(e) => prefix("inr ", e),
            Expr::Case(e, x, yes, y, no) if [*x, *y] == [Var::wildcard(); 2] => {
                self.branches(self.text("if ") + whole(e), yes, no)
            }
            Expr::Case(e, x, left, y, right) => {
                let arm = |tag, x, body| {
                    let (x, body) = self.binder(x, body);
                    (self.text(tag) + x.name() + " ->" + self.indented(Level::Statement, &body))
                        .group()
                };
                (
                    Level::Sequence,
                    (self.text("case ")
                        + whole(e)
                        + " of"
                        + line()
                        + arm("inl ", *x, left)
                        + line()
                        + arm("| inr ", *y, right))
                    .group(),
                )
            }
            Expr::App(function, argument) => match function.expr() {
                Expr::Lambda(x, body) => (Level::Sequence, self.binding(*x, argument, body)),
                _ => (
                    Level::Application,
                    (self.at(Level::Application, function)
                        + self.indented(Level::Operand, argument))
                    .group(),
                ),
            },
            Expr::New(e, ty) => {
                atom(self.text("new(") + whole(e) + ", " + self.text(self.printer.ty(ty)) + ")")
            }
            Expr::Deref(e) => atom(self.text("!") + self.at(Level::Operand, e)),
            Expr::Assign(target, e) => (
                Level::Statement,
                (self.at(Level::Comparison, target) + " :=" + self.indented(Level::Comparison, e))
                    .group(),
            ),
            Expr::Open(lock, e) => self.scope("open ", *lock, e),
            Expr::Opened(lock, e) => self.scope("opened ", *lock, e),
            Expr::Close(lock, e) => self.scope("close ", *lock, e),
            Expr::Closed(lock, e) => self.scope("closed ", *lock, e),
            Expr::When(lock, yes, no) => {
                self.branches(self.text("when ") + self.printer.names.lock(*lock), yes, no)
            }
            Expr::Arithmetic(operator, a, b) => self.arithmetic(*operator, a, b),
        }
    }

    /// Renames a binder that would hide a location or would not read as a name.
    fn binder(&self, x: Var, body: &Term) -> (Var, Term) {
        let is_location =
            |y: Var| self.printer.names.locations.values().any(|name| name == y.name());
        let hides = body.highest_location().is_some() && is_location(x);
        if x == Var::wildcard() || is_name(x.name()) && !hides {
            return (x, body.clone());
        }
        let fresh =
            if hides { x } else { Var::new("x") }.avoiding(|y| is_location(y) || body.mentions(y));
        (fresh, body.substitute(x, &Term::var(fresh)))
    }

    fn function(&self, term: &Term) -> (Level, Doc<'a>) {
        let (mut head, mut body) = (String::from("fun"), term.clone());
        while let (Expr::Lambda(x, inner), true) =
            (body.expr(), head.len() <= self.nodes_left.get().max(3))
        {
            let (x, inner) = self.binder(*x, inner);
            head.extend([" ", x.name()]);
            body = inner;
        }
        (Level::Sequence, (self.text(head) + " ->" + self.indented(Level::Sequence, &body)).group())
    }

    /// `e; e'` or `let x = e in e'`. A chain of them breaks at every link or at none.
    fn binding(&self, x: Var, bound: &Term, body: &Term) -> Doc<'a> {
        let (x, body) = self.binder(x, body);
        let head = match x == Var::wildcard() {
            true => self.at(Level::Statement, bound).group() + ";",
            false => (self.text("let ")
                + x.name()
                + " ="
                + self.indented(Level::Sequence, bound)
                + self.arena.line()
                + "in")
                .group(),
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

    fn arithmetic(&self, operator: Operator, a: &Term, b: &Term) -> (Level, Doc<'a>) {
        let (symbol, own, tighter) = match operator {
            Operator::Equal => (" ==", Level::Comparison, Level::Addition),
            Operator::Less => (" <", Level::Comparison, Level::Addition),
            Operator::Greater => (" >", Level::Comparison, Level::Addition),
            Operator::Add => (" +", Level::Addition, Level::Multiplication),
            Operator::Subtract => (" -", Level::Addition, Level::Multiplication),
            Operator::Multiply => (" *", Level::Multiplication, Level::Application),
        };
        (own, (self.at(own, a) + symbol + self.indented(tighter, b)).group())
    }
}
