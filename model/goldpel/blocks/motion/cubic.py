"""The filter that moves a picture by quarters of a pixel, for the pyramid search's methods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from goldpel.fixed.datapath import Datapath
from goldpel.fixed.lanes import inline
from goldpel.fixed.signal import Array, Signal

TAP_BITS = 5
TAPS = np.array([[0, 32, 0, 0], [-3, 28, 8, -1], [-3, 19, 19, -3], [-1, 8, 28, -3]])
"""A little sharper than Keys's cubic, since results are averaged afterwards."""

_GAIN, _LOSS = 38, -6


def displaced(picture: Signal, rows: Array, columns: Array) -> Signal:
    """A sample for each of these places. The picture repeats its edges."""
    if not picture.raw.size:
        return picture
    height, width = picture.raw.shape[-2:]
    return replace(
        picture, raw=picture.raw[:, rows.clip(0, height - 1), columns.clip(0, width - 1)]
    )


def interpolated(
    path: Datapath, samples: Sequence[Signal], quarters: Array, fraction: int, fractions: range
) -> Signal:
    """From four samples in a row, what lies so many quarters beyond the second."""
    first, taps = samples[0], TAPS[quarters & 3]
    low, high = _GAIN * first.low + _LOSS * first.high, _GAIN * first.high + _LOSS * first.low
    raw = sum(taps[..., k] * each.raw for k, each in enumerate(samples))
    exact = Signal(np.asarray(raw), first.fraction + TAP_BITS, low, high)
    about = "a sample along a vector"
    return path.node("moved", exact.costing("adder_bits", 6), fraction, about, fractions=fractions)


@inline
def weighted(a: Any, b: Any, c: Any, d: Any, quarters: int) -> Any:
    """For kernels: the exact sum."""
    at = quarters & 3
    return a * TAPS[at, 0] + b * TAPS[at, 1] + c * TAPS[at, 2] + d * TAPS[at, 3]
