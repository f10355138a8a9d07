//! Aligned memory for spectra.

use crate::pages::Piece;
use std::fmt;
use std::ops::{Deref, DerefMut};

/// Words aligned to a cache line, and on huge pages when they are many.
pub struct Buffer {
    piece: Piece,
    length: usize,
}

// SAFETY: a buffer owns its memory, as a `Vec<u32>` does.
unsafe impl Send for Buffer {}
// SAFETY: as above.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// Sets the length and returns the words. Their values are left over from earlier use.
    #[inline]
    pub fn resize(&mut self, length: usize) -> &mut [u32] {
        if length > self.piece.bytes / size_of::<u32>() {
            self.renew(length);
        }
        self.length = length;
        self
    }

    #[cold]
    fn renew(&mut self, length: usize) {
        *self = Self::default();
        self.piece = Piece::new(length.saturating_mul(size_of::<u32>()));
        // SAFETY: the piece has that many bytes.
        unsafe { self.piece.start.write_bytes(0, self.piece.bytes) }
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self[..].fmt(f)
    }
}

impl Default for Buffer {
    fn default() -> Self {
        Self { piece: Piece::EMPTY, length: 0 }
    }
}

impl Deref for Buffer {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        // SAFETY: the piece is initialised, and has at least `length` words.
        unsafe { std::slice::from_raw_parts(self.piece.start.as_ptr().cast(), self.length) }
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u32] {
        // SAFETY: as in `deref`, and the borrow is unique.
        unsafe { std::slice::from_raw_parts_mut(self.piece.start.as_ptr().cast(), self.length) }
    }
}
