"""The jobs of the benchmark's groups `volterra` and `fractional`."""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any

# The work to time, and what makes its result comparable.
Entry = tuple[Callable[[], Any], Callable[[Any], Any]]
Job = tuple[str, dict[str, Entry]]
ERROR = 1e-11


def coarsest(name: str, solver: Callable[..., Any], gain: Any, shape: Any) -> tuple[str, Entry]:
    """Find y = shape * sin(t) under the kernel gain * exp(-t), on the first grid that will do."""
    import numpy as np

    for steps in (48 * round(2 ** (k / 4)) for k in range(12, 44)):
        t = np.linspace(0, 50, steps + 1)
        kernel, y = np.multiply.outer(np.exp(-t), gain), np.multiply.outer(np.sin(t), shape)
        g = y - np.multiply.outer(np.sin(t) - np.cos(t) + np.exp(-t), np.dot(gain, shape) / 2)
        work = functools.partial(solver, kernel, g, t)
        if abs(work() - y).max() <= ERROR:
            return f"{name}, {steps} steps", (work, lambda _: None)
    raise SystemExit(f"{name} does not reach an error of {ERROR}")


def volterra() -> Iterator[Job]:
    import numpy as np
    import voles

    import relaxis

    def theirs(**settings: Any) -> Callable[..., Any]:
        return lambda kernel, g, t: voles.solve_VIE_2(
            kernel_values=kernel, g_values=g, time_step=t[1], **settings
        )

    solvers: dict[str, Callable[..., Any]] = {
        "relaxis.volterra": relaxis.volterra,
        "voles, `coll_divs=6`": theirs(coll_divs=6),
        "voles, `coll_divs=4`, collocation": theirs(coll_divs=4, quadrature="collocation"),
        "voles, default settings": theirs(),
    }
    random = np.random.default_rng(1)
    system = random.normal(size=(8, 8)) / 4, random.normal(size=8)
    for kind, problem in [("scalar", (1.0, 1.0)), ("8 by 8", system)]:
        entries = dict(coarsest(name, solver, *problem) for name, solver in solvers.items())
        yield f"Volterra, {kind}, error {ERROR}", entries


def fractional() -> Iterator[Job]:
    import numpy as np
    from pycaputo import controller, derivatives, stepping
    from pycaputo.fode import caputo

    import relaxis

    n = 1 << 14
    t = np.linspace(0, 1, n + 1)

    def decay(t: float, y: Any) -> Any:
        return -y

    def theirs() -> Any:
        method = caputo.PECE(
            ds=(derivatives.CaputoDerivative(0.5),),
            control=controller.make_fixed_controller(1 / n, tstart=0, nsteps=n),
            source=decay,
            y0=(np.ones(1),),
            corrector_iterations=1,
        )
        return np.array([event.y for event in stepping.evolve(method, dtinit=1 / n)])

    def check(y: Any) -> None:
        if y.size != n + 1 or not abs(y.flat[-1] - math.e * math.erfc(1)) < 2e-8:
            raise SystemExit("a solution of the fractional equation is wrong")

    works: dict[str, Callable[[], Any]] = {
        "relaxis.fractional, y an array": lambda: relaxis.fractional(decay, 0.5, [1], t),
        "relaxis.fractional, y a number": lambda: relaxis.fractional(decay, 0.5, 1, t),
        "relaxis.fractional, y an array, bdf2": lambda: relaxis.fractional(
            decay, 0.5, [1], t, "bdf2"
        ),
        "pycaputo, PECE": theirs,
    }
    yield "D^0.5 y = -y, 16,384 steps", {name: (work, check) for name, work in works.items()}
