//! Different spellings of one problem give the same terms.

use relaxis::equation::{Domain, Problem, Terms};

use crate::{PRIME, check, show, terms};

#[test]
fn catalan_in_every_spelling() {
    check(
        &[
            "C = 1 + x*C^2",
            "G.f.: C(x) = 1 + x*C(x)^2.",
            "G.f. A(x) satisfies: A(x) = 1 + x A(x)^2",
            "The o.g.f. A = A(x) satisfies the equation A = 1 + xA^2",
            "Expansion of (1 - sqrt(1-4q))/(2q) in powers of q.",
            "G.f. = 2/(1 + SQRT(1-4x))",
            "C = 1 + x·C²",
            "C = 1/(1 − x×C)",
            "C = 1 + z*C**2",
            "C = 1 + u*C^2",
            "f(s) = 1 + s*f(s)^2",
            "A(x) = 1 + xA(x)A(x)",
            "A(x) = 1 + x*A^2(x)",
            "(1 - Sqrt[1 - 4 x])/(2 x)",
            "{1 - √(1-4x)}/[2x]",
            "(1 - (1-4x)^0.5)/(2x)",
            r"C(x) = \frac{1 - \sqrt{1-4x}}{2x}",
            r"$\sum_{n=0}^{\infty} \binom{2n}{n} \frac{x^n}{n+1}$",
            "Sum_{n>=0} Catalan(n)*x^n",
            "∑_{n≥0} C(2n,n) xⁿ/(n+1)",
            "x*C^2 - C + 1 = 0",
            "1 + x*C^2 = C",
            "A(x) = 1 + x*A(x)^2 = 1/(1 - x*A(x))",
            "A = B = 1 + x*B^2",
            "A(x) = Sum_{n>=0} a(n)*x^n = 1/(1 - x*A(x))",
            "g, where g = 1+x*g^2",
            "A(x) = B(x) with B(t) = 1 + t*B(t)^2",
            "C = 1 + p*x*C^r where p = r/2 and r = 2",
            "# trees\r\nC = 1 +   # the leaf\r\n  x*C\n  * C\n\n",
            "my_series = 1 + x*my_series^2",
            "1/x * Series_Reversion(x - x^2)",
            "serreverse(x(1-x))/x",
        ],
        "1 1 2 5 14 42",
    );
}

#[test]
fn precedence() {
    check(&["-x^2", "-(x)^2", "x*-x", "- + x x", "x^1^5*-x"], "0 0 -1 0");
    check(&["x^2^2", "x^2x^2", "x^-2*x^6", "x^(3!-2)", "x^4!/x^20", "x⁻¹x⁵"], "0 0 0 0 1");
    check(&["x/2*x", "1/2 x^2", "x^2/2!", ".5x^2", "5e-1*x^2", "x^2*3/3!!/2"], "0 0 1/2");
    check(&["x(1-x)^2", "x^1(1-x)(1-x)", "(1-x)^2x"], "0 1 -2 1 0");
    check(&["x^(7 mod 4)", "x^floor(7/2)", "x^⌈5/2⌉", "x^max(1,3,2)", "x^gcd(6,9)"], "0 0 0 1");
}

#[test]
fn functions() {
    check(&["exp(2x)", "e^(2x)", "EXP 2x", "cosh(2x) + sinh 2x", "E^x e^x"], "1 2 2 4/3");
    check(&["sin^2 x + cos^2(x)", "sec(x)*cos x", "tan x * cot x", "coth(x)*tanh(x)"], "1 0 0 0 0");
    check(&["asin(sin(x))", "ArcTan[Tan[x]]", "arcsinh(sinh x)", "artanh(tanh(x))"], "0 1 0 0 0 0");
    check(&["LambertW(x*exp(x))", "arccot(cot(x))", "ln(e^x)"], "0 1 0 0 0 0");
    check(&["(1+x)^x", "exp(x*log(1+x))"], "1 0 1 -1/2");
    check(&["binomial(x, 2)"], "0 -1/2 1/2 0");
    check(&["Sum_{k>=0} binomial(-1/2, k)*(-4x)^k"], "1 2 6 20 70");
    check(&["Sum_{k>=1} sigma(k)*x^k", "Sum_{k>=1} k*x^k/(1-x^k)"], "0 1 3 4 7 6 12");
    check(&["Sum_{k>=1} mu(k)*x^k/(1-x^k)", "(1-x)^2*Sum_{k>=1} phi(k)*x^k/(1-x^k)"], "0 1 0 0 0");
    check(&["(1+x)^(2^70)*(1+x)^(1-2^70)", "1 + x + x^(2^200)"], "1 1 0 0");
}

#[test]
fn calculus() {
    check(
        &[
            "y' = y^2, y(0) = 1",
            "y′ = y² with y(0) = 1",
            "dy/dt = y^2; y(0) = 1",
            "d/dx A(x) = A(x)^2, A(0) = 1",
            "d^2y/dx^2 = 2y^3, y(0) = y'(0) = 1",
            "diff(A(x), x) = A(x)^2 and A(0) = 1",
            "A(x) = 1 + Integral A(x)^2 dx",
            "A(x) = 1 + Integral_{t=0..x} A(t)^2 dt",
            "A(x) = 1 + ∫_0^x A(t)^2 dt",
            "A = 1 + int(A^2, x)",
            "(d/dx) log(1/(1-x))",
            "(-log(1-x))'",
            "(d/dx)^2 (1-x)*log(1-x)",
            "d/dx x/(1-x) * (1-x) + x/(1-x)",
        ],
        "1 1 1 1 1",
    );
    check(&["x' = y; y' = -x; x(0) = 0; y(0) = 1"], "0 1 0 -1/6");
    check(&["y' = y(1-y), y(0) = 1/2"], "1/2 1/4 0 -1/48");
    check(&["A'(x^2) where A(x) = x^2", "2x^2"], "0 0 2 0");
    check(&["A(x^2)' where A(x) = x^2"], "0 0 0 4");
}

#[test]
fn which_letter_is_the_variable() {
    check(
        &["t = x/(1-t)", "x = y - y^2", "x = t + x^2", "z = A - A^2", "y = t + y^2"],
        "0 1 1 2 5",
    );
}

#[test]
fn prefix_implies_egf() {
    check(&["E.g.f.: exp(2x)", "E.g.f. A(x) satisfies A'(x) = 2A(x), A(0) = 1"], "1 2 4 8");
    check(&["e.g.f.: A'' = A' + A, a(0) = 0, a(1) = 1"], "0 1 1 2 3 5");
}

#[test]
fn inputs_are_series_and_sequences() {
    let run = |text: &str| {
        let problem = Problem::parse(text).unwrap().input("G", vec![0i64, 1, -2]);
        show(problem.terms(0..5).unwrap())
    };
    assert_eq!(run("F = 1 + G*F"), "1 1 -1 -3 -1");
    assert_eq!(run("f(0) = 1; f(n) = Sum_{k=1..n} G(k)*f(n-k)"), "1 1 -1 -3 -1");
    assert_eq!(run("Sum_{k>=0} g(k)*x^(2k)"), "0 0 1 0 -2");
    assert_eq!(run("G = xF"), "1 -2 0 0 0");
}

#[test]
fn roots_follow_the_exact_leading_coefficient() {
    let root = terms("sqrt((10^20+3)^2 + x)", PRIME, 3);
    assert_eq!(root, terms("(10^20+3)*sqrt(1 + x/(10^20+3)^2)", PRIME, 3));
}

#[test]
fn floats_have_irrational_constants() {
    let problem =
        Problem::parse("exp(1) + Pi*x + 2^(1/2)*x^2 + LambertW(e)*x^3 + 300!/299!*x^4").unwrap();
    let Terms::Floats(found) = problem.domain(Domain::Float).terms(0..5).unwrap() else { panic!() };
    use std::f64::consts::{E, PI, SQRT_2};
    for (found, expected) in found.into_iter().zip([E, PI, SQRT_2, 1.0, 300.0]) {
        assert!((found / expected - 1.0).abs() < 1e-14, "{found} for {expected}");
    }
}

#[test]
fn long_chains_use_no_stack() {
    check(&[&("x + ".repeat(20_000) + "x"), &("1*".repeat(20_000) + "20001x")], "0 20001 0");
    check(&[&("1/(1-x*".repeat(150) + "1" + &")".repeat(150))], "1 1 2 5 14");
}
