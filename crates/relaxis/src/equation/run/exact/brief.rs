//! What all the tasks of an exact run have in common. A worker is sent it once.

use super::wire::{Wire, fields, put_bytes, variants};
use crate::equation::Values;
use crate::equation::lower::{Program, Setup, Shortcuts};
use crate::equation::number::Layout;
use crate::equation::resolve::Options;
use crate::equation::run::Problem;
use crate::equation::values::Entry;
use crate::ring::Rational;
use crate::ring::exact::big::RBig;
use crate::{Error, ErrorKind, Result};

/// A problem, and what a run modulo any prime must share with the one over the rationals.
#[derive(Clone, Debug)]
pub(super) struct Brief {
    pub problem: Problem,
    /// The first terms, which a prime must reproduce.
    pub opening: Vec<Rational>,
    /// The roots that the rationals took, with their degrees.
    pub roots: Vec<(RBig, u64)>,
    /// The first index that was asked for. A sequence need have no terms below it.
    pub wanted: usize,
}

fields!(Brief { problem, opening, roots, wanted });
fields!(Options { inputs, egf, print, parameter, pole });
fields!(Setup { egf, starts, inputs, shortcuts, layout });
fields!(Layout { first_row, rows });
variants!(Shortcuts { Tried, Kept, Dropped });

impl Wire for Problem {
    fn put(&self, out: &mut Vec<u8>) {
        let Self { program, setup, columns, max_memory, .. } = self;
        program.put(out);
        setup.put(out);
        (*columns, *max_memory).put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        Ok(Self {
            program: Wire::take(bytes)?,
            setup: Wire::take(bytes)?,
            columns: Wire::take(bytes)?,
            max_memory: Wire::take(bytes)?,
            // These concern the caller alone.
            domain: Default::default(),
            decimal: false,
            stop: None,
            executor: None,
        })
    }
}

/// The witnesses would confirm the terms of a problem that was misread, so the reading goes too.
impl Wire for Program {
    fn put(&self, out: &mut Vec<u8>) {
        let (text, options) = self.source();
        put_bytes(text.as_bytes(), out);
        options.put(out);
        (self.length, reading(self)).put(out);
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        let mut program = Self::parse(&String::take(bytes)?)?;
        (*program.options(), program.length) = Wire::take(bytes)?;
        if String::take(bytes)? != reading(&program) {
            let message = "a worker reads the equations otherwise than the caller does";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(program)
    }
}

fn reading(program: &Program) -> String {
    program.reading().map_or_else(|error| error.to_string(), |model| model.to_string())
}

impl Wire for Values {
    fn put(&self, out: &mut Vec<u8>) {
        (self.len(), self.is_unfinished()).put(out);
        for entry in (0..self.len()).map(|index| self.stored(index)) {
            matches!(entry, Entry::Float(_)).put(out);
            match entry {
                Entry::Float(value) => value.to_bits().put(out),
                Entry::Exact(value) => value.put(out),
            }
        }
    }

    fn take(bytes: &mut &[u8]) -> Result<Self> {
        let (mut values, (length, is_unfinished)) = (Self::new(), <(usize, bool)>::take(bytes)?);
        for _ in 0..length {
            if bool::take(bytes)? {
                values.push_f64(f64::from_bits(Wire::take(bytes)?));
            } else {
                values.push(Wire::take(bytes)?);
            }
        }
        Ok(if is_unfinished { values.unfinished() } else { values })
    }
}
