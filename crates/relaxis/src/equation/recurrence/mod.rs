//! Sequences defined term by term, and the sums in their rules.
//!
//! Terms are computed when they are asked for, and kept. A sum whose body separates into factors
//! in k and factors in n − k is kept up to date on an online product, or as a running total.

mod explain;
mod running;
mod separate;
mod start;
mod store;
mod sums;
mod terms;

pub(super) use explain::Step;
pub(super) use store::Sequences;
pub(super) use sums::Sums;
