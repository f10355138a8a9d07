//! Products modulo an odd number below 2¹²⁷, by Montgomery's reduction with the radix 2¹²⁸.

#[derive(Clone)]
pub(super) struct Montgomery {
    modulus: u128,
    /// Of the modulus, modulo the radix.
    inverse: u128,
    /// The square of the radix.
    square: u128,
}

impl Montgomery {
    pub fn new(modulus: u128) -> Self {
        // An odd number is its own inverse to three bits, and each step doubles them.
        let refine = |x: u128, _| x.wrapping_mul(2u128.wrapping_sub(modulus.wrapping_mul(x)));
        let square = (0..256).fold(1, |power, _| 2 * power % modulus);
        Self { modulus, inverse: (0..6).fold(modulus, refine), square }
    }

    #[inline]
    pub fn mul(&self, a: u128, b: u128) -> u128 {
        self.over_radix(self.over_radix(a, b), self.square)
    }

    /// a·b over the radix. The multiple of the modulus that is taken off has the same lower half.
    #[inline]
    fn over_radix(&self, a: u128, b: u128) -> u128 {
        let multiple = upper_half(a.wrapping_mul(b).wrapping_mul(self.inverse), self.modulus);
        let (difference, borrow) = upper_half(a, b).overflowing_sub(multiple);
        if borrow { difference.wrapping_add(self.modulus) } else { difference }
    }
}

/// ⌊a·b/2¹²⁸⌋.
#[inline]
fn upper_half(a: u128, b: u128) -> u128 {
    let low = |x: u128| u128::from(x as u64);
    let first = (a >> 64) * low(b) + ((low(a) * low(b)) >> 64);
    let second = low(a) * (b >> 64) + low(first);
    (a >> 64) * (b >> 64) + (first >> 64) + (second >> 64)
}
