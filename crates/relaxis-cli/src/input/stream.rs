//! The lines of `convolve`, each of which is judged without seeing the next.

use super::cells::{cells, content, separator, split};
use super::marks::{Marks, Scope};
use super::table::{Header, Name, Pairs, lost_values_note, units_note};
use super::title::Title;
use super::{Fault, Literal, Notes, Read, Wanted, list, literal, offset, stripped, title};

pub enum Row<'a> {
    /// A blank line, a comment or a title.
    Skipped,
    /// a_k, and b_k if there is no kernel, after as many zero terms as an index has left out.
    Values { zeros: usize, at: &'a str, a: Literal, b: Option<Literal> },
    /// With a kernel: the input is a list, a b-file or a table, to be read as a whole.
    Document(&'a str),
}

pub struct Stream {
    has_kernel: bool,
    started: bool,
    noted_blank: bool,
    has_units: bool,
    /// What parts the cells of the last title, which may be the header of a table.
    separator: Option<char>,
    marks: Marks,
    table: Option<Pairs>,
}

impl Stream {
    pub fn new(has_kernel: bool, float: bool) -> Self {
        let marks = Marks::new(float);
        Self {
            has_kernel,
            started: false,
            noted_blank: false,
            has_units: false,
            separator: None,
            marks,
            table: None,
        }
    }

    /// Whether a line of values has come.
    pub fn is_started(&self) -> bool {
        self.started
    }

    /// Reads `raw`, a line of `text`. Until the first values, `text` holds all the lines before it.
    pub fn row<'a>(
        &mut self,
        text: &'a str,
        raw: &'a str,
        notes: &mut Notes<'a>,
    ) -> Read<'a, Row<'a>> {
        if self.started
            && self.table.is_none()
            && let Some((a, b)) = self.plain(raw)
        {
            return self.values(0, a, b, Scope::of(raw, None), notes);
        }
        let line = content(raw);
        if line.is_empty() {
            let may_be_cell = raw.is_empty() && self.has_kernel && self.started;
            if may_be_cell && !std::mem::replace(&mut self.noted_blank, true) {
                notes.push(list::blank_note(raw));
            }
            return Ok(Row::Skipped);
        }
        if !self.started
            && let Some(row) =
                self.opening(&text[..offset(text, line) + line.len()], line, notes)?
        {
            return Ok(row);
        }
        self.started = true;
        if let Some(table) = &mut self.table {
            let scope = Scope::of(line, table.header.separator);
            let (zeros, [a, b]) = table.row(line, notes)?;
            return self.values(zeros, a, Some(b), scope, notes);
        }
        let pair = line.trim().trim_end_matches(',');
        let bracketed = |(open, close)| pair.strip_prefix(open)?.strip_suffix(close);
        let inside = [('(', ')'), ('[', ']')].into_iter().find_map(bracketed);
        let separator = list::separator(line);
        let mut row =
            list::values(inside.filter(|pair| pair.contains(',')).unwrap_or(line), separator);
        match (row.next(), row.next(), row.next()) {
            (Some(a), b, None) if b.is_none() == self.has_kernel => {
                self.values(0, a, b, Scope::of(line, separator), notes)
            }
            _ => {
                list::check_marks(line)?;
                let expected =
                    if self.has_kernel { "one number, a_k" } else { "two numbers, a_k and b_k" };
                Err(Fault::new(
                    line,
                    format!("expected {expected}, but found {}", cells(line).count()),
                ))
            }
        }
    }

    #[inline]
    fn values<'a>(
        &mut self,
        zeros: usize,
        at: &'a str,
        b: Option<&'a str>,
        scope: Scope<'a>,
        notes: &mut Notes<'a>,
    ) -> Read<'a, Row<'a>> {
        let a = self.marks.number(at, &scope, notes)?;
        let b = b.map(|b| self.marks.number(b, &scope, notes)).transpose()?;
        Ok(Row::Values { zeros, at, a, b })
    }

    /// The usual line, quickly: plain numbers with one separator between them.
    #[inline]
    fn plain<'a>(&self, line: &'a str) -> Option<(&'a str, Option<&'a str>)> {
        let is_part = |byte: &u8| byte.is_ascii_digit() || matches!(byte, b'-' | b'.');
        let is_plain = |cell: &str| !cell.is_empty() && cell.as_bytes().iter().all(is_part);
        if self.has_kernel {
            return is_plain(line).then_some((line, None));
        }
        let at = line.bytes().position(|byte| matches!(byte, b' ' | b',' | b'\t'))?;
        let (a, b) = (&line[..at], &line[at + 1..]);
        (is_plain(a) && is_plain(b)).then_some((a, Some(b)))
    }

    /// Judges the last line of `text`, before any values. Gives nothing if it has the first.
    fn opening<'a>(
        &mut self,
        text: &'a str,
        line: &'a str,
        notes: &mut Notes<'a>,
    ) -> Read<'a, Option<Row<'a>>> {
        let is_title = title::is_title(line);
        let is_row =
            cells(line).nth(1).is_some() || self.separator.is_some_and(|mark| line.contains(mark));
        let has_many =
            literal::find(line).is_some() || stripped::is_entry(line) || !is_title && is_row;
        if self.has_kernel && has_many {
            return Ok(Some(Row::Document(line)));
        }
        if is_title || title::has_numbers_for_names(line, None) && self.separator.is_none() {
            title::check(line)?;
            self.separator = separator(line);
            // A program that waits for the answer to a mistyped line should learn why none comes.
            notes.push(title::note(line));
            return Ok(Some(Row::Skipped));
        }
        let title = Title::of(&text[..offset(text, line)]);
        // The row is no list, so it stands for two: spaces may then part it and its header.
        let (rows, wanted) = ([line; 2], Wanted { name: "a", ..Wanted::default() });
        let fitting = Header::fitting(&title.lines, &rows)
            .or_else(|| Header::commented(&title, &rows, wanted))
            .or_else(|| Header::of_dates(line));
        let fits = fitting.is_some();
        let last = || title.lines.last().map(|names| Header::of(names, separator(names)));
        let Some(header) = fitting.or_else(last) else { return Ok(None) };
        // Without an index or dates, nothing tells a dash from a value that is missing.
        let has_key = header.has(|kind| kind.is_index() || kind == Name::Time);
        let is_units =
            header.has_units(line, None) && (has_key || line.contains(char::is_alphabetic));
        if is_units && !std::mem::replace(&mut self.has_units, true) {
            notes.push(units_note(line));
            return Ok(Some(Row::Skipped));
        }
        if header.width <= 2 {
            check_not_index(&header, line, notes)?;
        } else if !self.has_kernel {
            self.table = Pairs::new(&header, line, fits);
        }
        Ok(None)
    }
}

/// Doubts one or two columns, all needed for values, of which the first looks like an index.
fn check_not_index<'a>(header: &Header, first: &'a str, notes: &mut Notes<'a>) -> Read<'a> {
    if !split(first, None).next().is_some_and(|cell| matches!(Literal::index(cell), Some(0 | 1))) {
        return Ok(());
    }
    match header.kind(0) {
        Name::Step if !header.has(Name::is_value) => {
            notes.push(lost_values_note(first, &header.label(0)))
        }
        Name::Index | Name::Step | Name::Blank => {
            let message = "the first column is an index, so a column of values is missing; \
                           if it has values, remove its name";
            return Err(Fault::new(first, message));
        }
        _ => {}
    }
    Ok(())
}
