//! Exponents and indices beyond 16 and 32 bits, which no target may cut short.

use crate::{check, modulo, parse, refused, terms};

#[test]
fn a_huge_exponent_stays_out_of_reach() {
    check(&[
        ("1/(1 - x^(2^32 + 1)) + x^(2^32 + 2)", "1, 0, 0, 0"),
        ("A = 1 + x*A(x^(2^32 + 1)) + x*A", "1, 2, 2, 2"),
        ("A = 1 + x^(2^32 + 1)*A^2 + x*A", "1, 1, 1, 1"),
        ("Sum_{k>=1} x^k/(1 - x^(k*2^32 + k))", "0, 1, 1, 1, 1"),
        ("Product_{k=1..2^32 + 1} (1 + x^k)", "1, 1, 1, 2, 2, 3"),
    ]);
    assert_eq!(terms(&parse("A(x,y) = 1/(1 - x - x*y^(2^32 + 1))").columns(2), 2..3), ["1 0"]);
    assert_eq!(terms(&modulo("x^70000*exp(x)", 998_244_353), 69_999..70_002), ["0", "1", "1"]);
}

#[test]
fn a_huge_index_keeps_its_value() {
    check(&[
        ("a(n) = b(n + 2^32); b(n) = n", "4294967296, 4294967297"),
        ("a(n) = binomial(2^32 + 5, n)", "1, 4294967301"),
        ("a(n) = 0 for n < 0; a(0) = 1; a(n) = 2*a(n-1) + a(n - 2^32 - 1)", "1, 2, 4, 8"),
    ]);
    refused(&[
        ("a(n) = [x^(n + 2^32)] 1/(1 - 2*x)", "too far"),
        ("a(n) = [x^(2^32)] 1/(1 - n*x)", "too far"),
        ("a(2^32) + x; A = 1/(1 - x)", "too far"),
    ]);
}
