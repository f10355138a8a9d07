"""Equations with memory: Volterra's, and fractional differential equations."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._samples import doubles, flat, reals, refusal, samples

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Function = Callable[[float, Any], ArrayLike]
    Sampled = ArrayLike | Callable[[Any], ArrayLike]


def volterra(kernel: Sampled, g: Sampled, t: ArrayLike, f: Function | None = None) -> NDArray[Any]:
    """Solve y(t) = g(t) + the integral of kernel(t - s) f(s, y(s)) ds, from t[0] to t.

    The result has one row for each time, in the shape of g. For smooth data the error is of order 8
    in the step, and of order 6 if the equation is stiff.

    Args:
        kernel: A function of the lag, or its samples at the lags `t - t[0]`. A value is a number,
            a factor for each component of y, or a square matrix. It must be finite at 0.
        g: A function of time, or its samples at `t`. A value is a number, a vector or a matrix.
        t: Evenly spaced, increasing times.
        f: `f(t, y)`, in the shape of y. By default it is y, and no step calls Python.

    Raises:
        Error: An argument is refused, or a step fails. Then `time` is that of the step, `terms`
            are the rows before it, and the cause is what `f` raised, if it did.

    >>> import numpy as np
    >>> t = np.linspace(0, 10, 201)
    >>> y = volterra(lambda lag: -lag, t, t)
    >>> bool(abs(y - np.sin(t)).max() < 1e-10)
    True
    """
    import numpy as np

    times = read_times(t)
    weights, known = samples("the kernel", kernel, times - times[0]), samples("g", g, times)
    entry, shape = weights.shape[1:], known.shape[1:]
    if math.prod(entry) == 1:
        entry = ()
    is_matrix = len(entry) == 2 and len(shape) in (1, 2) and entry == (shape[0], shape[0])
    if entry and not is_matrix and not (len(entry) == 1 and entry == shape):
        raise refusal(f"a kernel with values of shape {entry} does not fit g's, of shape {shape}")
    # The native part applies a matrix to runs of components, so columns become rows.
    is_turned = is_matrix and len(shape) == 2
    if is_turned:
        known = known.swapaxes(1, 2)

    def solve(dtype: type, callback: Callback | None) -> Any:
        return _native.volterra(
            flat(weights, dtype), len(entry), flat(known, dtype), times, callback
        )

    return run(solve, f, np.result_type(weights, known).kind == "c", times, shape, is_turned)


def fractional(
    f: Function,
    alpha: ArrayLike,
    y0: ArrayLike,
    t: ArrayLike,
    method: Literal["pece", "bdf2"] = "pece",
    jac: Function | ArrayLike | None = None,
    *,
    dy0: ArrayLike | None = None,
) -> NDArray[Any]:
    """Solve D^alpha y = f(t, y), where D^alpha is Caputo's derivative from t[0] on.

    The result has one row for each time, in the shape of `y0`.

    Args:
        f: `f(t, y)`, in the shape of y. A single y comes as a plain number.
        alpha: The order, between 0 and 2, or one for each component.
        y0: y at t[0]: a number or an array.
        t: Evenly spaced, increasing times.
        method: "pece", the explicit predictor-corrector of order min(1 + alpha, 2), or "bdf2",
            which is implicit, has order 2 and suits stiff equations.
        jac: For "bdf2", the matrix of the derivatives of f[i] by y[j], or `jac(t, y)` that returns
            it. By default it is found by differences.
        dy0: The derivative of y at t[0], for orders above 1. By default it is zero.

    Raises:
        Error: An argument is refused, or a step fails. Then `time` is that of the step, `terms`
            are the rows before it, and the cause is what `f` or `jac` raised, if one did.

    >>> import numpy as np
    >>> y = fractional(lambda t, y: -y, 0.5, 1.0, np.linspace(0, 1, 1001), "bdf2")
    >>> print(f"{y[-1]:.6f} {math.e * math.erfc(1):.6f}")
    0.427584 0.427584
    """
    import numpy as np

    times, start = read_times(t), doubles("y0", y0)
    if f is None:
        raise TypeError("f must be a function of t and y, not NoneType")

    def for_each(name: str, values: NDArray[Any]) -> NDArray[Any]:
        if values.shape != start.shape and values.size != 1:
            raise refusal(f"{name} has shape {values.shape}, but y0 has shape {start.shape}")
        return np.broadcast_to(values.reshape(-1), (start.size,))

    orders = for_each("alpha", reals("alpha", alpha)).tolist()
    initial = np.append(start, for_each("dy0", doubles("dy0", 0 if dy0 is None else dy0)))

    def solve(dtype: type, callback: Any) -> Any:
        jacobian = None
        if jac is not None:
            function = jac if callable(jac) else lambda t, y: jac
            jacobian = Callback("jac", function, dtype, start.shape, (start.size, start.size))
        return _native.fractional(callback, orders, flat(initial, dtype), times, method, jacobian)

    return run(solve, f, initial.dtype.kind == "c", times, start.shape)


def read_times(t: ArrayLike) -> NDArray[Any]:
    import numpy as np

    times = reals("t", t)
    if times.ndim != 1 or len(times) == 0:
        raise refusal(f"t must be a list of one time or more, and has shape {times.shape}")
    if getattr(t, "dtype", None) == np.float32:
        # These can be even only to their own precision.
        even = np.linspace(times[0], times[-1], len(times))
        times = even if abs(times - even).max() <= 2.0**-22 * abs(times).max() else times
    return flat(times, float)


class Callback:
    """A function of t and y for the native part, which calls `convert` on unusual results."""

    def __init__(
        self, name: str, function: Function, dtype: type, takes: tuple[int, ...], gives: Any
    ) -> None:
        self.name, self.function, self.dtype = name, function, dtype
        self.takes, self.gives = takes, gives
        # The first time at which a real y gave a complex value.
        self.complex_at: float | None = None

    def convert(self, value: Any, time: float) -> NDArray[Any]:
        array = doubles(f"the value of {self.name}", value)
        if array.shape != self.gives and not array.size == 1 == math.prod(self.gives):
            raise refusal(f"{self.name} must return shape {self.gives}, not {array.shape}")
        if array.dtype.kind == "c" and self.dtype is float:
            # Python makes a root of a negative number complex, where NumPy makes it NaN.
            self.complex_at = time if self.complex_at is None else self.complex_at
            array = array.real * math.nan
        return flat(array, self.dtype)


def run(
    solve: Callable[[type, Callback | None], Any],
    f: Function | None,
    is_complex: bool,
    times: NDArray[Any],
    shape: tuple[int, ...],
    is_turned: bool = False,
) -> NDArray[Any]:
    """Run a solver, and run it again in complex numbers if f is complex from the start."""
    if f is not None and not callable(f):
        raise TypeError(f"f must be a function of t and y, not {type(f).__name__}")
    kind = complex if is_complex else float
    inner = shape[::-1] if is_turned else shape
    callback = (
        None if f is None else Callback("f", turned(f) if is_turned else f, kind, inner, inner)
    )
    values, error = solve(kind, callback)
    rows: NDArray[Any] = values.reshape(-1, *inner)
    rows = rows.swapaxes(1, 2).copy() if is_turned else rows
    if callback and callback.complex_at == times[0]:
        return run(solve, f, True, times, shape, is_turned)
    if error is None:
        return rows
    if callback and callback.complex_at is not None and isinstance(error, _native.Error):
        hint = "f returned a complex value for a real y; if that is meant, start from a complex one"
        error.args = (f"{error} ({hint})",)
    error.terms = rows
    raise error


def turned(f: Function) -> Function:
    """Return f for a transposed y."""
    return lambda t, y: doubles("the value of f", f(t, y.T)).T
