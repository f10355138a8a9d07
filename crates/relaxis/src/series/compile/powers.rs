//! Integer powers, each from those that are already there.

use super::value::{FAR, Term, Value, exponent};
use crate::ring::Ring;
use crate::series::machine::{Flow, Machine};
use crate::series::node::{self, Offline, Stream};
use crate::series::{System, decide};

/// A lower power of a known series takes fewer products than its logarithm does.
const MIN_OFFLINE_POWER: i64 = 16;

impl<R: Ring> Machine<R> {
    /// By products alone, which never divide by an index.
    pub(super) fn integer_power(
        &mut self,
        system: &System<R>,
        base: &Value<R::Elem>,
        power: i128,
    ) -> Flow<Value<R::Elem>> {
        self.whole_power(system, base, power, false)
    }

    /// The same, but a high power goes through the logarithm if it `may_be_offline`.
    pub(super) fn whole_power(
        &mut self,
        system: &System<R>,
        base: &Value<R::Elem>,
        power: i128,
        may_be_offline: bool,
    ) -> Flow<Value<R::Elem>> {
        let ring = self.ring.clone();
        if let Some((shift, scale)) = base.as_monomial()
            && (power >= 0 || ring.inverse(scale).is_some())
        {
            if power < 0 {
                decide::may_divide(&ring);
            }
            let shift = exponent(i128::from(*shift).saturating_mul(power))?;
            let scale = if shift == FAR { ring.one() } else { node::power(&ring, scale, power)? };
            return Ok(Value::monomial(&ring, scale, shift));
        }
        let may_be_offline = may_be_offline && !base.is_rational();
        let mut result = Value::one(&ring);
        let base = if power < 0 { &self.quotient(system, &result, base)? } else { base };
        let size = power.unsigned_abs();
        let order = exponent(i128::from(base.shift()).saturating_mul(power.saturating_abs()))?;
        if !base.is_rational() && size > 1 && order != FAR {
            let Term { scale, stream, .. } = self.term(base)?;
            let scale = node::power(&ring, &scale, power.saturating_abs())?;
            let stream = match i64::try_from(size) {
                Ok(size @ MIN_OFFLINE_POWER..) if may_be_offline => {
                    self.offline(Offline::Power(stream, size), "power")?
                }
                _ => self.raised(stream, size)?,
            };
            return Ok(Value::from(Term { scale, shift: order, stream }).tidy(&ring));
        }
        // A short polynomial stays symbolic for the first squarings.
        for bit in (0..u128::BITS - size.leading_zeros()).rev() {
            result = self.product(&result, &result)?;
            if size >> bit & 1 == 1 {
                result = self.product(&result, base)?;
            }
            if result.shift() == FAR {
                break;
            }
        }
        Ok(result)
    }

    /// The highest power of `base` up to `most` that has a node.
    fn highest_power(&self, base: Stream, most: u128) -> (u128, Stream) {
        let made = self.net.compiled.raised.range((base, 0)..=(base, most)).next_back();
        let shared = made.filter(|(_, stream)| !self.net.stores[stream.node].private);
        shared.map_or((1, base), |(key, &stream)| (key.1, stream))
    }

    /// A power that is near an earlier one takes only their quotient, so each of A, A⁴, A⁹, … costs
    /// two products.
    fn raised(&mut self, base: Stream, power: u128) -> Flow<Stream> {
        let (below, stream) = self.highest_power(base, power);
        if below == power {
            return Ok(stream);
        }
        let first = match power % 2 {
            0 if 2 * below < power || self.highest_power(base, power / 2).0 == power / 2 => {
                power / 2
            }
            _ if 2 * below < power => power - 1,
            _ => below,
        };
        let (a, b) = (self.raised(base, first)?, self.raised(base, power - first)?);
        let product = self.convolve(a, b)?;
        self.net.compiled.raised.insert((base, power), product);
        Ok(product)
    }
}
