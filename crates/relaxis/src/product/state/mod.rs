//! Copies and saved states of products: their settings and operands, which are pushed again.

mod codec;
mod format;

use super::{Bank, Layout, Method, Relaxed, SemiRelaxed, Square};
use crate::Result;
use crate::ring::Ring;
pub use codec::Storable;
use format::damaged;

/// All that the later outputs of a product depend on.
struct Record<E> {
    method: Method,
    numbers: Vec<u64>,
    lists: [Vec<E>; 2],
}

impl<E> Record<E> {
    fn numbers<const N: usize>(&self) -> Result<[usize; N]> {
        // Half the range is left for the steps to come.
        let fits = |&number: &u64| isize::try_from(number).ok().map(|number| number as usize);
        let numbers: Option<Vec<_>> = self.numbers.iter().map(fits).collect();
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| damaged("its settings"))
    }

    /// The number for an expected length, which is 0 for none.
    fn hint(length: Option<usize>) -> Vec<u64> {
        vec![length.map_or(0, |length| length.min(isize::MAX as usize - 1) as u64 + 1)]
    }
}

/// How many of `index` steps came before the `kept` ones, which must cover a kernel of `length`.
fn skipped(index: usize, kept: usize, length: usize) -> Result<usize> {
    let skipped = index.checked_sub(kept).filter(|_| kept >= index.min(length));
    skipped.ok_or_else(|| damaged("its number of inputs"))
}

trait Replay<R: Ring>: Sized {
    fn record(&self) -> Record<R::Elem>;

    fn replay(ring: &R, record: Record<R::Elem>) -> Result<Self>;
}

impl<R: Ring> Replay<R> for Relaxed<R> {
    fn record(&self) -> Record<R::Elem> {
        let numbers = Record::<R::Elem>::hint(self.expected);
        Record { method: self.choice.method(), numbers, lists: [self.a.clone(), self.b.clone()] }
    }

    fn replay(ring: &R, record: Record<R::Elem>) -> Result<Self> {
        let ([hint], [a, b]) = (record.numbers()?, record.lists);
        if a.len() != b.len() {
            return Err(damaged("its number of inputs"));
        }
        let mut product = Self::with_method(ring, record.method);
        hint.checked_sub(1).inspect(|&length| product.expect_length(length));
        a.into_iter().zip(b).for_each(|(a, b)| drop(product.push(a, b)));
        Ok(product)
    }
}

impl<R: Ring> Replay<R> for Square<R> {
    fn record(&self) -> Record<R::Elem> {
        let numbers = Record::<R::Elem>::hint(self.expected);
        Record { method: self.choice.method(), numbers, lists: [self.a.clone(), Vec::new()] }
    }

    fn replay(ring: &R, record: Record<R::Elem>) -> Result<Self> {
        let ([hint], [a, b]) = (record.numbers()?, record.lists);
        if !b.is_empty() {
            return Err(damaged("its number of inputs"));
        }
        let mut product = Self::with_method(ring, record.method);
        hint.checked_sub(1).inspect(|&length| product.expect_length(length));
        a.into_iter().for_each(|a| drop(product.push(a)));
        Ok(product)
    }
}

impl<R: Ring> Replay<R> for SemiRelaxed<R> {
    fn record(&self) -> Record<R::Elem> {
        let numbers = vec![self.index() as u64];
        Record { method: self.choice.method(), numbers, lists: [self.kept(), self.kernel.clone()] }
    }

    fn replay(ring: &R, record: Record<R::Elem>) -> Result<Self> {
        let ([index], [inputs, kernel]) = (record.numbers()?, record.lists);
        let skipped = skipped(index, inputs.len(), kernel.len())?;
        let mut product = Self::with_method(ring, &kernel, record.method);
        product.skipped = skipped;
        inputs.into_iter().for_each(|a| drop(product.push(a)));
        Ok(product)
    }
}

impl<R: Ring> Replay<R> for Bank<R> {
    fn record(&self) -> Record<R::Elem> {
        let (layout, [kernel, inputs]) = (self.layout, self.operands());
        let kind = match layout {
            Layout::Shared(_) => 0,
            Layout::Channels(_) => 1,
            Layout::Matrix(..) => 2,
        };
        let numbers = [self.index(), kind, layout.outputs(), layout.inputs(), self.single.into()];
        let numbers = numbers.map(|number| number as u64).to_vec();
        Record { method: self.method, numbers, lists: [inputs, kernel] }
    }

    fn replay(ring: &R, record: Record<R::Elem>) -> Result<Self> {
        let ([index, kind, p, q, single], [inputs, kernel]) = (record.numbers()?, record.lists);
        let layout = match (kind, single) {
            (0, 0 | 1) if p == q => Layout::Shared(q),
            (1, 0 | 1) if p == q => Layout::Channels(q),
            (2, 0 | 1) => Layout::Matrix(p, q),
            _ => return Err(damaged("its settings")),
        };
        let skipped = skipped(index, inputs.len() / q.max(1), layout.length(kernel.len())?)?;
        let mut bank = Self::build(ring, &kernel, layout, record.method, single == 1)?;
        bank.skipped = skipped;
        drop(kernel);
        let mut outputs = Vec::new();
        for inputs in inputs.chunks(q * super::bank::BATCH) {
            outputs.resize(inputs.len() / q * p, ring.zero());
            bank.extend(inputs, &mut outputs).map_err(|_| damaged("its number of inputs"))?;
        }
        Ok(bank)
    }
}

/// A copy takes about as long as the pushes so far.
impl<R: Ring> Clone for Relaxed<R> {
    fn clone(&self) -> Self {
        let mut copy = self.choice.blank(self).unwrap_or_else(|| Self::new(&self.ring));
        self.expected.inspect(|&length| copy.expect_length(length));
        self.a.iter().zip(&self.b).for_each(|(a, b)| drop(copy.push(a.clone(), b.clone())));
        copy
    }
}

/// A copy takes about as long as the pushes so far.
impl<R: Ring> Clone for Square<R> {
    fn clone(&self) -> Self {
        let mut copy = self.choice.blank(self).unwrap_or_else(|| Self::new(&self.ring));
        self.expected.inspect(|&length| copy.expect_length(length));
        self.a.iter().for_each(|a| drop(copy.push(a.clone())));
        copy
    }
}

/// A copy takes about as long as the pushes that its outputs still depend on.
impl<R: Ring> Clone for SemiRelaxed<R> {
    fn clone(&self) -> Self {
        let (blank, inputs) = (self.choice.blank(self), self.kept());
        let mut copy = blank.unwrap_or_else(|| Self::new(&self.ring, &self.kernel));
        copy.skipped = self.index() - inputs.len();
        inputs.into_iter().for_each(|a| drop(copy.push(a)));
        copy
    }
}

/// A copy takes about as long as the pushes that its outputs still depend on.
impl<R: Ring> Clone for Bank<R> {
    fn clone(&self) -> Self {
        Self::replay(&self.ring, self.record()).expect("a bank's own record is sound")
    }
}

macro_rules! states {
    ($($product:ident),*) => {$(
        impl<R: Storable> $product<R> {
            /// The state as bytes, which any processor and any later release can resume.
            pub fn save(&self) -> Vec<u8> {
                format::write(&self.ring, stringify!($product), &self.record())
            }

            /// The product that was saved as `bytes`, in about the time of a clone. It gives the
            /// same outputs as the original; floats do so bit for bit on one machine and release.
            ///
            /// # Errors
            /// If the bytes are damaged, come from a newer release, or hold another kind of product
            /// or another ring.
            pub fn resume(ring: &R, bytes: &[u8]) -> Result<Self> {
                Self::replay(ring, format::read(ring, stringify!($product), bytes)?)
            }
        }
    )*};
}

states!(Relaxed, Square, SemiRelaxed, Bank);
