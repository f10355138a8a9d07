"""Banks, matrix kernels, `out`, and copies of products."""

import copy
import pickle

import numpy as np
import pytest

import relaxis

RINGS = {
    "exact": {},
    "ntt prime": {"mod": 998244353},
    "word": {"mod": 2**64},
    "real": {"dtype": float},
    "realtime": {"dtype": float, "fast": True, "method": "realtime"},
    "complex": {"dtype": complex},
}
SINGLE = {"dtype": float, "fast": True, "single": True}


def draw(*shape):
    return np.random.default_rng(shape).integers(0, 100, shape)


def convolve(kernel, a, first=0):
    """The sums over the kernel from index `first` on, by their definition."""
    out = np.zeros((len(a), kernel.shape[1]), np.result_type(kernel, a))
    for j in range(first, min(len(kernel), len(a))):
        part = a[: len(a) - j]
        out[j:] += part * kernel[j] if kernel.ndim == 2 else part @ kernel[j].T
    return out


@pytest.mark.parametrize("options", RINGS.values(), ids=RINGS)
@pytest.mark.parametrize("shape", [(150, 1), (150, 11), (150, 2, 3), (0, 9)])
def test_kernels_of_each_shape(options, shape):
    kernel, a = draw(*shape), draw(300, shape[-1])
    product = relaxis.SemiRelaxed(kernel, **options)
    steps = [(product.history(), product.push(row)) for row in a[:200]]
    outputs = [output for _, output in steps] + list(product.extend(a[200:]))
    tolerance = 1e-6 if "dtype" in options else 0
    for found, first in [(outputs, 0), ([past for past, _ in steps], 1)]:
        expected = convolve(kernel, a[: len(found)], first)
        np.testing.assert_allclose(np.array(found, complex), expected, rtol=0, atol=tolerance)
    assert product.index == 300


def test_nested_lists_keep_large_numbers():
    product = relaxis.SemiRelaxed([[[10**30, 1]], [(2, 3)]])
    assert product.extend([[1, 2], [0, 0]]) == [[10**30 + 2], [8]]
    assert relaxis.SemiRelaxed([np.ones(2), [2, 3]], mod=7, width=2).push([3, 9]).tolist() == [3, 2]


def test_single_precision():
    kernel, a = np.random.default_rng(1).standard_normal((2, 500, 20), np.float32)
    expected = convolve(kernel.astype(float), a)
    outputs = relaxis.SemiRelaxed(kernel, **SINGLE).extend(a)
    assert outputs.dtype == np.float32
    assert 1e-5 < abs(outputs - expected).max() < 1e-4
    doubles = relaxis.SemiRelaxed(kernel, dtype=np.float32, fast=True).extend(a)
    assert doubles.dtype == float
    np.testing.assert_allclose(doubles, expected, atol=1e-11)
    complexes = relaxis.SemiRelaxed([1j], dtype=complex, fast=True, single=True).extend([2])
    assert (complexes.dtype, complexes[0]) == (np.complex64, 2j)


@pytest.mark.parametrize(
    ("kernel", "options", "message"),
    [
        (np.ones((2, 0)), {}, "at least one"),
        (np.ones((2, 2, 2, 2)), {}, "shape"),
        ([[1, 2], [3]], {}, "expected 2 values, not 1"),
        ([[[1, 2]], [[3, 4], [5, 6]]], {}, "expected 1 values, not 2"),
        (np.ones((2, 3)), {"width": 2}, "takes 3 values"),
        (np.ma.array([[1, 2]], mask=[[False, True]]), {}, "masked"),
        (np.ones((2, 9)), {"dtype": float, "single": True}, "single needs fast"),
        (np.ones((1, 2**20 + 1)), {"dtype": float}, "the limit is 1048576"),
    ],
)
def test_bad_kernels(kernel, options, message):
    with pytest.raises(relaxis.Error, match=message):
        relaxis.SemiRelaxed(kernel, **options)


@pytest.mark.parametrize(
    ("options", "dtype"), [({"mod": 10**9}, np.uint64), ({"dtype": float}, float), (SINGLE, "f4")]
)
def test_out_is_filled_even_where_it_holds_the_inputs(options, dtype):
    kernel, a = draw(3, 9), draw(200, 9)
    product, table = relaxis.SemiRelaxed(kernel, **options), np.zeros((201, 9), dtype)
    table[:200] = a
    row = table[0]
    assert product.push(row, out=row) is row
    assert product.extend(table[1:200], out=table[2:]).base is table
    assert product.history(out=table[1]).base is table
    expected = convolve(kernel, np.vstack([a, np.zeros(9)]))
    np.testing.assert_allclose(table[[0, *range(2, 201), 1]], expected, atol=0.01)


def test_out_for_numbers():
    a = np.array([1.0, 2.0, 3.0])
    assert relaxis.Relaxed(dtype=float).extend(a, a, out=a) is a
    assert a.tolist() == [1, 4, 10]
    relaxis.SemiRelaxed([1, 1], dtype=float).extend([1, 2, 3], out=a)
    assert a.tolist() == [1, 3, 5]
    with pytest.raises(relaxis.Error, match="gives a number"):
        relaxis.SemiRelaxed([1], dtype=float).push(1, out=a)
    with pytest.raises(relaxis.Error, match="needs a mod or a dtype"):
        relaxis.Relaxed().extend([1], [1], out=a)


@pytest.mark.parametrize(
    ("out", "message"),
    [
        ([0.0] * 4, "array of float64, not list"),
        (np.zeros((2, 2), "f4"), "not float32"),
        (np.zeros((2, 2), ">f8"), "not >f8"),
        (np.zeros(4), r"shape \(2, 2\), not \(4,\)"),
        (np.zeros((2, 2), order="F"), "contiguous"),
        (np.frombuffer(bytes(32)).reshape(2, 2), "writeable"),
        (np.frombuffer(bytearray(33), offset=1).reshape(2, 2), "aligned"),
    ],
)
def test_a_bad_out_pushes_nothing(out, message):
    product = relaxis.SemiRelaxed([1], dtype=float, width=2)
    with pytest.raises((TypeError, relaxis.Error), match=message):
        product.extend(np.ones((2, 2)), out=out)
    assert product.index == 0


@pytest.mark.parametrize("options", [*RINGS.values(), SINGLE], ids=[*RINGS, "single"])
@pytest.mark.parametrize("duplicate", [copy.copy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_goes_on_alone_with_the_same_outputs(options, duplicate):
    scale = 0.1 if "dtype" in options else 1
    cases = [
        (relaxis.SemiRelaxed(draw(100, *shape) * scale, **options), [draw(900, *shape[-1:])])
        for shape in [(), (9,), (1, 2)]
    ]
    if options is not SINGLE:
        cases.append((relaxis.Relaxed(**options), [draw(900) * scale, draw(900)]))
    for product, inputs in cases:
        product.extend(*(values[:555] for values in inputs))
        other = duplicate(product)
        expected = np.array(product.extend(*(values[555:] for values in inputs)))
        assert other.index == 555
        found = np.array(other.extend(*(values[555:] for values in inputs)))
        assert found.dtype == expected.dtype
        assert (found == expected).all()


def test_a_damaged_pickle_is_refused():
    data = bytearray(pickle.dumps(relaxis.SemiRelaxed(draw(99, 2), mod=7)))
    data[len(data) // 2] ^= 1
    with pytest.raises(relaxis.Error, match="damaged"):
        pickle.loads(data)


def test_a_kernel_without_an_end_is_not_copied():
    product = relaxis.SemiRelaxed(lambda k: 1)
    with pytest.raises(relaxis.Error, match="as a list"):
        copy.deepcopy(product)
    assert product.extend([1, 1]) == [1, 2]


def test_an_empty_block_may_be_its_own_output():
    block = np.zeros(0)
    assert relaxis.SemiRelaxed([1, 2], dtype=float).extend(block, out=block) is block
