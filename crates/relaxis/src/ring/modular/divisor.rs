//! Remainders of two words by one, with a product for the division (Möller and Granlund, 2011).

use std::hint::select_unpredictable;

#[derive(Clone, Copy)]
pub(super) struct Divisor {
    /// Its top bit is set.
    value: u64,
    /// ⌊(2¹²⁸ − 1)/`value`⌋ − 2⁶⁴.
    reciprocal: u64,
}

impl Divisor {
    pub fn new(value: u64) -> Self {
        Self { value, reciprocal: (u128::MAX / u128::from(value)) as u64 }
    }

    /// The remainder of `x` < `value`·2⁶⁴. The guessed quotient is off by at most one.
    #[inline]
    pub fn remainder(self, x: u128) -> u64 {
        let guess = (x >> 64) * u128::from(self.reciprocal) + x;
        let quotient = ((guess >> 64) as u64).wrapping_add(1);
        let rest = (x as u64).wrapping_sub(quotient.wrapping_mul(self.value));
        let rest = select_unpredictable(rest > guess as u64, rest.wrapping_add(self.value), rest);
        if rest >= self.value { rest - self.value } else { rest }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remainders_are_those_of_division() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for round in 0..100_000 {
            let near = rng.u64(..1 << 63) >> rng.u32(..64);
            let value = if round % 2 == 0 { (1 << 63) + near } else { u64::MAX - near };
            let (wide, end) = (u128::from(value), u128::from(value) << 64);
            let x = rng.u128(..end) >> rng.u32(..128);
            for x in [x, end - 1 - x, x - x % wide, end - wide - (x - x % wide)] {
                assert_eq!(u128::from(Divisor::new(value).remainder(x)), x % wide, "{x} {value}");
            }
        }
    }
}
