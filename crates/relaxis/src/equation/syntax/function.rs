//! The built-in functions and their spellings.

/// A transcendental function of a series or a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Analytic {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Arcsin,
    Arccos,
    Arctan,
    Arcsinh,
    Arccosh,
    Arctanh,
    LambertW,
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
    Analytic(Analytic),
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
    Reciprocal(Analytic),
    /// `f(1 / u)`.
    OfReciprocal(Analytic),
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

const fn analytic(function: Analytic) -> Builtin {
    Builtin::Plain(Function::Analytic(function))
}

const fn operator(function: Operator) -> Builtin {
    Builtin::Plain(Function::Operator(function))
}

const fn discrete(function: Discrete) -> Builtin {
    Builtin::Plain(Function::Discrete(function))
}

/// Each function under its spellings, the usual one first. Letter case does not matter.
const BUILTINS: &[(&[&str], Builtin)] = &[
    (&["exp"], analytic(Analytic::Exp)),
    (&["log", "ln"], analytic(Analytic::Log)),
    (&["sqrt"], Builtin::Root(2)),
    (&["cbrt"], Builtin::Root(3)),
    (&["sin"], analytic(Analytic::Sin)),
    (&["cos"], analytic(Analytic::Cos)),
    (&["tan"], analytic(Analytic::Tan)),
    (&["sec"], Builtin::Reciprocal(Analytic::Cos)),
    (&["csc", "cosec"], Builtin::Reciprocal(Analytic::Sin)),
    (&["cot", "cotan"], Builtin::Reciprocal(Analytic::Tan)),
    (&["sinh"], analytic(Analytic::Sinh)),
    (&["cosh"], analytic(Analytic::Cosh)),
    (&["tanh"], analytic(Analytic::Tanh)),
    (&["sech"], Builtin::Reciprocal(Analytic::Cosh)),
    (&["csch", "cosech"], Builtin::Reciprocal(Analytic::Sinh)),
    (&["coth", "cotanh"], Builtin::Reciprocal(Analytic::Tanh)),
    (&["arcsin", "asin"], analytic(Analytic::Arcsin)),
    (&["arccos", "acos"], analytic(Analytic::Arccos)),
    (&["arctan", "atan"], analytic(Analytic::Arctan)),
    (&["arcsec", "asec"], Builtin::OfReciprocal(Analytic::Arccos)),
    (&["arccsc", "acsc", "arccosec"], Builtin::OfReciprocal(Analytic::Arcsin)),
    (&["arccot", "acot"], Builtin::OfReciprocal(Analytic::Arctan)),
    (&["arcsinh", "asinh", "arsinh"], analytic(Analytic::Arcsinh)),
    (&["arccosh", "acosh", "arcosh"], analytic(Analytic::Arccosh)),
    (&["arctanh", "atanh", "artanh"], analytic(Analytic::Arctanh)),
    (&["arcsech", "asech"], Builtin::OfReciprocal(Analytic::Arccosh)),
    (&["arccsch", "acsch", "arccosech"], Builtin::OfReciprocal(Analytic::Arcsinh)),
    (&["arccoth", "acoth"], Builtin::OfReciprocal(Analytic::Arctanh)),
    (&["LambertW", "Lambert_W", "ProductLog"], analytic(Analytic::LambertW)),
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
