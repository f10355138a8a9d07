//! The name and the elements of each ring in a saved state.

use super::format::Reader;
use crate::modint::{ModInt, ModInts};
use crate::ring::{Mod32, Mod64, Ring};

/// A ring whose products can be saved: any but [`Custom`](crate::ring::Custom). The trait is sealed.
#[expect(private_bounds, reason = "the private supertrait is the seal")]
pub trait Storable: Ring + Codec<Self::Elem> {}

pub(super) trait Codec<E> {
    /// It tells the ring from all others.
    fn title(&self) -> String;

    fn encode(value: &E, out: &mut Vec<u8>);

    /// The next element, if the bytes hold one.
    fn decode(&self, bytes: &mut Reader<'_>) -> Option<E>;
}

/// Residues of one modulus are saved alike, whichever ring holds them.
macro_rules! residues {
    ([$($generics:tt)*] $ring:ty, $element:ty, $word:expr, $value:expr) => {
        impl<$($generics)*> Storable for $ring {}

        impl<$($generics)*> Codec<$element> for $ring {
            fn title(&self) -> String {
                format!("residues modulo {}", self.characteristic())
            }

            fn encode(value: &$element, out: &mut Vec<u8>) {
                out.extend(u64::from($word(*value)).to_le_bytes());
            }

            fn decode(&self, bytes: &mut Reader<'_>) -> Option<$element> {
                bytes.number().filter(|&word| u128::from(word) < self.characteristic()).map($value)
            }
        }
    };
}

residues!([] Mod32, u32, u64::from, |word| word as u32);
residues!([] Mod64, u64, u64::from, u64::from);
residues!([const M: u32] ModInts<M>, ModInt<M>, ModInt::val, ModInt::from);

#[cfg(feature = "float")]
mod floats {
    use super::{Codec, Reader, Storable};
    use crate::ring::{Complex64, Complexes, Reals};

    impl Storable for Reals {}

    impl Codec<f64> for Reals {
        fn title(&self) -> String {
            format!("{} reals", self.mode())
        }

        fn encode(value: &f64, out: &mut Vec<u8>) {
            out.extend(value.to_le_bytes());
        }

        fn decode(&self, bytes: &mut Reader<'_>) -> Option<f64> {
            bytes.number().map(f64::from_bits)
        }
    }

    impl Storable for Complexes {}

    impl Codec<Complex64> for Complexes {
        fn title(&self) -> String {
            format!("{} complex numbers", self.mode())
        }

        fn encode(value: &Complex64, out: &mut Vec<u8>) {
            [value.re, value.im].iter().for_each(|part| Reals::encode(part, out));
        }

        fn decode(&self, bytes: &mut Reader<'_>) -> Option<Complex64> {
            Some(Complex64::new(Reals::new().decode(bytes)?, Reals::new().decode(bytes)?))
        }
    }
}

#[cfg(feature = "exact")]
mod exact {
    use super::super::format::write_bytes;
    use super::{Codec, Reader, Storable};
    use crate::ring::{Integer, Integers, Rational, Rationals};

    impl Storable for Integers {}

    impl Codec<Integer> for Integers {
        fn title(&self) -> String {
            "integers".into()
        }

        fn encode(value: &Integer, out: &mut Vec<u8>) {
            write_bytes(&value.to_le_bytes(), out);
        }

        fn decode(&self, bytes: &mut Reader<'_>) -> Option<Integer> {
            bytes.bytes().map(Integer::from_le_bytes)
        }
    }

    impl Storable for Rationals {}

    impl Codec<Rational> for Rationals {
        fn title(&self) -> String {
            "rationals".into()
        }

        fn encode(value: &Rational, out: &mut Vec<u8>) {
            [value.numerator(), value.denominator()].iter().for_each(|n| Integers::encode(n, out));
        }

        fn decode(&self, bytes: &mut Reader<'_>) -> Option<Rational> {
            let mut integer = || bytes.bytes().map(Integer::from_le_bytes);
            Rational::new(integer()?, integer()?).ok()
        }
    }
}
