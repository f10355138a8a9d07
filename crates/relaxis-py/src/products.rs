//! The online products as Python classes.

use crate::errors::{exception, refusal};
use crate::filter::{Filter, Semi};
use crate::memory::{self, Growth};
use crate::rings::{Choice, Make, Object, PyRing};
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::product::{self, Method};
use std::time::{Duration, Instant};

/// The product of two series that both arrive one coefficient at a time.
///
/// Numbers are exact unless `mod` (1 to 2**64) or `dtype` (float or complex) is given. With a
/// `dtype`, `fast` takes the plain transform, whose errors are relative to the largest values.
/// `method` names the schedule, which changes only the speed. n pushes cost O(n log^2 n).
#[pyclass(module = "relaxis")]
pub(crate) struct Relaxed(Box<dyn Full>);

#[pymethods]
impl Relaxed {
    #[new]
    #[pyo3(signature = (*, r#mod=None, dtype=None, fast=false, method="auto"))]
    fn new(
        r#mod: Option<&Bound<PyAny>>,
        dtype: Option<&Bound<PyAny>>,
        fast: bool,
        method: &str,
    ) -> PyResult<Self> {
        let method: Method = method.parse().map_err(exception)?;
        Choice::new(r#mod, dtype)?.make(fast, method).map(Self)
    }

    /// The index k of the next coefficient: how many pairs were pushed.
    #[getter]
    fn index(&self) -> usize {
        self.0.index()
    }

    /// Take a[k] and b[k], and return the sum of a[i] * b[k - i] over 0 <= i <= k.
    #[pyo3(signature = (a, b, /))]
    fn push<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py> {
        self.0.push(a, b)
    }

    /// Push the pairs of two sequences of one length, and return the outputs.
    #[pyo3(signature = (a, b, /))]
    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py> {
        self.0.extend(a, b)
    }

    /// The next output without its terms in a[k] and b[k]: the sum over 0 < i < k.
    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py> {
        self.0.history(py)
    }
}

/// The product of a series that arrives one coefficient at a time and a known kernel.
///
/// The kernel is zero past its end. An iterator, or a function of the index, is read as far as it
/// is needed. With `width`, each input and output is a vector of that many values, all convolved
/// with the one kernel. The other arguments are those of `Relaxed`.
#[pyclass(module = "relaxis")]
pub(crate) struct SemiRelaxed(Box<dyn Semi>);

#[pymethods]
impl SemiRelaxed {
    #[new]
    #[pyo3(signature = (kernel, *, r#mod=None, dtype=None, fast=false, method="auto", width=None))]
    fn new(
        kernel: &Bound<PyAny>,
        r#mod: Option<&Bound<PyAny>>,
        dtype: Option<&Bound<PyAny>>,
        fast: bool,
        method: &str,
        width: Option<usize>,
    ) -> PyResult<Self> {
        let method = method.parse().map_err(exception)?;
        Choice::new(r#mod, dtype)?.make(fast, Filter { kernel, method, width }).map(Self)
    }

    /// The index k of the next coefficient: how many values were pushed.
    #[getter]
    fn index(&self) -> usize {
        self.0.index()
    }

    /// Take a[k], and return the sum of a[i] * kernel[k - i] over 0 <= i <= k.
    #[pyo3(signature = (a, /))]
    fn push<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py> {
        self.0.push(a)
    }

    /// Push each value of a sequence, or each row if there is a width, and return the outputs.
    #[pyo3(signature = (a, /))]
    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py> {
        self.0.extend(a)
    }

    /// The next output without its term in a[k]: the sum over 0 <= i < k.
    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py> {
        self.0.history(py)
    }
}

pub trait Full: Send + Sync {
    fn index(&self) -> usize;
    fn push<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py>;
    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py>;
    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py>;
}

impl Make for Method {
    type Made = Box<dyn Full>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        let product = product::Relaxed::with_method(&ring, self);
        Ok(Box::new(Pairs { room: Room::new(&ring, self, 1), product, ring }))
    }
}

struct Pairs<R: PyRing> {
    ring: R,
    product: product::Relaxed<R>,
    room: Room,
}

/// The memory of products, whose stores double as their length does.
pub struct Room {
    pub bytes_per_term: usize,
    has_digits: bool,
    growth: Growth,
}

impl Room {
    pub fn new<R: PyRing>(ring: &R, method: Method, width: usize) -> Self {
        let copies =
            if let Method::Nested { levels, .. } = method { 3 << (levels - 2).min(4) } else { 1 };
        let bytes_per_term = copies * width * ring.bytes_per_term();
        Self { bytes_per_term, has_digits: R::HAS_DIGITS, growth: Growth::default() }
    }

    /// Refuses to let the products grow to `terms`, if the memory will not last.
    #[inline]
    pub fn allow(&mut self, terms: usize) -> PyResult<()> {
        if self.has_digits {
            memory::watch()?;
        }
        self.growth.allow(terms.next_power_of_two(), || self.bytes_per_term)
    }
}

impl<R: PyRing> Full for Pairs<R> {
    fn index(&self) -> usize {
        self.product.index()
    }

    fn push<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py> {
        self.room.allow(self.product.index() + 1)?;
        R::object(a.py(), &self.product.push(self.ring.read(a)?, self.ring.read(b)?))
    }

    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py> {
        let (mut values, others) = (self.ring.read_all(a)?, self.ring.read_all(b)?);
        expect_length(others.len(), values.len())?;
        self.room.allow(self.product.index() + values.len())?;
        in_slices(a.py(), values.len(), |k| {
            values[k] = self.product.push(values[k].clone(), others[k].clone());
        })?;
        R::sequence(a.py(), values)
    }

    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py> {
        R::object(py, &self.product.history())
    }
}

pub fn expect_length(found: usize, expected: usize) -> PyResult<()> {
    if found == expected {
        return Ok(());
    }
    Err(refusal(ErrorKind::InvalidArgument, format!("expected {expected} values, not {found}")))
}

/// Runs steps `0..count` without the interpreter's lock, and looks at signals and memory between
/// slices of time.
pub fn in_slices(py: Python, count: usize, mut step: impl FnMut(usize) + Send) -> PyResult<()> {
    const SLICE: Duration = Duration::from_millis(50);
    /// The clock costs as much as a push, so it is read after this many.
    const RUN: usize = 64;
    let mut done = 0;
    loop {
        py.detach(|| {
            let start = Instant::now();
            while done < count && start.elapsed() < SLICE {
                (done..count.min(done + RUN)).for_each(&mut step);
                done += RUN;
            }
        });
        if done >= count {
            return Ok(());
        }
        py.check_signals()?;
        memory::watch()?;
    }
}
