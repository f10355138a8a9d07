//! One source file from a program and the parts of the library that it reaches.
//!
//! `library` reads the sources that were embedded at build time, through `trim` and `edition`.
//! `facade` says which public items the `program` can mean, `reach` adds what those need, and
//! `assemble` writes them with the names from `rename`, for `abbreviate` to shorten further.

mod abbreviate;
mod assemble;
mod edition;
mod facade;
mod library;
mod places;
mod program;
mod reach;
mod rename;
mod resolve;
mod standard;
mod token;
mod trim;

use crate::failure::{Failure, Origin, Outcome};
use assemble::Assembly;
use library::Library;
use program::Program;
use rename::Names;

const NOTICE: &str = concat!(
    "// Below: the parts of relaxis ",
    env!("CARGO_PKG_VERSION"),
    " that this program uses, minified. Licence: ",
    env!("CARGO_PKG_LICENSE"),
    ".\n"
);

/// What the judge can take.
#[derive(Clone, Copy, Default)]
pub struct Options {
    pub avx512: bool,
    pub huge_pages: bool,
}

pub fn bundle(source: Origin, options: Options) -> Outcome<String> {
    let located = |(span, cause)| source.failure(span, cause);
    let program = Program::read(source.text).map_err(located)?;
    if !program.words.contains("relaxis") {
        return Ok(source.text.into());
    }
    let broken = |cause| Failure::new(format!("this build cannot bundle its library: {cause}"));
    let library = Library::load(options).map_err(broken)?;
    facade::check(&library, &program).map_err(located)?;
    let exports = facade::exports(&library, 0, &program);
    let roots = facade::items(&exports);
    let live = reach::reach(&library, roots, program.calls.clone());
    let names = Names::new(&library, &program, &live);
    let assembly = Assembly { library: &library, program: &program, live: &live, names: &names };
    Ok(format!(
        "{}\n\n{NOTICE}{}",
        program.text.trim_end(),
        assembly.text(&exports).map_err(broken)?
    ))
}
