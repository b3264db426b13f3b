//! The result of `whr relate`, in words and in JSON.

use super::{unknown_json, why_unknown};
use crate::output::text::commands::{attacker_json, describe_attacker};
use crate::output::text::style::{UNSURE, paint, printable_name};
use crate::output::text::{definitions, type_error};
use crate::output::witness::{Detail, SourceFile, WitnessReport};
use crate::security::check::Verdict;
use crate::security::check::relate::{
    Declaration, Disagreement, Options, Report, Specification, Unrelatable,
};
use crate::surface::{Diagnostic, Names, Printer};
use serde_json::{Value, json};
use whr_relations::{Side, Sides};

pub struct Related<'a> {
    pub files: Sides<SourceFile<'a>>,
    pub options: Options,
    pub report: &'a Report,
}

fn name(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Secure(_) => "related",
        Verdict::Insecure(_) => "unrelated",
        Verdict::Unknown(_) => "unknown",
    }
}

impl<'a> Related<'a> {
    pub fn verdict(&self) -> &'static str {
        name(&self.report.verdict)
    }

    fn witness(&self) -> Option<WitnessReport<'a>> {
        let witness = self.report.verdict.witness()?;
        Some(WitnessReport::new(self.files, self.options.reading, witness, None))
    }

    pub fn text(&self, detail: Detail) -> String {
        let (program, verdict) = (self.files.left.program, &self.report.verdict);
        let whom = self.options.attacker.map(|it| describe_attacker(&program.names, it));
        let reading = definitions::in_reading(self.options.reading);
        let mut lines = vec![format!(
            "{} and {}: {} at `{}`{}{}",
            printable_name(&self.files.left.source.name),
            printable_name(&self.files.right.source.name),
            paint(super::colour(verdict), name(verdict)),
            program.printer().brief_type(&self.report.ty),
            if reading.is_empty() { reading } else { format!(",{reading}") },
            whom.map(|whom| format!(", for {whom}")).unwrap_or_default(),
        )];
        lines.extend(why_unknown(verdict, ""));
        lines.extend(definitions::edit());
        lines.extend(self.witness().map(|witness| witness.text(detail)));
        lines.extend(self.report.strict.iter().filter(|strict| !strict.is_secure()).map(|strict| {
            format!(
                "{}: a function or a reference may be released, and after that Figure 5 can overlook a difference.\n\
                 With `--strict` the answer is `{}`.",
                paint(UNSURE, "note"),
                name(strict)
            )
        }));
        lines.extend(self.report.has_released_address.then(|| {
            format!(
                "{}: the address of a hidden cell may be released, and after that Figure 5 can overlook which cell a step shows.",
                paint(UNSURE, "note[released-address]")
            )
        }));
        lines.join("\n")
    }

    pub fn json(&self) -> Value {
        let (Report { ty, verdict, strict, has_released_address }, program) =
            (self.report, self.files.left.program);
        let strict = strict.as_ref().or(self.options.reading.is_strict().then_some(verdict));
        let json = json!({
            "left": self.files.left.source.name,
            "right": self.files.right.source.name,
            "type": program.printer().ty(ty),
            "attacker": self.options.attacker.map(|it| attacker_json(&program.names, it)),
            "verdict": name(verdict),
            "strict": strict.map(name),
            "released_address": has_released_address,
            "witness": self.witness().map(|witness| witness.json()),
            "unknown": unknown_json(verdict, ""),
        });
        definitions::beside(json, self.options.reading, self.options.is_literal())
    }
}

/// The error, and the file that it points into.
pub fn explain(files: Sides<SourceFile<'_>>, why: &Unrelatable) -> (Side, Diagnostic) {
    let disagreement = match why {
        Unrelatable::Disagreement(disagreement) => &**disagreement,
        Unrelatable::NoType(side, error) => {
            let diagnostic = type_error::explain(files[*side].program, error);
            return (
                *side,
                diagnostic
                    .help("two programs are related at a type; state one, as in `main : unit = …`"),
            );
        }
    };
    let quoted = |side: Side, declaration: &Declaration| quote(files[side], declaration);
    let place = |side: Side, Declaration { span, .. }: &Declaration| {
        let source = files[side].source;
        let position = span.map(|span| source.position(span));
        position.map_or(source.name.clone(), |it| format!("{}:{}", it.file, it.line))
    };
    let (side, declaration, message, help) = match disagreement {
        Disagreement::OnlyIn(side, only) => {
            let other = &files[side.other()].source.name;
            let message = format!("{} is not declared in {other}", quoted(*side, only));
            (
                *side,
                only,
                message,
                "the two files must declare the same actors, locks, `loc`s and `var`s",
            )
        }
        Disagreement::Differs(Sides { left, right })
        | Disagreement::Order(Sides { left, right }) => {
            let (here, there) = (quoted(Side::Right, right), quoted(Side::Left, left));
            let message =
                format!("this file has {here} where {} has {there}", place(Side::Left, left));
            let help = match (disagreement, &right.statement) {
                (Disagreement::Order(_), _) => {
                    "declare the actors, the locks and the `loc`s in the same order"
                }
                (_, Specification::Main(_)) => {
                    "two programs are related at one type; state it in both files, or in just one"
                }
                _ => {
                    "the two files must agree on every declaration but for `def`s, `semantic`s and values"
                }
            };
            (Side::Right, right, message, help)
        }
    };
    (side, Diagnostic::new(message).label(declaration.span, "").help(help))
}

/// Without the file's abbreviations, since the other file may give them other meanings.
fn quote(file: SourceFile<'_>, Declaration { name, statement, .. }: &Declaration) -> String {
    let names = Names { policies: Vec::new(), types: Vec::new(), ..file.program.names.clone() };
    let printer = Printer::new(&file.program.signature, &names);
    match statement {
        Specification::Actor => format!("the actor `{name}`"),
        Specification::Lock(policy) => format!("`lock {name} : {}`", printer.policy(policy)),
        Specification::Cell(ty) => format!("`loc {name} : {}`", printer.brief_type(ty)),
        Specification::Input(ty) => format!("`var {name} : {}`", printer.brief_type(ty)),
        Specification::Pc(policy) => format!("`pc {}`", printer.policy(policy)),
        Specification::OpenLocks(locks) => format!("`under {}`", printer.locks(*locks)),
        Specification::Main(ty) => format!("`main : {}`", printer.brief_type(ty)),
    }
}
