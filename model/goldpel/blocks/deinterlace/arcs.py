"""Short arcs about the top corners of a picture, taken as straight over their three points."""

import math
from typing import NamedTuple

import numpy as np

from goldpel.blocks.deinterlace.local_fit import FRACTIONS, sample_at
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp
from goldpel.video.format import MAX_SIZE

SINE_FRACTION = 8


class Arcs(NamedTuple):
    """From a missing pixel to the middle of its outer arc, and from point to point of an arc."""

    radial_x: Signal
    radial_y: Signal
    tangent_x: Signal
    tangent_y: Signal


def arcs_about(path: Datapath, across: Array, down: Array, distance: Signal, side: int) -> Arcs:
    """For pixels `across` and `down` from the left corner (`side` 1) or the right one (-1)."""
    x, y = (Signal(raw, 0, 0, MAX_SIZE) for raw in (across, down))
    about = "x / (x + y) from a top corner, which stands for the angle"
    bearing = clamp(path.quotient("bearing", x, x + y, 1, 4, about, range(1, 7)), 0, 1)
    sine, cosine = _sine(bearing), _sine(-bearing + 1)

    def offset(value: Signal) -> Signal:
        about = "the steps between the points of the arcs, in pixels"
        return path.node("offset", value, 3, about, fractions=range(1, 7))

    radial = side * offset(distance * sine), offset(distance * cosine)
    return Arcs(*radial, side * offset(cosine), -offset(sine))


def _sine(bearing: Signal) -> Signal:
    steps, one = 1 << bearing.fraction, 1 << SINE_FRACTION
    if bearing.raw.dtype.kind == "f":
        raw = one * bearing.raw / np.hypot(bearing.raw, steps - bearing.raw)
    else:
        squares = ((one * x) ** 2 // (x**2 + (steps - x) ** 2) for x in range(steps + 1))
        raw = np.array([math.isqrt(square) for square in squares])[bearing.raw]
    return Signal(raw, SINE_FRACTION, 0, one)


def points_on(path: Datapath, field: Signal, rows: Array, arcs: Arcs) -> list[Signal]:
    """The inner arc's points, then the outer's. `rows` are those above the missing lines."""

    def point(outward: int, along: int) -> Signal:
        across = outward * arcs.radial_x + along * arcs.tangent_x
        down = outward * arcs.radial_y + along * arcs.tangent_y
        value = sample_at(field, rows, across, (down + 1) / 2)
        return path.node("arc", value, 1, "the field at a point of an arc", fractions=FRACTIONS)

    return [point(outward, along) for outward in (-1, 1) for along in (-1, 0, 1)]
