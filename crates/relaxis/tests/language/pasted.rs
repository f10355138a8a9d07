//! The same series in the notation of each source.

use crate::check;

#[test]
fn tex() {
    check(
        &[
            r"\[ M(z) = 1 + z\,M(z) + z^{2}\,M(z)^{2}. \]",
            r"$$\frac{1-x-\sqrt{1-2x-3x^2}}{2x^2}$$",
            r"m_n = \sum_{k=0}^{\lfloor n/2 \rfloor} {n \choose 2k} \binom{2k}{k} \frac1{k+1}",
            r"m_n = \sum_{0 \le 2k \le n} \frac{n!}{(n-2k)!\,k!\,(k+1)!} + \delta_{n,-1}",
            r"\begin{aligned} M &= 1 + x N \\ N &= M \left( 1 + x M \right) \end{aligned}",
            r"{\displaystyle M_{0}=M_{1}=1\quad {\text{and}}\quad M_{n}={\frac {2n+1}{n+2}}M_{n-1}+{\frac {3n-3}{n+2}}M_{n-2}}",
        ],
        "1 1 2 4 9 21 51",
    );
    check(
        &[
            r"\dot y = 1 + y^2, \quad y(0) = 0",
            r"\frac{dy}{dx} = 1 + y^2,\; y(0) = 0",
            r"y = \int_0^x (1 + y(t)^2)\,\mathrm{d}t",
        ],
        "0 1 0 1/3 0 2/15",
    );
    check(&[r"\sqrt[4]{1+x}", r"(1+x)^{\frac14}", r"(1+x)^{1 \over 4}"], "1 1/4 -3/32 7/128");
    check(
        &[
            r"a_n = \begin{cases} n/2 & \text{if } n \equiv 0 \pmod 2 \\ 3n+1 & \text{otherwise} \end{cases}",
            r"a(n)={\begin{cases}n/2&{\text{if }}n\equiv 0{\pmod {2}}\\3n+1&{\text{if }}n{\bmod {2}}=1\end{cases}}",
        ],
        "0 4 1 10 2 16",
    );
    check(&["a_n = n2^{n-1}", r"a_n = \sum_{k=0}^{n} k \binom nk"], "0 1 4 12 32");
}

#[test]
fn algebra_systems() {
    check(
        &[
            "a[0] = 1; a[n_] := a[n] = Sum[Binomial[n-1, k] a[k], {k, 0, n-1}]",
            "a[0] = 1; a[n_ /; n > 0] := Sum[Binomial[n-1, k-1] a[n-k], {k, n}]",
            "a[n_] := n! SeriesCoefficient[Exp[Exp[x] - 1], {x, 0, n}]",
            "a := n -> piecewise(n = 0, 1, add(binomial(n-1, k)*a(k), k = 0..n-1))",
            "a(n) = if(n < 1, 1, sum(k=0, n-1, binomial(n-1, k)*a(k)))",
            "my(x='x+O('x^30)); Vec(serlaplace(exp(exp(x) - 1)))",
            "serlaplace(exp(exp(x + O(x^20)) - 1))",
            "a(n) = sum(binomial(n-1, k)*a(k) for k in range(n)), a(0) = 1",
        ],
        "1 1 2 5 15 52",
    );
    check(
        &[
            "{y''[x] == -y[x], y[0] == 0, y'[0] == 1}",
            "dsolve({diff(y(x), x$2) + y(x) = 0, y(0) = 0, D(y)(0) = 1}, y(x))",
            "{diff(y(x), x$3) = -diff(y(x), x), y(0) = 0, D(y)(0) = 1, (D@@2)(y)(0) = 0}",
            "Eq(Derivative(y(x), x, 2), -y(x)); y(0) = 0; y(x).diff(x).subs(x, 0) = 1",
            "f(x).diff(x) - sp.cos(x) = 0, f(0) = 0",
            "sum((-1)**k*x**(2*k+1)/factorial(2*k+1), k, 0, oo)",
        ],
        "0 1 0 -1/6 0 1/120",
    );
    check(
        &[
            "a[n_] := Sum[k, {k, 1, n, 2}]",
            "a(n) = sum(k=1, n, gcd(k, 2)==1)^2",
            "a[n_] := Sum[k Boole[OddQ[k]], {k, n}]",
            "a[n_] := If[EvenQ[n], n/2, (n+1)/2]^2",
            r"k = 2; a(n) = ((n+1)\k)^2",
            "a := n -> (iquo(n, 2) + irem(n, 2))^2",
        ],
        "0 1 1 4 4 9",
    );
    check(&["a(n) = iquo(n - 3, 2) + 10*irem(n - 3, 2)"], "-11 -1 -10 0 10");
}

#[test]
fn contest_editorials() {
    check(
        &[
            "dp[0] = 1, dp[i] = dp[i−1] + dp[i//2]",
            "f_0 = 1; f_j = f_{j—1} + f_{⌊j/2⌋}",
            "MOD = 10^9+7; dp[0] ← 1; dp[len] ← (dp[len-1] + dp[len//2]) % MOD, 1 ≦ len",
            "ways[0] = 1; ways[s] = ways[s – 1] + ways[floor(s/2)]",
        ],
        "1 2 4 6 10 14",
    );
}

#[test]
fn oeis() {
    check(
        &[
            "(2) A(x) = 1 + x*A(x)^2",
            "G.f. A(x) satisfies: (1) A(x) = 1 + x*A(x)^2. (2) A(x) = 1/(1 - x*A(x)).",
            "Catalan numbers: a(n) = binomial(2n, n)/(n+1). - _A. Name_, Jan 01 2001",
            "D-finite with recurrence: (n+1)*a(n) + 2*(1-2*n)*a(n-1) = 0, a(0) = 1.",
            "G.f.: (1 - sqrt(1 - 4*x^2))/(2*x^2) (even powers only).",
            "Let b(n) = binomial(2n, n). Then a(n) = b(n)/(n+1).",
            r"a(n) = binomial(2*n, n)/(n+1) \\ Catalan numbers",
            "a(n) = 1 for n = 0, 1; a(n) = Sum_{i+j=n-1} a(i)*a(j) for n > 1",
        ],
        "1 1 2 5 14 42",
    );
    for condition in [
        "k == 1 or 4 (mod 5)",
        "k == 1, 4 (mod 5)",
        "k == +-1 mod 5",
        "k mod 5 = 1 or 4",
        "k^2 == 1 (mod 5)",
    ] {
        check(&[&format!("Product_{{k>=1, {condition}}} 1/(1-x^k)")], "1 1 1 1 2 2 3 3 4");
    }
    check(&["a(n) = Sum_{k=1..n, k != +-1 (mod 5)} k"], "0 0 2 5 5 10 10 17");
}
