//! Random problems that are hard on residues, against their exact terms.
//!
//! Constants are multiples of the modulus or of its primes, or next to one, and the parts that hold
//! them often start late. Runs are long enough to pass from direct sums to block products.

use crate::differential::seeds;
use crate::{parse, record};
use fastrand::Rng;
use relaxis::ErrorKind;
use relaxis::equation::Domain;
use relaxis::ring::Rational;

/// Moduli, each with a prime factor.
const MODULI: [(u128, u128); 20] = [
    (2, 2),
    (3, 3),
    (4, 2),
    (5, 5),
    (7, 7),
    (11, 11),
    (12, 3),
    (37, 37),
    (81, 3),
    (1000, 5),
    (30_030, 13),
    (1 << 32, 2),
    (67_902_031, 43),
    (998_244_353, 998_244_353),
    (3 * 1_000_000_007, 1_000_000_007),
    (1_000_000_000_000_000_000, 5),
    ((1 << 61) - 1, (1 << 61) - 1),
    (12_157_665_459_056_928_801, 3),
    ((1 << 64) - 59, (1 << 64) - 59),
    (1 << 64, 2),
];

/// In these shapes, `#` is a constant, `@` a smaller shape, `M` the modulus, `L` a late index and
/// `K` a small one.
const LEAVES: [&str; 8] = ["#", "x", "(# + #*x)", "(1 + #*x^K)", "#*x^L", "U", "U", "U"];
const OPERATIONS: [&str; 28] = [
    "(@ + @)",
    "(@ - @)",
    "(@*@)",
    "(@*@)",
    "(#*@)",
    "(x^L*@)",
    "(@)^K",
    "(@/#)",
    "(@/(# + x*@))",
    "(@/(1 + x*@))",
    "(x*@/(exp(#*x) - 1))",
    "exp(x*@)",
    "exp(#*x^L*@)",
    "log(1 + x*@)",
    "sqrt(1 + #*x^K*@)",
    "sqrt(#^2 + #*x^L*@)",
    "(1 + #*x*@)^(-1/K)",
    "sin(x*@)",
    "tan(#*x)",
    "Integral(@)",
    "MSET(x*@)",
    "PSET(x*@)",
    "CYC(x*@)",
    "Series_Reversion(x + #*x^K*exp(#*x))",
    "(Sum_{k>=1} x^(k^2)*(# + k - L + x)/(# + k + x))",
    "(Sum_{k>=0} x^(3*k)*(exp(#*x) - 1 + #*k)*U)",
    "(Product_{k>=1} (1 + #*x^k)^#)",
    "(Product_{k>=1} (1 + #*x^(k^2)*U))",
];
const EQUATIONS: [&str; 17] = [
    "a(0) = #; a(n) = #*a(n - 1) + Sum_{k=0..n-1} binomial(n - 1, k)*a(k)*(k + #)",
    "a(0) = #; a(n) = Sum_{k=0..n-1} binomial(n, k)^2*a(k)*a(n - 1 - k)*#",
    "a(0) = #; a(n) = (#*n + #)*a(n - 1)/(n + L)",
    "a(0) = 1; a(n) = #*Sum_{k=1..n} sigma(k)*a(n - k)/n",
    "a(0) = #; (n - L + 41*M)*a(n) = #*a(n - 1) + #*Sum_{k=0..n-1} a(k)*a(n - 1 - k)",
    "A = # + x*@",
    "A = # + x*@",
    "A = x*exp(A + x*@)",
    "A = 1 + #*x*A(#*x^K) + x*@",
    "A' = @; A(0) = #",
    "A'' = @; A(0) = #; A'(0) = 1",
    "#*A = # + x*@",
    "A*exp(A) = x*@",
    "x^L*A; A^2 - #*A = #*x*@",
    "x^L*A; (A - 1)*(A - #) = x*@",
    "x*A' - L*A + 41*M*A = x*@ + 1",
    "A = x*MSET(A) + #*x^L*@",
];

struct Writer {
    rng: Rng,
    modulus: u128,
    prime: u128,
    /// What `U` stands for.
    unknown: &'static str,
}

impl Writer {
    fn constant(&mut self) -> String {
        let Self { modulus: m, prime: p, .. } = *self;
        let hard = [m, m, p, 2 * p, m + 1, m - 1, p + 1, p * p];
        let size =
            if self.rng.u8(..3) == 0 { hard[self.rng.usize(..8)] } else { self.rng.u128(1..5) };
        format!("({}{size})", if self.rng.u8(..5) == 0 { "-" } else { "" })
    }

    fn fill(&mut self, shape: &str, depth: usize) -> String {
        let mut text = String::new();
        let characters: Vec<char> = shape.chars().collect();
        for (place, &character) in characters.iter().enumerate() {
            let is_in_word = characters.get(place + 1).is_some_and(char::is_ascii_alphabetic);
            text += &match character {
                '#' => self.constant(),
                '@' => {
                    let is_leaf = depth == 0 || self.rng.u8(..4) == 0;
                    let shapes = if is_leaf { &LEAVES[..] } else { &OPERATIONS[..] };
                    let shape = shapes[self.rng.usize(..shapes.len())];
                    self.fill(shape, depth.saturating_sub(1))
                }
                'L' if !is_in_word => self.rng.usize(8..40).to_string(),
                'M' if !is_in_word => self.modulus.to_string(),
                'K' => self.rng.usize(2..4).to_string(),
                'U' => self.unknown.into(),
                other => other.into(),
            };
        }
        text
    }
}

#[test]
fn residues_are_the_exact_terms_reduced() {
    let (mut compared, mut refused) = (0, 0);
    for seed in seeds(0, 300) {
        let mut rng = Rng::with_seed(seed);
        let (modulus, prime) = MODULI[rng.usize(..MODULI.len())];
        let (is_egf, n) = (rng.bool(), [24, 45, 70][rng.usize(..3)]);
        let (shape, unknown) = match rng.u8(..2) {
            0 => (EQUATIONS[rng.usize(..EQUATIONS.len())], "A"),
            _ => ("x^0*@ + #*@", ["exp(x)", "(1/(1 - x - x^2))"][rng.usize(..2)]),
        };
        let start = if rng.u8(..8) == 0 { n / 2 } else { 0 };
        let text = Writer { rng, modulus, prime, unknown }.fill(shape, 1 + seed as usize % 2);
        let problem = parse(&text).egf(is_egf);
        let (exact, _) = record(&problem, start..n);
        let residue = |term: &String| term.parse::<Rational>().unwrap().modulo(modulus).ok();
        let expected: Vec<_> =
            exact.terms.iter().map_while(residue).map(|r| r.to_string()).collect();

        let (found, outcome) = record(&problem.domain(Domain::Modulo(modulus)), start..n);
        let case = format!("seed {seed}: {text} modulo {modulus}, e.g.f. {is_egf}: {outcome:?}");
        assert_eq!(found.terms.get(..expected.len()), Some(&expected[..]), "{case}");
        if expected.len() < exact.terms.len() {
            let error = outcome.expect_err(&case);
            let index = Some(start + expected.len());
            assert_eq!((error.kind(), error.index()), (ErrorKind::NotInvertible, index), "{case}");
            assert_eq!(found.terms.len(), expected.len(), "{case}");
            refused += 1;
        }
        compared += usize::from(expected.len() == n - start);
    }
    assert!(compared > 100 && refused > 30, "{compared} whole runs, {refused} refusals");
}
