//! Running programs: the machine, the values and states of a type, and the comparison of two runs.

pub mod cursor;
pub mod equations;
pub mod machine;
pub mod plain;
pub mod values;
