//! Composition in which a series depends on an unknown.

use super::{Form, Function, Made, NodeId, Outcome, Step, Stream, Wait};
use crate::function::{Differentiable, offline};
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

/// Coefficients of the outer series that form one smallest block.
const LEAF: usize = 24;
/// How many coefficients after its end a block first contributes, which leaves the solver room.
const LAG: usize = 8;

/// f(g) for g = x^order·u, where f or g depends on an unknown.
///
/// In general this is Σ f_k·x^(k·order)·u^k with a node for each power. For a known g, blocks of f
/// are composed offline and contribute to later coefficients, as in a semi-relaxed product. A known
/// f is a differentiable function like any other.
pub(crate) struct Compose<R: Ring> {
    outer: Stream,
    order: usize,
    /// u^k is at k − 1.
    pub powers: Vec<Stream>,
    pub method: Substitution<R>,
    /// The coefficients of f that have been taken as zero, to spare a coefficient of u.
    zeros: Vec<usize>,
}

/// What takes the place of the powers, after the first few coefficients.
pub(crate) enum Substitution<R: Ring> {
    Powers,
    Blocks(ComposedBlocks<R::Elem>),
    Linearised(Box<Function<R>>, Arc<Outer<R::Elem>>),
}

/// The coefficients of a known outer series, as far as they are computed.
pub(crate) struct Outer<E>(Mutex<Vec<E>>);

impl<E> Outer<E> {
    fn with<T>(&self, len: usize, work: impl FnOnce(&[E]) -> Result<T>) -> Result<T> {
        match self.0.lock().unwrap_or_else(PoisonError::into_inner).get(..len) {
            Some(f) => work(f),
            None => Err(Error::new(ErrorKind::Unsupported, "the outer series ends too early")),
        }
    }
}

impl<R: Ring> Differentiable<R> for Outer<R::Elem> {
    fn value(&self, ring: &R, g: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
        self.with(n, |f| offline::compose(ring, f, g, n))
    }

    fn derivative(&self, ring: &R, g: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
        self.with(n + 1, |f| {
            let slopes: Vec<_> =
                (1..).zip(&f[1..]).map(|(k, c)| ring.mul(c, &ring.integer(k))).collect();
            offline::compose(ring, &slopes, g, n)
        })
    }
}

impl<R: Ring> Substitution<R> {
    /// For a known g, given g/x.
    pub fn blocks(ratio: Stream) -> Self {
        Self::Blocks(ComposedBlocks {
            ratio,
            done: 0,
            sums: Vec::new(),
            rows: VecDeque::new(),
            first_row: 0,
        })
    }

    /// For a known f, given g.
    pub fn linearised(ring: &R, inner: Stream) -> Self {
        let outer = Arc::new(Outer(Mutex::new(Vec::new())));
        Self::Linearised(Box::new(Function::new(ring, outer.clone(), inner)), outer)
    }

    /// The coefficient, where the method can give it. f is there up to index `last`.
    fn step(
        &mut self,
        cx: &mut Step<'_, R>,
        f: Stream,
        last: usize,
    ) -> Result<Option<Made<R::Elem>>, Wait> {
        let n = cx.index;
        match self {
            Self::Blocks(blocks) => Ok(blocks.step(cx, f, last)?.map(Made::One)),
            Self::Linearised(function, outer) if n >= LEAF => {
                cx.want(function.argument, n + 1)?;
                cx.prefer(f, 2 * n + 2, 4 * n);
                cx.ready()?;
                if cx.values(function.argument).len() < n || cx.values(f).len() <= n + 1 {
                    return Ok(None);
                }
                let mut copy = outer.0.lock().unwrap_or_else(PoisonError::into_inner);
                let copied = copy.len();
                copy.extend_from_slice(&cx.values(f)[copied..]);
                drop(copy);
                function.step(cx).map(Some)
            }
            _ => Ok(None),
        }
    }
}

pub(crate) struct ComposedBlocks<E> {
    /// g/x.
    ratio: Stream,
    /// The coefficients of f before this have contributed to `sums`.
    done: usize,
    sums: Vec<E>,
    /// The first terms of (g/x)^k, for k from `first_row` on.
    rows: VecDeque<Vec<E>>,
    first_row: usize,
}

impl<R: Ring> Compose<R> {
    pub fn new(outer: Stream, unit: Stream, order: usize, method: Substitution<R>) -> Self {
        Self { outer, order, powers: vec![unit], method, zeros: Vec::new() }
    }

    pub fn inputs(&self) -> Vec<NodeId> {
        self.powers.iter().chain([&self.outer]).map(|stream| stream.node).collect()
    }

    /// Whether f_k is zero. Where u is settled as far as it would be read, that decides nothing.
    fn is_idle(&mut self, cx: &Step<'_, R>, k: usize) -> bool {
        if cx.index - k * self.order < cx.values(self.powers[0]).len() {
            return cx.values(self.outer).get(k).is_some_and(|value| cx.ring.is_zero(value));
        }
        if !self.zeros.contains(&k) && cx.is_zero(self.outer, k) == Some(true) {
            self.zeros.push(k);
        }
        self.zeros.contains(&k)
    }

    pub(super) fn step(&mut self, cx: &mut Step<'_, R>) -> Outcome<R::Elem> {
        let (n, f) = (cx.index, self.outer);
        let last = n / self.order;
        cx.require(f, last + 1)?;
        if let Some(made) = self.method.step(cx, f, last)? {
            return Ok(made);
        }
        if self.powers.len() < last {
            return Err(Wait::Powers(last));
        }
        let used: Vec<usize> = (1..=last).filter(|&k| !self.is_idle(cx, k)).collect();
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

impl<E: Clone> ComposedBlocks<E> {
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
