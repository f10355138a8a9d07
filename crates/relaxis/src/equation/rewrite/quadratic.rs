//! Powers such as c^(k·(n − k)), as one factor in each of n, k and n − k.

use super::convolution::replace;
use crate::equation::builtins::Meaning;
use crate::equation::form::*;
use crate::ring::exact::big::RBig;

/// A bound on the degree of a polynomial in the indices, if that is at most 2, and its value.
fn polynomial(node: &Node, at: &Indices) -> Option<(i64, RBig)> {
    let result = match (&node.kind, node.call()) {
        (Kind::Integer(value), _) => (0, (*value).into()),
        (Kind::Index(slot), _) => (1, at[*slot].into()),
        (Kind::Add(terms), _) => {
            terms.iter().try_fold((0, RBig::ZERO), |(degree, sum), term| {
                let (own, value) = polynomial(&term.expr, at)?;
                Some((own.max(degree), if term.inverted { sum - value } else { sum + value }))
            })?
        }
        (Kind::Multiply(list), _) => {
            list.iter().try_fold((0, RBig::ONE), |(degree, all), factor| {
                match (polynomial(&factor.expr, at)?, factor.inverted) {
                    ((own, value), false) => Some((degree + own, all * value)),
                    ((own, value), true) => {
                        (own == 0 && !value.is_zero()).then(|| (degree, all / value))
                    }
                }
            })?
        }
        (Kind::Power(base, two), _) if matches!(two.kind, Kind::Integer(2)) => {
            let (degree, value) = polynomial(base, at).filter(|base| base.0 > 0)?;
            (2 * degree, value.sqr())
        }
        (_, Some((Meaning::Binomial, [top, two]))) if matches!(two.kind, Kind::Integer(2)) => {
            let (degree, value) = polynomial(top, at).filter(|top| top.0 > 0)?;
            (2 * degree, (&value - RBig::ONE) * value / RBig::from(2))
        }
        _ => return None,
    };
    (result.0 <= 2).then_some(result)
}

/// Three exponents, in n, in k and in n − k, whose sum is a quadratic `exponent` in n and the k in
/// `slot`. They follow from n·k = C(n, 2) + C(k + 1, 2) − C(n − k, 2).
pub(super) fn split(exponent: &Expr, slot: usize) -> Option<[Expr; 3]> {
    let (others, span) = (exponent.indices & !(1 << slot), &exponent.span);
    let outer = others.is_power_of_two().then(|| others.ilog2() as usize)?;
    let value = |n, k| {
        let mut at = Indices::default();
        (at[outer], at[slot]) = (n, k);
        polynomial(exponent, &at).map(|polynomial| polynomial.1)
    };
    let mixed = value(1, 1)? - value(1, 0)? - value(0, 1)? + value(0, 0)?;
    let mixed = i64::try_from(mixed.numerator()).ok().filter(|_| mixed.is_int())?;
    let pairs = |top: Affine, factor: i64| {
        let pairs = call("binomial", [top.to_expr(span), integer(2, span)], span);
        times(&integer(factor, span), &pairs)
    };
    let (n, k, zero) = (Affine::new(outer, 1, 0), Affine::new(slot, 1, 0), Affine::default());
    let (in_n, in_k) = (replace(exponent, slot, zero), replace(exponent, outer, zero));
    let in_k = minus(&in_k, &replace(&in_k, slot, zero));
    let less = mixed.checked_neg()?;
    Some([
        minus(&in_n, &pairs(n, less)),
        minus(&in_k, &pairs(Affine { constant: 1, ..k }, less)),
        pairs(n.plus(&k, -1)?, less),
    ])
}
