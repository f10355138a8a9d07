//! Memory on huge pages, which are some ten times cheaper to touch for the first time.

use std::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

const CACHE_LINE: usize = 64;
const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;
/// Spectra are summed side by side. If all began at one offset in their pages, they would compete
/// for the same few cache lines, so each begins this many bytes further than the last.
const STAGGER: usize = 7 * CACHE_LINE;

/// One allocation, cut into slots of one size so that together they fill huge pages.
struct Sheet {
    start: NonNull<u8>,
    bytes: usize,
    /// A bit for each slot in use.
    taken: u16,
}

// SAFETY: a sheet is only a record of memory, which it never reads or writes.
unsafe impl Send for Sheet {}

/// The sheets of several slots. Each has one in use at least.
static SHEETS: Mutex<Vec<Sheet>> = Mutex::new(Vec::new());

/// How many pieces of this size share a sheet: at most eight.
fn slots(bytes: usize) -> usize {
    let shares = (HUGE_PAGE / 8..4 * HUGE_PAGE).contains(&bytes);
    if shares && !bytes.is_multiple_of(HUGE_PAGE) { HUGE_PAGE.div_ceil(bytes).max(2) } else { 1 }
}

/// The distance between slots. Each has room to be staggered.
fn stride(bytes: usize) -> usize {
    if bytes < PAGE {
        bytes
    } else {
        bytes.saturating_add(PAGE + CACHE_LINE - 1) & !(CACHE_LINE - 1)
    }
}

fn allocate(bytes: usize) -> NonNull<u8> {
    let layout = layout(bytes);
    // SAFETY: `Piece::new` takes no size of zero.
    let start =
        NonNull::new(unsafe { alloc(layout) }).unwrap_or_else(|| handle_alloc_error(layout));
    advise(start.as_ptr(), layout.size());
    start
}

fn layout(bytes: usize) -> Layout {
    let total = stride(bytes) * slots(bytes);
    Layout::from_size_align(total, if total >= HUGE_PAGE { HUGE_PAGE } else { CACHE_LINE })
        .expect("the buffer fits the address space")
}

/// Bytes that are aligned to a cache line, and not initialised.
pub(crate) struct Piece {
    pub start: NonNull<u8>,
    pub bytes: usize,
    /// How far into its allocation it starts.
    offset: usize,
}

impl Piece {
    pub const EMPTY: Self = Self { start: NonNull::<u32>::dangling().cast(), bytes: 0, offset: 0 };

    pub fn new(bytes: usize) -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        assert!(bytes > 0);
        let (start, slot) = if slots(bytes) == 1 {
            (allocate(bytes), 0)
        } else {
            let mut sheets = SHEETS.lock().unwrap_or_else(PoisonError::into_inner);
            let has_room = |s: &Sheet| s.bytes == bytes && s.taken != (1 << slots(bytes)) - 1;
            let place = sheets.iter().position(has_room).unwrap_or_else(|| {
                sheets.push(Sheet { start: allocate(bytes), bytes, taken: 0 });
                sheets.len() - 1
            });
            let slot = sheets[place].taken.trailing_ones() as usize;
            sheets[place].taken |= 1 << slot;
            (sheets[place].start, slot)
        };
        let mut offset = slot * stride(bytes);
        if bytes >= PAGE {
            let wanted = NEXT.fetch_add(STAGGER, Ordering::Relaxed);
            offset += wanted.wrapping_sub(start.addr().get() + offset) % PAGE;
        }
        // SAFETY: the slot lies in the allocation, and has a page to spare if it is staggered.
        Self { start: unsafe { start.add(offset) }, bytes, offset }
    }
}

impl Drop for Piece {
    fn drop(&mut self) {
        let start = self.start.as_ptr().wrapping_sub(self.offset);
        if slots(self.bytes) > 1 {
            let mut sheets = SHEETS.lock().unwrap_or_else(PoisonError::into_inner);
            let Some(place) = sheets.iter().position(|s| s.start.as_ptr() == start) else { return };
            sheets[place].taken &= !(1 << (self.offset / stride(self.bytes)));
            if sheets[place].taken != 0 {
                return;
            }
            sheets.swap_remove(place);
        }
        if self.bytes > 0 {
            // SAFETY: `allocate` made this with the same layout, and no other piece lies in it.
            unsafe { dealloc(start, layout(self.bytes)) }
        }
    }
}

/// Asks Linux to put `values` on huge pages as far as they fill any. That spares most page faults
/// in memory that is not touched yet. Elsewhere, or without the feature `huge-pages`, it does nothing.
#[inline]
pub fn prefer_huge_pages<T>(values: &[T]) {
    advise(values.as_ptr().cast(), size_of_val(values));
}

#[inline]
fn advise(start: *const u8, bytes: usize) {
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let whole = bytes.saturating_sub(skipped) & !(HUGE_PAGE - 1);
    if whole > 0 {
        #[cfg(all(target_os = "linux", feature = "huge-pages"))]
        {
            // Declared here, since a bundle has no crate for it.
            unsafe extern "C" {
                /// # Safety
                /// The advice leaves the memory as its owner expects it.
                fn madvise(start: *const u8, bytes: usize, advice: i32) -> i32;
            }
            const MADV_HUGEPAGE: i32 = 14;
            // SAFETY: this advice changes neither the contents nor the protection of any page.
            unsafe { madvise(start.wrapping_add(skipped), whole, MADV_HUGEPAGE) };
        }
    }
}
