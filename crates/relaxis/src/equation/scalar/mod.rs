//! The values of expressions that are numbers: constants, weights, and terms of recurrences.

mod evaluate;
pub(super) mod exact;
mod factorials;
mod number;
mod rounding;

pub(super) use evaluate::{Evaluator, Memory, SeriesTerms};
pub(super) use number::{Arithmetic, Number, Place};
