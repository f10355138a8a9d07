//! Short ways to make expressions, and to take them apart.

use super::{Expr, Kind, Operand, X};
use crate::equation::Span;
use crate::equation::builtins::Builtin;
use crate::equation::builtins::exact;
use crate::ring::exact::big::RBig;

pub(crate) fn integer(value: i64, span: &Span) -> Expr {
    Kind::Integer(value).at(span)
}

/// The call of a function that is not a formula, by its name.
pub(crate) fn call(name: &str, arguments: impl Into<Vec<Expr>>, span: &Span) -> Expr {
    Kind::Call(Builtin::find(name).expect("a built-in function"), arguments.into()).at(span)
}

/// `x^exponent`.
pub(crate) fn monomial(exponent: Expr) -> Expr {
    let span = exponent.span.clone();
    Kind::Power(Kind::Variable(X).at(&span), exponent).at(&span)
}

/// `[x^index] series`, or `[x^index/index!] series`.
pub(crate) fn coefficient(series: Expr, index: Expr, is_scaled: bool, span: &Span) -> Expr {
    Kind::Coefficient { variable: X, series, index, is_scaled }.at(span)
}

/// The same for a series that is expanded by itself.
pub(crate) fn extract(series: Expr, index: Expr, is_scaled: bool, span: &Span) -> Expr {
    let value = Kind::Extract(series, index.clone()).at(span);
    if is_scaled { times(&call("factorial", [index], span), &value) } else { value }
}

/// `base^exponent`.
pub(crate) fn power(base: &Expr, exponent: &Expr) -> Expr {
    match exponent.kind {
        Kind::Integer(0) => integer(1, &base.span),
        Kind::Integer(1) => base.clone(),
        _ => Kind::Power(base.clone(), exponent.clone()).at(&base.span),
    }
}

/// A fraction, as a text would have it.
pub(crate) fn fraction(value: &RBig, span: &Span) -> Expr {
    let whole =
        |value: RBig| exact::small(&value).map_or(Kind::Decimal(value), Kind::Integer).at(span);
    let above = whole(value.numerator().clone().into());
    if value.is_int() { above } else { over(&above, &whole(value.denominator().clone().into())) }
}

/// The product of some factors: 1 if there are none.
pub(crate) fn product(mut factors: Vec<Operand>, span: &Span) -> Expr {
    match factors.as_slice() {
        [] => integer(1, span),
        [Operand { inverted: false, .. }] => factors.remove(0).expr,
        _ => Kind::Multiply(factors).at(span),
    }
}

/// The sum of some terms: 0 if there are none.
pub(crate) fn sum(mut terms: Vec<Operand>, span: &Span) -> Expr {
    match terms.as_slice() {
        [] => integer(0, span),
        [Operand { inverted: false, .. }] => terms.remove(0).expr,
        [Operand { expr, .. }] => match expr.kind {
            Kind::Integer(value) if value != i64::MIN => integer(-value, span),
            _ => Kind::Add(terms).at(span),
        },
        _ => Kind::Add(terms).at(span),
    }
}

pub(crate) fn times(a: &Expr, b: &Expr) -> Expr {
    product(vec![Operand::plain(a.clone()), Operand::plain(b.clone())], &a.span)
}

pub(crate) fn over(a: &Expr, b: &Expr) -> Expr {
    product(vec![Operand::plain(a.clone()), Operand::inverse(b.clone())], &a.span)
}

pub(crate) fn minus(a: &Expr, b: &Expr) -> Expr {
    sum(vec![Operand::plain(a.clone()), Operand::inverse(b.clone())], &a.span)
}

pub(crate) fn negative(expr: Expr, span: &Span) -> Expr {
    sum(vec![Operand::inverse(expr)], span)
}

/// `expr + offset`.
pub(crate) fn plus(expr: &Expr, offset: i64) -> Expr {
    let size = Operand { inverted: offset < 0, expr: integer(offset.abs(), &expr.span) };
    match expr.kind {
        _ if offset == 0 => expr.clone(),
        Kind::Integer(value) if value.unsigned_abs() < 1 << 62 => {
            integer(value + offset, &expr.span)
        }
        _ => sum(vec![Operand::plain(expr.clone()), size], &expr.span),
    }
}

/// The condition that all of some conditions hold, or that any does. A later one is looked at only
/// if the earlier ones leave it open.
pub(crate) fn joined(is_all: bool, conditions: &[Expr], span: &Span) -> Expr {
    let (left, right) = match conditions {
        [] => return integer(is_all.into(), span),
        [only] => return only.clone(),
        _ => conditions.split_at(conditions.len() / 2),
    };
    let [left, right] = [left, right].map(|half| joined(is_all, half, span));
    let settled = integer((!is_all).into(), span);
    if is_all { Kind::If(left, right, settled) } else { Kind::If(left, settled, right) }.at(span)
}

/// The conditions that must all hold for this one to.
pub(crate) fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    match &condition.kind {
        Kind::If(a, b, no) if matches!(no.kind, Kind::Integer(0)) => {
            [conjuncts(a), conjuncts(b)].concat()
        }
        _ => vec![condition],
    }
}

/// The factors of an expression, through nested products and signs.
pub(crate) fn factors(expr: &Expr) -> Vec<Operand> {
    fn gather(expr: &Expr, inverted: bool, list: &mut Vec<Operand>) {
        match &expr.kind {
            Kind::Multiply(inner) => {
                inner.iter().for_each(|o| gather(&o.expr, inverted != o.inverted, list));
            }
            Kind::Add(inner) if inner.len() == 1 && inner[0].inverted => {
                list.push(Operand::plain(integer(-1, &expr.span)));
                gather(&inner[0].expr, inverted, list);
            }
            _ => list.push(Operand { inverted, expr: expr.clone() }),
        }
    }
    let mut list = Vec::new();
    gather(expr, false, &mut list);
    list
}
