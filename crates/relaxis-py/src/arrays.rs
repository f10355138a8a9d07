//! The inputs and outputs of products, which are read and written where NumPy keeps them.

use crate::errors::refusal;
use crate::memory;
use crate::numbers::is_masked;
use crate::rings::{Object, PyRing};
use crate::sequences::{self, Meter, as_array};
use numpy::{
    Element, PyArrayDyn, PyArrayMethods, PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use relaxis::ErrorKind;
use std::ops::Range;

pub fn expect_length(found: usize, expected: usize) -> PyResult<()> {
    if found == expected {
        return Ok(());
    }
    Err(refusal(ErrorKind::InvalidArgument, format!("expected {expected} values, not {found}")))
}

/// Numbers from Python, in one flat list.
pub enum Inputs<'py, R: PyRing> {
    List(Vec<R::Elem>),
    Usual(PyReadonlyArrayDyn<'py, R::Usual>),
    Other(PyReadonlyArrayDyn<'py, R::Other>),
}

/// [`Inputs`], for use without the interpreter's lock.
pub enum Source<'a, R: PyRing> {
    List(&'a [R::Elem]),
    Usual(&'a [R::Usual]),
    Other(&'a [R::Other]),
}

impl<'py, R: PyRing> Inputs<'py, R> {
    /// Any number of items of `shape`. An array is lent, unless it needs a conversion or is in use.
    pub fn new(ring: &R, values: &Bound<'py, PyAny>, shape: &[usize]) -> PyResult<Self> {
        let is_plain = |array: &&Bound<PyUntypedArray>| {
            array.ndim() > 0 && array.shape()[1..].iter().eq(shape) && array.is_c_contiguous()
        };
        if as_array(values).filter(is_plain).is_some()
            && let Some(lent) =
                lend(values).map(Self::Usual).or_else(|| lend(values).map(Self::Other))
        {
            return Ok(lent);
        }
        read_items(ring, values, shape).map(Self::List)
    }

    pub fn source(&self) -> Source<'_, R> {
        match self {
            Self::List(values) => Source::List(values),
            Self::Usual(array) => Source::Usual(array.as_slice().unwrap_or_default()),
            Self::Other(array) => Source::Other(array.as_slice().unwrap_or_default()),
        }
    }

    /// Shows all the elements to `work`. Floats stay in an array, whose memory is cheaper to get.
    pub fn with_all<T>(
        self,
        ring: &R,
        work: impl FnOnce(&[R::Elem]) -> PyResult<T>,
    ) -> PyResult<T> {
        let array = match self {
            Self::Usual(array) if R::as_elements(&[]).is_some() => array,
            Self::Other(array) if R::as_elements(&[]).is_some() => {
                memory::allow(array.len().saturating_mul(size_of::<R::Usual>()))?;
                array.cast_array(false)?.try_into_readonly()?
            }
            _ => return work(&self.into_list(ring)?),
        };
        work(R::as_elements(array.as_slice()?).unwrap_or_default())
    }

    pub fn into_list(self, ring: &R) -> PyResult<Vec<R::Elem>> {
        if let Self::List(values) = self {
            return Ok(values);
        }
        let (source, mut values) = (self.source(), Vec::new());
        memory::allow(source.len().saturating_mul(2 * size_of::<R::Elem>()))?;
        source.read(ring, 0..source.len(), &mut values);
        Ok(values)
    }
}

/// The memory of an array of `T`. A subclass, such as a masked array, may mean more than that.
fn lend<'py, T: Element>(array: &Bound<'py, PyAny>) -> Option<PyReadonlyArrayDyn<'py, T>> {
    let lent = array.cast_exact::<PyArrayDyn<T>>().ok()?.try_readonly().ok()?;
    lent.as_slice().is_ok().then_some(lent)
}

fn read_items<R: PyRing>(
    ring: &R,
    items: &Bound<PyAny>,
    shape: &[usize],
) -> PyResult<Vec<R::Elem>> {
    let Some((&length, inner)) = shape.split_first() else { return ring.read_all(items) };
    let items = &sequences::rows(items)?;
    if let Some(array) = as_array(items).filter(|array| array.ndim() == shape.len() + 1) {
        let mut lengths = array.shape()[1..].iter().zip(shape);
        lengths.try_for_each(|(&found, &expected)| expect_length(found, expected))?;
        return ring.read_all(&items.call_method0("ravel")?);
    }
    let (mut values, mut meter, is_sized) = (Vec::new(), Meter::default(), items.len().is_ok());
    for item in items.try_iter()? {
        let item = Inputs::new(ring, &item?, inner)?.into_list(ring)?;
        expect_length(item.len() / inner.iter().product::<usize>().max(1), length)?;
        let digits: usize = item.iter().map(R::digit_bytes).sum();
        meter.add(items.py(), size_of_val(&item[..]).max(64) + digits)?;
        if !is_sized {
            meter.check_end()?;
        }
        values.extend(item);
        items.py().check_signals()?;
    }
    Ok(values)
}

impl<R: PyRing> Source<'_, R> {
    pub fn len(&self) -> usize {
        match self {
            Self::List(values) => values.len(),
            Self::Usual(values) => values.len(),
            Self::Other(values) => values.len(),
        }
    }

    /// Replaces `out` by the values in `range`.
    pub fn read(&self, ring: &R, range: Range<usize>, out: &mut Vec<R::Elem>) {
        out.clear();
        match self {
            Self::List(values) => out.extend_from_slice(&values[range]),
            Self::Usual(values) => out.extend(values[range].iter().map(|&x| ring.take_usual(x))),
            Self::Other(values) => out.extend(values[range].iter().map(|&x| ring.take_other(x))),
        }
    }
}

/// The place for numbers that go to Python.
pub enum Outputs<'py, R: PyRing> {
    /// Exact ones, perhaps in rows of this width.
    List(Vec<R::Elem>, Option<usize>),
    Usual(PyReadwriteArrayDyn<'py, R::Usual>),
    Single(PyReadwriteArrayDyn<'py, R::Other>),
}

/// [`Outputs`], for use without the interpreter's lock.
pub enum Sink<'a, R: PyRing> {
    List(&'a mut Vec<R::Elem>),
    Usual(&'a mut [R::Usual]),
    Single(&'a mut [R::Other]),
}

impl<'py, R: PyRing> Outputs<'py, R> {
    /// The caller's array `out`, which must have this shape, or else a new one.
    pub fn new(
        py: Python<'py>,
        out: Option<&Bound<'py, PyAny>>,
        shape: &[usize],
        single: bool,
    ) -> PyResult<Self> {
        if out.is_none() {
            let count = shape.iter().fold(1, |count: usize, &length| count.saturating_mul(length));
            memory::allow(count.saturating_mul(size_of::<R::Elem>().max(8)))?;
        }
        match out {
            Some(_) if R::HAS_DIGITS => {
                Err(refusal(ErrorKind::InvalidArgument, "out needs a mod or a dtype"))
            }
            None if R::HAS_DIGITS => Ok(Self::List(Vec::new(), shape.get(1).copied())),
            _ if single => array(py, out, shape).map(Self::Single),
            _ => array(py, out, shape).map(Self::Usual),
        }
    }

    pub fn sink(&mut self) -> Sink<'_, R> {
        match self {
            Self::List(values, _) => Sink::List(values),
            Self::Usual(array) => Sink::Usual(array.as_slice_mut().unwrap_or_default()),
            Self::Single(array) => Sink::Single(array.as_slice_mut().unwrap_or_default()),
        }
    }

    pub fn finish(self, py: Python<'py>) -> Object<'py> {
        match self {
            Self::List(values, None) => R::sequence(py, values),
            Self::List(values, Some(width)) => R::table(py, values, width),
            Self::Usual(array) => Ok(array.as_any().clone()),
            Self::Single(array) => Ok(array.as_any().clone()),
        }
    }
}

fn array<'py, T: Element>(
    py: Python<'py>,
    out: Option<&Bound<'py, PyAny>>,
    shape: &[usize],
) -> PyResult<PyReadwriteArrayDyn<'py, T>> {
    let Some(out) = out else {
        return Ok(PyArrayDyn::zeros(py, shape, false).try_into_readwrite()?);
    };
    let invalid = |message: String| Err(refusal(ErrorKind::InvalidArgument, message));
    let Ok(array) = out.cast::<PyArrayDyn<T>>() else {
        let found = match as_array(out) {
            Some(array) => array.dtype().to_string(),
            None => out.get_type().name()?.to_string(),
        };
        let message = format!("out must be an array of {}, not {found}", numpy::dtype::<T>(py));
        return Err(PyTypeError::new_err(message));
    };
    if array.shape() != shape {
        let [expected, found] = [shape, array.shape()].map(|shape| PyTuple::new(py, shape));
        return invalid(format!("out must have the shape {}, not {}", expected?, found?));
    }
    if !out.is_exact_instance_of::<PyArrayDyn<T>>() && is_masked(out)? {
        return invalid("out has masked values".into());
    }
    match array.try_readwrite() {
        Ok(lent) if array.is_c_contiguous() && lent.as_slice().is_ok() => Ok(lent),
        Ok(_) => invalid("out must be aligned, and contiguous in C order".into()),
        Err(_) => invalid("out must be writeable, and not in use by another call".into()),
    }
}

/// Makes `inputs` a copy if it may share memory with `out`, which is then free to be written.
pub fn part_from<R: PyRing>(
    ring: &R,
    inputs: &mut Inputs<'_, R>,
    out: Option<&Bound<PyAny>>,
) -> PyResult<()> {
    fn span<T: Element>(array: &Bound<PyArrayDyn<T>>) -> Range<usize> {
        array.data().addr()..array.data().addr() + array.len() * size_of::<T>()
    }
    let Some(out) = out else { return Ok(()) };
    let read = match inputs {
        Inputs::List(_) => return Ok(()),
        Inputs::Usual(array) => span(array),
        Inputs::Other(array) => span(array),
    };
    let usual = out.cast::<PyArrayDyn<R::Usual>>().map(span);
    if let Ok(written) = usual.or_else(|_| out.cast::<PyArrayDyn<R::Other>>().map(span))
        && (read == written || read.start < written.end && written.start < read.end)
    {
        *inputs =
            Inputs::List(std::mem::replace(inputs, Inputs::List(Vec::new())).into_list(ring)?);
    }
    Ok(())
}

impl<R: PyRing> Sink<'_, R> {
    /// Writes the values from index `start` on. They come in order.
    pub fn write(&mut self, start: usize, values: &[R::Elem]) {
        match self {
            Self::List(list) => list.extend_from_slice(values),
            Self::Usual(out) => {
                out[start..].iter_mut().zip(values).for_each(|(out, x)| *out = R::give_usual(x));
            }
            Self::Single(out) => {
                out[start..].iter_mut().zip(values).for_each(|(out, x)| *out = R::give_other(x));
            }
        }
    }
}
