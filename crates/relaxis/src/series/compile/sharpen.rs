//! Exponentials and logarithms in a ring with digits, where they get a sharper bound on their errors.
//!
//! The bounds hold for the plain recurrences on one stream, so their inputs are made into one.

use super::value::Value;
use crate::ring::Ring;
use crate::ring::digits::{Digits, Relation};
use crate::series::machine::{Flow, Machine};
use crate::series::node::{Head, Lead, Op, Sharpened, Stream};

impl<R: Ring> Machine<R> {
    /// The g with θg = g·`rate`.
    pub(super) fn sharp_growth(
        &mut self,
        digits: &dyn Digits<R::Elem>,
        rate: &Value<R::Elem>,
        head: (Head<R::Elem>, Lead<R::Elem>),
        (role, known): (&'static str, bool),
    ) -> Flow<Value<R::Elem>> {
        let source = self.stream(rate)?;
        let (node, raw) = (self.open_loop(role)?, self.open_loop(role)?);
        let growth = Value::stream(&self.ring, Stream::of(node), 0);
        let slope = self.product(&growth, &Value::stream(&self.ring, source.after(1), 1))?;
        self.close_integral(raw, &slope, head, false)?;
        let (raw, bound) = (Stream::of(raw), digits.bound(Relation::Growth));
        self.close_with(node, Op::Sharpened(Sharpened { raw, source, lead: 0, bound }), known);
        Ok(growth)
    }

    /// θu/u, for a `unit` u that starts at x⁰.
    pub(super) fn sharp_rate(
        &mut self,
        digits: &dyn Digits<R::Elem>,
        unit: &Value<R::Elem>,
    ) -> Flow<Value<R::Elem>> {
        let source = self.stream(unit)?;
        let unit = Value::stream(&self.ring, source, 0);
        let slope = self.theta(&unit)?;
        let rate = self.divide_by_unit(&slope, &unit)?.shifted(&self.ring, -1)?;
        let (raw, bound) = (self.stream(&rate)?, digits.bound(Relation::Rate));
        let op = Op::Sharpened(Sharpened { raw, source, lead: 1, bound });
        let node = self.add(op, self.is_known(&rate), "quotient")?;
        Ok(Value::stream(&self.ring, Stream::of(node), 1))
    }
}
