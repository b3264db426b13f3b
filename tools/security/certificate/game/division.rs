//! The library's `/` and `%`, whose steps are taken as one.

use super::arithmetic::{at_least, equal, natural};
use super::script::{Argument, Known, Quotient};
use super::state::{ARITHMETIC, ASTRAY, ProofState, Shown};
use super::symbols::SymbolKind;
use crate::security::prover::arithmetic::{Fact, Polynomial};
use crate::surface::prelude::Library;
use whr_relations::Side;
use whr_spec::{Expr, Term};

fn same_operands(a: &[Polynomial; 2], b: &[Polynomial; 2]) -> Vec<Fact> {
    vec![equal(&a[0], &b[0]), equal(&a[1], &b[1])]
}

impl ProofState<'_> {
    /// Whether `redex` divides two numbers: the function, and the numbers.
    pub fn division(&self, redex: &Term) -> Option<(Library, [Polynomial; 2])> {
        let (library, operands) = Library::applied_in(redex).filter(|it| it.0 != Library::Fix)?;
        let Expr::Pair(a, b) = operands.expr() else { return None };
        Some((library, [self.names.number(a)?, self.names.number(b)?]))
    }

    /// The result of the division that `known` leads to.
    pub fn divide(&mut self, side: Side, known: Known, redex: &Term) -> Shown<Term> {
        let (library, [a, b]) = self.division(redex).ok_or(ASTRAY)?;
        let Quotient { hypothesis, value: quotient, .. } = self.quotient([a.clone(), b.clone()])?;
        let value = match library {
            Library::Remainder => a.minus(&b.times(&quotient).ok_or(ARITHMETIC)?),
            _ => quotient.clone(),
        };
        let result = self.name(&value)?;
        let named = self.names.number(&result).ok_or(ASTRAY)?;
        let arguments = [
            Argument::Truth(library == Library::Remainder),
            Argument::Side(side),
            Argument::Known(known),
            Argument::Number(a),
            Argument::Number(b),
            Argument::Term(result.clone()),
            Argument::Number(quotient),
        ];
        self.apply_computing("take_division", arguments);
        self.run("exact", [Argument::Hypothesis(hypothesis)]);
        self.run("unfold_arithmetic", []);
        self.calculate(&[equal(&named, &value)])?;
        Ok(result)
    }

    /// A variable for the quotient of two naturals, with what is known of it.
    pub fn quotient(&mut self, operands: [Polynomial; 2]) -> Shown<Quotient> {
        let value = Polynomial::variable(self.fresh(SymbolKind::Number));
        let (hypothesis, [a, b]) = (self.serial as usize, operands.clone());
        let [own, dividend, divisor] = [&value, &a, &b].map(|it| Argument::Number(it.clone()));
        self.run("name_quotient", [own, Argument::Hypothesis(hypothesis), dividend, divisor]);
        self.calculate_exactly(&[natural(&a), natural(&b)])?;
        let (zero, one) = (Polynomial::default(), Polynomial::constant(1.into()));
        if self.entails(at_least(&b, &one)) {
            self.run("bound_quotient", [Argument::Hypothesis(hypothesis)]);
            self.calculate(&[at_least(&b, &one)])?;
            let remainder = a.minus(&b.times(&value).ok_or(ARITHMETIC)?);
            self.conditions.extend([natural(&remainder), at_least(&remainder, &b).negated()]);
        } else if self.entails(equal(&b, &zero)) {
            self.run("zero_quotient", [Argument::Hypothesis(hypothesis)]);
            self.calculate(&[equal(&b, &zero)])?;
            self.conditions.push(equal(&value, &zero));
        }
        let quotient = Quotient { hypothesis, operands, value };
        self.quotients.push(quotient.clone());
        self.identify_quotients()?;
        Ok(quotient)
    }

    /// Equal operands have equal quotients.
    pub fn identify_quotients(&mut self) -> Shown {
        let mut index = 1;
        while let Some(later) = self.quotients.get(index).cloned() {
            match self.twin(&self.quotients[..index], &later.operands) {
                Some(earlier) => {
                    let both = [&earlier, &later].map(|it| Argument::Hypothesis(it.hypothesis));
                    self.run("same_quotient", both);
                    self.calculate(&same_operands(&earlier.operands, &later.operands))?;
                    self.conditions.push(equal(&earlier.value, &later.value));
                    self.quotients.remove(index);
                }
                None => index += 1,
            }
        }
        Ok(())
    }

    fn twin(&self, among: &[Quotient], operands: &[Polynomial; 2]) -> Option<Quotient> {
        let is_twin = |known: &&Quotient| {
            same_operands(&known.operands, operands).into_iter().all(|it| self.entails(it))
        };
        among
            .iter()
            .find(|known| known.operands == *operands)
            .or_else(|| among.iter().find(is_twin))
            .cloned()
    }

    /// Proves the first goal, which is that `value` is the quotient of the operands.
    pub fn show_quotient(&mut self, operands: [Polynomial; 2], value: &Polynomial) -> Shown {
        let is_it = |known: &&Quotient| known.operands == operands && known.value == *value;
        if let Some(known) = self.quotients.iter().find(is_it) {
            self.run("same_division", [Argument::Hypothesis(known.hypothesis)]);
            return Ok(());
        }
        self.first(|state| {
            let known = match state.twin(&state.quotients, &operands) {
                Some(known) => known,
                None => state.quotient(operands.clone())?,
            };
            state.apply("quotient_equal", [Argument::Hypothesis(known.hypothesis)]);
            let same = same_operands(&known.operands, &operands);
            state.calculate(&[same, vec![equal(&known.value, value)]].concat())
        })
    }
}
