//! A problem and its options.

use super::{Observer, Terms, Values};
use crate::{Error, ErrorKind, Result};
use std::ops::{ControlFlow, Range};

/// The numbers that a problem is solved in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// Integers and fractions of any size.
    #[default]
    Exact,
    /// Residues modulo a number from 1 to 2^64.
    Modulo(u128),
    /// Doubles.
    Float,
}

/// What, beside the text, says which series is meant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setup {
    /// Whether term n is n! times coefficient n, in `starts` and in the output.
    pub egf: bool,
    /// The first terms, as they would be printed.
    pub starts: Values,
    /// Known series by name, each name once.
    pub inputs: Vec<(String, Values)>,
    /// What to print in place of the first statement's subject.
    pub print: Option<String>,
}

/// Equations, and the options to solve them with.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) setup: Setup,
    pub(super) domain: Domain,
    pub(super) decimal: bool,
    pub(super) max_memory: u64,
}

impl Problem {
    /// The end of a range of terms may not pass this.
    pub const MAX_TERMS: usize = 1 << 31;

    /// The default of [`Problem::max_memory`]: 4 GiB.
    pub const DEFAULT_MAX_MEMORY: u64 = 1 << 32;

    /// Reads equations. They are solved exactly unless [`Problem::domain`] says otherwise.
    ///
    /// # Errors
    /// [`ErrorKind::Syntax`] or [`ErrorKind::Limit`], with the place in `text`.
    pub fn parse(_text: &str) -> Result<Self> {
        Ok(Self {
            setup: Setup::default(),
            domain: Domain::default(),
            decimal: false,
            max_memory: Self::DEFAULT_MAX_MEMORY,
        })
    }

    /// Sets the numbers to solve in.
    #[must_use]
    pub fn domain(mut self, domain: Domain) -> Self {
        self.domain = domain;
        self
    }

    /// Makes term n stand for n! times coefficient n. A text that begins "E.g.f." does so too.
    #[must_use]
    pub fn egf(mut self, egf: bool) -> Self {
        self.setup.egf = egf;
        self
    }

    /// Whether terms are n! times coefficients, by [`Problem::egf`] or by the text.
    pub fn is_egf(&self) -> bool {
        self.setup.egf
    }

    /// Gives the first terms from index 0. They choose among solutions, and are verified.
    #[must_use]
    pub fn starts(mut self, terms: impl Into<Values>) -> Self {
        self.setup.starts = terms.into();
        self
    }

    /// Names a known series or sequence, which is zero past its end. It replaces an earlier one
    /// of that name.
    #[must_use]
    pub fn input(mut self, name: &str, values: impl Into<Values>) -> Self {
        self.setup.inputs.retain(|(old, _)| old != name);
        self.setup.inputs.push((name.to_owned(), values.into()));
        self
    }

    /// Chooses the series whose terms are returned, in place of the first statement's subject.
    #[must_use]
    pub fn print(mut self, name: &str) -> Self {
        self.setup.print = Some(name.to_owned());
        self
    }

    /// Asks for exact terms as [`Terms::Decimal`]. Large integers are then built in decimal, on
    /// all threads, which is several times faster than to print [`Terms::Exact`].
    #[must_use]
    pub fn decimal(mut self, decimal: bool) -> Self {
        self.decimal = decimal;
        self
    }

    /// Sets the bytes that a run may take. One that is estimated to need more is refused.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = bytes;
        self
    }

    /// The plan for the terms in `range`: how each part is computed, and at what cost.
    ///
    /// # Errors
    /// Those of [`Problem::solve`] that are found before any term is computed.
    pub fn explain(&self, _range: Range<usize>) -> Result<String> {
        Err(Error::new(ErrorKind::Unsupported, "no solver is connected"))
    }

    /// Computes the terms in `range`, and hands them to `observer` in order as they are found.
    ///
    /// # Errors
    /// The reason why the equations have no unique power series solution in the domain;
    /// [`ErrorKind::InvalidArgument`] for a modulus out of range; [`ErrorKind::Limit`] past
    /// [`Problem::MAX_TERMS`] or [`Problem::max_memory`]. The terms before a failing one are
    /// delivered first.
    pub fn solve(&self, _range: Range<usize>, _observer: &mut dyn Observer) -> Result<()> {
        Err(Error::new(ErrorKind::Unsupported, "no solver is connected"))
    }

    /// All the terms in `range` at once. Notes, which include warnings on the accuracy of floats,
    /// reach only the observer of [`Problem::solve`].
    ///
    /// # Errors
    /// As [`Problem::solve`].
    pub fn terms(&self, range: Range<usize>) -> Result<Terms> {
        let mut all = Collector(match self.domain {
            Domain::Exact if self.decimal => Terms::Decimal(Vec::new()),
            Domain::Exact => Terms::Exact(Vec::new()),
            Domain::Modulo(_) => Terms::Residues(Vec::new()),
            Domain::Float => Terms::Floats(Vec::new()),
        });
        self.solve(range, &mut all)?;
        Ok(all.0)
    }
}

struct Collector(Terms);

impl Observer for Collector {
    fn terms(&mut self, _: usize, terms: Terms) -> ControlFlow<()> {
        match (&mut self.0, terms) {
            (Terms::Exact(all), Terms::Exact(more)) => all.extend(more),
            (Terms::Decimal(all), Terms::Decimal(more)) => all.extend(more),
            (Terms::Residues(all), Terms::Residues(more)) => all.extend(more),
            (Terms::Floats(all), Terms::Floats(more)) => all.extend(more),
            _ => unreachable!("the terms of a run have one form"),
        }
        ControlFlow::Continue(())
    }
}
