"""The online products, and the values that they accept."""

import random
from fractions import Fraction

import numpy as np
import pytest

import relaxis

RINGS = {
    "integers": ({}, lambda rng: rng.randrange(-(10**30), 10**30)),
    "rationals": ({}, lambda rng: Fraction(rng.randrange(-9, 9), rng.randrange(1, 9))),
    "ntt prime": ({"mod": 998244353}, lambda rng: rng.randrange(-(10**30), 10**30)),
    "word": ({"mod": 2**64}, lambda rng: rng.randrange(-(2**63), 2**64)),
    "real": ({"dtype": float}, lambda rng: rng.random()),
    "signal": ({"dtype": float, "fast": True}, lambda rng: rng.random()),
    "complex": ({"dtype": complex}, lambda rng: complex(rng.random(), rng.random())),
}
N = 200


@pytest.fixture(params=RINGS.values(), ids=RINGS)
def case(request):
    """Options, two operands, and a check of outputs against sums of the given index pairs."""
    options, draw = request.param
    rng = random.Random(1)
    a, b = ([draw(rng) for _ in range(N)] for _ in range(2))

    def check(found, indices):
        sums = [sum(a[i] * b[k - i] for i in indices(k)) for k in range(N)]
        if "dtype" in options:
            np.testing.assert_allclose(found, sums, rtol=1e-9)
        elif "mod" in options:
            assert [int(value) for value in found] == [value % options["mod"] for value in sums]
        else:
            assert list(found) == sums

    return options, a, b, check


def test_relaxed(case):
    options, a, b, check = case
    product = relaxis.Relaxed(**options)
    steps = [(product.history(), product.push(x, y)) for x, y in zip(a, b, strict=True)]
    check([past for past, _ in steps], lambda k: range(1, k))
    check([output for _, output in steps], lambda k: range(k + 1))
    product = relaxis.Relaxed(**options, method="squares")
    check([product.push(a[0], b[0]), *product.extend(a[1:], b[1:])], lambda k: range(k + 1))
    assert product.index == N


def test_semi_relaxed(case):
    options, a, b, check = case
    product = relaxis.SemiRelaxed(b, **options)
    steps = [(product.history(), product.push(x)) for x in a]
    check([past for past, _ in steps], range)
    check([output for _, output in steps], lambda k: range(k + 1))
    check(relaxis.SemiRelaxed(b, **options).extend(iter(a)), lambda k: range(k + 1))


def test_components_share_a_kernel(case):
    options, a, b, check = case
    product = relaxis.SemiRelaxed(b, width=2, **options)
    rows = [[0, x] for x in a]
    outputs = [*product.extend(rows[:-1])]
    past = product.history()
    outputs.append(product.push(rows[-1]))
    check([row[1] for row in outputs], lambda k: range(k + 1))
    assert not any(row[0] for row in outputs)
    assert past[0] == 0 != past[1]


def test_rows_of_an_array_in_any_order():
    rows = np.asfortranarray([[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]])
    outputs = relaxis.SemiRelaxed([1, 10], dtype=float, width=2).extend(rows)
    assert outputs.tolist() == [[1, 2], [13, 24], [35, 46]]


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", ">i2", "u4", "i8", ">u8", "f2", "f4", "g", "O"])
@pytest.mark.parametrize("options", [{}, {"mod": 7}, {"dtype": float}, {"dtype": complex}])
def test_any_dtype_and_stride(dtype, options):
    array = np.array([1, 0, 0, 0, 1, 0, 1]).astype(dtype)[::-2]
    product = relaxis.SemiRelaxed(array, **options)
    assert [*product.extend(array), product.push(array[0])] == [1, 2, 1, 2, 3]


def test_unaligned_and_broadcast_arrays():
    packed = np.array([(0, 2**40), (0, -3)], dtype="i1,i8")["f1"]
    assert relaxis.SemiRelaxed(packed).extend(np.broadcast_to(1, 2)) == [2**40, 2**40 - 3]


def test_scalars_keep_their_value():
    identity = relaxis.SemiRelaxed([1], dtype=complex)
    assert identity.push(np.complex64(1 + 2j)) == 1 + 2j
    assert identity.push(Fraction(1, 4)) == 0.25
    assert relaxis.SemiRelaxed([1], mod=7).push(Fraction(-1, 3)) == 2
    assert relaxis.SemiRelaxed([1]).push(np.uint64(2**64 - 1)) == 2**64 - 1


@pytest.mark.parametrize(
    ("options", "values", "message"),
    [
        ({}, [1, 0.5], "float"),
        ({"mod": 7}, np.array([1e300]), "float"),
        ({"mod": 6}, [Fraction(1, 2)], "not invertible"),
        ({"dtype": float}, np.array([1j]), "complex"),
        ({"dtype": float}, [10**400], "too large"),
        ({}, [1, None], "number"),
        ({}, "123", "sequence"),
        ({}, {0: 1}, "sequence"),
        ({}, np.array(["1"]), "numbers"),
        ({}, np.ones((2, 2)), "dimension"),
        ({}, np.ma.array([1, 2], mask=[False, True]), "masked"),
        ({"width": 2}, [[1, 2], [3]], "expected 2"),
        ({"width": 2}, np.ones((2, 3)), "expected 2"),
    ],
)
def test_bad_values_push_nothing(options, values, message):
    product = relaxis.SemiRelaxed([1], **options)
    with pytest.raises((TypeError, relaxis.Error), match=message):
        product.extend(values)
    assert product.index == 0


@pytest.mark.parametrize(
    "options", [{"width": 0}, {"width": 10**12}, {"method": "?"}, {"fast": True}, {"dtype": str}]
)
def test_bad_options(options):
    with pytest.raises(relaxis.Error):
        relaxis.SemiRelaxed([1], **options)


def test_operands_have_one_length():
    with pytest.raises(relaxis.Error, match="expected 2 values, not 1"):
        relaxis.Relaxed().extend([1, 2], [1])
