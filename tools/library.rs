//! The library's lasting interface.

use crate::output::text::style::without_colour;
use crate::output::text::type_error;
use crate::output::text::verdict::CheckedFile;
use crate::security::check::{self as tool, Options, WarningKind};
use crate::surface::{self, Diagnostic, Source};
use std::time::Duration;
use whr_spec::{Context, Reading, Signature, Term, Type};

/// A malformed program, or one past a limit. It displays with its line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    fn new(source: &Source, diagnostic: &Diagnostic) -> Self {
        Self(without_colour(&diagnostic.render(source)))
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// The judgment that a `.whr` file states, with each `semantic` name replaced by its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    pub signature: Signature,
    pub context: Context,
    pub main: Term,
    /// The type of `main`, if the file states one.
    pub ty: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Definition 4.3 is proved.
    Secure,
    /// The literal relation has replayed a counterexample.
    Insecure,
    Unknown,
}

/// What `whr check` finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub typed: bool,
    pub verdict: Verdict,
    /// The strict reading's verdict, where that question arose.
    pub strict: Option<Verdict>,
    /// Names: `masked-leak`, `not-strict`, `released-address`, `insecure-start` or `assumed`.
    pub warnings: Vec<&'static str>,
    /// What the command would print, with the witness if there is one.
    pub explanation: String,
}

impl Outcome {
    /// Secure, with no warning: the command would exit with 0.
    pub fn passes(&self) -> bool {
        self.verdict == Verdict::Secure && self.warnings.is_empty()
    }
}

/// Reads the text of a `.whr` file. No file is opened, here or in [`check`], so the text can `use` only the
/// libraries that `whr` carries. The `main` of a library is `()`.
pub fn parse(text: &str) -> Result<File, Error> {
    let source = Source::new("<input>", text);
    let program = surface::load(&source).map_err(|error| Error::new(&source, &error))?;
    let (context, main) = (program.inlined_context(), program.inline_semantic(&program.main));
    Ok(File { signature: program.signature, context, main, ty: program.ty })
}

/// Decides the security of a `.whr` file's text. After `budget` the verdict is unknown. No thread is
/// started to watch it, so parsing, or one step on a huge type or number, may overrun it.
pub fn check(text: &str, budget: Duration) -> Result<Outcome, Error> {
    check_in(Reading::CORRECTED, text, budget)
}

/// The same in the [strict reading](Reading::STRICT), as `whr check --strict` does.
///
/// ```
/// use std::time::Duration;
/// use whr::Verdict;
///
/// let text = "loc key : nat^top  loc out : nat  loc vault : (unit -> unit)^top
///             main : unit = vault := fun _ -> out := !key";
/// let budget = Duration::MAX;
/// assert_eq!(whr::check(text, budget).unwrap().verdict, Verdict::Secure);
/// assert_eq!(whr::check_strict(text, budget).unwrap().verdict, Verdict::Insecure);
/// ```
pub fn check_strict(text: &str, budget: Duration) -> Result<Outcome, Error> {
    check_in(Reading::STRICT, text, budget)
}

fn check_in(reading: Reading, text: &str, budget: Duration) -> Result<Outcome, Error> {
    let (source, options) = (
        Source::new("<input>", text),
        Options { reading, budget: budget.into(), ..Options::default() },
    );
    let program = surface::load(&source).map_err(|error| Error::new(&source, &error))?;
    let report = tool::check(&program, options)
        .map_err(|limit| Error::new(&source, &type_error::explain(&program, &limit)))?;
    let plainly = |verdict: &tool::Verdict| match verdict {
        tool::Verdict::Secure(_) => Verdict::Secure,
        tool::Verdict::Insecure(_) => Verdict::Insecure,
        tool::Verdict::Unknown(_) => Verdict::Unknown,
    };
    let explanation = without_colour(
        &CheckedFile { source: &source, program: &program, options, report: &report }.text(),
    );
    let (verdict, strict) = (plainly(&report.verdict), report.strict_verdict(reading).map(plainly));
    Ok(Outcome {
        typed: report.is_typed(),
        verdict,
        strict,
        warnings: report.warnings().into_iter().map(WarningKind::name).collect(),
        explanation,
    })
}
