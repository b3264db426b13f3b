//! A part of a library, taken out of one of its clients.

use super::renumber::{Mentions, Renumbering};
use crate::surface::{Declared, Names, Program, Semantic, ValueOwner};
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::{Context, Location, Lock, LockSet, Shape, Signature, Term, Var, deep};

/// What is proved, or certified, as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LibraryPart {
    /// The `semantic` values of the library with this number, and the first values of its cells.
    Whole(usize),
    /// An instance that another file has asked for, among the cells and the locks of its library.
    Instance(Var),
    /// A `semantic assumed` value with only what it mentions, so that a proof by hand outlasts other changes.
    Assumption(Var),
}

impl LibraryPart {
    /// The part that a value is judged in, unless it is the program's own.
    pub fn judging(declared: &Semantic) -> Option<Self> {
        match declared.owner {
            ValueOwner::Program => None,
            ValueOwner::Library(file) => Some(Self::Whole(file)),
            ValueOwner::InstanceFrom(_) => Some(Self::Instance(declared.name)),
        }
    }

    /// The part whose certificate has its proof, unless that is the program's own.
    pub fn proving(declared: &Semantic) -> Option<Self> {
        declared.is_assumed.then_some(Self::Assumption(declared.name)).or(Self::judging(declared))
    }
}

#[derive(Clone, Debug)]
pub struct Excerpt {
    /// It has the part's values, after those that they mention. Its `main` is `()`.
    pub program: Program,
    /// The client's cell for each of its own.
    pub cells: Vec<Location>,
    /// The client's locks that it has, in the same order.
    pub locks: LockSet,
}

/// The parts of one client.
pub struct Excerpts<'p> {
    pub client: &'p Program,
    values: FxHashMap<Var, &'p Semantic>,
}

impl<'p> Excerpts<'p> {
    pub fn new(client: &'p Program) -> Self {
        Self { client, values: client.semantic.iter().map(|it| (it.name, it)).collect() }
    }

    pub fn value(&self, name: Var) -> Option<&'p Semantic> {
        self.values.get(&name).copied()
    }

    /// The number of the file that declares it.
    pub fn file_of(&self, part: LibraryPart) -> usize {
        match part {
            LibraryPart::Whole(file) => file,
            LibraryPart::Instance(name) | LibraryPart::Assumption(name) => {
                match self.values[&name].owner {
                    ValueOwner::Library(file) | ValueOwner::InstanceFrom(file) => file,
                    ValueOwner::Program => self.client.files.len() - 1,
                }
            }
        }
    }

    /// The locks that a file has when it is read alone, in the order in which it then has them.
    pub fn locks_of(&self, file: usize) -> Vec<Lock> {
        let files = &self.client.files;
        files[file]
            .closure
            .iter()
            .flat_map(|it| files[*it].locks.clone())
            .filter_map(Lock::new)
            .collect()
    }

    pub fn excerpt(&self, part: LibraryPart) -> Excerpt {
        let (client, file) = (self.client, self.file_of(part));
        let (roots, own_cells) = match part {
            LibraryPart::Whole(_) => {
                let own = client.semantic.iter().filter(|it| it.owner == ValueOwner::Library(file));
                (
                    Vec::from_iter(own.map(|it| it.name)),
                    &client.cells[client.files[file].cells.clone()],
                )
            }
            LibraryPart::Instance(name) | LibraryPart::Assumption(name) => (vec![name], &[][..]),
        };
        let first_values = || own_cells.iter().filter_map(|cell| cell.value.as_ref());
        let (mut names, mut values) = (FxHashSet::default(), Vec::new());
        for name in roots.into_iter().chain(first_values().flat_map(Term::free_variables)) {
            self.with_what_it_mentions(name, &mut names, &mut values);
        }
        let inputs = Vec::from_iter(client.inputs.iter().filter(|input| names.contains(&input.id)));

        let mut mentions = Mentions::default();
        values
            .iter()
            .map(|it| &it.value)
            .chain(first_values())
            .for_each(|term| mentions.term(term));
        let numbers =
            client.files[file].closure.iter().flat_map(|it| client.files[*it].cells.clone());
        let mut cells = Vec::from_iter(numbers.map(|number| client.cells[number].id));
        match part {
            LibraryPart::Assumption(_) => cells.retain(|cell| mentions.cells.contains(cell)),
            _ => mentions.locks = mentions.locks.union(self.locks_of(file).into()),
        }
        let types = values.iter().map(|it| &it.ty).chain(inputs.iter().map(|input| &input.ty));
        types
            .chain(cells.iter().map(|cell| &client.context.store[cell]))
            .for_each(|ty| mentions.ty(ty));
        if mentions.has_an_extension {
            mentions.locks = client.signature.locks();
        }
        // A lock's policy names no later lock, but for those that are declared with it and so share it.
        let add_its_policy = |all: LockSet, lock: &Lock| match all.contains(*lock) {
            true => all.union(client.signature.lock_policy(*lock).locks()),
            false => all,
        };
        let locks = Vec::from_iter(client.signature.locks().iter())
            .iter()
            .rev()
            .fold(mentions.locks, add_its_policy);

        let mut new = Renumbering::new(&cells, locks);
        let policies = locks.iter().map(|lock| new.policy(client.signature.lock_policy(lock)));
        let signature = Signature::new(client.names.actors.len(), policies.collect());
        let signature = signature.unwrap_or_else(|| client.signature.clone());
        let (context, unit) = (Context::empty(&signature), signature.public(Shape::Unit));
        let mut program = Program::from_judgment(signature, context, Term::unit(), Some(unit));
        let lock_names = locks.iter().map(|lock| client.names.lock(lock).into()).collect();
        program.names =
            Names { actors: client.names.actors.clone(), locks: lock_names, ..Names::default() };
        for (old, id) in cells.iter().zip((0..).map(Location::new)) {
            let (number, Declared { ty, value, span, .. }) =
                (old.index() as usize, &client.cells[old.index() as usize]);
            let is_own = !own_cells.is_empty() && client.files[file].cells.contains(&number);
            let (ty, value) =
                (new.ty(ty), value.as_ref().filter(|_| is_own).map(|it| new.term(it)));
            program.names.locations.insert(id, client.names.location(*old));
            program.context.store.insert(id, ty.clone());
            program.cells.push(Declared { id, ty, value, span: *span });
        }
        for input in inputs {
            let ty = new.ty(&input.ty);
            program.context.variables.insert(input.id, ty.clone());
            program.inputs.push(Declared { ty, value: None, ..*input });
        }
        for declared in values {
            let (ty, value) = (new.ty(&declared.ty), new.term(&declared.value));
            program.context.variables.insert(declared.name, ty.clone());
            program.semantic.push(Semantic { ty, value, ..*declared });
        }
        Excerpt { program, cells, locks }
    }

    /// The order does not depend on that in which the client has met them.
    fn with_what_it_mentions(
        &self,
        name: Var,
        met: &mut FxHashSet<Var>,
        all: &mut Vec<&'p Semantic>,
    ) {
        if let Some(declared) = met.insert(name).then(|| self.value(name)).flatten() {
            for other in declared.value.free_variables() {
                deep(|| self.with_what_it_mentions(other, met, all));
            }
            all.push(declared);
        }
    }
}
