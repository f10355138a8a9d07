//! The picture of a schedule: which pairs are multiplied together, and when.

use super::Method;
use super::lockstep::Nesting;
use super::schedule::{Job, Schedule, Tile, epoch};
use super::tracer::trace;
use crate::product::lanes::{Band, Bands};
use crate::ring::Mod32;
use crate::ring::blocks::{Blocks, Tuning};
use crate::{Error, ErrorKind, Result};

/// Nested products are drawn down to this length. All the way down, they have the tiles of cdq.
const NESTED_LEAF: usize = 4;

/// Realtime products are drawn with a head of this length, and this ratio between their blocks.
const REALTIME_TICK: usize = 2;
const REALTIME_RATIO: usize = 2;

/// The tiles with which a method covers the pairs (i, j) with i, j < n.
///
/// They come from the code that runs the products. [`Method::Auto`] has the block sizes that it
/// uses for [`Mod32`]. The other methods are followed down to very small blocks, whereas a ring
/// lets multiway, nested and realtime start from the smallest block that is worth a transform.
///
/// ```
/// use relaxis::product::{Method, Tiling};
///
/// let tiling = Tiling::relaxed(Method::Squares, 4)?;
/// assert_eq!(tiling.rows().nth(1), Some(&[1, 2, 2, 4][..]));
/// # Ok::<(), relaxis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tiling {
    size: usize,
    tiles: Vec<Tile>,
    steps: Vec<usize>,
}

impl Tiling {
    /// The largest n.
    pub const MAX_SIZE: usize = 1024;

    /// The tiling of a fully relaxed product, in O(n²) time and memory.
    ///
    /// # Errors
    /// `n` must be at most [`Tiling::MAX_SIZE`].
    pub fn relaxed(method: Method, n: usize) -> Result<Self> {
        Self::new(method, n, None)
    }

    /// The tiling of a semi-relaxed product with a kernel of length n, with the cost and errors of
    /// [`Tiling::relaxed`].
    pub fn semi_relaxed(method: Method, n: usize) -> Result<Self> {
        Self::new(method, n, Some(n))
    }

    /// The tiles in order of step, cut to i, j < n. Each pair is in exactly one.
    pub fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    /// The table of steps: entry j of row i is the step that multiplies a_i·b_j.
    pub fn rows(&self) -> impl Iterator<Item = &[usize]> {
        self.steps.chunks(self.size.max(1))
    }

    fn new(method: Method, n: usize, kernel: Option<usize>) -> Result<Self> {
        if n > Self::MAX_SIZE {
            let message = format!("a tiling has at most {} rows, not {n}", Self::MAX_SIZE);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let count = (2 * n).saturating_sub(1);
        let tiles = match (method, method.schedule()) {
            (_, Some(schedule)) => listed(count, |k, jobs| schedule.jobs(k, kernel, jobs)),
            (Method::Nested { levels }, _) => {
                listed(count, |k, jobs| nested(levels, k, kernel, jobs))
            }
            (Method::Realtime, _) => listed(count, |k, jobs| realtime(k, kernel, jobs)),
            (Method::Multiway { branching }, _) => {
                let tuning =
                    Tuning { leaf: 1, min_block: 1, max_block: 2 * Self::MAX_SIZE, branching };
                trace(method, tuning, kernel, count)
            }
            _ => trace(method, Mod32::new(998_244_353)?.tuning(), kernel, count),
        };
        let mut tiles: Vec<_> = tiles.into_iter().filter_map(|tile| cut(tile, n)).collect();
        tiles.sort_by_key(|tile| tile.step);
        let mut steps = vec![0; n * n];
        for tile in &tiles {
            tile.pairs().for_each(|(i, j)| steps[i * n + j] = tile.step);
        }
        Ok(Self { size: n, tiles, steps })
    }
}

/// The tiles of the first `count` steps, with their mirror images.
fn listed(count: usize, append: impl Fn(usize, &mut Vec<Job>)) -> Vec<Tile> {
    let mut jobs = Vec::new();
    (0..count).for_each(|k| append(k, &mut jobs));
    let both = |(tile, mirrored): Job| [Some(tile.clone()), mirrored.then(|| tile.mirror())];
    jobs.into_iter().flat_map(both).flatten().collect()
}

/// Appends the jobs of step `k` of the nested method.
fn nested(levels: usize, k: usize, kernel: Option<usize>, jobs: &mut Vec<Job>) {
    let (steps, mirrored) = (epoch(k, kernel), kernel.is_none() && k > 0);
    jobs.push((Tile::corner(k), mirrored));
    if k + 1 < steps.end {
        let nesting = Nesting::new(steps.len(), levels, NESTED_LEAF, usize::MAX);
        jobs.push((nesting.tile(k - steps.start).delayed(steps.start), mirrored));
    }
    Schedule::Carries.jobs(k, kernel, jobs);
}

/// Appends the jobs that the realtime method ends at step `k`.
fn realtime(k: usize, kernel: Option<usize>, jobs: &mut Vec<Job>) {
    let (tick, online) = (REALTIME_TICK, kernel.is_none());
    let head = Tile { step: k, a: 0..k + 1, b: 0..tick, outputs: k..k + 1 };
    jobs.push(match k {
        _ if online && k < 2 * tick => (Tile { b: 0..k + 1, ..head }, false),
        _ => (head, online),
    });
    let bands = Bands::new(tick, REALTIME_RATIO, kernel).take_while(|band| band.size <= k + 1);
    for Band { size, lags, is_sliced } in bands {
        // A sliced job ends a tick before its first output.
        let due = k + 1 + if is_sliced { tick } else { 0 };
        for j in
            (lags.start..lags.end.min(due + 1)).step_by(size).filter(|_| due.is_multiple_of(size))
        {
            let tile = Tile::rectangle(k, due - j..due - j + size, j..j + size);
            if !online || tile.a.start >= lags.start {
                let mirrored = online && tile.a.start >= lags.end;
                jobs.push((tile, mirrored));
            }
        }
    }
}

/// The pairs of `tile` with i, j < `n`, in the tightest ranges, if there are any.
fn cut(mut tile: Tile, n: usize) -> Option<Tile> {
    (tile.a.end, tile.b.end) = (tile.a.end.min(n), tile.b.end.min(n));
    let span = |index: fn((usize, usize)) -> usize| {
        Some(tile.pairs().map(index).min()?..tile.pairs().map(index).max()? + 1)
    };
    let (a, b) = (span(|(i, _)| i)?, span(|(_, j)| j)?);
    Some(Tile { step: tile.step, a, b, outputs: span(|(i, j)| i + j)? })
}
