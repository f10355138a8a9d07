"""Arguments of the solvers in doubles: arrays, and functions of time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ._native import Error

if TYPE_CHECKING:
    from numpy.typing import NDArray


def refusal(message: str, kind: str = "InvalidArgument", time: float | None = None) -> Error:
    """Return an error with nothing computed before it."""
    error = Error(message)
    error.kind, error.time = kind, time
    error.index = error.span = error.terms = None
    return error


def doubles(name: str, values: Any) -> NDArray[Any]:
    """Return `values` as an array of float64, or of complex128 if they are complex."""
    import numpy as np

    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise refusal(f"{name} has masked values")
    try:
        array = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
    except ValueError as error:
        raise refusal(f"the parts of {name} differ in shape") from error
    if array.dtype.kind == "O":
        for item in array.flat:
            if not hasattr(item, "__float__") and not isinstance(item, complex):
                raise TypeError(f"{name} must hold numbers, not {type(item).__name__}")
        array = array.astype(complex)
        return array if array.imag.any() else array.real
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers, not {array.dtype}")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def reals(name: str, values: Any) -> NDArray[Any]:
    """Return `values` as an array of float64."""
    array = doubles(name, values)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real")
    return array


def flat(array: NDArray[Any], dtype: Any) -> NDArray[Any]:
    """Return the values in one plain row, as the native part reads them."""
    import numpy as np

    return np.require(array, dtype, ["C", "A"]).reshape(-1)


def samples(name: str, given: Any, times: NDArray[Any]) -> NDArray[Any]:
    """Return a row for each time, from a function, from samples or from one number."""
    import numpy as np

    if callable(given):
        # A value that is not finite is refused later, with its place.
        with np.errstate(all="ignore"):
            return tabulate(name, given, times)
    array = doubles(name, given)
    if array.ndim == 0:
        return np.full(len(times), array)
    if len(array) != len(times):
        raise refusal(f"{name} has shape {array.shape}, not a row for each of {len(times)} times")
    return array


def tabulate(name: str, function: Callable[[Any], Any], times: NDArray[Any]) -> NDArray[Any]:
    """Call `function` on all times at once if it can take that, and otherwise on each.

    A function of one time may accept an array and make something else of it. So the table counts
    only if it agrees with calls at single times, where those work.
    """
    import numpy as np

    def at(time: Any) -> Any:
        try:
            return function(time)
        except Exception as error:
            message = f"{name} must be finite at {time}, but raised {error!r}"
            raise refusal(message, "Callback", float(time)) from error

    count = len(times)
    if count == 1:
        # An array of one would pass for a number.
        return tabulate(name, function, times.repeat(2))[:1]
    places = [0, count // 3, count - 1]
    try:
        probes = doubles(name, [at(times[k]) for k in places])
    except Error:
        probes = None
    try:
        table = doubles(name, function(times.copy()))
    except Exception:
        table = np.empty(())
    # The time is the first axis, or the last, as in np.array([np.sin(t), np.cos(t)]).
    for axis in (0, -1)[: table.ndim]:
        rows = np.moveaxis(table, axis, 0)
        if len(rows) == count and (probes is None or agree(rows[places], probes)):
            return rows
    return doubles(name, [at(time) for time in times])


def agree(rows: NDArray[Any], probes: NDArray[Any]) -> bool:
    """Whether these are the same values but for rounding, with the same axes longer than 1."""
    rows, probes = rows.squeeze(), probes.squeeze()
    if rows.shape != probes.shape or probes.size == 0:
        return False
    return bool(abs(rows - probes).max() <= 1e-9 * abs(probes).max())
