//! Printing a whole file from a [`Program`], without abbreviations or `def`s.

use crate::surface::{Names, Printer, Program};
use rustc_hash::FxHashSet;
use whr_spec::{Substitution, Term, Type, Var};

const WIDTH: usize = 96;

impl Printer<'_> {
    /// `keyword : TYPE = EXPR`, with the expression on lines of its own if it needs them.
    pub fn declaration(&self, head: &str, ty: Option<&Type>, value: Option<&Term>) -> String {
        let head = ty.map_or(head.to_string(), |ty| format!("{head} : {}", self.ty(ty)));
        match value.map(|value| self.pretty(value, WIDTH - 2)) {
            None => head,
            Some(body) if !body.contains('\n') && head.len() + body.len() + 3 <= WIDTH => {
                format!("{head} = {body}")
            }
            Some(body) => format!("{head} =\n  {}", body.replace('\n', "\n  ")),
        }
    }
}

impl Program {
    /// A `.whr` file that states the same judgment.
    ///
    /// A name is declared before it is used. So a lock's policy must not name a later lock, and a
    /// starting value that names something declared later is left out. The libraries are written into
    /// the file, and each instance is a declaration of its own.
    pub fn to_source(&self) -> String {
        let plain_names = self.names_for_instances();
        let renamed = |term: &Term| term.close(&plain_names);
        let names = Names { policies: Vec::new(), types: Vec::new(), ..self.names.clone() };
        let printer = Printer::new(&self.signature, &names);
        let mut lines = Vec::from_iter(self.library().map(|_| "library".to_string()));
        lines.push(format!("actors {}", names.actors.join(", ")));
        lines.extend(self.signature.locks().iter().map(
            |lock| match self.signature.lock_policy(lock) {
                policy if policy == self.signature.bot() => format!("lock {}", names.lock(lock)),
                policy => format!("lock {} : {}", names.lock(lock), printer.policy(policy)),
            },
        ));
        for cell in &self.cells {
            let declared = |value: &&Term| {
                value.highest_location() <= Some(cell.id) && value.free_variables().is_empty()
            };
            let head = format!("loc {}", names.location(cell.id));
            lines.push(printer.declaration(
                &head,
                Some(&cell.ty),
                cell.value.as_ref().filter(declared),
            ));
        }
        for input in &self.inputs {
            let value = input.value.as_ref().map(|value| self.inline_semantic(value));
            lines.push(printer.declaration(
                &format!("var {}", input.id.name()),
                Some(&input.ty),
                value.as_ref(),
            ));
        }
        for declared in &self.semantic {
            let name = printer.term(&renamed(&Term::var(declared.name)));
            let head =
                format!("semantic {}{name}", if declared.is_assumed { "assumed " } else { "" });
            let value = renamed(&declared.value);
            lines.push(printer.declaration(&head, Some(&declared.ty), Some(&value)));
        }
        if self.context.pc != *self.signature.bot() {
            lines.push(format!("pc {}", printer.policy(&self.context.pc)));
        }
        if !self.context.locks.is_empty() {
            lines.push(format!("under {}", printer.locks(self.context.locks)));
        }
        if self.library().is_none() {
            lines.push(printer.declaration("main", self.ty.as_ref(), Some(&renamed(&self.main))));
        }
        lines.join("\n") + "\n"
    }

    /// For each instance, a name that can be declared, and that no binder or declaration has.
    fn names_for_instances(&self) -> Substitution {
        let instances = self
            .semantic
            .iter()
            .filter_map(|it| Some((it.name, it.name.name().split_once('[')?.0)));
        let instances = Vec::from_iter(instances);
        let terms = self.semantic.iter().map(|declared| &declared.value).chain([&self.main]);
        let parts = terms.filter(|_| !instances.is_empty()).flat_map(Term::descendants);
        let mut taken =
            FxHashSet::from_iter(parts.flat_map(|it| it.expr().subterms().filter_map(|it| it.0)));
        taken.extend(self.context.variables.keys());
        taken.extend(self.names.locations.values().map(|name| Var::new(name)));
        let plain = |(number, (name, stem))| {
            (
                name,
                Term::var(Var::new(&format!("{stem}_{number}")).avoiding(|x| taken.contains(&x))),
            )
        };
        (1..).zip(instances).map(plain).collect()
    }
}
