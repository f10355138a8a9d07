//! Functions of exact numbers, each refusing a result that is too large before it computes it.

use crate::equation::limits::{MAX_CONSTANT_BITS, MAX_REDUCED_BITS};
use crate::ring::exact::big::{BitTest, EstimatedLog2, Gcd, IBig, RBig, Sign, UBig, UnsignedAbs};
use crate::series::Elementary;
use crate::{Error, ErrorKind, Result};

/// The size of the larger of numerator and denominator.
pub(crate) fn bits(value: &RBig) -> usize {
    value.numerator().bit_len().max(value.denominator().bit_len())
}

pub(crate) fn small(value: &RBig) -> Option<i64> {
    i64::try_from(value.numerator()).ok().filter(|_| value.is_int())
}

/// A number as a message shows it.
pub(crate) fn show(value: &RBig) -> String {
    if bits(value) > 128 { format!("a number of {} bits", bits(value)) } else { value.to_string() }
}

pub(crate) fn too_large(limit: usize) -> Error {
    Error::exceeded("an exact number is too large", limit, "bits")
}

pub(crate) fn division_by_zero() -> Error {
    Error::not_invertible(0, 0)
}

pub(crate) fn irrational(constant: &str) -> Error {
    let message = format!("the constant {constant} is not rational: solve in floats to allow it");
    Error::new(ErrorKind::NotInRing, message)
}

pub(crate) fn not_integer(role: &str, value: &RBig) -> Error {
    Error::new(
        ErrorKind::InvalidArgument,
        format!("{role} must be an integer, not {}", show(value)),
    )
}

fn check_size(estimate: f64) -> Result<()> {
    if estimate > MAX_CONSTANT_BITS as f64 { Err(too_large(MAX_CONSTANT_BITS)) } else { Ok(()) }
}

/// The real root of the given degree, positive if there is a choice, if it is rational.
pub(crate) fn root(value: &RBig, degree: &UBig) -> Option<RBig> {
    let root = |value: &UBig| match usize::try_from(degree) {
        _ if *value <= UBig::ONE => Some(value.clone()),
        Ok(degree) if degree < value.bit_len() => {
            Some(value.nth_root(degree)).filter(|root| root.pow(degree) == *value)
        }
        _ => None,
    };
    if value.sign() == Sign::Negative && !degree.bit(0) {
        return None;
    }
    let numerator = IBig::from_parts(value.sign(), root(&value.numerator().unsigned_abs())?);
    Some(RBig::from_parts(numerator, root(value.denominator())?))
}

/// `base` to a rational power, with 0⁰ = 1, in at most about `limit` bits.
pub(crate) fn power(base: &RBig, exponent: &RBig, limit: usize) -> Result<RBig> {
    let base = match exponent.is_int() {
        true => base.clone(),
        false if bits(base) > MAX_REDUCED_BITS => return Err(too_large(MAX_REDUCED_BITS)),
        false => root(base, exponent.denominator())
            .ok_or_else(|| irrational(&format!("root ({})^({})", show(base), show(exponent))))?,
    };
    let (sign, count) = exponent.numerator().clone().into_parts();
    if base.is_zero() && sign == Sign::Negative {
        return Err(division_by_zero());
    }
    let size = base.numerator().unsigned_abs().max(base.denominator().clone());
    let count = match usize::try_from(&count) {
        _ if count.is_zero() => return Ok(RBig::ONE),
        _ if size.is_one() => 2 - usize::from(count.bit(0)),
        Ok(count) if count as f64 * f64::from(size.log2_bounds().0) <= limit as f64 => count,
        _ => return Err(too_large(limit)),
    } as isize;
    Ok(base.pow(if sign == Sign::Negative { -count } else { count }))
}

/// The product of `count` numbers from `top` down in steps of `step`, multiplied in halves.
fn falling(top: &IBig, step: &IBig, count: u64) -> IBig {
    match count {
        0 => IBig::ONE,
        1 => top.clone(),
        _ => {
            falling(top, step, count / 2)
                * falling(&(top - step * (count / 2)), step, count - count / 2)
        }
    }
}

/// n!, or for a step of 2, n!!.
pub(crate) fn factorial(n: &RBig, step: i64) -> Result<RBig> {
    if !n.is_int() || *n < RBig::from(1 - step) {
        let message =
            format!("the factorial of {} is not defined here: it takes a whole number", show(n));
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    let n = small(n).unwrap_or(i64::MAX - step);
    let count = (n + step - 1) / step;
    check_size(count as f64 * ((n.max(1) as f64).log2() - 1.44))?;
    Ok(falling(&n.into(), &step.into(), count as u64).into())
}

/// n(n−1)…(n−k+1)/k! for any rational n; for negative k, binomial(n, n − k) if n < 0, else 0.
pub(crate) fn binomial(n: &RBig, k: &RBig) -> Result<RBig> {
    let rest = n - k;
    let is_count = |k: &&RBig| k.is_int() && k.sign() == Sign::Positive;
    let Some(count) = [k, &rest].into_iter().filter(is_count).min() else {
        return if k.is_int() {
            Ok(RBig::ZERO)
        } else {
            Err(not_integer("the lower index of a binomial", k))
        };
    };
    if is_count(&n) && k.is_int() && (k.sign() == Sign::Negative || rest.sign() == Sign::Negative) {
        return Ok(RBig::ZERO);
    }
    let count = small(count).unwrap_or(i64::MAX) as u64;
    check_size(
        count as f64
            * (bits(n).max(64 - count.leading_zeros() as usize) + n.denominator().bit_len() - 1)
                as f64,
    )?;
    let above = falling(n.numerator(), n.denominator().as_ibig(), count);
    let below = falling(&count.into(), &IBig::ONE, count);
    if n.is_int() {
        return Ok((above / below).into());
    }
    if above.bit_len() > MAX_REDUCED_BITS {
        return Err(too_large(MAX_REDUCED_BITS));
    }
    Ok(RBig::from_parts_signed(above, below * n.denominator().pow(count as usize)))
}

/// The value of a transcendental function, at the one point where it is rational.
pub(crate) fn analytic(function: Elementary, value: &RBig) -> Option<i64> {
    let (argument, result) = function.rational_point();
    (small(value) == Some(argument)).then_some(result)
}

/// The remainder with the sign of the divisor.
pub(crate) fn modulo(a: &RBig, b: &RBig) -> Result<RBig> {
    if b.is_zero() { Err(division_by_zero()) } else { Ok(a - b * RBig::from((a / b).floor())) }
}

/// The greatest common divisor, or the least common multiple.
pub(super) fn common(arguments: &[RBig], is_multiple: bool) -> Result<RBig> {
    let mut result = UBig::from(u8::from(is_multiple));
    for value in arguments {
        if !value.is_int() {
            return Err(not_integer("an argument of gcd or lcm", value));
        }
        let value = value.numerator().unsigned_abs();
        result = match (is_multiple, result.is_zero() || value.is_zero()) {
            (false, true) => result + value,
            (false, false) => result.gcd(value),
            (true, true) => UBig::ZERO,
            (true, false) => &result / (&result).gcd(&value) * value,
        };
        check_size(result.bit_len() as f64)?;
    }
    Ok(result.into())
}

/// About how many steps it takes to factor a number, by Pollard's method.
pub(crate) fn factoring_steps(value: &RBig) -> u64 {
    small(value).map_or(0, |n| n.unsigned_abs().isqrt().isqrt())
}

/// The primes of a positive integer, with their exponents.
pub(super) fn primes(value: &RBig) -> Result<impl Iterator<Item = (i64, usize)> + use<>> {
    let n = small(value).filter(|&n| n > 0).ok_or_else(|| {
        let message = format!("divisors need a positive integer below 2^63, not {}", show(value));
        Error::new(ErrorKind::InvalidArgument, message)
    })?;
    let factors = crate::ring::primes::factors(n as u64);
    Ok(factors.into_iter().map(|(prime, exponent)| (prime as i64, exponent)))
}

/// The positive divisors of a positive integer, in no particular order.
pub(crate) fn divisors(value: &RBig) -> Result<Vec<i64>> {
    let mut divisors = vec![1];
    for (prime, exponent) in primes(value)? {
        for i in 0..divisors.len() * exponent {
            divisors.push(divisors[i] * prime);
        }
    }
    Ok(divisors)
}
