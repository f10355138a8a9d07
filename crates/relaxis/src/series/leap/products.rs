//! Products whose operands begin where their blocks do.
//!
//! An operand is a few loose coefficients, and then its blocks. The loose ones multiply the other
//! operand directly, so each node has one set of spectra, however it is shifted where it is read.

use super::grid::Grid;
use crate::hash::QuickMap;
use crate::product::engine::{Hints, Shape};
use crate::product::network::{Pair, ProductSum};
use crate::product::pool::Pool;
use crate::ring::Ring;
use crate::series::machine::Machine;
use crate::series::node::{Factors, NodeId, Op, Store, Stream, kernel_length};
use std::ops::Range;

/// The products of one node that have as many loose coefficients.
pub(super) struct Aligned<R: Ring> {
    /// The operands, and the same without their loose coefficients.
    factors: Vec<[Factors; 2]>,
    engine: ProductSum<R>,
    /// The step of the products at which the node's first block begins.
    offset: usize,
    /// The engine's outputs that the last block left over.
    carried: Vec<R::Elem>,
    outputs: Vec<R::Elem>,
}

impl<R: Ring> Machine<R> {
    /// Sets the products up for the blocks in `range`.
    pub(super) fn align(
        &self,
        grid: &Grid,
        size: usize,
        range: Range<usize>,
    ) -> QuickMap<NodeId, Vec<Aligned<R>>> {
        let (ring, stores, mut operands) = (&self.ring, &self.net.stores, QuickMap::default());
        let blocks = |stream: Stream| Stream {
            skip: grid.offsets.get(&stream.node).copied().unwrap_or(stream.skip),
            ..stream
        };
        let loose = |[own, cut]: &[Factors; 2]| cut.a.skip + cut.b.skip - own.a.skip - own.b.skip;
        let mut products = QuickMap::<_, Vec<_>>::default();
        for &node in &grid.order {
            let Op::Product(product) = &self.net.ops[node] else { continue };
            let cut = |&own: &Factors| {
                let (a, b) = (blocks(own.a), blocks(own.b));
                let online = if a == b { Shape::Square } else { Shape::Full };
                let shape = if grid.offsets.contains_key(&b.node) { online } else { Shape::Semi };
                [own, Factors { a, b, shape }]
            };
            let mut all: Vec<_> = product.factors.iter().map(cut).collect();
            all.sort_by_key(loose);
            for factors in all.chunk_by(|one, other| loose(one) == loose(other)) {
                let cut: Vec<_> = factors.iter().map(|factors| factors[1]).collect();
                let pairs = cut.iter().map(|&Factors { a, b, shape }| {
                    let number = |stream| {
                        let next = operands.len();
                        *operands.entry(stream).or_insert(next)
                    };
                    Pair::new(shape, [a, b].map(number))
                });
                let kernel_length = kernel_length(&cut, stores);
                let hints = Hints { length: Some(range.end), kernel_length };
                let engine = ProductSum::by_blocks(ring, pairs.collect(), size, hints);
                let offset = grid.offsets[&node] - product.delay;
                let output = |j: usize| {
                    cut.iter().fold(ring.zero(), |sum, Factors { a, b, .. }| {
                        ring.dot(&sum, a.part(stores, 0..j + 1), b.part(stores, 0..j + 1))
                    })
                };
                let first = range.start + offset - loose(&factors[0]);
                let (carried, outputs) = ((first..range.start).map(output).collect(), Vec::new());
                let aligned =
                    Aligned { factors: factors.to_vec(), engine, offset, carried, outputs };
                products.entry(node).or_default().push(aligned);
            }
        }
        products
    }
}

impl<R: Ring> Aligned<R> {
    /// How far the block at step `k` reads the kernels.
    pub fn lookahead(&self, k: usize) -> usize {
        self.engine.ladder.lookahead(k)
    }

    /// Adds the products' part of the block at step `k` to `out`.
    pub fn add_block(
        &mut self,
        ring: &R,
        stores: &[Store<R::Elem>],
        pool: &mut Pool<R>,
        (k, is_final): (usize, bool),
        out: &mut [R::Elem],
    ) {
        let Self { factors, engine, offset, carried, outputs } = self;
        let all = |stream: Stream| &stores[stream.node].values[stream.skip..];
        let values = |pair: usize| [factors[pair][1].a, factors[pair][1].b].map(all);
        outputs.clone_from(carried);
        engine.block((k, out.len()), pool, &values, outputs);
        ring.add_multiple(out, None, outputs);
        if is_final {
            outputs[out.len()..].clone_into(carried);
        }
        for [own, cut] in &*factors {
            for (one, rest, other) in [(own.a, cut.a, own.b), (own.b, cut.b, own.a)] {
                for (i, factor) in all(one)[..rest.skip - one.skip].iter().enumerate() {
                    ring.add_multiple(out, Some(factor), &all(other)[k + *offset - i..]);
                }
            }
        }
    }
}
