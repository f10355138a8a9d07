//! Poles. The graph has them inside an expression, but not in a name or where a coefficient is read.

use crate::equation::convergence::{Analysis, Fact};
use crate::equation::form::*;

/// Larger expressions are not looked into.
const LARGEST: usize = 1 << 12;
/// How often the definitions are gone through, since one pole may cause another.
const ROUNDS: usize = 4;

/// What is known of a series that may have a pole by its form: nothing, or a negative order.
fn pole(expr: &Expr, facts: &dyn Fn() -> Vec<Fact>) -> Option<Option<Fact>> {
    let divides = |node: &Node| match &node.kind {
        Kind::Multiply(factors) => factors.iter().any(|own| own.inverted && own.expr.is_series),
        Kind::Power(base, exponent) => {
            base.is_series && !matches!(exponent.kind, Kind::Integer(0..))
        }
        _ => false,
    };
    (expr.size <= LARGEST && expr.indices == 0 && expr.any(&divides)).then_some(())?;
    let fact = |facts: &[Fact]| Analysis::new(facts, &Indices::default()).fact(expr);
    let fact = fact(&[]).or_else(|| fact(&facts()));
    fact.as_ref().is_none_or(|fact| fact.order < 0).then_some(fact)
}

/// What is known of the names in an expression whose definitions have none.
fn closed_facts(model: &Model, expr: &Expr) -> Vec<Fact> {
    let names = expr.names();
    let mut facts = vec![Fact::default(); names.iter().max().map_or(0, |last| last + 1)];
    for Equation { right, defines, .. } in
        model.equations.iter().filter(|own| !own.right.has_names && own.right.size <= LARGEST)
    {
        if let Some(name) = defines.filter(|name| names.contains(name)) {
            facts[name] = Analysis::new(&[], &Indices::default()).fact(right).unwrap_or_default();
        }
    }
    facts
}

fn shifted(expr: &Expr, count: i64) -> Expr {
    times(expr, &monomial(integer(count, &expr.span)))
}

pub(super) fn remove(model: &mut Model) {
    let mut is_changed = false;
    for i in (0..model.equations.len()).rev().cycle().take(ROUNDS * model.equations.len()) {
        let Equation { left, right, defines: Some(name), .. } = model.equations[i].clone() else {
            continue;
        };
        let is_used =
            || model.expressions().filter(|expr| expr.names().contains(&name)).count() > 1;
        let value = match pole(&right, &|| {
            if model.equations.len() > LARGEST { Vec::new() } else { closed_facts(model, &right) }
        }) {
            _ if model.initials.iter().any(|given| given.name == name) => continue,
            // The name then stands for x^m times the series.
            Some(Some(Fact { order, is_nonzero: true, .. })) => {
                model.equations[i].right = shifted(&right, -order);
                shifted(&left, order)
            }
            // A known series is written out, whether it has a pole or not.
            Some(_) if !right.has_names && is_used() => {
                model.equations[i].right = integer(0, &right.span);
                right
            }
            _ => continue,
        };
        if matches!(model.subject, Subject::Name(own) if own == name) {
            model.subject = Subject::Expression(left.clone());
        }
        model.change(&mut |expr| {
            expr.replaced(&|part| {
                matches!(part.kind, Kind::Series(own) if own == name).then(|| value.clone())
            })
        });
        (model.equations[i].left, is_changed) = (left, true);
    }
    let is_read = |node: &Node| matches!(node.kind, Kind::Coefficient { .. });
    if model.expressions().any(|expr| expr.has_terms && expr.any(&is_read)) {
        model.change(&mut |expr| coefficients(expr, is_changed));
    }
}

/// An expression that reads its coefficients from power series. Scaled ones have no negative index, so
/// their poles stay errors.
fn coefficients(expr: &Expr, is_changed: bool) -> Expr {
    expr.replaced(&|part| {
        let (&Kind::Coefficient { ref series, ref index, is_scaled: false, .. }, span) =
            (&part.kind, &part.span)
        else {
            return None;
        };
        let (fact, series) = (pole(series, &Vec::new)?, coefficients(series, is_changed));
        Some(match fact {
            Some(fact) if fact.is_nonzero || is_changed => {
                coefficient(shifted(&series, -fact.order), plus(index, -fact.order), false, span)
            }
            _ if index.fraction().is_some_and(|index| index < 0.into()) || is_changed => {
                extract(series, index.clone(), false, span)
            }
            _ => return None,
        })
    })
}
