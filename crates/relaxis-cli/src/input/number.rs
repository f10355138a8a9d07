//! One number, as programs and people write it.

use super::{Fault, Read, marks};
use relaxis::equation::Values;
use relaxis::ring::Rational;

/// The longest integer, in digits.
const MAX_DIGITS: usize = 10_000_000;
/// The longest fraction or decimal: to reduce one takes quadratic time.
const MAX_FRACTION_DIGITS: usize = 500_000;
/// The largest exponent of ten in an exact value.
const MAX_EXPONENT: u32 = 1000;
const MINUS_SIGNS: [char; 8] = ['-', '−', '–', '‐', '‑', '‒', '﹣', '－'];

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unsigned(u64),
    Signed(i64),
    /// Where floats were asked for, and only there.
    Float(f64),
    Exact(Rational),
}

impl Literal {
    /// Reads a cell. Unless `float` is set, a decimal such as 0.1 is the exact fraction.
    #[inline]
    pub fn parse(cell: &str, float: bool) -> Read<'_, Self> {
        let quick = if float {
            cell.parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .map(|value| Self::nearest(value, cell))
        } else {
            let word = cell.parse().map(Self::Unsigned).or_else(|_| cell.parse().map(Self::Signed));
            word.ok().or_else(|| short_decimal(cell).map(Self::Exact))
        };
        if let Some(number) = quick {
            return Ok(number);
        }
        let plain = normalise(cell);
        let number = if float {
            inexact(&plain).map(|value| Self::nearest(value, &plain))
        } else {
            exact(&plain).map(Self::Exact)
        };
        number.map_err(|cause| Fault::new(cell, explain(cell, cause)))
    }

    /// The double `value` of a text, or its exact value if it has underflowed to 0.
    #[inline]
    fn nearest(value: f64, text: &str) -> Self {
        let has_digit =
            || text.chars().take_while(|c| !matches!(c, 'e' | 'E')).any(|c| matches!(c, '1'..='9'));
        let lost = (value == 0.0 && has_digit()).then(|| exact(text).ok()).flatten();
        lost.map_or(Self::Float(value), Self::Exact)
    }

    /// The value of a cell that holds an index, even as `3.0`.
    pub fn index(cell: &str) -> Option<i64> {
        cell.parse().ok().or_else(|| {
            // In `1,000` the comma could mark thousands or decimals.
            let is_clear = !cell.contains([',', '.']) || marks::shown_by(cell) == Some(',');
            let plain = marks::plain(cell, ',').filter(|_| is_clear);
            let value = inexact(&normalise(plain.as_deref().unwrap_or(cell))).ok()?;
            (value.fract() == 0.0 && value.abs() < 1e15).then_some(value as i64)
        })
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        !matches!(self, Self::Float(value) if !value.is_finite())
    }

    #[inline]
    pub fn push_to(self, values: &mut Values) {
        match self {
            Self::Unsigned(value) => values.push_u64(value),
            Self::Signed(value) => values.push_i64(value),
            Self::Float(value) => values.push_f64(value),
            Self::Exact(value) => values.push(value),
        }
    }
}

/// Whether a cell stands where a value belongs, be it a good one or not. Other cells are words.
pub fn is_meant_as_value(cell: &str) -> bool {
    if cell.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) {
        return true;
    }
    let plain = normalise(cell);
    let first = plain.chars().find(|c| c.is_alphanumeric());
    first.is_some_and(char::is_numeric) || is_missing(&plain) || is_special(&plain)
}

/// Whether a cell is how some program marks a value that it does not have.
pub fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 18] = [
        "na", "n/a", "n.a.", "<na>", "null", "none", "nil", "missing", "-", "?", "#n/a", "#div/0!",
        "#value!", "#ref!", "#num!", "#name?", "#null!", "#error!",
    ];
    MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// A cell without its sign, however that is written.
pub fn unsigned(cell: &str) -> &str {
    cell.trim_start_matches(|c| c == '+' || MINUS_SIGNS.contains(&c))
}

fn is_special(plain: &str) -> bool {
    let word = plain.trim_start_matches(['-', '+']);
    ["nan", "inf", "infinity"].iter().any(|special| word.eq_ignore_ascii_case(special))
}

/// Spells a cell in ASCII, without what Python, R and PARI print around it and in it.
fn normalise(cell: &str) -> String {
    let ascii = |c: char| match c {
        _ if MINUS_SIGNS.contains(&c) => '-',
        '⁄' | '∕' => '/',
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    let mut plain: String = cell.trim().chars().map(ascii).collect();
    if let Some((name, inside)) = plain.strip_suffix(')').and_then(|call| call.split_once('(')) {
        if name == "Fraction" {
            plain = inside.replace(", ", "/").replace(',', "/");
        } else if name == "Decimal" || name == "mpz" || name.starts_with("np.") {
            plain = inside.to_owned();
        }
    }
    let plain = super::cells::unquote(&plain);
    let integer = plain.strip_suffix('L').filter(|digits| digits.parse::<i64>().is_ok());
    integer.unwrap_or(plain).replace(" E", "E")
}

enum Cause {
    Malformed,
    ZeroDenominator,
    NotFinite,
    Overflow,
    Limit(String),
}

fn inexact(plain: &str) -> Result<f64, Cause> {
    let value = match plain.parse::<f64>() {
        Ok(value) => value,
        Err(_) => exact(plain)?.to_f64(),
    };
    if value.is_finite() || is_special(plain) { Ok(value) } else { Err(Cause::Overflow) }
}

/// The usual decimal, quickly: one whose digits fit a word.
fn short_decimal(cell: &str) -> Option<Rational> {
    let unsigned = cell.strip_prefix('-').unwrap_or(cell);
    let (whole, fraction) = unsigned.split_once('.').filter(|(whole, _)| !whole.is_empty())?;
    let append = |sum: i64, byte: u8| {
        sum.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
    };
    let digits = whole.bytes().chain(fraction.bytes()).try_fold(0, append)?;
    let numerator = if unsigned.len() < cell.len() { -digits } else { digits };
    Rational::new(numerator.into(), 10u64.checked_pow(fraction.len().try_into().ok()?)?.into()).ok()
}

fn exact(plain: &str) -> Result<Rational, Cause> {
    if is_special(plain) {
        return Err(Cause::NotFinite);
    }
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = plain.strip_prefix(['-', '+']).unwrap_or(plain);
    let limit = if is_digits(unsigned) { MAX_DIGITS } else { MAX_FRACTION_DIGITS };
    if unsigned.len() > limit {
        return Err(Cause::Limit(format!("{limit} digits")));
    }
    if let Some((numerator, denominator)) = unsigned.split_once('/') {
        return match (is_digits(numerator) && is_digits(denominator), plain.parse::<Rational>()) {
            (true, Ok(value)) => Ok(value),
            (true, Err(error)) if error.kind() == relaxis::ErrorKind::NotInvertible => {
                Err(Cause::ZeroDenominator)
            }
            _ => Err(Cause::Malformed),
        };
    }
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i64 = exponent.parse().map_err(|_| Cause::Malformed)?;
    if !is_digits(whole) || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return Err(Cause::Malformed);
    }
    if exponent.unsigned_abs() > MAX_EXPONENT.into() {
        return Err(Cause::Limit(format!("{MAX_EXPONENT} on the exponent")));
    }
    let shift = exponent - fraction.len() as i64;
    let zeros = "0".repeat(shift.unsigned_abs() as usize);
    let sign = &plain[..plain.len() - unsigned.len()];
    let over = if shift < 0 { "/1" } else { "" };
    [sign, whole, fraction, over, &zeros].concat().parse().map_err(|_| Cause::Malformed)
}

fn explain(cell: &str, cause: Cause) -> String {
    let shown = super::quoted(cell);
    let has_digit = cell.contains(|c: char| c.is_ascii_digit());
    match cause {
        Cause::ZeroDenominator => format!("{shown} divides by zero"),
        Cause::NotFinite => format!("{shown} is not a finite number, and only --float takes it"),
        Cause::Overflow => format!("{shown} is too large for a double"),
        Cause::Limit(limit) => format!("{shown} passes the limit of {limit}"),
        Cause::Malformed if cell.trim().is_empty() => {
            "a cell is empty; write 0 if it means zero".into()
        }
        Cause::Malformed if is_missing(cell) => {
            format!("{shown} marks a missing value; write 0 if it means zero")
        }
        Cause::Malformed if cell.ends_with("...") || cell.ends_with('…') => {
            format!("{shown} stands for terms that are not given; a series is zero past its end")
        }
        Cause::Malformed if cell.starts_with("Mod(") => {
            "a residue is written as a plain number; save it with lift()".into()
        }
        Cause::Malformed if ["+", "x"].contains(&cell) || cell.contains("*x") => {
            format!(
                "{shown} belongs to a formula; save the coefficients, as PARI's Vec() gives them"
            )
        }
        Cause::Malformed if super::date::read(cell).is_some() => {
            format!("{shown} is a date or a time, not a number")
        }
        Cause::Malformed if has_digit && cell.contains(',') => {
            format!("{shown} has a decimal comma or a thousands mark; write numbers as in 1234.5")
        }
        Cause::Malformed if has_digit && (cell.starts_with('(') || cell.ends_with('-')) => {
            format!("{shown} is not a number; a negative one begins with its minus sign")
        }
        Cause::Malformed if cell.contains(char::REPLACEMENT_CHARACTER) => {
            format!("{shown} is not a number, nor valid text; save the file as UTF-8")
        }
        Cause::Malformed => format!("{shown} is not a number"),
    }
}
