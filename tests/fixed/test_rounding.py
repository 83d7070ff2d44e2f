from itertools import product

import numpy as np
import pytest
from fxpmath import Fxp
from numba import njit

from goldpel import GoldpelError
from goldpel.fixed import lanes
from goldpel.fixed.datapath import Datapath, Elaboration
from goldpel.fixed.format import Format
from goldpel.fixed.node import Precision
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.rounding import Overflow, Rounding
from goldpel.fixed.signal import Signal

ORACLE_NAMES = {
    "floor": "floor",
    "ceil": "ceil",
    "toward-zero": "trunc",
    "half-up": "nearest_posinf",
    "half-away": "nearest_away",
    "half-even": "around",
}
SOURCE = Format(True, 4, 3)
EVERY_VALUE = np.arange(SOURCE.low, SOURCE.high + 1)
TARGETS = [
    Format(signed, integer, fraction)
    for signed, integer, fraction in product((False, True), range(6), range(-2, 6))
    if integer + fraction > 0
]


def through_node(target, rounding, overflow):
    def model(path):
        return path.node("n", Signal.of(EVERY_VALUE, SOURCE), 0, "")

    elaboration = Elaboration(Precision({"n": target}, {"n": rounding}, {"n": overflow}))
    model(elaboration)
    return elaboration.nodes["n"], model(Datapath(elaboration.nodes))


@njit
def by_kernels(values, q):
    scalar, vector = np.empty_like(values), np.empty(len(values), np.int32)
    for index, value in enumerate(values):
        scalar[index] = requantise(value, q)
    narrow = values.astype(np.int16)
    for index in range(0, len(values), lanes.LANES):
        lanes.store(vector, index, requantise(lanes.load(narrow, index), q))
    return scalar, vector


@pytest.mark.parametrize("overflow", Overflow)
@pytest.mark.parametrize("rounding", Rounding)
def test_model_and_kernels_agree_with_fxpmath_on_every_value(rounding, overflow):
    for target in TARGETS:
        node, result = through_node(target, rounding, overflow)
        oracle = Fxp(
            EVERY_VALUE / 8, target.signed, target.width, target.fraction,
            rounding=ORACLE_NAMES[rounding], overflow=str(overflow),
        )  # fmt: skip
        for raw in (result.raw, *by_kernels(EVERY_VALUE, Requantiser.of(node, SOURCE.fraction))):
            np.testing.assert_array_equal(raw, oracle.val, str(target))
        assert result.low <= result.raw.min() <= result.raw.max() <= result.high


@pytest.mark.parametrize("rounding", Rounding)
@pytest.mark.parametrize("fraction", range(5))
def test_a_derived_width_is_sufficient_and_necessary(rounding, fraction):
    node, result = through_node(fraction, rounding, Overflow.WRAP)
    _, unconfined = through_node(Format(True, 20, fraction), rounding, Overflow.WRAP)
    narrower = Format(True, node.format.integer - 1, fraction)
    np.testing.assert_array_equal(result.raw, unconfined.raw)
    assert not narrower.holds(result.raw.min(), result.raw.max())


@pytest.mark.parametrize("text", ["S2.10", "U8.0", "U8.-2", "S0.4", "U0.1"])
def test_formats_have_fxpmaths_ranges(text):
    format, oracle = Format.parse(text), Fxp(None, dtype=text)
    assert str(format) == text
    assert format.low * 2.0**-format.fraction == oracle.lower
    assert format.high * 2.0**-format.fraction == oracle.upper


@pytest.mark.parametrize("text", ["", "2.10", "S2", "S2.10x", "S0.0", "U40.40", "S-1.4"])
def test_malformed_formats_are_refused(text):
    with pytest.raises(GoldpelError, match="format"):
        Format.parse(text)
