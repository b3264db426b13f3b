//! A message about a place in a file. `output` draws it, with the line and a caret.

use super::{Namespace, Span};
use crate::limits::Limit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub message: String,
    /// The first is where the error is.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    /// If the error is a name that is not declared: what it should have named.
    pub unresolved: Option<Namespace>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            helps: Vec::new(),
            unresolved: None,
        }
    }

    pub fn at(span: Span, message: impl Into<String>) -> Self {
        Self::new(message).label(span, "")
    }

    pub fn label(mut self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Self {
        self.labels.extend(span.into().map(|span| (span, text.into())));
        self
    }

    /// Where the error is.
    pub fn place(&self) -> Option<Span> {
        self.labels.first().map(|(span, _)| *span)
    }

    pub fn note(mut self, text: impl Into<Option<String>>) -> Self {
        self.notes.extend(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    /// Adds "did you mean …?" if one of `known` is close to `name`.
    pub fn suggest<'a>(mut self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        self.helps.extend(did_you_mean(name, known));
        self
    }
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Self {
        Self::new(limit.to_string())
    }
}

/// "did you mean …?", if one of `known` is close to `name`.
pub fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let comparable = |other: &&str| name.len() <= 100 && other.len().abs_diff(name.len()) <= 8;
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let (distance, _, closest) = known
        .into_iter()
        .filter(comparable)
        .map(|other| (distance(other), other.len().abs_diff(name.len()), other))
        .min()?;
    let length = name.chars().count();
    (distance <= (length / 3).max(1) && distance < length)
        .then(|| format!("did you mean `{closest}`?"))
}
