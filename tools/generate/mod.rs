//! Random programs, drawn from the typing rules.
