//! The C library's allocator, with each large block at the start of a huge page.
//!
//! The library asks for huge pages under its long vectors, but only gets those that lie wholly within
//! one. Of a vector of 4 MiB at any other address, half is left on small pages, whose faults take a
//! tenth of a run of a million terms.

use std::alloc::{GlobalAlloc, Layout};
use std::ptr::null_mut;

const HUGE_PAGE: usize = 2 << 20;

/// What this `malloc` aligns every block to, at least.
const NATURAL: usize = 2 * size_of::<usize>();

#[global_allocator]
static ALLOCATOR: Aligning = Aligning;

struct Aligning;

// SAFETY: every block comes from the C library with at least the layout's size and alignment, and
// goes back to it.
unsafe impl GlobalAlloc for Aligning {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let (size, mut start) = (layout.size(), null_mut());
        let align = layout.align().max(if size >= HUGE_PAGE { HUGE_PAGE } else { NATURAL });
        if align == NATURAL {
            // SAFETY: any size may be asked for.
            return unsafe { libc::malloc(size) }.cast();
        }
        // SAFETY: the alignment is a power of two, and a multiple of the size of a pointer.
        let status = unsafe { libc::posix_memalign(&mut start, align, size) };
        if status == 0 { start.cast() } else { null_mut() }
    }

    #[inline]
    unsafe fn dealloc(&self, start: *mut u8, _: Layout) {
        // SAFETY: the caller got the block from this allocator.
        unsafe { libc::free(start.cast()) }
    }

    /// Zeros are left to `calloc`, which does not touch fresh pages.
    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's layout is valid, and a block that is not null has its size.
        unsafe {
            if layout.align() <= NATURAL {
                return libc::calloc(layout.size(), 1).cast();
            }
            let start = self.alloc(layout);
            if !start.is_null() {
                start.write_bytes(0, layout.size());
            }
            start
        }
    }

    /// Growth is left to `realloc`, which moves pages and does not copy them.
    #[inline]
    unsafe fn realloc(&self, start: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller got the block from this allocator, and the new size makes a valid layout.
        unsafe {
            if layout.align() <= NATURAL {
                return libc::realloc(start.cast(), size).cast();
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(start, size.min(layout.size()));
                self.dealloc(start, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_block_begins_a_huge_page_and_any_block_keeps_its_contents() {
        let large = std::hint::black_box(Vec::<u32>::with_capacity(1 << 19));
        assert_eq!(large.as_ptr().addr() % HUGE_PAGE, 0);
        #[derive(Clone, Debug, PartialEq)]
        #[repr(align(64))]
        struct Line(usize);
        let (mut lines, mut words) = (Vec::new(), vec![0u128; 3]);
        for k in 0..200_000 {
            lines.push(Line(k));
            words.push(k as u128);
            assert_eq!(lines.as_ptr().addr() % 64, 0);
        }
        assert!(lines.into_iter().eq((0..200_000).map(Line)));
        assert!(words.into_iter().eq([0; 3].into_iter().chain(0..200_000)));
    }
}
