//! The precision of exponentials and logarithms of series with whole coefficients.
//!
//! Step by step, a division by the index n costs as many digits as n has factors p, and so
//! n/(p − 1) digits in all. But these errors cancel. Let ~ mark what was computed, with N digits,
//! and let θ be x·d/dx. While all computed numbers are whole, each sum errs by a multiple of p^N.
//!
//! - For θg = g·r, that means θg̃ = g̃·r̃ + e with e ≡ 0 modulo p^N. So g̃/g is a constant times
//!   exp δ, where θδ = r̃ − r + e/g̃, and 1/g̃ is whole. If p^ε divides δ, and ε ≥ 2, then
//!   exp δ ≡ 1 modulo p^ε. Each index divides once, so about log_p n digits are lost in all.
//! - For r = θu/u, the error is θ log(ũ/u) + e/ũ. If p^ε divides ũ − u, it divides the logarithm,
//!   and coefficient n of the error is a multiple of n·p^ε, up to one of p^N.

use super::{Adic, Ball};
use crate::ring::Ring;
use crate::ring::digits::{Bound, Digits, Relation};

pub(super) struct Integrality {
    ring: Adic,
    relation: Relation,
    /// ε from the coefficients seen, or 0 once one of them is not whole.
    margin: i64,
    /// The order of e. Zeros that follow the constant of u are left out of its products, but not
    /// of θu, so their stray digits count too.
    rounding: i64,
    is_leading: bool,
    /// How many coefficients of the source, and of the series itself, have been seen.
    seen: [usize; 2],
}

impl Integrality {
    pub fn new(ring: &Adic, relation: Relation) -> Self {
        let (margin, rounding) = (ring.length(), ring.length());
        Self { ring: ring.clone(), relation, margin, rounding, is_leading: true, seen: [0; 2] }
    }

    fn order_of(&self, index: usize) -> i64 {
        self.ring.natural(index as u64).order
    }

    /// What a constant term leaves of ε. It must be a unit.
    fn of_constant(&self, value: &Ball) -> i64 {
        if value.order == 0 && self.ring.inverse(value).is_some() { value.precision } else { 0 }
    }

    /// What coefficient `n` of the source leaves of ε.
    fn of_source(&self, n: usize, value: &Ball) -> i64 {
        match (self.relation, n) {
            _ if value.order < 0 => 0,
            (Relation::Growth, 0) => self.ring.length(),
            (Relation::Growth, _) => value.precision.min(self.ring.length()) - self.order_of(n),
            (Relation::Rate, 0) => self.of_constant(value),
            (Relation::Rate, _) => value.precision,
        }
    }
}

impl Bound<Ball> for Integrality {
    fn sharpen(&mut self, sources: &[Ball], last: &Ball, earlier: &[Ball], value: &mut Ball) {
        if self.margin < 2 {
            return;
        }
        for (n, source) in sources.iter().enumerate().skip(self.seen[0]) {
            self.margin = self.margin.min(self.of_source(n, source));
            self.is_leading &= n == 0 || self.ring.may_be_zero(source);
            if self.is_leading && n > 0 {
                self.rounding = self.rounding.min(source.order);
            }
        }
        for (n, value) in earlier.iter().enumerate().skip(self.seen[1]) {
            self.margin = match (self.relation, n) {
                (Relation::Growth, 0) => self.margin.min(self.of_constant(value)),
                _ if value.order < 0 => 0,
                _ => self.margin,
            };
        }
        self.seen = [sources.len().max(self.seen[0]), earlier.len().max(self.seen[1])];
        let n = sources.len();
        let margin = self.margin.min(self.of_source(n, last));
        if n > 0 && margin >= 2 {
            let proven = match self.relation {
                Relation::Growth => margin + value.order.min(0),
                Relation::Rate if self.is_leading => return,
                Relation::Rate => self.rounding.min(margin + self.order_of(n)),
            };
            value.precision = value.precision.max(proven);
        }
    }
}
