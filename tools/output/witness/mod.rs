//! A witness as text, a page and LaTeX all show it: the places in the source, the sentences, and
//! the rows of the table.

mod addresses;
mod cells;
mod places;
mod plain_runs;
mod sentences;
mod table;

pub use cells::{contrasted, with_new_cells};
pub use places::{Highlight, Lines, Mark};
pub use table::{Detail, RunInRow, TableLine, TableRow};

use crate::security::check::ValuedName;
use crate::security::witness::account::{Account, Subject};
use crate::security::witness::{RunMove, Witness, named_cell};
use crate::surface::{Names, Printer, Program, Source};
use crate::typing::TypeError;
use whr_relations::{Side, Sides};
use whr_spec::{Expr, Reading, Term, Var};

/// The file that a run is of.
#[derive(Clone, Copy)]
pub struct SourceFile<'a> {
    pub source: &'a Source,
    pub program: &'a Program,
    /// Why its `main` has no type, if that is known.
    pub type_error: Option<&'a TypeError>,
}

pub struct WitnessReport<'a> {
    /// The same file twice, unless two programs are compared.
    pub files: Sides<SourceFile<'a>>,
    pub witness: &'a Witness,
    reading: Reading,
    /// The name whose value the witness is about. Otherwise it is about `main`.
    declaration: Option<ValuedName>,
    account: Account,
    /// The file's, and those of the cells that each run allocates.
    names: Sides<Names>,
    pub lines: Sides<Lines>,
}

impl<'a> WitnessReport<'a> {
    pub fn new(
        files: Sides<SourceFile<'a>>,
        reading: Reading,
        witness: &'a Witness,
        declaration: Option<ValuedName>,
    ) -> Self {
        let subjects = files.map(|SourceFile { program, .. }| {
            let declared = declaration.and_then(|name| name.value_in(program));
            let name = match declaration {
                None => Term::var(Var::new("main")),
                Some(ValuedName::Variable(x)) => Term::var(x),
                Some(ValuedName::Cell(l)) => Expr::Deref(Term::loc(l)).into(),
            };
            Subject { program, term: declared.map_or(&program.main, |(value, _)| value), name }
        });
        let account = Account::new(witness, subjects, reading);
        let lines = files.map(|file| Lines::new(file.source));
        let names = Sides::from_fn(|side| {
            let named =
                |one: &RunMove| named_cell(reading, &one.term, one.locks, one.observation()?);
            with_new_cells(&files.left.program.names, witness.moves(side).filter_map(named))
        });
        Self { files, witness, reading, declaration, account, names, lines }
    }

    /// Two files that are compared have the same declarations, so either's names will do.
    fn program(&self) -> &'a Program {
        self.files.left.program
    }

    pub fn printer(&self) -> Printer<'a> {
        self.program().printer()
    }

    /// For what one run holds or does.
    pub fn printer_of(&self, side: Side) -> Printer<'_> {
        Printer::new(&self.program().signature, &self.names[side])
    }

    /// The side that stands for this one's file: `Left` for both, if they are runs of one file.
    pub fn file_of(&self, side: Side) -> Side {
        if std::ptr::eq(self.files.left.source, self.files.right.source) {
            Side::Left
        } else {
            side
        }
    }

    /// The inputs that the program mentions, or the value that the witness is about.
    pub fn inputs(&self) -> Vec<(&'static str, Sides<Term>)> {
        let used = self.files.map(|SourceFile { program, .. }| {
            let declared = self.declaration.and_then(|name| name.value_in(program));
            program
                .inline_semantic(declared.map_or(&program.main, |(value, _)| value))
                .free_variables()
        });
        let is_used = |x| used.left.contains(x) || used.right.contains(x);
        let gamma = &self.witness.instance.gamma;
        let values = |x| Some(Sides::new(gamma.left.get(x)?.clone(), gamma.right.get(x)?.clone()));
        let inputs = self.program().inputs.iter().filter(|input| is_used(&input.id));
        inputs.filter_map(|input| Some((input.id.name(), values(&input.id)?))).collect()
    }
}
