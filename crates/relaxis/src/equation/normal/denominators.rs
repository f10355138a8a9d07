//! Divisions by polynomials in the second variable. In `u/(u-1)*M(x,u) - M(x,1)/(u-1)` only the whole
//! sum can be divided, so such divisors move outwards as far as sums and products go.

use crate::equation::Span;
use crate::equation::form::*;

/// More divisors than this in one sum stay where they are.
const MOST: usize = 8;

pub(super) fn last(expr: &Expr) -> Expr {
    let divided = |(above, below): Quotient| {
        product(
            [Operand::plain(above)]
                .into_iter()
                .chain(below.into_iter().map(Operand::inverse))
                .collect(),
            &expr.span,
        )
    };
    let Kind::Add(terms) = &expr.kind else { return divided(split(expr)) };
    // The terms without such a divisor stay apart.
    let parts = terms.iter().map(|term| (term.inverted, split(&term.expr)));
    let (plain, fractions): (Vec<_>, Vec<_>) = parts.partition(|part| part.1.1.is_empty());
    let joined =
        (!fractions.is_empty()).then(|| Operand::plain(divided(add(fractions, &expr.span))));
    sum(
        plain
            .into_iter()
            .map(|(inverted, (expr, _))| Operand { inverted, expr })
            .chain(joined)
            .collect(),
        &expr.span,
    )
}

/// An expression, and what it is divided by.
type Quotient = (Expr, Vec<Expr>);

/// The sum of some quotients, each with whether it is subtracted.
fn add(parts: Vec<(bool, Quotient)>, span: &Span) -> Quotient {
    let common = parts.iter().try_fold(Vec::new(), |all, (_, part)| {
        Some([without(&part.1, &all), all].concat()).filter(|all| all.len() <= MOST)
    });
    let common = common.unwrap_or_default();
    let terms = parts.into_iter().map(|(inverted, (above, below))| {
        let (own, span) =
            ([above.clone()].into_iter().chain(without(&common, &below)), &above.span);
        let below = without(&below, &common).into_iter().map(Operand::inverse);
        Operand { inverted, expr: product(own.map(Operand::plain).chain(below).collect(), span) }
    });
    (sum(terms.collect(), span), common)
}

fn is_divisor(factor: &Operand) -> bool {
    let is_sum = |node: &Node| {
        node.has_parameter && matches!(&node.kind, Kind::Add(terms) if terms.len() > 1)
    };
    factor.inverted && !factor.expr.is_series && factor.expr.any(&is_sum)
}

/// The members of a list, without one copy of each in another.
fn without(list: &[Expr], other: &[Expr]) -> Vec<Expr> {
    let mut rest = list.to_vec();
    for own in other {
        rest.iter().position(|part| part.equals(own)).map(|place| rest.remove(place));
    }
    rest
}

/// An expression as one that is divided by some such polynomials.
fn split(expr: &Expr) -> Quotient {
    let span = &expr.span;
    match &expr.kind {
        _ if !expr.has_parameter => (expr.clone(), Vec::new()),
        Kind::Multiply(list) => {
            let (mut above, mut below) = (Vec::new(), Vec::new());
            for factor in list {
                if is_divisor(factor) {
                    below.push(factor.expr.clone());
                } else if factor.inverted {
                    above.push(Operand::inverse(last(&factor.expr)));
                } else {
                    let (own, divisors) = split(&factor.expr);
                    above.push(Operand::plain(own));
                    below.extend(divisors);
                }
            }
            (product(above, span), below)
        }
        Kind::Add(terms) => {
            add(terms.iter().map(|term| (term.inverted, split(&term.expr))).collect(), span)
        }
        _ => (expr.map(&mut last), Vec::new()),
    }
}
