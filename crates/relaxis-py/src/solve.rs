//! Equations as text, behind `relaxis.solve` and `relaxis.explain`.

use crate::cluster::Dispatcher;
use crate::errors::{self, AccuracyWarning, located, refusal};
use crate::rings::{Choice, Crossing, Object};
use crate::{inputs, memory};
use numpy::PyArray1;
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::equation::{self, Domain, Note, NoteKind, Observer, Progress, Terms};
use relaxis::ring::{Rational, Rationals};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

/// Equations and their options.
#[pyclass(module = "relaxis._native", frozen)]
pub(crate) struct Problem {
    problem: equation::Problem,
    text: String,
    domain: Domain,
}

#[pymethods]
impl Problem {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are the keywords of `relaxis.solve`")]
    fn new(
        py: Python,
        text: String,
        r#mod: Option<&Bound<PyAny>>,
        dtype: Option<&Bound<PyAny>>,
        egf: bool,
        starts: &Bound<PyAny>,
        inputs: Vec<(String, Bound<PyAny>)>,
        series: Option<&str>,
        max_memory: Option<u64>,
        range: (usize, usize),
        shape: (Option<String>, Option<usize>, usize),
    ) -> PyResult<Self> {
        let domain = match Choice::new(r#mod, dtype)? {
            Choice::Exact => Domain::Exact,
            Choice::Modulo(modulus) => Domain::Modulo(modulus),
            Choice::Real => Domain::Float,
            Choice::Complex => {
                let message = "equations as text are real: use a System for complex series";
                return Err(refusal(ErrorKind::Unsupported, message));
            }
        };
        let parsed = py.detach(|| equation::Problem::parse(&text));
        let mut problem = (parsed.map_err(|error| located(py, &error, &text, None))?)
            .domain(domain)
            .egf(egf)
            .pole(shape.2)
            .interrupt_when(on_signal())
            .starts(inputs::values(starts)?)
            .max_memory(memory::limit(max_memory, range.0..range.1));
        if let Some(letter) = &shape.0 {
            problem = problem.param(letter);
        }
        if let Some(count) = shape.1 {
            problem = problem.columns(count);
        }
        if let Some(name) = series {
            problem = problem.print(name);
        }
        let problem = inputs::attach(py, problem, domain, inputs, range.0..range.1)?;
        Ok(Self { problem, text, domain })
    }

    /// The terms from index `start` up to `stop`, with the help of a `_cluster.Dispatcher` if given.
    fn solve<'py>(
        &self,
        py: Python<'py>,
        start: usize,
        stop: usize,
        dispatcher: Option<Py<PyAny>>,
    ) -> Object<'py> {
        let shared = dispatcher.map(|own| self.problem.clone().executor(Dispatcher(own)));
        let (problem, mut found) = (shared.as_ref().unwrap_or(&self.problem), Found::default());
        let outcome = py.detach(|| problem.solve(start..stop, &mut found));
        let interruption = outcome.as_ref().err().filter(|e| e.kind() == ErrorKind::Interrupted);
        let Some(cause) = interruption.map(|error| located(py, error, &self.text, None)) else {
            let warning = found.warning.take();
            let terms = self.terms(py, found)?;
            return match outcome {
                Ok(()) => warning.map_or(Ok(terms), Err),
                Err(error) => Err(located(py, &error, &self.text, Some(terms))),
            };
        };
        cause.value(py).setattr("terms", self.terms(py, found)?)?;
        Err(cause)
    }

    /// The plan for the terms up to `stop`.
    fn explain(&self, py: Python, stop: usize) -> PyResult<String> {
        let plan = py.detach(|| self.problem.explain(0..stop));
        plan.map_err(|error| located(py, &error, &self.text, None))
    }
}

impl Problem {
    fn terms<'py>(&self, py: Python<'py>, found: Found) -> Object<'py> {
        Ok(match self.domain {
            _ if self.problem.has_rows() => {
                let rows = found.rows.into_iter().map(|row| match row {
                    Terms::Exact(row) => Rationals::sequence(py, row),
                    Terms::Floats(row) => Ok(PyArray1::from_vec(py, row).into_any()),
                    Terms::Residues(row) => Ok(PyArray1::from_vec(py, row).into_any()),
                    _ => unreachable!("no other form is asked for"),
                });
                rows.collect::<PyResult<Vec<_>>>()?.into_pyobject(py)?
            }
            Domain::Exact => Rationals::sequence(py, found.exact)?,
            Domain::Float => PyArray1::from_vec(py, found.floats).into_any(),
            _ => PyArray1::from_vec(py, found.residues).into_any(),
        })
    }
}

/// Only the thread that made the call can hear a signal, so it tells the others.
pub fn on_signal() -> impl Fn() -> bool + Send + Sync {
    let (caller, heard) = (thread::current().id(), AtomicBool::new(false));
    move || {
        if thread::current().id() == caller && errors::interrupted() {
            heard.store(true, Relaxed);
        }
        heard.load(Relaxed)
    }
}

#[derive(Default)]
struct Found {
    exact: Vec<Rational>,
    residues: Vec<u64>,
    floats: Vec<f64>,
    rows: Vec<Terms>,
    /// A warning that the caller's filters turned into an exception.
    warning: Option<PyErr>,
}

impl Observer for Found {
    fn terms(&mut self, _: usize, terms: Terms) -> ControlFlow<()> {
        match terms {
            Terms::Exact(terms) => self.exact.extend(terms),
            Terms::Residues(terms) => self.residues.extend(terms),
            Terms::Floats(terms) => self.floats.extend(terms),
            Terms::Rows(rows) => self.rows.extend(rows),
            _ => unreachable!("no other form is asked for"),
        }
        ControlFlow::Continue(())
    }

    fn note(&mut self, note: Note) {
        let warned = Python::attach(|py| match note.kind {
            NoteKind::Accuracy => errors::warn::<AccuracyWarning>(py, &note.message),
            _ => errors::warn::<errors::Note>(py, &note.message),
        });
        self.warning = self.warning.take().or(warned.err());
    }

    fn progress(&mut self, _: Progress) -> ControlFlow<()> {
        let stop = self.warning.take().map(errors::stop_for).is_some() || errors::interrupted();
        if stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
