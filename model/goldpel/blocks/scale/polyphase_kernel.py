"""The scaler's two kernels: a vector one for 16-bit samples and weights, a plain one for the rest.

Both work a line at a time, with `line` holding the horizontal pass's input between replicated
margins.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

from goldpel.blocks.scale.filters import MAX_TAPS
from goldpel.fixed.format import Format
from goldpel.fixed.lanes import LANES, WINDOW, WINDOW_ORDER, load, read_only, splat, store, window_dots
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, fits_lanes, requantise
from goldpel.fixed.signal import Array
from goldpel.options import Pair

Kernel = Callable[[Array], Array]

MARGIN = MAX_TAPS
_INT16 = Format(True, 16, 0)


def make_kernel(
    sampling: Pair, size: Pair, formats: tuple[Format, Node, Node], vertical_first: bool
) -> Kernel:
    """`size` is the input's; `formats` are the input's, the first pass's and the output's."""
    across, down = sampling
    source, between, result = formats
    quantisers = Requantiser.of(between), Requantiser.of(result)
    rows = np.clip(down.first[:, None] + np.arange(down.taps), 0, size.y - 1)
    # A window that is wholly beyond an edge reads the same wherever it is.
    starts = (np.clip(across.first, -MARGIN, size.x) + MARGIN).astype(np.int32)
    operands = (source, between.format, across.table, down.table)
    narrow = all(_INT16.holds(operand.low, operand.high) for operand in operands)
    if narrow and fits_lanes(between, result) and min(size.x, len(starts)) >= LANES:
        scale = _vector_scale
        tables = rows, down.weights.astype(np.int16), *_lane_blocks(starts, across.weights)
    else:
        scale = _plain_scale
        tables = rows, down.weights, starts, across.weights

    def kernel(planes: Array) -> Array:
        scaled = np.empty((len(planes), len(rows), len(starts)), _storage(result.format))
        for plane, target in zip(planes, scaled, strict=True):
            scale(read_only(plane), target, tables, quantisers, vertical_first)
        return scaled

    return kernel


def _storage(format: Format) -> str:
    size = next(size for size in (1, 2, 4, 8) if format.width <= 8 * size)
    return f"{'i' if format.signed else 'u'}{size}"


def _lane_blocks(first: Array, weights: Array) -> tuple[Array, Array]:
    """Tables for `window_dots`. The last block overlaps the one before, to end with the line."""
    size, taps = weights.shape
    columns = np.minimum(np.arange(0, size, LANES), size - LANES)[:, None]
    padded = np.pad(weights, ((0, 0), (0, -taps % WINDOW))).reshape(size, -1, WINDOW)
    ordered = padded[(columns + WINDOW_ORDER).ravel()].swapaxes(0, 1)
    return first[(columns + np.arange(LANES)).ravel()], np.ascontiguousarray(ordered, np.int16)


@njit(forceinline=True)
def _fill_margins(line: Array) -> None:
    left, right = line[MARGIN], line[-MARGIN - 1]
    for k in range(MARGIN):
        line[k] = left
        line[len(line) - 1 - k] = right


@njit(forceinline=True)
def _vector_down(plane: Array, rows: Array, weights: Array, line: Array, q: Requantiser) -> None:
    width = plane.shape[1]
    # Two vectors at a time share each tap's row address and weight.
    for x in range(0, width, 2 * LANES):
        left, right = min(x, width - LANES), min(x + LANES, width - LANES)
        left_sum = right_sum = splat(0)
        for k in range(len(rows)):
            row = rows[k] * width
            left_sum += load(plane, row + left) * weights[k]
            right_sum += load(plane, row + right) * weights[k]
        store(line, left, requantise(left_sum, q))
        store(line, right, requantise(right_sum, q))


@njit(forceinline=True)
def _vector_across(line: Array, starts: Array, weights: Array, out: Array, q: Requantiser) -> None:
    first_taps, later_taps, later_line = weights[0], weights[-1], line[WINDOW:]
    for x in range(0, len(starts), LANES):
        total = window_dots(line, starts, first_taps, x)
        if len(weights) > 1:
            total += window_dots(later_line, starts, later_taps, x)
        store(out, min(x, len(out) - LANES), requantise(total, q))


@njit(forceinline=True)
def _plain_down(plane: Array, rows: Array, weights: Array, line: Array, q: Requantiser) -> None:
    for x in range(plane.shape[1]):
        total = 0
        for k in range(len(rows)):
            total += weights[k] * plane[rows[k], x]
        line[x] = requantise(total, q)


@njit(forceinline=True)
def _plain_across(line: Array, starts: Array, weights: Array, out: Array, q: Requantiser) -> None:
    for x in range(len(starts)):
        total = 0
        for k in range(weights.shape[1]):
            total += weights[x, k] * line[starts[x] + k]
        out[x] = requantise(total, q)


@njit(inline="always")
def _both_passes(
    filter_down: Any,
    filter_across: Any,
    dtype: Any,
    plane: Array,
    result: Array,
    tables: tuple[Array, Array, Array, Array],
    quantisers: tuple[Requantiser, Requantiser],
    vertical_first: bool,
) -> None:
    rows, down_weights, starts, across_weights = tables
    line = np.empty(plane.shape[1] + 2 * MARGIN, dtype)
    if vertical_first:
        for y in range(len(result)):
            filter_down(plane, rows[y], down_weights[y], line[MARGIN:], quantisers[0])
            _fill_margins(line)
            filter_across(line, starts, across_weights, result[y], quantisers[1])
        return
    between = np.empty((len(plane), result.shape[1]), dtype)
    for y in range(len(plane)):
        for x in range(plane.shape[1]):
            line[MARGIN + x] = plane[y, x]
        _fill_margins(line)
        filter_across(line, starts, across_weights, between[y], quantisers[0])
    for y in range(len(result)):
        filter_down(between, rows[y], down_weights[y], result[y], quantisers[1])


@njit(cache=True, nogil=True)
def _vector_scale(plane: Array, result: Array, tables: Any, quantisers: Any, order: bool) -> None:
    _both_passes(_vector_down, _vector_across, np.int16, plane, result, tables, quantisers, order)


@njit(cache=True, nogil=True)
def _plain_scale(plane: Array, result: Array, tables: Any, quantisers: Any, order: bool) -> None:
    _both_passes(_plain_down, _plain_across, np.int64, plane, result, tables, quantisers, order)
