//! The forms in which terms are written.

use relaxis::ring::Rational;
use std::io::Write;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// 1, 1, 2, 5
    List,
    /// One term a line
    Lines,
    /// The index and the term on each line, as in the OEIS
    Bfile,
    /// An object with the terms and what they mean
    Json,
    /// 1 + x + 2*x^2 + 5*x^3 + O(x^4)
    Series,
}

impl Format {
    /// The length of the start of `part` that surely ends with a whole term.
    pub(super) fn whole_terms(self, part: &[u8]) -> usize {
        match self {
            Self::Lines | Self::Bfile => part.iter().rposition(|&b| b == b'\n').map(|at| at + 1),
            Self::List | Self::Json => part.iter().rposition(|&b| b == b','),
            Self::Series => part.windows(2).rposition(|pair| pair == b" +" || pair == b" -"),
        }
        .unwrap_or(0)
    }
}

/// What the terms are.
#[derive(Default)]
pub struct Heading {
    /// A bare expression has none.
    pub name: Option<String>,
    pub variable: String,
    /// The second variable, if the terms are rows of its coefficients, and how many are kept.
    pub parameter: Option<String>,
    pub columns: Option<usize>,
    /// The first index is `from − pole`.
    pub from: usize,
    pub pole: usize,
    /// How many terms are asked for.
    pub count: usize,
    pub egf: bool,
    pub modulus: Option<u128>,
}

/// A value that can be written.
pub trait Term {
    fn write(&self, out: &mut Vec<u8>);
}

macro_rules! integer_terms {
    ($($word:ty)*) => {$(
        impl Term for $word {
            #[inline]
            fn write(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(itoa::Buffer::new().format(*self).as_bytes());
            }
        }
    )*};
}
integer_terms!(u32 u64 usize);

/// The shortest text that reads back as the same double.
impl Term for f64 {
    fn write(&self, out: &mut Vec<u8>) {
        let mut buffer = zmij::Buffer::new();
        // The sign of a zero is an accident of rounding, and adding zero drops it.
        let text = buffer.format(*self + 0.0);
        out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
    }
}

impl Term for String {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.as_bytes());
    }
}

impl Term for Rational {
    fn write(&self, out: &mut Vec<u8>) {
        write!(out, "{self}").expect("a vector takes any bytes");
    }
}

pub(super) struct Printer {
    format: Format,
    heading: Heading,
    /// The index of the next term.
    index: usize,
    /// Whether a series has had a term that is not zero.
    nonzero: bool,
    /// How many entries of rows have been written.
    entries: usize,
}

impl Printer {
    pub fn new(format: Format, heading: Heading) -> Self {
        Self { format, index: heading.from, heading, nonzero: false, entries: 0 }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// Writes terms until `out` has `size` bytes, but at least one, and returns how many.
    pub fn print<T: Term>(&mut self, terms: &[T], out: &mut Vec<u8>, size: usize) -> usize {
        let start = self.index;
        for term in terms {
            if self.index == self.heading.from {
                self.open(out);
            } else if matches!(self.format, Format::List | Format::Json) {
                out.extend_from_slice(b", ");
            }
            if self.format == Format::Bfile {
                self.write_index(self.index, out);
                out.push(b' ');
            }
            let at = out.len();
            term.write(out);
            match self.format {
                Format::List => {}
                Format::Lines | Format::Bfile => out.push(b'\n'),
                Format::Json => quote_unless_number(out, at),
                Format::Series => self.attach_power(out, at),
            }
            self.index += 1;
            if out.len() >= size {
                break;
            }
        }
        self.index - start
    }

    /// Writes a row: on a line of its own, as an array, as a polynomial, or in a b-file as so many terms.
    pub fn print_row<T: Term>(&mut self, row: &[T], out: &mut Vec<u8>) {
        match (self.index == self.heading.from, self.format) {
            (true, _) => self.open(out),
            (_, Format::List) => out.push(b'\n'),
            (_, Format::Json) => out.extend_from_slice(b", "),
            _ => {}
        }
        let (start, mut count) = (out.len(), 0);
        for (k, entry) in row.iter().enumerate() {
            match (self.format, k) {
                (Format::Json, 0) => out.push(b'['),
                (Format::List | Format::Json, 1..) => out.extend_from_slice(b", "),
                (Format::Lines, 1..) => out.push(b' '),
                (Format::Bfile, _) => {
                    self.write_index(self.heading.from + self.entries + k, out);
                    out.push(b' ');
                }
                _ => {}
            }
            let at = out.len();
            entry.write(out);
            match self.format {
                Format::Bfile => out.push(b'\n'),
                Format::Json => quote_unless_number(out, at),
                Format::Series => {
                    let letter = self.heading.parameter.as_deref().unwrap_or_default();
                    count += usize::from(make_term(
                        out,
                        at,
                        count > 0,
                        (k > 0).then(|| power(letter, k as i128)),
                    ));
                }
                _ => {}
            }
        }
        match self.format {
            Format::Lines => out.push(b'\n'),
            Format::Json => out.push(b']'),
            Format::Series if count > 0 => {
                if count > 1 {
                    out.insert(start, b'(');
                    out.push(b')');
                }
                self.attach_power(out, start);
            }
            _ => {}
        }
        (self.index, self.entries) = (self.index + 1, self.entries + row.len());
    }

    #[inline]
    fn write_index(&self, position: usize, out: &mut Vec<u8>) {
        if position < self.heading.pole {
            out.push(b'-');
        }
        position.abs_diff(self.heading.pole).write(out);
    }

    fn open(&self, out: &mut Vec<u8>) {
        let Heading { name, count, egf, modulus, .. } = &self.heading;
        let from = self.heading.from as i128 - self.heading.pole as i128;
        match self.format {
            // Alone, `5 42` would read back as a list of two terms.
            Format::Bfile if *count == 1 => out.extend_from_slice(b"# n a(n)\n"),
            Format::Json => {
                let name = serde_json::Value::from(name.as_deref());
                let modulus = modulus.map_or("null".into(), |modulus| modulus.to_string());
                let fields = format!(r#""name": {name}, "from": {from}, "egf": {egf}"#);
                out.extend(format!(r#"{{{fields}, "modulus": {modulus}, "terms": ["#).bytes());
            }
            _ => {}
        }
    }

    /// Turns the number at `out[at..]` into the next term of the series.
    fn attach_power(&mut self, out: &mut Vec<u8>, at: usize) {
        let scale = if self.heading.egf && self.index > 1 {
            format!("/{}!", self.index)
        } else {
            String::new()
        };
        let power = (self.index != self.heading.pole).then(|| self.power() + &scale);
        self.nonzero |= make_term(out, at, self.nonzero, power);
    }

    fn power(&self) -> String {
        power(&self.heading.variable, self.index as i128 - self.heading.pole as i128)
    }

    /// Writes what follows the last term. A run that failed before its first writes nothing.
    pub fn close(&self, complete: bool, out: &mut Vec<u8>) {
        let empty = self.index == self.heading.from;
        if empty && !complete {
            return;
        }
        match self.format {
            Format::List if !empty => out.push(b'\n'),
            Format::List | Format::Lines | Format::Bfile => {}
            Format::Json => {
                if empty {
                    self.open(out);
                }
                out.extend_from_slice(b"]}\n");
            }
            Format::Series => {
                out.extend_from_slice(if self.nonzero { b" + O(" } else { b"O(" });
                self.power().write(out);
                if let (Some(letter), Some(columns)) =
                    (&self.heading.parameter, self.heading.columns)
                {
                    format!(") + O({}", power(letter, columns as i128)).write(out);
                }
                out.extend_from_slice(b")\n");
            }
        }
    }
}

fn power(letter: &str, exponent: i128) -> String {
    if exponent == 1 { letter.to_owned() } else { format!("{letter}^{exponent}") }
}

/// Turns the number at `out[at..]` into a term of a sum, with its sign before it, unless it is 0.
fn make_term(out: &mut Vec<u8>, at: usize, follows: bool, power: Option<String>) -> bool {
    let number = out.split_off(at);
    let (negative, size) = number.strip_prefix(b"-").map_or((false, &*number), |size| (true, size));
    if size == b"0" {
        return false;
    }
    out.extend_from_slice(match (follows, negative) {
        (false, false) => b"",
        (false, true) => b"-",
        (true, false) => b" + ",
        (true, true) => b" - ",
    });
    if size != b"1" || power.is_none() {
        out.extend_from_slice(size);
        out.extend(power.as_ref().map(|_| b'*'));
    }
    power.iter().for_each(|power| power.write(out));
    true
}

/// JSON has no fractions, `NaN` or `inf`, so these become strings.
fn quote_unless_number(out: &mut Vec<u8>, at: usize) {
    if out[at..].iter().any(|byte| b"/Ni".contains(byte)) {
        out.insert(at, b'"');
        out.push(b'"');
    }
}
