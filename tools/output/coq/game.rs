//! The proof of a game, in the tactics of `Moves/Tactics.v`.

use super::syntax::{Syntax, string};
use crate::security::certificate::game::script::{
    Argument, Claim, Figure, Known, Lemma, Position, Script, Tactic, Wanted,
};
use crate::security::certificate::game::symbols::Kind;
use crate::security::prover::arithmetic::{Fact, Polynomial};
use crate::security::prover::position::{Attackers, function};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use whr_relations::Side;
use whr_spec::{Expr, Location, Policy, Rule, Shape, Term, Type, deep};

/// A function of this size gets a name, and so does any term whose text is this long.
const WORTH_A_NAME: (usize, usize) = (6, 300);
/// Proofs within proofs are indented only this far.
const DEEPEST_INDENT: usize = 12;

/// A module that ends in `won`, a proof of `judgment`.
pub fn module(
    syntax: &Syntax<'_>,
    script: &Script,
    name: &str,
    reading: &str,
    judgment: &str,
) -> String {
    let mut writer = Writer { syntax, script, names: FxHashMap::default(), terms: String::new() };
    let goals = String::from_iter(script.lemmas.iter().map(|lemma| writer.goal(lemma)));
    let lemmas = String::from_iter(script.lemmas.iter().map(|lemma| writer.lemma(lemma)));
    let start = writer.tactics(&script.start, 1);
    let each = |form: fn(&usize) -> String| String::from_iter(script.inductive.iter().map(form));
    let assumed = each(|number| format!("goal_{number} n ∧ "));
    let shown = each(|number| format!("conj (step_{number} n IH) ("));
    let closing = ")".repeat(script.inductive.len());
    let inputs =
        list(script.inputs.iter().map(|(x, ty)| format!("({}, {})", string(*x), writer.ty(ty))));
    format!(
        "Module {name}.\nImport Whr.Moves.Tactics.\nLocal Unset Lia Cache.\nLocal Existing Instance {reading}.\n\
         Local Instance declared_cells : Declared := θ.\n\n{}\n{goals}\n\
         Definition by_then (n : nat) : Prop := {assumed}True.\n\n{lemmas}\
         Lemma at_every_index n : by_then n.\nProof.\n  revert n. apply by_induction.\n  \
         - unfold by_then. nothing_at_0.\n  - intros n IH. exact ({shown}I{closing}).\nQed.\n\n\
         Lemma won : {judgment}.\nProof.\n  start_game constr:({inputs} : list (var * type)).\n  \
         intros n. pose proof (at_every_index (pred n)) as IH.{start}\nQed.\nEnd {name}.\n",
        writer.terms
    )
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join("; "))
}

/// Each after a space.
fn spaced(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().flat_map(|item| [" ".into(), item]).collect()
}

struct Writer<'w> {
    syntax: &'w Syntax<'w>,
    script: &'w Script,
    /// The terms that have been defined, each as it is written where it is used.
    names: FxHashMap<Term, String>,
    terms: String,
}

impl Writer<'_> {
    fn goal(&mut self, Lemma { number, goal, .. }: &Lemma) -> String {
        let binders = spaced(goal.symbols.iter().map(|symbol| self.binders(*symbol)));
        let mut premises =
            if binders.is_empty() { String::new() } else { format!("∀{binders},\n  ") };
        let conditions = Vec::from_iter(goal.conditions.iter().map(|fact| self.condition(fact)));
        if !conditions.is_empty() {
            premises += &format!("({})%Z →\n  ", conditions.join(" ∧ "));
        }
        for known in &goal.quotients {
            let numbers = known.operands.iter().chain([&known.value]).map(|it| self.number(it));
            premises += &format!("is_quotient{} →\n  ", spaced(numbers));
        }
        let facts = list(goal.facts.iter().map(|fact| self.claim(fact)));
        let (attackers, claim) = (self.attackers(&goal.attackers), self.claim(&goal.claim));
        format!(
            "Definition goal_{number} (n : nat) : Prop :=\n  {premises}goal {attackers} {facts}\n    {claim} n.\n"
        )
    }

    fn lemma(&mut self, Lemma { number, goal, proof }: &Lemma) -> String {
        let variables = spaced(goal.symbols.iter().map(|symbol| self.variables(*symbol)));
        let count = goal.conditions.len();
        let conditions = match count {
            0 | 1 => " ?".repeat(count),
            _ => format!(" ({})", vec!["?"; count].join(" & ")),
        };
        let quotients = spaced(goal.quotients.iter().map(|it| format!("Q{}", it.hypothesis)));
        let intros =
            if variables.is_empty() && count == 0 && quotients.is_empty() { "" } else { " intros" };
        let end = if intros.is_empty() { "" } else { "." };
        format!(
            "Lemma step_{number} n (IH : by_then (pred n)) : goal_{number} n.\nProof.\n  \
             unfold goal_{number}.{intros}{variables}{conditions}{quotients}{end}{}\nQed.\n\n",
            self.tactics(proof, 1)
        )
    }

    /// Each on a new line, but for one that only closes a side condition.
    fn tactics(&mut self, proof: &[Tactic], depth: usize) -> String {
        let line = format!("\n{}", "  ".repeat(depth.min(DEEPEST_INDENT)));
        let each = proof.iter().map(|tactic| {
            let is_short = matches!(tactic, Tactic::Run("computed" | "natural" | "no_higher", _));
            format!("{}{}", if is_short { " " } else { &line }, self.tactic(tactic, depth))
        });
        each.collect()
    }

    fn tactic(&mut self, tactic: &Tactic, depth: usize) -> String {
        let mut all = |arguments: &[Argument]| spaced(arguments.iter().map(|it| self.argument(it)));
        match tactic {
            Tactic::Apply(lemma, arguments) => format!("apply ({lemma}{}).", all(arguments)),
            Tactic::Refine(lemma, arguments, holes) => {
                format!("refine ({lemma}{}{}).", all(arguments), " _".repeat(*holes))
            }
            Tactic::Run(name, arguments) => format!("{name}{}.", all(arguments)),
            Tactic::Steps(side, count) => {
                format!(
                    "apply (alone_steps{}). computed.",
                    all(&[Argument::Side(*side), Argument::Count(count - 1)])
                )
            }
            Tactic::Introduce(symbols) if symbols.is_empty() => "unfold_values.".into(),
            Tactic::Introduce(symbols) => {
                let pattern = |symbol: &Location| match self.kind(*symbol) {
                    Kind::Number => self.variables(*symbol) + " ?",
                    _ => self.variables(*symbol),
                };
                format!("unfold_values. intros{}.", spaced(symbols.iter().map(pattern)))
            }
            Tactic::First(inner) | Tactic::Second(inner) => {
                let selector = if let Tactic::Second(_) = tactic { "2: " } else { "" };
                format!("{selector}{{ {} }}", deep(|| self.tactics(inner, depth + 1)).trim_start())
            }
            Tactic::Recall { lemma, is_later, values, conditions, facts } => {
                let place =
                    self.script.inductive.iter().position(|it| it == lemma).filter(|_| *is_later);
                let proof = match place {
                    Some(place) => {
                        format!("proj1 {}IH{}", "(proj2 ".repeat(place), ")".repeat(place))
                    }
                    None => format!("step_{lemma} n IH"),
                };
                let values =
                    spaced(values.iter().map(|(symbol, value)| self.value_for(*symbol, value)));
                let facts = list(facts.iter().map(|it| self.wanted(it)));
                format!(
                    "refine (recall {facts} ({proof}{values}{}) _ _).",
                    " _".repeat(*conditions)
                )
            }
        }
    }

    fn argument(&mut self, argument: &Argument) -> String {
        match argument {
            Argument::Side(Side::Left) => "OnLeft".into(),
            Argument::Side(Side::Right) => "OnRight".into(),
            Argument::Count(count) => count.to_string(),
            Argument::Truth(truth) => truth.to_string(),
            Argument::Actors(actors) => list(actors.iter().map(|actor| self.syntax.actor(*actor))),
            Argument::Lock(lock) => self.syntax.lock(*lock),
            Argument::Locks(locks) => self.syntax.locks(*locks),
            Argument::Known(known) => self.known(*known),
            Argument::Policy(policy) => self.syntax.policy(policy),
            Argument::Type(ty) => self.ty(ty),
            Argument::Shape(shape) => self.shape(shape),
            Argument::Binder(x) => string(*x),
            Argument::Operator(operator) => format!("Arithmetic.{operator:?}"),
            Argument::Number(number) => self.number(number),
            Argument::Cell(cell) => self.cell(*cell),
            Argument::Target(cell) => {
                cell.map_or("None".into(), |cell| format!("(Some {})", self.cell(cell)))
            }
            Argument::Term(term) => self.term(term),
            Argument::Expression(term) => self.expression(term),
            Argument::Claim(claim) => self.claim(claim),
            Argument::Wanted(wanted) => self.wanted(wanted),
            Argument::Hypothesis(number) => format!("Q{number}"),
        }
    }

    fn claim(&mut self, claim: &Claim) -> String {
        let head = match claim {
            Claim::Trivial => return "Trivial".into(),
            Claim::Absurd => return "Absurd".into(),
            Claim::At(position) => return self.position(position),
            Claim::Value(side, shape, _) => {
                format!("Value {} {}", self.argument(&Argument::Side(*side)), self.shape(shape))
            }
            Claim::Term(side, ty, pc, _) => {
                format!(
                    "Term {} {} {}",
                    self.argument(&Argument::Side(*side)),
                    self.ty(ty),
                    self.syntax.policy(pc)
                )
            }
            Claim::Values(ty, _) => format!("Values {}", self.ty(ty)),
            Claim::Link(guard, shape, _) => {
                format!("Link {} {}", self.guard(guard), self.shape(shape))
            }
            Claim::Terms(ty, locks, _) => {
                format!("Terms {} {}", self.ty(ty), self.syntax.locks(*locks))
            }
        };
        format!("({head}{})", spaced(claim.terms().into_iter().map(|term| self.expression(term))))
    }

    fn position(&mut self, Position { ty, figure, chosen, terms }: &Position) -> String {
        let (ty, left) = (self.ty(ty), self.term(&terms.left));
        let chosen = chosen.map(|known| known.map(|it| self.known(*it)));
        match figure {
            Figure::Five(locks) => {
                let chosen = chosen
                    .map_or("None".into(), |it| format!("(Some ({}, {}))", it.left, it.right));
                let (locks, right) = (self.syntax.locks(*locks), self.term(&terms.right));
                format!("(At (Both {ty} {locks} {chosen} {left} {right}))")
            }
            Figure::Nine(pc) => {
                let chosen = chosen.map_or("None".into(), |it| format!("(Some {})", it.left));
                format!("(At (One {ty} {} {chosen} {left}))", self.syntax.policy(pc))
            }
        }
    }

    fn attackers(&self, Attackers { actor, capabilities }: &Attackers) -> String {
        let actor = actor.map_or("None".into(), |it| format!("(Some {})", self.syntax.actor(it)));
        let lacked = list(capabilities.lacked.iter().map(|locks| self.syntax.locks(*locks)));
        format!("(Attackers {actor} {} {lacked})", self.syntax.locks(capabilities.held))
    }

    fn known(&self, Known { open, shut }: Known) -> String {
        format!("(Known {} {})", self.syntax.locks(open), self.syntax.locks(shut))
    }

    fn guard(&self, guard: &[Policy]) -> String {
        list(guard.iter().map(|policy| format!("({} : policy)", self.syntax.policy(policy))))
    }

    fn wanted(&self, (age, guard): &Wanted) -> String {
        format!("({age}, {})", self.guard(guard))
    }

    fn ty(&self, ty: &Type) -> String {
        self.syntax.ty(ty) + "%ty"
    }

    fn shape(&self, shape: &Shape) -> String {
        format!("(shape_of {})", self.ty(&Type::new(shape.clone(), Policy::top())))
    }

    fn condition(&self, Fact { test, answer }: &Fact) -> String {
        let number = self.polynomial(&test.polynomial);
        match (test.is_equation, answer) {
            (true, true) => format!("{number} = 0"),
            (true, false) => format!("{number} ≠ 0"),
            (false, true) => format!("0 <= {number}"),
            (false, false) => format!("{number} < 0"),
        }
    }

    fn polynomial(&self, polynomial: &Polynomial) -> String {
        let terms = polynomial.terms().map(|(monomial, times)| {
            let factor = (monomial.is_empty() || *times != 1.into()).then(|| times.to_string());
            let factors = factor.into_iter().chain(monomial.iter().map(|it| self.variables(*it)));
            Vec::from_iter(factors).join(" * ")
        });
        if polynomial.is_zero() { "0".into() } else { Vec::from_iter(terms).join(" + ") }
    }

    fn number(&self, number: &Polynomial) -> String {
        let text = self.polynomial(number);
        if number.as_variable().is_some() { text } else { format!("({text})%Z") }
    }

    fn kind(&self, symbol: Location) -> Kind {
        self.script.names.read(symbol).map_or(Kind::Cell, |(kind, _)| kind)
    }

    /// Each Coq variable of a symbol, with its type.
    fn typed_variables(&self, symbol: Location) -> Vec<(String, String)> {
        let Some((kind, k)) = self.script.names.read(symbol) else { return Vec::new() };
        let variable = |letter: &str, ty: &str| (format!("{letter}{k}"), ty.to_string());
        match kind {
            Kind::Number => vec![variable("n", "Z")],
            Kind::Cell => vec![variable("l", "N")],
            Kind::Running => vec![variable("e", "expr")],
            Kind::Sum => vec![variable("v", "expr"), variable("ok", &format!("closed_value v{k}"))],
            Kind::Function => vec![
                variable("x", "string"),
                variable("f", "expr"),
                variable("ok", &format!("closed (Lambda x{k} f{k})")),
            ],
        }
    }

    fn variables(&self, symbol: Location) -> String {
        Vec::from_iter(self.typed_variables(symbol).into_iter().map(|(name, _)| name)).join(" ")
    }

    fn binders(&self, symbol: Location) -> String {
        let each =
            self.typed_variables(symbol).into_iter().map(|(name, ty)| format!("({name} : {ty})"));
        Vec::from_iter(each).join(" ")
    }

    fn cell(&self, cell: Location) -> String {
        if cell < self.script.names.first {
            self.syntax.location(cell)
        } else {
            self.variables(cell)
        }
    }

    /// What is given for the variables of a lemma's symbol.
    fn value_for(&mut self, symbol: Location, value: &Term) -> String {
        match (value.expr(), self.kind(symbol)) {
            (Expr::Nat(n), Kind::Number) => format!("{n}%Z"),
            (Expr::Loc(own), _) => self.cell(*own),
            _ => format!("_ (is_closed_value {} eq_refl)", self.term(value)),
        }
    }

    fn expression(&mut self, term: &Term) -> String {
        let names = self.script.names;
        let unknown = names.as_symbol(Kind::Sum, term).or(names.as_symbol(Kind::Running, term));
        match unknown.and_then(|symbol| self.typed_variables(symbol).into_iter().next()) {
            Some((name, _)) => name,
            None => format!("(denote {})", self.term(term)),
        }
    }

    fn term(&mut self, term: &Term) -> String {
        if let Some(name) = self.names.get(term) {
            return name.clone();
        }
        let text = format!("({})", deep(|| self.form(term)));
        let is_a_function =
            matches!(term.expr(), Expr::Lambda(..)) && term.size() >= WORTH_A_NAME.0;
        if !is_a_function && text.len() < WORTH_A_NAME.1 {
            return text;
        }
        let symbols = BTreeSet::from_iter(term.locations_from(self.script.names.first));
        let name = format!("term_{}", self.names.len());
        let binders = spaced(symbols.iter().map(|symbol| self.binders(*symbol)));
        self.terms += &format!("Definition {name}{binders} : term := {text}.\n");
        let used =
            format!("({name}{})", spaced(symbols.iter().map(|symbol| self.variables(*symbol))));
        self.names.insert(term.clone(), used.clone());
        used
    }

    fn form(&mut self, term: &Term) -> String {
        let names = self.script.names;
        if let Some(symbol) = names.as_symbol(Kind::Function, term) {
            return format!("SFunction {}", self.variables(symbol));
        } else if let Some(symbol) = names.as_symbol(Kind::Running, term) {
            return format!("SRunning {}", self.variables(symbol));
        }
        let mut parts = Vec::new();
        for (binder, inner) in term.expr().subterms() {
            parts.extend(binder.map(string).into_iter().chain([self.term(inner)]));
        }
        let parts = spaced(parts);
        match term.expr() {
            Expr::Var(x) => format!("SVar {}", string(*x)),
            Expr::Nat(n) => format!("SNat {n}"),
            Expr::Loc(symbol) => match self.kind(*symbol) {
                Kind::Number => format!("SNumber {}", self.variables(*symbol)),
                Kind::Sum => format!("SValue {}", self.variables(*symbol)),
                Kind::Function => self.form(&function(*symbol)),
                Kind::Cell | Kind::Running => format!("SLoc {}", self.cell(*symbol)),
            },
            Expr::Pair(..) => format!("SPair{parts}"),
            Expr::New(_, ty) => format!("SNew{parts} {}", self.ty(ty)),
            Expr::Arithmetic(operator, ..) => format!("SArithmetic Arithmetic.{operator:?}{parts}"),
            Expr::Open(lock, _)
            | Expr::Opened(lock, _)
            | Expr::Close(lock, _)
            | Expr::Closed(lock, _)
            | Expr::When(lock, ..) => {
                format!("S{:?} {}{parts}", Rule::of(term.expr()), self.syntax.lock(*lock))
            }
            other => format!("S{:?}{parts}", Rule::of(other)),
        }
    }
}
