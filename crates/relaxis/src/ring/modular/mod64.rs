//! Residues in 64-bit words.

use super::Mod32;
use super::crt::{self, Crt};
use super::divisor::Divisor;
use super::points::PrimePoints;
use super::roots::Roots;
use super::split::FixedParts;
use crate::Result;
use crate::ring::Ring;
use crate::ring::blocks::{Blocks, Pointwise, PointwiseVisitor, Tuning};
#[cfg(feature = "equation")]
use crate::ring::ledger::Ledger;
use crate::ring::split::{Demand, Split};
use relaxis_ntt::support::ShortVec;
use relaxis_ntt::{Buffer, Plan};
use std::fmt;
use std::hint::select_unpredictable;
use std::sync::Arc;

/// The integers modulo any m from 1 to 2⁶⁴, as `u64` values below m.
///
/// Blocks go through up to six fixed primes, unless the modulus has transforms of its own. Below 2³², [`Mod32`] is faster.
#[derive(Clone)]
pub struct Mod64 {
    /// m, with 0 for 2⁶⁴.
    word: u64,
    /// m·2^`shift` has its top bit set. Neither is used for 2⁶⁴.
    divisor: Divisor,
    shift: u32,
    crt: Crt,
    /// The plan of a modulus that has transforms of its own.
    native: Option<Arc<Plan>>,
    roots: Roots,
    #[cfg(feature = "equation")]
    pub(crate) ledger: Option<Arc<Ledger>>,
}

impl Mod64 {
    /// The ring modulo `modulus`.
    ///
    /// # Errors
    /// If `modulus` is 0 or above 2⁶⁴.
    pub fn new(modulus: u128) -> Result<Self> {
        super::check_modulus(modulus)?;
        let word = modulus as u64;
        let shift = word.max(1).leading_zeros();
        let divisor = Divisor::new(word.max(1) << shift);
        Ok(Self {
            word,
            divisor,
            shift,
            crt: Crt::new(modulus),
            native: u32::try_from(modulus).ok().and_then(Plan::new).map(Arc::new),
            roots: Roots::default(),
            #[cfg(feature = "equation")]
            ledger: None,
        })
    }

    /// The same ring, in which only the listed (root, degree) pairs count as roots.
    #[cfg(feature = "equation")]
    pub(crate) fn with_roots(self, roots: Vec<(u64, u64)>) -> Self {
        Self { roots: Roots::listed(roots), ..self }
    }

    fn native(&self, length: usize) -> Option<&Plan> {
        self.native.as_deref().filter(|plan| length <= plan.max_length())
    }

    /// `start + Σ a[i]·b[n − 1 − i]` over all pairs, whose slices have one length n.
    #[inline]
    fn sum<const N: usize>(&self, start: u64, pairs: [(&[u64], &[u64]); N]) -> u64 {
        let n = pairs[0].0.len();
        let pairs = pairs.map(|(a, b)| (&a[..n], &b[..n]));
        let (mut sum, mut carries) = (u128::from(start), 0u64);
        let mut add = |term: u128| {
            let (next, carry) = sum.overflowing_add(term);
            (sum, carries) = (next, carries + u64::from(carry));
        };
        let product =
            |(a, b): (&[u64], &[u64]), i: usize| u128::from(a[i]) * u128::from(b[n - 1 - i]);
        // Residues are below 2^(64 − shift), so 4^shift products need no carry.
        if self.word != 0 && n as u128 <= 1 << (2 * self.shift) {
            let mut sums = [0; N];
            for i in 0..n {
                sums.iter_mut().zip(pairs).for_each(|(sum, pair)| *sum += product(pair, i));
            }
            sums.into_iter().for_each(add);
        } else {
            (0..n).for_each(|i| pairs.into_iter().for_each(|pair| add(product(pair, i))));
        }
        // The total is below 2⁶⁴·m², so the carries are below m.
        let high = self.reduce_wide(u128::from(carries) << 64 | sum >> 64);
        self.reduce_wide(u128::from(high) << 64 | u128::from(sum as u64))
    }

    /// `x mod m`, for x below m·2⁶⁴.
    #[inline]
    fn reduce_wide(&self, x: u128) -> u64 {
        if self.word == 0 {
            x as u64
        } else {
            self.divisor.remainder(x << (self.shift & 63)) >> self.shift
        }
    }
}

impl fmt::Debug for Mod64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mod64({})", self.characteristic())
    }
}

impl Ring for Mod64 {
    type Elem = u64;

    #[inline]
    fn integer(&self, value: i64) -> u64 {
        let magnitude = self.reduce(value.unsigned_abs());
        if value < 0 { self.neg(&magnitude) } else { magnitude }
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        // m − b is in (0, m], and subtracting it cannot overflow as a sum could.
        self.sub(a, &self.word.wrapping_sub(*b))
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let (less, borrow) = a.overflowing_sub(*b);
        select_unpredictable(borrow, less.wrapping_add(self.word), less)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce_wide(u128::from(self.reduce(*a)) * u128::from(*b))
    }

    fn inverse(&self, a: &u64) -> Option<u64> {
        super::inverse(*a, self.characteristic())
    }

    fn root(&self, a: &u64, degree: u64) -> Option<u64> {
        self.roots.find(self, *a, degree)
    }

    #[inline]
    fn characteristic(&self) -> u128 {
        u128::from(self.word.wrapping_sub(1)) + 1
    }

    #[inline]
    fn reduce(&self, a: u64) -> u64 {
        if a <= self.word.wrapping_sub(1) { a } else { self.reduce_wide(a.into()) }
    }
}

impl Blocks<u64> for Mod64 {
    type Spectrum = Buffer;
    type Scratch = Buffer;

    const WORDS: bool = true;

    #[cfg(feature = "equation")]
    #[inline]
    fn ledger(&self) -> Option<&Ledger> {
        self.ledger.as_deref()
    }

    fn tuning(&self) -> Tuning {
        Tuning { leaf: 64, min_block: 64, max_block: crt::MAX_BLOCK, branching: 16 }
    }

    fn are_reduced(&self, values: &[u64]) -> bool {
        values.iter().all(|&value| value <= self.word.wrapping_sub(1))
    }

    #[inline]
    fn dot(&self, start: &u64, a: &[u64], b: &[u64]) -> u64 {
        self.sum(*start, [(a, b)])
    }

    #[inline]
    fn dot_both(&self, start: &u64, pairs: [(&[u64], &[u64]); 2]) -> u64 {
        self.sum(*start, pairs)
    }

    fn visit_pointwise<V: PointwiseVisitor<u64>>(&self, visitor: V) -> Option<V::Output> {
        Some(visitor.visit(self))
    }

    fn lane_parts(&self, demand: Demand) -> Option<Arc<dyn Split<u64>>> {
        Some(Arc::new(FixedParts::new(self, demand)))
    }

    fn transform(&self, size: usize, values: &[u64], out: &mut Buffer, _: &mut Buffer) {
        let each = |plan: &Plan, out: &mut [u32]| {
            plan.modulus().reduce_each(values, &mut out[..values.len()]);
            plan.transform_in_place(values.len(), out);
        };
        match self.native(2 * size) {
            Some(plan) => each(plan, out.resize(2 * size)),
            None => self.crt.transform(size, out, each),
        }
    }

    fn join(
        &self,
        size: usize,
        _: &[u64],
        halves: (Option<&Buffer>, &Buffer),
        out: &mut Buffer,
        _: &mut Buffer,
    ) {
        match self.native(2 * size) {
            Some(plan) => plan.join(halves.0.map(|low| &low[..]), halves.1, out.resize(2 * size)),
            None => self.crt.join(size, halves, out),
        }
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Buffer, &Buffer)],
        out: &mut [u64],
        scratch: &mut Buffer,
    ) {
        if let Some(plan) = self.native(2 * size) {
            let (work, sums) = scratch.resize(2 * size + out.len()).split_at_mut(2 * size);
            let slices: ShortVec<_, 64> = pairs.iter().map(|(a, w)| (&a[..], &w[..])).collect();
            sums.fill(0);
            plan.add_middle_products(&slices, sums, work);
            return out
                .iter_mut()
                .zip(sums)
                .for_each(|(sum, x)| *sum = self.add(sum, &(*x).into()));
        }
        self.crt.middle_sum(size, pairs, out.len(), scratch, |digits| {
            // A fixed number of terms unrolls. Their sum is below 6·2³⁰·m.
            let terms: [_; crt::MAX_PRIMES] = std::array::from_fn(|j| {
                let (digit, weight) = digits.get(j).copied().unwrap_or((digits[0].0, 0));
                (&digit[..out.len()], u128::from(weight))
            });
            for (t, sum) in out.iter_mut().enumerate() {
                let total: u128 = terms.iter().map(|(d, weight)| u128::from(d[t]) * weight).sum();
                *sum = self.reduce_wide(total + u128::from(*sum));
            }
        });
    }
}

impl Pointwise for Mod64 {
    type Field = Mod32;
    type Evaluation = PrimePoints<Self>;

    fn evaluation(&self, size: usize, terms: usize) -> PrimePoints<Self> {
        let (crt, fields) = self.crt.widened(size, terms);
        PrimePoints::new(Self { crt, native: None, ..self.clone() }, fields, size)
    }
}
