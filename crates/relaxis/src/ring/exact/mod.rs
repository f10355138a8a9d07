//! Integers and rationals of any size.
//!
//! This is the only module that names the big-number crate. The public types wrap its types, so
//! that the interface does not change when that crate does.

pub(crate) mod audit;
mod integers;
mod number;
pub(crate) mod rationals;
pub(crate) mod residue;

pub use integers::Integers;
pub use number::{Integer, Rational};
pub use rationals::Rationals;

/// No power of more bits than this is computed: about 20 million digits.
pub(crate) const MAX_BITS: u64 = 1 << 26;

/// The big numbers that the rest of the crate computes with.
pub(crate) mod big {
    #[cfg(feature = "equation")]
    pub(crate) use dashu_base::EstimatedLog2;
    pub(crate) use dashu_base::{BitTest, DivRem, Gcd, Sign, UnsignedAbs};
    pub(crate) use dashu_int::{IBig, UBig};
    pub(crate) use dashu_ratio::RBig;
}
