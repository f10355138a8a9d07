//! The range of a number that depends on indices.

use super::Analysis;
use super::quantity::Quantity;
use crate::equation::scalar::exact;
use crate::equation::syntax::{Discrete, Domain, Elementary, Expr, Fold, Function, Kind, Node};
use crate::ring::exact::big::RBig;

/// How many times the bodies of inner sums and products are looked at.
const MAX_VISITS: u32 = 256;

impl Analysis<'_> {
    pub(super) fn number(&mut self, node: &Node) -> Quantity {
        match &node.kind {
            Kind::Integer(value) => (*value).into(),
            Kind::Rational(value) => self.slacks.tame(value.clone().into()),
            Kind::Pi => self.slacks.between(Some(3.into()), Some(4.into())),
            Kind::Index(slot) => self.indices[*slot].clone(),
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
                self.call(*function, &arguments)
            }
            Kind::Fold(fold) => self.scalar_fold(fold).unwrap_or_else(|| self.slacks.any()),
            _ => self.slacks.any(),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Quantity]) -> Quantity {
        let slacks = &mut self.slacks;
        let (a, b) = (&arguments[0], &arguments[arguments.len() - 1]);
        let is_small = |value: &RBig| exact::bits(value) < 8;
        let constants: Option<Vec<RBig>> =
            arguments.iter().map(|value| value.constant().filter(is_small)).collect();
        let known = constants.and_then(|values| match function {
            Function::Factorial => exact::factorial(&values[0], 1).ok(),
            Function::Binomial => exact::binomial(&values[0], &values[1]).ok(),
            Function::Discrete(function) => exact::discrete(function, &values).ok(),
            Function::Elementary(function) => exact::analytic(function, &values[0]).map(RBig::from),
            _ => None,
        });
        if let Some(value) = known {
            return value.into();
        }
        let at_least_one = RBig::ONE.max(a.low().unwrap_or_default());
        match function {
            Function::Factorial
            | Function::Discrete(Discrete::DoubleFactorial | Discrete::Sigma) => {
                slacks.between(Some(at_least_one), None)
            }
            Function::Binomial => match b.constant().and_then(|count| exact::small(&count)) {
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
            Function::Discrete(Discrete::Floor) => a.sub(&slacks.fraction()),
            Function::Discrete(Discrete::Ceiling) => a.add(&slacks.fraction()),
            Function::Discrete(Discrete::Round) => {
                a.add(&slacks.fraction()).sub(&slacks.fraction())
            }
            Function::Discrete(Discrete::Abs) if a.at_least(0) => a.clone(),
            Function::Discrete(Discrete::Abs) if a.neg().at_least(0) => a.neg(),
            Function::Discrete(Discrete::Min) => {
                arguments.iter().fold(a.clone(), |least, value| slacks.min(&least, value))
            }
            Function::Discrete(Discrete::Max) => arguments
                .iter()
                .fold(a.neg(), |least, value| slacks.min(&least, &value.neg()))
                .neg(),
            Function::Discrete(Discrete::Mod) if b.at_least(0) => {
                let share = slacks.fraction();
                slacks.mul(&share, b)
            }
            Function::Discrete(Discrete::Lcm)
                if arguments.iter().all(|value| value.at_least(1)) =>
            {
                slacks.between(arguments.iter().filter_map(Quantity::low).max(), None)
            }
            Function::Discrete(Discrete::Gcd) => {
                slacks.above(&i64::from(arguments.iter().any(Quantity::is_nonzero)).into())
            }
            Function::Discrete(Discrete::Tau | Discrete::Phi) => slacks.above(&1.into()),
            Function::Discrete(Discrete::Abs | Discrete::Lcm) => slacks.above(&0.into()),
            Function::Elementary(Elementary::Exp) => slacks.above(&0.into()).nonzero_if(true),
            _ => slacks.any(),
        }
    }

    /// The first and last index of a fold, and the number of its terms.
    pub(super) fn extent(&mut self, fold: &Fold) -> Option<(Quantity, Option<Quantity>, Quantity)> {
        self.visits += 1;
        (self.visits <= MAX_VISITS).then_some(())?;
        let is_whole = |bound: &Expr| {
            !bound.any(&|node| match &node.kind {
                Kind::Multiply(factors) => factors.iter().any(|factor| factor.inverted),
                Kind::Power(_, exponent) => !matches!(exponent.kind, Kind::Integer(0..)),
                kind => matches!(
                    kind,
                    Kind::Rational(_)
                        | Kind::Pi
                        | Kind::Term(..)
                        | Kind::Call(Function::Elementary(_), _)
                ),
            })
        };
        let some = self.slacks.above(&0.into());
        let (first, last, count) = match &fold.domain {
            Domain::Between(first, last) => {
                let [up, down] = [first, last]
                    .map(|bound| if is_whole(bound) { 0.into() } else { self.slacks.fraction() });
                let (first, last) = (self.number(first).add(&up), self.number(last).sub(&down));
                let count = last.sub(&first).add(&1.into());
                (first, Some(last), count)
            }
            Domain::Divisors(number) => (1.into(), Some(self.number(number)), some.add(&1.into())),
            Domain::Endless(first, 1) if is_whole(first) => {
                (self.number(first), None, some.add(&1.into()))
            }
            Domain::Endless(..) => (self.slacks.any(), None, some.clone()),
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
