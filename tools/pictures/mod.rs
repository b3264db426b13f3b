//! HTML pages and LaTeX.
