//! Sums of products, term by term. Zero times anything is zero, so that padding spreads no NaN.

use super::scalar::Scalar;
use relaxis_ntt::support::vectorised;

/// Independent sums that the compiler keeps in vector registers.
const LANES: usize = 8;

/// `start + Σ a[i]·b[n − 1 − i]`.
#[inline(always)]
pub(super) fn dot<T: Scalar>(start: T, a: &[T], b: &[T]) -> T {
    let sum = if a.len() > 2 * LANES { long_dot(start, a, b) } else { short_dot(start, a, b) };
    if sum.is_finite() { sum } else { dot_without_zeros(start, a, b) }
}

#[inline(always)]
fn short_dot<T: Scalar>(start: T, a: &[T], b: &[T]) -> T {
    a.iter().zip(b.iter().rev()).fold(start, |sum, (&x, &y)| sum + x * y)
}

#[inline(never)]
fn long_dot<T: Scalar>(start: T, a: &[T], b: &[T]) -> T {
    let ((a, a_rest), (b_rest, b)) = (a.as_chunks::<LANES>(), b.as_rchunks::<LANES>());
    let sums = vectorised(
        #[inline(always)]
        || {
            let mut sums = [T::default(); LANES];
            for (x, y) in a.iter().zip(b.iter().rev()) {
                for lane in 0..LANES {
                    sums[lane] = sums[lane] + x[lane] * y[LANES - 1 - lane];
                }
            }
            sums
        },
    );
    short_dot(sums.iter().fold(start, |sum, &x| sum + x), a_rest, b_rest)
}

#[cold]
fn dot_without_zeros<T: Scalar>(start: T, a: &[T], b: &[T]) -> T {
    let terms = a.iter().zip(b.iter().rev()).filter(|(x, y)| !x.is_zero() && !y.is_zero());
    terms.fold(start, |sum, (&x, &y)| sum + x * y)
}

/// `out[t] += Σ a[i]·w[a.len() + t − i]`.
pub(super) fn middle<T: Scalar>(a: &[T], w: &[T], out: &mut [T]) {
    vectorised(
        #[inline(always)]
        || {
            let mut done = 0;
            for out in out.as_chunks_mut::<LANES>().0 {
                let sums = middle_lanes(a, &w[done + 1..done + a.len() + LANES], out);
                if !sums.iter().fold(true, |all, sum| all & sum.is_finite()) {
                    break;
                }
                (*out, done) = (sums, done + LANES);
            }
            for (t, sum) in out.iter_mut().enumerate().skip(done) {
                *sum = dot(*sum, a, &w[t + 1..][..a.len()]);
            }
        },
    );
}

/// `start[t] + Σ a[i]·w[a.len() − 1 + t − i]`.
#[inline(always)]
fn middle_lanes<T: Scalar>(a: &[T], w: &[T], start: &[T; LANES]) -> [T; LANES] {
    // Four sets of sums hide the latency of an addition.
    let mut sums = [*start, [T::default(); LANES], [T::default(); LANES], [T::default(); LANES]];
    let (rest, fours) = a.as_rchunks::<4>();
    for (j, four) in fours.iter().rev().enumerate() {
        let w = &w[4 * j..][..LANES + 3];
        for (set, sums) in sums.iter_mut().enumerate() {
            for t in 0..LANES {
                sums[t] = sums[t] + four[3 - set] * w[set + t];
            }
        }
    }
    for (i, &x) in rest.iter().enumerate() {
        let w = &w[a.len() - 1 - i..][..LANES];
        for t in 0..LANES {
            sums[0][t] = sums[0][t] + x * w[t];
        }
    }
    std::array::from_fn(|t| (sums[0][t] + sums[1][t]) + (sums[2][t] + sums[3][t]))
}
