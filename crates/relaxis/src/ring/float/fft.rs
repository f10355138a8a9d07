//! Plain transforms of blocks, and sums of their products.
//!
//! Complex values go through a cyclic transform of length 2·size. Real ones are taken modulo
//! x^size − i, which packs them into `size` complex points; that makes the product negacyclic,
//! and a middle product does not see the difference.

use super::scalar::Scalar;
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use relaxis_ntt::Buffer;
use relaxis_ntt::support::vectorised;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::FRAC_PI_2;
use std::hint::black_box;
use std::sync::{Arc, OnceLock};

/// The real parts of this many points fill a cache line.
const LANES: usize = 8;

/// The real and the imaginary parts of neighbouring points: their products need no shuffles.
type Group = [[f64; LANES]; 2];

/// A spectrum. Fresh memory is a large part of its cost, and a [`Buffer`] gets huge pages.
pub(super) struct Points(Buffer);

impl Points {
    fn new(points: &[Complex64]) -> Self {
        let mut buffer = Buffer::default();
        let words = buffer.resize(size_of_val(points) / size_of::<u32>());
        for (group, points) in
            cast_slice_mut::<_, Group>(words).iter_mut().zip(points.as_chunks::<LANES>().0)
        {
            for lane in 0..LANES {
                [group[0][lane], group[1][lane]] = [points[lane].re, points[lane].im];
            }
        }
        Self(buffer)
    }

    #[inline]
    pub fn groups(&self) -> &[Group] {
        cast_slice(&self.0)
    }
}

/// The transform of one number of points.
struct FftPlan {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The powers of a root of xⁿ = i, which only real values need.
    twist: OnceLock<Vec<Complex64>>,
}

impl FftPlan {
    fn get(points: usize) -> &'static Self {
        static PLANS: [OnceLock<FftPlan>; 64] = [const { OnceLock::new() }; 64];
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
    /// What is being transformed. [`Transformer::add_inverse`] takes its spectrum from here.
    pub(super) points: Vec<Complex64>,
    work: Vec<Complex64>,
}

impl Transformer {
    /// The spectrum of up to 2·`size` values, each multiplied by `gain`. `size` is at least 8.
    pub(super) fn evaluate<T: Scalar>(
        &mut self,
        size: usize,
        values: &[T],
        gain: f64,
    ) -> &[Complex64] {
        let n = if T::REAL { size } else { 2 * size };
        let (plan, points) = (FftPlan::get(n), grown(&mut self.points, n));
        if T::REAL {
            let (low, high) = values.split_at(values.len().min(size));
            let (twist, real) = (plan.twist(), |x: &T| x.to_complex().re * gain);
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
            points.iter_mut().zip(values).for_each(|(z, x)| *z = x.to_complex() * gain);
        }
        points[values.len().min(n)..].fill(Complex64::ZERO);
        run(&*plan.forward, points, &mut self.work);
        points
    }

    /// The same as [`Transformer::evaluate`], laid out for [`Transformer::multiply`].
    pub(super) fn forward<T: Scalar>(&mut self, size: usize, values: &[T], gain: f64) -> Points {
        Points::new(self.evaluate(size, values, gain))
    }

    /// Sets `points` to Σ weight·a·w over spectra of one length, of which there is at least a pair.
    pub(super) fn multiply(&mut self, terms: &[(f64, &[Group], &[Group])]) {
        let groups = terms[0].1.len();
        let points = grown(&mut self.points, LANES * groups).as_chunks_mut::<LANES>().0;
        vectorised(
            #[inline(always)]
            || {
                for (i, points) in points.iter_mut().enumerate() {
                    let mut sum = Group::default();
                    for (weight, a, w) in terms {
                        let ([x, y], [u, v]) = (&a[i], &w[i]);
                        for lane in 0..LANES {
                            sum[0][lane] += (x[lane] * u[lane] - y[lane] * v[lane]) * weight;
                            sum[1][lane] += (x[lane] * v[lane] + y[lane] * u[lane]) * weight;
                        }
                    }
                    // Left to itself, the compiler interleaves the sums too, and shuffles each term.
                    let [re, im] = black_box(sum);
                    *points = std::array::from_fn(|lane| Complex64::new(re[lane], im[lane]));
                }
            },
        );
    }

    /// Adds `gain` times the middle product whose spectrum is in `points` to `out`.
    pub(super) fn add_inverse<T: Scalar>(&mut self, size: usize, gain: f64, out: &mut [T]) {
        let n = if T::REAL { size } else { 2 * size };
        let (plan, scale) = (FftPlan::get(n), gain / n as f64);
        run(&*plan.inverse, &mut self.points[..n], &mut self.work);
        if T::REAL {
            let twist = plan.twist();
            vectorised(
                #[inline(always)]
                || {
                    for ((out, z), root) in out.iter_mut().zip(&self.points).zip(twist) {
                        *out = *out + T::from((z.im * root.re - z.re * root.im) * scale);
                    }
                },
            );
        } else {
            for (out, z) in out.iter_mut().zip(&self.points[size..n]) {
                *out = *out + T::from_complex(z * scale);
            }
        }
    }
}

fn run(fft: &dyn Fft<f64>, points: &mut [Complex64], work: &mut Vec<Complex64>) {
    fft.process_with_scratch(points, grown(work, fft.get_inplace_scratch_len()));
}

/// The start of a buffer that never shrinks, since blocks of all sizes take turns with it.
fn grown<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    buffer.resize(buffer.len().max(length), T::default());
    &mut buffer[..length]
}
