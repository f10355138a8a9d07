//! The product of two streams, or a sum of such products.

use super::{Commons, Form, Made, NodeId, Outcome, Step, Store, Stream, Wait, stage};
use crate::product::engine::{Hints, Shape};
use crate::product::network::{Pair, ProductSum};
use crate::product::offline::product_range;
use crate::ring::Ring;

use std::collections::VecDeque;

/// Coefficients before this one are plain sums, so that short runs set up no engine.
pub(super) const DIRECT: usize = 32;

/// How many coefficients past a planned end are finished by plain sums rather than by a new plan.
const OVERRUN: usize = 16;

pub(crate) struct Product<R: Ring> {
    /// There are several only once their leading zeros are all found.
    pub factors: Vec<Factors>,
    /// The number of those zeros.
    pub delay: usize,
    /// Whether they are all found.
    pub is_led: bool,
    /// Whether both operands are known, so that it is done in bulk.
    pub is_known: bool,
    core: Option<Core<R>>,
    /// Below this index, past the delay, the engine alone gives the coefficient.
    quick_end: usize,
    /// Where the last bulk product ended.
    bulk_end: usize,
}

/// Two operands, past the leading zeros found so far. If just one is known, it is `b`.
#[derive(Clone, Copy)]
pub(crate) struct Factors {
    pub a: Stream,
    pub b: Stream,
    pub shape: Shape,
}

/// An engine on the operands without their first `lag` coefficients.
///
/// Those multiply the last `lag` coefficients of the other operand directly. So the engine sees
/// only settled values, while the solver tries out the newest ones.
struct Core<R: Ring> {
    engine: ProductSum<R>,
    lag: usize,
    length: usize,
    /// The engine was given only this much of its kernels.
    cut: Option<usize>,
    /// Its outputs from `first` on, which an engine cannot go back to.
    recent: VecDeque<R::Elem>,
    first: usize,
}

impl Factors {
    fn after(self, lag: usize) -> Self {
        Self { a: self.a.after(lag), b: self.b.after(lag), ..self }
    }

    /// The operands as an engine reads them at step `j`, if they reach that far.
    #[inline(always)]
    fn at<E>(self, stores: &[Store<E>], j: usize, cut: Option<usize>) -> Option<[&[E]; 2]> {
        let a = stores[self.a.node].values.get(self.a.skip..self.a.skip + j + 1)?;
        let b = &stores[self.b.node].values;
        let end = match self.shape {
            Shape::Semi => cut.map_or(b.len(), |cut| self.b.skip + cut),
            _ => self.b.skip + j + 1,
        };
        Some([a, b.get(self.b.skip..end)?])
    }
}

/// An index from which all the kernels are zero, if there are only kernels.
pub(crate) fn kernel_length<E>(factors: &[Factors], stores: &[Store<E>]) -> Option<usize> {
    factors.iter().try_fold(0, |most, &Factors { b, shape, .. }| {
        let end = stores[b.node].support.filter(|_| shape == Shape::Semi)?;
        Some(end.saturating_sub(b.skip).max(most))
    })
}

impl<R: Ring> Product<R> {
    pub fn new(a: Stream, b: Stream, stores: &[Store<R::Elem>]) -> Self {
        let (a, b) = if stores[a.node].known { (b, a) } else { (a, b) };
        let online = if a == b { Shape::Square } else { Shape::Full };
        let shape = if stores[b.node].known { Shape::Semi } else { online };
        let (is_known, is_led) = (stores[a.node].known, false);
        Self { is_known, is_led, ..Self::sum(vec![Factors { a, b, shape }]) }
    }

    /// The sum of online products whose operands have no leading zeros.
    pub fn sum(factors: Vec<Factors>) -> Self {
        let (delay, is_known, core, quick_end, bulk_end) = Default::default();
        Self { factors, delay, is_led: true, is_known, core, quick_end, bulk_end }
    }

    /// Drops the engine. The next step makes another.
    pub fn restart(&mut self) {
        (self.core, self.quick_end) = (None, 0);
    }

    pub fn inputs(&self) -> Vec<NodeId> {
        self.factors.iter().flat_map(|factors| [factors.a.node, factors.b.node]).collect()
    }

    #[inline(always)]
    pub(super) fn quick(
        &mut self,
        stores: &[Store<R::Elem>],
        work: &mut Commons<R>,
        k: usize,
    ) -> Option<R::Elem> {
        let j = k.wrapping_sub(self.delay);
        if j >= self.quick_end {
            return None;
        }
        let Core { engine, cut, .. } = self.core.as_mut()?;
        let at = |pair: usize| self.factors[pair].at(stores, j, *cut);
        let first = at(0)?;
        (1..self.factors.len()).try_for_each(|pair| at(pair).map(drop))?;
        let values = |pair| if pair == 0 { first } else { at(pair).unwrap_or_default() };
        Some(engine.step::<0>(j, &mut work.pool, values))
    }

    pub(super) fn step(&mut self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        if !self.is_led {
            let Factors { a, b, .. } = &mut self.factors[0];
            if skip_zeros(cx, [a, b], &mut self.delay)?.is_none() {
                return Ok(Made::Zero);
            }
            self.is_led = !cx.values(*a).is_empty() && !cx.values(*b).is_empty();
        }
        let j = cx.index - self.delay;
        // The pairs (i, j − i) with `low` ≤ i ≤ j − `high` are settled on both sides.
        let (ring, mut low, mut high) = (cx.ring, 0, 0);
        for &Factors { a, b, .. } in &self.factors {
            cx.want(a, j + 1)?;
            cx.want(b, j + 1)?;
            low = low.max((j + 1).saturating_sub(cx.values(b).len()));
            high = high.max((j + 1).saturating_sub(cx.values(a).len()));
        }
        cx.ready()?;
        let is_huge = |s: Stream| cx.values(s).first().is_some_and(|c| !ring.power_fits(c, 2));
        if j == 0 && self.factors.iter().any(|factors| is_huge(factors.a) || is_huge(factors.b)) {
            return Err(super::too_large("a leading coefficient").into());
        }
        let mut sum = Form::new(ring.zero());
        if self.is_known && j >= DIRECT && (cx.ahead > OVERRUN || j > self.bulk_end + OVERRUN) {
            return self.bulk(cx, j);
        } else if !self.is_known && j >= DIRECT && low.max(high).next_power_of_two() <= j / 4 {
            (sum.constant, low) = self.online(cx, j, low.max(high))?;
            high = low;
        } else if low + high <= j {
            for &Factors { a, b, .. } in &self.factors {
                let (a, b) = (&cx.values(a)[low..=j - high], &cx.values(b)[high..=j - low]);
                sum.constant = ring.dot(&sum.constant, a, b);
            }
        }
        for &Factors { a, b, .. } in &self.factors {
            for i in (0..low).chain((j + 1 - high).max(low)..=j) {
                sum.add_product(ring, &cx.form(a, i), &cx.form(b, j - i));
            }
        }
        Ok(Made::One(sum))
    }

    fn bulk(&mut self, cx: &mut Step<'_, R>, j: usize) -> Outcome<R::Elem> {
        let (Factors { a, b, .. }, goal) = (self.factors[0], (j + 1).saturating_add(cx.ahead));
        let end = stage(j + 1, goal).max(self.bulk_end + self.bulk_end / 4);
        cx.prefer(a, end, goal);
        cx.prefer(b, end, goal);
        cx.ready()?;
        let end = end.min(cx.values(a).len()).min(cx.values(b).len());
        let [a, b] = [a, b].map(|s| {
            let support = cx.stores[s.node].support.map(|end| end.saturating_sub(s.skip));
            &cx.values(s)[..end.min(support.unwrap_or(end))]
        });
        self.bulk_end = end;
        Ok(Made::Many(product_range(cx.ring, a, b, j..end)))
    }

    /// The engine's share of coefficient `j`, and its lag, which is at least `unsettled`.
    fn online(
        &mut self,
        cx: &mut Step<'_, R>,
        j: usize,
        unsettled: usize,
    ) -> Result<(R::Elem, usize), Wait> {
        let goal = (j + 1).saturating_add(cx.ahead);
        let lag = self.core.as_ref().map_or(0, |core| core.lag);
        let lag = if unsettled > lag { unsettled.next_power_of_two() } else { lag };
        let (step, factors) = (j - 2 * lag, self.factors.iter().map(|pair| pair.after(lag)));
        let kernels = factors.clone().filter(|pair| pair.shape == Shape::Semi);
        self.quick_end = 0;
        self.core
            .take_if(|core| core.lag < lag || core.cut.is_some_and(|cut| step > cut + OVERRUN));
        // Steps are not asked for again once their coefficient is settled.
        let oldest = step.saturating_sub(unsettled.max(lag));
        let core = self.core.get_or_insert_with(|| {
            let kernel_length = kernel_length(&self.factors, cx.stores);
            let pairs = factors.clone().map(|Factors { a, b, shape }| {
                Pair::new(shape, [a, b].map(|stream| cx.work.operand(stream)))
            });
            let hints = Hints { length: Some(goal), kernel_length };
            let engine = ProductSum::new(cx.ring, pairs.collect(), hints);
            Core { engine, lag, length: goal, cut: None, recent: VecDeque::new(), first: oldest }
        });
        let mut quick_end = usize::MAX;
        if core.cut.is_none() && kernels.clone().next().is_some() {
            let ahead = core.engine.ladder.lookahead(step);
            kernels.clone().for_each(|pair| cx.prefer(pair.b, ahead.min(goal - lag), goal - lag));
            cx.ready()?;
            let shortest = kernels.clone().map(|pair| cx.values(pair.b).len()).min();
            core.cut = shortest.filter(|&len| len < ahead);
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
        for step in core.first + core.recent.len()..=step {
            let at = |pair: usize| self.factors[pair].after(lag).at(cx.stores, step, core.cut);
            let values = |pair| at(pair).expect("the operands were asked for");
            let mut sum = core.engine.step::<0>(step, &mut cx.work.pool, values);
            if let Some(end) = core.cut.filter(|&end| step >= end) {
                for Factors { a, b, .. } in kernels.clone() {
                    sum =
                        cx.ring.dot(&sum, &cx.values(a)[..=step - end], &cx.values(b)[end..=step]);
                }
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
