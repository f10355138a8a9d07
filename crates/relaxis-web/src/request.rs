//! A form as a problem.

use crate::amount;
use crate::page::{Fault, Form};
use relaxis::equation::{Domain, Problem};
use std::ops::Range;

/// In UTF-16 units.
const MAX_FORMULA: usize = 100_000;
/// The page keeps every term.
const MAX_COUNT: usize = 10_000_000;
/// With [`MAX_COUNT`], this keeps an index within 32 bits.
const MAX_FROM: i128 = 4_000_000_000;

pub struct Request {
    pub problem: Problem,
    pub range: Range<usize>,
    /// The index of the first term, which is negative for a pole.
    pub first: i128,
    pub modulus: Option<u128>,
}

impl Request {
    pub fn read(form: &Form, text: &str) -> Result<Self, Fault> {
        if text.encode_utf16().count() > MAX_FORMULA {
            let message = format!("the limit is {MAX_FORMULA} characters");
            return Err(Fault::of("formula", message));
        }
        let first = amount::index(&form.from()).ok().filter(|&first| first <= MAX_FROM);
        let first = first.ok_or_else(|| {
            Fault::of(
                "from",
                format!("expected a whole number; the limit in a browser is {MAX_FROM}"),
            )
        })?;
        let count = amount::count(&form.count()).ok().filter(|own| (1..=MAX_COUNT).contains(own));
        let count = count.ok_or_else(|| {
            Fault::of("count", format!("expected a whole number from 1 to {MAX_COUNT}"))
        })?;
        let domain = match &*form.numbers() {
            "exact" => Domain::Exact,
            "float" => Domain::Float,
            "modular" => Domain::Modulo(
                amount::modulus(&form.modulus()).map_err(|fault| Fault::of("modulus", fault))?,
            ),
            _ => return Err(Fault::of("numbers", "expected exact, modular or float")),
        };

        let [from, pole] = [first, -first].map(|part| part.max(0) as usize);
        let mut problem =
            Problem::parse(text)?.domain(domain).decimal(true).egf(form.egf()).pole(pole);
        let given = |field: String| Some(field.trim().to_owned()).filter(|own| !own.is_empty());
        if let Some(letter) = given(form.param()) {
            problem = problem.param(&letter);
        }
        if let Some(columns) = given(form.columns()) {
            problem = problem
                .columns(amount::count(&columns).map_err(|fault| Fault::of("columns", fault))?);
        }
        if let Some(name) = given(form.print()) {
            problem = problem.print(&name);
        }
        let modulus = if let Domain::Modulo(modulus) = domain { Some(modulus) } else { None };
        Ok(Self { problem, range: from..from + count, first, modulus })
    }
}
