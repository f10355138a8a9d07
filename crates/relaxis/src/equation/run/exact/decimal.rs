//! Chinese remaindering straight into decimal.
//!
//! To print a binary integer costs more than to find it. Here each M/p is written in base 10^8
//! once, and every integer is a sum of multiples of them: a matrix product, which vectorises.

use super::workers::{self, Poll};
use crate::Result;
use crate::ring::blocks::Blocks;
use crate::ring::exact::big::UBig;
use crate::ring::{Mod64, Ring};
use relaxis_ntt::support::widest;
use relaxis_ntt::{Buffer, Modulus};

const BASE: u64 = 100_000_000;

/// The table is quadratic in size and in cost. Past this many primes a tree is better.
pub(super) const MAX_PRIMES: usize = 4096;

/// How many integers share one pass over the table, which is larger than the caches.
pub(super) const TILE: usize = 16;

/// How many integers, and how many limbs of each, are summed in registers.
const GROUP: usize = 4;
const PANEL: usize = 16;

/// A share is below 2^30 and a limb below 10^8, so this many products fit 64 bits.
const RUN: usize = 168;

/// For each prime, its share in each integer of a tile.
pub(super) type Shares = Vec<[u32; TILE]>;

type DigitSums = [[u64; PANEL]; GROUP];

pub(super) struct Table {
    /// ⌊2^64/p⌋ for each prime.
    reciprocals: Vec<u64>,
    /// The rows are every M/p, and last BASE^limbs − M. Each `RUN` of them has a buffer, which holds
    /// the lowest `PANEL` limbs of each row, then the next, and so on.
    runs: Vec<Buffer>,
    panels: usize,
    /// For each ring that results are checked in, the powers of BASE², highest first.
    powers: Vec<(Mod64, Vec<u64>)>,
}

/// An integer in base 10^8.
pub(super) struct Decimal {
    negative: bool,
    /// Lowest first, with no zero at the end.
    limbs: Vec<u32>,
}

impl Table {
    pub fn new(
        primes: &[Modulus],
        checks: impl Iterator<Item = Mod64>,
        poll: Poll,
    ) -> Result<Self> {
        let primes: Vec<u64> = primes.iter().map(|prime| prime.value().into()).collect();
        let reciprocals: Vec<u64> = primes.iter().map(|prime| u64::MAX / prime).collect();
        let mut total = product(&primes);
        total.resize(total.len().next_multiple_of(PANEL), 0);
        let runs = workers::map(primes.len() / RUN + 1, poll, &|run, _| {
            let own = run * RUN..primes.len().min((run + 1) * RUN);
            Ok(quotients(&total, &primes[own.clone()], &reciprocals[own]))
        })?;

        let powers = checks.map(|ring| {
            let next = |power: &u64| Some(ring.mul(power, &ring.reduce(BASE * BASE)));
            let powers = std::iter::successors(Some(ring.one()), next).take(total.len() / 2);
            let mut powers: Vec<u64> = powers.collect();
            powers.reverse();
            (ring, powers)
        });
        Ok(Self { reciprocals, runs, panels: total.len() / PANEL, powers: powers.collect() })
    }

    /// How many times M must be taken from the sum of each integer's multiples, up to the first for
    /// which what is left is not clearly smaller than M.
    fn excesses(&self, shares: &Shares) -> impl Iterator<Item = u32> + use<> {
        // Σ share/p in units of 2^-64. Each prime adds an error below 2^-34.
        let mut ratios = [0u128; TILE];
        for (row, reciprocal) in shares.iter().zip(&self.reciprocals) {
            for (ratio, &share) in ratios.iter_mut().zip(row) {
                *ratio += u128::from(u64::from(share) * reciprocal);
            }
        }
        let is_clear = |&ratio: &u128| (ratio as i64).unsigned_abs() < 1 << 48;
        ratios.into_iter().take_while(is_clear).map(|ratio| ((ratio + (1 << 63)) >> 64) as u32)
    }

    /// The first `count` integers with these shares, up to one that is not clearly smaller than M.
    pub fn combine(&self, shares: &Shares, count: usize) -> Vec<Decimal> {
        let (mut last, mut sums) = ([0; TILE], Vec::new());
        for (weight, excess) in last.iter_mut().zip(self.excesses(shares).take(count)) {
            *weight = excess;
            sums.push((Vec::with_capacity(PANEL * self.panels), 0));
        }
        let weights = [&shares[..], &[last]].concat();
        for panel in 0..self.panels {
            for (group, sums) in sums.chunks_mut(GROUP).enumerate() {
                let [lows, highs] = widest(
                    #[inline(always)]
                    || self.panel_sums(&weights, group, panel),
                );
                for ((limbs, carry), (lows, highs)) in sums.iter_mut().zip(lows.iter().zip(&highs))
                {
                    limbs.extend(lows.iter().zip(highs).map(|(low, high)| {
                        let sum = ((high % BASE) << 32) + low + *carry;
                        *carry = ((high / BASE) << 32) + sum / BASE;
                        (sum % BASE) as u32
                    }));
                }
            }
        }
        sums.into_iter().map(|(limbs, _)| Decimal::from_complement(limbs)).collect()
    }

    /// For each integer of a group and limb of a panel, the weighted sum of the rows, as
    /// `low + 2^32·high`.
    #[inline(always)]
    fn panel_sums(&self, weights: &[[u32; TILE]], group: usize, panel: usize) -> [DigitSums; 2] {
        let [mut lows, mut highs] = [DigitSums::default(); 2];
        for (weights, run) in weights.chunks(RUN).zip(&self.runs) {
            let rows = &run.as_chunks().0[panel * weights.len()..];
            let sums = widest(
                #[inline(always)]
                || run_sums(weights, group, rows),
            );
            let totals = lows.as_flattened_mut().iter_mut().zip(highs.as_flattened_mut());
            for ((low, high), sum) in totals.zip(sums.as_flattened()) {
                *low += sum & 0xffff_ffff;
                *high += sum >> 32;
            }
        }
        [lows, highs]
    }

    /// The images of an integer from this table in the rings that it is checked in.
    pub fn residues(&self, value: &Decimal) -> impl Iterator<Item = u64> {
        let pair = |pair: &[u32]| pair.iter().rev().fold(0, |sum, &l| sum * BASE + u64::from(l));
        let pairs: Vec<u64> = value.limbs.chunks(2).map(pair).collect();
        self.powers.iter().map(move |(ring, powers)| {
            let image = ring.dot(&0, &pairs, &powers[powers.len() - pairs.len()..]);
            if value.negative { ring.neg(&image) } else { image }
        })
    }
}

/// The same for at most `RUN` rows, in one word each.
#[inline(always)]
fn run_sums(weights: &[[u32; TILE]], group: usize, rows: &[[u32; PANEL]]) -> DigitSums {
    let mut sums = [[0; PANEL]; GROUP];
    for (weights, row) in weights.iter().zip(rows) {
        // Without this barrier the compiler vectorises across rows, which needs gathers.
        std::hint::black_box(());
        let weights = &weights.as_chunks::<GROUP>().0[group];
        for i in 0..GROUP {
            for l in 0..PANEL {
                sums[i][l] += u64::from(weights[i]) * u64::from(row[l]);
            }
        }
    }
    sums
}

/// A run of the table: `total` divided by each prime, and its complement if that leaves room.
fn quotients(total: &[u32], primes: &[u64], reciprocals: &[u64]) -> Buffer {
    let (mut run, count) = (Buffer::default(), RUN.min(primes.len() + 1));
    let all = run.resize(count * total.len()).as_chunks_mut::<PANEL>().0;
    // The long divisions advance together, from the top limb.
    let mut rests = [0; RUN];
    for (place, &limb) in total.iter().enumerate().rev() {
        let rows = all[place / PANEL * count..].iter_mut().zip(&mut rests);
        for ((row, rest), (&prime, &reciprocal)) in rows.zip(primes.iter().zip(reciprocals)) {
            let dividend = *rest * BASE + u64::from(limb);
            let mut quotient = ((u128::from(dividend) * u128::from(reciprocal)) >> 64) as u64;
            quotient += u64::from(dividend - quotient * prime >= prime);
            (row[place % PANEL], *rest) = (quotient as u32, dividend - quotient * prime);
        }
    }
    if count > primes.len() {
        let mut complement = total.to_vec();
        negate(&mut complement);
        for (panel, limbs) in all.chunks_mut(count).zip(complement.as_chunks().0) {
            panel[primes.len()] = *limbs;
        }
    }
    run
}

impl Decimal {
    /// The integer of least magnitude that equals these limbs modulo BASE^limbs.
    fn from_complement(mut limbs: Vec<u32>) -> Self {
        let negative = limbs.last().is_some_and(|&top| u64::from(top) >= BASE / 2);
        if negative {
            negate(&mut limbs);
        }
        limbs.truncate(limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1));
        Self { negative, limbs }
    }

    /// About the length in bits.
    pub fn bits(&self) -> u64 {
        let Some((top, rest)) = self.limbs.split_last() else { return 0 };
        (rest.len() as f64 * (BASE as f64).log2()) as u64 + u64::from(top.ilog2()) + 1
    }

    pub fn text(&self) -> String {
        let Some((top, rest)) = self.limbs.split_last() else { return "0".to_owned() };
        let mut text = format!("{}{top}", if self.negative { "-" } else { "" }).into_bytes();
        let start = text.len();
        text.resize(start + 8 * rest.len(), 0);
        let pieces = text[start..].as_chunks_mut().0.iter_mut().zip(rest.iter().rev());
        widest(|| pieces.for_each(|(piece, &limb)| *piece = digits(limb)));
        String::from_utf8(text).expect("digits are ASCII")
    }
}

/// The eight digits of a limb. Each step splits all the parts of a word at once.
#[inline]
fn digits(limb: u32) -> [u8; 8] {
    let fours = u64::from(limb / 10_000) | u64::from(limb % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | (twos - 10 * tens) << 8 | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
}

fn product(factors: &[u64]) -> Vec<u32> {
    let text = factors.iter().fold(UBig::ONE, |product, &factor| product * factor).to_string();
    let limb = |digits: &[u8]| digits.iter().fold(0, |sum, &d| 10 * sum + u32::from(d - b'0'));
    text.as_bytes().rchunks(8).map(limb).collect()
}

/// Replaces a number by BASE^limbs minus it.
fn negate(limbs: &mut [u32]) {
    let mut borrow = 0;
    for limb in limbs.iter_mut().skip_while(|limb| **limb == 0) {
        *limb = BASE as u32 - *limb - borrow;
        borrow = 1;
    }
}

#[cfg(test)]
mod tests {
    use super::super::{crt::Basis, primes};
    use super::*;
    use crate::ring::exact::big::IBig;

    /// The counts of primes lie around the ends of runs, where the complement moves to a new one.
    #[test]
    fn integers_of_either_sign_are_found_from_their_shares() {
        for count in [2, RUN - 1, RUN, RUN + 1, 2 * RUN] {
            let mut basis = Basis::default();
            primes::carriers().take(count).for_each(|prime| basis.push(prime));
            let values: [IBig; TILE] =
                std::array::from_fn(|i| IBig::from(i as i32 - 7).pow(9 * count - 9 + i % 2) - 1);
            let share = |(prime, weight): (&Modulus, u32)| {
                let modulus = i64::from(prime.value());
                let residue = |i: usize| (&values[i] % modulus).rem_euclid(modulus) as u32;
                std::array::from_fn(|i| prime.mul(residue(i), weight))
            };
            let shares = basis.primes().iter().zip(basis.weights()).map(share).collect();
            let table = Table::new(basis.primes(), [].into_iter(), &mut || Ok(())).unwrap();
            for wanted in [1, 7, TILE] {
                let texts: Vec<_> =
                    table.combine(&shares, wanted).iter().map(Decimal::text).collect();
                let expected: Vec<_> = values[..wanted].iter().map(IBig::to_string).collect();
                assert_eq!(texts, expected, "{count}");
            }
        }
    }

    #[test]
    fn every_group_of_four_digits_is_written() {
        for limb in (0..10_000).map(|group| group * 10_000 + (9_999 - group)) {
            assert_eq!(super::digits(limb), format!("{limb:08}").as_bytes());
        }
    }
}
