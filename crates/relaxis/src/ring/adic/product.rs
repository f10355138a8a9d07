//! The online product of balls.
//!
//! A product inside a loop must lose no digit, or the loss would add up over the coefficients. So
//! sizes and errors are measured against a *gauge*: 1, or 1/(i + s)! at index i. If two series are
//! integers times 1/(i + s)! and 1/(j + t)!, their product is one times 1/(n + s + t)!, since
//! binomial coefficients are integers. Every gauge gives a true bound, and the best one is taken.

use super::{Adic, Ball, FAR, INFINITE};
use crate::ring::digits::Convolver;
use crate::ring::wide::{FactorialProduct, strip};

/// A product that has changed its gauge this often fits none.
const MAX_CHANGES: u32 = 1 << 8;

/// How an operand measures against one gauge.
#[derive(Clone, Copy, PartialEq)]
struct Measure {
    /// s, or `None` for the gauge 1.
    offset: Option<usize>,
    /// The lowest order of a value, and of an error, over the gauge.
    order: i64,
    precision: i64,
}

pub(super) struct BallProduct {
    ring: Adic,
    is_square: bool,
    length: usize,
    /// The order of n!.
    factorials: Vec<i64>,
    /// For each operand, the gauge 1 and then some others.
    measures: [Vec<Measure>; 2],
    measured: usize,
    /// The precision of the product over each gauge.
    bounds: Vec<(Option<usize>, i64)>,
    /// Each operand is multiplied as whole numbers times this gauge and power of p.
    scales: [(Option<usize>, i64); 2],
    product: Option<FactorialProduct>,
    /// The step at which the scales are chosen again.
    review: usize,
    changes: u32,
}

impl BallProduct {
    pub fn new(ring: &Adic, lag: usize, skips: [usize; 2], is_square: bool, length: usize) -> Self {
        // Shifts and derivatives move a series a few places against its factorials.
        let measures = skips.map(|skip| {
            let offsets = (0..4).chain(skip.saturating_sub(2).max(4)..skip + 3);
            let gauges = [None].into_iter().chain(offsets.map(|offset| Some(offset + lag)));
            gauges.map(|offset| Measure { offset, order: FAR, precision: FAR }).collect()
        });
        Self {
            ring: ring.clone(),
            is_square,
            length,
            factorials: vec![0],
            measures,
            measured: 0,
            bounds: Vec::new(),
            scales: [(None, 0); 2],
            product: None,
            review: 0,
            changes: 0,
        }
    }

    /// Takes in the values up to index `k`, and returns whether a measure changed.
    fn measure(&mut self, k: usize, operands: [&[Ball]; 2]) -> bool {
        let last = |measures: &Vec<Measure>| measures[measures.len() - 1].offset.unwrap_or(0);
        for n in self.factorials.len()..=k + self.measures.iter().map(last).sum::<usize>() {
            let order = i64::from(strip(n as u64, self.ring.tables.base).0);
            self.factorials.push(self.factorials[n - 1] + order);
        }
        let mut has_changed = self.measured == 0;
        for i in self.measured..=k {
            for (measures, values) in self.measures.iter_mut().zip(operands) {
                for measure in measures {
                    let (before, depth) = (*measure, depth(&self.factorials, measure.offset, i));
                    measure.order = measure.order.min(values[i].order + depth);
                    measure.precision = measure.precision.min(values[i].precision + depth);
                    has_changed |= *measure != before;
                }
            }
        }
        self.measured = self.measured.max(k + 1);
        has_changed
    }

    fn find_bounds(&mut self) {
        // The error of a square is 2·a·δ + δ².
        let gain = i64::from(self.is_square && self.ring.tables.base == 2);
        self.bounds.clear();
        for (a, b) in
            self.measures[0].iter().flat_map(|a| self.measures[1].iter().map(move |b| (a, b)))
        {
            if a.offset.is_some() == b.offset.is_some() {
                let first = (a.precision + b.order).min(b.precision + a.order) + gain;
                let bound = first.min(a.precision.saturating_add(b.precision));
                self.bounds.push((a.offset.zip(b.offset).map(|(s, t)| s + t), bound));
            }
        }
        self.bounds.sort_unstable_by_key(|&(offset, bound)| (offset, std::cmp::Reverse(bound)));
        self.bounds.dedup_by_key(|bound| bound.0);
    }

    /// The scales that waste the fewest digits at step `k`. Integers stay as they are.
    fn best_scales(&self, k: usize) -> [(Option<usize>, i64); 2] {
        let slope = 1.0 / (self.ring.tables.base - 1) as f64;
        let worth = |&(offset, order): &(Option<usize>, i64)| {
            order as f64 - slope * offset.map_or(0.0, |s| s as f64 + k as f64 / 2.0)
        };
        let plain = self.measures.each_ref().map(|measures| (None, measures[0].order.min(0)));
        let factorial = self.measures.each_ref().map(|measures| {
            let scale = |m: &Measure| (m.offset, if m.order == FAR { 0 } else { m.order });
            let scales = measures[1..].iter().map(scale);
            scales.max_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap_or_default()
        });
        let [of_plain, of_factorial] = [plain, factorial].map(|[a, b]| worth(&a) + worth(&b));
        // The orders of a logarithm fall only at powers of p. Any that fall more often go on so.
        let is_falling = self.changes > 4 + 2 * (k as u64 + 1).ilog(self.ring.tables.base);
        if of_plain < 0.0 && (of_plain < of_factorial || is_falling) { factorial } else { plain }
    }

    /// Whether every value so far is a whole number times its scale.
    fn fits_scales(&self) -> bool {
        self.measures.iter().zip(self.scales).all(|(measures, (offset, order))| {
            measures.iter().all(|measure| measure.offset != offset || measure.order >= order)
        })
    }
}

/// The order of the inverse of a gauge at index `i`.
fn depth(factorials: &[i64], offset: Option<usize>, i: usize) -> i64 {
    offset.map_or(0, |s| factorials[i + s])
}

impl Convolver<Ball> for BallProduct {
    fn coefficient(&mut self, k: usize, operands: [&[Ball]; 2]) -> Ball {
        if self.changes > MAX_CHANGES {
            return Ball::LOST;
        }
        let has_changed = self.measure(k, operands);
        if has_changed {
            self.find_bounds();
        }
        if k >= self.review || has_changed && !self.fits_scales() {
            let scales = self.best_scales(k);
            if std::mem::replace(&mut self.scales, scales) != scales {
                (self.product, self.changes) = (None, self.changes + 1);
            }
            self.review = 2 * k + 1;
        }
        let Self { ring, factorials, scales, product, .. } = self;
        product.take_if(|product| !product.reaches(k));
        let offsets = scales[0].0.zip(scales[1].0);
        let product = product.get_or_insert_with(|| {
            let primes = &[ring.tables.base][..offsets.is_some().into()];
            let (offsets, length) = (offsets.unwrap_or_default().into(), self.length.max(2 * k));
            FactorialProduct::new(&ring.tables.wide, primes, offsets, self.is_square, length)
        });
        let sum = product.coefficient(k, &mut |side, i| {
            let (Ball { unit, order, .. }, (offset, scale)) = (operands[side][i], scales[side]);
            ring.raised(unit, order + depth(factorials, offset, i) - scale)
        });
        let order = scales[0].1 + scales[1].1 - depth(factorials, offsets.map(|(s, t)| s + t), k);
        let bounds = self.bounds.iter();
        let bounds =
            bounds.map(|&(offset, bound)| bound.saturating_sub(depth(factorials, offset, k)));
        ring.ball(sum, order, bounds.fold(-INFINITE, i64::max))
    }
}
