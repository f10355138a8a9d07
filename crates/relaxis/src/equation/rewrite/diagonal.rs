//! Coefficients of the powers of a series.
//!
//! If f = a·x^r·g with g(0) = 1, and t = x/g^(1/s) has the inverse w, then a change of variable in the
//! residue gives [x^((r + s)·n + c)] h·f^n = a^n·[t^(s·n + c)] h(w)·(t/w)^(c + 1)·w′, for any s ≠ 0.

use super::convolution::replace;
use crate::equation::builtins::Meaning;
use crate::equation::convergence::{Analysis, Fact, Facts};
use crate::equation::form::*;
use crate::series::Elementary;

const METHOD: (&str, &str) = ("coefficients of powers, by one reversion", "O(n log² n)");

pub(super) fn shortcuts(model: &mut Model) {
    let is_candidate =
        |node: &Node| matches!(&node.kind, Kind::Extract(series, _) if series.indices != 0);
    if model.expressions().any(|expr| expr.any(&is_candidate)) {
        let facts = Facts::inferred(model);
        let rules = model.rules.clone();
        model.change(&mut |expr| expr.replaced(&|part| shortcut(part, &facts)));
        // A table reads no series.
        let tables = model
            .rules
            .iter_mut()
            .zip(rules)
            .filter(|own| model.names[own.1.name].role == Role::Table);
        tables.for_each(|(rule, plain)| *rule = plain);
    }
}

/// The a and b of an expression a·n + b, where neither depends on n.
fn linear(expr: &Expr, slot: usize) -> Option<[Expr; 2]> {
    fn degree(node: &Node, slot: usize) -> Option<u32> {
        match &node.kind {
            _ if !node.uses(slot) => Some(0),
            Kind::Index(_) => Some(1),
            Kind::Add(terms) => {
                terms.iter().try_fold(0, |most, term| Some(degree(&term.expr, slot)?.max(most)))
            }
            Kind::Multiply(factors) => factors
                .iter()
                .map(|own| degree(&own.expr, slot).filter(|&d| d == 0 || !own.inverted))
                .sum(),
            _ => None,
        }
    }
    let [b, sum] = [0, 1].map(|n| replace(expr, slot, Affine::new(slot, 0, n)));
    let a = minus(&sum, &b);
    (degree(expr, slot)? <= 1)
        .then(|| [a.fraction().map_or(a, |value| fraction(&value, &expr.span)), b])
}

/// The f and h of a series f^n·h.
fn separate(expr: &Expr, slot: usize) -> Option<[Expr; 2]> {
    let span = &expr.span;
    Some(match (&expr.kind, expr.call()) {
        _ if !expr.uses(slot) => [integer(1, span), expr.clone()],
        (Kind::Power(base, exponent), _) if !base.uses(slot) => {
            linear(exponent, slot)?.map(|part| power(base, &part))
        }
        (Kind::Power(base, exponent), _) if matches!(exponent.kind, Kind::Integer(_)) => {
            separate(base, slot)?.map(|part| power(&part, exponent))
        }
        (_, Some((Meaning::Elementary(Elementary::Exp), [exponent]))) => {
            linear(exponent, slot)?.map(|part| call("exp", [part], span))
        }
        (Kind::Multiply(list), _) => {
            let parts =
                list.iter().map(|own| separate(&own.expr, slot)).collect::<Option<Vec<_>>>()?;
            [0, 1].map(|side| {
                let own = list
                    .iter()
                    .zip(&parts)
                    .map(|(own, parts)| Operand { expr: parts[side].clone(), ..*own });
                product(
                    own.filter(|own| !matches!(own.expr.kind, Kind::Integer(1))).collect(),
                    span,
                )
            })
        }
        _ => return None,
    })
}

fn shortcut(expr: &Expr, facts: &[Fact]) -> Option<Expr> {
    let (Kind::Extract(series, index), span) = (&expr.kind, &expr.span) else { return None };
    (series.indices != 0 && expr.indices.is_power_of_two()).then_some(())?;
    let (slot, number) = (expr.indices.ilog2() as usize, |value| integer(value, span));
    let (list, mut outside): (Vec<_>, Vec<_>) =
        factors(series).into_iter().partition(|own| own.expr.is_series);
    let ([f, h], (slope, constant)) =
        (separate(&product(list, span), slot)?, Affine::along(index, slot)?);
    let fact = |expr: &Expr| Analysis::new(facts, &Indices::default()).fact(expr);
    let (Fact { order, lead, .. }, pole) =
        (fact(&f).filter(|own| own.is_nonzero)?, -fact(&h)?.order.min(0));
    let (stride, constant, x) =
        (Some(slope - order).filter(|&own| own != 0)?, constant + pole, Kind::Variable(X).at(span));
    let (mut g, h) = (over(&f, &monomial(number(order))), times(&h, &monomial(number(pole))));
    // A root needs the constant term 1.
    if let Some(lead) = lead.filter(|lead| !lead.is_one()).map(|lead| fraction(&lead, span)) {
        g = over(&g, &lead);
        outside.push(Operand::plain(power(&lead, &Kind::Index(slot).at(span))));
    }
    (stride.abs() == 1 || fact(&g)?.starts_with_one()).then_some(())?;
    let root = if stride.abs() == 1 { number(-stride) } else { over(&number(-1), &number(stride)) };
    let w = call("reversion", [times(&x, &power(&g, &root))], span);
    let parts = [
        Kind::Substitute(X, h, w.clone()).at(span),
        power(&over(&x, &w), &number(constant + 1)),
        Kind::Derivative(X, w, number(1)).at(span),
    ];
    let index = Affine::new(slot, stride, constant).to_expr(span);
    outside.push(Operand::plain(coefficient(
        product(parts.map(Operand::plain).into(), span),
        index,
        false,
        span,
    )));
    let shortcut = Shortcut {
        plain: expr.clone(),
        fast: product(outside, span),
        slot,
        from: 0,
        method: METHOD,
    };
    Some(Kind::Shortcut(shortcut).at(span))
}
