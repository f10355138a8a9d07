//! The two ends of an exact run that is shared over an executor. `_cluster.py` lies between them.

use crate::errors::{self, exception};
use crate::solve::on_signal;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use relaxis::equation::{self, Executor};
use relaxis::{Error, ErrorKind, Result};

/// A `_cluster.Dispatcher`.
#[derive(Debug)]
pub struct Dispatcher(pub Py<PyAny>);

impl Dispatcher {
    /// Calls into Python, where an exception stops the run.
    fn call<T>(&self, call: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> Result<T> {
        Python::attach(|py| call(self.0.bind(py))).map_err(|cause| {
            errors::stop_for(cause);
            Error::new(ErrorKind::Interrupted, "the executor has failed")
        })
    }
}

impl Executor for Dispatcher {
    fn width(&self) -> usize {
        // To read an attribute runs no Python code, so no signal is lost here.
        Python::attach(|py| self.0.getattr(py, "width")?.extract(py)).unwrap_or(0)
    }

    fn begin(&self, brief: &[u8]) -> Result<()> {
        self.call(|own| own.call_method1("begin", (brief,)).map(drop))
    }

    fn run(&self, tasks: Vec<Vec<u8>>) -> Result<Vec<Option<Vec<u8>>>> {
        let results: Vec<Option<PyBackedBytes>> =
            self.call(|own| own.call_method1("run", (tasks,))?.extract())?;
        Ok(results.into_iter().map(|result| Some(result?.to_vec())).collect())
    }
}

/// Does the tasks of one exact run.
#[pyclass(module = "relaxis._native", frozen)]
pub(crate) struct Worker(equation::Worker);

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python, brief: &[u8]) -> PyResult<Self> {
        py.detach(|| equation::Worker::new(brief)).map(Self).map_err(exception)
    }

    /// The result of a task.
    fn run<'py>(&self, py: Python<'py>, task: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
        let result = py.detach(|| self.0.run(task, on_signal())).map_err(exception)?;
        Ok(PyBytes::new(py, &result))
    }
}
