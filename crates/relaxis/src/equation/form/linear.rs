//! Expressions that are linear in the indices, with integer coefficients.

use super::{Expr, Indices, Kind, Node, Operand, integer, sum, times};
use crate::equation::Span;

/// `constant + Σ slopes[slot] · index[slot]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Affine {
    pub constant: i64,
    pub slopes: Indices,
}

/// Larger coefficients count as not linear, so that callers can combine them without overflow.
const LARGEST: u64 = 1 << 24;

impl Affine {
    pub fn of(node: &Node) -> Option<Self> {
        let mut form = Self::default();
        match &node.kind {
            Kind::Integer(value) if value.unsigned_abs() <= LARGEST => form.constant = *value,
            Kind::Index(slot) => form.slopes[*slot] = 1,
            Kind::Add(terms) => {
                for term in terms {
                    form = form.plus(&Self::of(&term.expr)?, if term.inverted { -1 } else { 1 })?;
                }
            }
            Kind::Multiply(factors) => {
                form.constant = 1;
                for factor in factors {
                    let other = Self::of(&factor.expr).filter(|_| !factor.inverted)?;
                    form = match other.as_constant() {
                        Some(scale) => Self::default().plus(&form, scale)?,
                        None => Self::default().plus(&other, form.as_constant()?)?,
                    };
                }
            }
            Kind::Power(base, exponent) if node.indices == 0 => {
                let [base, exponent] = [base, exponent].map(|part| Self::of(part)?.as_constant());
                let power = base?.checked_pow(exponent?.try_into().ok()?)?;
                form.constant = (power.unsigned_abs() <= LARGEST).then_some(power)?;
            }
            _ => return None,
        }
        Some(form)
    }

    /// `self + scale · other`.
    pub fn plus(mut self, other: &Self, scale: i64) -> Option<Self> {
        let sources = other.slopes.iter().chain([&other.constant]);
        for (target, source) in self.slopes.iter_mut().chain([&mut self.constant]).zip(sources) {
            *target = Some(*target + scale * source).filter(|v| v.unsigned_abs() <= LARGEST)?;
        }
        Some(self)
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.slopes.iter().all(|&slope| slope == 0).then_some(self.constant)
    }

    /// `slope · index + constant`.
    pub fn new(slot: usize, slope: i64, constant: i64) -> Self {
        let mut form = Self { constant, ..Self::default() };
        form.slopes[slot] = slope;
        form
    }

    /// The slope and the constant of an expression that is linear in one index alone.
    pub fn along(node: &Node, slot: usize) -> Option<(i64, i64)> {
        let form = Self::of(node).filter(|_| node.indices & !(1 << slot) == 0)?;
        Some((form.slopes[slot], form.constant))
    }

    pub fn to_expr(self, span: &Span) -> Expr {
        let slopes = self.slopes.into_iter().enumerate().filter(|&(_, slope)| slope != 0);
        let terms = slopes.map(|(slot, slope)| {
            let index = Kind::Index(slot).at(span);
            let expr =
                if slope.abs() == 1 { index } else { times(&integer(slope.abs(), span), &index) };
            Operand { inverted: slope < 0, expr }
        });
        let constant =
            Operand { inverted: self.constant < 0, expr: integer(self.constant.abs(), span) };
        sum(terms.chain((self.constant != 0).then_some(constant)).collect(), span)
    }
}
