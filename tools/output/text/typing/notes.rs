//! Notes on what is legal but misleads. They change no verdict and no exit code.

use crate::limits::{Allowance, Deadline};
use crate::output::text::json::placed;
use crate::output::text::type_error::{describe_origin, mismatch};
use crate::surface::{Annotation, Diagnostic, Program, Source, WideScope, wide_scopes};
use crate::typing::{TypeError, UnmetAnnotation, unmet_annotations};
use annotate_snippets::Level;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use whr_spec::{Checker, Term};

/// For checking annotations. It is in work, so that a file has the same notes on a busy machine.
const BUDGET: Allowance = Allowance::work(0.3);

/// Of each kind.
const MOST_SHOWN: usize = 10;

pub struct Note {
    /// `open-scope` or `annotation`.
    pub name: &'static str,
    pub diagnostic: Diagnostic,
}

/// A file's notes, in the order of their places.
pub struct Notes<'a> {
    source: &'a Source,
    pub all: Vec<Note>,
}

impl<'a> Notes<'a> {
    pub fn new(source: &'a Source, program: &Program) -> Self {
        let scopes = wide_scopes(&source.text, program).into_iter().take(MOST_SHOWN);
        let mut all = Vec::from_iter(scopes.map(|scope| open_scope(program, scope)));
        all.extend(unmet(program).iter().take(MOST_SHOWN).map(|unmet| annotation(program, unmet)));
        all.sort_by_key(|note| note.diagnostic.labels.first().map(|(span, _)| span.range().start));
        // Each instance of a declaration has its annotations anew.
        all.dedup_by(|a, b| a.diagnostic == b.diagnostic);
        Self { source, all }
    }

    /// Each note, with its lines of source.
    pub fn texts(&self) -> impl Iterator<Item = String> {
        self.all.iter().map(|Note { name, diagnostic }| {
            diagnostic.render_as(Level::NOTE.with_name(format!("note[{name}]")), self.source)
        })
    }

    /// `json` with the keys `notes`, which has their names as `warnings` does, and `note_details`.
    pub fn beside(&self, mut json: Value) -> Value {
        let detail = |Note { name, diagnostic }: &Note| {
            placed(
                json!({ "name": name, "message": diagnostic.message }),
                self.source,
                diagnostic.place(),
            )
        };
        json["notes"] = self.all.iter().map(|note| note.name).collect();
        json["note_details"] = self.all.iter().map(detail).collect();
        json
    }
}

fn open_scope(program: &Program, WideScope { lock, open, statement }: WideScope) -> Note {
    let lock = program.names.lock(lock);
    let diagnostic = Diagnostic::new(format!("`{lock}` is still open here, though the indentation says otherwise"))
        .label(statement, format!("this runs with `{lock}` open"))
        .label(open, "its scope takes in all that follows, `;` included")
        .help(format!("to end the scope earlier, write `(open {lock} in …);`; to keep it, indent this line further"));
    Note { name: "open-scope", diagnostic }
}

/// In `main`, in each declared value, and in each `def` that none of them uses. A library's are noted
/// when it is checked itself.
fn unmet(program: &Program) -> Vec<UnmetAnnotation<'_>> {
    let is_own = |it: &&Annotation| program.file_at(it.span) == program.files.len().checked_sub(1);
    let mut waiting = Vec::from_iter(program.spans.annotations.iter().filter(is_own));
    let (checker, deadline) = (Checker::new(&program.signature), Deadline::after(BUDGET));
    let inputs = program.inputs.iter().map(|input| (&input.value, &input.ty));
    let values = inputs.chain(program.cells.iter().map(|cell| (&cell.value, &cell.ty)));
    let terms = std::iter::once((&program.main, program.ty.as_ref()))
        .chain(program.semantic.iter().map(|declared| (&declared.value, Some(&declared.ty))))
        .chain(values.filter_map(|(value, ty)| Some((value.as_ref()?, Some(ty)))))
        .chain(program.defs.iter().rev().map(|(_, body)| (body, None)));
    let mut unmet = Vec::new();
    for (term, ty) in terms {
        if waiting.is_empty() || deadline.has_passed() {
            break;
        }
        let mut inside = FxHashSet::default();
        term.descendants_where(|inner: &Term| inside.insert(inner.address())).for_each(drop);
        let own: Vec<&Annotation> =
            waiting.extract_if(.., |stated| inside.contains(&stated.term.address())).collect();
        if !own.is_empty() {
            unmet.extend(unmet_annotations(checker, &program.context, (term, ty), own, deadline));
        }
    }
    unmet
}

fn annotation(
    program: &Program,
    UnmetAnnotation { annotation, cause }: &UnmetAnnotation<'_>,
) -> Note {
    let printer = program.printer();
    let why = match cause {
        Some(TypeError::Shape(error)) => mismatch::difference(error),
        Some(TypeError::Flow(flow)) => format!(
            "{} has policy `{}`, which does not flow to `{}`",
            describe_origin(program, &flow.source.0).0,
            printer.policy(&flow.source.1),
            printer.policy(&flow.sink.1)
        ),
        _ => "with it, a rule of Figure 4 would fail".into(),
    };
    let message =
        format!("the annotation `{}` does not hold: {why}", printer.brief_type(&annotation.ty));
    let diagnostic = Diagnostic::at(annotation.span, message).note(
        "annotations are erased, so this one neither checks nor changes anything".to_string(),
    );
    Note { name: "annotation", diagnostic }
}
