//! The search for counterexamples to the metatheory.
