//! Recognises terms of the form w(k) · x^s(k) · F(r(k) · x^m(k)), where F does not depend on k.
//!
//! Term k then has only n/m(k) coefficients below n, and all terms share one F.

use std::sync::Arc;

use num_integer::Integer;

use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::form::*;
use crate::series::Elementary;

/// The patterns whose sum is the body of a sum, or the logarithm of that of a product.
pub(super) fn patterns(fold: &Fold) -> Option<Arc<[Pattern]>> {
    let (body, mut patterns) = (&fold.body, Vec::new());
    match (Pattern::of_term(body, fold.slot), &body.kind) {
        _ if fold.is_product => Pattern::of_logarithm(body, &[], fold.slot, &mut patterns)?,
        (Some(pattern), _) => patterns.push(pattern),
        (None, Kind::Add(summands)) => {
            for Operand { inverted, expr } in summands {
                let signed = times(&integer(if *inverted { -1 } else { 1 }, &expr.span), expr);
                patterns.push(Pattern::of_term(&signed, fold.slot)?);
            }
        }
        _ => return None,
    }
    Some(patterns.into())
}

/// `coefficient · x^exponent`.
#[derive(Clone)]
struct Monomial {
    /// The factors of the coefficient.
    coefficient: Vec<Operand>,
    exponent: Expr,
}

impl Monomial {
    /// The monomial that a series is, if it is one.
    fn of(expr: &Expr) -> Option<Self> {
        let at = |kind: Kind| kind.at(&expr.span);
        match &expr.kind {
            Kind::Variable(_) => Some(Self { coefficient: vec![], exponent: at(Kind::Integer(1)) }),
            Kind::Power(base, power) if !power.is_series => {
                let Self { coefficient, exponent } = Self::of(base)?;
                let raised = (!coefficient.is_empty())
                    .then(|| at(Kind::Power(product(coefficient, &base.span), power.clone())));
                let exponent = match exponent.kind {
                    Kind::Integer(1) => power.clone(),
                    _ => at(Kind::Multiply(vec![
                        Operand::plain(exponent),
                        Operand::plain(power.clone()),
                    ])),
                };
                Some(Self {
                    coefficient: raised.map(Operand::plain).into_iter().collect(),
                    exponent,
                })
            }
            Kind::Add(terms) if terms.len() > 1 || !terms[0].inverted => None,
            Kind::Multiply(_) | Kind::Add(_) if expr.is_series => {
                Self::of_factors(&factors(expr), expr)
            }
            _ => None,
        }
    }

    fn of_factors(factors: &[Operand], within: &Expr) -> Option<Self> {
        let (mut coefficient, mut exponents) = (Vec::new(), Vec::new());
        for factor in factors {
            if !factor.expr.is_series {
                coefficient.push(factor.clone());
                continue;
            }
            let inner = Self::of(&factor.expr)?;
            coefficient.extend(
                inner
                    .coefficient
                    .into_iter()
                    .map(|c| Operand { inverted: c.inverted != factor.inverted, ..c }),
            );
            exponents.push(Operand { inverted: factor.inverted, expr: inner.exponent });
        }
        let exponent = match &exponents[..] {
            [] => Kind::Integer(0).at(&within.span),
            [Operand { inverted: false, expr }] => expr.clone(),
            _ => Kind::Add(exponents).at(&within.span),
        };
        Some(Self { coefficient, exponent })
    }
}

/// Rebuilds an expression with `replace` applied to each monomial in the index. It fails if x or the
/// index occurs in any other way, or under an operation that does not commute with substitution.
fn rewrite(
    expr: &Expr,
    slot: usize,
    replace: &mut dyn FnMut(&Expr, Monomial) -> Expr,
) -> Option<Expr> {
    if !expr.uses(slot) || !expr.is_series {
        return (!expr.uses(slot) && !expr.is_series).then(|| expr.clone());
    }
    if let Some(monomial) = Monomial::of(expr) {
        return Some(replace(expr, monomial));
    }
    let mut inner = |expr: &Expr| rewrite(expr, slot, replace);
    let mut each = |list: &[Operand]| -> Option<Vec<Operand>> {
        list.iter().map(|o| Some(Operand { inverted: o.inverted, expr: inner(&o.expr)? })).collect()
    };
    let kind = match &expr.kind {
        Kind::Add(terms) => Kind::Add(each(terms)?),
        Kind::Multiply(factors) => Kind::Multiply(each(factors)?),
        Kind::Power(base, exponent) => Kind::Power(inner(base)?, inner(exponent)?),
        Kind::Call(function @ Builtin { meaning: Meaning::Elementary(_), .. }, arguments) => {
            Kind::Call(function, vec![inner(&arguments[0])?])
        }
        Kind::Substitute(_, outer, argument) if !outer.uses(slot) => match inner(argument)? {
            argument if matches!(argument.kind, Kind::Variable(_)) => outer.kind.clone(),
            argument => Kind::Substitute(X, outer.clone(), argument),
        },
        _ => return None,
    };
    Some(kind.at(&expr.span))
}

/// A linear form, and the positive multiples of it that the given forms are.
fn common_stride(forms: &[Affine]) -> Option<(Affine, Vec<i64>)> {
    let content =
        |form: &Affine| form.slopes.iter().fold(form.constant.abs(), |gcd, slope| gcd.gcd(slope));
    let divided = |form: &Affine, by: i64| Affine {
        constant: form.constant / by,
        slopes: form.slopes.map(|slope| slope / by),
    };
    let common =
        Some(forms.iter().fold(0, |gcd, form| content(form).gcd(&gcd))).filter(|&gcd| gcd > 0)?;
    let multiples: Vec<i64> = forms.iter().map(|form| content(form) / common).collect();
    let first = multiples.iter().position(|&multiple| multiple > 0)?;
    let stride = divided(&forms[first], multiples[first]);
    let is_multiple = |(form, &multiple): (&Affine, &i64)| {
        Affine::default().plus(&stride, multiple) == Some(*form)
    };
    forms.iter().zip(&multiples).all(is_multiple).then_some((stride, multiples))
}

impl Dilation {
    fn of(expr: &Expr, slot: usize) -> Option<Self> {
        let mut found: Vec<(Expr, Monomial)> = Vec::new();
        rewrite(expr, slot, &mut |expr, monomial| {
            found.push((expr.clone(), monomial));
            expr.clone()
        })?;
        let (first, monomial) = found.first()?.clone();
        let x = || Kind::Variable(X).at(&expr.span);
        if found
            .iter()
            .any(|(_, monomial)| monomial.coefficient.iter().any(|factor| factor.expr.uses(slot)))
        {
            // A root takes its sign from the leading coefficient, which the ratio may change.
            let has_root = expr.any(&|node| matches!(&node.kind, Kind::Power(base, e) if base.is_series && !e.uses(slot) && Affine::of(e).is_none()));
            (!has_root && found.iter().all(|(other, _)| other.equals(&first))).then_some(())?;
            let ratio = Some(product(monomial.coefficient, &first.span));
            return Some(Self {
                function: rewrite(expr, slot, &mut |_, _| x())?,
                ratio,
                stride: monomial.exponent,
            });
        }
        let forms: Option<Vec<Affine>> =
            found.iter().map(|(_, monomial)| Affine::of(&monomial.exponent)).collect();
        let (stride, multiples) = match forms {
            Some(forms) => common_stride(&forms)
                .map(|(stride, multiples)| (stride.to_expr(&first.span), multiples))?,
            None if found.iter().all(|(_, other)| other.exponent.equals(&monomial.exponent)) => {
                (monomial.exponent, vec![1; found.len()])
            }
            None => return None,
        };
        let mut multiples = multiples.into_iter();
        let function = rewrite(expr, slot, &mut |old, Monomial { mut coefficient, .. }| {
            let power = multiples
                .next()
                .filter(|&power| power != 1)
                .map(|power| Kind::Integer(power).at(&old.span));
            coefficient.push(Operand::plain(
                power.map_or_else(x, |power| Kind::Power(x(), power).at(&old.span)),
            ));
            product(coefficient, &old.span)
        })?;
        Some(Self { function, ratio: None, stride })
    }
}

impl Pattern {
    /// The pattern of a term of a sum.
    fn of_term(term: &Expr, slot: usize) -> Option<Self> {
        let join = |factors: Vec<Operand>| product(factors, &term.span);
        let (plain, rest): (Vec<_>, Vec<_>) = factors(term)
            .into_iter()
            .partition(|f| !f.expr.is_series || Monomial::of(&f.expr).is_some());
        let Monomial { coefficient, exponent } = Monomial::of_factors(&plain, term)?;
        let weight = join(coefficient);
        if rest.is_empty() {
            return Some(Self { weight, shift: Some(exponent), dilation: None });
        }
        if !plain.iter().any(|factor| factor.expr.is_series) {
            return Some(Self {
                weight,
                shift: None,
                dilation: Some(Dilation::of(&join(rest), slot)?),
            });
        }
        let power = Kind::Power(Kind::Variable(X).at(&term.span), exponent.clone()).at(&term.span);
        let merged = join([Operand::plain(power)].into_iter().chain(rest.clone()).collect());
        Some(match Dilation::of(&merged, slot) {
            Some(dilation) => Self { weight, shift: None, dilation: Some(dilation) },
            None => Self {
                weight,
                shift: Some(exponent),
                dilation: Some(Dilation::of(&join(rest), slot)?),
            },
        })
    }

    /// Adds the patterns whose sum is `weight · log(factor)`.
    fn of_logarithm(
        factor: &Expr,
        weight: &[Operand],
        slot: usize,
        patterns: &mut Vec<Self>,
    ) -> Option<()> {
        let at = |kind: Kind| kind.at(&factor.span);
        let scaled = |by: &Expr| [weight, &[Operand::plain(by.clone())]].concat();
        match &factor.kind {
            Kind::Integer(1) => {}
            Kind::Power(base, exponent) if !exponent.is_series => {
                Self::of_logarithm(base, &scaled(exponent), slot, patterns)?
            }
            Kind::Call(
                Builtin { meaning: Meaning::Elementary(Elementary::Exp), .. },
                arguments,
            ) => {
                patterns.push(Self::of_term(&product(scaled(&arguments[0]), &factor.span), slot)?);
            }
            Kind::Multiply(factors) => {
                for inner in factors {
                    let sign = at(Kind::Integer(if inner.inverted { -1 } else { 1 }));
                    Self::of_logarithm(&inner.expr, &scaled(&sign), slot, patterns)?;
                }
            }
            _ => {
                let mut dilation = Dilation::of(factor, slot)?;
                dilation.function = call("log", [dilation.function], &factor.span);
                patterns.push(Self {
                    weight: product(weight.to_vec(), &factor.span),
                    shift: None,
                    dilation: Some(dilation),
                });
            }
        }
        Some(())
    }
}
