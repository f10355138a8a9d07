//! What has no meaning, no solution or too many is refused with the reason and the place.

use relaxis::ErrorKind;

use crate::refusal;

/// Each text, the words that its message has, and the part of it that the error points to.
#[track_caller]
fn refuses(kind: ErrorKind, cases: &[(&str, &str, &str)]) {
    for &(text, words, place) in cases {
        let error = refusal(text);
        assert_eq!(error.kind(), kind, "{text}: {error}");
        assert!(error.to_string().contains(words), "{text}: {error}");
        assert_eq!(&text[error.span().unwrap_or_default()], place, "{text}: {error}");
    }
}

#[test]
fn syntax() {
    refuses(
        ErrorKind::Syntax,
        &[
            ("", "expected an equation", ""),
            ("A = 1 + x*(A^2", "never closed", "("),
            ("1/(1-x]", "closed by", "]"),
            ("A = 1 +", "expected an expression", "+"),
            ("A = ", "each side", "A ="),
            ("1 + x ? 2", "unexpected character", "?"),
            ("1 000*x", "expected an operator", "000"),
            ("A = 1 + 0,5*x", "decimal point", "5*x"),
            ("Sum_{k} x^k", "expected a range", "k"),
            ("binomial(3)*x", "two arguments", "binomial(3)"),
            ("Integral x", "dx", "Integral"),
        ],
    );
}

#[test]
fn ambiguous_spellings() {
    for text in [
        "1/2x",
        "1/(1-x)(1-2x)",
        "sin x/2",
        "sin^-1(x)",
        "e^2x",
        "Sum_{k>=1} x^2k",
        "y = x + y(x + y)",
        "d/dx(x^2)*x",
        "Sum_{n>=0} Product_{k=1..n} (1+k*x) * x^n",
        "1/Sum_{k>=0} x^k * (1-x)",
        "n^2",
    ] {
        assert!(refusal(text).to_string().contains("ambiguous"), "{text}: {}", refusal(text));
    }
}

#[test]
fn unknown_names() {
    refuses(
        ErrorKind::UnknownName,
        &[
            ("A = 1 + x*epx(A)", "did you mean `exp`", "epx"),
            ("Tree = x*exp(tre)", "did you mean `Tree`", "tre"),
            ("F = 1 + x*G*F", "no equation defines it", "G"),
            ("a(n) = b(n-1)", "unknown function `b`", "b"),
            ("1/(1 - x - y)", "unknown name `y`", "y"),
        ],
    );
}

#[test]
fn divergence() {
    for text in [
        "Sum_{k>=1} x",
        "Sum_{k>=1} x^100/2^k",
        "Sum_{k>=0} (1+x)^k/2^k",
        "Sum_{k>=1} x^(k mod 50)",
        "Sum_{k>=1} x^(100-k)",
        "Product_{k>=1} (2 + x^k)",
        "Product_{k>=1} (1 + x/k^2)",
        "x*Sum_{k>=1} 1/k^2",
        "A = 1 + x*Sum_{k>=1} A(x^k)",
    ] {
        assert_eq!(refusal(text).kind(), ErrorKind::Divergent, "{text}: {}", refusal(text));
    }
}

#[test]
fn recurrences_without_one_solution() {
    refuses(
        ErrorKind::Undetermined,
        &[
            (
                "a(0) = 1; a(n) = a(n-1) + a(n-2)",
                "a(1), which needs a(-1)",
                "a(n) = a(n-1) + a(n-2)",
            ),
            ("a(n) = a(n)", "does not determine a(0)", "a(n) = a(n)"),
            ("a(n) = a(n)^2 + 1", "other than linearly", "a(n)^2"),
            ("a(n) = 1 for n < 3", "nothing determines a(3)", "a(n) = 1"),
        ],
    );
    refuses(
        ErrorKind::Contradiction,
        &[
            ("a(n) = a(n) + 1", "no solution", "a(n) = a(n) + 1"),
            ("a(n) = n; a(2n) = n", "a(2), 2 and 1,", "a(2n) = n"),
            ("a(0) = 1; a(0) = 2; a(n) = n", "contradict", "a(0) = 2"),
        ],
    );
}

#[test]
fn constants_outside_the_ring() {
    refuses(
        ErrorKind::NotInRing,
        &[
            ("Pi*x", "not rational", "Pi"),
            ("x + 2^(1/2)", "not rational", "2^(1/2)"),
            ("e*x", "exp(1)", "e"),
        ],
    );
    assert!(refusal("Sum_{k>=0} x^k/(k-5)").to_string().contains("division by zero"));
}

#[test]
fn limits() {
    let doubling: String = (0..60).map(|i| format!("; p{} = p{i} + p{i}", i + 1)).collect();
    for text in [
        "(".repeat(5000) + "x" + &")".repeat(5000),
        "x^".repeat(5000) + "1",
        "sin ".repeat(5000) + "x",
        "d/dx ".repeat(5000) + "x",
        "x".to_owned() + &"'".repeat(5000),
        "Sum_{k=1..2} ".repeat(20) + "x",
        format!("A = p60*x; p0 = 1{doubling}"),
        "9^9^9^9*x".into(),
        "(1+x)^(2^(2^20))".into(),
        "(10^9)!*x".into(),
        "x*Sum_{k=1..10^6} 1/k".into(),
        "x*(1/3^500000 + 1/2^900000)".into(),
        "x*gcd(3^900000, 2^900000 + 1)".into(),
        "d^100000/dx^100000 exp(x)".into(),
        "A = 1 + x*A*a(10^9)".into(),
        "1e999999999*x".into(),
        "x*Sum_{k=1..10^12} k".into(),
        "Product_{k=1..10^9} (k + x)".into(),
        "a(n) = b(n+1); b(n) = a(n) + 1".into(),
        "a(0) = 1; a(n) = Sum_{k=0..n} binomial(n, 2k)*a(n+1-2k)".into(),
        "a(n) = n^n - Sum_{k=1..n} k^k*a(n+k)".into(),
        "x*3^(2^22)".into(),
        "sqrt(3^(2^19) + x)".into(),
        "x*Sum_{k=1..10^6} sigma(10^15 + k)".into(),
        "x*Sum_{k=1..10^6} Sum_{d|10^15 + k} 1".into(),
        "(sin(x)^2 + cos(x)^2 - 1)/x^(2^24 + 1)".into(),
        "Sum_{k=1..1000} d^2000/dx^2000 exp(k*x)".into(),
    ] {
        let error = refusal(&text);
        assert_eq!(error.kind(), ErrorKind::Limit, "{:.40}: {error}", text);
        assert!(error.to_string().contains("the limit is"), "{error}");
    }
}
