//! A system of lazy series, behind `relaxis.System`. Series are known by their numbers.

use crate::errors::{self, exception, refusal};
use crate::rings::{Choice, Make, Object, PyRing};
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::equation::Problem;
use relaxis::series::{Elementary, Series, SeriesId, System};
use std::sync::{Mutex, PoisonError};

/// The series of one system.
#[pyclass(module = "relaxis._native")]
pub(crate) struct Graph {
    // A class must be `Sync`. The lock is never taken, since every method borrows mutably.
    system: Mutex<Box<dyn AnySystem>>,
    series: Vec<SeriesId>,
    notes_given: usize,
}

impl Graph {
    fn system(&mut self) -> &mut dyn AnySystem {
        self.system.get_mut().unwrap_or_else(PoisonError::into_inner).as_mut()
    }

    fn id(&self, number: usize) -> PyResult<SeriesId> {
        let id = self.series.get(number).copied();
        id.ok_or_else(|| refusal(ErrorKind::InvalidArgument, "no series has this number"))
    }

    fn add(&mut self, node: Node) -> PyResult<usize> {
        let id = self.system().build(node)?;
        self.series.push(id);
        Ok(self.series.len() - 1)
    }
}

#[pymethods]
impl Graph {
    #[new]
    fn new(
        r#mod: Option<&Bound<PyAny>>,
        dtype: Option<&Bound<PyAny>>,
        max_memory: Option<usize>,
    ) -> PyResult<Self> {
        let default = Problem::DEFAULT_MAX_MEMORY.try_into().unwrap_or(usize::MAX);
        let system =
            Choice::new(r#mod, dtype)?.make(false, Memory(max_memory.unwrap_or(default)))?;
        Ok(Self { system: Mutex::new(system), series: Vec::new(), notes_given: 0 })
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

    fn polynomial(&mut self, values: &Bound<PyAny>) -> PyResult<usize> {
        self.add(Node::Polynomial(values))
    }

    fn unary(&mut self, name: &str, f: usize) -> PyResult<usize> {
        self.add(Node::Unary(name, self.id(f)?))
    }

    fn binary(&mut self, name: &str, f: usize, g: usize) -> PyResult<usize> {
        self.add(Node::Binary(name, self.id(f)?, self.id(g)?))
    }

    fn power(&mut self, f: usize, numerator: i128, denominator: u64) -> PyResult<usize> {
        self.add(Node::Power(self.id(f)?, numerator, denominator))
    }

    fn define(&mut self, unknown: usize, value: usize) -> PyResult<()> {
        let statement = Statement::Define(self.id(unknown)?, self.id(value)?);
        self.system().state(statement)
    }

    fn equate(&mut self, left: usize, right: usize) -> PyResult<()> {
        let statement = Statement::Equate(self.id(left)?, self.id(right)?);
        self.system().state(statement)
    }

    fn initial(&mut self, unknown: usize, index: usize, value: &Bound<PyAny>) -> PyResult<()> {
        let statement = Statement::Initial(self.id(unknown)?, index, value);
        self.system().state(statement)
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
        let id = self.id(f)?;
        let values = self.system().read(py, id, start, stop)?;
        for note in self.system().notes().iter().skip(self.notes_given) {
            self.notes_given += 1;
            errors::warn::<errors::Note>(py, note)?;
        }
        Ok(values)
    }
}

enum Node<'a, 'py> {
    Variable,
    Unknown(&'a str),
    Constant(&'a Bound<'py, PyAny>),
    Polynomial(&'a Bound<'py, PyAny>),
    Unary(&'a str, SeriesId),
    Binary(&'a str, SeriesId, SeriesId),
    Power(SeriesId, i128, u64),
}

enum Statement<'a, 'py> {
    Define(SeriesId, SeriesId),
    Equate(SeriesId, SeriesId),
    Initial(SeriesId, usize, &'a Bound<'py, PyAny>),
}

/// A system over any ring.
trait AnySystem: Send {
    fn build(&self, node: Node) -> PyResult<SeriesId>;
    fn state(&self, statement: Statement) -> PyResult<()>;
    fn notes(&self) -> Vec<String>;
    fn read<'py>(
        &mut self,
        py: Python<'py>,
        f: SeriesId,
        start: usize,
        stop: Option<usize>,
    ) -> Object<'py>;
}

/// The bytes that a new system may take.
struct Memory(usize);

impl Make for Memory {
    type Made = Box<dyn AnySystem>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        let mut system = System::new(&ring);
        system.limit_memory(self.0);
        system.interrupt_when(errors::interrupted);
        Ok(Box::new(system))
    }
}

impl<R: PyRing> AnySystem for System<R> {
    fn build(&self, node: Node) -> PyResult<SeriesId> {
        let series = match node {
            Node::Variable => self.x(),
            Node::Unknown(name) => self.unknown(name),
            Node::Constant(value) => self.constant(self.ring().read(value)?),
            Node::Polynomial(values) => self.polynomial(self.ring().read_all(values)?),
            Node::Unary(name, f) => unary(name, self.series(f))?,
            Node::Binary(name, f, g) => binary(name, self.series(f), self.series(g))?,
            Node::Power(f, above, below) => self.series(f).pow_ratio(above, below, None),
        };
        Ok(series.id())
    }

    fn state(&self, statement: Statement) -> PyResult<()> {
        match statement {
            Statement::Define(f, g) => self.define(self.series(f), self.series(g)),
            Statement::Equate(f, g) => self.equate(self.series(f), self.series(g)),
            Statement::Initial(f, index, value) => {
                self.initial(self.series(f), index, self.ring().read(value)?)
            }
        }
        .map_err(exception)
    }

    fn notes(&self) -> Vec<String> {
        System::notes(self)
    }

    fn read<'py>(
        &mut self,
        py: Python<'py>,
        f: SeriesId,
        start: usize,
        stop: Option<usize>,
    ) -> Object<'py> {
        let range = start..stop.unwrap_or(start + 1);
        // The closure owns the mutable borrow, which is what may cross to another thread.
        let system = &mut *self;
        let values = py.detach(move || system.coefficients(f, range)).map_err(exception)?;
        if stop.is_some() { R::sequence(py, values) } else { R::object(py, &values[0]) }
    }
}

fn unary<'s, R: PyRing>(name: &str, f: Series<'s, R>) -> PyResult<Series<'s, R>> {
    use Elementary::*;
    Ok(match name {
        "derivative" => f.derivative(),
        "integral" => f.integral(),
        "revert" => f.revert(),
        "multisets" => f.multisets(),
        "sets" => f.sets(),
        "cycles" => f.cycles(),
        "exp" => f.apply(Exp),
        "log" => f.apply(Log),
        "sin" => f.apply(Sin),
        "cos" => f.apply(Cos),
        "tan" => f.apply(Tan),
        "sinh" => f.apply(Sinh),
        "cosh" => f.apply(Cosh),
        "tanh" => f.apply(Tanh),
        "asin" => f.apply(Asin),
        "acos" => f.apply(Acos),
        "atan" => f.apply(Atan),
        "asinh" => f.apply(Asinh),
        "acosh" => f.apply(Acosh),
        "atanh" => f.apply(Atanh),
        "lambert_w" => f.apply(LambertW),
        _ => return Err(unknown_operation(name)),
    })
}

fn binary<'s, R: PyRing>(
    name: &str,
    f: Series<'s, R>,
    g: Series<'s, R>,
) -> PyResult<Series<'s, R>> {
    Ok(match name {
        "+" => f + g,
        "-" => f - g,
        "*" => f * g,
        "/" => f / g,
        "**" => f.pow_series(g),
        "compose" => f.compose(g),
        "termwise" => f.termwise(g),
        _ => return Err(unknown_operation(name)),
    })
}

fn unknown_operation(name: &str) -> PyErr {
    refusal(ErrorKind::UnknownName, format!("unknown function `{name}`"))
}
