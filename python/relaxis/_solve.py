"""Equations as text."""

from __future__ import annotations

import operator
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, SupportsIndex, TypedDict, overload

from ._native import Problem

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from fractions import Fraction

    import numpy as np
    from numpy.typing import DTypeLike, NDArray
    from typing_extensions import Unpack

    from ._types import Known, Numbers

    class Options(TypedDict, total=False):
        """The keywords of `solve` that do not change the type of its result."""

        start: int
        egf: bool
        starts: Numbers
        inputs: Mapping[str, Known] | None
        series: str | None
        max_memory: int | None
        executor: Executor | None


def natural(name: str, value: SupportsIndex, cap: int = sys.maxsize // 2) -> int:
    """Check an index or a count. One too large for a word is left for the limit on terms."""
    number = operator.index(value)
    if number < 0:
        raise ValueError(f"{name} must not be negative")
    return min(number, cap)


@overload
def solve(
    equations: str,
    n: int = ...,
    *,
    param: str,
    columns: int | None = ...,
    mod: int | None = ...,
    dtype: DTypeLike | None = ...,
    **options: Unpack[Options],
) -> Any: ...
@overload
def solve(
    equations: str,
    n: int = ...,
    *,
    columns: int,
    mod: int | None = ...,
    dtype: DTypeLike | None = ...,
    **options: Unpack[Options],
) -> Any: ...
@overload
def solve(
    equations: str, n: int = ..., *, mod: int, **options: Unpack[Options]
) -> NDArray[np.uint64]: ...
@overload
def solve(
    equations: str, n: int = ..., *, mod: None = ..., dtype: None = ..., **options: Unpack[Options]
) -> list[int | Fraction]: ...
@overload
def solve(
    equations: str, n: int = ..., *, dtype: DTypeLike, **options: Unpack[Options]
) -> NDArray[np.float64]: ...
def solve(
    equations: str,
    n: int = 20,
    *,
    mod: int | None = None,
    dtype: DTypeLike | None = None,
    start: int = 0,
    egf: bool = False,
    starts: Numbers = (),
    inputs: Mapping[str, Known] | None = None,
    series: str | None = None,
    max_memory: int | None = None,
    param: str | None = None,
    columns: int | None = None,
    executor: Executor | None = None,
) -> Any:
    """Return `n` terms of the power series or sequence that `equations` define.

    The terms are a list of ints and Fractions, a uint64 array if `mod` is given, or a float64
    array if `dtype` is float. With a second variable, or for a table, they are a list of rows, each
    in that form.

    Args:
        equations: The text that the `relaxis solve` command takes.
        n: How many terms.
        mod: A modulus from 1 to 2**64.
        dtype: `float`, to solve in doubles.
        start: The index of the first term. A negative one allows a pole.
        egf: Whether term k is k! times coefficient k.
        starts: The first terms from index 0. They choose among solutions, and are verified.
        inputs: Known series by name: sequences, which are zero past their ends, iterables or
            functions of the index.
        series: The name of the series to return, by default the first statement's subject.
        max_memory: The bytes that the run may take, by default 4 GiB.
        param: The letter of a second variable, unless a head such as `A(x, y)` names it.
        columns: How many entries each row has.
        executor: A pool of threads, processes or machines that shares the primes of an exact run.

    Raises:
        Error: The equations cannot be read, or have no unique solution. Its `terms` are those
            found before the failure. A KeyboardInterrupt has the `terms` so far too.

    >>> solve("T = x*exp(T)", 6, egf=True)
    [0, 1, 2, 9, 64, 625]
    >>> solve("F = 1 + x*G*F", 5, mod=10, inputs={"G": [3, 1, 2]})
    array([1, 3, 0, 5, 1], dtype=uint64)
    """
    first = natural("start", max(operator.index(start), 0), sys.maxsize + 2)
    shape = _shape(param, columns, max(-operator.index(start), 0))
    span = first, first + natural("n", n)
    known = list((inputs or {}).items())
    dispatcher = None
    if executor is not None:
        # Its imports would slow the start of every other program.
        from ._cluster import Dispatcher

        dispatcher = Dispatcher(executor)
    problem = Problem(equations, mod, dtype, egf, starts, known, series, max_memory, span, shape)
    return problem.solve(*span, dispatcher)


def _shape(param: str | None, columns: int | None, pole: int) -> tuple[str | None, int | None, int]:
    return param, None if columns is None else natural("columns", columns), natural("start", pole)


def explain(
    equations: str,
    n: int = 20,
    *,
    mod: int | None = None,
    dtype: DTypeLike | None = None,
    egf: bool = False,
    starts: Numbers = (),
    inputs: Mapping[str, Known] | None = None,
    series: str | None = None,
    param: str | None = None,
    columns: int | None = None,
) -> str:
    """Say how `solve` reads these equations, how it computes each part, and at what cost."""
    known, stop = list((inputs or {}).items()), natural("n", n)
    shape = _shape(param, columns, 0)
    problem = Problem(equations, mod, dtype, egf, starts, known, series, None, (0, stop), shape)
    return problem.explain(stop)
