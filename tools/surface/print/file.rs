//! Printing a whole file from a [`Program`], without abbreviations or `def`s.

use crate::surface::{Names, Printer, Program};
use whr_spec::{Term, Type};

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
    /// starting value that names something declared later is left out.
    pub fn to_source(&self) -> String {
        let names = Names { policies: Vec::new(), types: Vec::new(), ..self.names.clone() };
        let printer = Printer::new(&self.signature, &names);
        let mut lines = vec![format!("actors {}", names.actors.join(", "))];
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
            let head = format!("semantic {}", declared.name.name());
            lines.push(printer.declaration(&head, Some(&declared.ty), Some(&declared.value)));
        }
        if self.context.pc != *self.signature.bot() {
            lines.push(format!("pc {}", printer.policy(&self.context.pc)));
        }
        if !self.context.locks.is_empty() {
            lines.push(format!("under {}", printer.locks(self.context.locks)));
        }
        lines.push(printer.declaration("main", self.ty.as_ref(), Some(&self.main)));
        lines.join("\n") + "\n"
    }
}
