//! Online products: coefficient k of A·B as soon as a_k and b_k are known.

pub(crate) mod engine;
mod ladder;
mod level;
pub(crate) mod methods;
mod relaxed;

pub use methods::*;
pub use relaxed::{Relaxed, SemiRelaxed, Square};
