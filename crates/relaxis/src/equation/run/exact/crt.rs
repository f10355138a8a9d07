//! The Chinese remainder theorem for many word-size primes.
//!
//! With M the product of the primes, the integer with residues r_i is Σ c_i·M/p_i modulo M, where
//! the *share* c_i is r_i divided by M/p_i, modulo p_i.

use super::wire::{Wire, damaged, fields};
use crate::Result;
use crate::ring::exact::big::{IBig, UBig};
use num_integer::Integer;
use relaxis_ntt::Modulus;

/// A growing set of primes below 2^30.
#[derive(Default)]
pub(super) struct Basis {
    primes: Vec<Modulus>,
    /// M/p_i modulo p_i.
    cofactors: Vec<u32>,
}

fields!(Basis { primes, cofactors });

impl Wire for Modulus {
    fn put(&self, out: &mut Vec<u8>) {
        self.value().put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        Self::new(Wire::take(bytes)?).ok_or_else(damaged)
    }
}

impl Basis {
    pub fn primes(&self) -> &[Modulus] {
        &self.primes
    }

    pub fn push(&mut self, prime: u32) {
        let (prime, mut own) = (Modulus::new(prime).expect("a prime is not zero"), 1);
        for (old, cofactor) in self.primes.iter().zip(&mut self.cofactors) {
            *cofactor = old.mul(*cofactor, prime.value());
            own = prime.mul(own, old.value());
        }
        self.primes.push(prime);
        self.cofactors.push(own);
    }

    /// What each residue is multiplied by to give its share.
    pub fn weights(&self) -> Vec<u32> {
        let inverse = |(prime, &cofactor): (&Modulus, &u32)| {
            let modulus = prime.value() as i32;
            (cofactor as i32).extended_gcd(&modulus).x.rem_euclid(modulus) as u32
        };
        self.primes.iter().zip(&self.cofactors).map(inverse).collect()
    }
}

/// Up to this many primes, a sum of shares fits 128 bits.
const LEAF: usize = 4;

/// Products of ever larger groups of primes, which sum the shares in quasi-linear time.
pub(super) struct ProductTree {
    /// M/p_i within each leaf.
    cofactors: Vec<u128>,
    /// The products of the leaves, then of their pairs, and so on up to M alone.
    levels: Vec<Vec<UBig>>,
}

impl ProductTree {
    pub fn new(primes: &[Modulus]) -> Self {
        let product =
            |leaf: &[Modulus]| leaf.iter().map(|p| u128::from(p.value())).product::<u128>();
        let cofactors = primes
            .chunks(LEAF)
            .flat_map(|leaf| leaf.iter().map(move |p| product(leaf) / u128::from(p.value())))
            .collect();
        let leaves: Vec<UBig> = primes.chunks(LEAF).map(|leaf| product(leaf).into()).collect();
        let parents = |level: &Vec<UBig>| {
            (level.len() > 1).then(|| level.chunks(2).map(|pair| pair.iter().product()).collect())
        };
        Self { cofactors, levels: std::iter::successors(Some(leaves), parents).collect() }
    }

    /// The product of all primes.
    pub fn modulus(&self) -> &UBig {
        &self.levels[self.levels.len() - 1][0]
    }

    /// The integer of least magnitude with these shares.
    pub fn combine(&self, shares: &[u32]) -> IBig {
        let leaf = |(shares, cofactors): (&[u32], &[u128])| {
            shares.iter().zip(cofactors).map(|(&c, m)| u128::from(c) * m).sum::<u128>().into()
        };
        let mut sums: Vec<UBig> =
            shares.chunks(LEAF).zip(self.cofactors.chunks(LEAF)).map(leaf).collect();
        for products in &self.levels[..self.levels.len() - 1] {
            let parent = |pair: (&[UBig], &[UBig])| match pair {
                ([a, b], [m, n]) => a * n + b * m,
                (alone, _) => alone[0].clone(),
            };
            sums = sums.chunks(2).zip(products.chunks(2)).map(parent).collect();
        }
        let rest = &sums[0] % self.modulus();
        if &rest << 1 > *self.modulus() { IBig::from(rest) - self.modulus() } else { rest.into() }
    }
}
