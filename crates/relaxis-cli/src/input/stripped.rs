//! The OEIS's file `stripped`: on each line an A-number, and that sequence between commas.

use super::cells::{lines, split};
use super::{Fault, Read, Sink, Wanted, quoted};

/// The A-number of a line, and its terms.
fn entry(line: &str) -> Option<(&str, &str)> {
    let (name, terms) = line.split_once(" ,")?;
    let digits = name.strip_prefix('A')?;
    (digits.len() >= 6 && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some((name, terms))
}

pub fn is_entry(line: &str) -> bool {
    entry(line).is_some()
}

pub fn read<'a>(text: &'a str, wanted: Wanted, sink: &mut Sink<'a, '_>) -> Read<'a> {
    let sought = wanted.column.unwrap_or(wanted.name);
    let mut entries = Vec::new();
    for line in lines(text) {
        let found = entry(line)
            .ok_or_else(|| Fault::new(line, "expected an A-number and its terms, as above"))?;
        if found.0.eq_ignore_ascii_case(sought) {
            entries = vec![found];
            break;
        }
        entries.truncate(1);
        entries.push(found);
    }
    let (name, terms) = entries[0];
    if wanted.column.is_some() && !name.eq_ignore_ascii_case(sought) {
        return Err(Fault::new(name, format!("{} is not one of these sequences", quoted(sought))));
    }
    if entries.len() > 1 {
        let message = format!("there are several sequences; choose one as PATH:{name}");
        return Err(Fault::new(name, message));
    }
    sink.notes.push(Fault::new(name, "this file has no offsets, so the first value is term 0"));
    split(terms, None).enumerate().try_for_each(|(index, cell)| sink.term(index, cell))
}
