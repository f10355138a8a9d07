//! Tables of roots of unity, built when a length first needs them.

use crate::kernels::{Factor, Roots};
use crate::support::vectorised;
use crate::{Buffer, Modulus};
use std::sync::OnceLock;

/// Transforms are at most 2²⁹ long, since p is below 2³⁰.
const ORDERS: usize = 30;

/// The roots of one prime.
pub(crate) struct Twiddles {
    modulus: Modulus,
    /// A root of order 2^k at index k.
    generators: Vec<u32>,
    /// At index k, the 2^(k−1) roots for length 2^k, then their quotients.
    tables: [OnceLock<Buffer>; ORDERS],
}

impl Twiddles {
    /// The roots for an odd prime.
    pub fn new(modulus: Modulus) -> Self {
        let p = modulus.value();
        let order = (p - 1).trailing_zeros();
        let non_square =
            (2..p).find(|&g| modulus.pow(g, p / 2) == p - 1).expect("an odd prime has non-squares");
        let mut generators = vec![modulus.pow(non_square, p >> order); order as usize + 1];
        for k in (0..order as usize).rev() {
            generators[k] = modulus.mul(generators[k + 1], generators[k + 1]);
        }
        Self { modulus, generators, tables: Default::default() }
    }

    /// The longest transform.
    pub fn max_length(&self) -> usize {
        1 << (self.generators.len() - 1)
    }

    /// The roots for `length`, a power of two up to the longest.
    #[inline]
    pub fn roots(&self, length: usize) -> Roots<'_> {
        let slot = &self.tables[length.trailing_zeros() as usize];
        let (value, quotient) = slot.get_or_init(|| self.build(length)).split_at(length / 2);
        Roots {
            prime: self.modulus.value(),
            inverse: self.modulus.inverse,
            table: Factor { value, quotient },
        }
    }

    /// Root j is the generator of order `length` to the power of j with its bits reversed.
    fn build(&self, length: usize) -> Buffer {
        let p = self.modulus.value();
        let times = |x: u32, w: Factor| {
            let rest = w.times(x, p);
            rest.min(rest.wrapping_sub(p))
        };
        let mut table = Buffer::default();
        let (values, quotients) = table.resize(length).split_at_mut(length / 2);
        values[0] = 1;
        vectorised(|| {
            for k in 0..values.len().trailing_zeros() as usize {
                let (known, next) = values.split_at_mut(1 << k);
                let step = Factor::new(self.generators[k + 2], p);
                next.iter_mut().zip(known).for_each(|(to, from)| *to = times(*from, step));
            }
            // w·2³² = quotient·p + rest, so the quotient is −rest/p mod 2³².
            let (word, minus_inverse) =
                (self.modulus.words[1], self.modulus.inverse.wrapping_neg());
            for (quotient, value) in quotients.iter_mut().zip(values) {
                *quotient = times(*value, word).wrapping_mul(minus_inverse);
            }
        });
        table
    }
}
