//! Writes the body of a sum over k as a few products f(n) · u(k) · v(n − s·k).

use super::{Rewrite, Rewrites, nested, quadratic};
use crate::equation::builtins::{Builtin, Meaning};
use crate::equation::form::*;

/// The most products that one body is multiplied out into.
const MAX_PARTS: usize = 12;

/// One product f · u · v.
pub(super) struct Part {
    /// The factors without k.
    pub outer: Expr,
    /// The factors in k alone.
    pub left: Expr,
    /// The factors in n − s·k, if there are any.
    pub right: Option<(Expr, Lag)>,
}

/// The combination n − stride · k, where n is the index in `slot`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Lag {
    pub slot: usize,
    pub stride: i64,
}

#[derive(Clone, Default)]
struct Factors {
    outer: Vec<Operand>,
    left: Vec<Operand>,
    right: Vec<Operand>,
    lag: Option<Lag>,
}

struct Separator {
    slot: usize,
    rewrites: Rewrites,
}

/// The products whose sum is the body, if there are such.
pub(super) fn separate(fold: &Fold, rewrites: Rewrites) -> Option<Vec<Part>> {
    // Later slots are taken for those of inner sums.
    (fold.body.indices >> fold.slot <= 1).then_some(())?;
    let separator = Separator { slot: fold.slot, rewrites };
    let mut parts = vec![Factors::default()];
    separator.multiply(&mut parts, &fold.body, 1)?;
    let join = |factors| product(factors, &fold.body.span);
    let part = |f: Factors| Part {
        outer: join(f.outer),
        left: join(f.left),
        right: f.lag.map(|lag| (join(f.right), lag)),
    };
    Some(parts.into_iter().map(part).collect())
}

impl Separator {
    /// The one lag through which an expression depends on the indices. It must use some. Those of
    /// sums inside the body do not count.
    fn lag(&self, node: &Node) -> Option<Lag> {
        let is_outer = |node: &&Expr| node.indices & ((2 << self.slot) - 1) != 0;
        let of_linear = |form: Affine| {
            let mut others =
                form.slopes[..self.slot].iter().enumerate().filter(|&(_, &slope)| slope != 0);
            let ((slot, &slope), own) = (others.next()?, form.slopes[self.slot]);
            (others.next().is_none() && own % slope == 0 && own / slope < 0)
                .then(|| Lag { slot, stride: -own / slope })
        };
        let mut lags = Vec::new();
        let mut children = node.kind.children();
        match (&node.kind, Affine::of(node)) {
            (_, Some(form)) => return of_linear(form),
            (Kind::Fold(fold), _)
                if fold.slot <= self.slot || !self.rewrites.has(Rewrite::NestedSums) =>
            {
                return None;
            }
            (Kind::Add(terms), _) => {
                let mut form = Affine::default();
                children.clear();
                for term in terms {
                    match Affine::of(&term.expr) {
                        Some(other) => {
                            form = form.plus(&other, if term.inverted { -1 } else { 1 })?
                        }
                        None => children.push(&term.expr),
                    }
                }
                let is_moving = form.slopes[..=self.slot].iter().any(|&slope| slope != 0);
                lags.extend(is_moving.then(|| of_linear(form)));
            }
            _ => {}
        }
        lags.extend(children.into_iter().filter(is_outer).map(|child| self.lag(child)));
        lags.iter().all(|lag| *lag == lags[0]).then(|| *lags.first()?)?
    }

    /// Multiplies each part by `expr` to a power.
    fn multiply(&self, parts: &mut Vec<Factors>, expr: &Expr, power: i64) -> Option<()> {
        let at = |kind: Kind| kind.at(&expr.span);
        let factor = || Operand {
            inverted: power < 0,
            expr: if power.abs() == 1 {
                expr.clone()
            } else {
                at(Kind::Power(expr.clone(), at(Kind::Integer(power.abs()))))
            },
        };
        if !expr.uses(self.slot) {
            parts.iter_mut().for_each(|part| part.outer.push(factor()));
            return Some(());
        }
        if expr.indices == 1 << self.slot {
            parts.iter_mut().for_each(|part| part.left.push(factor()));
            return Some(());
        }
        if let Some(lag) = self.lag(expr)
            && parts.iter().all(|part| part.lag.is_none_or(|own| own == lag))
        {
            for part in parts {
                part.right.push(factor());
                part.lag = Some(lag);
            }
            return Some(());
        }
        match &expr.kind {
            Kind::Multiply(factors) => factors.iter().try_for_each(|f| {
                self.multiply(parts, &f.expr, if f.inverted { -power } else { power })
            }),
            Kind::Add(terms) if (1..=2).contains(&power) => {
                let mut sum = Vec::new();
                for term in terms {
                    let mut copies = parts.clone();
                    self.multiply(
                        &mut copies,
                        &at(Kind::Integer(if term.inverted { -1 } else { 1 })),
                        1,
                    )?;
                    self.multiply(&mut copies, &term.expr, 1)?;
                    sum.extend(copies);
                    (sum.len() <= MAX_PARTS).then_some(())?;
                }
                *parts = sum;
                if power == 2 { self.multiply(parts, expr, 1) } else { Some(()) }
            }
            Kind::Power(base, exponent) => self.multiply_power(parts, base, exponent, power),
            Kind::Fold(_) if power == 1 && self.rewrites.has(Rewrite::NestedSums) => {
                self.multiply(parts, &nested::distributed(expr)?, 1)
            }
            Kind::Call(Builtin { meaning: Meaning::Binomial, .. }, arguments)
                if self.rewrites.has(Rewrite::SplitWeights) =>
            {
                let (n, k) = (Affine::of(&arguments[0])?, Affine::of(&arguments[1])?);
                (power > 0).then_some(())?;
                let pieces = [
                    ("factorial", n),
                    ("inverse_factorial", k),
                    ("inverse_factorial", n.plus(&k, -1)?),
                ];
                pieces.into_iter().try_for_each(|(function, form)| {
                    self.multiply(
                        parts,
                        &call(function, [form.to_expr(&expr.span)], &expr.span),
                        power,
                    )
                })
            }
            _ => None,
        }
    }

    /// The same for `base` to an `exponent`.
    fn multiply_power(
        &self,
        parts: &mut Vec<Factors>,
        base: &Expr,
        exponent: &Expr,
        power: i64,
    ) -> Option<()> {
        let (line, span) = (Affine::of(exponent), &exponent.span);
        if let Some(count) = line.and_then(|line| line.as_constant()) {
            let power = Some(power * count).filter(|p| (1..=1024).contains(&p.abs()))?;
            return self.multiply(parts, base, power);
        } else if let Kind::Power(base, inner) = &base.kind
            && inner.is_whole()
            && exponent.is_whole()
        {
            return self.multiply_power(parts, base, &times(inner, exponent), power);
        }
        let is_sign = Affine::of(base).and_then(|base| base.as_constant()) == Some(-1);
        (base.indices == 0 && (self.rewrites.has(Rewrite::SplitWeights) || is_sign))
            .then_some(())?;
        let exponents = match line {
            Some(mut line) => {
                let own = Affine::new(self.slot, std::mem::take(&mut line.slopes[self.slot]), 0);
                vec![own.to_expr(span), line.to_expr(span)]
            }
            None if !self.rewrites.has(Rewrite::QuadraticWeights) => return None,
            None => quadratic::split(exponent, self.slot)?.into(),
        };
        exponents.into_iter().try_for_each(|exponent| {
            // One that mixes the indices still would be split without end.
            let is_apart = exponent.indices.count_ones() < 2
                || !exponent.uses(self.slot)
                || self.lag(&exponent).is_some_and(|lag| {
                    parts.iter().all(|part| part.lag.is_none_or(|own| own == lag))
                });
            is_apart.then(|| {
                self.multiply(parts, &Kind::Power(base.clone(), exponent).at(span), power)
            })?
        })
    }
}
