//! Sums that reuse their work from one n to the next.
//!
//! Each method covers most of the range of k, and the few terms left are added directly. Whatever
//! stops a method (a factorial that is no unit, a weight with a pole) sends that one sum to direct
//! evaluation, which is the definition.

use std::collections::HashMap;
use std::sync::Arc;

use super::running::Running;
use super::separate::{Lag, Part, separate};
use crate::equation::lower::Coefficients;
use crate::equation::scalar::{Evaluator, Number};
use crate::equation::syntax::{
    Domain, Expr, Fold, Function, Indices, Kind, Linear, Node,
    limits::{MAX_INDICES, MAX_REACH},
};
use crate::{ErrorKind, Result};

/// A shorter sum is evaluated directly.
const SHORT: i64 = 6;
/// A value of n, divisible by every likely stride, at which the ends of a range are compared.
const PROBE: i64 = 720_720;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Method {
    /// A running total of u(k).
    Prefix,
    /// All pairs on an online product.
    Online,
    /// Half of the online square of v, while u is the same sequence.
    Half,
    /// A scalar product of stored values.
    Dot,
}

/// The state of each recognised sum.
pub(crate) struct Sums<R: Coefficients> {
    /// For a node, and whether it is wanted exactly: the node itself, kept alive, and its parts.
    plans: HashMap<(usize, bool), (Expr, std::ops::Range<usize>)>,
    pub(super) parts: Vec<Running<R>>,
    /// A long sum that its method failed on.
    pub(super) fallback: Option<Expr>,
}

impl<R: Coefficients> Default for Sums<R> {
    fn default() -> Self {
        Self { plans: HashMap::new(), parts: Vec::new(), fallback: None }
    }
}

/// The constant in the index of the first term in an expression.
fn term_offset(expr: &Node) -> Option<i64> {
    let mut offset = None;
    expr.walk(&mut |node| {
        if let Kind::Term(_, index) = &node.kind {
            offset = offset.or(Linear::of(index).map(|index| index.constant));
        }
    });
    offset
}

impl<R: Coefficients> Evaluator<'_, R> {
    /// The ends of a range for two large values of the indices outside it.
    pub(super) fn probe(&mut self, fold: &Fold) -> Option<[(i64, i64); 2]> {
        let Domain::Between(first, last) = &fold.domain else { return None };
        let is_cheap = |bound: &Expr| {
            !bound
                .any(&|node| matches!(node.kind, Kind::Term(..) | Kind::Fold(_) | Kind::Power(..)))
        };
        (is_cheap(first) && is_cheap(last)).then_some(())?;
        let [near, far] =
            [PROBE, 2 * PROBE].map(|n| self.bounds(first, last, &[n; MAX_INDICES]).ok());
        Some([near?, far?])
    }

    /// The method for each part of a sum: none if it is evaluated directly.
    pub(super) fn methods(&mut self, expr: &Expr, fold: &Fold) -> Vec<Method> {
        self.plan(expr, fold).map(|id| self.memory.sums.parts[id].method).collect()
    }

    fn plan(&mut self, expr: &Expr, fold: &Fold) -> std::ops::Range<usize> {
        let key = (Arc::as_ptr(expr) as usize, self.memory.arithmetic.is_exact);
        if let Some((_, parts)) = self.memory.sums.plans.get(&key) {
            return parts.clone();
        }
        let parts = self.parts(expr, fold).unwrap_or_default();
        let sums = &mut self.memory.sums;
        let range = sums.parts.len()..sums.parts.len() + parts.len();
        sums.parts.extend(parts);
        sums.plans.insert(key, (expr.clone(), range.clone()));
        range
    }

    fn parts(&mut self, expr: &Expr, fold: &Fold) -> Option<Vec<Running<R>>> {
        (expr.indices != 0 && !fold.is_product && fold.filter.is_none()).then_some(())?;
        let [(first, last), (far_first, far_last)] = self.probe(fold)?;
        (last - first != far_last - far_first).then_some(())?;
        let arithmetic = &self.memory.arithmetic;
        let rounds = arithmetic.rounds;
        // A product gives elements of the ring, which will not do where exact values are wanted.
        let is_lossy = if rounds {
            self.memory.sequences.stays_exact
        } else {
            arithmetic.is_modular && arithmetic.is_exact
        };
        // Doubles hold a ratio of factorials, but not its two sides.
        let has_factorial =
            |side: &Expr| side.any(&|node| matches!(node.kind, Kind::Call(Function::Factorial, _)));
        let running = |part: Part| {
            let (mut first_k, mut first_j) = ((first == far_first).then_some(first), None);
            let method = match &part.right {
                // The difference of two totals cancels.
                None => (first_k.is_some() || !rounds).then_some(Method::Prefix)?,
                Some((right, _))
                    if is_lossy || rounds && [right, &part.left].into_iter().any(has_factorial) =>
                {
                    return None;
                }
                Some((_, lag))
                    if first_k.is_some()
                        && lag.stride.checked_mul(far_last - last) == Some(PROBE) =>
                {
                    first_j = Some(PROBE - lag.stride * last);
                    Method::Online
                }
                Some((right, Lag { stride: 1, .. }))
                    if first_k.is_some() && far_last - last == PROBE / 2 =>
                {
                    first_j =
                        term_offset(&part.left).zip(term_offset(right)).map(|(u, v)| first + u - v);
                    if first_j.is_some() { Method::Half } else { Method::Dot }
                }
                Some(_) => Method::Dot,
            };
            first_k = first_k.filter(|_| method != Method::Dot);
            Some(Running::new(part, method, first_k, first_j))
        };
        separate(fold, !rounds)?.into_iter().map(running).collect()
    }

    /// The sum from `first` to `last`, unless it must be evaluated directly.
    pub(crate) fn recognised_sum(
        &mut self,
        expr: &Expr,
        fold: &Fold,
        indices: &Indices,
        first: i64,
        last: i64,
    ) -> Result<Option<Number<R::Elem>>> {
        let reach = self.memory.sequences.reach().saturating_add(MAX_REACH as i64);
        if last - first < SHORT || first < -reach || last > reach {
            return Ok(None);
        }
        let parts = self.plan(expr, fold);
        if parts.is_empty() {
            return Ok(None);
        }
        let sum = parts.into_iter().try_fold(Number::Small(0), |sum, id| {
            let inner = self.part(id, fold, indices, first, last)?;
            let outer = self.evaluate(&self.memory.sums.parts[id].part.outer.clone(), indices)?;
            let value = self.memory.arithmetic.mul(&outer, &inner)?;
            self.memory.arithmetic.add(&sum, &value)
        });
        match sum {
            Ok(sum) => Ok(Some(sum)),
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::ReadAhead | ErrorKind::Limit | ErrorKind::Interrupted
                ) =>
            {
                Err(error)
            }
            Err(_) => {
                self.memory.arithmetic.blocked_by = None;
                if last - first > 64 * SHORT {
                    self.memory.sums.fallback = Some(expr.clone());
                }
                Ok(None)
            }
        }
    }
}
