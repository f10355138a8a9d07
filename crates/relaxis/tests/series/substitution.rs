//! Composition, Pólya operators, and infinite sums and products.

use crate::{assert_same, assert_starts, catalan, dense, naive, system, terms};
use relaxis::series::Elementary::Sin;

#[test]
fn every_kind_of_inner_series() {
    let s = system();
    let (x, a) = (s.x(), s.unknown("A"));
    s.define(a, 1 + x * a * a).unwrap();
    let rational = [3 * x, -x.pow(3), 2 * x / (1 - 5 * x), x + x * x, x * x / (1 - x)];
    for g in rational.into_iter().chain([dense(&s, 7, 150), x * a, a - 1 - x]) {
        for f in [a, catalan(&s), x * x * a, (1 + x) / (1 - x - x.pow(3))] {
            let expected = naive::compose(&terms(&s, f, 150), &terms(&s, g, 150));
            assert!(terms(&s, f.compose(g), 150) == expected);
        }
    }
    assert_starts(&s, (1 + x * x).compose(2 + x), &[5, 4, 1, 0]);
}

#[test]
fn substitution_inside_a_definition() {
    let s = system();
    let (x, a, b) = (s.x(), s.unknown("A"), s.unknown("B"));
    s.define(a, 1 + x * a.compose(x / (1 - x)) / (1 - x)).unwrap();
    assert_starts(&s, a, &[1, 1, 2, 5, 15, 52, 203]);
    s.define(b, 1 + x * b.compose(x.apply(Sin))).unwrap();
    let known = s.polynomial(terms(&s, b, 2000));
    assert_same(&s, b, 1 + x * known.compose(x.apply(Sin)), 2000);
    let t = s.unknown("T");
    s.define(t, x * x.exp().compose(t)).unwrap();
    assert_same(&s, t, (x / x.exp()).revert(), 5000);
    assert!(!s.plan(t).unwrap().is_slow());
}

#[test]
fn reversion_of_an_unknown() {
    let s = system();
    let (x, a) = (s.x(), s.unknown("A"));
    s.define(a, x + a * a).unwrap();
    assert_same(&s, a.revert(), x - x * x, 60);
    let b = s.unknown("B");
    s.define(b, (x - b * b).revert()).unwrap();
    assert_starts(&s, b, &[0, 1, 1, 4, 24, 178, 1512]);
}

#[test]
fn polya_operators() {
    let s = system();
    let (x, [t, u, v]) = (s.x(), ["T", "U", "V"].map(|name| s.unknown(name)));
    s.define(t, x * t.multisets()).unwrap();
    s.define(u, x * u.sets()).unwrap();
    s.define(v, x * v.sum_at_powers(-(1 - x).log()).exp()).unwrap();
    assert_starts(&s, t, &[0, 1, 1, 2, 4, 9, 20, 48, 115, 286]);
    assert_starts(&s, u, &[0, 1, 1, 1, 2, 3, 6, 12, 25, 52]);
    assert_same(&s, t, v, 3000);
    assert_starts(&s, (2 * x).cycles(), &[0, 2, 3, 4, 6, 8, 14, 20, 36]);
    assert_same(&s, x.cycles(), x / (1 - x), 1000);
    assert_starts(&s, (x / (1 - x)).sequences(), &[1, 1, 2, 4, 8]);
}

#[test]
fn infinite_sums_and_products() {
    let s = system();
    let (x, a) = (s.x(), s.unknown("A"));
    let factor = s.product(|s, k| Ok((1 / (1 - s.x().pow(k as i128 + 1))).id()), Ok);
    assert_same(&s, factor, (x / (1 - x)).euler_product(), 200);
    let id = a.id();
    let powers =
        s.sum(move |s, k| Ok(s.series(id).pow(k as i128 + 2).id()), |n| Ok(n.saturating_sub(1)));
    s.define(a, x + powers).unwrap();
    assert_starts(&s, a, &[0, 1, 1, 3, 11, 45, 197, 903]);
    let laurent = s.sum(|s, k| Ok(s.x().pow(k as i128 - 2).id()), |n| Ok(n + 3));
    assert_starts(&s, laurent * x * x, &[1, 1, 1, 1, 1]);
}

#[test]
fn a_sum_may_meet_an_unknown_late() {
    let s = system();
    let a = s.unknown("A");
    let id = a.id();
    let term = move |s: &relaxis::series::System<_>, k| {
        Ok((s.x().pow(k as i128) * if k == 5 { s.series(id) } else { s.integer(1) }).id())
    };
    s.define(a, s.sum(term, |n| Ok(n + 1))).unwrap();
    assert_starts(&s, a, &[1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3]);
}
