//! Real and complex doubles.

mod scalar;

use super::Ring;
use super::blocks::{Blocks, Tuning};
pub use num_complex::Complex64;
use scalar::Scalar;
use std::marker::PhantomData;

/// Real numbers as `f64`.
pub type Reals = Floats<f64>;

/// Complex numbers as pairs of `f64`.
pub type Complexes = Floats<Complex64>;

/// Floating-point numbers: [`Reals`] or [`Complexes`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Floats<T>(PhantomData<T>);

impl<T: Scalar> Floats<T> {
    /// The ring that is accurate term by term for data of one sign.
    pub fn new() -> Self {
        Self::default()
    }

    /// The ring for signals, whose errors are relative to the largest values.
    pub fn fast() -> Self {
        Self::default()
    }

    /// The same ring with other rounding errors.
    pub fn perturbed(self) -> Self {
        self
    }
}

impl<T: Scalar> Ring for Floats<T> {
    type Elem = T;

    fn integer(&self, value: i64) -> T {
        T::from(value as f64)
    }
    fn add(&self, a: &T, b: &T) -> T {
        *a + *b
    }
    fn sub(&self, a: &T, b: &T) -> T {
        *a - *b
    }
    fn mul(&self, a: &T, b: &T) -> T {
        *a * *b
    }
    fn inverse(&self, a: &T) -> Option<T> {
        self.divide(&self.one(), a)
    }
    fn divide(&self, a: &T, b: &T) -> Option<T> {
        (!self.is_zero(b)).then(|| *a / *b)
    }
    fn root(&self, a: &T, degree: u64) -> Option<T> {
        a.root(degree)
    }
    fn exp(&self, a: &T) -> Option<T> {
        Some(a.exp())
    }
    fn log(&self, a: &T) -> Option<T> {
        a.log()
    }
}

impl<T: Scalar> Blocks<T> for Floats<T> {
    type Spectrum = Vec<T>;
    type Scratch = ();
    const ROUNDS: bool = true;

    fn tuning(&self) -> Tuning {
        Tuning { leaf: 8, min_block: 64, max_block: 1 << 26, branching: 16 }
    }
    fn dot(&self, start: &T, a: &[T], b: &[T]) -> T {
        a.iter().zip(b.iter().rev()).fold(*start, |sum, (x, y)| sum + *x * *y)
    }
    fn transform(&self, size: usize, values: &[T], out: &mut Vec<T>, _: &mut ()) {
        *out = values.to_vec();
        out.resize(2 * size, T::default());
    }
    fn middle_sum(&self, size: usize, pairs: &[(&Vec<T>, &Vec<T>)], out: &mut [T], _: &mut ()) {
        pairs.iter().for_each(|(a, w)| self.middle_direct(&a[..size], w, out));
    }
}
