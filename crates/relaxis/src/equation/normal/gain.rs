//! How far an error in one series moves up on its way through an expression.

use crate::equation::builtins::Meaning;
use crate::equation::convergence::{Analysis, Fact};
use crate::equation::form::*;
use crate::series::Elementary;

/// Where nothing can be proved, every term of a series may matter.
pub(super) const UNKNOWN: i64 = -(1 << 40);

/// For each occurrence of a name, a g such that a change of O(x^m) in that series changes `expr` by
/// O(x^(m + g)), as long as `facts` hold before and after.
pub(super) fn gains(expr: &Node, facts: &[Fact], gain: i64, found: &mut Vec<(NameId, i64)>) {
    if !expr.has_names {
        return;
    }
    let fact = |node: &Node| Analysis::new(facts, &Indices::default()).fact(node);
    let least = |node: &Node| fact(node).map_or(UNKNOWN, |fact| fact.order);
    // A bound on the order of a power, which needs the exact one unless the exponent is a count.
    let raised = |node: &Node, exponent: i64| match fact(node) {
        Some(fact) if fact.is_nonzero || exponent >= 0 => {
            fact.order.saturating_mul(exponent).clamp(UNKNOWN, -UNKNOWN)
        }
        _ => UNKNOWN,
    };
    let mut through = |node: &Node, more: i64| {
        let is_lost = gain <= UNKNOWN / 2 || more <= UNKNOWN / 2;
        gains(node, facts, if is_lost { UNKNOWN } else { (gain + more).min(1 << 32) }, found);
    };
    match (&expr.kind, expr.call()) {
        (Kind::Series(name), _) => found.push((*name, gain)),
        (Kind::Add(terms), _) => terms.iter().for_each(|term| through(&term.expr, 0)),
        (Kind::Multiply(factors), _) => {
            let orders: Vec<_> = factors
                .iter()
                .map(|own| raised(&own.expr, if own.inverted { -1 } else { 1 }).min(1 << 20))
                .collect();
            for (own, order) in factors.iter().zip(&orders) {
                let others = orders.iter().sum::<i64>() - order;
                through(&own.expr, others + if own.inverted { raised(&own.expr, -2) } else { 0 });
            }
        }
        (Kind::Power(base, exponent), _) if !exponent.has_names => match Affine::of(exponent) {
            Some(count) => through(base, raised(base, count.constant - 1)),
            None => {
                let is_regular =
                    fact(base).is_some_and(|own| own.starts_with_one()) && least(exponent) >= 0;
                through(base, if is_regular { 0 } else { UNKNOWN });
            }
        },
        (_, Some((Meaning::Elementary(function), [argument]))) => {
            let is_one = fact(argument).is_some_and(|own| own.starts_with_one());
            let is_regular =
                if matches!(function, Elementary::Log) { is_one } else { least(argument) > 0 };
            through(argument, if is_regular { 0 } else { UNKNOWN });
        }
        (Kind::Derivative(_, of, order), _) => {
            through(of, Affine::of(order).map_or(UNKNOWN, |order| -order.constant))
        }
        (Kind::Integral(_, of), _) => through(of, 1),
        (Kind::Along(_, of, operand), _) if !operand.has_names => through(of, 0),
        (Kind::Substitute(_, outer, inner), _) if least(inner) > 0 && least(outer) >= 0 => {
            through(outer, 0);
            through(inner, 0);
        }
        _ => found.extend(expr.names().into_iter().map(|name| (name, UNKNOWN))),
    }
}
