//! The ring of modints, which hands their words to [`Mod32`].

use super::ModInt;
use crate::ring::blocks::{Blocks, Tuning};
use crate::ring::split::{Demand, Field, Split};
use crate::ring::{Mod32, Ring};
use relaxis_ntt::Buffer;
use relaxis_ntt::support::{words, words_mut};
use std::sync::{Arc, Mutex, PoisonError};

/// The ring whose elements are [`ModInt<M>`], for anything that takes a [`Ring`].
///
/// All rings of one modulus share their tables, which stay until the process ends.
#[derive(Clone, Debug)]
pub struct ModInts<const M: u32>(Mod32);

impl<const M: u32> ModInts<M> {
    /// The ring.
    pub fn new() -> Self {
        static RINGS: Mutex<Vec<Mod32>> = Mutex::new(Vec::new());
        let mut rings = RINGS.lock().unwrap_or_else(PoisonError::into_inner);
        let place = rings.iter().position(|ring| ring.characteristic() == M.into());
        let place = place.unwrap_or_else(|| {
            rings.extend(Mod32::new(ModInt::<M>::MODULUS));
            rings.len() - 1
        });
        Self(rings[place].clone())
    }
}

impl<const M: u32> Default for ModInts<M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const M: u32> Ring for ModInts<M> {
    type Elem = ModInt<M>;

    #[inline]
    fn integer(&self, value: i64) -> ModInt<M> {
        value.into()
    }

    #[inline]
    fn add(&self, a: &ModInt<M>, b: &ModInt<M>) -> ModInt<M> {
        a + b
    }

    #[inline]
    fn sub(&self, a: &ModInt<M>, b: &ModInt<M>) -> ModInt<M> {
        a - b
    }

    #[inline]
    fn mul(&self, a: &ModInt<M>, b: &ModInt<M>) -> ModInt<M> {
        a * b
    }

    fn inverse(&self, a: &ModInt<M>) -> Option<ModInt<M>> {
        a.checked_inv()
    }

    fn root(&self, a: &ModInt<M>, degree: u64) -> Option<ModInt<M>> {
        self.0.root(&a.val(), degree).map(ModInt::from_word)
    }

    #[inline]
    fn characteristic(&self) -> u128 {
        M.into()
    }
}

impl<const M: u32> Blocks<ModInt<M>> for ModInts<M> {
    type Spectrum = Buffer;
    type Scratch = Buffer;

    const WORDS: bool = true;

    fn tuning(&self) -> Tuning {
        self.0.tuning()
    }

    fn cached_block(&self) -> usize {
        self.0.cached_block()
    }

    /// Only plain integers get zeroed pages from the system. The list is converted in place.
    fn zeros(&self, n: usize) -> Vec<ModInt<M>> {
        vec![0; n].into_iter().map(ModInt::from_word).collect()
    }

    fn try_product(&self, a: &[ModInt<M>], b: &[ModInt<M>], out: &mut [ModInt<M>]) -> bool {
        self.0.try_product(words(a), words(b), words_mut(out))
    }

    #[inline(always)]
    fn dot(&self, start: &ModInt<M>, a: &[ModInt<M>], b: &[ModInt<M>]) -> ModInt<M> {
        ModInt::from_word(self.0.dot(&start.val(), words(a), words(b)))
    }

    #[inline(always)]
    fn dot_both(&self, start: &ModInt<M>, pairs: [(&[ModInt<M>], &[ModInt<M>]); 2]) -> ModInt<M> {
        ModInt::from_word(self.0.dot_both(&start.val(), pairs.map(|(a, b)| (words(a), words(b)))))
    }

    #[inline]
    fn middle_direct(&self, a: &[ModInt<M>], w: &[ModInt<M>], out: &mut [ModInt<M>]) {
        self.0.middle_direct(words(a), words(w), words_mut(out));
    }

    #[inline]
    fn middle_both(&self, pairs: [(&[ModInt<M>], &[ModInt<M>]); 2], out: &mut [ModInt<M>]) {
        self.0.middle_both(pairs.map(|(a, w)| (words(a), words(w))), words_mut(out));
    }

    fn multiply_each(&self, values: &mut [ModInt<M>], factors: &[ModInt<M>]) {
        self.0.multiply_each(words_mut(values), words(factors));
    }

    fn add_multiple(
        &self,
        sums: &mut [ModInt<M>],
        factor: Option<&ModInt<M>>,
        values: &[ModInt<M>],
    ) {
        self.0.add_multiple(
            words_mut(sums),
            factor.map(|factor| factor.val()).as_ref(),
            words(values),
        );
    }

    fn lane_parts(&self, demand: Demand) -> Option<Arc<dyn Split<ModInt<M>>>> {
        Some(Arc::new(WordParts(self.0.lane_parts(demand)?)))
    }

    fn transform(&self, size: usize, values: &[ModInt<M>], out: &mut Buffer, scratch: &mut Buffer) {
        self.0.transform(size, words(values), out, scratch);
    }

    fn join(
        &self,
        size: usize,
        values: &[ModInt<M>],
        halves: (Option<&Buffer>, &Buffer),
        out: &mut Buffer,
        scratch: &mut Buffer,
    ) {
        self.0.join(size, words(values), halves, out, scratch);
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Buffer, &Buffer)],
        out: &mut [ModInt<M>],
        scratch: &mut Buffer,
    ) {
        self.0.middle_sum(size, pairs, words_mut(out), scratch);
    }
}

struct WordParts(Arc<dyn Split<u32>>);

impl<const M: u32> Split<ModInt<M>> for WordParts {
    fn fields(&self) -> &[Field] {
        self.0.fields()
    }

    fn part(&self, index: usize, values: &[ModInt<M>], out: &mut [f64]) {
        self.0.part(index, words(values), out);
    }

    fn join(&self, parts: &[f64], out: &mut [ModInt<M>]) {
        self.0.join(parts, words_mut(out));
    }
}
