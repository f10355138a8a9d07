//! Numbers that are known up to some slack.

use std::collections::BTreeMap;

use crate::equation::builtins::exact;
use crate::ring::exact::big::{RBig, Sign};

/// An unknown real number: between 0 and 1 if its id is odd, and at least 0 if it is even.
type Slack = u32;

/// Larger polynomials and coefficients are replaced by their ranges.
const MAX_MONOMIALS: usize = 48;
const MAX_BITS: usize = 1024;
/// How many recent powers are compared with a new one.
const REMEMBERED: usize = 32;
/// Larger bounds are cut down to this, which is above every index.
pub(super) const HUGE: i64 = 1 << 60;

/// A number that equals a polynomial in some slacks, for some values of them.
///
/// A slack that occurs twice has one value, so `k·k − k` and `2^(k+1) − 2^k` keep their growth.
#[derive(Clone, Debug, Default)]
pub(super) struct Quantity {
    terms: BTreeMap<Vec<Slack>, RBig>,
    /// Whether the number is not 0, for a reason that the polynomial does not show.
    nonzero: bool,
}

impl From<RBig> for Quantity {
    fn from(value: RBig) -> Self {
        Self {
            terms: (!value.is_zero()).then(|| (vec![], value)).into_iter().collect(),
            nonzero: false,
        }
    }
}

impl From<i64> for Quantity {
    fn from(value: i64) -> Self {
        RBig::from(value).into()
    }
}

impl Quantity {
    pub fn constant(&self) -> Option<RBig> {
        self.terms
            .keys()
            .all(Vec::is_empty)
            .then(|| self.terms.values().next().cloned().unwrap_or_default())
    }

    pub fn is(&self, value: i64) -> bool {
        self.constant().is_some_and(|constant| constant == value.into())
    }

    /// The end of the range in the given direction, if it has one.
    fn end(&self, direction: Sign) -> Option<RBig> {
        // A bounded slack is 1 where that helps, and 0 elsewhere. Its terms then join others.
        let mut extreme = Self::default();
        for (slacks, coefficient) in &self.terms {
            let unbounded: Vec<Slack> =
                slacks.iter().copied().filter(|slack| slack % 2 == 0).collect();
            if unbounded.len() == slacks.len() || coefficient.sign() == direction {
                extreme.include(unbounded, coefficient.clone());
            }
        }
        let constant = extreme.terms.remove(&[][..]).unwrap_or_default();
        extreme
            .terms
            .values()
            .all(|coefficient| coefficient.sign() != direction)
            .then_some(constant)
    }

    pub fn low(&self) -> Option<RBig> {
        self.end(Sign::Negative)
    }

    pub fn high(&self) -> Option<RBig> {
        self.end(Sign::Positive)
    }

    /// A lower bound for an integer: `-HUGE` if there is none.
    pub fn least(&self) -> i64 {
        let clamp = |low: RBig| low.clamp((-HUGE).into(), HUGE.into()).ceil();
        self.low().and_then(|low| i64::try_from(clamp(low)).ok()).unwrap_or(-HUGE)
    }

    pub fn at_least(&self, bound: i64) -> bool {
        self.low().is_some_and(|low| low >= bound.into())
    }

    pub fn is_nonzero(&self) -> bool {
        self.nonzero
            || self.low().is_some_and(|low| low > RBig::ZERO)
            || self.high().is_some_and(|high| high < RBig::ZERO)
    }

    pub fn nonzero_if(mut self, nonzero: bool) -> Self {
        self.nonzero |= nonzero;
        self
    }

    pub fn perhaps_zero(self) -> Self {
        Self { nonzero: false, ..self }
    }

    fn include(&mut self, slacks: Vec<Slack>, coefficient: RBig) {
        let sum = self.terms.remove(&slacks).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.terms.insert(slacks, sum);
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.nonzero =
            self.nonzero && other.terms.is_empty() || other.nonzero && self.terms.is_empty();
        other
            .terms
            .iter()
            .for_each(|(slacks, coefficient)| sum.include(slacks.clone(), coefficient.clone()));
        sum
    }

    pub fn neg(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|(slacks, c)| (slacks.clone(), -c)).collect(),
            nonzero: self.nonzero,
        }
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default().nonzero_if(self.is_nonzero() && other.is_nonzero());
        for (left, a) in &self.terms {
            for (right, b) in &other.terms {
                let mut slacks = [&left[..], right].concat();
                slacks.sort_unstable();
                product.include(slacks, a * b);
            }
        }
        product
    }
}

/// The source of new slacks, and the operations that need some.
#[derive(Default)]
pub(super) struct Slacks {
    count: Slack,
    /// Bases, exponents and their powers, so that equal powers share their slacks.
    powers: Vec<[Quantity; 3]>,
}

impl Slacks {
    fn fresh(&mut self, is_bounded: bool) -> Quantity {
        self.count += 1;
        Quantity {
            terms: [(vec![2 * self.count + Slack::from(is_bounded)], RBig::ONE)].into(),
            nonzero: false,
        }
    }

    /// Some number from 0 to 1.
    pub fn fraction(&mut self) -> Quantity {
        self.fresh(true)
    }

    /// Some number that is at least `low`.
    pub fn above(&mut self, low: &Quantity) -> Quantity {
        low.add(&self.fresh(false))
    }

    /// Some number between two ends, either of which may be missing.
    pub fn between(&mut self, low: Option<RBig>, high: Option<RBig>) -> Quantity {
        let limit = RBig::from(HUGE);
        let low = low.filter(|low| *low >= -&limit).map(|low| low.min(limit.clone()));
        let high = high.filter(|high| *high <= limit).map(|high| high.max(-&limit));
        let short = |end: RBig, round: fn(&RBig) -> _| {
            if exact::bits(&end) > 64 { RBig::from(round(&end)) } else { end }
        };
        match (low.map(|low| short(low, RBig::floor)), high.map(|high| short(high, RBig::ceil))) {
            (Some(low), Some(high)) => {
                self.fraction().times(&(high - &low).into()).add(&low.into())
            }
            (Some(low), None) => self.above(&low.into()),
            (None, Some(high)) => self.above(&(-high).into()).neg(),
            (None, None) => self.fresh(false).sub(&self.fresh(false)),
        }
    }

    pub fn any(&mut self) -> Quantity {
        self.between(None, None)
    }

    /// The same number, in a form of bounded size.
    pub fn tame(&mut self, value: Quantity) -> Quantity {
        let is_large =
            |(slacks, c): (&Vec<Slack>, &RBig)| slacks.len() > 16 || exact::bits(c) > MAX_BITS;
        if value.terms.len() <= MAX_MONOMIALS && !value.terms.iter().any(is_large) {
            return value;
        }
        self.between(value.low(), value.high()).nonzero_if(value.is_nonzero())
    }

    pub fn mul(&mut self, a: &Quantity, b: &Quantity) -> Quantity {
        self.tame(a.times(b))
    }

    pub fn inverse(&mut self, value: &Quantity) -> Quantity {
        match (value.constant(), value.low()) {
            (Some(constant), _) if !constant.is_zero() => (RBig::ONE / constant).into(),
            (_, Some(low)) if low > RBig::ZERO => {
                self.between(Some(RBig::ZERO), Some(RBig::ONE / low)).nonzero_if(true)
            }
            _ => self.any().nonzero_if(true),
        }
    }

    /// A number that is not above either.
    pub fn min(&mut self, a: &Quantity, b: &Quantity) -> Quantity {
        match (b.sub(a).at_least(0), a.sub(b).at_least(0)) {
            (true, _) => a.clone(),
            (_, true) => b.clone(),
            _ => self.between(a.low().min(b.low()), a.high().into_iter().chain(b.high()).min()),
        }
    }

    pub fn pow(&mut self, base: &Quantity, exponent: &Quantity) -> Quantity {
        let is_same = |known: &&[Quantity; 3]| {
            known[0].terms == base.terms && known[1].terms == exponent.terms
        };
        if let Some([.., power]) = self.powers.iter().rev().take(REMEMBERED).find(is_same) {
            return power.clone();
        }
        let power = self.new_power(base, exponent);
        if power.constant().is_none() {
            self.powers.push([base.clone(), exponent.clone(), power.clone()]);
        }
        power
    }

    fn new_power(&mut self, base: &Quantity, exponent: &Quantity) -> Quantity {
        let exact = |base: &RBig, exponent: &RBig| exact::power(base, exponent, MAX_BITS / 2).ok();
        if let Some(power) =
            base.constant().zip(exponent.constant()).and_then(|(b, e)| exact(&b, &e))
        {
            return power.into();
        }
        match exponent.constant().and_then(|count| exact::small(&count)) {
            _ if base.is(1) => return base.clone(),
            _ if base.is(-1) => {
                return self.between(Some(RBig::NEG_ONE), Some(RBig::ONE)).nonzero_if(true);
            }
            _ if base.is(0) && exponent.at_least(1) => return base.clone(),
            Some(count @ 0..=8) => {
                return (0..count).fold(1.into(), |power, _| self.mul(&power, base));
            }
            _ => {}
        }
        if !(base.at_least(1) && exponent.at_least(0)) {
            let low = base.at_least(0).then_some(RBig::ZERO);
            return self.between(low, None).nonzero_if(base.is_nonzero());
        }
        // c^(a + v) = c^a · c^v, where c^v ≥ 1 is the same number wherever it occurs.
        let floor = RBig::from(exponent.low().unwrap_or_default().floor());
        let (low, varying) = (base.low().unwrap_or_default(), exponent.sub(&floor.clone().into()));
        let Some(least) = exact(&low, &floor) else {
            return self.above(&if low >= 2.into() { HUGE } else { 1 }.into());
        };
        let is_split = !floor.is_zero() && base.constant().is_some();
        // For c ≥ 2 and v ≥ 0, c^v ≥ 1 + v/2.
        let slope = if low >= 2.into() { RBig::ONE / RBig::from(2) } else { RBig::ZERO };
        let tangent = varying.times(&slope.into()).add(&1.into());
        let rest = if is_split { self.pow(base, &varying) } else { self.above(&tangent) };
        self.mul(&rest, &least.into())
    }
}
