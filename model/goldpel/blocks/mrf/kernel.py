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

# Counting references to arrays would cost more than the arithmetic, so these allocate nothing.
_kernel = njit(cache=True, nogil=True, _nrt=False)
_inline = njit(forceinline=True, _nrt=False)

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


class _Sums(NamedTuple):
    squares: Array
    """Of the last few lines."""
    columns: Array
    """Of each window, with zeros beyond both ends of the line."""
    windows: Array

    @classmethod
    def for_lines(cls, width: int) -> "_Sums":
        shapes = (_SPAN + 1, width, COUNT), (2, width + 2 * _SPAN, COUNT), (2, COUNT)
        return cls(*(np.zeros(shape, np.int32) for shape in shapes))


class _Scene(NamedTuple):
    given: Array
    start: Array
    sites: Array
    weights: Array
    levels: Array


class _Scratch(NamedTuple):
    values: Array
    rows: Array
    tried_at: Array
    """The last site at which each value was judged: candidates often share one."""

    @classmethod
    def for_values(cls, count: int) -> "_Scratch":
        return cls(np.empty(CANDIDATES, np.uint16), np.empty(COUNT, np.uint32), np.full(count, -1))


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
        dtype, edges = start.dtype, lattice.missing(start)
        given, start = given.astype(np.uint16, order="C"), _bordered(start)
        weights = np.zeros((*edges.shape, COUNT), np.uint16)
        direction = np.empty(edges.shape, np.uint8)
        _weigh(start, edges, self._weighing, _Sums.for_lines(edges.shape[1]), weights, direction)
        _keep_edges(edges, direction)
        levels = field.level(_every(field.pixel.high, 0)).raw.astype(np.int32)
        scene = _Scene(given, start, np.flatnonzero(edges), weights, levels)
        scratch = _Scratch.for_values(len(levels))

        picture = start[:, 1:-1, 1:-1].copy()
        if not schedule.sweeps:
            unused = np.empty(0, np.int64)
            _search(picture, start, unused, unused, scene, self._judging, scratch)
            yield picture.astype(dtype)
        for sweep in schedule.run(field.path, (edges.size,)):
            # A whole number of the energy's LSBs is within the allowance if it is within its floor.
            fraction = field.path.nodes["energy"].format.fraction
            allowance = field.allowance(sweep.temperature, sweep.luck.take(scene.sites, 0))
            allowance = allowance.padded(fraction)
            slack = allowance.raw // (field.threshold**2 << allowance.fraction - fraction)
            before, proposals = _bordered(picture[:1]), sweep.proposals[scene.sites]
            _search(picture, before, proposals, slack, scene, self._judging, scratch)
            yield picture.astype(dtype)


def _bordered(planes: Array) -> Array:
    return np.pad(planes.astype(np.uint16, order="C"), ((0, 0), (1, 1), (1, 1)), "edge")


@_inline
def _ring(planes: Array, component: int, y: int, x: int, sign: int) -> Any:
    """The five neighbours on one side of a pixel of bordered planes."""
    plane, row, beyond = np.uintp(component), np.uintp(y + 1), np.uintp(y + 1 - sign)
    first, middle, last = np.uintp(x + 1 + sign), np.uintp(x + 1), np.uintp(x + 1 - sign)
    return (
        planes[plane, row, first],
        planes[plane, beyond, first],
        planes[plane, beyond, middle],
        planes[plane, beyond, last],
        planes[plane, row, last],
    )


@_inline
def _ends(ring: Any) -> Any:
    """One end of each clique: a direction to a lane."""
    ends = splat(0)
    for k in range(len(ring)):
        ends += load(_SHARES, k * COUNT) * ring[k]
    return ends


@_inline
def _apart(first: int, second: int) -> int:
    return min((first - second) & COUNT - 1, (second - first) & COUNT - 1)


@_inline
def _log2(value: int, tables: _Weighing) -> Any:
    exponent = 63 - leading_zeros(np.int64(value))
    mantissa = (value << _MANTISSA_BITS - exponent) - (1 << _MANTISSA_BITS)
    row = np.uintp(requantise(mantissa, tables.to_mantissa))
    return (exponent << tables.log_bits) + tables.logarithms[row]


@_inline
def _best_direction(windows: Array) -> tuple[int, int]:
    """The best direction, and 1 if the narrow window chose it."""
    first = second = third = _NEVER
    for k in range(COUNT):
        key = windows[0, k] * COUNT + k
        third = min(third, max(second, key))
        second = min(second, max(first, key))
        first = min(first, key)
    if max(_apart(first, second), _apart(first, third)) <= SCATTER:
        return first & COUNT - 1, 0
    first = _NEVER
    for k in range(0, COUNT, 2):
        first = min(first, windows[1, k] * COUNT + k)
    return first & COUNT - 1, 1


@_inline
def _slide(values: Array, entering: int, leaving: int) -> Any:
    return load(values, entering * COUNT) - load(values, leaving * COUNT)


@_kernel
def _weigh(
    start: Array, missing: Array, tables: _Weighing, sums: _Sums, weights: Array, direction: Array
) -> None:
    height, width = missing.shape
    squares, columns, windows = sums
    lines, padded, last_gap = len(squares), columns.shape[1], len(tables.weights) - 1
    for y in range(-BROAD, height):
        newest = (y + BROAD) % lines
        for x in range(width):
            change = splat(0)
            if y + BROAD < height:
                change = _ends(_ring(start, 0, y + BROAD, x, 1))
                change = abs(change - _ends(_ring(start, 0, y + BROAD, x, -1)))
            store(squares, (newest * width + x) * COUNT, change)
            for k in range(COUNT):
                squares[newest, x, k] = tables.squares[np.uint32(squares[newest, x, k])]
        for which, radius in enumerate((BROAD, NARROW)):
            entering, leaving = (y + radius) % lines * width, (y - radius - 1) % lines * width
            for x in range(width):
                at = (which * padded + _SPAN + x) * COUNT
                store(columns, at, load(columns, at) + _slide(squares, entering + x, leaving + x))
        if y < 0:
            continue

        broad = narrow = splat(tables.floor)
        for x in range(-BROAD, width):
            at = _SPAN + x
            broad += _slide(columns, at + BROAD, at - BROAD - 1)
            narrow += _slide(columns, padded + at + NARROW, padded + at - NARROW - 1)
            if x < 0:
                continue
            store(windows, 0, broad)
            store(windows, COUNT, narrow)
            best, which = _best_direction(windows)
            direction[y, x] = best
            if missing[y, x]:
                least = _log2(windows[which, best], tables)
                for k in range(0, COUNT, 1 + which):
                    gap = min(max(_log2(windows[which, k], tables) - least, 0), last_gap)
                    weights[y, x, k] = tables.weights[np.uintp(gap)]


@_kernel
def _keep_edges(mask: Array, direction: Array) -> None:
    height, width = mask.shape
    for y in range(height):
        for x in range(width):
            own = np.int64(direction[y, x])
            for sign in (1, -1):
                row = min(max(y + sign * DIRECTIONS[own, 0], 0), height - 1)
                column = min(max(x + sign * DIRECTIONS[own, 1], 0), width - 1)
                mask[y, x] &= _apart(own, np.int64(direction[row, column])) <= 1


@_inline
def _around(planes: Array, y: int, x: int, sign: int, levels: Array) -> Any:
    a, b, c, d, e = _ring(planes, 0, y, x, sign)
    return _ends((levels[a], levels[b], levels[c], levels[d], levels[e]))


@_inline
def _propose(values: Array, scene: _Scene, component: int, y: int, x: int, q: Requantiser) -> None:
    ahead = _ends(_ring(scene.start, component, y, x, 1))
    store(values, 1, requantise(ahead + _ends(_ring(scene.start, component, y, x, -1)), q))
    values[0] = scene.given[component, y, x]


@_inline
def _energy(
    level: int, ahead: Any, behind: Any, weights: Any, rows: Array, tables: _Judging
) -> Any:
    level <<= CLIQUE_BITS
    store(rows, 0, min(abs(ahead - level) + abs(behind - level), len(tables.potentials) - 1))
    for k in range(COUNT):
        rows[k] = tables.potentials[rows[k]]
    store(rows, 0, load(rows, 0) * weights)
    energy = 0
    for k in range(COUNT):
        energy += np.int64(rows[k])
    return requantise(energy, tables.to_energy)


@_kernel
def _search(
    picture: Array,
    before: Array,
    proposals: Array,
    slack: Array,
    scene: _Scene,
    tables: _Judging,
    scratch: _Scratch,
) -> None:
    """A sweep, given a proposal and a slack for each site; with none, the single pass."""
    values, rows, tried_at = scratch
    levels = scene.levels
    for site in range(len(scene.sites)):
        y, x = divmod(scene.sites[site], picture.shape[2])
        ahead, behind = _around(before, y, x, 1, levels), _around(before, y, x, -1, levels)
        weights = load(scene.weights, scene.sites[site] * COUNT)
        _propose(values, scene, 0, y, x, tables.to_output)
        if len(proposals):
            chosen = proposals[site]
            old = _energy(levels[picture[0, y, x]], ahead, behind, weights, rows, tables)
            new = _energy(levels[values[chosen]], ahead, behind, weights, rows, tables)
            if new - old > slack[site]:
                continue
        else:
            chosen, least = 0, _NEVER
            for index in range(CANDIDATES):
                if tried_at[values[index]] != site:
                    tried_at[values[index]] = site
                    energy = _energy(levels[values[index]], ahead, behind, weights, rows, tables)
                    if energy < least:
                        chosen, least = index, energy
        picture[0, y, x] = values[chosen]
        for component in range(1, len(picture)):
            _propose(values, scene, component, y, x, tables.to_output)
            picture[component, y, x] = values[chosen]
