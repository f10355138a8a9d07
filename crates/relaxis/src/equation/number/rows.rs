//! The second variable, and the operations in it.

use super::{Calculator, Number, Operation, Scalars};
use crate::equation::form::Along;
use crate::equation::limits::MAX_ORDER;
use crate::ring::{Mod64, Polynomial, Polynomials, Ring};
use crate::{Error, ErrorKind, Result};

impl From<Polynomial<u64>> for Number {
    fn from(row: Polynomial<u64>) -> Self {
        match (row.lowest(), row.coefficients()) {
            (0, []) if !row.has_overflowed() => Self::Residue([0; 4]),
            (0, &[constant]) => Self::Residue([constant, 0, 0, 0]),
            _ => Self::Row(row),
        }
    }
}

impl Number {
    /// The polynomial that a value in a ring of such is.
    pub fn row(&self) -> Option<Polynomial<u64>> {
        match self {
            Self::Residue(words) => Some(Polynomial::new(0, &words[..usize::from(words[0] != 0)])),
            Self::Row(row) => Some(row.clone()),
            _ => None,
        }
    }
}

impl Calculator {
    /// The ring of polynomials, and a number as an element of it.
    fn in_rows(&self, value: &Number) -> Result<(&Polynomials<Mod64>, Polynomial<u64>)> {
        let found = match &self.scalars {
            Scalars::Residues(ring) => {
                ring.rows().zip(ring.operate(Operation::Add, value, &Number::Small(0))?.row())
            }
            _ => None,
        };
        found.ok_or_else(|| {
            Error::new(ErrorKind::Unsupported, "the second variable has no value here")
        })
    }

    pub fn parameter(&self) -> Result<Number> {
        Ok(self.in_rows(&Number::Small(0))?.0.variable().into())
    }

    pub fn along(&mut self, along: Along, of: Number, operand: Number) -> Result<Number> {
        let [of, operand] = [self.closed(of)?, self.closed(operand)?];
        let (ring, row) = self.in_rows(&of)?;
        let value = match (along, &operand) {
            (Along::At, _) => ring.at(&row, &self.in_rows(&operand)?.1),
            (Along::Integral, _) => ring.integral(&row),
            (Along::Coefficient, &Number::Small(power)) => ring.coefficient(&row, power),
            (Along::Derivative, &Number::Small(count @ 0..=MAX_ORDER)) => {
                (0..count).try_fold(row, |row, _| ring.derivative(&row))
            }
            _ => {
                let message = format!(
                    "expected an integer here, and for a derivative one from 0 to {MAX_ORDER}"
                );
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
        };
        value.map(Number::from).ok_or_else(|| match ring.inverse(&ring.variable()) {
            Some(_) => Error::not_invertible(0, 0),
            None => {
                Error::new(ErrorKind::Unsupported, "this needs whole rows, and they have no end")
            }
        })
    }
}
