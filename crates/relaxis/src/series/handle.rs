//! Handles to the series of a system, and the operations on them.

use super::graph::{ExprId, Opcode, Payload};
use super::{Elementary, System};
use crate::function::Differentiable;
use crate::ring::Ring;
use crate::ring::modular::gcd;
use crate::{Error, ErrorKind};
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

/// How many factors of a divisor are told apart.
const MAX_FACTORS: usize = 64;

/// The name of a series that does not borrow its system: what closures and structs keep.
///
/// [`System::series`] turns it back into a handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SeriesId {
    pub(super) system: u64,
    pub(super) expr: ExprId,
}

/// A series of a [`System`]. It combines with others, and with `i64`, by `+ - * /`.
///
/// An operation only records itself, in constant time, and never fails: its errors come from
/// [`System::coefficients`]. Poles are allowed inside an expression. The costs given here are for
/// n coefficients, and R(n) is that of one online product, O(n log² n).
pub struct Series<'s, R: Ring> {
    pub(crate) system: &'s System<R>,
    pub(super) expr: ExprId,
}

impl<R: Ring> Clone for Series<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R: Ring> Copy for Series<'_, R> {}

impl<R: Ring> fmt::Debug for Series<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Series").field(&self.expr).finish()
    }
}

impl<R: Ring> From<Series<'_, R>> for SeriesId {
    fn from(series: Series<'_, R>) -> Self {
        series.id()
    }
}

impl<R: Ring> Series<'_, R> {
    /// The name under which closures and structs keep this series.
    pub fn id(self) -> SeriesId {
        SeriesId { system: self.system.id, expr: self.expr }
    }

    fn unary(self, kind: Opcode) -> Self {
        self.system.intern(kind, [Some(self.expr), None])
    }

    fn binary(self, kind: Opcode, other: Self) -> Self {
        let other = self.system.series(other.id());
        if R::ROUNDS && kind == Opcode::Div {
            return self.divide_by_factors(other);
        }
        self.system.intern(kind, [Some(self.expr), Some(other.expr)])
    }

    /// Rounding the coefficients of a divisor such as (1 − 0.9x)²⁰ moves its roots a long way, so
    /// it is never multiplied out.
    fn divide_by_factors(mut self, divisor: Self) -> Self {
        let (system, mut factors, mut splits) = (self.system, vec![divisor.expr], 0);
        while let Some(expr) = factors.pop() {
            let graph = system.graph.borrow();
            let (kind, operands) = (graph.exprs[expr].kind, graph.exprs[expr].operands);
            let exponent =
                if let Opcode::Power(index) = kind { graph.exponents[index] } else { (0, 0) };
            drop(graph);
            match (kind, operands, exponent) {
                (Opcode::Mul, [Some(a), Some(b)], _) if splits < MAX_FACTORS => {
                    factors.extend([a, b]);
                    splits += 1;
                }
                (_, _, (power @ 2.., 1)) => {
                    let exponent = system.graph.borrow_mut().exponent(-power, 1);
                    self = self * system.intern(Opcode::Power(exponent), operands)
                }
                _ => self = system.intern(Opcode::Div, [Some(self.expr), Some(expr)]),
            }
        }
        self
    }

    /// f to an integer power, with 0⁰ = 1. At most O(R(n) log |exponent|).
    pub fn pow(self, exponent: i128) -> Self {
        self.pow_ratio(exponent, 1, None)
    }

    /// [`pow`](Self::pow), for an f whose constant term is a unit modulo every large prime.
    #[cfg(feature = "equation")]
    pub(crate) fn unit_pow(self, exponent: i64) -> Self {
        // An integer power has no root, so a second operand can say that.
        let mark = self.system.integer(1).expr;
        let exponent = self.system.graph.borrow_mut().exponent(exponent.into(), 1);
        self.system.intern(Opcode::Power(exponent), [Some(self.expr), Some(mark)])
    }

    /// The square root whose leading coefficient is [`Ring::root`] of that of f. O(R(n)).
    pub fn sqrt(self) -> Self {
        self.pow_ratio(1, 2, None)
    }

    /// f to the power `numerator / denominator`. O(R(n)).
    ///
    /// The order of f times the exponent must be an integer. With the exponent in lowest terms p/q,
    /// the leading coefficient needs a q-th root: `root` if that is one, else [`Ring::root`]. For
    /// q > 2, coefficient k divides by k.
    pub fn pow_ratio(self, numerator: i128, denominator: u64, root: Option<R::Elem>) -> Self {
        if denominator == 0 {
            let error = Error::new(ErrorKind::InvalidArgument, "an exponent divides by zero");
            return self.system.holding(Payload::Failure(error), None);
        }
        let common = gcd(denominator, (numerator.unsigned_abs() % u128::from(denominator)) as u64);
        let (numerator, denominator) = (numerator / i128::from(common), denominator / common);
        let root = root.filter(|_| denominator > 1).map(|root| self.system.constant(root).expr);
        let exponent = self.system.graph.borrow_mut().exponent(numerator, denominator);
        self.system.intern(Opcode::Power(exponent), [Some(self.expr), root])
    }

    /// exp(`exponent` · log f). O(R(n)).
    pub fn pow_series(self, exponent: Self) -> Self {
        (exponent * self.log()).exp()
    }

    /// The exponential; see [`Series::apply`].
    pub fn exp(self) -> Self {
        self.apply(Elementary::Exp)
    }

    /// The logarithm; see [`Series::apply`].
    pub fn log(self) -> Self {
        self.apply(Elementary::Log)
    }

    /// An elementary function of f. O(R(n)).
    ///
    /// The ring must hold its value at the constant term of f, and coefficient k divides by k.
    pub fn apply(self, function: Elementary) -> Self {
        self.unary(Opcode::Apply(function))
    }

    /// F(f), for any F with offline routines for itself and its derivative.
    ///
    /// It costs O(R(n)), and one call of each routine whenever the length doubles.
    pub fn map(self, function: impl Differentiable<R> + Send + Sync + 'static) -> Self {
        self.system.holding(Payload::Function(Arc::new(function)), Some(self.expr))
    }

    /// The derivative. O(n).
    pub fn derivative(self) -> Self {
        self.unary(Opcode::Derivative)
    }

    /// The integral with no constant term. Coefficient k divides by k. O(n).
    pub fn integral(self) -> Self {
        self.unary(Opcode::Integral)
    }

    /// f(`inner`). Unless f is a short rational function, `inner` must have no constant term.
    ///
    /// The form of `inner` is recognised: c·x^k costs O(n), any other series free of unknowns
    /// O(R(n) log n) or less, and one that depends on an unknown O(n·R(n)) with O(n²) memory.
    pub fn compose(self, inner: Self) -> Self {
        self.binary(Opcode::Compose, inner)
    }

    /// The g with f(g) = x. f must start at x with a unit. It costs as much as [`Series::compose`].
    pub fn revert(self) -> Self {
        self.unary(Opcode::Revert)
    }

    /// Σ f_k·g_k·x^k. O(n).
    pub fn termwise(self, other: Self) -> Self {
        self.binary(Opcode::Termwise, other)
    }

    /// Σ C(n, k)·f_k·g_(n−k)·x^n, the binomial convolution, which needs no division. O(R(n)) on
    /// residues, and O(n²) in other rings.
    #[cfg_attr(not(feature = "equation"), allow(dead_code))]
    pub(crate) fn binomial_product(self, other: Self) -> Self {
        self.binary(Opcode::Binomial, other)
    }

    /// Σ (f_0 + … + f_k)·x^k. O(n).
    pub fn prefix_sums(self) -> Self {
        self / (1 - self.system.x())
    }

    /// The constant series f_`index`.
    pub fn coefficient(self, index: usize) -> Self {
        self.unary(Opcode::Coefficient(index))
    }

    /// Σ f_(k+`count`)·x^k. It costs nothing.
    #[cfg(feature = "equation")]
    pub(crate) fn skip(self, count: usize) -> Self {
        self.unary(Opcode::Skip(count))
    }

    /// Σ f_i·g_j·x^(i·j) over i, j ≥ 1: the Dirichlet product. O(n log n).
    pub fn dirichlet(self, other: Self) -> Self {
        self.binary(Opcode::Dirichlet, other)
    }

    /// Σ w_k·f(x^k) over k ≥ 1, for f with no constant term. O(n log n).
    pub fn sum_at_powers(self, weights: Self) -> Self {
        self.unary(Opcode::Positive).dirichlet(weights)
    }

    /// Π (1 − x^k)^(−f_k) over k ≥ 1. Coefficient k divides by k. O(R(n)).
    pub fn euler_product(self) -> Self {
        self.unary(Opcode::EulerProduct)
    }

    /// Sequences of the objects that f counts: 1/(1 − f), for f with no constant term.
    pub fn sequences(self) -> Self {
        1 / (1 - self.unary(Opcode::Positive))
    }

    /// Multisets: exp Σ f(x^k)/k, for f with no constant term. O(R(n)). Like the next two, it does not
    /// repeat the variable of polynomial coefficients.
    pub fn multisets(self) -> Self {
        self.unary(Opcode::Positive).euler_product()
    }

    /// Sets: exp Σ (−1)^(k−1)·f(x^k)/k, for f with no constant term. O(R(n)).
    pub fn sets(self) -> Self {
        let f = self.unary(Opcode::Positive);
        (f - f.compose(self.system.x().pow(2))).euler_product()
    }

    /// Cycles: Σ φ(k)/k·log 1/(1 − f(x^k)), for f with no constant term. O(R(n)).
    pub fn cycles(self) -> Self {
        let (f, x) = (self.unary(Opcode::Positive), self.system.x());
        let totients = self.system.intern(Opcode::Totients, [None; 2]);
        ((-x * (1 - f).log().derivative()).dirichlet(totients) / x).integral()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<R: Ring> $name for Series<'_, R> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.binary(Opcode::$name, other)
            }
        }

        impl<R: Ring> $name<i64> for Series<'_, R> {
            type Output = Self;
            fn $method(self, other: i64) -> Self {
                self.binary(Opcode::$name, self.system.integer(other))
            }
        }

        impl<'s, R: Ring> $name<Series<'s, R>> for i64 {
            type Output = Series<'s, R>;
            fn $method(self, other: Series<'s, R>) -> Series<'s, R> {
                other.system.integer(self).binary(Opcode::$name, other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<R: Ring> Neg for Series<'_, R> {
    type Output = Self;
    fn neg(self) -> Self {
        0 - self
    }
}
