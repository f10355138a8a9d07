//! Kinoshita and Li's method: division by y − g(x), with half as many powers of x at each step.
//!
//! A denominator Q(x, y) is y^d and a row of d coefficients, from y⁰ up, for each power of x. The
//! first row is zero. With Q(−x) = E(x²) + x·N(x²), the product Q(x)·Q(−x) = E² − x²·N² is a
//! denominator in x², with half as many rows of twice the length. Rows are multiplied as one
//! series, 2d apart.

use crate::product::offline::{Cut, Spectra};
use crate::product::reserved;
use crate::ring::Ring;

/// The shape of one denominator.
#[derive(Clone, Copy)]
struct Halving {
    rows: usize,
    degree: usize,
}

impl Halving {
    /// The steps from `n` rows down to two.
    fn all(n: usize) -> Vec<Self> {
        let next = |s: &Self| Some(Self { rows: s.rows.div_ceil(2), degree: 2 * s.degree });
        std::iter::successors(Some(Self { rows: n, degree: 1 }), next)
            .take_while(|s| s.rows > 1)
            .collect()
    }

    /// The length of the next denominator, and of every product on the way to it.
    fn length(self) -> usize {
        self.rows.next_multiple_of(2) * self.degree
    }

    /// Makes `out` every other row of `rows` from row `first` on, 2d apart. Row −1 is zero.
    fn spread<R: Ring>(self, ring: &R, rows: &[R::Elem], first: isize, out: &mut Vec<R::Elem>) {
        let (d, zero) = (self.degree, ring.zero());
        let rows = &rows[first.unsigned_abs() * d..self.rows * d];
        out.clear();
        out.resize(self.length(), zero);
        copy_rows(d, rows, &mut out[if first < 0 { 2 * d } else { 0 }..]);
    }

    /// Makes `halves` the E and N of the denominator `q`.
    fn split<R: Ring>(self, ring: &R, q: &[R::Elem], [even, odd]: &mut [Vec<R::Elem>; 2]) {
        self.spread(ring, q, 0, even);
        even[self.degree] = ring.one();
        self.spread(ring, q, 1, odd);
        super::negate(ring, odd);
    }

    /// Writes the denominator after `q`, given its E and N, to the zeros `next`.
    fn square<R: Ring>(
        self,
        (ring, spectra): (&R, &mut Spectra<R>),
        q: &[R::Elem],
        [even, odd]: &[Cut<R>; 2],
        partner: &mut Vec<R::Elem>,
        next: &mut [R::Elem],
    ) {
        let d = self.degree;
        self.spread(ring, q, -1, partner);
        spectra.add_products(ring, &[(even, even.values), (odd, partner)], 0, next);
        // The first row is y^(2d) exactly, which has landed on the start of the second.
        next[..2 * d].fill(ring.zero());
        next[2 * d] = ring.neg(&ring.mul(&q[d], &q[d]));
    }
}

/// Copies every other row of `d` values, from the first on, to the same place in `to`.
fn copy_rows<E: Clone>(d: usize, from: &[E], to: &mut [E]) {
    let n = from.len().min(to.len());
    if d < 8 {
        // Rows this short are not worth a call each.
        (0..d).for_each(|j| (j..n).step_by(2 * d).for_each(|t| to[t] = from[t].clone()));
    } else {
        (0..n).step_by(2 * d).for_each(|t| to[t..t + d].clone_from_slice(&from[t..t + d]));
    }
}

/// The first denominator y − g, followed by zeros up to `length`.
fn first<R: Ring>(ring: &R, g: &[R::Elem], length: usize) -> Vec<R::Elem> {
    // Products are added to the zeros, and a fresh page that is read first faults twice.
    let mut q = reserved(length);
    q.extend(g.iter().map(|value| ring.neg(value)));
    q.resize(length, ring.zero());
    q
}

/// `n` > 0 coefficients of f(g), where g₀ = 0 and neither series is longer.
///
/// That is the coefficient of y⁻¹ in f(y)/(y − g). For a denominator of degree d, those of y^(−d)
/// to y⁻¹ are the upper halves of the rows of Q(−x) times the answer for the next one.
pub(super) fn compose<R: Ring>(ring: &R, f: &[R::Elem], g: &[R::Elem], n: usize) -> Vec<R::Elem> {
    let (steps, spectra) = (Halving::all(n), &mut Spectra::default());
    let mut all = first(ring, g, steps.iter().map(|step| step.rows * step.degree).sum());
    let (mut halves, mut spare, mut start) = <([Vec<_>; 2], Vec<_>, usize)>::default();
    for step in steps.iter().filter(|step| step.rows > 2) {
        let (q, next) = all[start..].split_at_mut(step.rows * step.degree);
        step.split(ring, q, &mut halves);
        let cuts = halves.each_ref().map(|half| spectra.cut(ring, half, half.len()));
        step.square((ring, spectra), q, &cuts, &mut spare, &mut next[..step.length()]);
        cuts.into_iter().for_each(|cut| spectra.release(cut));
        start += q.len();
    }
    let (mut answer, mut odd_rows) = (f.to_vec(), Vec::new());
    for step in steps.iter().rev() {
        let (d, length) = (step.degree, step.length());
        let q = all.len() - step.rows * d;
        step.split(ring, &all[q..], &mut halves);
        all.truncate(q);
        answer.resize(length, ring.zero());
        let cut = spectra.cut(ring, &answer, length);
        for (half, out) in halves.iter().zip([&mut spare, &mut odd_rows]) {
            out.clear();
            out.resize(length, ring.zero());
            spectra.add_products(ring, &[(&cut, half)], 0, out);
        }
        spectra.release(cut);
        std::mem::swap(&mut answer, &mut odd_rows);
        copy_rows(d, &spare[d..], &mut answer);
        answer.truncate(step.rows * d);
    }
    answer.resize(n, ring.zero());
    answer
}

/// Coefficient n − 1 of a `numerator` of n > 0 terms times each of f^(n−1), f^(n−2), …, f⁰, where
/// f₀ = 0 and f is no longer than n.
///
/// These are the coefficient of x^(n−1) in its quotient by y − f. Each step multiplies it by Q(−x)
/// too, and keeps the rows with the parity of the last.
pub(crate) fn project_powers<R: Ring>(
    ring: &R,
    mut numerator: Vec<R::Elem>,
    f: &[R::Elem],
) -> Vec<R::Elem> {
    let n = numerator.len();
    let mut q = first(ring, f, n);
    let (mut halves, mut partners) = <([Vec<_>; 2], [Vec<_>; 2])>::default();
    let spectra = &mut Spectra::default();
    for step in Halving::all(n) {
        step.split(ring, &q, &mut halves);
        let cuts = halves.each_ref().map(|half| spectra.cut(ring, half, half.len()));
        for (partner, lag) in partners.iter_mut().zip(0..) {
            step.spread(ring, &numerator, (step.rows as isize - 1) % 2 - lag, partner);
        }
        numerator.clear();
        numerator.resize(step.length(), ring.zero());
        let [partner, next] = &mut partners;
        spectra.add_products(ring, &[(&cuts[0], partner), (&cuts[1], next)], 0, &mut numerator);
        if step.rows > 2 {
            next.fill(ring.zero());
            step.square((ring, spectra), &q, &cuts, partner, next);
            std::mem::swap(&mut q, next);
        }
        cuts.into_iter().for_each(|cut| spectra.release(cut));
    }
    numerator.split_off(numerator.len() - n)
}
