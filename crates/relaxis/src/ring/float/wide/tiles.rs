//! Sums of middle products of wide doubles, each output accurate relative to its own terms.
//!
//! A *tile* is a block against a window. If the logarithms of the window's values lie near a line,
//! a tilt brings the tile into the range of doubles, where [`Accurate`] multiplies it. Any other
//! tile is cut into four. That does not take quadratic time, since where magnitudes bend, the terms
//! that matter lie in a narrow band. The tiles that seem to hold it go first, and the others are
//! left out once a bound shows that they are below the rounding errors of all their outputs.

use super::operand::{MODERATE, Multiplicand};
use super::{Wide, direct, noisy};
use crate::ring::Reals;
use crate::ring::float::accurate::{self, Accurate, layer};
use crate::ring::float::fft::Transformer;
use crate::ring::float::noise::Noise;
use crate::ring::float::scalar::times_power_of_two;
use crate::ring::float::spectrum::View;
use crate::ring::float::sum::{self, Multiplier, PerPair, reach};
use crate::ring::float::tilt::Tilt;
use std::ops::Range;

/// A tile is left out if its share of each output is this many bits below the output's terms.
const NEGLIGIBLE: i64 = 60;

/// Outputs with up to this many terms in a tile are summed directly.
const DIRECT: usize = 64;

/// Marks an output that needs no more work.
const DONE: i64 = i64::MAX;

type Pair<'a> = (&'a Multiplicand<'a>, &'a Multiplicand<'a>);

/// Adds the middle products of the pairs to `out`.
pub(super) fn add_sum(
    size: usize,
    noise: Option<Noise>,
    pairs: &[Pair],
    out: &mut [Wide],
    fft: &mut Transformer,
) {
    let keys = || pairs.iter().flat_map(|(a, w)| [a.fingerprint(), w.fingerprint()]);
    let noise = noise.map(|noise| keys().fold(noise, Noise::with));
    let mut tiler = Tiler { size, noise, fft };
    let plain: Option<PerPair<_>> = pairs.iter().map(|(a, w)| a.plain().zip(w.plain())).collect();
    match plain {
        Some(plain) if out.iter().all(|x| x.is_moderate(2 * MODERATE)) => {
            let mut sums: Vec<_> = out.iter().map(|x| x.to_moderate()).collect();
            Accurate::add_sum(Reals::new(), tiler.multiplier(), &plain, &mut sums);
            out.iter_mut().zip(sums).for_each(|(x, sum)| *x = sum.into());
        }
        _ => tiler.add_strands(pairs, out),
    }
    if let Some(noise) = noise {
        for (sum, t) in out.iter_mut().zip(0..).filter(|(sum, _)| !sum.is_zero()) {
            *sum = noisy::blur(noise, *sum, t);
        }
    }
    if pairs.iter().any(|(a, w)| a.is_wild() || w.is_wild()) {
        let mut wild = vec![0.0; out.len()];
        tiler.multiplier().add_wild(&marks(size, pairs), &mut wild);
        out.iter_mut().zip(wild).for_each(|(sum, x)| *sum = *sum + x.into());
    }
}

fn marks<'a>(size: usize, pairs: &[Pair<'a>]) -> PerPair<sum::Pair<'a, f64>> {
    pairs.iter().map(|(a, w)| (a.marks(size), w.marks(size))).collect()
}

struct Patch<'a> {
    pair: Pair<'a>,
    /// The outputs that it can add to.
    reach: Range<usize>,
    /// The tilt of the window.
    tilt: Tilt,
    /// Each term is below 32·2^`top` times the whole bits of the ramp at its output.
    top: i64,
    /// By about how many bits an output's largest term may fall short of that, if that is known.
    slack: Option<i64>,
    is_level: bool,
}

impl<'a> Patch<'a> {
    fn new(size: usize, (a, w): Pair<'a>, count: usize) -> Option<Self> {
        let reach =
            Some(reach(size, a.span(), w.span(), count)).filter(|reach| !reach.is_empty())?;
        let tilt = w.tilt(size);
        let (block, window) = (a.levelled(size, tilt), w.levelled(size, tilt));
        // In a full window, the peak of the block has a partner for every output.
        let is_full = !window.has_holes && w.span().len() >= 2 * size - size / 8;
        let is_level = window.is_level && (is_full || block.is_level);
        let slack = is_full.then_some(window.depth.saturating_mul(2));
        Some(Self { pair: (a, w), reach, tilt, top: block.top + window.top, slack, is_level })
    }

    /// The exponent that bounds the terms of each output.
    fn bound(&self, size: usize) -> impl Fn(usize) -> i64 {
        let (top, ramp) = (self.top + 5, self.tilt.ramp(size));
        move |t| top + ramp.bits((size + t) as i64)
    }

    fn matters(&self, size: usize, known: &[i64]) -> bool {
        let (bound, margin) = (self.bound(size), NEGLIGIBLE + i64::from(size.ilog2()));
        self.reach.clone().any(|t| bound(t) + margin > known[t])
    }

    fn is_narrow(&self) -> bool {
        self.pair.0.span().len().min(self.pair.1.span().len()) <= DIRECT
    }
}

/// Its methods add to `sums`. `known` has a lower bound on the exponent of Σ |terms| for each whole
/// output, or [`DONE`].
struct Tiler<'a> {
    size: usize,
    noise: Option<Noise>,
    fft: &'a mut Transformer,
}

impl Tiler<'_> {
    fn multiplier(&mut self) -> Multiplier<'_> {
        Multiplier { size: self.size, gain: 1.0, noise: self.noise, fft: self.fft }
    }

    /// Adds interleaved sequences apart, the larger ones first.
    fn add_strands(&mut self, pairs: &[Pair], sums: &mut [Wide]) {
        let operands = || pairs.iter().flat_map(|&(a, w)| [a, w]);
        if operands().any(|operand| operand.strands().is_some()) {
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let parts = pairs
                    .iter()
                    .filter_map(|&(a, w)| layer(a, a.strands(), i).zip(layer(w, w.strands(), j)));
                self.add_strands(&parts.collect::<PerPair<_>>(), sums);
            }
            return;
        }
        let mut known: Vec<_> = sums.iter().map(|x| x.exponent).collect();
        // An output with no terms would keep every tile in question.
        if operands().any(|operand| operand.values().iter().any(|x| x.is_zero())) {
            let (marks, mut by) = (marks(self.size, pairs), self.multiplier());
            by.multiply(&marks, [View::Support { wild: false }; 2]);
            let counts = known.iter_mut().zip(by.outputs::<f64>(sums.len()));
            counts.filter(|(_, count)| *count < 0.5).for_each(|(known, _)| *known = DONE);
        }
        self.add(pairs, sums, &mut known);
    }

    fn add(&mut self, pairs: &[Pair], sums: &mut [Wide], known: &mut [i64]) {
        let size = self.size;
        let mut waiting: Vec<_> =
            pairs.iter().filter_map(|&pair| Patch::new(size, pair, sums.len())).collect();
        loop {
            waiting.retain(|tile| tile.matters(size, known));
            if waiting.is_empty() {
                return;
            }
            let (mut level, mut bent) = (Vec::new(), Vec::new());
            for tile in self.take_leaders(&mut waiting, sums.len()) {
                if tile.is_narrow() {
                    self.add_directly(&tile, sums, known);
                } else if tile.is_level {
                    level.push(tile);
                } else {
                    bent.push(tile.pair);
                }
            }
            level.sort_unstable_by_key(|tile| tile.tilt);
            for group in level.chunk_by(|a, b| a.tilt == b.tilt) {
                self.add_level(group, sums, known);
            }
            self.add_halves(&bent, sums, known);
        }
    }

    /// Takes the tiles that do not seem negligible beside the best one. Only the speed depends on
    /// this guess.
    fn take_leaders<'a>(&self, tiles: &mut Vec<Patch<'a>>, count: usize) -> Vec<Patch<'a>> {
        let ends = |tile: &Patch| [0, count - 1].map(tile.bound(self.size)).map(i128::from);
        let floors = tiles.iter().filter_map(|tile| {
            tile.slack.map(|slack| ends(tile).map(|end| end - i128::from(slack)))
        });
        let Some(floor) = floors.max_by_key(|[first, last]| first + last) else {
            return std::mem::take(tiles);
        };
        let leads = |tile: &mut Patch| {
            ends(tile).iter().zip(floor).any(|(end, floor)| end + i128::from(NEGLIGIBLE) > floor)
        };
        tiles.extract_if(.., leads).collect()
    }

    fn add_directly(&mut self, tile: &Patch, sums: &mut [Wide], known: &mut [i64]) {
        let ((a, w), noise) = (tile.pair, self.next_noise());
        let (bound, margin) = (tile.bound(self.size), NEGLIGIBLE + i64::from(self.size.ilog2()));
        for first in tile.reach.clone().step_by(direct::LANES) {
            let group = first..tile.reach.end.min(first + direct::LANES);
            if group.clone().all(|t| bound(t) + margin <= known[t]) {
                continue;
            }
            let index = self.size + first - a.span().start - w.span().start;
            for (t, sum) in group.zip(direct::outputs(a.values(), w.values(), index)) {
                if known[t] != DONE {
                    let part =
                        noise.map_or_else(|| sum.value(), |noise| noisy::blur_sum(noise, sum, t));
                    sums[t] = sums[t] + part;
                    known[t] = known[t].max(sum.exponent);
                }
            }
        }
    }

    /// Adds level tiles of one tilt as doubles.
    fn add_level(&mut self, tiles: &[Patch], sums: &mut [Wide], known: &mut [i64]) {
        /// Outputs from this exponent on do not miss what a levelled operand leaves out.
        const SAFE: i64 = 100 - MODERATE;
        let (size, tilt) = (self.size, tiles[0].tilt);
        let (unit, ramp) = (tiles.iter().map(|tile| tile.top).max().unwrap_or(0), tilt.ramp(size));
        let mut is_whole = tiles.iter().all(|tile| unit - tile.top < 200);
        let mut pairs = PerPair::new();
        for Patch { pair: (a, w), .. } in tiles {
            let [a, w] = [a, w].map(|operand| operand.levelled_spectrum(size, tilt));
            is_whole &= a.1 && w.1;
            pairs.push((a.0, w.0));
        }
        let height =
            |known: i64, t: usize| known.saturating_sub(unit + ramp.bits((size + t) as i64) + 1);
        let least = |(t, &known): (usize, &i64)| match known {
            DONE => accurate::DONE,
            _ => times_power_of_two(1.0, height(known, t).clamp(-1022, 1000)),
        };
        let least = known.iter().enumerate().map(least).collect();
        self.next_noise();
        let parts = Accurate::sum_in_units(Reals::new(), self.multiplier(), &pairs, unit, least);
        let mut again = Vec::new();
        for (t, part) in parts.into_iter().enumerate() {
            if is_whole
                || part.abs() >= times_power_of_two(1.0, SAFE)
                || height(known[t], t) >= SAFE
            {
                let (bits, fraction) = ramp.at((size + t) as i64);
                let part = Wide::new(part * fraction, unit + bits);
                (sums[t], known[t]) = (sums[t] + part, known[t].max(part.exponent));
            } else if known[t] != DONE {
                again.resize(sums.len(), DONE);
                again[t] = known[t];
            }
        }
        if !again.is_empty() {
            let pairs: PerPair<_> = tiles.iter().map(|tile| tile.pair).collect();
            self.add_halves(&pairs, sums, &mut again);
            known
                .iter_mut()
                .zip(again)
                .filter(|(_, x)| *x != DONE)
                .for_each(|(known, x)| *known = x);
        }
    }

    /// Adds each middle product as four of half the size.
    fn add_halves(&mut self, pairs: &[Pair], sums: &mut [Wide], known: &mut [i64]) {
        let half = self.size / 2;
        let blocks = pairs.iter().map(|(a, _)| [0, 1].map(|i| a.part(i * half..(i + 1) * half)));
        let windows =
            pairs.iter().map(|(_, w)| [0, 1, 2].map(|j| w.part(j * half..(j + 2) * half)));
        let parts: Vec<_> = blocks.zip(windows).collect();
        self.size = half;
        for (m, (sums, known)) in sums.chunks_mut(half).zip(known.chunks_mut(half)).enumerate() {
            if known.iter().any(|&known| known != DONE) {
                let pairs = parts.iter().flat_map(|(a, w)| [(&a[0], &w[m + 1]), (&a[1], &w[m])]);
                self.add(&pairs.collect::<PerPair<_>>(), sums, known);
            }
        }
        self.size = 2 * half;
    }

    /// Noise that is independent of that of the earlier tiles.
    fn next_noise(&mut self) -> Option<Noise> {
        self.noise = self.noise.map(|noise| noise.with(1));
        self.noise
    }
}
