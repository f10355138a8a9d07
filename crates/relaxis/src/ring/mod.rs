//! Coefficient rings.
//!
//! A ring is a value, since a modulus is chosen at run time; its elements are plain numbers.

#[cfg(feature = "equation")]
pub(crate) mod adic;
pub(crate) mod blocks;
pub(crate) mod custom;
pub(crate) mod digits;
#[cfg(feature = "exact")]
pub(crate) mod exact;
#[cfg(feature = "float")]
pub(crate) mod float;
pub(crate) mod ledger;
pub(crate) mod modular;
mod polynomial;
pub(crate) mod primes;
pub(crate) mod split;
pub(crate) mod wide;

pub use custom::{Arithmetic, Custom};
#[cfg(feature = "exact")]
pub use exact::{Integer, Integers, Rational, Rationals};
#[cfg(feature = "float")]
pub use float::{AccuracyCheck, Complex64, Complexes, Doubt, Floats, Reals};
pub use modular::{Mod32, Mod64};

pub use polynomial::{Polynomial, Polynomials};

use std::fmt::Debug;

/// A commutative ring of coefficients. The trait is sealed: a ring of your own implements
/// [`Arithmetic`].
///
/// How a ring multiplies blocks is private, in generic code too:
///
/// ```compile_fail,E0624
/// fn blocks<R: relaxis::ring::Ring>(ring: &R) {
///     ring.tuning();
/// }
/// ```
#[expect(private_bounds, reason = "the private supertrait is the seal")]
pub trait Ring: blocks::Blocks<Self::Elem> + Clone + Debug + Send + Sync + 'static {
    /// An element.
    type Elem: Clone + PartialEq + Debug + Send + Sync + 'static;

    /// The image of an integer.
    fn integer(&self, value: i64) -> Self::Elem;

    /// `a + b`.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `a − b`.
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `a · b`.
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `1 / a`, if `a` is a unit.
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem>;

    /// The additive identity.
    #[inline]
    fn zero(&self) -> Self::Elem {
        self.integer(0)
    }

    /// The multiplicative identity.
    #[inline]
    fn one(&self) -> Self::Elem {
        self.integer(1)
    }

    /// Whether `a` is zero.
    #[inline]
    fn is_zero(&self, a: &Self::Elem) -> bool {
        *a == self.zero()
    }

    /// `−a`.
    #[inline]
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.sub(&self.zero(), a)
    }

    /// The one `q` with `q · b = a`, if the ring has it.
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        Some(self.mul(a, &self.inverse(b)?))
    }

    /// `a` to the power `exponent`, with 0⁰ = 1.
    fn pow(&self, a: &Self::Elem, exponent: u64) -> Self::Elem {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.one(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    /// A root of `a` of the given degree, the positive one where that has a meaning.
    fn root(&self, a: &Self::Elem, degree: u64) -> Option<Self::Elem> {
        (degree == 1 || *a == self.one()).then(|| a.clone())
    }

    /// The exponential of a constant, if the ring has it.
    fn exp(&self, a: &Self::Elem) -> Option<Self::Elem> {
        self.is_zero(a).then(|| self.one())
    }

    /// The logarithm of a constant, if the ring has it.
    fn log(&self, a: &Self::Elem) -> Option<Self::Elem> {
        (*a == self.one()).then(|| self.zero())
    }

    /// The modulus of a ring of residues, and 0 for the others.
    fn characteristic(&self) -> u128 {
        0
    }

    /// The canonical form of a value from outside: a residue is brought below the modulus.
    ///
    /// Products and series do this to their inputs. The other methods here expect it done.
    #[inline]
    fn reduce(&self, a: Self::Elem) -> Self::Elem {
        a
    }
}
