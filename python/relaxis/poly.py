"""The standard algorithms on polynomials.

A polynomial is a sequence of coefficients from x^0 up. Numbers are exact unless `mod` is given.
Many values come back as a list of ints and Fractions, or as a uint64 array if `mod` is given.
What a routine must invert and cannot raises `relaxis.Error`. M(n) is the cost of one product.

>>> from relaxis import poly
>>> poly.product([[1, 1], [2, 1], [3, 1]])
[6, 11, 6, 1]
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._solve import natural

if TYPE_CHECKING:
    from ._types import Number, Numbers

__all__ = [
    "berlekamp_massey",
    "div_rem",
    "evaluate",
    "evaluate_geometric",
    "far_term",
    "far_terms",
    "interpolate",
    "interpolate_geometric",
    "power_projection",
    "product",
    "recurrence_terms",
    "shift_samples",
    "sum_of_fractions",
    "taylor_shift",
]


def _call(name: str, mod: int | None, *lists: Numbers, first: int = 0, count: int = 0) -> Any:
    index = natural("an index", first, 2**64)
    if index == 2**64:
        raise ValueError("an index must be below the limit of 2**64")
    return _native.poly(name, [lists], index, natural("count", count), mod)[0]


def product(factors: Iterable[Numbers], *, mod: int | None = None) -> Any:
    """Return the product of k polynomials, without zeros at the end, in O(M(n) log k)."""
    return _native.poly("product", [factors], 0, 0, mod)[0]


def sum_of_fractions(
    numerators: Iterable[Numbers], denominators: Iterable[Numbers], *, mod: int | None = None
) -> tuple[Any, Any]:
    """Return the numerator and the denominator of a sum of k fractions, in O(M(n) log k).

    The denominator is the product of all, and nothing is cancelled. Neither ends in zeros.
    """
    above, below = _native.poly("sum_of_fractions", [numerators, denominators], 0, 0, mod)
    return above, below


def div_rem(f: Numbers, g: Numbers, *, mod: int | None = None) -> tuple[Any, Any]:
    """Return the q and r with f = q*g + r and deg r < deg g, in O(M(n)).

    Neither ends in zeros. The leading coefficient of g must be invertible.
    """
    quotient, rest = _native.poly("div_rem", [[f, g]], 0, 0, mod)
    return quotient, rest


def far_term(p: Numbers, q: Numbers, index: int, *, mod: int | None = None) -> Any:
    """Return one coefficient of the series p/q, in O(M(n) log index). q[0] must be invertible."""
    term = far_terms(p, q, index, 1, mod=mod)[0]
    return term if mod is None else int(term)


def far_terms(p: Numbers, q: Numbers, first: int, count: int, *, mod: int | None = None) -> Any:
    """Return `count` coefficients of the series p/q from index `first` on.

    q[0] must be invertible. It costs O(M(n) log first + M(count)).
    """
    return _call("far_terms", mod, p, q, first=first, count=count)


def recurrence_terms(
    initial: Numbers, coefficients: Numbers, first: int, count: int, *, mod: int | None = None
) -> Any:
    """Return `count` terms from index `first` on of a(n) = c[0]*a(n-1) + c[1]*a(n-2) + ...

    There must be as many `initial` terms as `coefficients`, or more. It costs as `far_terms`.
    """
    return _call("recurrence_terms", mod, initial, coefficients, first=first, count=count)


def berlekamp_massey(terms: Numbers, *, mod: int | None = None) -> Any:
    """Return the fewest c with a(n) = c[0]*a(n-1) + c[1]*a(n-2) + ... for these terms a.

    It costs O(M(n) log n), and may fail for a modulus that is not prime.
    """
    return _call("berlekamp_massey", mod, terms)


def taylor_shift(f: Numbers, c: Number, *, mod: int | None = None) -> Any:
    """Return f(x + c), in O(M(n)) modulo a large prime, and otherwise in O(M(n) log n)."""
    return _call("taylor_shift", mod, f, [c])


def evaluate(f: Numbers, points: Numbers, *, mod: int | None = None) -> Any:
    """Return the value of f at each point, in O(M(n) log n)."""
    return _call("evaluate", mod, f, points)


def interpolate(points: Numbers, values: Numbers, *, mod: int | None = None) -> Any:
    """Return the n coefficients of the polynomial with these n values, in O(M(n) log n).

    The difference of any two points must be invertible.
    """
    return _call("interpolate", mod, points, values)


def evaluate_geometric(
    f: Numbers, start: Number, ratio: Number, count: int, *, mod: int | None = None
) -> Any:
    """Return f(start * ratio**i) for each i below `count`.

    It costs one product if `ratio` is an invertible residue, and otherwise as `evaluate`.
    """
    return _call("evaluate_geometric", mod, f, [start, ratio], count=count)


def interpolate_geometric(
    start: Number, ratio: Number, values: Numbers, *, mod: int | None = None
) -> Any:
    """Return the polynomial that has `values[i]` at start * ratio**i.

    It is `interpolate` at those points, but in two products if both are invertible residues.
    """
    return _call("interpolate_geometric", mod, values, [start, ratio])


def shift_samples(values: Numbers, c: Number, count: int, *, mod: int | None = None) -> Any:
    """Return f(c + i) for each i below `count`, where f has n terms and f(k) = values[k].

    (n - 1)! must be invertible. It costs one product modulo a prime.
    """
    return _call("shift_samples", mod, values, [c], count=count)


def power_projection(weights: Numbers, f: Numbers, count: int, *, mod: int | None = None) -> Any:
    """Return the sum of weights[j] * [x^j] f**i over j, for each i below `count`.

    It costs O(M(n) log n + M(count)).
    """
    return _call("power_projection", mod, weights, f, count=count)
