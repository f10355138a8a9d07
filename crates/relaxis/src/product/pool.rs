//! The spectra of the operands of online products.
//!
//! A spectrum belongs to an operand, so it is computed once, whichever products read it. With blocks
//! of size s, block i is the values [is, (i + 1)s), and window j is [(j − 1)s, (j + 1)s).

use crate::ring::Ring;
use std::mem::{swap, take};
use std::ops::Range;

/// The spectra of operands, by numbers that the caller gives them. A number stands for one series.
pub(crate) struct Pool<R: Ring> {
    /// For each operand, a shelf for each block size.
    operands: Vec<Vec<Shelf<R::Spectrum>>>,
    pub(super) scratch: R::Scratch,
}

/// The spectra of one operand at one block size.
#[derive(Default)]
pub(super) struct Shelf<S> {
    size: usize,
    /// The latest blocks, each at its index modulo the length, which is a power of two.
    blocks: Vec<Slot<S>>,
    /// The most blocks that were asked for together.
    depth: usize,
    /// A block that is needed only until it has become half of a window.
    passing: Slot<S>,
    /// The windows of the operand, and those of twice the operand.
    windows: [Vec<Slot<S>>; 2],
}

#[derive(Default)]
struct Slot<S> {
    /// One more than the index of a block, or than the number of values in a window. 0 is empty.
    tag: usize,
    spectrum: S,
}

/// A shelf with all that it takes to fill it.
pub(super) struct Filling<'a, R: Ring> {
    ring: &'a R,
    shelf: &'a mut Shelf<R::Spectrum>,
    scratch: &'a mut R::Scratch,
}

impl<R: Ring> Default for Pool<R> {
    fn default() -> Self {
        Self { operands: Vec::new(), scratch: Default::default() }
    }
}

impl<R: Ring> Pool<R> {
    #[inline]
    pub(super) fn fill<'a>(
        &'a mut self,
        ring: &'a R,
        operand: usize,
        size: usize,
    ) -> Filling<'a, R> {
        let shelves = grown(&mut self.operands, operand);
        let place = shelves.iter().position(|shelf| shelf.size == size).unwrap_or_else(|| {
            shelves.push(Shelf { size, ..Shelf::default() });
            shelves.len() - 1
        });
        Filling { ring, shelf: &mut shelves[place], scratch: &mut self.scratch }
    }

    /// The shelves that have been filled at `size`, by operand, and the working memory.
    #[inline]
    pub(super) fn open<'a>(
        &'a mut self,
        size: usize,
    ) -> (impl Fn(usize) -> &'a Shelf<R::Spectrum>, &'a mut R::Scratch) {
        let operands = &self.operands;
        let find = move |operand: usize| operands[operand].iter().find(|shelf| shelf.size == size);
        (move |operand| find(operand).expect("the shelf was filled"), &mut self.scratch)
    }

    /// Frees the spectra of an operand, but for those of the given block sizes.
    pub(super) fn keep_only(&mut self, operand: usize, sizes: &[usize]) {
        grown(&mut self.operands, operand).retain(|shelf| sizes.contains(&shelf.size));
    }

    /// Forgets block `index` of every operand, whose values were only a trial.
    pub fn retract(&mut self, size: usize, index: usize) {
        let shelves = self.operands.iter_mut().flatten().filter(|shelf| shelf.size == size);
        for slot in shelves.flat_map(|shelf| &mut shelf.blocks) {
            if slot.tag == index + 1 {
                slot.tag = 0;
            }
        }
    }
}

impl<S> Shelf<S> {
    #[inline]
    fn kept(&self, index: usize) -> Option<&S> {
        let slot = self.blocks.get(index & self.blocks.len().wrapping_sub(1))?;
        (slot.tag == index + 1).then_some(&slot.spectrum)
    }

    #[inline]
    pub fn block(&self, index: usize) -> &S {
        debug_assert!(self.kept(index).is_some() || self.passing.tag == index + 1);
        self.kept(index).unwrap_or(&self.passing.spectrum)
    }

    #[inline]
    pub fn window(&self, index: usize, doubled: bool) -> &S {
        &self.windows[usize::from(doubled)][index].spectrum
    }
}

impl<R: Ring> Filling<'_, R> {
    /// Has these blocks ready, and room for `room` at least. `values` begins at index `first`.
    #[inline]
    pub fn blocks(&mut self, indices: Range<usize>, room: usize, values: &[R::Elem], first: usize) {
        let Shelf { size, blocks, passing, depth, .. } = self.shelf;
        *depth = indices.len().max(*depth);
        if blocks.len() < room {
            let mask = room.next_power_of_two() - 1;
            for slot in take(blocks).into_iter().filter(|slot| slot.tag > 0) {
                let place = (slot.tag - 1) & mask;
                *grown(blocks, place) = slot;
            }
            grown(blocks, mask);
        }
        let mask = blocks.len() - 1;
        for index in indices {
            let slot = &mut blocks[index & mask];
            if slot.tag == index + 1 {
                continue;
            }
            if passing.tag == index + 1 {
                *slot = take(passing);
                continue;
            }
            let values = &values[index * *size - first..];
            let values = &values[..values.len().min(*size)];
            self.ring.transform(*size, values, &mut slot.spectrum, self.scratch);
            slot.tag = index + 1;
        }
    }

    /// Has block `index` ready, which may be incomplete, and keeps those that the next one meets.
    pub fn latest(&mut self, index: usize, values: &[R::Elem]) {
        self.blocks(index..index + 1, self.shelf.depth.max(1) + 1, values, 0);
    }

    /// Has these windows ready, of a series that is zero outside `values`.
    #[inline]
    pub fn windows(&mut self, indices: Range<usize>, doubled: bool, values: &[R::Elem]) {
        let (ring, Shelf { size, windows, .. }) = (self.ring, &mut *self.shelf);
        let slots = &mut windows[usize::from(doubled)];
        grown(slots, indices.end - 1);
        for index in indices {
            let end = values.len().min((index + 1) * *size);
            let part = &values[end.min(index.saturating_sub(1) * *size)..end];
            let slot = &mut slots[index];
            if slot.tag == part.len() + 1 {
                continue;
            }
            slot.tag = part.len() + 1;
            if !doubled && index > 0 {
                ring.transform(*size, part, &mut slot.spectrum, self.scratch);
                continue;
            }
            let mut copy = vec![ring.zero(); if index == 0 { *size } else { 0 }];
            copy.extend(part.iter().map(|x| if doubled { ring.add(x, x) } else { x.clone() }));
            ring.transform(*size, &copy, &mut slot.spectrum, self.scratch);
        }
    }

    /// Gives the memory of the plain windows to the doubled ones, for a square that has left its
    /// opening run. Any other reader of them makes them again.
    pub fn turn_to_doubled(&mut self) {
        let [plain, twice] = &mut self.shelf.windows;
        for (index, slot) in plain.drain(..).enumerate() {
            if grown(twice, index).tag == 0 {
                twice[index].spectrum = slot.spectrum;
            }
        }
    }

    /// Has the windows within the first `count` blocks ready, each made from its halves, and the
    /// last of those blocks.
    pub fn joined_windows(&mut self, count: usize, values: &[R::Elem]) {
        let size = self.shelf.size;
        for index in 1..count {
            if grown(&mut self.shelf.windows[0], index).tag == 2 * size + 1 {
                continue;
            }
            let mut spectrum = take(&mut self.shelf.windows[0][index].spectrum);
            self.pass(index - 1, values);
            let is_kept = self.shelf.kept(index - 1).is_some();
            if !is_kept {
                swap(&mut spectrum, &mut self.shelf.passing.spectrum);
            }
            self.pass(index, values);
            let halves = (is_kept.then(|| self.shelf.block(index - 1)), self.shelf.block(index));
            let part = &values[(index - 1) * size..][..2 * size];
            self.ring.join(size, part, halves, &mut spectrum, self.scratch);
            self.shelf.windows[0][index] = Slot { tag: 2 * size + 1, spectrum };
        }
        self.pass(count - 1, values);
    }

    fn pass(&mut self, index: usize, values: &[R::Elem]) {
        if self.shelf.kept(index).is_none() && self.shelf.passing.tag != index + 1 {
            let Shelf { size, passing, .. } = self.shelf;
            let part = &values[index * *size..][..*size];
            self.ring.transform(*size, part, &mut passing.spectrum, self.scratch);
            passing.tag = index + 1;
        }
    }
}

/// The item at `index`, which is made empty if it is new.
#[inline]
fn grown<T: Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    if index >= items.len() {
        items.resize_with(index + 1, T::default);
    }
    &mut items[index]
}
