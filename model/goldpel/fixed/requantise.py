"""A node as the kernels apply it: data, so that changing a width recompiles nothing."""

from typing import Any, NamedTuple

from numba import njit

from goldpel.fixed.node import Node
from goldpel.fixed.rounding import Overflow, Rounding


class Requantiser(NamedTuple):
    pad: int
    drop: int
    bias: int
    bias_if_negative: int
    bias_if_odd: int
    low: int
    high: int
    can_overflow: int
    wraps: int
    is_simple: int
    """Only a constant bias, a shift and saturation are needed."""

    @classmethod
    def of(cls, node: Node) -> "Requantiser":
        drop = max(node.exact.fraction - node.format.fraction, 0)
        pad = max(node.format.fraction - node.exact.fraction, 0)
        half, all_ones = (1 << drop) // 2, (1 << drop) - 1
        biases = {
            Rounding.FLOOR: (0, 0, 0),
            Rounding.CEIL: (all_ones, 0, 0),
            Rounding.TOWARD_ZERO: (0, all_ones, 0),
            Rounding.HALF_UP: (half, 0, 0),
            Rounding.HALF_AWAY: (half, -1, 0),
            Rounding.HALF_EVEN: (half - 1, 0, 1),
        }[node.rounding if drop else Rounding.FLOOR]
        wraps = node.overflow is Overflow.WRAP and node.can_overflow
        is_simple = not (pad or wraps or any(biases[1:]))
        flags = map(int, (node.can_overflow, wraps, is_simple))
        return cls(pad, drop, *biases, node.format.low, node.format.high, *flags)


def fits_lanes(*nodes: Node) -> bool:
    """Whether every value at these nodes, bias included, fits a signed 32-bit lane."""
    for node in nodes:
        q = Requantiser.of(node)
        magnitude = 1 << node.exact.width - node.exact.signed
        if (magnitude << q.pad) + (1 << q.drop) > 1 << 31 or node.format.width > 30:
            return False
    return True


@njit(forceinline=True)
def requantise(value: Any, q: Requantiser) -> Any:
    """Round and confine an integer or a vector of lanes."""
    if q.is_simple:
        return min(max((value + q.bias) >> q.drop, q.low), q.high)
    sign = max(min(value, 0), -1)
    bias = (sign & q.bias_if_negative) + ((value >> q.drop) & q.bias_if_odd) + q.bias
    rounded = ((value + bias) >> q.drop) << q.pad
    if q.wraps:
        return ((rounded - q.low) & (q.high - q.low)) + q.low
    return min(max(rounded, q.low), q.high)
