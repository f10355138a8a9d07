//! A matrix kernel as a network: each input is transformed once, and each output back once.

use super::{Product, Taps};
use crate::product::engine::{Hints, Shape};
use crate::product::network::{Pair, ProductSum};
use crate::product::pool::Pool;
use crate::product::relaxed::oldest_kept;
use crate::ring::Ring;

struct Matrix<R: Ring> {
    ring: R,
    /// Each input from step `start` on.
    inputs: Vec<Vec<R::Elem>>,
    start: usize,
    /// The entries, row by row. In the pool they follow the inputs.
    kernels: Vec<Vec<R::Elem>>,
    rows: Vec<ProductSum<R>>,
    pool: Pool<R>,
}

pub(super) fn new<R: Ring>(
    ring: &R,
    taps: &Taps<'_, R::Elem>,
    columns: usize,
) -> Box<dyn Product<R::Elem>> {
    let hints = Hints { length: None, kernel_length: Some(taps.length()) };
    let row = |i: usize| {
        let pairs = (0..columns).map(|j| Pair::new(Shape::Semi, [j, (i + 1) * columns + j]));
        ProductSum::new(ring, pairs.collect(), hints)
    };
    let kernel = |entry| taps.entry(entry).into_iter().map(|value| ring.reduce(value)).collect();
    Box::new(Matrix {
        ring: ring.clone(),
        inputs: vec![Vec::new(); columns],
        start: 0,
        kernels: (0..taps.entries).map(kernel).collect(),
        rows: (0..taps.entries / columns).map(row).collect(),
        pool: Pool::default(),
    })
}

impl<R: Ring> Product<R::Elem> for Matrix<R> {
    fn step(&mut self, k: usize, new: Option<&[R::Elem]>, outputs: &mut [R::Elem]) {
        let Self { ring, inputs, start, kernels, rows, pool } = self;
        let oldest = oldest_kept(kernels[0].len(), k);
        if oldest > *start {
            inputs.iter_mut().for_each(|values| drop(values.drain(..oldest - *start)));
            *start = oldest;
        }
        for (values, value) in inputs.iter_mut().zip(new.unwrap_or_default()) {
            values.push(ring.reduce(value.clone()));
        }
        for ((row, kernels), output) in
            rows.iter_mut().zip(kernels.chunks(inputs.len())).zip(outputs)
        {
            let operands = |j: usize| [&inputs[j][..], &kernels[j][..]];
            *output = match new {
                Some(_) => row.step::<0>(k, pool, operands),
                None => row.step::<1>(k, pool, operands),
            };
        }
    }

    fn kernel(&self, entry: usize) -> Vec<R::Elem> {
        self.kernels[entry].clone()
    }

    fn kept(&self, input: usize, k: usize) -> Vec<R::Elem> {
        self.inputs[input][oldest_kept(self.kernels[0].len(), k) - self.start..].to_vec()
    }
}
