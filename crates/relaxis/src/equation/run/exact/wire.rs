//! Values as bytes, for tasks that run in another process. Only this version reads them.

use crate::ring::exact::big::{IBig, RBig, UBig};
use crate::ring::{Mod64, Rational, Ring};
use crate::{Error, ErrorKind, Result};
use std::ops::Range;
use std::sync::Arc;

/// A value that can be written, and read back on any machine.
pub(super) trait Wire: Sized {
    fn put(&self, out: &mut Vec<u8>);

    /// Reads a value off the front of `bytes`.
    fn take(bytes: &mut &[u8]) -> Result<Self>;
}

pub(super) fn damaged() -> Error {
    Error::new(ErrorKind::InvalidArgument, "the bytes of a task or of its result are damaged")
}

/// The bytes that `put` writes.
pub(super) fn written(put: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut out = Vec::new();
    put(&mut out);
    out
}

/// The value that takes up all of `bytes`.
pub(super) fn read<T: Wire>(mut bytes: &[u8]) -> Result<T> {
    let value = T::take(&mut bytes)?;
    if bytes.is_empty() { Ok(value) } else { Err(damaged()) }
}

/// Writes what is read as a `Vec`.
pub(super) fn put_all<T: Wire>(values: &[T], out: &mut Vec<u8>) {
    values.len().put(out);
    values.iter().for_each(|value| value.put(out));
}

/// Writes what is read as a `String`, or by [`take_bytes`].
pub(super) fn put_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    bytes.len().put(out);
    out.extend_from_slice(bytes);
}

fn take_bytes<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8]> {
    let length = usize::take(bytes)?;
    bytes.split_off(..length).ok_or_else(damaged)
}

/// Implements [`Wire`] for a struct, from the names of all its fields.
macro_rules! fields {
    ($name:ident $(<$item:ident>)? { $($field:ident),* }) => {
        impl$(<$item: Wire>)? Wire for $name$(<$item>)? {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            fn take(bytes: &mut &[u8]) -> Result<Self> {
                Ok(Self { $($field: Wire::take(bytes)?),* })
            }
        }
    };
}

/// Implements [`Wire`] for an enum, from the names of all its variants.
macro_rules! variants {
    ($name:ident { $($variant:ident),* }) => {
        impl Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                let name = match self {
                    $(Self::$variant => stringify!($variant)),*
                };
                name.to_owned().put(out);
            }

            fn take(bytes: &mut &[u8]) -> Result<Self> {
                match &*String::take(bytes)? {
                    $(stringify!($variant) => Ok(Self::$variant),)*
                    _ => Err($crate::equation::run::exact::wire::damaged()),
                }
            }
        }
    };
}

pub(super) use {fields, variants};

/// Four bytes, since these are residues that fill them.
impl Wire for u32 {
    #[inline]
    fn put(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.to_le_bytes());
    }

    #[inline]
    fn take(bytes: &mut &[u8]) -> Result<Self> {
        let (word, rest) = bytes.split_first_chunk().ok_or_else(damaged)?;
        *bytes = rest;
        Ok(Self::from_le_bytes(*word))
    }
}

/// Seven bits a byte, lowest first. The eighth says that more follow.
impl Wire for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 128 {
            out.push(rest as u8 | 128);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        let mut value = 0;
        for shift in (0..Self::BITS).step_by(7) {
            let byte = *bytes.split_off_first().ok_or_else(damaged)?;
            value |= Self::from(byte & 127) << shift;
            if byte < 128 {
                return Ok(value);
            }
        }
        Err(damaged())
    }
}

impl Wire for usize {
    fn put(&self, out: &mut Vec<u8>) {
        (*self as u64).put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        let large = |_| Error::exceeded("a worker is given a large count", Self::BITS, "bits");
        u64::take(bytes)?.try_into().map_err(large)
    }
}

/// The sign goes in the lowest bit, so that small numbers of either sign are short.
impl Wire for i64 {
    fn put(&self, out: &mut Vec<u8>) {
        (((self << 1) ^ (self >> 63)) as u64).put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        u64::take(bytes).map(|word| (word >> 1) as Self ^ -((word & 1) as Self))
    }
}

impl Wire for bool {
    fn put(&self, out: &mut Vec<u8>) {
        out.push((*self).into());
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        bytes.split_off_first().map(|&byte| byte != 0).ok_or_else(damaged)
    }
}

impl Wire for String {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.as_bytes(), out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        Self::from_utf8(take_bytes(bytes)?.to_vec()).map_err(|_| damaged())
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        put_all(self, out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        let length = usize::take(bytes)?;
        let mut values = Self::with_capacity(length.min(bytes.len()));
        for _ in 0..length {
            values.push(T::take(bytes)?);
        }
        Ok(values)
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        bool::take(bytes)?.then(|| T::take(bytes)).transpose()
    }
}

impl<T: Wire> Wire for Arc<T> {
    fn put(&self, out: &mut Vec<u8>) {
        T::put(self, out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        T::take(bytes).map(Self::new)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        Ok((A::take(bytes)?, B::take(bytes)?))
    }
}

fields!(Range<T> { start, end });

impl Wire for UBig {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(&self.to_le_bytes(), out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        take_bytes(bytes).map(Self::from_le_bytes)
    }
}

impl Wire for RBig {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(&self.numerator().to_le_bytes(), out);
        self.denominator().put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        let numerator = IBig::from_le_bytes(take_bytes(bytes)?);
        match UBig::take(bytes)? {
            denominator if denominator.is_zero() => Err(damaged()),
            denominator if denominator.is_one() => Ok(numerator.into()),
            denominator => Ok(Self::from_parts(numerator, denominator)),
        }
    }
}

impl Wire for Rational {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        RBig::take(bytes).map(Self)
    }
}

/// The ring of a prime, without roots.
impl Wire for Mod64 {
    fn put(&self, out: &mut Vec<u8>) {
        (self.characteristic() as u64).put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        Self::new(u64::take(bytes)?.into())
    }
}

variants!(ErrorKind {
    InvalidArgument,
    Syntax,
    UnknownName,
    NotInvertible,
    NotInRing,
    NotPowerSeries,
    Undetermined,
    Contradiction,
    Divergent,
    ZeroSeries,
    ReadAhead,
    Unsupported,
    Limit,
    Interrupted,
    Unfinished,
    NoConvergence,
    BlowUp,
    Callback
});

impl Wire for Error {
    fn put(&self, out: &mut Vec<u8>) {
        ((self.kind(), self.to_string()), (self.index(), self.span())).put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        let error = Self::new(Wire::take(bytes)?, String::take(bytes)?);
        let (index, span): (Option<_>, Option<_>) = Wire::take(bytes)?;
        Ok(span.into_iter().fold(index.into_iter().fold(error, Self::at_index), Self::at_span))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn comes_back<T: Wire + PartialEq + std::fmt::Debug>(value: T) {
        let bytes = written(|out| value.put(out));
        assert_eq!(read(&bytes), Ok(value));
        assert!((0..bytes.len()).all(|cut| read::<T>(&bytes[..cut]) == Err(damaged())));
        assert_eq!(read::<T>(&[bytes, vec![0]].concat()), Err(damaged()));
    }

    #[test]
    fn values_come_back_whole_or_not_at_all() {
        for word in (0..64).flat_map(|k| [1u64 << k, (1 << k) - 1, u64::MAX << k]) {
            comes_back((word, (word as i64, word as u32)));
            let signed = IBig::from(word as i64).pow(3);
            comes_back(vec![RBig::from_parts(signed.clone(), 6u8.into()), signed.into()]);
        }
        comes_back(vec![
            None,
            Some(damaged()),
            Some(Error::interrupted().at_index(7).at_span(1..3)),
        ]);
    }
}
