//! Plain spectra of floats as lists of complex values.

use super::fft::Transformer;
use super::scalar::Scalar;
use super::{Complex64, Complexes, Floats};
use crate::ring::blocks::{Evaluation, Pointwise};

/// Sums of products of values below this cannot overflow.
const LARGEST: f64 = 1e100;

pub struct ComplexPoints {
    field: [Complexes; 1],
    size: usize,
    points: usize,
    fft: Transformer,
}

impl<T: Scalar> Pointwise for Floats<T> {
    type Field = Complexes;
    type Evaluation = ComplexPoints;

    fn evaluation(&self, size: usize, _: usize) -> ComplexPoints {
        let field = Complexes { perturbed: self.perturbed, ..Complexes::fast() };
        let points = if T::REAL { size } else { 2 * size };
        ComplexPoints { field: [field], size, points, fft: Transformer::default() }
    }

    fn admits(&self, value: &T) -> bool {
        value.is_finite() && value.magnitude() < LARGEST
    }
}

impl<T: Scalar> Evaluation<T, Complexes> for ComplexPoints {
    fn fields(&self) -> (&[Complexes], usize) {
        (&self.field, self.points)
    }

    fn evaluate(&mut self, values: &[T]) -> &[Complex64] {
        self.fft.evaluate(self.size, values, 1.0)
    }

    fn add_middle(&mut self, points: &[Complex64], out: &mut [T]) {
        points.clone_into(&mut self.fft.points);
        self.fft.add_inverse(self.size, 1.0, out);
    }
}
