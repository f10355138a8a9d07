//! Online products: coefficient k of A·B as soon as a_k and b_k are known.

pub(crate) mod blockwise;
pub(crate) mod engine;
mod ladder;
pub(crate) mod level;
pub(crate) mod methods;
pub(crate) mod network;
pub(crate) mod offline;
pub(crate) mod pool;
mod relaxed;

pub use methods::{Method, Tile, Tiling};
pub use relaxed::{Relaxed, SemiRelaxed, Square};

/// Appends a coefficient. A long series gets room for many more at once, since each smaller size
/// on the way would be copied, and leave touched pages behind.
#[inline(always)]
pub(crate) fn push<E>(values: &mut Vec<E>, value: E) {
    #[cold]
    fn grow<E>(values: &mut Vec<E>) {
        let leaps = (1 << 18..1 << 21).contains(&size_of_val(&values[..]));
        values.reserve(if leaps { (1 << 22) / size_of::<E>() - values.len() } else { 1 });
    }
    if values.len() == values.capacity() {
        grow(values);
    }
    values.push(value);
}
