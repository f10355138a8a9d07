//! Equations in which a coefficient depends on itself.

use crate::{S, assert_same, assert_starts, catalan, dense, system};
use relaxis::ring::Mod32;
use relaxis::series::{Elementary::*, System};

fn starting<'s>(s: &'s System<Mod32>, values: &[u32]) -> S<'s> {
    let a = s.unknown("A");
    values.iter().enumerate().for_each(|(k, &value)| s.initial(a, k, value).unwrap());
    a
}

#[test]
fn regular_equations() {
    let s = system();
    let (x, zero, [a, b]) = (s.x(), s.integer(0), [&[][..], &[1]].map(|v| starting(&s, v)));
    s.equate(x * a * a - a + 1, zero).unwrap();
    s.equate(b.pow_series(b), 1 + x).unwrap();
    assert_same(&s, a, catalan(&s), 3000);
    assert_same(&s, b.log(), (1 + x).log().apply(LambertW), 1000);
    assert!(s.notes().is_empty());
}

#[test]
fn the_default_branch_is_zero_then_one() {
    let s = system();
    let (x, [a, b, c]) = (s.x(), [&[][..], &[1], &[]].map(|v| starting(&s, v)));
    s.define(a, x + a * a).unwrap();
    s.define(b, x + b * b).unwrap();
    s.equate(c.pow(3) - c * c, x).unwrap();
    assert_same(&s, a, x * catalan(&s), 500);
    assert_same(&s, b, 1 - a, 500);
    assert_starts(&s, c, &[1, 1, -2, 7]);
    assert_eq!(s.notes().len(), 2);
}

#[test]
fn singular_equations() {
    let s = system();
    let x = s.x();
    for order in [1, 3, 20] {
        let root = x.pow(order) * (1 + dense(&s, 4, 300));
        let a = starting(&s, &[vec![0; order as usize], vec![1]].concat());
        s.equate(a * a * (1 + a), root * root * (1 + root)).unwrap();
        assert_same(&s, a, root, 300);
    }
    // Two branches share their first two terms.
    let (a, f, g) = (starting(&s, &[1, 1, 2]), catalan(&s), 1 / (1 - x));
    s.equate(a * a - (f + g) * a + f * g, s.integer(0)).unwrap();
    assert_same(&s, a, f, 2000);
}

#[test]
fn differential_equations() {
    let s = system();
    let (x, [y, t, e]) = (s.x(), [&[0, 1][..], &[0], &[]].map(|v| starting(&s, v)));
    s.equate(y.derivative().derivative() + y, s.integer(0)).unwrap();
    s.equate(t.derivative(), 1 + t * t).unwrap();
    s.define(e, 1 + x * x * e.derivative() + x * e).unwrap();
    assert_same(&s, y, x.apply(Sin), 1000);
    assert_same(&s, t, x.apply(Tan), 1000);
    assert_starts(&s, e, &[1, 1, 2, 6, 24, 120]);
    assert!(s.plan(y).unwrap().to_string().contains("from earlier ones"));
    // A singular point, where the constant term fixes the rest.
    let j = starting(&s, &[1]);
    s.equate(x * j.derivative().derivative() + j.derivative(), j).unwrap();
    assert_same(&s, j, x.exp().termwise(x.exp()), 500);
}

#[test]
fn coupled_equations() {
    let s = system();
    let (x, [a, b, u, v]) = (s.x(), [&[1][..], &[], &[0], &[1]].map(|v| starting(&s, v)));
    let (f, g) = (1 + dense(&s, 5, 300), 2 + dense(&s, 6, 300));
    s.equate(a + b, f + g).unwrap();
    s.equate(a * b, f * g).unwrap();
    s.equate(u.derivative(), v * b).unwrap();
    s.equate(v.derivative(), -u * b).unwrap();
    assert_same(&s, u, g.integral().apply(Sin), 300);
    assert_same(&s, a, f, 300);
    let (c, d) = (s.unknown("C"), s.unknown("D"));
    s.define(c, x + d * d).unwrap();
    s.define(d, x + c * c).unwrap();
    assert_same(&s, c, x * catalan(&s), 100);
}

#[test]
fn an_equation_may_bear_on_an_unknown_through_a_definition() {
    let s = system();
    let (x, a, b) = (s.x(), s.unknown("A"), s.unknown("B"));
    s.define(b, a + x * a * a).unwrap();
    s.equate(b, s.integer(1)).unwrap();
    assert_starts(&s, a, &[1, -1, 2, -5, 14]);
}

#[test]
fn functional_equations() {
    let s = system();
    let (x, [a, b, c, d, e]) = (s.x(), [&[][..], &[1], &[], &[0, 1], &[]].map(|v| starting(&s, v)));
    s.equate(a.compose(x * (1 + x).pow(3)), 1 + x).unwrap();
    assert_same(&s, a, 1 + (x * (1 + x).pow(3)).revert(), 400);
    s.define(b, b.compose(x * x) * (1 + x)).unwrap();
    assert_same(&s, b, 1 / (1 - x), 400);
    s.define(c, x + c.compose(c).pow(2)).unwrap();
    assert_starts(&s, c, &[0, 1, 1, 4, 24, 178, 1512]);
    s.equate(d.compose(d), x / (1 - 2 * x)).unwrap();
    assert_same(&s, d, x / (1 - x), 60);
    s.equate(e.compose(x.pow(3)), catalan(&s).compose(x.pow(3))).unwrap();
    assert_same(&s, e, catalan(&s), 200);
}
