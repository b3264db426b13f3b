//! Tokens. The paper's symbols are other spellings of the ASCII ones.

use super::{Diagnostic, Span};
use logos::{Filter, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200B}\u{FEFF}\x1A]+")]
#[logos(skip(r"--[^\n]*", allow_greedy = true))]
pub enum Token<'t> {
    #[regex(r"[[\p{L}_]--λ][\p{L}\p{M}\p{N}_']*", |lexer| lexer.slice())]
    #[token("⊥", |_| "bot")]
    #[token("⊤", |_| "top")]
    #[token("ℕ", |_| "nat", priority = 10)]
    Name(&'t str),
    #[regex("[0-9]+", |lexer| lexer.slice())]
    Number(&'t str),
    /// A path, without its quotes. It may stand only after `use`.
    #[regex(r#""[^"\n]*""#, |lexer| lexer.slice().trim_matches('"'))]
    Quoted(&'t str),

    // Only `tokens` and `tokens_of_file` make these five. Elsewhere the words are names.
    Library,
    Use,
    Assumed,
    Rec,
    /// What stands between the `[` after a name and its `]`.
    Brackets(&'t str),

    #[token("actors")]
    Actors,
    #[token("lock")]
    Lock,
    #[token("policy")]
    Policy,
    #[token("type")]
    Type,
    #[token("loc")]
    Loc,
    #[token("var")]
    Var,
    #[token("def")]
    Def,
    #[token("semantic")]
    Semantic,
    #[token("pc")]
    Pc,
    #[token("under")]
    Under,
    #[token("main")]
    Main,

    #[token("fun")]
    #[token("λ")]
    Fun,
    #[token("let")]
    Let,
    #[token("in")]
    In,
    #[token("open")]
    Open,
    #[token("opened")]
    Opened,
    #[token("close")]
    Close,
    #[token("closed")]
    Closed,
    #[token("case")]
    Case,
    #[token("of")]
    Of,
    #[token("if")]
    If,
    #[token("when")]
    When,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("fst")]
    Fst,
    #[token("snd")]
    Snd,
    #[token("inl")]
    Inl,
    #[token("inr")]
    Inr,
    #[token("new")]
    New,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("ref")]
    Ref,

    #[token("_", priority = 10)]
    Wildcard,
    #[token("(")]
    LeftParen,
    #[token(")")]
    RightParen,
    #[token("{")]
    LeftBrace,
    #[token("}")]
    RightBrace,
    #[token("[")]
    LeftBracket,
    #[token("]")]
    RightBracket,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(":=")]
    Assign,
    #[token("=")]
    Equals,
    #[token("|")]
    Bar,
    #[token("!")]
    Bang,
    #[token("^")]
    Caret,
    #[token("->")]
    #[token("→")]
    Arrow,
    #[token("=>")]
    #[token("⇒")]
    Implies,
    #[token("∅")]
    Empty,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    #[token("×")]
    Times,
    #[token("==")]
    Same,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("!=")]
    #[token("≠")]
    Different,
    #[token("<=")]
    #[token("≤")]
    AtMost,
    #[token(">=")]
    #[token("≥")]
    AtLeast,
    #[token("&&")]
    #[token("∧")]
    And,
    #[token("||")]
    #[token("∨")]
    Or,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,

    /// A `(*` that nothing closes. One that is closed is skipped.
    #[token("(*", comment)]
    UnclosedComment,
}

fn comment<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> Filter<()> {
    let Some(length) = rest_of_comment(lexer.remainder()) else { return Filter::Emit(()) };
    lexer.bump(length);
    Filter::Skip
}

/// How much of the text after a `(*` belongs to that comment, if it is closed. Such comments nest.
pub fn rest_of_comment(text: &str) -> Option<usize> {
    let (mut depth, mut length) = (1, 0);
    while depth > 0 {
        match text.as_bytes()[length..] {
            [] => return None,
            [b'(', b'*', ..] => (depth, length) = (depth + 1, length + 2),
            [b'*', b')', ..] => (depth, length) = (depth - 1, length + 2),
            _ => length += 1,
        }
    }
    Some(length)
}

/// The tokens of a text whose spans begin at `start`. A word is a keyword only where no name could stand:
/// `use` before a path, `assumed` between `semantic` and a name, and `rec` between `let` or `def` and a name.
pub fn tokens(
    text: &str,
    start: usize,
) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), Diagnostic>> {
    let (mut lexer, mut previous) = (Token::lexer(text).spanned().peekable(), None);
    std::iter::from_fn(move || {
        let (token, mut range) = lexer.next()?;
        let mut next = || lexer.peek().and_then(|(token, _)| token.ok());
        let at = |length| Span::new(start + range.start, start + range.start + length);
        let token = match (previous, token) {
            (Some(Token::Let | Token::Def), Ok(Token::Name("rec")))
                if matches!(next(), Some(Token::Name(_))) =>
            {
                Token::Rec
            }
            (Some(Token::Semantic), Ok(Token::Name("assumed")))
                if matches!(next(), Some(Token::Name(_))) =>
            {
                Token::Assumed
            }
            (_, Ok(Token::Name("use"))) if matches!(next(), Some(Token::Quoted(_))) => Token::Use,
            (Some(Token::Use), Ok(path)) => path,
            (Some(Token::Name(_)), Ok(Token::LeftBracket)) => {
                let mut open = 1usize;
                let closing = lexer.find(|(token, _)| {
                    open += usize::from(*token == Ok(Token::LeftBracket));
                    open -= usize::from(*token == Ok(Token::RightBracket));
                    open == 0
                });
                let Some((_, closing)) = closing else {
                    return Some(Err(Diagnostic::at(at(1), "this `[` is never closed")));
                };
                let inside = &text[range.end..closing.start];
                range.end = closing.end;
                Token::Brackets(inside)
            }
            (_, Ok(Token::UnclosedComment)) => {
                return Some(Err(Diagnostic::at(at(2), "this comment is never closed")
                    .help("comments nest, so each `(*` needs a `*)` of its own")));
            }
            (_, Ok(Token::Quoted(_)) | Err(())) => {
                let from = text.floor_char_boundary(range.start);
                return Some(Err(stray_character(&text[from..], start + from)));
            }
            (_, Ok(token)) => token,
        };
        previous = Some(token);
        Some(Ok((start + range.start, token, start + range.end)))
    })
}

/// The same for a whole file, where `library` is a keyword if it comes first.
pub fn tokens_of_file(
    text: &str,
    start: usize,
) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), Diagnostic>> {
    tokens(text, start).enumerate().map(|(index, token)| match token {
        Ok((from, Token::Name("library"), to)) if index == 0 => Ok((from, Token::Library, to)),
        other => other,
    })
}

/// The text of each token, or of a character that starts none.
pub fn words(text: &str) -> impl Iterator<Item = (&str, Span)> {
    let word = |range: std::ops::Range<usize>| {
        (text.get(range.clone()).unwrap_or_default(), Span::new(range.start, range.end))
    };
    Token::lexer(text).spanned().map(move |(_, range)| word(range))
}

/// Whether `text` can stand as a name.
pub fn is_name(text: &str) -> bool {
    Token::lexer(text).next() == Some(Ok(Token::Name(text)))
}

/// About the first character of `text`, which is at `start`.
fn stray_character(text: &str, start: usize) -> Diagnostic {
    let stray = text.chars().next().unwrap_or_default();
    let span = Span::new(start, start + stray.len_utf8());
    let shown =
        if stray.is_ascii_graphic() { stray.to_string() } else { stray.escape_debug().to_string() };
    let unexpected = format!("unexpected character `{shown}` (U+{:04X})", u32::from(stray));
    match stray {
        '\u{FFFD}' => {
            Diagnostic::at(span, "this is not UTF-8; the file may be in a legacy code page").help(
                "save it as UTF-8: outside a comment, there is no telling which character is meant",
            )
        }
        '\0' => Diagnostic::at(span, "a NUL byte: this is not a text file in UTF-8 or UTF-16"),
        '–' | '—' | '−' => Diagnostic::at(span, unexpected)
            .help("an editor may have put this dash in place of `--` or `-`"),
        '’' | '‘' | '′' => Diagnostic::at(span, unexpected).help("write a prime as `'`"),
        _ => Diagnostic::at(span, unexpected),
    }
}
