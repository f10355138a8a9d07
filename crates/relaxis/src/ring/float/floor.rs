//! Lower bounds on Σ |a_i·w_j| for all outputs of a sum of middle products, with no transform.
//!
//! Take any level τ, and let d_j be how far |w_j| falls short of it. Then Σ |a_i·w_j| is at least
//! τ·Σ |a_i| − ‖a‖·‖d‖. That is applied to each chunk of a block and the two chunks of the window
//! that it meets, so the bound follows a slope, and is not upset by some small values.

use super::scalar::{Scalar, larger, times_power_of_two};
use super::sum::{Pair, PerPair};
use super::tilt::Tilt;
use relaxis_ntt::support::vectorised;

/// A block is cut into this many chunks, and so are the outputs.
pub(super) const CHUNKS: usize = 16;

/// What the bound needs of a block or a window, in units of 2^`exponent`.
#[derive(Default)]
pub(super) struct Profile {
    exponent: i64,
    norm: f64,
    /// Σ |a_i| and ‖a‖ for each chunk.
    masses: [[f64; 2]; CHUNKS],
    /// τ and ‖d‖ for each chunk together with the next.
    levels: [f64; 2 * CHUNKS - 1],
    shortfalls: [f64; 2 * CHUNKS - 1],
}

impl Profile {
    /// The profile of up to 2·`size` values, whose squares add up to `energy`.
    pub fn new<T: Scalar>(size: usize, values: &[T], exponent: i64, energy: f64) -> Self {
        let mut profile = Self { exponent, norm: energy.sqrt(), ..Self::default() };
        let length = size / CHUNKS;
        if length == 0 {
            return profile;
        }
        // A chunk that is cut short keeps the level 0.
        let mut chunks = [[0.0; 2]; 2 * CHUNKS];
        vectorised(
            #[inline(always)]
            || {
                for (j, chunk) in values.chunks(length).enumerate() {
                    let mass = sum_of(chunk, |x| x);
                    if let Some(entry) = profile.masses.get_mut(j) {
                        *entry = [mass, sum_of(chunk, |x| x * x).sqrt()];
                    }
                    if chunk.len() == length {
                        let level = mass / (2 * length) as f64;
                        chunks[j] = [level, sum_of(chunk, |x| larger(level - x, 0.0).powi(2))];
                    }
                }
            },
        );
        for (j, ([low, d], [high, e])) in chunks.iter().zip(&chunks[1..]).enumerate() {
            (profile.levels[j], profile.shortfalls[j]) = (low.min(*high), (d + e).sqrt());
        }
        profile
    }
}

/// The sum of a function of the magnitudes.
#[inline(always)]
fn sum_of<T: Scalar>(values: &[T], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for chunk in chunks {
        for lane in 0..8 {
            sums[lane] += term(chunk[lane].magnitude());
        }
    }
    let [a, b, c, d] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    rest.iter().fold((a + c) + (b + d), |sum, x| sum + term(x.magnitude()))
}

/// The bounds for one sum under one tilt, in units of 2^`exponent`.
pub(super) struct Floor {
    pub exponent: i64,
    /// Σ ‖a‖·‖w‖ over the pairs. The bounds round by a few times 2⁻⁵² of this.
    pub noise: f64,
    size: usize,
    chunks: [f64; CHUNKS],
}

impl Floor {
    pub fn new<T: Scalar>(size: usize, pairs: &[Pair<T>], tilt: Tilt) -> Self {
        let profiles: PerPair<_> =
            pairs.iter().map(|(a, w)| (a.profile(size, tilt), w.profile(size, tilt))).collect();
        let exponent = profiles.iter().map(|(a, w)| a.exponent + w.exponent).max().unwrap_or(0);
        let (mut noise, mut chunks) = (0.0, [0.0; CHUNKS]);
        vectorised(
            #[inline(always)]
            || {
                for (a, w) in &profiles {
                    let weight = times_power_of_two(1.0, a.exponent + w.exponent - exponent);
                    noise += weight * a.norm * w.norm;
                    for (j, [mass, norm]) in a.masses.iter().rev().enumerate() {
                        let (mass, norm) = (weight * mass, weight * norm);
                        let (levels, shortfalls) = (&w.levels[j..], &w.shortfalls[j..]);
                        for t in 0..CHUNKS {
                            chunks[t] += larger(mass * levels[t] - norm * shortfalls[t], 0.0);
                        }
                    }
                }
            },
        );
        Self { exponent, noise, size, chunks }
    }

    /// The bound that holds for each of the first `count` outputs.
    pub fn below(&self, count: usize) -> f64 {
        let chunks = self.chunks.iter().take((count * CHUNKS).div_ceil(self.size));
        chunks.copied().reduce(f64::min).unwrap_or(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::super::spectrum::Spectrum;
    use super::*;

    /// The floor of the first `count` outputs, and the least of their true sums.
    fn floor_and_truth(a: &[f64], w: &[f64], size: usize, count: usize) -> (f64, f64) {
        let [block, window] = [a, w].map(|values| Spectrum::new(size, values.iter().copied()));
        let floor = Floor::new(size, &[(&block, &window)], Tilt::default());
        let term = |t: usize, i: usize| (a[i] * w.get(size + t - i).unwrap_or(&0.0)).abs();
        let sums = (0..count).map(|t| (0..a.len()).map(|i| term(t, i)).sum());
        let floor = times_power_of_two(floor.below(count), floor.exponent);
        (floor, sums.fold(f64::INFINITY, f64::min))
    }

    #[test]
    fn the_floor_is_never_above_the_terms() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for round in 0..3000 {
            let size = 8 << rng.usize(..5);
            let mut operand = |most: usize| -> Vec<f64> {
                let length = if rng.bool() { most } else { rng.usize(..most) };
                let (holes, power) = (rng.f64().powi(4), rng.i32(-8..3));
                let (gap, scale) = (rng.usize(..most), [1.0, 1e-100, 1e100][rng.usize(..3)]);
                let gap = gap..gap + rng.usize(..size / 4);
                let value = |i: usize| match rng.f64() < holes || gap.contains(&i) {
                    true => 0.0,
                    false => scale * (rng.f64() - 0.3) * (i as f64 + 1.0).powi(power),
                };
                (0..length).map(value).collect()
            };
            let (a, w) = (operand(size), operand(2 * size));
            let (floor, truth) = floor_and_truth(&a, &w, size, rng.usize(1..=size));
            assert!(floor <= truth, "{round}: {floor:e} is above {truth:e}");
        }
    }

    #[test]
    fn the_floor_follows_a_steep_window() {
        let rng = &mut fastrand::Rng::with_seed(2);
        let a: Vec<f64> = (0..1024).map(|_| rng.f64() - 0.5).collect();
        let w: Vec<f64> = (1..=2048).map(|k| f64::from(k).powi(-8)).collect();
        let (floor, truth) = floor_and_truth(&a, &w, 1024, 1024);
        assert!(floor > truth / 4.0, "{floor:e} is far below {truth:e}");
    }
}
