//! Arithmetic that rounds the other way, to show how far rounding moves a result.
//!
//! An exact result stays as it is, and any other goes to the farther of its two neighbours. The
//! rule keeps every symmetry of ordinary rounding, so what cancels exactly still does.

use super::scalar::Scalar;
use num_complex::Complex64;
use relaxis_ntt::support::vectorised;

/// A sum of products, with what its roundings have lost.
pub(crate) struct Compensated {
    sum: f64,
    error: f64,
    /// The sum of the signs of the products that were too small to leave a trace in `error`.
    underflows: f64,
}

impl Compensated {
    #[inline(always)]
    pub fn add_product(&mut self, a: f64, b: f64) {
        if a == 0.0 || b == 0.0 {
            return;
        }
        let product = a * b;
        if product.abs() < f64::MIN_POSITIVE {
            self.underflows += product.signum();
        }
        let (sum, error) = two_sum(self.sum, product);
        self.sum = sum;
        self.error += error + a.mul_add(b, -product);
    }

    #[inline(always)]
    fn round(self) -> f64 {
        let (sum, error) = two_sum(self.sum, self.error);
        match sum {
            _ if !sum.is_finite() => self.sum,
            _ if sum.abs() < f64::MIN_POSITIVE => step(sum, self.underflows),
            _ => step(sum, error),
        }
    }
}

/// The rounded sum and its exact error, by Knuth's method.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// The neighbour of `x` in the given direction, or `x` if there is no direction.
#[inline(always)]
fn step(x: f64, direction: f64) -> f64 {
    match direction {
        _ if direction > 0.0 => x.next_up(),
        _ if direction < 0.0 => x.next_down(),
        _ => x,
    }
}

/// `start + Σ a[i]·b[n − 1 − i]`.
#[inline(never)]
pub(super) fn dot<T: Scalar>(start: T, a: &[T], b: &[T]) -> T {
    vectorised(
        #[inline(always)]
        || {
            let Complex64 { re, im } = start.to_complex();
            let mut sums = [re, im].map(|sum| Compensated { sum, error: 0.0, underflows: 0.0 });
            for (x, y) in a.iter().zip(b.iter().rev()) {
                x.add_product_to(*y, &mut sums);
            }
            let [re, im] = sums;
            T::from_complex(Complex64::new(re.round(), im.round()))
        },
    )
}

/// `a / b`.
#[inline(never)]
pub(super) fn quotient<T: Scalar>(a: T, b: T) -> T {
    let quotient = a.quotient(b);
    let remainder = dot(a, &[quotient * -1.0], &[b]).to_complex();
    // Only the direction counts, and the remainder over b itself could underflow.
    let direction = remainder * (b.to_complex() / b.magnitude()).conj();
    let Complex64 { re, im } = quotient.to_complex();
    T::from_complex(Complex64::new(step(re, direction.re), step(im, direction.im)))
}

/// A neighbour of a value that is known to be inexact, and may have underflowed to 0.
pub(super) fn nudge<T: Scalar>(x: T) -> T {
    x * (1.0 + f64::EPSILON) + T::from(0f64.next_up())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_results_stay_and_others_cross_the_true_value() {
        assert_eq!(dot(1.0, &[2.0, 0.5], &[4.0, 3.0]), 9.0);
        assert_eq!(dot(0.0, &[0.1, -0.3], &[0.1, 0.3]), 0.0);
        assert_eq!(dot(1.0, &[1e-30], &[1.0]), 1f64.next_up());
        assert_eq!(dot(0.0, &[1e-200], &[-1e-200]), 0f64.next_down());
        assert_eq!(dot(0.0, &[1e200], &[1e200]), f64::INFINITY);
        assert_eq!(quotient(3.0, 4.0), 0.75);
        assert_eq!(quotient(1.0, -3.0), (-1f64 / 3.0).next_down());
        assert_eq!(quotient(1e-300, 1e300), 0f64.next_up());
    }
}
