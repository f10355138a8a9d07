//! Runs a problem in the domain that was asked for.

mod exact;
mod far;
mod modular;
mod observer;
mod problem;
mod real;
mod report;
mod residues;
mod source;

use super::lower::Coefficients;
use super::{Note, NoteKind};
pub use observer::{Observer, Progress, Terms};
pub use problem::{Domain, Problem};
