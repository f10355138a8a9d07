//! Functions of power series, without a graph.
//!
//! [`online`] takes the argument one coefficient at a time. [`offline`] takes it whole, and is
//! faster.

mod constants;
pub mod offline;
pub mod online;
mod power;
pub(crate) mod reciprocals;
mod recurrences;

pub(crate) use reciprocals::{Reciprocals, invert};

use crate::Result;
use crate::ring::Ring;

/// A function F of a power series, given by offline routines for F and its derivative.
///
/// Coefficient k of F(f) must depend only on f₀ to f_k, and F must follow Taylor's rule
/// F(f + h) = F(f) + F′(f)·h + O(h²), as any function applied to the values of f does.
pub trait Differentiable<R: Ring> {
    /// The first `n` coefficients of F(f). `f` has `n` coefficients.
    ///
    /// # Errors
    /// If they do not exist in the ring.
    fn value(&self, ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>>;

    /// The first `n` coefficients of F′(f). `f` has `n` coefficients.
    ///
    /// # Errors
    /// If they do not exist in the ring.
    fn derivative(&self, ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>>;
}
