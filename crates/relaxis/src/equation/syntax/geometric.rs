//! Cancels `(1 − B^m)/(1 − B^d)` where B holds a named series.
//!
//! Such a B often starts with 1. The quotient is then 0/0 until the next coefficient of B is known,
//! though as a sum of powers of B it needs no more of B than any polynomial does.

use super::{
    Domain, Expr, Fold, Kind, Linear, Operand, limits::MAX_INDICES, minus, negative, plus, product,
};

/// The most factors in a product that is searched for such a pair.
const MAX_FACTORS: usize = 16;

/// The sign, B and m of `±(1 − B^m)`.
fn difference(expr: &Expr) -> Option<(bool, Expr, Linear)> {
    let Kind::Add(terms) = &expr.kind else { return None };
    let [a, b] = &terms[..] else { return None };
    let (one, power) = if matches!(a.expr.kind, Kind::Integer(1)) { (a, b) } else { (b, a) };
    (matches!(one.expr.kind, Kind::Integer(1)) && one.inverted != power.inverted).then_some(())?;
    let (base, exponent) = match &power.expr.kind {
        Kind::Power(base, exponent) => (base, Linear::of(exponent)?),
        _ => (&power.expr, Linear { constant: 1, ..Linear::default() }),
    };
    let is_simple = !base.any(&|node| matches!(node.kind, Kind::Fold(_)));
    (base.is_series && base.has_names && is_simple).then(|| (one.inverted, base.clone(), exponent))
}

/// The sum that a quotient equals, with its index in `slot`.
fn quotient(above: &Expr, below: &Expr, slot: usize) -> Option<Expr> {
    let ((flips, base, m), (flops, other, d)) = (difference(above)?, difference(below)?);
    let d = d.as_constant().filter(|&d| d > 0 && base.equals(&other))?;
    let count = Linear { constant: m.constant / d, slopes: m.slopes.map(|slope| slope / d) };
    let is_short = count.as_constant().is_none_or(|count| count.abs() <= MAX_FACTORS as i64);
    (Linear::default().plus(&count, d)? == m && is_short).then_some(())?;
    let span = above.span.start.min(below.span.start)..above.span.end.max(below.span.end);
    let at = |kind: Kind| kind.at(span.clone());
    let exponent = product(
        [Kind::Integer(d), Kind::Index(slot)].map(|kind| Operand::plain(at(kind))).into(),
        span.clone(),
    );
    let body = at(Kind::Power(base, exponent));
    let sum = |first: &Expr, end: &Expr| {
        let domain = Domain::Between(first.clone(), plus(end, -1));
        at(Kind::Fold(Fold { is_product: false, slot, domain, filter: None, body: body.clone() }))
    };
    // One of the two sums is empty, by the sign of m.
    let (zero, count) = (at(Kind::Integer(0)), count.to_expr(&span));
    let total = minus(&sum(&zero, &count), &sum(&count, &zero));
    Some(if flips == flops { total } else { negative(total, span) })
}

/// Replaces such pairs among the factors. `slot` is the first that no index in scope has.
pub(super) fn cancel(factors: &mut Vec<Operand>, slot: usize) {
    if factors.len() > MAX_FACTORS || slot == MAX_INDICES {
        return;
    }
    for below in (0..factors.len()).rev() {
        let divisor = factors[below].clone();
        let mut dividends =
            factors.iter().enumerate().filter(|(_, factor)| divisor.inverted && !factor.inverted);
        if let Some((above, sum)) = dividends
            .find_map(|(i, factor)| Some((i, quotient(&factor.expr, &divisor.expr, slot)?)))
        {
            factors[above].expr = sum;
            factors.remove(below);
        }
    }
}
