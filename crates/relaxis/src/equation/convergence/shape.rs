//! Arithmetic on series of which only the start is known.

use super::Analysis;
use super::quantity::{HUGE, Quantity};
use crate::series::Elementary;

/// The series x^order · (lead + next·x + …), in which the `gap − 1` terms after the lead are 0.
///
/// The lead may be 0, so the order is only a lower bound unless the lead is known not to be.
#[derive(Clone)]
pub(super) struct Outline {
    pub order: Quantity,
    pub lead: Quantity,
    pub next: Quantity,
    pub gap: i64,
}

impl Analysis<'_> {
    /// A shape with its first terms dropped if they are 0.
    pub(super) fn settle(
        &mut self,
        order: Quantity,
        lead: Quantity,
        next: Quantity,
        gap: i64,
    ) -> Outline {
        match (lead.is(0), gap) {
            (false, 2..) => Outline { order, lead, next: 0.into(), gap },
            (false, _) => Outline { order, lead, next, gap: 1 },
            (true, 2..) => self.of_order(order.add(&gap.into())),
            (true, _) if next.is(0) => self.of_order(order.add(&2.into())),
            (true, _) => {
                Outline { order: order.add(&1.into()), lead: next, next: self.slacks.any(), gap: 1 }
            }
        }
    }

    /// A series of which only a bound on the order is known.
    pub(super) fn of_order(&mut self, order: Quantity) -> Outline {
        Outline { order, lead: self.slacks.any(), next: self.slacks.any(), gap: 1 }
    }

    /// A series whose second term is not known.
    pub(super) fn leading(&mut self, order: Quantity, lead: Quantity, gap: i64) -> Outline {
        let next = self.slacks.any();
        self.settle(order, lead, next, gap)
    }

    pub(super) fn scalar(&mut self, value: Quantity) -> Outline {
        self.settle(0.into(), value, 0.into(), HUGE)
    }

    pub(super) fn add(&mut self, a: &Outline, b: &Outline) -> Outline {
        let (a, b) = if a.order.sub(&b.order).at_least(0) { (b, a) } else { (a, b) };
        let distance = b.order.sub(&a.order);
        let order = a.order.clone();
        match distance.least() {
            0 if distance.is(0) => {
                let [lead, next] =
                    [a.lead.add(&b.lead), a.next.add(&b.next)].map(|sum| self.slacks.tame(sum));
                self.settle(order, lead, next, a.gap.min(b.gap))
            }
            1 if distance.is(1) => self.settle(order, a.lead.clone(), a.next.add(&b.lead), 1),
            1 => self.leading(order, a.lead.clone(), 1),
            least @ 2.. => self.settle(order, a.lead.clone(), a.next.clone(), a.gap.min(least)),
            0 => {
                let share = self.slacks.fraction();
                let lead = self.slacks.mul(&share, &b.lead).add(&a.lead);
                self.leading(order, lead, 1)
            }
            _ => {
                let order = self.slacks.min(&a.order, &b.order);
                self.of_order(order)
            }
        }
    }

    pub(super) fn mul(&mut self, a: &Outline, b: &Outline) -> Outline {
        let next = self.slacks.mul(&a.lead, &b.next).add(&self.slacks.mul(&a.next, &b.lead));
        let (order, lead) =
            (self.slacks.tame(a.order.add(&b.order)), self.slacks.mul(&a.lead, &b.lead));
        self.settle(order, lead, next, a.gap.min(b.gap))
    }

    pub(super) fn pow(&mut self, base: &Outline, exponent: &Quantity) -> Option<Outline> {
        let order = self.slacks.mul(&base.order, exponent);
        if !base.lead.is_nonzero() {
            return exponent.at_least(0).then(|| self.of_order(order));
        }
        let lead = self.slacks.pow(&base.lead, exponent);
        let inverse = self.slacks.inverse(&base.lead);
        let next = [exponent, &base.next, &inverse]
            .into_iter()
            .fold(lead.clone(), |a, b| self.slacks.mul(&a, b));
        Some(self.settle(order, lead, next, base.gap))
    }

    pub(super) fn analytic(&mut self, function: Elementary, argument: &Outline) -> Option<Outline> {
        let least = argument.order.least();
        Some(match function {
            Elementary::Log if argument.order.is(0) && argument.lead.is(1) => {
                let small = self.less_one(argument);
                self.leading(small.order, small.lead, 1)
            }
            Elementary::Log | Elementary::Acos | Elementary::Acosh => {
                (least == 0).then(|| self.of_order(0.into()))?
            }
            Elementary::Exp if argument.order.is(1) => {
                self.settle(0.into(), 1.into(), argument.lead.clone(), 1)
            }
            Elementary::Exp if least > 0 => self.leading(0.into(), 1.into(), least),
            Elementary::Cos | Elementary::Cosh if least > 0 => {
                self.leading(0.into(), 1.into(), (2 * least).min(HUGE))
            }
            _ if least > 0 => {
                self.leading(argument.order.clone(), argument.lead.clone(), argument.gap.min(least))
            }
            _ if least == 0 => {
                let lead = self
                    .slacks
                    .any()
                    .nonzero_if(matches!(function, Elementary::Exp | Elementary::Cosh));
                self.leading(0.into(), lead, 1)
            }
            _ => return None,
        })
    }

    pub(super) fn less_one(&mut self, shape: &Outline) -> Outline {
        let minus_one = self.scalar((-1).into());
        self.add(shape, &minus_one)
    }
}
