//! A system of series over any ring, behind one interface. Only this, the sieve and `rational` are
//! compiled once for each ring.

use std::sync::Arc;

use super::Coefficients;
use super::rational::{Whole, staged};
use super::sieve::{self, Starts};
use crate::equation::builtins::Operator;
use crate::equation::form::Indices;
use crate::equation::number::{Calculator, Evaluator, Number};
use crate::equation::{Span, Values};
use crate::series::{Elementary, Reader, SHORT, SeriesId, System};
use crate::{Error, ErrorKind, Result};

/// An input is copied into the ring whole if it ends within this many values of twice the range.
const SURPLUS: usize = 1 << 12;

pub(super) type Read<'a> = &'a dyn Stored;
pub(super) type Coefficient = Box<dyn FnMut(usize, Option<Read>) -> Result<Number> + Send>;
pub(super) type Member = Box<dyn FnMut(&dyn Assembler, usize) -> Result<SeriesId> + Send>;
pub(super) type Needed = Box<dyn FnMut(usize) -> Result<usize> + Send>;

/// The coefficients that have been computed, as numbers.
pub(super) trait Stored {
    fn get(&self, series: SeriesId, index: usize) -> Result<Number>;
    fn dot(&self, series: [(SeriesId, usize); 2], count: usize) -> Result<Number>;
}

impl<R: Coefficients> Stored for (&R, &Reader<'_, R>) {
    fn get(&self, series: SeriesId, index: usize) -> Result<Number> {
        Ok(R::number(&self.1.get(series, index)?))
    }

    fn dot(&self, series: [(SeriesId, usize); 2], count: usize) -> Result<Number> {
        let [u, v] =
            series.map(|(id, first)| self.1.prefix(id, first + count).map(|all| &all[first..]));
        Ok(R::number(&self.0.dot(&self.0.zero(), u?, v?)))
    }
}

/// A series, from those before it.
pub(super) enum Make {
    X,
    Integer(i64),
    Unknown(String),
    Add(SeriesId, SeriesId),
    Subtract(SeriesId, SeriesId),
    Multiply(SeriesId, SeriesId),
    Divide(SeriesId, SeriesId),
    Termwise(SeriesId, SeriesId),
    Binomial(SeriesId, SeriesId),
    Compose(SeriesId, SeriesId),
    /// Σ w_k·f(x^k).
    SumAtPowers(SeriesId, SeriesId),
    Power(SeriesId, i128),
    /// The same of a series whose constant term is a unit modulo every large prime.
    UnitPower(SeriesId, i64),
    /// The power p/q, with the q-th root of the leading coefficient if that is known.
    Root(SeriesId, i128, u64, Option<Number>),
    Apply(SeriesId, Elementary),
    Operate(SeriesId, Operator),
    Derivative(SeriesId),
    Integral(SeriesId),
    Coefficient(SeriesId, usize),
    /// Σ f_(k+count)·x^k.
    Skip(SeriesId, usize),
    /// A series from its coefficients. One with a name reads other series, and the others are known.
    Generate(Option<String>, Coefficient),
    Sum(Member, Needed),
    Product(Member, Needed),
}

pub(super) trait Assembler {
    fn make(&self, step: Make) -> SeriesId;
    fn polynomial(&self, coefficients: &[Number]) -> Result<SeriesId>;
    /// The series of the input `name`, for about `length` terms.
    fn input(&self, name: &str, values: &Arc<Values>, length: usize) -> Result<SeriesId>;
    /// The sum of the terms that `starts` lists, of the series that `function` makes.
    fn sieve(
        &self,
        function: &dyn Fn(&dyn Assembler) -> Result<SeriesId>,
        starts: Starts,
    ) -> Result<SeriesId>;
    /// A long quotient of polynomials without its power of x, for about `length` terms, and that power.
    fn whole(
        &self,
        evaluator: &mut Evaluator,
        whole: Whole,
        at: &Indices,
        length: usize,
    ) -> Result<(SeriesId, i64)>;
    /// States that two series are equal, as the definition of the first or as an equation.
    fn state(&self, left: SeriesId, right: SeriesId, defines: bool) -> Result<()>;
    fn give(&self, unknown: SeriesId, index: usize, value: &Number) -> Result<()>;
    /// Sets the text that errors of what is made from now on point to, and returns the one before.
    fn locate(&self, span: Option<Span>) -> Option<Span>;
    /// Fails if a series is past the limit on size.
    fn check(&self, series: SeriesId) -> Result<()>;
}

impl<R: Coefficients> Assembler for System<R> {
    fn make(&self, step: Make) -> SeriesId {
        let (of, ring) = (|id| self.series(id), self.ring().clone());
        match step {
            Make::X => self.x(),
            Make::Integer(value) => self.integer(value),
            Make::Unknown(name) => self.unknown(&name),
            Make::Add(a, b) => of(a) + of(b),
            Make::Subtract(a, b) => of(a) - of(b),
            Make::Multiply(a, b) => of(a) * of(b),
            Make::Divide(a, b) => of(a) / of(b),
            Make::Termwise(a, b) => of(a).termwise(of(b)),
            Make::Binomial(a, b) => of(a).binomial_product(of(b)),
            Make::Compose(f, g) => of(f).compose(of(g)),
            Make::SumAtPowers(f, weights) => of(f).sum_at_powers(of(weights)),
            Make::Power(f, count) => of(f).pow(count),
            Make::UnitPower(f, count) => of(f).unit_pow(count),
            Make::Root(f, p, q, root) => {
                of(f).pow_ratio(p, q, root.and_then(|root| ring.element(&root).ok()))
            }
            Make::Apply(f, function) => of(f).apply(function),
            Make::Operate(f, Operator::Reversion) => of(f).revert(),
            Make::Operate(f, Operator::Seq) => of(f).sequences(),
            Make::Operate(f, Operator::Mset) => of(f).multisets(),
            Make::Operate(f, Operator::Pset) => of(f).sets(),
            Make::Operate(f, Operator::Cyc) => of(f).cycles(),
            Make::Derivative(f) => of(f).derivative(),
            Make::Integral(f) => of(f).integral(),
            Make::Coefficient(f, index) => of(f).coefficient(index),
            Make::Skip(f, count) => of(f).skip(count),
            Make::Generate(None, mut next) => self.sequence(move |k| ring.element(&next(k, None)?)),
            Make::Generate(Some(name), mut next) => {
                self.rule(&name, move |k, reader| ring.element(&next(k, Some(&(&ring, reader)))?))
            }
            Make::Sum(mut term, needed) => self.sum(move |system, k| term(system, k), needed),
            Make::Product(mut factor, needed) => {
                self.product(move |system, k| factor(system, k), needed)
            }
        }
        .id()
    }

    fn polynomial(&self, coefficients: &[Number]) -> Result<SeriesId> {
        let mut elements = coefficients
            .iter()
            .map(|value| self.ring().element(value))
            .collect::<Result<Vec<_>>>()?;
        Ok(if elements.len() == 1 {
            self.constant(elements.remove(0))
        } else {
            System::polynomial(self, elements)
        }
        .id())
    }

    /// A far longer input is read on demand, since a run modulo many primes would otherwise copy it
    /// once for each.
    fn input(&self, name: &str, values: &Arc<Values>, length: usize) -> Result<SeriesId> {
        let (ring, name, list) = (self.ring().clone(), name.to_owned(), values.clone());
        let arithmetic = Calculator::new(ring.scalars(), true);
        let element = move |k: usize| match list.words().and_then(|words| words.get(k)) {
            Some(&word) => Ok(ring.word(word)),
            None => ring.element(&arithmetic.entry(list.entry(k)?, &name, k)?).map_err(|error| {
                Error::new(
                    ErrorKind::NotInvertible,
                    format!("the value of {name} at index {k} needs a {error}"),
                )
            }),
        };
        if values.is_unfinished() {
            return Ok(self.sequence(element).id());
        }
        if values.len() <= 2 * length + SURPLUS {
            let elements = match values.floats().and_then(|floats| self.ring().doubles(floats)) {
                Some(elements) => elements,
                None => (0..values.len()).map(element).collect::<Result<_>>()?,
            };
            return Ok(System::polynomial(self, elements).id());
        }
        let power = |k: usize| self.x().pow(k as i128);
        let is_nonzero = |&k: &usize| values.rational(k).is_none_or(|value| !value.is_zero());
        let places: Vec<usize> = (0..values.len()).filter(is_nonzero).take(SHORT + 1).collect();
        if places.len() <= SHORT {
            let add = |sum, k| Ok(sum + self.constant(element(k)?) * power(k));
            return places.into_iter().try_fold(self.integer(0), add).map(|sum| sum.id());
        }
        let first = places[0];
        Ok((power(first) * self.sequence(move |k| element(first + k))).id())
    }

    fn sieve(
        &self,
        function: &dyn Fn(&dyn Assembler) -> Result<SeriesId>,
        starts: Starts,
    ) -> Result<SeriesId> {
        let own = System::new(self.ring());
        let function = function(&own)?;
        Ok(self.sequence(sieve::sieve(own, function, starts)).id())
    }

    fn whole(
        &self,
        evaluator: &mut Evaluator,
        whole: Whole,
        at: &Indices,
        length: usize,
    ) -> Result<(SeriesId, i64)> {
        staged(self, evaluator, whole, at, length)
    }

    fn state(&self, left: SeriesId, right: SeriesId, defines: bool) -> Result<()> {
        let (left, right) = (self.series(left), self.series(right));
        if defines { self.define(left, right) } else { self.equate(left, right) }
    }

    fn give(&self, unknown: SeriesId, index: usize, value: &Number) -> Result<()> {
        self.initial(self.series(unknown), index, self.ring().element(value)?)
    }

    fn locate(&self, span: Option<Span>) -> Option<Span> {
        self.set_origin(span)
    }

    fn check(&self, series: SeriesId) -> Result<()> {
        self.checked(series).map(drop)
    }
}
