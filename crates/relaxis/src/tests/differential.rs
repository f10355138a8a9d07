//! Random problems, solved by the reference and by every route of the solver.
//!
//! `RELAXIS_SEEDS=first..last` chooses other problems than the usual ones. A lone one is printed.

use std::ops::Range;

use fastrand::Rng;

use super::generate::{self, INPUT};
use crate::equation::form::{Model, Role};
use crate::equation::rewrite::{ALL, Rewrite};
use crate::equation::{Domain, Problem, Terms, Values, reference};
use crate::ring::exact::{big::RBig, residue};

const PRIME: u128 = 998_244_353;
/// Small primes, prime powers, composites, and words of 32 and 64 bits.
const MODULI: [u128; 12] =
    [2, 3, 5, 7, 8, 81, 6, 1000, 1_000_000_007, 1 << 32, (1 << 61) - 1, 1 << 64];

fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("RELAXIS_SEEDS") else { return 0..300 };
    let (first, last) = text.split_once("..").expect("a range of seeds");
    first.parse().unwrap()..last.parse().unwrap()
}

fn parse(text: &str, input: &[i64]) -> Problem {
    let mut values = Values::new();
    input.iter().for_each(|&value| values.push_i64(value));
    Problem::parse(text).unwrap_or_else(|error| panic!("{text}: {error}")).input(INPUT, values)
}

/// What is wrong with the terms that the solver gives, if anything is.
fn fault(problem: &Problem, domain: Domain, expected: &[RBig]) -> Option<String> {
    fault_from(0, problem, domain, expected)
}

/// The same for the terms from index `first` on.
fn fault_from(
    first: usize,
    problem: &Problem,
    domain: Domain,
    expected: &[RBig],
) -> Option<String> {
    let range = first..first + expected.len();
    let outcome = problem.clone().domain(domain).terms(range.clone());
    let is_right = match (domain, &outcome) {
        (_, Ok(Terms::Exact(terms))) => terms.iter().map(|term| &term.0).eq(expected),
        (Domain::Modulo(modulus), _) => {
            let residues = expected.iter().map(|term| residue::of_fraction(term, modulus));
            residues.collect::<Option<_>>().map(Terms::Residues) == outcome.clone().ok()
        }
        (_, Ok(Terms::Floats(terms))) => {
            let mut notes = Warnings(false);
            let is_close = |(term, exact): (&f64, &RBig)| {
                let exact = exact.to_f64().value();
                (term - exact).abs() <= 1e-6 * exact.abs() || exact == 0.0 && term.abs() < 1e-9
            };
            terms.iter().zip(expected).all(is_close)
                || problem.clone().domain(domain).solve(range, &mut notes).is_ok() && notes.0
        }
        (Domain::Float, Err(_)) => expected.iter().any(|term| term.to_f64().value().is_infinite()),
        _ => false,
    };
    let shown = || expected.iter().map(RBig::to_string).collect::<Vec<_>>().join(", ");
    (!is_right).then(|| format!("{domain:?} gives {outcome:?}, not {}", shown()))
}

/// Notes whether a run warns that its digits are in doubt.
struct Warnings(bool);

impl crate::equation::Observer for Warnings {
    fn terms(&mut self, _: usize, _: Terms) -> std::ops::ControlFlow<()> {
        std::ops::ControlFlow::Continue(())
    }

    fn note(&mut self, note: crate::equation::Note) {
        self.0 |= note.kind == crate::equation::NoteKind::Accuracy;
    }
}

/// Whether two forms have the same expressions, apart from the order of their statements and names.
fn is_same(a: &Model, b: &Model) -> bool {
    let sizes = |model: &Model| {
        let mut sizes: Vec<_> = model.expressions().map(|expr| (expr.size, expr.depth)).collect();
        sizes.sort_unstable();
        sizes
    };
    let is_clear = b.warnings.iter().all(|warning| !warning.message.contains("is read as"));
    a.to_string() == b.to_string() && sizes(a) == sizes(b) && is_clear
}

/// The faults in one problem, or nothing if the reference has no answer to it.
fn faults(seed: u64) -> Option<Vec<String>> {
    let mut rng = Rng::with_seed(seed);
    let small = MODULI[rng.usize(..8)];
    let (text, count) = generate::problem(&mut rng, small);
    let input: Vec<i64> = (0..rng.usize(1..40)).map(|_| rng.i64(-3..4)).collect();
    if seeds().count() == 1 {
        println!("{count} terms of {text}, with G = {input:?}, also modulo {small}");
    }
    let problem = parse(&text, &input);
    let model = problem.program.reading().unwrap_or_else(|error| panic!("{text}: {error}"));
    let mut faults = Vec::new();
    match parse(&model.to_string(), &input).program.reading() {
        Ok(again) if is_same(&model, &again) => {}
        again => {
            faults.push(format!("{model} reads back as {:?}", again.map(|own| own.to_string())))
        }
    }
    let inputs = [input.iter().map(|&value| value.into()).collect()];
    let expected = reference::terms(&model, &inputs, count as i64);
    if let Some(expected) = &expected {
        let moduli = [PRIME, small, MODULI[rng.usize(8..12)]].map(Domain::Modulo);
        let domains = moduli.into_iter().chain([Domain::Exact, Domain::Float]);
        faults.extend(domains.filter_map(|domain| fault(&problem, domain, expected)));
        for off in ALL.chunks(1).chain([ALL, &[]]) {
            let mut problem = problem.clone();
            problem.program.rewrites = problem.program.rewrites.without(off);
            problem.program.is_steady = off.len() == 1;
            let fault = fault(&problem, Domain::Modulo(PRIME), expected);
            faults.extend(fault.map(|fault| format!("without {off:?}, {fault}")));
        }
    }
    let shown =
        faults.first().map(|fault| format!("seed {seed}: {text}, with G = {input:?}\n    {fault}"));
    (expected.is_some() || shown.is_some()).then(|| shown.into_iter().collect())
}

#[test]
fn every_route_agrees_with_the_reference() {
    let outcomes: Vec<_> = seeds().filter_map(faults).collect();
    let (compared, faults) = (outcomes.len(), outcomes.concat());
    println!("{compared} of {} problems compared", seeds().count());
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(compared * 10 >= seeds().count() * 8, "the reference solves only {compared}");
}

/// Rows of polynomials are compared at several values of y, and so in their first few powers at least.
#[test]
fn rows_agree_with_the_reference() {
    let mut compared = 0;
    for seed in seeds().step_by(5) {
        let mut rng = Rng::with_seed(seed);
        let (small, is_table) = (MODULI[rng.usize(..8)], rng.usize(..3) == 0);
        let text = generate::rows(&mut rng, small, is_table);
        let problem = parse(&text, &[1, -2, 3]);
        let problem = if is_table { problem.columns(6) } else { problem };
        let rows = |problem: Problem| match problem.terms(0..6) {
            Ok(Terms::Rows(rows)) => Some(rows),
            _ => None,
        };
        let model = problem.program.reading().unwrap();
        let inputs = [vec![1.into(), (-2).into(), 3.into()]];
        let Some(expected) = [2, -3]
            .map(|y| Some((y, reference::terms_at(&model, &inputs, 6, y)?)))
            .into_iter()
            .collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let exact: Vec<Vec<RBig>> = (rows(problem.clone())
            .unwrap_or_else(|| panic!("seed {seed}: {text}: {:?}", problem.terms(0..6)))
            .into_iter())
        .map(|row| {
            if let Terms::Exact(row) = row {
                row.into_iter().map(|entry| entry.0).collect()
            } else {
                Vec::new()
            }
        })
        .collect();
        for (y, expected) in expected {
            let value = |row: &Vec<RBig>| {
                row.iter().rfold(RBig::ZERO, |sum, entry| sum * RBig::from(y) + entry)
            };
            let found: Vec<_> = match is_table {
                true => {
                    exact.iter().zip(1..).flat_map(|(row, count)| row[..count].to_vec()).collect()
                }
                false => exact.iter().map(value).collect(),
            };
            assert_eq!(found, expected, "seed {seed}: {text}");
        }
        for modulus in [PRIME, small] {
            let reduced = |row: &Vec<RBig>| {
                (0..3)
                    .map(|k| residue::of_fraction(row.get(k).unwrap_or(&RBig::ZERO), modulus))
                    .collect::<Option<_>>()
                    .map(Terms::Residues)
            };
            let expected: Option<Vec<_>> = exact.iter().map(reduced).collect();
            assert_eq!(
                rows(problem.clone().domain(Domain::Modulo(modulus)).columns(3)),
                expected,
                "seed {seed}: {text}"
            );
        }
        compared += 1;
    }
    assert!(compared * 7 >= seeds().count(), "the reference solves only {compared}");
}

#[test]
fn far_terms_agree_with_a_run_from_the_start() {
    const METHODS: [(Rewrite, &str); 3] = [
        (Rewrite::FarTerms, "halving"),
        (Rewrite::SingleTerms, "by itself"),
        (Rewrite::ShortRecurrences, "last terms"),
    ];
    let mut uses = [0; 3];
    for seed in seeds().step_by(3) {
        let mut rng = Rng::with_seed(seed);
        let (small, first) = (MODULI[rng.usize(..8)], rng.usize(256..400));
        let (text, range) = (generate::far(&mut rng, small), first..first + rng.usize(1..4));
        if seeds().count() == 1 {
            println!("terms {range:?} of {text}, also modulo {small}");
        }
        let problem = parse(&text, &[0, 2, -1, 3]);
        let without = |off: &[Rewrite]| {
            let mut problem = problem.clone();
            problem.program.rewrites = problem.program.rewrites.without(off);
            problem
        };
        let Ok(Terms::Exact(terms)) = without(&METHODS.map(|own| own.0)).terms(range.clone())
        else {
            assert!(problem.terms(range).is_err(), "seed {seed}: {text}");
            continue;
        };
        let expected: Vec<_> = terms.into_iter().map(|term| term.0).collect();
        let check = |problem: &Problem, domain| {
            assert_eq!(fault_from(first, problem, domain, &expected), None, "seed {seed}: {text}");
        };
        let moduli = [PRIME, small, MODULI[rng.usize(8..12)]].map(Domain::Modulo);
        moduli
            .into_iter()
            .chain([Domain::Exact, Domain::Float])
            .for_each(|own| check(&problem, own));
        for (i, (_, words)) in METHODS.iter().enumerate() {
            let alone = without(&[1, 2].map(|other| METHODS[(i + other) % 3].0));
            if alone.explain(range.clone()).is_ok_and(|plan| plan.contains(words)) {
                uses[i] += 1;
                check(&alone, Domain::Exact);
                // Without room, a short recurrence keeps only its last terms on residues too.
                check(
                    &alone.max_memory(if i == 2 { 1 << 13 } else { 1 << 30 }),
                    Domain::Modulo(PRIME),
                );
            }
        }
    }
    assert!(uses.iter().all(|count| count * 30 >= seeds().count()), "{uses:?}");
}

#[test]
fn a_short_recurrence_agrees_from_block_to_block() {
    let mut uses = 0;
    for seed in seeds().step_by(10) {
        let mut rng = Rng::with_seed(seed);
        let (text, range) = (generate::short(&mut rng), rng.usize(..3000)..3100);
        for modulus in [PRIME, MODULI[rng.usize(8..12)]] {
            let mut problem = parse(&text, &[1, -2, 3]).domain(Domain::Modulo(modulus));
            problem.program.rewrites = problem.program.rewrites.without(&[Rewrite::FarTerms]);
            let tight = problem.clone().max_memory(1 << 16);
            uses +=
                usize::from(tight.explain(range.clone()).is_ok_and(|plan| plan.contains("blocks")));
            problem.program.rewrites =
                problem.program.rewrites.without(&[Rewrite::ShortRecurrences]);
            // Digits, where residues cannot divide, need more room.
            if modulus % 2 == 1 || !text.contains(['/', '.']) {
                assert_eq!(tight.terms(range.clone()), problem.terms(range.clone()), "{text}");
            }
        }
    }
    assert!(uses * 10 >= seeds().count(), "{uses}");
}

#[test]
fn a_shift_agrees_with_the_formula_written_out() {
    for seed in seeds().step_by(10) {
        let mut rng = Rng::with_seed(seed);
        let small = MODULI[rng.usize(..8)];
        let [outer, inner] = generate::substitution(&mut rng, small);
        let model = parse(&outer.replace('x', &inner), &[1, -2]).program.model().unwrap();
        let expected = reference::terms(&model, &[vec![1.into(), (-2).into()]], 6).unwrap();
        let problem = parse(&format!("F(x) = {outer}; F({inner})"), &[1, -2]);
        for domain in [Domain::Modulo(PRIME), Domain::Modulo(small), Domain::Exact, Domain::Float] {
            assert_eq!(fault(&problem, domain, &expected), None, "seed {seed}: {outer} at {inner}");
        }
    }
}

/// Long enough for the steady state of every node, and for several sizes of blocks.
const LONG: usize = 200;

#[test]
fn long_solutions_satisfy_their_equations() {
    for seed in seeds().step_by(10) {
        let residual = generate::residual(&mut Rng::with_seed(seed));
        let terms = |problem: Problem| match problem.domain(Domain::Modulo(PRIME)).terms(0..LONG) {
            Ok(Terms::Residues(terms)) => terms,
            other => panic!("seed {seed}: {residual}: {other:?}"),
        };
        let solution = terms(parse(&format!("{residual} = 0; A(0) = 1"), &[1, -2, 3]));
        let rest = terms(parse(&residual, &[1, -2, 3]).input("A", solution));
        assert_eq!(rest, [0; LONG], "seed {seed}: {residual}");
    }
}

#[test]
fn long_runs_agree_without_the_rewrites() {
    for seed in seeds().step_by(10) {
        let text = generate::problem(&mut Rng::with_seed(seed), 7).0;
        let mut problem = parse(&text, &[1, -2, 3]).domain(Domain::Modulo(PRIME));
        let is_slow = |model: &Model| {
            model.needs_exact_terms() || model.has_role(Role::Family) || model.has_role(Role::Table)
        };
        if problem.program.reading().is_ok_and(|model| is_slow(&model)) {
            continue;
        }
        let fast = problem.terms(0..LONG / 2).ok();
        problem.program.rewrites =
            problem.program.rewrites.without(Rewrite::SHORTCUTS).without(&[Rewrite::ProductTrees]);
        problem.program.is_steady = false;
        assert_eq!(fast, problem.terms(0..LONG / 2).ok(), "seed {seed}: {text}");
    }
}

#[test]
fn a_run_in_bulk_begins_as_a_short_one() {
    for seed in seeds().step_by(10) {
        let text = generate::known(&mut Rng::with_seed(seed));
        let problem = parse(&text, &[1, -2, 3]).domain(Domain::Modulo(PRIME));
        if problem.explain(0..LONG).is_ok_and(|plan| plan.contains("O(n²)")) {
            continue;
        }
        let Ok(Terms::Residues(long)) = problem.terms(0..5000) else {
            panic!("seed {seed}: {text}")
        };
        assert_eq!(problem.terms(0..1000), Ok(Terms::Residues(long[..1000].into())), "{text}");
    }
}
