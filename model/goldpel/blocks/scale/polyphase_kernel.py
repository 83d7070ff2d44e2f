"""The scaler's two kernels: a vector one for 16-bit samples and weights, a plain one for the rest.

Filtering down the columns vectorises at any ratio, so the horizontal pass is the same filter on a
transposed strip of lines, which is small enough to stay in the cache.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

from goldpel.blocks.scale.axis import Sampling
from goldpel.fixed import lanes
from goldpel.fixed.format import Format
from goldpel.fixed.lanes import LANES, TILE_BYTES
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, fits_lanes, requantise
from goldpel.fixed.signal import Array
from goldpel.options import Pair

Kernel = Callable[[Array], Array]

STRIP = 2 * LANES
_INT16 = Format(True, 16, 0)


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
    operands = (source, between.format, across.table, down.table)
    narrow = result.format.width <= 16 and all(_INT16.holds(o.low, o.high) for o in operands)
    vectorised = narrow and fits_lanes(between, result) and min(*size, *shape) >= STRIP
    scale = _vector_scale if vectorised else _plain_scale
    tables = (*_tables(down, size.y, vectorised), *_tables(across, size.x, vectorised))

    def kernel(planes: Array) -> Array:
        scaled = lanes.aligned_empty((len(planes), *shape), result.format.dtype)
        for plane, target in zip(planes, scaled, strict=True):
            scale(lanes.read_only(plane), target, tables, quantisers, vertical_first)
        return scaled

    return kernel


def _tables(sampling: Sampling, size: int, in_pairs: bool) -> tuple[Array, Array]:
    """The position and the weight of each tap of each output sample."""
    weights = np.pad(sampling.weights, ((0, 0), (0, sampling.taps % 2)))
    wanted = sampling.reflected(sampling.first[:, None] + np.arange(weights.shape[1]))
    positions = np.clip(wanted, 0, size - 1)
    if sampling.zero_edges:
        weights = weights * (positions == wanted)
    if in_pairs:
        weights = weights.astype(np.int16).view(np.int32)
    return positions.astype(np.int32), weights


@njit(cache=True)
def _vector_filter(source: Array, rows: Array, pairs: Array, target: Array, q: Requantiser) -> None:
    width, limits = source.shape[1], np.iinfo(target.dtype)
    # Most nodes need only a bias, a shift, and the saturation that a store gives anyway.
    spans_target = q.low == limits.min and q.high == limits.max
    store_suffices = q.only_shifts or (q.is_simple and spans_target)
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
            lanes.store_scrambled(target, y * width + x, left, right)


@njit(cache=True)
def _vector_transpose(source: Array, target: Array) -> None:
    side = TILE_BYTES // source.itemsize
    height, width = source.shape
    for y in range(0, height, side):
        for x in range(0, width, side):
            lanes.transpose_tile(source, min(y, height - side), min(x, width - side), target)


@njit(cache=True)
def _plain_filter(
    source: Array, rows: Array, weights: Array, target: Array, q: Requantiser
) -> None:
    totals = np.empty(source.shape[1], np.int64)
    for y in range(len(target)):
        totals[:] = 0
        for k in range(weights.shape[1]):
            line, weight = source[rows[y, k]], weights[y, k]
            for x in range(len(totals)):
                totals[x] += weight * line[x]
        for x in range(len(totals)):
            target[y, x] = requantise(totals[x], q)


@njit(cache=True)
def _plain_transpose(source: Array, target: Array) -> None:
    for y in range(source.shape[0]):
        for x in range(source.shape[1]):
            target[x, y] = source[y, x]


@njit(inline="always")
def _both_passes(
    filter: Any,
    transpose: Any,
    between_type: Any,
    plane: Array,
    result: Array,
    tables: tuple[Array, Array, Array, Array],
    quantisers: tuple[Requantiser, Requantiser],
    vertical_first: bool,
) -> None:
    rows, down_weights, columns, across_weights = tables
    in_width, out_width = plane.shape[1], result.shape[1]
    height = len(result) if vertical_first else len(plane)
    count = min(STRIP, height)
    if vertical_first:
        lines = np.empty((count, in_width), between_type)
        turned = np.empty((in_width, count), between_type)
        filtered = np.empty((out_width, count), result.dtype)
        for block in range(0, height, count):
            y = min(block, height - count)
            filter(plane, rows[y:], down_weights[y:], lines, quantisers[0])
            transpose(lines, turned)
            filter(turned, columns, across_weights, filtered, quantisers[1])
            transpose(filtered, result[y:])
    else:
        turned_input = np.empty((in_width, count), plane.dtype)
        turned = np.empty((out_width, count), between_type)
        between = np.empty((height, out_width), between_type)
        for block in range(0, height, count):
            y = min(block, height - count)
            transpose(plane[y : y + count], turned_input)
            filter(turned_input, columns, across_weights, turned, quantisers[0])
            transpose(turned, between[y:])
        filter(between, rows, down_weights, result, quantisers[1])


@njit(cache=True, nogil=True)
def _vector_scale(plane: Array, result: Array, tables: Any, quantisers: Any, order: bool) -> None:
    _both_passes(
        _vector_filter, _vector_transpose, np.int16, plane, result, tables, quantisers, order
    )


@njit(cache=True, nogil=True)
def _plain_scale(plane: Array, result: Array, tables: Any, quantisers: Any, order: bool) -> None:
    _both_passes(
        _plain_filter, _plain_transpose, np.int64, plane, result, tables, quantisers, order
    )
