//! The product of two streams.

use super::{Form, Made, NodeId, Outcome, Step, Store, Stream, Wait, stage};
use crate::product::engine::{Engine, Hints, Shape};
use crate::product::offline::product_range;
use crate::ring::Ring;

use std::collections::VecDeque;

/// Coefficients before this one are plain sums, so that short runs set up no engine.
pub(super) const DIRECT: usize = 32;

/// How many coefficients past a planned end are finished by plain sums rather than by a new plan.
const OVERRUN: usize = 16;

pub(crate) struct Product<R: Ring> {
    /// The operands, past the leading zeros found so far. If just one is known, it is `b`.
    a: Stream,
    b: Stream,
    /// The number of those zeros.
    delay: usize,
    /// How the product is run, or `None` when both operands are known and it is done in bulk.
    pub shape: Option<Shape>,
    core: Option<Core<R>>,
    /// Below this index, past the delay, the engine alone gives the coefficient.
    quick_end: usize,
    /// Where the last bulk product ended.
    bulk_end: usize,
}

/// An engine on the operands without their first `lag` coefficients.
///
/// Those multiply the last `lag` coefficients of the other operand directly. So the engine sees
/// only settled values, while the solver tries out the newest ones.
struct Core<R: Ring> {
    engine: Engine<R>,
    lag: usize,
    length: usize,
    /// The engine was given only this much of its kernel.
    cut: Option<usize>,
    /// Its outputs from `first` on, which an engine cannot go back to.
    recent: VecDeque<R::Elem>,
    first: usize,
}

/// A running product whose online operands are both parts of one node.
pub(super) struct Feed<'a, R: Ring> {
    engine: &'a mut Engine<R>,
    skips: [usize; 2],
    kernel: Option<&'a [R::Elem]>,
}

impl<R: Ring> Feed<'_, R> {
    #[inline(always)]
    pub fn coefficient(&mut self, step: usize, own: &[R::Elem]) -> R::Elem {
        let part = |skip: usize| &own[skip..skip + step + 1];
        let b = self.kernel.unwrap_or_else(|| part(self.skips[1]));
        self.engine.coefficient(step, part(self.skips[0]), b)
    }
}

impl<R: Ring> Product<R> {
    pub fn new(a: Stream, b: Stream, stores: &[Store<R::Elem>]) -> Self {
        let (a, b) = if stores[a.node].known { (b, a) } else { (a, b) };
        let shape = match (stores[a.node].known, stores[b.node].known) {
            (true, _) => None,
            (_, true) => Some(Shape::Semi),
            _ => Some(if a == b { Shape::Square } else { Shape::Full }),
        };
        Self { a, b, delay: 0, shape, core: None, quick_end: 0, bulk_end: 0 }
    }

    /// The operands past their leading zeros, and the number of those.
    pub fn operands(&self) -> (Stream, Stream, usize) {
        (self.a, self.b, self.delay)
    }

    /// Drops the engine. The next step makes another.
    pub fn restart(&mut self) {
        (self.core, self.quick_end) = (None, 0);
    }

    pub fn inputs(&self) -> Vec<NodeId> {
        vec![self.a.node, self.b.node]
    }

    #[inline(always)]
    pub(super) fn quick(&mut self, stores: &[Store<R::Elem>], k: usize) -> Option<R::Elem> {
        let j = k.wrapping_sub(self.delay);
        if j >= self.quick_end {
            return None;
        }
        let core = self.core.as_mut()?;
        let a = stores[self.a.node].values.get(self.a.skip..self.a.skip + j + 1)?;
        let b = &stores[self.b.node].values;
        let b = match (self.shape, core.cut) {
            (Some(Shape::Square), _) => a,
            (Some(Shape::Semi), None) => &b[self.b.skip..],
            (_, cut) => b.get(self.b.skip..self.b.skip + cut.unwrap_or(j + 1))?,
        };
        Some(core.engine.coefficient(j, a, b))
    }

    /// The next step of the product at `node`, if it can be a [`Feed`] of `own` now. `count` is cut
    /// to the steps for which that lasts.
    pub(super) fn own_steps(
        &self,
        stores: &[Store<R::Elem>],
        node: NodeId,
        own: NodeId,
        count: &mut usize,
    ) -> Option<usize> {
        let step = stores[node].values.len().checked_sub(self.delay)?;
        *count = self.quick_end.saturating_sub(step).min(*count);
        let is_ready = |s: Stream| s.node == own && s.skip + step < stores[own].values.len();
        let is_semi = self.shape == Some(Shape::Semi);
        (*count > 0 && is_ready(self.a) && (is_semi || is_ready(self.b))).then_some(step)
    }

    pub(super) fn feed<'a>(&'a mut self, stores: &'a [Store<R::Elem>]) -> Option<Feed<'a, R>> {
        let Core { engine, cut, .. } = self.core.as_mut()?;
        let kernel = (self.shape == Some(Shape::Semi)).then(|| {
            let kernel = &stores[self.b.node].values[self.b.skip..];
            &kernel[..cut.unwrap_or(kernel.len())]
        });
        Some(Feed { engine, skips: [self.a.skip, self.b.skip], kernel })
    }

    pub(super) fn step(&mut self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        let Some(j) = skip_zeros(cx, [&mut self.a, &mut self.b], &mut self.delay)? else {
            return Ok(Made::Zero);
        };
        cx.want(self.a, j + 1)?;
        cx.require(self.b, j + 1)?;
        let (ring, a, b) = (cx.ring, cx.values(self.a), cx.values(self.b));
        if j == 0 && [a, b].iter().any(|v| v.first().is_some_and(|c| !ring.power_fits(c, 2))) {
            return Err(super::too_large("a leading coefficient").into());
        }
        // The pairs (i, j − i) with `low` ≤ i ≤ j − `high` are settled on both sides.
        let (mut low, mut high) =
            ((j + 1).saturating_sub(b.len()), (j + 1).saturating_sub(a.len()));
        let middle = match self.shape {
            None if j >= DIRECT && (cx.ahead > OVERRUN || j > self.bulk_end + OVERRUN) => {
                return self.bulk(cx, j);
            }
            Some(shape) if j >= DIRECT && low.max(high).next_power_of_two() <= j / 4 => {
                let (sum, lag) = self.online(cx, shape, j, low.max(high))?;
                (low, high) = (if shape == Shape::Semi { 0 } else { lag }, lag);
                sum
            }
            _ if low + high <= j => ring.dot(&ring.zero(), &a[low..=j - high], &b[high..=j - low]),
            _ => ring.zero(),
        };
        let mut sum = Form::new(middle);
        for i in (0..low).chain((j + 1 - high).max(low)..=j) {
            sum.add_product(ring, &cx.form(self.a, i), &cx.form(self.b, j - i));
        }
        Ok(Made::One(sum))
    }

    fn bulk(&mut self, cx: &mut Step<'_, R>, j: usize) -> Outcome<R::Elem> {
        let goal = (j + 1).saturating_add(cx.ahead);
        let end = stage(j + 1, goal).max(self.bulk_end + self.bulk_end / 4);
        cx.prefer(self.a, end, goal);
        cx.prefer(self.b, end, goal);
        cx.ready()?;
        let end = end.min(cx.values(self.a).len()).min(cx.values(self.b).len());
        let [a, b] =
            [self.a, self.b].map(|s| &cx.values(s)[..end.min(support(cx, s).unwrap_or(end))]);
        self.bulk_end = end;
        Ok(Made::Many(product_range(cx.ring, a, b, j..end)))
    }

    /// The engine's share of coefficient `j`, and its lag, which is at least `unsettled`.
    fn online(
        &mut self,
        cx: &mut Step<'_, R>,
        shape: Shape,
        j: usize,
        unsettled: usize,
    ) -> Result<(R::Elem, usize), Wait> {
        let semi = shape == Shape::Semi;
        let goal = (j + 1).saturating_add(cx.ahead);
        let lag = self.core.as_ref().map_or(0, |core| core.lag);
        let lag = if unsettled > lag { unsettled.next_power_of_two() } else { lag };
        let (a, b) = (self.a.after(if semi { 0 } else { lag }), self.b.after(lag));
        let step = j - if semi { lag } else { 2 * lag };
        self.quick_end = 0;
        self.core
            .take_if(|core| core.lag < lag || core.cut.is_some_and(|cut| step > cut + OVERRUN));
        // Steps are not asked for again once their coefficient is settled.
        let oldest = step.saturating_sub(unsettled.max(lag));
        let core = self.core.get_or_insert_with(|| {
            let hints = Hints { length: Some(goal), kernel_length: support(cx, b) };
            let engine = Engine::new(cx.ring, shape, hints);
            Core { engine, lag, length: goal, cut: None, recent: VecDeque::new(), first: oldest }
        });
        let mut quick_end = usize::MAX;
        if semi && core.cut.is_none() {
            let ahead = core.engine.lookahead(step);
            cx.prefer(b, ahead.min(goal - lag), goal - lag);
            cx.ready()?;
            core.cut = Some(cx.values(b).len()).filter(|&len| len < ahead);
            // The engine plans anew, and looks further, at twice the length it was told.
            let replanned = core.length.saturating_add(1).saturating_mul(2);
            quick_end = if step < replanned { ahead.min(replanned) } else { ahead };
        }
        if lag == 0 {
            self.quick_end = core.cut.unwrap_or(quick_end);
        }
        let stale = oldest.saturating_sub(core.first);
        core.recent.drain(..stale.min(core.recent.len()));
        core.first += stale;
        let (a, b) = (cx.values(a), cx.values(b));
        for step in core.first + core.recent.len()..=step {
            let end = if semi { core.cut.unwrap_or(b.len()) } else { step + 1 };
            let mut sum = core.engine.coefficient(step, &a[..=step], &b[..end]);
            if step >= end {
                sum = cx.ring.dot(&sum, &a[..=step - end], &b[end..=step]);
            }
            core.recent.push_back(sum);
        }
        Ok((core.recent[step - core.first].clone(), lag))
    }
}

/// Moves the operands of a product past their leading zeros, which `delay` counts, and returns the
/// index past those, or `None` within them. A leading zero of one operand spares a coefficient of
/// the other, which may be the very one that is being defined.
pub(super) fn skip_zeros<R: Ring>(
    cx: &mut Step<'_, R>,
    mut operands: [&mut Stream; 2],
    delay: &mut usize,
) -> Result<Option<usize>, Wait> {
    for stream in &mut operands {
        while cx.is_zero(**stream, 0) == Some(true) {
            stream.skip += 1;
            *delay += 1;
        }
    }
    let Some(j) = cx.index.checked_sub(*delay) else { return Ok(None) };
    let unseen = operands.into_iter().rev().filter(|s| cx.stores[s.node].len() <= s.skip);
    if let Some(stream) = unseen.min_by_key(|stream| cx.stores[stream.node].busy != 0) {
        cx.require(*stream, 1)?;
    }
    Ok(Some(j))
}

fn support<R: Ring>(cx: &Step<'_, R>, stream: Stream) -> Option<usize> {
    cx.stores[stream.node].support.map(|end| end.saturating_sub(stream.skip))
}
