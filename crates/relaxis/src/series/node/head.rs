//! Functions of a leading coefficient.

use super::{Form, Step, Stream, Wait};
use crate::ring::Ring;
use crate::series::Elementary;
use crate::series::decide::{choose, may_be_equal};
use crate::{Error, ErrorKind, Result};

/// The first coefficient of a stream, times a factor.
#[derive(Clone)]
pub(crate) struct Lead<E> {
    pub scale: E,
    pub stream: Stream,
}

impl<E: Clone> Lead<E> {
    pub(super) fn form<R: Ring<Elem = E>>(&self, cx: &mut Step<'_, R>) -> Result<Form<E>, Wait> {
        cx.require(self.stream, 1)?;
        Ok(cx.form(self.stream, 0).scaled(cx.ring, &self.scale))
    }
}

/// How a constant term follows from that of an argument.
#[derive(Clone)]
pub(crate) enum Head<E> {
    Same,
    Function(Elementary),
    Power { numerator: i128, denominator: u64, root: Option<E> },
}

pub(crate) fn not_invertible<R: Ring>(ring: &R, divisor: &R::Elem) -> Error {
    Error::not_invertible(format_args!("{divisor:?}"), ring.characteristic())
}

/// The error for a number that the ring refuses to hold.
pub(crate) fn too_large(what: &str) -> Error {
    Error::exceeded(&format!("{what} is too large"), "2^26", "bits")
}

/// `base` to any integer power.
pub(crate) fn power<R: Ring>(ring: &R, base: &R::Elem, exponent: i128) -> Result<R::Elem> {
    let size = exponent.unsigned_abs();
    if !ring.power_fits(base, size.try_into().unwrap_or(u64::MAX)) {
        return Err(too_large(&format!("a constant to the power {exponent}")));
    }
    let mut result = ring.pow(base, size as u64);
    if size >> 64 != 0 {
        let high = ring.pow(&ring.pow(base, 1 << 32), 1 << 32);
        result = ring.mul(&result, &ring.pow(&high, (size >> 64) as u64));
    }
    if exponent >= 0 {
        return Ok(result);
    }
    ring.inverse(&result).ok_or_else(|| not_invertible(ring, base))
}

impl<E: Clone + PartialEq + std::fmt::Debug + 'static> Head<E> {
    pub(super) fn apply<R: Ring<Elem = E>>(&self, ring: &R, argument: Form<E>) -> Result<Form<E>> {
        match self {
            Self::Same => Ok(argument),
            _ if argument.is_constant() => self.of(ring, &argument.constant).map(Form::new),
            _ => Ok(argument.tangle(ring)),
        }
    }

    pub fn of<R: Ring<Elem = E>>(&self, ring: &R, c: &E) -> Result<E> {
        Ok(match self {
            Self::Same => c.clone(),
            Self::Function(function) => elementary(ring, *function, c).ok_or_else(|| {
                let name = format!("{function:?}").to_lowercase();
                missing(ring, &format!("the constant term {name}({c:?})"))
            })?,
            Self::Power { numerator, denominator, root } => {
                // A root is followed by divisions, which are quadratic in the length.
                if *denominator > 1 && !ring.power_fits(c, 1 << 8) {
                    return Err(Error::exceeded(
                        "a constant under a root is too large",
                        "2^18",
                        "bits",
                    ));
                }
                let is_root = |root: &E| {
                    ring.power_fits(root, *denominator)
                        && may_be_equal(ring, &ring.pow(root, *denominator), c)
                };
                let suggested = root.clone().filter(is_root);
                let is_suggested = suggested.is_some();
                let root = suggested.or_else(|| ring.root(c, *denominator));
                if *denominator > 1 {
                    choose(ring, u64::from(is_suggested) + u64::from(root.is_some()));
                }
                let root = root.ok_or_else(|| {
                    ring.ledger().inspect(|ledger| ledger.missing_roots.count());
                    let what =
                        format!("the root of degree {denominator} of the leading coefficient");
                    missing(ring, &format!("{what} {c:?}"))
                })?;
                power(ring, &root, *numerator)?
            }
        })
    }
}

fn missing<R: Ring>(ring: &R, what: &str) -> Error {
    let reason = match ring.characteristic() {
        0 if R::ROUNDS => "is not a number of this ring".to_owned(),
        0 => "is not rational".to_owned(),
        modulus => format!("has no value modulo {modulus}"),
    };
    Error::new(ErrorKind::NotInRing, format!("{what} {reason}"))
}

fn elementary<R: Ring>(ring: &R, function: Elementary, c: &R::Elem) -> Option<R::Elem> {
    let (argument, value) = function.rational_point();
    match function {
        Elementary::Exp => ring.exp(c),
        Elementary::Log => ring.log(c),
        _ if may_be_equal(ring, c, &ring.integer(argument)) => Some(ring.integer(value)),
        _ => function.of_float(ring, c),
    }
}
