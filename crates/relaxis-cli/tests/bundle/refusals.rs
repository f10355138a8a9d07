//! What the command reads, says and refuses.

use crate::{output, relaxis_bundle};

const PROGRAM: &str = "use relaxis::Error;\nfn main() { println!(\"é\u{200b}\"); }\n";

/// The exit status and the standard error, of a run that prints nothing unless it succeeds.
fn report(program: impl Into<Vec<u8>>) -> (Option<i32>, String) {
    let run = relaxis_bundle().arg("-").write_stdin(program).output().unwrap();
    assert_eq!(run.stdout.is_empty(), !run.status.success());
    (run.status.code(), String::from_utf8(run.stderr).unwrap())
}

#[test]
fn each_refusal_names_its_cause() {
    let deep = format!("const A: i32 = {}1{};", "(".repeat(201), ")".repeat(201));
    let long = format!("const A: i32 = {}1;", "-".repeat(100_000));
    for (program, cause) in [
        ("", "no program"),
        ("fn main() {\n  let x = ;\n}", "line 2: this is not Rust: expected an expression"),
        ("fn main() { (] }", "no partner"),
        ("fn main()", "not Rust"),
        ("#include <cstdio>\nint main() {}", "not Rust"),
        ("use relaxis::equation::Problem;", "`equation` cannot be bundled"),
        (
            "use relaxis::ring::{Mod32, Reals};",
            "`Reals` cannot be bundled, since the feature `float`",
        ),
        ("use relaxis::ring as r; fn f() { r::Integers::new(); }", "the feature `exact`"),
        ("use relaxis::ring::*; fn f() { Rationals::new(); }", "`Rationals` cannot be bundled"),
        ("fn f() { dbg!(::relaxis::ring::Reals::new()); }", "`Reals` cannot be bundled"),
        ("use relaxis::product::Sqare;", "`product` has no `Sqare`"),
        ("use relaxis::ring::blocks;", "`ring` has no `blocks`"),
        ("use relaxis_ntt::Plan;", "not `relaxis_ntt`"),
        ("mod input;", "one file"),
        ("const A: &str = include_str!(\"a\");", "one file"),
        ("#![no_std]", "standard prelude"),
        ("use std::fmt as relaxis;", "needs the name"),
        (&output(relaxis_bundle().arg("-").write_stdin(PROGRAM)), "a bundle already"),
        (&deep, "the limit is 200"),
        (&long, "the limit is 10000"),
        (&" ".repeat((1 << 20) + 1), "the limit is 1 MiB"),
    ] {
        let (status, message) = report(program);
        assert!(status == Some(1) && message.contains(cause), "{cause}: {message}");
    }
    assert!(report(*b"fn main() {}\n// caf\xe9").1.contains("line 2: this is not UTF-8"));
}

#[test]
fn what_is_just_within_the_limits_is_read() {
    for open in ["-", "|| ", "if a {} else "] {
        let program = format!("fn f() {{ {}{{}} }}", open.repeat(9900 / open.len().min(4)));
        assert_eq!(report(program).0, Some(0), "{open}");
    }
}

#[test]
fn a_name_of_the_programs_own_is_not_refused() {
    let program = "use relaxis::{*, ring::*}; struct Rational; mod equation { pub fn f() {} }
        use other::Integer; fn main() { Rational::new(); Integer::new(); equation::f(); }";
    assert_eq!(report(program).0, Some(0));
}

#[test]
fn the_program_is_on_top_in_any_encoding() {
    let bundle = output(relaxis_bundle().arg("-").write_stdin(PROGRAM));
    assert!(bundle.starts_with(&PROGRAM.replace("relaxis", "crate::relaxis")), "{bundle}");
    assert!(bundle.contains("MIT OR Apache-2.0"));
    let windows = format!("\u{feff}{}", PROGRAM.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.into_bytes(), utf16] {
        assert_eq!(output(relaxis_bundle().arg("-").write_stdin(bytes)), bundle);
    }
}

#[test]
fn the_size_is_told_with_the_judges_that_it_is_too_large_for() {
    let padded = |size: usize| "fn main() {}".to_owned() + &" ".repeat(size - 12);
    assert!(report(padded(50_000)).1.ends_with("the bundle has 50000 bytes\n"));
    let message = report(padded(65_536)).1;
    assert!(message.contains("Luogu") && message.contains("Codeforces"), "{message}");
    assert!(!message.contains("AtCoder"), "{message}");
}
