"""Directions, weights and edges, sixteen pixels of a line at a time.

A key is a window's sum, and below that its direction. It fits a lane because `variation` has few
fraction bits.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from goldpel.blocks.mrf.cliques import CLIQUE_BITS, RING
from goldpel.blocks.mrf.curves import GREATEST_GAP, every
from goldpel.blocks.mrf.field import NOISE_FLOOR, Field
from goldpel.fixed.lanes import LANES, inline, kernel, load, splat, store
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array

_MANTISSA_BITS = 31
_NO_KEY = (1 << 31) - 1
_RING = np.array(RING)


class Weighing(NamedTuple):
    to_variation: Requantiser
    floor: int
    to_mantissa: Requantiser
    logarithms: Array
    log_bits: int
    weights: Array
    """For every difference of two logarithms."""
    tag_bits: int
    radii: Array
    scatters: Array
    seen: Array
    shares: Array
    steps: Array

    @classmethod
    def of(cls, field: Field) -> "Weighing":
        nodes, logarithms, geometry = field.path.nodes, field.curves.logarithms, field.geometry
        variation = Requantiser.of(nodes["variation"], CLIQUE_BITS + field.pixel.width - 8)
        gaps = every(GREATEST_GAP << logarithms.fraction, logarithms.fraction)
        return cls(
            variation._replace(high=min(variation.high, _NO_KEY)),
            NOISE_FLOOR << 2 * nodes["variation"].format.fraction,
            Requantiser.of(nodes["mantissa"], _MANTISSA_BITS),
            logarithms.raw,
            logarithms.fraction,
            field.curves.weight(gaps).raw.astype(np.uint16),
            (geometry.count - 1).bit_length(),
            np.array([window.radius for window in geometry.windows]),
            np.array(geometry.scatters),
            geometry.seen,
            geometry.shares,
            geometry.steps,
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
    """By window, its three least keys."""


def bordered(planes: Array) -> Array:
    """With a pixel's neighbours all round, and a vector's more on the right."""
    return np.pad(planes.astype(np.uint16, order="C"), ((0, 0), (1, 1), (1, 1 + LANES)), "edge")


def weigh(start: Array, missing: Array, tables: Weighing) -> tuple[Array, Array]:
    """From bordered planes: the weights of the missing pixels, and which of them are edges."""
    width, broad, (windows, count) = missing.shape[1], tables.radii[0], tables.seen.shape
    shapes = (), (2 * broad + 2, count), (windows, count), (windows, count), (windows, 3)
    lines = _Lines(*(np.zeros((*shape, width + LANES + 2 * broad), np.int32) for shape in shapes))
    lines.inside[:width] = 1
    weights = np.zeros((*missing.shape, count), np.uint16)
    direction, edges = np.empty(missing.shape, np.uint8), missing.copy()
    _weigh(start, missing, tables, lines, weights, direction)
    _keep_edges(edges, direction, tables.steps)
    return weights, edges


@inline
def _square_line(start: Array, y: int, width: int, tables: Weighing, lines: _Lines) -> None:
    stride, length, count = start.shape[2], len(lines.inside), len(tables.steps)
    is_inside = np.int64(y < start.shape[1] - 2)
    centre = (y * is_inside + 1) * stride + 1
    for k in range(count):
        side = 4 * k // count
        near = _RING[side, 0] * stride + _RING[side, 1]
        far = _RING[side + 1, 0] * stride + _RING[side + 1, 1]
        near_share = tables.shares[side, k] * is_inside
        far_share = tables.shares[side + 1, k] * is_inside
        row = (y % len(lines.squares) * count + k) * length
        for x in range(0, width, LANES):
            at = centre + x
            change = (load(start, at + near) - load(start, at - near)) * near_share
            change += (load(start, at + far) - load(start, at - far)) * far_share
            variation = requantise(abs(change), tables.to_variation)
            store(lines.squares, row + x, variation * variation * load(lines.inside, x))


@inline
def _sum_window(lines: _Lines, which: int, y: int, width: int, tables: Weighing) -> None:
    length, held, count = len(lines.inside), len(lines.squares), len(tables.steps)
    radius = tables.radii[which]
    for k in range(count):
        if not tables.seen[which, k]:
            continue
        row = (which * count + k) * length
        entering = ((y + radius) % held * count + k) * length
        leaving = ((y - radius - 1) % held * count + k) * length
        for x in range(0, width, LANES):
            change = load(lines.squares, entering + x) - load(lines.squares, leaving + x)
            store(lines.columns, row + radius + x, load(lines.columns, row + radius + x) + change)
        for x in range(0, width, LANES):
            total = splat(tables.floor)
            for offset in range(2 * radius + 1):
                total += load(lines.columns, row + x + offset)
            store(lines.keys, row + x, total * (1 << tables.tag_bits) + k)


@inline
def _rank(lines: _Lines, which: int, width: int, seen: Array) -> None:
    length = len(lines.inside)
    for x in range(0, width, LANES):
        first = second = third = splat(_NO_KEY)
        for k in range(len(seen)):
            if seen[k]:
                key = load(lines.keys, (which * len(seen) + k) * length + x)
                third = min(third, max(second, key))
                second = min(second, max(first, key))
                first = min(first, key)
        store(lines.ranks, 3 * which * length + x, first)
        store(lines.ranks, (3 * which + 1) * length + x, second)
        store(lines.ranks, (3 * which + 2) * length + x, third)


@inline
def _apart(first: int, second: int, count: int) -> int:
    return min(abs(first - second), count - abs(first - second))


@inline
def _log2(key: int, tables: Weighing) -> Any:
    value = np.int64(key) >> tables.tag_bits
    exponent = 63 - leading_zeros(value)
    mantissa = (value << _MANTISSA_BITS - exponent) - (1 << _MANTISSA_BITS)
    row = np.uintp(requantise(mantissa, tables.to_mantissa))
    return (exponent << tables.log_bits) + tables.logarithms[row]


@inline
def _window(ranks: Array, x: int, tables: Weighing) -> int:
    """The first whose three best directions are not scattered, or else the last."""
    tag, count = (1 << tables.tag_bits) - 1, len(tables.steps)
    which = len(ranks) - 1
    for larger in range(len(ranks) - 2, -1, -1):
        best, second, third = (
            ranks[larger, 0, x] & tag,
            ranks[larger, 1, x] & tag,
            ranks[larger, 2, x] & tag,
        )
        if max(_apart(best, second, count), _apart(best, third, count)) <= tables.scatters[larger]:
            which = larger
    return which


@kernel
def _weigh(
    start: Array, missing: Array, tables: Weighing, lines: _Lines, weights: Array, direction: Array
) -> None:
    height, width = missing.shape
    broad, last_gap = tables.radii[0], len(tables.weights) - 1
    for y in range(-broad, height):
        _square_line(start, y + broad, width, tables, lines)
        for which in range(len(tables.radii)):
            _sum_window(lines, which, y, width, tables)
            _rank(lines, which, width, tables.seen[which])
        for x in range(width if y >= 0 else 0):
            which = _window(lines.ranks, x, tables)
            best = lines.ranks[which, 0, x]
            direction[y, x] = best & (1 << tables.tag_bits) - 1
            if missing[y, x]:
                least = _log2(best, tables)
                for k in range(len(tables.steps)):
                    if tables.seen[which, k]:
                        gap = _log2(lines.keys[which, k, x], tables) - least
                        weights[y, x, k] = tables.weights[np.uintp(min(max(gap, 0), last_gap))]


@kernel
def _keep_edges(mask: Array, direction: Array, steps: Array) -> None:
    height, width = mask.shape
    for y in range(height):
        for x in range(width):
            own = np.int64(direction[y, x])
            for sign in (1, -1):
                row = min(max(y + sign * steps[own, 0], 0), height - 1)
                column = min(max(x + sign * steps[own, 1], 0), width - 1)
                mask[y, x] &= _apart(own, np.int64(direction[row, column]), len(steps)) <= 1
