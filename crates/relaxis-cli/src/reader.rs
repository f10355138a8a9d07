//! Files of numbers as series, within the memory that a run may take.

use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::input::array::Array;
use crate::input::{self, Fault, Literal, Wanted};
use crate::memory::Budget;
use crate::source::{MAX_BYTES, Source};
use relaxis::equation::Problem;
use std::path::Path;

/// The memory that a value takes in a list that doubles: while all are words or doubles, and once
/// one is not.
pub const WORD_BYTES: u64 = 16;
const EXACT_BYTES: u64 = 128;

/// After this many terms, the memory for a whole file is estimated.
const SAMPLE: usize = 1 << 16;

const SPREADS: &str = "spreads to every term that depends on it";

/// Takes a term, or says what is wrong with it.
pub type Take<'a> = &'a mut dyn FnMut(Literal) -> Result<(), String>;

/// How sequences are read, in one run.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub console: &'a Console,
    pub budget: Budget,
    pub float: bool,
}

impl Reader<'_> {
    /// Gives `take` each term of the series `name` in a file, from index 0.
    ///
    /// The taker keeps at least `bytes` for each.
    pub fn load(&self, path: &Path, name: &str, bytes: u64, take: Take) -> Outcome {
        let (mut source, column) = Source::open_column(path)?;
        let wanted = Wanted { name, column, float: self.float };
        if let Some(array) = source.array(self.budget)? {
            return self.array_terms(&source, self.array(&source, &array)?, wanted, bytes, take);
        }
        source.fill_all(self.budget, MAX_BYTES)?;
        self.terms(&source, wanted, bytes, take)
    }

    /// Gives `take` each term of a source that is read to its end, from index 0.
    pub fn terms(&self, source: &Source, wanted: Wanted, mut bytes: u64, take: Take) -> Outcome {
        let (mut count, mut warned) = (0, false);
        let (mut cells, mut allowed, mut refusal) = (0, SAMPLE, None);
        let notes = input::read(&source.text, wanted, &mut |index, cell, number| {
            let widens = matches!(number, Literal::Exact(_)) && bytes < EXACT_BYTES;
            if widens {
                bytes = EXACT_BYTES;
            }
            // A gap adds many terms at once. Otherwise the start of a file shows its length.
            if index > count && index > allowed || cells == SAMPLE || index > SAMPLE && widens {
                let terms = index.saturating_add(terms_after(&source.text, cell, cells));
                refusal = self.allow(terms, bytes, source).err();
                if refusal.is_some() {
                    return Err(Fault::new(cell, ""));
                }
                allowed = index.saturating_add(index / 2);
            }
            if !number.is_finite() && !std::mem::replace(&mut warned, true) {
                let message = format!("{} {SPREADS}", input::quoted(cell));
                source.remark(self.console, &Fault::warning(cell, message));
            }
            zeros(index - count, take)
                .and_then(|()| take(number))
                .map_err(|message| Fault::new(cell, message))?;
            (count, cells) = (index + 1, cells + 1);
            Ok(())
        });
        let notes = notes.map_err(|fault| refusal.unwrap_or_else(|| source.failure(fault)))?;
        notes.iter().for_each(|note| source.remark(self.console, note));
        Ok(())
    }

    /// The array in the `bytes` of a source.
    pub fn array<'b>(&self, source: &Source, bytes: &'b [u8]) -> Outcome<Array<'b>> {
        let array =
            Array::new(bytes, self.float).map_err(|message| in_array(source, None, message))?;
        if array.is_rounded {
            let note = "each float is read as its shortest decimal; --float keeps it as it is";
            self.console.remark("note", &format!("{}: {note}", source.name));
        }
        Ok(array)
    }

    /// Gives `take` each term of an array, from index 0.
    pub fn array_terms(
        &self,
        source: &Source,
        mut array: Array,
        wanted: Wanted,
        bytes: u64,
        take: Take,
    ) -> Outcome {
        let (column, first) =
            array.choose(wanted).map_err(|message| in_array(source, None, message))?;
        let bytes = if array.is_rounded && bytes > 0 { bytes.max(EXACT_BYTES) } else { bytes };
        self.allow(first.saturating_add(array.rows), bytes, source)?;
        zeros(first, take).map_err(|message| in_array(source, Some(0), message))?;
        let mut warned = false;
        for row in 0..array.rows {
            let number =
                array.get(row, column).map_err(|message| in_array(source, Some(row), message))?;
            if !number.is_finite() && !std::mem::replace(&mut warned, true) {
                let message =
                    format!("{}, row {row}: a value that is not finite {SPREADS}", source.name);
                self.console.remark("warning", &message);
            }
            take(number).map_err(|message| in_array(source, Some(row), message))?;
        }
        Ok(())
    }

    fn allow(&self, terms: usize, bytes: u64, source: &Source) -> Outcome {
        let purpose = format!("a list of about {terms} terms from {}", source.name);
        self.budget.allow((terms as u64).saturating_mul(bytes), &purpose)
    }
}

/// Gives `take` the terms that an index leaves out.
#[inline]
pub fn zeros(count: usize, take: Take) -> Result<(), String> {
    if count > Problem::MAX_TERMS {
        return Err(format!(
            "the index leaves out more than the limit of {} terms",
            Problem::MAX_TERMS
        ));
    }
    (0..count).try_for_each(|_| take(Literal::Unsigned(0)))
}

/// The failure for a fault in an array, or in one of its rows.
pub fn in_array(source: &Source, row: Option<usize>, message: String) -> Failure {
    let row = row.map(|row| format!(", row {row}")).unwrap_or_default();
    Failure::new(format!("{}{row}: {message}", source.name))
}

/// About how many terms follow `cell`, if the separators before it stand for `count` terms.
fn terms_after(text: &str, cell: &str, count: usize) -> usize {
    let separators = |part: &str| part.bytes().filter(|byte| b"\n\t ,;".contains(byte)).count();
    let (before, after) = text.split_at(input::offset(text, cell));
    (count as f64 * separators(after) as f64 / separators(before).max(1) as f64) as usize
}
