//! The typed form to the series graph, for series and sequences alike.

mod agenda;
mod builder;
mod coefficients;
mod context;
mod explain;
mod expression;
mod extraction;
mod fold;
mod program;
mod rational;
mod sequence;
mod sieve;
mod solver;
mod stream;
mod system;

use std::sync::Arc;

pub(crate) use coefficients::Coefficients;
pub(crate) use program::Program;
pub(crate) use rational::{Order, order};
pub(crate) use sequence::final_value;
pub(crate) use solver::{Solver, build};

use super::Values;
use super::number::Layout;

/// The numbers that go with a text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setup {
    /// Whether term n is n! times coefficient n, in `starts` and in the output.
    pub egf: bool,
    /// The first terms, as they would be printed.
    pub starts: Arc<Values>,
    /// Known series by name, each name once.
    pub inputs: Vec<(String, Arc<Values>)>,
    pub shortcuts: Shortcuts,
    /// The entries of a table that are the terms.
    pub layout: Arc<Layout>,
}

/// Whether sums of numbers become products of series, which may divide where the sums do not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shortcuts {
    /// Yes, until that fails.
    #[default]
    Tried,
    /// Yes, and a failure to divide is left to the caller, who has a ring that can.
    Kept,
    Dropped,
}
