"""A second variable, tables and poles."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest

import relaxis

NARAYANA = [[1], [0, 1], [0, 1, 1], [0, 1, 3, 1], [0, 1, 6, 6, 1]]


def test_solve_returns_rows_in_the_form_of_its_numbers():
    text = "N(x,y) = 1 + x*N*(N - 1 + y)"
    assert relaxis.solve(text, 5) == NARAYANA
    residues = relaxis.solve(text, 2, start=3, mod=5)
    assert [row.tolist() for row in residues] == [[0, 1, 3, 1], [0, 1, 1, 1, 1]]
    assert residues[0].dtype == np.uint64
    assert relaxis.solve("exp(x*u)", 3, param="u", dtype=float)[2].tolist() == [0, 0, 0.5]
    assert "polynomials" in relaxis.explain("exp(x*u)", param="u")


def test_a_row_without_end_needs_columns():
    with pytest.raises(relaxis.Error, match="columns"):
        relaxis.solve("1/(1-x-y)", 3, param="y")
    rows = relaxis.solve("1/(1-x-y)", 3, param="y", columns=4)
    assert rows == [[comb(n + k, k) for k in range(4)] for n in range(3)]


def test_a_table_and_a_pole():
    assert relaxis.solve("T(n,k) = binomial(n,k)", 3) == [[1], [1, 1], [1, 2, 1]]
    assert relaxis.solve("1/(exp(x)-1)", 3, start=-1) == [1, Fraction(-1, 2), Fraction(1, 12)]


@pytest.mark.parametrize("numbers", [{}, {"mod": 998244353}, {"mod": 2**64}, {"dtype": float}])
def test_a_system_has_polynomials_as_coefficients(numbers):
    system = relaxis.System(rows=True, **numbers)
    x, y, n = system.x, system.y, system.unknown("N")
    n.define(1 + x * n * (n - 1 + y))
    assert n[:5] == NARAYANA
    assert n[30][7] == pytest.approx(comb(30, 7) * comb(30, 6) // 30 % numbers.get("mod", 2**99))
    assert n.agrees_with(1 + x * y, 2)
    assert not n.agrees_with(1 + x * y, 3)
    assert repr(n).startswith("1 + y*x + (y + y^2)*x^2 + ")
    assert (x + y) * (x - y) == x**2 - y**2


def test_a_system_with_columns_divides_by_polynomials():
    system = relaxis.System(columns=3)
    assert (1 / (1 - system.x - system.y))[:2] == [[1, 1, 1], [1, 2, 3]]
    whole = relaxis.System(rows=True)
    with pytest.raises(relaxis.Error, match="division"):
        (1 / (1 - whole.x - whole.y))[0]
    with pytest.raises(relaxis.Error, match="negative power"):
        (1 / whole.y)[0]
    with pytest.raises(ValueError, match="rows=True"):
        _ = relaxis.System().y


def test_an_initial_value_may_be_a_row():
    system = relaxis.System(rows=True)
    f = system.unknown("f")
    f.define(f.derivative(), starts=[[1, 2]])
    assert f[2] == [Fraction(1, 2), 1]


def test_what_would_be_wrong_in_rows_is_refused():
    system = relaxis.System(columns=2)
    x, y = system.x, system.y
    with pytest.raises(ValueError, match="would not repeat y"):
        (x * y).apply("multisets")
    with pytest.raises(relaxis.Error):
        (x * y * y / y)[:3]
