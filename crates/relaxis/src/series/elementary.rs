//! The elementary functions, and their values at numbers.

/// A function with a dedicated online method, for [`Series::apply`](super::Series::apply).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Elementary {
    /// The exponential.
    Exp,
    /// The natural logarithm.
    Log,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent.
    Tan,
    /// The hyperbolic sine.
    Sinh,
    /// The hyperbolic cosine.
    Cosh,
    /// The hyperbolic tangent.
    Tanh,
    /// The inverse sine.
    Asin,
    /// The inverse cosine.
    Acos,
    /// The inverse tangent.
    Atan,
    /// The inverse hyperbolic sine.
    Asinh,
    /// The inverse hyperbolic cosine.
    Acosh,
    /// The inverse hyperbolic tangent.
    Atanh,
    /// The W with W·exp(W) = f, for f with no constant term.
    LambertW,
}

impl Elementary {
    /// The one rational argument at which the value is rational, and that value.
    pub(crate) fn rational_point(self) -> (i64, i64) {
        match self {
            Self::Log | Self::Acos | Self::Acosh => (1, 0),
            Self::Exp | Self::Cos | Self::Cosh => (0, 1),
            _ => (0, 0),
        }
    }

    /// The value at a double: NaN outside the real domain.
    pub(crate) fn of_real(self, x: f64) -> f64 {
        match self {
            Self::Exp => x.exp(),
            Self::Log if x > 0.0 => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh if x.abs() < 1.0 => x.atanh(),
            // Newton's method from above the root, where w·exp(w) is convex and rising.
            Self::LambertW if x > -(-1f64).exp() => {
                (0..100).fold(x.ln_1p(), |w: f64, _| w - (w - x * (-w).exp()) / (w + 1.0))
            }
            _ => f64::NAN,
        }
    }
}
