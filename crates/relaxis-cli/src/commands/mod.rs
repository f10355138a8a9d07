//! The subcommands.

mod bundle;
mod convolve;
mod filter;
mod picture;
mod schedule;
mod solve;

use crate::console::supervise;
use crate::flags::{Command, Resources};
use crate::memory::Budget;
use clap::CommandFactory;

/// Runs a command, and returns the exit status.
pub fn run(command: &Command) -> u8 {
    match command {
        Command::Solve(flags) => {
            let budget = claim(&flags.resources);
            supervise(budget, |console| solve::run(flags, console, budget))
        }
        Command::Convolve(flags) => {
            let budget = claim(&flags.resources);
            supervise(budget, |console| convolve::run(flags, console, budget))
        }
        Command::Schedule(flags) => {
            supervise(Budget::new(None), |console| schedule::run(flags, console))
        }
        Command::Bundle(flags) => {
            supervise(Budget::new(None), |console| bundle::run(flags, console))
        }
        Command::Completions { shell } => supervise(Budget::new(None), |console| {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Command::command(), "relaxis", &mut script);
            console.text(&script)
        }),
    }
}

fn claim(resources: &Resources) -> Budget {
    relaxis::set_threads(resources.threads);
    Budget::new(resources.max_memory)
}
