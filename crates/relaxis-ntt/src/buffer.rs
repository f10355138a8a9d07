//! Aligned memory for spectra.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::fmt;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;
/// Words in a page.
const PAGE: usize = 1 << 10;
/// Spectra are summed side by side. If all began at one offset in their pages, they would compete
/// for the same few cache lines, so each begins this many words further than the last.
const STAGGER: usize = 7 * CACHE_LINE / size_of::<u32>();

/// Words aligned to a cache line, and on huge pages when there are enough to fill one.
pub struct Buffer {
    start: NonNull<u32>,
    length: usize,
    capacity: usize,
    /// How many words the allocation has before `start`.
    lead: usize,
}

// SAFETY: a buffer owns its memory, as a `Vec<u32>` does.
unsafe impl Send for Buffer {}
// SAFETY: as above.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// Sets the length and returns the words. Their values are left over from earlier use.
    #[inline]
    pub fn resize(&mut self, length: usize) -> &mut [u32] {
        if length > self.capacity {
            *self = Self::default();
            *self = Self::zeroed(length);
        }
        self.length = length;
        self
    }

    fn layout(capacity: usize) -> Layout {
        let bytes = capacity.saturating_mul(size_of::<u32>());
        let alignment = if bytes >= HUGE_PAGE { HUGE_PAGE } else { CACHE_LINE };
        Layout::from_size_align(bytes, alignment).expect("the buffer fits the address space")
    }

    #[cold]
    fn zeroed(capacity: usize) -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let lead =
            if capacity < PAGE { 0 } else { NEXT.fetch_add(STAGGER, Ordering::Relaxed) % PAGE };
        let layout = Self::layout(capacity.saturating_add(lead));
        // SAFETY: the size is not zero, and the zeros stay inside the allocation.
        unsafe {
            let Some(start) = NonNull::new(alloc(layout).cast::<u32>()) else {
                handle_alloc_error(layout)
            };
            advise(start.as_ptr().cast(), layout.size());
            let start = start.add(lead);
            start.write_bytes(0, capacity);
            Self { start, length: capacity, capacity, lead }
        }
    }
}

/// Asks Linux to put `values` on huge pages as far as they fill any. That spares most page faults
/// in memory that is not touched yet. Elsewhere it does nothing.
#[inline]
pub fn prefer_huge_pages<T>(values: &[T]) {
    advise(values.as_ptr().cast(), size_of_val(values));
}

#[inline]
fn advise(start: *const u8, bytes: usize) {
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let whole = bytes.saturating_sub(skipped) & !(HUGE_PAGE - 1);
    if whole > 0 {
        // SAFETY: this advice changes neither the contents nor the protection of any page.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(start.wrapping_add(skipped).cast_mut().cast(), whole, libc::MADV_HUGEPAGE)
        };
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self[..].fmt(f)
    }
}

impl Default for Buffer {
    fn default() -> Self {
        Self { start: NonNull::dangling(), length: 0, capacity: 0, lead: 0 }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if self.capacity > 0 {
            // SAFETY: `zeroed` allocated this with the same layout.
            unsafe {
                dealloc(
                    self.start.sub(self.lead).as_ptr().cast(),
                    Self::layout(self.capacity + self.lead),
                )
            }
        }
    }
}

impl Deref for Buffer {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        // SAFETY: the first `capacity ≥ length` words are allocated and initialised.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.length) }
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u32] {
        // SAFETY: as in `deref`, and the borrow is unique.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.length) }
    }
}
