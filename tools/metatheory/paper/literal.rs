//! Questions for the literal relations, in a finite model. There "holds" is evidence, and no proof.

use super::lab::{Lab, Tested, term};
use crate::output::text::commands::describe_attacker;
use crate::security::refuter::universe::{Bounds, Finite};
use crate::surface::{Program, Source};
use whr_relations::{Attacker, Binary, Judgment, Position, Sides, StepIndex, Truth, World, secure};
use whr_spec::{LockSet, Signature, StoreTyping, Term, Type};

const WIDTH: usize = 4;
/// Enough for the few steps of any term that a row names.
pub const INDEX: StepIndex = StepIndex::new(16);

pub fn decided(truth: Truth) -> Tested {
    match truth {
        Truth::Unknown => Err("the finite model was not played out".into()),
        truth => Ok(truth.holds()),
    }
}

pub fn judgment_of(program: &Program) -> Tested<Judgment> {
    let ty = program.ty.clone().ok_or("`main` states no type")?;
    Ok(Judgment { context: program.context.clone(), term: program.main.clone(), ty })
}

/// The first actor, holding these locks.
pub fn holding(program: &Program, names: &[&str]) -> Tested<Attacker> {
    let actor = program.signature.actors().next().ok_or("there is no actor")?;
    Ok(Attacker { actor, capability: locks(program, names)? })
}

pub fn locks(program: &Program, names: &[&str]) -> Tested<LockSet> {
    let find =
        |name: &&str| program.names.find_lock(name).ok_or(format!("there is no lock {name}"));
    names.iter().map(find).collect()
}

/// `(e₁, e₂, (θ, θ, id), Σ, Σ, m)` at `τ`, for the `θ` and `Σ` of a judgment.
pub fn position(at: &Judgment, terms: Sides<Term>, ty: &Type, index: StepIndex) -> Position {
    let (world, locks) = (World::identity(&at.context.store), Sides::both(at.context.locks));
    Position { terms, world, locks, index, ty: ty.clone() }
}

impl Lab {
    /// Each `∀m' < m` gets `m − 1`, and 0 where that may matter.
    pub fn model<'s>(&self, signature: &'s Signature, store: &StoreTyping) -> Finite<'s> {
        let bounds =
            Bounds { every_index: false, deadline: self.deadline, ..Bounds::finite_model(WIDTH) };
        Finite::new(signature, self.reading, bounds, store, &[])
    }

    /// With a table of its own, so that no answer leans on an earlier one.
    pub fn relates(&self, signature: &Signature, attacker: Attacker, at: &Position) -> Tested {
        let universe = self.model(signature, &at.world.stores.left);
        decided(Binary::new(universe.model(), attacker).expressions(at))
    }

    /// Whether Figure 5 relates two terms at the type of `main`, for the attacker without locks.
    pub fn are_related(&mut self, source: &Source, terms: [&str; 2]) -> Tested {
        self.are_related_under(source, terms, [&[], &[]])
    }

    pub fn are_related_under(
        &mut self,
        source: &Source,
        [left, right]: [&str; 2],
        open: [&[&str]; 2],
    ) -> Tested {
        let program = self.load(source)?;
        let (judgment, printer) = (judgment_of(&program)?, program.printer());
        let terms = Sides::new(term(&program, left)?, term(&program, right)?);
        let open = Sides::new(locks(&program, open[0])?, locks(&program, open[1])?);
        let at = Position { locks: open, ..position(&judgment, terms, &judgment.ty, INDEX) };
        let answer = self.relates(&program.signature, holding(&program, &[])?, &at)?;
        self.note(format!(
            "At index {}, under {} and {}, Figure 5 {} `{left}` to `{right}`.",
            INDEX.get(),
            printer.locks(open.left),
            printer.locks(open.right),
            if answer { "relates" } else { "does not relate" },
        ));
        Ok(answer)
    }

    /// The least index up to `most` at which Definition 4.3 fails for the attacker with these locks.
    /// Here each `∀m' < m` gets every index.
    pub fn fails_from(
        &mut self,
        source: &Source,
        holds: &[&str],
        most: u32,
    ) -> Tested<Option<u32>> {
        let program = self.load(source)?;
        let (judgment, attacker) = (judgment_of(&program)?, holding(&program, holds)?);
        let bounds = Bounds { deadline: self.deadline, ..Bounds::finite_model(WIDTH) };
        let (signature, store) = (&program.signature, &judgment.context.store);
        let universe = Finite::new(signature, self.reading, bounds, store, &[&judgment.term]);
        let indices = (0..=most).map(StepIndex::new);
        let instances = indices.flat_map(|m| universe.instances(&judgment, attacker, m));
        let truth = secure(universe.model(), &judgment, instances);
        let first = truth.failure().map(|failure| failure.index.get());
        decided(truth)?;
        let outcome = match first {
            Some(index) => format!("first fails at index {index}"),
            None => format!("holds in the finite model at every index up to {most}"),
        };
        let attacker = describe_attacker(&program.names, attacker);
        self.note(format!("For {attacker}, the literal relation {outcome}."));
        Ok(first)
    }

    /// Whether the attacker with these locks refutes Definition 4.3.
    pub fn is_caught_by(&mut self, source: &Source, holds: &[&str]) -> Tested {
        Ok(self.fails_from(source, holds, INDEX.get())?.is_some())
    }
}
