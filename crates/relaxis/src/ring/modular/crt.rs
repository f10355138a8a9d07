//! Blocks modulo any number: exact integer products modulo several primes, put together by the
//! Chinese remainder theorem.

use super::Mod32;
use relaxis_ntt::support::ShortVec;
use relaxis_ntt::{Buffer, Modulus, Plan};
use std::sync::OnceLock;

pub(crate) const MAX_PRIMES: usize = 6;

/// The largest primes below 2³⁰ with transforms of length 2²³. All are above 2²⁹, so a residue of
/// one is below twice any other.
const PRIMES: [u32; MAX_PRIMES] =
    [998_244_353, 897_581_057, 880_803_841, 754_974_721, 645_922_817, 595_591_169];

/// The product of the first j + 1 primes is at least 2 to the power at index j.
const CAPACITY: [u32; 6] = [29, 59, 89, 118, 148, 177];

/// The largest block.
pub(super) const MAX_BLOCK: usize = 1 << 22;

/// How many block products are summed before they are put together.
const BATCH: usize = 64;

struct Channel {
    plan: Plan,
    /// At index i, the inverse of the product of the earlier primes from i on.
    inverses: Vec<u32>,
}

fn channel(j: usize) -> &'static Channel {
    static CHANNELS: [OnceLock<Channel>; PRIMES.len()] = [const { OnceLock::new() }; PRIMES.len()];
    CHANNELS[j].get_or_init(|| {
        let plan = Plan::new(PRIMES[j]).expect("the table holds transform primes");
        let (modulus, p) = (plan.modulus(), PRIMES[j]);
        let product = |i: usize| PRIMES[i..j].iter().fold(1, |product, &q| modulus.mul(product, q));
        let inverses = (0..j).map(|i| modulus.pow(product(i), p - 2)).collect();
        Channel { plan, inverses }
    })
}

/// The block arithmetic of one modulus m. A spectrum holds one transform for each prime.
#[derive(Clone, Debug)]
pub(super) struct Crt {
    /// Residues are below 2 to this power.
    bits: u32,
    /// The product of the first j primes, modulo m.
    weights: [u64; PRIMES.len()],
}

impl Crt {
    pub fn new(modulus: u128) -> Self {
        let weight = |j: usize| {
            PRIMES[..j].iter().fold(1 % modulus, |w, &p| w * u128::from(p) % modulus) as u64
        };
        Self {
            bits: u128::BITS - (modulus - 1).leading_zeros(),
            weights: std::array::from_fn(weight),
        }
    }

    /// An output sums at most `BATCH`·`size` products below 2^(2·bits), and the primes' product
    /// must exceed that. At most 6 + 22 + 128 bits are needed.
    pub fn primes(&self, size: usize) -> usize {
        let needed = 2 * self.bits + (BATCH * size).ilog2();
        CAPACITY.partition_point(|&bits| bits < needed) + 1
    }

    /// The same with enough primes for sums of `terms` block products, and their fields. Sums of
    /// under 2³⁴ residue products still need at most four primes for 32 bits, and six for 64.
    pub fn widened(&self, size: usize, terms: usize) -> (Self, Vec<Mod32>) {
        let extra = terms.div_ceil(BATCH).next_power_of_two().ilog2().div_ceil(2);
        let wide = Self { bits: self.bits + extra, ..self.clone() };
        let fields = PRIMES[..wide.primes(size)].iter().flat_map(|&prime| Mod32::new(prime));
        (wide, fields.collect())
    }

    /// Lets `each` write the transform for each prime.
    pub fn transform(&self, size: usize, out: &mut Buffer, each: impl Fn(&Plan, &mut [u32])) {
        for (j, spectrum) in
            out.resize(2 * size * self.primes(size)).chunks_mut(2 * size).enumerate()
        {
            each(&channel(j).plan, spectrum);
        }
    }

    pub fn join(&self, size: usize, (low, high): (Option<&Buffer>, &Buffer), out: &mut Buffer) {
        for (j, out) in out.resize(high.len()).chunks_mut(2 * size).enumerate() {
            let range = 2 * size * j..2 * size * (j + 1);
            channel(j).plan.join(low.map(|low| &low[range.clone()]), &high[range], out);
        }
    }

    /// Calls `add` with digits below 2³⁰ and their weights modulo m. Over all calls, the weighted
    /// digits at t < `count` add up to the middle products there.
    pub fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Buffer, &Buffer)],
        count: usize,
        scratch: &mut Buffer,
        mut add: impl FnMut(&[(&[u32], u64)]),
    ) {
        for batch in pairs.chunks(BATCH) {
            let digits =
                mixed_radix(size, batch, count, scratch.resize(size * (2 + self.primes(size))));
            add(&digits.iter().copied().zip(self.weights).collect::<ShortVec<_, MAX_PRIMES>>());
        }
    }
}

/// The first `count` middle products of integers, if these are known to be below 2^`bits` in
/// magnitude and four primes suffice for that.
#[cfg(feature = "exact")]
pub(crate) fn integer_middle(
    size: usize,
    operands: [&[i64]; 2],
    bits: usize,
    count: usize,
) -> Option<Vec<i128>> {
    let primes = CAPACITY[..4].iter().position(|&capacity| bits < capacity as usize)? + 1;
    (size <= MAX_BLOCK).then_some(())?;
    let [block, window] = operands.map(|values| {
        let mut spectra = Buffer::default();
        for (j, spectrum) in spectra.resize(2 * size * primes).chunks_mut(2 * size).enumerate() {
            let plan = &channel(j).plan;
            let residue = |value: &i64| match plan.modulus().reduce(value.unsigned_abs()) {
                magnitude if *value < 0 => PRIMES[j] - magnitude,
                magnitude => magnitude,
            };
            plan.transform(&values.iter().map(residue).collect::<Vec<_>>(), spectrum);
        }
        spectra
    });
    let mut scratch = Buffer::default();
    let digits =
        mixed_radix(size, &[(&block, &window)], count, scratch.resize(size * (2 + primes)));
    let modulus: i128 = PRIMES[..primes].iter().map(|&prime| i128::from(prime)).product();
    let value = |t: usize| {
        let places = digits.iter().zip(PRIMES).rev();
        let sum = places.fold(0, |sum, (digit, p)| sum * i128::from(p) + i128::from(digit[t]));
        if 2 * sum > modulus { sum - modulus } else { sum }
    };
    Some((0..count).map(value).collect())
}

/// The first `count` middle products as integers Σ digit_j·p_0⋯p_(j−1), by Garner's method.
/// `scratch` has `size` words for each prime, and twice `size` more.
fn mixed_radix<'a>(
    size: usize,
    pairs: &[(&Buffer, &Buffer)],
    count: usize,
    scratch: &'a mut [u32],
) -> ShortVec<&'a [u32], MAX_PRIMES> {
    let (work, residues) = scratch.split_at_mut(2 * size);
    let mut digits: ShortVec<&[u32], MAX_PRIMES> = ShortVec::default();
    for (j, space) in residues.chunks_mut(size).enumerate() {
        let digit = &mut space[..count];
        let range = 2 * size * j..2 * size * (j + 1);
        let mut parts: ShortVec<_, BATCH> = ShortVec::default();
        pairs.iter().for_each(|(a, w)| parts.push((&a[range.clone()], &w[range.clone()])));
        digit.fill(0);
        channel(j).plan.add_middle_products(&parts, digit, work);
        to_digit(digits.iter().copied(), j, digit);
        digits.push(digit);
    }
    digits
}

/// Turns residues modulo prime `j` into digits, given the `earlier` digits.
pub(super) fn to_digit<'a>(earlier: impl Iterator<Item = &'a [u32]>, j: usize, digit: &mut [u32]) {
    let Channel { plan, inverses } = channel(j);
    if let Some(&own) = inverses.first() {
        let earlier = earlier.zip(inverses).map(|(d, inverse)| (d, PRIMES[j] - inverse));
        plan.modulus().combine(own, &earlier.collect::<ShortVec<_, MAX_PRIMES>>(), digit);
    }
}

/// The primes that hold a sum of up to 2⁴⁰ `terms`, each a product of residues modulo `modulus`.
pub(super) fn moduli(modulus: u128, terms: u64) -> Vec<Modulus> {
    let needed = 2 * Crt::new(modulus).bits + terms.next_power_of_two().ilog2();
    let count = CAPACITY.partition_point(|&bits| bits < needed) + 1;
    (0..count).map(|j| *channel(j).plan.modulus()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::blocks::Blocks;
    use crate::ring::{Mod64, Ring};

    #[test]
    fn capacities_are_the_bits_of_the_products() {
        for j in 0..PRIMES.len() {
            let bits: f64 = PRIMES[..=j].iter().map(|&p| f64::from(p).log2()).sum();
            assert!((0.01..0.99).contains(&(bits - f64::from(CAPACITY[j]))), "{j}: {bits}");
            assert!(channel(j).plan.max_length() >= 2 * MAX_BLOCK && PRIMES[j] > 1 << 29);
        }
        assert_eq!(Crt::new(1 << 64).primes(MAX_BLOCK), 6);
        assert_eq!(Crt::new(1_000_000_007).primes(MAX_BLOCK), 3);
    }

    #[test]
    fn full_batches_of_largest_residues_fit_at_every_width() {
        for (bits, size) in (1..=64).flat_map(|bits| [(bits, 64), (bits, 128)]) {
            for modulus in [1u128 << bits, (1 << bits) - 1] {
                let ring = Mod64::new(modulus).unwrap();
                let values = vec![(modulus - 1) as u64; 2 * size];
                let [mut block, mut window, mut scratch] = <[Buffer; 3]>::default();
                ring.transform(size, &values[..size], &mut block, &mut scratch);
                ring.transform(size, &values, &mut window, &mut scratch);
                let mut out = vec![0; size];
                ring.middle_sum(size, &[(&block, &window); BATCH + 1], &mut out, &mut scratch);
                assert_eq!(out, vec![ring.integer(((BATCH + 1) * size) as i64); size], "{modulus}");
            }
        }
    }
}
