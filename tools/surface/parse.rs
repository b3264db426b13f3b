//! Running the parser, and wording its errors.

use super::declare::Declarations;
use super::grammar::StartParser;
use super::lexer::{Token, is_name, tokens};
use super::nesting::counting_parentheses;
use super::scope::Scope;
use super::slips::{DECLARATIONS, with_hint};
use super::{Diagnostic, Namespace, Program, Span, did_you_mean};
use crate::limits::Limit;
use lalrpop_util::ParseError;
use whr_spec::Term;

pub fn parse(text: &str) -> Result<Program, Diagnostic> {
    Limit::SourceBytes.check(text.len())?;
    let mut file = Declarations::new()?;
    if let Some(Ok((start, Token::Dot, end))) = tokens(text).next() {
        return Err(Diagnostic::at(Span::new(start, end), "expected a declaration, found `.`"));
    }
    let parsed = StartParser::new().parse(&mut file, counting_parentheses(tokens(text)));
    parsed.map_err(|error| describe(error, text, &file.scope, true))?;
    let end = text.trim_end().len();
    file.finish(Span::new(end, end))
}

/// One expression, with the program's names in scope.
pub fn parse_expression(program: &Program, text: &str) -> Result<Term, Diagnostic> {
    Limit::SourceBytes.check(text.len())?;
    expression_in(&mut Declarations::after(program), text)
}

pub(super) fn expression_in(file: &mut Declarations, text: &str) -> Result<Term, Diagnostic> {
    let marked = std::iter::once(Ok((0, Token::Dot, 0))).chain(counting_parentheses(tokens(text)));
    let parsed = StartParser::new().parse(file, marked);
    parsed
        .map_err(|error| describe(error, text, &file.scope, false))?
        .ok_or_else(|| Diagnostic::new("expected an expression"))
}

fn describe(
    error: ParseError<usize, Token<'_>, Diagnostic>,
    text: &str,
    scope: &Scope,
    is_file: bool,
) -> Diagnostic {
    let (span, expected) = match error {
        ParseError::User { error } => {
            return with_hint(misspelt_keyword(error, text), text, &[], scope, is_file);
        }
        ParseError::InvalidToken { location } => (Span::new(location, location), Vec::new()),
        ParseError::ExtraToken { token: (start, _, end) } => (Span::new(start, end), Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => {
            (Span::new(location, location), expected)
        }
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (Span::new(start, end), expected)
        }
    };
    let expected = expected.iter().map(|token| token.trim_matches('"'));
    let expected: Vec<&str> = expected.filter(|token| *token != "rec").collect();
    with_hint(unexpected(span, text, &expected), text, &expected, scope, is_file)
}

fn unexpected(span: Span, text: &str, expected: &[&str]) -> Diagnostic {
    let word = text.get(span.range()).unwrap_or_default();
    let found = match word {
        "" => "the end of the input".to_string(),
        word => format!("`{}`", word.chars().take(40).collect::<String>()),
    };
    let error = Diagnostic::at(span, format!("expected {}, found {found}", summarise(expected)));
    let keywords = expected.iter().copied().filter(|token| !["name", "number"].contains(token));
    match word.chars().next() {
        Some(first)
            if first.is_alphabetic()
                && !is_name(word)
                && expected.contains(&"name")
                && !expected.contains(&"number") =>
        {
            error.help(format!("{found} is a keyword"))
        }
        Some(first) if first.is_alphabetic() => error.suggest(word, keywords),
        _ => {
            // After an expression, a misspelt keyword that is also a name reads as an argument.
            let line = text[..span.range().start].rsplit('\n').next().unwrap_or_default();
            let first_word = line
                .split(' ')
                .next()
                .filter(|word| !DECLARATIONS.contains(word) && expected.contains(&"main"));
            error.suggest(first_word.unwrap_or_default(), DECLARATIONS)
        }
    }
}

/// A misspelt keyword after an expression reads as an argument, and so as an unknown name.
fn misspelt_keyword(mut error: Diagnostic, text: &str) -> Diagnostic {
    let others =
        ["fun", "let", "open", "close", "case", "when", "then", "else", "new", "true", "false"];
    let word =
        error.labels.first().and_then(|(span, _)| text.get(span.range())).unwrap_or_default();
    let unexplained = error.unresolved == Some(Namespace::Name)
        && !error.helps.iter().any(|help| help.ends_with('?'));
    if let Some(help) =
        did_you_mean(word, DECLARATIONS.into_iter().chain(others)).filter(|_| unexplained)
    {
        error.helps = vec![help];
    }
    error
}

/// Names whole kinds of phrase, where the parser lists every token that can start one.
fn summarise(expected: &[&str]) -> String {
    let has = |token| expected.contains(&token);
    let mut options: Vec<String> = Vec::new();
    if has("number") && !has("*") {
        return "an expression".into();
    } else if has("ref") {
        return "a type".into();
    }
    // After a whole phrase, what closes it says more than the ways in which it could go on.
    let goes_on = [
        "name", "number", "fun", "let", "open", "opened", "close", "closed", "case", "new", "true",
        "false", "(", "!", "+", "-", "*", "==", "<", ">", ":=", ";", "^", "!=", "<=", ">=", "&&",
        "||", "/", "%",
    ];
    let shown =
        |token: &&&str| !(DECLARATIONS.contains(token) || has("*") && goes_on.contains(token));
    options.extend(expected.iter().filter(shown).map(|token| match *token {
        "name" => "a name".to_string(),
        token => format!("`{token}`"),
    }));
    if has("main") {
        options.retain(|option| option != "`.`");
        options.push("a declaration".into());
    }
    match options.as_slice() {
        [] => "nothing more".into(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}
