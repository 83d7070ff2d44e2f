"""lsm and ccsm, a pixel at a time on 64-bit integers. The arcs are fitted only where they suit."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array

# Columns and rows of replicated edge around a field: the furthest that anything reaches.
_SIDE, _TOP = 13, 2


class _Nodes(NamedTuple):
    line_term: Requantiser
    arc_term: Requantiser
    arc: Requantiser
    shift: Requantiser
    output: Requantiser
    damping: int
    shift_bits: int
    offset_bits: int
    arc_bits: int
    arc_output: Requantiser
    is_published: bool


def fill_frame(
    field: Array,
    parity: int,
    height: int,
    nodes: Mapping[str, Node],
    arcs: Array,
    is_published: bool = False,
) -> Array:
    """`arcs` has the steps by corner, missing line, column and axis; for lsm it has no corners."""
    bits = {"offset": 1, "arc": 0} | {name: node.format.fraction for name, node in nodes.items()}
    extra = nodes["output"].format.width - 8
    used = _Nodes(
        Requantiser.of(nodes["term"], 7 + extra),
        Requantiser.of(nodes["term"], 4 + extra + bits["arc"]),
        Requantiser.of(nodes.get("arc", nodes["output"]), 2 * bits["offset"] + 1),
        Requantiser.of(nodes["shift"], bits["shift"] + 2),
        Requantiser.of(nodes["output"], bits["shift"] + 1),
        4 << 2 * bits["term"],
        bits["shift"],
        bits["offset"],
        bits["arc"],
        Requantiser.of(nodes["output"], bits["arc"] + bits["shift"] + 1),
        is_published,
    )
    frame = np.empty((len(field), height, field.shape[-1]), field.dtype)
    frame[:, parity::2] = field
    for plane, own in zip(frame, field, strict=True):
        padded = np.pad(own.astype(np.int32), ((_TOP, _TOP), (_SIDE, _SIDE)), "edge")
        missing = np.empty(plane[1 - parity :: 2].shape, np.int32)
        _fill(missing, padded, _TOP - parity, arcs, used)
        plane[1 - parity :: 2] = missing
    return frame


@cached(nogil=True)
def _fill(missing: Array, field: Array, first_row: int, arcs: Array, nodes: _Nodes) -> None:
    points, bits = np.empty((2, 6), np.int64), nodes.shift_bits
    for line in range(len(missing)):
        row = first_row + line
        above, below = field[row], field[row + 1]
        for column in range(missing.shape[1]):
            x, corner = column + _SIDE, -1
            least = _mismatch(above, below, x, 0, 1, 1) << nodes.arc_bits
            for side in range(len(arcs)):
                factor = _sample_arcs(points[side], field, row, x, arcs[side, line, column], nodes)
                if factor < least:
                    least, corner = factor, side
            if corner >= 0 and nodes.is_published:
                missing[line, column] = _on_arcs(points[corner], nodes)
                continue
            if corner >= 0:
                shift = _arc_shift(points[corner], arcs[corner, line, column], nodes)
                whole = (2 * shift + (1 << bits)) >> bits + 1
                if 2 * _mismatch(above, below, x, whole, 6, 3) < _mismatch(
                    above, below, x, 0, 6, 3
                ):
                    low, high = min(above[x], below[x]), max(above[x], below[x])
                    value = max(_along(above, below, x, shift, bits), low << bits + 1)
                    missing[line, column] = requantise(min(value, high << bits + 1), nodes.output)
                    continue
            value = _along(above, below, x, _line_shift(above, below, x, nodes), bits)
            missing[line, column] = requantise(value, nodes.output)


@helper()
def _line_shift(above: Array, below: Array, at: int, nodes: _Nodes) -> Any:
    x = y = xx = xy = 0
    for k in range(-2, 3):
        both, step = below[at + k] + above[at + k], below[at + k] - above[at + k]
        x, y, xx, xy = x + k * both, y + step, xx + (k * k - 2) * both, xy + k * step
    q = nodes.line_term
    x, y = requantise(7 * x, q), requantise(14 * y, q)
    xx, xy = requantise(5 * xx, q), requantise(7 * xy, q)
    along = x * x + xy * xy + 8 * xx * xx + nodes.damping
    shift = _quotient(-(x * y + 4 * xx * xy), along, 2, nodes)
    return shift if abs(shift) < 2 << nodes.shift_bits else 0


@helper()
def _sample_arcs(points: Array, field: Array, row: int, x: int, steps: Array, nodes: _Nodes) -> Any:
    """Returns the edge factor."""
    bits = nodes.offset_bits
    for k in range(6):
        outward, along = 2 * (k // 3) - 1, k % 3 - 1
        across = outward * steps[0] + along * steps[2]
        down = outward * steps[1] + along * steps[3] + (1 << bits)
        y, share = row + (down >> bits + 1), down & (2 << bits) - 1
        upper, lower = _between(field[y], x, across, bits), _between(field[y + 1], x, across, bits)
        points[k] = requantise((upper << bits + 1) + share * (lower - upper), nodes.arc)
    return abs(points[0] - points[3]) + abs(points[1] - points[4]) + abs(points[2] - points[5])


@helper()
def _fit_arcs(points: Array, nodes: _Nodes) -> Any:
    x = y = xx = xy = 0
    for k in range(-1, 2):
        both, step = points[4 + k] + points[1 + k], points[4 + k] - points[1 + k]
        x, y, xx, xy = x + k * both, y + step, xx + (3 * k * k - 2) * both, xy + k * step
    q = nodes.arc_term
    x, y = requantise(3 * x, q), requantise(2 * y, q)
    xx, xy = requantise(3 * xx, q), requantise(3 * xy, q)
    return 3 * (x * x + xy * xy) + 8 * xx * xx, 3 * x * y + 4 * xx * xy


@helper()
def _on_arcs(points: Array, nodes: _Nodes) -> Any:
    (along, mixed), bits = _fit_arcs(points, nodes), nodes.shift_bits
    shift = min(max(_quotient(-mixed, along, 1, nodes), -1 << bits), 1 << bits)
    side, middles = -1 if shift < 0 else 1, points[1] + points[4]
    rise = points[1 - side] + points[4 + side] - middles
    return requantise((middles << bits) + abs(shift) * rise, nodes.arc_output)


@helper()
def _arc_shift(points: Array, steps: Array, nodes: _Nodes) -> Any:
    along, mixed = _fit_arcs(points, nodes)
    across, down = along * steps[0] - mixed * steps[2], along * steps[1] - mixed * steps[3]
    shift = _quotient(-across if down < 0 else across, abs(down), 8, nodes)
    return min(max(shift, -6 << nodes.shift_bits), 6 << nodes.shift_bits)


@helper()
def _quotient(dividend: int, divisor: int, limit: int, nodes: _Nodes) -> Any:
    size = limit << nodes.shift_bits + 2 if dividend else 0
    if abs(dividend) // limit < divisor:
        whole, rest = divmod(abs(dividend) << nodes.shift_bits + 1, divisor)
        size = 2 * whole + (rest != 0)
    return requantise(-size if dividend < 0 else size, nodes.shift)


@helper(forceinline=True)
def _between(line: Array, x: int, offset: int, bits: int) -> Any:
    left = x + (offset >> bits)
    return (line[left] << bits) + (offset & (1 << bits) - 1) * (line[left + 1] - line[left])


@helper(forceinline=True)
def _along(above: Array, below: Array, x: int, shift: int, bits: int) -> Any:
    return _between(above, x, -shift, bits) + _between(below, x, shift, bits)


@helper(forceinline=True)
def _mismatch(above: Array, below: Array, x: int, shift: int, reach: int, spacing: int) -> Any:
    total = 0
    for at in range(x - reach, x + reach + 1, spacing):
        total += abs(above[at - shift] - below[at + shift])
    return total
