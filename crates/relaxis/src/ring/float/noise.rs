//! Artificial rounding errors, far larger than the real ones.
//!
//! Errors of a last place are too coarse for a test: two runs often make the same ones. These have
//! so many possible values that two of them hardly ever cancel.

/// A source of errors. Each is a function of a key, so that one computation always gets the same.
#[derive(Clone, Copy, Debug)]
pub(super) struct Noise(pub u64);

impl Noise {
    /// Each error is at least this many times the worst that rounding makes.
    pub const GAIN: f64 = (1u64 << 16) as f64;

    /// The source of other errors, for the computation that `key` stands for.
    #[inline(always)]
    pub fn with(self, key: u64) -> Self {
        // The two halves of the product depend on all bits between them.
        let product = u128::from(self.0 ^ key ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        Self(product as u64 ^ (product >> 64) as u64)
    }

    /// An error of either sign, in last places.
    #[cfg(feature = "equation")]
    #[inline(always)]
    pub fn places(self, key: u64) -> i64 {
        let places = self.with(key).0 as i64 >> (63 - (Self::GAIN as u64).ilog2());
        places + if places < 0 { -Self::GAIN / 2.0 } else { Self::GAIN / 2.0 } as i64
    }

    /// A relative error of either sign.
    #[inline(always)]
    pub fn error(self, key: u64) -> f64 {
        const EXPONENT: u64 = 0x7ff << 52;
        const SIZE: f64 = Noise::GAIN * f64::EPSILON / 2.0;
        f64::from_bits(self.with(key).0 & !EXPONENT | SIZE.to_bits())
    }
}
