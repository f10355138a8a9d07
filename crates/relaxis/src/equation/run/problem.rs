//! A problem and its options.

use super::exact::{self, Delivery, Executor};
use super::observer::Collector;
use super::report::Report;
use super::source::Source;
use super::stretch;
use super::{Observer, Terms, far, modular, pole, real, rows, table};
use crate::equation::form::Subject;
use crate::equation::limits::{MAX_COLUMNS, MAX_POLE};
use crate::equation::{
    Note, NoteKind, Values,
    lower::{Program, Setup},
};
use crate::ring::{Mod64, float::WideReals};
use crate::{Error, ErrorKind, Result};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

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

/// Equations, and the options to solve them with.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) program: Program,
    pub(super) setup: Setup,
    pub(super) domain: Domain,
    pub(super) decimal: bool,
    pub(super) columns: Option<usize>,
    pub(super) max_memory: u64,
    pub(super) stop: Option<StopTest>,
    pub(super) executor: Option<Arc<dyn Executor>>,
}

#[derive(Clone)]
pub(super) struct StopTest(pub Arc<dyn Fn() -> bool + Send + Sync>);

impl fmt::Debug for StopTest {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Stop")
    }
}

impl Problem {
    /// The most terms in a range. Its end may pass this only for a closed form, a rational series or a
    /// recurrence with constant coefficients, and then its start may be up to 2^63.
    ///
    /// It is 2^31, or 2^27 on a 32-bit target.
    pub const MAX_TERMS: usize = 1 << if usize::BITS < 64 { 27 } else { 31 };

    /// The default of [`Problem::max_memory`]: 4 GiB.
    pub const DEFAULT_MAX_MEMORY: u64 = 1 << 32;

    /// Reads equations. They are solved exactly unless [`Problem::domain`] says otherwise.
    ///
    /// # Errors
    /// [`ErrorKind::Syntax`] or [`ErrorKind::Limit`], with the place in `text`.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self {
            program: Program::parse(text)?,
            setup: Setup::default(),
            domain: Domain::default(),
            decimal: false,
            columns: None,
            max_memory: Self::DEFAULT_MAX_MEMORY,
            stop: None,
            executor: None,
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
        self.program.options().egf = egf;
        self
    }

    /// Whether terms are n! times coefficients, by [`Problem::egf`] or by the text.
    pub fn is_egf(&self) -> bool {
        self.program.reading().map_or(self.program.is_egf(), |model| model.egf)
    }

    /// Gives the first terms from index 0. They choose among solutions, and are verified.
    #[must_use]
    pub fn starts(mut self, terms: impl Into<Values>) -> Self {
        self.setup.starts = Arc::new(terms.into());
        self
    }

    /// Names a known series or sequence, which is zero past its end. It replaces an earlier one
    /// of that name.
    #[must_use]
    pub fn input(mut self, name: &str, values: impl Into<Values>) -> Self {
        self.setup.inputs.retain(|(old, _)| old != name);
        self.setup.inputs.push((name.to_owned(), Arc::new(values.into())));
        self.program.options().inputs =
            self.setup.inputs.iter().map(|input| input.0.clone()).collect();
        self
    }

    /// Chooses the series whose terms are returned, in place of the first statement's subject.
    #[must_use]
    pub fn print(mut self, name: &str) -> Self {
        self.program.options().print = Some(name.to_owned());
        self
    }

    /// The name of the series or sequence whose terms are returned. A bare expression has none,
    /// nor has a text whose names cannot be resolved.
    pub fn subject(&self) -> Option<String> {
        let model = self.program.reading().ok();
        match (self.program.printed(), model.as_ref().map(|model| (model, &model.subject))) {
            (Some(name), _) => Some(name.to_owned()),
            (None, Some((model, Subject::Name(name)))) => Some(model.name(*name).to_owned()),
            _ => None,
        }
    }

    /// The variable of the series, if the text has one. It is `(x - 1)` for an expansion at 1.
    pub fn variable(&self) -> Option<String> {
        let model = self.program.reading().ok()?;
        model
            .centre
            .as_ref()
            .map(|centre| format!("({centre})"))
            .or(model.variables.first().cloned())
    }

    /// Declares a second variable. A head such as `A(x, y)` does so too.
    #[must_use]
    pub fn param(mut self, letter: &str) -> Self {
        self.program.options().parameter = Some(letter.to_owned());
        self
    }

    /// The second variable, if there is one.
    pub fn parameter(&self) -> Option<String> {
        self.program.reading().ok()?.parameter.clone()
    }

    /// Whether the terms come as [`Terms::Rows`]. With a second variable, term n holds the coefficients of
    /// its powers from 0 up to the degree, or a single 0. For a table `T(n, k)` it holds k = 0..n, unless
    /// the range of a rule says otherwise.
    pub fn has_rows(&self) -> bool {
        self.program.reading().is_ok_and(|model| model.has_rows())
    }

    /// Has every row hold this many entries, from column 0 on. Rows without end need that.
    #[must_use]
    pub fn columns(mut self, count: usize) -> Self {
        self.columns = Some(count);
        self
    }

    /// Has the terms start `order` places before index 0, so that term k is the coefficient of
    /// x^(k − `order`). A pole of that order is then allowed.
    #[must_use]
    pub fn pole(mut self, order: usize) -> Self {
        self.program.options().pole = order;
        self
    }

    /// The problem as it is run for the terms in `range`, and the warnings about how it is read.
    fn prepared(&self, range: &Range<usize>) -> Result<(Self, Vec<Note>)> {
        check_range(range)?;
        if self.program.pole() > MAX_POLE {
            return Err(Error::exceeded("the first index is too far below 0", MAX_POLE, "terms"));
        }
        let (model, mut problem) = (self.program.reading()?, self.clone());
        problem.program.length = range.end.min(Self::MAX_TERMS);
        if self.columns.is_some_and(|count| {
            !(1..=MAX_COLUMNS).contains(&count) || !model.has_parameter() && !model.has_rows()
        }) {
            let message = format!(
                "columns need a second variable or a table, and number from 1 to {MAX_COLUMNS}"
            );
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        } else if model.has_rows() && !self.setup.starts.is_empty() {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "rows take no first terms: give initial values in the text",
            ));
        }
        problem.setup.egf = model.egf;
        let cut = model.precision.as_ref().filter(|cut| i128::from(cut.0) < range.end as i128).map(|(order, span)| {
            let message = format!("O(x^{order}) is read as 0, so the terms from index {order} on are those of the formula without it");
            Note::reading(message, span)
        });
        Ok((problem, model.warnings.iter().cloned().chain(cut).collect()))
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

    /// Has every thread of a run call `stop` often, even within one slow coefficient, and end with
    /// [`ErrorKind::Interrupted`] on `true`.
    #[must_use]
    pub fn interrupt_when(mut self, stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.stop = Some(StopTest(Arc::new(stop)));
        self
    }

    /// Has `executor` do the runs modulo primes of exact numbers, and their reconstruction.
    #[doc(hidden)]
    #[must_use]
    pub fn executor(mut self, executor: impl Executor + 'static) -> Self {
        self.executor = Some(Arc::new(executor));
        self
    }

    /// How the text is read, with any warnings about that; and the plan for the terms in `range`: how
    /// each part is computed, and at what cost.
    ///
    /// # Errors
    /// Those of [`Problem::solve`] that are found before any term is computed.
    pub fn explain(&self, range: Range<usize>) -> Result<String> {
        let (problem, warnings) = self.prepared(&range)?;
        let label = |note: &Note| if note.kind == NoteKind::Choice { "note" } else { "warning" };
        let warnings: String =
            warnings.iter().map(|note| format!("{}: {note}\n", label(note))).collect();
        Ok(format!("{}{warnings}\n{}", self.program.reading()?, problem.plan(range)?))
    }

    fn plan(&self, range: Range<usize>) -> Result<String> {
        let exactly = || {
            let (source, audit) = exact::source(self, range.clone())?;
            let plan = source.explain();
            exact::check_size(&audit, 0).and(plan)
        };
        if self.program.reading()?.has_parameter() {
            return rows::explain(self, range);
        }
        if let Some(plan) = far::explain(self, &range)? {
            let numbers = match self.domain {
                Domain::Exact => "exact".into(),
                Domain::Modulo(modulus) => format!("residues modulo {modulus}"),
                Domain::Float => {
                    "doubles, if a second run with other rounding errors agrees".into()
                }
            };
            return Ok(format!("{plan}\nnumbers: {numbers}\n"));
        }
        let (plan, numbers) = match self.domain {
            Domain::Exact => {
                (exactly()?, "exact; a long run is repeated modulo many primes".into())
            }
            Domain::Modulo(modulus) => {
                match Source::new(self, &Mod64::new(modulus)?, range.clone()) {
                    Ok(source) => (source.explain()?, format!("residues modulo {modulus}")),
                    Err(error) => (
                        exactly().map_err(|_| error)?,
                        format!("exact, then reduced modulo {modulus}"),
                    ),
                }
            }
            Domain::Float => (
                Source::new(self, &WideReals::default(), range.clone())?.explain()?,
                "doubles; a second run with other rounding errors checks them".into(),
            ),
        };
        Ok(format!("{}\nnumbers: {numbers}\n", plan.trim_end()))
    }

    /// Computes the terms in `range`, and hands them to `observer` in order as they are found.
    ///
    /// # Errors
    /// The reason why the equations have no unique power series solution in the domain;
    /// [`ErrorKind::InvalidArgument`] for a modulus out of range; [`ErrorKind::Limit`] past
    /// [`Problem::MAX_TERMS`] or [`Problem::max_memory`]. The terms before a failing one are
    /// delivered first.
    pub fn solve(&self, range: Range<usize>, observer: &mut dyn Observer) -> Result<()> {
        let (problem, warnings) = &self.prepared(&range)?;
        let report = &mut Report::new(observer, range);
        warnings
            .iter()
            .cloned()
            .chain(stretch::warning(problem))
            .for_each(|warning| report.note(warning));
        let outcome = match self.program.reading()?.table() {
            Some(name) => table::run(problem, name, report),
            None => problem.run(report),
        };
        outcome.map_err(|error| pole::with_advice(problem, error))
    }

    pub(super) fn run(&self, report: &mut Report) -> Result<()> {
        if self.program.reading()?.has_parameter() {
            return rows::run(self, report);
        } else if !report.pending().is_empty() {
            far::run(self, report)?;
            if report.pending().is_empty() {
                return Ok(());
            }
        }
        self.in_order(report)
    }

    /// A copy for a short run on the side, which no executor is troubled with.
    pub(super) fn aside(&self) -> Self {
        Self { executor: None, ..self.clone() }
    }

    /// No terms, in the form of the domain.
    pub(super) fn no_terms(&self) -> Terms {
        match self.domain {
            Domain::Exact if self.decimal => Terms::Decimal(Vec::new()),
            Domain::Exact => Terms::Exact(Vec::new()),
            Domain::Modulo(_) => Terms::Residues(Vec::new()),
            Domain::Float => Terms::Floats(Vec::new()),
        }
    }

    pub(super) fn collector(&self) -> Collector {
        Collector(if self.has_rows() { Terms::Rows(Vec::new()) } else { self.no_terms() })
    }

    /// The usual run, which computes every term from the first on.
    pub(super) fn in_order(&self, report: &mut Report) -> Result<()> {
        match self.domain {
            Domain::Exact if self.decimal => exact::run(self, &Delivery::Decimal, report),
            Domain::Exact => exact::run(self, &Delivery::Numbers, report),
            Domain::Modulo(modulus) => modular::run(self, modulus, report),
            Domain::Float => real::run(self, report),
        }
    }

    /// Fails if the caller wishes to stop.
    pub(super) fn poll(&self) -> Result<()> {
        if self.stop.as_ref().is_some_and(|stop| stop.0()) {
            Err(Error::interrupted())
        } else {
            Ok(())
        }
    }

    /// All the terms in `range` at once. Notes, which include warnings on the accuracy of floats,
    /// reach only the observer of [`Problem::solve`].
    ///
    /// # Errors
    /// As [`Problem::solve`].
    pub fn terms(&self, range: Range<usize>) -> Result<Terms> {
        let mut all = self.collector();
        self.solve(range, &mut all)?;
        Ok(all.0)
    }

    /// Refuses a run that is estimated to take `bytes` for so many terms.
    pub(super) fn check_memory(&self, bytes: f64, terms: usize) -> Result<()> {
        if bytes <= self.max_memory as f64 {
            return Ok(());
        }
        let (needed, limit) = (size(bytes), size(self.max_memory as f64));
        let message =
            format!("{terms} terms need about {needed} of memory, and the limit is {limit}");
        Err(Error::new(ErrorKind::Limit, message))
    }
}

fn check_range(range: &Range<usize>) -> Result<()> {
    let Range { start, end } = *range;
    if start > end {
        let message = format!("the range of terms {start}..{end} ends before it starts");
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    if start as u64 > 1 << 63 {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("the first index is {start}, and the limit is 2^63"),
        ));
    }
    if end > Problem::MAX_TERMS && !(1..=Problem::MAX_TERMS.min(start)).contains(&range.len()) {
        let message = format!("too many terms: {end}, and the limit is {}", Problem::MAX_TERMS);
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}

fn size(bytes: f64) -> String {
    const UNITS: [&str; 6] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
    let power = (bytes.log(1024.0) as usize).min(UNITS.len() - 1);
    format!("{:.1} {}", bytes / 1024f64.powi(power as i32), UNITS[power])
}
