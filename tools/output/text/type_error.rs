//! Why a program has no type: the rule, the secret's way to the sink, and who would see what.

pub mod mismatch;

use super::json::placed;
use crate::surface::{Diagnostic, Program, Source, Span};
use crate::typing::{FlowStep, ForbiddenFlow, NarrowArrow, Origin, Part, TypeError};
use serde_json::{Value, json};
use whr_spec::{Clause, Condition, LockSet, Shape, Term};

const MOST_LINKS_NAMED: usize = 12;

pub fn explain(program: &Program, error: &TypeError) -> Diagnostic {
    let at = |term: &Term, message: String, label: &str| {
        Diagnostic::new(message).label(program.spans.of(term).or(program.spans.main), label)
    };
    let quote = |term: &Term| format!("`{}`", program.printer().within(term, 40));
    match error {
        TypeError::Flow(flow) => Explainer { program, flow }.diagnostic(),
        TypeError::Locks { condition, term, origin, missing, shut_by } => {
            let (locks, (place, span)) =
                (lock_list(program, *missing), describe_origin(program, origin));
            let message = format!(
                "{} fails: the function needs {locks} open",
                name_and_statement(*condition)
            );
            let error = at(term, message, &format!("{locks} may be shut when it is called"))
                .label(span, format!("{place} names {locks}"));
            if let Some(arrow) = shut_by {
                return with_narrow_arrow(program, error, arrow, arrow.lacks, "the call");
            }
            error.help(format!("put the call inside `open {} in …`, or add the lock to the arrow of the function around it", program.names.lock_names(*missing).join(" in open ")))
        }
        TypeError::Shape(error) => mismatch::explain(program, error),
        TypeError::Infinite { term } => at(
            term,
            format!("the type of {} would have to contain itself", quote(term)),
            "",
        )
        .help(
            "for a function that calls itself, use `let rec`; there are no recursive types of data",
        ),
        TypeError::OutOfTime => {
            Diagnostic::new("the time ran out before inference ended").label(program.spans.main, "")
        }
        TypeError::Unbound { term } => at(term, format!("{} is not declared", quote(term)), ""),
        TypeError::Limit { limit, term } => at(term, limit.to_string(), ""),
        TypeError::Replay(_) => Diagnostic::new(
            "the checker rejected the derivation that inference built; this is a bug in whr",
        ),
    }
}

/// The side condition that the error is named after, if it is one that fails.
pub fn failing_condition(error: &TypeError) -> Option<Condition> {
    match error {
        TypeError::Flow(flow) => headline(flow).map(|link| name_of(link.condition)),
        TypeError::Locks { condition, .. } => Some(*condition),
        _ => None,
    }
}

pub fn json(source: &Source, program: &Program, error: &TypeError) -> Value {
    let chain = if let TypeError::Flow(flow) = error {
        conditions(flow)
    } else {
        Vec::from_iter(failing_condition(error))
    };
    let condition = failing_condition(error);
    let diagnostic = explain(program, error);
    let json = json!({
        "message": diagnostic.message,
        "help": diagnostic.helps,
        "rule": condition.map(Condition::rule_name),
        "condition": condition.map(Condition::name),
        "chain": chain.into_iter().map(Condition::name).collect::<Vec<_>>(),
    });
    placed(json, source, diagnostic.place())
}

/// Points at the function type for want of which these locks are shut at `what`.
fn with_narrow_arrow(
    program: &Program,
    error: Diagnostic,
    NarrowArrow { origin, ty, .. }: &NarrowArrow,
    locks: LockSet,
    what: &str,
) -> Diagnostic {
    let (Shape::Arrow(arrow), printer) = (ty.shape(), program.printer()) else { return error };
    let ((whole, declared), named) =
        (describe_origin(program, origin.whole()), lock_list(program, locks));
    let whole = match origin.whole() {
        Origin::Input(_) | Origin::Cell(_) => format!("the type of {whole}"),
        _ => whole,
    };
    let place = declared.map(|declared| program.spans.of_arrow(ty, declared).unwrap_or(declared));
    let wider =
        format!("-[{}, {}]->", printer.locks(arrow.locks.union(locks)), printer.policy(&arrow.pc));
    let (own, are) = (printer.locks(arrow.locks), if locks.len() == 1 { "is" } else { "are" });
    error
        .label(place, format!("this arrow has the lock set `{own}`, without {named}"))
        .note(format!(
            "{what} is in a function that {whole} allows to be called while {named} {are} shut, whatever is open where the function is written"
        ))
        .help(format!("make that arrow `{wider}`, or open {named} inside the function, around {what}"))
}

/// What fails in a `sub` step is always the policy in `sub-policy`.
fn name_of(condition: Condition) -> Condition {
    if condition == Condition::SubType { Condition::SubPolicyFlow } else { condition }
}

fn conditions(flow: &ForbiddenFlow) -> Vec<Condition> {
    let mut conditions: Vec<Condition> = flow
        .chain
        .iter()
        .map(|link| name_of(link.condition))
        .filter(|condition| *condition != Condition::SubPc)
        .collect();
    conditions.dedup();
    conditions
}

/// The last link that does more than hand a policy on.
fn headline(flow: &ForbiddenFlow) -> Option<&FlowStep> {
    use Condition::{
        AppArgument, DerefContents, SubArrowResult, SubPc, SubProdFirst, SubProdSecond, SubSumLeft,
        SubSumRight, SubType,
    };
    let hands_on = |link: &&FlowStep| {
        matches!(
            link.condition,
            SubType
                | SubPc
                | DerefContents
                | AppArgument
                | SubArrowResult
                | SubProdFirst
                | SubProdSecond
                | SubSumLeft
                | SubSumRight
        )
    };
    flow.chain.iter().rev().find(|link| !hands_on(link)).or(flow.chain.last())
}

fn name_and_statement(condition: Condition) -> String {
    format!(
        "rule `{}`, condition `{}` ({})",
        condition.rule_name(),
        condition.name(),
        condition.statement()
    )
}

fn lock_list(program: &Program, locks: LockSet) -> String {
    program
        .names
        .lock_names(locks)
        .iter()
        .map(|lock| format!("`{lock}`"))
        .collect::<Vec<_>>()
        .join(" and ")
}

pub fn describe_origin(program: &Program, origin: &Origin) -> (String, Option<Span>) {
    let spans = &program.spans;
    match origin {
        Origin::Input(x) => {
            let declared =
                program.inputs.iter().find(|input| input.id == *x).and_then(|input| input.span);
            (
                format!("`{}`", x.name()),
                declared.or(program
                    .semantic
                    .iter()
                    .find(|declared| declared.name == *x)
                    .map(|declared| declared.span)),
            )
        }
        Origin::Cell(l) => (
            format!("`{}`", program.names.location(*l)),
            program.cells.iter().find(|cell| cell.id == *l).and_then(|cell| cell.span),
        ),
        Origin::Lock(lock) => {
            (format!("the state of lock `{}`", program.names.lock(*lock)), spans.of_lock(*lock))
        }
        Origin::New(term) => ("the new cell".into(), spans.of(term)),
        Origin::Pc => ("the `pc`".into(), spans.pc),
        Origin::Under => ("`under`".into(), spans.under),
        Origin::Result => ("the type of `main`".into(), spans.main_type),
        Origin::Annotation => ("the annotation".into(), None),
        Origin::Rule => ("a public value".into(), None),
        Origin::Within(whole, part) => {
            let (name, span) = describe_origin(program, whole);
            let name = if **whole == Origin::Result { "`main`" } else { &name };
            let part = match part {
                Part::Argument => "the argument",
                Part::Result => "the result",
                Part::Effects => "each effect",
                Part::Contents => "the cell",
                Part::Other => "a part",
            };
            (format!("{part} of {name}"), span)
        }
    }
}

struct Explainer<'a> {
    program: &'a Program,
    flow: &'a ForbiddenFlow,
}

impl Explainer<'_> {
    fn diagnostic(&self) -> Diagnostic {
        let (Self { program, flow }, printer) = (self, self.program.printer());
        let ((source, source_span), (sink, sink_span)) =
            (describe_origin(program, &flow.source.0), describe_origin(program, &flow.sink.0));
        let (from, to) = (printer.policy(&flow.source.1), printer.policy(&flow.sink.1));
        let failing =
            headline(flow).map_or(Condition::SubPolicyFlow, |link| name_of(link.condition));
        let mut error = Diagnostic::new(format!(
            "{} fails: `{from}` does not flow to `{to}`{}",
            name_and_statement(failing),
            if self.unit_branch().is_some() {
                "; the only fault is that the `unit` result of a secret branch is secret too"
            } else {
                ""
            }
        ));
        let span_of = |link: Option<&FlowStep>| link.and_then(|link| program.spans.of(&link.term));
        let is_implicit =
            |link: &&FlowStep| matches!(link.condition, Condition::CasePc | Condition::WhenPc);
        let labels = [
            (
                span_of(flow.chain.last()).or(program.spans.main),
                format!("the secret lands here, in {sink}"),
            ),
            (
                span_of(flow.chain.iter().rfind(is_implicit)),
                "which branch runs depends on it".into(),
            ),
            (span_of(flow.chain.first()), format!("the secret comes from {source} here")),
            (source_span, format!("{source} has policy `{from}`")),
            (sink_span, format!("{sink} has policy `{to}`")),
        ];
        for (span, text) in labels {
            if error.labels.iter().all(|(earlier, _)| Some(*earlier) != span)
                || span == source_span
                || span == sink_span
            {
                error = error.label(span, text);
            }
        }
        let error = error.note(self.who_sees(&source, &sink)).note(self.way());
        match self.unit_remedy() {
            Some(help) => error.help(help),
            None => self.with_remedy(error),
        }
    }

    fn opened_on_the_way(&self) -> LockSet {
        self.flow.chain.iter().filter_map(|link| link.open).fold(LockSet::EMPTY, LockSet::union)
    }

    fn once(&self, locks: LockSet) -> String {
        format!(
            "once {} {} open",
            lock_list(self.program, locks),
            if locks.len() == 1 { "is" } else { "are" }
        )
    }

    fn ways_in(&self) -> &[Clause] {
        self.flow.source.1.clauses_of(self.flow.reader.actor)
    }

    fn who_sees(&self, source: &str, sink: &str) -> String {
        let Clause { actor, locks } = self.flow.reader;
        let sink_when = if locks.is_empty() { "now".into() } else { self.once(locks) };
        let source_when = match self.ways_in() {
            [] => "never".into(),
            ways => format!(
                "only {}",
                ways.iter()
                    .take(4)
                    .map(|clause| self.once(clause.locks))
                    .collect::<Vec<_>>()
                    .join(", or ")
            ),
        };

        let what = |name: &str, origin: &Origin| {
            if *origin == Origin::Result { "the result".into() } else { name.to_string() }
        };
        format!(
            "`{}` may read {} {sink_when}, and {} {source_when}",
            self.program.names.actor(actor),
            what(sink, &self.flow.sink.0),
            what(source, &self.flow.source.0)
        )
    }

    fn way(&self) -> Option<String> {
        let conditions = conditions(self.flow);
        let mut names: Vec<String> = conditions
            .iter()
            .rev()
            .take(MOST_LINKS_NAMED)
            .rev()
            .map(|condition| format!("`{}`", condition.name()))
            .collect();
        if conditions.len() > names.len() {
            names.insert(0, "…".into());
        }
        (names.len() > 1).then(|| format!("it gets there by {}", names.join(", ")))
    }

    /// The branch, if nothing is wrong but that its result `()` takes the policy of its test.
    fn unit_branch(&self) -> Option<&Term> {
        let chooses = |link: &&FlowStep| {
            matches!(link.condition, Condition::CaseResult | Condition::WhenResult)
        };
        Some(&self.flow.chain.iter().rfind(chooses).filter(|_| self.flow.is_only_a_unit)?.term)
    }

    fn unit_remedy(&self) -> Option<String> {
        let printer = self.program.printer();
        Some(format!(
            "drop the result, as in `({}); ()`, or state `unit^{}` in place of `unit`",
            printer.within(self.unit_branch()?, 40),
            printer.policy(&self.flow.source.1.join(&self.flow.sink.1))
        ))
    }

    /// A lock lowers a policy only where a value is written, and must lower it for every reader.
    fn with_remedy(&self, error: Diagnostic) -> Diagnostic {
        let (source, sink, opened) =
            (&self.flow.source.1, &self.flow.sink.1, self.opened_on_the_way());
        if !source.specialise(source.locks()).flows_to(sink) {
            return error;
        }
        let Some(write) = self.flow.chain.iter().rfind(|link| link.open.is_some()) else {
            return error.help("no lock would permit this: an open lock releases a written value, but not a branch, a result or a part of a value");
        };
        let permits = |locks: LockSet| source.specialise(opened.union(locks)).flows_to(sink);
        let mut singles = source.locks().iter().map(|lock| LockSet::EMPTY.with(lock));
        let fewest = || {
            source.locks().iter().fold(source.locks(), |locks, lock| {
                Some(locks.without(lock)).filter(|fewer| permits(*fewer)).unwrap_or(locks)
            })
        };
        let needed = singles.find(|lock| permits(*lock)).unwrap_or_else(fewest);
        let write = format!("`{}`", self.program.printer().within(&write.term, 40));
        match self.flow.shut_by.iter().find(|arrow| needed.is_subset(arrow.lacks)) {
            Some(arrow) => with_narrow_arrow(self.program, error, arrow, needed, &write),
            None => {
                let locks = lock_list(self.program, needed);
                error.help(format!("opening {locks} around {write} would permit the flow"))
            }
        }
    }
}
