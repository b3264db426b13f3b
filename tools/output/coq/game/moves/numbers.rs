//! The moves of `Moves/Numbers.v`.

use super::{AsNumber, GameWriter, Word};
use whr_kernel::Move::{self, *};
use whr_kernel::{Assertion, Fact, Goal, Library, Operation, Polynomial, calculation, ground_for};
use whr_semantics::Redex;
use whr_spec::{Expr, Term};

impl GameWriter<'_, '_> {
    /// Names `number` if the move has done so. Gives a term for that name.
    fn named(&mut self, last: &Goal, number: &str, proof: &str) -> Option<Term> {
        let symbol = last.introduced.first()?;
        say!(self, "apply (name_number {number}). {proof}. intros {} ? ?", symbol);
        Some(Term::loc(*symbol))
    }

    pub(super) fn numbers(&mut self, goal: &Goal, by: &Move, last: Option<&Goal>) -> Option<()> {
        let game = self.game;
        let number = |term: &Term| goal.number(game, term);
        match by {
            SplitNumber(fact) => self.apply(by, &[fact], ""),
            Impossible(evidence) => {
                self.tactic("apply impossible. expand");
                self.refute(evidence)?;
            }
            Infer(it) => {
                self.help_with(&it.0, &it.1)?;
                self.apply(by, &[&it.0], ". calculate");
            }
            NameNumber(it) => {
                self.help_with(&Fact::natural(it.0.clone()), &it.1)?;
                let text = it.0.written(self);
                self.named(last?, &text, "calculate");
            }
            SolveFor(symbol, it) => {
                self.help_with(&Fact::equal(&Polynomial::variable(*symbol), &it.0), &it.1)?;
                self.apply(by, &[symbol, &it.0], ". calculate");
            }
            Equate(all) => {
                for (x, value, why) in all {
                    self.help_with(&Fact::equal(&goal.numbers.value_of(*x), &number(value)?), why)?;
                    say!(self, "equate {} {}. calculate", x, AsNumber(value));
                }
            }
            NameResult(_, [a, b], evidence) => {
                self.help_with(&Fact::zero(number(b)?).negated(), evidence)?;
                let name = last?.introduced.first()?;
                say!(self, "name_quotient {} {} {}. calculate", name, AsNumber(a), AsNumber(b));
            }
            SameResult(both) => {
                let numbers = self.spaced(both[0].polynomials().chain([&both[1].value]));
                let arguments = format!("O{:?}{numbers}", both[0].operation);
                self.apply(by, &[&arguments], ". known_result. known_result");
            }
            AloneArithmetic(own, answer, _, evidence) => {
                let stand = goal.stand().ok()?;
                let redex = Redex::find(game.reading, &stand.terms[*own], stand.known(*own).open);
                let Expr::Arithmetic(operator, a, b) = redex.term.expr() else { return None };
                let (operands, a, b) = ([number(a)?, number(b)?], AsNumber(a), AsNumber(b));
                let (test, operation) = calculation(*operator, &operands);
                let ground = ground_for(*operator, &operands, *answer);
                ground.iter().try_for_each(|it| self.help_with(it, evidence))?;
                let result = match operation {
                    None => Term::boolean(*answer),
                    Some(_) if test.is_some() && !answer => Term::nat(0u8),
                    Some(operation) => {
                        let (sign, proof) = match operation {
                            Operation::Difference => ('-', "calculate"),
                            Operation::Product => ('*', "natural"),
                            _ => ('+', "natural"),
                        };
                        let text = coq!(self, "({} {sign} {})%Z", a, b);
                        let named = self.named(last?, &text, proof);
                        named.or_else(|| operation.exactly(&operands)?.as_term())?
                    }
                };
                let operator = format!("Arithmetic.{operator:?}");
                self.apply(by, &[own, &operator, &a, &b, &result], ". computed. calculate");
            }
            TakeDivision(own, open, quotient, evidence) => {
                let stand = goal.stand().ok()?;
                let redex = Redex::find(game.reading, &stand.terms[*own], *open);
                let (library, [a, b]) = Library::division_in(redex.term)?;
                let (divisor, times) = (number(b)?, number(quotient)?);
                let rest = number(a)?.minus(&divisor.times(&times)?);
                let mut facts = vec![Fact::zero(divisor.clone())];
                if !times.is_zero() || goal.numbers.show(&facts[0], &evidence[0]).is_err() {
                    facts = Fact::is_a_remainder(&rest, &divisor).into();
                }
                facts.iter().zip(&**evidence).try_for_each(|(it, why)| self.help_with(it, why))?;
                let ([a, b, q], known) = ([a, b, quotient].map(AsNumber), self.leading_to(*open));
                let (is_the_rest, mut result) = (library == Library::Remainder, quotient.clone());
                if is_the_rest {
                    let text = coq!(self, "({} - {} * {})%Z", a, b, q);
                    result = self.named(last?, &text, "calculate").or_else(|| rest.as_term())?;
                }
                let then = ". computed. calculate";
                self.apply(by, &[&is_the_rest, own, &known, &a, &b, &result, &q], then);
            }
            _ => match &goal.claim {
                Assertion::At(stand) => self.steps(goal, stand, by)?,
                _ => self.values(goal, by)?,
            },
        }
        Some(())
    }
}
