"""Filter design: from a continuous kernel to rows of weights."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from goldpel.fixed.signal import Array
from goldpel.fixed.tables import normalise_rows, sinc

MAX_TAPS = 16


@dataclass(frozen=True)
class Filter:
    response: Callable[[Array], Array]
    radius: int
    interpolates: bool = True
    """False for a filter that picks a sample: it is never widened, nor its phase rounded."""
    unit_rows = True

    def taps_for(self, stretch: Fraction) -> int:
        return min(2 * math.ceil(self.radius * stretch), MAX_TAPS)

    def weights(self, phases: Array, taps: int, stretch: Fraction) -> Array:
        """One row for each phase in [0, 1). Tap k lies `k + 1 - taps / 2 - phase` samples away.

        `stretch` widens the kernel against aliasing. If it then needs more taps than there are,
        its cut-off is kept, under a Lanczos window that spans the taps.
        """
        stretch = min(stretch, Fraction(taps, 2))
        distance = (np.arange(taps) + 1 - taps / 2 - phases[:, None]) / float(stretch)
        if 2 * self.radius * stretch > taps:
            return normalise_rows(_lanczos(distance, float(taps / (2 * stretch))))
        return normalise_rows(self.response(distance))


@dataclass(frozen=True, eq=False)
class FixedTable:
    """A filter that is only its rows, one for each phase."""

    rows: Array
    unit_rows: bool = False
    """Whether quantising has to keep each row's sum at 1."""
    interpolates = True

    def weights(self, phases: Array, taps: int, stretch: Fraction) -> Array:
        return np.asarray(self.rows[np.rint(phases * len(self.rows)).astype(int)])


def _box(x: Array) -> Array:
    return ((x > -0.5) & (x <= 0.5)).astype(np.float64)


def _triangle(x: Array) -> Array:
    return np.asarray(np.maximum(1 - np.abs(x), 0))


def _keys_cubic(x: Array) -> Array:
    """With a = -0.5."""
    x = np.abs(x)
    inner = (1.5 * x - 2.5) * x * x + 1
    outer = ((-0.5 * x + 2.5) * x - 4) * x + 2
    return np.select([x < 1, x < 2], [inner, outer])


def _lanczos(x: Array, lobes: float) -> Array:
    return np.where(np.abs(x) < lobes, sinc(x) * sinc(x / lobes), 0)


UNCHANGED = Filter(np.ones_like, 0, interpolates=False)  # For a single tap.
NEAREST = Filter(_box, 1, interpolates=False)
BILINEAR = Filter(_triangle, 1)
BICUBIC = Filter(_keys_cubic, 2)
LANCZOS2 = Filter(partial(_lanczos, lobes=2), 2)
LANCZOS3 = Filter(partial(_lanczos, lobes=3), 3)
