//! Rows of real floats. A product of two blocks is taken modulo xⁿ − i, so its lower half comes
//! out in the real parts and its upper half in the imaginary ones.

use super::{Lanes, Line, one_by_one};
use num_complex::Complex64;
use std::f64::consts::PI;
use std::sync::OnceLock;

/// The root of a node is the product of those of its low and its high bits, this many of each.
const BITS: u32 = 12;

type Roots = [Vec<Complex64>; 2];

fn roots() -> &'static Roots {
    static ROOTS: OnceLock<Roots> = OnceLock::new();
    let root = |node: u32| Complex64::cis(PI * f64::from(node.reverse_bits()) / 2f64.powi(32));
    ROOTS.get_or_init(|| [0, BITS].map(|shift| (0..1 << BITS).map(|j| root(j << shift)).collect()))
}

macro_rules! floats {
    ($name:ident, $word:ty, $width:expr) => {
        #[derive(Clone)]
        pub(super) struct $name(&'static Roots);

        impl Default for $name {
            fn default() -> Self {
                Self(roots())
            }
        }

        impl Lanes for $name {
            type Row = Line<$word, $width>;
            /// The real and the imaginary parts.
            type Point = [Self::Row; 2];

            const WIDTH: usize = $width;
            const POINTS: usize = 1;
            const NODE: usize = 2;

            #[inline(always)]
            fn row(values: &[f64]) -> Self::Row {
                Line::read(values, |value| value as $word)
            }

            #[inline(always)]
            fn write(row: &Self::Row, out: &mut [f64]) {
                row.write(out, f64::from);
            }

            #[inline(always)]
            fn add_rows(&self, a: Self::Row, b: Self::Row) -> Self::Row {
                Line::of(|l| a[l] + b[l])
            }

            #[inline(always)]
            fn dot_rows(&self, mut sum: Self::Row, a: &[Self::Row], b: &[Self::Row]) -> Self::Row {
                for (a, b) in a.iter().zip(b.iter().rev()) {
                    sum = Line::of(|l| sum[l] + a[l] * b[l]);
                    one_by_one();
                }
                sum
            }

            #[inline(always)]
            fn point(low: Self::Row, high: Self::Row) -> Self::Point {
                [low, high]
            }

            #[inline(always)]
            fn halves(&self, points: &[Self::Point], i: usize, by: Self::Point) -> Self::Point {
                let [low, high] = points[i];
                [Line::of(|l| low[l] * by[0][l]), Line::of(|l| high[l] * by[0][l])]
            }

            fn scale(&self, length: usize) -> Self::Point {
                [Line([1.0 / length as $word; $width]), Line::default()]
            }

            #[inline(always)]
            fn root<const INVERSE: bool>(&self, node: usize) -> Self::Point {
                let (low, high) = (self.0[0][node % (1 << BITS)], node >> BITS);
                let root = if high == 0 { low } else { low * self.0[1][high] };
                let im = if INVERSE { -root.im } else { root.im };
                [Line([root.re as $word; $width]), Line([im as $word; $width])]
            }

            #[inline(always)]
            fn add(&self, [a, b]: Self::Point, [c, d]: Self::Point) -> Self::Point {
                [self.add_rows(a, c), self.add_rows(b, d)]
            }

            #[inline(always)]
            fn sub(&self, [a, b]: Self::Point, [c, d]: Self::Point) -> Self::Point {
                [Line::of(|l| a[l] - c[l]), Line::of(|l| b[l] - d[l])]
            }

            #[inline(always)]
            fn mul(&self, [a, b]: Self::Point, [c, d]: Self::Point) -> Self::Point {
                [Line::of(|l| a[l] * c[l] - b[l] * d[l]), Line::of(|l| a[l] * d[l] + b[l] * c[l])]
            }

            #[inline(always)]
            fn dot<'a>(
                &self,
                count: usize,
                pair: impl Fn(usize) -> [&'a Self::Point; 2],
            ) -> Self::Point {
                let mut sum = Self::Point::default();
                for j in 0..count {
                    let [a, b] = pair(j);
                    sum = self.add(sum, self.mul(*a, *b));
                    one_by_one();
                }
                sum
            }

            #[inline(always)]
            fn gather(points: &[Self::Point], stride: usize, lane: usize) -> Self::Point {
                let points = &points[..=($width - 1) * stride];
                let part = |part: usize| Line::of(|j| points[j * stride][part][lane % $width]);
                [part(0), part(1)]
            }
        }
    };
}

floats!(Singles, f32, 16);
floats!(Doubles, f64, 8);
