//! The first terms of a series, as far as they can be told without computing it.

use super::quantity::{HUGE, Quantity, Slacks};
use super::shape::Outline;
use crate::equation::builtins::{Builtin, Meaning, Operator};
use crate::equation::form::{Along, Extent, Fold, Indices, Kind, Node};
use crate::ring::exact::big::{BitTest, RBig};
use crate::series::Elementary;

/// What is known of a series that depends on no index.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Fact {
    pub order: i64,
    pub lead: Option<RBig>,
    pub is_nonzero: bool,
    next: Option<RBig>,
}

impl Fact {
    /// From the first coefficients, of which those that are not `None` are known.
    pub fn of_coefficients(coefficients: impl Iterator<Item = Option<RBig>>) -> Self {
        let mut order = 0;
        let mut rest = coefficients
            .skip_while(|c| c.as_ref().is_some_and(RBig::is_zero).then(|| order += 1).is_some());
        let (lead, next) = (rest.next().flatten(), rest.next().flatten());
        Self { order, is_nonzero: lead.is_some(), lead, next }
    }

    /// For a series that has exactly this order.
    pub fn of_order(order: i64, lead: Option<RBig>) -> Self {
        Self { order, lead, is_nonzero: true, next: None }
    }

    /// Whether all that `other` says follows from this.
    pub fn implies(&self, other: &Self) -> bool {
        let is_same = self.is_nonzero && self.order == other.order;
        if other.is_nonzero {
            is_same && (other.lead.is_none() || self.lead == other.lead)
        } else {
            self.order >= other.order
        }
    }

    /// Whether the constant term is known.
    pub fn is_anchored(&self) -> bool {
        self.order > 0 || self.lead.is_some()
    }

    /// Whether the constant term is a unit modulo every prime above 2^26.
    pub fn starts_with_unit(&self) -> bool {
        let is_small = |lead: &RBig| (1..=26).contains(&lead.numerator().bit_len());
        self.order == 0 && self.lead.as_ref().is_some_and(is_small)
    }

    pub fn starts_with_one(&self) -> bool {
        self.order == 0 && self.lead == Some(RBig::ONE)
    }
}

/// An evaluation of expressions on shapes.
pub(crate) struct Analysis<'a> {
    facts: &'a [Fact],
    pub(super) indices: Vec<Quantity>,
    pub(super) slacks: Slacks,
    pub(super) visits: u32,
}

impl<'a> Analysis<'a> {
    /// `facts` has one entry for each name.
    pub fn new(facts: &'a [Fact], indices: &Indices) -> Self {
        Self {
            facts,
            indices: indices.map(Quantity::from).into(),
            slacks: Slacks::default(),
            visits: 0,
        }
    }

    /// What can be told of a series at the given indices.
    pub fn fact(&mut self, expr: &Node) -> Option<Fact> {
        let shape = self.shape(expr)?;
        let order = shape.order.least();
        Some(match shape.order.is(order) {
            true => Fact {
                order,
                lead: shape.lead.constant(),
                is_nonzero: shape.lead.is_nonzero(),
                next: shape.next.constant(),
            },
            false => Fact { order: (order > -HUGE).then_some(order)?, ..Fact::default() },
        })
    }

    /// The same for every value of one index from `first` on.
    pub fn fact_from(&mut self, expr: &Node, slot: usize, first: i64) -> Option<Fact> {
        self.indices[slot] = self.slacks.above(&first.into());
        self.fact(expr)
    }

    /// A lower bound on the order of `term` for every index from `first` on.
    pub(super) fn order_from(&mut self, term: &Node, slot: usize, first: i64, step: i64) -> i64 {
        let distance = self.slacks.above(&0.into());
        self.indices[slot] = self.slacks.mul(&distance, &step.into()).add(&first.into());
        self.shape(term).map_or(-HUGE, |shape| shape.order.least())
    }

    /// The shape of a series, unless it may have a pole of unknown order.
    fn shape(&mut self, node: &Node) -> Option<Outline> {
        if !node.is_series {
            let value = self.number(node);
            return Some(self.scalar(value));
        }
        match &node.kind {
            Kind::Variable(_) => Some(self.settle(1.into(), 1.into(), 0.into(), HUGE)),
            Kind::Series(name) | Kind::Member(name, _) => {
                let fact = self.facts.get(*name).cloned().unwrap_or_default();
                let [lead, next] = [fact.lead, fact.next]
                    .map(|known| known.map_or_else(|| self.slacks.any(), Quantity::from));
                Some(self.settle(fact.order.into(), lead.nonzero_if(fact.is_nonzero), next, 1))
            }
            Kind::Add(terms) => terms.iter().try_fold(None, |sum: Option<Outline>, term| {
                let mut shape = self.shape(&term.expr)?;
                if term.inverted {
                    (shape.lead, shape.next) = (shape.lead.neg(), shape.next.neg());
                }
                Some(Some(sum.map(|sum| self.add(&sum, &shape)).unwrap_or(shape)))
            })?,
            Kind::Multiply(factors) => {
                factors.iter().try_fold(self.scalar(1.into()), |product, factor| {
                    let shape = match (factor.inverted, factor.expr.is_series) {
                        (true, true) => self
                            .shape(&factor.expr)
                            .and_then(|shape| self.pow(&shape, &(-1).into()))?,
                        (true, false) => {
                            let value = self.number(&factor.expr);
                            let inverse = self.slacks.inverse(&value);
                            self.scalar(inverse)
                        }
                        _ => self.shape(&factor.expr)?,
                    };
                    Some(self.mul(&product, &shape))
                })
            }
            Kind::Power(base, exponent) if !exponent.is_series => {
                let (base, exponent) = (self.shape(base)?, self.number(exponent));
                self.pow(&base, &exponent)
            }
            Kind::Power(base, exponent) => {
                let (base, exponent) = (self.shape(base)?, self.shape(exponent)?);
                let log = self.analytic(Elementary::Log, &base)?;
                let product = self.mul(&log, &exponent);
                self.analytic(Elementary::Exp, &product)
            }
            Kind::Call(Builtin { meaning: Meaning::Elementary(function), .. }, arguments) => {
                // An argument with no index is computed, and refused there if it has a pole.
                let shape = self.shape(&arguments[0]).filter(|shape| shape.order.at_least(0));
                let shape =
                    shape.or_else(|| (node.indices == 0).then(|| self.of_order(0.into())))?;
                self.analytic(*function, &shape)
            }
            Kind::Call(Builtin { meaning: Meaning::Operator(operator), .. }, arguments) => {
                let inner = self.shape(&arguments[0])?;
                let least = inner.order.least().max(1);
                Some(match operator {
                    Operator::Reversion => {
                        let lead = if inner.order.is(1) {
                            self.slacks.inverse(&inner.lead)
                        } else {
                            self.slacks.any()
                        };
                        self.leading(1.into(), lead, 1)
                    }
                    Operator::Cyc => self.of_order(least.into()),
                    _ => self.leading(0.into(), 1.into(), least),
                })
            }
            Kind::Call(Builtin { meaning: Meaning::Arccot, .. }, arguments) => {
                let inner = self.shape(&arguments[0])?;
                match self.pow(&inner, &(-1).into()).filter(|inverse| inverse.order.at_least(0)) {
                    Some(inverse) => self.analytic(Elementary::Atan, &inverse),
                    None => Some(self.of_order(0.into())),
                }
            }
            Kind::If(_, yes, no) => {
                let (yes, no) = (self.shape(yes)?, self.shape(no)?);
                let order = self.slacks.min(&yes.order, &no.order);
                Some(self.of_order(order))
            }
            Kind::Call(_, arguments) => {
                self.shape(&arguments[0])?.order.at_least(0).then(|| self.of_order(0.into()))
            }
            Kind::Substitute(_, outer, inner) => {
                let (outer, inner) = (self.shape(outer)?, self.shape(inner)?);
                let least = Some(inner.order.least()).filter(|&least| least > 0)?;
                let next = if inner.order.is(1) {
                    self.slacks.mul(&outer.next, &inner.lead)
                } else {
                    self.slacks.any()
                };
                let unit = self.settle(
                    0.into(),
                    outer.lead,
                    next,
                    outer.gap.saturating_mul(least).min(HUGE),
                );
                let power = if outer.order.is(0) {
                    self.scalar(1.into())
                } else {
                    self.pow(&inner, &outer.order)?
                };
                Some(self.mul(&power, &unit))
            }
            Kind::Derivative(_, inner, count) => {
                let (inner, count) = (self.shape(inner)?, self.number(count));
                if !count.is(1) {
                    let order = inner.order.sub(&count);
                    let is_clamped = inner.order.at_least(0) && !order.at_least(0);
                    return Some(self.of_order(if is_clamped { 0.into() } else { order }));
                }
                let lead = self.slacks.mul(&inner.lead, &inner.order);
                if inner.order.least() == 0 && !inner.order.is(0) {
                    return Some(self.of_order(0.into()));
                }
                Some(self.leading(inner.order.sub(&1.into()), lead, inner.gap))
            }
            Kind::Integral(_, inner) => {
                let inner = self.shape(inner)?;
                let order = inner.order.add(&1.into());
                let inverse = self.slacks.inverse(&order);
                let lead = self.slacks.mul(&inner.lead, &inverse);
                Some(self.leading(order, lead, inner.gap))
            }
            Kind::Fold(fold) => self.fold(fold),
            Kind::Along(along, inner, _) => {
                let inner = self.shape(inner)?;
                Some(match *along == Along::At && inner.lead.constant().is_some() {
                    true => self.leading(inner.order, inner.lead, inner.gap),
                    false => self.of_order(inner.order),
                })
            }
            _ => None,
        }
    }

    fn body_at(&mut self, fold: &Fold, index: Quantity) -> Option<Outline> {
        let outer = std::mem::replace(&mut self.indices[fold.slot], index);
        let shape = self.shape(&fold.body);
        self.indices[fold.slot] = outer;
        shape
    }

    fn fold(&mut self, fold: &Fold) -> Option<Outline> {
        let (mut first, last, mut count) = self.extent(fold)?;
        if last.as_ref().is_some_and(|last| first.sub(last).at_least(1)) {
            return Some(self.scalar(i64::from(fold.is_product).into()));
        }
        // The first term often differs from the rest, as the 1 of a sum of x^k does.
        let mut head = None;
        if count.at_least(1) {
            head = Some(self.body_at(fold, first.clone())?);
            (first, count) = (first.add(&1.into()), count.sub(&1.into()));
        }
        let index = match &fold.extent {
            Extent::Endless(top, ..0) => {
                let top = self.number(top);
                self.slacks.above(&top.neg()).neg()
            }
            _ => self.slacks.above(&first),
        };
        let mut term =
            self.body_at(fold, index).filter(|term| last.is_none() || term.order.least() > -HUGE);
        if let (None, Some(last)) = (&term, last) {
            let falling = self.slacks.above(&last.neg()).neg();
            term = self.body_at(fold, falling);
        }
        let term = term?;
        // The slacks of the term take other values in each copy. The order of a sum is that of
        // one copy, and the mean order of the factors lies in their range, which is connected.
        let rest = match fold.is_product {
            true => {
                let lead = if term.lead.is(1) {
                    1.into()
                } else {
                    self.slacks.any().nonzero_if(term.lead.is_nonzero())
                };
                let order = self.slacks.mul(&count, &term.order);
                self.leading(order, lead, term.gap)
            }
            false => self.of_order(term.order),
        };
        Some(match head {
            Some(head) if fold.is_product => self.mul(&head, &rest),
            Some(head) => self.add(&head, &rest),
            None => rest,
        })
    }
}
