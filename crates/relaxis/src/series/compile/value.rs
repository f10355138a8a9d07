//! What an expression compiles to.
//!
//! Factors, shifts, short polynomials and short denominators stay symbolic for as long as they
//! can, so that they end up inside one linear node rather than in products of their own.

use crate::index::UNREACHED;
use crate::ring::Ring;
use crate::series::decide::is_zero;
use crate::series::node::{ONE, Stream, too_large};
use crate::{Error, ErrorKind, Result};

/// Larger exponents are all taken as this one, which no run reaches.
pub(super) const FAR: i64 = 1 << 62;
/// The highest order of a pole, and so of a divisor.
const MAX_POLE: i64 = UNREACHED as i64 >> 4;

/// Nonzero coefficients with their exponents, in rising order.
pub(super) type Polynomial<E> = Vec<(i64, E)>;

/// `scale · x^shift · stream`.
#[derive(Clone)]
pub(crate) struct Term<E> {
    pub scale: E,
    pub shift: i64,
    pub stream: Stream,
}

/// (`polynomial` + Σ `terms`) / (1 + `recurrence`).
#[derive(Clone)]
pub(crate) struct Value<E> {
    pub polynomial: Polynomial<E>,
    pub terms: Vec<Term<E>>,
    pub recurrence: Polynomial<E>,
}

/// An exponent within the range that is kept.
pub(super) fn exponent(value: i128) -> Result<i64> {
    if value < -i128::from(MAX_POLE) {
        let message = format!("a pole passes the limit of order {MAX_POLE}");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(value.min(FAR.into()) as i64)
}

/// Sorts monomials, and adds up those of one exponent.
pub(super) fn collect<R: Ring>(
    ring: &R,
    mut monomials: Polynomial<R::Elem>,
) -> Polynomial<R::Elem> {
    monomials.sort_by_key(|monomial| monomial.0);
    monomials.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 = ring.add(&kept.1, &next.1);
        }
        same
    });
    monomials.retain(|monomial| !is_zero(ring, &monomial.1));
    monomials
}

pub(super) fn multiply<R: Ring>(
    ring: &R,
    a: &[(i64, R::Elem)],
    b: &[(i64, R::Elem)],
) -> Result<Polynomial<R::Elem>> {
    let mut product = Vec::with_capacity(a.len() * b.len());
    for (i, x) in a {
        for (j, y) in b {
            product.push((exponent(i128::from(*i) + i128::from(*j))?, times(ring, x, y)?));
        }
    }
    Ok(collect(ring, product))
}

/// The terms with a positive exponent. A constant that should be 1 may have been lost, by underflow
/// or in a ring that gives up on numbers which grow too large.
pub(super) fn past_constant<E>(mut polynomial: Polynomial<E>) -> Polynomial<E> {
    polynomial.retain(|monomial| monomial.0 > 0);
    polynomial
}

/// `a · b`, unless repeated squaring is making a constant too large to hold.
pub(super) fn times<R: Ring>(ring: &R, a: &R::Elem, b: &R::Elem) -> Result<R::Elem> {
    if ring.power_fits(a, 2) || ring.power_fits(b, 2) {
        return Ok(ring.mul(a, b));
    }
    Err(too_large("a constant"))
}

impl<E: Clone> From<Term<E>> for Value<E> {
    fn from(term: Term<E>) -> Self {
        if term.stream == Stream::of(ONE) {
            return Self::polynomial(vec![(term.shift, term.scale)]);
        }
        Self { terms: vec![term], ..Self::zero() }
    }
}

impl<E: Clone> Value<E> {
    pub fn zero() -> Self {
        Self::polynomial(Vec::new())
    }

    pub fn polynomial(polynomial: Polynomial<E>) -> Self {
        Self { polynomial, terms: Vec::new(), recurrence: Vec::new() }
    }

    pub fn monomial<R: Ring<Elem = E>>(ring: &R, value: E, exponent: i64) -> Self {
        Self::polynomial(collect(ring, vec![(exponent, value)]))
    }

    pub fn one<R: Ring<Elem = E>>(ring: &R) -> Self {
        Self::monomial(ring, ring.one(), 0)
    }

    /// `x^shift · stream`.
    pub fn stream<R: Ring<Elem = E>>(ring: &R, stream: Stream, shift: i64) -> Self {
        Term { scale: ring.one(), shift, stream }.into()
    }

    pub fn is_zero(&self) -> bool {
        self.width() == 0
    }

    /// Whether it is a quotient of polynomials.
    pub fn is_rational(&self) -> bool {
        self.terms.is_empty()
    }

    /// The number of parts in the numerator.
    pub fn width(&self) -> usize {
        self.polynomial.len() + self.terms.len()
    }

    pub fn as_monomial(&self) -> Option<&(i64, E)> {
        self.polynomial.first().filter(|_| self.width() == 1 && self.recurrence.is_empty())
    }

    /// No coefficient is below this exponent.
    pub fn shift(&self) -> i64 {
        let shifts = self.terms.iter().map(|term| term.shift);
        shifts.chain(self.polynomial.first().map(|first| first.0)).min().unwrap_or(FAR)
    }

    pub fn numerator(&self) -> Self {
        Self {
            polynomial: self.polynomial.clone(),
            terms: self.terms.clone(),
            recurrence: Vec::new(),
        }
    }

    pub fn denominator<R: Ring<Elem = E>>(&self, ring: &R) -> Polynomial<E> {
        [&[(0, ring.one())], &self.recurrence[..]].concat()
    }

    /// Merges equal parts, and drops those that cancel.
    pub fn tidy<R: Ring<Elem = E>>(mut self, ring: &R) -> Self {
        self.polynomial = collect(ring, self.polynomial);
        self.terms.sort_by_key(|term| (term.stream, term.shift));
        self.terms.dedup_by(|next, kept| {
            let same = (next.stream, next.shift) == (kept.stream, kept.shift);
            if same {
                kept.scale = ring.add(&kept.scale, &next.scale);
            }
            same
        });
        self.terms.retain(|term| !is_zero(ring, &term.scale));
        if self.is_zero() { Self::zero() } else { self }
    }

    /// The product with a polynomial, part by part.
    pub fn times<R: Ring<Elem = E>>(&self, ring: &R, factor: &[(i64, E)]) -> Result<Self> {
        let mut terms = Vec::with_capacity(self.terms.len() * factor.len());
        for term in &self.terms {
            for (shift, scale) in factor {
                let shift = exponent(i128::from(term.shift) + i128::from(*shift))?;
                terms.push(Term { scale: times(ring, &term.scale, scale)?, shift, ..*term });
            }
        }
        let polynomial = multiply(ring, &self.polynomial, factor)?;
        Ok(Self { polynomial, terms, recurrence: self.recurrence.clone() }.tidy(ring))
    }

    pub fn scaled<R: Ring<Elem = E>>(&self, ring: &R, scale: E) -> Result<Self> {
        self.times(ring, &[(0, scale)])
    }

    pub fn negated<R: Ring<Elem = E>>(&self, ring: &R) -> Result<Self> {
        self.scaled(ring, ring.integer(-1))
    }

    pub fn shifted<R: Ring<Elem = E>>(&self, ring: &R, shift: i64) -> Result<Self> {
        self.times(ring, &[(exponent(shift.into())?, ring.one())])
    }
}
