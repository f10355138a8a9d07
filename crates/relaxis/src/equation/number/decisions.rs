//! Floors and comparisons of rounded numbers.
//!
//! A small error either leaves such a result alone or changes it by a whole step. The errors of a
//! shadow run would show that only by chance, so it looks at how close each decision is.

use std::cmp::Ordering;

use super::{Calculator, Evaluator, Number, Scalars};
use crate::equation::builtins::Builtin;
use crate::equation::form::{Expr, Indices};
use crate::ring::exact::big::RBig;
use crate::ring::float::{Wide, WideReals};
use crate::{Error, ErrorKind, Result};

/// A decision is close within this part of a value, which is some hundred errors of a shadow.
const CLOSE: f64 = 1.0 / (1 << 28) as f64;

impl Calculator {
    fn is_blurred(&self, value: &Number) -> bool {
        matches!((&self.scalars, value), (Scalars::Floats(ring), Number::Float(x)) if ring.is_blurred(*x))
    }

    /// The order of two numbers. A shadow run fails where rounding may have decided it.
    pub(super) fn compare(&mut self, a: &Number, b: &Number) -> Result<Ordering> {
        if let (Number::Small(a), Number::Small(b)) = (a, b) {
            return Ok(a.cmp(b));
        }
        if a != b && (self.is_blurred(a) || self.is_blurred(b)) {
            let (a, b) = (self.wide(a)?, self.wide(b)?);
            if ((a - b) / a).to_f64().abs() < CLOSE {
                return Err(Error::new(
                    ErrorKind::Undetermined,
                    "rounding decides this comparison",
                ));
            }
        }
        Ok(self.rational(a)?.cmp(&self.rational(b)?))
    }

    /// The integer that `function` makes of every number within `radius` of `value`.
    fn common(&mut self, function: &Builtin, value: Wide, radius: Wide) -> Result<Option<RBig>> {
        let mut at = |x| function.of_exact(&[self.rational(&Number::Float(x))?]);
        let (low, high) = (at(value - radius)?, at(value + radius)?);
        Ok((low == high).then_some(low))
    }
}

impl Evaluator<'_> {
    /// The floor, ceiling or nearest integer of `expr`, whose rounded value is `value`.
    pub(super) fn rounded_float(
        &mut self,
        function: &Builtin,
        value: Wide,
        expr: &Expr,
        indices: &Indices,
    ) -> Result<Number> {
        // A number this large is whole already, and no more exact for that.
        if value.parts().1 >= i64::from(f64::MANTISSA_DIGITS) {
            return Ok(Number::Float(value));
        }
        let arithmetic = &mut self.memory.arithmetic;
        if !arithmetic.is_blurred(&Number::Float(value)) {
            return Ok(function.of_exact(&[arithmetic.rational(&Number::Float(value))?])?.into());
        }
        let radius = (value.abs() + Wide::ONE) * CLOSE.into();
        if let Some(whole) = arithmetic.common(function, value, radius)? {
            return Ok(whole.into());
        }
        // Without terms, the value of the plain run can be had here, and with it its error.
        if !expr.has_terms {
            let noisy =
                std::mem::replace(&mut arithmetic.scalars, Scalars::Floats(WideReals::default()));
            let plain = self.exactly(expr, indices);
            let arithmetic = &mut self.memory.arithmetic;
            arithmetic.scalars = noisy;
            let plain = arithmetic.wide(&plain?)?;
            let radius = WideReals::error(plain, value) + plain.abs() * (4.0 * f64::EPSILON).into();
            if let Some(whole) = arithmetic.common(function, plain, radius)? {
                return Ok(whole.into());
            }
        }
        // The plain run may be off by one.
        Ok(Number::Float(value + WideReals::GAIN.into()))
    }
}
