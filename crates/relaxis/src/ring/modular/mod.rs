//! Residues modulo a word-size number.

use super::Ring;
use super::blocks::{Blocks, Tuning};
use crate::{Error, ErrorKind, Result};
use num_integer::Integer;

macro_rules! residues {
    ($name:ident, $word:ty, $wide:ty) => {
        /// Residues modulo any number that fits the word.
        #[derive(Clone, Debug)]
        pub struct $name(u128);

        impl $name {
            /// The ring modulo `modulus`.
            pub fn new(modulus: $wide) -> Result<Self> {
                let modulus = modulus as u128;
                if modulus == 0 || modulus > 1 << <$word>::BITS {
                    return Err(Error::new(
                        ErrorKind::InvalidArgument,
                        "the modulus is out of range",
                    ));
                }
                Ok(Self(modulus))
            }
        }

        impl Ring for $name {
            type Elem = $word;
            fn integer(&self, value: i64) -> $word {
                (value as i128).rem_euclid(self.0 as i128) as $word
            }
            fn add(&self, a: &$word, b: &$word) -> $word {
                ((*a as u128 + *b as u128) % self.0) as $word
            }
            fn sub(&self, a: &$word, b: &$word) -> $word {
                ((*a as u128 + self.0 - *b as u128) % self.0) as $word
            }
            fn mul(&self, a: &$word, b: &$word) -> $word {
                ((*a as u128 * *b as u128) % self.0) as $word
            }
            fn inverse(&self, a: &$word) -> Option<$word> {
                let found = (*a as i128).extended_gcd(&(self.0 as i128));
                (found.gcd == 1).then(|| found.x.rem_euclid(self.0 as i128) as $word)
            }
            fn characteristic(&self) -> u128 {
                self.0
            }
            fn reduce(&self, a: $word) -> $word {
                (a as u128 % self.0) as $word
            }
        }

        impl Blocks<$word> for $name {
            type Spectrum = Vec<$word>;
            type Scratch = ();
            fn tuning(&self) -> Tuning {
                Tuning { leaf: 8, min_block: 64, max_block: 1 << 22, branching: 16 }
            }
            fn dot(&self, start: &$word, a: &[$word], b: &[$word]) -> $word {
                a.iter()
                    .zip(b.iter().rev())
                    .fold(*start, |sum, (x, y)| self.add(&sum, &self.mul(x, y)))
            }
            fn transform(&self, size: usize, values: &[$word], out: &mut Vec<$word>, _: &mut ()) {
                *out = values.to_vec();
                out.resize(2 * size, 0);
            }
            fn middle_sum(
                &self,
                size: usize,
                pairs: &[(&Vec<$word>, &Vec<$word>)],
                out: &mut [$word],
                _: &mut (),
            ) {
                pairs.iter().for_each(|(a, w)| self.middle_direct(&a[..size], w, out));
            }
        }
    };
}

residues!(Mod32, u32, u32);
residues!(Mod64, u64, u128);
