//! Operations on series, by the names that the Python package gives them.

use crate::errors::refusal;
use crate::rings::Crossing;
use pyo3::prelude::*;
use relaxis::ErrorKind;
use relaxis::series::{Elementary, Series};

pub fn unary<'s, R: Crossing>(name: &str, f: Series<'s, R>) -> PyResult<Series<'s, R>> {
    use Elementary::*;
    Ok(match name {
        "derivative" => f.derivative(),
        "integral" => f.integral(),
        "revert" => f.revert(),
        "multisets" => f.multisets(),
        "sets" => f.sets(),
        "cycles" => f.cycles(),
        "exp" => f.apply(Exp),
        "log" => f.apply(Log),
        "sin" => f.apply(Sin),
        "cos" => f.apply(Cos),
        "tan" => f.apply(Tan),
        "sinh" => f.apply(Sinh),
        "cosh" => f.apply(Cosh),
        "tanh" => f.apply(Tanh),
        "asin" => f.apply(Asin),
        "acos" => f.apply(Acos),
        "atan" => f.apply(Atan),
        "asinh" => f.apply(Asinh),
        "acosh" => f.apply(Acosh),
        "atanh" => f.apply(Atanh),
        "lambert_w" => f.apply(LambertW),
        _ => return Err(unknown_operation(name)),
    })
}

pub fn binary<'s, R: Crossing>(
    name: &str,
    f: Series<'s, R>,
    g: Series<'s, R>,
) -> PyResult<Series<'s, R>> {
    Ok(match name {
        "+" => f + g,
        "-" => f - g,
        "*" => f * g,
        "/" => f / g,
        "**" => f.pow_series(g),
        "compose" => f.compose(g),
        "termwise" => f.termwise(g),
        _ => return Err(unknown_operation(name)),
    })
}

fn unknown_operation(name: &str) -> PyErr {
    refusal(ErrorKind::UnknownName, format!("unknown function `{name}`"))
}
