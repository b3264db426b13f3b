//! Capture-avoiding substitution.

use crate::{Expr, Term, Var, deep};

/// A substitution `γ` of closed values for variables (Section 4.3).
pub type Substitution = im::OrdMap<Var, Term>;

impl Term {
    /// `[v/x]e`
    pub fn substitute(&self, x: Var, v: &Self) -> Self {
        if x == Var::wildcard()
            || self.remembered_variables().is_some_and(|free| !free.contains(&x))
        {
            return self.clone();
        }
        if let Expr::Var(_) = self.expr() {
            return v.clone();
        }
        let mut expr = self.expr().clone();
        for (binder, inner) in expr.subterms_mut() {
            match binder {
                Some(y) if *y == x => continue,
                Some(y) if v.mentions(*y) && inner.mentions(x) => {
                    let fresh = y.avoiding(|z| v.mentions(z) || inner.mentions(z));
                    *inner = inner.substitute(*y, &Self::var(fresh));
                    *y = fresh;
                }
                _ => {}
            }
            *inner = deep(|| inner.substitute(x, v));
        }
        expr.into()
    }

    /// `γ(e)`. The terms in `γ` must be closed, so nothing is renamed.
    pub fn close(&self, gamma: &Substitution) -> Self {
        match self.remembered_variables() {
            Some([x]) => {
                return gamma.get(x).map_or_else(|| self.clone(), |v| self.substitute(*x, v));
            }
            Some(free) if !free.iter().any(|x| gamma.contains_key(x)) => return self.clone(),
            _ => {}
        }
        let mut expr = self.expr().clone();
        for (binder, inner) in expr.subterms_mut() {
            *inner = deep(|| match binder {
                Some(x) if gamma.contains_key(x) => inner.close(&gamma.without(x)),
                _ => inner.close(gamma),
            });
        }
        expr.into()
    }
}
