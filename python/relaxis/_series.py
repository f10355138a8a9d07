"""Lazy power series."""

from __future__ import annotations

import cmath
import itertools
import numbers
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, SupportsIndex, cast

from . import _equality
from ._display import Coefficient, polynomial
from ._native import Error, Graph
from ._solve import natural

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

    from ._types import Known, Number, Numbers

_SHOWN = 8


class System:
    """Power series over one ring, defined by expressions and by equations between them.

    Numbers are exact unless `mod` (1 to 2**64) or `dtype` (float or complex) is given.
    Coefficients are computed when they are read, and kept, in up to `max_memory` bytes (by default
    4 GiB). One thread at a time may use a system.

    With `rows`, each coefficient is a polynomial in `y`, read as a list from y**0 to its degree.
    `columns` implies that and drops y**columns and above, so that rows may be series without end.

    >>> system = System()
    >>> x, C = system.x, system.unknown("C")
    >>> C.define(1 + x * C**2)
    >>> C
    1 + x + 2*x^2 + 5*x^3 + 14*x^4 + 42*x^5 + 132*x^6 + 429*x^7 + O(x^8)
    """

    def __init__(
        self,
        *,
        mod: int | None = None,
        dtype: DTypeLike | None = None,
        max_memory: int | None = None,
        rows: bool = False,
        columns: int | None = None,
    ) -> None:
        count = None if columns is None else natural("columns", columns)
        self._graph = Graph(mod, dtype, max_memory, rows or columns is not None, count)

    @property
    def y(self) -> Series:
        """The second variable, in a system with rows."""
        if not self._graph.has_rows:
            raise ValueError("this system has one variable: make it with rows=True")
        return Series(self._graph, self._graph.constant([0, 1]), 0)

    @property
    def x(self) -> Series:
        """The variable."""
        return Series(self._graph, self._graph.variable(), 1)

    def unknown(self, name: str) -> Series:
        """Return a new series, to be determined by `Series.define` or `equate`."""
        return Series(self._graph, self._graph.unknown(name))

    def series(self, coefficients: Known) -> Series:
        """Return the series with these coefficients, and zero past their end.

        An iterator, or a function of the index, is read as far as it is needed, and need not end.
        """
        if isinstance(coefficients, Series) and coefficients._graph is self._graph:
            return coefficients
        node, length = self._graph.known(coefficients)
        return Series(self._graph, node, None if length is None else max(length - 1, 0))

    def equate(self, left: Series | Number, right: Series | Number) -> None:
        """State that two series are equal. Unknowns are found from it, or checked against it."""
        self._graph.equate(_node(self._graph, left), _node(self._graph, right))


def _node(graph: Graph, value: Series | Number) -> int:
    if not isinstance(value, Series):
        return graph.constant(value)
    if value._graph is not graph:
        raise ValueError("the series belong to different systems")
    return value._node


def _series(graph: Graph, value: Series | Number) -> Series:
    return Series(graph, _node(graph, value), value._degree if isinstance(value, Series) else 0)


class Series:
    """A series of a `System`. It combines with others and with numbers by + - * / and **.

    `f[k]` is a coefficient, `f[a:b]` a list or array of them, and `f(g)` the composition.
    Iteration never ends. An operation only records itself: its errors come when coefficients are
    read.

    `==` raises where the answer cannot be known; `agrees_with` compares up to an order. As a key of
    a dict, a series is only itself.
    """

    __slots__ = ("_degree", "_graph", "_node")
    __hash__ = object.__hash__
    # NumPy's scalars then leave arithmetic to the methods here.
    __array_ufunc__ = None
    # A search through endless coefficients might never return.
    __contains__ = None

    def __init__(self, graph: Graph, node: int, degree: int | None = None) -> None:
        self._graph = graph
        self._node = node
        # A bound on the degree, if the series was built as a polynomial.
        self._degree = degree

    def define(self, value: Series | Number, *, starts: Numbers = ()) -> None:
        """State that this unknown equals `value`, which may depend on it in any way.

        `starts` is as for `starts_with`.
        """
        self._graph.define(self._node, _node(self._graph, value))
        self.starts_with(starts)

    def starts_with(self, coefficients: Numbers) -> None:
        """State the first coefficients of this unknown: initial values, or a choice of branch."""
        self._graph.starts(self._node, coefficients)

    def agrees_with(
        self, other: Series | Number, order: int, *, rel_tol: float = 1e-9, abs_tol: float = 0.0
    ) -> bool:
        """Return whether the coefficients before index `order` are equal.

        Floats need only be close, as for `cmath.isclose`.
        """
        ours, theirs = self[:order], _series(self._graph, other)[:order]
        return all(
            cmath.isclose(a, b, rel_tol=rel_tol, abs_tol=abs_tol)
            if isinstance(a, float | complex)
            else a == b
            for pair in zip(ours, theirs, strict=True)
            for a, b in _equality.entries(*pair)
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Series | numbers.Number):
            return NotImplemented
        right = _series(self._graph, cast("Series | Number", other))
        degree = _equality.degree("-", self._degree, right._degree)
        return self._node == right._node or _equality.decide(self, right, degree)

    def __getitem__(self, key: SupportsIndex | slice) -> Any:
        if not isinstance(key, slice):
            return self._graph.read(self._node, natural("an index", key), None)
        if key.stop is None:
            raise ValueError("a series has no end, so a slice needs one")
        start, stop = natural("an index", key.start or 0), natural("an index", key.stop)
        step = 1 if key.step is None else natural("a step", key.step)
        return self._graph.read(self._node, min(start, stop), stop)[::step]

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in itertools.count())

    def __repr__(self) -> str:
        try:
            return polynomial(self._shown(), latex=False)
        except ValueError as error:
            return f"<series: {error}>"

    def _repr_latex_(self) -> str | None:
        try:
            return f"${polynomial(self._shown(), latex=True)}$"
        except ValueError:
            return None

    def _shown(self) -> list[Coefficient]:
        shown: list[Coefficient] = []
        try:
            for index in range(_SHOWN):
                shown.append(self[index])
        except Error:
            if not shown:
                raise
        return shown

    def _binary(self, name: str, left: Series | Number, right: Series | Number) -> Series:
        if not all(isinstance(operand, Series | numbers.Number) for operand in (left, right)):
            return NotImplemented  # type: ignore[no-any-return]
        return self._combine(name, left, right)

    def _combine(self, name: str, left: Series | Number, right: Series | Number) -> Series:
        graph = self._graph
        f, g = _series(graph, left), _series(graph, right)
        degree = _equality.degree(name, f._degree, g._degree)
        return Series(graph, graph.binary(name, f._node, g._node), degree)

    def __add__(self, other: Series | Number) -> Series:
        return self._binary("+", self, other)

    def __radd__(self, other: Number) -> Series:
        return self._binary("+", other, self)

    def __sub__(self, other: Series | Number) -> Series:
        return self._binary("-", self, other)

    def __rsub__(self, other: Number) -> Series:
        return self._binary("-", other, self)

    def __mul__(self, other: Series | Number) -> Series:
        return self._binary("*", self, other)

    def __rmul__(self, other: Number) -> Series:
        return self._binary("*", other, self)

    def __truediv__(self, other: Series | Number) -> Series:
        return self._binary("/", self, other)

    def __rtruediv__(self, other: Number) -> Series:
        return self._binary("/", other, self)

    def __pow__(self, exponent: Series | Number) -> Series:
        if isinstance(exponent, numbers.Integral):
            return self._power(int(exponent), 1)
        if isinstance(exponent, numbers.Rational):
            return self._power(int(exponent.numerator), int(exponent.denominator))
        # Exponents such as 0.5 and 2.0 are meant exactly.
        if isinstance(exponent, float) and (exponent * 1024).is_integer():
            return self._power(*exponent.as_integer_ratio())
        return self._binary("**", self, exponent)

    def __rpow__(self, base: Number) -> Series:
        return self._binary("**", base, self)

    def _power(self, numerator: int, denominator: int) -> Series:
        exponent = numerator if denominator == 1 and numerator >= 0 else None
        degree = _equality.degree("compose", exponent, self._degree)
        return Series(self._graph, self._graph.power(self._node, numerator, denominator), degree)

    def __neg__(self) -> Series:
        return 0 - self

    def __pos__(self) -> Series:
        return self

    def __call__(self, inner: Series | Number) -> Series:
        """Return the composition. Its cost depends on the form of `inner`."""
        return self._combine("compose", self, inner)

    def termwise(self, other: Series) -> Series:
        """Return the series whose coefficient k is `self[k] * other[k]`."""
        return self._combine("termwise", self, other)

    def apply(self, function: str) -> Series:
        """Return a function of this series, by name.

        The names are exp, log, sin, cos, tan, their inverse and hyperbolic forms such as asin, tanh
        and acosh, lambert_w, and Polya's operators multisets, sets and cycles. Those three
        refuse rows, since they would not repeat y with x; `solve` does.
        """
        if self._graph.has_rows and function in ("multisets", "sets", "cycles"):
            raise ValueError(f"{function} would not repeat y with x: write it as text for solve")
        degree = _equality.degree(function, self._degree, 0)
        return Series(self._graph, self._graph.unary(function, self._node), degree)

    def exp(self) -> Series:
        """Return the exponential."""
        return self.apply("exp")

    def log(self) -> Series:
        """Return the logarithm."""
        return self.apply("log")

    def sqrt(self) -> Series:
        """Return the square root, the positive one where that has a meaning."""
        return self._power(1, 2)

    def derivative(self) -> Series:
        """Return the derivative."""
        return self.apply("derivative")

    def integral(self) -> Series:
        """Return the integral with no constant term."""
        return self.apply("integral")

    def revert(self) -> Series:
        """Return the series g with `self(g) = x`."""
        return self.apply("revert")
