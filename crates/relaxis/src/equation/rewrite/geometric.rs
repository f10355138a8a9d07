//! Cancels `(1 − B^m)/(1 − B^d)` where B holds a named series.
//!
//! Such a B often starts with 1. The quotient is then 0/0 until the next coefficient of B is known,
//! though as a sum of powers of B it needs no more of B than any polynomial does.

use crate::equation::form::*;
use crate::equation::limits::MAX_INDICES;

/// The most factors in a product that is searched for such a pair.
const MAX_FACTORS: usize = 16;

/// The sign, B and m of `±(1 − B^m)`.
fn difference(expr: &Expr) -> Option<(bool, Expr, Affine)> {
    let Kind::Add(terms) = &expr.kind else { return None };
    let [a, b] = &terms[..] else { return None };
    let (one, power) = if matches!(a.expr.kind, Kind::Integer(1)) { (a, b) } else { (b, a) };
    (matches!(one.expr.kind, Kind::Integer(1)) && one.inverted != power.inverted).then_some(())?;
    let (base, exponent) = match &power.expr.kind {
        Kind::Power(base, exponent) => (base, Affine::of(exponent)?),
        _ => (&power.expr, Affine { constant: 1, ..Affine::default() }),
    };
    let is_simple = !base.any(&|node| matches!(node.kind, Kind::Fold(_)));
    (base.is_series && base.has_names && is_simple).then(|| (one.inverted, base.clone(), exponent))
}

/// The sum that a quotient equals, with its index in `slot`.
fn quotient(above: &Expr, below: &Expr, slot: usize) -> Option<Expr> {
    let ((flips, base, m), (flops, other, d)) = (difference(above)?, difference(below)?);
    let d = d.as_constant().filter(|&d| d > 0 && base.equals(&other))?;
    let count = Affine { constant: m.constant / d, slopes: m.slopes.map(|slope| slope / d) };
    let is_short = count.as_constant().is_none_or(|count| count.abs() <= MAX_FACTORS as i64);
    (Affine::default().plus(&count, d)? == m && is_short).then_some(())?;
    let span = &(above.span.start.min(below.span.start)..above.span.end.max(below.span.end));
    let body = Kind::Power(base, Affine::new(slot, d, 0).to_expr(span)).at(span);
    let powers = |first: &Expr, end: &Expr| {
        Kind::Fold(Fold::sum(slot, Extent::Between(first.clone(), plus(end, -1)), body.clone()))
            .at(span)
    };
    // One of the two sums is empty, by the sign of m.
    let (zero, count) = (integer(0, span), count.to_expr(span));
    let total = minus(&powers(&zero, &count), &powers(&count, &zero));
    Some(if flips == flops { total } else { negative(total, span) })
}

/// A product of `factors` with such pairs replaced, if it has any.
pub(super) fn cancel(factors: &[Operand], whole: &Node) -> Option<Expr> {
    let slot = whole.indices.checked_ilog2().map_or(0, |last| last as usize + 1);
    (factors.len() <= MAX_FACTORS && slot < MAX_INDICES && whole.has_names).then_some(())?;
    let mut rest = factors.to_vec();
    for below in (0..rest.len()).rev().filter(|&below| factors[below].inverted) {
        let mut dividends = rest.iter().enumerate().filter(|(_, factor)| !factor.inverted);
        let found = dividends
            .find_map(|(i, factor)| Some((i, quotient(&factor.expr, &factors[below].expr, slot)?)));
        if let Some((above, sum)) = found {
            rest[above].expr = sum;
            rest.remove(below);
        }
    }
    (rest.len() < factors.len()).then(|| product(rest, &whole.span))
}
