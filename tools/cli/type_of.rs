//! `whr type`

use super::flags::Waive;
use super::output::{Exit, Output, Refusal, load};
use super::start;
use crate::output::html::{self, Html, Outline, Tone};
use crate::output::latex;
use crate::output::text::{derivation, type_error};
use crate::surface::{Program, Source};
use crate::typing::{Attempt, TypeError, attempt};
use serde_json::{Value, json};
use std::path::PathBuf;
use whr_spec::{Checker, Derivation};

#[derive(clap::Args)]
#[command(after_help = "Exit code: 0 typed, 1 not typed, 2 a bad call or file.")]
pub struct Args {
    /// A `.whr` file, or `-` for standard input
    file: PathBuf,
    /// Print the derivation, each conclusion above its premises
    #[arg(long)]
    derivation: bool,
    #[command(flatten)]
    waive: Waive,
    /// Also write a page with the derivation as a tree that folds
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print the term and its derivation as LaTeX, for the package mathpartir
    #[arg(long)]
    latex: bool,
}

/// What inference has found.
struct Typing<'a> {
    source: &'a Source,
    program: &'a Program,
    checker: Checker<'a>,
    /// An error may come with a derivation in which some side conditions fail.
    result: Result<Derivation, (TypeError, Option<Derivation>)>,
}

impl Args {
    pub fn run(&self, out: &mut Output) -> Result<Exit, Refusal> {
        let page = start::page(self.html.as_deref(), std::slice::from_ref(&self.file))?;
        let (source, program) = load(&self.file)?;
        let checker = Checker::new(&program.signature).waiving(self.waive.waivers());
        let result = match attempt(checker, &program.context, &program.main, program.ty.as_ref()) {
            Ok(Attempt { derivation, error: None }) => Ok(derivation),
            Ok(Attempt { derivation, error: Some(error) }) => Err((error, Some(derivation))),
            Err(limit @ TypeError::Limit { .. }) => {
                return Err(Refusal::new(&source, type_error::explain(&program, &limit)));
            }
            Err(error) => Err((error, None)),
        };
        let typing = Typing { source: &source, program: &program, checker, result };
        if let Some(page) = page {
            let title = format!("whr type {}", source.name);
            page.write(&html::page(&title, typing.html())).map_err(start::bad_page)?;
        }
        if out.json {
            let mut json = typing.json(self.derivation);
            if self.latex {
                json["latex"] = typing.latex().into();
            }
            out.line(json);
        } else {
            match self.latex {
                true => out.write(typing.latex()),
                false => typing.print(self.derivation, out),
            }
            if let Some(trust) = typing.trust() {
                out.error_line(format!("note: this takes {trust}"));
            }
        }
        Ok(if typing.result.is_ok() { Exit::Yes } else { Exit::No })
    }
}

impl Typing<'_> {
    fn assumed(&self) -> Vec<&str> {
        self.program.semantic.iter().map(|declared| declared.name.name()).collect()
    }

    fn trust(&self) -> Option<String> {
        let assumed = self.assumed();
        (self.result.is_ok() && !assumed.is_empty())
            .then(|| format!("`semantic {}` on trust; `whr check` proves it", assumed.join("`, `")))
    }

    fn print(&self, with_derivation: bool, out: &mut Output) {
        let program = self.program;
        match &self.result {
            Ok(derived) => {
                out.line(program.printer().ty(&derived.ty));
                for line in derivation::lines(self.checker, &program.context, derived) {
                    if !with_derivation || out.is_closed() {
                        break;
                    }
                    out.line(line.text(program));
                }
            }
            Err((error, _)) => out.line(type_error::explain(program, error).render(self.source)),
        }
    }

    fn json(&self, with_derivation: bool) -> Value {
        let program = self.program;
        match &self.result {
            Ok(derived) => {
                let lines = derivation::lines(self.checker, &program.context, derived);
                let steps: Option<Vec<_>> =
                    with_derivation.then(|| lines.map(|line| line.json(program)).collect());
                let ty = program.printer().ty(&derived.ty);
                json!({ "typed": true, "type": ty, "assumed": self.assumed(), "derivation": steps })
            }
            Err((error, _)) => {
                json!({ "typed": false, "type": null, "reason": type_error::json(program, error) })
            }
        }
    }

    fn outline<'d>(&self, derived: &'d Derivation, most: usize) -> Outline<'d> {
        Outline::new(self.checker, &self.program.context, derived, most)
    }

    fn html(&self) -> Html {
        let (program, source) = (self.program, self.source);
        let tree = |title, derived| {
            let outline = self.outline(derived, html::MOST_NODES);
            Html::text(title).heading() + html::derivation(program, &outline)
        };
        let (head, tree) = match &self.result {
            Ok(derived) => {
                let ty = Html::code(program.printer().brief_type(&derived.ty));
                let head = (Html::badge(Tone::Good, "typed") + Html::text(" at ") + ty).paragraph();
                let trust = self.trust().map(|trust| Html::note(format!("This takes {trust}.")));
                (head + trust.into_iter().collect(), tree("Derivation", derived))
            }
            Err((error, attempted)) => {
                let why = Html::listing(type_error::explain(program, error).render(source));
                let attempted = attempted.iter().map(|derived| tree("Where it fails", derived));
                (Html::badge(Tone::Bad, "not typed").paragraph() + why, attempted.collect())
            }
        };
        head + html::source(source) + html::context(program) + tree
    }

    fn latex(&self) -> String {
        let (program, source) = (self.program, self.source);
        match &self.result {
            Ok(derived) => {
                latex::derivation(source, program, &self.outline(derived, latex::MOST_NODES))
            }
            Err((error, _)) => {
                latex::type_error(source, program, &type_error::explain(program, error))
            }
        }
    }
}
