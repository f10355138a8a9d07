//! Rational reconstruction by Lehmer's form of Euclid's algorithm.

use crate::ring::exact::big::{BitTest, DivRem, IBig, UBig};

/// A fraction is proposed when it is this many bits shorter than the modulus.
const GAP: usize = 20;

/// Proposes fractions equal to `residue` modulo `modulus` that are too short to be chance, as
/// numerator and denominator, and returns the first that `accept` takes. The search ends at
/// denominators of `reach` bits, and costs the denominator's length times the modulus's.
///
/// The fraction is not reduced. If the residue is wrong modulo a few factors of the modulus, the
/// right fraction is still found, with those factors above and below (Böhm, Decker, Fieker and
/// Pfister). So a prime that silently went astray only costs its length.
pub(super) fn reconstruct(
    residue: IBig,
    modulus: &UBig,
    reach: usize,
    accept: impl Fn(&IBig, &IBig) -> bool,
) -> Option<(IBig, IBig)> {
    // Throughout, a ≡ s·residue and b ≡ t·residue, with a > b ≥ 0.
    let (sign, magnitude) = residue.into_parts();
    let (mut a, mut b) = (IBig::from(modulus.clone()), IBig::from(magnitude));
    let (mut s, mut t) = (IBig::ZERO, IBig::from_parts(sign, UBig::ONE));
    loop {
        if a.bit_len() - b.bit_len() >= GAP && accept(&b, &t) {
            return Some((b, t));
        }
        if b.is_zero() || t.bit_len() > reach {
            return None;
        }
        let shift = a.bit_len().saturating_sub(126);
        let top = |value: &IBig| i128::try_from(value >> shift).expect("126 bits are left");
        if let Some([p, q, u, v]) = leading_steps(top(&a), top(&b)) {
            (a, b) = (&a * p + &b * q, a * u + b * v);
            (s, t) = (&s * p + &t * q, s * u + t * v);
        } else {
            let (quotient, rest) = a.div_rem(&b);
            (a, b) = (b, rest);
            (s, t) = (t.clone(), s - quotient * t);
        }
    }
}

/// The matrix of the steps that the leading bits decide, up to the first large quotient.
fn leading_steps(mut a: i128, mut b: i128) -> Option<[i128; 4]> {
    let [mut p, mut q, mut u, mut v] = [1, 0, 0, 1];
    while b + u > 0 && b + v > 0 {
        // The true quotient lies between these two.
        let quotient = (a + p) / (b + u);
        if quotient != (a + q) / (b + v) || quotient >= 1 << (GAP - 1) {
            break;
        }
        (a, b) = (b, a - quotient * b);
        [p, q, u, v] = [u, v, p - quotient * u, q - quotient * v];
    }
    (q != 0).then_some([p, q, u, v])
}
