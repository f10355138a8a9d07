//! The products behind `SemiRelaxed`: a known kernel, and a number or a vector at each step.

use crate::arrays::{Inputs, Outputs, expect_length, part_from};
use crate::errors::{exception, refusal};
use crate::known::Known;
use crate::memory;
use crate::products::{Out, RUN, Room, in_slices};
use crate::rings::{Make, Object, PyRing};
use crate::sequences::as_array;
use numpy::PyUntypedArrayMethods;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use relaxis::ErrorKind;
use relaxis::product::{Bank, Layout, Method, SemiRelaxed};

pub trait Semi: Send + Sync {
    fn index(&self) -> usize;
    fn push<'py>(&mut self, a: &Bound<'py, PyAny>, out: Out<'_, 'py>) -> Object<'py>;
    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>, out: Out<'_, 'py>) -> Object<'py>;
    fn history<'py>(&mut self, py: Python<'py>, out: Out<'_, 'py>) -> Object<'py>;
    /// The saved state, and whether it is that of a bank.
    fn save(&self) -> PyResult<(Vec<u8>, bool)>;
}

/// A run of steps has no more values than this, unless a single step has.
const RUN_VALUES: usize = 1 << 18;

pub struct Filter<'a, 'py> {
    pub kernel: &'a Bound<'py, PyAny>,
    pub method: Method,
    pub width: Option<usize>,
    pub single: bool,
}

impl Make for Filter<'_, '_> {
    type Made = Box<dyn Semi>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        let Self { kernel, method, width, single } = self;
        let shape = item_shape(kernel)?;
        let invalid = |message: String| Err(refusal(ErrorKind::InvalidArgument, message));
        let layout = match shape[..] {
            [] => width.map(Layout::Shared),
            [channels] => Some(Layout::Channels(channels)),
            [p, q] => Some(Layout::Matrix(p, q)),
            _ => return invalid("a kernel has the shape (L,), (L, D) or (L, p, q)".into()),
        };
        if let Some((width, inputs)) = width.zip(layout.map(Layout::inputs))
            && width != inputs
        {
            return invalid(format!("the width is {width}, but the kernel takes {inputs} values"));
        }
        let plan = Plan { layout, method, single };
        if !shape.is_empty() {
            let product = Inputs::new(&ring, kernel, &shape)?
                .with_all(&ring, |values| plan.product(kernel.py(), &ring, values))?;
            return Ok(Box::new(Running::new(ring, product, single, None)));
        }
        let known = Known::new(&ring, kernel)?;
        let product = plan.product(kernel.py(), &ring, &known.values)?;
        let open = (!known.tail.is_ended()).then_some(Open { kernel: known, inputs: Vec::new() });
        Ok(Box::new(Running::new(ring, product, single, open)))
    }
}

/// The shape of what an array or nested lists hold at each index, judged by the first.
fn item_shape(kernel: &Bound<PyAny>) -> PyResult<Vec<usize>> {
    let (mut shape, mut item) = (Vec::new(), kernel.clone());
    while (item.is_instance_of::<PyList>() || item.is_instance_of::<PyTuple>()) && shape.len() < 4 {
        shape.push(item.len()?);
        item = item.get_item(0).unwrap_or_else(|_| item.py().None().into_bound(item.py()));
    }
    shape.extend(as_array(&item).map_or(&[][..], |array| array.shape()));
    Ok(shape.into_iter().skip(1).collect())
}

pub struct SavedFilter<'a, 'py> {
    pub py: Python<'py>,
    pub state: &'a [u8],
    pub vectors: bool,
    pub single: bool,
}

impl Make for SavedFilter<'_, '_> {
    type Made = Box<dyn Semi>;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made> {
        let Self { py, state, vectors, single } = self;
        memory::allow((state.len() / 8).saturating_mul(bytes_per_tap(&ring, single)))?;
        let product = py.detach(|| match vectors {
            true => Bank::resume(&ring, state).map(Product::Vectors),
            false => {
                SemiRelaxed::resume(&ring, state).map(|scalar| Product::Numbers(scalar.into()))
            }
        });
        Ok(Box::new(Running::new(ring, product.map_err(exception)?, single, None)))
    }
}

fn bytes_per_tap<R: PyRing>(ring: &R, single: bool) -> usize {
    R::BYTES_PER_TAP.unwrap_or(ring.bytes_per_term()) / if single { 2 } else { 1 }
}

/// All that makes a product, but its kernel.
#[derive(Clone, Copy)]
struct Plan {
    layout: Option<Layout>,
    method: Method,
    single: bool,
}

impl Plan {
    /// How many products of numbers it stands for.
    fn products(self) -> usize {
        match self.layout {
            Some(Layout::Matrix(p, q)) => p.saturating_mul(q),
            layout => layout.map_or(1, Layout::inputs),
        }
    }

    /// Whether it takes its memory at the start.
    fn is_eager<R: PyRing>(self) -> bool {
        let is_wide = !matches!(self.layout, Some(Layout::Matrix(..))) && self.products() >= 4;
        !R::HAS_DIGITS
            && (self.method == Method::Realtime || self.method == Method::Auto && is_wide)
    }

    fn product<R: PyRing>(self, py: Python, ring: &R, kernel: &[R::Elem]) -> PyResult<Product<R>> {
        let Self { layout, method, single } = self;
        let single = single && method == Method::Auto;
        let length = layout.map_or(Ok(kernel.len()), |layout| layout.length(kernel.len()));
        let length = length.map_err(|error| match layout {
            Some(Layout::Shared(_)) => {
                refusal(ErrorKind::InvalidArgument, format!("the width is out of range: {error}"))
            }
            _ => exception(error),
        })?;
        let digits = kernel.iter().map(R::digit_bytes).sum::<usize>() / kernel.len().max(1);
        let each = match self.is_eager::<R>() {
            true => length.max(256).saturating_mul(bytes_per_tap(ring, single)),
            false => 2 * (size_of::<SemiRelaxed<R>>() + length * (size_of::<R::Elem>() + digits)),
        };
        memory::allow(each.saturating_mul(self.products()))?;
        let product = py.detach(|| match layout {
            None => Ok(Product::Numbers(SemiRelaxed::with_method(ring, kernel, method).into())),
            Some(layout) if single => Bank::single(ring, kernel, layout).map(Product::Vectors),
            Some(layout) => Bank::with_method(ring, kernel, layout, method).map(Product::Vectors),
        });
        product.map_err(exception)
    }
}

enum Product<R: PyRing> {
    Numbers(Box<SemiRelaxed<R>>),
    Vectors(Bank<R>),
}

impl<R: PyRing> Product<R> {
    #[inline(always)]
    fn index(&self) -> usize {
        match self {
            Self::Numbers(product) => product.index(),
            Self::Vectors(bank) => bank.index(),
        }
    }

    /// Pushes whole steps, and replaces `outputs` by theirs.
    fn extend(&mut self, ring: &R, inputs: &[R::Elem], outputs: &mut Vec<R::Elem>) {
        match self {
            Self::Numbers(product) => {
                outputs.clear();
                outputs.extend(inputs.iter().map(|a| product.push(a.clone())));
            }
            Self::Vectors(bank) => {
                let layout = bank.layout();
                outputs.resize(inputs.len() / layout.inputs() * layout.outputs(), ring.zero());
                bank.extend(inputs, outputs).expect("the steps are whole");
            }
        }
    }
}

struct Running<R: PyRing> {
    ring: R,
    plan: Plan,
    product: Product<R>,
    /// How much of the kernel the product has.
    reach: usize,
    open: Option<Open<R>>,
    room: Room,
    /// The inputs and the outputs of a run of steps.
    buffers: [Vec<R::Elem>; 2],
}

/// A kernel whose end has not come. When more of it is needed, twice as much is read, and a new
/// product takes the inputs again.
struct Open<R: PyRing> {
    kernel: Known<R>,
    inputs: Vec<R::Elem>,
}

impl<R: PyRing> Running<R> {
    fn new(ring: R, product: Product<R>, single: bool, open: Option<Open<R>>) -> Self {
        let (layout, method, reach) = match &product {
            Product::Numbers(product) => (None, product.method(), product.kernel_length()),
            Product::Vectors(bank) => (Some(bank.layout()), bank.method(), bank.kernel_length()),
        };
        let plan = Plan { layout, method, single };
        let room = Room::new(&ring, method, plan.products());
        let mut running =
            Self { ring, plan, product, reach, open, room, buffers: Default::default() };
        running.bound_room();
        running
    }

    /// Tells the room where a product that forgets old inputs stops growing.
    fn bound_room(&mut self) {
        let forgets =
            matches!(self.plan.method, Method::Auto | Method::Multiway { .. } | Method::Realtime);
        if forgets && self.open.is_none() {
            self.room.most = if self.plan.is_eager::<R>() { 0 } else { 2 * self.reach };
        }
    }

    /// How many inputs and outputs a step has, and how many steps make a run.
    fn sizes(&self) -> (usize, usize, usize) {
        let (q, p) = self.plan.layout.map_or((1, 1), |layout| (layout.inputs(), layout.outputs()));
        (q, p, (RUN_VALUES / self.plan.products()).clamp(1, RUN))
    }

    /// Makes sure of the memory and the kernel for `count` more outputs.
    #[inline(always)]
    fn prepare(&mut self, py: Python, count: usize) -> PyResult<()> {
        let end = self.product.index() + count;
        self.room.allow(end)?;
        if self.open.is_some() && end > self.reach { self.lengthen(py, end) } else { Ok(()) }
    }

    #[cold]
    fn lengthen(&mut self, py: Python, end: usize) -> PyResult<()> {
        let (q, _, run) = self.sizes();
        let Self { ring, open: Some(Open { kernel, inputs }), buffers: [_, outputs], .. } = self
        else {
            return Ok(());
        };
        kernel.advance(py, end.max(2 * self.reach))?;
        if let Some(error) = kernel.tail.failure(py).filter(|_| kernel.values.len() < end) {
            return Err(error);
        }
        memory::allow(end.next_power_of_two().saturating_mul(self.room.bytes_per_term))?;
        let mut product = self.plan.product(py, ring, &kernel.values)?;
        in_slices(py, inputs.len() / q, run, &mut |steps| {
            product.extend(ring, &inputs[steps.start * q..steps.end * q], outputs);
        })?;
        (self.product, self.reach) = (product, kernel.values.len());
        self.open.take_if(|open| open.kernel.tail.is_ended());
        self.bound_room();
        Ok(())
    }

    /// A step of a bank, or without `a` its history.
    #[inline(never)]
    fn step<'py>(&mut self, py: Python<'py>, a: Out<'_, 'py>, out: Out<'_, 'py>) -> Object<'py> {
        let (q, p, _) = self.sizes();
        let Self { ring, product: Product::Vectors(bank), buffers: [values, made], .. } = self
        else {
            let message = "out is for a vector, and a step of this product gives a number";
            return Err(refusal(ErrorKind::InvalidArgument, message));
        };
        if let Some(a) = a {
            let inputs = Inputs::new(ring, a, &[])?;
            expect_length(inputs.source().len(), q)?;
            inputs.source().read(ring, 0..q, values);
        }
        let mut outputs = Outputs::<R>::new(py, out, &[p], self.plan.single)?;
        made.resize(p, ring.zero());
        if a.is_some() { bank.push(values, made) } else { bank.history(made) }
            .map_err(exception)?;
        if let Some(open) = self.open.as_mut().filter(|_| a.is_some()) {
            open.inputs.extend_from_slice(values);
        }
        outputs.sink().write(0, made);
        outputs.finish(py)
    }
}

impl<R: PyRing> Semi for Running<R> {
    fn index(&self) -> usize {
        self.product.index()
    }

    fn push<'py>(&mut self, a: &Bound<'py, PyAny>, out: Out<'_, 'py>) -> Object<'py> {
        self.prepare(a.py(), 1)?;
        let (Product::Numbers(product), None) = (&mut self.product, out) else {
            return self.step(a.py(), Some(a), out);
        };
        let value = self.ring.read(a)?;
        if let Some(open) = &mut self.open {
            open.inputs.push(value.clone());
        }
        R::object(a.py(), &product.push(value))
    }

    fn extend<'py>(&mut self, a: &Bound<'py, PyAny>, out: Out<'_, 'py>) -> Object<'py> {
        let (py, (q, p, run), depth) =
            (a.py(), self.sizes(), usize::from(self.plan.layout.is_some()));
        let mut inputs = Inputs::new(&self.ring, a, &[q][..depth])?;
        part_from(&self.ring, &mut inputs, out)?;
        let source = inputs.source();
        let count = source.len() / q;
        self.prepare(py, count)?;
        let mut outputs = Outputs::<R>::new(py, out, &[count, p][..1 + depth], self.plan.single)?;
        let (mut sink, Self { ring, product, open, buffers: [values, made], .. }) =
            (outputs.sink(), self);
        in_slices(py, count, run, &mut |steps| {
            source.read(ring, steps.start * q..steps.end * q, values);
            open.iter_mut().for_each(|open| open.inputs.extend_from_slice(values));
            product.extend(ring, values, made);
            sink.write(steps.start * p, made);
        })?;
        outputs.finish(py)
    }

    fn history<'py>(&mut self, py: Python<'py>, out: Out<'_, 'py>) -> Object<'py> {
        self.prepare(py, 1)?;
        match (&mut self.product, out) {
            (Product::Numbers(product), None) => R::object(py, &product.history()),
            _ => self.step(py, None, out),
        }
    }

    fn save(&self) -> PyResult<(Vec<u8>, bool)> {
        if self.open.is_some() {
            let message = "a product cannot be copied or saved while its kernel is read from a \
                           function or an iterator; give the kernel as a list or an array";
            return Err(refusal(ErrorKind::Unsupported, message));
        }
        let values =
            self.plan.products().saturating_mul(self.reach + self.index().min(3 * self.reach));
        memory::allow(values.saturating_mul(3 * size_of::<R::Elem>().max(8)))?;
        Ok(match &self.product {
            Product::Numbers(product) => (product.save(), false),
            Product::Vectors(bank) => (bank.save(), true),
        })
    }
}
