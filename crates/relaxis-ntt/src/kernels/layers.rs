//! The layers of a transform, on the way `DOWN` or back.
//!
//! Down, x²ʰ − w² splits into xʰ − w and xʰ + w, with one root for each block and no bit reversal,
//! and values stay in [0, 4p). The way back is the transpose, and values stay in [0, 2p).

use super::lanes::{Factor, Lanes};
use super::{GROUP, Roots};
use crate::vector::{Unaligned, Vector, Words, each};

impl Roots<'_> {
    /// # Safety
    /// The table has root `block`.
    #[inline(always)]
    pub(super) unsafe fn get(&self, block: usize) -> Factor {
        let Factor { value, quotient } = self.table;
        Factor { value: u32::load(value, block), quotient: u32::load(quotient, block) }
    }

    /// Every `step`-th root from `first` on, one for each vector of a group.
    ///
    /// # Safety
    /// `V` is supported, and the table has these roots.
    #[inline(always)]
    unsafe fn gather<V: Vector>(&self, first: usize, step: usize) -> Factor<[V; GROUP]> {
        let value = gather::<u32>(self.table.value, first, step);
        let quotient = gather::<u32>(self.table.quotient, first, step);
        Factor {
            value: each!(i < GROUP => V::splat(value[i])),
            quotient: each!(i < GROUP => V::splat(quotient[i])),
        }
    }
}

/// A group of vectors from `at` on, `stride` words apart.
///
/// # Safety
/// `W` is supported, and `data` has these vectors.
#[inline(always)]
unsafe fn gather<W: Words>(data: &[u32], at: usize, stride: usize) -> [W; GROUP] {
    debug_assert!(end::<W>(at, stride) <= data.len());
    let from = data.as_ptr().wrapping_add(at);
    each!(i < GROUP => (*from.wrapping_add(i.wrapping_mul(stride)).cast::<Unaligned<W>>()).0)
}

/// The inverse of [`gather`].
///
/// # Safety
/// As for [`gather`].
#[inline(always)]
unsafe fn scatter<W: Words>(values: [W; GROUP], data: &mut [u32], at: usize, stride: usize) {
    debug_assert!(end::<W>(at, stride) <= data.len());
    let to = data.as_mut_ptr().wrapping_add(at);
    let places = each!(i < GROUP => to.wrapping_add(i.wrapping_mul(stride)).cast::<Unaligned<W>>());
    for i in 0..GROUP {
        (*places[i]).0 = values[i];
    }
}

/// Where such a group ends.
#[inline(always)]
fn end<W: Words>(at: usize, stride: usize) -> usize {
    at.wrapping_add(stride.wrapping_mul(GROUP - 1)).wrapping_add(W::LANES)
}

#[inline(always)]
pub(super) fn butterfly<W: Words, const DOWN: bool>(
    lanes: Lanes<W>,
    (a, b): (W, W),
    w: Factor<W>,
) -> (W, W) {
    if DOWN {
        let b = lanes.mul(b, w);
        lanes.cross(lanes.halve(a), b)
    } else {
        let (a, b) = lanes.cross(a, b);
        let b = lanes.mul(b, w);
        (lanes.halve(a), b)
    }
}

/// Goes between the blocks of `data`, numbered from `first`, and their quarters. A group is vectors
/// in a row, or if the blocks are `SHORT`, one vector from each of several.
///
/// # Safety
/// `V` is supported. `block` is four vectors if `SHORT`, and otherwise a multiple of 4·[`GROUP`].
/// `data` is whole blocks and a multiple of 4·[`GROUP`] vectors, and the table has the roots of
/// their halves.
#[inline(always)]
pub(super) unsafe fn two_layers<V: Vector, const DOWN: bool, const SHORT: bool>(
    roots: &Roots,
    data: &mut [u32],
    block: usize,
    first: usize,
) {
    debug_assert!(if SHORT { block == 4 * V::LANES } else { block >= 4 * GROUP * V::LANES });
    let (lanes, quarter) = (Lanes::<[V; GROUP]>::new(roots.prime), block / 4);
    let (blocks, stride, apart) = if SHORT { (GROUP, block, 1) } else { (1, V::LANES, 0) };
    let (mut j, mut at) = (first, 0);
    while at < data.len() {
        let w = roots.gather::<V>(j, apart);
        let (left, right) = (roots.gather(2 * j, 2 * apart), roots.gather(2 * j + 1, 2 * apart));
        for step in 0..if SHORT { 1 } else { quarter / (GROUP * V::LANES) } {
            let places = each!(i < 4 => at + step * GROUP * V::LANES + i * quarter);
            macro_rules! get {
                ($i:literal) => {
                    gather::<V>(data, places[$i], stride)
                };
            }
            let ((a, b), (c, d)) = if DOWN {
                let (c, d) = (lanes.mul(get!(2), w), lanes.mul(get!(3), w));
                let (b, d) = lanes.cross(lanes.halve(get!(1)), d);
                let (b, d, a) = (lanes.mul(b, left), lanes.mul(d, right), lanes.halve(get!(0)));
                (lanes.cross(lanes.add(a, c), b), lanes.cross(lanes.sub(a, c), d))
            } else {
                let (a, b) = lanes.cross(get!(0), get!(1));
                let (b, (c, d)) = (lanes.mul(b, left), lanes.cross(get!(2), get!(3)));
                let (d, (a, c)) =
                    (lanes.mul(d, right), lanes.cross(lanes.halve(a), lanes.halve(c)));
                let (c, (b, d)) = (lanes.mul(c, w), lanes.cross(b, d));
                let d = lanes.mul(d, w);
                ((lanes.halve(a), lanes.halve(b)), (c, d))
            };
            scatter(a, data, places[0], stride);
            scatter(c, data, places[2], stride);
            scatter(b, data, places[1], stride);
            scatter(d, data, places[3], stride);
        }
        (j, at) = (j + blocks, at + blocks * block);
    }
}

/// Goes between the blocks of `data`, numbered from `first`, and their halves.
///
/// # Safety
/// `V` is supported, `block` is an even number of vectors, `data` is a multiple of [`GROUP`]
/// blocks, and the table has their roots.
#[inline(always)]
pub(super) unsafe fn one_layer<V: Vector, const DOWN: bool>(
    roots: &Roots,
    data: &mut [u32],
    block: usize,
    first: usize,
) {
    debug_assert!(data.len().is_multiple_of(GROUP * block));
    let (lanes, half) = (Lanes::<[V; GROUP]>::new(roots.prime), block / 2);
    let (mut j, mut start) = (first, 0);
    while start < data.len() {
        let w = roots.gather::<V>(j, 1);
        for step in 0..half / V::LANES {
            let at = start + step * V::LANES;
            let halves = (gather(data, at, block), gather(data, at + half, block));
            let (a, b) = butterfly::<_, DOWN>(lanes, halves, w);
            scatter(a, data, at, block);
            scatter(b, data, at + half, block);
        }
        (j, start) = (j + GROUP, start + GROUP * block);
    }
}

/// Goes between vectors and their points, which are in [0, p) on the way down. `first` numbers
/// the first pair of vectors.
///
/// # Safety
/// `V` is supported, `data` is a multiple of 2·[`GROUP`] vectors, and the table has the roots of
/// their pairs of points.
#[inline(always)]
pub(super) unsafe fn inner_layers<V: Vector, const DOWN: bool>(
    roots: &Roots,
    data: &mut [u32],
    first: usize,
) {
    if DOWN {
        inner_layer::<V, DOWN, 2>(roots, data, first);
        inner_layer::<V, DOWN, 4>(roots, data, first);
        inner_layer::<V, DOWN, 8>(roots, data, first);
        inner_layer::<V, DOWN, 16>(roots, data, first);
        if V::LANES == 1 {
            let lanes = Lanes::new(roots.prime);
            data.iter_mut().for_each(|point| *point = lanes.finish(lanes.halve(*point)));
        }
    } else {
        inner_layer::<V, DOWN, 16>(roots, data, first);
        inner_layer::<V, DOWN, 8>(roots, data, first);
        inner_layer::<V, DOWN, 4>(roots, data, first);
        inner_layer::<V, DOWN, 2>(roots, data, first);
    }
}

/// The layer at which each pair of vectors holds `K` blocks, if there is one.
///
/// # Safety
/// As for [`inner_layers`].
#[inline(always)]
unsafe fn inner_layer<V: Vector, const DOWN: bool, const K: usize>(
    roots: &Roots,
    data: &mut [u32],
    first: usize,
) {
    if const { K > V::LANES } {
        return;
    }
    let (lanes, pair) = (Lanes::<[V; GROUP]>::new(roots.prime), 2 * V::LANES);
    let Factor { value, quotient } = roots.table;
    debug_assert!(data.len().is_multiple_of(GROUP * pair));
    debug_assert!(K * (first + data.len() / pair) <= value.len());
    for group in 0..data.len() / (GROUP * pair) {
        let (at, root) = (group * GROUP * pair, K * (first + group * GROUP));
        let w = Factor {
            value: each!(i < GROUP => V::spread::<K>(value.as_ptr().wrapping_add(root + K * i))),
            quotient: each!(i < GROUP => V::spread::<K>(quotient.as_ptr().wrapping_add(root + K * i))),
        };
        let (mut a, mut b) = (gather::<V>(data, at, pair), gather::<V>(data, at + V::LANES, pair));
        if !DOWN {
            (a, b) = butterfly::<_, false>(lanes, (a, b), w);
        }
        for (a, b) in a.iter_mut().zip(&mut b) {
            (*a, *b) = if DOWN { a.zip::<K>(*b) } else { a.unzip::<K>(*b) };
        }
        if DOWN {
            (a, b) = butterfly::<_, true>(lanes, (a, b), w);
        }
        if DOWN && K == V::LANES {
            (a, b) = (lanes.finish(lanes.halve(a)), lanes.finish(lanes.halve(b)));
        }
        scatter::<V>(a, data, at, pair);
        scatter::<V>(b, data, at + V::LANES, pair);
    }
}
