//! Composition and reversion.

use super::{Form, Made, NodeId, Outcome, Step, Stream, Wait, stage};
use crate::Result;
use crate::function::offline;
use crate::ring::Ring;
use std::collections::VecDeque;

/// Composition or reversion of known series, in bulk.
pub(crate) enum Offline {
    /// f(g), for a g that starts at this power or later.
    Compose(Stream, Stream, usize),
    Revert(Stream),
}

impl Offline {
    pub fn inputs(&self) -> Vec<NodeId> {
        match self {
            Self::Compose(f, g, _) => vec![f.node, g.node],
            Self::Revert(f) => vec![f.node],
        }
    }

    pub(super) fn step<R: Ring>(&self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        // A reversion needs the coefficient of x even for its constant term.
        let k = if let Self::Revert(_) = self { cx.index.max(1) } else { cx.index };
        let goal = (k + 1).saturating_add(cx.ahead);
        let end = stage(k + 1, goal).max(k + k / 4);
        let mut fetch = |stream: Stream, order: usize| {
            cx.require(stream, k / order + 1)?;
            cx.prefer(stream, end.div_ceil(order), goal.div_ceil(order));
            cx.ready().map(|()| cx.values(stream))
        };
        let mut values = match *self {
            Self::Compose(f, g, order) => {
                let (f, g) = (fetch(f, order)?, fetch(g, 1)?);
                offline::compose(cx.ring, f, g, end.min(g.len()).min(f.len().saturating_mul(order)))
            }
            Self::Revert(f) => {
                let f = fetch(f, 1)?;
                offline::revert(cx.ring, f, end.min(f.len()))
            }
        }?;
        Ok(Made::Many(values.split_off(cx.index)))
    }
}

/// Coefficients of the outer series that form one smallest block.
const LEAF: usize = 24;
/// How many coefficients after its end a block first contributes, which leaves the solver room.
const LAG: usize = 8;

/// f(g) for g = x^order·u, where f or g depends on an unknown.
///
/// In general this is Σ f_k·x^(k·order)·u^k with a node for each power. For a known g, blocks of f
/// are composed offline and contribute to later coefficients, as in a semi-relaxed product.
pub(crate) struct Compose<E> {
    outer: Stream,
    order: usize,
    /// u^k is at k − 1.
    pub powers: Vec<Stream>,
    pub blocks: Option<Blocks<E>>,
}

pub(crate) struct Blocks<E> {
    /// g/x.
    ratio: Stream,
    /// The coefficients of f before this have contributed to `sums`.
    done: usize,
    sums: Vec<E>,
    /// The first terms of (g/x)^k, for k from `first_row` on.
    rows: VecDeque<Vec<E>>,
    first_row: usize,
}

impl<E: Clone> Compose<E> {
    /// `ratio` is g/x, if g is known.
    pub fn new(outer: Stream, unit: Stream, order: usize, ratio: Option<Stream>) -> Self {
        let (sums, rows) = (Vec::new(), VecDeque::new());
        let blocks = ratio.map(|ratio| Blocks { ratio, done: 0, sums, rows, first_row: 0 });
        Self { outer, order, powers: vec![unit], blocks }
    }

    pub fn inputs(&self) -> Vec<NodeId> {
        let ratio = self.blocks.as_ref().map(|blocks| &blocks.ratio);
        self.powers.iter().chain([&self.outer]).chain(ratio).map(|stream| stream.node).collect()
    }

    pub(super) fn step<R: Ring<Elem = E>>(&mut self, cx: &mut Step<'_, R>) -> Outcome<E> {
        let (n, f) = (cx.index, self.outer);
        let last = n / self.order;
        cx.require(f, last + 1)?;
        if let Some(blocks) = &mut self.blocks
            && let Some(sum) = blocks.step(cx, f, last)?
        {
            return Ok(Made::One(sum));
        }
        if self.powers.len() < last {
            return Err(Wait::Powers(last));
        }
        let used: Vec<usize> = (1..=last).filter(|&k| !cx.is_zero(f, k)).collect();
        for &k in used.iter().rev() {
            cx.want(self.powers[k - 1], n - k * self.order + 1)?;
        }
        cx.ready()?;
        let mut sum = if n == 0 { cx.form(f, 0).into_owned() } else { Form::new(cx.ring.zero()) };
        for k in used {
            let power = cx.form(self.powers[k - 1], n - k * self.order);
            sum.add_product(cx.ring, &cx.form(f, k), &power);
        }
        Ok(Made::One(sum))
    }
}

impl<E: Clone> Blocks<E> {
    /// The coefficient, if f is settled far enough and g exists far enough ahead.
    fn step<R: Ring<Elem = E>>(
        &mut self,
        cx: &mut Step<'_, R>,
        f: Stream,
        last: usize,
    ) -> Result<Option<Form<E>>, Wait> {
        let (ring, n) = (cx.ring, cx.index);
        let start = n.saturating_sub(LAG) / LEAF * LEAF;
        if start == 0 || start < self.done {
            return Ok(None);
        }
        if !cx.symbolic {
            cx.require(f, start)?;
        }
        let reach = 2 * (LEAF << (start / LEAF).ilog2()) + LAG;
        cx.prefer(self.ratio, reach, reach);
        cx.ready()?;
        let (outer, ratio) = (cx.values(f), cx.values(self.ratio));
        if outer.len() < start || ratio.len() < reach {
            return Ok(None);
        }
        while self.done < start {
            self.done += LEAF;
            self.contribute(ring, outer, ratio)?;
        }
        while self.first_row + self.rows.len() <= last {
            self.rows.push_back(match self.rows.back() {
                Some(row) => offline::product(ring, row, ratio, LEAF + LAG),
                None => offline::product(ring, &[ring.one()], &[ring.one()], LEAF + LAG),
            });
        }
        while self.first_row < start && self.rows.len() > 1 {
            self.rows.pop_front();
            self.first_row += 1;
        }
        let mut sum = Form::new(self.sums[n].clone());
        for k in start..=last {
            sum.add_scaled(ring, &self.rows[k - self.first_row][n - k], &cx.form(f, k));
        }
        Ok(Some(sum))
    }

    /// Adds the block of f that ends at `done` to as many coefficients after it.
    fn contribute<R: Ring<Elem = E>>(&mut self, ring: &R, f: &[E], ratio: &[E]) -> Result<()> {
        let size = LEAF << (self.done / LEAF).trailing_zeros();
        let (from, precision) = (self.done - size, 2 * size + LAG);
        if self.sums.len() < from + precision {
            self.sums.resize(from + precision, ring.zero());
        }
        let ratio = &ratio[..precision];
        let factor = offline::pow(ring, ratio, from as i64, 1, precision)?;
        if factor.iter().all(|value| ring.is_zero(value)) {
            return Ok(());
        }
        let inner = [&[ring.zero()], ratio].concat();
        let block = offline::compose(ring, &f[from..self.done], &inner, precision)?;
        let part = offline::product(ring, &factor, &block, precision);
        for (sum, value) in self.sums[from..].iter_mut().zip(&part).skip(size + LAG) {
            *sum = ring.add(sum, value);
        }
        Ok(())
    }
}
