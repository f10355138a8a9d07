//! Under `Domain::Float`, each term is right or comes at or after the index of a warning.

use crate::differential::seeds;
use crate::{parse, record};
use fastrand::Rng;
use relaxis::equation::{Domain, NoteKind, Problem, Terms};
use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// The terms as doubles, and the index from which they are in doubt.
#[track_caller]
fn solve(problem: &Problem, range: Range<usize>) -> (Vec<f64>, Option<usize>) {
    let (terms, doubt, outcome) = try_solve(problem, range);
    outcome.unwrap();
    (terms, doubt)
}

fn try_solve(
    problem: &Problem,
    range: Range<usize>,
) -> (Vec<f64>, Option<usize>, relaxis::Result<()>) {
    let (record, outcome) = record(&problem.clone().domain(Domain::Float), range);
    let warning = record.notes.iter().find(|note| note.kind == NoteKind::Accuracy);
    let doubt = warning.and_then(|note| note.message.split(' ').find_map(|word| word.parse().ok()));
    (record.terms.iter().map(|term| term.parse().unwrap()).collect(), doubt, outcome)
}

/// The doubles that are nearest to the exact terms.
fn exact(problem: &Problem, n: usize) -> relaxis::Result<Vec<f64>> {
    let Terms::Exact(terms) = problem.terms(0..n)? else { unreachable!() };
    Ok(terms.iter().map(|term| term.to_f64()).collect())
}

fn is_near(found: f64, expected: f64, tolerance: f64) -> bool {
    found == expected
        || (found - expected).abs() <= tolerance * expected.abs().min(f64::MAX) + 1e-320
}

#[track_caller]
fn assert_right(problem: &Problem, range: Range<usize>, expected: &[f64], tolerance: f64) {
    let (terms, doubt) = solve(problem, range.clone());
    assert_eq!((doubt, terms.len()), (None, expected.len()));
    for ((k, &found), &expected) in range.zip(&terms).zip(expected) {
        assert!(is_near(found, expected, tolerance), "{k} is {found:e}, not {expected:e}");
    }
}

/// The Poisson term at its mean, by Stirling's series.
fn poisson_peak(rate: f64) -> f64 {
    (1.0 / (360.0 * rate.powi(3)) - 1.0 / (12.0 * rate)).exp() / (TAU * rate).sqrt()
}

#[test]
fn poisson_terms_follow_from_a_first_one_that_is_no_double() {
    for (text, rate) in [
        ("exp(800*(x-1))", 800),
        ("exp(100000*(x-1))", 100_000),
        ("exp(-3000)*exp(1000*x)*exp(2000*x)", 3000),
        ("P' = 5000*P; P(0) = exp(-5000)", 5000),
        ("a(0) = exp(-800); a(n) = 800/n*a(n-1)", 800),
        ("a(n) = exp(-2000)*2000^n/n!", 2000),
        ("Sum_{k>=0} exp(-900)*900^k/k!*x^k", 900),
    ] {
        assert_right(&parse(text), rate..rate + 1, &[poisson_peak(rate as f64)], 1e-11);
    }
}

#[test]
fn a_compound_poisson_distribution_sums_to_one_and_has_its_mean() {
    // The weights are multiples of 2^−12 with the sum 1.
    let mut severity: Vec<f64> = (0..200).map(|k| f64::from(k > 0) / 4096.0).collect();
    (severity[1], severity[2]) = (3000.0 / 4096.0, 899.0 / 4096.0);
    let mean: f64 = severity.iter().zip(0..).map(|(p, k)| p * f64::from(k)).sum();
    let problem = parse("exp(100000*(F - 1))").input("F", severity);
    let (terms, doubt) = solve(&problem, 0..700_000);
    let moment = |power| terms.iter().zip(0..).map(|(p, k)| p * f64::from(k).powi(power)).sum();
    assert!(doubt.is_none() && terms.iter().all(|&p| p >= 0.0));
    assert!(is_near(moment(0), 1.0, 1e-9) && is_near(moment(1), 1e5 * mean, 1e-9));
}

#[test]
fn panjers_recursion_agrees_with_its_generating_function() {
    let series = solve(&parse("exp(800*(x/(2-x) - 1))"), 0..2500).0;
    let recursion = parse("g(0) = exp(-800); g(n) = 800/n*Sum_{k=1..n} k/2^k*g(n-k)");
    assert!(is_near(series.iter().sum(), 1.0, 1e-12));
    assert_right(&recursion, 0..2500, &series, 1e-11);
}

#[test]
fn a_long_binomial_convolution_is_a_product() {
    let problem = parse("a(n) = Sum_{k=0..n} binomial(n,k)/2^n/(k+1)");
    let expected: Vec<_> = (1..=9000).map(|m| (2.0 - 0.5f64.powi(m - 1)) / f64::from(m)).collect();
    assert_right(&problem, 0..9000, &expected, 1e-11);
    let plan = problem.domain(Domain::Float).explain(0..9000).unwrap();
    assert!(!plan.contains("n²"), "{plan}");
}

#[test]
fn exponential_generating_functions_pass_the_largest_factorial() {
    for (text, n) in [("exp(exp(x)-1)", 215), ("1/cos(x/40)", 500), ("T = x/200*exp(T)", 500)] {
        let problem = parse(text).egf(true);
        assert_right(&problem, 0..n, &exact(&problem, n).unwrap(), 1e-11);
    }
    let ones = parse("exp(x/4)*exp(x/2)*(cosh(x/4) + sinh(x/4))").egf(true);
    assert_right(&ones, 0..30_000, &[1.0; 30_000], 1e-10);
}

#[test]
fn functions_of_constants_beyond_the_range() {
    let (w, e) = (0.567_143_290_409_783_8, 1f64.exp());
    for (text, expected) in [
        ("LambertW(1+x)", [w, w / (1.0 + w)]),
        ("LambertW(e*exp(x))", [1.0, 0.5]),
        ("A = LambertW(e + x*A)", [1.0, 0.5 / e]),
        ("LambertW(1000*exp(1000+x))", [1000.0, 1000.0 / 1001.0]),
        ("sinh(-1000+x)/cosh(999)", [-e, e]),
        ("sin(10^-400*(1+x))*10^400", [1.0, 1.0]),
        ("1/(exp(2*x)/(10^30*exp(x)))", [1e30, -1e30]),
        ("(sqrt(2+x) - sqrt(2))/x*sqrt(2)", [0.5, -0.0625]),
        ("Gamma(1/10^400)/10^400*(1+x)", [1.0, 1.0]),
        ("a(n) = 2^(10^6/3 + n)/2^(1/3)/2^333333", [1.0, 2.0]),
        ("a(n) = Gamma(1/10^30 - n - 1)/10^30", [-1.0, 0.5]),
        ("a(n) = Gamma(-1/2 - n)/sqrt(Pi)", [-2.0, 4.0 / 3.0]),
        ("asinh(exp(2000+x)/2)", [2000.0, 1.0]),
        ("log(exp(-900)*(1+x))", [-900.0, 1.0]),
        ("(10^999*(1+3*x))^(1/3)/10^333", [1.0, 1.0]),
    ] {
        assert_right(&parse(text), 0..2, &expected, 1e-13);
    }
}

#[test]
fn a_floor_that_is_not_close_is_sure() {
    let multiples: Vec<_> = (0..40_000).map(|n| (f64::from(n) * PI).floor()).collect();
    assert_right(&parse("a(n) = floor(n*Pi)"), 0..40_000, &multiples, 0.0);
    let derangements = exact(&parse("exp(-x)/(1-x)").egf(true), 60).unwrap();
    assert_right(&parse("a(n) = round(n!/e)"), 1..60, &derangements[1..], 1e-14);
}

#[test]
fn a_zero_that_rounding_hides_is_printed_as_zero() {
    for text in ["x/(exp(x)-1)", "1/(1 - x/3 + x^2/9)", "sin(x/3)^2 + cos(x/3)^2"] {
        assert_right(&parse(text), 0..30, &exact(&parse(text), 30).unwrap(), 1e-9);
    }
}

#[test]
fn what_is_lost_is_warned_of_at_its_index() {
    for (text, indices) in [
        ("a(0) = 0.1; a(n) = 11*a(n-1) - 1", 7..11),
        ("a(0) = 1 - 1/e; a(n) = 1 - n*a(n-1)", 9..14),
        ("a(0) = 1; a(1) = (1-sqrt(5))/2; a(n) = a(n-1) + a(n-2)", 17..26),
        ("1 + x + (exp(10^-20) - 1)*x^2", 2..3),
        ("1 + x + (exp(x + 10^-30) - exp(x - 10^-30))*x^2", 2..3),
        ("a(n) = 2^(1/10^30) - 3^(1/10^30)", 0..1),
        ("a(n) = floor(log(n + 996)/log(10))", 4..5),
        ("a(n) = if(log(n + 2) >= 3*log(2), 2, 1)", 6..7),
        ("a(0) = 1/10^309; a(n) = 11*a(n-1) - 1/10^308", 7..11),
        ("exp(x)*exp(-0.9*x)", 5..9),
        ("1/(1 - 10^100*x)", 4..5),
        ("exp(x - 10^19)*exp(10^19)", 0..1),
    ] {
        let doubt = solve(&parse(text), 0..40).1;
        assert!(doubt.is_some_and(|index| indices.contains(&index)), "{text}: {doubt:?}");
    }
    // The double nearest to 0.1 may stand for another number, and 0.125 is exact.
    let doubt = |q: f64| {
        solve(&parse("(F - x/8 - x^2/10)/(1 - x)").input("F", vec![0.0, 0.125, q]), 0..4).1
    };
    assert_eq!(doubt(0.100_000_000_001), Some(2));
    assert_eq!(doubt(0.25), None);
}

#[test]
fn terms_before_the_range_may_overflow() {
    let problem = parse("exp(2000*x)");
    assert_eq!(solve(&problem, 0..5500).1.map(|index| index < 400), Some(true));
    let expected: f64 = (1..=5400).map(|k| (2000.0 / f64::from(k)).ln()).sum();
    assert_right(&problem, 5400..5401, &[expected.exp()], 1e-9);
}

/// Random problems with rational terms.
struct Generator {
    rng: Rng,
    /// Whether nothing is subtracted, so that no digits can be lost.
    is_positive: bool,
    /// The largest power of ten in a constant.
    decades: u32,
}

impl Generator {
    fn constant(&mut self) -> String {
        let (a, b, k) = (self.rng.u8(1..12), self.rng.u8(1..12), self.rng.u32(1..=self.decades));
        let sign = if !self.is_positive && self.rng.u8(..3) == 0 { "-" } else { "" };
        match self.rng.u8(..9) {
            0 | 1 => format!("({sign}{a})"),
            2 => format!("({sign}{a}/{b})"),
            3 => format!("({sign}{}.{b})", a % 3),
            4 => format!("({sign}{a}*10^{k})"),
            5 => format!("({sign}{a}/10^{k})"),
            6 => format!("({sign}{a}/2^{})", 3 * k),
            7 => format!("({sign}1 + {a}/10^{})", 1 + k % 24),
            _ => format!("({sign}{a} + 1/10^{k})"),
        }
    }

    fn series(&mut self, depth: u32) -> String {
        let (c, d) = (self.constant(), self.constant());
        if depth == 0 {
            return match self.rng.u8(..5) {
                0 => format!("({c} + {d}*x)"),
                // A sum with this is put over one denominator, which subtracts.
                1 if !self.is_positive => format!("({c}/(1 - {d}*x))"),
                2 => format!("cosh({c}*x)"),
                3 => format!("({c} + x^{})", self.rng.u8(1..9)),
                _ => format!("({c}*exp({d}*x))"),
            };
        }
        let (f, below) = (self.series(depth - 1), self.rng.u32(..depth));
        let g = self.series(below);
        match self.rng.u8(..if self.is_positive { 7 } else { 13 }) {
            0 => format!("({f} + {c}*{g})"),
            1 | 2 => format!("({f}*{g})"),
            3 => format!("({f}/(1 - x*{g}))"),
            4 => format!("exp(x*{f})"),
            5 => format!("(1 - x*{f})^(-{}/3)", self.rng.u8(1..5)),
            6 => format!("{f}^{}", self.rng.u8(2..5)),
            7 => format!("(1 + log(1 + x*{f}))"),
            8 => format!("cos(x*{f})"),
            9 => format!("(({f} + {g}) - {f})"),
            10 => format!("(({f}*{g})/{f})"),
            11 => format!("(1 + {f}*{c}*{d} - {f}*{c})"),
            _ => format!("(1 + exp(x*{f}*{c}) - exp(x*{f}))"),
        }
    }

    fn problem(&mut self, depth: u32) -> String {
        let [c, d, p, q] = [(); 4].map(|()| self.constant());
        match self.rng.u8(..if self.is_positive { 10 } else { 14 }) {
            0 => format!("A = {c} + x*A^2*{}", self.series(depth - 1)),
            1 => format!("A = {c}*x*exp(A*{})", self.series(depth - 1)),
            2 => format!("A' = {} + {d}*A^2; A(0) = {c}", self.series(depth - 1)),
            3 => format!("a(0) = {c}; a(n) = {d}/n*Sum_{{k=1..n}} k*{p}^k*a(n-k)"),
            4 => format!("a(0) = {c}; a(n) = {d}*Sum_{{k=0..n-1}} binomial(n-1,k)*a(k)*a(n-1-k)"),
            5 => format!("a(0) = {c}; a(1) = {d}; a(n) = {p}*a(n-1)/n + {q}*n*a(n-2)"),
            6..10 => self.series(depth),
            // Each of these has another solution, which rounding excites.
            10 => format!("a(0) = {c}; a(n) = {p}*a(n-1) + (1 - {p})*{c}"),
            11 => format!("a(0) = {c}; a(1) = {c}*{p}; a(n) = ({p}+{q})*a(n-1) - {p}*{q}*a(n-2)"),
            12 => format!("{c}*(1 - {p}*x)/(1 - ({p}+{q})*x + {p}*{q}*x^2)"),
            _ => format!("A*{0} + x*A^2 = {c}*{0} + x*{c}^2 + {d}*x^2", self.series(0)),
        }
    }
}

#[test]
fn each_term_of_a_random_problem_is_right_or_warned_of() {
    let (mut sure, mut warned, mut faults) = (0, 0, Vec::new());
    for seed in seeds(0, 400) {
        let mut rng = Rng::with_seed(seed);
        let (is_positive, egf, is_long) = (rng.u8(..3) == 0, rng.u8(..4) == 0, seed % 50 == 0);
        let (n, depth, decades) = match is_long {
            true => (rng.usize(260..330), 1, 3),
            false => (rng.usize(4..24), rng.u32(1..4), [3, 30, 400][rng.usize(..3)]),
        };
        let text = Generator { rng, is_positive, decades }.problem(depth);
        let problem = parse(&text).egf(egf);
        let Ok(expected) = exact(&problem, n) else { continue };
        let (terms, doubt, outcome) = try_solve(&problem, 0..n);
        let trusted = doubt.unwrap_or(n).min(terms.len());
        let wrong = (0..trusted).find(|&k| !is_near(terms[k], expected[k], 1e-6));
        let overflow = expected.iter().position(|term| term.is_infinite());
        // Without cancellation, the only cause for a warning is a term that no double holds.
        let is_timid = is_positive && (doubt != overflow || outcome.is_err());
        if wrong.is_some() || is_timid {
            faults
                .push(format!("{seed}: {text}, egf {egf}: {wrong:?} is wrong, {doubt:?} in doubt"));
        }
        (sure, warned) = (sure + trusted, warned + usize::from(doubt != overflow));
    }
    println!("{sure} terms were trusted, and {warned} problems lost digits");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(sure > 2000 && warned > 20, "{sure} trusted terms and {warned} warnings");
}
