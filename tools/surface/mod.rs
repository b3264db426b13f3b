//! The `.whr` format: from bytes to a [`Program`], and from terms back to text.

mod declare;
mod diagnostic;
mod files;
mod fits;
mod indentation;
mod lexer;
mod names;
mod nesting;
pub mod operators;
mod parameters;
mod parse;
pub mod prelude;
mod print;
mod program;
mod scope;
mod slips;
mod source;
mod sugar;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar
);

pub use diagnostic::{Diagnostic, did_you_mean};
pub use fits::Fits;
pub use indentation::{WideScope, wide_scopes};
pub use lexer::rest_of_comment;
pub use names::Names;
pub use parameters::Parameterised;
pub use parse::{load, parse, parse_expression, parse_in_place_of};
pub use print::Printer;
pub use program::{Annotation, Declared, DeclaringFile, Program, Semantic, Spans, ValueOwner};
pub use scope::Namespace;
pub use source::{LibrarySource, Source, SourcePosition, Span};
