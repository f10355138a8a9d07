//! A system of lazy series, behind `relaxis.System`. Series are known by their numbers.

use crate::errors::refusal;
use crate::rings::{Choice, Object};
use crate::system::{AnySystem, Memory, Node, Statement};
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::equation::Problem;
use std::sync::{Mutex, PoisonError};

/// The series of one system.
#[pyclass(module = "relaxis._native")]
pub(crate) struct Graph {
    // A class must be `Sync`. The lock is never taken, since every method borrows mutably.
    system: Mutex<Box<dyn AnySystem>>,
    #[pyo3(get)]
    has_rows: bool,
}

impl Graph {
    fn system(&mut self) -> &mut dyn AnySystem {
        self.system.get_mut().unwrap_or_else(PoisonError::into_inner).as_mut()
    }

    fn add(&mut self, node: Node) -> PyResult<usize> {
        self.system().build(node)
    }
}

#[pymethods]
impl Graph {
    #[new]
    fn new(
        r#mod: Option<&Bound<PyAny>>,
        dtype: Option<&Bound<PyAny>>,
        max_memory: Option<usize>,
        rows: bool,
        columns: Option<usize>,
    ) -> PyResult<Self> {
        let default = Problem::DEFAULT_MAX_MEMORY.try_into().unwrap_or(usize::MAX);
        let (choice, memory) = (Choice::new(r#mod, dtype)?, Memory(max_memory.unwrap_or(default)));
        let system =
            if rows { choice.make_rows(columns, memory) } else { choice.make(false, memory) }?;
        Ok(Self { system: Mutex::new(system), has_rows: rows })
    }

    fn variable(&mut self) -> PyResult<usize> {
        self.add(Node::Variable)
    }

    fn unknown(&mut self, name: &str) -> PyResult<usize> {
        self.add(Node::Unknown(name))
    }

    fn constant(&mut self, value: &Bound<PyAny>) -> PyResult<usize> {
        self.add(Node::Constant(value))
    }

    /// A known series, and its length if that has shown.
    fn known(&mut self, values: &Bound<PyAny>) -> PyResult<(usize, Option<usize>)> {
        self.system().known(values)
    }

    fn unary(&mut self, name: &str, f: usize) -> PyResult<usize> {
        self.add(Node::Unary(name, f))
    }

    fn binary(&mut self, name: &str, f: usize, g: usize) -> PyResult<usize> {
        self.add(Node::Binary(name, f, g))
    }

    fn power(&mut self, f: usize, numerator: i128, denominator: u64) -> PyResult<usize> {
        self.add(Node::Power(f, numerator, denominator))
    }

    fn define(&mut self, unknown: usize, value: usize) -> PyResult<()> {
        self.system().state(Statement::Define(unknown, value))
    }

    fn equate(&mut self, left: usize, right: usize) -> PyResult<()> {
        self.system().state(Statement::Equate(left, right))
    }

    fn starts(&mut self, unknown: usize, values: &Bound<PyAny>) -> PyResult<()> {
        self.system().state(Statement::Starts(unknown, values))
    }

    /// Coefficients from `start` up to `stop`, or coefficient `start` alone.
    fn read<'py>(
        &mut self,
        py: Python<'py>,
        f: usize,
        start: usize,
        stop: Option<usize>,
    ) -> Object<'py> {
        if stop.unwrap_or(start) > Problem::MAX_TERMS {
            let message = format!("too many terms: the limit is {}", Problem::MAX_TERMS);
            return Err(refusal(ErrorKind::Limit, message));
        }
        self.system().read(py, f, start, stop)
    }
}
