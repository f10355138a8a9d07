//! A ring that records what a product multiplies.

use super::Method;
use super::schedule::Tile;
use crate::product::{Relaxed, SemiRelaxed};
use crate::ring::Ring;
use crate::ring::blocks::{Blocks, Tuning};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The tiles of the first `steps` steps of a product that runs with the given sizes. `kernel` is
/// the length of the second operand, if that is known.
pub(super) fn trace(
    method: Method,
    tuning: Tuning,
    kernel: Option<usize>,
    steps: usize,
) -> Vec<Tile> {
    let ring = Tracer { tuning, tiles: Arc::default() };
    let input = |operand, index| Some(Input { operand, index });
    if let Some(length) = kernel {
        let kernel: Vec<_> = (0..length).map(|j| input(1, j)).collect();
        SemiRelaxed::with_method(&ring, &kernel, method).extend((0..steps).map(|k| input(0, k)));
    } else {
        Relaxed::with_method(&ring, method).extend((0..steps).map(|k| (input(0, k), input(1, k))));
    }
    let mut tiles = ring.tiles();
    std::mem::take(&mut tiles)
}

/// A coefficient of an operand. Every other element, be it zero or a sum, is `None`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Input {
    operand: usize,
    index: usize,
}

type Elem = Option<Input>;

#[derive(Clone, Debug)]
struct Tracer {
    tuning: Tuning,
    tiles: Arc<Mutex<Vec<Tile>>>,
}

impl Tracer {
    fn tiles(&self) -> MutexGuard<'_, Vec<Tile>> {
        self.tiles.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records the pairs `x[i]·y[j]` with i + j in `places`, done `early` steps before their first
    /// output. Both slices are runs of consecutive inputs, perhaps followed by padding.
    fn record(&self, x: &[Elem], y: &[Elem], places: Range<usize>, early: usize) {
        let run = |values: &[Elem]| {
            let Input { operand, index } = (*values.first()?)?;
            Some((operand, index..index + values.iter().flatten().count()))
        };
        if let (Some((operand, a)), Some((_, b))) = (run(x), run(y)) {
            let outputs = a.start + b.start + places.start..a.start + b.start + places.end;
            let tile = Tile { step: outputs.start - early, a, b, outputs };
            self.tiles().push(if operand == 0 { tile } else { tile.mirror() });
        }
    }
}

impl Ring for Tracer {
    type Elem = Elem;

    fn integer(&self, _: i64) -> Elem {
        None
    }

    fn add(&self, _: &Elem, _: &Elem) -> Elem {
        None
    }

    fn sub(&self, _: &Elem, _: &Elem) -> Elem {
        None
    }

    fn mul(&self, a: &Elem, b: &Elem) -> Elem {
        self.dot(&None, &[*a], &[*b])
    }

    fn inverse(&self, _: &Elem) -> Option<Elem> {
        None
    }
}

impl Blocks<Elem> for Tracer {
    type Spectrum = Vec<Elem>;
    type Scratch = ();

    fn tuning(&self) -> Tuning {
        self.tuning
    }

    fn dot(&self, _: &Elem, a: &[Elem], b: &[Elem]) -> Elem {
        self.record(a, b, a.len().saturating_sub(1)..a.len(), 0);
        None
    }

    fn middle_direct(&self, a: &[Elem], w: &[Elem], out: &mut [Elem]) {
        self.record(a, w, a.len()..a.len() + out.len(), 1);
    }

    fn transform(&self, _: usize, values: &[Elem], out: &mut Vec<Elem>, _: &mut ()) {
        values.clone_into(out);
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Vec<Elem>, &Vec<Elem>)],
        out: &mut [Elem],
        _: &mut (),
    ) {
        // A block meets all its windows at once, after the last input before the outputs.
        pairs.iter().for_each(|(a, w)| self.record(a, w, size..size + out.len(), 1));
    }
}
