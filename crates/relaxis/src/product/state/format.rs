//! The bytes of a saved state, as docs/streams.md describes them.

use super::{Record, Storable};
use crate::{Error, ErrorKind, Result};

const MAGIC: &[u8; 8] = b"\x89relaxis";
const VERSION: u32 = 1;

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

pub(super) fn damaged(part: &str) -> Error {
    refusal(format!("the saved state is damaged: {part} cannot be right"))
}

pub(super) fn write<R: Storable>(ring: &R, kind: &str, record: &Record<R::Elem>) -> Vec<u8> {
    let mut out = [&MAGIC[..], &VERSION.to_le_bytes()].concat();
    for text in [kind, &ring.title(), &record.method.to_string()] {
        write_bytes(text.as_bytes(), &mut out);
    }
    out.extend((record.numbers.len() as u64).to_le_bytes());
    record.numbers.iter().for_each(|number| out.extend(number.to_le_bytes()));
    for list in &record.lists {
        out.reserve(size_of_val(&list[..]) + 12);
        out.extend((list.len() as u64).to_le_bytes());
        list.iter().for_each(|value| R::encode(value, &mut out));
    }
    out.extend(checksum(&out).to_le_bytes());
    out
}

pub(super) fn write_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend((bytes.len() as u64).to_le_bytes());
    out.extend_from_slice(bytes);
}

pub(super) fn read<R: Storable>(ring: &R, kind: &str, bytes: &[u8]) -> Result<Record<R::Elem>> {
    let mut rest = Reader(bytes);
    if rest.array() != Some(*MAGIC) {
        return Err(refusal("these bytes do not begin as a saved state of relaxis does".into()));
    }
    // Every version ends in this checksum, so that a damaged number is not taken for a newer one.
    let is_whole = |(body, sum): (&[u8], &[u8; 4])| checksum(body) == u32::from_le_bytes(*sum);
    if !bytes.split_last_chunk().is_some_and(is_whole) {
        return Err(refusal("the saved state is damaged or cut short: its checksum fails".into()));
    }
    let version = rest.array().map_or(0, u32::from_le_bytes);
    if version != VERSION {
        return Err(refusal(format!(
            "the saved state has version {version}, and this release reads only {VERSION}"
        )));
    }
    let mut text = || rest.bytes().and_then(|bytes| str::from_utf8(bytes).ok());
    let mut text = || text().filter(|text| text.len() < 100).ok_or_else(|| damaged("its heading"));
    let (saved_kind, title, method) = (text()?, text()?, text()?.parse()?);
    if (saved_kind, title) != (kind, &ring.title()) {
        let wanted = format!("a {kind} over {}", ring.title());
        return Err(refusal(format!(
            "the saved state is a {saved_kind} over {title}, not {wanted}"
        )));
    }
    let numbers = rest.list(Reader::number).ok_or_else(|| damaged("its settings"))?;
    let mut list = || rest.list(|rest| ring.decode(rest)).ok_or_else(|| damaged("its values"));
    let lists = [list()?, list()?];
    if rest.0.len() != 4 {
        return Err(damaged("its length"));
    }
    Ok(Record { method, numbers, lists })
}

/// The bytes that are left.
pub(super) struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (array, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*array)
    }

    pub fn number(&mut self) -> Option<u64> {
        self.array().map(u64::from_le_bytes)
    }

    pub fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?.try_into().ok()?;
        self.0.split_off(..length)
    }

    /// The list grows with the items that are there, whatever count it claims.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }
}

/// The CRC-32 of zlib, eight bytes at a time.
fn checksum(bytes: &[u8]) -> u32 {
    // Table j has the effect of a byte that j more bytes follow.
    static TABLES: std::sync::LazyLock<[[u32; 256]; 8]> = std::sync::LazyLock::new(|| {
        let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
        std::array::from_fn(|j| std::array::from_fn(|byte| (0..8 * j + 8).fold(byte as u32, shift)))
    });
    let (tables, (words, rest)) = (&*TABLES, bytes.as_chunks());
    let crc = words.iter().fold(!0, |crc, &word| {
        let bytes = (u64::from_le_bytes(word) ^ u64::from(crc)).to_be_bytes();
        tables.iter().zip(bytes).fold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)])
    });
    !rest.iter().fold(crc, |crc, &byte| (crc >> 8) ^ tables[0][usize::from(crc as u8 ^ byte)])
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_checksum_is_the_standard_one() {
        assert_eq!(super::checksum(b"123456789"), 0xCBF4_3926);
    }
}
