//! The `relaxis` command, as a function that another program can offer under its own roof.

#![forbid(unsafe_code)]

mod bundle;
mod commands;
mod console;
mod failure;
mod flags;
mod input;
mod memory;
mod reader;
mod source;

use std::ffi::OsString;

// For the Python package alone.
#[doc(hidden)]
pub use memory::spare as spare_memory;

/// Runs the command line `args`, which begins with the program's name, and returns the exit
/// status: 0, 1 for a problem that cannot be solved or read, or 2 for a wrong call.
///
/// It acts for the whole process: it uses the standard streams, and on Ctrl-C or when the memory
/// limit is passed it completes the output and ends the process. Call it last, and exit.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    match flags::parse(args.into_iter().map(Into::into).collect()) {
        Ok(command) => commands::run(&command),
        Err(error) => {
            // If even the help cannot be written, there is nowhere to say so.
            let _ = error.print();
            if error.use_stderr() { 2 } else { 0 }
        }
    }
}
