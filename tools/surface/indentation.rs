//! Where the indentation of a file says that a lock is shut, and it is open.
//!
//! The scope of `open s in a; b` takes in `b`. If `b` starts a line and is indented no further than
//! `open`, it looks as though it came after the scope.

use super::lexer::{Token, tokens};
use super::{Program, Span};
use rustc_hash::FxHashMap;
use whr_spec::{Expr, Lock};

/// An `open` whose scope takes in a statement that looks to be outside it.
pub struct WideScope {
    pub lock: Lock,
    pub open: Span,
    /// The first such statement, up to the end of its line.
    pub statement: Span,
}

/// A token and where it stands.
struct Placed<'t> {
    token: Token<'t>,
    span: Span,
    column: usize,
    starts_line: bool,
    /// How many brackets are open before it.
    depth: usize,
}

/// `text` is what `program` was read from.
pub fn wide_scopes(text: &str, program: &Program) -> Vec<WideScope> {
    let scopes = program.spans.iter().filter_map(|(term, span)| match term.expr() {
        Expr::Open(lock, _) => Some((span.range().start, (*lock, span.range().end))),
        _ => None,
    });
    let scopes = FxHashMap::from_iter(scopes);
    let placed = if scopes.is_empty() { Vec::new() } else { place(text) };
    // The scopes around the current token, innermost last: where each starts, its lock, and its end.
    let (mut around, mut wide) = (Vec::<(usize, Lock, usize)>::new(), Vec::<WideScope>::new());
    for (index, here) in placed.iter().enumerate() {
        let start = here.span.range().start;
        while around.pop_if(|(.., end)| *end <= start).is_some() {}
        if let Some(&(open, lock, _)) = around.last()
            && looks_outside(&placed, open, index)
            && wide.last().is_none_or(|last| last.open != placed[open].span)
        {
            let length = text[start..].find('\n').unwrap_or(text.len() - start);
            let statement = Span::new(start, start + length);
            wide.push(WideScope { lock, open: placed[open].span, statement });
        }
        around.extend(scopes.get(&start).map(|(lock, end)| (index, *lock, *end)));
    }
    wide
}

/// Whether token `index` starts a statement that seems to follow the scope which token `open` starts.
fn looks_outside(placed: &[Placed<'_>], open: usize, index: usize) -> bool {
    let ([.., before], [keyword, _lock, _in, first, ..]) = (&placed[..open], &placed[open..])
    else {
        return false;
    };
    let here = &placed[index];
    let is_statement = placed[index - 1].token == Token::Semicolon && here.depth == keyword.depth;
    // Parentheses show where the scope ends. So does a body that is laid out as a block of its own.
    let is_plain =
        before.token == Token::LeftParen || first.starts_line && first.column <= here.column;
    is_statement && here.starts_line && here.column <= keyword.column && !is_plain
}

fn place(text: &str) -> Vec<Placed<'_>> {
    let (mut previous, mut column, mut depth) = (0, 0, 0usize);
    let placed = tokens(text, 0).flatten().map(|(start, token, end)| {
        let gap = &text[std::mem::replace(&mut previous, start)..start];
        let line_start = gap.rfind('\n').map(|newline| newline + 1);
        let advance = |column: usize, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 };
        column =
            gap[line_start.unwrap_or(0)..].chars().fold(line_start.map_or(column, |_| 0), advance);
        let placed = Placed {
            token,
            span: Span::new(start, end),
            column,
            starts_line: line_start.is_some(),
            depth,
        };
        match token {
            Token::LeftParen | Token::LeftBrace => depth += 1,
            Token::RightParen | Token::RightBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
        placed
    });
    placed.collect()
}
