//! Online products: coefficient k of A·B as soon as a_k and b_k are known.

mod bank;
pub(crate) mod blockwise;
mod choice;
pub(crate) mod engine;
mod guard;
mod ladder;
mod lanes;
pub(crate) mod level;
pub(crate) mod methods;
pub(crate) mod network;
pub(crate) mod offline;
pub(crate) mod pool;
mod relaxed;
mod state;

pub use bank::{Bank, Layout};
pub use methods::{Method, Tile, Tiling};
pub use relaxed::{Relaxed, SemiRelaxed, Square};
pub use state::Storable;

/// An empty list with room for `capacity` values, on huge pages if they are many.
pub(crate) fn reserved<E>(capacity: usize) -> Vec<E> {
    let mut values = Vec::with_capacity(capacity);
    relaxis_ntt::support::prefer_huge_pages(values.spare_capacity_mut());
    values
}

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
