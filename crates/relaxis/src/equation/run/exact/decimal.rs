//! Chinese remaindering straight into decimal.
//!
//! To print a binary integer costs more than to find it. Here each M/p is written in base 10^8
//! once, and every integer is a sum of multiples of them: a matrix product, which vectorises.

use crate::ring::blocks::Blocks;
use crate::ring::{Mod64, Ring};
use relaxis_ntt::Modulus;
use relaxis_ntt::support::widest;

const BASE: u64 = 100_000_000;

/// The table is quadratic in size and in cost. Past this many primes a tree is better.
pub(super) const MAX_PRIMES: usize = 4096;

/// How many integers share one pass over the table, which is larger than the caches.
pub(super) const TILE: usize = 16;

/// How many integers, and how many limbs of each, are summed in registers.
const GROUP: usize = 2;
const PANEL: usize = 24;

/// A share is below 2^30 and a limb below 10^8, so this many products fit 64 bits.
const RUN: usize = 168;

type DigitSums = [[u64; PANEL]; GROUP];

pub(super) struct Table {
    /// ⌊2^64/p⌋ for each prime.
    reciprocals: Vec<u64>,
    /// For each `PANEL` limbs, lowest first: those limbs of every M/p, and last of BASE^limbs − M.
    panels: Vec<Vec<[u32; PANEL]>>,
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
    pub fn new(primes: &[Modulus], checks: impl Iterator<Item = Mod64>) -> Self {
        let primes: Vec<u64> = primes.iter().map(|prime| prime.value().into()).collect();
        let reciprocals: Vec<u64> = primes.iter().map(|prime| u64::MAX / prime).collect();
        let mut total = product(&primes);
        total.resize(total.len().next_multiple_of(PANEL), 0);

        // All long divisions advance together, from the top limb.
        let mut rests = vec![0; primes.len()];
        let mut panels = vec![vec![[0; PANEL]; primes.len() + 1]; total.len() / PANEL];
        for (place, &limb) in total.iter().enumerate().rev() {
            let divisors = primes.iter().zip(&reciprocals);
            let rows = panels[place / PANEL].iter_mut().zip(&mut rests);
            for ((row, rest), (&prime, &reciprocal)) in rows.zip(divisors) {
                let dividend = *rest * BASE + u64::from(limb);
                let mut quotient = ((u128::from(dividend) * u128::from(reciprocal)) >> 64) as u64;
                quotient += u64::from(dividend - quotient * prime >= prime);
                (row[place % PANEL], *rest) = (quotient as u32, dividend - quotient * prime);
            }
        }
        negate(&mut total);
        for (panel, limbs) in panels.iter_mut().zip(total.as_chunks().0) {
            panel[primes.len()] = *limbs;
        }

        let powers = checks.map(|ring| {
            let next = |power: &u64| Some(ring.mul(power, &ring.reduce(BASE * BASE)));
            let powers = std::iter::successors(Some(ring.one()), next).take(total.len() / 2);
            let mut powers: Vec<u64> = powers.collect();
            powers.reverse();
            (ring, powers)
        });
        Self { reciprocals, panels, powers: powers.collect() }
    }

    /// How many times M must be taken from the sum of these shares' multiples, unless what is left
    /// is not clearly smaller than M.
    fn excess(&self, shares: &[u32]) -> Option<u32> {
        // Σ share/p in units of 2^-64. Each prime adds an error below 2^-34.
        let parts = shares.iter().zip(&self.reciprocals).map(|(&c, r)| u64::from(c) * r);
        let ratio: u128 = parts.map(u128::from).sum();
        ((ratio as i64).unsigned_abs() < 1 << 48).then_some(((ratio + (1 << 63)) >> 64) as u32)
    }

    /// The integers with these shares, up to the first that is not clearly smaller than M.
    pub fn combine(&self, tile: &[Vec<u32>]) -> Vec<Decimal> {
        let excesses: Vec<u32> = tile.iter().map_while(|shares| self.excess(shares)).collect();
        let mut groups =
            vec![vec![[0; GROUP]; self.reciprocals.len() + 1]; excesses.len().div_ceil(GROUP)];
        for (i, (shares, excess)) in tile.iter().zip(&excesses).enumerate() {
            for (weights, &weight) in
                groups[i / GROUP].iter_mut().zip(shares.iter().chain([excess]))
            {
                weights[i % GROUP] = weight;
            }
        }

        let empty = || (Vec::with_capacity(PANEL * self.panels.len()), 0);
        let mut sums: Vec<(Vec<u32>, u64)> = excesses.iter().map(|_| empty()).collect();
        for panel in &self.panels {
            for (weights, sums) in groups.iter().zip(sums.chunks_mut(GROUP)) {
                let [lows, highs] = panel_sums(weights, panel);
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

/// Σ weights[j][i]·rows[j][l] for each i and l, as `low + 2^32·high`.
fn panel_sums(weights: &[[u32; GROUP]], rows: &[[u32; PANEL]]) -> [DigitSums; 2] {
    let [mut lows, mut highs] = [DigitSums::default(); 2];
    for (weights, rows) in weights.chunks(RUN).zip(rows.chunks(RUN)) {
        let sums = widest(
            #[inline(always)]
            || run_sums(weights, rows),
        );
        let totals = lows.as_flattened_mut().iter_mut().zip(highs.as_flattened_mut());
        for ((low, high), sum) in totals.zip(sums.as_flattened()) {
            *low += sum & 0xffff_ffff;
            *high += sum >> 32;
        }
    }
    [lows, highs]
}

/// The same for at most `RUN` rows, in one word each.
#[inline(always)]
fn run_sums(weights: &[[u32; GROUP]], rows: &[[u32; PANEL]]) -> DigitSums {
    let mut sums = [[0; PANEL]; GROUP];
    for (weights, row) in weights.iter().zip(rows) {
        // Without this barrier the compiler vectorises across rows, which needs gathers.
        std::hint::black_box(());
        for i in 0..GROUP {
            for l in 0..PANEL {
                sums[i][l] += u64::from(weights[i]) * u64::from(row[l]);
            }
        }
    }
    sums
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
        text.reserve_exact(8 * rest.len());
        rest.iter().rev().for_each(|&limb| text.extend_from_slice(&digits(limb)));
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
    let mut limbs = vec![1];
    for factor in factors {
        let mut carry = 0;
        for limb in &mut limbs {
            carry += u64::from(*limb) * factor;
            (*limb, carry) = ((carry % BASE) as u32, carry / BASE);
        }
        while carry > 0 {
            limbs.push((carry % BASE) as u32);
            carry /= BASE;
        }
    }
    limbs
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
    #[test]
    fn every_group_of_four_digits_is_written() {
        for limb in (0..10_000).map(|group| group * 10_000 + (9_999 - group)) {
            assert_eq!(super::digits(limb), format!("{limb:08}").as_bytes());
        }
    }
}
