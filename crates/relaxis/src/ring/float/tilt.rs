//! Exponential rescaling. Multiplying both operands by rⁱ multiplies their product by rⁱ, so a
//! slope in the logarithm of the data can be taken out before a transform and put back after it.

use super::scalar::{Scalar, binary_exponent, larger, times_power_of_two};
use std::sync::OnceLock;

/// A window whose ends differ by fewer bits than this is left as it is.
const LEVEL_ENOUGH: f64 = 10.0;

/// A slope in whole bits per eighth of a window. The steps are coarse so that neighbouring windows
/// get the same tilt, and can share the spectra of the blocks and one inverse transform.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tilt(i64);

impl Tilt {
    /// The tilt that levels `values`, the stretch of a window between its first and last non-zeros.
    pub fn fit<T: Scalar>(size: usize, values: &[T]) -> Self {
        let stretch = values.len() / 8;
        if stretch == 0 {
            return Self(0);
        }
        let peaks: [f64; 8] = std::array::from_fn(|j| peak(&values[j * stretch..][..stretch]));
        // The median ignores a spike, or the head of a power law.
        let mut rises: smallvec::SmallVec<[i64; 4]> = (0..4)
            .filter(|&j| peaks[j] > 0.0 && peaks[j + 4] > 0.0)
            .map(|j| eighths_of_bits(peaks[j + 4]) - eighths_of_bits(peaks[j]))
            .collect();
        rises.sort_unstable_by_key(|rise| rise.abs());
        let Some(&rise) = rises.get(rises.len().saturating_sub(1) / 2) else { return Self(0) };
        let slope = rise as f64 / (8 * 4 * stretch) as f64;
        let level = (slope * (2 * size) as f64).abs() < LEVEL_ENOUGH;
        if level { Self(0) } else { Self::of_slope(size, slope) }
    }

    /// The nearest tilt to so many bits for each index, among those whose ramp does not overflow.
    pub fn of_slope(size: usize, slope: f64) -> Self {
        let steepest = (1 << 60) / size as i64;
        Self(((slope * period(size) as f64).round() as i64).clamp(-steepest, steepest))
    }

    /// The factors of this tilt for blocks of `size`.
    pub fn ramp(self, size: usize) -> Ramp {
        static FRACTIONS: [OnceLock<Vec<f64>>; 64] = [const { OnceLock::new() }; 64];
        let period = if self.0 == 0 { 1 } else { period(size) };
        let fractions = FRACTIONS[period.ilog2() as usize]
            .get_or_init(|| (0..period).map(|j| (j as f64 / period as f64).exp2()).collect());
        Ramp { rise: self.0, shift: period.ilog2(), fractions }
    }
}

fn period(size: usize) -> usize {
    size.div_ceil(4)
}

/// About 8·log₂ x.
fn eighths_of_bits(x: f64) -> i64 {
    let exponent = binary_exponent(x);
    8 * exponent + (8.0 * (times_power_of_two(x, -exponent) - 1.0)) as i64
}

/// The largest magnitude among finite values.
fn peak<T: Scalar>(values: &[T]) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let lanes = chunks.iter().fold([0.0; 8], |peaks, chunk| {
        std::array::from_fn(|lane| larger(peaks[lane], chunk[lane].magnitude()))
    });
    rest.iter().map(|x| x.magnitude()).chain(lanes).fold(0.0, larger)
}

/// The factors 2^(rise·i/2^shift). Exponents are kept as integers, so each factor is right to the
/// last place however large it is, and none overflows.
#[derive(Clone, Copy)]
pub(super) struct Ramp {
    rise: i64,
    shift: u32,
    fractions: &'static [f64],
}

impl Ramp {
    /// The whole exponent and the remaining factor, in [1, 2), at `index`.
    #[inline]
    pub fn at(self, index: i64) -> (i64, f64) {
        let place = (self.rise * index) as usize & (self.fractions.len() - 1);
        (self.bits(index), self.fractions[place])
    }

    /// The whole exponent at `index`.
    #[inline]
    pub fn bits(self, index: i64) -> i64 {
        (self.rise * index) >> self.shift
    }

    /// The values divided by the ramp and by a power of two, so that the largest is near 1, and
    /// the exponent of that power.
    pub fn level<T: Scalar>(self, values: &[T]) -> (Vec<T>, i64) {
        let height = |(x, i): (&T, i64)| {
            (!x.is_zero()).then(|| binary_exponent(x.magnitude()) + self.bits(-i))
        };
        let top = values.iter().zip(0..).filter_map(height).max().unwrap_or(0);
        let levelled = values.iter().zip(0..).map(|(x, i)| {
            let (exponent, fraction) = self.at(-i);
            // What is far below the rounding errors is dropped, as subnormal numbers are slow.
            if height((x, i)).is_some_and(|height| height > top - 128) {
                times_power_of_two(*x, exponent - top) * fraction
            } else {
                T::default()
            }
        });
        (levelled.collect(), top)
    }

    /// `x` times the ramp at `index`, times 2^`exponent`.
    #[inline]
    pub fn restore<T: Scalar>(self, x: T, index: usize, exponent: i64) -> T {
        let (whole, fraction) = self.at(index as i64);
        times_power_of_two(x * fraction, whole + exponent)
    }
}
