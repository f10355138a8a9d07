//! Exact floors and ceilings of expressions with irrational roots, such as `floor(sqrt(n))`.

use super::{Evaluator, Number};
use crate::equation::builtins::{Builtin, Meaning, Rounding, exact};
use crate::equation::form::{Expr, Indices, Kind};
use crate::ring::exact::big::{RBig, UBig, UnsignedAbs};
use crate::{ErrorKind, Result};

/// The bits of each root that are tried, one after another, until the answer is certain.
const PRECISIONS: [usize; 3] = [64, 512, 4096];
const MAX_DEGREE: usize = 64;
/// The largest ends that an interval may have.
const MAX_BITS: usize = 1 << 16;

/// Two numbers with the true value between them.
type Interval = [RBig; 2];

fn product(a: &Interval, b: &Interval) -> Option<Interval> {
    a.iter().chain(b).all(|end| exact::bits(end) <= MAX_BITS).then_some(())?;
    let mut corners = [&a[0] * &b[0], &a[0] * &b[1], &a[1] * &b[0], &a[1] * &b[1]];
    corners.sort();
    let [low, _, _, high] = corners;
    Some([low, high])
}

fn inverse([low, high]: Interval) -> Option<Interval> {
    (low > RBig::ZERO || high < RBig::ZERO).then(|| [RBig::ONE / high, RBig::ONE / low])
}

fn root(value: &Interval, degree: usize, bits: usize) -> Option<Interval> {
    (value[0] >= RBig::ZERO && degree <= MAX_DEGREE).then_some(())?;
    let end = |i: usize| {
        let scaled = (&value[i] * RBig::from(UBig::ONE << (bits * degree))).floor().unsigned_abs();
        RBig::from_parts((scaled.nth_root(degree) + i).into(), UBig::ONE << bits)
    };
    Some([end(0), end(1)])
}

impl Evaluator<'_> {
    /// An expression rounded to an integer by `floor`, `ceiling` or `round`.
    pub(super) fn rounded(
        &mut self,
        function: &Builtin,
        expr: &Expr,
        indices: &Indices,
    ) -> Result<Number> {
        // The usual floor(n/k) needs no fraction.
        if let Kind::Multiply(ratio) = &expr.kind
            && let [above, below] = &ratio[..]
            && (!above.inverted
                && below.inverted
                && !matches!(function.meaning, Meaning::Rounding(Rounding::Nearest))
                && !expr.has_terms
                && expr.size < 16)
            && let (Ok(Number::Small(a)), Ok(Number::Small(b @ 1..))) =
                (self.exactly(&above.expr, indices), self.exactly(&below.expr, indices))
        {
            return Ok(Number::Small(
                a.div_euclid(b)
                    + i64::from(
                        matches!(function.meaning, Meaning::Rounding(Rounding::Ceiling))
                            && a % b != 0,
                    ),
            ));
        }
        let error = match self.exactly(expr, indices) {
            Ok(value @ Number::Small(_)) => return Ok(value),
            Ok(Number::Float(value)) => return self.rounded_float(function, value, expr, indices),
            Ok(value) => {
                return Ok(function.of_exact(&[self.memory.arithmetic.rational(&value)?])?.into());
            }
            Err(error) => error,
        };
        for bits in PRECISIONS.into_iter().filter(|_| error.kind() == ErrorKind::NotInRing) {
            let Some(ends) = self.enclose(expr, indices, bits)? else { break };
            let [low, high] = ends.map(|end| function.of_exact(&[end]));
            if low == high {
                return Ok(low?.into());
            }
        }
        Err(error)
    }

    /// An interval around the value, if the expression is made of fractions and roots.
    fn enclose(&mut self, expr: &Expr, indices: &Indices, bits: usize) -> Result<Option<Interval>> {
        match self.fraction(expr, indices) {
            Ok(value) => return Ok(Some([value.clone(), value])),
            Err(error) if error.kind() != ErrorKind::NotInRing => return Err(error),
            Err(_) => self.memory.arithmetic.steps += bits as u64,
        }
        let (list, is_sum) = match &expr.kind {
            Kind::Add(terms) => (terms, true),
            Kind::Multiply(factors) => (factors, false),
            Kind::Power(base, exponent) => {
                let (count, degree) = self.fraction(exponent, indices)?.into_parts();
                let (Ok(count @ -4096..=4096), Ok(degree)) =
                    (i64::try_from(count), usize::try_from(degree))
                else {
                    return Ok(None);
                };
                let base = self.enclose(base, indices, bits)?;
                let base = if degree == 1 {
                    base
                } else {
                    base.and_then(|base| root(&base, degree, bits))
                };
                let base = if count < 0 { base.and_then(inverse) } else { base };
                self.memory.arithmetic.spend(count.unsigned_abs() * bits as u64)?;
                return Ok(base.and_then(|base| {
                    (0..count.abs()).try_fold([RBig::ONE; 2], |power, _| product(&power, &base))
                }));
            }
            _ => return Ok(None),
        };
        let mut total = Some([0, 1].map(|_| RBig::from(u8::from(!is_sum))));
        for operand in list {
            let both = total.zip(self.enclose(&operand.expr, indices, bits)?);
            total = both.and_then(|([a, b], [c, d])| match (is_sum, operand.inverted) {
                (true, false) => Some([a + c, b + d]),
                (true, true) => Some([a - d, b - c]),
                (false, false) => product(&[a, b], &[c, d]),
                (false, true) => product(&[a, b], &inverse([c, d])?),
            });
        }
        Ok(total)
    }
}
