//! Sums over the divisors of n, as coefficients of Σ u(d)·V(x^d).

use crate::equation::form::*;

const METHOD: (&str, &str) = ("for all indices at once", "O(n log n)");

/// The shortcut for Σ u(d)·v(n/d). `target` is the sequence and offset of the term that it is part of.
pub(super) fn shortcut(expr: &Expr, target: Option<(NameId, i64)>) -> Option<Shortcut> {
    let Kind::Fold(fold @ Fold { is_product: false, extent: Extent::Divisors(n), .. }) = &expr.kind
    else {
        return None;
    };
    let (slot, span) = (n.indices.checked_ilog2()? as usize, &expr.span);
    let (_, offset) =
        Affine::along(n, slot).filter(|line| line.0 == 1 && line.1.abs() < 1 << 10)?;
    (!expr.is_series && expr.indices == n.indices).then_some(())?;
    let (d, one) = (Kind::Index(fold.slot).at(span), integer(1, span));
    let is_late = Kind::Compare(Comparison::Less, one.clone(), d.clone()).at(span);
    let is_proper = Kind::Compare(Comparison::Less, d.clone(), n.clone()).at(span);
    let (mut outer, mut u, mut v) = (Vec::new(), Vec::new(), Vec::new());
    let conditions = fold.filter.iter().flat_map(conjuncts).cloned().map(Operand::plain);
    for factor in conditions.chain(factors(&fold.body)) {
        let at = |value: &Expr| {
            factor.expr.replaced(&|part| part.equals(&over(n, &d)).then(|| value.clone()))
        };
        match () {
            () if !factor.expr.uses(fold.slot) => outer.push(factor),
            () if !factor.expr.uses(slot) => u.push(factor),
            () if factor.expr.equals(&is_proper) => {
                v.push(Operand { expr: is_late.clone(), ..factor })
            }
            () if at(&one).indices == 0 => v.push(Operand { expr: at(&d), ..factor }),
            () => return None,
        }
    }

    // The term that is being defined may occur only against a first value of 0.
    let is_spared = |own: &[Operand], other: &[Operand]| {
        let is_read = |&(name, place): &(NameId, i64)| {
            offset >= place && own.iter().any(|factor| factor.expr.names().contains(&name))
        };
        !target.as_ref().is_some_and(is_read)
            || other.iter().any(|factor| factor.expr.equals(&is_late))
    };
    (is_spared(&u, &v) && is_spared(&v, &u)).then_some(())?;
    let series = |weights, power: Expr| {
        let body = times(&product(weights, span), &power);
        Kind::Fold(Fold::sum(fold.slot, Extent::Endless(one.clone(), 1), body)).at(span)
    };
    let stretched =
        Kind::Substitute(X, series(v, monomial(d.clone())), monomial(d.clone())).at(span);
    outer.push(Operand::plain(coefficient(series(u, stretched), n.clone(), false, span)));
    Some(Shortcut {
        plain: expr.clone(),
        fast: product(outer, span),
        slot,
        from: 1 - offset,
        method: METHOD,
    })
}

/// A weight of an infinite sum, with its factors σ(k) and τ(k) as such shortcuts.
pub(super) fn weights(fold: &Fold, rewritten: &dyn Fn(&Expr) -> Expr) -> Option<Expr> {
    let slot = usize::from(fold.slot == 0);
    let sieved = |expr: &Expr| {
        let (Kind::Call(function, arguments), span) = (&expr.kind, &expr.span) else { return None };
        let (exponent, n) = match (function.name(), &arguments[..]) {
            ("sigma", [n]) => (integer(1, span), n),
            ("tau", [n]) => (integer(0, span), n),
            ("DivisorSigma", [exponent, n]) if matches!(exponent.kind, Kind::Integer(0..)) => {
                (exponent.clone(), n)
            }
            _ => return None,
        };
        let body = power(&Kind::Index(slot).at(span), &exponent);
        (n.indices == 1 << fold.slot).then_some(())?;
        let found = shortcut(
            &Kind::Fold(Fold::sum(slot, Extent::Divisors(n.clone()), body)).at(span),
            None,
        )?;
        Some(
            Kind::Shortcut(Shortcut { plain: expr.clone(), fast: rewritten(&found.fast), ..found })
                .at(span),
        )
    };
    let (mut all, mut is_changed) = (factors(&fold.body), false);
    for factor in &mut all {
        if let Some(expr) = sieved(&factor.expr) {
            (factor.expr, is_changed) = (expr, true);
        }
    }
    is_changed.then(|| product(all, &fold.body.span))
}
