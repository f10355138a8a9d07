//! The nested method for products of any shape and unknown length.

use super::Stepper;
use super::lockstep::{Lockstep, Nesting};
use super::schedule::{Schedule, epoch};
use super::tiled::Tiled;
use crate::product::engine::Shape;
use crate::ring::blocks::{Pointwise, PointwiseVisitor};

/// The length of the products that are summed directly, and so the smallest block.
const LEAF: usize = 32;

/// Makes a nested product on a ring that can run one.
pub(super) struct Builder {
    pub levels: usize,
    pub shape: Shape,
}

impl<E> PointwiseVisitor<E> for Builder {
    type Output = Box<dyn Stepper<E>>;

    fn visit<R: Pointwise<Elem = E>>(self, ring: &R) -> Self::Output {
        let Self { levels, shape } = self;
        let tiled = Tiled::new(ring, Schedule::Carries, shape);
        Box::new(Nested {
            ring: ring.clone(),
            levels,
            shape,
            tiled,
            products: None,
            retired: false,
        })
    }
}

/// Each [`epoch`] is a nested semi-relaxed product, or two, and one block for the earlier inputs.
struct Nested<R: Pointwise> {
    ring: R,
    levels: usize,
    shape: Shape,
    tiled: Tiled<R>,
    /// The products of the current epoch, once it has an input.
    products: Option<Lockstep<R>>,
    /// Whether a value that the ring does not admit has made `tiled` take over the whole product.
    retired: bool,
}

impl<R: Pointwise> Nested<R> {
    /// The products of an epoch of `length` steps, in which the first of `kernels` meets `a`.
    fn begin(&self, length: usize, kernels: &[&[R::Elem]]) -> Lockstep<R> {
        let mut padded = Vec::with_capacity(length * kernels.len());
        for kernel in kernels {
            let values = kernel.iter().cloned().chain(std::iter::repeat(self.ring.zero()));
            padded.extend(values.take(length));
        }
        let nesting = Nesting::new(length, self.levels, LEAF, self.ring.tuning().max_block);
        Lockstep::new(&self.ring, nesting, &padded.chunks(length).collect::<Vec<_>>())
    }

    /// Starts again on a schedule whose blocks take any values, and catches up to step `k`.
    #[cold]
    fn retire(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) {
        (self.products, self.retired) = (None, true);
        self.tiled = Tiled::new(&self.ring, Schedule::Cdq, self.shape);
        for step in 0..k {
            self.tiled.history(step, &a[..step], b);
        }
    }
}

impl<R: Pointwise> Stepper<R::Elem> for Nested<R> {
    fn history(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        let kernel = (self.shape == Shape::Semi).then_some(b.len());
        let latest = k.saturating_sub(1)..k;
        let new_in_b = kernel.map_or(latest.clone(), |length| 0..if k == 0 { length } else { 0 });
        if !self.retired && !a[latest].iter().chain(&b[new_in_b]).all(|x| self.ring.admits(x)) {
            self.retire(k, a, b);
        }
        let carried = self.tiled.history(k, a, b);
        let steps = epoch(k, kernel);
        if self.retired || k == steps.start {
            // A known kernel is the same in every epoch, so its spectra are kept.
            self.products.take_if(|_| kernel.is_none());
            return carried;
        }
        let count = if self.shape == Shape::Full { 2 } else { 1 };
        if self.products.is_none() {
            self.products = Some(self.begin(steps.len(), &[b, a][..count]));
        }
        let mut values = [a, if count == 2 { b } else { a }].map(|inputs| inputs[k - 1].clone());
        if let Some(products) = &mut self.products {
            products.push(k - 1 - steps.start, &mut values[..count]);
        }
        let sum = self.ring.add(&carried, &values[0]);
        if kernel.is_some() { sum } else { self.ring.add(&sum, &values[count - 1]) }
    }
}
