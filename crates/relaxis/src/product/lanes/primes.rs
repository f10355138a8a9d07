//! Rows of residues in [0, p), for a prime p below 2³⁰. Roots are in Montgomery's form.

use super::{Lanes, Line, one_by_one};
use crate::ring::modular::split::whole;
use relaxis_ntt::Modulus;
use std::hint::black_box;
use std::sync::Arc;

const WIDTH: usize = 16;
/// So many products of residues fit 64 bits.
const TERMS: usize = 16;
/// The root of a node is the product of those of its low and its high bits, this many of each.
const BITS: usize = 11;

type Row = Line<u32, WIDTH>;

#[derive(Clone)]
pub(super) struct Primes {
    modulus: Modulus,
    /// p, p⁻¹ mod 2³² and 2⁶⁴ mod p in every lane.
    p: Row,
    inverse: Row,
    square: Row,
    /// The roots, and their inverses, for the low and for the high bits.
    roots: Arc<[[Vec<u32>; 2]; 2]>,
}

impl Primes {
    /// For blocks of up to `size` values.
    pub fn new(p: u32, size: usize) -> Self {
        let modulus = Modulus::new(p).expect("a prime is not zero");
        let one = modulus.reduce(1 << 32);
        // The odd part of a non-square's order goes, and all the twos stay.
        let twos = (p - 1).trailing_zeros() as usize;
        let non_square = (2..).find(|&x| modulus.pow(x, p / 2) != 1).unwrap_or(0);
        let primitive = modulus.pow(non_square, p >> twos);
        let table = |root: u32, bits: std::ops::Range<usize>| {
            let mut table = vec![one];
            for bit in bits.take_while(|bit| 1 << bit < size) {
                let factor = modulus.pow(root, 1 << (twos - 2 - bit));
                (0..table.len()).for_each(|j| table.push(modulus.mul(table[j], factor)));
            }
            table
        };
        let roots = [primitive, modulus.pow(primitive, p - 2)]
            .map(|root| [table(root, 0..BITS), table(root, BITS..2 * BITS)]);
        // The odd words form a group of order 2³¹.
        let inverse = p.wrapping_pow((1 << 31) - 1);
        let [p, inverse, square] = [p, inverse, modulus.mul(one, one)].map(|x| Line([x; WIDTH]));
        Self { modulus, p, inverse, square, roots: Arc::new(roots) }
    }

    /// From (−p, p), as words, to [0, p).
    #[inline(always)]
    fn lift(&self, lane: usize, x: u32) -> u32 {
        x.min(x.wrapping_add(self.p[lane]))
    }

    /// The number of two words, of which the `upper` is below p, over 2³².
    #[inline(always)]
    fn reduce(&self, lane: usize, upper: u32, lower: u32) -> u32 {
        let multiple = lower.wrapping_mul(self.inverse[lane]);
        self.lift(lane, upper.wrapping_sub(high(multiple, self.p[lane])))
    }

    /// a·b/2³².
    #[inline(always)]
    fn product(&self, lane: usize, a: u32, b: u32) -> u32 {
        self.reduce(lane, high(a, b), a.wrapping_mul(b))
    }

    /// The sum of up to [`TERMS`] products, over 2³².
    #[inline(always)]
    fn short_dot<'a>(&self, pairs: impl Iterator<Item = [&'a Row; 2]>) -> Row {
        let mut sums = Line::<u64, WIDTH>::default();
        for [a, b] in pairs {
            sums = Line::of(|l| sums[l].wrapping_add(u64::from(a[l]) * u64::from(b[l])));
            one_by_one();
        }
        Line::of(|l| {
            // The upper word is below 16p²/2³², and so below 4p.
            let upper = (sums[l] >> 32) as u32;
            let upper = upper.min(upper.wrapping_sub(self.p[l] << 1));
            self.reduce(l, upper.min(upper.wrapping_sub(self.p[l])), sums[l] as u32)
        })
    }
}

#[inline(always)]
fn high(a: u32, b: u32) -> u32 {
    ((u64::from(a) * u64::from(b)) >> 32) as u32
}

impl Lanes for Primes {
    type Row = Row;
    type Point = Row;

    const WIDTH: usize = WIDTH;
    const POINTS: usize = 2;
    const NODE: usize = 0;

    #[inline(always)]
    fn row(values: &[f64]) -> Row {
        Line::read(values, whole)
    }

    #[inline(always)]
    fn write(row: &Row, out: &mut [f64]) {
        row.write(out, |word| f64::from(word as i32));
    }

    #[inline(always)]
    fn add_rows(&self, a: Row, b: Row) -> Row {
        self.add(a, b)
    }

    #[inline(always)]
    fn dot_rows(&self, start: Row, a: &[Row], b: &[Row]) -> Row {
        const { assert!(super::HEAD <= TERMS) };
        let sum = self.short_dot(a.iter().zip(b.iter().rev()).map(|(a, b)| [a, b]));
        self.add(start, self.mul(sum, self.square))
    }

    #[inline(always)]
    fn point(row: Row, _: Row) -> Row {
        row
    }

    #[inline(always)]
    fn halves(&self, points: &[Row], i: usize, scale: Row) -> [Row; 2] {
        [self.mul(points[i], scale), self.mul(points[points.len() / 2 + i], scale)]
    }

    fn scale(&self, length: usize) -> Row {
        let p = self.modulus.value();
        Line([self.modulus.mul(self.square[0], p - (p - 1) / length as u32); WIDTH])
    }

    #[inline(always)]
    fn root<const INVERSE: bool>(&self, node: usize) -> Row {
        let [lows, highs] = &self.roots[usize::from(INVERSE)];
        let (low, high) = (lows[node % (1 << BITS)], node >> BITS);
        // A compiler that knows the lanes to be equal works on some of them apart.
        black_box(Line([if high == 0 { low } else { self.product(0, low, highs[high]) }; WIDTH]))
    }

    #[inline(always)]
    fn add(&self, a: Row, b: Row) -> Row {
        Line::of(|l| self.lift(l, a[l].wrapping_add(b[l]).wrapping_sub(self.p[l])))
    }

    #[inline(always)]
    fn sub(&self, a: Row, b: Row) -> Row {
        Line::of(|l| self.lift(l, a[l].wrapping_sub(b[l])))
    }

    #[inline(always)]
    fn mul(&self, a: Row, root: Row) -> Row {
        Line::of(|l| self.product(l, a[l], root[l]))
    }

    #[inline(always)]
    fn dot<'a>(&self, count: usize, pair: impl Fn(usize) -> [&'a Row; 2]) -> Row {
        let mut sum = Row::default();
        for start in (0..count).step_by(TERMS) {
            sum = self.add(sum, self.short_dot((start..count.min(start + TERMS)).map(&pair)));
        }
        sum
    }

    #[inline(always)]
    fn gather(points: &[Row], stride: usize, lane: usize) -> Row {
        let points = &points[..=(WIDTH - 1) * stride];
        Line::of(|j| points[j * stride][lane % WIDTH])
    }
}
