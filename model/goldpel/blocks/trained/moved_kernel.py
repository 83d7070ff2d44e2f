"""`moved_features` on lanes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from goldpel.blocks.bands import in_bands
from goldpel.blocks.deinterlace.base import field_rows
from goldpel.blocks.deinterlace.film import Verdict
from goldpel.blocks.method import Window
from goldpel.blocks.motion.cubic import TAP_BITS, weighted
from goldpel.blocks.motion.pyramid import ROWS
from goldpel.blocks.motion.scene import pad_into
from goldpel.blocks.trained.field_features import LINES
from goldpel.blocks.trained.field_kernel import (
    ABOVE,
    AFTER,
    BEFORE,
    BELOW,
    FUTURE,
    MEASURES,
    PAST,
    SCRATCH_ROWS,
    classify,
    measure,
    moves_at,
)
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
from goldpel.blocks.trained.moved_features import CLASSIFIERS, PAIRS, PHASE, TIMES, shift_to
from goldpel.fixed.lanes import LANES, kernel, load, load_native, read_only, routine, store
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array

_LEFT = 2 * LANES
_PAIRS = np.array([[LINES.index((t, y)), LINES.index((-t, -y))] for t, y in PAIRS])
_BY_PHASE = np.array([k for k, names in enumerate(CLASSIFIERS) if PHASE in names])


def _scratch_row(name: str) -> int:
    """The moved fields' measures follow the others."""
    *moved, own = name.replace(PHASE, "gap").split()
    return MEASURES.index(own) + SCRATCH_ROWS * len(moved)


_CLASSIFIERS = np.array([[*map(_scratch_row, names), 1] for names in CLASSIFIERS])


def move(
    fields: Mapping[int, Array], vectors: Array, nodes: Mapping[str, Node]
) -> tuple[dict[int, Array], Array]:
    """The moved fields, and each block's phase."""
    count, height, width = fields[0].shape
    padded, moved = np.empty((height, width + 2 * _LEFT), fields[0].dtype), {}
    how = Requantiser.of(nodes["moved"], TAP_BITS), nodes["output"].format.high
    for time in TIMES:
        moved[time] = np.empty((count, height, LANES * vectors.shape[1]), padded.dtype)
        for plane, target in zip(fields[time], moved[time], strict=True):
            pad_into(padded, plane, 0, _LEFT)
            _move(padded, vectors, time, *how, target)
    return {time: each[..., :width] for time, each in moved.items()}, vectors[..., 1] & 7


@kernel
def _move(
    padded: Array, vectors: Array, time: int, to_moved: Requantiser, peak: int, moved: Array
) -> None:
    height, pitch = padded.shape
    for y in range(height):
        for column in range(vectors.shape[1]):
            dx, dy = vectors[y // ROWS, column]
            across, down = shift_to(time, dx, dy)
            x = min(max(_LEFT + LANES * column + (across >> 2) - 1, 0), pitch - LANES - 3)
            at = min(max(y + down, 0), height - 1) * pitch + x
            taps = (
                load(padded, at),
                load(padded, at + 1),
                load(padded, at + 2),
                load(padded, at + 3),
            )
            sample = requantise(weighted(*taps, across), to_moved)
            store(moved, y * moved.shape[1] + LANES * column, min(max(sample, 0), peak))


def correct(
    window: Window[Array],
    frame: Array,
    moved: Mapping[int, Array],
    phases: Array,
    how: Filtering,
    film: Verdict,
) -> None:
    """`frame` has the first filter's result."""
    stream, parity = window.stream, window.parity or 0
    rows = np.stack([field_rows(stream, parity, *line) for line in LINES], axis=1)
    last = np.array([len(moved[time][0] if time else window[0][0]) - 1 for time, _ in LINES])
    sources = np.stack([rows, np.minimum(rows, last)], axis=1)
    [filtered] = np.nonzero(~film.woven_lines(window))
    sets = [
        tuple(tuple(read_only(each[time][component]) for time in range(-2, 3)) for each in pictures)
        for pictures in [(window.pictures, {0: window[0], **moved})]
        for component in range(len(frame))
    ]

    def fill(first: int, stop: int) -> None:
        scratch, own = how.scratch(stream.width, len(LINES), 2 * SCRATCH_ROWS), filtered[first:stop]
        scratch.bounds[LOW], scratch.bounds[HIGH] = 0, (1 << stream.depth) - 1
        scratch.taps[:] = 0
        lines = 2 * own + 1 - parity, sources[own], phases[sources[own, 1, AFTER] // ROWS]
        for plane, fields in zip(frame, sets, strict=True):
            _fill(plane, *lines, *fields, stream.depth - 8, how, scratch)

    in_bands(fill, len(filtered), 4 * len(frame) * stream.width)


@kernel
def _fill(
    frame: Array,
    targets: Array,
    sources: Array,
    phases: Array,
    fields: tuple[Array, ...],
    moved: tuple[Array, ...],
    shift: int,
    how: Filtering,
    scratch: Scratch,
) -> None:
    lines, measures, rows = scratch.lines, scratch.measures, scratch.rows
    for index in range(len(targets)):
        measure(fields, sources[index, 0], shift, lines, measures)
        measure(moved, sources[index, 1], shift, lines, measures[SCRATCH_ROWS:])
        classify(measures, _CLASSIFIERS, rows)
        for table in _BY_PHASE:
            for column in range(phases.shape[1]):
                at = table * rows.shape[1] + LANES * column
                store(rows, at, (load_native(rows, at) & 31) + (phases[index, column] << 5))
        extend(frame[targets[index]], measures[0])  # That measure is no longer needed.
        _gather(lines, measures, scratch.taps, scratch.bounds)
        filter_line(how, scratch, frame[targets[index]], 0, 1)


@routine
def _gather(lines: Array, measures: Array, taps: Array, bounds: Array) -> None:
    pitch, span = lines.shape[1], taps.shape[1]
    for x in range(0, span, LANES):

        def at(line: int) -> Any:
            return load_native(lines, line * pitch + MARGIN + x)  # noqa: B023

        moves, near = moves_at(measures, x), at(ABOVE) + at(BELOW)
        estimate = load_native(measures, MARGIN + x) << 1
        store(bounds, BASE * span + x, estimate)
        for tap in range(len(_PAIRS)):
            store(taps, tap * span + x, at(_PAIRS[tap, 0]) + at(_PAIRS[tap, 1]) - near & moves)
        outer = at(PAST) + at(PAST + 1) - at(FUTURE) - at(FUTURE + 1)
        for tap, value in enumerate((at(BEFORE) - at(AFTER), outer, estimate - near)):
            store(taps, (len(_PAIRS) + tap) * span + x, value & moves)
