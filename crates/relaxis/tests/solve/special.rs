//! The special functions and the named sequences, against identities and other definitions.

use crate::{check, modulo, parse, record, refused, terms};
use relaxis::equation::{Domain, NoteKind};

#[track_caller]
fn agree(pairs: &[(&str, &str)]) {
    for (a, b) in pairs {
        assert_eq!(terms(&parse(a), 0..14), terms(&parse(b), 0..14), "{a}");
        assert_eq!(
            terms(&modulo(a, 998_244_353), 0..70),
            terms(&modulo(b, 998_244_353), 0..70),
            "{a}"
        );
    }
}

#[test]
fn more_set_phrases_are_read() {
    check(&[
        ("a(n) = a(n-1) + a([n/2]), a(0) = 1", "1, 2, 4, 6, 10, 14"),
        ("a(0) = 1; a(n) = 1 + sum(a(0) to a(n-1))", "1, 2, 4, 8"),
        ("a(n) = 3*a(n-2), starting 1, 5.", "1, 5, 3, 15"),
        ("a(0) = 1, a(n) = 2*a(n-1) for all positive integers n.", "1, 2, 4"),
        ("Sum_{k>=1} tau(k)*x^k, where tau is the number of divisors (A000005).", "0, 1, 2, 2, 3"),
        ("G.f.: 1/(1-3*x). - _A. Name_ in her 1990 thesis", "1, 3, 9"),
    ]);
    refused(&[("Sum_{k>=1} tau(k)*x^k, where tau is the sum of divisors (A000203).", "prose")]);
}

#[test]
fn any_name_may_be_what_an_equation_determines() {
    check(&[
        ("Sum_{n>=0} count(n)*x^n = 1/(1-2x)", "1, 2, 4, 8"),
        ("Sum_{n>=0} eta(n)*x^n = 1/(1-2x)", "1, 2, 4, 8"),
        ("Product_{n>=1} (1-x^n)^prime(n) = 1-2x", "0, 2, 1, 2, 3, 6"),
        ("x*prime^2 - prime + 1 = 0", "1, 1, 2, 5"),
        ("A = x*eta; e = 2; t = 3; a = 5", "0, 30, 0"),
    ]);
}

#[test]
fn what_may_be_meant_otherwise_is_said() {
    check(&[
        ("Vec(q*eta(q + O(q^20))^24)", "0, 1, -24, 252"),
        ("hypergeom([-2], [-4], x)", "1, 1/2, 1/12, 0, 0, 0, 0"),
        ("a(n) = ChebyshevU(n-3, 2) + ChebyshevT(n-3, 2)/1000", "-1987/500, -993/1000, 1/500"),
        ("a(n) = m*r, where m = floor(n/2), r = n - m", "0, 0, 1, 2, 4, 6"),
    ]);
    crate::warned(&[
        ("q*eta(q)^24", "read as `dedekind_eta`"),
        ("Expansion of 1/(1-2x) in powers of x^2", "power 1 is not 0"),
    ]);
}

#[test]
fn modular_forms_satisfy_their_identities() {
    agree(&[
        ("eta(x)", "Product_{k>=1} (1 - x^k)"),
        ("eta(q)^24", "(eisenstein_4(q)^3 - eisenstein_6(q)^2)/1728"),
        ("q^(-1/24)*eta(q)", "QPochhammer(q, q)"),
        ("eisenstein_2(x)", "1 + 24*x*diff(eta(x), x)/eta(x)"),
        ("theta_3(q)^4", "theta_2(q)^4 + theta_4(0, q)^4"),
        ("theta_3^2", "1 + 4*Sum_{k>=1} x^k/(1 + x^(2*k))"),
        ("cubic_a(q)^3", "cubic_b(q)^3 + cubic_c(q)^3"),
        ("ramanujan_f(x, x^3)", "ramanujan_psi(x)"),
        ("ramanujan_f(-x, -x^2)", "ramanujan_f(-x)"),
        (
            "chi(x)*f(x) in powers of x where chi(), f() are Ramanujan theta functions.",
            "ramanujan_phi(x)",
        ),
        ("ramanujan_chi(x)", "QPochhammer(-x, x^2)"),
        ("AGM(theta_3(q)^2, theta_4(q)^2)", "1"),
    ]);
    let warns =
        |text| record(&parse(text), 0..3).0.notes.iter().any(|note| note.kind == NoteKind::Reading);
    assert!(warns("1/eta(q)") && warns("eta(x)^24") && !warns("Expansion of eta(q)^24"));
    refused(&[("theta_3(2*z)", "nome"), ("theta_2(q)", "root")]);
}

#[test]
fn hypergeometric_functions_satisfy_theirs() {
    agree(&[
        ("x*hypergeom([1, 1], [2], x)", "-log(1 - x)"),
        ("2F1(1/2, 1; 2; 4*x)", "C = 1 + x*C^2"),
        ("0F1(; 1/2; x^2/4)", "cosh(x)"),
        ("a(n) = hypergeom([-n, n + 1], [1], -1)", "1/sqrt(1 - 6*x + x^2)"),
        ("BesselJ(1, x)", "-diff(BesselJ(0, x), x)"),
        ("BesselJ(-1, x)", "-BesselJ(1, x)"),
        ("BesselI(0, 2*sqrt(x))", "Sum_{k>=0} x^k/k!^2"),
        ("2/Pi*EllipticK(4*sqrt(x))", "a(n) = binomial(2*n, n)^2"),
        ("2*EllipticE[16*x]/Pi", "a(n) = binomial(2*n, n)^2/(1 - 2*n)"),
        ("sqrt(Pi)/2*erf(x)", "Integral exp(-x^2) dx"),
        ("polylog(-1, x/(1 + x))", "x*(1 + x)"),
        ("sinh(sqrt(x))/sqrt(x)", "Sum_{k>=0} x^k/(2*k + 1)!"),
    ]);
    assert_eq!(
        terms(&parse("EllipticK[x]").domain(Domain::Float), 0..1),
        [std::f64::consts::FRAC_PI_2.to_string()]
    );
    refused(&[
        ("a(n) = hypergeom([1, n + 1], [3], 1/2)", "does not converge"),
        ("hypergeom(x)", "two lists"),
    ]);
}

#[test]
fn orthogonal_polynomials_have_their_generating_functions() {
    agree(&[
        ("a(n) = ChebyshevT(n, 3)", "(1 - 3*x)/(1 - 6*x + x^2)"),
        ("a(n) = ChebyshevU(n, 3)", "1/(1 - 6*x + x^2)"),
        ("a(n) = LegendreP(n, 5)", "1/sqrt(1 - 10*x + x^2)"),
        ("a(n) = GegenbauerC(n, 3/2, 2)", "(1 - 4*x + x^2)^(-3/2)"),
        ("a(n) = HermiteH(n, 2)", "E.g.f.: exp(4*x - x^2)"),
        ("a(n) = LaguerreL(n, 2, -3)", "exp(3*x/(1 - x))/(1 - x)^3"),
        ("a(n) = JacobiP(n, 1, 1, 2)*(n + 2)/2", "a(n) = GegenbauerC(n, 3/2, 2)"),
        ("ChebyshevT(5, cos(x))", "cos(5*x)"),
    ]);
    refused(&[
        ("a(n) = LegendreP(n - 2, 3)", "at least 0"),
        ("a(n) = Pochhammer(2, n + 1/2)", "integer"),
    ]);
}

#[test]
fn named_sequences_follow_their_recurrences() {
    agree(&[
        ("a(n) = Fibonacci(n - 3)", "(2 - 3*x)/(1 - x - x^2)"),
        (
            "a(n) = Lucas(n) + Pell(n) + Jacobsthal(n)",
            "(2 - x)/(1 - x - x^2) + x/(1 - 2*x - x^2) + x/(1 - x - 2*x^2)",
        ),
        ("a(n) = Bell(n)", "a(n) = Sum_{k=0..n} Stirling2(n, k)"),
        ("a(n) = Bell(n)", "b(0) = 1; b(n) = Sum_{k=0..n-1} binomial(n-1, k)*b(k)"),
        ("a(n) = Bernoulli(n)", "b(0) = 1; b(n) = -Sum_{k=0..n-1} binomial(n+1, k)*b(k)/(n+1)"),
        ("a(n) = Euler(2*n)", "b(0) = 1; b(n) = -Sum_{k=0..n-1} binomial(2*n, 2*k)*b(k)"),
        ("a(n) = abs(Stirling1(n + 1, 2))", "a(n) = n!*harmonic(n)"),
        (
            "a(n) = numbpart(n) - PartitionsQ(n)",
            "Product_{k>=1} 1/(1 - x^k) - Product_{k>=1} (1 + x^k)",
        ),
        ("a(n) = Pochhammer(3, n)", "E.g.f.: (1 - x)^(-3)"),
        ("a(n) = primepi(prime(n + 1)) + hammingweight(n) + valuation(n!, 2)", "a(n) = 2*n + 1"),
        ("c(x^2), where c(x) is the g.f. of A000108.", "C = 1 + x^2*C^2"),
        ("a(n) = A001006(n)", "M = 1 + x*M + x^2*M^2"),
    ]);
    check(&[
        ("a(n) = prime(n + 1)", "2, 3, 5, 7, 11, 13"),
        ("a(n) = sigma(n + 1, 2) + bigomega(12) - PrimeNu(12)", "2, 6, 11, 22"),
        ("a(n) = denominator(Bernoulli(2*n))", "1, 6, 30, 42"),
        ("Sum_{k>=2} x^Fibonacci(k)", "0, 1, 1, 1, 0, 1, 0, 0, 1"),
    ]);
    assert_eq!(terms(&modulo("Fibonacci(10^18)", 1_000_000_007), 0..1), ["209783453"]);
    refused(&[("prime(10^9)", "limit"), ("Fibonacci(10^18)", "limit")]);
}

#[test]
fn the_text_may_use_any_of_these_names_for_itself() {
    check(&[
        ("eta = 1 + x*eta^2", "1, 1, 2, 5"),
        ("eta(x)*exp(eta(x)) = x", "0, 1, -1, 3/2"),
        ("sin(beta(x)) = x", "0, 1, 0, 1/6"),
        ("theta_n = 2*theta_{n-1}; theta_2 = 1; theta_0 = 7", "7, 14, 1, 2"),
        ("Bell(n) = 2*Bell(n-1); Bell(0) = 1", "1, 2, 4"),
        ("2F1(x, 3); F1(u, v) = u*v", "0, 6, 0"),
    ]);
}
