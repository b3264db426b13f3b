//! The repaired file: the user's text, with only the parts of `main` that changed written anew.

use super::rewrites::as_let;
use crate::surface::{Program, Source, Span, parse_in_place_of, rest_of_comment};
use rustc_hash::FxHashMap;
use std::ops::Range;
use whr_spec::{Expr, Term, Var, deep};

const WIDTH: usize = 96;

/// The text of `program` with `main` for its `main`, if that reads back as the same term.
pub fn with_main(source: &Source, program: &Program, main: &Term) -> Option<String> {
    let (text, span) = (&source.text, program.spans.main?);
    let whole = || vec![Edit { range: span.range(), term: main.clone(), is_delimited: true }];
    let mut parts = Vec::new();
    let is_local = Differ { program, main: span }.inside(&program.main, main, &mut parts);
    // Edits in place can fail, if a binder of the user's hides a name that the new code needs. Then
    // all of `main` is written anew; and without the names of `def`s, if one is declared after it.
    let ways = [(parts, true), (whole(), true), (whole(), false)];
    let mut texts = ways.into_iter().skip(usize::from(!is_local)).map(|(edits, folds)| {
        let defs = program.defs.iter().rev().filter(|_| folds);
        Writer { text, program, defs: defs.map(|(name, body)| (body, *name)).collect() }
            .apply(edits)
    });
    texts.find(|text| {
        parse_in_place_of(source, text)
            .is_ok_and(|read| read.main == *main || read.main.alpha_eq(main))
    })
}

struct Edit {
    range: Range<usize>,
    term: Term,
    /// Whether any expression can stand there without parentheses.
    is_delimited: bool,
}

struct Differ<'p> {
    program: &'p Program,
    main: Span,
}

impl Differ<'_> {
    /// Turns `old` into `new` by edits to its subterms. Adds none if that cannot be done.
    fn inside(&self, old: &Term, new: &Term, edits: &mut Vec<Edit>) -> bool {
        let hollow = |term: &Term| term.map_subterms(|_| Term::unit());
        let before = edits.len();
        let mut pairs = old.expr().subterms().zip(new.expr().subterms());
        let is_done = hollow(old) == hollow(new)
            && as_let(old).is_some() == as_let(new).is_some()
            && pairs.all(|((_, part), (_, replacement))| {
                part == replacement
                    || deep(|| self.inside(part, replacement, edits))
                    || self.edit(old, part, replacement).map(|edit| edits.push(edit)).is_some()
            });
        if !is_done {
            edits.truncate(before);
        }
        is_done
    }

    /// `None` if `part` has no text of its own in `main`: it is sugar, or comes from a `def`.
    fn edit(&self, parent: &Term, part: &Term, replacement: &Term) -> Option<Edit> {
        self.program.spans.is_written(part).then_some(())?;
        let (range, main) = (self.program.spans.of(part)?.range(), self.main.range());
        let outer = self.program.spans.of(parent)?.range();
        let is_last = range.end == outer.end;
        let is_delimited =
            is_last && matches!(parent.expr(), Expr::Lambda(..) | Expr::Open(..) | Expr::Close(..));
        (main.start <= range.start && range.end <= main.end && range != outer).then(|| Edit {
            range,
            term: replacement.clone(),
            is_delimited,
        })
    }
}

struct Writer<'p> {
    text: &'p str,
    program: &'p Program,
    defs: FxHashMap<&'p Term, Var>,
}

impl Writer<'_> {
    fn apply(&self, mut edits: Vec<Edit>) -> String {
        edits.sort_by_key(|edit| edit.range.start);
        let (mut written, mut from) = (String::new(), 0);
        for edit in edits {
            written.push_str(self.text.get(from..edit.range.start).unwrap_or_default());
            self.write(&mut written, &edit);
            from = edit.range.end;
        }
        written + self.text.get(from..).unwrap_or_default()
    }

    fn write(&self, written: &mut String, Edit { range, term, is_delimited }: &Edit) {
        let line = written.rsplit('\n').next().unwrap_or_default();
        let (column, starts_line) =
            (line.chars().count(), line.chars().all(|c| " \t(".contains(c)));
        let margin = line.chars().take_while(|c| c.is_whitespace()).count();
        let indent = if starts_line { column } else { margin + 2 }.min(WIDTH / 2);
        let (old, after) = (&self.text[range.clone()], &self.text[range.end..]);
        let is_enclosed = written.trim_end().ends_with('(') && after.trim_start().starts_with(')');
        let mut code = self.code(term, WIDTH - indent);
        if !is_delimited && !is_enclosed && code.contains(char::is_whitespace) {
            code = format!("({})", code.replace('\n', "\n "));
        }
        // The comments of the code that is replaced go above the new code.
        let comments = comments(old).into_iter().flat_map(str::lines).map(str::trim_start);
        let lines = Vec::from_iter(comments.chain(code.lines()));
        let newline = format!("\n{}", " ".repeat(indent));
        if !starts_line && (lines.len() > 1 || column + code.chars().count() > WIDTH) {
            written.truncate(written.trim_end_matches(' ').len());
            written.push_str(&newline);
        }
        written.push_str(&lines.join(&newline));
    }

    /// Statements get a line each, so that it shows where a branch ends.
    fn code(&self, term: &Term, width: usize) -> String {
        let (printer, term) = (self.program.printer(), self.fold_defs(term, &mut Vec::new()));
        let code = printer.pretty(&term, width);
        match as_let(&term) {
            Some(_) if !code.contains('\n') => printer.pretty(&term, code.chars().count() - 1),
            _ => code,
        }
    }

    /// `term` with the name of each `def` that it still holds, where no binder hides that name.
    fn fold_defs(&self, term: &Term, hidden: &mut Vec<Var>) -> Term {
        // A tiny body counts only where the `def` was used: with `def nothing = 0`, other zeros stay 0.
        let is_it = |body: &Term| body.size() > 2 || body.address() == term.address();
        match self.defs.get_key_value(term) {
            Some((body, name)) if is_it(body) && !hidden.contains(name) => Term::var(*name),
            _ => {
                let mut binders = term.expr().subterms().map(|(binder, _)| binder);
                term.map_subterms(|inner| {
                    let (outer, binder) = (hidden.len(), binders.next().flatten());
                    hidden.extend(binder.filter(|x| self.defs.values().any(|name| name == x)));
                    let folded = self.fold_defs(inner, hidden);
                    hidden.truncate(outer);
                    folded
                })
            }
        }
    }
}

/// The comments in a piece of a well-formed program.
fn comments(mut code: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(start) = code.as_bytes().windows(2).position(|two| two == b"--" || two == b"(*")
    {
        let rest = &code[start..];
        let length = if rest.starts_with("--") {
            rest.find('\n')
        } else {
            rest_of_comment(&rest[2..]).map(|length| 2 + length)
        };
        let comment;
        (comment, code) = rest.split_at(length.unwrap_or(rest.len()));
        found.push(comment);
    }
    found
}
