//! The field of rationals, with block products over a common denominator.

use super::big::{Gcd, IBig, RBig, UBig};
use super::integers::{TUNING, add_middle_product, root};
use super::{Integer, Rational};
use crate::ring::Ring;
use crate::ring::blocks::{Blocks, Tuning};
use std::sync::{Arc, Mutex};

/// The rationals, of any size.
///
/// A block is brought to a common denominator and multiplied as over [`Integers`](super::Integers).
/// Each result is then reduced, which is quadratic in the length of a large denominator.
///
/// ```
/// use relaxis::{product::Relaxed, ring::Rationals};
///
/// let mut product = Relaxed::new(&Rationals::new());
/// assert_eq!(product.push("1/2".parse()?, "2/3".parse()?).to_string(), "1/3");
/// # Ok::<(), relaxis::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Rationals {
    /// Where each root that is found is written down, with its degree.
    roots: Option<Arc<Mutex<Vec<(RBig, u64)>>>>,
}

impl Rationals {
    /// The ring.
    pub fn new() -> Self {
        Self::default()
    }
}

#[cfg(feature = "equation")]
impl Rationals {
    /// A ring that remembers its roots, so that a run on residues can take the same ones.
    pub(crate) fn recording() -> Self {
        Self { roots: Some(Arc::default()) }
    }

    /// The roots found so far, each with its degree.
    pub(crate) fn roots(&self) -> Vec<(RBig, u64)> {
        self.roots.iter().filter_map(|roots| roots.lock().ok()).flat_map(|r| r.clone()).collect()
    }
}

impl Ring for Rationals {
    type Elem = Rational;

    fn integer(&self, value: i64) -> Rational {
        value.into()
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a + b
    }

    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        a - b
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }

    fn inverse(&self, a: &Rational) -> Option<Rational> {
        self.divide(&self.one(), a)
    }

    fn is_zero(&self, a: &Rational) -> bool {
        a.0.is_zero()
    }

    fn divide(&self, a: &Rational, b: &Rational) -> Option<Rational> {
        (!b.0.is_zero()).then(|| Rational(&a.0 / &b.0))
    }

    fn root(&self, a: &Rational, degree: u64) -> Option<Rational> {
        let numerator = root(a.0.numerator(), degree)?;
        let found = RBig::from_parts_signed(numerator, root(a.0.denominator().as_ibig(), degree)?);
        if let Some(Ok(mut roots)) = self.roots.as_ref().map(|roots| roots.lock()) {
            roots.push((found.clone(), degree));
        }
        Some(Rational(found))
    }
}

/// Fractions over their least common denominator.
#[derive(Default)]
pub struct Cleared {
    numerators: Vec<Integer>,
    denominator: UBig,
}

impl Blocks<Rational> for Rationals {
    type Spectrum = Cleared;
    type Scratch = ();

    fn tuning(&self) -> Tuning {
        TUNING
    }

    fn dot(&self, start: &Rational, a: &[Rational], b: &[Rational]) -> Rational {
        // The sum is reduced once, at the end.
        let (mut sum, mut common) = start.0.clone().into_parts();
        for (x, y) in a.iter().zip(b.iter().rev()).filter(|(x, y)| !x.0.is_zero() && !y.0.is_zero())
        {
            let numerator = x.0.numerator() * y.0.numerator();
            let denominator = x.0.denominator() * y.0.denominator();
            if denominator == common {
                sum += numerator;
            } else {
                let shared = (&common).gcd(&denominator);
                let missing = denominator / &shared;
                sum = sum * &missing + numerator * (&common / shared);
                common *= missing;
            }
        }
        Rational(fraction(sum, common))
    }

    fn transform(&self, _: usize, values: &[Rational], out: &mut Cleared, _: &mut ()) {
        let denominator = common_denominator(values.iter().map(|value| &value.0));
        let cleared = |x: &Rational| Integer(x.0.numerator() * (&denominator / x.0.denominator()));
        *out = Cleared { numerators: values.iter().map(cleared).collect(), denominator };
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Cleared, &Cleared)],
        out: &mut [Rational],
        _: &mut (),
    ) {
        for (block, window) in pairs {
            let mut sums = vec![Integer::default(); out.len()];
            add_middle_product(size, &block.numerators, &window.numerators, &mut sums);
            let denominator = &block.denominator * &window.denominator;
            for (total, sum) in out.iter_mut().zip(sums).filter(|(_, sum)| !sum.0.is_zero()) {
                total.0 += fraction(sum.0, denominator.clone());
            }
        }
    }
}

fn fraction(numerator: IBig, denominator: UBig) -> RBig {
    if denominator.is_one() { numerator.into() } else { RBig::from_parts(numerator, denominator) }
}

/// The least common multiple of the denominators.
pub(crate) fn common_denominator<'a>(values: impl Iterator<Item = &'a RBig>) -> UBig {
    values.filter(|value| !value.is_int()).fold(UBig::ONE, |common, value| {
        let missing = value.denominator() / (&common).gcd(value.denominator());
        common * missing
    })
}
