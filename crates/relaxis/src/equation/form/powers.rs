//! Powers of x and of π that cancel, as those of `q^(-1/24)*eta(q)` and `2/Pi*EllipticK(x)` do. No
//! series can hold them, so they are gathered in front of each product and sum.

use super::*;
use crate::ring::exact::big::RBig;
use crate::series::Elementary::*;

struct Gathering {
    /// Whether the atom is π, and not x.
    is_pi: bool,
    /// Whether a power of it was met that no series can hold, and whether one is left.
    is_met: bool,
    is_left: bool,
}

/// An equal expression without such powers, if they cancel, and whether a root of x is left.
pub(crate) fn gather_powers(expr: &Expr) -> (Expr, bool) {
    let is_root = |node: &Node| matches!(&node.kind, Kind::Power(base, power) if base.is_series && power.fraction().is_some_and(|power| !power.is_int()));
    let (mut expr, mut is_left) = (expr.clone(), false);
    for is_pi in [false, true] {
        if expr.any(&|node| if is_pi { matches!(node.kind, Kind::Pi) } else { is_root(node) }) {
            let mut gathering = Gathering { is_pi, is_met: false, is_left: false };
            let gathered = gathering.whole(&expr);
            is_left |= gathering.is_left && !is_pi;
            if gathering.is_met && !gathering.is_left {
                expr = gathered;
            }
        }
    }
    (expr, is_left)
}

fn is_one(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Integer(1))
}

/// f, in place of f at an argument that has become x itself.
fn plain(expr: Expr) -> Expr {
    match &expr.kind {
        Kind::Substitute(X, of, at) if matches!(at.kind, Kind::Variable(X)) => of.clone(),
        _ => expr,
    }
}

impl Gathering {
    fn fits(&self, exponent: &RBig) -> bool {
        if self.is_pi { exponent.is_zero() } else { exponent.is_int() }
    }

    fn joined(&mut self, (exponent, rest): (RBig, Expr)) -> Expr {
        self.is_left |= !self.fits(&exponent);
        let atom = if self.is_pi { Kind::Pi } else { Kind::Variable(X) }.at(&rest.span);
        let parts = [power(&atom, &fraction(&exponent, &rest.span)), rest.clone()];
        product(
            parts.into_iter().filter(|part| !is_one(part)).map(Operand::plain).collect(),
            &rest.span,
        )
    }

    fn whole(&mut self, expr: &Expr) -> Expr {
        let parts = self.split(expr);
        self.joined(parts)
    }

    /// The exponent of the atom in an expression, and the other factor.
    fn split(&mut self, expr: &Expr) -> (RBig, Expr) {
        let span = &expr.span;
        let parts = match &expr.kind {
            Kind::Pi if self.is_pi => (RBig::ONE, integer(1, span)),
            Kind::Variable(_) if !self.is_pi => (RBig::ONE, integer(1, span)),
            Kind::Multiply(factors) => {
                let (mut total, mut rest) = (RBig::ZERO, Vec::new());
                for &Operand { inverted, ref expr } in factors {
                    let (exponent, expr) = self.split(expr);
                    total += if inverted { -exponent } else { exponent };
                    rest.extend((!is_one(&expr)).then_some(Operand { inverted, expr }));
                }
                if rest.first().is_some_and(|first| first.inverted) {
                    rest.insert(0, Operand::plain(integer(1, span)));
                }
                (total, product(rest, span))
            }
            Kind::Power(base, count) if count.fraction().is_some() => {
                let (exponent, rest) = self.split(base);
                let rest =
                    if is_one(&rest) { rest } else { Kind::Power(rest, count.clone()).at(span) };
                (exponent * count.fraction().unwrap_or_default(), rest)
            }
            Kind::Add(terms) => {
                let parts: Vec<_> = terms.iter().map(|term| self.split(&term.expr)).collect();
                let least = parts.iter().map(|part| part.0.clone()).min().unwrap_or_default();
                let least = if self.fits(&least) { RBig::ZERO } else { least };
                let shifted = terms.iter().zip(parts).map(|(term, (exponent, rest))| Operand {
                    inverted: term.inverted,
                    expr: self.joined((exponent - &least, rest)),
                });
                let rest = sum(shifted.collect(), span);
                (least, rest)
            }
            Kind::Call(function, arguments) if !self.is_pi && arguments.len() == 1 => {
                let parity = match function.meaning {
                    Meaning::Elementary(Cos | Cosh) => Some(0),
                    Meaning::Elementary(Sin | Sinh | Tan | Tanh | Asin | Asinh | Atan | Atanh) => {
                        Some(1)
                    }
                    _ => None,
                };
                let (exponent, rest) = self.split(&arguments[0]);
                match parity.filter(|_| !exponent.is_int()) {
                    Some(parity) => {
                        // An even function is a series in the square of its argument.
                        let (k, x) = (Kind::Index(0).at(span), Kind::Variable(X).at(span));
                        let index = Affine::new(0, 2, parity).to_expr(span);
                        let taylor =
                            coefficient(Kind::Call(function, vec![x]).at(span), index, false, span);
                        let even = Fold::sum(
                            0,
                            Extent::Endless(integer(0, span), 1),
                            times(&taylor, &monomial(k)),
                        );
                        let squared = if is_one(&rest) {
                            rest.clone()
                        } else {
                            power(&rest, &integer(2, span))
                        };
                        let square = self.joined((&exponent + &exponent, squared));
                        let even =
                            plain(Kind::Substitute(X, Kind::Fold(even).at(span), square).at(span));
                        match parity {
                            0 => (RBig::ZERO, even),
                            _ if is_one(&rest) => (exponent, even),
                            _ => (exponent, times(&rest, &even)),
                        }
                    }
                    None => (
                        RBig::ZERO,
                        Kind::Call(function, vec![self.joined((exponent, rest))]).at(span),
                    ),
                }
            }
            _ => (RBig::ZERO, plain(expr.map(&mut |child| self.whole(child)))),
        };
        self.is_met |= !self.fits(&parts.0);
        parts
    }
}
