//! Blocks modulo any number: exact integer products modulo several primes, put together by the
//! Chinese remainder theorem.

use super::Mod32;
use relaxis_ntt::support::for_each_chunk;
use relaxis_ntt::{Buffer, Plan};
use smallvec::SmallVec;
use std::sync::OnceLock;

/// The largest primes below 2³⁰ with transforms of length 2²³. All are above 2²⁹, so a residue of
/// one is below twice any other.
const PRIMES: [u32; 6] =
    [998_244_353, 897_581_057, 880_803_841, 754_974_721, 645_922_817, 595_591_169];

/// The product of the first j + 1 primes is at least 2 to the power at index j.
const CAPACITY: [u32; 6] = [29, 59, 89, 118, 148, 177];

/// The largest block.
pub(super) const MAX_BLOCK: usize = 1 << 22;

/// How many block products are summed before they are put together.
const BATCH: usize = 64;

struct Channel {
    plan: Plan,
    /// The inverses of the earlier primes.
    inverses: Vec<u32>,
}

fn channel(j: usize) -> &'static Channel {
    static CHANNELS: [OnceLock<Channel>; PRIMES.len()] = [const { OnceLock::new() }; PRIMES.len()];
    CHANNELS[j].get_or_init(|| {
        let plan = Plan::new(PRIMES[j]).expect("the table holds transform primes");
        let inverses =
            PRIMES[..j].iter().map(|q| plan.modulus().pow(q % PRIMES[j], PRIMES[j] - 2)).collect();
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

    pub fn transform<T: Copy + Into<u64> + Sync>(
        &self,
        size: usize,
        values: &[T],
        out: &mut Buffer,
    ) {
        for_each_chunk(out.resize(2 * size * self.primes(size)), 2 * size, |j, spectrum| {
            channel(j).plan.reduce_and_transform(values, spectrum);
        });
    }

    pub fn join(&self, size: usize, [low, high]: [&Buffer; 2], out: &mut Buffer) {
        let halves = low.chunks(2 * size).zip(high.chunks(2 * size));
        for (j, (out, (low, high))) in
            out.resize(low.len()).chunks_mut(2 * size).zip(halves).enumerate()
        {
            channel(j).plan.join(low, high, out);
        }
    }

    /// Calls `add(out[t], x)` with numbers x below 6·2³⁰·m whose sum is congruent to the middle
    /// products at t.
    pub fn middle_sum<T>(
        &self,
        size: usize,
        pairs: &[(&Buffer, &Buffer)],
        out: &mut [T],
        scratch: &mut Buffer,
        add: impl Fn(&mut T, u128),
    ) {
        let (primes, count) = (self.primes(size), out.len());
        for batch in pairs.chunks(BATCH) {
            let digits = mixed_radix(size, batch, count, scratch.resize(3 * size * primes));
            for (t, sum) in out.iter_mut().enumerate() {
                let terms = digits
                    .iter()
                    .zip(&self.weights)
                    .map(|(d, &w)| u128::from(d[t]) * u128::from(w));
                add(sum, terms.sum());
            }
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
        for_each_chunk(spectra.resize(2 * size * primes), 2 * size, |j, spectrum| {
            let plan = &channel(j).plan;
            let residue = |value: &i64| match plan.modulus().reduce(value.unsigned_abs()) {
                magnitude if *value < 0 => PRIMES[j] - magnitude,
                magnitude => magnitude,
            };
            plan.transform(&values.iter().map(residue).collect::<Vec<_>>(), spectrum);
        });
        spectra
    });
    let mut scratch = Buffer::default();
    let digits = mixed_radix(size, &[(&block, &window)], count, scratch.resize(3 * size * primes));
    let modulus: i128 = PRIMES[..primes].iter().map(|&prime| i128::from(prime)).product();
    let value = |t: usize| {
        let places = digits.iter().zip(PRIMES).rev();
        let sum = places.fold(0, |sum, (digit, p)| sum * i128::from(p) + i128::from(digit[t]));
        if 2 * sum > modulus { sum - modulus } else { sum }
    };
    Some((0..count).map(value).collect())
}

/// The first `count` middle products as integers Σ digit_j·p_0⋯p_(j−1), by Garner's method.
/// `scratch` has 3·`size` words for each prime.
fn mixed_radix<'a>(
    size: usize,
    pairs: &[(&Buffer, &Buffer)],
    count: usize,
    scratch: &'a mut [u32],
) -> SmallVec<[&'a [u32]; PRIMES.len()]> {
    for_each_chunk(scratch, 3 * size, |j, space| {
        let range = 2 * size * j..2 * size * (j + 1);
        let pairs: SmallVec<[_; BATCH]> =
            pairs.iter().map(|(a, w)| (&a[range.clone()], &w[range.clone()])).collect();
        let (residues, work) = space.split_at_mut(size);
        residues[..count].fill(0);
        channel(j).plan.add_middle_products(&pairs, &mut residues[..count], work);
    });
    let mut digits: SmallVec<[&[u32]; PRIMES.len()]> = SmallVec::new();
    for (j, space) in scratch.chunks_mut(3 * size).enumerate() {
        let (Channel { plan, inverses }, digit) = (channel(j), &mut space[..count]);
        for (earlier, &inverse) in digits.iter().zip(inverses) {
            plan.subtract_and_scale(digit, earlier, inverse);
        }
        digits.push(digit);
    }
    digits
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
