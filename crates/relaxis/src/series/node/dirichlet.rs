//! The Dirichlet product, by a sieve that runs ahead of the coefficients.

use super::{Form, Made, Outcome, Step, Store, Stream};
use crate::ring::Ring;
use std::ops::Range;

/// Σ f_i·g_j over i·j = n.
pub(crate) struct Dirichlet<E> {
    pub operands: [Stream; 2],
    /// The part with i, j ≥ 2, for n from `first` on. It reads the operands only to n/2.
    sieved: Vec<E>,
    first: usize,
    /// Whether f_1 and g_1 are zero, once they are settled. One spares the other operand.
    pub zeros: [Option<bool>; 2],
}

impl<E: Clone> Dirichlet<E> {
    pub fn new(f: Stream, g: Stream) -> Self {
        Self { operands: [f, g], sieved: Vec::new(), first: 0, zeros: [None; 2] }
    }

    pub(super) fn quick<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        stores: &[Store<E>],
        n: usize,
    ) -> Option<E> {
        let mut sum = self.sieved.get(n.checked_sub(self.first).filter(|_| n > 1)?)?.clone();
        let [f, g] = self.operands.map(|stream| &stores[stream.node].values[stream.skip..]);
        for (one, other, is_zero) in [(f, g, self.zeros[1]), (g, f, self.zeros[0])] {
            if !is_zero? {
                sum = ring.add(&sum, &ring.mul(one.get(n)?, &other[1]));
            }
        }
        Some(sum)
    }

    /// Sieves for the coefficients in `range`, if the operands reach half as far.
    pub(super) fn prepare<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        stores: &[Store<E>],
        range: Range<usize>,
    ) {
        let [f, g] = self.operands.map(|stream| stream.part(stores, 0..range.start));
        let end = range.end.min(2 * f.len().min(g.len()));
        if range.start < end && (range.start < self.first || self.first + self.sieved.len() < end) {
            self.sieve(ring, f, g, range.start, end);
        }
    }

    /// Appends the coefficients in `range`, as far as they are sieved and the operands reach.
    pub(super) fn fill<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        stores: &[Store<E>],
        range: Range<usize>,
        out: &mut Vec<E>,
    ) {
        let ([Some(f_is_zero), Some(g_is_zero)], [f, g]) = (self.zeros, self.operands) else {
            return;
        };
        let place = range.start.checked_sub(self.first).filter(|_| range.start > 1);
        let sieved = place.and_then(|place| self.sieved.get(place..)).unwrap_or_default();
        out.extend_from_slice(&sieved[..sieved.len().min(range.len())]);
        for (one, other, _) in
            [(f, g, g_is_zero), (g, f, f_is_zero)].into_iter().filter(|side| !side.2)
        {
            let values = one.part(stores, range.clone());
            out.truncate(values.len());
            ring.add_multiple(out, other.part(stores, 1..2).first(), values);
        }
    }

    pub(super) fn step<R: Ring<Elem = E>>(&mut self, cx: &mut Step<'_, R>) -> Outcome<E> {
        let (ring, n, [f, g]) = (cx.ring, cx.index, self.operands);
        if n == 0 {
            return Ok(Made::Zero);
        }
        for known in
            [f, g].into_iter().filter(|s| cx.stores[s.node].known && cx.stores[s.node].busy == 0)
        {
            cx.require(known, 2)?;
        }
        self.zeros = [0, 1].map(|i| self.zeros[i].or_else(|| cx.is_zero(self.operands[i], 1)));
        let zeros = self.zeros.map(|is_zero| is_zero == Some(true));
        for (one, is_spared) in [(f, zeros[1]), (g, zeros[0])] {
            cx.want(one, if is_spared { n / 2 } else { n } + 1)?;
        }
        cx.ready()?;
        let settled = cx.values(f).len().min(cx.values(g).len());
        let mut sum = Form::new(ring.zero());
        let add = |sum: &mut Form<E>, cx: &Step<'_, R>, i: usize| {
            let is_spared = i == 1 && zeros[0] || i == n && zeros[1];
            // Zero times infinity is zero.
            let has_zero =
                || [(f, i), (g, n / i)].iter().any(|at| cx.is_zero(at.0, at.1) == Some(true));
            if !(is_spared || R::ROUNDS && has_zero()) {
                sum.add_product(ring, &cx.form(f, i), &cx.form(g, n / i));
            }
        };
        if settled > n / 2 {
            if !(self.first..self.first + self.sieved.len()).contains(&n) {
                self.sieve(ring, cx.values(f), cx.values(g), n, 2 * settled.min(n));
            }
            sum.constant = self.sieved[n - self.first].clone();
        } else {
            (2..=n / 2).filter(|&i| n.is_multiple_of(i)).for_each(|i| add(&mut sum, cx, i));
        }
        add(&mut sum, cx, 1);
        if n > 1 {
            add(&mut sum, cx, n);
        }
        Ok(Made::One(sum))
    }

    fn sieve<R: Ring<Elem = E>>(&mut self, ring: &R, f: &[E], g: &[E], first: usize, end: usize) {
        self.first = first;
        self.sieved.clear();
        self.sieved.resize(end - first, ring.zero());
        let mut row = Vec::new();
        for i in 2..=(end - 1).isqrt() {
            if (first..end).contains(&(i * i)) {
                let sum = &mut self.sieved[i * i - first];
                *sum = ring.add(sum, &ring.mul(&f[i], &g[i]));
            }
            let (from, to) = (first.div_ceil(i).max(i + 1), end.div_ceil(i));
            if from < to {
                row.clear();
                row.resize(to - from, ring.zero());
                ring.add_multiple(&mut row, Some(&f[i]), &g[from..to]);
                ring.add_multiple(&mut row, Some(&g[i]), &f[from..to]);
                let sums = self.sieved[i * from - first..].iter_mut().step_by(i);
                sums.zip(&row).for_each(|(sum, value)| *sum = ring.add(sum, value));
            }
        }
    }
}
