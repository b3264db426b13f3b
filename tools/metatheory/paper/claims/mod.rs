//! The rows, in the paper's order.

mod comparison;
mod conference;
mod expressions;
mod introduction;
mod language;
mod metatheory;
mod policies;
pub mod relation_laws;
mod security;
mod types;

use super::PaperRow;

pub fn rows() -> Vec<PaperRow> {
    let sections: [&[PaperRow]; _] = [
        introduction::ROWS,
        conference::SECTION_2,
        language::ROWS,
        policies::ROWS,
        types::ROWS,
        conference::SECTION_3,
        expressions::ROWS,
        security::ROWS,
        comparison::ROWS,
    ];
    sections.concat()
}
