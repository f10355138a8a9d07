//! Equations as text.
//!
//! ```
//! use relaxis::equation::{Domain, Problem, Terms};
//!
//! let problem = Problem::parse("C = 1 + x*C^2")?.domain(Domain::Modulo(10));
//! assert_eq!(problem.terms(0..6)?, Terms::Residues(vec![1, 1, 2, 5, 4, 2]));
//! # Ok::<(), relaxis::Error>(())
//! ```

mod limits;
mod note;
mod values;

// The stages, each of which uses only those before it.
pub(crate) mod paste;

pub(crate) mod parse;

pub(crate) mod builtins;

pub(crate) mod form;

mod resolve;

#[cfg(test)]
pub(crate) mod reference;

mod convergence;

pub(crate) mod rewrite;

mod number;

mod normal;

pub(crate) mod lower;

mod run;

pub use note::{Note, NoteKind};
pub use run::{Domain, Observer, Problem, Progress, Terms};
#[doc(hidden)]
pub use run::{Executor, Worker};
pub use values::Values;

use crate::{Error, ErrorKind};

/// Bytes of the text.
pub(crate) type Span = std::ops::Range<usize>;

fn syntax_error(message: impl Into<String>, span: Span) -> Error {
    Error::new(ErrorKind::Syntax, message).at_span(span)
}

/// The error for a text with two readings.
fn ambiguous(first: &str, second: &str, span: Span) -> Error {
    syntax_error(format!("this is ambiguous: write it as {first} or as {second}"), span)
}

/// The error for something that is well formed, but has no method here.
fn unsupported(message: impl Into<String>, span: &Span) -> Error {
    Error::new(ErrorKind::Unsupported, message).at_span(span.clone())
}
