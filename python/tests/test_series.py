"""Lazy series."""

import itertools
import operator
from fractions import Fraction

import numpy as np
import pytest

import relaxis


@pytest.mark.parametrize(
    "options", [{}, {"mod": 998244353}, {"mod": 2**64}, {"dtype": float}, {"dtype": complex}]
)
def test_reading_in_any_order(options):
    system = relaxis.System(**options)
    c = system.unknown("C")
    c.define(1 + system.x * c**2)
    assert c[10] == 16796
    assert list(c[1:8:2]) == [1, 5, 42, 429]
    assert list(c[5:2]) == []
    assert list(itertools.islice(c, 5)) == [1, 1, 2, 5, 14]


@pytest.mark.parametrize(
    ("build", "text"),
    [
        (lambda x: (2 - x) / (1 + x) - 1 / (3 + x) + (-x), "(2-x)/(1+x) - 1/(3+x) - x"),
        (lambda x: (4 + x) ** 0.5 * (8 + x) ** Fraction(-2, 3), "sqrt(4+x)*(8+x)^(-2/3)"),
        (lambda x: (1 + x) ** x + (1 - x).sqrt(), "(1+x)^x + sqrt(1-x)"),
        (lambda x: np.int64(2) * x.exp().derivative(), "2*exp(x)"),
        (lambda x: (1 / (1 + x)).integral() + (1 + x).log(), "2*log(1+x)"),
        (lambda x: x.apply("tan")(x + x * x), "tan(x + x^2)"),
        (lambda x: x.apply("sin").revert(), "arcsin(x)"),
        (lambda x: x.exp().termwise(1 / (1 - 2 * x)), "exp(2*x)"),
        (lambda x: (x / (1 - x)).apply("multisets"), "Product_{k>=1} 1/(1-x^k)"),
    ],
)
def test_operations_agree_with_text(build, text):
    assert build(relaxis.System().x)[:12] == relaxis.solve(text, 12)


def test_a_differential_equation():
    system = relaxis.System()
    y = system.unknown("y")
    system.equate(y.derivative().derivative(), -y)
    y.starts_with([0, 1])
    assert y[:6] == [0, 1, 0, Fraction(-1, 6), 0, Fraction(1, 120)]


def test_starts_choose_a_branch():
    system = relaxis.System()
    a = system.unknown("A")
    a.define(a * a - 2 + system.series([0, 3]), starts=[2])
    assert a[:2] == [2, -1]


def test_display():
    x = relaxis.System().x
    f = -x + x**2 / 2 - 3 * x**3
    assert repr(f) == "-x + 1/2*x^2 - 3*x^3 + O(x^8)"
    assert f._repr_latex_() == r"$-x + \frac{1}{2} x^{2} - 3 x^{3} + O(x^{8})$"
    assert repr(x - x) == "O(x^8)"
    assert repr(relaxis.System(mod=3).x.exp()) == "1 + x + 2*x^2 + O(x^3)"
    tiny = relaxis.System(dtype=float).series([2.5e-20])
    assert tiny._repr_latex_() == r"$2.5 \cdot 10^{-20} + O(x^{8})$"


def test_an_undefined_series_shows_why_and_can_still_be_defined():
    a = relaxis.System().unknown(r"$\bad")
    assert r"$\bad" in repr(a)
    assert a._repr_latex_() is None
    a.define(7)
    assert a[0] == 7


def test_iteration_yields_the_terms_before_an_error():
    found = []
    with pytest.raises(relaxis.Error, match="5"):
        found.extend(relaxis.System(mod=5).x.exp())
    assert found == [1, 1, 3, 1, 4]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda x: x[-1], "negative"),
        (lambda x: x[3:], "end"),
        (lambda x: x[10**20], "limit"),
        (lambda x: x[: 2**31 - 1], "memory"),
        (lambda x: x + relaxis.System().x, "different systems"),
        (lambda x: x + "1", "unsupported"),
        (lambda x: x * 0.1, "float"),
        (lambda x: x.apply("epx"), "epx"),
        (lambda x: x.define(1), "not an unknown"),
        (lambda x: (1 / x)[0], "pole"),
        (lambda x: ((2 + x) ** 10**18)[0], "large"),
    ],
)
def test_misuse_is_an_exception(misuse, message):
    with pytest.raises((TypeError, ValueError), match=message):
        misuse(relaxis.System(max_memory=1 << 26).x)


@pytest.mark.parametrize("options", [{}, {"mod": 998244353}, {"dtype": float}, {"dtype": complex}])
def test_equality_is_right_or_raises(options):
    system = relaxis.System(**options)
    x = system.x
    equal = [
        (x - x, 0),
        (x, system.x),
        (x.exp(), x.exp()),
        ((1 + x) ** 2 / 2, system.series([1, 2, 1]) / 2),
        ((x**3).derivative()(2 * x), 12 * x * x),
    ]
    for left, right in equal:
        assert (left == right, right == left, left != right) == (True, True, False)
    for left, right in [(x, 0), (x**500, 0), (x.exp(), 1 + x), (x, "x"), (x, None)]:
        assert (left == right, right == left, left != right) == (False, False, True)
    geometric = 1 / (1 - x)
    for left, right in [(geometric * (1 - x), 1), (geometric + x**500, geometric)]:
        assert left.agrees_with(right, 500)
        for compare in (operator.eq, operator.ne):
            with pytest.raises(relaxis.Error, match="agrees_with"):
                compare(left, right)
    assert not (geometric + x**500).agrees_with(geometric, 501)


def test_floats_agree_within_a_tolerance():
    x = relaxis.System(dtype=float).x
    assert (x * 0.1 * 3).agrees_with(x * 0.3, 5)
    assert not (x * 0.1 * 3).agrees_with(x * 0.3, 5, rel_tol=0)
    with pytest.raises(relaxis.Error, match="decided"):
        assert x * 0.1 * 3 == x * 0.3


def test_series_are_keys():
    system = relaxis.System()
    keys = [system.unknown("A"), system.unknown("B"), system.x, system.x.exp()]
    places = {key: place for place, key in enumerate(keys)}
    assert [places[key] for key in keys] == [0, 1, 2, 3]
    assert system.unknown("C") not in places


@pytest.mark.parametrize("dtype", [float, complex])
def test_lost_accuracy_is_a_warning_from_its_index_on(dtype):
    system = relaxis.System(dtype=dtype)
    x, a = system.x, system.unknown("a")
    # Every coefficient is 1/10, and each step multiplies the error by 11.
    a.define(0.1 + x * (11 * a - 1 / (1 - x)))
    np.testing.assert_allclose(a[:8], 0.1, rtol=1e-6)
    with pytest.warns(relaxis.AccuracyWarning, match=r"index (9|1[01]) ") as caught:
        a[30]
    assert caught[0].filename == __file__
    np.testing.assert_allclose(a[7], 0.1, rtol=1e-6)
    with pytest.warns(relaxis.AccuracyWarning):
        list(itertools.islice(a, 30))


def test_overflow_is_the_warning_that_solve_gives():
    system = relaxis.System(dtype=float)
    c = system.unknown("C")
    c.define(1 + system.x * c * c)
    with pytest.warns(relaxis.AccuracyWarning) as caught:
        c[:700]
        relaxis.solve("C = 1 + x*C^2", 700, dtype=float)
    lazy, solved = caught
    assert str(lazy.message) == str(solved.message)


def test_a_rounded_start_chooses_a_branch_without_a_warning():
    system = relaxis.System(dtype=float)
    a = system.unknown("A")
    system.equate(a * a, 2 + system.x)
    a.starts_with([-(2**0.5)])
    np.testing.assert_allclose(a[:2], [-(2**0.5), -(8**-0.5)])


def test_a_constant_that_underflows_is_a_warning():
    system = relaxis.System(dtype=float)
    with pytest.warns(relaxis.AccuracyWarning):
        (800 * (system.x - 1)).exp()[800]
