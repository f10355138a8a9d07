//! The built-in functions and their spellings.

use crate::series::Elementary;

/// A function of a series as a whole, which does not commute with substitution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Reversion,
    Seq,
    Mset,
    Pset,
    Cyc,
}

/// A function of exact numbers. The comparisons have the values 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Discrete {
    Floor,
    Ceiling,
    Round,
    Abs,
    Sign,
    Min,
    Max,
    Mod,
    Gcd,
    Lcm,
    DoubleFactorial,
    Sigma,
    Tau,
    Phi,
    Mu,
    Less,
    AtMost,
    Equal,
    Unequal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Elementary(Elementary),
    Operator(Operator),
    Discrete(Discrete),
    Factorial,
    /// `1/n!`, which is 0 for negative n. It has no spelling: binomials are rewritten with it.
    InverseFactorial,
    Binomial,
}

/// What a function name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Plain(Function),
    /// `1 / f(u)`.
    Reciprocal(Elementary),
    /// `f(1 / u)`.
    OfReciprocal(Elementary),
    Root(i64),
    Gamma,
    Catalan,
    /// `\frac{a}{b}`.
    Fraction,
    /// `diff(f, x)`.
    Diff,
    Integral,
    Sum,
    Product,
    /// `sumdiv(n, d, f)`.
    DivisorSum,
}

const fn analytic(function: Elementary) -> Builtin {
    Builtin::Plain(Function::Elementary(function))
}

const fn operator(function: Operator) -> Builtin {
    Builtin::Plain(Function::Operator(function))
}

const fn discrete(function: Discrete) -> Builtin {
    Builtin::Plain(Function::Discrete(function))
}

/// Each function under its spellings, the usual one first. Letter case does not matter.
const BUILTINS: &[(&[&str], Builtin)] = &[
    (&["exp"], analytic(Elementary::Exp)),
    (&["log", "ln"], analytic(Elementary::Log)),
    (&["sqrt"], Builtin::Root(2)),
    (&["cbrt"], Builtin::Root(3)),
    (&["sin"], analytic(Elementary::Sin)),
    (&["cos"], analytic(Elementary::Cos)),
    (&["tan"], analytic(Elementary::Tan)),
    (&["sec"], Builtin::Reciprocal(Elementary::Cos)),
    (&["csc", "cosec"], Builtin::Reciprocal(Elementary::Sin)),
    (&["cot", "cotan"], Builtin::Reciprocal(Elementary::Tan)),
    (&["sinh"], analytic(Elementary::Sinh)),
    (&["cosh"], analytic(Elementary::Cosh)),
    (&["tanh"], analytic(Elementary::Tanh)),
    (&["sech"], Builtin::Reciprocal(Elementary::Cosh)),
    (&["csch", "cosech"], Builtin::Reciprocal(Elementary::Sinh)),
    (&["coth", "cotanh"], Builtin::Reciprocal(Elementary::Tanh)),
    (&["arcsin", "asin"], analytic(Elementary::Asin)),
    (&["arccos", "acos"], analytic(Elementary::Acos)),
    (&["arctan", "atan"], analytic(Elementary::Atan)),
    (&["arcsec", "asec"], Builtin::OfReciprocal(Elementary::Acos)),
    (&["arccsc", "acsc", "arccosec"], Builtin::OfReciprocal(Elementary::Asin)),
    (&["arccot", "acot"], Builtin::OfReciprocal(Elementary::Atan)),
    (&["arcsinh", "asinh", "arsinh"], analytic(Elementary::Asinh)),
    (&["arccosh", "acosh", "arcosh"], analytic(Elementary::Acosh)),
    (&["arctanh", "atanh", "artanh"], analytic(Elementary::Atanh)),
    (&["arcsech", "asech"], Builtin::OfReciprocal(Elementary::Acosh)),
    (&["arccsch", "acsch", "arccosech"], Builtin::OfReciprocal(Elementary::Asinh)),
    (&["arccoth", "acoth"], Builtin::OfReciprocal(Elementary::Atanh)),
    (&["LambertW", "Lambert_W", "ProductLog"], analytic(Elementary::LambertW)),
    (
        &[
            "Series_Reversion",
            "SeriesReversion",
            "serreverse",
            "InverseSeries",
            "reversion",
            "revert",
        ],
        operator(Operator::Reversion),
    ),
    (&["SEQ"], operator(Operator::Seq)),
    (&["MSET"], operator(Operator::Mset)),
    (&["PSET"], operator(Operator::Pset)),
    (&["CYC"], operator(Operator::Cyc)),
    (&["factorial"], Builtin::Plain(Function::Factorial)),
    (&["binomial", "binom", "choose"], Builtin::Plain(Function::Binomial)),
    (&["floor"], discrete(Discrete::Floor)),
    (&["ceiling", "ceil"], discrete(Discrete::Ceiling)),
    (&["round"], discrete(Discrete::Round)),
    (&["abs"], discrete(Discrete::Abs)),
    (&["sign", "sgn"], discrete(Discrete::Sign)),
    (&["min"], discrete(Discrete::Min)),
    (&["max"], discrete(Discrete::Max)),
    (&["mod"], discrete(Discrete::Mod)),
    (&["gcd"], discrete(Discrete::Gcd)),
    (&["lcm"], discrete(Discrete::Lcm)),
    (&["frac", "dfrac"], Builtin::Fraction),
    (&["diff", "deriv", "derivative"], Builtin::Diff),
    (&["Integral", "int", "integrate", "intformal"], Builtin::Integral),
    (&["Sum"], Builtin::Sum),
    (&["Product", "prod"], Builtin::Product),
    (&["sumdiv"], Builtin::DivisorSum),
];

/// Functions whose names are also usual names of series, so that a definition takes precedence.
const YIELDING: &[(&[&str], Builtin)] = &[
    (&["sigma"], discrete(Discrete::Sigma)),
    (&["tau", "numdiv"], discrete(Discrete::Tau)),
    (&["phi", "eulerphi", "totient"], discrete(Discrete::Phi)),
    (&["mu", "moebius", "mobius"], discrete(Discrete::Mu)),
    (&["Gamma"], Builtin::Gamma),
    (&["Catalan"], Builtin::Catalan),
];

fn find(table: &[(&[&str], Builtin)], word: &str) -> Option<Builtin> {
    let spelled = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
    (word.len() > 1).then(|| table.iter().find(|(names, _)| spelled(names)))?.map(|entry| entry.1)
}

impl Builtin {
    /// The function of this name, if the name is reserved.
    pub fn reserved(word: &str) -> Option<Self> {
        find(BUILTINS, word)
    }

    /// The function that this name stands for when nothing defines it.
    pub fn yielding(word: &str) -> Option<Self> {
        find(YIELDING, word)
    }

    pub fn spellings() -> impl Iterator<Item = &'static str> {
        BUILTINS.iter().chain(YIELDING).flat_map(|(names, _)| names.iter().copied())
    }

    /// The least and the greatest number of arguments.
    pub fn arity(self) -> (usize, usize) {
        use Discrete::{Gcd, Lcm, Max, Min, Mod};
        match self {
            Self::Plain(Function::Binomial | Function::Discrete(Mod)) | Self::Fraction => (2, 2),
            Self::Plain(Function::Discrete(Min | Max | Gcd | Lcm)) => (2, usize::MAX),
            Self::Diff => (1, 3),
            _ => (1, 1),
        }
    }
}

impl Function {
    pub fn is_operator(self) -> bool {
        matches!(self, Self::Operator(_))
    }

    /// The usual spelling, for messages.
    pub fn name(self) -> &'static str {
        let entry = BUILTINS.iter().chain(YIELDING).find(|entry| entry.1 == Builtin::Plain(self));
        match (entry, self) {
            (Some((names, _)), _) => names[0],
            (None, Self::Discrete(Discrete::DoubleFactorial)) => "a double factorial",
            (None, _) => "a comparison",
        }
    }
}
