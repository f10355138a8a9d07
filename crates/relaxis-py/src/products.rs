//! The online products as Python classes.

use crate::errors::{exception, refusal};
use crate::numbers::as_array;
use crate::rings::{Choice, Make, Object, PyRing};
use numpy::PyUntypedArrayMethods;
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
/// The kernel is zero past its end. With `width`, each input and output is a vector of that many
/// values, all convolved with the one kernel. The other arguments are those of `Relaxed`.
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
        Ok(Box::new((product::Relaxed::with_method(&ring, self), ring)))
    }
}

impl<R: PyRing> Full for (product::Relaxed<R>, R) {
    fn index(&self) -> usize {
        self.0.index()
    }

    fn push<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py> {
        R::object(a.py(), &self.0.push(self.1.read(a)?, self.1.read(b)?))
    }

    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py> {
        let (mut values, others) = (self.1.read_all(a)?, self.1.read_all(b)?);
        expect_length(others.len(), values.len())?;
        in_slices(a.py(), values.len(), |k| {
            values[k] = self.0.push(values[k].clone(), others[k].clone());
        })?;
        R::sequence(a.py(), values)
    }

    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py> {
        R::object(py, &self.0.history())
    }
}

trait Semi: Send + Sync {
    fn index(&self) -> usize;
    fn push<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py>;
    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py>;
    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py>;
}

/// The most kernel values that the components of a vector may hold together, counting at least
/// `COMPONENT` for each.
const MAX_KERNEL_VALUES: usize = 1 << 28;
const COMPONENT: usize = 1 << 8;

struct Filter<'a, 'py> {
    kernel: &'a Bound<'py, PyAny>,
    method: Method,
    width: Option<usize>,
}

impl Make for Filter<'_, '_> {
    type Made = Box<dyn Semi>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        let kernel = ring.read_all(self.kernel)?;
        let widest = (MAX_KERNEL_VALUES / kernel.len().max(COMPONENT)).max(1);
        let width = self.width.unwrap_or(1);
        if !(1..=widest).contains(&width) {
            let message = format!("the width must be from 1 to {widest} for this kernel");
            return Err(refusal(ErrorKind::InvalidArgument, message));
        }
        let new = |_| product::SemiRelaxed::with_method(&ring, &kernel, self.method);
        let products = (0..width).map(new).collect();
        Ok(Box::new(Components { ring, products, vector: self.width.is_some() }))
    }
}

/// One product for each component of the state.
struct Components<R: PyRing> {
    ring: R,
    products: Vec<product::SemiRelaxed<R>>,
    /// Whether values are vectors, and not plain numbers.
    vector: bool,
}

impl<R: PyRing> Components<R> {
    fn read_vector(&self, vector: &Bound<PyAny>) -> PyResult<Vec<R::Elem>> {
        let values = self.ring.read_all(vector)?;
        expect_length(values.len(), self.products.len())?;
        Ok(values)
    }

    fn read_rows(&self, rows: &Bound<PyAny>) -> PyResult<Vec<R::Elem>> {
        if let Some(&[_, width]) = as_array(rows).map(|array| array.shape()) {
            expect_length(width, self.products.len())?;
            return self.ring.read_all(&rows.call_method0("ravel")?);
        }
        let mut values = Vec::new();
        for row in rows.try_iter()? {
            values.extend(self.read_vector(&row?)?);
            rows.py().check_signals()?;
        }
        Ok(values)
    }
}

/// Replaces each component of a vector by its output.
fn push_vector<R: PyRing>(products: &mut [product::SemiRelaxed<R>], vector: &mut [R::Elem]) {
    for (product, value) in products.iter_mut().zip(vector) {
        *value = product.push(value.clone());
    }
}

impl<R: PyRing> Semi for Components<R> {
    fn index(&self) -> usize {
        self.products[0].index()
    }

    fn push<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py> {
        if !self.vector {
            return R::object(a.py(), &self.products[0].push(self.ring.read(a)?));
        }
        let mut vector = self.read_vector(a)?;
        push_vector(&mut self.products, &mut vector);
        R::sequence(a.py(), vector)
    }

    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py> {
        let width = self.products.len();
        let mut values = if self.vector { self.read_rows(a)? } else { self.ring.read_all(a)? };
        in_slices(a.py(), values.len() / width, |k| {
            push_vector(&mut self.products, &mut values[k * width..][..width]);
        })?;
        if self.vector { R::table(a.py(), values, width) } else { R::sequence(a.py(), values) }
    }

    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py> {
        if self.vector {
            R::sequence(py, self.products.iter_mut().map(|product| product.history()).collect())
        } else {
            R::object(py, &self.products[0].history())
        }
    }
}

fn expect_length(found: usize, expected: usize) -> PyResult<()> {
    if found == expected {
        return Ok(());
    }
    Err(refusal(ErrorKind::InvalidArgument, format!("expected {expected} values, not {found}")))
}

/// Runs steps `0..count` without the interpreter's lock, and looks for signals between slices of
/// time.
fn in_slices(py: Python, count: usize, mut step: impl FnMut(usize) + Send) -> PyResult<()> {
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
    }
}
