//! The two promises to users of a release: a program written against it keeps working, and what they
//! have stored keeps opening. Also the promise to readers, that the tools' imports run one way.

#[path = "../support/mod.rs"]
mod support;

mod client;
mod command;
mod interface;
mod rooms;
