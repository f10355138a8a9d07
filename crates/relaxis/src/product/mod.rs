//! Online products: coefficient k of A·B as soon as a_k and b_k are known.

pub(crate) mod engine;
mod ladder;
pub(crate) mod level;
pub(crate) mod methods;
pub(crate) mod offline;
mod relaxed;

pub use methods::{Method, Tile, Tiling};
pub use relaxed::{Relaxed, SemiRelaxed, Square};
