//! The `relaxis` binary.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;

use std::process::ExitCode;

fn main() -> ExitCode {
    relaxis_cli::run(std::env::args_os()).into()
}
