//! The command, run as a user runs it.

mod array;
mod convolve;
mod faults;
mod input;
mod schedule;
mod solve;
mod table;

use assert_cmd::Command;
use std::time::Duration;

const BINARY: &str = env!("CARGO_BIN_EXE_relaxis");
const CATALAN: &str = "C = 1 + x*C^2";

/// What a finished run left.
#[derive(Debug)]
struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Run {
    /// The output of a run that must succeed, without its last line end.
    #[track_caller]
    fn answer(&self) -> &str {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.out.trim_end()
    }

    #[track_caller]
    fn ended(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, Some(status), "{self:?}");
        assert!(words.iter().all(|word| self.err.contains(word)), "{words:?} in {self:?}");
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

/// Runs in an empty folder that holds `file` under the name `f`, with `stdin` as input.
fn run_with(args: &[&str], file: impl AsRef<[u8]>, stdin: impl AsRef<[u8]>) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f"), file).unwrap();
    let mut command = Command::new(BINARY);
    command.args(args).current_dir(&folder).write_stdin(stdin.as_ref());
    command.timeout(Duration::from_secs(120)).output().unwrap().into()
}

fn run(args: &[&str]) -> Run {
    run_with(args, "", "")
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
#[cfg_attr(target_pointer_width = "32", ignore = "the manual shows the limits of 64 bits")]
fn documented_examples_are_true() {
    let cases = trycmd::TestCases::new();
    cases.register_bin("relaxis", std::path::Path::new(BINARY));
    cases.case("../../README.md").case("../../docs/*.md");
}
