"""`field_features` on lanes."""

from typing import Any

import numpy as np

from goldpel.blocks.bands import in_bands
from goldpel.blocks.deinterlace.base import field_rows
from goldpel.blocks.deinterlace.film import Verdict
from goldpel.blocks.levels import TOP_LEVEL
from goldpel.blocks.method import Window
from goldpel.blocks.trained.field_features import CLASSIFIERS, LINES, PAIRS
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
from goldpel.fixed.lanes import (
    LANES,
    half_octaves,
    inline,
    kernel,
    load_native,
    read_only,
    routine,
    store,
)
from goldpel.fixed.signal import Array

FAR_ABOVE, ABOVE, BELOW, FAR_BELOW = range(4)
PAST, BEFORE, AFTER, FUTURE = map(LINES.index, ((-2, -1), (-1, 0), (1, 0), (2, -1)))

_SMOOTHED = ["between", "past", "future", "gap", "comb", "vertical", "curvature", "rising"]
_SMOOTHED += ["falling", "leftward", "rightward", "upward", "downward"]
MEASURES = [*_SMOOTHED, "between_here", "gap_here", "motion"]
_SMOOTHED_COUNT, _COUNT = len(_SMOOTHED), len(MEASURES)
SCRATCH_ROWS = 2 * _COUNT
"""Each measure's differences, and then each one's sum."""
_CLASSIFIERS = np.array([[*map(MEASURES.index, names), drop] for *names, drop in CLASSIFIERS])
_PAIRS = np.array([[LINES.index((t, y)), LINES.index((-t, -y)), x] for t, y, x in PAIRS])
_TIMES = np.array([time + 2 for time, _ in LINES])


def deinterlace(window: Window[Array], how: Filtering, film: Verdict) -> Array:
    stream, parity = window.stream, window.parity or 0
    sources = np.stack([field_rows(stream, parity, *line) for line in LINES], axis=1)
    woven = film.woven_lines(window)
    frame = np.empty((len(stream.components), stream.height, stream.width), window[0].dtype)
    frame[:, parity::2] = window[0]
    frame[:, 1 - parity :: 2][:, woven] = window[film.partner][:, woven]
    [filtered] = np.nonzero(~woven)

    def fill(first: int, stop: int) -> None:
        scratch, own = how.scratch(stream.width, len(LINES), SCRATCH_ROWS), filtered[first:stop]
        scratch.bounds[LOW], scratch.bounds[HIGH] = 0, (1 << stream.depth) - 1
        for component, plane in enumerate(frame):
            fields = tuple(read_only(window[time][component]) for time in range(-2, 3))
            _fill(plane, 2 * own + 1 - parity, fields, sources[own], stream.depth - 8, how, scratch)

    in_bands(fill, len(filtered), 4 * len(frame) * stream.width)
    return frame


@kernel
def _fill(
    frame: Array,
    targets: Array,
    fields: tuple[Array, ...],
    sources: Array,
    shift: int,
    how: Filtering,
    scratch: Scratch,
) -> None:
    for index in range(len(targets)):
        measure(fields, sources[index], shift, scratch.lines, scratch.measures)
        classify(scratch.measures, _CLASSIFIERS, scratch.rows)
        _gather(scratch.lines, scratch.measures, scratch.taps, scratch.bounds)
        filter_line(how, scratch, frame[targets[index]], 0, 1)


@routine
def measure(
    fields: tuple[Array, ...], sources: Array, shift: int, lines: Array, measures: Array
) -> None:
    """Fill `lines` from these rows of the five fields, and `measures` from them."""
    for line in range(len(_TIMES)):
        extend(fields[_TIMES[line]][sources[line]], lines[line])
    _differences(lines, shift, measures)
    _sum(measures)


@routine
def _differences(lines: Array, shift: int, measures: Array) -> None:
    """The first rows of `measures`, in the order of _SMOOTHED."""
    pitch = lines.shape[1]
    for x in range(MARGIN // 2, pitch - MARGIN, LANES):

        def at(line: int, across: int) -> Any:
            return load_native(lines, line * pitch + x + across) >> shift  # noqa: B023

        above, below, before, after = at(ABOVE, 0), at(BELOW, 0), at(BEFORE, 0), at(AFTER, 0)
        before_up, before_down = at(BEFORE - 1, 0), at(BEFORE + 1, 0)
        after_up, after_down = at(AFTER - 1, 0), at(AFTER + 1, 0)
        outer = before_up + before_down + after_up + after_down
        upper_bend = abs(at(FAR_ABOVE, 0) + below - above - above)
        found = (
            abs(before - after),
            abs(above - at(PAST, 0)) + abs(below - at(PAST + 1, 0)),
            abs(above - at(FUTURE, 0)) + abs(below - at(FUTURE + 1, 0)),
            abs(before + after - above - below),
            abs((before + after << 1) - outer),
            abs(above - below),
            upper_bend + abs(at(FAR_BELOW, 0) + above - below - below),
            abs(at(ABOVE, 1) - at(BELOW, -1)),
            abs(at(ABOVE, -1) - at(BELOW, 1)),
            abs(at(BEFORE, 1) - at(AFTER, -1)),
            abs(at(BEFORE, -1) - at(AFTER, 1)),
            abs(before_down - after) + abs(before - after_up) >> 1,
            abs(after_down - before) + abs(after - before_up) >> 1,
        )
        for index in range(_SMOOTHED_COUNT):
            store(measures, index * pitch + x, found[index])


@routine
def _sum(measures: Array) -> None:
    pitch = measures.shape[1]
    for x in range(0, pitch - 2 * MARGIN, LANES):
        first, sums = MARGIN + x, _COUNT * pitch + x
        for index in range(_SMOOTHED_COUNT):
            summed = load_native(measures, first + index * pitch)
            for across in range(-3, 4):
                summed += load_native(measures, first + index * pitch + across)
            store(measures, sums + index * pitch, summed)
        between, gap = load_native(measures, first), load_native(measures, first + 3 * pitch)
        outer = load_native(measures, sums + pitch) + load_native(measures, sums + 2 * pitch)
        motion = (load_native(measures, sums) << 1) + outer + 3 >> 2
        for index, summed in enumerate((between << 3, gap << 3, motion)):
            store(measures, sums + (_SMOOTHED_COUNT + index) * pitch, summed)


@routine
def classify(measures: Array, classifiers: Array, rows: Array) -> None:
    pitch, span = measures.shape[1], rows.shape[1]
    for x in range(0, span, LANES):

        def level(index: int) -> Any:
            summed = load_native(measures, (_COUNT + index) * pitch + x)  # noqa: B023
            return min(half_octaves(summed + 4) - 4, TOP_LEVEL)

        for table in range(len(classifiers)):
            own, drop = level(classifiers[table, 0]), classifiers[table, 3]
            high = min(max(level(classifiers[table, 1]) - own >> drop, -4), 3) + 4
            middle = min(max(level(classifiers[table, 2]) - own >> drop, -4), 3) + 4
            store(rows, table * span + x, (high << 5) + (middle << 2) + min(own * 11 >> 5, 3))


@inline
def moves_at(measures: Array, x: int) -> Any:
    """All ones, unless nothing changes."""
    return 0 - min(load_native(measures, (SCRATCH_ROWS - 1) * measures.shape[1] + x), 1)


@routine
def _gather(lines: Array, measures: Array, taps: Array, bounds: Array) -> None:
    pitch, span = lines.shape[1], taps.shape[1]
    for x in range(0, span, LANES):

        def at(line: int, across: int) -> Any:
            return load_native(lines, line * pitch + MARGIN + x + across)  # noqa: B023

        moves = moves_at(measures, x)
        near, temporal = at(ABOVE, 0) + at(BELOW, 0), at(BEFORE, 0) + at(AFTER, 0)
        store(bounds, BASE * span + x, temporal + (near - temporal & moves))
        for tap in range(len(_PAIRS)):
            one, opposite, across = _PAIRS[tap, 0], _PAIRS[tap, 1], _PAIRS[tap, 2]
            store(taps, tap * span + x, at(one, across) + at(opposite, -across) - near & moves)
        outer = at(PAST, 0) + at(PAST + 1, 0) - at(FUTURE, 0) - at(FUTURE + 1, 0)
        store(taps, len(_PAIRS) * span + x, at(BEFORE, 0) - at(AFTER, 0) & moves)
        store(taps, (len(_PAIRS) + 1) * span + x, outer & moves)
