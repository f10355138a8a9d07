//! Relaxed (online) convolution, and power series that are defined by themselves.
//!
//! An online product returns coefficient k of A·B as soon as a_k and b_k are known, in
//! quasi-linear total time. So its inputs may depend on its earlier outputs:
//!
//! ```
//! use relaxis::{product::Square, ring::Mod32};
//!
//! // C = 1 + x·C²: each coefficient of the square is the next one of C.
//! let mut square = Square::new(&Mod32::new(998_244_353)?);
//! let mut catalan = 1;
//! for _ in 0..10 {
//!     catalan = square.push(catalan);
//! }
//! assert_eq!(catalan, 16796);
//! # Ok::<(), relaxis::Error>(())
//! ```
//!
//! | Module | For |
//! |---|---|
//! | [`ring`] | The coefficients: residues, exact numbers (feature `exact`), doubles (feature `float`) or your own |
//! | [`product`] | Online products, pushed one coefficient or one vector at a time |
//! | [`function`] | Inverse, logarithm, exponential, powers and composition, online or offline |
//! | [`poly`] | Many factors, division, far terms, recurrences, shifts, evaluation and interpolation |
//! | [`series`] | Series defined by expressions and equations, with Rust's operators |
//! | [`modint`] | All of these on residues with operators, with no ring to pass |
//! | `integral` | Volterra and fractional differential equations (feature `float`) |
//! | `equation` | Series from text, in any ring (feature `equation`) |

#![forbid(unsafe_code)]

mod debug;
#[cfg(feature = "equation")]
pub mod equation;
mod error;
pub mod function;
mod hash;
mod index;
#[cfg(feature = "float")]
pub mod integral;
pub mod modint;
pub mod poly;
pub mod product;
pub mod ring;
pub mod series;
#[cfg(all(test, feature = "equation"))]
mod tests;

pub use error::{Error, ErrorKind, Result};
pub use relaxis_ntt::set_threads;

/// The Rust examples in the manual.
#[cfg(all(doctest, feature = "equation"))]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/contests.md")]
#[doc = include_str!("../../../docs/library.md")]
#[doc = include_str!("../../../docs/methods.md")]
#[doc = include_str!("../../../docs/series.md")]
#[doc = include_str!("../../../docs/toolbox.md")]
#[doc = include_str!("../../../docs/streams.md")]
struct Manual;
