//! One output as a sum of separate products, on any ring and schedule.

use super::{Product, Taps};
use crate::product::{Method, SemiRelaxed};
use crate::ring::Ring;
use std::ops::Range;

/// A product for each input.
struct Row<R: Ring>(Vec<SemiRelaxed<R>>);

pub(super) fn new<R: Ring>(
    ring: &R,
    taps: &Taps<'_, R::Elem>,
    entries: Range<usize>,
    method: Method,
) -> Box<dyn Product<R::Elem>> {
    let products = entries.map(|entry| SemiRelaxed::with_method(ring, &taps.entry(entry), method));
    Box::new(Row(products.collect()))
}

impl<R: Ring> Product<R::Elem> for Row<R> {
    fn step(&mut self, _: usize, inputs: Option<&[R::Elem]>, outputs: &mut [R::Elem]) {
        for (j, product) in self.0.iter_mut().enumerate() {
            let term = match inputs {
                Some(inputs) => product.push(inputs[j].clone()),
                None => product.history(),
            };
            outputs[0] = if j == 0 { term } else { product.ring.add(&outputs[0], &term) };
        }
    }

    fn kernel(&self, entry: usize) -> Vec<R::Elem> {
        self.0[entry].kernel.clone()
    }

    fn kept(&self, input: usize, _: usize) -> Vec<R::Elem> {
        self.0[input].kept()
    }
}
