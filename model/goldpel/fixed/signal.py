"""Exact arithmetic on arrays of fixed-point values, with a proven range for every result."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from goldpel.errors import GoldpelError
from goldpel.fixed.format import Format
from goldpel.fixed.work import adders_for, count

Array = NDArray[Any]

# Two bits under int64, for the doubled remainders and biases of rounding.
MAX_BITS = 61


@dataclass(frozen=True, eq=False)
class Signal:
    """The values `raw / 2**fraction`. No input can take `raw` outside `low` to `high`.

    `raw` is int64, or float64 downstream of a node that is left unquantised. Its last three axes
    are component, row and column. Operators never lose a bit: only a node does.
    """

    raw: Array
    fraction: int
    low: int
    high: int

    def __post_init__(self) -> None:
        if (bits := max(-self.low, self.high).bit_length()) > MAX_BITS:
            raise GoldpelError(
                f"an intermediate value needs {bits} bits, and the models hold {MAX_BITS}; "
                "give the nodes fewer fraction bits"
            )

    @classmethod
    def of(cls, raw: Array, format: Format) -> "Signal":
        """Samples that may be anywhere in `format`."""
        wide = raw if raw.dtype.kind == "f" else raw.astype(np.int64)
        return cls(wide, format.fraction, format.low, format.high)

    @property
    def format(self) -> Format:
        """The narrowest format that holds every possible value."""
        return Format.covering(self.low, self.high, self.fraction)

    @property
    def width(self) -> int:
        """Near enough for a cost, and quicker than `format`."""
        return (self.high - self.low).bit_length()

    def costing(self, kind: str, times: int = 1) -> "Signal":
        """Count an operation that is as wide as this, its result."""
        count(kind, times * self.width, self.raw)
        return self

    @property
    def values(self) -> Array:
        return np.asarray(self.raw * 2.0**-self.fraction)

    def map(self, rearrange: Callable[[Array], Array]) -> "Signal":
        """Move samples about without changing them."""
        return replace(self, raw=rearrange(self.raw))

    def take(self, positions: Array, axis: int, zero_edges: bool = False) -> "Signal":
        """The samples at `positions` along an axis. Beyond it lie its edges' values, or zeros."""
        taken = self.raw.take(positions, axis, mode="clip")
        if not zero_edges:
            return replace(self, raw=taken)
        inside = (positions >= 0) & (positions < self.raw.shape[axis])
        taken = taken * inside.reshape((-1,) + (1,) * (-1 - axis))
        return Signal(taken, self.fraction, min(self.low, 0), max(self.high, 0))

    def shifted(self, offset: int, axis: int = -1, zero_edges: bool = False) -> "Signal":
        """Each sample's neighbour `offset` further along an axis."""
        if not offset:
            return self
        neighbours = self.take(np.arange(self.raw.shape[axis]) + offset, axis, zero_edges)
        return neighbours.costing("window_bits")

    def within(self, low: float, high: float) -> "Signal":
        """Narrow the range to values that the caller has proved, which intervals alone cannot."""
        scale = 2.0**self.fraction
        low, high = math.floor(low * scale), math.ceil(high * scale)
        return replace(self, low=max(self.low, low), high=min(self.high, high))

    @property
    def bounds(self) -> tuple[float, float]:
        return self.low * 2.0**-self.fraction, self.high * 2.0**-self.fraction

    def items(self) -> list["Signal"]:
        """The entries of a row of constants, each with its own exact range."""
        return [Signal(v, self.fraction, math.floor(v), math.ceil(v)) for v in self.raw]

    def regions(self, points: Mapping[str, int], otherwise: str) -> dict[str, bool]:
        """For coverage: whether any value is at each point, and whether any is elsewhere."""
        at = {name: self.values == point for name, point in points.items()}
        return {n: bool(a.any()) for n, a in at.items()} | {otherwise: not np.all(sum(at.values()))}

    def padded(self, fraction: int) -> "Signal":
        """The same values with zeros appended, up to `fraction` bits."""
        if fraction <= self.fraction:
            return self
        scale = 1 << fraction - self.fraction
        return Signal(self.raw * scale, fraction, self.low * scale, self.high * scale)

    def __add__(self, other: "Operand") -> "Signal":
        a, b = aligned(self, other)
        result = Signal(a.raw + b.raw, a.fraction, a.low + b.low, a.high + b.high)
        return result.costing("adder_bits")

    def __sub__(self, other: "Operand") -> "Signal":
        a, b = aligned(self, other)
        result = Signal(a.raw - b.raw, a.fraction, a.low - b.high, a.high - b.low)
        return result.costing("adder_bits")

    def __neg__(self) -> "Signal":
        return Signal(-self.raw, self.fraction, -self.high, -self.low)

    def __mul__(self, other: "Operand") -> "Signal":
        # A core lists its multipliers itself, since only it knows their operands' widths.
        adders, other = adders_for(other) if isinstance(other, int) else 0, _signal(other)
        corners = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        fraction = self.fraction + other.fraction
        result = Signal(self.raw * other.raw, fraction, min(corners), max(corners))
        return result.costing("adder_bits", adders)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, power_of_two: int) -> "Signal":
        """Move the binary point, which is only wiring."""
        if power_of_two.bit_count() != 1:
            raise ValueError(f"{power_of_two} is not a power of two")
        return replace(self, fraction=self.fraction + power_of_two.bit_length() - 1)

    def __abs__(self) -> "Signal":
        low = max(self.low, -self.high, 0)
        result = Signal(np.abs(self.raw), self.fraction, low, max(-self.low, self.high))
        return result.costing("adder_bits").costing("mux_bits")

    def __lt__(self, other: "Operand") -> Array:
        a, b = aligned(self, other)
        return compared(a, b, np.less)


Operand = Signal | int


def _signal(value: Operand) -> Signal:
    return value if isinstance(value, Signal) else Signal(np.asarray(value), 0, value, value)


def aligned(*operands: Operand) -> list[Signal]:
    """The operands with their binary points lined up."""
    signals = [_signal(operand) for operand in operands]
    fraction = max(signal.fraction for signal in signals)
    return [signal.padded(fraction) for signal in signals]


def compared(a: Signal, b: Signal, test: Callable[[Array, Array], Array]) -> Array:
    """A function of two aligned signals that takes a comparator."""
    result = test(a.raw, b.raw)
    count("compare_bits", max(a.width, b.width), result)
    return result


def minimum(first: Operand, second: Operand) -> Signal:
    a, b = aligned(first, second)
    least = compared(a, b, np.minimum)
    return Signal(least, a.fraction, min(a.low, b.low), min(a.high, b.high)).costing("mux_bits")


def maximum(first: Operand, second: Operand) -> Signal:
    a, b = aligned(first, second)
    most = compared(a, b, np.maximum)
    return Signal(most, a.fraction, max(a.low, b.low), max(a.high, b.high)).costing("mux_bits")


def clamp(value: Signal, low: int, high: int) -> Signal:
    """A node that wraps can land anywhere in its format, so what steers a window is clamped."""
    return minimum(maximum(value, low), high)


def median(a: Operand, b: Operand, c: Operand) -> Signal:
    return maximum(minimum(a, b), minimum(maximum(a, b), c))


def total(terms: Iterable[Signal]) -> Signal:
    return reduce(Signal.__add__, terms)


def where(condition: Array, chosen: Operand, otherwise: Operand) -> Signal:
    a, b = aligned(chosen, otherwise)
    raw = np.where(condition, a.raw, b.raw)
    return Signal(raw, a.fraction, min(a.low, b.low), max(a.high, b.high)).costing("mux_bits")


def weighted_sum(
    samples: Signal, first: Array, table: Signal, rows: Array, axis: int, zero_edges: bool = False
) -> Signal:
    """A polyphase filter along an axis: output i sums `table[rows[i], k] * samples[first[i] + k]`.

    The range is that of the worst row in use, which is far tighter than a sum of products'.
    """
    spread = (-1,) + (1,) * (-1 - axis)
    sums = sum(
        samples.take(first + k, axis, zero_edges).raw * weights[rows].reshape(spread)
        for k, weights in enumerate(table.raw.T)
    )
    if zero_edges:
        samples = replace(samples, low=min(samples.low, 0), high=max(samples.high, 0))
    used = table.raw[np.unique(rows)]
    gains = np.ceil(np.maximum(used, 0).sum(axis=1)).astype(np.int64).tolist()
    losses = np.floor(np.minimum(used, 0).sum(axis=1)).astype(np.int64).tolist()
    extremes = set(zip(gains, losses, strict=True))
    low = min(gain * samples.low + loss * samples.high for gain, loss in extremes)
    high = max(gain * samples.high + loss * samples.low for gain, loss in extremes)
    taps = table.raw.shape[1]
    samples.costing("window_bits", taps)
    result = Signal(cast(Array, sums), samples.fraction + table.fraction, low, high)
    return result.costing("adder_bits", taps - 1)
