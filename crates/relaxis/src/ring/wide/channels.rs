//! Large integers as residues modulo transform primes.

use super::WideModulus;
use crate::ring::primes::transform_primes;
use crate::ring::{Mod32, Ring};
use std::sync::{Mutex, PoisonError};

/// Fields that together hold an integer, which is wanted modulo a [`WideModulus`] number.
pub(crate) struct Channels {
    pub fields: Vec<Mod32>,
    /// For each field, the inverses of the earlier primes.
    inverses: Vec<Vec<u32>>,
    wide: WideModulus,
}

/// The field at `place` in the order of falling transform length. Each is made once, so that its
/// tables are shared.
fn field(place: usize) -> Mod32 {
    static FIELDS: Mutex<Vec<Mod32>> = Mutex::new(Vec::new());
    let mut fields = FIELDS.lock().unwrap_or_else(PoisonError::into_inner);
    if fields.len() <= place {
        let known = fields.len();
        fields.extend(transform_primes().take(place + 1).skip(known).flat_map(Mod32::new));
    }
    fields[place].clone()
}

impl Channels {
    /// For integers below 2^`bits`. The primes of the modulus are units in every field.
    pub fn new(wide: &WideModulus, bits: u32) -> Self {
        let (mut fields, mut held) = (Vec::<Mod32>::new(), 0.0);
        let mut inverses = Vec::new();
        for field in (0..).map(field).filter(|f| !wide.modulus().is_multiple_of(f.characteristic()))
        {
            let inverse = |earlier: &Mod32| field.inverse(&Self::image(&field, prime(earlier)));
            inverses.push(fields.iter().flat_map(inverse).collect());
            held += (prime(&field) as f64).log2();
            fields.push(field);
            if held > f64::from(bits) + 0.01 {
                break;
            }
        }
        Self { fields, inverses, wide: wide.clone() }
    }

    /// `value` in one of the fields.
    #[inline]
    pub fn image(field: &Mod32, value: u128) -> u32 {
        match i64::try_from(value) {
            Ok(value) => field.integer(value),
            Err(_) => (value % prime(field)) as u32,
        }
    }

    /// The integer with these residues, reduced, by Garner's method. They are overwritten.
    pub fn combine(&self, residues: &mut [u32]) -> u128 {
        for (j, (field, inverses)) in self.fields.iter().zip(&self.inverses).enumerate() {
            residues[j] = residues.iter().zip(inverses).fold(residues[j], |rest, (digit, by)| {
                field.mul(&field.sub(&rest, &field.reduce(*digit)), by)
            });
        }
        let wide = &self.wide;
        residues.iter().zip(&self.fields).rev().fold(0, |high, (&digit, field)| {
            wide.add(wide.mul(high, wide.reduce(prime(field))), wide.reduce(digit.into()))
        })
    }
}

fn prime(field: &Mod32) -> u128 {
    field.characteristic()
}
