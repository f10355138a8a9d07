//! The standard algorithms on polynomials.
//!
//! A polynomial is a slice of coefficients from x⁰ up, and may end in zeros. M(n) is the cost of one
//! product of n terms, O(n log n) on residues. All of these are meant for exact rings: doubles are
//! accepted, but most of the methods lose digits quickly.
//!
//! ```
//! use relaxis::{poly, ring::Mod32};
//!
//! let ring = Mod32::new(998_244_353)?;
//! let f = poly::product(&ring, &[[1, 1], [2, 1], [3, 1]]);
//! assert_eq!(f, [6, 11, 6, 1]);
//! assert_eq!(poly::evaluate(&ring, &f, &[0, 1, 2]), [6, 24, 60]);
//!
//! let rule = poly::berlekamp_massey(&ring, &[0, 1, 1, 2, 3, 5])?;
//! assert_eq!(poly::recurrence_terms(&ring, &[0, 1], &rule, 40, 1)?, [102_334_155]);
//! # Ok::<(), relaxis::Error>(())
//! ```

mod division;
mod far;
mod geometric;
mod massey;
mod points;
mod projection;
mod shift;
mod tree;

pub use division::div_rem;
pub use far::{far_term, far_terms, recurrence_terms};
pub use geometric::{evaluate_geometric, interpolate_geometric};
pub use massey::berlekamp_massey;
pub use points::{evaluate, interpolate};
pub use projection::power_projection;
pub use shift::{shift_samples, taylor_shift};
pub use tree::{product, sum_of_fractions};

use crate::function::offline::argument;
use crate::product::offline::{Spectra, zeros};
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
use std::borrow::Cow;

/// A product with a factor of up to so many terms is taken row by row.
const ROWS: usize = 4;

/// Products of polynomials in canonical form, which share their working memory.
pub(crate) struct Products<'r, R: Ring> {
    ring: &'r R,
    spectra: Spectra<R>,
}

impl<'r, R: Ring> Products<'r, R> {
    pub fn new(ring: &'r R) -> Self {
        Self { ring, spectra: Spectra::default() }
    }

    /// All of a·b.
    fn whole(&mut self, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
        self.below(a, b, usize::MAX)
    }

    /// a·b without the powers from x^`end` on.
    pub fn below(&mut self, a: &[R::Elem], b: &[R::Elem], end: usize) -> Vec<R::Elem> {
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let Some(last) = a.len().checked_sub(1) else { return Vec::new() };
        let mut out = zeros(self.ring, end.min(last + b.len()));
        // One term past a power of two would double the transform.
        let is_over = (last + b.len() - 1).is_power_of_two();
        let bulk = if a.len() <= ROWS { 0 } else { a.len() - usize::from(is_over) };
        if bulk > 0 {
            self.spectra.product(self.ring, &a[..bulk], b, 0, &mut out);
        }
        for (i, factor) in a.iter().enumerate().take(end).skip(bulk) {
            add_multiple(self.ring, &mut out[i..], factor, b);
        }
        out
    }

    /// `count` coefficients of a·b from index `from` on.
    fn part(&mut self, a: &[R::Elem], b: &[R::Elem], from: usize, count: usize) -> Vec<R::Elem> {
        let mut out = zeros(self.ring, count);
        self.spectra.product(self.ring, a, b, from, &mut out);
        out
    }

    /// a·b + c·d.
    fn cross(&mut self, [a, b]: [&[R::Elem]; 2], [c, d]: [&[R::Elem]; 2]) -> Vec<R::Elem> {
        let (mut sum, other) = (self.whole(a, b), self.whole(c, d));
        add(self.ring, &mut sum, &other, 0);
        sum
    }
}

/// Adds x^`shift`·f to `sum`, which grows as needed.
pub(crate) fn add<R: Ring>(ring: &R, sum: &mut Vec<R::Elem>, f: &[R::Elem], shift: usize) {
    if !f.is_empty() {
        sum.resize(sum.len().max(shift + f.len()), ring.zero());
        sum[shift..].iter_mut().zip(f).for_each(|(sum, value)| *sum = ring.add(sum, value));
    }
}

/// Adds `factor`·f to `sum`, as far as that reaches.
fn add_multiple<R: Ring>(ring: &R, sum: &mut [R::Elem], factor: &R::Elem, f: &[R::Elem]) {
    sum.iter_mut().zip(f).for_each(|(sum, value)| *sum = ring.add(sum, &ring.mul(factor, value)));
}

/// A caller's polynomial in canonical form, without zeros at the end.
fn trimmed<'a, R: Ring>(ring: &R, f: &'a [R::Elem]) -> Cow<'a, [R::Elem]> {
    match argument(ring, f, f.len()) {
        Cow::Owned(mut f) => {
            trim(ring, &mut f);
            f.into()
        }
        f => f,
    }
}

/// Drops the zeros at the end.
pub(crate) fn trim<R: Ring>(ring: &R, f: &mut Vec<R::Elem>) {
    f.truncate(f.iter().rposition(|value| !ring.is_zero(value)).map_or(0, |last| last + 1));
}

/// A caller's values in canonical form.
fn reduced<R: Ring>(ring: &R, values: &[R::Elem]) -> Vec<R::Elem> {
    values.iter().map(|value| ring.reduce(value.clone())).collect()
}

fn reversed<E: Clone>(values: &[E]) -> Vec<E> {
    values.iter().rev().cloned().collect()
}

/// The first `count` of `start`, `start`·f₀, `start`·f₀·f₁, … for some factors f.
fn running<R: Ring>(
    ring: &R,
    start: R::Elem,
    factors: impl IntoIterator<Item = R::Elem>,
    count: usize,
) -> Vec<R::Elem> {
    let (mut values, mut last) = (Vec::with_capacity(count), start);
    for factor in factors.into_iter().take(count.saturating_sub(1)) {
        let next = ring.mul(&last, &factor);
        values.push(std::mem::replace(&mut last, next));
    }
    values.extend((count > 0).then_some(last));
    values
}

/// `start`·`ratio`^i for each i below `count`.
pub(crate) fn powers<R: Ring>(
    ring: &R,
    start: R::Elem,
    ratio: &R::Elem,
    count: usize,
) -> Vec<R::Elem> {
    let mut values = running(ring, start, std::iter::repeat(ratio.clone()), count.min(64));
    // Products of whole slices vectorise, and a chain of them does not.
    while values.len() < count {
        let (known, more) = (values.len(), values.len().min(count - values.len()));
        values.extend_from_within(..more);
        ring.multiply_each(&mut values[known..], &vec![ring.pow(ratio, known as u64); more]);
    }
    values
}

/// The inverse of each value, if all are units.
pub(crate) fn inverses<R: Ring>(ring: &R, values: &[R::Elem]) -> Option<Vec<R::Elem>> {
    // Fractions would grow in the product of all, and doubles would overflow.
    if ring.characteristic() == 0 {
        return values.iter().map(|value| ring.inverse(value)).collect();
    }
    let mut all = values.to_vec();
    crate::function::invert(ring, &mut all, &mut zeros(ring, values.len())).map(|()| all)
}

/// The inverse of a value that must be a unit; `role` names it in the error.
fn unit<R: Ring>(ring: &R, value: &R::Elem, role: &str) -> Result<R::Elem> {
    ring.inverse(value).ok_or_else(|| {
        let error = Error::not_invertible(format_args!("{value:?}"), ring.characteristic());
        Error::new(ErrorKind::NotInvertible, format!("{role} needs a {error}"))
    })
}
