//! `relaxis solve`.

use crate::console::{Console, Format, Heading};
use crate::failure::{Failure, Origin, Outcome};
use crate::flags::Solve;
use crate::input::{Fault, Literal, cells};
use crate::memory::Budget;
use crate::reader::{Reader, WORD_BYTES};
use crate::source::{Source, is_standard};
use relaxis::ErrorKind;
use relaxis::equation::{Domain, Note, NoteKind, Observer, Problem, Progress, Terms, Values};
use std::ops::ControlFlow;

/// The longest file of equations.
const MAX_FILE_BYTES: usize = 16 << 20;

pub fn run(flags: &Solve, console: &Console, budget: Budget) -> Outcome {
    check_inputs(flags)?;
    let file = flags.file.as_deref().map(|path| {
        let mut source = Source::open(path)?;
        source.fill_all(budget, MAX_FILE_BYTES)?;
        Outcome::Ok(source)
    });
    let file = file.transpose()?;
    let typed =
        Origin { name: None, text: flags.equations.as_deref().unwrap_or_default(), line: 1 };
    let origin = file.as_ref().map_or(typed, Source::origin);
    let locate = |error: relaxis::Error| match error.span() {
        Some(span)
            if origin.text.get(span.start..).is_some_and(|rest| rest.starts_with('\u{fffd}')) =>
        {
            origin.failure(span, "this is not valid text; save the file as UTF-8".into())
        }
        Some(span) => origin.failure(span, error.to_string()),
        None if error.kind() == ErrorKind::Limit && error.to_string().contains("memory") => {
            Failure::new(format!("{error}; --max-memory overrides it"))
        }
        None => error.into(),
    };

    let problem = Problem::parse(origin.text).map_err(locate)?;
    let problem =
        configure(problem, flags, Reader { console, budget, float: flags.numbers.float })?;
    let [Ok(from), Ok(pole)] = [flags.from, -flags.from].map(|part| usize::try_from(part.max(0)))
    else {
        return Err(Failure::new(format!(
            "--from passes this processor's limit of {}",
            usize::MAX
        )));
    };
    let (problem, range) = (problem.pole(pole), from..from.saturating_add(flags.count));
    if flags.explain {
        let plan = problem.explain(range).map_err(locate)?;
        return console.text(format!("{}\n", plan.trim_end()).as_bytes());
    }
    let modulus =
        if let Domain::Modulo(modulus) = flags.numbers.domain() { Some(modulus) } else { None };
    let heading = Heading {
        name: problem.subject(),
        variable: problem.variable().unwrap_or_else(|| {
            if problem.parameter().as_deref() == Some("x") { "z" } else { "x" }.into()
        }),
        parameter: problem.parameter().filter(|_| problem.has_rows()),
        columns: flags.columns,
        from,
        pole,
        count: flags.count,
        egf: problem.is_egf(),
        modulus,
    };
    if flags.format == Format::Series && problem.has_rows() && heading.parameter.is_none() {
        return Err(Failure::Usage("a table is no series: choose another --format".into()));
    }
    console.begin(flags.format, heading);
    let mut relay = Relay { console, written: Ok(()) };
    let solved = problem.solve(range, &mut relay);
    relay.written.and(solved.map_err(locate))
}

fn check_inputs(flags: &Solve) -> Outcome {
    let paths = flags.input.iter().map(|(_, path)| path).chain(&flags.file);
    if paths.filter(|path| is_standard(path)).count() > 1 {
        return Err(Failure::Usage("standard input (-) can be read only once".into()));
    }
    for (at, (name, _)) in flags.input.iter().enumerate() {
        if flags.input[..at].iter().any(|(earlier, _)| earlier == name) {
            return Err(Failure::Usage(format!("--input gives {name} twice")));
        }
    }
    Ok(())
}

fn configure(problem: Problem, flags: &Solve, reader: Reader) -> Outcome<Problem> {
    let mut problem = problem.domain(flags.numbers.domain()).decimal(true);
    if flags.egf {
        problem = problem.egf(true);
    }
    if let Some(letter) = &flags.param {
        problem = problem.param(letter);
    }
    if let Some(count) = flags.columns {
        problem = problem.columns(count);
    }
    if let Some(name) = &flags.print {
        problem = problem.print(name);
    }
    if let Some(text) = &flags.starts {
        let usage = |fault: Fault| Failure::Usage(format!("in --starts, {}", fault.message));
        let mut starts = Values::new();
        for cell in cells::cells(text.trim().trim_start_matches('[').trim_end_matches(']')) {
            Literal::parse(cell.text, reader.float).map_err(usage)?.push_to(&mut starts);
        }
        problem = problem.starts(starts);
    }
    for (name, path) in &flags.input {
        let mut values = Values::new();
        reader.load(path, name, WORD_BYTES, &mut |number| {
            number.push_to(&mut values);
            Ok(())
        })?;
        problem = problem.input(name, values);
    }
    if problem.is_egf() && !flags.input.is_empty() {
        let note = "only the output is scaled by n!; the values of --input are plain coefficients";
        reader.console.remark("note", note);
    }
    Ok(problem.max_memory(reader.budget.left()))
}

/// Passes a run's results to the console.
struct Relay<'a> {
    console: &'a Console,
    written: Outcome,
}

fn unprintable() -> Outcome {
    Err(Failure::new("the terms came in a form that cannot be printed"))
}

impl Observer for Relay<'_> {
    fn terms(&mut self, _first: usize, terms: Terms) -> ControlFlow<()> {
        self.written = match terms {
            Terms::Residues(terms) => self.console.terms(&terms),
            Terms::Floats(terms) => self.console.terms(&terms),
            Terms::Decimal(terms) => self.console.terms(&terms),
            Terms::Rows(rows) => rows.iter().try_for_each(|row| match row {
                Terms::Residues(row) => self.console.row(row),
                Terms::Floats(row) => self.console.row(row),
                Terms::Decimal(row) => self.console.row(row),
                _ => unprintable(),
            }),
            _ => unprintable(),
        };
        if self.written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn note(&mut self, note: Note) {
        match note.kind {
            NoteKind::Slow => self.console.remark_if_slow(note.message),
            NoteKind::Accuracy | NoteKind::Reading => self.console.remark("warning", &note.message),
            _ => self.console.remark("note", &note.message),
        }
    }

    fn progress(&mut self, progress: Progress) -> ControlFlow<()> {
        self.console.progress(progress.done, Some(progress.total));
        ControlFlow::Continue(())
    }
}
