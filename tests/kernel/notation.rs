//! Goals as text: `fact & fact ⊢ claim`. Terms and types are in the language of `.whr` files.
//!
//! | assertion | says |
//! | --- | --- |
//! | `e ~ e : T under s` | a stand of Figure 5. The type is `unit` if left out, and `under` is optional |
//! | `e : T at P` | a stand of Figure 9 |
//! | `v ≈ v : T` | a link, guarded by the policy of `T` |
//! | `values v ≈ v : T`, `terms e ≈ e : T under s` | `⟦T⟧V`, `⟦T⟧E` |
//! | `left v : T`, `left e : T at P`, and so with `right` | `⌈T⌉V`, `⌈T⌉E` |
//! | `callable f : T`, `callable f ≈ g : T` | the same one index up |
//! | `e yields v` | a pure call's result |
//! | `k awaits STAND` | a continuation: the [summary] for the argument `k` |
//! | `c ≠ d`, `trivial`, `absurd` | |
//!
//! | other fact | says |
//! | --- | --- |
//! | `m == n`, `m != n`, `m >= n`, `m < n` | a fact about polynomials |
//! | `k names m + 1`, `k is m / n` | a name for a polynomial, and a named result |
//! | `anyone`, `actor b`, `holds s`, `lacks s` | the attackers. By default: `a`, with any capability |
//! | `opens left s`, `shuts right s` | what the attacker has chosen |
//! | `strict`, `printed progress` | the reading |
//!
//! The symbols in use are the numbers `m n k j`, the sums `x y`, the cells `c d e`, the functions `f g`, a
//! body under way `w`, and the context `o`. `f' v` is the body of `f`, and `o + e` is `o[e]`. The next to be
//! handed out is `n0`, `x0`, `c0`, `w0` or `o0`.
//! Then come `n1` and so on. `p (v, ())` and `q (v, ())` are typed parts.

use crate::support::program;
use std::sync::{Arc, LazyLock};
use whr::relations::{Side, Sides};
use whr::spec::{
    Actor, Checker, Context, Expr, Location, Lock, LockSet, Operator, Policy, Printed, Reading,
    Signature, Substitution, Term, Type, Var,
};
use whr_kernel::{
    Assertion, Attackers, CallSummary, Continuation, Fact, Game, Goal, Kind, NamedResult,
    Operation, Outcome, Polynomial, Stand, TypedPart,
};

const DECLARATIONS: &str = "
    actors a, b  lock s, t  lock u : top
    loc l : nat  loc l2 : nat  loc h : nat^top  loc h2 : nat^top
    loc r : nat^{s => a; s => b}  loc rb : bool^{s => a}  loc pr : ref nat
    var free : nat";

const IN_USE: [(Kind, &[&str]); 6] = [
    (Kind::Number, &["m", "n", "k", "j"]),
    (Kind::Sum, &["x", "y"]),
    (Kind::Cell, &["c", "d", "e"]),
    (Kind::Function, &["f", "g"]),
    (Kind::Running, &["w"]),
    (Kind::Context, &["o"]),
];
const NEW: [(Kind, &str); 5] = [
    (Kind::Number, "n"),
    (Kind::Sum, "x"),
    (Kind::Cell, "c"),
    (Kind::Running, "w"),
    (Kind::Context, "o"),
];
const NEXT: u32 = 13;

static DECLARED: LazyLock<(Signature, Context)> = LazyLock::new(|| {
    let program = program(&format!("{DECLARATIONS} main = ()"));
    (program.signature, program.context)
});

static PARTS: LazyLock<Arc<[TypedPart]>> =
    LazyLock::new(|| Arc::new([part("l := free", ""), part("l := !r", "s")]));

/// What each name stands for, and the declarations that let the parser take it.
static SYMBOLS: LazyLock<(Substitution, String)> = LazyLock::new(|| {
    let game = game(Reading::CORRECTED);
    let mut all = Substitution::new();
    let in_use = IN_USE.iter().flat_map(|(kind, names)| names.iter().map(|name| (*kind, name)));
    for (serial, (kind, name)) in (0..NEXT).zip(in_use) {
        all.insert(Var::new(name), kind.term(game.symbol(kind, serial)));
        if kind == Kind::Function {
            all.insert(Var::new(&format!("{name}'")), Term::loc(game.symbol(kind, serial)));
        }
    }
    for (at, (kind, letter)) in (0..2).flat_map(|at| NEW.map(|it| (at, it))) {
        all.insert(Var::new(&format!("{letter}{at}")), kind.term(game.symbol(kind, NEXT + at)));
    }
    for (index, name) in (game.first_part.index()..).zip(["p", "q"]) {
        all.insert(Var::new(name), Term::loc(Location::new(index)));
    }
    let declarations = all.keys().map(|it| format!(" var {} : unit", it.name())).collect();
    (all, declarations)
});

pub fn context() -> &'static Context {
    &DECLARED.1
}

pub fn game(reading: Reading) -> Game<'static> {
    Game::new(&DECLARED.0, reading, &context().store).with_parts(PARTS.clone())
}

/// A term of type `unit` at `⊥`, with the input `free`, and its derivation.
pub fn part(text: &str, under: &str) -> TypedPart {
    let (at, term) = (context().under(locks(under)), plain(text));
    let typing = whr::typing::attempt(Checker::new(&DECLARED.0), &at, &term, Some(&ty("unit")));
    let typing = typing.ok().filter(|it| it.error.is_none()).expect("a type");
    let inputs = vec![(Var::new("free"), ty("nat"))];
    TypedPart { inputs, locks: at.locks, pc: at.pc, derivation: typing.derivation }
}

fn plain(text: &str) -> Term {
    program(&format!("{DECLARATIONS} main = {text}")).main
}

pub fn term(text: &str) -> Term {
    program(&format!("{DECLARATIONS} {} main = {text}", SYMBOLS.1)).main.close(&SYMBOLS.0)
}

pub fn symbol(name: &str) -> Location {
    term(name).highest_location().unwrap()
}

pub fn ty(text: &str) -> Type {
    program(&format!("{DECLARATIONS} main : {text} = ()")).ty.unwrap()
}

pub fn policy(text: &str) -> Policy {
    ty(&format!("unit^{text}")).policy().clone()
}

pub fn locks(text: &str) -> LockSet {
    program(&format!("{DECLARATIONS} under {{{text}}} main = ()")).context.locks
}

pub fn lock(name: &str) -> Lock {
    locks(name).iter().next().unwrap()
}

/// Here `-` does not stop at 0.
pub fn polynomial(text: &str) -> Polynomial {
    fn of(term: &Term) -> Polynomial {
        match term.expr() {
            Expr::Nat(n) => Polynomial::constant(n.clone()),
            Expr::Loc(symbol) => Polynomial::variable(*symbol),
            Expr::Arithmetic(Operator::Add, a, b) => of(a).plus(&of(b)),
            Expr::Arithmetic(Operator::Subtract, a, b) => of(a).minus(&of(b)),
            Expr::Arithmetic(Operator::Multiply, a, b) => of(a).times(&of(b)).unwrap(),
            _ => panic!("no polynomial: {term:?}"),
        }
    }
    of(&term(text))
}

pub fn fact(text: &str) -> Fact {
    comparison(text).unwrap()
}

fn comparison(text: &str) -> Option<Fact> {
    let sides = |sign| text.split_once(sign).map(|(a, b)| polynomial(a).minus(&polynomial(b)));
    (sides(" == ").map(Fact::zero))
        .or_else(|| Some(Fact::zero(sides(" != ")?).negated()))
        .or_else(|| sides(" >= ").map(Fact::natural))
        .or_else(|| Some(Fact::natural(sides(" < ")?).negated()))
}

pub fn result(text: &str) -> NamedResult {
    let [value, "is", a, sign, b] = Vec::from_iter(text.split(' '))[..] else { panic!("{text}") };
    let operation = match sign {
        "+" => Operation::Sum,
        "-" => Operation::Difference,
        "*" => Operation::Product,
        _ => Operation::Quotient,
    };
    NamedResult { operation, operands: [a, b].map(polynomial), value: polynomial(value) }
}

fn side(name: &str) -> Side {
    if name == "left" { Side::Left } else { Side::Right }
}

fn cut<'t>(text: &'t str, word: &str) -> (&'t str, Option<&'t str>) {
    text.rsplit_once(word).map_or((text, None), |(before, after)| (before, Some(after)))
}

/// The left call gives one more than its argument, or else any cell for a number.
pub fn summary() -> Arc<CallSummary> {
    let outcome = |unknown, numbers, formed| {
        let results = Sides::new(term(unknown), Term::unit());
        Outcome { unknowns: vec![symbol(unknown)], results, numbers, formed }
    };
    let is_a_cell = (Side::Left, ty("ref nat").shape().clone(), term("c"));
    let outcomes =
        vec![outcome("n", vec![fact("n == m + 1")], vec![]), outcome("c", vec![], vec![is_a_cell])];
    Arc::new(CallSummary { parameters: vec![symbol("m")], outcomes })
}

pub fn assertion(text: &str) -> Assertion {
    if let Some((call, result)) = text.split_once(" yields ") {
        return Assertion::Yields(term(call), term(result));
    } else if let Some((argument, rest)) = text.split_once(" awaits ")
        && let Assertion::At(stand) = assertion(rest)
    {
        let (summary, arguments) = (summary(), vec![term(argument)]);
        return Assertion::Continues(Box::new(Continuation { summary, arguments, stand: *stand }));
    }
    let (text, under) = cut(text, " under ");
    let (text, pc) = cut(text, " at ");
    let (text, of) = cut(text, " : ");
    let (under, pc, of) = (locks(under.unwrap_or("")), pc.map(policy), ty(of.unwrap_or("unit")));
    let (form, text) = match text.split_once(' ') {
        Some(it @ ("left" | "right" | "values" | "terms" | "callable", _)) => it,
        _ => ("", text),
    };
    let two = |sign| text.split_once(sign).map(|(a, b)| Sides::new(term(a), term(b)));
    let guard = Vec::from_iter(Some(of.policy().clone()).filter(|it| it != DECLARED.0.bot()));
    let shape = of.shape().clone();
    match (form, two(" ≈ "), pc) {
        ("values", Some(values), _) => Assertion::Values(of, values),
        ("terms", Some(terms), _) => Assertion::Terms(of, under, terms),
        ("callable", Some(functions), _) => Assertion::Callables(guard, shape, functions),
        ("callable", None, _) => Assertion::Callable(Side::Left, shape, term(text)),
        ("", Some(values), _) => Assertion::Link(guard, shape, values),
        ("", None, Some(pc)) => Stand::unary(&of, &pc, term(text)).into(),
        ("", ..) if text == "trivial" => Assertion::Trivial,
        ("", ..) if text == "absurd" => Assertion::Absurd,
        ("", ..) => match two(" ~ ") {
            Some(terms) => Stand::binary(&of, under, terms).into(),
            None => Assertion::Differ(two(" ≠ ").expect(text)),
        },
        (_, _, Some(pc)) => Assertion::Term(side(form), of, pc, term(text)),
        (_, _, None) => Assertion::Value(side(form), shape, term(text)),
    }
}

pub fn goal(text: &str) -> Goal {
    game_and_goal(text).1
}

pub fn game_and_goal(text: &str) -> (Game<'static>, Goal) {
    let attackers = Attackers { actor: Actor::new(0), ..Attackers::default() };
    let (reading, goal) =
        extended(&Goal { next: NEXT, ..Goal::new(attackers, Assertion::Trivial) }, text);
    (game(reading), goal)
}

/// `base` with the facts of `text` too, and its claim. The word `only` forgets the facts before it.
pub fn extended(base: &Goal, text: &str) -> (Reading, Goal) {
    let (facts, claim) = text.split_once(" ⊢ ").unwrap_or(("", text));
    let (mut reading, mut goal) = (Reading::CORRECTED, base.then(assertion(claim)));
    for text in facts.split(" & ").filter(|it| !it.is_empty()) {
        match Vec::from_iter(text.splitn(3, ' '))[..] {
            ["only"] => (goal.facts, goal.numbers) = Default::default(),
            ["strict"] => reading = reading.strict(),
            ["printed", place] => {
                reading = reading.with(*Printed::ALL.iter().find(|it| it.name() == place).unwrap());
            }
            ["anyone"] => goal.attackers.actor = None,
            ["actor", name] => goal.attackers.actor = Actor::new(usize::from(name == "b")),
            [verb @ ("holds" | "lacks"), name] => {
                let known = &mut goal.attackers.capabilities;
                *known = known.assuming(locks(name), verb == "holds");
            }
            [verb @ ("opens" | "shuts"), run, name] => {
                let mut stand = goal.stand().unwrap();
                let mut chosen = Sides::from_fn(|side| stand.known(side));
                let known = &mut chosen[side(run)];
                let set = if verb == "opens" { &mut known.open } else { &mut known.shut };
                *set = set.with(lock(name));
                stand.chosen = Some(chosen);
                goal.claim = stand.into();
            }
            [name, "names", value] => {
                goal.numbers_mut().named.insert(symbol(name), polynomial(value));
            }
            [_, "is", _] => goal.numbers_mut().results.push(result(text)),
            _ => match comparison(text) {
                Some(fact) => goal.numbers_mut().facts.push(fact),
                None => goal.learn(assertion(text)),
            },
        }
    }
    (reading, goal)
}
