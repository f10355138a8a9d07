//! The marks inside a number: `1.500` is one and a half, or fifteen hundred as much of Europe writes
//! it. The values of a file have one decimal mark, and the first that holds a mark settles which.

use super::cells::{lines, split};
use super::number::unsigned;
use super::{Fault, Literal, Notes, Read, offset, quoted};

/// What may part thousands, beside the mark that is not the decimal one.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The text around a value, which may show what its mark means.
pub struct Scope<'a> {
    pub data: &'a str,
    pub separator: Option<char>,
    /// The column of the values, in a table.
    pub column: Option<usize>,
    /// Whether pandas or R wrote the table. Neither marks thousands.
    pub is_frame: bool,
}

impl<'a> Scope<'a> {
    pub fn of(data: &'a str, separator: Option<char>) -> Self {
        Self { data, separator, column: None, is_frame: false }
    }

    /// The decimal mark that another value shows, or else another cell.
    fn shown(&self) -> Option<char> {
        let rows = || lines(self.data).map(|line| split(line, self.separator));
        let in_column = |at| rows().find_map(|mut row| shown_by(row.nth(at)?));
        // Among commas, a quoted `3,4` in another column is more likely a list.
        let counts = |mark: &char| *mark == '.' || self.separator != Some(',');
        (self.column.and_then(in_column))
            .or_else(|| rows().flatten().filter_map(shown_by).find(counts))
    }

    /// The decimal mark, given a first value such as `1.430` that either mark could explain.
    fn settle(&self, cell: &'a str, notes: &mut Notes<'a>) -> Read<'a, char> {
        if let Some(mark) = self.shown() {
            return Ok(mark);
        }
        let (mark, name) = if cell.contains('.') { ('.', "point") } else { (',', "comma") };
        let (shown, whole) = (quoted(cell), cell.replace(mark, ""));
        let is_quoted = self.data[..offset(self.data, cell)].ends_with('"');
        // Spreadsheets use semicolons where the decimal mark is a comma.
        let has_semicolons = self.separator.map_or_else(
            || lines(self.data).any(|line| line.contains(';')),
            |separator| separator == ';',
        );
        let note = match mark {
            _ if has_semicolons && self.is_frame => return Ok(mark),
            '.' if !has_semicolons => {
                format!(
                    "{shown} is read as a decimal; if the point is a thousands mark, write {whole}"
                )
            }
            ',' if !has_semicolons && is_quoted && self.separator != Some('\t') => {
                format!("{shown} is read as {whole}; if it has a decimal comma, write {cell}0")
            }
            _ => {
                let message = format!(
                    "the {name} in {shown} may be a thousands mark; write {whole}, or {cell}0 for \
                     the decimal"
                );
                return Err(Fault::new(cell, message));
            }
        };
        notes.push(Fault::new(cell, note));
        Ok('.')
    }
}

/// Reads the values of one input.
pub struct Marks {
    float: bool,
    decimal: Option<char>,
}

impl Marks {
    pub fn new(float: bool) -> Self {
        Self { float, decimal: None }
    }

    /// Says that the values are in a language whose decimal mark is the point.
    pub fn expect_points(&mut self) {
        self.decimal = Some('.');
    }

    #[inline]
    pub fn number<'a>(
        &mut self,
        cell: &'a str,
        scope: &Scope<'a>,
        notes: &mut Notes<'a>,
    ) -> Read<'a, Literal> {
        if self.decimal != Some('.') && cell.bytes().any(|byte| matches!(byte, b'.' | b',')) {
            if self.decimal.is_none() && is_number(cell) {
                self.decimal = Some(shown_by(cell).map_or_else(|| scope.settle(cell, notes), Ok)?);
            }
            if self.decimal == Some(',') && is_number(cell) {
                return self.rewritten(cell, ',');
            }
        }
        Literal::parse(cell, self.float)
            .or_else(|fault| if is_number(cell) { self.rewritten(cell, '.') } else { Err(fault) })
    }

    fn rewritten<'a>(&self, cell: &'a str, decimal: char) -> Read<'a, Literal> {
        let Some(plain) = plain(cell, decimal) else {
            let (own, other) = if decimal == '.' { ("comma", "point") } else { ("point", "comma") };
            let message = format!(
                "{} has a decimal {own}, but other numbers are read with a decimal {other}",
                quoted(cell)
            );
            return Err(Fault::new(cell, message));
        };
        Literal::parse(&plain, self.float).map_err(|fault| Fault::new(cell, fault.message))
    }
}

/// Whether text is one number in some country: 12,5 or 1,234.5 or 1.234,5 or 1 234.
pub fn is_number(text: &str) -> bool {
    parts(text, '.').is_some() || parts(text, ',').is_some()
}

/// The decimal mark, if only one makes a number of `cell`.
pub fn shown_by(cell: &str) -> Option<char> {
    match (parts(cell, '.'), parts(cell, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// `cell` with a point and no thousands marks, if it is a number with this decimal mark.
pub fn plain(cell: &str, decimal: char) -> Option<String> {
    let [sign, whole, fraction, exponent] = parts(cell, decimal)?;
    let point = if fraction.is_empty() { "" } else { "." };
    let whole = whole.replace(|c: char| !c.is_ascii_digit(), "");
    Some([sign, &whole, point, fraction, exponent].concat())
}

/// The sign, whole part, fraction and exponent, if `cell` is a number with this decimal mark.
fn parts(cell: &str, decimal: char) -> Option<[&str; 4]> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let size = unsigned(cell);
    let (mantissa, exponent) = size.split_at(size.find(['e', 'E']).unwrap_or(size.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let is_whole = match whole.chars().find(|c| !c.is_ascii_digit()) {
        None if decimal == '.' => whole.len() + fraction.len() > 0,
        None => !whole.is_empty() && !mantissa.ends_with(','),
        Some(mark) => {
            let mut groups = whole.split(mark);
            let first = groups.next().unwrap_or_default();
            (matches!(mark, '.' | ',') || SPACERS.contains(&mark))
                && (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && groups.all(|group| group.len() == 3 && is_digits(group))
                && exponent.is_empty()
        }
    };
    let is_exponent = exponent.is_empty() || exponent[1..].parse::<i64>().is_ok();
    (is_whole && is_digits(fraction) && is_exponent)
        .then(|| [&cell[..cell.len() - size.len()], whole, fraction, exponent])
}
