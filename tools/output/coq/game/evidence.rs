//! Evidence about numbers. `lia` decides linear facts, and takes each product of unknowns for a new
//! unknown. So only the steps of a refutation that see into a product are written out.

use super::GameWriter;
use super::words::Word;
use std::collections::BTreeSet;
use whr_kernel::Refutation::{self, *};
use whr_kernel::{Bound, Fact, Monomial, Polynomial, Sign};
use whr_spec::deep;

/// The products of unknowns in a bound, which it may take to be natural.
fn products_in(bound: &Bound) -> BTreeSet<&Monomial> {
    match bound {
        Bound::Given(own) => own.terms().map(|(it, _)| it).filter(|it| it.len() > 1).collect(),
        Bound::Sum(parts) => parts.iter().flat_map(|(_, it)| deep(|| products_in(it))).collect(),
    }
}

/// Whether `lia` can find it.
fn is_linear(evidence: &Refutation) -> bool {
    match evidence {
        Unneeded => true,
        Negative(bound) => products_in(bound).is_empty(),
        Split(_, cases) | Differs(_, cases) => cases.iter().all(|it| deep(|| is_linear(it))),
        Multiply(..) | Put(..) => false,
    }
}

impl GameWriter<'_, '_> {
    /// Asserts a fact that `calculate` is about to need, if it could not find that by itself.
    pub(super) fn help_with(&mut self, fact: &Fact, evidence: &Refutation) -> Option<()> {
        if fact.is_plain() && fact.polynomial.degree() > 1 {
            say!(self, "assert {} by natural", fact);
        } else if !fact.is_plain() && !is_linear(evidence) {
            say!(self, "assert {}", fact);
            self.in_braces(|writer| {
                writer.tactic("suppose_not");
                writer.refute(evidence)
            })?;
        }
        Some(())
    }

    /// Proves `False`, once each name has been expanded.
    pub(super) fn refute(&mut self, evidence: &Refutation) -> Option<()> {
        let product = |it: &Monomial| Polynomial::from_iter([(it.clone(), 1.into())]);
        let (tactic, first, rest) = match evidence {
            Split(Fact { polynomial, sign }, cases) if !is_linear(evidence) => {
                let by = if *sign == Sign::Natural { "sign" } else { "zero" };
                let first = usize::from(*sign == Sign::NonZero);
                (coq!(self, "split_{by} {}", polynomial), Some(&cases[first]), &cases[1 - first])
            }
            Differs(own, cases) if !is_linear(evidence) => {
                (coq!(self, "split_sign {}", own), Some(&cases[0]), &cases[1])
            }
            Multiply(Fact { polynomial, sign }, factor, rest) => {
                let what = if *sign == Sign::Zero { "equation" } else { "bound" };
                (coq!(self, "multiply_{what} {} {}", factor, polynomial), None, &**rest)
            }
            Put(symbol, value, rest) => (coq!(self, "put {} {}", symbol, value), None, &**rest),
            _ => {
                if let Negative(bound) = evidence {
                    for it in products_in(bound) {
                        say!(self, "product_is_natural {}", product(it));
                    }
                }
                self.tactic("lia");
                return Some(());
            }
        };
        self.tactic(&tactic);
        first.map_or(Some(()), |first| self.in_braces(|writer| writer.refute(first)))?;
        deep(|| self.refute(rest))
    }
}
