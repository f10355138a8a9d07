//! The ring of wide doubles, in which `solve` computes its floats.

use super::operand::Multiplicand;
use super::{Wide, direct, noisy, tiles};
use crate::ring::Ring;
use crate::ring::blocks::{Blocks, Tuning};
use crate::ring::exact::big::{BitTest, RBig};
use crate::ring::float::fft::Transformer;
use crate::ring::float::noise::Noise;
use crate::ring::float::scalar::Scalar;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};

/// Real numbers with the digits of a double and practically any size. Products are accurate term
/// by term, as those of [`Reals::new`](crate::ring::Reals::new) are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WideReals {
    noise: Option<Noise>,
}

impl WideReals {
    /// The errors of a noisy ring are at least this many times those of the plain one.
    pub const GAIN: f64 = Noise::GAIN;

    /// Random errors may cancel by chance, so an estimate from them counts this many times.
    pub const SAFETY: f64 = 10.0;

    /// The ring that adds a random error to each result that may be rounded, and to no other.
    pub fn noisy(seed: u64) -> Self {
        Self { noise: Some(Noise(0).with(seed)) }
    }

    /// The `value` of a `function` at `argument`, which is taken to be rounded. Any two functions
    /// have different names, since their errors differ even where their values agree.
    pub fn rounded(&self, value: Wide, function: impl Hash, argument: Wide) -> Wide {
        self.noise.map_or(value, |noise| {
            let noise = noise.with(FxBuildHasher.hash_one(function));
            noisy::blur(noise, value, noisy::fingerprint(&[argument]))
        })
    }

    /// A number from outside, which is taken to be rounded unless it has few digits.
    #[inline]
    pub fn input(&self, value: Wide) -> Wide {
        self.noise.map_or(value, |noise| noisy::input(noise, value))
    }

    /// Whether this is a noisy ring, and has added an error to `value`.
    pub fn is_blurred(&self, value: Wide) -> bool {
        self.noise.is_some() && noisy::is_blurred(value)
    }

    /// The element for an exact number.
    pub fn fraction(&self, value: &RBig) -> Wide {
        let parts = [value.numerator(), value.denominator().as_ibig()];
        if parts.iter().all(|part| part.bit_len() <= f64::MANTISSA_DIGITS as usize) {
            let [above, below] = parts.map(|part| part.to_f64().value().into());
            return self.quotient(above, below);
        }
        let nearest = Wide::from(value);
        match self.noise {
            Some(noise) if nearest.to_rational().as_ref() != Some(value) => {
                noisy::blur(noise, nearest, FxBuildHasher.hash_one(parts))
            }
            _ => nearest,
        }
    }

    /// `base` to a rational power, if that is real.
    pub fn power(&self, base: Wide, exponent: &RBig) -> Option<Wide> {
        let (above, below) = (exponent.numerator(), exponent.denominator());
        if let (true, Ok(degree)) = (above.is_one(), u64::try_from(below)) {
            return self.root(&base, degree);
        }
        if base.is_zero() || base == Wide::ONE {
            return Some(base);
        }
        if base.mantissa < 0.0 && !below.bit(0) {
            return None;
        }
        // The whole part of the exponent need not be rounded.
        let whole = i64::try_from(exponent.trunc()).unwrap_or(0);
        let (mut size, mut rest) = (base.abs().pow(whole), Wide::ZERO);
        if !exponent.is_int() || whole == 0 {
            rest = self.fraction(&(exponent - RBig::from(whole)));
            size = size * base.abs().powf(rest.to_f64());
        }
        let size = self.rounded(size, ("power", whole, noisy::fingerprint(&[rest])), base.abs());
        Some(if base.mantissa < 0.0 && above.bit(0) { -size } else { size })
    }

    /// The error of a `plain` result that the same result from a noisy ring suggests.
    #[inline]
    pub fn error(plain: Wide, noisy: Wide) -> Wide {
        const PART: f64 = WideReals::SAFETY / WideReals::GAIN;
        // An error in an exponent moves the result by a power, and not by a multiple.
        let bits = PART * (plain.exponent - noisy.exponent) as f64;
        let error = if plain.exponent == noisy.exponent {
            Wide::new(PART * (plain.mantissa - noisy.mantissa), plain.exponent)
        } else if bits >= 1.0 && !noisy.is_zero() {
            Wide::new(plain.mantissa, plain.exponent + bits as i64)
        } else {
            (plain - noisy) * PART.into()
        };
        error.abs()
    }

    #[inline]
    fn quotient(&self, a: Wide, b: Wide) -> Wide {
        self.noise.map_or_else(|| a / b, |noise| noisy::quotient(noise, a, b))
    }
}

impl Ring for WideReals {
    type Elem = Wide;

    #[inline]
    fn integer(&self, value: i64) -> Wide {
        let nearest = Wide::from(value as f64);
        match self.noise {
            Some(noise) if value as f64 as i128 != value.into() => {
                noisy::blur(noise, nearest, value.unsigned_abs())
            }
            _ => nearest,
        }
    }

    #[inline]
    fn zero(&self) -> Wide {
        Wide::ZERO
    }

    #[inline]
    fn is_zero(&self, a: &Wide) -> bool {
        a.is_zero()
    }

    #[inline]
    fn add(&self, a: &Wide, b: &Wide) -> Wide {
        match self.noise {
            _ if a.is_zero() => *b,
            Some(noise) => noisy::sum(noise, *a, *b),
            None => *a + *b,
        }
    }

    #[inline]
    fn sub(&self, a: &Wide, b: &Wide) -> Wide {
        self.add(a, &-*b)
    }

    #[inline]
    fn mul(&self, a: &Wide, b: &Wide) -> Wide {
        match self.noise {
            _ if a.is_zero() || b.is_zero() => Wide::ZERO,
            Some(noise) => noisy::product(noise, *a, *b),
            None => *a * *b,
        }
    }

    fn inverse(&self, a: &Wide) -> Option<Wide> {
        self.divide(&Wide::ONE, a)
    }

    #[inline]
    fn divide(&self, a: &Wide, b: &Wide) -> Option<Wide> {
        (!b.is_zero()).then(|| self.quotient(*a, *b))
    }

    fn root(&self, a: &Wide, degree: u64) -> Option<Wide> {
        let root = if a.to_f64().is_normal() || a.is_zero() || !a.is_finite() {
            a.to_f64().root(degree)?.into()
        } else {
            let (whole, rest) = (a.exponent.unsigned_abs(), a.exponent.signum());
            let (twos, part) = (whole.checked_div(degree)? as i64, (whole % degree) as i64);
            let fraction = ((rest * part) as f64 / degree as f64).exp2();
            Wide::new(a.mantissa.root(degree)? * fraction, rest * twos)
        };
        Some(if self.pow(&root, degree) == *a {
            root
        } else {
            self.rounded(root, ("root", degree), *a)
        })
    }

    fn exp(&self, a: &Wide) -> Option<Wide> {
        Some(if a.is_zero() { Wide::ONE } else { self.rounded(Wide::exp(a.to_f64()), "exp", *a) })
    }

    fn log(&self, a: &Wide) -> Option<Wide> {
        Scalar::log(a.mantissa)?;
        Some(if *a == Wide::ONE { Wide::ZERO } else { self.rounded(a.ln().into(), "log", *a) })
    }
}

impl Blocks<Wide> for WideReals {
    type Spectrum = Multiplicand<'static>;
    type Scratch = Transformer;

    const ROUNDS: bool = true;

    fn tuning(&self) -> Tuning {
        Tuning { leaf: 8, min_block: 128, max_block: 1 << 24, branching: 8 }
    }

    #[inline]
    fn dot(&self, start: &Wide, a: &[Wide], b: &[Wide]) -> Wide {
        match self.noise {
            Some(noise) => noisy::dot(noise, *start, a, b),
            None => direct::dot(*start, a, b).value(),
        }
    }

    fn middle_direct(&self, a: &[Wide], w: &[Wide], out: &mut [Wide]) {
        if a.is_empty() {
            return;
        }
        let w = &w[1..a.len() + out.len()];
        let blur = self.noise.map(|noise| noisy::Products::new(noise, a, w));
        for (first, out) in (0..).step_by(direct::LANES).zip(out.chunks_mut(direct::LANES)) {
            let sums = direct::outputs(a, w, a.len() + first - 1);
            for ((t, out), sum) in (first..).zip(out).zip(sums) {
                let sum = blur.as_ref().map_or_else(|| sum.value(), |blur| blur.apply(sum, t));
                *out = self.add(out, &sum);
            }
        }
    }

    fn transform(
        &self,
        size: usize,
        values: &[Wide],
        out: &mut Multiplicand<'static>,
        _: &mut Transformer,
    ) {
        out.set(size, values);
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Multiplicand<'static>, &Multiplicand<'static>)],
        out: &mut [Wide],
        fft: &mut Transformer,
    ) {
        tiles::add_sum(size, self.noise, pairs, out, fft);
    }
}
