//! Runs a [`Schedule`] on any ring.

use super::Stepper;
use super::schedule::{Job, Schedule, Tile};
use crate::product::engine::Shape;
use crate::ring::Ring;
use std::collections::HashMap;
use std::ops::Range;

/// Tiles with fewer inputs than this are summed one output at a time.
const SMALLEST_BLOCK: usize = 8;

/// An online product that multiplies the tiles of a schedule.
///
/// The history of step k is wanted before its inputs are there. So the tiles of a step first give
/// just their pairs for output k, and the rest when the next step begins.
pub(super) struct Tiled<R: Ring> {
    schedule: Schedule,
    shape: Shape,
    /// The jobs of the last step.
    jobs: Vec<Job>,
    /// The sums so far for each output. The second holds the tiles of a square that count twice.
    sums: [Vec<R::Elem>; 2],
    blocks: BlockProducts<R>,
}

impl<R: Ring> Tiled<R> {
    pub fn new(ring: &R, schedule: Schedule, shape: Shape) -> Self {
        let blocks = BlockProducts {
            ring: ring.clone(),
            windows: HashMap::new(),
            block: Default::default(),
            scratch: Default::default(),
            padded: Vec::new(),
        };
        Self { schedule, shape, jobs: Vec::new(), sums: Default::default(), blocks }
    }

    /// Adds what the jobs give to the outputs in `wanted`, as far as the operands reach.
    fn run(&mut self, wanted: Range<usize>, a: &[R::Elem], b: &[R::Elem]) {
        for (tile, mirrored) in &self.jobs {
            let sums = &mut self.sums[usize::from(*mirrored && self.shape == Shape::Square)];
            let sides = if *mirrored && self.shape == Shape::Full { 2 } else { 1 };
            for (side, (a, b)) in [(a, b), (b, a)].into_iter().enumerate().take(sides) {
                let (i, j) =
                    (tile.a.start..tile.a.end.min(a.len()), tile.b.start..tile.b.end.min(b.len()));
                let end = tile.outputs.end.min(wanted.end).min((i.end + j.end).saturating_sub(1));
                let outputs = tile.outputs.start.max(wanted.start)..end;
                if i.is_empty() || j.is_empty() || outputs.is_empty() {
                    continue;
                }
                if sums.len() < end {
                    sums.resize(end.max(sums.len() + 64), self.blocks.ring.zero());
                }
                self.blocks.add(&Tile { step: tile.step, a: i, b: j, outputs }, side, a, b, sums);
            }
        }
    }
}

impl<R: Ring> Stepper<R::Elem> for Tiled<R> {
    fn history(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        let kernel = (self.shape == Shape::Semi).then_some(b.len());
        let b = &b[..kernel.unwrap_or(k)];
        self.run(k..usize::MAX, a, b);
        self.jobs.clear();
        self.schedule.jobs(k, kernel, &mut self.jobs);
        self.run(k..k + 1, a, b);
        let ring = &self.blocks.ring;
        let [once, twice] =
            self.sums.each_mut().map(|sums| Some(std::mem::replace(sums.get_mut(k)?, ring.zero())));
        let once = once.unwrap_or_else(|| ring.zero());
        match twice {
            Some(twice) => ring.add(&once, &ring.add(&twice, &twice)),
            None => once,
        }
    }
}

/// A stretch of the kernel, placed in a window.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Window {
    /// Which operand serves as the kernel.
    side: usize,
    size: usize,
    zeros: usize,
    indices: Range<usize>,
}

/// Multiplies tiles as middle products, and keeps the spectra of the kernel.
struct BlockProducts<R: Ring> {
    ring: R,
    windows: HashMap<Window, R::Spectrum>,
    block: R::Spectrum,
    scratch: R::Scratch,
    padded: Vec<R::Elem>,
}

impl<R: Ring> BlockProducts<R> {
    fn add(
        &mut self,
        tile: &Tile,
        side: usize,
        a: &[R::Elem],
        b: &[R::Elem],
        sums: &mut [R::Elem],
    ) {
        let Self { ring, windows, block, scratch, padded } = self;
        if tile.a.len().min(tile.b.len()).min(tile.outputs.len()) < SMALLEST_BLOCK {
            for k in tile.outputs.clone() {
                let i = tile.diagonal(k);
                sums[k] = ring.dot(&sums[k], &a[i.clone()], &b[k + 1 - i.end..k + 1 - i.start]);
            }
            return;
        }
        let tuning = ring.tuning();
        let size = tile.a.len().next_power_of_two().min(tuning.max_block);
        let direct = size < tuning.min_block;
        for (values, i) in a[tile.a.clone()].chunks(size).zip(tile.a.clone().step_by(size)) {
            if !direct {
                ring.transform(size, values, block, scratch);
            }
            let outs = sums[tile.outputs.clone()].chunks_mut(size);
            for (out, k) in outs.zip(tile.outputs.clone().step_by(size)) {
                // The window holds the indices from k − i − size up to k − i + size.
                let start = (k - i).saturating_sub(size).max(tile.b.start);
                let indices = start..(k - i + size).min(tile.b.end);
                if indices.is_empty() {
                    continue;
                }
                let window = Window { side, size, zeros: start + size - (k - i), indices };
                if direct {
                    window.write(ring, b, padded);
                    ring.middle_direct(values, &padded[size - values.len()..], out);
                    continue;
                }
                let spectrum = windows.entry(window).or_insert_with_key(|window| {
                    let mut spectrum = R::Spectrum::default();
                    window.write(ring, b, padded);
                    ring.transform(size, padded, &mut spectrum, scratch);
                    spectrum
                });
                ring.middle_sum(size, &[(block, spectrum)], out, scratch);
            }
        }
    }
}

impl Window {
    fn write<R: Ring>(&self, ring: &R, kernel: &[R::Elem], out: &mut Vec<R::Elem>) {
        out.clear();
        out.resize(self.zeros, ring.zero());
        out.extend_from_slice(&kernel[self.indices.clone()]);
        out.resize(2 * self.size, ring.zero());
    }
}
