//! Relaxed (online) convolution, and power series that are defined by themselves.

#![forbid(unsafe_code)]

#[cfg(feature = "equation")]
pub mod equation;
mod error;
pub mod function;
pub mod product;
pub mod ring;
pub mod series;

pub use error::{Error, ErrorKind, Result};
pub use relaxis_ntt::set_threads;
