//! NumPy's `.npy` files.

use super::{Literal, Wanted, quoted};
use npyz::{DType, Deserialize, NpyHeader, Order, TypeChar, TypeRead};

/// How such a file begins.
pub const MAGIC: &[u8] = b"\x93NUMPY";

/// The header of an array of plain numbers is far shorter than this.
const MAX_HEADER_BYTES: usize = 1 << 10;
const NOT_NUMBERS: &str =
    "the array must hold integers or floats of 32 or 64 bits; convert it with astype";

/// A value from its place among all values, as it is stored.
type Values<'a> = Box<dyn Fn(usize) -> Result<Literal, String> + 'a>;

/// An array of one or two dimensions.
pub struct Array<'a> {
    values: Values<'a>,
    pub rows: usize,
    pub columns: usize,
    order: Order,
    /// Whether floats stand for exact numbers.
    pub is_rounded: bool,
}

impl<'a> Array<'a> {
    pub fn new(bytes: &'a [u8], float: bool) -> Result<Self, String> {
        check_header(bytes)?;
        let mut data = bytes;
        let header = NpyHeader::from_reader(&mut data).map_err(|_| "the header is damaged")?;
        let DType::Plain(kind) = header.dtype() else { return Err(NOT_NUMBERS.into()) };
        let (rows, columns) = match *header.shape() {
            [] => (1, 1),
            [rows] => (rows, 1),
            [rows, columns] => (rows, columns),
            _ => return Err("the array has more than two dimensions".into()),
        };
        let (sort, size) = (kind.type_char(), kind.size_field());
        let values = match (sort, size) {
            (TypeChar::Bool, 1) => whole::<bool>,
            (TypeChar::Int, 1) => whole::<i8>,
            (TypeChar::Int, 2) => whole::<i16>,
            (TypeChar::Int, 4) => whole::<i32>,
            (TypeChar::Int, 8) => whole::<i64>,
            (TypeChar::Uint, 1) => whole::<u8>,
            (TypeChar::Uint, 2) => whole::<u16>,
            (TypeChar::Uint, 4) => whole::<u32>,
            (TypeChar::Uint, 8) => whole::<u64>,
            (TypeChar::Float, 4) => real::<f32>,
            (TypeChar::Float, 8) => real::<f64>,
            _ => return Err(NOT_NUMBERS.into()),
        };
        match (u128::from(header.len()) * u128::from(size)).cmp(&(data.len() as u128)) {
            std::cmp::Ordering::Greater => return Err("the file is cut short".into()),
            std::cmp::Ordering::Less => return Err("there is more after the array".into()),
            _ if data.is_empty() => return Err(super::NO_NUMBERS.into()),
            _ => {}
        }
        let (rows, columns, order) = (rows as usize, columns as usize, header.order());
        let is_rounded = sort == TypeChar::Float && !float;
        Ok(Self { values: values(&header.dtype(), data, float)?, rows, columns, order, is_rounded })
    }

    pub fn get(&self, row: usize, column: usize) -> Result<Literal, String> {
        (self.values)(match self.order {
            Order::C => row * self.columns + column,
            Order::Fortran => column * self.rows + row,
        })
    }

    /// The column of the values, and the index of the first. One row is a list, and two columns
    /// are a b-file.
    pub fn choose(&mut self, wanted: Wanted) -> Result<(usize, usize), String> {
        let count = self.columns;
        if let Some(column) = wanted.column {
            let number = column.parse().ok().filter(|number| (1..=count).contains(number));
            let unknown = || format!("{} is not a column from 1 to {count}", quoted(column));
            return number.map(|number: usize| (number - 1, 0)).ok_or_else(unknown);
        }
        if self.rows == 1 || count == 1 {
            (self.rows, self.columns) = (self.rows * count, 1);
            return Ok((0, 0));
        }
        let index = |row| match self.get(row, 0).ok()? {
            Literal::Unsigned(index) => usize::try_from(index).ok(),
            Literal::Float(index) if index >= 0.0 && index.fract() == 0.0 => Some(index as usize),
            _ => None,
        };
        let counts_up =
            |first: &usize| (0..self.rows).all(|row| index(row) == first.checked_add(row));
        let first = index(0).filter(|_| count == 2).filter(counts_up);
        first
            .map(|first| (1, first))
            .ok_or(format!("there are {count} columns; choose one as PATH:2"))
    }
}

/// Refuses a header that is too long, deep or large for plain numbers, before it is parsed.
fn check_header(bytes: &[u8]) -> Result<(), String> {
    let start = if bytes.get(MAGIC.len()) == Some(&1) { 10 } else { 12 };
    let length = bytes.get(8..start).ok_or("the file is cut short")?;
    let length = length.iter().rfold(0, |sum, &byte| sum << 8 | usize::from(byte));
    let text = bytes[start..].get(..length).ok_or("the file is cut short")?;
    let count = |marks: &[u8]| text.iter().filter(|byte| marks.contains(byte)).count();
    if length > MAX_HEADER_BYTES || count(b"{[(") > 2 {
        return Err(NOT_NUMBERS.into());
    }
    if count(b"0123456789") > 19 || count(b"xX") > 0 {
        return Err("the header is damaged".into());
    }
    Ok(())
}

fn typed<'a, T: Deserialize<TypeReader: 'a>>(
    kind: &DType,
    data: &'a [u8],
    number: impl Fn(T) -> Result<Literal, String> + 'a,
) -> Result<Values<'a>, String> {
    let reader = T::reader(kind).map_err(|_| NOT_NUMBERS)?;
    Ok(Box::new(move |at| {
        number(reader.read_one(&data[at * size_of::<T>()..]).map_err(|error| error.to_string())?)
    }))
}

fn whole<'a, T>(kind: &DType, data: &'a [u8], float: bool) -> Result<Values<'a>, String>
where
    T: Deserialize<TypeReader: 'a> + Into<i128>,
{
    typed(kind, data, move |value: T| {
        Ok(match value.into() {
            value if float => Literal::Float(value as f64),
            value @ ..0 => Literal::Signed(value as i64),
            value => Literal::Unsigned(value as u64),
        })
    })
}

/// As an exact number, a float is the shortest decimal that reads back as it.
fn real<'a, T>(kind: &DType, data: &'a [u8], float: bool) -> Result<Values<'a>, String>
where
    T: Deserialize<TypeReader: 'a> + Into<f64> + ToString + Copy,
{
    typed(kind, data, move |value: T| {
        let double: f64 = value.into();
        let text = match double.fract() {
            _ if float => return Ok(Literal::Float(double)),
            0.0 => format!("{:.0}", double + 0.0),
            _ => value.to_string(),
        };
        Literal::parse(&text, false).map_err(|fault| fault.message)
    })
}
