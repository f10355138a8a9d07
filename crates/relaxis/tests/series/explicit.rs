//! Expressions, and unknowns that their definitions give directly.

use crate::{P, assert_same, assert_starts, catalan, dense, ring, system, terms};
use relaxis::series::{Elementary::*, System};

#[test]
fn catalan_numbers_in_every_spelling() {
    let s = system();
    let (x, [a, b, c, d, t]) = (s.x(), ["A", "B", "C", "D", "T"].map(|name| s.unknown(name)));
    s.define(c, 1 + x * c * c).unwrap();
    s.define(t, x / (1 - t)).unwrap();
    s.define(d, 1 / (1 - x * a)).unwrap();
    s.define(b, a * d).unwrap();
    s.define(a, 1 + x * b).unwrap();
    assert_starts(&s, c, &[1, 1, 2, 5, 14, 42]);
    for series in [c, t / x, a, (x - x * x).revert() / x] {
        assert_same(&s, series, catalan(&s), 5000);
    }
}

#[test]
fn functions_undo_their_inverses() {
    let s = system();
    let a = s.unknown("A");
    s.define(a, s.x() * (1 + a * a + a)).unwrap();
    for f in [dense(&s, 1, 400), a, s.x() / (1 - s.x())] {
        for (forward, back) in [(Sin, Asin), (Tan, Atan), (Sinh, Asinh), (Tanh, Atanh), (Exp, Log)]
        {
            assert_same(&s, f.apply(forward).apply(back), f, 400);
        }
        let w = f.apply(LambertW);
        assert_same(&s, w * w.exp(), f, 400);
        assert_same(&s, f.apply(Sin) / f.apply(Cos), f.apply(Tan), 400);
        assert_same(&s, f.apply(Cosh) + f.apply(Sinh), f.exp(), 400);
        assert_same(&s, f.apply(Tan).pow(2) + 1, f.apply(Cos).pow(-2), 400);
        assert_same(&s, f.integral().derivative(), f, 400);
        assert_same(&s, (1 + f).pow_ratio(2, 3, None).pow(3), (1 + f).pow(2), 400);
        assert_same(&s, (1 + f).pow_series(s.integer(100)), (1 + f).pow(100), 400);
    }
    let x = s.x();
    assert_same(&s, x.apply(Cos).apply(Acos), x, 50);
    assert_same(&s, x.apply(Cosh).apply(Acosh), x, 50);
}

#[test]
fn poles_cancel_inside_an_expression() {
    let s = system();
    let (x, c) = (s.x(), s.unknown("C"));
    s.define(c, 1 + x * c * c).unwrap();
    assert_starts(&s, (1 / x + 1) * x, &[1, 1, 0]);
    assert_starts(&s, 12 * (1 / (x.exp() - 1) - 1 / x), &[-6, 1, 0]);
    assert_starts(&s, 24 * (2 * (x / 2).apply(Sinh) / x).log(), &[0, 0, 1, 0]);
    assert_starts(&s, 8 * (x * x + x.pow(3)).sqrt(), &[0, 8, 4, -1]);
    assert_starts(&s, x.pow(-2).integral() * x, &[-1, 0]);
    // The orders of these divisors show only once C is known.
    assert_same(&s, x / (c - 1), c.pow(-2), 100);
    assert_same(&s, (x * (c - 1)).sqrt(), x * c, 100);
    assert_starts(&s, 5 * x.pow(3) / (c - 1 - x - 2 * x * x), &[1]);
}

#[test]
fn a_divisor_may_cancel_against_powers_of_the_unknown() {
    let s = system();
    let (x, a, b) = (s.x(), s.unknown("A"), s.unknown("B"));
    s.define(a, (1 - a * a) / (1 - a) - a + x * (1 - a.pow(6)) / (1 - a * a)).unwrap();
    s.define(b, 1 + x * (1 + b * b + b.pow(4))).unwrap();
    assert_same(&s, a, b, 100);
}

#[test]
fn huge_exponents() {
    let s = system();
    let x = s.x();
    assert_starts(&s, (2 + x).pow(P.into()), &[2, 0, 0]);
    assert_starts(&s, (x * x).pow(1 << 63), &[0, 0, 0]);
    assert_starts(&s, (x - x).pow(0), &[1, 0]);
    let order = 1 << if usize::BITS < 64 { 25 } else { 30 };
    assert_starts(&s, x.pow(order) * x.pow(-order), &[1, 0]);
    let f = 3 + dense(&s, 2, 100);
    assert_same(&s, f.pow(1 << 100), f.pow(1 << 50).pow(1 << 50), 100);
}

#[test]
fn long_chains_use_no_call_stack() {
    let s = system();
    let x = s.x();
    let sum = (0..20_000).fold(s.integer(0), |sum, k| sum + x.pow(k % 3));
    assert_starts(&s, sum, &[6667, 6667, 6666, 0]);
    let unknowns: Vec<_> = (0..20_000).map(|_| s.unknown("A")).collect();
    for pair in unknowns.windows(2) {
        s.define(pair[0], pair[1] + x).unwrap();
    }
    s.define(unknowns[19_999], 1 + x * unknowns[0]).unwrap();
    assert_starts(&s, unknowns[0], &[1, 20_000, 20_000]);
}

#[test]
fn the_plan_names_the_cheapest_product() {
    let s = system();
    let (x, a) = (s.x(), s.unknown("A"));
    s.define(a, 1 + x * a * a).unwrap();
    let plan = |series| s.plan(series).unwrap().to_string();
    assert!(plan(a).contains("online square") && !plan(a).contains("product"));
    assert!(plan(a * dense(&s, 3, 99)).contains("online product with a known series"));
    assert!(!plan((1 + x) / (1 - x - x.pow(50)) * (x / (1 - x)).exp()).contains("product"));
    assert!(!s.plan(a).unwrap().is_slow() && s.plan(a.compose(x * a)).unwrap().is_slow());
    assert!(s.plan(a).unwrap().bytes_per_coefficient() >= 8);
}

#[test]
fn a_system_moves_between_threads_and_takes_late_definitions() {
    let s = System::new(&ring());
    let (a, b) = (s.unknown("A"), s.unknown("B"));
    s.define(a, 1 + s.x() * b).unwrap();
    assert!(s.coefficients(a, 0..3).unwrap_err().to_string().contains("B has no definition"));
    s.define(b, 2 + s.x() * a).unwrap();
    let a = a.id();
    let found = std::thread::spawn(move || terms(&s, s.series(a), 4)).join().unwrap();
    assert_eq!(found, [1, 2, 1, 2]);
}
