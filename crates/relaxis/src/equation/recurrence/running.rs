//! One part of a recognised sum, kept up to date as n grows.

use super::separate::Part;
use super::sums::Method;
use crate::equation::lower::Coefficients;
use crate::equation::scalar::{Evaluator, Number};
use crate::equation::syntax::{Fold, Indices, Operand, limits::MAX_REACH, product};
use crate::product::Relaxed;
use crate::{Error, ErrorKind, Result};

const LEFT: usize = 0;
const RIGHT: usize = 1;

fn inapplicable() -> Error {
    Error::new(ErrorKind::Unsupported, "the method does not apply to this sum")
}

/// One part of a sum, with u from `first_k` on and v from `first_j` on as far as they are known.
pub(super) struct Running<R: Coefficients> {
    pub part: Part,
    pub method: Method,
    first_k: Option<i64>,
    first_j: Option<i64>,
    values: [Vec<R::Elem>; 2],
    /// Running totals of u, or outputs of the product.
    totals: Vec<Number<R::Elem>>,
    product: Option<Relaxed<R>>,
}

impl<R: Coefficients> Running<R> {
    /// An end that is not given is taken from the first sum asked for.
    pub fn new(part: Part, method: Method, first_k: Option<i64>, first_j: Option<i64>) -> Self {
        Self {
            part,
            method,
            first_k,
            first_j,
            values: [vec![], vec![]],
            totals: vec![],
            product: None,
        }
    }

    fn stride(&self) -> usize {
        self.part.right.as_ref().map_or(1, |right| right.1.stride as usize)
    }
}

impl<R: Coefficients> Evaluator<'_, R> {
    /// Σ u(k) · v(n − s·k) for one part.
    pub(super) fn part(
        &mut self,
        id: usize,
        fold: &Fold,
        indices: &Indices,
        first: i64,
        last: i64,
    ) -> Result<Number<R::Elem>> {
        let running = &mut self.memory.sums.parts[id];
        let first_k = *running.first_k.get_or_insert(first);
        let Some((_, lag)) = running.part.right else {
            return self.prefix(id, fold.slot, first - first_k, last - first_k);
        };
        let n = indices[lag.slot];
        let lowest = last
            .checked_mul(lag.stride)
            .and_then(|reach| n.checked_sub(reach))
            .ok_or_else(inapplicable)?;
        let first_j = *running.first_j.get_or_insert(lowest);
        // The position in v that goes with the first value of u.
        let top =
            usize::try_from(n - lag.stride * first_k - first_j).map_err(|_| inapplicable())?;
        if first < first_k || top as u64 > self.memory.sequences.reach() as u64 + MAX_REACH {
            return Err(inapplicable());
        }
        let covered = match self.memory.sums.parts[id].method {
            Method::Online if first == first_k => {
                Some((self.online(id, fold.slot, top)?, top / lag.stride as usize + 1))
            }
            Method::Half if first == first_k => {
                self.half(id, fold.slot, top)?.map(|half| (half, top.div_ceil(2)))
            }
            _ => None,
        };
        let Some((covered, count)) = covered else {
            let range = (first - first_k) as usize..(last - first_k) as usize + 1;
            return if lowest >= first_j {
                self.dot(id, fold.slot, top, range)
            } else {
                Err(inapplicable())
            };
        };
        let end = first_k + count as i64;
        if end == last + 1 {
            return Ok(covered);
        }
        let Part { left, right, .. } = &self.memory.sums.parts[id].part;
        let factors = [left]
            .into_iter()
            .chain(right.iter().map(|right| &right.0))
            .cloned()
            .map(Operand::plain);
        let band =
            Fold { body: product(factors.collect(), fold.body.span.clone()), ..fold.clone() };
        let (missing, surplus) = (
            self.directly(&band, indices, end..=last)?,
            self.directly(&band, indices, last + 1..end)?,
        );
        let sum = self.memory.arithmetic.add(&covered, &missing)?;
        self.memory.arithmetic.sub(&sum, &surplus)
    }

    /// Value `i` of u or v.
    fn factor(&mut self, id: usize, slot: usize, side: usize, i: usize) -> Result<Number<R::Elem>> {
        let running = &self.memory.sums.parts[id];
        let mut indices = Indices::default();
        let (expr, slot, first) = match &running.part.right {
            Some((right, lag)) if side == RIGHT => (right.clone(), lag.slot, running.first_j),
            _ => (running.part.left.clone(), slot, running.first_k),
        };
        indices[slot] = first.unwrap_or_default() + i as i64;
        // Each value is computed once in all, so it has a budget of its own.
        let steps = std::mem::take(&mut self.memory.arithmetic.steps);
        let value = self.evaluate(&expr, &indices);
        self.memory.arithmetic.steps = steps;
        value
    }

    /// The total of values `first..=last` of u.
    fn prefix(&mut self, id: usize, slot: usize, first: i64, last: i64) -> Result<Number<R::Elem>> {
        let (first, last) = (usize::try_from(first).map_err(|_| inapplicable())?, last as usize);
        let mut open = None;
        while open.is_none() && self.memory.sums.parts[id].totals.len() <= last {
            let i = self.memory.sums.parts[id].totals.len();
            let value = self.factor(id, slot, LEFT, i)?;
            let totals = &mut self.memory.sums.parts[id].totals;
            let total = self
                .memory
                .arithmetic
                .add(totals[..i].last().unwrap_or(&Number::Small(0)), &value)?;
            match total {
                Number::Open(_) if i < last => return Err(inapplicable()),
                Number::Open(_) => open = Some(total),
                // Computing the value may have come back here and stored it already.
                _ if totals.len() == i => totals.push(total),
                _ => {}
            }
        }
        let totals = &self.memory.sums.parts[id].totals;
        let total = open.as_ref().unwrap_or_else(|| &totals[last]);
        self.memory.arithmetic.sub(total, totals[..first].last().unwrap_or(&Number::Small(0)))
    }

    /// Stores the values of u or v up to `last`. If that one holds an open term, returns it instead.
    fn store(
        &mut self,
        id: usize,
        slot: usize,
        side: usize,
        last: usize,
    ) -> Result<Option<Number<R::Elem>>> {
        while self.memory.sums.parts[id].values[side].len() <= last {
            let i = self.memory.sums.parts[id].values[side].len();
            let value = self.factor(id, slot, side, i)?;
            if value.is_open() && i == last {
                return Ok(Some(value));
            }
            let element = self.memory.arithmetic.element(&value)?;
            let values = &mut self.memory.sums.parts[id].values[side];
            if values.len() == i {
                values.push(element);
            }
        }
        Ok(None)
    }

    /// Pushes stored values until the product has taken `count`, with `side` as its first operand.
    fn advance(&mut self, id: usize, side: usize, count: usize) {
        let (arithmetic, running) = (&self.memory.arithmetic, &mut self.memory.sums.parts[id]);
        let stride = running.stride();
        let product = running.product.get_or_insert_with(|| Relaxed::new(&arithmetic.ring));
        for i in running.totals.len()..count {
            let left = if i % stride == 0 {
                running.values[side][i / stride].clone()
            } else {
                arithmetic.ring.zero()
            };
            running
                .totals
                .push(arithmetic.wrap(product.push(left, running.values[RIGHT][i].clone())));
        }
    }

    /// Output `top` of the product of u, spread out by the stride, and v.
    fn online(&mut self, id: usize, slot: usize, top: usize) -> Result<Number<R::Elem>> {
        let stride = self.memory.sums.parts[id].stride();
        let open = [self.store(id, slot, LEFT, top / stride)?, self.store(id, slot, RIGHT, top)?];
        if open.iter().all(Option::is_none) {
            self.advance(id, LEFT, top + 1);
            return Ok(self.memory.sums.parts[id].totals[top].clone());
        }
        if top == 0 || open[LEFT].is_some() && !top.is_multiple_of(stride) {
            return Err(inapplicable());
        }
        self.advance(id, LEFT, top);
        let (arithmetic, running) = (&mut self.memory.arithmetic, &mut self.memory.sums.parts[id]);
        let mut sum = arithmetic.wrap(running.product.as_mut().ok_or_else(inapplicable)?.history());
        for (side, value) in
            open.into_iter().enumerate().skip(usize::from(!top.is_multiple_of(stride)))
        {
            let last = if side == LEFT { top / stride } else { top };
            let value =
                value.unwrap_or_else(|| arithmetic.wrap(running.values[side][last].clone()));
            let edge =
                arithmetic.mul(&value, &arithmetic.wrap(running.values[1 - side][0].clone()))?;
            sum = arithmetic.add(&sum, &edge)?;
        }
        Ok(sum)
    }

    /// Σ u_i · v_(top − i) over 2i < top, if u and v agree that far and 2 is a unit.
    fn half(&mut self, id: usize, slot: usize, top: usize) -> Result<Option<Number<R::Elem>>> {
        let checked = self.memory.sums.parts[id].totals.len().saturating_sub(2) / 2;
        if self.store(id, slot, LEFT, top / 2)?.or(self.store(id, slot, RIGHT, top)?).is_some() {
            return Err(inapplicable());
        }
        let (ring, running) = (&self.memory.arithmetic.ring, &mut self.memory.sums.parts[id]);
        let [u, v] = &running.values;
        if (checked..=top / 2).any(|i| u[i] != v[i]) || ring.inverse(&ring.integer(2)).is_none() {
            running.method = Method::Dot;
            return Ok(None);
        }
        let middle =
            if top.is_multiple_of(2) { ring.mul(&v[top / 2], &v[top / 2]) } else { ring.zero() };
        self.advance(id, RIGHT, top + 1);
        let arithmetic = &mut self.memory.arithmetic;
        let twice =
            arithmetic.sub(&self.memory.sums.parts[id].totals[top], &arithmetic.wrap(middle))?;
        arithmetic.div(&twice, &Number::Small(2)).map(Some)
    }

    /// Σ u_i · v_(top − s·i) over a range of i.
    fn dot(
        &mut self,
        id: usize,
        slot: usize,
        top: usize,
        range: std::ops::Range<usize>,
    ) -> Result<Number<R::Elem>> {
        let stride = self.memory.sums.parts[id].stride();
        let open = self.store(id, slot, LEFT, range.end - 1)?;
        if open.or(self.store(id, slot, RIGHT, top - stride * range.start)?).is_some() {
            return Err(inapplicable());
        }
        let (arithmetic, [u, v]) = (&self.memory.arithmetic, &self.memory.sums.parts[id].values);
        let ring = &arithmetic.ring;
        Ok(arithmetic
            .wrap(range.fold(ring.zero(), |sum, i| {
                ring.add(&sum, &ring.mul(&u[i], &v[top - stride * i]))
            })))
    }
}
