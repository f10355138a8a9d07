"""Whether two lazy series are equal, where that can be known."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from ._samples import refusal

if TYPE_CHECKING:
    from ._series import Series

# Polynomials up to this degree are compared whole, and other series this far.
_MAX_DEGREE = 1 << 16
_SEARCHED = 64
# Floats differ for sure by more than this part of the largest coefficient so far, or of 1.
_TOLERANCE = 1e-6

_DEGREES: dict[str, Callable[[int, int], int | None]] = {
    "+": max,
    "-": max,
    "*": operator.add,
    "/": lambda left, right: left if right == 0 else None,
    "compose": operator.mul,
    "termwise": min,
    "derivative": lambda left, _: max(left - 1, 0),
    "integral": lambda left, _: left + 1,
}


def degree(operation: str, left: int | None, right: int | None) -> int | None:
    """Bound the degree of a result, given bounds for the operands. None is no bound."""
    if left is None or right is None or operation not in _DEGREES:
        return None
    bound = _DEGREES[operation](left, right)
    return bound if bound is not None and bound <= _MAX_DEGREE else None


def entries(left: Any, right: Any) -> Iterable[tuple[Any, Any]]:
    """Pair up the numbers in two coefficients, which may be rows."""
    if isinstance(left, list):
        return itertools.zip_longest(left, right, fillvalue=0 * left[0])
    return [(left, right)]


def decide(left: Series, right: Series, degree: int | None) -> bool:
    """Compare two series of at most this degree, or raise if no coefficient settles it."""
    count = _SEARCHED if degree is None else degree + 1
    is_equal, scale = degree is not None, 1.0
    for index in range(count):
        for a, b in entries(left[index], right[index]):
            if isinstance(a, float | complex):
                scale = max(scale, abs(a), abs(b))
                if abs(a - b) > _TOLERANCE * scale:
                    return False
                is_equal = is_equal and a == b
            elif a != b:
                return False
    if is_equal:
        return True
    raise refusal(
        f"equality cannot be decided: no sure difference shows before x^{count}; "
        "compare up to an order with agrees_with",
        "Undetermined",
    )
