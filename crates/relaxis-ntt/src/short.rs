//! Lists that are nearly always short, and then need no allocation.

use std::fmt;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

/// A list that holds up to `N` values in place, and more on the heap.
pub struct ShortVec<T, const N: usize> {
    /// How many of `slots` are initialised: 0 while `heap` has any value.
    filled: usize,
    slots: [MaybeUninit<T>; N],
    heap: Vec<T>,
}

impl<T, const N: usize> ShortVec<T, N> {
    /// Appends a value.
    #[inline]
    pub fn push(&mut self, value: T) {
        if self.filled < N && self.heap.is_empty() {
            self.slots[self.filled].write(value);
            self.filled += 1;
        } else {
            self.spill(value);
        }
    }

    #[cold]
    fn spill(&mut self, value: T) {
        let slots = &self.slots[..std::mem::take(&mut self.filled)];
        // SAFETY: these are initialised, and no longer counted, so each is read once.
        self.heap.extend(slots.iter().map(|slot| unsafe { slot.assume_init_read() }));
        self.heap.push(value);
    }

    /// Removes the last value.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let Some(last) = self.filled.checked_sub(1) else { return self.heap.pop() };
        self.filled = last;
        // SAFETY: as in `spill`.
        Some(unsafe { self.slots[last].assume_init_read() })
    }
}

impl<T, const N: usize> Default for ShortVec<T, N> {
    #[inline]
    fn default() -> Self {
        Self { filled: 0, slots: [const { MaybeUninit::uninit() }; N], heap: Vec::new() }
    }
}

impl<T, const N: usize> Drop for ShortVec<T, N> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: these are initialised, and never read again.
        self.slots[..self.filled].iter_mut().for_each(|slot| unsafe { slot.assume_init_drop() });
    }
}

impl<T, const N: usize> Deref for ShortVec<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        if self.filled == 0 {
            return &self.heap;
        }
        // SAFETY: that many slots are initialised.
        unsafe { std::slice::from_raw_parts(self.slots.as_ptr().cast(), self.filled) }
    }
}

impl<T, const N: usize> DerefMut for ShortVec<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        if self.filled == 0 {
            return &mut self.heap;
        }
        // SAFETY: as in `deref`, and the borrow is unique.
        unsafe { std::slice::from_raw_parts_mut(self.slots.as_mut_ptr().cast(), self.filled) }
    }
}

impl<T, const N: usize> FromIterator<T> for ShortVec<T, N> {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut list = Self::default();
        values.into_iter().for_each(|value| list.push(value));
        list
    }
}

impl<T: Clone, const N: usize> Clone for ShortVec<T, N> {
    fn clone(&self) -> Self {
        self.iter().cloned().collect()
    }
}

impl<T: fmt::Debug, const N: usize> fmt::Debug for ShortVec<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self[..].fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    #[test]
    fn it_is_a_vector_that_drops_each_value_once() {
        let (rng, token) = (&mut fastrand::Rng::with_seed(1), Rc::new(()));
        for _ in 0..200 {
            let (mut short, mut plain) = (ShortVec::<_, 3>::default(), Vec::new());
            for step in 0..rng.usize(..30) {
                if rng.usize(..5) < 3 {
                    short.push((step, Rc::clone(&token)));
                    plain.push((step, Rc::clone(&token)));
                } else {
                    assert_eq!(short.pop(), plain.pop());
                }
                short.reverse();
                plain.reverse();
                assert_eq!(short.clone()[..], plain);
            }
        }
        assert_eq!(Rc::strong_count(&token), 1);
    }
}
