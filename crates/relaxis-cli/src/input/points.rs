//! Whether `1.500` is one and a half, or fifteen hundred as much of Europe writes it.

use super::cells::{cells, lines};
use super::number::unsigned;
use super::{Fault, Read, quoted};

/// Judges the first value of an input that has a point.
#[derive(Default)]
pub struct Points {
    judged: bool,
}

impl Points {
    /// Doubts `cell` if its point may mark thousands, and no number in `data` shows otherwise. That
    /// is a note, or a fault among semicolons: spreadsheets use those where the decimal mark is a comma.
    #[inline]
    pub fn check<'a>(&mut self, cell: &'a str, data: &str) -> Read<'a, Option<Fault<'a>>> {
        if self.judged || !cell.bytes().any(|byte| byte == b'.') {
            return Ok(None);
        }
        self.judged = true;
        let is_decimal = |text: &str| {
            text.contains('.') && !is_grouped(text) && unsigned(text).parse::<f64>().is_ok()
        };
        if !is_grouped(cell) || lines(data).flat_map(cells).any(|other| is_decimal(other.text)) {
            return Ok(None);
        }
        let (shown, whole) = (quoted(cell), cell.replace('.', ""));
        if lines(data).any(|line| line.contains(';')) {
            let message = format!(
                "the point in {shown} may be a thousands mark; write {whole}, or {cell}0 for the decimal"
            );
            return Err(Fault::new(cell, message));
        }
        let note = format!(
            "{shown} is read as a decimal; if the point is a thousands mark, write {whole}"
        );
        Ok(Some(Fault::new(cell, note)))
    }
}

/// Whether this is how a number from 1,000 to 999,999 looks with a point for its thousands mark.
fn is_grouped(text: &str) -> bool {
    unsigned(text).split_once('.').is_some_and(|(high, low)| {
        let are_digits = high.bytes().chain(low.bytes()).all(|byte| byte.is_ascii_digit());
        are_digits && (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3
    })
}
