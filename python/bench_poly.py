"""The jobs of the group `poly` in bench.py: the toolbox beside FLINT, at Library Checker's sizes.

python-flint wraps only some of FLINT's routines. The others are called in the library that it
ships. FLINT's arguments are converted beforehand, and those of relaxis within its time.
"""

import ctypes
from collections.abc import Callable, Iterator
from ctypes import c_ulong, c_void_p
from pathlib import Path
from typing import Any

PRIME = 998244353
FAR = 10**18

# The work, and what turns its result into a list.
Entry = tuple[Callable[[], Any], Callable[[Any], Any]]


class Flint:
    """FLINT's routines on nmod_poly, whose words are its address, room, length and modulus."""

    def __init__(self) -> None:
        import flint

        package = Path(flint.__file__).parent
        files = [*package.parent.glob("python_flint.libs/libflint*"), *package.glob(".*/libflint*")]
        self.library = ctypes.CDLL(str(files[0]))

    def __call__(self, name: str, *arguments: Any) -> Any:
        """Call a routine on numbers and arrays, and return the first, which it writes to."""
        words = [c_ulong(a) if isinstance(a, int) else c_void_p(a.ctypes.data) for a in arguments]
        getattr(self.library, f"nmod_{name}")(*words)
        return arguments[0]

    def poly(self, values: Any = ()) -> Any:
        import numpy as np

        words = self("poly_init", np.zeros(6, np.uint64), PRIME)
        self("poly_fit_length", words, len(values))
        if len(values):
            ctypes.memmove(int(words[0]), values.ctypes.data, values.nbytes)
        words[2] = len(values)
        return words

    @staticmethod
    def values(words: Any) -> list[int]:
        return list((c_ulong * int(words[2])).from_address(int(words[0])))


def jobs() -> Iterator[tuple[str, Entry, Entry | None]]:
    """Each job, with the entry of relaxis and that of FLINT, if it has the routine."""
    import flint
    import numpy as np

    from relaxis import poly

    c, rng = Flint(), np.random.default_rng(1)

    def random(*shape: int) -> Any:
        return rng.integers(1, PRIME, shape, np.uint64)

    def wrapped(values: Any) -> Any:
        return flint.nmod_poly(values.tolist(), PRIME)

    def lists(parts: Any) -> list[list[int]]:
        return [[int(value) for value in part] for part in parts]

    n, out = 500_000, c.poly()
    roots = random(n)
    factors = np.stack([PRIME - roots, np.ones_like(roots)], axis=1)
    yield (
        "`product`, 500,000 linear factors",
        (lambda: poly.product(factors, mod=PRIME), list),
        (lambda: c("poly_product_roots_nmod_vec", out, roots, n), c.values),
    )
    above, below = random(10**5, 1), random(10**5, 2)
    summed = (lambda: poly.sum_of_fractions(above, below, mod=PRIME), lists)
    yield "`sum_of_fractions`, 100,000 linear denominators", summed, None

    for m in 250_000, 1000:
        f, g = random(n), random(m)
        pair = wrapped(f), wrapped(g)
        yield (
            f"`div_rem`, 500,000 terms by {m:,}",
            (lambda f=f, g=g: poly.div_rem(f, g, mod=PRIME), lists),  # type: ignore[misc]
            (lambda pair=pair: divmod(*pair), lists),  # type: ignore[misc]
        )

    initial, rule = random(10**5), random(10**5)
    x, modulus = (
        flint.nmod_poly([0, 1], PRIME),
        wrapped(np.append(PRIME - rule[::-1], np.uint64(1))),
    )

    def term(power: Any) -> list[int]:
        return [sum(int(w) * int(a) for w, a in zip(power, initial, strict=False)) % PRIME]

    yield (
        "`recurrence_terms`, order 100,000, term 10^18",
        (lambda: poly.recurrence_terms(initial, rule, FAR, 1, mod=PRIME), list),
        (lambda: x.pow_mod(FAR, modulus), term),
    )
    run = (lambda: poly.recurrence_terms(initial, rule, FAR, n, mod=PRIME), list)
    yield "the same, 500,000 terms from there", run, None

    terms, state = random(10**4), c("berlekamp_massey_init", np.zeros(128, np.uint64), PRIME)

    def search() -> Any:
        c("berlekamp_massey_start_over", state)
        c("berlekamp_massey_add_points", state, terms, len(terms))
        return c("berlekamp_massey_reduce", state)

    def found(state: Any) -> list[int]:
        # The answer is the fourth polynomial, after one word.
        *rest, lead = c.values(state[19:25])
        scale = -pow(lead, -1, PRIME)
        return [value * scale % PRIME for value in reversed(rest)]

    ours = (lambda: poly.berlekamp_massey(terms, mod=PRIME), list)
    yield "`berlekamp_massey`, 10,000 terms", ours, (search, found)

    n = 1 << 19
    f = random(n)
    theirs, room = c.poly(f), random(n)
    yield (
        "`taylor_shift`, 2^19 terms",
        (lambda: poly.taylor_shift(f, 12345, mod=PRIME), list),
        (lambda: c("poly_taylor_shift", out, theirs, 12345), c.values),
    )
    # FLINT takes the square root of the ratio.
    yield (
        "`evaluate_geometric`, 2^19 terms and points",
        (lambda: poly.evaluate_geometric(f, 1, 9, n, mod=PRIME), list),
        (lambda: c("poly_evaluate_geometric_nmod_vec_fast", room, theirs, 3, n), list),
    )
    yield (
        "`interpolate_geometric`, 2^19 points",
        (lambda: poly.interpolate_geometric(1, 9, f, mod=PRIME), list),
        (lambda: c("poly_interpolate_geometric_nmod_vec_fast", out, 3, f, n), c.values),
    )
    shifted = (lambda: poly.shift_samples(f, 10**8, n, mod=PRIME), list)
    yield "`shift_samples`, 2^19 values to as many", shifted, None

    n = 1 << 17
    f, points = random(n), rng.choice(PRIME, n, replace=False).astype(np.uint64)
    theirs, room = c.poly(f), random(n)
    yield (
        "`evaluate`, 2^17 terms and points",
        (lambda: poly.evaluate(f, points, mod=PRIME), list),
        (lambda: c("poly_evaluate_nmod_vec_fast", room, theirs, points, n), list),
    )
    yield (
        "`interpolate`, 2^17 points",
        (lambda: poly.interpolate(points, f, mod=PRIME), list),
        (lambda: c("poly_interpolate_nmod_vec_fast", out, points, f, n), c.values),
    )
    projected = (lambda: poly.power_projection(points, f, n, mod=PRIME), list)
    yield "`power_projection`, 2^17 terms and powers", projected, None
