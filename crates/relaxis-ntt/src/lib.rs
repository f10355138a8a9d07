//! Vector number-theoretic transforms and spectrum sums: the kernels of
//! [relaxis](https://docs.rs/relaxis), which most programs should use instead.
//!
//! One algorithm runs on AVX-512, AVX2, NEON, SIMD128 or plain integers, chosen at run time. A [`Plan`]
//! serves any prime below 2³⁰, for lengths that divide p − 1.
//!
//! ```
//! use relaxis_ntt::{Buffer, Plan};
//!
//! let plan = Plan::new(998_244_353).expect("a prime below 2^30");
//! let mut product = [0; 4];
//! plan.add_product(&[1, 2, 3], &[4, 5], &mut product, &mut Buffer::default());
//! assert_eq!(product, [4, 13, 22, 15]);
//! ```

mod backend;
mod buffer;
mod kernels;
mod modint;
mod modulus;
mod pages;
mod plan;
#[cfg(feature = "threads")]
mod pool;
mod short;
mod threads;
mod twiddles;
mod vector;
mod walk;

#[cfg(test)]
mod tests;

pub use backend::Backend;
pub use buffer::Buffer;
pub use modint::ModInt;
pub use modulus::Modulus;
pub use plan::Plan;
pub use threads::set_threads;

/// What `relaxis` needs beside the transforms. Like the hidden methods, this is no part of the
/// interface: `relaxis` depends on one exact version of this crate.
#[doc(hidden)]
pub mod support {
    pub use crate::backend::{vectorised, widest};
    pub use crate::modint::{words, words_mut};
    pub use crate::modulus::inverse;
    pub use crate::pages::prefer_huge_pages;
    pub use crate::short::ShortVec;
    pub use crate::threads::{for_each_chunk, for_each_item, threads};
}
