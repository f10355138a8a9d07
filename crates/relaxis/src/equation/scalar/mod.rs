//! The values of expressions that are numbers: constants, weights, and terms of recurrences.

mod arithmetic;
mod evaluate;
pub(super) mod exact;
mod factorials;
mod number;
mod rounding;
mod wide;

pub(super) use arithmetic::Arithmetic;
pub(super) use evaluate::{Evaluator, Memory, SeriesTerms};
pub(super) use number::{Number, Place};
