//! Section 5 over a finite universe of states.
