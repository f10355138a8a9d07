//! The `relaxis` binary.

use std::process::ExitCode;

fn main() -> ExitCode {
    relaxis_cli::run(std::env::args_os()).into()
}
