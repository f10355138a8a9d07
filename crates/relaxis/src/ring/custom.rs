//! A user's own commutative ring.

use super::Ring;
use super::blocks::{Blocks, Tuning};
use std::fmt::Debug;

/// Karatsuba's method stops at blocks of this size.
const SCHOOLBOOK: usize = 8;

/// The arithmetic of a commutative ring. [`Custom`] turns it into a [`Ring`].
///
/// Equal elements must compare equal, however they were computed.
///
/// ```
/// use relaxis::product::Square;
/// use relaxis::ring::{Arithmetic, Custom};
///
/// /// Numbers a + b·√2.
/// #[derive(Clone, Debug)]
/// struct RootTwo;
///
/// impl Arithmetic for RootTwo {
///     type Elem = (i64, i64);
///     fn zero(&self) -> (i64, i64) { (0, 0) }
///     fn one(&self) -> (i64, i64) { (1, 0) }
///     fn add(&self, x: &(i64, i64), y: &(i64, i64)) -> (i64, i64) { (x.0 + y.0, x.1 + y.1) }
///     fn sub(&self, x: &(i64, i64), y: &(i64, i64)) -> (i64, i64) { (x.0 - y.0, x.1 - y.1) }
///     fn mul(&self, x: &(i64, i64), y: &(i64, i64)) -> (i64, i64) {
///         (x.0 * y.0 + 2 * x.1 * y.1, x.0 * y.1 + x.1 * y.0)
///     }
/// }
///
/// let mut square = Square::new(&Custom::new(RootTwo));
/// assert_eq!(square.extend([(1, 0), (0, 1), (0, 0)]), [(1, 0), (0, 2), (2, 0)]);
/// ```
pub trait Arithmetic: Clone + Debug + Send + Sync + 'static {
    /// An element.
    type Elem: Clone + PartialEq + Debug + Send + Sync + 'static;

    /// The additive identity.
    fn zero(&self) -> Self::Elem;

    /// The multiplicative identity.
    fn one(&self) -> Self::Elem;

    /// `a + b`.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `a − b`.
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `a · b`.
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `1 / a`, if `a` is a unit. Only division needs it; by default, just ±1 have inverses.
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        (*a == self.one() || self.add(a, &self.one()) == self.zero()).then(|| a.clone())
    }

    /// The coefficients of the product of two non-empty polynomials, for a ring that has a faster
    /// way than Karatsuba's. The default, `None`, leaves a product to Karatsuba's method.
    fn product(&self, _a: &[Self::Elem], _b: &[Self::Elem]) -> Option<Vec<Self::Elem>> {
        None
    }
}

/// The [`Ring`] with a user's [`Arithmetic`].
///
/// n coefficients of an online product cost O(n^1.59) operations, or O(M(n) log n) with an
/// [`Arithmetic::product`] that costs M(n).
#[derive(Clone, Debug, Default)]
pub struct Custom<A>(A);

impl<A: Arithmetic> Custom<A> {
    /// The ring with this arithmetic.
    pub fn new(arithmetic: A) -> Self {
        Self(arithmetic)
    }

    /// [`Blocks::middle_direct`] for a power of two values and a window of twice as many, by the
    /// transpose of Karatsuba's method: three middle products of half the size.
    fn karatsuba(&self, a: &[A::Elem], w: &[A::Elem], out: &mut [A::Elem]) {
        if a.len() <= SCHOOLBOOK || out.len() <= SCHOOLBOOK {
            return self.middle_direct(a, w, out);
        }
        let half = a.len() / 2;
        let (low, high) = a.split_at(half);
        let window = |index: usize| &w[index * half..][..2 * half];
        if out.len() <= half {
            self.karatsuba(low, window(1), out);
            return self.karatsuba(high, window(0), out);
        }
        let sum: Vec<_> = low.iter().zip(high).map(|(x, y)| self.add(x, y)).collect();
        let mut shared = vec![self.zero(); half];
        self.karatsuba(&sum, window(1), &mut shared);
        for (out, (a, outer)) in out.chunks_mut(half).zip([(high, window(0)), (low, window(2))]) {
            let change: Vec<_> = outer.iter().zip(window(1)).map(|(x, y)| self.sub(x, y)).collect();
            self.karatsuba(a, &change, out);
            self.add_all(&shared, out);
        }
    }

    fn add_all(&self, values: &[A::Elem], out: &mut [A::Elem]) {
        out.iter_mut().zip(values).for_each(|(sum, x)| *sum = self.add(sum, x));
    }
}

impl<A: Arithmetic> Ring for Custom<A> {
    type Elem = A::Elem;

    fn integer(&self, value: i64) -> A::Elem {
        let (bits, one) = (value.unsigned_abs(), self.one());
        let sum = (0..u64::BITS - bits.leading_zeros()).rev().fold(self.zero(), |sum, bit| {
            let twice = self.add(&sum, &sum);
            if bits >> bit & 1 == 1 { self.add(&twice, &one) } else { twice }
        });
        if value < 0 { self.neg(&sum) } else { sum }
    }

    fn zero(&self) -> A::Elem {
        self.0.zero()
    }

    fn one(&self) -> A::Elem {
        self.0.one()
    }

    fn add(&self, a: &A::Elem, b: &A::Elem) -> A::Elem {
        self.0.add(a, b)
    }

    fn sub(&self, a: &A::Elem, b: &A::Elem) -> A::Elem {
        self.0.sub(a, b)
    }

    fn mul(&self, a: &A::Elem, b: &A::Elem) -> A::Elem {
        self.0.mul(a, b)
    }

    fn inverse(&self, a: &A::Elem) -> Option<A::Elem> {
        self.0.inverse(a)
    }
}

impl<A: Arithmetic> Blocks<A::Elem> for Custom<A> {
    type Spectrum = Vec<A::Elem>;
    type Scratch = ();

    fn tuning(&self) -> Tuning {
        // A spectrum is just the values and saves no work, so few blocks a level is best.
        Tuning { leaf: 2 * SCHOOLBOOK, min_block: 2 * SCHOOLBOOK, max_block: 1 << 30, branching: 2 }
    }

    fn dot(&self, start: &A::Elem, a: &[A::Elem], b: &[A::Elem]) -> A::Elem {
        let terms = a.iter().zip(b.iter().rev());
        terms.fold(start.clone(), |sum, (x, y)| self.add(&sum, &self.mul(x, y)))
    }

    fn transform(&self, size: usize, values: &[A::Elem], out: &mut Vec<A::Elem>, _: &mut ()) {
        values.clone_into(out);
        out.resize(2 * size, self.zero());
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Vec<A::Elem>, &Vec<A::Elem>)],
        out: &mut [A::Elem],
        _: &mut (),
    ) {
        for (block, window) in pairs {
            match self.0.product(&block[..size], &window[..size + out.len()]) {
                Some(product) => self.add_all(product.get(size..).unwrap_or_default(), out),
                None => self.karatsuba(&block[..size], window, out),
            }
        }
    }
}
