//! Runs a problem in the domain that was asked for.

mod coefficients;
mod exact;

mod modular;
mod observer;
mod problem;
mod real;
mod report;
mod source;
mod values;

pub(crate) use coefficients::Coefficients;
pub use observer::{Note, NoteKind, Observer, Progress, Terms};
pub(crate) use problem::Setup;
pub use problem::{Domain, Problem};
pub use values::Values;
