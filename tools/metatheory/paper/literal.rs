//! Questions for the literal relations, in a finite model. There "holds" is evidence, and no proof.

use super::exhibit::Exhibit;
use super::experiment::{Decided, Experiment, term};
use crate::security::refuter::universe::{Bounds, Finite};
use crate::surface::{Program, Source};
use whr_relations::{Attacker, Binary, Judgment, Position, Sides, StepIndex, Truth, World, secure};
use whr_spec::{LockSet, Signature, StoreTyping, Term, Type};

const WIDTH: usize = 4;
/// Enough for the few steps of any term that a row names.
pub const INDEX: StepIndex = StepIndex::new(16);

pub fn decided(truth: Truth) -> Decided {
    match truth {
        Truth::Unknown => Err("the finite model was not played out".into()),
        truth => Ok(truth.holds()),
    }
}

pub fn judgment_of(program: &Program) -> Decided<Judgment> {
    let ty = program.ty.clone().ok_or("`main` states no type")?;
    Ok(Judgment { context: program.context.clone(), term: program.main.clone(), ty })
}

/// The first actor, holding these locks.
pub fn holding(program: &Program, names: &[&str]) -> Decided<Attacker> {
    let actor = program.signature.actors().next().ok_or("there is no actor")?;
    Ok(Attacker { actor, capability: locks(program, names)? })
}

pub fn locks(program: &Program, names: &[&str]) -> Decided<LockSet> {
    let find =
        |name: &&str| program.names.find_lock(name).ok_or(format!("there is no lock {name}"));
    names.iter().map(find).collect()
}

/// `(e₁, e₂, (θ, θ, id), Σ, Σ, m)` at `τ`, for the `θ` and `Σ` of a judgment.
pub fn position(at: &Judgment, terms: Sides<Term>, ty: &Type, index: StepIndex) -> Position {
    let (world, locks) = (World::identity(&at.context.store), Sides::both(at.context.locks));
    Position { terms, world, locks, index, ty: ty.clone() }
}

impl Experiment {
    /// Each `∀m' < m` gets `m − 1`, and 0 where that may matter.
    fn bounds(&self) -> Bounds {
        Bounds { every_index: false, deadline: self.deadline, ..Bounds::finite_model(WIDTH) }
    }

    pub fn model<'s>(&self, signature: &'s Signature, store: &StoreTyping) -> Finite<'s> {
        Finite::new(signature, self.reading, self.bounds(), store, &[])
    }

    /// With a table of its own, so that no answer leans on an earlier one.
    fn play(
        &self,
        bounds: Bounds,
        signature: &Signature,
        attacker: Attacker,
        at: &Position,
    ) -> Truth {
        let universe = Finite::new(signature, self.reading, bounds, &at.world.stores.left, &[]);
        Binary::new(universe.model(), attacker).expressions(at)
    }

    /// Figure 5, in the finite model.
    pub fn relates(&self, signature: &Signature, attacker: Attacker, at: &Position) -> Decided {
        decided(self.play(self.bounds(), signature, attacker, at))
    }

    /// Whether Figure 5 relates two terms at the type of `main`, for the attacker without locks.
    pub fn are_related(&mut self, source: &Source, terms: [&str; 2]) -> Decided {
        self.are_related_under(source, terms, [&[], &[]])
    }

    pub fn are_related_under(
        &mut self,
        source: &Source,
        [left, right]: [&str; 2],
        open: [&[&str]; 2],
    ) -> Decided {
        let program = self.load(source)?;
        let (judgment, printer) = (judgment_of(&program)?, program.printer());
        let terms = Sides::new(term(&program, left)?, term(&program, right)?);
        let open = Sides::new(locks(&program, open[0])?, locks(&program, open[1])?);
        let at = Position { locks: open, ..position(&judgment, terms, &judgment.ty, INDEX) };
        let (signature, attacker) = (&program.signature, holding(&program, &[])?);
        let is_related = self.relates(signature, attacker, &at)?;
        // A model that admits its gaps answers only what is so in the paper's relation.
        let exact = self.play(Bounds { closed: false, ..self.bounds() }, signature, attacker, &at);
        self.record(Exhibit::Related {
            terms: Sides::new(left.into(), right.into()),
            locks: open.map(|locks| printer.locks(*locks)),
            index: INDEX,
            is_related,
            is_exact: decided(exact) == Ok(is_related),
        });
        Ok(is_related)
    }

    /// The least index up to `highest` at which Definition 4.3 fails for the attacker with these locks.
    /// Here each `∀m' < m` gets every index.
    pub fn fails_from(
        &mut self,
        source: &Source,
        holds: &[&str],
        highest: u32,
    ) -> Decided<Option<u32>> {
        let program = self.load(source)?;
        let (judgment, attacker) = (judgment_of(&program)?, holding(&program, holds)?);
        let (signature, store) = (&program.signature, &judgment.context.store);
        let play = |closed, indices: std::ops::RangeInclusive<u32>| {
            let bounds = Bounds { closed, every_index: true, ..self.bounds() };
            let universe = Finite::new(signature, self.reading, bounds, store, &[&judgment.term]);
            let instances =
                indices.flat_map(|m| universe.instances(&judgment, attacker, StepIndex::new(m)));
            secure(universe.model(), &judgment, instances)
        };
        let truth = play(true, 0..=highest);
        let fails_from = truth.failure().map(|failure| failure.index.get());
        decided(truth)?;
        let is_exact = fails_from.is_some_and(|index| play(false, index..=index).fails());
        let names = Box::new(program.names.clone());
        self.record(Exhibit::Attack { names, attacker, highest, fails_from, is_exact });
        Ok(fails_from)
    }

    /// Whether the attacker with these locks refutes Definition 4.3.
    pub fn is_caught_by(&mut self, source: &Source, holds: &[&str]) -> Decided {
        Ok(self.fails_from(source, holds, INDEX.get())?.is_some())
    }
}
