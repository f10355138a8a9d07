//! The elementary functions, and their values at numbers.

use crate::ring::Ring;
#[cfg(feature = "equation")]
use crate::ring::float::{Wide, WideReals};
use std::any::Any;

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
    /// The W with W·exp(W) = f, for f with no constant term. Real floats allow any above −1/e.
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

    /// The value at any point of the real domain, in a ring of real floats.
    pub(crate) fn of_float<R: Ring>(self, ring: &R, x: &R::Elem) -> Option<R::Elem> {
        let element = |value: &dyn Any| value.downcast_ref().cloned();
        let (ring, x): (&dyn Any, &dyn Any) = (ring, x);
        #[cfg(feature = "equation")]
        if let Some((ring, &x)) = ring.downcast_ref::<WideReals>().zip(x.downcast_ref()) {
            let value = Some(self.of_wide(x)).filter(|value| value.is_finite())?;
            return element(&ring.rounded(value, self, x));
        }
        let value = Some(self.of_real(*x.downcast_ref()?)).filter(|value| value.is_finite())?;
        #[cfg(feature = "float")]
        let value = ring
            .downcast_ref()
            .map_or(value, |ring: &crate::ring::Reals| ring.rounded(value, || false));
        #[cfg(not(feature = "float"))]
        let _ = ring;
        element(&value)
    }

    /// The same as [`Elementary::of_real`], where the argument or the value may be no double.
    #[cfg(feature = "equation")]
    pub(crate) fn of_wide(self, x: Wide) -> Wide {
        let ((sign, exponent), near) = (x.parts(), x.to_f64());
        let signed = |value: Wide| if sign < 0.0 { -value } else { value };
        let half_exp = || Wide::exp(near.abs()) * 0.5.into();
        match self {
            Self::Exp => Wide::exp(near),
            Self::Log if sign > 0.0 => x.ln().into(),
            _ if exponent < -100 && self.rational_point() == (0, 0) => x,
            Self::Sinh if near.abs() > 700.0 => signed(half_exp()),
            Self::Cosh if near.abs() > 700.0 => half_exp(),
            Self::Asinh if exponent > 100 => signed((x + x).abs().ln().into()),
            Self::Acosh if exponent > 100 => (x + x).ln().into(),
            // Each step of w = ln x − ln w gains more than a digit.
            Self::LambertW if exponent > 100 => {
                (0..16).fold(1.0, |w: f64, _| x.ln() - w.ln()).into()
            }
            _ => self.of_real(near).into(),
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
