//! Random equations, solved by the crate and by plain iteration.
//!
//! Each is a system U = c + x·F(unknowns) in which coefficient k of F needs no later coefficient.
//! So each round of iteration fixes one more term, and there is exactly one fixed point.

use crate::plain::Field;
use crate::{modulo, parse, reduce, terms};
use fastrand::Rng;
use std::fmt;

const NAMES: [&str; 3] = ["A", "B", "C"];
const PRIMES: [u64; 4] = [998_244_353, 1_000_000_007, 12_289, (1 << 61) - 1];

enum Expr {
    Integer(i64),
    X,
    Unknown(usize),
    /// An unknown at c·x^k.
    Dilated(usize, i64, usize),
    /// x times the derivative of an unknown.
    Pointed(usize),
    Binary(char, Box<Expr>, Box<Expr>),
    Power(Box<Expr>, u64),
    /// a / (c + x·b).
    Quotient(Box<Expr>, i64, Box<Expr>),
    /// exp(x·a).
    Exp(Box<Expr>),
    /// log(1 + x·a).
    Log(Box<Expr>),
    /// (1 + x·a)^(p/q).
    Root(Box<Expr>, i64, i64),
    Integral(Box<Expr>),
}

impl Expr {
    fn random(rng: &mut Rng, unknowns: usize, depth: usize) -> Box<Self> {
        let (unknown, small) = (rng.usize(..unknowns), [-2, -1, 1, 2, 3][rng.usize(..5)]);
        let (kind, degree) =
            (if depth == 0 { rng.usize(..7) } else { rng.usize(5..19) }, rng.u64(1..4));
        let mut child = || Self::random(rng, unknowns, depth.saturating_sub(1));
        Box::new(match kind {
            0 => Self::Integer(small),
            1 => Self::X,
            2 => Self::Dilated(unknown, small, degree as usize),
            3 => Self::Pointed(unknown),
            4..=6 => Self::Unknown(unknown),
            7 | 8 => Self::Binary('+', child(), child()),
            9 => Self::Binary('-', child(), child()),
            10..=12 => Self::Binary('*', child(), child()),
            13 => Self::Power(child(), degree + 1),
            14 => Self::Quotient(child(), small, child()),
            15 => Self::Exp(child()),
            16 => Self::Log(child()),
            17 => Self::Root(child(), small, degree as i64),
            _ => Self::Integral(child()),
        })
    }

    /// As many terms as the unknowns have.
    fn value(&self, field: Field, unknowns: &[Vec<u64>]) -> Vec<u64> {
        let n = unknowns[0].len();
        let value = |expr: &Self| expr.value(field, unknowns);
        let shifted = |constant, expr: &Self| shift(field.integer(constant), value(expr));
        match self {
            Self::Integer(c) => shift(field.integer(*c), vec![0; n]),
            Self::X => shifted(0, &Self::Integer(1)),
            Self::Unknown(u) => unknowns[*u].clone(),
            Self::Dilated(u, c, step) => {
                let term = |j| field.mul(unknowns[*u][j], field.pow(field.integer(*c), j as u64));
                (0..n).map(|k| if k % step == 0 { term(k / step) } else { 0 }).collect()
            }
            Self::Pointed(u) => field.pointed(&unknowns[*u]),
            Self::Binary('*', a, b) => field.product(&value(a), &value(b)),
            Self::Binary(sign, a, b) => {
                let combine = if *sign == '+' { Field::add } else { Field::sub };
                value(a).into_iter().zip(value(b)).map(|(a, b)| combine(field, a, b)).collect()
            }
            Self::Power(a, exponent) => {
                let base = value(a);
                (1..*exponent).fold(base.clone(), |power, _| field.product(&power, &base))
            }
            Self::Quotient(a, c, b) => field.quotient(&value(a), &shifted(*c, b)),
            Self::Exp(a) => field.exp(&shifted(0, a)),
            Self::Log(a) => field.log(&shifted(1, a)),
            Self::Root(a, p, q) => {
                let exponent = field.mul(field.integer(*p), field.inverse(field.integer(*q)));
                let log = field.log(&shifted(1, a));
                field
                    .exp(&log.into_iter().map(|term| field.mul(term, exponent)).collect::<Vec<_>>())
            }
            Self::Integral(a) => field.unpointed(&shifted(0, a)),
        }
    }
}

/// constant + x·f, as long as f.
fn shift(constant: u64, mut f: Vec<u64>) -> Vec<u64> {
    f.insert(0, constant);
    f.pop();
    f
}

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Integer(c) => write!(out, "({c})"),
            Self::X => write!(out, "x"),
            Self::Unknown(u) => write!(out, "{}(x)", NAMES[*u]),
            Self::Dilated(u, c, step) => write!(out, "{}({c}*x^{step})", NAMES[*u]),
            Self::Pointed(u) => write!(out, "(x*{}'(x))", NAMES[*u]),
            Self::Binary(sign, a, b) => write!(out, "({a} {sign} {b})"),
            Self::Power(a, exponent) => write!(out, "({a}^{exponent})"),
            Self::Quotient(a, c, b) => write!(out, "({a}/({c} + x*{b}))"),
            Self::Exp(a) => write!(out, "(exp(x*{a}))"),
            Self::Log(a) => write!(out, "(log(1 + x*{a}))"),
            Self::Root(a, p, q) => write!(out, "((1 + x*{a})^({p}/{q}))"),
            Self::Integral(a) => write!(out, "(Integral {a} dx)"),
        }
    }
}

struct Equations {
    rules: Vec<(i64, Box<Expr>)>,
    text: String,
}

impl Equations {
    fn random(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let unknowns = [1, 1, 2, 3][rng.usize(..4)];
        let rule = |_| (rng.i64(-1..3), Expr::random(&mut rng, unknowns, 4 - unknowns.min(2)));
        let rules: Vec<_> = (0..unknowns).map(rule).collect();
        // The answer must not depend on the spelling.
        let spell = |((constant, step), name): (&(i64, Box<Expr>), &str)| match rng.usize(..4) {
            0 => format!("{name}(x) - x*{step} = {constant}"),
            1 => format!("{name}(x) = 3*{name}(x) - 2*({constant} + x*{step})"),
            _ => format!("{name}(x) = {constant} + x*{step}"),
        };
        let text = rules.iter().zip(NAMES).map(spell).collect::<Vec<_>>().join("; ");
        Self { rules, text }
    }

    /// One round of iteration.
    fn apply(&self, field: Field, unknowns: &[Vec<u64>]) -> Vec<Vec<u64>> {
        let apply =
            |(c, step): &(_, Box<Expr>)| shift(field.integer(*c), step.value(field, unknowns));
        self.rules.iter().map(apply).collect()
    }

    fn solve(&self, prime: u64, n: usize) -> Vec<Vec<u64>> {
        let solve = |name: &&str| {
            let problem = modulo(&self.text, prime.into()).print(name);
            let (record, outcome) = crate::record(&problem, 0..n);
            outcome.unwrap_or_else(|error| panic!("{} mod {prime}: {error}", self.text));
            record.terms.iter().map(|term| term.parse().unwrap()).collect()
        };
        NAMES[..self.rules.len()].iter().map(solve).collect()
    }
}

/// The seeds of a test. `RELAXIS_ROUNDS` multiplies their number, for a longer search.
pub(crate) fn seeds(first: u64, count: u64) -> std::ops::Range<u64> {
    let rounds = std::env::var("RELAXIS_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    first..first + count * rounds
}

#[test]
fn solutions_equal_those_of_plain_iteration() {
    for seed in seeds(0, 160) {
        let (equations, prime) = (Equations::random(seed), PRIMES[seed as usize % PRIMES.len()]);
        let n = 1 + (37 * seed as usize) % 80;
        let mut unknowns = vec![Vec::new(); equations.rules.len()];
        for _ in 0..n {
            unknowns.iter_mut().for_each(|terms| terms.push(0));
            unknowns = equations.apply(Field(prime), &unknowns);
        }
        assert!(equations.solve(prime, n) == unknowns, "{} mod {prime}, {n} terms", equations.text);
    }
}

/// Iteration from nothing is cubic. At these lengths the answer is shown to be its fixed point.
#[test]
fn long_solutions_are_fixed_points_of_plain_iteration() {
    for seed in seeds(1 << 20, 40) {
        let (equations, prime) = (Equations::random(seed), PRIMES[seed as usize % PRIMES.len()]);
        let n = [257, 1023, 1025, 2049, 4200][seed as usize % 5];
        let solution = equations.solve(prime, n);
        let fixed = equations.apply(Field(prime), &solution) == solution;
        assert!(fixed, "{} mod {prime}, {n} terms", equations.text);
    }
}

#[test]
fn exact_solutions_reduce_to_modular_ones() {
    for seed in seeds(1 << 21, 40) {
        let (equations, prime) = (Equations::random(seed), PRIMES[seed as usize % PRIMES.len()]);
        let n = [12, 70, 140][seed as usize % 3];
        let exact = terms(&parse(&equations.text).print("A").decimal(seed % 5 < 3), 0..n);
        let reduced: Vec<u64> = exact.iter().map(|term| reduce(term, prime)).collect();
        assert!(reduced == equations.solve(prime, n)[0], "{} mod {prime}", equations.text);
    }
}
