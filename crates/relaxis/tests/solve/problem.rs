//! The options and limits of a problem, and what its observer hears.

use crate::{modulo, parse, record, terms};
use relaxis::ErrorKind;
use relaxis::equation::{Domain, NoteKind, Observer, Problem, Progress, Terms, Values};
use std::ops::ControlFlow;

const DOMAINS: [Domain; 4] =
    [Domain::Exact, Domain::Modulo(998_244_353), Domain::Modulo(1 << 64), Domain::Float];

#[test]
fn options_work_in_every_domain() {
    for domain in DOMAINS {
        let renewal = parse("F = 1 + x*G*F; H = 2*F").domain(domain).input("G", vec![3u64, 1, 2]);
        assert_eq!(terms(&renewal, 1..4), ["3", "10", "35"]);
        assert_eq!(terms(&renewal.clone().print("H"), 0..2), ["2", "6"]);
        assert_eq!(terms(&renewal.clone().egf(true), 2..4), ["20", "210"]);
        assert_eq!(terms(&renewal.clone().input("G", vec![2i64]), 2..4), ["4", "8"]);
        assert!(terms(&renewal, 5..5).is_empty());
        assert!(renewal.explain(0..100).unwrap().contains("numbers:"));
    }
}

#[test]
fn a_problem_names_its_subject_and_variable() {
    let problem = parse("T = z*exp(T); U = 2*T");
    assert_eq!((problem.subject(), problem.variable()), (Some("T".into()), Some("z".into())));
    assert_eq!(problem.print("U").subject(), Some("U".into()));
    assert_eq!(parse("1/(1-x)").subject(), None);
}

#[test]
fn what_is_printed_is_a_name_with_at_most_its_letters() {
    let problem = parse("A = 1/(1-x); B = x*A");
    for name in ["B", " B ", "B(x)", "B( x )", "B()"] {
        assert_eq!(terms(&problem.clone().print(name), 0..3), ["0", "1", "1"]);
    }
    for text in ["B(x^2)", "B(2x)", "B(x)*2", "B(1)", "B(A)", "B(x,x)", "B(y,x)", "B(x"] {
        let error = problem.clone().print(text).terms(0..3).unwrap_err();
        assert!(error.to_string().contains("is not a name"), "{text}: {error}");
    }
}

#[test]
fn starts_choose_a_branch_and_are_verified() {
    let problem = parse("A^2 = (2 + x)^2");
    assert_eq!(terms(&problem.clone().starts(vec![-2i64]), 0..3), ["-2", "-1", "0"]);
    assert_eq!(
        problem.starts(vec![5i64]).terms(0..3).unwrap_err().kind(),
        ErrorKind::Contradiction
    );
}

#[test]
fn a_list_keeps_every_value_as_it_widens() {
    let mut values = Values::new();
    values.push_u64(7);
    values.push_i64(-1);
    values.push_f64(4.0);
    values.push_u64(u64::MAX);
    values.push("-1/3".parse().unwrap());
    let problem = parse("A = G").input("G", values);
    assert_eq!(terms(&problem, 0..6), ["7", "-1", "4", "18446744073709551615", "-1/3", "0"]);
    assert_eq!(terms(&problem.domain(Domain::Modulo(10)), 0..6), ["7", "9", "4", "5", "3", "0"]);
}

#[test]
fn a_rounded_input_is_not_taken_as_exact() {
    let problem = parse("A = G").input("G", vec![1.0, 0.1]);
    let message = problem.terms(0..2).unwrap_err().to_string();
    assert!(message.contains("index 1") && message.contains("0.1"), "{message}");
    assert_eq!(terms(&problem.domain(Domain::Float), 0..2), ["1", "0.1"]);
}

#[test]
fn an_input_far_longer_than_the_range_gives_the_same_terms() {
    let dense: Vec<u64> = (0..9000).map(|k| if k < 600 { 0 } else { 1 + (k - 600) % 7 }).collect();
    let mut sparse = vec![0u64; 9000];
    (sparse[600], sparse[602], sparse[8999]) = (1, 3, 5);
    for domain in DOMAINS {
        for (values, text) in [(&dense, "x^600/G"), (&sparse, "x^600/G"), (&dense, "G/x^600")] {
            let with = |values: &[u64]| parse(text).domain(domain).input("G", values.to_vec());
            assert_eq!(terms(&with(values), 0..25), terms(&with(&values[..630]), 0..25), "{text}");
        }
    }
}

#[test]
fn floats_are_still_checked_where_only_one_run_fits() {
    // This decays as 0.9^n, but rounding excites the root 1.01.
    let problem = parse("(1 - 1.01*x)*exp(x)/(1 - 1.91*x + 0.909*x^2)").domain(Domain::Float);
    let [(roomy, _), (tight, outcome)] =
        [1 << 30, 1 << 19].map(|bytes| record(&problem.clone().max_memory(bytes), 0..8000));
    outcome.unwrap();
    assert_eq!(roomy.notes.len(), 1);
    assert_eq!((tight.terms, tight.notes), (roomy.terms, roomy.notes));
}

#[test]
fn limits_refuse_with_a_figure() {
    for domain in DOMAINS {
        let problem = parse("C = 1 + x*C^2").domain(domain);
        let error = problem.terms(0..Problem::MAX_TERMS + 1).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        let error = problem.max_memory(1 << 20).terms(0..10_000_000).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("MiB"), "{error}");
    }
    for modulus in [0, (1 << 64) + 1] {
        assert_eq!(
            modulo("x", modulus).terms(0..1).unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
}

#[test]
fn memory_that_grows_faster_than_the_length_is_foreseen() {
    for text in ["Sum_{k>=0} x^k/(1-k*x)", "A = x + A(A(x))^2"] {
        let problem = modulo(text, 998_244_353).max_memory(64 << 20);
        let (run, outcome) = record(&problem, 0..100_000);
        let message = outcome.unwrap_err().to_string();
        assert!(
            message.contains("100000 terms need about") && message.contains("GiB"),
            "{message}"
        );
        assert_eq!(run.terms, [""; 0]);
        assert_eq!(terms(&problem, 0..1100)[..9], terms(&problem, 0..9));
    }
}

/// Stops a run at a given call of `progress`.
struct StopAfter(usize);

impl Observer for StopAfter {
    fn terms(&mut self, _: usize, _: Terms) -> ControlFlow<()> {
        assert!(self.0 > 0, "nothing is delivered after a stop");
        ControlFlow::Continue(())
    }

    fn progress(&mut self, progress: Progress) -> ControlFlow<()> {
        assert!(progress.done <= progress.total);
        self.0 -= 1;
        if self.0 == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[test]
fn an_observer_can_stop_a_run() {
    let stops = DOMAINS.map(|domain| (domain, 3)).into_iter().chain([(Domain::Exact, 1000)]);
    for (domain, calls) in stops {
        let outcome = parse("C = 1 + x*C^2").domain(domain).solve(0..20_000, &mut StopAfter(calls));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Interrupted);
    }
}

#[test]
fn a_float_overflow_is_warned_of_once() {
    let (record, outcome) = record(&parse("C = 1 + x*C^2").domain(Domain::Float), 0..700);
    outcome.unwrap();
    assert_eq!(record.notes.iter().map(|note| note.kind).collect::<Vec<_>>(), [NoteKind::Accuracy]);
}
