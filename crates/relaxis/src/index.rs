//! Indices, which have 32 bits on some targets while exponents have 64 on all.

/// No series is computed this far. The sum of a few such indices fits an `isize`.
pub(crate) const UNREACHED: usize = 1 << if usize::BITS < 64 { 29 } else { 40 };

/// `value` as an index: 0 if it is negative, and [`UNREACHED`] if it is beyond that.
pub(crate) fn clamped(value: i64) -> usize {
    value.clamp(0, UNREACHED as i64) as usize
}
