//! What is said about a witness. Backticks enclose code.

use super::{WitnessReport, contrasted};
use crate::output::text::commands::describe_attacker;
use crate::security::witness::Fault;
use crate::security::witness::account::{Act, Holder, Secret};
use whr_relations::{Cause, Side, Sides};
use whr_semantics::Observation;
use whr_spec::{Expr, Shape, Term, Type};

impl WitnessReport<'_> {
    fn quote(&self, side: Side, term: &Term) -> String {
        format!("`{}`", self.printer_of(side).brief(term))
    }

    fn quote_type(&self, ty: &Type) -> String {
        format!("`{}`", self.printer().brief_type(ty))
    }

    fn quote_observation(&self, observation: &Observation) -> String {
        let made = |side: &Side| self.witness.last_observation(*side) == Some(observation);
        let side = Side::BOTH.into_iter().find(made).unwrap_or(Side::Left);
        format!("`{}`", self.printer_of(side).observation(observation))
    }

    fn quote_both(&self, observations: Sides<Option<&Observation>>) -> Sides<Option<String>> {
        let printers = Sides::from_fn(|side| self.printer_of(side));
        contrasted(&self.program().names, printers, observations)
            .map(|words| words.as_ref().map(|words| format!("`{words}`")))
    }

    /// The run that goes wrong, where that takes only one.
    fn run_at_fault(&self) -> Side {
        self.witness.sides()[0]
    }

    /// Who sees what; or what else is wrong.
    pub fn summary(&self) -> String {
        let when = match self.witness.has_call() {
            _ if self.witness.is_in_itself => {
                "The strict reading asks every function to be secure in itself. Once this one is called, "
            }
            true => "Once the function is called, ",
            false => "",
        };
        let attacker = describe_attacker(&self.program().names, self.witness.instance.attacker);
        let sees = if self.witness.hidden_cells().is_some() { "is shown" } else { "sees" };
        let is_refused = matches!(self.witness.ending.cause, Cause::Refused(_));
        let sentence = match (self.witness.fault, self.what_is_seen().filter(|_| !is_refused)) {
            (Fault::Leak, Some(seen)) => match self.what_is_secret() {
                Some(secret) => {
                    format!("the attacker {attacker}, may not {secret}, yet {sees} {seen}.")
                }
                None => format!("the attacker {attacker}, {sees} {seen}."),
            },
            (Fault::Leak, None) => format!("{}. The attacker is {attacker}.", self.failure()),
            (Fault::BelowPc, _) => format!(
                "{}. Code that has this pc may run in a secret branch, which would then show.",
                self.failure()
            ),
            (Fault::Stuck, _) => format!(
                "{}. That is no leak of a secret, but a secure program never gets stuck.",
                self.failure()
            ),
            (Fault::Misfit, _) => format!(
                "{}. That is no leak of a secret, but a secure program keeps to its types.",
                self.failure()
            ),
        };
        let mut sentence = format!("{when}{sentence}");
        if let Some(first) = sentence.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        sentence.extend(self.why_cells_are_no_partners().map(|why| format!("\n{why}")));
        sentence
    }

    /// "read `h`"
    fn what_is_secret(&self) -> Option<String> {
        let context = &self.program().context;
        let is_function = |holder| {
            let ty = match holder {
                Holder::Input(x) => context.variables.get(&x),
                Holder::Cell(l) => context.store.get(&l),
                _ => None,
            };
            ty.is_some_and(|ty| matches!(ty.shape(), Shape::Arrow(_)))
        };
        let phrase = |secret: &Secret| {
            let name = self.holder_name(secret);
            match secret.holder {
                Holder::Lock(_) => format!("know whether `{name}` is open"),
                Holder::Argument => "read the argument".into(),
                _ if secret.is_partial && is_function(secret.holder) => {
                    format!("know the secrets that `{name}` uses")
                }
                _ if secret.is_partial => format!("read all of `{name}`"),
                _ => format!("read `{name}`"),
            }
        };
        let mut phrases = Vec::from_iter(self.secrets().iter().map(phrase));
        phrases.sort();
        phrases.dedup();
        (!phrases.is_empty()).then(|| phrases.join(" or "))
    }

    /// "`l := 0` in one run and `l := 1` in the other"
    fn what_is_seen(&self) -> Option<String> {
        let (signature, attacker) = (&self.program().signature, self.witness.instance.attacker);
        let act = |side: Side| Some(&self.account.rows.last()?[side].as_ref()?.act);
        let observations = Sides::from_fn(|side| {
            let last = self.witness.last_observation(side);
            let mut observation = last.filter(|it| attacker.observes(signature, it))?.clone();
            // The act has names in place of functions.
            if let (
                Observation::Write { value, .. },
                Act::Write(_, named) | Act::Allocate(.., named),
            ) = (&mut observation, act(side)?)
            {
                *value = named.clone();
            }
            Some(observation)
        });
        let observations = self.quote_both(observations.map(Option::as_ref));
        let seen = Sides::from_fn(|side| match act(side)? {
            Act::Return(value) if self.witness.ends_in_results() => {
                Some(format!("the result {}", self.quote(side, value)))
            }
            _ => observations[side].clone(),
        });
        match (seen.left, seen.right) {
            (Some(left), Some(right)) if left == right => None,
            (Some(left), Some(right)) => Some(format!(
                "{left} in one run and {} in the other",
                right.trim_start_matches("the result ")
            )),
            (Some(one), None) | (None, Some(one)) => {
                Some(format!("{one} in one run and nothing to match it in the other"))
            }
            (None, None) => None,
        }
    }

    /// How the relation fails, for a reader who follows its rounds.
    pub fn conclusion(&self) -> String {
        let figure = if self.witness.unary.is_some() { "Figure 9" } else { "Figure 5" };
        let index = self.witness.index.get();
        let mut sentence = format!("{figure} fails from step index {index}: {}.", self.failure());
        if self.witness.is_abridged {
            sentence += " The replay took unseen steps in one order only, by a derived rule.";
        }
        sentence
    }

    /// What is wrong at the end, in the paper's terms, as a clause of a sentence.
    pub fn failure(&self) -> String {
        const NO_RELEASE: &str = "and this is no relevant declassification";
        let printer = self.printer();
        let by_figure_9 = if self.witness.unary.is_some() { "" } else { " (Figure 9)" };
        match &self.witness.ending.cause {
            Cause::Values { values, ty } if self.witness.fault == Fault::Misfit => {
                let misfit = self.witness.misfit.as_ref().unwrap_or(&values.left);
                format!("{} (Figure 8)", self.is_no_value_of(misfit, ty))
            }
            Cause::Values { values, ty } => {
                let (Sides { left, right }, ty) =
                    (Sides::from_fn(|side| self.quote(side, &values[side])), self.quote_type(ty));
                let unrelated = format!("which Figure 8 does not relate at {ty}");
                match self.witness.ends_in_results() {
                    true => {
                        format!("the results have {left} and {right} in one place, {unrelated}")
                    }
                    false => format!(
                        "the attacker sees {left} and {right} written, {unrelated}, {NO_RELEASE}"
                    ),
                }
            }
            Cause::Observations(seen) => {
                let Sides { left, right } =
                    self.quote_both(seen.map(Some)).map(|it| it.clone().unwrap_or_default());
                format!("the attacker can tell {left} from {right} (Figure 6), {NO_RELEASE}")
            }
            Cause::Visible(seen) => format!(
                "the attacker sees {} in one run, and the other has no step to match it",
                self.quote_observation(seen)
            ),
            Cause::Stuck(whole) => {
                let last =
                    self.account.rows.last().into_iter().flat_map(|row| [&row.left, &row.right]);
                let redex = last.flatten().find_map(|deed| match &deed.act {
                    Act::Stuck(redex) => Some(redex),
                    _ => None,
                });
                format!("{} is stuck", self.quote(self.run_at_fault(), redex.unwrap_or(whole)))
            }
            Cause::Value { value, ty } => {
                format!("{}{by_figure_9}", self.is_no_value_of(value, ty))
            }
            Cause::BelowPc { observation, pc } => format!(
                "{} can be seen below the pc `{}`{by_figure_9}",
                self.quote_observation(observation),
                printer.policy(pc)
            ),
            Cause::LockSets(locks) => {
                let Sides { left, right } = locks.map(|own| printer.locks(*own));
                format!("the lock sets {left} and {right} are not low-equivalent")
            }
            Cause::Cell(l) => format!(
                "no world fits the cell `{}` (Definitions 4.1 and 4.4)",
                self.names[self.run_at_fault()].location(*l)
            ),
            Cause::Refused(why) => (*why).into(),
            _ => "no clause applies".into(),
        }
    }

    fn is_no_value_of(&self, value: &Term, ty: &Type) -> String {
        let (quoted, wanted) = (self.quote(self.run_at_fault(), value), self.quote_type(ty));
        match (value.expr(), ty.shape()) {
            (Expr::Loc(l), Shape::Ref(_))
                if let Some(cell) = self.program().context.store.get(l) =>
            {
                format!("{quoted} holds a {}, so it is no {wanted}", self.quote_type(cell))
            }
            (Expr::Loc(_), _) => {
                format!("the cell {quoted} is not a value of type {wanted}")
            }
            _ => format!("{quoted} is not a value of type {wanted}"),
        }
    }
}
