//! Random problems, from a grammar that has every construct of the language.

use fastrand::Rng;

/// The name of the input that a problem may use.
pub const INPUT: &str = "G";

/// The choices for each symbol, apart by `¦`. A `<symbol>` in one is expanded in turn, and once the
/// budget is spent, only by its choices before `‖`. `@` and `#` are unknowns, and `¤` is a small modulus.
const GRAMMAR: &[(&str, &str)] = &[
    ("c", "1¦2¦3¦(-1)¦(-2)¦(1/2)¦0.25¦5¦¤¦(1+¤)"),
    ("m", "1¦2¦3"),
    ("start", "0¦0¦1¦2"),
    // Numbers that depend on k ≥ 0, and on n ≥ 0 too.
    (
        "w",
        "1¦<c>¦k¦(k+<m>)¦k^2¦(-1)^k¦2^k¦k!¦(1/k!)¦(1/(k+1))¦floor(k/2)¦(k mod 3)¦g(k)¦[k is odd]¦sigma(k+1)¦binomial(2*k,k)¦mu(k+1)‖<w>*<w>¦(<w> + <w>)¦if(k < <m>, <w>, <w>)",
    ),
    (
        "v",
        "1¦<c>¦n¦(n+1)¦(2*n-1)¦(-1)^n¦(1/(n+1))¦2^n¦gcd(n, 6)¦abs(n-4)¦max(n, 3)¦g(n)¦ceiling(n/3)¦tau(n+1)‖<v>*<v>¦(<v> - <v>)¦[n mod 3 == 1]",
    ),
    (
        "u",
        "1¦1¦1¦<w>¦<v>¦(n-k)¦(n+k)¦(n-k)^2¦binomial(n,k)¦binomial(n-1,k)¦binomial(n+1,k+1)¦binomial(n+k,k)¦2^(n-k)¦3^(n+k)¦(-1)^(n-k)¦(1/(n-k+1))¦g(n-k)¦gcd(n,k)¦(n*k + 1)¦<c>^(k*(n-k))¦(-1)^(n*k)¦2^(binomial(n,2) - binomial(k,2))¦(2^k)^(n-k)¦2^((n-k)*(n+k+1)/2)‖<u>*<u>¦(<u> + <u>)",
    ),
    // A known series.
    (
        "K",
        "<c>¦x¦(1 + ¤*x^6)¦(1+x)¦G(x)¦(1/(1-x))¦exp(x)¦(1-x^3)/(1-x)¦(1-sqrt(1-4*x))/(2*x)‖(<K> + <K>)¦<K>*<K>¦(<infinite>)¦(<finite>)¦<function>(x*<K>)¦Series_Reversion(x + x^2*<K>)¦(1 + x*<K>)^(<c>)",
    ),
    (
        "function",
        "exp¦sin¦cos¦tan¦sinh¦cosh¦tanh¦arctan¦arcsin¦arctanh¦arcsinh¦LambertW¦sec¦SEQ¦MSET¦PSET¦CYC",
    ),
    (
        "F",
        "(1-x^k)¦(1+x^k)¦(1-<c>*x^k)¦(1-x^(2*k-1))¦(1+x^k+x^(2*k))¦(1-k*x^k)¦(1-x^(k^2))¦(1-(-x)^k)¦(1-x^(3*k))/(1-x^k)¦(1+x^(k+1)*(1+x))",
    ),
    (
        "infinite",
        "Sum(<w>*x^k, k=<start>..oo)¦Sum(<w>*x^(2*k+1), k=0..oo)¦Sum(<w>*x^(k*(k+1)/2), k=0..oo)¦Sum(x^(k^2), k=-oo..oo)¦Sum(<w>*x^k/<F>, k=1..oo)¦Sum(x^(k^2)*<F>, k=1..oo)¦Sum(<w>*x^k, k=1..oo, k mod 3 != 1)¦Product(<F>, k=1..oo)¦Product(1/<F>, k=1..oo)¦Product(<F>^(<w>), k=1..oo)¦Product(<F>/<F>, k=1..oo)¦Product(<F>, k=1..oo, k is odd)¦Product(<F>, k=1..<m>+2)¦Sum(x^k/(1-k*x), k=0..oo)¦Sum(x^k*Product(1+j*x, j=1..k), k=0..oo)¦Sum(x^k*Sum(d, d|k), k=1..oo)¦Sum(sigma_2(k)*x^k, k=1..oo)¦Sum(x^k*Product(1 + j*x, j=1..k), k=0..oo)¦Sum(<w>*x^k*(1+x), k=0..oo)¦Sum(x^k*Sum(binomial(k,j)*g(j)*g(k-j), j=0..k), k=0..oo)¦Sum(x^floor(k/2)*<w>, k=0..oo)¦Sum(log(<F>)*<w>, k=1..oo)¦Sum(G(x^k)*x^k, k=1..oo)",
    ),
    // Long finite sums and products.
    (
        "factor",
        "(1 + k*x)¦(x + k + 1)¦(1 - <w>*x)¦(k*x^2 + <c>*x - 1)¦(¤ + k + x)‖<factor>*<factor>¦<factor>^2",
    ),
    (
        "finite",
        "Product(<factor>, k=<start>..40)¦Product(1/<factor>, k=<start>..40)¦Product(<factor>/<factor>, k=1..70, k is odd)¦Sum(<w>/<factor>, k=<start>..40)¦Sum(x^k/<factor> - <w>*x, k=0..35)¦Sum(<w>*<argument>^k, k=<start>..40)¦Sum(<w>/(1 + x)^(40-k), k=0..40)¦Product(x + k*x^2, k=1..40)/x^39¦Sum(x/(1 - (1-x)^(k mod 3 + 1)), k=1..40)",
    ),
    (
        "polynomial",
        "Product(<factor>, k=<start>..36)¦Sum(<w>*x^k, k=0..50)¦(1 + 2*x)^33/(1 + x^2)¦x^40 - <c>*x",
    ),
    ("argument", "(x + <c>)¦(<c> - 2*x)¦(1 + x + x^2)¦(1/(1 - x))¦(x + ¤)"),
    // A series whose coefficient k needs no later one of an unknown.
    (
        "S",
        "@(x)¦@(x)¦@(x)^2¦<K>¦@(<c>*x)¦@(x^<m>)¦x*@'(x)‖(<S> + <S>)¦(<S> - <S>)¦<S>*<S>¦<S>*<S>¦(<S>)^3¦<S>/(<c> + x*<S>)¦<function>(x*<S>)¦log(1 + x*<S>)¦(1 + x*<S>)^(<c>)¦(1 + x*<S>)^(<S>)¦Integral(<S>, x)¦diff(x*<S>, x)¦@(x/(1-x))¦@(x*<S>)¦binomial(<S>, 2)¦Sum(<w>*x^k*@(x^k), k=1..oo)¦Sum(subs(x*@(x), x, x^k)/k, k=1..oo)¦@(0)¦Sum(x^k*@(x)^k*<w>, k=0..oo)¦Sum(<w>*([x^k] @(x))*x^k, k=0..oo)¦Product((1-x^k)^([x^(k-1)] @(x)), k=1..oo)¦Product(1 + x^k*@(x), k=1..oo)¦Sum(@(x)^k, k=0..<m>)¦(1-(x*@(x))^3)/(1-x*@(x))",
    ),
    // A number that needs only terms before n ≥ 2.
    (
        "T",
        "#(n-1)¦#(n-2)¦<v>¦#(floor(n/2))¦<sum>¦<sum>¦<sum>‖(<T> + <T>)¦(<T> - <T>)¦<v>*<T>¦<c>*<T>¦if(n is even, <T>, <T>)¦if(n < 5, <T>, <T>)¦(floor(#(n-1)) mod 7)¦min(#(n-1), n)¦([x^n] (<K>))",
    ),
    (
        "sum",
        "Sum(<u>*#(k), k=<start>..n-<m>)¦Sum(<u>*#(n-k), k=<m>..n)¦Sum(<u>*#(k)*#(n-1-k), k=<start>..n-<m>)¦Sum(<u>*#(k)*#(n-k), k=1..n-1)¦Sum(#(k)*#(n-k), k=1..floor(n/2))¦Sum(#(k)*#(n-1-k), k=0..floor((n-<m>)/2))¦Sum(<u>*#(k)*#(n-k), k=1..floor(n/3))¦Sum(#(k)*#(n-k), k=ceiling(n/3)..n-1)¦Sum(<w>*#(k)*#(n-2*k), k=1..floor(n/2))¦Sum(<w>*#(k), k=floor(n/2)..n-1)¦Sum(<w>*#(n-k), k=1..min(n, 4))¦Sum(<w>*#(k), k|n, k<n)¦Sum(<u>*#(n-k), k=1..n, k is prime)¦Sum(Sum(d*<w>*#(n-k), d|k), k=1..n)¦Sum(<w>*#(n/k), k|n, k>1)¦Sum(<u>*#(k-1)*#(n/k-1), k|n)¦Sum(k*#(k), k|n+1, k<n+1, k is odd)¦Sum(sigma(k)*#(n-k), k=1..n)¦Sum(tau(k+1)*#(n-1-k), k=0..n-1)¦Sum(#(n-k)*Sum(d*#(d-1), d|k), k=1..n)¦Sum(Sum(#(k)*#(j)*#(n-1-k-j), j=0..n-1-k), k=0..n-1)¦Sum(#(floor(n/k)), k=2..n)¦Sum(<u>*#(k), k=0..n-1, k is even)¦Product(1 + k/n, k=1..<m>)¦Sum((#(k) + 1)*(#(n-1-k) - k), k=0..n-1)¦<nested>¦<nested>¦<nested>¦<nested>",
    ),
    (
        "ij",
        "1¦1¦(i+1)¦2^j¦(i+j)¦(i - 2*j + n)¦g(i+j)¦(i*j + 1)¦(-1)^(i+j)¦binomial(i+j, i)¦g(n-i-j)¦binomial(n,i)*binomial(n-i,j)",
    ),
    (
        "nested",
        "(Sum_{i+j+k=n-<m>} <ij>*#(i)*#(j)*#(k))¦(Sum_{i+j<n} <ij>*#(j)*#(i))¦(Sum_{i+j+k=n, i>0, j>0, k>=<m>} #(k)*#(j)*#(i)*<ij>)¦(Sum_{i+j<=n-<m>, i>=1} <ij>*#(i))¦(Sum_{0<=i<j<n} <ij>*#(i)*#(j))¦Sum(Sum(#(i)*#(j-i)*#(n-1-j), j=i..n-1), i=<start>..n-1)¦Sum(Sum(<ij>*#(j)*#(i-j)*#(n-1-i), j=0..i), i=0..n-1)¦(Sum_{i+j+k+l=n-2} #(i)*#(j)*g(k)*#(l))¦(Sum_{i+j=n, i>0, j>0, i<5} #(i)*#(j))",
    ),
    // Problems whose far terms need no run of all the earlier ones.
    (
        "mode",
        "<c>¦n¦n^2¦(-1)^n¦2^(n+1)¦(1/3^n)¦binomial(n+2, 3)¦g(n)‖<mode>*<mode>¦(<mode> - <mode>)",
    ),
    (
        "linear",
        "#(n-1)¦<c>*#(n-2)¦#(n-1)/<c>¦<mode>¦Sum(g(k)*#(n-k), k=1..2)¦Sum(#(k), k=n-2..n-1)¦Sum(k*#(n-k), k=1..n)¦Sum(#(k), k=0..n-1)¦([x^(n-1)] (<rational>))¦if(n < 9, n, #(n-2))‖(<linear> + <linear>)¦(<linear> - <c>*<linear>)",
    ),
    (
        "rational",
        "x¦<c>¦G(x)¦(1/(1 - x - x^2))¦(1/(<c> + x^<m>))¦Sum((k+1)*<c>^k*x^(2*k), k=<start>..oo)¦Product(1/(1 - x^k), k=1..3)¦(x/(1 - (1-x)^2))‖(<rational> + <rational>)¦<rational>*<rational>¦(<rational>)^2¦(1/(1 - x*<rational>))¦diff(<rational>, x)¦subs(<rational>, x, x/(1+x))",
    ),
    (
        "last",
        "<v>*a(n-1)¦a(n-2)*<v>¦-a(n-2)¦<mode>‖(<last> + <last>)¦(<last> - <last>)*<v>¦a(n-1)^2",
    ),
    (
        "short",
        "a(n) = a(n-1) + <last>; <first>¦a(n) = <last> - n*a(n-2); <first>¦a(n+1) = (n^2*a(n) + <last>)/(n+3); <first>; a(2) = 1",
    ),
    (
        "far",
        "<rational>¦E.g.f.: <rational>¦A(x) = <rational> + x*<rational>*A(x)¦(1 - x)*A(x) - x^2*A(x) = <rational>¦A(x) = 1 + x*B(x) + x*A(x); B(x) = <rational>*A(x) - x^2*B(x)¦a(n) = <linear> + <linear>; <first>¦a(n) = <linear> + <linear>; <first>; a(7) = 1/¤¦<c>*a(n+1) - a(n) = <linear> for n > 0; <first>¦a(n) = <linear> + b(n); b(n) = <linear>; <first>; b(0) = 1; b(1) = <c>¦a(n) = <v>*<mode>¦a(n) = binomial(2*n, n)/(n+1) + <v>¦a(n) = Sum(<u>*<w>, k=0..n)¦a(n) = a(floor(n/2)) + <v>*a(floor(n/3)); <first>¦a(n) = <v>*a(n-1) + <v>*a(n-2) + a(1); <first>¦a(n) = b(n-1) + n*a(n-2); b(n) = a(n) - <v>; <first>",
    ),
    (
        "residual",
        "A(x)^3 + A(x) - 2 + x*<S>¦A(x)*exp(A(x) - 1) - 1 + x*<S>¦A(x)*A(3*x) - 1 + x*<S>¦A(x)^2 + x*A(x)*A'(x) + A(x^2) - 2 + x*<S>¦(A(x) - 1)/(1 + A(x)) + log(A(x))*(1 + x*<K>) + x*<S>¦sqrt(A(x))*(2 + x) + Integral(A(x)^2, x)/x - 3 + x*<S>",
    ),
    (
        "closed",
        "exp(x*<K>)¦<K>/(<c> + x*<K>)¦x^2/(sin(x) + x^2*<K>)¦log(1 + x*<K>)¦(<K> + exp(x))^37¦(sin(x) - x)^20/x^60¦(2 + x*<K>)^(-1000003)",
    ),
    // Series whose coefficients are taken, which depend on n.
    (
        "unit",
        "(1+x)¦(1 + x + x^2)¦(<c> - x^2)¦(1/(1 - x))¦(x + 1/x)¦(x + <c>*x^2)¦exp(x)¦(1 + x*G(x))",
    ),
    (
        "power",
        "<unit>^n¦<unit>^(2*n+1)¦(1/<unit>^n)¦exp(n*x + x^2)¦(1 - n*x)^(-1)¦Product(1 + k*x, k=1..n)¦<K>‖<power>*<power>¦<v>*<power>¦(<power> + <power>)",
    ),
    ("place", "n¦n¦(2*n)¦(n+<m>)¦(n-<m>)¦0¦5"),
    (
        "named",
        "Fibonacci(n-3)¦Lucas(2*n)¦Jacobsthal(n-2)¦Bell(n)¦Bernoulli(n)¦Stirling2(n+2, n)¦Stirling1(n, 2)¦numbpart(n-1)¦harmonic(n, 2)¦Pochhammer(1/2, n)¦prime(n+1)¦LegendreP(n, 3)¦(1/2 + 1/3 + ... + 1/(n+1))¦hypergeom([-n, 1/2], [2], -4)",
    ),
    (
        "special",
        "eta(x)¦theta_4(x^2)¦ramanujan_f(-x, x^2)¦polylog(2, x/(1+x))¦hypergeom([1/2, <m>], [2], 4*x)¦BesselI(1, 2*x)¦cos(sqrt(x))¦sqrt(Pi)*erf(x)¦QPochhammer(-x, x^2)¦ChebyshevT(3, x)¦(x + x^3 + x^5 + ...)",
    ),
    ("kernel", "1¦(x - t)¦exp(x - t)¦(x + t)¦x*t¦cos(x - t)*t¦A(x - t)"),
    (
        "reach",
        "a(n) = [x^<place>] (<power>)¦a(n) = ([x^<place>] (<power>)) + <named>¦a(n) = <named>*<v>¦<special>*<special>¦A(x) = <special> + x*<S>¦A(x) = <K> + Integral(<kernel>*A(t), t=0..x)¦a(n) = Sum(T(n, k)*<w>, k=0..n); <table>¦1/F(<start>); F(k) = <member>¦F(1)*<K>; F(k) = <member>¦F_0; F_k' = F_{k+1}*(<c> + k*F_k); F_k(0) = 1",
    ),
    (
        "member",
        "1 - <w>*x/F(k+1)¦2*k + 1 - x^2/F(k+1)¦1/(1 - x*(k+1)*F(k+1))¦1 + x^(k+1)*F(k+1)*F(k+2)¦exp(x*F(k+1))",
    ),
    (
        "entry",
        "T(n-1, k)¦T(n-1, k-1)¦T(n-2, k-1)¦T(n-1, k+1)¦T(n, k-1)¦Sum(T(n-1, j), j=0..k)‖<u>*<entry>¦(<entry> + <entry>)",
    ),
    (
        "table",
        "T(0, 0) = 1; T(n, k) = <entry> + <entry> for n > 0¦T(n, 0) = <v>; T(n, k) = <entry> + <entry> for 0 < k <= n¦T(n, k) = [x^k] (<power>)",
    ),
    // A series whose coefficients are polynomials in y.
    (
        "Y",
        "y¦(1 + y)¦A(x, y)¦A(x, y)^2¦A(y*x, y)¦<K>¦(1 + x)^y¦Sum(y^k*x^k*<w>, k=0..oo)¦Product(1 + y*x^k, k=1..oo)¦Sum(x^k*y/(1 - y^k*x^k), k=1..oo)¦MSET(x*y + x^2)¦(1 - y^3)/(1 - y)‖(<Y> + <Y>)¦<Y>*<Y>¦<Y>/(<c> + x*<Y>)¦exp(x*<Y>)¦(1 + x*<Y>)^(<c>)¦Integral(<Y>, x)",
    ),
    (
        "rows",
        "A(x, y) = 1 + x*y + x*<Y>¦A(x, y) = y + x*<Y>*<Y>¦diff(A(x, y), x) = y + <Y>; A(0, y) = 1¦A(x, y)^2 + x*(y + <Y>) = 1; A(0, y) = 1",
    ),
    ("first", "a(0) = <c>; a(1) = <c>"),
    (
        "one",
        "A(x) = <c> + x*<S>¦A(x) = <K> + x^<m>*<S>¦A(x)*(2 + x) - x*<S> = <K>¦A(x)^2 + x*<S> = 1; A(0) = 1¦A'(x) = <S>; A(0) = <c>¦A''(x) + <S> = 0; A(0) = <c>; A'(0) = <c>¦A(x) + x*A'(x) = <c> + x*<S>¦E.g.f.: A(x) = 1 + Integral(<S>, x)¦<K>¦<infinite>¦A(x) = f(x*<S>); f(t) = 1/(1 - t - t^2)",
    ),
    (
        "two",
        "A(x) = <c> + x*<S>; B(x) = <c> + x*<S>¦A(x) = B(x)^2 + x*<S>; B(x) = 1 + x*<S>¦A'(x) = <S>; B'(x) = <S>; A(0) = 1; B(0) = <c>",
    ),
    (
        "alone",
        "a(n) = <T> + <T>; <first>¦a(n) = <T> for n >= 2; <first>¦(n+1)*a(n) = <T> - a(n); <first>¦a(n) = <T> if n is odd; otherwise a(n) = <T>; <first>¦a(n) = <T> + Sum(<u>*a(k), k=0..n)/7; <first>¦a(2*n) = a(n) + <v>; a(2*n+1) = a(n) - <c>*a(n+1); <first>¦a(n+2) = <v>*a(n+1) + <v>*a(n); <first>¦n*a(n) = <c>*Sum(<w>*a(n-k), k=1..n); a(0) = <c>¦a(n+1) = Sum(a(k)*a(n-k+1), k=1..n)/n; a(1) = <c>¦a(n) = Sum(<u>*<w>, k=0..n)¦a(n) = Sum(<u>*a(k), k=1..n-1); a(1) = 1",
    ),
    ("pair", "a(n) = <T> + b(n); b(n) = <T>; <first>; b(0) = 1; b(1) = <c>"),
    (
        "mixed",
        "a(n) = <T> + ([x^(n-1)] (B(x)^2)); <first>; B(x) = 1 + x*Sum(a(k)*x^k, k=0..oo)¦B(x) = exp(Sum(a(k)*x^k/k, k=1..oo)); a(n) = <T> + ([x^(n-1)] B(x)); <first>",
    ),
];

/// The kinds of problem: the symbol, the letters of the unknowns, and how many terms to compare.
const KINDS: &[(&str, &str, usize)] = &[
    ("one", "A", 9),
    ("one", "A", 9),
    ("one", "A", 9),
    ("two", "AB", 7),
    ("alone", "a", 24),
    ("alone", "a", 24),
    ("alone", "a", 24),
    ("pair", "ab", 16),
    ("mixed", "a", 8),
    ("reach", "A", 8),
    ("reach", "A", 8),
    ("reach", "A", 8),
];

/// An expression that is 0 for one series A with A(0) = 1, which it does not give explicitly.
pub fn residual(rng: &mut Rng) -> String {
    let mut budget = rng.usize(..3);
    expand(rng, "residual", "A", &mut budget).replace('¤', "7")
}

/// A problem in two variables, or a table.
pub fn rows(rng: &mut Rng, modulus: u128, is_table: bool) -> String {
    let mut budget = rng.usize(..4);
    expand(rng, if is_table { "table" } else { "rows" }, "", &mut budget)
        .replace('¤', &modulus.to_string())
}

/// A series with no unknown.
pub fn known(rng: &mut Rng) -> String {
    let mut budget = rng.usize(..3);
    expand(rng, "closed", "", &mut budget).replace('¤', "7")
}

/// A problem with far terms. It has no `b` unless it defines one.
pub fn far(rng: &mut Rng, modulus: u128) -> String {
    let (mut budget, mut fork) = (rng.usize(..4), rng.clone());
    let text = expand(&mut fork, "far", "ab", &mut budget.clone());
    let text = if text.contains("b(n) =") { text } else { expand(rng, "far", "a", &mut budget) };
    text.replace('¤', &modulus.to_string())
}

/// A recurrence on its last two terms.
pub fn short(rng: &mut Rng) -> String {
    let mut budget = rng.usize(..4);
    expand(rng, "short", "a", &mut budget).replace('¤', "7")
}

/// A long polynomial or quotient of two, and a series with a constant term to put into it.
pub fn substitution(rng: &mut Rng, modulus: u128) -> [String; 2] {
    ["polynomial", "argument"]
        .map(|symbol| expand(rng, symbol, "", &mut 0).replace('¤', &modulus.to_string()))
}

fn expand(rng: &mut Rng, symbol: &str, unknowns: &str, budget: &mut usize) -> String {
    let all = GRAMMAR.iter().find(|rule| rule.0 == symbol).expect("a symbol of the grammar").1;
    let (leaves, others) = all.split_once('‖').unwrap_or((all, ""));
    let goes_deeper = !others.is_empty() && *budget > 0 && rng.bool();
    *budget -= usize::from(goes_deeper);
    let choices: Vec<_> = if goes_deeper { others } else { leaves }.split('¦').collect();
    let (mut text, mut rest) = (String::new(), choices[rng.usize(..choices.len())]);
    while let Some(next) = rest.chars().next() {
        rest = &rest[next.len_utf8()..];
        let inner =
            rest.split_once('>').filter(|(inner, _)| inner.chars().all(char::is_alphabetic));
        match (next, inner) {
            ('<', Some((inner, after))) => {
                text += &expand(rng, inner, unknowns, budget);
                rest = after;
            }
            ('@' | '#', _) => text.extend(unknowns.chars().nth(rng.usize(..unknowns.len()))),
            _ => text.push(next),
        }
    }
    text
}

/// The text of a problem, and a number of terms that the reference finds quickly.
pub fn problem(rng: &mut Rng, modulus: u128) -> (String, usize) {
    let (symbol, unknowns, count) = KINDS[rng.usize(..KINDS.len())];
    let mut budget = rng.usize(1..6);
    (expand(rng, symbol, unknowns, &mut budget).replace('¤', &modulus.to_string()), count)
}
