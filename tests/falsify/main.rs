//! The program generator and `whr falsify`.

mod generator;
