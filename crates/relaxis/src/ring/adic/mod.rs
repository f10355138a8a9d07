//! Fractions to a fixed number of p-adic digits, each with a proven bound on its error.
//!
//! To divide by p costs such a number nothing, where a residue would be lost. Digits go only when
//! leading ones cancel.

mod bound;
mod product;

use super::blocks::{Blocks, Tuning};
use super::digits::{Bound, Convolver, Digits, Relation};
use super::exact::big::{IBig, RBig, Sign, UBig};
use super::ledger::Ledger;
use super::wide::{Channels, WideModulus};
use super::{Ring, modular};
use crate::product::offline::product_range;
use std::fmt;
use std::sync::Arc;

/// The order of zero, and the precision of a number with no error.
const INFINITE: i64 = 1 << 62;
/// Orders are followed this far from 0.
const FAR: i64 = 1 << 60;

/// The fractions that differ from `unit`·p^`order` by a multiple of p^`precision`.
///
/// `unit` is below p^N, for the ring's N digits, and no multiple of p unless it is 0. `precision`
/// is at most `order` + N. Digits past it are computed like the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ball {
    unit: u128,
    order: i64,
    precision: i64,
}

impl Ball {
    const ZERO: Self = Self { unit: 0, order: INFINITE, precision: INFINITE };
    /// A number of which nothing is known.
    const LOST: Self = Self { precision: -INFINITE, ..Self::ZERO };

    pub fn to_words(self) -> [u64; 4] {
        [self.unit as u64, (self.unit >> 64) as u64, self.order as u64, self.precision as u64]
    }

    pub fn from_words([low, high, order, precision]: [u64; 4]) -> Self {
        let unit = u128::from(high) << 64 | u128::from(low);
        Self { unit, order: order as i64, precision: precision as i64 }
    }

    /// No number in the ball has a lower order.
    fn floor(&self) -> i64 {
        self.order.min(self.precision)
    }
}

/// What a [`Ball`] is modulo a power of p.
pub(crate) enum Residue {
    Is(u64),
    /// Its denominator is not a unit.
    Absent,
    /// Too few digits are left to tell.
    Unknown,
}

/// The ring of [`Ball`]s. Its base p is a prime, or a number with no prime factor that an index has.
#[derive(Clone)]
pub(crate) struct Adic {
    tables: Arc<Tables>,
    ledger: Arc<Ledger>,
    /// The only roots that are taken, with their degrees.
    roots: Arc<[(Ball, u64)]>,
}

struct Tables {
    base: u64,
    /// p^0 to p^N.
    powers: Vec<u128>,
    wide: WideModulus,
    /// 1/p modulo 2^128 for an odd p, and the largest quotient by p.
    exact_division: (u128, u128),
    channels: Channels,
}

impl Adic {
    /// The most bits that the digits may take.
    pub const MAX_BITS: u32 = 127;

    /// The ring with as many digits as fit `bits` bits, and at least one. `base` is 2 or odd.
    pub fn new(base: u64, bits: u32, ledger: &Arc<Ledger>) -> Self {
        let p = u128::from(base);
        let next = |power: &u128| power.checked_mul(p).filter(|&next| next <= p.max(1 << bits));
        let powers: Vec<u128> = std::iter::successors(Some(1), next).collect();
        let wide = WideModulus::new(powers[powers.len() - 1]);
        let inverse = (0..7).fold(p, |x, _| x.wrapping_mul(2u128.wrapping_sub(p.wrapping_mul(x))));
        let channels = Channels::new(&wide, 2 * wide.bits() + MAX_BLOCK.ilog2());
        let exact_division = (inverse, u128::MAX / p);
        let tables = Arc::new(Tables { base, powers, wide, exact_division, channels });
        Self { tables, ledger: ledger.clone(), roots: Arc::default() }
    }

    /// The same ring, in which the listed (root, degree) pairs count as roots.
    pub fn with_roots(self, roots: Vec<(Ball, u64)>) -> Self {
        Self { roots: roots.into(), ..self }
    }

    /// N.
    fn length(&self) -> i64 {
        self.tables.powers.len() as i64 - 1
    }

    /// `value`·p^`count` modulo p^N, for a `count` that is not negative.
    #[inline]
    fn raised(&self, value: u128, count: i64) -> u128 {
        match count {
            0 => value,
            _ if count >= self.length() => 0,
            _ => self.tables.wide.mul(value, self.tables.powers[count as usize]),
        }
    }

    /// `value` without its factors p, and their number.
    #[inline]
    fn stripped(&self, mut value: u128) -> (u128, i64) {
        if self.tables.base == 2 {
            return (value >> value.trailing_zeros(), value.trailing_zeros().into());
        }
        let ((inverse, largest), mut count) = (self.tables.exact_division, 0);
        while value.wrapping_mul(inverse) <= largest {
            (value, count) = (value.wrapping_mul(inverse), count + 1);
        }
        (value, count)
    }

    /// `value`·p^`order`, for a `value` that is reduced modulo p^N.
    #[inline]
    fn ball(&self, value: u128, order: i64, precision: i64) -> Ball {
        let precision = precision.min(order.saturating_add(self.length()));
        if precision < -FAR {
            return Ball::LOST;
        }
        if value == 0 || order > FAR {
            return Ball { precision: precision.min(FAR), ..Ball::ZERO };
        }
        let (unit, count) = self.stripped(value);
        Ball { unit, order: order + count, precision }
    }

    pub fn natural(&self, value: u64) -> Ball {
        if value == 0 {
            return Ball::ZERO;
        }
        let (unit, order) = self.stripped(value.into());
        Ball { unit: self.tables.wide.reduce(unit), order, precision: order + self.length() }
    }

    /// The image of a fraction. There is one unless p is composite.
    pub fn fraction(&self, value: &RBig) -> Option<Ball> {
        let image = |mut part: UBig| {
            let Some(order) = part.remove(&self.tables.base.into()) else { return Ball::ZERO };
            self.ball(part % self.tables.wide.modulus(), order as i64, INFINITE)
        };
        let (sign, numerator) = IBig::into_parts(value.numerator().clone());
        let mut size = image(numerator);
        if !value.is_int() {
            size = self.divide(&size, &image(value.denominator().clone()))?;
        }
        Some(if sign == Sign::Negative { self.neg(&size) } else { size })
    }

    /// `a` modulo p^`count`, which is at most 2^64.
    pub fn residue(&self, a: &Ball, count: u32) -> Residue {
        if a.order < a.precision.min(0) {
            return Residue::Absent;
        }
        if a.precision < count.into() {
            return Residue::Unknown;
        }
        if a.order >= count.into() {
            return Residue::Is(0);
        }
        let power = |count: i64| u128::from(self.tables.base).pow(count as u32);
        Residue::Is((a.unit % power(i64::from(count) - a.order) * power(a.order)) as u64)
    }
}

impl fmt::Debug for Adic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Adic({}^{})", self.tables.base, self.length())
    }
}

impl Ring for Adic {
    type Elem = Ball;

    fn integer(&self, value: i64) -> Ball {
        let size = self.natural(value.unsigned_abs());
        if value < 0 { self.neg(&size) } else { size }
    }

    fn zero(&self) -> Ball {
        Ball::ZERO
    }

    fn is_zero(&self, a: &Ball) -> bool {
        a.precision == INFINITE
    }

    fn add(&self, a: &Ball, b: &Ball) -> Ball {
        let (low, high) = if a.order <= b.order { (a, b) } else { (b, a) };
        let precision = a.precision.min(b.precision);
        if high.unit == 0 {
            return if precision < -FAR { Ball::LOST } else { Ball { precision, ..*low } };
        }
        let sum = self.tables.wide.add(low.unit, self.raised(high.unit, high.order - low.order));
        self.ball(sum, low.order, precision)
    }

    fn neg(&self, a: &Ball) -> Ball {
        if a.unit == 0 { *a } else { Ball { unit: self.tables.wide.modulus() - a.unit, ..*a } }
    }

    fn sub(&self, a: &Ball, b: &Ball) -> Ball {
        self.add(a, &self.neg(b))
    }

    fn mul(&self, a: &Ball, b: &Ball) -> Ball {
        if self.is_zero(a) || self.is_zero(b) {
            return Ball::ZERO;
        }
        let precision = (a.precision + b.floor()).min(b.precision + a.floor());
        self.ball(self.tables.wide.mul(a.unit, b.unit), a.order.saturating_add(b.order), precision)
    }

    fn inverse(&self, a: &Ball) -> Option<Ball> {
        if self.may_be_zero(a) {
            return None;
        }
        let (wide, base) = (&self.tables.wide, u128::from(self.tables.base));
        // Each of Newton's steps doubles the digits.
        let mut inverse = u128::from(modular::inverse((a.unit % base) as u64, base)?);
        for _ in 0..(self.length() as u64).next_power_of_two().ilog2() {
            let error = wide.add(wide.reduce(2), wide.modulus() - wide.mul(a.unit, inverse));
            inverse = wide.mul(inverse, error);
        }
        Some(self.ball(inverse, -a.order, a.precision - 2 * a.order))
    }

    fn root(&self, a: &Ball, degree: u64) -> Option<Ball> {
        let is_root = |root: &Ball| self.may_be_zero(&self.sub(&self.pow(root, degree), a));
        let listed = self.roots.iter().filter(|root| root.1 == degree).map(|root| root.0);
        if degree == 1 { Some(*a) } else { listed.chain([self.one()]).find(is_root) }
    }

    fn exp(&self, a: &Ball) -> Option<Ball> {
        self.may_be_zero(a).then(|| self.one())
    }

    fn log(&self, a: &Ball) -> Option<Ball> {
        self.may_be_zero(&self.sub(a, &self.one())).then_some(Ball::ZERO)
    }

    /// The highest power of p up to 2^64, which is as much as a residue can tell of a number.
    fn characteristic(&self) -> u128 {
        let base = u128::from(self.tables.base);
        base.pow((1u128 << 64).ilog(base))
    }
}

impl Digits<Ball> for Adic {
    fn may_be_zero(&self, a: &Ball) -> bool {
        a.order >= a.precision
    }

    fn convolver(
        &self,
        lag: usize,
        skips: [usize; 2],
        is_square: bool,
        length: usize,
    ) -> Box<dyn Convolver<Ball>> {
        Box::new(product::BallProduct::new(self, lag, skips, is_square, length))
    }

    fn bound(&self, relation: Relation) -> Box<dyn Bound<Ball>> {
        Box::new(bound::Integrality::new(self, relation))
    }
}

const MAX_BLOCK: usize = 1 << 22;

/// Blocks serve compositions. All their values count as the largest and the least precise one.
impl Blocks<Ball> for Adic {
    type Spectrum = Vec<Ball>;
    type Scratch = ();

    fn tuning(&self) -> Tuning {
        Tuning { leaf: 16, min_block: 32, max_block: MAX_BLOCK, branching: 2 }
    }

    fn ledger(&self) -> Option<&Ledger> {
        Some(&self.ledger)
    }

    fn digits(&self) -> Option<&dyn Digits<Ball>> {
        Some(self)
    }

    fn dot(&self, start: &Ball, a: &[Ball], b: &[Ball]) -> Ball {
        a.iter().zip(b.iter().rev()).fold(*start, |sum, (x, y)| self.add(&sum, &self.mul(x, y)))
    }

    fn transform(&self, _: usize, values: &[Ball], out: &mut Vec<Ball>, _: &mut ()) {
        values.clone_into(out);
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Vec<Ball>, &Vec<Ball>)],
        out: &mut [Ball],
        _: &mut (),
    ) {
        let channels = &self.tables.channels;
        for operands in pairs.iter().map(|&(block, window)| [block, window]) {
            let [a, b] = operands.map(|values| {
                let lowest = |of: fn(&Ball) -> i64| values.iter().map(of).fold(INFINITE, i64::min);
                Ball { unit: 1, order: lowest(Ball::floor), precision: lowest(|v| v.precision) }
            });
            if self.is_zero(&a) || self.is_zero(&b) {
                continue;
            }
            let whole = [(operands[0], a), (operands[1], b)].map(|(values, low)| {
                let whole = |v: &Ball| self.raised(v.unit, v.order.saturating_sub(low.order));
                values.iter().map(whole).collect::<Vec<_>>()
            });
            let product = |field| {
                let [a, b] = whole.each_ref().map(|values| {
                    values.iter().map(|&value| Channels::image(field, value)).collect::<Vec<_>>()
                });
                product_range(field, &a, &b, size..size + out.len())
            };
            let products: Vec<_> = channels.fields.iter().map(product).collect();
            let precision = (a.precision + b.order).min(b.precision + a.order);
            for (t, sum) in out.iter_mut().enumerate() {
                let mut residues: Vec<u32> = products.iter().map(|product| product[t]).collect();
                let part = self.ball(channels.combine(&mut residues), a.order + b.order, precision);
                *sum = self.add(sum, &part);
            }
        }
    }
}
