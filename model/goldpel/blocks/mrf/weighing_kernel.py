"""Directions, weights and edges, sixteen pixels of a line at a time.

A key is a window's sum times sixteen, plus its direction. It fits a lane because `variation` has at
most two fraction bits.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from goldpel.blocks.mrf.cliques import ALONG, BROAD, CLIQUE_BITS, COUNT, DIRECTIONS, NARROW, RING
from goldpel.blocks.mrf.curves import GREATEST_GAP, every
from goldpel.blocks.mrf.field import NOISE_FLOOR, SCATTER, Field
from goldpel.fixed.lanes import LANES, inline, kernel, load, splat, store
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array

_MANTISSA_BITS = 31
_NO_KEY = (1 << 31) - 1
_RING, _ALONG = np.array(RING), np.array(ALONG)


class Weighing(NamedTuple):
    to_variation: Requantiser
    floor: int
    to_mantissa: Requantiser
    logarithms: Array
    log_bits: int
    weights: Array
    """For every difference of two logarithms."""

    @classmethod
    def of(cls, field: Field) -> "Weighing":
        nodes, logarithms = field.path.nodes, field.curves.logarithms
        variation = Requantiser.of(nodes["variation"], CLIQUE_BITS + field.pixel.width - 8)
        gaps = every(GREATEST_GAP << logarithms.fraction, logarithms.fraction)
        return cls(
            variation._replace(high=min(variation.high, _NO_KEY)),
            NOISE_FLOOR << 2 * nodes["variation"].format.fraction,
            Requantiser.of(nodes["mantissa"], _MANTISSA_BITS),
            logarithms.raw,
            logarithms.fraction,
            field.curves.weight(gaps).raw.astype(np.uint16),
        )


class _Lines(NamedTuple):
    """All have rows of one length, with room for the windows at both ends."""

    inside: Array
    squares: Array
    """By line of the last few, and direction."""
    columns: Array
    """By window and direction, as are `keys`."""
    keys: Array
    ranks: Array
    """The broad window's three least keys, and the narrow one's least."""


def bordered(planes: Array) -> Array:
    """With a pixel's neighbours all round, and a vector's more on the right."""
    return np.pad(planes.astype(np.uint16, order="C"), ((0, 0), (1, 1), (1, 1 + LANES)), "edge")


def weigh(start: Array, missing: Array, tables: Weighing) -> tuple[Array, Array]:
    """From bordered planes: the weights of the missing pixels, and which of them are edges."""
    width = missing.shape[1]
    shapes = (), (2 * BROAD + 2, COUNT), (2, COUNT), (2, COUNT), (4,)
    lines = _Lines(*(np.zeros((*shape, width + LANES + 2 * BROAD), np.int32) for shape in shapes))
    lines.inside[:width] = 1
    weights = np.zeros((*missing.shape, COUNT), np.uint16)
    direction, edges = np.empty(missing.shape, np.uint8), missing.copy()
    _weigh(start, missing, tables, lines, weights, direction)
    _keep_edges(edges, direction)
    return weights, edges


@inline
def _square_line(start: Array, y: int, width: int, q: Requantiser, lines: _Lines) -> None:
    stride, length = start.shape[2], len(lines.inside)
    is_inside = np.int64(y < start.shape[1] - 2)
    centre = (y * is_inside + 1) * stride + 1
    for k in range(COUNT):
        near = _RING[k // 4, 0] * stride + _RING[k // 4, 1]
        far = _RING[k // 4 + 1, 0] * stride + _RING[k // 4 + 1, 1]
        far_share = _ALONG[k % 4] * is_inside
        near_share = (is_inside << CLIQUE_BITS) - far_share
        row = (y % len(lines.squares) * COUNT + k) * length
        for x in range(0, width, LANES):
            at = centre + x
            change = (load(start, at + near) - load(start, at - near)) * near_share
            change += (load(start, at + far) - load(start, at - far)) * far_share
            variation = requantise(abs(change), q)
            store(lines.squares, row + x, variation * variation * load(lines.inside, x))


@inline
def _sum_window(lines: _Lines, which: int, radius: int, y: int, width: int, floor: int) -> None:
    length, held = len(lines.inside), len(lines.squares)
    for k in range(COUNT):
        row = (which * COUNT + k) * length
        entering = ((y + radius) % held * COUNT + k) * length
        leaving = ((y - radius - 1) % held * COUNT + k) * length
        for x in range(0, width, LANES):
            change = load(lines.squares, entering + x) - load(lines.squares, leaving + x)
            store(lines.columns, row + radius + x, load(lines.columns, row + radius + x) + change)
        for x in range(0, width, LANES):
            total = splat(floor)
            for offset in range(2 * radius + 1):
                total += load(lines.columns, row + x + offset)
            store(lines.keys, row + x, total * COUNT + k)


@inline
def _rank(lines: _Lines, width: int) -> None:
    length = len(lines.inside)
    for x in range(0, width, LANES):
        first = second = third = narrow = splat(_NO_KEY)
        for k in range(COUNT):
            key = load(lines.keys, k * length + x)
            third = min(third, max(second, key))
            second = min(second, max(first, key))
            first = min(first, key)
        for k in range(COUNT, 2 * COUNT, 2):
            narrow = min(narrow, load(lines.keys, k * length + x))
        store(lines.ranks, x, first)
        store(lines.ranks, length + x, second)
        store(lines.ranks, 2 * length + x, third)
        store(lines.ranks, 3 * length + x, narrow)


@inline
def _apart(first: int, second: int) -> int:
    return min((first - second) & COUNT - 1, (second - first) & COUNT - 1)


@inline
def _log2(key: int, tables: Weighing) -> Any:
    value = np.int64(key) // COUNT
    exponent = 63 - leading_zeros(value)
    mantissa = (value << _MANTISSA_BITS - exponent) - (1 << _MANTISSA_BITS)
    row = np.uintp(requantise(mantissa, tables.to_mantissa))
    return (exponent << tables.log_bits) + tables.logarithms[row]


@kernel
def _weigh(
    start: Array, missing: Array, tables: Weighing, lines: _Lines, weights: Array, direction: Array
) -> None:
    height, width = missing.shape
    ranks, last_gap = lines.ranks, len(tables.weights) - 1
    for y in range(-BROAD, height):
        _square_line(start, y + BROAD, width, tables.to_variation, lines)
        _sum_window(lines, 0, BROAD, y, width, tables.floor)
        _sum_window(lines, 1, NARROW, y, width, tables.floor)
        if y < 0:
            continue
        _rank(lines, width)
        for x in range(width):
            scatter = max(_apart(ranks[0, x], ranks[1, x]), _apart(ranks[0, x], ranks[2, x]))
            which = np.int64(scatter > SCATTER)
            best = ranks[3 * which, x]
            direction[y, x] = best % COUNT
            if missing[y, x]:
                least = _log2(best, tables)
                for k in range(0, COUNT, 1 + which):
                    gap = min(max(_log2(lines.keys[which, k, x], tables) - least, 0), last_gap)
                    weights[y, x, k] = tables.weights[np.uintp(gap)]


@kernel
def _keep_edges(mask: Array, direction: Array) -> None:
    height, width = mask.shape
    for y in range(height):
        for x in range(width):
            own = np.int64(direction[y, x])
            for sign in (1, -1):
                row = min(max(y + sign * DIRECTIONS[own, 0], 0), height - 1)
                column = min(max(x + sign * DIRECTIONS[own, 1], 0), width - 1)
                mask[y, x] &= _apart(own, np.int64(direction[row, column])) <= 1
