//! A thread beside the computation, which may be deep in one long call: it writes waiting terms,
//! shows progress, and ends the process in good order on a signal or when memory runs out.

use super::Console;
use crate::failure::{Failure, Outcome};
use crate::memory::Budget;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

const TICK: Duration = Duration::from_millis(20);
/// A run is long, and worth a progress line and a note on its slow parts, after this time.
const LONG: Duration = Duration::from_secs(1);

/// Runs a command under the watcher, completes its output, and returns the exit status.
pub fn supervise(budget: Budget, command: impl FnOnce(&Console) -> Outcome) -> u8 {
    let console = Console::default();
    let signal = catch_signals();
    let outcome = thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        let (console, signal, start) = (&console, &*signal, Instant::now());
        let watcher = move || {
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                obey(console, signal);
                tick(console, budget, start.elapsed());
            }
        };
        let started = thread::Builder::new().spawn_scoped(scope, watcher);
        started.map_err(|error| Failure::io("start a thread", &error))?;
        command(console)
    });
    obey(&console, &signal);
    console.state().finish(outcome)
}

/// Returns the place where the number of a caught signal will appear.
fn catch_signals() -> Arc<AtomicUsize> {
    let (caught, repeated) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
    // Where a handler cannot be set, the signal keeps its usual effect.
    for signal in endings() {
        if signal == SIGINT {
            // A second Ctrl-C acts at once, in case the first waits for a pipe that nobody reads.
            let _ = flag::register_conditional_default(SIGINT, repeated.clone());
            let _ = flag::register(SIGINT, repeated.clone());
        }
        let _ = flag::register_usize(signal, caught.clone(), signal as usize);
    }
    // Caught and ignored, a limit on file size becomes a write error like that of a full disk.
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    caught
}

/// The signals that end a run: not those that the parent ignores, as `nohup` does.
fn endings() -> Vec<i32> {
    #[cfg(target_os = "linux")]
    if let Ok(status) = std::fs::read_to_string("/proc/self/status")
        && let Some(mask) = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))
        && let Ok(ignored) = u128::from_str_radix(mask.trim(), 16)
    {
        let all = [signal_hook::consts::SIGHUP, SIGINT, SIGTERM];
        return all.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0).collect();
    }
    // Where that is not known, to catch SIGHUP would defeat `nohup`.
    vec![SIGINT, SIGTERM]
}

/// After a signal, completes the output and dies of that signal, so that a calling script stops too.
fn obey(console: &Console, signal: &AtomicUsize) {
    let signal = signal.load(Ordering::Relaxed) as i32;
    if signal != 0 {
        let mut state = console.state();
        state.finish(Err(Failure::Stopped));
        let _ = low_level::emulate_default_handler(signal);
        process::exit(128 + signal);
    }
}

fn tick(console: &Console, budget: Budget, elapsed: Duration) {
    let memory = budget.check();
    let mut state = console.state();
    if let Err(failure) = memory.and(state.flush()) {
        process::exit(state.finish(Err(failure)).into());
    }
    if elapsed < LONG {
        return;
    }
    if let Some(note) = state.slow_note.take() {
        state.remark("note", &note);
    }
    if let Some((done, total)) = state.progress
        && io::stderr().is_terminal()
    {
        let seconds = elapsed.as_secs();
        state.show_status(&match total {
            Some(total) => {
                let percent = 100 * done as u64 / total.max(1) as u64;
                format!("{done} of {total} terms ({percent}%), {seconds} s")
            }
            None => format!("{done} terms, {seconds} s"),
        });
    }
}
