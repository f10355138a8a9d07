//! Runs a problem in the domain that was asked for.

mod exact;
mod far;
mod modular;
mod observer;
mod pole;
mod problem;
mod real;
mod report;
mod residues;
mod rows;
mod source;
mod stretch;
mod table;

use super::lower::Coefficients;
use super::{Note, NoteKind};
pub use exact::{Executor, Worker};
pub use observer::{Observer, Progress, Terms};
pub use problem::{Domain, Problem};
