//! Plain transforms of blocks, and sums of their products.
//!
//! Complex values go through a cyclic transform of length 2·size. Real ones are taken modulo
//! x^size − i, which packs them into `size` complex points; that makes the product negacyclic,
//! and a middle product does not see the difference.

use super::scalar::Scalar;
use num_complex::Complex64;
use relaxis_ntt::vectorised;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, OnceLock};

/// Points whose sums stay in the first-level cache while all pairs are added to them.
const TILE: usize = 256;

/// The transform of one number of points.
struct Plan {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The powers of a root of xⁿ = i, which only real values need.
    twist: OnceLock<Vec<Complex64>>,
}

impl Plan {
    fn get(points: usize) -> &'static Self {
        static PLANS: [OnceLock<Plan>; 64] = [const { OnceLock::new() }; 64];
        PLANS[points.ilog2() as usize].get_or_init(|| {
            let mut planner = FftPlanner::new();
            Self {
                forward: planner.plan_fft_forward(points),
                inverse: planner.plan_fft_inverse(points),
                twist: OnceLock::new(),
            }
        })
    }

    fn twist(&self) -> &[Complex64] {
        let n = self.forward.len();
        let root = |j| Complex64::cis(FRAC_PI_2 * (j as f64 / n as f64));
        self.twist.get_or_init(|| (0..n).map(root).collect())
    }
}

/// The working memory of the transforms.
#[derive(Default)]
pub struct Transformer {
    /// The spectrum that [`Transformer::add_inverse`] takes back.
    pub(super) sum: Vec<Complex64>,
    work: Vec<Complex64>,
}

impl Transformer {
    /// The spectrum of up to 2·`size` values, each multiplied by `gain`.
    pub(super) fn forward<T: Scalar>(
        &mut self,
        size: usize,
        values: &[T],
        gain: f64,
    ) -> Vec<Complex64> {
        let n = if T::REAL { size } else { 2 * size };
        let (plan, mut points) = (Plan::get(n), Vec::with_capacity(n));
        if T::REAL {
            let (low, high) = values.split_at(values.len().min(size));
            let (twist, real) = (plan.twist(), |x: &T| x.to_complex().re * gain);
            points.resize(n, Complex64::ZERO);
            vectorised(
                #[inline(always)]
                || {
                    let (both, rest) = points.split_at_mut(high.len());
                    for (((z, x), y), root) in both.iter_mut().zip(low).zip(high).zip(twist) {
                        *z = Complex64::new(real(x), real(y)) * root;
                    }
                    let (low, twist) = (&low[high.len()..], &twist[high.len()..]);
                    for ((z, x), root) in rest.iter_mut().zip(low).zip(twist) {
                        *z = root * real(x);
                    }
                },
            );
        } else {
            points.extend(values.iter().map(|x| x.to_complex() * gain));
            points.resize(n, Complex64::ZERO);
        }
        run(&*plan.forward, &mut points, &mut self.work);
        points
    }

    /// Sets `sum` to Σ weight·a·w over spectra of one length, of which there is at least a pair.
    pub(super) fn multiply(&mut self, terms: &[(f64, &[Complex64], &[Complex64])]) {
        self.sum.resize(terms[0].1.len(), Complex64::ZERO);
        vectorised(
            #[inline(always)]
            || {
                for (index, sums) in self.sum.chunks_mut(TILE).enumerate() {
                    sums.fill(Complex64::ZERO);
                    for (weight, a, w) in terms {
                        let (a, w) = (&a[index * TILE..], &w[index * TILE..]);
                        let points = sums.iter_mut().zip(a).zip(w);
                        if *weight == 1.0 {
                            points.for_each(|((sum, x), y)| *sum += x * y);
                        } else {
                            points.for_each(|((sum, x), y)| *sum += x * y * weight);
                        }
                    }
                }
            },
        );
    }

    /// Adds `gain` times the middle product whose spectrum is `sum` to `out`.
    pub(super) fn add_inverse<T: Scalar>(&mut self, gain: f64, out: &mut [T]) {
        let n = self.sum.len();
        let (plan, scale) = (Plan::get(n), gain / n as f64);
        run(&*plan.inverse, &mut self.sum, &mut self.work);
        if T::REAL {
            let twist = plan.twist();
            vectorised(
                #[inline(always)]
                || {
                    for ((out, z), root) in out.iter_mut().zip(&self.sum).zip(twist) {
                        *out = *out + T::from((z.im * root.re - z.re * root.im) * scale);
                    }
                },
            );
        } else {
            for (out, z) in out.iter_mut().zip(&self.sum[n / 2..]) {
                *out = *out + T::from_complex(z * scale);
            }
        }
    }
}

fn run(fft: &dyn Fft<f64>, points: &mut [Complex64], work: &mut Vec<Complex64>) {
    work.resize(work.len().max(fft.get_inplace_scratch_len()), Complex64::ZERO);
    fft.process_with_scratch(points, work);
}
