//! Names, types and terms in the notation of `Certificates/Notation.v`.

use super::library;
use crate::surface::Program;
use crate::surface::prelude::Library;
use pretty::RcDoc;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Write;
use whr_spec::{
    Actor, Expr, Location, Lock, LockSet, Operator, Policy, Rule, Shape, Term, Type, Var, deep,
};

pub type CoqDoc = RcDoc<'static>;

const WIDTH: usize = 100;

pub fn render(doc: &CoqDoc) -> String {
    doc.pretty(WIDTH).to_string()
}

pub fn text(words: impl Into<String>) -> CoqDoc {
    RcDoc::text(words.into())
}

/// `head a b …`, on one line if it fits.
pub fn apply(head: impl Into<String>, arguments: impl IntoIterator<Item = CoqDoc>) -> CoqDoc {
    let arguments = arguments.into_iter().map(|argument| RcDoc::line().append(argument));
    text(head).append(RcDoc::concat(arguments).nest(2)).group()
}

pub fn parens(inner: CoqDoc) -> CoqDoc {
    text("(").append(inner.nest(1)).append(")")
}

/// `[a; b; …]`
pub fn list(items: impl IntoIterator<Item = CoqDoc>) -> CoqDoc {
    let items = RcDoc::intersperse(items, text(";").append(RcDoc::line()));
    text("[").append(items.nest(1)).append("]").group()
}

/// A Coq identifier for a name of the file. The prefix keeps it apart from Coq's own names, and where
/// the library has the same word, a suffix does. Two names never share one: whatever is spelt out or
/// added starts with a quote.
pub fn identifier(prefix: &str, name: &str) -> String {
    let mut identifier = format!("{prefix}_");
    for letter in name.chars() {
        match letter {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => identifier.push(letter),
            '\'' => identifier.push_str("''"),
            _ => drop(write!(identifier, "'u{:x}_", letter as u32)),
        }
    }
    if library::may_define(&identifier) { identifier + "'own" } else { identifier }
}

pub fn string(x: Var) -> String {
    format!("\"{}\"", x.name())
}

/// How tightly a form binds: the `level` of its notation.
type NotationLevel = u8;
const LOOSEST: NotationLevel = 200;
const ATOM: NotationLevel = 0;

pub struct Syntax<'p> {
    pub program: &'p Program,
    /// Which of `QUOTIENT` and `REMAINDER` have been used, and so must be defined in the file.
    pub divisions: RefCell<BTreeSet<&'static str>>,
}

impl<'p> Syntax<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, divisions: RefCell::default() }
    }

    pub fn actor(&self, actor: Actor) -> String {
        identifier("actor", self.program.names.actor(actor))
    }

    pub fn lock(&self, lock: Lock) -> String {
        identifier("lock", self.program.names.lock(lock))
    }

    /// A cell that the file does not declare goes by its number.
    pub fn location(&self, l: Location) -> String {
        let name = self.program.names.locations.get(&l);
        name.map_or_else(|| format!("{}%N", l.index()), |name| identifier("loc", name))
    }

    pub fn locks(&self, locks: LockSet) -> String {
        let names = Vec::from_iter(locks.iter().map(|lock| self.lock(lock)));
        if locks.is_empty() { "∅".into() } else { format!("(locks [{}])", names.join("; ")) }
    }

    pub fn clauses(&self, policy: &Policy) -> String {
        let clauses = policy.clauses().iter();
        let each = clauses.map(|it| format!("{} ⇒ {}", self.locks(it.locks), self.actor(it.actor)));
        format!("[{}]", Vec::from_iter(each).join("; "))
    }

    pub fn policy(&self, policy: &Policy) -> String {
        match self.program.names.policies.iter().find(|(_, named)| named == policy) {
            _ if policy == self.program.signature.bot() => "⊥".into(),
            _ if policy.clauses().is_empty() => "⊤".into(),
            Some((name, _)) => identifier("policy", name),
            None => self.clauses(policy),
        }
    }

    /// In parentheses, so that it can stand anywhere.
    pub fn ty(&self, ty: &Type) -> String {
        format!("({})", self.annotated(ty, &mut |part| self.annotated_part(part)))
    }

    fn annotated_part(&self, ty: &Type) -> String {
        deep(|| self.annotated(ty, &mut |part| self.annotated_part(part)))
    }

    /// `A ^ p`, with the types inside `A` as `part` writes them.
    pub fn annotated(&self, ty: &Type, part: &mut dyn FnMut(&Type) -> String) -> String {
        let shape = match ty.shape() {
            boolean if *boolean == self.program.signature.boolean() => "TBool".into(),
            Shape::Nat => "TNat".into(),
            Shape::Sum(left, right) => format!("({} + {})", part(left), part(right)),
            Shape::Product(first, second) => format!("({} * {})", part(first), part(second)),
            Shape::Ref(cell) => format!("TRef ({})", part(cell)),
            Shape::Arrow(arrow) => {
                let (locks, pc) = (self.locks(arrow.locks), self.policy(&arrow.pc));
                format!("({} →[{locks}, {pc}] {})", part(&arrow.argument), part(&arrow.result))
            }
            _ => "TUnit".into(),
        };
        format!("{shape} ^ {}", self.policy(ty.policy()))
    }

    /// Whether `x`, under these binders, is a `semantic` name.
    pub fn is_semantic(&self, x: Var, bound: &[Var]) -> bool {
        self.program.semantic.iter().any(|declared| declared.name == x) && !bound.contains(&x)
    }

    /// For where Coq expects an expression. Each `semantic` name stands for its value.
    pub fn term(&self, term: &Term) -> CoqDoc {
        delimited(self.at(LOOSEST, term, &mut Vec::new()))
    }

    /// A closed term, to stand as an argument. No name in it is a `semantic` one.
    pub fn argument(&self, term: &Term) -> CoqDoc {
        let mut bound = Vec::from_iter(self.program.semantic.iter().map(|declared| declared.name));
        delimited(self.at(LOOSEST, term, &mut bound))
    }

    /// The definition of a part of the library, which [`Self::term`] only names.
    pub fn unfolded(&self, library: Library) -> CoqDoc {
        delimited(self.form(library.term(), &mut Vec::new()).1)
    }

    fn at(&self, loosest: NotationLevel, term: &Term, bound: &mut Vec<Var>) -> CoqDoc {
        if let Some(library) = Library::of(term) {
            self.divisions.borrow_mut().extend((library != Library::Fix).then_some(library.name()));
            return text(library.name().to_uppercase());
        }
        let (level, doc) = deep(|| self.form(term, bound));
        if level > loosest { parens(doc) } else { doc }
    }

    fn under(&self, x: Var, loosest: NotationLevel, term: &Term, bound: &mut Vec<Var>) -> CoqDoc {
        bound.push(x);
        let doc = self.at(loosest, term, bound);
        bound.pop();
        doc
    }

    fn form(&self, term: &Term, bound: &mut Vec<Var>) -> (NotationLevel, CoqDoc) {
        const APPLICATION: NotationLevel = 10;
        let call = |head: &str, e: &Term, more: Option<String>, bound: &mut Vec<Var>| {
            (APPLICATION, apply(head, [self.at(9, e, bound)].into_iter().chain(more.map(text))))
        };
        match term.expr() {
            Expr::Var(x) if self.is_semantic(*x, bound) => {
                (ATOM, text(identifier("semantic", x.name())))
            }
            Expr::Var(x) => (ATOM, text(string(*x))),
            Expr::Nat(n) => (8, text(format!("#{n}"))),
            Expr::Loc(l) => (APPLICATION, text(format!("Loc {}", self.location(*l)))),
            _ if *term == Term::boolean(true) => (APPLICATION, text("boolean true")),
            _ if *term == Term::boolean(false) => (APPLICATION, text("boolean false")),
            Expr::Fst(e) => call("Fst", e, None, bound),
            Expr::Snd(e) => call("Snd", e, None, bound),
            Expr::Inl(e) => call("Inl", e, None, bound),
            Expr::Inr(e) => call("Inr", e, None, bound),
            Expr::New(e, cell) => call("New", e, Some(self.ty(cell)), bound),
            Expr::Deref(e) => (9, text("! ").append(self.at(9, e, bound))),
            Expr::Pair(a, b) => {
                let (a, b) = (self.at(100, a, bound), self.at(LOOSEST, b, bound));
                (ATOM, parens(a.append(",").append(RcDoc::line()).append(b)).group())
            }
            Expr::Lambda(x, body) => (
                LOOSEST,
                apply(format!("fun: {} =>", string(*x)), [self.under(*x, LOOSEST, body, bound)]),
            ),
            Expr::App(function, argument) => self.application(function, argument, bound),
            Expr::Assign(target, e) => self.infix("::=", [80, 79, 79], target, e, bound),
            Expr::Arithmetic(operator, a, b) => {
                let (sign, levels) = match operator {
                    Operator::Multiply => ("*", [40, 40, 39]),
                    Operator::Add => ("+", [50, 50, 49]),
                    Operator::Subtract => ("-", [50, 50, 49]),
                    Operator::Equal => ("==", [70, 69, 69]),
                    Operator::Less => ("<", [70, 69, 69]),
                    Operator::Greater => (">", [70, 69, 69]),
                };
                self.infix(sign, levels, a, b, bound)
            }
            Expr::Case(e, x, a, y, b) => {
                let e = self.at(100, e, bound);
                let (a, b) = (self.under(*x, 99, a, bound), self.under(*y, 99, b, bound));
                if [*x, *y] == [Var::wildcard(); 2] {
                    return branches(text("if: ").append(e), ["then".into(), "else".into()], a, b);
                }
                let arms = [format!("inl: {} =>", string(*x)), format!("| inr: {} =>", string(*y))];
                branches(text("cases: ").append(e).append(" with"), arms, a, b)
            }
            Expr::When(lock, a, b) => {
                let (a, b) = (self.at(99, a, bound), self.at(99, b, bound));
                let test = text(format!("when: {}", self.lock(*lock)));
                branches(test, ["then".into(), "else".into()], a, b)
            }
            Expr::Open(lock, e)
            | Expr::Opened(lock, e)
            | Expr::Close(lock, e)
            | Expr::Closed(lock, e) => {
                let head = format!("{}: {} in", Rule::of(term.expr()).name(), self.lock(*lock));
                (LOOSEST, apply(head, [self.at(LOOSEST, e, bound)]))
            }
            // A construct of an extension is refused before anything is written.
            _ => (ATOM, text("()")),
        }
    }

    fn application(
        &self,
        function: &Term,
        argument: &Term,
        bound: &mut Vec<Var>,
    ) -> (NotationLevel, CoqDoc) {
        match function.expr() {
            Expr::Lambda(x, body) if Library::of(function).is_none() => {
                let first = match *x == Var::wildcard() {
                    true => self.at(99, argument, bound).append(" ;;"),
                    false => {
                        let value = self.at(LOOSEST, argument, bound);
                        apply(format!("let: {} :=", string(*x)), [value]).append(" in")
                    }
                };
                let rest = self.under(*x, LOOSEST, body, bound);
                (LOOSEST, first.append(RcDoc::line()).append(rest))
            }
            // Coq would take `Loc l e` for a constructor with two arguments.
            _ => {
                let loosest = if let Expr::App(..) = function.expr() { 10 } else { ATOM };
                let (function, argument) =
                    (self.at(loosest, function, bound), self.at(9, argument, bound));
                (10, function.append(RcDoc::line().append(argument).nest(2)).group())
            }
        }
    }

    fn infix(
        &self,
        sign: &'static str,
        levels: [NotationLevel; 3],
        a: &Term,
        b: &Term,
        bound: &mut Vec<Var>,
    ) -> (NotationLevel, CoqDoc) {
        let (a, b) = (self.at(levels[1], a, bound), self.at(levels[2], b, bound));
        (levels[0], a.append(" ").append(sign).append(RcDoc::line().append(b).nest(2)).group())
    }
}

fn delimited(term: CoqDoc) -> CoqDoc {
    parens(term).append("%program")
}

fn branches(test: CoqDoc, [yes, no]: [String; 2], a: CoqDoc, b: CoqDoc) -> (NotationLevel, CoqDoc) {
    let arm = |head, body| RcDoc::line().append(apply(head, [body]));
    (LOOSEST, test.append(arm(yes, a)).append(arm(no, b)).group())
}
