//! Printing lock sets, policies and types.

use super::Printer;
use whr_spec::{Clause, LockSet, Policy, Shape, Type, deep};

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TypeLevel {
    Arrow,
    Sum,
    Product,
    Ref,
    Atom,
}

impl Printer<'_> {
    pub fn locks(&self, locks: LockSet) -> String {
        format!("{{{}}}", self.lock_list(locks))
    }

    fn lock_list(&self, locks: LockSet) -> String {
        locks.iter().map(|lock| self.names.lock(lock)).collect::<Vec<_>>().join(", ")
    }

    /// By the user's name for it, if it has one.
    pub fn policy(&self, policy: &Policy) -> String {
        let named = self.names.policies.iter().find(|(_, named)| named == policy);
        named.map_or_else(|| self.unabbreviated_policy(policy), |(name, _)| name.clone())
    }

    pub(super) fn unabbreviated_policy(&self, policy: &Policy) -> String {
        let clause = |clause: &Clause| match clause.locks.is_empty() {
            true => self.names.actor(clause.actor).to_string(),
            false => {
                format!("{} => {}", self.lock_list(clause.locks), self.names.actor(clause.actor))
            }
        };
        match policy.clauses() {
            [] => "top".into(),
            _ if policy == self.signature.bot() => "bot".into(),
            clauses => format!("{{{}}}", clauses.iter().map(clause).collect::<Vec<_>>().join("; ")),
        }
    }

    pub fn ty(&self, ty: &Type) -> String {
        self.type_up_to(ty, usize::MAX)
    }

    /// Past `most` characters the text may be cut.
    pub(in crate::surface) fn type_up_to(&self, ty: &Type, most: usize) -> String {
        let mut out = String::new();
        self.write_type(&mut out, ty, TypeLevel::Arrow, most);
        out
    }

    fn write_type(&self, out: &mut String, ty: &Type, level: TypeLevel, most: usize) {
        if out.len() / char::MAX_LEN_UTF8 > most {
            out.push('…');
        } else if let Some((name, _)) = self.names.types.iter().find(|(_, named)| named == ty) {
            out.push_str(name);
        } else if ty.policy() == self.signature.bot() {
            deep(|| self.write_shape(out, ty.shape(), level, most));
        } else {
            deep(|| self.write_shape(out, ty.shape(), TypeLevel::Atom, most));
            out.push('^');
            out.push_str(&self.policy(ty.policy()));
        }
    }

    fn write_shape(&self, out: &mut String, shape: &Shape, level: TypeLevel, most: usize) {
        let (own, left, between, right) = match shape {
            Shape::Unit => return out.push_str("unit"),
            Shape::Nat => return out.push_str("nat"),
            Shape::Sum(..) if *shape == self.signature.boolean() => return out.push_str("bool"),
            Shape::Sum(left, right) => {
                (TypeLevel::Sum, Some((left, TypeLevel::Product)), " + ".into(), right)
            }
            Shape::Product(first, second) => {
                (TypeLevel::Product, Some((first, TypeLevel::Ref)), " * ".into(), second)
            }
            Shape::Ref(cell) => (TypeLevel::Ref, None, "ref ".into(), cell),
            Shape::Arrow(arrow) => {
                let between = match arrow.locks.is_empty() && arrow.pc == *self.signature.bot() {
                    true => " -> ".to_string(),
                    false => {
                        format!(" -[{}, {}]-> ", self.locks(arrow.locks), self.policy(&arrow.pc))
                    }
                };
                (TypeLevel::Arrow, Some((&arrow.argument, TypeLevel::Sum)), between, &arrow.result)
            }
        };
        out.extend((own < level).then_some('('));
        if let Some((left, level)) = left {
            self.write_type(out, left, level, most);
        }
        out.push_str(&between);
        self.write_type(out, right, own, most);
        out.extend((own < level).then_some(')'));
    }
}
