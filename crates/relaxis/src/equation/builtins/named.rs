//! The special functions, and the sequences that have names. A definition in the text takes precedence
//! over each. Records of one name differ in their number of arguments.

use super::integers::{self, at_least, bitwise, digit_sum, factor_count};
use super::{Builtin, Meaning, counting, factoring, yielding};
use crate::ring::exact::big::RBig;

const fn taking(count: usize, builtin: Builtin) -> Builtin {
    Builtin { arity: (count, count), ..builtin }
}

const fn defined(
    spellings: &'static str,
    parameters: &'static str,
    formula: &'static str,
    manual: &'static str,
) -> Builtin {
    taking(parameters.len(), yielding(spellings, Meaning::Defined(parameters, formula), manual))
}

const fn nome(spellings: &'static str, formula: &'static str, manual: &'static str) -> Builtin {
    yielding(spellings, Meaning::Nome(formula), manual)
}

const fn entry(number: &'static str, first: i64, formula: &'static str) -> Builtin {
    yielding(number, Meaning::Entry(first, formula), ENTRIES)
}

const fn recurrent(spellings: &'static str, first: [i64; 2], factors: [i64; 2]) -> Builtin {
    yielding(spellings, Meaning::Recurrent(first, factors), RECURRENT)
}

const fn exact(
    spellings: &'static str,
    value: fn(&[RBig]) -> crate::Result<RBig>,
    manual: &'static str,
) -> Builtin {
    yielding(spellings, counting(value, |_| i64::MIN.into()), manual)
}

const ETA: &str = "Π (1 − u^k), and the same times u^(1/24): O(n). See [below](#modular-forms).";
const THETA: &str =
    "Jacobi's functions of the nome, also as `theta_3(0, q)` and `theta_3` alone: O(n).";
const RAMANUJAN: &str =
    "Ramanujan's φ, ψ, χ, f(u) and f(u, v), and the cubic AGM functions a, b and c: R(n).";
const EISENSTEIN: &str = "Eisenstein series, with constant term 1: O(n log n).";
const POCHHAMMER: &str = "(u; v) with v = u if it is left out, and with a third argument that many factors; \
    u(u+1)…(u+v−1).";
const BESSEL: &str = "Of an integer order and a series: O(n).";
const ELLIPTIC: &str =
    "Of the modulus k, and in square brackets of k². Factors of π that cancel need no floats.";
const PARAMETER: &str = "The same of k².";
const SPECIAL: &str = "`polylog(s, u)` and `AGM(u, v)`; a factor `sqrt(Pi)` makes `erf` exact.";
const POLYNOMIALS: &str =
    "Of the degree, any parameters, and a number or a series. A term for each degree.";
const RECURRENT: &str = "At any integer: O(log n) a term.";
const COUNTS: &str = "From their generating functions: R(n) for n terms. Bernoulli(1) is −1/2.";
const STIRLING: &str = "Of n and k, at R(n) for each k. `Stirling1` has signs.";
const HARMONIC: &str = "Σ 1/k^s up to n, with s = 1 if it is left out.";
const PRIMES: &str = "The n-th prime, and the number of primes up to n. The primes are below 2^28.";
const FACTORS: &str =
    "The number of prime factors with and without repeats, and (−1) to the first.";
const DIGITS: &str = "Of integers. `sumdigits` takes a base other than 10 as a second argument.";
const FRACTIONS: &str = "Of a fraction in lowest terms.";
const ENTRIES: &str =
    "These OEIS entries, and no others. At a series each is its generating function.";

const CHECKS: &str =
    "The argument itself, which must be an integer, and for `natural` not negative.";

pub(crate) static NAMED: &[Builtin] = &[
    nome("eta η", "subs(Sum((-1)^k*x^(k*(3*k-1)/2), k=-oo..oo), x, u)", ETA),
    nome("dedekind_eta", "u^(1/24)*eta(u)", ETA),
    nome(
        "theta_2 theta2 θ_2 JacobiTheta2",
        "2*u^(1/4)*subs(Sum(x^(k*(k+1)/2), k>=0), x, u^2)",
        THETA,
    ),
    nome("theta_3 theta3 θ_3 JacobiTheta3", "subs(1 + 2*Sum(x^(k^2), k>=1), x, u)", THETA),
    nome("theta_4 theta4 θ_4 JacobiTheta4", "theta_3(-u)", THETA),
    defined("ramanujan_phi", "u", "theta_3(u)", RAMANUJAN),
    defined("ramanujan_psi", "u", "subs(Sum(x^(k*(k+1)/2), k>=0), x, u)", RAMANUJAN),
    defined("ramanujan_chi", "u", "eta(-u)/eta(u^2)", RAMANUJAN),
    defined("ramanujan_f", "u", "eta(-u)", RAMANUJAN),
    defined("ramanujan_f", "uv", "Sum(u^(k*(k+1)/2)*v^(k*(k-1)/2), k=-oo..oo)", RAMANUJAN),
    defined("cubic_a", "u", "subs(1 + 6*Sum(x^k/(1 + x^k + x^(2*k)), k>=1), x, u)", RAMANUJAN),
    defined("cubic_b", "u", "eta(u)^3/eta(u^3)", RAMANUJAN),
    defined("cubic_c", "u", "3*u^(1/3)*eta(u^3)^3/eta(u)", RAMANUJAN),
    nome("eisenstein_2", "subs(1 - 24*Sum(k*x^k/(1 - x^k), k>=1), x, u)", EISENSTEIN),
    nome("eisenstein_4", "subs(1 + 240*Sum(k^3*x^k/(1 - x^k), k>=1), x, u)", EISENSTEIN),
    nome("eisenstein_6", "subs(1 - 504*Sum(k^5*x^k/(1 - x^k), k>=1), x, u)", EISENSTEIN),
    defined("QPochhammer", "u", "eta(u)", POCHHAMMER),
    defined("QPochhammer", "uv", "Product(1 - u*v^k, k>=0)", POCHHAMMER),
    defined("QPochhammer", "uvn", "Product(1 - u*v^k, k=0..n-1)", POCHHAMMER),
    defined(
        "Pochhammer rising_factorial RisingFactorial",
        "um",
        "Product(u + k, k=0..m-1)/Product(u - k, k=1..-m)",
        POCHHAMMER,
    ),
    Builtin {
        arity: (2, super::MANY),
        ..yielding(
            "hypergeom hypergeometric hyper HypergeometricPFQ Hypergeometric0F1 Hypergeometric1F1 Hypergeometric2F1",
            Meaning::Hypergeometric,
            "`hypergeom([a, b], [c], u)`, also `2F1(a, b; c; u)`: O(n). At a number it must terminate.",
        )
    },
    defined(
        "BesselI Bessel_I",
        "mu",
        "(u/2)^abs(m)*subs(Sum(x^k/k!/(k + abs(m))!, k>=0), x, u^2/4)",
        BESSEL,
    ),
    defined(
        "BesselJ Bessel_J",
        "mu",
        "(-1)^min(m, 0)*(u/2)^abs(m)*subs(Sum(x^k/k!/(k + abs(m))!, k>=0), x, -u^2/4)",
        BESSEL,
    ),
    defined("EllipticK ellK", "u", "elliptic_k(u^2)", ELLIPTIC),
    defined("EllipticE ellE", "u", "elliptic_e(u^2)", ELLIPTIC),
    defined("elliptic_k elliptic_kc", "u", "Pi/2*hypergeom([1/2, 1/2], [1], u)", PARAMETER),
    defined("elliptic_e elliptic_ec", "u", "Pi/2*hypergeom([-1/2, 1/2], [1], u)", PARAMETER),
    defined("polylog", "su", "subs(Sum(x^k/k^s, k>=1), x, u)", SPECIAL),
    defined(
        "AGM ArithmeticGeometricMean",
        "uv",
        "u/hypergeom([1/2, 1/2], [1], 1 - (v/u)^2)",
        SPECIAL,
    ),
    defined("erf", "u", "2/sqrt(Pi)*u*subs(Sum(x^k/k!/(2*k + 1), k>=0), x, -u^2)", SPECIAL),
    defined("erfi", "u", "2/sqrt(Pi)*u*subs(Sum(x^k/k!/(2*k + 1), k>=0), x, u^2)", SPECIAL),
    defined(
        "ChebyshevT chebyshev_T",
        "mu",
        "Sum(binomial(abs(m), 2*k)*(u^2 - 1)^k*u^(abs(m) - 2*k), k=0..abs(m)/2)",
        POLYNOMIALS,
    ),
    defined(
        "ChebyshevU chebyshev_U",
        "mu",
        "sign(m + 1)*Sum((-1)^(k - 1)*binomial(abs(m + 1) - k, k - 1)*(2*u)^(abs(m + 1) + 1 - 2*k), k=1..(abs(m + 1) + 1)/2)",
        POLYNOMIALS,
    ),
    defined(
        "LegendreP legendre_P",
        "nu",
        "Sum(binomial(n, k)*binomial(n + k, k)*((u - 1)/2)^k, k=0..n)",
        POLYNOMIALS,
    ),
    defined(
        "HermiteH hermite",
        "nu",
        "Sum((-1)^k*binomial(n, 2*k)*((2*k)!/k!)*(2*u)^(n - 2*k), k=0..n/2)",
        POLYNOMIALS,
    ),
    defined("LaguerreL laguerre", "nu", "LaguerreL(n, 0, u)", POLYNOMIALS),
    defined("LaguerreL", "nsu", "Sum(binomial(n + s, n - k)*(-u)^k/k!, k=0..n)", POLYNOMIALS),
    defined(
        "GegenbauerC",
        "nsu",
        "Sum((-1)^(n - 2*k)*binomial(-s, n - k)*binomial(n - k, k)*(2*u)^(n - 2*k), k=0..n/2)",
        POLYNOMIALS,
    ),
    defined(
        "JacobiP",
        "nstu",
        "Sum(binomial(n + s, n - k)*binomial(n + t, k)*((u - 1)/2)^k*((u + 1)/2)^(n - k), k=0..n)",
        POLYNOMIALS,
    ),
    recurrent("Fibonacci", [0, 1], [1, 1]),
    recurrent("Lucas LucasL", [2, 1], [1, 1]),
    recurrent("Pell", [0, 1], [2, 1]),
    recurrent("Jacobsthal", [0, 1], [1, 2]),
    defined("Bell BellB bell_number", "n", "[x^n/n!] exp(exp(x) - 1)", COUNTS),
    defined("Bernoulli BernoulliB bernfrac", "n", "[x^n/n!] x/(exp(x) - 1)", COUNTS),
    defined("Euler EulerE euler_number", "n", "[x^n/n!] sech(x)", COUNTS),
    defined("numbpart PartitionsP number_of_partitions", "m", "[x^m] 1/eta(x)", COUNTS),
    defined("PartitionsQ", "m", "[x^m] eta(x^2)/eta(x)", COUNTS),
    defined("Motzkin", "n", "[x^n] 2/(1 - x + sqrt(1 - 2*x - 3*x^2))", COUNTS),
    defined("subfactorial", "n", "[x^n/n!] exp(-x)/(1 - x)", COUNTS),
    defined(
        "Stirling1 StirlingS1",
        "nm",
        "if(0 <= m <= n, ([x^n/n!] log(1 + x)^m)/m!, 0)",
        STIRLING,
    ),
    defined(
        "Stirling2 StirlingS2 stirling_number2",
        "nm",
        "if(0 <= m <= n, ([x^n/n!] (exp(x) - 1)^m)/m!, 0)",
        STIRLING,
    ),
    defined("harmonic HarmonicNumber harmonic_number", "n", "Sum(1/k, k=1..n)", HARMONIC),
    defined("harmonic", "ns", "Sum(1/k^s, k=1..n)", HARMONIC),
    defined(
        "sigma",
        "ms",
        "DivisorSigma(s, m)",
        "With two arguments, the sum of d^k over the divisors of n is `sigma(n, k)`.",
    ),
    yielding("prime ithprime nth_prime", counting(integers::prime, |n| n[0].clone()), PRIMES),
    yielding("primepi prime_pi", counting(integers::prime_count, |_| RBig::ZERO), PRIMES),
    yielding(
        "bigomega PrimeOmega",
        factoring(|n| factor_count(&n[0], true), |_| RBig::ZERO),
        FACTORS,
    ),
    yielding("PrimeNu omega", factoring(|n| factor_count(&n[0], false), |_| RBig::ZERO), FACTORS),
    defined("liouville LiouvilleLambda", "m", "(-1)^bigomega(m)", FACTORS),
    exact("sumdigits", |n| digit_sum(&n[0], &10.into()), DIGITS),
    taking(2, exact("sumdigits", |n| digit_sum(&n[0], &n[1]), DIGITS)),
    exact("hammingweight", |n| digit_sum(&n[0], &2.into()), DIGITS),
    taking(2, exact("valuation IntegerExponent", integers::valuation, DIGITS)),
    taking(2, exact("bitand", |n| bitwise(n, |a, b| a & b), DIGITS)),
    taking(2, exact("bitor", |n| bitwise(n, |a, b| a | b), DIGITS)),
    taking(2, exact("bitxor", |n| bitwise(n, |a, b| a ^ b), DIGITS)),
    exact("numerator numer", |n| Ok(n[0].numerator().clone().into()), FRACTIONS),
    exact("denominator denom", |n| Ok(n[0].denominator().clone().into()), FRACTIONS),
    yielding(
        "natural",
        counting(|n| Ok(at_least(0, &n[0])?.clone().into()), |n| n[0].clone()),
        CHECKS,
    ),
    yielding(
        "whole",
        counting(|n| Ok(integers::whole(&n[0])?.clone().into()), |n| n[0].clone()),
        CHECKS,
    ),
    entry("A000005", 1, "tau(u)"),
    entry("A000009", 0, "PartitionsQ(u)"),
    entry("A000010", 1, "phi(u)"),
    entry("A000032", 0, "Lucas(u)"),
    entry("A000040", 1, "prime(u)"),
    entry("A000041", 0, "numbpart(u)"),
    entry("A000045", 0, "Fibonacci(u)"),
    entry("A000108", 0, "Catalan(u)"),
    entry("A000110", 0, "Bell(u)"),
    entry("A000120", 0, "hammingweight(u)"),
    entry("A000129", 0, "Pell(u)"),
    entry("A000142", 0, "u!"),
    entry("A000203", 1, "sigma(u)"),
    entry("A000204", 1, "Lucas(u)"),
    entry("A000217", 0, "u*(u + 1)/2"),
    entry("A000720", 1, "primepi(u)"),
    entry("A000984", 0, "binomial(2*u, u)"),
    entry("A001006", 0, "Motzkin(u)"),
    entry("A001045", 0, "Jacobsthal(u)"),
    entry("A001221", 1, "PrimeNu(u)"),
    entry("A001222", 1, "bigomega(u)"),
    entry("A001764", 0, "binomial(3*u, u)/(2*u + 1)"),
    entry("A002293", 0, "binomial(4*u, u)/(3*u + 1)"),
    entry("A007814", 1, "valuation(u, 2)"),
    entry("A007953", 0, "sumdigits(u)"),
    entry("A008683", 1, "mu(u)"),
];
