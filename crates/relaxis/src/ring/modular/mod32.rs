//! Residues in 32-bit words.

use super::crt::{self, Crt};
use super::points::PrimePoints;
use super::roots::Roots;
use super::split::{FixedParts, OwnPart};
use crate::ring::Ring;
use crate::ring::blocks::{Blocks, Pointwise, PointwiseVisitor, Tuning};
#[cfg(feature = "equation")]
use crate::ring::ledger::Ledger;
use crate::ring::split::{Demand, Split};
use crate::{Error, ErrorKind, Result};
use relaxis_ntt::support::{ShortVec, vectorised};
use relaxis_ntt::{Buffer, Modulus, Plan};
use std::fmt;
use std::sync::{Arc, Mutex};

/// The integers modulo any m from 1 to 2³² − 1, as `u32` values below m.
///
/// It is fastest for a prime below 2³⁰ such as 998244353, where a large power of two divides
/// m − 1. Blocks too long for the prime, and other moduli, go through up to four fixed primes.
/// Clones share the tables and working memory of the transforms, which grow on demand.
#[derive(Clone)]
pub struct Mod32 {
    modulus: Modulus,
    transforms: Arc<Transforms>,
    roots: Roots,
    #[cfg(feature = "equation")]
    pub(crate) ledger: Option<Arc<Ledger>>,
}

struct Transforms {
    native: Option<Plan>,
    crt: Crt,
    /// Room for offline products, kept because fresh pages cost a sixth of a large one.
    work: Mutex<Buffer>,
}

impl Mod32 {
    /// The ring modulo `modulus`.
    ///
    /// # Errors
    /// If `modulus` is 0.
    pub fn new(modulus: u32) -> Result<Self> {
        let zero = || Error::new(ErrorKind::InvalidArgument, "the modulus must be at least 1");
        Ok(Self {
            modulus: Modulus::new(modulus).ok_or_else(zero)?,
            transforms: Arc::new(Transforms {
                native: Plan::new(modulus),
                crt: Crt::new(modulus.into()),
                work: Mutex::default(),
            }),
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

    /// The modulus's own plan, if it has a transform of this length.
    #[inline]
    fn native(&self, length: usize) -> Option<&Plan> {
        self.transforms.native.as_ref().filter(|plan| length <= plan.max_length())
    }
}

impl fmt::Debug for Mod32 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mod32({})", self.modulus.value())
    }
}

impl Ring for Mod32 {
    type Elem = u32;

    #[inline]
    fn integer(&self, value: i64) -> u32 {
        if (0..self.modulus.value().into()).contains(&value) {
            return value as u32;
        }
        let magnitude = self.modulus.reduce(value.unsigned_abs());
        if value < 0 { self.neg(&magnitude) } else { magnitude }
    }

    #[inline]
    fn zero(&self) -> u32 {
        0
    }

    #[inline]
    fn add(&self, a: &u32, b: &u32) -> u32 {
        self.modulus.add(*a, *b)
    }

    #[inline]
    fn sub(&self, a: &u32, b: &u32) -> u32 {
        self.modulus.sub(*a, *b)
    }

    #[inline]
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        self.modulus.mul(*a, *b)
    }

    fn inverse(&self, a: &u32) -> Option<u32> {
        super::inverse((*a).into(), self.characteristic()).map(|inverse| inverse as u32)
    }

    fn root(&self, a: &u32, degree: u64) -> Option<u32> {
        self.roots.find(self, *a, degree)
    }

    #[inline]
    fn characteristic(&self) -> u128 {
        self.modulus.value().into()
    }

    #[inline]
    fn reduce(&self, a: u32) -> u32 {
        if a < self.modulus.value() { a } else { a % self.modulus.value() }
    }
}

impl Blocks<u32> for Mod32 {
    type Spectrum = Buffer;
    type Scratch = Buffer;

    const WORDS: bool = true;

    #[cfg(feature = "equation")]
    #[inline]
    fn ledger(&self) -> Option<&Ledger> {
        self.ledger.as_deref()
    }

    fn tuning(&self) -> Tuning {
        // Transforms cost three times as much without the modulus's own, and direct sums do not.
        let min_block =
            if self.native(128).is_none() && self.modulus.value() <= 1 << 30 { 128 } else { 64 };
        Tuning { leaf: 8, min_block, max_block: crt::MAX_BLOCK, branching: 16 }
    }

    fn cached_block(&self) -> usize {
        if self.native(1 << 17).is_some() { 1 << 16 } else { 1 << 14 }
    }

    fn are_reduced(&self, values: &[u32]) -> bool {
        vectorised(|| values.iter().fold(0, |most, &value| value.max(most))) < self.modulus.value()
    }

    fn try_product(&self, a: &[u32], b: &[u32], out: &mut [u32]) -> bool {
        // Blocks win when much of one cyclic product would be padding or cut off.
        let length = (a.len() + b.len()).saturating_sub(1).next_power_of_two();
        let pays = length <= 1 << 10 || 4 * out.len().min(a.len() + b.len()) > 3 * length;
        let Some(plan) = self.native(length).filter(|_| pays) else { return false };
        let mut kept = self.transforms.work.try_lock();
        plan.product(a, b, false, out, kept.as_deref_mut().unwrap_or(&mut Buffer::default()));
        true
    }

    #[inline(always)]
    fn dot(&self, start: &u32, a: &[u32], b: &[u32]) -> u32 {
        self.modulus.dot(*start, [(a, b)])
    }

    #[inline(always)]
    fn dot_both(&self, start: &u32, pairs: [(&[u32], &[u32]); 2]) -> u32 {
        self.modulus.dot(*start, pairs)
    }

    #[inline]
    fn middle_direct(&self, a: &[u32], w: &[u32], out: &mut [u32]) {
        self.modulus.add_middle(&[(a, w)], out);
    }

    #[inline]
    fn middle_both(&self, pairs: [(&[u32], &[u32]); 2], out: &mut [u32]) {
        self.modulus.add_middle(&pairs, out);
    }

    fn multiply_each(&self, values: &mut [u32], factors: &[u32]) {
        self.modulus.multiply(values, factors);
    }

    fn add_multiple(&self, sums: &mut [u32], factor: Option<&u32>, values: &[u32]) {
        self.modulus.combine(self.one(), &[(values, factor.map_or(self.one(), |&f| f))], sums);
    }

    fn visit_pointwise<V: PointwiseVisitor<u32>>(&self, visitor: V) -> Option<V::Output> {
        Some(visitor.visit(self))
    }

    fn lane_parts(&self, demand: Demand) -> Option<Arc<dyn Split<u32>>> {
        Some(match self.native(2 * demand.size) {
            Some(_) => Arc::new(OwnPart::new(self.modulus.value())),
            None => Arc::new(FixedParts::new(self, demand)),
        })
    }

    fn transform(&self, size: usize, values: &[u32], out: &mut Buffer, _: &mut Buffer) {
        match self.native(2 * size) {
            Some(plan) => plan.transform(values, out.resize(2 * size)),
            // Each of the fixed primes takes values up to 2³⁰ as they are.
            None if self.modulus.value() <= 1 << 30 => {
                self.transforms.crt.transform(size, out, |plan, out| plan.transform(values, out));
            }
            None => {
                self.transforms.crt.transform(size, out, |plan, out| {
                    out[..values.len()].copy_from_slice(values);
                    plan.modulus().combine(1, &[], &mut out[..values.len()]);
                    plan.transform_in_place(values.len(), out);
                });
            }
        }
    }

    fn join(
        &self,
        size: usize,
        _: &[u32],
        halves: (Option<&Buffer>, &Buffer),
        out: &mut Buffer,
        _: &mut Buffer,
    ) {
        match self.native(2 * size) {
            Some(plan) => plan.join(halves.0.map(|low| &low[..]), halves.1, out.resize(2 * size)),
            None => self.transforms.crt.join(size, halves, out),
        }
    }

    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Buffer, &Buffer)],
        out: &mut [u32],
        scratch: &mut Buffer,
    ) {
        if let Some(plan) = self.native(2 * size) {
            let mut slices: ShortVec<_, 64> = ShortVec::default();
            pairs.iter().for_each(|(a, w)| slices.push((&a[..], &w[..])));
            return plan.add_middle_products(&slices, out, scratch.resize(2 * size));
        }
        self.transforms.crt.middle_sum(size, pairs, out.len(), scratch, |digits| {
            let terms: ShortVec<_, 4> =
                digits.iter().map(|&(d, weight)| (d, weight as u32)).collect();
            self.modulus.combine(self.one(), &terms, out);
        });
    }
}

impl Pointwise for Mod32 {
    type Field = Self;
    type Evaluation = PrimePoints<Self>;

    fn evaluation(&self, size: usize, terms: usize) -> PrimePoints<Self> {
        if self.native(2 * size).is_some() {
            return PrimePoints::new(self.clone(), vec![self.clone()], size);
        }
        let (crt, fields) = self.transforms.crt.widened(size, terms);
        let transforms = Arc::new(Transforms { native: None, crt, work: Mutex::default() });
        PrimePoints::new(Self { transforms, ..self.clone() }, fields, size)
    }
}
