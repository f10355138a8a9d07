"""Time the Python package beside the Rust library and its peers, and print a table.

Run `python3 python/bench.py [GROUP ...]`. It installs the package and the peers in an environment
of its own. The contenders of a group take turns, their results must be equal, and the least time of
each is shown. The groups are solve, push, bank, sage, history, exact, poly, volterra,
fractional and cluster.
"""

import os
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bench_cluster
import bench_integral
import bench_poly

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / "target/python-bench"
TIMER = ROOT / "target/release/examples/time_solve"
SAGE_PARTS = ["combinat", "flint", "modules", "pari"]
PEERS = [
    "distributed",
    "pycaputo",
    "scipy",
    "voles",
    "python-flint",
    *(f"passagemath-{part}" for part in SAGE_PARTS),
]
CATALAN = "C = 1 + x*C^2"
PRIME = 998244353

# A contender returns the seconds that it took, and its result.
Contender = Callable[[], tuple[float, Any]]


def timed(work: Callable[[], Any], finish: Callable[[Any], Any] = list) -> Contender:
    """Time `work`. `finish`, which is not timed, makes its result comparable."""

    def contender() -> tuple[float, Any]:
        start = time.perf_counter()
        result = work()
        return time.perf_counter() - start, finish(result)

    return contender


def race(job: str, contenders: dict[str, Contender], rounds: int, calls: int = 0) -> None:
    """Print a row for each contender, with its time over that of the first."""
    best = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        results = []
        for name, contender in contenders.items():
            seconds, result = contender()
            best[name] = min(best[name], seconds)
            results.append(result)
        if any(result != results[0] for result in results):
            sys.exit(f"{job}: the results differ")
    unit = next(iter(best.values()))
    for name, seconds in best.items():
        shown = f"{seconds / calls * 1e9:.0f} ns a step" if calls else f"{seconds * 1e3:.2f} ms"
        print(f"| {job} | {name} | {shown} | {seconds / unit:.3g} |", flush=True)


def solve() -> None:
    import relaxis

    n = 1 << 20
    command = [str(TIMER), CATALAN, str(n), str(PRIME)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as timer:

        def rust() -> tuple[float, int]:
            assert timer.stdin and timer.stdout
            print(file=timer.stdin, flush=True)
            seconds, total = timer.stdout.readline().split()
            return float(seconds), int(total)

        python = timed(lambda: relaxis.solve(CATALAN, n, mod=PRIME), lambda terms: terms.sum())
        race("2^20 Catalan numbers mod p", {"Rust": rust, "relaxis.solve": python}, rounds=40)


def push() -> None:
    import relaxis

    n = 1 << 20

    def one_by_one() -> int:
        step, value = relaxis.Relaxed(mod=PRIME).push, 1
        for _ in range(n - 1):
            value = step(value, value)
        return value

    last = timed(lambda: relaxis.solve(CATALAN, 1, start=n - 1, mod=PRIME)[0], int)
    contenders = {"relaxis.solve": last, "Relaxed.push in a loop": timed(one_by_one, int)}
    race("2^20 steps mod p", contenders, rounds=5, calls=n)


def bank() -> None:
    import numpy as np
    from scipy import fft

    import relaxis

    steps, channels = 1 << 13, 1024
    kernel, a = np.random.default_rng(1).standard_normal((2, steps, channels), np.float32)
    outputs = np.ones_like(a)

    def ours() -> Any:
        push = relaxis.SemiRelaxed(kernel, dtype=float, fast=True, single=True).push
        for k in range(steps):
            outputs[k] = push(a[k])
        return outputs

    def theirs() -> Any:
        """After each input, the last 2^p of them meet the next 2^p outputs."""
        sizes = [1 << p for p in range(4, 13)]
        windows = {size: fft.rfft(kernel[: 2 * size], axis=0) for size in sizes}
        outputs[:] = 0
        for k in range(steps):
            outputs[k] += a[k] * kernel[0]
            size = (k + 1) & -(k + 1)
            later = outputs[k + 1 : k + 1 + size]
            if size in windows:
                block = fft.rfft(a[k + 1 - size : k + 1], 2 * size, axis=0)
                block *= windows[size]
                later += fft.irfft(block, axis=0, overwrite_x=True)[size:]
            elif k + 1 < steps:
                for j in range(size):
                    later += a[k - j] * kernel[j + 1 : j + 1 + size]
        return outputs

    def agrees(found: Any) -> bool:
        for k in range(steps - 1, 0, -1000):
            expected = np.einsum("jd,jd->d", a[k::-1], kernel[: k + 1], dtype=float)
            if not np.allclose(found[k], expected, rtol=0, atol=1e-3):
                sys.exit("the bank: a result is wrong")
        return True

    job = "1024 channels, 2^13 steps, single precision"
    if sys.platform == "linux":
        Path("/proc/self/clear_refs").write_text("5")
        before = peak_memory()
        ours()
        print(f"| {job} | peak memory | {(peak_memory() - before) / a.size:.1f} bytes a tap | |")
    contenders = {"SemiRelaxed": timed(ours, agrees), "tiles by scipy.fft": timed(theirs, agrees)}
    race(job, contenders, rounds=5, calls=a.size)


def peak_memory() -> int:
    """The most resident bytes since the figure was last reset."""
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def sage() -> None:
    import passagemath_combinat  # noqa: F401
    import passagemath_flint  # noqa: F401
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.lazy_series_ring import LazyPowerSeriesRing

    import relaxis

    n, rounds = 4000, iter(range(100))

    def theirs() -> Any:
        # A new variable keeps Sage from reusing the series of an earlier round.
        ring = LazyPowerSeriesRing(GF(PRIME), f"x{next(rounds)}", sparse=False)
        c = ring.undefined(valuation=0)
        c.define(1 + ring.gen() * c * c)
        return [c[k] for k in range(n)]

    def ours() -> Any:
        system = relaxis.System(mod=PRIME)
        c = system.unknown("C")
        c.define(1 + system.x * c * c)
        return c[:n]

    def plain(terms: Any) -> list[int]:
        return [int(term) for term in terms]

    contenders = {"relaxis.System": timed(ours, plain), "Sage's lazy series": timed(theirs, plain)}
    race("4,000 Catalan numbers mod p", contenders, rounds=2)
    sage_rows()


def sage_rows() -> None:
    from sage.rings.finite_rings.finite_field_constructor import GF
    from sage.rings.lazy_series_ring import LazyPowerSeriesRing

    import relaxis

    n, rounds = 256, iter(range(100))

    def theirs() -> Any:
        base = GF(PRIME)["y"]
        ring = LazyPowerSeriesRing(base, f"x{next(rounds)}", sparse=False)
        series = ring.undefined(valuation=0)
        series.define(1 + ring.gen() * series * (series - 1 + base.gen()))
        return [series[k].list() for k in range(n)]

    def ours() -> Any:
        return relaxis.solve("N(x,y) = 1 + x*N*(N - 1 + y)", n, mod=PRIME)

    def plain(rows: Any) -> list[int]:
        return [int(entry) for row in rows for entry in row]

    contenders = {"relaxis.solve": timed(ours, plain), "Sage's lazy series": timed(theirs, plain)}
    race("256 rows of Narayana's triangle mod p", contenders, rounds=2)


def history() -> None:
    import numpy as np

    import relaxis

    n = 1 << 18
    kernel = np.append(0, np.arange(1.0, n) ** -1.5)
    kernel /= kernel.sum()

    def theirs() -> Any:
        u, backwards = np.ones(n), kernel[::-1].copy()
        for k in range(1, n):
            u[k] = u[:k] @ backwards[n - 1 - k : n - 1]
        return u

    def ours() -> Any:
        u, past = np.ones(n), relaxis.SemiRelaxed(kernel, dtype=float)
        past.push(1.0)
        for k in range(1, n):
            u[k] = value = past.history()
            past.push(value)
        return u

    reference = ours()

    def agrees(u: Any) -> bool:
        return np.allclose(u, reference, rtol=1e-9, atol=0)

    contenders = {"SemiRelaxed": timed(ours, agrees), "NumPy history sum": timed(theirs, agrees)}
    race("renewal equation, 2^18 steps", contenders, rounds=2)


def exact() -> None:
    import flint

    import relaxis

    n = 20_000
    recurrence = "a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)"

    def newton() -> Any:
        x, c, inverse, length = flint.fmpz_poly([0, 1]), flint.fmpz_poly(1), flint.fmpz_poly(1), 1
        # `inverse` is 1/(1 - 2xC), refined by a Newton iteration of its own.
        for target in sorted({-(-n >> shift) for shift in range(n.bit_length())}):
            fresh = target - length
            slope = 1 - 2 * x * c
            inverse += inverse.mul_low(1 - slope.mul_low(inverse, length), length)
            residual = (1 + x * c.mul_low(c, target) - c).right_shift(length)
            c += residual.mul_low(inverse, fresh).left_shift(length)
            length = target
        return c

    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "terms.txt")

        def printed(text: str) -> None:
            command = ["-m", "relaxis", "solve", text, "-n", str(n), "--format", "lines"]
            with output.open("w") as file:
                subprocess.run([sys.executable, *command], stdout=file, check=True)

        def read(_: None) -> list[int]:
            return [int(flint.fmpz(line)) for line in output.read_text().split()]

        relaxis.set_threads(0)
        flint.ctx.threads = os.cpu_count()
        contenders = {
            "python-flint, Newton": timed(newton, lambda c: [int(term) for term in c.coeffs()]),
            "the command, printed to a file": timed(lambda: printed(CATALAN), read),
            "the same, from the recurrence": timed(lambda: printed(recurrence), read),
            "relaxis.solve": timed(lambda: relaxis.solve(CATALAN, n)),
        }
        race("20,000 exact Catalan numbers, all cores", contenders, rounds=2)


def poly() -> None:
    for job, ours, theirs in bench_poly.jobs():
        others = {"FLINT": timed(*theirs)} if theirs else {}
        race(job, {"relaxis.poly": timed(*ours), **others}, rounds=3)


def volterra() -> None:
    for job, entries in bench_integral.volterra():
        race(job, {name: timed(*entry) for name, entry in entries.items()}, rounds=7)


def fractional() -> None:
    for job, entries in bench_integral.fractional():
        race(job, {name: timed(*entry) for name, entry in entries.items()}, rounds=7)


def cluster() -> None:
    job = f"{bench_cluster.TERMS:,} exact terms of `{bench_cluster.EQUATION}`"
    for row in bench_cluster.rows():
        print(f"| {job} | {' | '.join(row)} |", flush=True)


GROUPS = {
    group.__name__: group
    for group in (solve, push, bank, sage, history, exact, poly, volterra, fractional, cluster)
}


def main() -> None:
    names = sys.argv[1:] or list(GROUPS)
    if not set(names) <= set(GROUPS):
        sys.exit(__doc__)
    python = ENVIRONMENT / "bin/python"
    if Path(sys.prefix).resolve() != ENVIRONMENT.resolve():
        venv.create(ENVIRONMENT, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", ROOT, *PEERS], check=True)
        build = ["cargo", "build", "--quiet", "--release", "-p", "relaxis-py", "--example"]
        subprocess.run([*build, TIMER.name], cwd=ROOT, check=True)
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        os.execve(python, [str(python), __file__, *names], environment)

    # The sources beside this file would hide the installed package. Workers need the rest.
    sys.path.remove(str(ROOT / "python"))
    sys.path.append(str(ROOT / "python"))
    import relaxis

    print("| Job | By | Time | Ratio |\n|---|---|---|---|")
    for name in names:
        relaxis.set_threads(1)
        GROUPS[name]()


if __name__ == "__main__":
    main()
