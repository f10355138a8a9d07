"""Equations as text."""

import math
import warnings
from fractions import Fraction

import numpy as np
import pytest

import relaxis

CATALAN = "C = 1 + x*C^2"


def catalan(n):
    return [math.comb(2 * k, k) // (k + 1) for k in range(n)]


def test_exact_terms_are_ints_and_fractions():
    assert relaxis.solve(CATALAN, 1200) == catalan(1200)
    terms = relaxis.solve("sqrt(4 + x)", 3)
    assert terms == [2, Fraction(1, 4), Fraction(-1, 64)]
    assert [type(term) for term in terms] == [int, Fraction, Fraction]


@pytest.mark.parametrize("mod", [1, 2, 998244353, 2**32, 2**64, np.int32(641)])
def test_residues_are_an_array(mod):
    terms = relaxis.solve(CATALAN, 200, mod=mod)
    assert terms.dtype == np.uint64
    assert terms.tolist() == [term % int(mod) for term in catalan(200)]


def test_floats_are_an_array():
    terms = relaxis.solve("exp(x)", 20, dtype=float)
    assert terms.dtype == np.float64
    np.testing.assert_allclose(terms, [1 / math.factorial(k) for k in range(20)], rtol=1e-13)


def test_options():
    assert relaxis.solve("exp(exp(x) - 1)", 3, start=4, egf=True) == [15, 52, 203]
    assert relaxis.solve("A = 2*B; B = 1/(1 - x)", 2, series="B") == [1, 1]
    assert relaxis.solve("A^2 = 4", 2, starts=[-2]) == [-2, 0]
    assert relaxis.solve(CATALAN, 0) == []
    assert "modulo 7" in relaxis.explain(CATALAN, mod=7)


def test_inputs_of_any_size():
    values = [-(10**50), Fraction(-1, 3), 2**64 - 1, -(2**63), True]
    assert relaxis.solve("A = G", 6, inputs={"G": values}) == [*values, 0]
    strided = np.arange(10, dtype=np.int8)[::-3]
    assert relaxis.solve("A = G", 4, mod=5, inputs={"G": strided}).tolist() == [4, 1, 3, 0]


def test_an_error_points_into_the_text_by_characters():
    text = "A = 1 + x·x² + epx(A)"
    with pytest.raises(relaxis.Error, match="epx") as caught:
        relaxis.solve(text)
    assert text[slice(*caught.value.span)].startswith("epx")
    assert caught.value.kind == "UnknownName"


def test_an_error_keeps_the_terms_before_it():
    with pytest.raises(relaxis.Error, match="5") as caught:
        relaxis.solve("exp(x)", 9, mod=5)
    assert caught.value.index == 5
    assert caught.value.terms.tolist() == [1, 1, 3, 1, 4]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": -1}, "negative"),
        ({"n": 10**30}, "limit"),
        ({"n": 10**9, "mod": 7}, "memory"),
        ({"n": 10**6, "mod": 7, "max_memory": 1000}, "memory"),
        ({"mod": 0}, "modulus"),
        ({"mod": -7}, "modulus"),
        ({"mod": 2**64 + 1}, "modulus"),
        ({"mod": 7, "dtype": float}, "not both"),
        ({"dtype": complex}, "System"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        relaxis.solve(CATALAN, **options)


def test_lost_accuracy_is_a_warning():
    with pytest.warns(relaxis.AccuracyWarning, match="index") as caught:
        relaxis.solve(CATALAN, 700, dtype=float)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(relaxis.AccuracyWarning):
            relaxis.solve(CATALAN, 700, dtype=float)


def test_far_terms():
    for start in [10**18, 2**62 + 1, 2**63]:
        assert relaxis.solve("1/(1 - 3*x)", 1, start=start, mod=1009)[0] == pow(3, start, 1009)
    with pytest.raises(relaxis.Error, match="limit is 2"):
        relaxis.solve("1/(1 - 3*x)", 1, start=2**63 + 5, mod=1009)
