"""`frame_features` and `limits` on lanes."""

from typing import Any

import numpy as np

from goldpel.blocks.bands import in_bands
from goldpel.blocks.trained.filter_kernel import (
    BASE,
    HIGH,
    LOW,
    MARGIN,
    Filtering,
    Scratch,
    extend,
    filter_line,
)
from goldpel.blocks.trained.frame_features import (
    CLASSIFIERS,
    FLAT_STEPS,
    NEIGHBOURS,
    OFFSETS,
    RADIUS,
    SLACK,
)
from goldpel.fixed.lanes import LANES, kernel, load_native, read_only, routine, store
from goldpel.fixed.signal import Array

_OFFSETS, _NEIGHBOURS = np.array(OFFSETS), np.array(NEIGHBOURS)
_STEPS = np.array([classifier.steps for classifier in CLASSIFIERS])
_THRESHOLDS = np.array([(each.halves, each.strong) for each in CLASSIFIERS])


def doubled(planes: Array, how: Filtering, depth: int) -> Array:
    count, height, width = planes.shape
    result = np.empty((count, 2 * height, 2 * width), planes.dtype)

    def fill(first: int, stop: int) -> None:
        scratch = how.scratch(width, 2 * RADIUS + 1, 0)
        scratch.taps[len(OFFSETS) :] = 0
        for plane, target in zip(planes, result, strict=True):
            _fill(target, read_only(plane), first, stop, depth, how, scratch)

    in_bands(fill, height, 16 * count * width)
    return result


@kernel
def _fill(
    target: Array, plane: Array, first: int, stop: int, depth: int, how: Filtering, scratch: Scratch
) -> None:
    for y in range(first, stop):
        for line in range(2 * RADIUS + 1):
            extend(plane[min(max(y + line - RADIUS, 0), len(plane) - 1)], scratch.lines[line])
        for phase in range(4):
            lower, right = phase >> 1, phase & 1
            _gather(scratch, (2 * lower - 1) * scratch.lines.shape[1], 2 * right - 1, depth)
            filter_line(how, scratch, target[2 * y + lower], right, 2)


@routine
def _gather(scratch: Scratch, down: int, across: int, depth: int) -> None:
    """`down` and `across` are the strides of the mirrored window."""
    lines, span, shift = scratch.lines, scratch.taps.shape[1], depth - 8
    for x in range(0, span, LANES):
        middle = RADIUS * lines.shape[1] + MARGIN + x

        def at(row: int, column: int) -> Any:
            return load_native(lines, middle + row * down + column * across)  # noqa: B023

        low = high = centre = at(0, 0)
        for tap in range(len(_OFFSETS)):
            store(scratch.taps, tap * span + x, at(_OFFSETS[tap, 0], _OFFSETS[tap, 1]) - centre)

        activity = uneven = centre & 0  # The first has three fraction bits.
        for k in range(len(_NEIGHBOURS)):
            sample = at(_NEIGHBOURS[k, 0], _NEIGHBOURS[k, 1])
            activity += abs((sample >> shift) - (centre >> shift))
            low, high = min(low, sample), max(high, sample)

        # A small negative number shifted right by 15 is all ones, which serves for a comparison.
        for table in range(len(_STEPS)):
            row = 8 * _THRESHOLDS[table, 1] - 1 - activity >> 15 & 1
            first_falls = row
            for k in range(4):
                start = at(_STEPS[table, k, 0, 0], _STEPS[table, k, 0, 1]) >> shift
                step = (at(_STEPS[table, k, 1, 0], _STEPS[table, k, 1, 1]) >> shift) - start
                if k:
                    row = (row << 1) - (step >> 15 ^ first_falls)
                else:
                    first_falls = step >> 15
                row = (row << 1) - (activity - (abs(step) << 3 + _THRESHOLDS[table, 0]) >> 15)
                if table < 4:
                    uneven += min(abs(step), 1)
            store(scratch.rows, table * span + x, row)

        slack = 16 - FLAT_STEPS - uneven >> 15 & SLACK << shift
        store(scratch.bounds, BASE * span + x, centre << 1)
        store(scratch.bounds, LOW * span + x, max(low - slack, 0))
        store(scratch.bounds, HIGH * span + x, min(high + slack, (1 << depth) - 1))
