"""The scaler's kernels: vector ones for 16-bit and 32-bit terms, and a plain one for the rest.

Filtering down the columns vectorises at any ratio, so the horizontal pass works on a transposed
strip of lines, which is small enough to stay in the cache. 16-bit pixels are transposed two at a
time, which leaves them paired as the multiply-and-add instruction wants them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from goldpel.blocks.bands import in_bands
from goldpel.blocks.scale.axis import Sampling, reflected
from goldpel.fixed import lanes
from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.format import Format
from goldpel.fixed.lanes import LANES, TILE_BYTES
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, fits_lanes, requantise
from goldpel.fixed.signal import Array
from goldpel.options import Pair

Kernel = Callable[[Array], Array]

STRIP = 2 * LANES
_INT16, _INT32 = Format(True, 16, 0), Format(True, 32, 0)


def make_kernel(
    sampling: Pair, size: Pair, formats: tuple[Format, Node, Node], vertical_first: bool
) -> Kernel:
    """`size` is the input's; `formats` are the input's, the first pass's and the output's."""
    across, down = sampling
    source, between, result = formats
    quantisers = (
        Requantiser.of(between, source.fraction + down.table.fraction),
        Requantiser.of(result, between.format.fraction + down.table.fraction),
    )
    shape = len(down.first), len(across.first)
    (rows, down_weights), (columns, weights) = _taps(down, size.y), _taps(across, size.x)
    starts, runs = _runs_of_pairs(columns, weights, size.x)
    ranges = [(o.low, o.high) for o in (source, between.format, down.table)]
    ranges.append((runs.min(), runs.max()))
    narrow = result.format.width <= 16 and all(_INT16.holds(*each) for each in ranges)
    ranges += [(each.low, each.high) for each in (between, result, result.format)]
    fits_long = all(_INT32.holds(*each) for each in ranges) and max(q.drop for q in quantisers) < 33
    scale, is_large = _plain_scale, min(*size, *shape) >= STRIP
    if is_large and narrow and fits_lanes(between, result):
        scale, columns = _vector_scale, starts
        down_weights, weights = (w.astype(np.int16).view(np.int32) for w in (down_weights, runs))
    elif is_large and fits_long and fits_lanes(between, result, bits=64):
        scale, down_weights, weights = _long_scale, down_weights.astype("i4"), weights.astype("i4")

    def kernel(planes: Array) -> Array:
        scaled = lanes.aligned_empty((len(planes), *shape), result.format.dtype)

        def band(first: int, stop: int) -> None:
            own, needed = rows[first:stop], slice(None)
            if not vertical_first:  # That pass would otherwise filter every line for each band.
                top = max(min(own.min(), size.y - STRIP), 0)
                own, needed = own - top, slice(top, max(own.max() + 1, top + STRIP))
            tables = own, down_weights[first:stop], columns, weights
            for plane, target in zip(planes, scaled, strict=True):
                lines = lanes.read_only(plane[needed])
                scale(lines, target[first:stop], tables, quantisers, vertical_first)

        in_bands(band, shape[0], len(planes) * max(shape[1], size.x), step=STRIP)
        return scaled

    return kernel


def _taps(sampling: Sampling, size: int) -> tuple[Array, Array]:
    """The position and the weight of each tap of each output sample; an even number of taps."""
    wanted = reflected(sampling.first[:, None] + np.arange(sampling.taps), sampling.mirrors)
    positions, weights = np.clip(wanted, 0, size - 1), sampling.weights
    if sampling.zero_edges:
        weights = weights * (positions == wanted)
    spare = (0, 0), (0, sampling.taps % 2)
    return np.pad(positions, spare, "edge").astype(np.int32), np.pad(weights, spare)


def _runs_of_pairs(positions: Array, weights: Array, size: int) -> tuple[Array, Array]:
    """The same filter on consecutive pairs of samples: each output's first pair, and weights."""
    lowest = positions.min(axis=1) // 2
    count = int((positions.max(axis=1) // 2 - lowest).max()) + 1
    starts = np.minimum(lowest, (size + 1) // 2 - count)
    runs = np.zeros((len(positions), 2 * count), np.int64)
    np.add.at(runs, (np.arange(len(positions))[:, None], positions - 2 * starts[:, None]), weights)
    return starts, runs


@cached(nogil=True)
def _vector_scale(
    plane: Array, result: Array, tables: Any, quantisers: Any, vertical_first: bool
) -> None:
    rows, down_weights, starts, runs = tables
    pairs = (plane.shape[1] + 1) // 2
    lines, turned = np.zeros((STRIP, 2 * pairs), np.int16), np.empty((pairs, STRIP), np.int32)
    if vertical_first:
        filtered = np.empty((len(starts), STRIP), result.dtype)
        for block in range(0, len(result), STRIP):
            y = min(block, len(result) - STRIP)
            _down(plane, rows[y:], down_weights[y:], lines, quantisers[0])
            _transpose(lines.view(np.int32), turned)
            _across(turned, starts, runs, filtered, quantisers[1])
            _transpose(filtered, result[y:])
    else:
        strip = np.empty((len(starts), STRIP), np.int16)
        between = np.empty((len(plane), len(starts)), np.int16)
        for block in range(0, len(plane), STRIP):
            y = min(block, len(plane) - STRIP)
            _copy(plane[y:], lines)
            _transpose(lines.view(np.int32), turned)
            _across(turned, starts, runs, strip, quantisers[0])
            _transpose(strip, between[y:])
        _down(between, rows, down_weights, result, quantisers[1])


@lanes.inline
def _store_suffices(q: Requantiser, target: Array) -> bool:
    """Most nodes need only a bias, a shift, and the saturation that a store gives anyway."""
    return bool(q.only_shifts or (q.is_simple and (q.low, q.high) == lanes.limits(target)))


@lanes.routine
def _down(source: Array, rows: Array, pairs: Array, target: Array, q: Requantiser) -> None:
    width, store_suffices = source.shape[1], _store_suffices(q, target)
    for y in range(len(target)):
        # Two vectors at a time share the row addresses and weights. The last pair overlaps.
        for block in range(0, width, STRIP):
            x = min(block, width - STRIP)
            left = right = lanes.splat(q.bias if store_suffices else 0)
            for k in range(pairs.shape[1]):
                a, b = rows[y, 2 * k] * width + x, rows[y, 2 * k + 1] * width + x
                left += lanes.scrambled_pair_dot(source, a, b, pairs[y, k])
                right += lanes.scrambled_pair_dot(source, a + LANES, b + LANES, pairs[y, k])
            if store_suffices:
                left, right = left >> q.drop, right >> q.drop
            else:
                left, right = requantise(left, q), requantise(right, q)
            lanes.store_scrambled(target, y * target.shape[1] + x, left, right)


@lanes.routine
def _across(turned: Array, starts: Array, runs: Array, target: Array, q: Requantiser) -> None:
    store_suffices = _store_suffices(q, target)
    for x in range(len(target)):
        upper = lower = lanes.splat(q.bias if store_suffices else 0)
        for k in range(runs.shape[1]):
            at = (starts[x] + k) * STRIP
            upper += lanes.pair_dot(turned, at, runs[x, k])
            lower += lanes.pair_dot(turned, at + LANES, runs[x, k])
        if store_suffices:
            upper, lower = upper >> q.drop, lower >> q.drop
        else:
            upper, lower = requantise(upper, q), requantise(lower, q)
        lanes.store_both(target, x * STRIP, upper, lower)


@lanes.routine
def _transpose(source: Array, target: Array) -> None:
    side = TILE_BYTES // source.itemsize
    height, width = source.shape
    for y in range(0, height, side):
        for x in range(0, width, side):
            lanes.transpose_tile(source, min(y, height - side), min(x, width - side), target)


@cached(nogil=True)
def _long_scale(
    plane: Array, result: Array, tables: Any, quantisers: Any, vertical_first: bool
) -> None:
    rows, down_weights, columns, weights = tables
    width = plane.shape[1]
    lines, turned = np.empty((STRIP, width), np.int32), np.empty((width, STRIP), np.int32)
    if vertical_first:
        filtered = np.empty((len(columns), STRIP), result.dtype)
        for block in range(0, len(result), STRIP):
            y = min(block, len(result) - STRIP)
            _long_down(plane, rows[y:], down_weights[y:], lines, quantisers[0])
            _transpose(lines, turned)
            _long_down(turned, columns, weights, filtered, quantisers[1])
            _transpose(filtered, result[y:])
    else:
        strip = np.empty((len(columns), STRIP), np.int32)
        between = np.empty((len(plane), len(columns)), np.int32)
        for block in range(0, len(plane), STRIP):
            y = min(block, len(plane) - STRIP)
            _copy(plane[y:], lines)
            _transpose(lines, turned)
            _long_down(turned, columns, weights, strip, quantisers[0])
            _transpose(strip, between[y:])
        _long_down(between, rows, down_weights, result, quantisers[1])


@lanes.routine
def _copy(source: Array, lines: Array) -> None:
    for y in range(len(lines)):
        for x in range(source.shape[1]):
            lines[y, x] = source[y, x]


@lanes.routine
def _long_down(source: Array, rows: Array, weights: Array, target: Array, q: Requantiser) -> None:
    width, start = source.shape[1], lanes.long_products(lanes.splat(0), 0) + q.bias * q.is_simple
    for y in range(len(target)):
        for block in range(0, width, STRIP):
            x = min(block, width - STRIP)
            left = right = start
            for k in range(weights.shape[1]):
                at = rows[y, k] * width + x
                left += lanes.long_products(lanes.load(source, at), weights[y, k])
                right += lanes.long_products(lanes.load(source, at + LANES), weights[y, k])
            lanes.store(target, y * width + x, _long_result(left, q))
            lanes.store(target, y * width + x + LANES, _long_result(right, q))


@lanes.inline
def _long_result(total: Any, q: Requantiser) -> Any:
    """A simple node's bias is in the total already. 64-bit lanes are slow to saturate."""
    if q.is_simple:
        return min(max(lanes.shortened(total, q.drop), q.low), q.high)
    return lanes.shortened(requantise(total, q), 0)


@cached(nogil=True)
def _plain_scale(
    plane: Array, result: Array, tables: Any, quantisers: Any, vertical_first: bool
) -> None:
    rows, down_weights, columns, weights = tables
    if vertical_first:
        line = np.empty(plane.shape[1], np.int64)
        for y in range(len(result)):
            _plain_down(plane, rows[y], down_weights[y], line, quantisers[0])
            _plain_across(line, columns, weights, result[y], quantisers[1])
    else:
        between = np.empty((len(plane), result.shape[1]), np.int64)
        for y in range(len(plane)):
            _plain_across(plane[y], columns, weights, between[y], quantisers[0])
        for y in range(len(result)):
            _plain_down(between, rows[y], down_weights[y], result[y], quantisers[1])


@helper()
def _plain_down(source: Array, rows: Array, weights: Array, line: Array, q: Requantiser) -> None:
    totals = np.zeros(len(line), np.int64)
    for k in range(len(weights)):
        samples, weight = source[rows[k]], weights[k]
        for x in range(len(line)):
            totals[x] += weight * samples[x]
    for x in range(len(line)):
        line[x] = requantise(totals[x], q)


@helper()
def _plain_across(
    source: Array, columns: Array, weights: Array, line: Array, q: Requantiser
) -> None:
    for x in range(len(line)):
        total = 0
        for k in range(weights.shape[1]):
            total += weights[x, k] * source[np.uint32(columns[x, k])]
        line[x] = requantise(total, q)
