"""One axis of a scaler: where each output sample lies in the input, and its weights."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from goldpel.blocks.scale.filters import Filter
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.rounding import Rounding
from goldpel.fixed.signal import Array, Signal

# Rounded up to 28 bits, the position is never behind the exact one and, after 8192 steps, is
# ahead by less than the gap between two exact positions: even `nearest` never picks differently.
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


@dataclass(frozen=True)
class Axis:
    filter: Filter
    size: int
    origin: Fraction
    """The position of output sample 0, in input samples."""
    step: Fraction
    taps: int
    phases: int
    stretch: Fraction

    def sample(self, path: Datapath, coeff_fraction: int) -> Sampling:
        # The accumulator follows the last tap, which never lies before the picture. Starting half
        # a phase ahead makes truncating it choose the nearest phase.
        rounds_phase = self.filter.interpolates and not path.is_exact("step")
        ahead = Fraction(1, 2 * self.phases) if rounds_phase else 0
        about = "input samples per output sample, and the start position"
        start, step = (
            path.constant("step", value, STEP_FRACTION, about, Rounding.CEIL, range(1, 33))
            for value in (self.origin + Fraction(self.taps, 2) + ahead, self.step)
        )
        if path.is_exact("step"):
            last, offsets = self._exact_positions()
            offsets, phases = np.unique(offsets, return_inverse=True)
        else:
            last, rest = np.divmod(start.raw + step.raw * np.arange(self.size), 1 << step.fraction)
            offsets = np.arange(self.phases) / self.phases
            phases = rest * self.phases >> step.fraction
        weights = self.filter.weights(offsets, self.taps, self.stretch)
        about = "the filter's weights; each row sums to exactly 1"
        table = path.constant("coeff", weights, coeff_fraction, about, unit_rows=True)
        return Sampling(start, step, table, phases, last - (self.taps - 1))

    def _exact_positions(self) -> tuple[Array, Array]:
        start = self.origin + Fraction(self.taps, 2)
        unit = start.denominator * self.step.denominator
        last, rest = np.divmod(
            int(start * unit) + int(self.step * unit) * np.arange(self.size), unit
        )
        return last, rest / unit


def origin_of(
    ratio: Fraction, centred: bool, spacing: int, site: Fraction, parity: int | None
) -> Fraction:
    """Where a plane's first output sample lies among its input samples.

    The mapping is defined on the luma grid of the frame, so that every plane and field agrees.
    """
    luma = site + spacing * (parity or 0)
    half = Fraction(1, 2) if centred else 0
    in_plane = ((luma + half) * ratio - half - site) / spacing
    return in_plane if parity is None else (in_plane - parity) / 2
