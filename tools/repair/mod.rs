//! From a secure program to one that has a type.
