//! Problems with no answer, and the caller's limits.

use crate::{S, assert_same, catalan, failure, system, terms};
use relaxis::ErrorKind::{self, *};
use relaxis::ring::Mod32;
use relaxis::series::{Elementary::*, System};

#[track_caller]
fn refused(
    kind: ErrorKind,
    words: &str,
    state: impl for<'s> Fn(&'s System<Mod32>, S<'s>, S<'s>) -> relaxis::Result<()>,
) {
    let s = system();
    let a = s.unknown("A");
    state(&s, s.x(), a).unwrap();
    let error = failure(&s, a);
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
    assert_eq!(failure(&s, a), error);
}

#[test]
fn contradictions() {
    refused(Contradiction, "x^0", |s, _, a| s.define(a, 1 + a));
    refused(Contradiction, "x^0", |s, x, a| s.define(a, 1 + x * a * a).and(s.initial(a, 0, 0)));
    refused(Contradiction, "x^40", |s, x, a| s.define(a, 1 / (1 - x)).and(s.initial(a, 40, 2)));
    refused(Contradiction, "x^5", |s, x, a| s.define(a, 1 + x).and(s.define(a, 1 + x + x.pow(5))));
    refused(Contradiction, "x^1", |s, x, a| s.equate(a.compose(x * x), x));
    refused(Unsupported, "give A(0)", |s, x, a| s.equate(a * a, 4 + x));
}

#[test]
fn free_coefficients() {
    refused(Undetermined, "coefficient 0", |s, _, a| s.define(a, a));
    refused(Undetermined, "give A(0)", |s, _, a| s.equate(a.derivative(), a.exp()));
    refused(Undetermined, "give A(0)", |s, x, a| s.define(a, a.compose(x.pow(4)) / (1 - x)));
    refused(Undetermined, "give A(0)", |s, x, a| s.equate(a * a, a * a.compose(x * x) / (1 - x)));
    refused(Undetermined, "give A'(0)", |s, _, a| {
        s.equate(a.derivative().derivative(), a).and(s.initial(a, 0, 1))
    });
    refused(Undetermined, "coefficient 3", |s, x, a| s.equate(x * a.derivative(), 3 * a));
    refused(Undetermined, "nonlinear", |s, x, a| s.equate(a * a, x * x + x.pow(3)));
}

#[test]
fn a_branch_that_is_not_shown_to_exist_gives_no_term() {
    let s = system();
    let (x, [a, b, c]) = (s.x(), ["A", "B", "C"].map(|name| s.unknown(name)));
    s.equate(1 / a, 2 + x).unwrap();
    s.equate(b.pow(3) - b * b, x.pow(3)).unwrap();
    s.equate(1 / c, 1 - x * c).unwrap();
    assert_eq!([a, b].map(|series| failure(&s, series).index()), [Some(0); 2]);
    assert_same(&s, c, catalan(&s), 50);
}

#[test]
fn expressions_that_are_no_power_series() {
    refused(NotPowerSeries, "pole", |s, x, a| s.define(a, 1 / x + 1));
    refused(NotPowerSeries, "pole", |s, x, a| s.define(a, x.pow(30) * (1 / x).exp()));
    refused(NotPowerSeries, "root", |s, x, a| s.define(a, x.sqrt()));
    refused(NotPowerSeries, "logarithm", |s, x, a| s.define(a, x * x.log()));
    refused(NotPowerSeries, "logarithm", |s, x, a| s.define(a, (1 / x).integral()));
    refused(NotPowerSeries, "reversion", |s, x, a| s.define(a, (x * x).revert()));
    refused(NotInRing, "exp(1)", |s, x, a| s.define(a, (1 + x).exp()));
    refused(Divergent, "converge", |s, x, a| s.define(a, 1 + x * a.compose(a)));
    refused(Divergent, "converge", |s, x, a| s.define(a, (1 + x).multisets()));
    refused(Divergent, "converge", |s, _, a| s.define(a, s.sum(|s, _| Ok(s.x().id()), Ok)));
    refused(ZeroSeries, "zero up to order", |s, x, a| {
        s.define(a, 1 / (x.apply(Sin).pow(2) + x.apply(Cos).pow(2) - 1))
    });
}

#[test]
fn a_root_of_a_vanishing_unknown_is_refused() {
    refused(ZeroSeries, "zero up to order", |s, x, a| {
        s.define(a, x * (x * a.compose(x * a)).sqrt())
    });
}

#[test]
fn a_failure_stays_with_its_own_series() {
    let s = system();
    let (x, c) = (s.x(), s.unknown("C"));
    s.define(c, 1 + x * c * c).unwrap();
    assert_eq!(failure(&s, c / x).kind(), NotPowerSeries);
    assert_eq!(failure(&s, 1 / (c - catalan(&s))).kind(), ZeroSeries);
    assert_eq!(terms(&s, (c - 1) / x, 3), [1, 2, 5]);
}

#[test]
fn misuse_is_an_error() {
    let (s, other) = (system(), system());
    assert_eq!(s.define(s.x(), s.x()).unwrap_err().kind(), InvalidArgument);
    assert_eq!(failure(&s, s.x() + other.x()).kind(), InvalidArgument);
    assert_eq!(failure(&s, other.x()).kind(), InvalidArgument);
    assert_eq!(failure(&s, s.x().pow_ratio(1, 0, None)).kind(), InvalidArgument);
    assert_eq!(s.coefficients(s.x(), 0..usize::MAX).unwrap_err().kind(), Limit);
}

#[test]
fn work_goes_on_after_an_interrupt() {
    let (mut s, mut calls) = (system(), 0);
    s.interrupt_when(move || {
        calls += 1;
        calls % 3 == 0 && calls < 30
    });
    let (x, c) = (s.x(), s.unknown("C"));
    s.equate(c * (1 - x * c), s.integer(1)).unwrap();
    let stops = std::iter::from_fn(|| s.coefficients(c, 0..20_000).err());
    assert_eq!(stops.map(|error| error.kind()).collect::<Vec<_>>(), [Interrupted; 9]);
    assert_same(&s, c, catalan(&s), 20_000);
}

#[test]
fn quadratic_memory_meets_the_limit() {
    let mut s = system();
    s.limit_memory(1 << 20);
    let (x, a) = (s.x(), s.unknown("A"));
    s.define(a, 1 + x * a.compose(x * a)).unwrap();
    assert_eq!(s.coefficients(a, 0..10_000).unwrap_err().kind(), Limit);
    assert_eq!(terms(&s, a, 5), [1, 1, 1, 2, 5]);
}
