//! Running the parser, and wording its errors.

use super::declare::{Declarations, Meaning};
use super::files::Files;
use super::grammar::StartParser;
use super::lexer::{Token, is_name, tokens, tokens_of_file};
use super::nesting::counting_parentheses;
use super::parameters::{Argument, ParameterKind};
use super::scope::Resolved;
use super::slips::{DECLARATIONS, with_hint};
use super::{Diagnostic, Namespace, Program, Source, Span, ValueOwner, did_you_mean};
use crate::limits::Limit;
use lalrpop_util::ParseError;
use whr_spec::Term;

/// What a text is to be read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PhraseKind {
    File,
    Expression,
    /// A declaration with parameters, for one instance.
    Definition,
    Argument(ParameterKind),
}

pub enum Phrase {
    /// Its declarations have been made.
    File,
    Expression(Term),
    Definition(Box<Meaning>),
    Argument(Argument),
}

/// A file, with the libraries that it uses. From then on `source` has their text, for messages to quote.
pub fn load(source: &Source) -> Result<Program, Diagnostic> {
    let mut files = Files::default();
    let program = parse_as(source, &source.text, &mut files);
    _ = source.libraries.set(files.libraries.into());
    program
}

/// A text that uses only the libraries that `whr` carries.
pub fn parse(text: &str) -> Result<Program, Diagnostic> {
    parse_in_place_of(&Source::new("<input>", ""), text)
}

/// The text as it would be read if it stood in the file of `source`.
pub fn parse_in_place_of(source: &Source, text: &str) -> Result<Program, Diagnostic> {
    parse_as(source, text, &mut Files::default())
}

fn parse_as(source: &Source, text: &str, files: &mut Files) -> Resolved<Program> {
    files.gather(text, source.path.as_deref(), source.folder.as_deref())?;
    let mut declarations = Declarations::new(files)?;
    for heading in &files.headings {
        let start = heading.bytes.start;
        let library = files.libraries.iter().find(|library| library.source.start == start);
        declarations.begin_file(files);
        let own = library.map_or(text, |library| &library.source.text);
        phrase(&mut declarations, PhraseKind::File, own, start).map_err(|error| {
            let is_unseen =
                library.is_some() && error.unresolved.is_some_and(|it| it != Namespace::Actor);
            error.note(is_unseen.then(|| "a library cannot see the names of its clients".into()))
        })?;
    }
    let end = text.trim_end().len();
    declarations.finish(Span::new(end, end))
}

/// One expression, with the program's names in scope. An instance that the program lacks stands as its value.
pub fn parse_expression(program: &Program, text: &str) -> Result<Term, Diagnostic> {
    Limit::SourceBytes.check(text.len())?;
    let mut file = Declarations::after(program);
    let Phrase::Expression(mut term) = phrase(&mut file, PhraseKind::Expression, text, 0)? else {
        return Err(Diagnostic::new("expected an expression"));
    };
    for new in file.program.semantic[program.semantic.len()..].iter().rev() {
        term = term.substitute(new.name, &new.value);
        Limit::Nodes.check(term.size())?;
    }
    Ok(term)
}

/// Reads a text whose spans begin at `start`.
pub(super) fn phrase(
    file: &mut Declarations,
    kind: PhraseKind,
    text: &str,
    start: usize,
) -> Resolved<Phrase> {
    let marker = match kind {
        PhraseKind::File => Token::Comma,
        PhraseKind::Expression => Token::Dot,
        PhraseKind::Definition => Token::Equals,
        PhraseKind::Argument(ParameterKind::Type) => Token::Colon,
        PhraseKind::Argument(ParameterKind::Policy) => Token::Caret,
        PhraseKind::Argument(ParameterKind::Locks) => Token::Bar,
    };
    let (mut of_a_file, mut of_a_part) = (tokens_of_file(text, start), tokens(text, start));
    let words: &mut dyn Iterator<Item = _> =
        if kind == PhraseKind::File { &mut of_a_file } else { &mut of_a_part };
    let marked = std::iter::once(Ok((start, marker, start))).chain(counting_parentheses(words));
    let parsed = StartParser::new().parse(file, text, start, marked);
    parsed.map_err(|error| describe(error, kind, text, start, file))
}

fn describe(
    error: ParseError<usize, Token<'_>, Diagnostic>,
    kind: PhraseKind,
    text: &str,
    start: usize,
    file: &Declarations,
) -> Diagnostic {
    let (range, expected) = match error {
        ParseError::User { error } => (Err(error), Vec::new()),
        ParseError::InvalidToken { location } => (Ok(location..location), Vec::new()),
        ParseError::ExtraToken { token: (from, _, to) } => (Ok(from..to), Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (Ok(location..location), expected),
        ParseError::UnrecognizedToken { token: (from, _, to), expected } => {
            (Ok(from..to), expected)
        }
    };
    // These could stand in many places, and are seldom what is missing.
    let is_a_join = !expected.iter().any(|token| token == r#""*""#);
    let is_rare = |token: &&str| {
        ["rec", "assumed", "library", "use", "brackets"].contains(token)
            || is_a_join && *token == "+"
    };
    let expected = expected.iter().map(|token| token.trim_matches('"'));
    let expected = Vec::from_iter(expected.filter(|token| !is_rare(token)));
    // The wording goes by places in `text` alone.
    let own = |range: std::ops::Range<usize>| Span::new(range.start - start, range.end - start);
    let is_whole = matches!(kind, PhraseKind::File | PhraseKind::Expression);
    let mut error = match range {
        Ok(range) => {
            let end = if is_whole { "the end of the input" } else { "the end of the argument" };
            unexpected(own(range), text, &expected, end)
        }
        Err(mut error) => match error.labels.first_mut() {
            Some((span, _))
                if is_whole && (start..=start + text.len()).contains(&span.range().start) =>
            {
                *span = own(span.range());
                misspelt_keyword(error, text)
            }
            _ => return error,
        },
    };
    if is_whole {
        let needs_main =
            kind == PhraseKind::File && file.owner_of(file.file) == ValueOwner::Program;
        error = with_hint(error, text, &expected, &file.scope, needs_main);
    }
    if let Some((span, _)) = error.labels.first_mut() {
        *span = Span::new(start + span.range().start, start + span.range().end);
    }
    error
}

/// `end` is what to call the end of the text.
fn unexpected(span: Span, text: &str, expected: &[&str], end: &str) -> Diagnostic {
    let word = text.get(span.range()).unwrap_or_default();
    let found = match word {
        "" => end.to_string(),
        word => {
            format!("`{}`", word.chars().take_while(|c| *c != '\n').take(40).collect::<String>())
        }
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
        options.push("a declaration".into());
    }
    match options.as_slice() {
        [] => "nothing more".into(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}
