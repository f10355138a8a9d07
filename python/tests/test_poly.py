import doctest
import itertools
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import relaxis
from relaxis import poly


def times(f, g):
    out = [0] * (len(f) + len(g) - 1)
    for (i, a), (j, b) in itertools.product(enumerate(f), enumerate(g)):
        out[i + j] += a * b
    return out


def at(f, x):
    return sum(a * x**k for k, a in enumerate(f))


@pytest.mark.parametrize("mod", [None, 998244353, 2**61 - 1])
@pytest.mark.parametrize("n", [1, 2, 40])
def test_each_routine_against_its_definition(mod, n):
    rng = random.Random(n)
    f, g = ([rng.randint(1, 99) for _ in range(n)] for _ in range(2))

    def check(found, expected):
        assert isinstance(found, list) if mod is None else found.dtype == np.uint64
        assert list(found) == [value if mod is None else value % mod for value in expected]

    check(poly.product([f, g, [2]], mod=mod), times(times(f, g), [2]))
    above, below = poly.sum_of_fractions([[1], [2]], [f, g], mod=mod)
    check(above, [b + 2 * a for a, b in zip(f, g, strict=True)])
    check(below, times(f, g))
    quotient, rest = poly.div_rem(times(f, g), g, mod=mod)
    check(quotient, f)
    check(rest, [])

    terms = list(f)
    while len(terms) < 200:
        terms.append(sum(c * a for c, a in zip(g, reversed(terms), strict=False)))
    q = [1] + [-c for c in g]
    check(poly.recurrence_terms(f, g, 195, 5, mod=mod), terms[195:])
    check(poly.far_terms(times(f, q)[:n], q, 198, 2, mod=mod), terms[198:])
    check(poly.berlekamp_massey(terms[: 2 * n], mod=mod), g)

    points = [3 * 2**i for i in range(n)]
    values = [at(f, x) for x in points]
    check(poly.evaluate(f, points, mod=mod), values)
    check(poly.evaluate_geometric(f, 3, 2, n, mod=mod), values)
    check(poly.interpolate(points, values, mod=mod), f)
    check(poly.interpolate_geometric(3, 2, values, mod=mod), f)
    check(
        poly.evaluate(poly.taylor_shift(f, -5, mod=mod), [x + 5 for x in points], mod=mod), values
    )
    check(poly.shift_samples([at(f, k) for k in range(n)], -3, 2, mod=mod), [at(f, -3), at(f, -2)])
    powers = [[1], f, times(f, f)]
    sums = [sum(w * a for w, a in zip(g, power, strict=False)) for power in powers]
    check(poly.power_projection(g, f, 3, mod=mod), sums)


def test_empty_arguments():
    assert poly.product([]) == [1]
    assert poly.product([[1, 2], []]) == []
    assert poly.sum_of_fractions([], []) == ([], [1])
    assert poly.evaluate([], [1, 2]) == [0, 0]
    assert poly.interpolate([], []) == poly.berlekamp_massey([0, 0]) == []


def test_kinds_of_arguments_and_results():
    rows = np.array([[1, 2, 3], [1, 1, 1]]).T
    assert poly.product(rows) == poly.product([k, 1] for k in (1, 2, 3)) == [6, 11, 6, 1]
    assert poly.taylor_shift([0, 0, 1], Fraction(1, 2)) == [Fraction(1, 4), 1, 1]
    term = poly.far_term([1], [1, -3], 2**64 - 1, mod=2**64)
    assert type(term) is int and term == pow(3, 2**64 - 1, 2**64)
    assert poly.far_term([1], [1, -2, 1], 10**18) == 10**18 + 1


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: poly.div_rem([1], [0]), relaxis.Error, "division by zero"),
        (lambda: poly.interpolate([1, 8], [0, 0], mod=7), relaxis.Error, "repeated"),
        (lambda: poly.sum_of_fractions([[1]], []), relaxis.Error, "1 numerators and 0"),
        (lambda: poly.far_term([1], [1, -1, -1], 10**18), relaxis.Error, "too large"),
        (lambda: poly.far_term([1], [1], 2**64, mod=7), ValueError, "limit"),
        (lambda: poly.far_term([1], [1], -1), ValueError, "negative"),
        (lambda: poly.far_terms([1], [1], 0, 10**30), relaxis.Error, "too many terms"),
        (lambda: poly.evaluate([0.5], [1]), TypeError, "float"),
        (lambda: poly.product([1, 2]), TypeError, "not iterable"),
    ],
)
def test_errors(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_the_documentation():
    text = (Path(__file__).parents[2] / "docs/toolbox.md").read_text(encoding="utf-8")
    test = doctest.DocTestParser().get_doctest(text.replace("```", "\n"), {}, "toolbox.md", None, 0)
    for outcome in doctest.DocTestRunner().run(test), doctest.testmod(poly):
        assert outcome.attempted > 0 == outcome.failed
