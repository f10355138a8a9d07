"""What is taken for a sequence of numbers, and how far it is read."""

import array
import itertools
import types
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import relaxis


def as_starts(values):
    system = relaxis.System()
    f = system.unknown("F")
    f.starts_with(values)
    system.equate(system.x**3 * f, system.x**3 * system.series([3, 1, 4]))
    return f[:3]


KNOWN = {
    "input": lambda values: relaxis.solve("G", 3, inputs={"G": values}),
    "series": lambda values: relaxis.System().series(values)[:3],
    "kernel": lambda values: relaxis.SemiRelaxed(values).extend([1, 0, 0]),
}
READERS = {
    **KNOWN,
    "signal": lambda values: relaxis.SemiRelaxed([1]).extend(values),
    "pairs": lambda values: relaxis.Relaxed().extend(values, [1, 0, 0]),
    "starts": as_starts,
}
each_reader = pytest.mark.parametrize("read", READERS.values(), ids=READERS)
each_known = pytest.mark.parametrize("read", KNOWN.values(), ids=KNOWN)


@each_reader
@pytest.mark.parametrize(
    "values",
    [
        pd.DataFrame([3, 1, 4]),
        pd.DataFrame({"w": [3.0, 1.0, 4.0]}, index=pd.date_range("2024-01-01", periods=3)),
        pd.Series([3, 1, 4], index=[0, 1, 2], dtype="Int64"),
        pd.Series([3, 1, 4], index=list("abc")),
        memoryview(array.array("B", [3, 1, 4])),
    ],
)
def test_containers_give_their_values(read, values):
    assert read(values) == [3, 1, 4]


@each_reader
@pytest.mark.parametrize(
    "values",
    [
        pd.DataFrame([[3, 1, 4]]),
        pd.DataFrame({"w": list("314")}),
        pd.Series([3, None, 4], dtype="Int64"),
        pd.Series(pd.date_range("2024-01-01", periods=3)),
        b"314",
        bytearray(b"314"),
        memoryview(b"314"),
        frozenset([3, 1, 4]),
        types.MappingProxyType({0: 3, 1: 1, 2: 4}),
        314,
    ],
)
def test_other_things_are_a_type_error(read, values):
    with pytest.raises(TypeError):
        read(values)


@each_reader
@pytest.mark.parametrize("index", [[1, 2, 3], [0, 2, 7], [2, 1, 0]])
def test_an_index_that_does_not_count_from_zero_is_a_warning(read, index):
    for values in (pd.Series([3, 1, 4], index=index), pd.DataFrame([3, 1, 4], index=index)):
        with pytest.warns(relaxis.Note, match="by position") as caught:
            assert read(values) == [3, 1, 4]
        assert [warning.filename for warning in caught] == [__file__]


def test_a_frame_gives_the_rows_of_a_vector():
    product = relaxis.SemiRelaxed([1, 10], width=2)
    assert product.extend(pd.DataFrame([[1, 2], [3, 4]])) == [[1, 2], [13, 24]]


@each_known
def test_a_known_series_need_not_end(read):
    numbers = itertools.count()
    assert read(k * k for k in numbers) == [0, 1, 4]
    assert next(numbers) <= 32
    assert read(lambda k: Fraction(1, k + 1)) == [1, Fraction(1, 2), Fraction(1, 3)]
    assert read(range(10**30)) == [0, 1, 2]
    assert read(relaxis.System().x.exp()) == [1, 1, Fraction(1, 2)]


@each_known
def test_a_fault_matters_only_where_the_value_is_needed(read):
    assert read(lambda k: [3, 1, 4][k]) == [3, 1, 4]
    assert read(6 // (3 - k) for k in itertools.count()) == [2, 3, 6]
    with pytest.raises(IndexError):
        read(lambda k: [3, 1][k])
    with pytest.raises(ZeroDivisionError):
        read(6 // (2 - k) for k in itertools.count())
    with pytest.raises(TypeError, match="number"):
        read(lambda k: None)


@pytest.mark.parametrize("options", [{}, {"mod": 2}, {"mod": 998244353}, {"dtype": float}])
@pytest.mark.parametrize(
    "text",
    ["F = 1 + x*G*F", "G''", "a(n) = G(7*n)", "a(n) = G(n + 50001)", "a(n) = G(n^2) - G(n^2 + 1)"],
)
def test_text_reads_an_endless_input_as_far_as_it_reaches(text, options):
    def g(k):
        return k * k % 7 % 3

    expected = relaxis.solve(text, 40, inputs={"G": [g(k) for k in range(60_000)]}, **options)
    assert list(relaxis.solve(text, 40, inputs={"G": g}, **options)) == list(expected)


def test_text_that_needs_every_value_needs_an_end():
    def ones(count):
        yield from itertools.repeat(1, count)

    text = "a(n) = G(2^(n + 18))"
    assert relaxis.solve("a(n) = Sum_{k=n..500} G(k)", 2, inputs={"G": ones(100)}) == [100, 99]
    with pytest.raises(relaxis.Error, match="give a list"):
        relaxis.solve(text, 4, mod=7, inputs={"G": itertools.repeat(1)})
    with pytest.raises(relaxis.Error, match="give a list"):
        relaxis.solve("a(n) = G(n + 10^7)", 2, inputs={"G": itertools.repeat(1)})


def test_a_lazy_series_feeds_an_equation():
    system = relaxis.System(mod=998244353)
    f = system.unknown("F")
    f.define(1 + system.x * system.series(itertools.repeat(1)) * f)
    assert f[5000] == pow(2, 4999, 998244353)
    assert system.series(f) is f


def test_a_finite_iterator_is_a_polynomial_of_its_time():
    system = relaxis.System()
    powers = [system.series(base**k for k in range(100)) for base in (2, 3)]
    assert [f[99] for f in powers] == [2**99, 3**99]
    assert system.series(map(int, "1" * 100)) * (1 - system.x) == 1 - system.x**100


@pytest.mark.parametrize("length", [None, 100])
def test_a_lazy_kernel_gives_the_outputs_of_a_list(length):
    rows = np.random.default_rng(1).integers(641, size=(700, 2))
    kernel = list(range(1, 1 + (length or 700)))
    lazy = relaxis.SemiRelaxed(itertools.islice(itertools.count(1), length), mod=641, width=2)
    whole = relaxis.SemiRelaxed(kernel, mod=641, width=2)
    for row in rows[:200]:
        assert lazy.history().tolist() == whole.history().tolist()
        assert lazy.push(row).tolist() == whole.push(row).tolist()
    assert lazy.extend(rows[200:]).tolist() == whole.extend(rows[200:]).tolist()


def test_an_interrupted_generator_is_not_taken_to_have_ended():
    def values():
        yield from range(100)
        raise KeyboardInterrupt

    f = relaxis.System().series(values())
    with pytest.raises(KeyboardInterrupt):
        f[100]
    assert f[99] == 99
    with pytest.raises(relaxis.Error, match="lost"):
        f[100]


def test_what_must_be_read_whole_has_a_limit():
    product = relaxis.SemiRelaxed([1], mod=7)
    with pytest.raises(relaxis.Error, match="has not ended"):
        product.extend(itertools.repeat(1 << 100_000))
    assert product.index == 0
