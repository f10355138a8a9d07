//! Van der Hoeven's nested method: many semi-relaxed products of one length, advanced together.
//!
//! With blocks of size s, block m receives Σ F_i·W_(m−i) over i < m, where F_i is the spectrum of
//! input block i and W_j that of the kernel from (j − 1)s to (j + 1)s. At each point of the
//! spectrum, that sum is the history of an online product in the block index.

use super::schedule::Tile;
use crate::ring::Ring;
use crate::ring::blocks::{Evaluation, Pointwise};

/// How a product of known length is cut into levels, as plain data.
#[derive(Clone, Copy)]
pub(super) struct Nesting {
    /// A power of two, as are `leaf` and `max_block`.
    pub length: usize,
    /// The levels of a whole product, and those that are left in this one.
    levels: usize,
    left: usize,
    /// Products of this length are summed directly.
    leaf: usize,
    max_block: usize,
}

impl Nesting {
    pub fn new(length: usize, levels: usize, leaf: usize, max_block: usize) -> Self {
        Self { length, levels, left: levels, leaf, max_block }
    }

    /// The top level's product within a block, and its product across the blocks.
    fn split(self) -> Option<[Self; 2]> {
        (self.length > self.leaf).then(|| {
            let bits = (self.length.ilog2() as usize / self.left).max(1);
            let size = (self.length >> bits).clamp(self.leaf, self.max_block);
            let left = if self.left > 2 { self.left - 1 } else { self.levels };
            let across = Self { length: self.length / size, left: self.levels, ..self };
            [Self { length: size, left, ..self }, across]
        })
    }

    /// The tile that [`Lockstep::push`] multiplies for input `k`, where k + 1 < `length`.
    pub fn tile(self, k: usize) -> Tile {
        let Some([within, across]) = self.split() else { return Tile::influence(k, 0, 1) };
        let (size, m) = (within.length, k / within.length);
        if !(k + 1).is_multiple_of(size) {
            return within.tile(k % size).delayed(m * size);
        }
        let blocks = across.tile(m);
        Tile::influence(k, blocks.a.start * size, blocks.outputs.len() * size)
    }
}

/// Semi-relaxed products with a kernel each. Values are stored product by product.
pub(super) struct Lockstep<R: Pointwise> {
    ring: R,
    /// The size of a block, or the whole length if there are no blocks.
    size: usize,
    /// The inputs of the current block.
    inputs: Vec<R::Elem>,
    sums: Sums<R>,
}

enum Sums<R: Pointwise> {
    Direct { kernels: Vec<R::Elem> },
    Nested(Box<Tier<R>>),
}

struct Tier<R: Pointwise> {
    within: Lockstep<R>,
    /// For each field, one product for each point of each outer product.
    across: Vec<Lockstep<R::Field>>,
    evaluation: R::Evaluation,
    /// What the earlier blocks contribute to the current one.
    pending: Vec<R::Elem>,
}

impl<R: Pointwise> Lockstep<R> {
    /// One product for each kernel, of which the first `nesting.length` values are read.
    pub fn new(ring: &R, nesting: Nesting, kernels: &[&[R::Elem]]) -> Self {
        let (size, sums) = match nesting.split() {
            Some([within, across]) => {
                (within.length, Sums::Nested(Box::new(Tier::new(ring, within, across, kernels))))
            }
            None => {
                let kernels = kernels.iter().flat_map(|kernel| &kernel[..nesting.length]);
                (nesting.length, Sums::Direct { kernels: kernels.cloned().collect() })
            }
        };
        Self { ring: ring.clone(), size, inputs: vec![ring.zero(); size * kernels.len()], sums }
    }

    /// Replaces input `k` of each product by its history at step k + 1, which is below the length.
    /// Inputs come in order, and may start from 0 again at any time.
    pub fn push(&mut self, k: usize, values: &mut [R::Elem]) {
        let (ring, size, place) = (&self.ring, self.size, k & (self.size - 1));
        for (inputs, value) in self.inputs.chunks_mut(size).zip(&*values) {
            inputs[place] = value.clone();
        }
        match &mut self.sums {
            Sums::Direct { kernels } => {
                let products = self.inputs.chunks(size).zip(kernels.chunks(size));
                for (value, (inputs, kernel)) in values.iter_mut().zip(products) {
                    *value = ring.dot(&ring.zero(), &inputs[..=k], &kernel[1..k + 2]);
                }
            }
            Sums::Nested(level) if place + 1 == size => {
                level.end_block(ring, k / size, &self.inputs, size);
                for (value, pending) in values.iter_mut().zip(level.pending.chunks(size)) {
                    *value = pending[0].clone();
                }
            }
            Sums::Nested(level) => {
                level.within.push(place, values);
                if k >= size {
                    for (value, pending) in values.iter_mut().zip(level.pending.chunks(size)) {
                        *value = ring.add(value, &pending[place + 1]);
                    }
                }
            }
        }
    }
}

impl<R: Pointwise> Tier<R> {
    fn new(ring: &R, within: Nesting, across: Nesting, kernels: &[&[R::Elem]]) -> Self {
        let (size, blocks) = (within.length, across.length);
        let mut evaluation = ring.evaluation(size, blocks);
        let (fields, points) = evaluation.fields();
        let fields = fields.to_vec();
        let length = kernels.len() * points * blocks;
        let mut inner: Vec<_> = fields.iter().map(|field| vec![field.zero(); length]).collect();
        for (product, kernel) in kernels.iter().enumerate() {
            for j in 1..blocks {
                let window = evaluation.evaluate(&kernel[(j - 1) * size..][..2 * size]);
                for (inner, values) in inner.iter_mut().zip(window.chunks(points)) {
                    let places = inner[product * points * blocks + j..].iter_mut().step_by(blocks);
                    places.zip(values).for_each(|(place, value)| *place = value.clone());
                }
            }
        }
        let across = fields.iter().zip(inner).map(|(field, inner)| {
            Lockstep::new(field, across, &inner.chunks(blocks).collect::<Vec<_>>())
        });
        Self {
            within: Lockstep::new(ring, within, kernels),
            across: across.collect(),
            evaluation,
            pending: vec![ring.zero(); size * kernels.len()],
        }
    }

    /// Takes block `m` of each product, and finds what block m + 1 receives.
    fn end_block(&mut self, ring: &R, m: usize, blocks: &[R::Elem], size: usize) {
        let points = self.evaluation.fields().1;
        let capacity = blocks.len() / size * points;
        let mut values: Vec<_> = self.across.iter().map(|_| Vec::with_capacity(capacity)).collect();
        for block in blocks.chunks(size) {
            let spectrum = self.evaluation.evaluate(block).chunks(points);
            values.iter_mut().zip(spectrum).for_each(|(all, part)| all.extend_from_slice(part));
        }
        self.across.iter_mut().zip(&mut values).for_each(|(inner, values)| inner.push(m, values));
        self.pending.fill(ring.zero());
        let mut spectrum = Vec::new();
        for (product, pending) in self.pending.chunks_mut(size).enumerate() {
            spectrum.clear();
            values
                .iter()
                .for_each(|all| spectrum.extend_from_slice(&all[product * points..][..points]));
            self.evaluation.add_middle(&spectrum, pending);
        }
    }
}
