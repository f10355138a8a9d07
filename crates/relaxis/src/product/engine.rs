//! An online product over operands that its caller stores.

use super::ladder;
use super::level::{Level, Operands};
use super::methods::{Method, Runner, Stepper};
use crate::ring::Ring;

/// Which operands arrive online.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// `a` is online and the kernel `b` is known.
    Semi,
    /// Both are online.
    Full,
    /// Both are the same online series.
    Square,
}

/// What is known about a product in advance. It only changes the speed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    /// How many outputs will probably be asked for. Asking for more still works.
    pub length: Option<usize>,
    /// A promise that the kernel of a semi-relaxed product is zero from this index on.
    pub kernel_length: Option<usize>,
}

/// The state of one online product. Steps `k` never go back; one may be repeated or skipped.
///
/// A fully relaxed product reads `b` no further than `a`. A semi-relaxed one reads its kernel up
/// to [`Engine::lookahead`], and takes it to be zero past the end of the slice.
pub(crate) struct Engine<R: Ring> {
    ring: R,
    shape: Shape,
    /// The steps of the current leaf, which are finished one at a time.
    leaf: std::ops::Range<usize>,
    /// The end of the leaf, or 0 while both online operands are still in their first one.
    settled_end: usize,
    /// What the inputs before the leaf contribute to the outputs of the largest current block.
    pending: Vec<R::Elem>,
    /// Where the leaf begins in `pending`.
    offset: usize,
    /// The steps of the current run of leaves, if these need nothing but one direct sum each.
    run: std::ops::Range<usize>,
    /// See [`Operands::head`].
    head: Vec<R::Elem>,
    schedule: Pace<R>,
}

enum Pace<R: Ring> {
    Multiway(Multiway<R>),
    /// Any other method, as leaves of one step.
    Stepper(Box<dyn Stepper<R::Elem>>),
}

struct Multiway<R: Ring> {
    branching: Option<usize>,
    hints: Hints,
    sizes: Vec<usize>,
    /// The step at which the sizes are chosen again.
    outgrown_at: usize,
    /// A level is added when its first block ends.
    levels: Vec<Level<R>>,
    scratch: R::Scratch,
}

impl<R: Ring> Engine<R> {
    /// On the default schedule. It names no other, so that a bundle can leave them out.
    pub fn new(ring: &R, shape: Shape, hints: Hints) -> Self {
        Self::with_runner(ring, shape, Runner::Multiway(None), hints)
    }

    pub fn with_method(ring: &R, shape: Shape, method: Method, hints: Hints) -> Self {
        Self::with_runner(ring, shape, method.runner(ring, shape), hints)
    }

    fn with_runner(ring: &R, shape: Shape, runner: Runner<R::Elem>, hints: Hints) -> Self {
        let hints =
            Hints { kernel_length: hints.kernel_length.filter(|_| shape == Shape::Semi), ..hints };
        let schedule = match runner {
            Runner::Multiway(branching) => Pace::Multiway(Multiway::new(ring, branching, hints, 0)),
            Runner::Stepper(stepper) => Pace::Stepper(stepper),
        };
        Self {
            ring: ring.clone(),
            shape,
            leaf: 0..0,
            settled_end: 0,
            pending: Vec::new(),
            offset: 0,
            run: 0..0,
            head: Vec::new(),
            schedule,
        }
    }

    /// Sets [`Hints::length`]. It has no effect after the first step.
    pub fn expect_length(&mut self, length: usize) {
        if let Pace::Multiway(multiway) = &mut self.schedule
            && multiway.levels.is_empty()
        {
            *multiway = Multiway::new(
                &self.ring,
                multiway.branching,
                Hints { length: Some(length), ..multiway.hints },
                0,
            );
        }
    }

    /// How many kernel values the steps up to `k` of a semi-relaxed product may read.
    pub fn lookahead(&self, k: usize) -> usize {
        let Pace::Multiway(multiway) = &self.schedule else { return usize::MAX };
        // The sizes change then, but blocks always end by a power of two.
        if k >= multiway.outgrown_at {
            return (k + 1).next_power_of_two().max(multiway.sizes[0]);
        }
        let size = multiway.sizes.iter().rfind(|&&size| size <= k).unwrap_or(&multiway.sizes[0]);
        (k | (size - 1)) + 1
    }

    /// The first input that a semi-relaxed product reads after step `k`, if it has no hinted length
    /// and skips no step. `a` may lack the earlier ones.
    pub fn oldest_needed(&self, k: usize) -> usize {
        let Pace::Multiway(multiway) = &self.schedule else { return 0 };
        multiway.level(&self.ring, multiway.sizes.len() - 1).oldest_needed(k)
    }

    /// Coefficient `k`, less the terms with an online value of index `k`. `a` holds `k` values.
    #[inline(always)]
    pub fn history(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        self.finish::<1>(self.shape, k, a, b)
    }

    /// Coefficient `k`. `a` holds `k + 1` values.
    #[inline(always)]
    pub fn coefficient(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        self.finish::<0>(self.shape, k, a, b)
    }

    /// [`Engine::coefficient`] for a caller that knows the engine's shape when it is compiled.
    #[inline(always)]
    pub fn coefficient_as(
        &mut self,
        shape: Shape,
        k: usize,
        a: &[R::Elem],
        b: &[R::Elem],
    ) -> R::Elem {
        debug_assert_eq!(shape, self.shape);
        self.finish::<0>(shape, k, a, b)
    }

    /// The sum at step `k` over the inputs of index up to `k − DELAY`, where `a` ends.
    #[inline(always)]
    fn finish<const DELAY: usize>(
        &mut self,
        shape: Shape,
        k: usize,
        a: &[R::Elem],
        b: &[R::Elem],
    ) -> R::Elem {
        if k >= self.settled_end {
            self.enter_leaf(k, &a[..a.len() + DELAY - 1], b);
            if shape != Shape::Semi && self.settled_end == 0 {
                return Self::first_leaf(&self.ring, &a[DELAY.min(k)..], &b[DELAY.min(k)..a.len()]);
            }
        }
        let (ring, place) = (&self.ring, k - self.leaf.start);
        let (pending, kernel) = (&self.pending[self.offset + place], DELAY..place + 1);
        let recent = &a[a.len() - (place + 1 - DELAY)..];
        if shape == Shape::Full {
            let others = &b[self.leaf.start..][..recent.len()];
            ring.dot_both(pending, [(recent, &b[kernel.clone()]), (others, &a[kernel])])
        } else {
            ring.dot(pending, recent, &self.head[kernel])
        }
    }

    #[inline(never)]
    fn first_leaf(ring: &R, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        ring.dot(&ring.zero(), a, b)
    }

    /// Makes the leaf of step `k` current. `a` ends just before index `k`.
    #[inline(never)]
    fn enter_leaf(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) {
        let Self { ring, shape, leaf, run, head, .. } = self;
        if k != leaf.end || k >= run.end {
            if k >= leaf.end {
                self.enter_blocks(k, a, b);
            }
            let opening = self.shape != Shape::Semi && self.leaf.start == 0;
            self.settled_end = if opening { 0 } else { self.leaf.end };
            return;
        }
        let (size, count) = (k - leaf.start, k - run.start);
        (*leaf, self.settled_end, self.offset) = (k..k + size, k + size, self.offset + size);
        let (recent, out) = (&a[a.len() - count..], &mut self.pending[self.offset..][..size]);
        if *shape == Shape::Full {
            ring.middle_both([(recent, b), (&b[run.start..k], a)], out);
        } else {
            ring.middle_direct(recent, head, out);
        }
    }

    /// The same for any step, at which blocks of several levels may begin.
    #[inline(never)]
    fn enter_blocks(&mut self, k: usize, a: &[R::Elem], b: &[R::Elem]) {
        let Self { ring, shape, leaf, pending, offset, run, head, schedule, .. } = self;
        let multiway = match schedule {
            Pace::Multiway(multiway) => multiway,
            Pace::Stepper(stepper) => {
                for step in leaf.end..=k {
                    pending.clear();
                    pending.push(stepper.history(step, &a[..step], b));
                }
                *leaf = k..k + 1;
                return extend_head(
                    ring,
                    *shape,
                    b,
                    head,
                    if k > 0 || *shape == Shape::Semi { 1 } else { 0 },
                );
            }
        };
        // The levels whose block changes are those up to the highest bit that changes.
        let mut changed = k ^ leaf.start;
        if k >= multiway.outgrown_at {
            *multiway = Multiway::new(
                ring,
                multiway.branching,
                Hints { length: None, ..multiway.hints },
                k,
            );
            changed = usize::MAX;
        }
        while multiway
            .sizes
            .get(multiway.levels.len())
            .is_some_and(|&size| size <= k || multiway.levels.is_empty())
        {
            multiway.levels.push(multiway.level(ring, multiway.levels.len()));
            changed = usize::MAX;
        }
        let Multiway { levels, scratch, outgrown_at, .. } = multiway;
        let (size, top) = (1 << levels[0].shift, 1 << levels[levels.len() - 1].shift);
        if changed >= top {
            pending.clear();
            pending.resize(top, ring.zero());
        }
        *leaf = k & !(size - 1)..(k | (size - 1)) + 1;
        *offset = leaf.start & (top - 1);
        let needed =
            levels.iter().fold(size, |most, level| most.max(level.head_needed(k >> level.shift)));
        if head.len() < needed {
            // A square in its opening run does not know that much yet, and does not need it.
            extend_head(
                ring,
                *shape,
                b,
                head,
                if *shape == Shape::Semi { needed } else { needed.min(k) },
            );
        }
        // From the second run on, both operands are known as far as a run reads them.
        let length = levels[0]
            .direct_run()
            .filter(|&length| levels.len() > 1 && (*shape == Shape::Full || head.len() >= length));
        *run = length
            .map_or(0..0, |length| k & !(length - 1)..((k | (length - 1)) + 1).min(*outgrown_at));
        let on = Operands { ring, shape: *shape, a, forgotten: k - a.len(), b, head };
        let count = levels.iter().take_while(|level| changed >> level.shift != 0).count();
        // From the top down, so that a ring which rounds sees the large sums first.
        for level in levels[..count].iter_mut().rev() {
            let (m, size) = (k >> level.shift, 1 << level.shift);
            level.contribute(m, &on, &mut pending[(m * size) & (top - 1)..][..size], scratch);
        }
    }
}

/// Extends [`Operands::head`] to `length`.
fn extend_head<R: Ring>(
    ring: &R,
    shape: Shape,
    b: &[R::Elem],
    head: &mut Vec<R::Elem>,
    length: usize,
) {
    let indices = head.len()..length;
    match shape {
        Shape::Semi => {
            head.extend(indices.map(|j| b.get(j).cloned().unwrap_or_else(|| ring.zero())))
        }
        Shape::Square => head.extend(indices.map(|j| ring.add(&b[j], &b[j]))),
        Shape::Full => {}
    }
}

impl<R: Ring> Multiway<R> {
    /// The schedule from step `k` on.
    fn new(ring: &R, branching: Option<usize>, hints: Hints, k: usize) -> Self {
        let bound = hints.length.into_iter().chain(hints.kernel_length).min();
        let mut sizes = ladder::sizes(ring.tuning(), branching, bound);
        // Far past the hinted length, the top level is too small.
        let mut outgrown_at =
            hints.length.map_or(usize::MAX, |length| length.saturating_add(1).saturating_mul(2));
        let mut wider = sizes.clone();
        match ladder::widen(&mut wider).filter(|_| branching.is_none()) {
            Some(run) if bound.is_none() && k < run => outgrown_at = run,
            Some(_) => sizes = wider,
            None => {}
        }
        Self {
            branching,
            hints,
            sizes,
            outgrown_at,
            levels: Vec::new(),
            scratch: Default::default(),
        }
    }

    fn level(&self, ring: &R, index: usize) -> Level<R> {
        let (size, run) = (self.sizes[index], self.sizes.get(index + 1).copied());
        Level::new(size, run, self.hints.kernel_length, size < ring.tuning().min_block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::Mod32;
    use crate::ring::blocks::Blocks;

    #[test]
    fn the_sizes_change_at_two_million_terms_and_the_product_does_not() {
        let ring = Mod32::new(998_244_353).unwrap();
        let rng = &mut fastrand::Rng::with_seed(6);
        let [a, b] =
            [(); 2].map(|()| (0..5 << 19).map(|_| rng.u32(..998_244_353)).collect::<Vec<_>>());
        for (shape, b) in [(Shape::Semi, &b), (Shape::Full, &b), (Shape::Square, &a)] {
            let mut engine = Engine::new(&ring, shape, Hints::default());
            for k in [(1 << 21) - 1, 1 << 21, (1 << 21) + 77, (9 << 18) + 12_345] {
                let known =
                    if shape == Shape::Semi { engine.lookahead(k).min(b.len()) } else { k + 1 };
                assert_eq!(
                    engine.coefficient(k, &a[..=k], &b[..known]),
                    ring.dot(&0, &a[..=k], &b[..=k])
                );
            }
        }
    }

    /// Steps may be skipped or repeated, hints may be far off, and nothing is read too early.
    #[test]
    fn any_walk_through_the_steps_gives_the_product() {
        let ring = Mod32::new(998_244_353).unwrap();
        let rng = &mut fastrand::Rng::with_seed(5);
        for round in 0..600 {
            let shape = [Shape::Semi, Shape::Full, Shape::Square][round % 3];
            let n = [40, 300, 5000][rng.usize(..3)];
            let mut random = |n: usize| (0..n).map(|_| rng.u32(..998_244_353)).collect::<Vec<_>>();
            let (a, mut b) = (random(n), random(n));
            match shape {
                Shape::Semi => b.truncate(rng.usize(..=n) >> rng.usize(..6)),
                Shape::Square => b.clone_from(&a),
                Shape::Full => {}
            }
            let length = rng.bool().then(|| rng.usize(..2 * n) >> rng.usize(..6));
            let hints = Hints { length, kernel_length: rng.bool().then_some(b.len()) };
            let method = if round % 5 == 0 {
                Method::multiway(2 << rng.usize(..3)).unwrap()
            } else {
                Method::Auto
            };
            let mut engine = Engine::with_method(&ring, shape, method, hints);
            let (mut k, stride) = (rng.usize(..3), [3, 30, 700][rng.usize(..3)].max(n / 200));
            while k < n {
                let sum = |indices: std::ops::Range<usize>| {
                    indices.fold(0, |sum, i| {
                        ring.add(&sum, &ring.mul(&a[i], b.get(k - i).unwrap_or(&0)))
                    })
                };
                let semi = shape == Shape::Semi;
                let ahead = engine.lookahead(k).min(b.len());
                let visible = |online: usize| &b[..if semi { ahead } else { online }];
                if rng.bool() {
                    assert_eq!(
                        engine.history(k, &a[..k], visible(k)),
                        sum(usize::from(!semi)..k),
                        "{round}: {k}"
                    );
                }
                assert_eq!(
                    engine.coefficient(k, &a[..=k], visible(k + 1)),
                    sum(0..k + 1),
                    "{round}: {k}"
                );
                k += rng.usize(..stride);
            }
        }
    }
}
