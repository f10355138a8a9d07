//! A system over any ring. Over floats it has a shadow, with other rounding errors, which shows
//! where coefficients cannot be trusted.

use crate::errors::{self, AccuracyWarning, exception, refusal};
use crate::known::Known;
use crate::memory::{self, Growth};
use crate::operations::{binary, unary};
use crate::rings::{Crossing, Make, Object, PyRing};
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::ring::{AccuracyCheck, Doubt};
use relaxis::series::{Series, SeriesId, System};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

/// The memory for fewer coefficients than this is not estimated.
const SHORT: usize = 1 << 12;

pub enum Node<'a, 'py> {
    Variable,
    Unknown(&'a str),
    Constant(&'a Bound<'py, PyAny>),
    Unary(&'a str, usize),
    Binary(&'a str, usize, usize),
    Power(usize, i128, u64),
}

pub enum Statement<'a, 'py> {
    Define(usize, usize),
    Equate(usize, usize),
    Starts(usize, &'a Bound<'py, PyAny>),
}

/// Series are known by their numbers. One expression has one number.
pub trait AnySystem: Send {
    fn build(&mut self, node: Node) -> PyResult<usize>;
    fn known(&mut self, values: &Bound<PyAny>) -> PyResult<(usize, Option<usize>)>;
    fn state(&mut self, statement: Statement) -> PyResult<()>;
    fn read<'py>(
        &mut self,
        py: Python<'py>,
        f: usize,
        start: usize,
        stop: Option<usize>,
    ) -> Object<'py>;
}

/// The bytes that a new system may take.
pub struct Memory(pub usize);

impl Make for Memory {
    type Made = Box<dyn AnySystem>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        self.system(ring)
    }
}

impl Memory {
    pub fn system<R: Crossing>(self, ring: R) -> PyResult<Box<dyn AnySystem>> {
        let run = |ring: &R, image| {
            let mut system = System::new(ring);
            system.limit_memory(self.0);
            system.interrupt_when(errors::interrupted);
            Run { system, series: Vec::new(), image }
        };
        Ok(Box::new(Shadowed {
            run: run(&ring, std::convert::identity),
            shadow: ring.shadow().map(|ring| run(&ring, R::shadow_of)),
            numbers: HashMap::new(),
            sources: Vec::new(),
            readings: HashMap::new(),
            notes_given: 0,
        }))
    }
}

struct Run<R: Crossing> {
    system: System<R>,
    series: Vec<SeriesId>,
    /// What a constant or a known coefficient is in this run.
    image: fn(R::Elem) -> R::Elem,
}

impl<R: Crossing> Run<R> {
    fn get(&self, number: usize) -> PyResult<Series<'_, R>> {
        let series = self.series.get(number).map(|&id| self.system.series(id));
        series.ok_or_else(|| refusal(ErrorKind::InvalidArgument, "no series has this number"))
    }

    fn build(&self, node: &Node) -> PyResult<SeriesId> {
        let system = &self.system;
        let series = match *node {
            Node::Variable => system.x(),
            Node::Unknown(name) => system.unknown(name),
            Node::Constant(value) => system.constant((self.image)(system.ring().read_any(value)?)),
            Node::Unary(name, f) => unary(name, self.get(f)?)?,
            Node::Binary(name, f, g) => binary(name, self.get(f)?, self.get(g)?)?,
            Node::Power(f, above, below) => self.get(f)?.pow_ratio(above, below, None),
        };
        Ok(series.id())
    }

    /// The coefficients in `range` that exist, and why the others do not.
    fn read(
        &mut self,
        py: Python,
        f: SeriesId,
        range: Range<usize>,
    ) -> (Vec<R::Elem>, relaxis::Result<()>) {
        // The closure owns the mutable borrow, which is what may cross to another thread.
        let (system, mut values) = (&mut self.system, Vec::new());
        let out = &mut values;
        let outcome = py.detach(move || system.read_into(f, range, out));
        (values, outcome)
    }
}

/// What is known of the coefficients that were read from a series.
#[derive(Default)]
struct Reading {
    growth: Growth,
    /// How many were found to fit in memory, with their digits.
    measured: usize,
    /// How many were compared with their shadows.
    checked: usize,
    check: AccuracyCheck,
    doubt: Option<Doubt>,
}

struct Shadowed<R: Crossing> {
    run: Run<R>,
    shadow: Option<Run<R>>,
    numbers: HashMap<SeriesId, usize>,
    /// The known series that are read as they are needed.
    sources: Vec<Arc<Mutex<Known<R>>>>,
    readings: HashMap<usize, Reading>,
    notes_given: usize,
}

impl<R: Crossing> Shadowed<R> {
    /// Makes a series in each run.
    fn add(&mut self, make: impl Fn(&Run<R>) -> PyResult<SeriesId>) -> PyResult<usize> {
        let id = make(&self.run)?;
        if let Some(&number) = self.numbers.get(&id) {
            return Ok(number);
        }
        if let Some(shadow) = &mut self.shadow {
            shadow.series.push(make(shadow)?);
        }
        self.numbers.insert(id, self.run.series.len());
        self.run.series.push(id);
        Ok(self.run.series.len() - 1)
    }

    /// The exception that a known series raised, if that is behind `error`.
    fn exception(&self, py: Python, error: relaxis::Error) -> PyErr {
        let sources = self.sources.iter().filter_map(|source| source.lock().ok()?.failure(py));
        let mut causes = sources.filter(|(failure, _)| failure.to_string() == error.to_string());
        causes.next().map_or_else(|| exception(error.clone()), |(_, cause)| cause)
    }

    /// Refuses to read `f` up to `stop` if the memory will not last.
    fn look_ahead(&mut self, py: Python, f: usize, stop: usize) -> PyResult<()> {
        let (id, runs) = (self.run.series[f], 1 + usize::from(self.shadow.is_some()));
        let reading = self.readings.entry(f).or_default();
        if stop >= SHORT {
            let plan = || self.run.system.plan(id).map_or(0, |plan| plan.bytes_per_coefficient());
            reading.growth.allow(stop, || runs * (2 * plan() + 3 * size_of::<R::Elem>()))?;
        }
        // The size of exact numbers shows only as they come.
        while R::HAS_DIGITS && 2 * reading.measured + 16 < stop {
            let index = 2 * reading.measured + 8;
            self.run.system.expect_length(stop);
            match self.run.read(py, id, index..index + 2) {
                (_, Err(error)) if error.kind() == ErrorKind::Interrupted => {
                    return Err(exception(error));
                }
                (_, Err(_)) => break,
                (values, Ok(())) => {
                    let bytes = values.iter().map(R::digit_bytes).max().unwrap_or(0);
                    memory::allow(bytes.saturating_mul(8 * index.min(stop - index)))?;
                }
            }
            reading.measured = index;
        }
        Ok(())
    }

    /// Warns if a coefficient of `f` before `stop` is in doubt.
    fn check_accuracy(&mut self, py: Python, f: usize, stop: usize) -> PyResult<()> {
        let Some(shadow) = &mut self.shadow else { return Ok(()) };
        let reading = self.readings.entry(f).or_default();
        if reading.doubt.is_none() && reading.checked < stop {
            let (shadows, outcome) = shadow.read(py, shadow.series[f], reading.checked..stop);
            if let Some(error) = outcome.err().filter(|e| e.kind() == ErrorKind::Interrupted) {
                return Err(exception(error));
            }
            let (values, outcome) = self.run.read(py, self.run.series[f], reading.checked..stop);
            outcome.map_err(exception)?;
            let pair = |k: usize| R::compared(&values[k], shadows.get(k).unwrap_or(&values[k]));
            let (values, mut others): (Vec<_>, Vec<_>) = (0..values.len()).map(pair).unzip();
            others.truncate(shadows.len());
            (reading.doubt, reading.checked) = (reading.check.compare(&values, &others), stop);
        }
        let doubt = reading.doubt.as_ref().filter(|doubt| doubt.index() < stop);
        doubt.map_or(Ok(()), |doubt| errors::warn::<AccuracyWarning>(py, &doubt.to_string()))
    }
}

impl<R: Crossing> AnySystem for Shadowed<R> {
    fn build(&mut self, node: Node) -> PyResult<usize> {
        self.add(|run| run.build(&node))
    }

    fn known(&mut self, values: &Bound<PyAny>) -> PyResult<(usize, Option<usize>)> {
        let known = Known::new(self.run.system.ring(), values)?;
        if known.tail.is_ended() {
            let number = self.add(|run| {
                Ok(run.system.polynomial(known.values.iter().cloned().map(run.image)).id())
            })?;
            return Ok((number, Some(known.values.len())));
        }
        let source = Arc::new(Mutex::new(known));
        self.sources.push(source.clone());
        let number = self.add(|run| {
            let (source, image) = (source.clone(), run.image);
            let get =
                move |k| source.lock().unwrap_or_else(PoisonError::into_inner).get(k).map(image);
            Ok(run.system.sequence(get).id())
        })?;
        Ok((number, None))
    }

    fn state(&mut self, statement: Statement) -> PyResult<()> {
        let starts = match statement {
            Statement::Starts(_, values) => self.run.system.ring().read_all(values)?,
            _ => Vec::new(),
        };
        // A statement can change any coefficient.
        self.readings.clear();
        let state = |run: &Run<R>| match statement {
            Statement::Define(f, g) => {
                run.system.define(run.get(f)?, run.get(g)?).map_err(exception)
            }
            Statement::Equate(f, g) => {
                run.system.equate(run.get(f)?, run.get(g)?).map_err(exception)
            }
            // The equations verify these, so the shadow too gets them as they are.
            Statement::Starts(f, _) => starts.iter().enumerate().try_for_each(|(k, value)| {
                run.system.initial(run.get(f)?, k, value.clone()).map_err(exception)
            }),
        };
        // Both runs take the same part of a statement that fails.
        state(&self.run).and(self.shadow.as_ref().map_or(Ok(()), state))
    }

    fn read<'py>(
        &mut self,
        py: Python<'py>,
        f: usize,
        start: usize,
        stop: Option<usize>,
    ) -> Object<'py> {
        let (id, range) = (self.run.get(f)?.id(), start..stop.unwrap_or(start + 1));
        let end = if range.is_empty() { 0 } else { range.end };
        self.look_ahead(py, f, end)?;
        let (values, outcome) = self.run.read(py, id, range);
        outcome.map_err(|error| self.exception(py, error))?;
        for note in self.run.system.notes().iter().skip(self.notes_given) {
            self.notes_given += 1;
            errors::warn::<errors::Note>(py, note)?;
        }
        self.check_accuracy(py, f, end)?;
        if stop.is_some() { R::sequence(py, values) } else { R::object(py, &values[0]) }
    }
}
