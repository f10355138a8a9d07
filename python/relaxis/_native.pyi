from collections.abc import Iterable, Sequence
from typing import Any, final

from numpy.typing import DTypeLike, NDArray

from ._cluster import Dispatcher
from ._types import Known, Number, Numbers

__all__ = [
    "VERSION",
    "AccuracyWarning",
    "Error",
    "Graph",
    "Note",
    "Problem",
    "Relaxed",
    "SemiRelaxed",
    "Worker",
    "fractional",
    "poly",
    "run",
    "set_threads",
    "volterra",
]

VERSION: str

class Error(ValueError):
    kind: str
    index: int | None
    span: tuple[int, int] | None
    time: float | None
    terms: Any

class Note(UserWarning): ...
class AccuracyWarning(Note): ...

# The type of a value depends on the ring, which is chosen at run time.
@final
class Relaxed:
    def __new__(
        cls,
        *,
        mod: int | None = None,
        dtype: DTypeLike | None = None,
        fast: bool = False,
        method: str = "auto",
    ) -> Relaxed: ...
    @property
    def index(self) -> int: ...
    def push(self, a: Number, b: Number, /) -> Any: ...
    def extend(self, a: Numbers, b: Numbers, /, *, out: NDArray[Any] | None = None) -> Any: ...
    def history(self) -> Any: ...

@final
class SemiRelaxed:
    def __new__(
        cls,
        kernel: Known | Iterable[Numbers] | Iterable[Iterable[Numbers]],
        *,
        mod: int | None = None,
        dtype: DTypeLike | None = None,
        fast: bool = False,
        method: str = "auto",
        width: int | None = None,
        single: bool = False,
    ) -> SemiRelaxed: ...
    @property
    def index(self) -> int: ...
    def push(self, a: Number | Numbers, /, *, out: NDArray[Any] | None = None) -> Any: ...
    def extend(
        self, a: Numbers | Iterable[Numbers], /, *, out: NDArray[Any] | None = None
    ) -> Any: ...
    def history(self, *, out: NDArray[Any] | None = None) -> Any: ...

@final
class Problem:
    def __new__(
        cls,
        text: str,
        mod: int | None,
        dtype: DTypeLike | None,
        egf: bool,
        starts: Numbers,
        inputs: Sequence[tuple[str, Known]],
        series: str | None,
        max_memory: int | None,
        range: tuple[int, int],
        shape: tuple[str | None, int | None, int],
    ) -> Problem: ...
    def solve(self, start: int, stop: int, dispatcher: Dispatcher | None) -> Any: ...
    def explain(self, stop: int) -> str: ...

@final
class Worker:
    def __new__(cls, brief: bytes) -> Worker: ...
    def run(self, task: bytes) -> bytes: ...

@final
class Graph:
    def __new__(
        cls,
        mod: int | None,
        dtype: DTypeLike | None,
        max_memory: int | None,
        rows: bool,
        columns: int | None,
    ) -> Graph: ...
    @property
    def has_rows(self) -> bool: ...
    def variable(self) -> int: ...
    def unknown(self, name: str) -> int: ...
    def constant(self, value: Number | list[int]) -> int: ...
    def known(self, values: Known) -> tuple[int, int | None]: ...
    def unary(self, name: str, f: int) -> int: ...
    def binary(self, name: str, f: int, g: int) -> int: ...
    def power(self, f: int, numerator: int, denominator: int) -> int: ...
    def define(self, unknown: int, value: int) -> None: ...
    def equate(self, left: int, right: int) -> None: ...
    def starts(self, unknown: int, values: Numbers) -> None: ...
    def read(self, f: int, start: int, stop: int | None) -> Any: ...

def poly(
    name: str, groups: Sequence[Iterable[Numbers]], first: int, count: int, mod: int | None
) -> list[Any]: ...
def volterra(
    kernel: NDArray[Any], dimensions: int, g: NDArray[Any], times: NDArray[Any], f: object
) -> tuple[NDArray[Any], BaseException | None]: ...
def fractional(
    f: object,
    orders: Sequence[float],
    initial: NDArray[Any],
    times: NDArray[Any],
    method: str,
    jacobian: object,
) -> tuple[NDArray[Any], BaseException | None]: ...
def set_threads(count: int) -> None: ...
def run(arguments: Sequence[str]) -> int: ...
