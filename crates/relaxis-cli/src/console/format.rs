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
    pub from: usize,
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
}

impl Printer {
    pub fn new(format: Format, heading: Heading) -> Self {
        Self { format, index: heading.from, heading, nonzero: false }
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
                self.index.write(out);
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

    fn open(&self, out: &mut Vec<u8>) {
        let Heading { name, from, count, egf, modulus, .. } = &self.heading;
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

    /// Turns the number at `out[at..]` into a term of a series, with its sign before it.
    fn attach_power(&mut self, out: &mut Vec<u8>, at: usize) {
        let number = out.split_off(at);
        let (negative, size) =
            number.strip_prefix(b"-").map_or((false, &*number), |size| (true, size));
        if size == b"0" {
            return;
        }
        out.extend_from_slice(match (std::mem::replace(&mut self.nonzero, true), negative) {
            (false, false) => b"",
            (false, true) => b"-",
            (true, false) => b" + ",
            (true, true) => b" - ",
        });
        if self.index == 0 {
            return out.extend_from_slice(size);
        }
        if size != b"1" {
            out.extend_from_slice(size);
            out.push(b'*');
        }
        self.power(out);
        if self.heading.egf && self.index > 1 {
            out.push(b'/');
            self.index.write(out);
            out.push(b'!');
        }
    }

    fn power(&self, out: &mut Vec<u8>) {
        self.heading.variable.write(out);
        if self.index != 1 {
            out.push(b'^');
            self.index.write(out);
        }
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
                self.power(out);
                out.extend_from_slice(b")\n");
            }
        }
    }
}

/// JSON has no fractions, `NaN` or `inf`, so these become strings.
fn quote_unless_number(out: &mut Vec<u8>, at: usize) {
    if out[at..].iter().any(|byte| b"/Ni".contains(byte)) {
        out.insert(at, b'"');
        out.push(b'"');
    }
}
