"""The engine, faster. Every function of one value is a table, which the model fills."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import leading_zeros

from goldpel.blocks.mrf.annealing import CANDIDATES, Schedule
from goldpel.blocks.mrf.cliques import (
    ALONG,
    BROAD,
    CLIQUE_BITS,
    COUNT,
    DIRECTIONS,
    NARROW,
    Lattice,
)
from goldpel.blocks.mrf.curves import GREATEST_CONTRAST, GREATEST_GAP
from goldpel.blocks.mrf.field import NOISE_FLOOR, SCATTER, Field
from goldpel.fixed.lanes import load, splat, store
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array, Signal

_SPAN = 2 * BROAD + 1
_MANTISSA_BITS = 31
_NEVER = 1 << 62

# For each direction, the share that each of the ring's first five pixels has in its clique's end.
_SHARES = np.zeros((5, COUNT), np.int32)
for _k in range(COUNT):
    _SHARES[_k // 4 : _k // 4 + 2, _k] = (1 << CLIQUE_BITS) - ALONG[_k % 4], ALONG[_k % 4]


class _Weighing(NamedTuple):
    squares: Array
    floor: int
    to_mantissa: Requantiser
    logarithms: Array
    log_bits: int
    weights: Array


class _Judging(NamedTuple):
    potentials: Array
    to_energy: Requantiser
    to_output: Requantiser


def _every(last: int, fraction: int) -> Signal:
    return Signal(np.arange(last + 1), fraction, 0, last)


class Kernel:
    """Holds the tables that do not depend on the threshold."""

    def __init__(self, field: Field) -> None:
        nodes, curves = field.path.nodes, field.curves
        squares = field.square(_every(field.pixel.high << CLIQUE_BITS, CLIQUE_BITS))
        logarithms = curves.logarithms()
        weights = curves.weight(_every(GREATEST_GAP << logarithms.fraction, logarithms.fraction))
        fraction = nodes["level"].format.fraction + CLIQUE_BITS + 1
        potentials = curves.potential(_every(GREATEST_CONTRAST << fraction, fraction))
        self._weighing = _Weighing(
            squares.raw.astype(np.int32),
            NOISE_FLOOR << squares.fraction,
            Requantiser.of(nodes["mantissa"], _MANTISSA_BITS),
            logarithms.raw,
            logarithms.fraction,
            weights.raw.astype(np.uint16),
        )
        self._judging = _Judging(
            potentials.raw.astype(np.uint16),
            Requantiser.of(nodes["energy"], weights.fraction + potentials.fraction),
            Requantiser.of(nodes["output"], CLIQUE_BITS + 1),
        )

    def passes(
        self, field: Field, given: Array, start: Array, lattice: Lattice, schedule: Schedule
    ) -> Iterator[Array]:
        """The picture after the single pass, or after each sweep."""
        dtype, missing = start.dtype, lattice.missing(start)
        given, start = given.astype(np.uint16), _bordered(start)
        weights = np.empty((*missing.shape, COUNT), np.uint16)
        direction = np.empty(missing.shape, np.uint8)
        _weigh(start[0], missing, self._weighing, weights, direction)
        levels = field.level(_every(field.pixel.high, 0)).raw.astype(np.int32)
        fixed = given, start, _edges(direction, missing), weights, levels, self._judging

        picture = start[:, 1:-1, 1:-1].copy()
        if not schedule.sweeps:
            _single_pass(picture, *fixed)
            yield picture.astype(dtype)
        for sweep in schedule.run(field.path, missing.shape):
            # A whole number of the energy's LSBs is within the allowance if it is within its floor.
            allowance = field.allowance(sweep)
            fraction = field.path.nodes["energy"].format.fraction
            allowance = allowance.padded(fraction)
            slack = allowance.raw // (field.threshold**2 << allowance.fraction - fraction)
            _sweep(picture, _bordered(picture[:1])[0], sweep.proposals, slack, *fixed)
            yield picture.astype(dtype)


def _bordered(planes: Array) -> Array:
    return np.pad(planes.astype(np.uint16, order="C"), ((0, 0), (1, 1), (1, 1)), "edge")


@njit(forceinline=True)
def _ring(plane: Array, y: int, x: int, sign: int) -> Any:
    """The five neighbours on one side of a pixel of a bordered plane."""
    y, x = y + 1, x + 1
    level, beyond = plane[y], plane[y - sign]
    return level[x + sign], beyond[x + sign], beyond[x], beyond[x - sign], level[x - sign]


@njit(forceinline=True)
def _ends(a: int, b: int, c: int, d: int, e: int) -> Any:
    """From a ring's five pixels, one end of each clique: a direction to a lane."""
    ends = load(_SHARES, 0) * a + load(_SHARES, COUNT) * b + load(_SHARES, 2 * COUNT) * c
    return ends + load(_SHARES, 3 * COUNT) * d + load(_SHARES, 4 * COUNT) * e


@njit(forceinline=True)
def _apart(first: int, second: int) -> int:
    return min((first - second) & COUNT - 1, (second - first) & COUNT - 1)


@njit(forceinline=True)
def _log2(value: int, tables: _Weighing) -> Any:
    exponent = 63 - leading_zeros(np.int64(value))
    mantissa = (value << _MANTISSA_BITS - exponent) - (1 << _MANTISSA_BITS)
    row = requantise(mantissa, tables.to_mantissa)
    return (exponent << tables.log_bits) + tables.logarithms[row]


@njit(forceinline=True)
def _best_directions(broad: Array, narrow: Array) -> tuple[int, bool]:
    """The best direction, and whether the narrow window chose it."""
    first = second = third = _NEVER
    for k in range(COUNT):
        key = broad[k] * COUNT + k
        third = min(third, max(second, key))
        second = min(second, max(first, key))
        first = min(first, key)
    if max(_apart(first, second), _apart(first, third)) <= SCATTER:
        return first & COUNT - 1, False
    first = _NEVER
    for k in range(0, COUNT, 2):
        first = min(first, narrow[k] * COUNT + k)
    return first & COUNT - 1, True


@njit(cache=True, nogil=True)
def _weigh(
    plane: Array, missing: Array, tables: _Weighing, weights: Array, direction: Array
) -> None:
    height, width = missing.shape
    # The last lines' squares, and each window's columns, with zeros beyond both ends of a line.
    squares = np.zeros((_SPAN + 1, width * COUNT), np.int32)
    columns = np.zeros((2, (width + 2 * _SPAN) * COUNT), np.int32)
    broad_columns, narrow_columns = columns[0], columns[1]
    broad, narrow = np.empty(COUNT, np.int32), np.empty(COUNT, np.int32)
    square_of, weight_of, last_gap = tables.squares, tables.weights, len(tables.weights) - 1
    for y in range(-BROAD, height):
        line = squares[(y + BROAD) % len(squares)]
        if y + BROAD < height:
            for x in range(width):
                ahead, behind = _ring(plane, y + BROAD, x, 1), _ring(plane, y + BROAD, x, -1)
                store(line, x * COUNT, abs(_ends(*ahead) - _ends(*behind)))
            for at in range(len(line)):
                line[at] = square_of[np.uint32(line[at])]
        else:
            line[:] = 0
        for sums, radius in ((broad_columns, BROAD), (narrow_columns, NARROW)):
            new, old = squares[(y + radius) % len(squares)], squares[(y - radius - 1) % len(squares)]
            for at in range(0, len(new), COUNT):
                to = at + _SPAN * COUNT
                store(sums, to, load(sums, to) + load(new, at) - load(old, at))
        if y < 0:
            continue

        broad_sum = narrow_sum = splat(tables.floor)
        for x in range(-BROAD, width):
            at = (x + _SPAN) * COUNT
            broad_sum += _slide(broad_columns, at, BROAD)
            narrow_sum += _slide(narrow_columns, at, NARROW)
            if x < 0:
                continue
            store(broad, 0, broad_sum)
            store(narrow, 0, narrow_sum)
            best, textured = _best_directions(broad, narrow)
            direction[y, x] = best
            if missing[y, x]:
                least = _log2(narrow[best] if textured else broad[best], tables)
                store(weights, (y * width + x) * COUNT, splat(0))
                for k in range(0, COUNT, 1 + textured):
                    gap = _log2(narrow[k] if textured else broad[k], tables) - least
                    weights[y, x, k] = weight_of[min(max(gap, 0), last_gap)]


@njit(forceinline=True)
def _slide(columns: Array, at: int, radius: int) -> Any:
    return load(columns, at + radius * COUNT) - load(columns, at - (radius + 1) * COUNT)


@njit(cache=True, nogil=True)
def _edges(direction: Array, missing: Array) -> Array:
    height, width = missing.shape
    edges = missing.copy()
    for y in range(height):
        for x in range(width):
            own = np.int64(direction[y, x])
            for sign in (1, -1):
                row = min(max(y + sign * DIRECTIONS[own, 0], 0), height - 1)
                column = min(max(x + sign * DIRECTIONS[own, 1], 0), width - 1)
                edges[y, x] &= _apart(own, direction[row, column]) <= 1
    return edges


@njit(forceinline=True)
def _around(plane: Array, y: int, x: int, sign: int, levels: Array) -> Any:
    a, b, c, d, e = _ring(plane, y, x, sign)
    return _ends(levels[a], levels[b], levels[c], levels[d], levels[e])


@njit(forceinline=True)
def _propose(values: Array, given: int, start: Array, y: int, x: int, q: Requantiser) -> None:
    values[0] = given
    store(values, 1, requantise(_ends(*_ring(start, y, x, 1)) + _ends(*_ring(start, y, x, -1)), q))


@njit(forceinline=True)
def _energy(
    level: int, ahead: Any, behind: Any, weights: Array, rows: Array, tables: _Judging
) -> Any:
    level <<= CLIQUE_BITS
    store(rows, 0, min(abs(ahead - level) + abs(behind - level), len(tables.potentials) - 1))
    energy = 0
    for k in range(COUNT):
        energy += np.int64(weights[k]) * np.int64(tables.potentials[rows[k]])
    return requantise(energy, tables.to_energy)


@njit(forceinline=True)
def _take(
    picture: Array, chosen: int, given: Array, start: Array, y: int, x: int, values: Array, q: Any
) -> None:
    """`values` holds the first component's candidates."""
    picture[0, y, x] = values[chosen]
    for component in range(1, len(picture)):
        _propose(values, given[component, y, x], start[component], y, x, q)
        picture[component, y, x] = values[chosen]


@njit(cache=True, nogil=True)
def _single_pass(
    picture: Array,
    given: Array,
    start: Array,
    edges: Array,
    weights: Array,
    levels: Array,
    tables: _Judging,
) -> None:
    values, rows, plane = np.empty(CANDIDATES, np.uint16), np.empty(COUNT, np.uint32), start[0]
    tried_at = np.full(len(levels), -1)  # A value that two candidates share is judged once.
    for site, (y, x) in enumerate(zip(*np.nonzero(edges))):  # noqa: B905
        ahead, behind = _around(plane, y, x, 1, levels), _around(plane, y, x, -1, levels)
        _propose(values, given[0, y, x], plane, y, x, tables.to_output)
        chosen, least, own = 0, _NEVER, weights[y, x]
        for index in range(CANDIDATES):
            if tried_at[values[index]] != site:
                tried_at[values[index]] = site
                energy = _energy(levels[values[index]], ahead, behind, own, rows, tables)
                if energy < least:
                    chosen, least = index, energy
        _take(picture, chosen, given, start, y, x, values, tables.to_output)


@njit(cache=True, nogil=True)
def _sweep(
    picture: Array,
    before: Array,
    proposals: Array,
    slack: Array,
    given: Array,
    start: Array,
    edges: Array,
    weights: Array,
    levels: Array,
    tables: _Judging,
) -> None:
    values, rows = np.empty(CANDIDATES, np.uint16), np.empty(COUNT, np.uint32)
    for y, x in zip(*np.nonzero(edges)):  # noqa: B905
        ahead, behind = _around(before, y, x, 1, levels), _around(before, y, x, -1, levels)
        _propose(values, given[0, y, x], start[0], y, x, tables.to_output)
        old = _energy(levels[picture[0, y, x]], ahead, behind, weights[y, x], rows, tables)
        new = _energy(levels[values[proposals[y, x]]], ahead, behind, weights[y, x], rows, tables)
        if new - old <= slack[y, x]:
            _take(picture, proposals[y, x], given, start, y, x, values, tables.to_output)
