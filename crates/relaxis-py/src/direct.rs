//! The types that cross into each ring with no check and no detour.

use numpy::{Complex32, Element};
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyInt};
use relaxis::product::Storable;
use relaxis::ring::{Complex64, Complexes, Mod32, Mod64, Rational, Rationals, Reals, Ring};

pub trait Direct: Storable {
    /// The dtype of outputs, and a second one. For floats that is single precision.
    type Usual: Element + Copy + Sync;
    type Other: Element + Copy + Sync;

    /// About the memory that a wide bank of floats takes for each value of its kernels.
    const BYTES_PER_TAP: Option<usize> = None;

    /// The value of the most common Python type.
    fn take_object(&self, _value: &Bound<PyAny>) -> Option<Self::Elem> {
        None
    }

    /// The values, if the usual dtype is that of the elements.
    fn as_elements(_values: &[Self::Usual]) -> Option<&[Self::Elem]> {
        None
    }

    fn take_usual(&self, value: Self::Usual) -> Self::Elem;

    fn take_other(&self, value: Self::Other) -> Self::Elem;

    fn give_usual(_value: &Self::Elem) -> Self::Usual {
        unreachable!("exact outputs are lists")
    }

    fn give_other(_value: &Self::Elem) -> Self::Other {
        unreachable!("only floats have single precision")
    }
}

impl Direct for Rationals {
    type Usual = u64;
    type Other = i64;

    fn take_usual(&self, value: u64) -> Rational {
        value.into()
    }

    fn take_other(&self, value: i64) -> Rational {
        value.into()
    }
}

macro_rules! residues {
    ($ring:ty, $word:ty) => {
        impl Direct for $ring {
            type Usual = u64;
            type Other = i64;

            #[inline(always)]
            fn take_object(&self, value: &Bound<PyAny>) -> Option<$word> {
                let value = value.cast_exact::<PyInt>().ok()?;
                if size_of::<$word>() == 8 && self.characteristic() > 1 << 63 {
                    return Some(self.take_usual(value.extract().ok()?));
                }
                Some(self.integer(value.extract().ok()?))
            }

            #[inline]
            fn take_usual(&self, value: u64) -> $word {
                let fits = <$word>::try_from(value).ok().map(|word| self.reduce(word));
                fits.unwrap_or_else(|| (value % self.characteristic() as u64) as $word)
            }

            #[inline]
            fn take_other(&self, value: i64) -> $word {
                self.integer(value)
            }

            #[inline]
            fn give_usual(value: &$word) -> u64 {
                (*value).into()
            }
        }
    };
}

residues!(Mod32, u32);
residues!(Mod64, u64);

impl Direct for Reals {
    type Usual = f64;
    type Other = f32;

    const BYTES_PER_TAP: Option<usize> = Some(72);

    #[inline(always)]
    fn take_object(&self, value: &Bound<PyAny>) -> Option<f64> {
        Some(value.cast::<PyFloat>().ok()?.value())
    }

    fn as_elements(values: &[f64]) -> Option<&[f64]> {
        Some(values)
    }

    fn take_usual(&self, value: f64) -> f64 {
        value
    }

    fn take_other(&self, value: f32) -> f64 {
        value.into()
    }

    fn give_usual(value: &f64) -> f64 {
        *value
    }

    fn give_other(value: &f64) -> f32 {
        *value as f32
    }
}

impl Direct for Complexes {
    type Usual = Complex64;
    type Other = Complex32;

    const BYTES_PER_TAP: Option<usize> = Some(216);

    #[inline(always)]
    fn take_object(&self, value: &Bound<PyAny>) -> Option<Complex64> {
        let value = value.cast::<PyComplex>().ok()?;
        Some(Complex64::new(value.real(), value.imag()))
    }

    fn as_elements(values: &[Complex64]) -> Option<&[Complex64]> {
        Some(values)
    }

    fn take_usual(&self, value: Complex64) -> Complex64 {
        value
    }

    fn take_other(&self, value: Complex32) -> Complex64 {
        Complex64::new(value.re.into(), value.im.into())
    }

    fn give_usual(value: &Complex64) -> Complex64 {
        *value
    }

    fn give_other(value: &Complex64) -> Complex32 {
        Complex32::new(value.re as f32, value.im as f32)
    }
}
