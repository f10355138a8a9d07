//! Runs that end early leave whole terms, and the right exit status.

use crate::{CATALAN, run, run_with};

#[test]
fn an_error_at_a_coefficient_follows_those_before_it() {
    let with = |format| run(&["solve", "exp(x)", "--mod", "5", "--format", format]);
    with("list").ended(1, &["5"]);
    assert_eq!(with("list").out, "1, 1, 3, 1, 4\n");
    assert!(with("json").out.ends_with("[1, 1, 3, 1, 4]}\n"));
    assert!(with("series").out.ends_with("4*x^4 + O(x^5)\n"));
}

#[test]
fn limits_are_refused_with_their_figure() {
    for count in [4_000_000_000, usize::MAX].map(|count| count.to_string()) {
        run(&["solve", CATALAN, "-n", &count, "--mod", "7"]).ended(1, &["limit"]);
    }
    run(&["solve", CATALAN, "--from", &usize::MAX.to_string(), "--mod", "7"]).ended(1, &["limit"]);
    run(&["solve", CATALAN, "-n", "1e8", "--mod", "7", "--max-memory", "64M"])
        .ended(1, &["memory", "iB"]);
    run_with(&["solve", "--file", "f"], " ".repeat(17 << 20), "").ended(1, &["16 MiB"]);
    let read = ["solve", "G", "--input", "G=f", "--max-memory", "64M"];
    run_with(&read, "word\n".repeat(101) + "1", "").ended(1, &["line 101", "100 lines"]);
    run_with(&read, "0.5\n".repeat(2_000_000), "").ended(1, &["2000000 terms", "64 MiB"]);
}

#[cfg(target_os = "linux")]
mod process {
    use crate::{BINARY, CATALAN, Run};
    use std::io::Read;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Command, Stdio};
    use std::sync::Arc;

    /// Starts to print more equal terms than a pipe holds, and reads the first byte.
    fn start(format: &str) -> Child {
        start_after(":", "1e7", format)
    }

    /// The same, once a shell has run `setup`.
    fn start_after(setup: &str, count: &str, format: &str) -> Child {
        // The tests may have been started with signals ignored. A handler is not inherited.
        for signal in [1, 2, 15] {
            signal_hook::flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
        }
        let args = ["solve", "123456/(1-x)", "-n", count, "--mod", "998244353", "--format", format];
        let mut child = Command::new("sh")
            .args(["-c", &format!(r#"{setup}; exec "$0" "$@""#), BINARY])
            .args(args)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        child
    }

    fn in_shell(script: &str) -> Run {
        let folder = tempfile::tempdir().unwrap();
        Command::new("sh")
            .args(["-c", script, BINARY, CATALAN])
            .current_dir(&folder)
            .output()
            .unwrap()
            .into()
    }

    #[test]
    fn a_closed_pipe_ends_quietly() {
        let mut child = start("lines");
        drop(child.stdout.take());
        let run = Run::from(child.wait_with_output().unwrap());
        assert_eq!((run.status, &*run.err), (Some(0), ""));
    }

    #[test]
    fn a_signal_ends_the_output_after_a_whole_term() {
        for (signal, format, end) in
            [(2, "lines", "\n123456\n"), (15, "json", ", 123456]}\n"), (1, "json", ", 123456]}\n")]
        {
            let child = start(format);
            in_shell(&format!("kill -{signal} {}", child.id())).answer();
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.signal(), Some(signal));
            assert!(output.stdout.ends_with(end.as_bytes()));
        }
    }

    #[test]
    fn a_signal_that_the_parent_ignores_stays_ignored() {
        for signal in [1, 2, 15] {
            let child = start_after(&format!("trap '' {signal}"), "1e5", "lines");
            in_shell(&format!("kill -{signal} {0}; kill -{signal} {0}", child.id())).answer();
            let run = Run::from(child.wait_with_output().unwrap());
            assert_eq!(run.answer().lines().count(), 100_000);
        }
    }

    #[test]
    fn a_finite_kernel_filters_in_constant_memory() {
        for flags in ["--mod 97", "--float", "--mod 97 --method blocks"] {
            let filter = format!(r#""$0" convolve --kernel k --max-memory 8M {flags}"#);
            let script = format!("echo 1 2 3 > k; yes 1 | {filter} | head -n 2500000 | uniq -c");
            let run = in_shell(&script);
            let counts: Vec<_> = run.answer().split_whitespace().collect();
            assert_eq!(counts, ["1", "1", "1", "3", "2499998", "6"], "{run:?}");
        }
    }

    #[test]
    fn a_full_disk_is_an_error() {
        in_shell(r#""$0" solve "$1" > /dev/full"#).ended(1, &["cannot write", "space"]);
        in_shell(r#"echo 1 1 | "$0" convolve > /dev/full"#).ended(1, &["cannot write"]);
    }

    #[test]
    fn a_file_that_fills_up_is_cut_to_whole_terms() {
        for (format, separator) in [("lines", "\n"), ("list", ", ")] {
            let solve = format!(r#""$0" solve '123456789/(1-x)' -n 1e4 --format {format} > out"#);
            let run = in_shell(&format!("ulimit -f 3; {solve}; status=$?; cat out; exit $status"));
            run.ended(1, &["cannot write"]);
            assert!(
                run.out.len() > 1000
                    && run.out.trim_end().split(separator).all(|term| term == "123456789")
            );
        }
    }

    #[test]
    fn the_memory_limit_follows_ulimit() {
        in_shell(r#"ulimit -v 1000000; "$0" solve "$1" -n 1e8 --mod 998244353"#)
            .ended(1, &["memory"]);
        // Too few terms to be estimated, with many parts each.
        let sum = "Sum_{k>=0} x^floor(k/200)/(1-k*x)";
        in_shell(&format!(r#"ulimit -v 600000; "$0" solve '{sum}' -n 1000 --mod 998244353"#))
            .ended(1, &["memory limit"]);
    }
}
