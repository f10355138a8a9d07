//! What bounds and conditions come to as one index grows.

use super::{Affine, Comparison, Expr, Kind, Node, conjuncts};
use crate::equation::builtins::{Meaning, Rounding};

/// `(slope · n + constant) / below`, with `below` positive, for n from `from` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub slope: i64,
    pub constant: i64,
    pub below: i64,
    pub from: i64,
}

/// Larger parts count as no line, so that two can be multiplied.
const LARGEST: u64 = 1 << 28;

impl Line {
    /// The line whose floor an integer expression in one index is.
    pub fn under(node: &Node, slot: usize) -> Option<Self> {
        Self::of(node, slot, true)
    }

    /// The floor of the line at `n`.
    pub fn at(self, n: i64) -> i64 {
        (self.slope * n + self.constant).div_euclid(self.below)
    }

    /// The line that has the value of an expression, or only its floor.
    fn of(node: &Node, slot: usize, is_floored: bool) -> Option<Self> {
        if let Some((slope, constant)) = Affine::along(node, slot) {
            return Some(Self { slope, constant, below: 1, from: i64::MIN });
        }
        let line = match (&node.kind, node.call()) {
            (Kind::Multiply(factors), _) => {
                let [above, below] = &factors[..] else { return None };
                let (false, true, (0, by @ 1..)) =
                    (above.inverted, below.inverted, Affine::along(&below.expr, slot)?)
                else {
                    return None;
                };
                let line = Self::of(&above.expr, slot, is_floored)?;
                Self { below: line.below * by, ..line }
            }
            // An integer goes into a floor.
            (Kind::Add(terms), _) => {
                let (whole, rest): (Vec<_>, Vec<_>) =
                    terms.iter().partition(|term| Affine::along(&term.expr, slot).is_some());
                let [rest] = rest[..] else { return None };
                let line = Self::of(&rest.expr, slot, is_floored).filter(|_| !rest.inverted)?;
                let whole = super::sum(whole.into_iter().cloned().collect(), &node.span);
                let (slope, constant) = Affine::along(&whole, slot)?;
                let (slope, constant) =
                    (line.slope + slope * line.below, line.constant + constant * line.below);
                Self { slope, constant, ..line }
            }
            (_, Some((Meaning::Rounding(Rounding::Floor), [inner]))) if is_floored => {
                Self::of(inner, slot, true)?
            }
            (_, Some((Meaning::Rounding(Rounding::Ceiling), [inner]))) if is_floored => {
                let line = Self::of(inner, slot, false)?;
                Self { constant: line.constant + line.below - 1, ..line }
            }
            (_, Some((extreme @ (Meaning::Min | Meaning::Max), [a, b]))) => {
                let (a, b) = (Self::of(a, slot, is_floored)?, Self::of(b, slot, is_floored)?);
                let gap = (
                    a.slope * b.below - b.slope * a.below,
                    a.constant * b.below - b.constant * a.below,
                );
                let (order, from) = sign(gap);
                let line = if order.is_lt() == matches!(extreme, Meaning::Min) { a } else { b };
                Self { from: from.max(a.from).max(b.from), ..line }
            }
            _ => return None,
        };
        [line.slope, line.constant, line.below]
            .iter()
            .all(|part| part.unsigned_abs() < LARGEST)
            .then_some(line)
    }
}

/// The sign that `slope · n + constant` has in the end, and an n from which it has it.
fn sign((slope, constant): (i64, i64)) -> (std::cmp::Ordering, i64) {
    match slope {
        0 => (constant.cmp(&0), i64::MIN),
        _ => (slope.cmp(&0), (-constant * slope.signum()).div_euclid(slope.abs()) + 1),
    }
}

/// The relation of a comparison, and its left side less its right, if that is linear in one index.
fn difference(condition: &Node, slot: usize) -> Option<(Comparison, (i64, i64))> {
    let Kind::Compare(relation, a, b) = &condition.kind else { return None };
    let (a, b) = (Affine::along(a, slot)?, Affine::along(b, slot)?);
    Some((*relation, (a.0 - b.0, a.1 - b.1)))
}

/// Whether a condition holds in the end, and an index from which that is so.
pub(crate) fn eventually(condition: &Node, slot: usize) -> Option<(bool, i64)> {
    match &condition.kind {
        Kind::Integer(value) => Some((*value != 0, i64::MIN)),
        Kind::If(test, yes, no) => {
            let (holds, first) = eventually(test, slot)?;
            let (answer, from) = eventually(if holds { yes } else { no }, slot)?;
            Some((answer, from.max(first)))
        }
        _ => {
            let (relation, gap) = difference(condition, slot)?;
            let (order, from) = sign(gap);
            Some((relation.holds(order), from))
        }
    }
}

/// The least and the greatest index that the comparisons in a condition admit.
pub(crate) fn ends(condition: &Expr, slot: usize) -> (Option<i64>, Option<i64>) {
    if let Kind::If(a, yes, b) = &condition.kind
        && matches!(yes.kind, Kind::Integer(1))
    {
        let (a, b) = (ends(a, slot), ends(b, slot));
        return (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b)));
    }
    let (mut first, mut last) = (None, None::<i64>);
    let parts = conjuncts(condition);
    for part in &parts {
        let (low, high) = match difference(part, slot) {
            None if parts.len() > 1 => ends(part, slot),
            None | Some((Comparison::Unequal, _) | (_, (0, _))) => continue,
            Some((relation, (slope, constant))) => {
                // The condition is slope·n ≤ room.
                let room = -constant - i64::from(relation == Comparison::Less);
                let end = room.div_euclid(slope.abs()) * slope.signum();
                let is_point = relation == Comparison::Equal;
                ((is_point || slope < 0).then_some(end), (is_point || slope > 0).then_some(end))
            }
        };
        (first, last) = (first.max(low), last.into_iter().chain(high).min());
    }
    (first, last)
}
