//! The phrases that the parser has begun and not yet ended. Each takes room on its stack, so they are
//! held to the limits as they open, long before there is a term or a type to measure.

use super::lexer::Token;
use super::scope::{Resolved, within};
use super::{Diagnostic, Span};
use crate::limits::Limit;

/// Where each began. Each will be a level of the whole, so too many are past the limit already.
pub struct OpenPhrases {
    limit: Limit,
    starts: Vec<usize>,
}

impl OpenPhrases {
    pub fn new(limit: Limit) -> Self {
        Self { limit, starts: Vec::new() }
    }

    pub fn begin(&mut self, span: Span) -> Resolved<()> {
        self.starts.push(span.range().start);
        within(span, self.limit.check(self.starts.len()))
    }

    /// Ends all that began within this phrase.
    pub fn end(&mut self, span: Span) {
        while self.starts.pop_if(|start| *start >= span.range().start).is_some() {}
    }
}

/// Adds to the parts of a tuple or of a pattern, or to the parameters of a function. Each is a level.
pub fn with_part<T>(mut parts: Vec<T>, (last, span): (T, Span)) -> Resolved<Vec<T>> {
    parts.push(last);
    within(span, Limit::Depth.check(parts.len())).map(|()| parts)
}

/// The same tokens, up to a `(` too many. Parentheses make no node, so they have a limit of their own.
pub fn counting_parentheses<'t>(
    tokens: impl Iterator<Item = Result<(usize, Token<'t>, usize), Diagnostic>>,
) -> impl Iterator<Item = Result<(usize, Token<'t>, usize), Diagnostic>> {
    let mut open = 0usize;
    tokens.map(move |token| {
        match token {
            Ok((start, Token::LeftParen, end)) => {
                open += 1;
                within(Span::new(start, end), Limit::Parentheses.check(open))?;
            }
            Ok((_, Token::RightParen, _)) => open = open.saturating_sub(1),
            _ => {}
        }
        token
    })
}
