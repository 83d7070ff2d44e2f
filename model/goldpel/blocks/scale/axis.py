"""One axis of a scaler: where each output sample lies in the input, and its weights."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

import numpy as np

from goldpel.blocks.scale.filters import Filter, FixedTable
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.edges import Edge, Reach
from goldpel.fixed.rounding import Rounding
from goldpel.fixed.signal import Array, Signal

# Rounded up to 28 bits, the position is never behind the exact one and, after 8192 steps, is
# ahead by less than the gap between two exact positions: even `nearest` never picks differently.
STEP = "step"
"""The node that has to serve every picture size, so that a search leaves it alone."""
STEP_FRACTION = 28


@dataclass(frozen=True)
class Sampling:
    """An axis after quantisation: what the model, the kernels and the RTL all work from."""

    start: Signal
    step: Signal
    table: Signal
    phases: Array
    """The row of `table` for each output sample."""
    first: Array
    """The position of each output sample's first tap. It may lie outside the picture."""
    edge: Edge
    mirrors: tuple[int, int] | None = None
    """If set: the last sample, and the sum of each position beyond it and its mirror image's."""

    @property
    def zero_edges(self) -> bool:
        return self.edge.rule == "zero"

    def reach(self, size: int) -> Reach:
        return Reach(size, self.first, self.taps)

    @property
    def taps(self) -> int:
        return int(self.table.raw.shape[1])

    @property
    def weights(self) -> Array:
        return np.asarray(self.table.raw[self.phases])

    def strongest(self, size: int) -> Array:
        """The weight of each of `size` input samples in the output that can overshoot most."""
        inside = (self.first >= 0) & (self.first + self.taps <= size)
        output = np.argmax(np.abs(self.weights).sum(axis=1) * (1 + inside))
        positions = np.clip(self.first[output] + np.arange(self.taps), 0, size - 1)
        return np.bincount(positions, self.weights[output], size)


def reflected(positions: Array, mirrors: tuple[int, int] | None) -> Array:
    """Once, at most; beyond that a picture repeats its edge."""
    if not mirrors:
        return positions
    last, both = mirrors
    return np.where(positions > last, both - positions, np.abs(positions))


@dataclass(frozen=True)
class Axis:
    filter: Filter | FixedTable
    size: int
    origin: Fraction
    """The position of output sample 0, in input samples."""
    step: Fraction
    taps: int
    phases: int
    stretch: Fraction = Fraction(1)
    rounds_phase: bool = True
    reverses_taps: bool = False
    edge: Edge = field(default_factory=Edge)

    def sample(self, path: Datapath, coeff_fraction: int) -> Sampling:
        # The accumulator follows the last tap, which never lies before the picture. Starting half
        # a phase ahead makes truncating it choose the nearest phase.
        designed = isinstance(self.filter, Filter)
        # A table has no weights between its phases, so even its unquantised result keeps to them.
        continuous = designed and path.is_exact(STEP)
        ahead = Fraction(self.rounds_phase and not continuous, 2 * self.phases)
        about = "input samples per output sample, and the start position"
        start, step = (
            path.constant(STEP, value, STEP_FRACTION, about, Rounding.CEIL, range(1, 33))
            for value in (self.origin + Fraction(self.taps, 2) + ahead, self.step)
        )
        if path.is_exact(STEP):
            last, rest, unit = self._exact_positions(ahead)
        else:
            unit = 1 << step.fraction
            last, rest = np.divmod(start.raw + step.raw * np.arange(self.size), unit)
        if continuous:
            offsets, phases = np.unique(rest / unit, return_inverse=True)
            weights = self.filter.weights(offsets, self.taps, self.stretch)
        else:
            phases = rest * self.phases // unit
            weights = table_of(self.filter, self.phases, self.taps, self.stretch)
        weights = weights[:, :: -1 if self.reverses_taps else 1]
        unit_rows = self.filter.unit_rows
        about = "the filter's weights" + "; each row sums to exactly 1" * unit_rows
        table = path.constant(
            "coeff", weights, coeff_fraction, about, unit_rows=unit_rows, weighs="line"
        )
        return Sampling(start, step, table, phases, last - (self.taps - 1), self.edge)

    def _exact_positions(self, ahead: Fraction) -> tuple[Array, Array, int]:
        start = self.origin + Fraction(self.taps, 2) + ahead
        unit = math.lcm(start.denominator, self.step.denominator)
        positions = int(start * unit) + int(self.step * unit) * np.arange(self.size, dtype=object)
        return (positions // unit).astype(np.int64), (positions % unit).astype(np.int64), unit


@lru_cache(256)
def table_of(filter: Filter | FixedTable, phases: int, taps: int, stretch: Fraction) -> Array:
    """Callers share it, and leave it as it is."""
    return filter.weights(np.arange(phases) / phases, taps, stretch)


def origin_of(
    ratio: Fraction, start: Fraction, spacing: int, site: Fraction, parity: int | None
) -> Fraction:
    """Where a plane's first output sample lies among its input samples.

    `start` is the same for the frame's luma, on whose grid every plane and field agrees.
    """
    luma = site + spacing * (parity or 0)
    in_plane = (luma * ratio + start - site) / spacing
    return in_plane if parity is None else (in_plane - parity) / 2
