//! An online product whose weights are the part of a binomial coefficient that cannot be divided by.
//!
//! Let d(n) be the part of n! that is made of some given primes. The weight d(i + j)/(d(i)·d(j)) is
//! an integer, in which each prime has a power of at most i + j, by Kummer's theorem. So a weighted
//! sum of products is a short integer, and modulo transform primes, where d(n) is a unit, it is a
//! plain product.

use super::channels::Channels;
use super::{WideModulus, strip};
use crate::product::engine::{Engine, Hints, Shape};
use crate::ring::{Mod32, Ring};

pub(crate) struct FactorialProduct {
    channels: Channels,
    lanes: Vec<Lane>,
    /// 1/d at the next value of each operand, and d at the last output.
    scales: [Gauge; 3],
    /// The sum of the operands' offsets.
    offset: usize,
    /// The steps below this fit the channels.
    capacity: usize,
    is_square: bool,
    residues: Vec<u32>,
}

struct Lane {
    engine: Engine<Mod32>,
    operands: [Vec<u32>; 2],
}

/// d(`index`) or its inverse, in every field.
struct Gauge {
    index: usize,
    values: Vec<u32>,
    /// Each prime, with its image or its inverse in every field.
    factors: Vec<(u64, Vec<u32>)>,
}

impl Gauge {
    fn advance(&mut self, fields: &[Mod32], index: usize) -> &[u32] {
        while self.index < index {
            self.index += 1;
            for (prime, images) in &self.factors {
                for _ in 0..strip(self.index as u64, *prime).0 {
                    for ((value, image), field) in self.values.iter_mut().zip(images).zip(fields) {
                        *value = field.mul(value, image);
                    }
                }
            }
        }
        &self.values
    }
}

impl FactorialProduct {
    /// The product of operands whose first values have the indices `offsets`, for about `length`
    /// steps. `primes` divide the modulus. A square has only its first operand pushed.
    pub fn new(
        wide: &WideModulus,
        primes: &[u64],
        offsets: [usize; 2],
        is_square: bool,
        length: usize,
    ) -> Self {
        let (offset, capacity) = (offsets[0] + offsets[1], length + length / 8 + 64);
        let index_bits = (capacity + offset).ilog2() + 1;
        let channels =
            Channels::new(wide, 2 * wide.bits() + index_bits * (1 + primes.len() as u32));
        let fields = &channels.fields;
        let scale = |inverted: bool| {
            let factor = |prime: u64, field: &Mod32| {
                let image = Channels::image(field, prime.into());
                if inverted { field.inverse(&image) } else { Some(image) }
            };
            let images = |&p: &u64| (p, fields.iter().flat_map(|field| factor(p, field)).collect());
            let factors = primes.iter().map(images).collect();
            Gauge { index: 0, values: vec![1; fields.len()], factors }
        };
        let mut scales = [true, true, false].map(scale);
        for (scale, offset) in scales.iter_mut().zip(offsets) {
            scale.advance(fields, offset);
        }
        let shape = if is_square { Shape::Square } else { Shape::Full };
        let hints = Hints { length: Some(length), ..Hints::default() };
        let lane =
            |field| Lane { engine: Engine::new(field, shape, hints), operands: Default::default() };
        let lanes = fields.iter().map(lane).collect();
        Self { lanes, scales, offset, capacity, is_square, residues: Vec::new(), channels }
    }

    /// Whether step `k` can be taken.
    pub fn reaches(&self, k: usize) -> bool {
        k < self.capacity
    }

    /// Coefficient `k`, which is never below an earlier one. `value(side, i)` gives the operands,
    /// reduced, and is called once for each value.
    pub fn coefficient(&mut self, k: usize, value: &mut dyn FnMut(usize, usize) -> u128) -> u128 {
        let (fields, last) = (&self.channels.fields, usize::from(!self.is_square));
        for (side, scale) in self.scales[..=last].iter_mut().enumerate() {
            for i in self.lanes[0].operands[side].len()..=k {
                let value = value(side, i);
                for ((lane, field), by) in self.lanes.iter_mut().zip(fields).zip(&scale.values) {
                    lane.operands[side].push(field.mul(&Channels::image(field, value), by));
                }
                scale.advance(fields, scale.index + 1);
            }
        }
        let scales = self.scales[2].advance(fields, k + self.offset);
        self.residues.clear();
        for ((Lane { engine, operands }, field), by) in
            self.lanes.iter_mut().zip(fields).zip(scales)
        {
            self.residues
                .push(field.mul(&engine.coefficient(k, &operands[0], &operands[last]), by));
        }
        self.channels.combine(&mut self.residues)
    }
}
