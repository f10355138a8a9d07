//! Products of two known series.

use crate::ring::Ring;
use std::collections::VecDeque;
use std::ops::Range;

/// The coefficients of `a`·`b` at `indices`.
pub(crate) fn product_range<R: Ring>(
    ring: &R,
    a: &[R::Elem],
    b: &[R::Elem],
    indices: Range<usize>,
) -> Vec<R::Elem> {
    let (a, b) = (&a[..a.len().min(indices.end)], &b[..b.len().min(indices.end)]);
    let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let mut result = vec![ring.zero(); indices.len()];
    relaxis_ntt::support::prefer_huge_pages(&result);
    let count = (a.len() + b.len()).saturating_sub(indices.start + 1).min(indices.len());
    let (out, tuning) = (&mut result[..count], ring.tuning());
    if a.is_empty() || out.is_empty() {
        return result;
    }
    let shortest = a.len().min(count);
    if shortest < tuning.min_block {
        let start = indices.start as isize - a.len() as isize;
        ring.middle_direct(a, &padded(ring, b, start, a.len() + count), out);
    } else if indices.start > 0 || !ring.try_add_product(a, b, out) {
        let size = shortest.next_power_of_two() / (tuning.branching / 2).max(1);
        by_blocks(ring, size.clamp(tuning.min_block, tuning.max_block), a, b, indices.start, out);
    }
    result
}

/// `length` values of `b` from `start` on, with zeros outside it.
fn padded<R: Ring>(ring: &R, b: &[R::Elem], start: isize, length: usize) -> Vec<R::Elem> {
    let mut values = vec![ring.zero(); start.min(0).unsigned_abs().min(length)];
    let rest = b.get(start.max(0) as usize..).unwrap_or_default();
    values.extend_from_slice(&rest[..rest.len().min(length - values.len())]);
    values.resize(length, ring.zero());
    values
}

/// Output block m is the sum of middle products of block i of `a` and window m − i of `b`.
fn by_blocks<R: Ring>(
    ring: &R,
    size: usize,
    a: &[R::Elem],
    b: &[R::Elem],
    from: usize,
    out: &mut [R::Elem],
) {
    let scratch = &mut R::Scratch::default();
    let spectrum = |values: &[R::Elem], mut into: R::Spectrum, scratch: &mut R::Scratch| {
        ring.transform(size, values, &mut into, scratch);
        into
    };
    let window = |d: isize, into: R::Spectrum, scratch: &mut R::Scratch| {
        let start = from as isize + (d - 1) * size as isize;
        let end = (start + 2 * size as isize).min(b.len() as isize);
        (end > (start + 1).max(0)).then(|| match usize::try_from(start) {
            Ok(start) => spectrum(&b[start..end as usize], into, scratch),
            Err(_) => spectrum(&padded(ring, b, start, end.abs_diff(start)), into, scratch),
        })
    };
    let blocks: Vec<_> =
        a.chunks(size).map(|values| spectrum(values, Default::default(), scratch)).collect();
    // The windows that the blocks meet now, or `None` for those that are zero.
    let mut windows: VecDeque<_> =
        (1..blocks.len()).map(|i| window(-(i as isize), Default::default(), scratch)).collect();
    let mut spare = None;
    for (m, out) in out.chunks_mut(size).enumerate() {
        windows.push_front(window(m as isize, spare.unwrap_or_default(), scratch));
        let pairs: Vec<_> = blocks
            .iter()
            .zip(&windows)
            .filter_map(|(block, w)| Some((block, w.as_ref()?)))
            .collect();
        if !pairs.is_empty() {
            ring.middle_sum(size, &pairs, out, scratch);
        }
        spare = windows.pop_back().flatten();
    }
}
