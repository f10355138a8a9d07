//! `relaxis bundle`.

use crate::bundle::{Options, bundle};
use crate::console::Console;
use crate::failure::{Failure, Outcome};
use crate::flags::Bundle;
use crate::source::Source;

/// No judge takes more.
const MAX_BYTES: usize = 1 << 20;

/// The parser of Rust recurses, within the limits that `bundle` checks.
const STACK: usize = 256 << 20;

/// The longest source that each judge takes, in bytes.
const JUDGES: [(&str, usize); 4] = [
    ("Luogu", 50_000),
    ("Codeforces", 65_535),
    ("AtCoder", 512 << 10),
    ("Library Checker", 1 << 20),
];

pub fn run(flags: &Bundle, console: &Console) -> Outcome {
    let mut source = Source::open(&flags.program)?;
    source.fill_exactly(MAX_BYTES)?;
    let options = Options { avx512: flags.avx512, huge_pages: !flags.no_huge_pages };
    let origin = source.origin();
    let text = std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK);
        let worker = builder.spawn_scoped(scope, || bundle(origin, options));
        let worker = worker.map_err(|error| Failure::io("start a thread", &error))?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    console.text(text.as_bytes())?;
    if text == source.text {
        console.remark("note", "the program does not use relaxis, so nothing is added");
    }
    console.remark("note", &format!("the bundle has {} bytes", text.len()));
    for (judge, limit) in JUDGES.iter().filter(|judge| text.len() > judge.1) {
        console.remark("warning", &format!("too large for {judge}, which takes {limit} bytes"));
    }
    Ok(())
}
