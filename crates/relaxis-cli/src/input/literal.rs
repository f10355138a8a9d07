//! Lists in brackets, as JSON, Python, NumPy, R, PARI and Mathematica print them, and JSON objects.

use super::cells::{cells, content, lines, unquote};
use super::{Fault, Read, Sink, Wanted, list, offset};
use serde_json::value::RawValue;
use std::collections::BTreeMap;

/// The text from the opening bracket on, if the text is a list, perhaps after `name =`.
pub fn find(text: &str) -> Option<&str> {
    let line = lines(text).find(|line| !is_prompt(line))?.trim_start();
    let is_name = |c: char| c.is_alphanumeric() || "_.%".contains(c);
    let rest = line.trim_start_matches(is_name).trim_start();
    let assigned = ["=", ":=", "<-"].iter().find_map(|sign| rest.strip_prefix(sign));
    let value = assigned.map_or(line, str::trim_start);
    if let Some(vector) = value.strip_prefix('c').filter(|rest| rest.starts_with('(')) {
        // `c(n)` is rather the name of a column.
        let is_name = vector[1..].starts_with(char::is_lowercase) && !vector.contains('=');
        return (!is_name).then(|| &text[offset(text, vector)..]);
    }
    let calls = ["np.array(", "numpy.array(", "array(", "Vecsmall(", "List("];
    let value = calls.iter().find_map(|call| value.strip_prefix(call)).unwrap_or(value);
    // `(5)` is an accountant's −5 rather than a tuple.
    let is_tuple = value.starts_with('(')
        && value.split(')').next().is_some_and(|inside| inside == value || inside.contains(','));
    (value.starts_with(['[', '{']) || is_tuple).then(|| &text[offset(text, value)..])
}

/// Whether a line is PARI's prompt, perhaps with a command.
fn is_prompt(line: &str) -> bool {
    line == "?" || line.starts_with("? ") || line.starts_with("gp >")
}

pub fn read<'a>(body: &'a str, wanted: Wanted, sink: &mut Sink<'a, '_>) -> Read<'a> {
    let is_object = body.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    match wanted.column {
        _ if is_object => object(body, wanted, sink),
        Some(_) => Err(Fault::new(&body[..1], "a column is chosen, but this is a list")),
        None => items(body, 0, sink),
    }
}

fn items<'a>(body: &'a str, mut index: usize, sink: &mut Sink<'a, '_>) -> Read<'a> {
    let close = match body.as_bytes()[0] {
        b'[' => ']',
        b'{' => '}',
        _ => ')',
    };
    let inner = &body[1..];
    let end = inner.split('\n').map(content).find_map(|line| {
        let at = if close == ')' { line.rfind(close) } else { line.find(close) };
        at.map(|at| offset(inner, line) + at)
    });
    let Some(end) = end else {
        return Err(Fault::new(
            &body[..1],
            format!("this list has no closing {close}; is the file cut short?"),
        ));
    };
    let mut after_comma = true;
    for line in lines(&inner[..end]) {
        list::check_marks(line)?;
        // A line may begin with the comma that the one before did not end with.
        let rest = line.trim_start().strip_prefix(',').filter(|_| !after_comma).unwrap_or(line);
        for cell in cells(rest) {
            if cell.text.starts_with(['[', '{']) {
                return Err(Fault::new(
                    cell.text,
                    "lists or objects are nested; give one flat list of numbers, or a CSV file",
                ));
            }
            sink.term(index, cell.text)?;
            index += 1;
        }
        after_comma = line.trim_end().ends_with(',');
    }
    let is_ending = |line: &str| {
        let rest = line.trim_matches(|c: char| c.is_whitespace() || "),;:~".contains(c));
        rest.is_empty() || rest.starts_with("dtype=") || is_prompt(line)
    };
    match lines(&inner[end + 1..]).find(|line| !is_ending(line)) {
        Some(line) => Err(Fault::new(line, "there is more after the end of the list")),
        None => Ok(()),
    }
}

/// An object with one list, or with the list `terms` and its first index `from`. pandas writes
/// objects from index to value in the place of lists, or the lists `index` and `data`.
fn object<'a>(body: &'a str, wanted: Wanted, sink: &mut Sink<'a, '_>) -> Read<'a> {
    let mut objects =
        serde_json::Deserializer::from_str(body).into_iter::<BTreeMap<String, &RawValue>>();
    let fields = objects.next().transpose().map_err(|error| {
        let line = body.split('\n').nth(error.line().saturating_sub(1)).unwrap_or(body);
        let message = error.to_string();
        Fault::new(
            line,
            format!("this is not JSON: {}", message.split(" at line").next().unwrap_or_default()),
        )
    })?;
    let fields = fields.unwrap_or_default();
    if let Some(line) = lines(&body[objects.byte_offset()..]).next() {
        return Err(Fault::new(line, "there is more after the end of the object"));
    }
    if wanted.column.is_none() && is_keyed(&body[..objects.byte_offset()]) {
        return keyed(&body[..objects.byte_offset()], sink);
    }
    let has_lists = fields.values().any(|value| value.get().starts_with('['));
    let is_list = |text: &str| if has_lists { text.starts_with('[') } else { is_keyed(text) };
    let lists = || fields.iter().filter(|(_, value)| is_list(value.get()));
    let named = |name: &str| lists().find(|(key, _)| key.eq_ignore_ascii_case(name));
    let counts_from_0 = |(_, index): (_, &&RawValue)| {
        let indices = serde_json::from_str::<Vec<usize>>(index.get());
        indices.is_ok_and(|indices| indices.iter().copied().eq(0..indices.len()))
    };
    let chosen = match wanted.column {
        Some(column) => named(column),
        None => named(wanted.name)
            .or(named("terms"))
            .or(lists().next().filter(|_| lists().count() == 1))
            .or(named("data")
                .filter(|_| lists().count() == 2 && named("index").is_some_and(counts_from_0))),
    };
    let Some((_, list)) = chosen else {
        return Err(Fault::new(
            &body[..1],
            "no list in this object is clearly the one; choose it as PATH:KEY",
        ));
    };
    if !has_lists {
        return keyed(list.get(), sink);
    }
    let from = match fields.get("from").or(fields.get("offset")) {
        Some(from) => list::first_index(from.get())?,
        None => 0,
    };
    items(list.get(), from, sink)
}

/// The keys and values of JSON text, if it is an object without lists or objects in it.
fn entries(object: &str) -> Option<impl Iterator<Item = (&str, &str)>> {
    let inner = object.strip_prefix('{')?.strip_suffix('}')?;
    let pairs = inner.split(',').map(|pair| pair.split_once(':').unwrap_or((pair, pair)));
    (!inner.contains(['[', '{']))
        .then(|| pairs.map(|(key, value)| (unquote(key.trim()), unquote(value.trim()))))
}

/// Whether JSON text is an object from indices to values.
fn is_keyed(object: &str) -> bool {
    entries(object).is_some_and(|mut entries| entries.all(|(key, _)| key.parse::<u32>().is_ok()))
}

fn keyed<'a>(object: &'a str, sink: &mut Sink<'a, '_>) -> Read<'a> {
    sink.unsorted(entries(object).into_iter().flatten())
}
