//! The products behind `SemiRelaxed`: one kernel, and a number or a vector at each step.

use crate::errors::refusal;
use crate::known::Known;
use crate::memory;
use crate::products::{Room, expect_length, in_slices};
use crate::rings::{Make, Object, PyRing};
use crate::sequences::{self, Meter, as_array};
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::product::{Method, SemiRelaxed};

pub trait Semi: Send + Sync {
    fn index(&self) -> usize;
    fn push<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py>;
    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py>;
    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py>;
}

/// The most kernel values that the components of a vector may hold together, counting at least
/// `COMPONENT` for each.
const MAX_KERNEL_VALUES: usize = 1 << 28;
const COMPONENT: usize = 1 << 8;

pub struct Filter<'a, 'py> {
    pub kernel: &'a Bound<'py, PyAny>,
    pub method: Method,
    pub width: Option<usize>,
}

impl Make for Filter<'_, '_> {
    type Made = Box<dyn Semi>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        let kernel = Known::new(&ring, self.kernel)?;
        let widest = (MAX_KERNEL_VALUES / kernel.values.len().max(COMPONENT)).max(1);
        let width = self.width.unwrap_or(1);
        if !(1..=widest).contains(&width) {
            let message = format!("the width must be from 1 to {widest} for this kernel");
            return Err(refusal(ErrorKind::InvalidArgument, message));
        }
        let products = new_products(&ring, &kernel.values, self.method, width)?;
        let (method, vector, reach) = (self.method, self.width.is_some(), kernel.values.len());
        let room = Room::new(&ring, method, width);
        let open = (!kernel.tail.is_ended()).then_some(Open { kernel, inputs: Vec::new() });
        Ok(Box::new(Components { ring, method, products, vector, reach, open, room }))
    }
}

fn new_products<R: PyRing>(
    ring: &R,
    kernel: &[R::Elem],
    method: Method,
    width: usize,
) -> PyResult<Vec<SemiRelaxed<R>>> {
    let each = size_of::<SemiRelaxed<R>>()
        + size_of_val(kernel)
        + kernel.iter().map(R::digit_bytes).sum::<usize>();
    memory::allow(each.saturating_mul(2 * width))?;
    Ok((0..width).map(|_| SemiRelaxed::with_method(ring, kernel, method)).collect())
}

/// One product for each component of the state.
struct Components<R: PyRing> {
    ring: R,
    method: Method,
    products: Vec<SemiRelaxed<R>>,
    /// Whether values are vectors, and not plain numbers.
    vector: bool,
    /// How much of the kernel the products have.
    reach: usize,
    open: Option<Open<R>>,
    room: Room,
}

/// A kernel whose end has not come. When more of it is needed, twice as much is read, and new
/// products take the inputs again.
struct Open<R: PyRing> {
    kernel: Known<R>,
    inputs: Vec<R::Elem>,
}

impl<R: PyRing> Components<R> {
    /// Makes sure of the memory and the kernel for `count` more outputs.
    #[inline]
    fn prepare(&mut self, py: Python, count: usize) -> PyResult<()> {
        let end = self.index() + count;
        let forgets = matches!(self.method, Method::Auto | Method::Multiway { .. });
        let kept = if forgets && self.open.is_none() { end.min(2 * self.reach) } else { end };
        self.room.allow(kept)?;
        if self.open.is_some() && end > self.reach { self.lengthen(py, end) } else { Ok(()) }
    }

    #[cold]
    fn lengthen(&mut self, py: Python, end: usize) -> PyResult<()> {
        let Some(Open { kernel, inputs }) = &mut self.open else { return Ok(()) };
        kernel.advance(py, end.max(2 * self.reach))?;
        if let Some(error) = kernel.tail.failure(py).filter(|_| kernel.values.len() < end) {
            return Err(error);
        }
        let width = self.products.len();
        memory::allow(end.next_power_of_two().saturating_mul(self.room.bytes_per_term))?;
        let mut products = new_products(&self.ring, &kernel.values, self.method, width)?;
        in_slices(py, inputs.len(), |at| drop(products[at % width].push(inputs[at].clone())))?;
        (self.products, self.reach) = (products, kernel.values.len());
        self.open.take_if(|open| open.kernel.tail.is_ended());
        Ok(())
    }

    /// Replaces each component of a vector by its output.
    #[inline]
    fn push_vector(&mut self, vector: &mut [R::Elem]) {
        if let Some(open) = &mut self.open {
            open.inputs.extend_from_slice(vector);
        }
        for (product, value) in self.products.iter_mut().zip(vector) {
            *value = product.push(value.clone());
        }
    }

    fn read_vector(&self, vector: &Bound<PyAny>) -> PyResult<Vec<R::Elem>> {
        let values = self.ring.read_all(vector)?;
        expect_length(values.len(), self.products.len())?;
        Ok(values)
    }

    fn read_rows(&self, rows: &Bound<PyAny>) -> PyResult<Vec<R::Elem>> {
        let rows = &sequences::rows(rows)?;
        if let Some(&[_, width]) = as_array(rows).map(|array| array.shape()) {
            expect_length(width, self.products.len())?;
            return self.ring.read_all(&rows.call_method0("ravel")?);
        }
        let (mut values, mut meter, is_sized) = (Vec::new(), Meter::default(), rows.len().is_ok());
        for row in rows.try_iter()? {
            let row = self.read_vector(&row?)?;
            let digits: usize = row.iter().map(R::digit_bytes).sum();
            meter.add(rows.py(), size_of_val(&row[..]).max(64) + digits)?;
            if !is_sized {
                meter.check_end()?;
            }
            values.extend(row);
            rows.py().check_signals()?;
        }
        Ok(values)
    }
}

impl<R: PyRing> Semi for Components<R> {
    fn index(&self) -> usize {
        self.products[0].index()
    }

    fn push<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py> {
        self.prepare(a.py(), 1)?;
        if !self.vector {
            let mut value = [self.ring.read(a)?];
            self.push_vector(&mut value);
            return R::object(a.py(), &value[0]);
        }
        let mut vector = self.read_vector(a)?;
        self.push_vector(&mut vector);
        R::sequence(a.py(), vector)
    }

    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>) -> Object<'py> {
        let width = self.products.len();
        let mut values = if self.vector { self.read_rows(a)? } else { self.ring.read_all(a)? };
        let count = values.len() / width;
        self.prepare(a.py(), count)?;
        in_slices(a.py(), count, |k| self.push_vector(&mut values[k * width..][..width]))?;
        if self.vector { R::table(a.py(), values, width) } else { R::sequence(a.py(), values) }
    }

    fn history<'py>(&mut self, py: Python<'py>) -> Object<'py> {
        self.prepare(py, 1)?;
        if self.vector {
            R::sequence(py, self.products.iter_mut().map(|product| product.history()).collect())
        } else {
            R::object(py, &self.products[0].history())
        }
    }
}
