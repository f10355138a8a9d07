//! The flags and formats of `solve`.

use crate::{CATALAN, run, run_with};

#[test]
fn flags_stand_on_either_side() {
    let expected = "5, 0, 0";
    assert_eq!(run(&["solve", CATALAN, "-n", "3", "--from", "3", "--mod", "7"]).answer(), expected);
    assert_eq!(run(&["solve", "--mod=2^3-1", "-n3", "--from", "3e0", CATALAN]).answer(), expected);
}

#[test]
fn equations_may_begin_with_a_minus_sign() {
    for (equation, terms) in [("-log(1-x)", "0, 1, 1/2"), ("-x", "0, -1, 0"), ("-1", "-1, 0, 0")] {
        assert_eq!(run(&["solve", equation, "-n", "3"]).answer(), terms);
        assert_eq!(run(&["solve", "-n3", "--format", "list", equation]).answer(), terms);
        assert_eq!(run(&["solve", "-n", "3", "--", equation]).answer(), terms);
    }
    let run = run(&["solve", "--starts", "-1,-1/2", "-A^2 + 1 + x = 0", "-n", "3"]);
    assert_eq!(run.answer(), "-1, -1/2, 1/8");
}

#[test]
fn wrong_calls_exit_with_2() {
    run(&["solve"]).ended(2, &["EQUATIONS"]);
    run(&["solve", "A", "=", "x"]).ended(2, &["quotes"]);
    run(&["solve", "x", "--flaot"]).ended(2, &["--float"]);
    run(&["solve", "x", "--float", "--mod", "7"]).ended(2, &["--float", "--mod"]);
    run(&["solve", "x", "--mod", "0"]).ended(2, &["2^64"]);
    run(&["solve", "x", "-n", "-5"]).ended(2, &["negative"]);
    run(&["solve", "x", "--input", "g.txt"]).ended(2, &["G=weights.txt"]);
    run(&["solve", "x", "--starts", "1,,2"]).ended(2, &["--starts", "empty"]);
    run(&["solve", "A*B", "--input", "A=-", "--input", "B=-"]).ended(2, &["once"]);
    run(&["solve", "A", "--input", "A=f", "--input", "A=f"]).ended(2, &["twice"]);
}

#[test]
fn formats_show_signs_fractions_and_offsets() {
    let print = |format| {
        run(&["solve", "x - x^2/2 - x^4", "--from", "1", "-n", "4", "--format", format]).out
    };
    assert_eq!(print("list"), "1, -1/2, 0, -1\n");
    assert_eq!(print("lines"), "1\n-1/2\n0\n-1\n");
    assert_eq!(print("bfile"), "1 1\n2 -1/2\n3 0\n4 -1\n");
    assert_eq!(print("series"), "x - 1/2*x^2 - x^4 + O(x^5)\n");
    let json: serde_json::Value = serde_json::from_str(&print("json")).unwrap();
    assert_eq!(json["terms"], serde_json::json!([1, "-1/2", 0, -1]));
    assert_eq!(json["from"], 1);
}

#[test]
fn a_series_keeps_its_variable_and_factorials() {
    let run = run(&["solve", "E.g.f.: 1/(1-t)", "-n", "4", "--format", "series"]);
    assert_eq!(run.answer(), "1 + t + 2*t^2/2! + 6*t^3/3! + O(t^4)");
}

#[test]
fn no_terms_is_a_valid_request() {
    assert_eq!(run(&["solve", CATALAN, "-n", "0"]).answer(), "");
    let json = run(&["solve", CATALAN, "-n", "0", "--format", "json"]);
    assert!(json.answer().ends_with(r#""terms": []}"#));
}

#[test]
fn user_text_in_json_stays_text() {
    let run =
        run(&["solve", "Ω = 1 + x*Ω # \"}\\", "-n", "2", "--mod", "2^64", "--format", "json"]);
    let json: serde_json::Value = serde_json::from_str(run.answer()).unwrap();
    assert_eq!((&json["name"], &json["terms"]), (&"Ω".into(), &serde_json::json!([1, 1])));
}

#[test]
fn equation_files_come_in_any_encoding() {
    let text = "# Café\r\n```\r\nA = 1 + x·B\r\n\r\nB = 2 − x*A\r\n```\r\n";
    let legacy = b"# Caf\xe9\rA = 1 + x*B\rB = 2 - x*A".to_vec();
    let marked = format!("\u{feff}{text}");
    for file in [marked.clone().into_bytes(), crate::utf16(&marked, u16::to_le_bytes), legacy] {
        assert_eq!(
            run_with(&["solve", "--file", "f", "-n", "4"], file, "").answer(),
            "1, 2, -1, -2"
        );
    }
    assert_eq!(run_with(&["solve", "--file", "-", "-n", "2"], "", text).answer(), "1, 2");
    run_with(&["solve", "--file", "f"], b"A = 1\nB = x\xb2", "").ended(1, &["line 2", "UTF-8"]);
}

#[test]
fn an_error_in_a_long_line_shows_an_excerpt() {
    let file = format!("A = x\nB = {}epx(x){}", "x² + ".repeat(5000), " + x".repeat(5000));
    let run = run_with(&["solve", "--file", "f"], file, "");
    run.ended(1, &["f, line 2", "+ epx(x) +", "^^^"]);
    assert!(run.err.len() < 600, "{run:?}");
}

#[test]
fn threads_do_not_change_the_terms() {
    let with = |threads| run(&["solve", CATALAN, "-n", "600", "--threads", threads]);
    assert_eq!(with("1").answer(), with("3").answer());
}

#[test]
fn explain_prints_a_plan_in_place_of_terms() {
    let run = run(&["solve", CATALAN, "--explain"]);
    assert!(run.answer().contains("square") && !run.out.contains("1, 1, 2"), "{run:?}");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(run(&["completions", shell]).answer().contains("max-memory"), "{shell}");
    }
}
