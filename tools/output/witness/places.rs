//! The places in the source that a witness leads with.

use super::WitnessReport;
use crate::output::text::style::printable_name;
use crate::output::text::type_error;
use crate::security::witness::Fault;
use crate::security::witness::account::{Act, Holder, Secret};
use crate::surface::{Diagnostic, Source, Span};
use crate::typing::TypeError;
use whr_relations::Side;

/// Where each line starts, in a file and in each of its libraries. A witness may ask for the lines of a
/// million steps.
pub struct Lines(Vec<Vec<usize>>);

impl Lines {
    pub fn new(source: &Source) -> Self {
        let starts = |file: &Source| {
            let later = file.text.match_indices('\n').map(|(end, _)| end + 1);
            [0].into_iter().chain(later).map(|start| file.start + start).collect()
        };
        Self(source.files().map(starts).collect())
    }

    /// From 1, in the file that the span is in.
    pub fn of(&self, span: Span) -> usize {
        let is_before = |start: &usize| *start <= span.range().start;
        self.0[self.0.partition_point(|file| is_before(&file[0])) - 1].partition_point(is_before)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Highlight {
    Fault,
    Secret,
}

/// A labelled place.
#[derive(Clone, Debug)]
pub struct Mark {
    /// As [`WitnessReport::file_of`] gives it.
    pub file: Side,
    pub span: Span,
    pub role: Highlight,
    pub label: String,
}

impl WitnessReport<'_> {
    /// `9`, or in a library `shop.whr:9`, with the folders too if another file has that name.
    pub fn line_label(&self, side: Side, place: Option<Span>) -> String {
        let Some(span) = place else { return String::new() };
        let (source, line) = (self.files[side].source, self.lines[side].of(span));
        let (Source { name, .. }, 1..) = source.file_at(span) else { return line.to_string() };
        let namesakes = source.files().filter(|other| last_part(&other.name) == last_part(name));
        let name = if namesakes.count() == 1 { last_part(name) } else { name };
        format!("{}:{line}", printable_name(name))
    }

    /// Where it goes wrong, and then where the secrets are read.
    pub fn marks(&self) -> Vec<Mark> {
        let mut marks: Vec<Mark> = Vec::new();
        let mut mark = |side, span, role, label| {
            let file = self.file_of(side);
            match marks.iter_mut().find(|old| (old.file, old.span) == (file, span)) {
                None => marks.push(Mark { file, span, role, label }),
                Some(old) if old.role != role => old.label = format!("{label}, and {}", old.label),
                Some(_) => {}
            }
        };
        let places = self.account.fails_at;
        let is_shared = places.left == places.right && self.file_of(Side::Right) == Side::Left;
        for side in self.witness.sides() {
            if let Some(span) = places[side] {
                mark(side, span, Highlight::Fault, self.fault_label((!is_shared).then_some(side)));
            }
        }
        if let (None, Some(span)) =
            (self.witness.sides().into_iter().find_map(|side| places[side]), self.whole_subject())
        {
            mark(Side::Left, span, Highlight::Fault, self.fault_label(None));
        }
        for secret in &self.account.secrets {
            if let Some(span) = secret.place {
                mark(secret.side, span, Highlight::Secret, self.secret_label(secret));
            }
        }
        marks
    }

    fn whole_subject(&self) -> Option<Span> {
        let declared = self.declaration.and_then(|name| name.value_in(self.program()));
        declared.and_then(|(_, span)| span).or(self.program().spans.main)
    }

    /// `only` is the one run that the label is about.
    fn fault_label(&self, only: Option<Side>) -> String {
        let in_results = self.witness.ends_in_results();
        let label = match self.witness.fault {
            Fault::Stuck => "a run gets stuck here",
            Fault::Misfit if in_results => "the result comes from here",
            Fault::Misfit => "a value of the wrong type is used here",
            Fault::BelowPc => "this can be seen below the pc",
            Fault::Leak if in_results => "it shows in this result",
            Fault::Leak => "it shows here",
        };
        match only.filter(|_| self.witness.fault == Fault::Leak && self.witness.unary.is_none()) {
            Some(side) => format!("{label}, in the {} run", side_name(side)),
            None => label.into(),
        }
    }

    fn secret_label(&self, secret: &Secret) -> String {
        let name = self.holder_name(secret);
        match secret.holder {
            Holder::Cell(_) => format!("the secret is read here, from `{name}`"),
            Holder::Input(_) => format!("the secret comes from `{name}` here"),
            Holder::Lock(_) => format!("the secret lock `{name}` is tested here"),
            Holder::Argument => "the secret is this function's argument".into(),
        }
    }

    pub fn holder_name(&self, secret: &Secret) -> String {
        match secret.holder {
            Holder::Cell(l) => self.names[secret.side].location(l),
            Holder::Input(x) => x.name().into(),
            Holder::Lock(lock) => self.program().names.lock(lock).into(),
            Holder::Argument => "the argument".into(),
        }
    }

    pub fn secrets(&self) -> &[Secret] {
        &self.account.secrets
    }

    /// The type error and its file, if the witness is no leak but a mismatch of shapes.
    pub fn mismatch(&self) -> Option<(Side, Diagnostic)> {
        let mark = self.marks().into_iter().next()?;
        let file = self.files[mark.file];
        let error = file.type_error.filter(|error| {
            matches!(error, TypeError::Shape { .. } | TypeError::Infinite { .. })
                && matches!(self.witness.fault, Fault::Stuck | Fault::Misfit)
                && self.declaration.is_none()
        })?;
        let diagnostic = type_error::explain(file.program, error);
        let (place, _) = *diagnostic.labels.first()?;
        if overlap(place, mark.span) {
            return Some((mark.file, diagnostic));
        }
        // Inference also finds a mismatch in a branch that was not taken, which is not the cause.
        let mut deeds = self.witness.sides().into_iter().flat_map(|side| self.account.deeds(side));
        let may_be_elsewhere = deeds.any(|deed| {
            matches!(deed.act, Act::Branch(_) | Act::WorkOut(_) | Act::Leave { .. })
                && deed.place.is_some_and(|test| overlap(test, place) && !overlap(test, mark.span))
        });
        (!may_be_elsewhere).then(|| (mark.file, diagnostic.label(mark.span, mark.label)))
    }
}

pub(super) fn side_name(side: Side) -> &'static str {
    if side == Side::Left { "left" } else { "right" }
}

fn last_part(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

fn overlap(a: Span, b: Span) -> bool {
    a.range().start < b.range().end && b.range().start < a.range().end
}
