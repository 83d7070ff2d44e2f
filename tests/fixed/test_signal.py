import operator

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from goldpel import GoldpelError
from goldpel.fixed.format import Format
from goldpel.fixed.rounding import Rounding
from goldpel.fixed.signal import Signal, maximum, minimum, weighted_sum
from goldpel.fixed.tables import normalise_rows, quantise, sin_pi

formats = st.builds(Format, st.booleans(), st.integers(2, 4), st.integers(-1, 3))
OPERATIONS = [
    (operator.add, np.add),
    (operator.sub, np.subtract),
    (operator.mul, np.multiply),
    (minimum, np.minimum),
    (maximum, np.maximum),
    (lambda a, b: abs(a - b) / 4, lambda a, b: np.abs(a - b) / 4),
]


def every_value(format, shape):
    return Signal.of(np.arange(format.low, format.high + 1).reshape(shape), format)


@given(formats, formats)
def test_operators_are_exact_and_their_ranges_are_tight(first, second):
    a, b = every_value(first, (-1, 1)), every_value(second, (1, -1))
    for operation, reference in OPERATIONS:
        result = operation(a, b)
        np.testing.assert_array_equal(result.values, reference(a.values, b.values))
        assert (result.low, result.high) == (result.raw.min(), result.raw.max())


def test_a_filters_range_is_reached_by_its_worst_input():
    table = Signal(np.array([[-1, 9, 9, -1], [0, 16, 0, 0]]), 4, -1, 16)
    samples = Signal.of(np.array([[0, 255, 255, 0], [255, 0, 0, 255]]), Format(False, 8, 0))
    result = weighted_sum(samples, np.array([0]), table, np.array([0]), -1)
    assert result.raw.ravel().tolist() == [result.high, result.low] == [18 * 255, -2 * 255]


def test_too_wide_an_intermediate_is_refused():
    wide = Signal.of(np.zeros(1, int), Format(True, 40, 0))
    with pytest.raises(GoldpelError, match="needs 79 bits"):
        wide * wide


def test_the_portable_sine_is_accurate():
    x = np.linspace(-9, 9, 10001)
    np.testing.assert_allclose(sin_pi(x), np.sin(np.pi * x), atol=1e-14)
    assert not sin_pi(np.arange(-9.0, 9)).any()


@given(st.integers(0, 999), st.integers(2, 16), st.integers(0, 16), st.sampled_from(Rounding))
def test_rows_sum_to_unity_and_no_entry_moves_a_whole_lsb(seed, taps, fraction, rounding):
    rows = normalise_rows(np.random.default_rng(seed).uniform(-0.1, 1, (8, taps)) + 0.2)
    raw = quantise(rows, fraction, rounding, unit_rows=True)
    assert (raw.sum(axis=1) == 1 << fraction).all()
    assert np.abs(raw - rows * 2**fraction).max() < 1
