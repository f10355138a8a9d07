//! Sums inside sums, arranged so that each is a factor of a convolution.

use super::convolution::replace;
use crate::equation::form::*;

/// The parts of a finite sum of numbers: the sum, its first index and its last.
fn finite(expr: &Expr) -> Option<(&Fold, &Expr, &Expr)> {
    let Kind::Fold(fold @ Fold { is_product: false, extent: Extent::Between(first, last), .. }) =
        &expr.kind
    else {
        return None;
    };
    (!expr.is_series).then_some((fold, first, last))
}

/// Whether a product has a factor that is a sum of no terms.
pub(super) fn is_empty(expr: &Expr) -> bool {
    let width = |factor: &Operand| {
        let (_, first, last) = finite(&factor.expr).filter(|_| !factor.inverted)?;
        Affine::of(last)?.plus(&Affine::of(first)?, -1)?.as_constant()
    };
    factors(expr).iter().any(|factor| width(factor).is_some_and(|width| width < 0))
}

/// The first and last index of a sum, narrowed by its conditions if they are all inequalities.
fn bounds(expr: &Expr) -> Option<[Expr; 2]> {
    let (fold, first, last) = finite(expr)?;
    let mut ends = [first.clone(), last.clone()];
    for condition in fold.filter.iter().flat_map(conjuncts) {
        let Kind::Compare(relation @ (Comparison::Less | Comparison::AtMost), a, b) =
            &condition.kind
        else {
            return None;
        };
        // The condition is slope·k ≤ room.
        let mut room = Affine::of(b)?.plus(&Affine::of(a)?, -1)?;
        room.constant -= i64::from(*relation == Comparison::Less);
        let slope = Some(-std::mem::take(&mut room.slopes[fold.slot])).filter(|s| s.abs() == 1)?;
        let (bound, end) =
            (Affine::default().plus(&room, slope)?, &mut ends[usize::from(slope > 0)]);
        let gap = Affine::of(end).and_then(|end| end.plus(&bound, -1)?.as_constant());
        let (bound, function) = (bound.to_expr(&expr.span), if slope > 0 { "min" } else { "max" });
        match gap {
            Some(gap) if gap * slope <= 0 => {}
            Some(_) => *end = bound,
            None => *end = call(function, [end.clone(), bound], &expr.span),
        }
    }
    Some(ends)
}

/// The same sum with no condition, and with the sums in its body [`opened`].
pub(super) fn arranged(expr: &Expr) -> Option<Fold> {
    let (fold, span) = (finite(expr)?.0, &expr.span);
    let is_weight = |test: &Expr| {
        test.indices == 1 << fold.slot
            && !test.has_terms
            && matches!(test.kind, Kind::Compare(Comparison::Equal | Comparison::Unequal, ..))
    };
    let (weights, rest): (Vec<_>, Vec<_>) =
        fold.filter.iter().flat_map(conjuncts).cloned().partition(is_weight);
    let filter = (!rest.is_empty()).then(|| joined(true, &rest, span));
    let [first, last] = bounds(&Kind::Fold(Fold { filter, ..fold.clone() }).at(span))?;
    let body = weights.iter().fold(opened(&fold.body), |body, weight| times(weight, &body));
    Some(Fold::sum(fold.slot, Extent::Between(first, last), body))
}

/// A product in which each sum that has several outer indices starts at a constant, and holds no
/// factor that lacks its own.
fn opened(expr: &Expr) -> Expr {
    let open = |factor: &Operand| {
        let is_mixed = !factor.inverted && factor.expr.indices.count_ones() > 1;
        if let Kind::Fold(fold @ Fold { is_product: false, extent: Extent::Divisors(_), .. }) =
            &factor.expr.kind
            && is_mixed
        {
            let (inside, mut outside): (Vec<_>, Vec<_>) =
                factors(&fold.body).into_iter().partition(|own| own.expr.uses(fold.slot));
            let body = product(inside, &fold.body.span);
            outside.push(Operand::plain(
                Kind::Fold(Fold { body, ..fold.clone() }).at(&factor.expr.span),
            ));
            return Some(outside);
        }
        let (fold, ..) = finite(&factor.expr).filter(|_| is_mixed)?;
        let ([first, last], slot, span) = (bounds(&factor.expr)?, fold.slot, &factor.expr.span);
        let (first, last) = (Affine::of(&first)?, Affine::of(&last)?);
        let moving = Affine { constant: 0, ..first };
        let body = replace(&fold.body, slot, Affine::new(slot, 1, 0).plus(&moving, 1)?);
        let (inside, mut outside): (Vec<_>, Vec<_>) =
            factors(&opened(&body)).into_iter().partition(|factor| factor.expr.uses(slot));
        let last = last.plus(&moving, -1)?.to_expr(span);
        let extent = Extent::Between(integer(first.constant, span), last);
        let sum = Kind::Fold(Fold::sum(slot, extent, product(inside, span))).at(span);
        outside.push(Operand::plain(sum));
        Some(outside)
    };
    if !expr.any(&|node| matches!(node.kind, Kind::Fold(_))) {
        return expr.clone();
    }
    let all = factors(expr).into_iter().flat_map(|factor| open(&factor).unwrap_or(vec![factor]));
    product(all.collect(), &expr.span)
}

/// An arranged sum over a triangle of i and j, as one over i + j and j.
pub(super) fn by_diagonals(fold: &Fold) -> Option<Fold> {
    let (Extent::Between(low, high), span) = (&fold.extent, &fold.body.span) else { return None };
    let mut rest = factors(&fold.body);
    let is_inner = |f: &Operand| !f.inverted && f.expr.uses(fold.slot) && finite(&f.expr).is_some();
    let inner = rest.remove(rest.iter().position(is_inner)?).expr;
    let (inner, first, last) = finite(&inner).filter(|sum| sum.0.filter.is_none())?;
    let [low, high, first, last] = [low, high, first, last].map(|bound| Affine::of(bound));
    let (low, first, i) =
        (low?.as_constant()?, first?.as_constant()?, Affine::new(fold.slot, 1, 0));
    let total = last?.plus(&i, 1).filter(|total| total.slopes[fold.slot] == 0)?;
    // Another sum among the factors could capture j.
    let is_plain = |f: &Operand| !f.expr.any(&|node| matches!(node.kind, Kind::Fold(_)));
    (high?.plus(&total, -1)?.as_constant()? >= -first && rest.iter().all(is_plain)).then_some(())?;
    rest.push(Operand::plain(inner.body.clone()));
    let body =
        replace(&product(rest, span), fold.slot, i.plus(&Affine::new(inner.slot, 1, 0), -1)?);
    let (inside, mut outside): (Vec<_>, Vec<_>) =
        factors(&body).into_iter().partition(|factor| factor.expr.uses(inner.slot));
    let across =
        Extent::Between(integer(first, span), Affine::new(fold.slot, 1, -low).to_expr(span));
    let diagonal = Kind::Fold(Fold::sum(inner.slot, across, product(inside, span))).at(span);
    outside.push(Operand::plain(diagonal));
    let along = Extent::Between(integer(low + first, span), total.to_expr(span));
    Some(Fold::sum(fold.slot, along, product(outside, span)))
}

/// A sum whose body has a factor u + v with an outer index, as the sum for u plus that for v.
pub(super) fn distributed(expr: &Expr) -> Option<Expr> {
    let (fold, ..) = finite(expr)?;
    let mut rest = factors(&fold.body);
    let is_mixed = |f: &Operand| {
        !f.inverted && matches!(f.expr.kind, Kind::Add(_)) && f.expr.indices & expr.indices != 0
    };
    let mixed = rest.remove(rest.iter().position(is_mixed)?);
    let Kind::Add(terms) = &mixed.expr.kind else { return None };
    let part = |term: &Operand| {
        let body = product([&rest[..], &factors(&term.expr)].concat(), &expr.span);
        Operand { expr: opened(&Kind::Fold(Fold { body, ..fold.clone() }).at(&expr.span)), ..*term }
    };
    (terms.len() > 1).then(|| sum(terms.iter().map(part).collect(), &expr.span))
}
