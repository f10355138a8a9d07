//! Guesses about the next terms. They decide only what a run costs, never what it finds.

use crate::ring::Rational;
use crate::ring::exact::big::{BitTest, IBig, RBig, UBig};
use crate::ring::exact::rationals::{common_denominator, height};

/// How many of the latest non-zero terms suggest the next denominators.
const RECENT: usize = 8;

/// What the terms so far suggest about the next ones.
#[derive(Default)]
pub(super) struct Trend {
    /// The denominators of the latest non-zero terms, as fractions 1/d.
    recent: Vec<RBig>,
    /// The greatest length in bits so far, and the index after the last term.
    pub bits: u64,
    pub index: usize,
    /// `index` and `bits` each time that the index had doubled.
    marks: Vec<(usize, u64)>,
}

impl Trend {
    pub fn of(opening: &[Rational]) -> Self {
        let mut trend = Self::default();
        for (index, term) in opening.iter().enumerate() {
            trend.record(index, height(&term.0), term.0.denominator());
        }
        trend
    }

    pub fn record(&mut self, index: usize, bits: u64, denominator: &UBig) {
        (self.index, self.bits) = (index + 1, self.bits.max(bits));
        if self.marks.last().is_none_or(|mark| self.index >= 2 * mark.0) {
            self.marks.push((self.index, self.bits));
        }
        if bits > 0 && !(denominator.is_one() && self.is_whole()) {
            self.recent.drain(..self.recent.len().saturating_sub(RECENT - 1));
            self.recent.push(RBig::from_parts(IBig::ONE, denominator.clone()));
        }
    }

    pub fn is_whole(&self) -> bool {
        self.recent.iter().all(RBig::is_int)
    }

    /// A number that probably clears most of the next denominators.
    pub fn multiplier(&self) -> UBig {
        let common = common_denominator(self.recent.iter());
        let longest = self.recent.iter().map(|value| value.denominator().bit_len()).max();
        // Unrelated denominators, as in Σ x^n/n, would only lengthen what is to be found.
        if common.bit_len() <= longest.unwrap_or(0) * 3 / 2 + 16 { common } else { UBig::ONE }
    }

    /// A cautious forecast of the length of term `index`: lengths are taken to grow as a power of
    /// the index, and at most linearly. A short history forecasts no growth.
    pub fn forecast(&self, index: usize) -> f64 {
        let power = match self.marks[..] {
            [.., (i, a), (j, b), (k, c)] if k >= 256 && a > 0 => {
                let power = |from: u64, to: u64, ratio: f64| (to as f64 / from as f64).log(ratio);
                power(a, b, j as f64 / i as f64).min(power(b, c, k as f64 / j as f64)).min(1.0)
            }
            _ => 0.0,
        };
        self.bits as f64 * (index as f64 / self.index as f64).powf(power)
    }
}
