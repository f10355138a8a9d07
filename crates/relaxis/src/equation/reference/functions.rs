//! The functions of series, from their Taylor series and their definitions.

use super::laurent::Laurent;
use crate::equation::builtins::{Builtin, Meaning, Operator, exact};
use crate::ring::exact::big::RBig;
use crate::series::Elementary;

fn ratio(above: i64, below: i64) -> RBig {
    RBig::from(above) / RBig::from(below)
}

fn factorial(n: i64) -> RBig {
    (1..=n).fold(RBig::ONE, |product, k| product * RBig::from(k))
}

/// A function that is rational at 0, or for the logarithm at 1.
pub(super) fn elementary(function: Elementary, f: &Laurent, length: i64) -> Option<Laurent> {
    use Elementary::*;
    let quotient = |above, below| {
        let inverse = elementary(below, f, length)?.power(&RBig::NEG_ONE, length)?;
        Some(elementary(above, f, length)?.times(&inverse))
    };
    let sign = |k: i64| if matches!(function, Sin | Cos | Atan | Asinh) { 1 - (k & 2) } else { 1 };
    match function {
        Exp => f.taylor(length, |k| RBig::ONE / factorial(k)),
        Log => (f.plus(&Laurent::monomial(RBig::NEG_ONE, 0, length)))
            .taylor(length, |k| ratio(k.min(1) * (k % 2 * 2 - 1), k.max(1))),
        Sin | Sinh => f.taylor(length, |k| RBig::from(k % 2 * sign(k)) / factorial(k)),
        Cos | Cosh => f.taylor(length, |k| RBig::from((k + 1) % 2 * sign(k)) / factorial(k)),
        Tan => quotient(Sin, Cos),
        Tanh => quotient(Sinh, Cosh),
        Atan | Atanh => f.taylor(length, |k| ratio(k % 2 * sign(k), k.max(1))),
        Asin | Asinh => f.taylor(length, |k| {
            let middle = (1..=k / 2).fold(RBig::ONE, |own, j| own * ratio(2 * j - 1, 2 * j));
            middle * ratio(k % 2 * sign(k), k.max(1))
        }),
        LambertW => f.taylor(length, |k| {
            (1..k).fold(RBig::from(k.min(1)) / factorial(k), |own, _| own * RBig::from(-k))
        }),
        _ => None,
    }
}

pub(super) fn operator(operator: Operator, f: &Laurent, length: i64) -> Option<Laurent> {
    (f.low > 0).then_some(())?;
    let complement = Laurent::monomial(RBig::ONE, 0, length).plus(&f.scaled(&RBig::NEG_ONE));
    let at_powers = |of: &Laurent, weight: &dyn Fn(i64) -> RBig| {
        (1..length).try_fold(Laurent::new(length..length, RBig::from), |sum, k| {
            let term = of.of(&Laurent::monomial(RBig::ONE, k, length), length)?;
            Some(sum.plus(&term.scaled(&(weight(k) / RBig::from(k)))))
        })
    };
    match operator {
        Operator::Seq => complement.power(&RBig::NEG_ONE, length),
        Operator::Mset => elementary(Elementary::Exp, &at_powers(f, &|_| RBig::ONE)?, length),
        Operator::Pset => {
            elementary(Elementary::Exp, &at_powers(f, &|k| (k % 2 * 2 - 1).into())?, length)
        }
        Operator::Cyc => {
            let totient = |k: i64| -Builtin::find("phi").unwrap().of_exact(&[k.into()]).unwrap();
            at_powers(&elementary(Elementary::Log, &complement, length)?, &totient)
        }
        // Lagrange's inversion formula.
        Operator::Reversion => (f.low == 1 && f.end() > 1).then(|| {
            Laurent::new(1..f.end(), |n| {
                f.power(&(-n).into(), length).unwrap().at(-1) / RBig::from(n)
            })
        }),
    }
}

/// A function of a series, and of a number if it takes one.
pub(super) fn apply(
    meaning: Meaning,
    f: &Laurent,
    second: Option<RBig>,
    length: i64,
) -> Option<Laurent> {
    match meaning {
        Meaning::Elementary(function) => elementary(function, f, length),
        Meaning::Operator(function) => operator(function, f, length),
        Meaning::Binomial => {
            let count = exact::small(&second?).filter(|&count| count >= 0)?;
            Some((0..count).fold(Laurent::monomial(RBig::ONE, 0, length), |product, k| {
                let factor = f.plus(&Laurent::monomial((-k).into(), 0, length));
                product.times(&factor).scaled(&ratio(1, k + 1))
            }))
        }
        _ => None,
    }
}
