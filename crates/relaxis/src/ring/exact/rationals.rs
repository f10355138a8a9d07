//! The field of rationals, with block products over a common denominator.

use super::audit::Audit;
use super::big::{BitTest, Gcd, IBig, RBig, UBig};
use super::integers::{TUNING, add_middle_product, power_bits, root};
use super::{Integer, MAX_BITS, Rational};
use crate::ring::Ring;
use crate::ring::blocks::{Blocks, Tuning};
use std::sync::Arc;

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
    audit: Option<Arc<Audit>>,
}

impl Rationals {
    /// The ring.
    pub fn new() -> Self {
        Self::default()
    }

    /// The ring that reports to `audit`.
    #[cfg(feature = "equation")]
    pub(crate) fn audited(audit: &Arc<Audit>) -> Self {
        Self { audit: Some(audit.clone()) }
    }

    fn admits(&self, bits: impl FnOnce() -> u64) -> bool {
        self.audit.as_ref().is_none_or(|audit| audit.admits(bits()))
    }

    fn admits_product(&self, a: &Rational, b: &Rational) -> bool {
        self.admits(|| height(&a.0) + height(&b.0))
    }
}

/// The length of a fraction in bits.
pub(crate) fn height(value: &RBig) -> u64 {
    (value.numerator().bit_len() + value.denominator().bit_len() - 1) as u64
}

fn power_height(value: &RBig, exponent: u64) -> u64 {
    let denominator = power_bits(value.denominator().as_ibig(), exponent);
    power_bits(value.numerator(), exponent).saturating_add(denominator)
}

/// Both numbers, if they are integers and so need no common divisor sought.
fn whole<'a>(a: &'a Rational, b: &'a Rational) -> Option<(&'a IBig, &'a IBig)> {
    (a.0.is_int() && b.0.is_int()).then(|| (a.0.numerator(), b.0.numerator()))
}

impl Ring for Rationals {
    type Elem = Rational;

    fn integer(&self, value: i64) -> Rational {
        value.into()
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        whole(a, b).map_or_else(|| a + b, |(a, b)| Rational((a + b).into()))
    }

    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        whole(a, b).map_or_else(|| a - b, |(a, b)| Rational((a - b).into()))
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        if !self.admits_product(a, b) {
            return self.zero();
        }
        whole(a, b).map_or_else(|| a * b, |(a, b)| Rational((a * b).into()))
    }

    fn inverse(&self, a: &Rational) -> Option<Rational> {
        self.divide(&self.one(), a)
    }

    fn is_zero(&self, a: &Rational) -> bool {
        a.0.is_zero()
    }

    fn divide(&self, a: &Rational, b: &Rational) -> Option<Rational> {
        (!b.0.is_zero() && self.admits_product(a, b)).then(|| Rational(&a.0 / &b.0))
    }

    fn pow(&self, a: &Rational, exponent: u64) -> Rational {
        if !self.admits(|| power_height(&a.0, exponent)) {
            return self.zero();
        }
        // Only 0 and ±1 have powers with an exponent past `isize`, and its parity decides those.
        let exponent =
            isize::try_from(exponent).unwrap_or(isize::MAX - 1 + (exponent % 2) as isize);
        Rational(a.0.pow(exponent as _))
    }

    fn root(&self, a: &Rational, degree: u64) -> Option<Rational> {
        let numerator = root(a.0.numerator(), degree)?;
        let found = RBig::from_parts_signed(numerator, root(a.0.denominator().as_ibig(), degree)?);
        if let Some(audit) = &self.audit {
            audit.record_root(&found, degree);
        }
        Some(Rational(found))
    }
}

/// Fractions over their least common denominator.
#[derive(Default)]
pub(crate) struct Cleared {
    numerators: Vec<Integer>,
    denominator: UBig,
}

impl Cleared {
    fn height(&self) -> u64 {
        let widest = self.numerators.iter().map(|value| value.0.bit_len()).max();
        (widest.unwrap_or(0) + self.denominator.bit_len()) as u64
    }
}

impl Blocks<Rational> for Rationals {
    type Spectrum = Cleared;
    type Scratch = ();

    fn tuning(&self) -> Tuning {
        TUNING
    }

    fn power_fits(&self, a: &Rational, exponent: u64) -> bool {
        power_height(&a.0, exponent) <= MAX_BITS
    }

    fn dot(&self, start: &Rational, a: &[Rational], b: &[Rational]) -> Rational {
        if let Some(sum) = dot_of_words(a, b) {
            return self.add(start, &sum.into());
        }
        // The sum is reduced once, at the end.
        let (mut sum, mut common) = start.0.clone().into_parts();
        for (x, y) in a.iter().zip(b.iter().rev()).filter(|(x, y)| !x.0.is_zero() && !y.0.is_zero())
        {
            if !self.admits_product(x, y) {
                return self.zero();
            }
            let numerator = x.0.numerator() * y.0.numerator();
            if whole(x, y).is_some() && common.is_one() {
                sum += numerator;
                continue;
            }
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
        let cleared = |x: &Rational| match denominator.is_one() {
            true => x.numerator(),
            false => Integer(x.0.numerator() * (&denominator / x.0.denominator())),
        };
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
            if !self.admits(|| block.height() + window.height()) {
                return;
            }
            let mut sums = vec![Integer::default(); out.len()];
            add_middle_product(size, &block.numerators, &window.numerators, &mut sums);
            let denominator = &block.denominator * &window.denominator;
            for (total, sum) in out.iter_mut().zip(sums).filter(|(_, sum)| !sum.0.is_zero()) {
                *total = self.add(total, &Rational(fraction(sum.0, denominator.clone())));
            }
        }
    }
}

/// `Σ a[i]·b[n − 1 − i]`, if all values are integers of one word and the sum fits two.
fn dot_of_words(a: &[Rational], b: &[Rational]) -> Option<i128> {
    let word = |x: &Rational| i64::try_from(x.0.numerator()).ok().filter(|_| x.0.is_int());
    a.iter()
        .zip(b.iter().rev())
        .try_fold(0i128, |sum, (x, y)| sum.checked_add(i128::from(word(x)?) * i128::from(word(y)?)))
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
