//! Expressions that are linear in the indices, with integer coefficients.

use super::{Expr, Indices, Kind, Node, Operand, Span};

/// `constant + Σ slopes[slot] · index[slot]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Linear {
    pub constant: i64,
    pub slopes: Indices,
}

/// Larger coefficients count as not linear, so that callers can combine them without overflow.
const LARGEST: u64 = 1 << 24;

impl Linear {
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

    pub fn to_expr(self, span: &Span) -> Expr {
        let operand = |kind: Kind| Operand::plain(kind.at(span.clone()));
        let slopes = self.slopes.into_iter().enumerate().filter(|&(_, slope)| slope != 0);
        let terms = slopes.map(|(slot, slope)| {
            operand(Kind::Multiply(vec![operand(Kind::Integer(slope)), operand(Kind::Index(slot))]))
        });
        Kind::Add(terms.chain([operand(Kind::Integer(self.constant))]).collect()).at(span.clone())
    }
}
