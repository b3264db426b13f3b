//! How the cells that the file does not declare are spoken of.

use crate::surface::{Names, Printer};
use whr_relations::Sides;
use whr_semantics::Observation;
use whr_spec::{Location, Var};

/// `names`, in which each of these cells has its variable before its number, as in `one@3`.
pub fn with_new_cells(names: &Names, cells: impl IntoIterator<Item = (Location, Var)>) -> Names {
    let mut more = names.clone();
    for (l, x) in cells {
        more.locations.insert(l, format!("{}{}", x.name(), names.location(l)));
    }
    more
}

/// Two observations that differ. Writes at two types to cells that are not `declared` get their
/// types, which may be all that tells them apart.
pub fn contrasted(
    declared: &Names,
    printers: Sides<Printer<'_>>,
    observations: Sides<Option<&Observation>>,
) -> Sides<Option<String>> {
    Sides::from_fn(|side| {
        let (printer, own) = (printers[side], observations[side]?);
        Some(match (own, observations[side.other()]) {
            (
                Observation::Write { location, ty, value },
                Some(Observation::Write { ty: other, .. }),
            ) if ty != other && !declared.locations.contains_key(location) => {
                let (cell, ty) = (printer.names.location(*location), printer.brief_type(ty));
                format!("{cell} : {ty} := {}", printer.brief(value))
            }
            _ => printer.observation(own),
        })
    })
}
