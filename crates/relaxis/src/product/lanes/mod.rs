//! Products on batched transforms, whose every operation serves a row of vector lanes.
//!
//! A lane is a channel of a bank ([`column`]), or a place in a row of consecutive values of one
//! series ([`tail`]), whose work then comes in short slices. The code is compiled once for each
//! [`Field`], and rings reach it through [`Split`](crate::ring::split::Split).

mod column;
#[cfg(feature = "float")]
mod floats;
mod level;
mod primes;
mod tail;
mod transform;

use crate::ring::split::Field;
pub(super) use column::{Columns, Extent, HEAD, sizes};
use std::ops::{Deref, DerefMut};
pub(super) use tail::{Band, Bands, Kernel, Stream};

/// The arithmetic of rows.
trait Lanes: Clone + Send + Sync + 'static {
    /// A value for each lane.
    type Row: Copy + Default + Send + Sync;
    /// A point of a spectrum for each lane.
    type Point: Copy + Default + Send + Sync;

    const WIDTH: usize;
    /// A block has this many points for each of its rows.
    const POINTS: usize;
    /// The [node](transform) whose modulus the product of two blocks fits.
    const NODE: usize;

    /// The row that starts with `values`, and is zero after them.
    fn row(values: &[f64]) -> Self::Row;

    /// Writes the first lanes.
    fn write(row: &Self::Row, out: &mut [f64]);

    fn add_rows(&self, a: Self::Row, b: Self::Row) -> Self::Row;

    /// `start + Σ a[i]·b[n − 1 − i]`, for n ≤ [`HEAD`].
    fn dot_rows(&self, start: Self::Row, a: &[Self::Row], b: &[Self::Row]) -> Self::Row;

    /// The point that goes into a transform for row `low`. `high` is the row that would come one
    /// whole transform later, if [`Lanes::POINTS`] is 1.
    fn point(low: Self::Row, high: Self::Row) -> Self::Point;

    /// Row `i` of the lower and of the upper half of a product that has come out of the inverse
    /// transform, times `scale`.
    fn halves(&self, points: &[Self::Point], i: usize, scale: Self::Point) -> [Self::Row; 2];

    /// The factor that undoes a [`Lanes::dot`] and transforms of `length` points.
    fn scale(&self, length: usize) -> Self::Point;

    /// The root of a node or its inverse, in every lane.
    fn root<const INVERSE: bool>(&self, node: usize) -> Self::Point;

    fn add(&self, a: Self::Point, b: Self::Point) -> Self::Point;

    fn sub(&self, a: Self::Point, b: Self::Point) -> Self::Point;

    /// `a` times a root, or a product of roots.
    fn mul(&self, a: Self::Point, root: Self::Point) -> Self::Point;

    /// The sum of the products of the pairs below `count`, apart from a constant factor.
    fn dot<'a>(&self, count: usize, pair: impl Fn(usize) -> [&'a Self::Point; 2]) -> Self::Point;

    /// The point whose lane j is lane `lane` of `points[j·stride]`.
    fn gather(points: &[Self::Point], stride: usize, lane: usize) -> Self::Point;
}

/// One cache line of words.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line<T, const N: usize>([T; N]);

impl<T: Copy + Default, const N: usize> Line<T, N> {
    #[inline(always)]
    fn of(word: impl Fn(usize) -> T) -> Self {
        let mut line = Self::default();
        for lane in 0..N {
            line[lane] = word(lane);
        }
        line
    }

    #[inline(always)]
    fn read(values: &[f64], word: impl Fn(f64) -> T) -> Self {
        match values.first_chunk::<N>() {
            Some(values) => Self::of(|lane| word(values[lane])),
            None => Self::of(|lane| word(values.get(lane).copied().unwrap_or(0.0))),
        }
    }

    #[inline(always)]
    fn write(&self, out: &mut [f64], value: impl Fn(T) -> f64) {
        match out.first_chunk_mut::<N>() {
            Some(out) => *out = Line::of(|lane| value(self[lane])).0,
            None => out.iter_mut().zip(self.0).for_each(|(out, word)| *out = value(word)),
        }
    }
}

impl<T: Copy + Default, const N: usize> Default for Line<T, N> {
    #[inline(always)]
    fn default() -> Self {
        Self([T::default(); N])
    }
}

impl<T, const N: usize> Deref for Line<T, N> {
    type Target = [T; N];

    #[inline(always)]
    fn deref(&self) -> &[T; N] {
        &self.0
    }
}

impl<T, const N: usize> DerefMut for Line<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; N] {
        &mut self.0
    }
}

/// Keeps the compiler from spreading the turns of a loop over the lanes, which the rows fill.
#[inline(always)]
fn one_by_one() {
    std::hint::black_box(());
}

/// The parts of a ring in one field, with its tables.
pub(super) struct Machine(Kind);

enum Kind {
    #[cfg(feature = "float")]
    Single(floats::Singles),
    #[cfg(feature = "float")]
    Double(floats::Doubles),
    Prime(Box<primes::Primes>),
}

impl Machine {
    /// For blocks of up to `size` values.
    pub fn new(field: Field, size: usize) -> Self {
        Self(match field {
            #[cfg(feature = "float")]
            Field::Single => Kind::Single(Default::default()),
            #[cfg(feature = "float")]
            Field::Double => Kind::Double(Default::default()),
            Field::Prime(prime) => Kind::Prime(Box::new(primes::Primes::new(prime, size))),
        })
    }

    /// The products of many channels. `tap(j, out)` writes value j of each kernel.
    pub fn columns(
        &self,
        shape: Extent,
        tap: &mut dyn FnMut(usize, &mut [f64]),
    ) -> Box<dyn Columns> {
        match &self.0 {
            #[cfg(feature = "float")]
            Kind::Single(lanes) => column::new(lanes, shape, tap),
            #[cfg(feature = "float")]
            Kind::Double(lanes) => column::new(lanes, shape, tap),
            Kind::Prime(lanes) => column::new(&**lanes, shape, tap),
        }
    }

    /// The product of one series with `kernel`, from index `bands.tick` of both on.
    pub fn stream(&self, bands: Bands, kernel: Kernel<'_, f64>) -> Box<dyn Stream> {
        match &self.0 {
            #[cfg(feature = "float")]
            Kind::Single(_) | Kind::Double(_) => {
                tail::new(&floats::Doubles::default(), bands, kernel)
            }
            Kind::Prime(lanes) => tail::new(&**lanes, bands, kernel),
        }
    }
}
