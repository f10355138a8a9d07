//! The ring of integers, with block products by transforms or by Kronecker substitution.

use super::big::{BitTest, DivRem, IBig, Sign, UBig, UnsignedAbs};
use super::{Integer, MAX_BITS};
use crate::ring::Ring;
use crate::ring::blocks::{Blocks, Tuning};
use crate::ring::modular::crt;

/// The integers, of any size.
///
/// A block of words goes through transforms, and any other is one product of large integers. So n coefficients of b bits cost
/// O(n·b) word operations times logarithmic factors.
///
/// ```
/// use relaxis::{product::Square, ring::Integers};
///
/// let mut square = Square::new(&Integers::new());
/// let catalan = (0..40).fold(1.into(), |last, _| square.push(last));
/// assert_eq!(catalan.to_string(), "2622127042276492108820");
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Integers;

impl Integers {
    /// The ring.
    pub fn new() -> Self {
        Self
    }
}

impl Ring for Integers {
    type Elem = Integer;

    fn integer(&self, value: i64) -> Integer {
        value.into()
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        a + b
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        a - b
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b
    }

    fn inverse(&self, a: &Integer) -> Option<Integer> {
        self.divide(&self.one(), a)
    }

    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        let (quotient, rest) = (!b.0.is_zero()).then(|| (&a.0).div_rem(&b.0))?;
        rest.is_zero().then_some(Integer(quotient))
    }

    fn root(&self, a: &Integer, degree: u64) -> Option<Integer> {
        root(&a.0, degree).map(Integer)
    }
}

/// The real root of `value`, if it is an integer.
pub(super) fn root(value: &IBig, degree: u64) -> Option<IBig> {
    if degree == 0 || (value.sign() == Sign::Negative && degree.is_multiple_of(2)) {
        return None;
    }
    let magnitude = value.unsigned_abs();
    if magnitude <= UBig::ONE {
        return Some(value.clone());
    }
    let degree = usize::try_from(degree).ok().filter(|&degree| degree < magnitude.bit_len())?;
    let root = magnitude.nth_root(degree);
    (root.pow(degree) == magnitude).then(|| IBig::from_parts(value.sign(), root))
}

/// The length of `value` to a power, to within a factor of two.
pub(super) fn power_bits(value: &IBig, exponent: u64) -> u64 {
    (value.unsigned_abs().bit_len() as u64).saturating_sub(1).saturating_mul(exponent)
}

// A spectrum saves no work here, so few blocks a level is best.
pub(super) const TUNING: Tuning =
    Tuning { leaf: 32, min_block: 32, max_block: 1 << 30, branching: 2 };

impl Blocks<Integer> for Integers {
    // The width of a packed slot depends on the other operand, so values are kept as they are.
    type Spectrum = Vec<Integer>;
    type Scratch = ();

    fn tuning(&self) -> Tuning {
        TUNING
    }

    fn power_fits(&self, a: &Integer, exponent: u64) -> bool {
        power_bits(&a.0, exponent) <= MAX_BITS
    }

    fn dot(&self, start: &Integer, a: &[Integer], b: &[Integer]) -> Integer {
        let products = a.iter().zip(b.iter().rev()).map(|(x, y)| &x.0 * &y.0);
        Integer(products.fold(start.0.clone(), |sum, product| sum + product))
    }

    fn transform(&self, _: usize, values: &[Integer], out: &mut Vec<Integer>, _: &mut ()) {
        values.clone_into(out);
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Vec<Integer>, &Vec<Integer>)],
        out: &mut [Integer],
        _: &mut (),
    ) {
        for (block, window) in pairs {
            add_middle_product(size, block, window, out);
        }
    }
}

/// What a word of packed operand costs to multiply, in word products.
const PACKED_COST: f64 = 400.0;
/// What any product of two big integers costs before its first word, in word products.
const CALL_COST: f64 = 30.0;

/// `out[t] += Σ block[i]·window[size + t − i]`, with both operands zero past their ends.
pub(super) fn add_middle_product(
    size: usize,
    block: &[Integer],
    window: &[Integer],
    out: &mut [Integer],
) {
    let window = &window[..window.len().min(size + out.len())];
    let (left, right) = (Magnitude::of(block), Magnitude::of(window));
    // A sum of `size` products is below 2 to this power. With its sign, it fits a slot.
    let bits = left.widest + right.widest + size.ilog2() as usize;
    let slot = (bits + 2).div_ceil(8);
    let words = |values: &[Integer]| values.iter().map(Integer::to_i64).collect::<Option<Vec<_>>>();
    if left.count * right.count > 8.0 * size as f64
        && let Some((block, window)) = words(block).zip(words(window))
        && let Some(sums) = crt::integer_middle(size, [&block, &window], bits, out.len())
    {
        return out.iter_mut().zip(sums).for_each(|(total, sum)| total.0 += IBig::from(sum));
    }
    // Every slot is as wide as the widest, so packing loses on sparse or very uneven values.
    let packed = PACKED_COST * ((block.len() + window.len()) * slot) as f64 / 8.0;
    let direct = (left.words * right.words + CALL_COST * left.count * right.count) / 2.0;
    if direct <= packed {
        for (i, x) in block.iter().enumerate().filter(|(_, x)| !x.0.is_zero()) {
            for (sum, y) in out.iter_mut().zip(window.iter().skip(size - i)) {
                sum.0 += &x.0 * &y.0;
            }
        }
        return;
    }

    let (sign, product) = (pack(block, slot) * pack(window, slot)).into_parts();
    let mut bytes = product.to_le_bytes().into_vec();
    bytes.resize(slot * (size + out.len()), 0);
    for (t, sum) in out.iter_mut().enumerate() {
        let start = slot * (size + t);
        // If the lower slots add up to a negative number, they borrowed one from this slot.
        let borrowed = bytes[start - 1] >> 7;
        sum.0 += (IBig::from_le_bytes(&bytes[start..start + slot]) + borrowed) * sign;
    }
}

/// The sizes of the non-zero values of a slice.
#[derive(Default)]
struct Magnitude {
    widest: usize,
    words: f64,
    count: f64,
}

impl Magnitude {
    fn of(values: &[Integer]) -> Self {
        values.iter().filter(|value| !value.0.is_zero()).fold(Self::default(), |all, value| {
            let bits = value.0.bit_len() + 1;
            Self {
                widest: all.widest.max(bits),
                words: all.words + bits.div_ceil(64) as f64,
                count: all.count + 1.0,
            }
        })
    }
}

/// `Σ values[i]·256^(slot·i)`.
fn pack(values: &[Integer], slot: usize) -> IBig {
    let mut parts = [vec![0; slot * values.len()], vec![0; slot * values.len()]];
    for (i, value) in values.iter().enumerate() {
        let (sign, words) = value.0.as_sign_words();
        let place = &mut parts[usize::from(sign == Sign::Negative)][slot * i..][..slot];
        let bytes = words.iter().flat_map(|word| word.to_le_bytes());
        place.iter_mut().zip(bytes).for_each(|(to, byte)| *to = byte);
    }
    let [positive, negative] = parts.map(|bytes| IBig::from(UBig::from_le_bytes(&bytes)));
    positive - negative
}
