//! The native part of the Python package: conversions, and no mathematics.

#![forbid(unsafe_code)]

mod arrays;
mod cluster;
mod direct;
mod errors;
mod filter;
mod graph;
mod inputs;
mod integral;
mod known;
mod memory;
mod numbers;
mod operations;
mod poly;
mod products;
mod rings;
mod rows;
mod sequences;
mod solve;
mod system;
mod tail;

/// The native part of relaxis. Import from `relaxis` itself.
#[pyo3::pymodule(name = "_native")]
mod native {
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use crate::{
        cluster::Worker,
        errors::{AccuracyWarning, Error, Note},
        graph::Graph,
        integral::{fractional, volterra},
        poly::call,
        products::{Relaxed, SemiRelaxed},
        solve::Problem,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &Bound<PyModule>) -> PyResult<()> {
        set_threads(0);
        Ok(())
    }

    /// Let long computations use up to `count` threads, or with 0, the default, one for each core.
    ///
    /// Results do not depend on it.
    #[pyfunction]
    fn set_threads(count: usize) {
        relaxis::set_threads(count);
    }

    /// Run the `relaxis` command, and return its exit status. `arguments[0]` is its name.
    #[pyfunction]
    fn run(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| relaxis_cli::run(arguments))
    }
}
