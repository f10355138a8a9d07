//! The online products as Python classes.

use crate::arrays::{Inputs, Outputs, expect_length, part_from};
use crate::errors::{exception, refusal};
use crate::filter::{Filter, SavedFilter, Semi};
use crate::memory::{self, Growth};
use crate::rings::{Choice, Make, Object, PyRing};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use relaxis::ErrorKind;
use relaxis::product::{self, Method};
use std::ops::Range;
use std::time::{Duration, Instant};

/// The argument `out`.
pub type Out<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// The ring of a product, and how it rounds.
#[derive(Clone, Copy)]
struct Numbers {
    choice: Choice,
    fast: bool,
    single: bool,
}

impl Numbers {
    fn new(modulus: Out, dtype: Out, fast: bool, single: bool) -> PyResult<Self> {
        if single && !fast {
            return Err(refusal(ErrorKind::InvalidArgument, "single needs fast=True"));
        }
        Ok(Self { choice: Choice::new(modulus, dtype)?, fast, single })
    }

    /// The arguments of [`Numbers::resumed`]. Pickles hold them, so they stay as they are.
    fn pickled(self) -> (Option<u128>, Option<&'static str>, &'static str) {
        let mode = ["plain", "fast", "single"][usize::from(self.fast) + usize::from(self.single)];
        match self.choice {
            Choice::Exact => (None, None, mode),
            Choice::Modulo(modulus) => (Some(modulus), None, mode),
            Choice::Real => (None, Some("float"), mode),
            Choice::Complex => (None, Some("complex"), mode),
        }
    }

    fn resumed((modulus, dtype, mode): Pickled) -> PyResult<Self> {
        if !["plain", "fast", "single"].contains(&&*mode) {
            let message = format!("the saved state has the unknown mode {mode:?}");
            return Err(refusal(ErrorKind::InvalidArgument, message));
        }
        Self::new(modulus.as_ref(), dtype.as_ref(), mode != "plain", mode == "single")
    }
}

type Pickled<'py> = (Option<Bound<'py, PyAny>>, Option<Bound<'py, PyAny>>, String);

/// The product of two series that both arrive one coefficient at a time.
///
/// Numbers are exact unless `mod` (1 to 2**64) or `dtype` (float or complex) is given. With a
/// `dtype`, `fast` takes the plain transform, whose errors are relative to the largest values.
/// `method` names the schedule, which changes only the speed. n pushes cost O(n log^2 n).
/// A product can be copied and pickled.
#[pyclass(module = "relaxis")]
pub(crate) struct Relaxed(Box<dyn Full>, Numbers);

#[pymethods]
impl Relaxed {
    #[new]
    #[pyo3(signature = (*, r#mod=None, dtype=None, fast=false, method="auto"))]
    fn new(r#mod: Out, dtype: Out, fast: bool, method: &str) -> PyResult<Self> {
        let method: Method = method.parse().map_err(exception)?;
        let numbers = Numbers::new(r#mod, dtype, fast, false)?;
        Ok(Self(numbers.choice.make(fast, method)?, numbers))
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

    /// Push the pairs of two sequences of one length, and return the outputs, in `out` if given.
    #[pyo3(signature = (a, b, /, *, out=None))]
    fn extend<'py>(
        &mut self,
        a: &Bound<'py, PyAny>,
        b: &Bound<'py, PyAny>,
        out: Out<'_, 'py>,
    ) -> Object<'py> {
        self.0.extend(a, b, out)
    }

    /// The next output without its terms in a[k] and b[k]: the sum over 0 < i < k.
    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py> {
        self.0.history(py)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Object<'py> {
        let state = PyBytes::new(py, &self.0.save()?);
        (py.get_type::<Self>().getattr("_resume")?, (state, self.1.pickled())).into_bound_py_any(py)
    }

    #[classmethod]
    fn _resume(class: &Bound<PyType>, state: &[u8], numbers: Pickled) -> PyResult<Self> {
        let numbers = Numbers::resumed(numbers)?;
        Ok(Self(numbers.choice.make(numbers.fast, SavedPairs(class.py(), state))?, numbers))
    }
}

/// The product of a series that arrives one coefficient at a time and a known kernel.
///
/// The kernel is zero past its end. An iterator, or a function of the index, is read as far as it
/// is needed. With `width`, each input and output is a vector of that many values, all convolved
/// with the one kernel. A kernel of shape (L, D) has a column for each of D channels, and one of
/// shape (L, p, q) takes vectors of q values to vectors of p. With `fast`, `single` allows single
/// precision, and gives arrays of it. The other arguments are those of `Relaxed`.
#[pyclass(module = "relaxis")]
pub(crate) struct SemiRelaxed(Box<dyn Semi>, Numbers);

#[pymethods]
impl SemiRelaxed {
    #[new]
    #[pyo3(signature = (
        kernel, *, r#mod=None, dtype=None, fast=false, method="auto", width=None, single=false
    ))]
    fn new(
        kernel: &Bound<PyAny>,
        r#mod: Out,
        dtype: Out,
        fast: bool,
        method: &str,
        width: Option<usize>,
        single: bool,
    ) -> PyResult<Self> {
        let method = method.parse().map_err(exception)?;
        let numbers = Numbers::new(r#mod, dtype, fast, single)?;
        Ok(Self(numbers.choice.make(fast, Filter { kernel, method, width, single })?, numbers))
    }

    /// The index k of the next coefficient: how many values were pushed.
    #[getter]
    fn index(&self) -> usize {
        self.0.index()
    }

    /// Take a[k], and return the sum of kernel[k - i] * a[i] over 0 <= i <= k.
    ///
    /// A vector is written to the array `out`, if that is given.
    #[pyo3(signature = (a, /, *, out=None))]
    fn push<'py>(&mut self, a: &Bound<'py, PyAny>, out: Out<'_, 'py>) -> Object<'py> {
        self.0.push(a, out)
    }

    /// Push each value or row of a sequence, and return the outputs, in `out` if given.
    #[pyo3(signature = (a, /, *, out=None))]
    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>, out: Out<'_, 'py>) -> Object<'py> {
        self.0.extend(a, out)
    }

    /// The next output without its term in a[k]: the sum over 0 <= i < k.
    #[pyo3(signature = (*, out=None))]
    fn history<'py>(&mut self, py: Python<'py>, out: Out<'_, 'py>) -> Object<'py> {
        self.0.history(py, out)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Object<'py> {
        let (state, vectors) = self.0.save()?;
        let arguments = (PyBytes::new(py, &state), self.1.pickled(), vectors);
        (py.get_type::<Self>().getattr("_resume")?, arguments).into_bound_py_any(py)
    }

    #[classmethod]
    fn _resume(
        class: &Bound<PyType>,
        state: &[u8],
        numbers: Pickled,
        vectors: bool,
    ) -> PyResult<Self> {
        let numbers = Numbers::resumed(numbers)?;
        let saved = SavedFilter { py: class.py(), state, vectors, single: numbers.single };
        Ok(Self(numbers.choice.make(numbers.fast, saved)?, numbers))
    }
}

pub trait Full: Send + Sync {
    fn index(&self) -> usize;
    fn push<'py>(&mut self, a: &Bound<'py, PyAny>, b: &Bound<'py, PyAny>) -> Object<'py>;
    fn extend<'py>(
        &mut self,
        a: &Bound<'py, PyAny>,
        b: &Bound<'py, PyAny>,
        out: Out<'_, 'py>,
    ) -> Object<'py>;
    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py>;
    fn save(&self) -> PyResult<Vec<u8>>;
}

impl Make for Method {
    type Made = Box<dyn Full>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        let product = product::Relaxed::with_method(&ring, self);
        Ok(Box::new(Pairs { room: Room::new(&ring, self, 1), product, ring }))
    }
}

struct SavedPairs<'a, 'py>(Python<'py>, &'a [u8]);

impl Make for SavedPairs<'_, '_> {
    type Made = Box<dyn Full>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        let Self(py, state) = self;
        memory::allow((state.len() / 16).saturating_mul(ring.bytes_per_term()))?;
        let product = py.detach(|| product::Relaxed::resume(&ring, state)).map_err(exception)?;
        Ok(Box::new(Pairs { room: Room::new(&ring, product.method(), 1), product, ring }))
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
    /// Past this many terms, they grow no more.
    pub most: usize,
    /// Up to this many, nothing need be asked.
    allowed: usize,
    has_digits: bool,
    growth: Growth,
}

impl Room {
    pub fn new<R: PyRing>(ring: &R, method: Method, products: usize) -> Self {
        let copies =
            if let Method::Nested { levels, .. } = method { 3 << (levels - 2).min(4) } else { 1 };
        let bytes_per_term = products.saturating_mul(copies * ring.bytes_per_term());
        let (has_digits, growth) = (R::HAS_DIGITS, Growth::default());
        Self { bytes_per_term, most: usize::MAX, allowed: 0, has_digits, growth }
    }

    /// Refuses to let the products grow to `terms`, if the memory will not last.
    #[inline(always)]
    pub fn allow(&mut self, terms: usize) -> PyResult<()> {
        if terms <= self.allowed { Ok(()) } else { self.grow(terms) }
    }

    #[cold]
    fn grow(&mut self, terms: usize) -> PyResult<()> {
        let rounded = terms.min(self.most).next_power_of_two();
        self.growth.allow(rounded, || self.bytes_per_term)?;
        if self.has_digits {
            return memory::watch();
        }
        self.allowed = if terms >= self.most { usize::MAX } else { rounded };
        Ok(())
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

    fn extend<'py>(
        &mut self,
        a: &Bound<'py, PyAny>,
        b: &Bound<'py, PyAny>,
        out: Out<'_, 'py>,
    ) -> Object<'py> {
        let (py, Self { ring, product, room }) = (a.py(), self);
        let mut inputs = [Inputs::new(ring, a, &[])?, Inputs::new(ring, b, &[])?];
        inputs.iter_mut().try_for_each(|inputs| part_from(ring, inputs, out))?;
        let [a, b] = inputs.each_ref().map(Inputs::source);
        expect_length(b.len(), a.len())?;
        room.allow(product.index() + a.len())?;
        let mut outputs = Outputs::<R>::new(py, out, &[a.len()], false)?;
        let (mut sink, mut values, mut others) = (outputs.sink(), Vec::new(), Vec::new());
        in_slices(py, a.len(), RUN, &mut |steps| {
            a.read(ring, steps.clone(), &mut values);
            b.read(ring, steps.clone(), &mut others);
            let pairs = values.iter_mut().zip(others.drain(..));
            pairs.for_each(|(a, b)| *a = product.push(a.clone(), b));
            sink.write(steps.start, &values);
        })?;
        outputs.finish(py)
    }

    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py> {
        R::object(py, &self.product.history())
    }

    fn save(&self) -> PyResult<Vec<u8>> {
        memory::allow(self.product.index().saturating_mul(8 * size_of::<R::Elem>().max(8)))?;
        Ok(self.product.save())
    }
}

/// The clock costs as much as a push, so it is read after this many.
pub const RUN: usize = 64;

/// Takes the steps `0..count`, `run` at a time, without the interpreter's lock. It looks at signals
/// and memory between slices of time.
pub fn in_slices(
    py: Python,
    count: usize,
    run: usize,
    steps: &mut (dyn FnMut(Range<usize>) + Send),
) -> PyResult<()> {
    const SLICE: Duration = Duration::from_millis(50);
    let mut done = 0;
    loop {
        py.detach(|| {
            let start = Instant::now();
            while done < count && start.elapsed() < SLICE {
                steps(done..count.min(done + run));
                done += run;
            }
        });
        if done >= count {
            return Ok(());
        }
        py.check_signals()?;
        memory::watch()?;
    }
}
