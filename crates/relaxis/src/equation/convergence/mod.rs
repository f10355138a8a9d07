//! Proves how fast the terms of an infinite sum or product vanish.
//!
//! The term is evaluated once for all indices from some K on, by putting K + t for the index, with
//! t ≥ 0 left unknown. That gives a lower bound on the order of every one of those terms. A
//! coefficient is complete when the bound has passed it; no decision rests on computed values.

mod analysis;
mod facts;
mod quantity;
mod range;
mod shape;
mod tail;

pub(super) use analysis::{Analysis, Fact};
pub(super) use facts::Facts;
pub(super) use tail::{Progression, Tail};
