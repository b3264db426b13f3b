//! The certificate of a part of a library, and how another certificate imports it.

use super::{Certificate, Missing, Obligation, Proof, obligation};
use crate::limits::Deadline;
use crate::security::check::{By, Options, Report, Verdict, first_values};
use crate::security::libraries::{Excerpt, Excerpts, LibraryPart};
use crate::surface::Program;
use rustc_hash::{FxHashMap, FxHashSet};
use whr_spec::{Location, Reading, Var, deep};

/// A proof that is in the certificate of another part.
#[derive(Clone, Debug)]
pub struct Import {
    /// Its position in [`ClientParts::all`].
    pub number: usize,
    /// The importer's number for each of that part's locks and cells.
    pub locks: Vec<usize>,
    pub cells: Vec<Location>,
}

/// The parts that have the proofs of a file's `semantic` values.
pub struct ClientParts<'p> {
    pub excerpts: Excerpts<'p>,
    /// Each after those that it imports. If the file is a library, it is the last.
    pub all: Vec<(LibraryPart, Excerpt)>,
    numbers: FxHashMap<LibraryPart, usize>,
}

impl<'p> ClientParts<'p> {
    pub fn of(client: &'p Program) -> Self {
        let mut parts = Self {
            excerpts: Excerpts::new(client),
            all: Vec::new(),
            numbers: FxHashMap::default(),
        };
        let itself = client.library().map(|_| LibraryPart::Whole(client.files.len() - 1));
        let wanted = client
            .semantic
            .iter()
            .filter_map(LibraryPart::proving)
            .filter(|it| Some(*it) != itself);
        let mut met = FxHashSet::default();
        wanted.chain(itself).for_each(|part| parts.add(part, &mut met));
        parts
    }

    fn add(&mut self, part: LibraryPart, met: &mut FxHashSet<LibraryPart>) {
        if !met.insert(part) {
            return;
        }
        let excerpt = self.excerpts.excerpt(part);
        // Whoever proves an assumption is given the values that it mentions, and nothing about them.
        if !matches!(part, LibraryPart::Assumption(_)) {
            for other in excerpt.program.semantic.iter().filter_map(LibraryPart::proving) {
                deep(|| self.add(other, met));
            }
        }
        self.numbers.insert(part, self.all.len());
        self.all.push((part, excerpt));
    }

    /// For the client, or else for the excerpt `within` it. `None` if the proof is the client's own.
    pub(super) fn import(&self, name: Var, within: Option<&Excerpt>) -> Option<Import> {
        let number = *self.numbers.get(&LibraryPart::proving(self.excerpts.value(name)?)?)?;
        let Excerpt { cells, locks, .. } = &self.all[number].1;
        let Some(within) = within else {
            return Some(Import {
                number,
                locks: locks.iter().map(|it| it.index()).collect(),
                cells: cells.clone(),
            });
        };
        let own_cells = FxHashMap::from_iter(within.cells.iter().zip((0..).map(Location::new)));
        let locks = locks.iter().map(|lock| within.locks.iter().position(|own| own == lock));
        let cells = cells.iter().map(|cell| own_cells.get(cell).copied());
        Some(Import {
            number,
            locks: locks.collect::<Option<_>>()?,
            cells: cells.collect::<Option<_>>()?,
        })
    }

    /// `report` is the client's, and has the proofs about the excerpts. Also gives the cells whose first
    /// values are not shown secure. They are left out, since no client's verdict rests on them.
    pub fn certificate(
        &self,
        number: usize,
        report: &Report,
        reading: Reading,
        deadline: Deadline,
    ) -> Result<(Certificate, Vec<Var>), Missing> {
        let (part, excerpt @ Excerpt { program, .. }) = &self.all[number];
        let (mut mentioned, mut obligations, mut left_out) = (Vec::new(), Vec::new(), Vec::new());
        for (declared, obligation) in program.semantic.iter().zip(obligation::of_values(program)) {
            obligation.can_be_stated()?;
            let is_own = LibraryPart::proving(declared) == Some(*part);
            let proof = match part {
                LibraryPart::Assumption(_) if is_own => Err(Missing::Verdict),
                LibraryPart::Assumption(_) => {
                    mentioned.push(obligation);
                    continue;
                }
                _ if is_own => Proof::by(report.proof_of(declared.name), program, &obligation),
                _ => self
                    .import(declared.name, Some(excerpt))
                    .map(Proof::Imported)
                    .ok_or(Missing::Unwritten),
            };
            obligations.push((obligation, proof));
        }
        let options =
            Options { reading, budget: deadline.share(0.5).time_left(), ..Options::default() };
        for (cell, verdict) in first_values(program, options) {
            let Some(obligation) = Obligation::of_first_value(program, cell) else { continue };
            let by: Option<&By> = if let Verdict::Secure(by) = &verdict { Some(by) } else { None };
            match obligation.can_be_stated().and_then(|()| Proof::by(by, program, &obligation)) {
                Ok(proof) => obligations.push((obligation, Ok(proof))),
                Err(_) => left_out.extend(obligation.name),
            }
        }
        Ok((Certificate { reading, mentioned, obligations, is_of_a_library: true }, left_out))
    }
}
