//! The libraries that a file uses. All are found before anything is parsed, since any of them may fix
//! the actors, and `bot` depends on those.

use super::lexer::{Token, tokens_of_file};
use super::scope::{Name, Resolved, within};
use super::source::{LibrarySource, folder_of};
use super::{Diagnostic, Source, Span};
use crate::limits::Limit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use whr_spec::deep;

/// The libraries that `whr` carries, by name.
const CARRIED: [(&str, &str); 1] = [("list", include_str!("carried/list.whr"))];

/// What a file says of other files.
#[derive(Default)]
pub struct Heading {
    /// Where its text lies among the spans.
    pub bytes: Range<usize>,
    /// Its first word, and whether that is `library`.
    first: Span,
    is_library: bool,
    pub actors: Option<(Span, Vec<Name>)>,
    /// The place of each path after a `use`, and the number of the file that it leads to.
    pub uses: Vec<(Span, usize)>,
}

/// The same for every way to reach one library.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Carried(&'static str),
    File(PathBuf),
}

#[derive(Default)]
pub struct Files {
    /// In the order in which they were met, which is that of their spans.
    pub libraries: Vec<LibrarySource>,
    /// Each after those that it uses, so the file that was asked about is the last.
    pub headings: Vec<Heading>,
    numbers: FxHashMap<Identity, usize>,
    /// The files that wait for a library, outermost first, each with the path that it has got to.
    waiting: Vec<(Option<Identity>, Span)>,
    end: usize,
}

impl Files {
    /// Reads all that `text` uses. With no `folder` for paths to start from, no file is read.
    pub fn gather(
        &mut self,
        text: &str,
        path: Option<&Path>,
        folder: Option<&Path>,
    ) -> Resolved<()> {
        Limit::SourceBytes.check(text.len())?;
        self.end = text.len();
        let identity = path.filter(|_| text.contains('"')).and_then(|it| it.canonicalize().ok());
        let (heading, paths) = scan(text, 0);
        self.follow(heading, paths, identity.map(Identity::File), folder).map(drop)
    }

    fn follow(
        &mut self,
        mut heading: Heading,
        paths: Vec<(String, Span)>,
        identity: Option<Identity>,
        folder: Option<&Path>,
    ) -> Resolved<usize> {
        for (written, span) in paths {
            self.waiting.push((identity.clone(), span));
            heading.uses.push((span, deep(|| self.library(&written, span, folder))?));
            self.waiting.pop();
        }
        self.numbers.extend(identity.map(|it| (it, self.headings.len())));
        self.headings.push(heading);
        Ok(self.headings.len() - 1)
    }

    /// The number of the library that is `written` at `span`.
    fn library(&mut self, written: &str, span: Span, folder: Option<&Path>) -> Resolved<usize> {
        let (identity, shown) = locate(written, span, folder)?;
        if let Some(number) = self.numbers.get(&identity) {
            return Ok(*number);
        }
        if let Some(first) = self.waiting.iter().position(|it| it.0.as_ref() == Some(&identity)) {
            return Err(cycle(written, &self.waiting[first..]));
        }
        within(span, Limit::Libraries.check(self.libraries.len() + 1))?;
        let (source, bytes) = match &identity {
            Identity::Carried(text) => (Source::new(format!("<{written}>"), text), Vec::new()),
            Identity::File(real) => {
                let (source, bytes) = Source::read_with_bytes(real).map_err(|error| {
                    let message = format!("cannot use `{}`: {}", shown.display(), error.message);
                    Diagnostic { message, ..error.label(span, "") }
                })?;
                let (name, folder) = (shown.display().to_string(), Some(folder_of(&shown)));
                (Source { name, folder, ..source }, bytes)
            }
        };
        let source = Source { start: self.end + 1, ..source };
        self.end = source.bytes().end;
        within(span, Limit::SourceBytes.check(self.end - self.libraries.len() - 1))?;
        let ((heading, paths), folder) = (scan(&source.text, source.start), source.folder.clone());
        let unreadable = tokens_of_file(&source.text, source.start).next().and_then(Result::err);
        self.libraries.push(LibrarySource { source, bytes });
        if let Some(error) = unreadable {
            return Err(error);
        } else if !heading.is_library {
            return Err(Diagnostic::at(span, format!("`{written}` is not a library"))
                .label(heading.first, "a library starts with the word `library`")
                .help(
                    "move what is to be shared into a library, which has no `main` and no `var`",
                ));
        }
        self.follow(heading, paths, Some(identity), folder.as_deref())
    }

    /// The actors of all the files together, in the order of the first that declares any.
    pub fn actors(&self) -> Resolved<Option<(Span, &[Name])>> {
        let mut declared = self.headings.iter().filter_map(|heading| heading.actors.as_ref());
        let Some((place, first)) = declared.next() else { return Ok(None) };
        let set = |names: &[Name]| BTreeSet::from_iter(names.iter().map(|name| name.var));
        match declared.find(|(_, other)| set(other) != set(first) || other.len() != first.len()) {
            None => Ok(Some((*place, first))),
            Some((other, _)) => Err(Diagnostic::at(
                *other,
                "these are not the actors that a library has fixed",
            )
            .label(*place, "the library's actors")
            .note("a proof about a library does not stay true beside other actors".to_string())
            .help(
                "declare the same actors in both files, or none in one: it then takes the other's",
            )),
        }
    }

    /// The libraries that a file uses, directly or not, each after those that it uses; and last the file.
    pub fn closure(&self, number: usize) -> Vec<usize> {
        fn visit(files: &Files, number: usize, seen: &mut FxHashSet<usize>, all: &mut Vec<usize>) {
            if seen.insert(number) {
                for (_, used) in &files.headings[number].uses {
                    deep(|| visit(files, *used, seen, all));
                }
                all.push(number);
            }
        }
        let mut all = Vec::new();
        visit(self, number, &mut FxHashSet::default(), &mut all);
        all
    }
}

/// Also gives each path after a `use`. Whatever is malformed is left for the parser to report.
fn scan(text: &str, start: usize) -> (Heading, Vec<(String, Span)>) {
    let (bytes, first) = (start..start + text.len(), Span::new(start, start));
    let (mut heading, mut paths) = (Heading { bytes, first, ..Heading::default() }, Vec::new());
    let placed = |(from, token, to)| (token, Span::new(from, to));
    let mut words = tokens_of_file(text, start).map_while(Result::ok).map(placed).peekable();
    if let Some((token, span)) = words.peek() {
        (heading.first, heading.is_library) = (*span, *token == Token::Library);
    }
    let (has_paths, mut is_at_the_head) = (text.contains('"'), true);
    while let Some((token, mut span)) = words.next().filter(|_| is_at_the_head || has_paths) {
        match token {
            Token::Quoted(path) => paths.push((path.to_string(), span)),
            Token::Library | Token::Use => {}
            Token::Actors if is_at_the_head => {
                let mut names = Vec::new();
                while let Some(&(Token::Name(name), place)) = words.peek() {
                    names.push(Name::new((name, place)));
                    span = span.to(place);
                    words.next();
                    if words.next_if(|(next, _)| *next == Token::Comma).is_none() {
                        break;
                    }
                }
                (heading.actors, is_at_the_head) =
                    ((!names.is_empty()).then_some((span, names)), false);
            }
            _ => is_at_the_head = false,
        }
    }
    (heading, paths)
}

/// What is `written` after a `use`, and the path by which messages call it.
fn locate(written: &str, span: Span, folder: Option<&Path>) -> Resolved<(Identity, PathBuf)> {
    let carried = || CARRIED.iter().map(|(name, _)| *name);
    if !written.contains(['.', '/', '\\']) {
        let text = CARRIED.iter().find(|(name, _)| *name == written).map(|(_, text)| *text);
        return text.map(|text| (Identity::Carried(text), written.into())).ok_or_else(|| {
            let all = Vec::from_iter(carried()).join("`, `");
            let file = if written.is_empty() { "shop" } else { written };
            Diagnostic::at(span, format!("`whr` carries no library named `{written}`"))
                .note(format!("it carries `{all}`"))
                .suggest(written, carried())
                .help(format!("a file goes by its whole name, as in `use \"{file}.whr\"`"))
        });
    }
    let Some(folder) = folder else {
        return Err(Diagnostic::at(span, format!("cannot use `{written}`: no file is read here"))
            .note(
                "a program that is given as text can use only the libraries that `whr` carries"
                    .to_string(),
            ));
    };
    let path = folder.join(written);
    let refusal = |why: &dyn std::fmt::Display| {
        Diagnostic::at(span, format!("cannot use `{}`: {why}", tidied(&path).display()))
    };
    let real = path.canonicalize().map_err(|error| with_advice(refusal(&error), written, &path))?;
    // Reading a pipe or a device could wait for ever.
    if !real.is_file() {
        return Err(refusal(&if real.is_dir() {
            "it is a folder"
        } else {
            "it is not a plain file"
        }));
    }
    // Past a link to a folder, `..` is not the way back.
    let shown = Some(tidied(&path)).filter(|it| it.canonicalize().is_ok_and(|it| it == real));
    Ok((Identity::File(real), shown.unwrap_or(path)))
}

/// For a path that leads nowhere.
fn with_advice(error: Diagnostic, written: &str, path: &Path) -> Diagnostic {
    let stem = path.file_stem().and_then(|stem| stem.to_str());
    if let Some((name, _)) = CARRIED.iter().find(|(name, _)| Some(*name) == stem) {
        return error.help(format!("for the library that `whr` carries, write `use \"{name}\"`"));
    }
    if written.contains('\\') {
        return error.help("separate the folders with `/`, which works on every system");
    }
    let beside = path.parent().and_then(|folder| Path::new(".").join(folder).read_dir().ok());
    let names = beside.into_iter().flatten().flatten().map(|entry| entry.file_name());
    let names = Vec::from_iter(names.filter_map(|name| name.into_string().ok()));
    let wanted = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let others = names.iter().map(String::as_str).filter(|name| *name != wanted);
    error
        .suggest(wanted, others)
        .note("a path starts from the folder of the file that says it".to_string())
}

/// Without `.`, and with each `..` taken back where that can be done.
fn tidied(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

/// `uses` go round, and the last is that of `written`.
fn cycle(written: &str, uses: &[(Option<Identity>, Span)]) -> Diagnostic {
    const MOST_SHOWN: usize = 8;
    let mut places = uses.iter().map(|(_, span)| *span);
    let error = Diagnostic::new(format!("`{written}` uses itself"));
    let error = error.label(places.next_back(), "this closes the cycle");
    let error =
        places.take(MOST_SHOWN).fold(error, |error, span| error.label(span, "by way of this"));
    error.help("move what the files share into a library that uses none of them")
}
