"""`ClassFilter` on lanes, a line at a time. A method's own kernel finds the taps and rows."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.trained.class_filter import ROWS, TABLES, ClassFilter
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.lanes import (
    LANES,
    TILE_BYTES,
    aligned_empty,
    dot,
    inline,
    load_native,
    routine,
    transpose_tile,
)
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, fits_lanes, requantise
from goldpel.fixed.signal import Array

MARGIN = LANES
"""Samples before and after each line in `Scratch.lines`."""

BASE, LOW, HIGH = range(3)
"""The rows of `Scratch.bounds`. The base has one fraction bit."""


class Scratch(NamedTuple):
    """Rows of whole vectors, for one thread."""

    lines: Array
    measures: Array
    taps: Array
    rows: Array
    bounds: Array
    taps_by_pixel: Array
    sums: Array


class Filtering(NamedTuple):
    tables: Array
    """In 16 bits if all the arithmetic fits, and with each row padded to whole vectors."""
    to_tap_weight: Requantiser
    to_output: Requantiser
    fraction: int
    """Of the filter's sum."""
    padding: int
    """Of that, what the products lack."""

    def scratch(self, width: int, lines: int, measures: int) -> Scratch:
        span, taps = _whole_vectors(width), self.tables.shape[-1]
        padded = span + 2 * MARGIN
        shapes = (lines, padded), (measures, padded), (taps, span), (TABLES, span), (3, span)
        arrays = [aligned_empty(shape, self.tables.dtype) for shape in (*shapes, (span, taps))]
        return Scratch._make([*arrays, aligned_empty((span,), np.int64)])


def _whole_vectors(count: int) -> int:
    return -(-count // LANES) * LANES


def prepare(
    filter: ClassFilter, nodes: Mapping[str, Node], weights: str | None, depth: int
) -> Filtering:
    entries, summed = filter.tables(Datapath(nodes), weights), nodes["tap_weight"]
    sum_bits = depth + filter.tap_growth + summed.format.signed_width + LANES.bit_length() - 2
    is_short = fits_lanes(summed, bits=16) and sum_bits <= 32 and depth <= 13
    shape = TABLES, ROWS, _whole_vectors(filter.taps)
    tables = aligned_empty(shape, np.int16 if is_short else np.int32)
    tables[..., : filter.taps], tables[..., filter.taps :] = entries.raw, 0
    fraction = max(summed.format.fraction, 1)
    quantisers = Requantiser.of(summed, entries.fraction), Requantiser.of(nodes["output"], fraction)
    return Filtering(tables, *quantisers, fraction, fraction - summed.format.fraction)


@routine
def extend(source: Array, line: Array) -> None:
    """Copy a line into the scratch, with its ends repeated."""
    inside, after = line[MARGIN:], line[MARGIN + len(source) :]
    for x in range(len(source)):
        inside[x] = source[x]
    for x in range(MARGIN):
        line[x] = source[0]
    for x in range(len(after)):
        after[x] = source[-1]


@inline
def _entries(tables: Array, rows: Array, x: int, first: int) -> Any:
    taps = tables.shape[2]
    summed = load_native(tables, rows[0, x] * taps + first)
    for table in range(1, TABLES):
        summed += load_native(tables, (table * ROWS + rows[table, x]) * taps + first)
    return summed


@routine
def filter_line(how: Filtering, scratch: Scratch, line: Array, first: int, step: int) -> None:
    """Fill `line[first::step]`. Short loops, each with one job, are the fastest."""
    tables, rows, bounds, by_pixel = how.tables, scratch.rows, scratch.bounds, scratch.taps_by_pixel
    taps, tile, width = tables.shape[2], TILE_BYTES // tables.itemsize, len(line) // step
    for column in range(0, len(by_pixel), tile):
        for row in range(0, taps, tile):
            transpose_tile(scratch.taps, row, column, by_pixel)

    sums, to_tap_weight = scratch.sums, how.to_tap_weight
    is_exact = to_tap_weight.only_shifts and not to_tap_weight.drop
    for x in range(width):
        sums[x] = 0
    for tap in range(0, taps, LANES):
        if is_exact:
            for x in range(width):
                sums[x] += dot(
                    _entries(tables, rows, x, tap), load_native(by_pixel, x * taps + tap)
                )
        else:
            for x in range(width):
                weights = requantise(_entries(tables, rows, x, tap), to_tap_weight)
                sums[x] += dot(weights, load_native(by_pixel, x * taps + tap))

    padding, fraction, to_output = how.padding, how.fraction, how.to_output
    for x in range(width):
        exact = (sums[x] << padding) + (bounds[BASE, x] << fraction - 1)
        sums[x] = min(max(exact, bounds[LOW, x] << fraction), bounds[HIGH, x] << fraction)
    for x in range(width):
        line[np.uintp(first + step * x)] = requantise(sums[x], to_output)
