//! The range of a number that depends on indices.

use super::Analysis;
use super::quantity::{HUGE, Quantity};
use crate::equation::builtins::{Builtin, Meaning, Rounding, exact};
use crate::equation::form::{Extent, Fold, Kind, Node};
use crate::ring::exact::big::RBig;
use crate::series::Elementary;

/// How many times the bodies of inner sums and products are looked at.
const MAX_VISITS: u32 = 256;

impl Analysis<'_> {
    pub(super) fn number(&mut self, node: &Node) -> Quantity {
        match &node.kind {
            Kind::Integer(value) => (*value).into(),
            Kind::Decimal(value) => self.slacks.tame(value.clone().into()),
            Kind::Pi => self.slacks.between(Some(3.into()), Some(4.into())),
            Kind::Index(slot) => self.indices[*slot].clone(),
            // A polynomial that is not 0 for every large y is not 0.
            Kind::Parameter => self.slacks.above(&(1 << 40).into()),
            Kind::Add(terms) => terms.iter().fold(0.into(), |sum, term| {
                let value = self.number(&term.expr);
                self.slacks.tame(if term.inverted { sum.sub(&value) } else { sum.add(&value) })
            }),
            Kind::Multiply(factors) => factors.iter().fold(1.into(), |product, factor| {
                let value = self.number(&factor.expr);
                let value = if factor.inverted { self.slacks.inverse(&value) } else { value };
                self.slacks.mul(&product, &value)
            }),
            Kind::Power(base, exponent) => {
                let (base, exponent) = (self.number(base), self.number(exponent));
                self.slacks.pow(&base, &exponent)
            }
            Kind::Call(function, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.number(argument)).collect();
                self.call(function, &arguments)
            }
            Kind::Compare(..) => self.slacks.fraction(),
            Kind::Shortcut(shortcut) => self.number(&shortcut.plain),
            Kind::Fold(fold) => self.scalar_fold(fold).unwrap_or_else(|| self.slacks.any()),
            _ => self.slacks.any(),
        }
    }

    fn call(&mut self, function: &Builtin, arguments: &[Quantity]) -> Quantity {
        let slacks = &mut self.slacks;
        let (a, b) = (&arguments[0], &arguments[arguments.len() - 1]);
        let is_small = |value: &RBig| exact::bits(value) < 8;
        let constants: Option<Vec<RBig>> =
            arguments.iter().map(|value| value.constant().filter(is_small)).collect();
        if let Some(value) = constants.and_then(|values| function.of_exact(&values).ok()) {
            return value.into();
        }
        match function.meaning {
            Meaning::Factorial => {
                slacks.between(Some(RBig::ONE.max(a.low().unwrap_or_default())), None)
            }
            Meaning::Recurrent(..) if a.at_least(0) => slacks.above(&a.sub(&1.into())),
            Meaning::Exact { .. } if ["natural", "whole"].contains(&function.name()) => a.clone(),
            Meaning::Exact { least, .. } => {
                let lows: Vec<RBig> = arguments.iter().map(|value| value.least().into()).collect();
                slacks.between(Some(least(&lows)).filter(|low| *low > (-HUGE).into()), None)
            }
            Meaning::Binomial => match b.constant().and_then(|count| exact::small(&count)) {
                Some(count @ 0..=8) => (0..count).fold(1.into(), |product, i| {
                    let factor = slacks.mul(
                        &a.sub(&i.into()),
                        &RBig::from_parts(1.into(), (i as u64 + 1).into()).into(),
                    );
                    slacks.mul(&product, &factor)
                }),
                _ if b.at_least(1) && a.sub(b).at_least(1) => slacks.above(a),
                _ if a.at_least(0) => {
                    slacks.above(&i64::from(b.at_least(0) && a.sub(b).at_least(0)).into())
                }
                _ => slacks.any(),
            },
            Meaning::Rounding(Rounding::Floor) => a.sub(&slacks.fraction()),
            Meaning::Rounding(Rounding::Ceiling) => a.add(&slacks.fraction()),
            Meaning::Rounding(Rounding::Nearest) => {
                a.add(&slacks.fraction()).sub(&slacks.fraction())
            }
            Meaning::Abs if a.at_least(0) => a.clone(),
            Meaning::Abs if a.neg().at_least(0) => a.neg(),
            Meaning::Min => {
                arguments.iter().fold(a.clone(), |least, value| slacks.min(&least, value))
            }
            Meaning::Max => arguments
                .iter()
                .fold(a.neg(), |least, value| slacks.min(&least, &value.neg()))
                .neg(),
            Meaning::Mod if b.at_least(0) => {
                let share = slacks.fraction();
                slacks.mul(&share, b)
            }
            Meaning::Abs => slacks.above(&0.into()),
            Meaning::Elementary(Elementary::Exp) => slacks.above(&0.into()).nonzero_if(true),
            _ => slacks.any(),
        }
    }

    /// The first and last index of a fold, and the number of its terms.
    pub(super) fn extent(&mut self, fold: &Fold) -> Option<(Quantity, Option<Quantity>, Quantity)> {
        self.visits += 1;
        (self.visits <= MAX_VISITS).then_some(())?;
        let some = self.slacks.above(&0.into());
        let (first, last, count) = match &fold.extent {
            Extent::Between(first, last) => {
                let (first, last) = (self.number(first), self.number(last));
                let count = last.sub(&first).add(&1.into());
                (first, Some(last), count)
            }
            Extent::Divisors(number) => (1.into(), Some(self.number(number)), some.add(&1.into())),
            Extent::Endless(first, 1) => (self.number(first), None, some.add(&1.into())),
            Extent::Endless(..) => (self.slacks.any(), None, some.clone()),
        };
        Some((first, last, if count.at_least(0) && fold.filter.is_none() { count } else { some }))
    }

    fn scalar_fold(&mut self, fold: &Fold) -> Option<Quantity> {
        let (first, _, count) = self.extent(fold)?;
        let any = self.slacks.above(&first);
        let outer = std::mem::replace(&mut self.indices[fold.slot], any);
        let term = self.number(&fold.body);
        self.indices[fold.slot] = outer;
        Some(match fold.is_product {
            true if term.at_least(1) => self.slacks.above(&1.into()),
            true => self.slacks.any().nonzero_if(term.is_nonzero()),
            // The mean of the terms lies in their range, which is connected; it may be 0.
            false => self.slacks.mul(&count, &term.perhaps_zero()),
        })
    }
}
