"""A node as the kernels apply it: data, so that changing a width recompiles nothing."""

from typing import Any, NamedTuple

from goldpel.fixed.compiled import helper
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
    wraps: int
    is_simple: int
    """Only a constant bias, a shift and saturation are needed."""
    only_shifts: int
    """Not even saturation is."""

    @classmethod
    def of(cls, node: Node, arriving: int) -> "Requantiser":
        """`arriving` is the fraction width of the kernel's own value, which the model may pad."""
        drop = max(arriving - node.format.fraction, 0)
        pad = max(node.format.fraction - arriving, 0)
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
        flags = map(int, (wraps, is_simple, is_simple and not node.can_overflow))
        return cls(pad, drop, *biases, node.format.low, node.format.high, *flags)


def fits_lanes(*nodes: Node, bits: int = 32) -> bool:
    """Whether every value at these nodes, bias included, fits a signed lane of `bits` bits."""
    for node in nodes:
        q = Requantiser.of(node, node.exact.fraction)
        arriving = (max(-node.low, node.high) + 2) << q.drop
        if arriving >= 1 << bits - 1 or node.format.width > bits - 2:
            return False
    return True


def narrowest_lanes(*nodes: Node, least: int = 32) -> str:
    """The numpy type of the narrowest lanes that hold these nodes. They have to fit 64 bits."""
    sizes = (bits for bits in (16, 32) if bits >= least and fits_lanes(*nodes, bits=bits))
    return f"int{next(sizes, 64)}"


@helper(forceinline=True)
def requantise(value: Any, q: Requantiser) -> Any:
    """Round and confine an integer or a vector of lanes."""
    if q.only_shifts:
        return (value + q.bias) >> q.drop
    if q.is_simple:
        return min(max((value + q.bias) >> q.drop, q.low), q.high)
    sign = max(min(value, 0), -1)
    bias = (sign & q.bias_if_negative) + ((value >> q.drop) & q.bias_if_odd) + q.bias
    rounded = ((value + bias) >> q.drop) << q.pad
    if q.wraps:
        return ((rounded - q.low) & (q.high - q.low)) + q.low
    return min(max(rounded, q.low), q.high)


@helper(forceinline=True)
def requantiser_from(row: Any) -> Requantiser:
    """For a kernel with any number of nodes, which come as the rows of one array."""
    return Requantiser(
        row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8], row[9]
    )
