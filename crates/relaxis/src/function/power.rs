//! Online rational powers of a series u whose constant term is not zero.

use super::Reciprocals;
use super::constants::{Exponent, FixedDivisor};
use super::recurrences::{Feedback, Quotient, times_index};
use crate::Result;
use crate::product::engine::{Engine, Hints, Shape};
use crate::ring::Ring;

/// A power, by its differential equation (two products) or else by repeated squaring, which is
/// cheaper for the smallest exponents and never divides by an index.
pub(super) struct Power<R: Ring> {
    ring: R,
    exponent: Exponent,
    way: Way<R>,
}

enum Way<R: Ring> {
    Differential(Box<Differential<R>>),
    Algebraic(Box<Algebraic<R>>),
}

impl<R: Ring> Power<R> {
    /// The exponent is not 0.
    pub fn new(ring: &R, exponent: Exponent, lead: &R::Elem) -> Result<Self> {
        let start = exponent.of(ring, lead)?;
        let small = matches!((exponent.numerator, exponent.denominator), (-2..=4, 1) | (-1 | 1, 2));
        let way = if small {
            Way::Algebraic(Box::new(Algebraic::new(ring, exponent, lead)?))
        } else {
            Way::Differential(Box::new(Differential::new(ring, exponent, lead, start)))
        };
        Ok(Self { ring: ring.clone(), exponent, way })
    }

    /// The next coefficient, whose index is the last one of `u`. A failed step can be tried again.
    pub fn next(&mut self, u: &[R::Elem]) -> Result<R::Elem> {
        match &mut self.way {
            Way::Algebraic(way) => way.next(&self.ring, u),
            Way::Differential(way) => way.next(u).or_else(|_| {
                let mut way = Box::new(Algebraic::new(&self.ring, self.exponent, &u[0])?);
                (1..u.len()).try_for_each(|known| way.next(&self.ring, &u[..known]).map(drop))?;
                self.way = Way::Algebraic(way);
                self.next(u)
            }),
        }
    }
}

/// g = u^(p/q), from q·u·x·g′ = p·g·x·u′.
struct Differential<R: Ring> {
    start: R::Elem,
    numerator: R::Elem,
    denominator: R::Elem,
    /// q·u₀.
    lead: FixedDivisor<R::Elem>,
    /// x·u′.
    rate: Vec<R::Elem>,
    g: Feedback<R>,
    /// x·g′.
    growth: Feedback<R>,
    reciprocals: Reciprocals<R>,
}

impl<R: Ring> Differential<R> {
    fn new(ring: &R, exponent: Exponent, lead: &R::Elem, start: R::Elem) -> Self {
        let denominator = ring.integer(exponent.denominator);
        Self {
            start,
            numerator: ring.integer(exponent.numerator),
            lead: FixedDivisor::new(ring, ring.mul(&denominator, lead)),
            denominator,
            rate: Vec::new(),
            g: Feedback::online(ring),
            growth: Feedback::online(ring),
            reciprocals: Reciprocals::in_order(ring),
        }
    }

    fn next(&mut self, u: &[R::Elem]) -> Result<R::Elem> {
        let k = u.len() - 1;
        self.rate.truncate(k);
        self.rate.push(times_index(&self.g.ring, &u[k], k));
        if k == 0 {
            self.growth.push(self.g.ring.zero());
            return Ok(self.g.push(self.start.clone()));
        }
        let (gain, loss, ring) = (self.g.past(&self.rate), self.growth.past(u), &self.g.ring);
        let balance =
            ring.sub(&ring.mul(&gain, &self.numerator), &ring.mul(&loss, &self.denominator));
        let growth = self.lead.divide(ring, &balance, k)?;
        let value = self.reciprocals.divide(&growth, k)?;
        self.growth.push(growth);
        Ok(self.g.push(value))
    }
}

/// The root, then its inverse if the exponent is negative, then the integer power.
struct Algebraic<R: Ring> {
    root: Option<Root<R>>,
    inverse: Option<Quotient<R>>,
    power: Chain<R>,
}

impl<R: Ring> Algebraic<R> {
    fn new(ring: &R, exponent: Exponent, lead: &R::Elem) -> Result<Self> {
        Ok(Self {
            root: (exponent.denominator > 1)
                .then(|| Root::new(ring, exponent, lead))
                .transpose()?,
            inverse: (exponent.numerator < 0).then(|| Quotient::new(Feedback::online(ring))),
            power: Chain::new(ring, exponent.numerator.unsigned_abs()),
        })
    }

    fn next(&mut self, ring: &R, u: &[R::Elem]) -> Result<R::Elem> {
        let mut base = u;
        if let Some(root) = &mut self.root {
            base = root.extend(ring, u)?;
        }
        if let Some(inverse) = &mut self.inverse {
            // The leading coefficient is a unit, or `Power::new` would have failed.
            inverse.next(&ring.integer((u.len() == 1).into()), base)?;
            base = &inverse.result.g;
        }
        Ok(self.power.last(base))
    }
}

/// r with r^q = u. Coefficient k of r^q is affine in r_k, with slope q·r₀^(q−1).
struct Root<R: Ring> {
    r: Vec<R::Elem>,
    slope: FixedDivisor<R::Elem>,
    power: Chain<R>,
}

impl<R: Ring> Root<R> {
    fn new(ring: &R, exponent: Exponent, lead: &R::Elem) -> Result<Self> {
        let (start, degree) = (exponent.root(ring, lead)?, exponent.denominator);
        let slope = ring.mul(&ring.integer(degree), &ring.pow(&start, degree.unsigned_abs() - 1));
        Ok(Self {
            r: vec![start],
            slope: FixedDivisor::new(ring, slope),
            power: Chain::new(ring, degree.unsigned_abs()),
        })
    }

    /// Makes r as long as `u`, which is at most one longer.
    fn extend(&mut self, ring: &R, u: &[R::Elem]) -> Result<&[R::Elem]> {
        let k = u.len() - 1;
        if k > 0 {
            self.r.truncate(k);
            self.r.push(ring.zero());
            self.r[k] = self.slope.divide(ring, &ring.sub(&u[k], &self.power.last(&self.r)), k)?;
        }
        // The final link's values feed nothing, so a square need not be done again.
        if k == 0 || self.power.0.len() > 1 {
            self.power.last(&self.r);
        }
        Ok(&self.r)
    }
}

/// A positive integer power by squarings and multiplications.
struct Chain<R: Ring>(Vec<Link<R>>);

struct Link<R: Ring> {
    squares: bool,
    engine: Engine<R>,
    values: Vec<R::Elem>,
}

impl<R: Ring> Chain<R> {
    fn new(ring: &R, exponent: u64) -> Self {
        let link = |shape| {
            let engine = Engine::new(ring, shape, Hints::default());
            Link { squares: shape == Shape::Square, engine, values: Vec::new() }
        };
        let shapes = |bit: u32| {
            [Shape::Square, Shape::Full].into_iter().take(1 + (exponent >> bit & 1) as usize)
        };
        Self((0..exponent.ilog2()).rev().flat_map(shapes).map(link).collect())
    }

    /// The power's coefficient at the last index of `base`. An index may be done again.
    fn last(&mut self, base: &[R::Elem]) -> R::Elem {
        let (k, mut previous) = (base.len() - 1, base);
        for Link { squares, engine, values } in &mut self.0 {
            values.truncate(k);
            values.push(engine.coefficient(k, previous, if *squares { previous } else { base }));
            previous = values;
        }
        previous[k].clone()
    }
}
