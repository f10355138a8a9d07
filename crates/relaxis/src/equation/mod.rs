//! Equations as text.
//!
//! ```
//! use relaxis::equation::{Domain, Problem, Terms};
//!
//! let problem = Problem::parse("C = 1 + x*C^2")?.domain(Domain::Modulo(10));
//! assert_eq!(problem.terms(0..6)?, Terms::Residues(vec![1, 1, 2, 5, 4, 2]));
//! # Ok::<(), relaxis::Error>(())
//! ```

mod lower;
mod note;
mod recurrence;
mod run;
mod scalar;
mod syntax;
mod values;

pub use note::{Note, NoteKind};
pub use run::{Domain, Observer, Problem, Progress, Terms};
pub use values::Values;
