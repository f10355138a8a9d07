//! The built-in functions. Each is one record, and nothing else needs to know of a new one.

pub(crate) mod exact;
mod integers;
mod named;

pub(crate) use named::NAMED;

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::Result;
use crate::ring::exact::big::RBig;
use crate::series::Elementary;

#[derive(Debug)]
pub(crate) struct Builtin {
    /// Its spellings, apart by spaces, the usual one first. Letter case does not matter.
    spellings: &'static str,
    /// The least and the greatest number of arguments.
    pub arity: (usize, usize),
    /// Whether a definition in the text takes precedence.
    pub yields: bool,
    pub meaning: Meaning,
    /// Its entry in the manual.
    #[cfg_attr(not(test), expect(dead_code, reason = "a test compares it with the manual"))]
    pub manual: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    /// A formula in the arguments u and v.
    Formula(&'static str),
    /// A formula in the arguments that are listed first, a letter each: n counts from 0, m is an
    /// integer, s and t are numbers, and u and v may be series.
    Defined(&'static str, &'static str),
    /// A formula in a nome u, which is the variable if it is left out.
    Nome(&'static str),
    /// A sequence from this index on, as a formula in u. At a series it is the generating function.
    Entry(i64, &'static str),
    /// Σ Π (a)_k / Π (b)_k · z^k/k!, for two lists and z.
    Hypergeometric,
    /// The sequence with these two first terms and a(n) = p·a(n − 1) + q·a(n − 2), given as p and q.
    Recurrent([i64; 2], [i64; 2]),
    /// A function of exact numbers that the other stages know only by `least`: a lower bound of its
    /// value, from those of its arguments. One that `factors` takes as long as factoring the last.
    Exact {
        value: fn(&[RBig]) -> Result<RBig>,
        least: fn(&[RBig]) -> RBig,
        factors: bool,
    },
    Elementary(Elementary),
    /// arctan(1/u), and π/2 − arctan u where u starts at 0.
    Arccot,
    Operator(Operator),
    /// Σ C(n, k)·u_k·v_(n−k)·x^n, for two series.
    BinomialProduct,
    Factorial,
    /// 1/n!, which is 0 for negative n.
    InverseFactorial,
    Binomial,
    Rounding(Rounding),
    Abs,
    Min,
    Max,
    Mod,
}

/// A function of a series as a whole, which does not commute with substitution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Reversion,
    Seq,
    Mset,
    Pset,
    Cyc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    Floor,
    Ceiling,
    Nearest,
}

const fn reserved(spellings: &'static str, meaning: Meaning, manual: &'static str) -> Builtin {
    Builtin { spellings, arity: (1, 1), yields: false, meaning, manual }
}

const fn yielding(spellings: &'static str, meaning: Meaning, manual: &'static str) -> Builtin {
    Builtin { yields: true, ..reserved(spellings, meaning, manual) }
}

const fn analytic(spellings: &'static str, function: Elementary) -> Builtin {
    reserved(spellings, Meaning::Elementary(function), ELEMENTARY)
}

const fn derived(spellings: &'static str, formula: &'static str) -> Builtin {
    reserved(spellings, Formula(formula), ELEMENTARY)
}

const fn counting(value: fn(&[RBig]) -> Result<RBig>, least: fn(&[RBig]) -> RBig) -> Meaning {
    Meaning::Exact { value, least, factors: false }
}

const fn factoring(value: fn(&[RBig]) -> Result<RBig>, least: fn(&[RBig]) -> RBig) -> Meaning {
    Meaning::Exact { value, least, factors: true }
}

use Meaning::Formula;
const ELEMENTARY: &str = "Of a series: R(n).";
const POLYA: &str = "Pólya's sequences, multisets, sets and cycles: R(n).";
const FACTORIALS: &str = "At whole numbers, and with `--float` at real ones.";
const ROUNDINGS: &str = "Exact on roots too, as in `floor(n*sqrt(2))`.";
const NUMBERS: &str = "Of numbers.";
const DIVISORS: &str = "The sum and the number of divisors, and Euler's and Möbius's functions.";
const TESTS: &str = "1 if it holds, and otherwise 0.";
const ALGEBRA: &str = "u^(1/v), u^v, u/v and floor(u/v).";
const TRUNCATED: &str = "The quotient rounded towards 0, and its remainder.";
const MANY: usize = usize::MAX;

/// Only a rewrite calls this, and no text can.
pub(crate) static BINOMIAL_PRODUCT: Builtin =
    Builtin { arity: (2, 2), ..reserved("binomial_product", Meaning::BinomialProduct, "") };

pub(crate) static BUILTINS: &[Builtin] = &[
    analytic("exp", Elementary::Exp),
    analytic("log ln", Elementary::Log),
    derived("sqrt", "u^(1/2)"),
    derived("cbrt", "u^(1/3)"),
    analytic("sin", Elementary::Sin),
    analytic("cos", Elementary::Cos),
    analytic("tan", Elementary::Tan),
    derived("sec", "1/cos(u)"),
    derived("csc cosec", "1/sin(u)"),
    derived("cot cotan", "1/tan(u)"),
    analytic("sinh", Elementary::Sinh),
    analytic("cosh", Elementary::Cosh),
    analytic("tanh", Elementary::Tanh),
    derived("sech", "1/cosh(u)"),
    derived("csch cosech", "1/sinh(u)"),
    derived("coth cotanh", "1/tanh(u)"),
    analytic("arcsin asin", Elementary::Asin),
    analytic("arccos acos", Elementary::Acos),
    analytic("arctan atan", Elementary::Atan),
    derived("arcsec asec", "arccos(1/u)"),
    derived("arccsc acsc arccosec", "arcsin(1/u)"),
    reserved("arccot acot", Meaning::Arccot, ELEMENTARY),
    analytic("arcsinh asinh arsinh", Elementary::Asinh),
    analytic("arccosh acosh arcosh", Elementary::Acosh),
    analytic("arctanh atanh artanh", Elementary::Atanh),
    derived("arcsech asech", "arccosh(1/u)"),
    derived("arccsch acsch arccosech", "arcsinh(1/u)"),
    derived("arccoth acoth", "arctanh(1/u)"),
    analytic("LambertW Lambert_W ProductLog", Elementary::LambertW),
    reserved(
        "Series_Reversion SeriesReversion serreverse InverseSeries reversion revert",
        Meaning::Operator(Operator::Reversion),
        "The inverse under substitution, at the cost of one.",
    ),
    reserved("SEQ", Meaning::Operator(Operator::Seq), POLYA),
    reserved("MSET", Meaning::Operator(Operator::Mset), POLYA),
    reserved("PSET", Meaning::Operator(Operator::Pset), POLYA),
    reserved("CYC", Meaning::Operator(Operator::Cyc), POLYA),
    yielding(
        "serlaplace",
        Formula("Sum(([x^k/k!] u)*x^k, k>=0)"),
        "The series whose coefficient k is k! times that of its argument: O(n).",
    ),
    Builtin { arity: (2, 2), ..yielding("root surd", Formula("u^(1/v)"), ALGEBRA) },
    Builtin { arity: (2, 2), ..yielding("pow", Formula("u^v"), ALGEBRA) },
    Builtin { arity: (2, 2), ..yielding("Rational", Formula("u/v"), ALGEBRA) },
    Builtin { arity: (2, 2), ..yielding("Quotient", Formula("floor(u/v)"), ALGEBRA) },
    Builtin { arity: (2, 2), ..yielding("iquo", Formula("sign(u/v)*floor(abs(u/v))"), TRUNCATED) },
    Builtin { arity: (2, 2), ..yielding("irem", Formula("u - v*iquo(u, v)"), TRUNCATED) },
    reserved("factorial", Meaning::Factorial, FACTORIALS),
    yielding("Gamma Γ", Formula("(u-1)!"), FACTORIALS),
    yielding("Catalan CatalanNumber catalan_number", Formula("binomial(2*u,u)/(u+1)"), FACTORIALS),
    yielding("inverse_factorial", Meaning::InverseFactorial, "1/n!, and 0 for negative n."),
    yielding(
        "factorial2 doublefactorial",
        counting(|n| exact::factorial(&n[0], 2), |n| n[0].clone()),
        "n!!, at whole numbers from −1.",
    ),
    Builtin {
        arity: (2, 2),
        ..reserved(
            "binomial binom choose",
            Meaning::Binomial,
            "Also `C(n, k)`: n(n−1)…(n−k+1)/k!. For k < 0 it is binomial(n, n−k) if k ≤ n < 0, else \
             0. Of a series it costs k·R(n).",
        )
    },
    reserved("floor", Meaning::Rounding(Rounding::Floor), ROUNDINGS),
    reserved("ceiling ceil", Meaning::Rounding(Rounding::Ceiling), ROUNDINGS),
    reserved("round", Meaning::Rounding(Rounding::Nearest), ROUNDINGS),
    yielding(
        "round_even",
        Formula("ceiling(u/2 - 1/4) + floor(u/2 + 1/4)"),
        "Also `Round[u]`: halves go to the even side, where `round` takes them away from 0.",
    ),
    reserved("abs", Meaning::Abs, NUMBERS),
    reserved("sign sgn", counting(|n| Ok(n[0].signum()), |_| RBig::NEG_ONE), NUMBERS),
    Builtin { arity: (2, MANY), ..reserved("min", Meaning::Min, NUMBERS) },
    Builtin { arity: (2, MANY), ..reserved("max", Meaning::Max, NUMBERS) },
    Builtin { arity: (2, 2), ..reserved("mod", Meaning::Mod, NUMBERS) },
    Builtin {
        arity: (2, MANY),
        ..reserved("gcd", counting(|n| exact::common(n, false), least_divisor), NUMBERS)
    },
    Builtin {
        arity: (2, MANY),
        ..reserved("lcm", counting(|n| exact::common(n, true), least_multiple), NUMBERS)
    },
    yielding("sigma σ", factoring(|n| sigma(&RBig::ONE, &n[0]), |n| n[0].clone()), DIVISORS),
    yielding("tau τ numdiv", factoring(|n| sigma(&RBig::ZERO, &n[0]), |_| RBig::ONE), DIVISORS),
    yielding("phi φ eulerphi euler_phi totient", factoring(totient, |_| RBig::ONE), DIVISORS),
    yielding("mu μ moebius mobius MoebiusMu", factoring(moebius, |_| RBig::NEG_ONE), DIVISORS),
    Builtin {
        arity: (2, 2),
        ..yielding(
            "DivisorSigma",
            factoring(|n| sigma(&n[0], &n[1]), |_| RBig::ZERO),
            "Also `sigma_k(n)` and `sigma[k](n)`: the sum of d^k over the divisors of n.",
        )
    },
    yielding("isprime is_prime PrimeQ", factoring(is_prime, |_| RBig::ZERO), TESTS),
    Builtin {
        arity: (2, 2),
        ..yielding("KroneckerDelta kronecker_delta δ", Formula("1 - abs(sign(u - v))"), TESTS)
    },
    yielding("EvenQ", Formula("1 - mod(u, 2)"), TESTS),
    yielding("OddQ", Formula("mod(u, 2)"), TESTS),
    yielding("Boole", Formula("abs(sign(u))"), TESTS),
];

fn least_divisor(lows: &[RBig]) -> RBig {
    u8::from(lows.iter().any(|low| *low > RBig::ZERO)).into()
}

fn least_multiple(lows: &[RBig]) -> RBig {
    let is_positive = lows.iter().all(|low| *low > RBig::ZERO);
    lows.iter().max().filter(|_| is_positive).cloned().unwrap_or_default()
}

fn sigma(exponent: &RBig, n: &RBig) -> Result<RBig> {
    let mut divisors = exact::divisors(n)?.into_iter();
    match exact::small(exponent) {
        Some(small @ 0..=1) => {
            Ok(divisors.map(|d| i128::from(d.pow(small as u32))).sum::<i128>().into())
        }
        _ => divisors
            .try_fold(RBig::ZERO, |sum, d| Ok(sum + exact::power(&d.into(), exponent, 1 << 16)?)),
    }
}

fn totient(n: &[RBig]) -> Result<RBig> {
    Ok(exact::primes(&n[0])?.map(|(p, e)| (p - 1) * p.pow(e as u32 - 1)).product::<i64>().into())
}

fn moebius(n: &[RBig]) -> Result<RBig> {
    Ok(exact::primes(&n[0])?.map(|(_, e)| if e > 1 { 0 } else { -1 }).product::<i64>().into())
}

fn is_prime(n: &[RBig]) -> Result<RBig> {
    Ok(u8::from(n[0] > RBig::ONE && exact::divisors(&n[0])?.len() == 2).into())
}

impl Builtin {
    /// The function with this spelling.
    pub fn find(word: &str) -> Option<&'static Self> {
        static SPELLED: LazyLock<HashMap<String, &Builtin>> = LazyLock::new(|| {
            let spelled = |own: &'static Builtin| {
                own.spellings().map(move |name| (name.to_ascii_lowercase(), own))
            };
            Builtin::all().rev().flat_map(spelled).collect()
        });
        (word.len() > 1).then(|| SPELLED.get(&word.to_ascii_lowercase()).copied())?
    }

    pub fn all() -> impl DoubleEndedIterator<Item = &'static Self> {
        BUILTINS.iter().chain(NAMED)
    }

    /// The function of the same name that takes so many arguments, or else this one.
    pub fn taking(&'static self, count: usize) -> &'static Self {
        let fits = |own: &&Self| (own.arity.0..=own.arity.1).contains(&count);
        Some(self)
            .filter(fits)
            .or_else(|| Self::all().filter(fits).find(|own| own.name() == self.name()))
            .unwrap_or(self)
    }

    /// Whether it has a value with no arguments.
    pub fn stands_alone(&self) -> bool {
        matches!(self.meaning, Meaning::Nome(_) | Meaning::Entry(..))
    }

    /// The same, if no text may define the name.
    pub fn reserved(word: &str) -> Option<&'static Self> {
        Self::find(word).filter(|builtin| !builtin.yields)
    }

    pub fn spellings(&self) -> impl Iterator<Item = &'static str> {
        self.spellings.split(' ')
    }

    pub fn name(&self) -> &'static str {
        self.spellings().next().unwrap_or_default()
    }

    /// Whether it takes only numbers, and needs their exact values.
    pub fn is_discrete(&self) -> bool {
        use Meaning::*;
        match self.meaning {
            Defined(parameters, _) => !parameters.contains(['u', 'v']),
            Formula(_) | Nome(_) | Entry(..) | Hypergeometric => false,
            Elementary(_) | Arccot | Operator(_) | Binomial | BinomialProduct => false,
            _ => true,
        }
    }

    /// The value at exact numbers, if it is rational.
    pub fn of_exact(&self, arguments: &[RBig]) -> Result<RBig> {
        let (a, b) = (&arguments[0], &arguments[arguments.len() - 1]);
        let irrational = || exact::irrational(&format!("{}({})", self.name(), exact::show(a)));
        Ok(match self.meaning {
            Meaning::Exact { value, .. } => value(arguments)?,
            Meaning::Elementary(function) => {
                exact::analytic(function, a).ok_or_else(irrational)?.into()
            }
            Meaning::Factorial => exact::factorial(a, 1)?,
            Meaning::InverseFactorial if a.is_int() && *a < RBig::ZERO => RBig::ZERO,
            Meaning::InverseFactorial => RBig::ONE / exact::factorial(a, 1)?,
            Meaning::Binomial => exact::binomial(a, b)?,
            Meaning::Rounding(Rounding::Floor) => a.floor().into(),
            Meaning::Rounding(Rounding::Ceiling) => a.ceil().into(),
            Meaning::Rounding(Rounding::Nearest) => a.round().into(),
            Meaning::Abs => a * a.signum(),
            Meaning::Min => arguments.iter().fold(a, Ord::min).clone(),
            Meaning::Max => arguments.iter().fold(a, Ord::max).clone(),
            Meaning::Mod => exact::modulo(a, b)?,
            Meaning::Recurrent(first, factors) => integers::recurrent(first, factors, a)?,
            _ => return Err(irrational()),
        })
    }
}
