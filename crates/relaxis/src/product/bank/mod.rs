//! Products of a series of vectors with a known kernel.

mod matrix;
mod row;
mod strip;

use super::Method;
use super::lanes::{HEAD, sizes};
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
use relaxis_ntt::support::for_each_item;
use std::ops::Range;

/// The most values of a kernel, counting a shared one for each channel, and at least
/// [`SHORTEST`] for each entry.
const MAX_TAPS: usize = 1 << 28;
const SHORTEST: usize = 1 << 8;
/// [`Bank::extend`] takes each piece through this many steps at once.
pub(super) const BATCH: usize = 1 << 8;

/// What a [`Bank`]'s kernel holds at each index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// One value, for this many channels.
    Shared(usize),
    /// A value for each of this many channels.
    Channels(usize),
    /// A matrix of p rows and q columns, row by row. It takes q inputs to p outputs.
    Matrix(usize, usize),
}

impl Layout {
    /// The number of inputs at each step.
    pub fn inputs(self) -> usize {
        let (Self::Shared(count) | Self::Channels(count) | Self::Matrix(_, count)) = self;
        count
    }

    /// The number of outputs at each step.
    pub fn outputs(self) -> usize {
        let (Self::Shared(count) | Self::Channels(count) | Self::Matrix(count, _)) = self;
        count
    }

    fn products(self) -> usize {
        if let Self::Matrix(p, q) = self { p.saturating_mul(q) } else { self.inputs() }
    }

    fn entries(self) -> usize {
        if let Self::Shared(_) = self { 1 } else { self.products() }
    }

    /// The length of a kernel of `count` values.
    ///
    /// # Errors
    /// Those of [`Bank::new`].
    #[doc(hidden)]
    pub fn length(self, count: usize) -> Result<usize> {
        let invalid = |message: String| Err(Error::new(ErrorKind::InvalidArgument, message));
        let (entries, products) = (self.entries(), self.products());
        if products == 0 {
            return invalid("a step needs at least one input and one output".into());
        }
        if !count.is_multiple_of(entries) {
            return invalid(format!(
                "the kernel has {count} values, which is no multiple of {entries}"
            ));
        }
        let (length, most) = (count / entries, (MAX_TAPS / (count / entries).max(SHORTEST)).max(1));
        if products > most {
            let what = format!("{products} kernels of length {length} are too many");
            return Err(Error::exceeded(&what, most, "channels or entries"));
        }
        Ok(length)
    }
}

/// The product of a series of vectors, which arrive one at a time, and a known kernel: a bank of
/// filters, or a matrix kernel.
///
/// Each step costs O(log² L) for each entry of a kernel of length L, and the memory is O(L) for
/// each. Floats keep the accuracy of their ring, output by output.
///
/// ```
/// use relaxis::product::{Bank, Layout};
/// use relaxis::ring::Mod32;
///
/// // The kernels 1 + 10x and 2 + 20x.
/// let mut bank = Bank::new(&Mod32::new(998_244_353)?, &[1, 2, 10, 20], Layout::Channels(2))?;
/// let mut outputs = [0; 2];
/// bank.push(&[3, 4], &mut outputs)?;
/// assert_eq!(outputs, [3, 8]);
/// bank.history(&mut outputs)?;
/// assert_eq!(outputs, [30, 80]);
/// # Ok::<(), relaxis::Error>(())
/// ```
pub struct Bank<R: Ring> {
    pub(super) ring: R,
    pub(super) layout: Layout,
    pub(super) method: Method,
    pub(super) single: bool,
    /// The length of the kernel.
    length: usize,
    pieces: Vec<Piece<R::Elem>>,
    /// The steps that the pieces have taken, and those before them in a resumed bank.
    steps: usize,
    pub(super) skipped: usize,
}

/// A product that makes some of the outputs.
struct Piece<E> {
    product: Box<dyn Product<E>>,
    /// Its inputs, its entries of the kernel, and its outputs.
    places: [Range<usize>; 3],
    /// The outputs of a batch, where threads share it.
    batch: Vec<E>,
}

trait Product<E>: Send + Sync {
    /// Writes the outputs of step `k`, or without `inputs` their histories. Neither they nor the
    /// kernel need be reduced.
    fn step(&mut self, k: usize, inputs: Option<&[E]>, outputs: &mut [E]);

    /// Does ahead what step `k` would begin with.
    fn prepare(&mut self, _k: usize) {}

    /// The kernel of one of its entries.
    fn kernel(&self, entry: usize) -> Vec<E>;

    /// The values of one of its inputs that later outputs depend on, after `k` steps.
    fn kept(&self, input: usize, k: usize) -> Vec<E>;
}

/// A kernel as it is given: index by index, `entries` values each.
struct Taps<'a, E> {
    values: &'a [E],
    entries: usize,
}

impl<E: Clone> Taps<'_, E> {
    fn length(&self) -> usize {
        self.values.len() / self.entries
    }

    fn entry(&self, entry: usize) -> Vec<E> {
        self.values.iter().skip(entry).step_by(self.entries).cloned().collect()
    }
}

impl<R: Ring> Bank<R> {
    /// An empty product on the default schedule. `kernel` holds the values of index 0 as `layout`
    /// says, then those of index 1, and so on. It is zero past its end.
    ///
    /// # Errors
    /// If there is no input or no output, or `kernel` ends within an index. Also if the kernels of
    /// all channels or entries pass 2²⁸ values, where each counts as 256 at least.
    pub fn new(ring: &R, kernel: &[R::Elem], layout: Layout) -> Result<Self> {
        Self::build(ring, kernel, layout, Method::Auto, false)
    }

    /// An empty product on the given schedule, with the errors of [`Bank::new`]. Any but the
    /// default runs a [`SemiRelaxed`](super::SemiRelaxed) for each channel or entry.
    pub fn with_method(
        ring: &R,
        kernel: &[R::Elem],
        layout: Layout,
        method: Method,
    ) -> Result<Self> {
        Self::build(ring, kernel, layout, method, false)
    }

    /// The same as [`Bank::new`], but it may round values to `f32` and compute in single precision.
    /// It does so for 8 channels or more, in about half the time and memory.
    ///
    /// # Errors
    /// Those of [`Bank::new`], and the ring must be the fast real or complex one.
    pub fn single(ring: &R, kernel: &[R::Elem], layout: Layout) -> Result<Self> {
        Self::build(ring, kernel, layout, Method::Auto, true)
    }

    pub(super) fn build(
        ring: &R,
        kernel: &[R::Elem],
        layout: Layout,
        method: Method,
        single: bool,
    ) -> Result<Self> {
        let length = layout.length(kernel.len())?;
        let taps = &Taps { values: kernel, entries: layout.entries() };
        let strips = strip::Plan::new(ring, length, layout, single)?;
        let mut pieces = Vec::new();
        let mut add = |product, places| pieces.push(Piece { product, places, batch: Vec::new() });
        match (layout, strips.filter(|_| method == Method::Auto)) {
            (_, Some(plan)) => {
                for start in (0..layout.inputs()).step_by(plan.width) {
                    let channels = start..layout.inputs().min(start + plan.width);
                    let entries = if taps.entries == 1 { 0..1 } else { channels.clone() };
                    let product = plan.strip(taps, entries.clone(), channels.len());
                    add(product, [channels.clone(), entries, channels]);
                }
            }
            (Layout::Matrix(p, q), _) if method == Method::Auto => {
                add(matrix::new(ring, taps, q), [0..q, 0..p * q, 0..p]);
            }
            _ => {
                for i in 0..layout.outputs() {
                    let (inputs, entries) = match layout {
                        Layout::Shared(_) => (i..i + 1, 0..1),
                        Layout::Channels(_) => (i..i + 1, i..i + 1),
                        Layout::Matrix(_, q) => (0..q, i * q..(i + 1) * q),
                    };
                    add(row::new(ring, taps, entries.clone(), method), [inputs, entries, i..i + 1]);
                }
            }
        }
        Ok(Self {
            ring: ring.clone(),
            layout,
            method,
            single,
            length,
            pieces,
            steps: 0,
            skipped: 0,
        })
    }

    /// What the kernel holds, and so how many inputs and outputs a step has.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The schedule that it was made with.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The length of its kernel.
    pub fn kernel_length(&self) -> usize {
        self.length
    }

    /// The index of the next outputs: how many vectors were pushed.
    pub fn index(&self) -> usize {
        self.skipped + self.steps
    }

    /// Takes the vector a_k, and writes Σ b_(k−i)·a_i over 0 ≤ i ≤ k.
    ///
    /// # Errors
    /// If a slice does not have the length that the layout gives. Nothing is pushed then.
    pub fn push(&mut self, inputs: &[R::Elem], outputs: &mut [R::Elem]) -> Result<()> {
        expect("inputs", inputs.len(), self.layout.inputs())?;
        expect("outputs", outputs.len(), self.layout.outputs())?;
        self.step(Some(inputs), outputs);
        self.steps += 1;
        Ok(())
    }

    /// Writes the next outputs without their terms in a_k: Σ b_(k−i)·a_i over 0 ≤ i < k.
    ///
    /// # Errors
    /// If `outputs` does not have the length that the layout gives.
    pub fn history(&mut self, outputs: &mut [R::Elem]) -> Result<()> {
        expect("outputs", outputs.len(), self.layout.outputs())?;
        self.step(None, outputs);
        Ok(())
    }

    /// Pushes each vector of `inputs`, and writes their outputs one after the other.
    ///
    /// # Errors
    /// If the slices do not hold whole vectors, equally many. Nothing is pushed then.
    pub fn extend(&mut self, inputs: &[R::Elem], outputs: &mut [R::Elem]) -> Result<()> {
        let (q, p) = (self.layout.inputs(), self.layout.outputs());
        let count = inputs.len().div_ceil(q);
        expect("inputs", inputs.len(), count * q)?;
        expect("outputs", outputs.len(), count.saturating_mul(p))?;
        for (inputs, outputs) in inputs.chunks(BATCH * q).zip(outputs.chunks_mut(BATCH * p)) {
            let (start, zero) = (self.steps, self.ring.zero());
            let (count, work) = (inputs.len() / q, self.work(16 * inputs.len() / q));
            if count < HEAD || self.method == Method::Realtime {
                let mut steps = inputs.chunks(q).zip(outputs.chunks_mut(p));
                steps.try_for_each(|(inputs, outputs)| self.push(inputs, outputs))?;
                continue;
            }
            for_each_item(&mut self.pieces, work, &|Piece { product, places, batch }| {
                batch.resize(count * places[2].len(), zero.clone());
                let steps = inputs.chunks(q).zip(batch.chunks_mut(places[2].len())).zip(start..);
                steps.for_each(|((a, out), k)| product.step(k, Some(&a[places[0].clone()]), out));
            });
            for Piece { places: [.., own], batch, .. } in &mut self.pieces {
                let steps = outputs.chunks_mut(p).zip(batch.chunks_mut(own.len()));
                steps.for_each(|(outputs, made)| outputs[own.clone()].swap_with_slice(made));
            }
            self.steps += count;
        }
        Ok(())
    }

    fn step(&mut self, inputs: Option<&[R::Elem]>, outputs: &mut [R::Elem]) {
        let k = self.steps;
        if k.is_multiple_of(HEAD) && k > 0 && self.method == Method::Auto {
            let due = sizes(self.length).filter(|&size| k.is_multiple_of(size));
            let work = self.work(due.map(|size| 8 * size).sum());
            for_each_item(&mut self.pieces, work, &|piece| piece.product.prepare(k));
        }
        for Piece { product, places: [own, _, made], .. } in &mut self.pieces {
            product.step(k, inputs.map(|inputs| &inputs[own.clone()]), &mut outputs[made.clone()]);
        }
    }

    /// The work of all products, if each takes as long as a transform of `words`.
    fn work(&self, words: usize) -> usize {
        self.layout.products().saturating_mul(words)
    }

    /// The kernel as it was given, and the inputs that later outputs depend on.
    pub(super) fn operands(&self) -> [Vec<R::Elem>; 2] {
        [(1, self.layout.entries()), (0, self.layout.inputs())].map(|(place, width)| {
            let (mut table, mut done) = (Vec::new(), 0);
            for Piece { product, places, .. } in &self.pieces {
                for column in places[place].start.max(done)..places[place].end {
                    let own = column - places[place].start;
                    let values = if place == 1 {
                        product.kernel(own)
                    } else {
                        product.kept(own, self.steps)
                    };
                    table.resize(values.len() * width, self.ring.zero());
                    let cells = table.iter_mut().skip(column).step_by(width);
                    cells.zip(values).for_each(|(cell, value)| *cell = value);
                }
                done = places[place].end;
            }
            table
        })
    }
}

fn expect(what: &str, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(Error::new(ErrorKind::InvalidArgument, format!("expected {expected} {what}, not {found}")))
}
