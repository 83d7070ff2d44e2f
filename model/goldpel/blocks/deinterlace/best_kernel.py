"""`best` on lanes, a line at a time. F stands for the fraction bits of the node `moved`."""

from collections.abc import Mapping
from math import ceil
from typing import Any

import numpy as np
from numba import njit

from goldpel.blocks.bands import in_bands
from goldpel.blocks.deinterlace.base import field_rows
from goldpel.blocks.deinterlace.best_candidates import (
    DIRECTIONS,
    FIT_ROWS,
    LEVELS,
    MOVED_FRACTION,
    MOVED_LINES,
    TAPS,
    phases,
)
from goldpel.blocks.deinterlace.cadence import STEP, Mode
from goldpel.blocks.method import Window
from goldpel.blocks.motion.compensation import compensate_fast
from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH
from goldpel.fixed.lanes import LANES, load, read_only, splat, store
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, fits_lanes, requantise
from goldpel.fixed.signal import Array
from goldpel.video.format import Stream

_MEASURES = ("fit", "motion", "detail")
_STILL_LINES = [(0, -3), (0, -1), (0, 1), (0, 3), *MOVED_LINES[:8]]
_MEASURED_LINES = [(0, -1), (0, 1), (1, 0), (1, 2), (2, -1), (2, 1)]
_STRIP = 8  # Rows of blocks whose compensated samples are fetched at once; they stay in the cache.

# The rows of the work area that follow the taps. Each has a margin for the columns beyond the edge.
_ABOVE, _BELOW, _TRACKED, _FIT, _MOTION, _DETAIL = range(TAPS, TAPS + 6)
_WOVEN = _DETAIL + 1
_SMOOTHED, _LEVEL, _WORK_ROWS = range(_WOVEN + 1, _WOVEN + 8, 3)  # A row for each measure.
_MARGIN = 4


def fits_kernel(stream: Stream, nodes: Mapping[str, Node]) -> bool:
    used = (nodes[name] for name in ("moved", *_MEASURES))
    return stream.width >= LANES and stream.depth <= 12 and fits_lanes(*used)


def fuse(
    window: Window[Array], vectors: Array, mode: Mode, table: Array, nodes: Mapping[str, Node]
) -> tuple[Array, Array]:
    """The frame, and the `line_sums` of the next field."""
    stream, parity = window.stream, window.parity or 0
    count, (components, _, width) = stream.rows(1 - parity), window[0].shape
    still, measured = (
        np.stack([field_rows(stream, parity, *line) * width for line in lines], axis=1)
        for lines in (_STILL_LINES, _MEASURED_LINES)
    )
    vectors = vectors * (not mode.is_one_sided)
    phase = np.stack(phases(vectors[..., 1], mode), axis=1).repeat(BLOCK_WIDTH, -1)
    settings = _settings(stream.depth, mode, table, nodes)
    frame = np.empty((components, stream.height, width), window[0].dtype)
    frame[:, parity::2] = window[0]
    sums = np.zeros((count, 5), np.int64)

    def fields(component: int, times: Any) -> tuple[Array, ...]:
        return tuple(read_only(window[time][component]) for time in times)

    def fetch(time: int, down: int, lines: slice, blocks: slice) -> Array:
        first = (1 - parity + down) // 2
        rows = range(first, first + count)[lines]
        return compensate_fast(window[time], rows, time * vectors[blocks])

    def fill(first: int, stop: int) -> None:
        for top in range(first, stop, _STRIP):
            blocks = slice(top, min(top + _STRIP, stop))
            lines = slice(blocks.start * BLOCK_ROWS, blocks.stop * BLOCK_ROWS)
            for c in range(components):
                _measure(fields(c, (0, 1, 2)), measured[lines], stream.depth - 8, sums[lines])
            if mode.is_film:
                frame[:, 1 - parity :: 2][:, lines] = window[mode.stand_in(1)][:, lines]
                continue
            moved = [fetch(mode.stand_in(time), down, lines, blocks) for time, down in MOVED_LINES]
            for c, plane in enumerate(frame):
                near = fields(c, map(mode.stand_in, (0, -2, -1, 1)))
                along, row = (
                    tuple(read_only(each[c]) for each in moved),
                    1 - parity + 2 * lines.start,
                )
                _fill(plane, row, near, still[lines], along, phase[blocks], *settings)

    in_bands(fill, len(vectors), BLOCK_ROWS * components * width)
    return frame, sums


def _settings(depth: int, mode: Mode, table: Array, nodes: Mapping[str, Node]) -> tuple[Any, ...]:
    fraction, weight_fraction = (nodes[name].format.fraction for name in ("moved", "weight"))
    arriving = MOVED_FRACTION, fraction + 6, 5, 5, fraction + 2 + weight_fraction
    used = (nodes[name] for name in ("moved", *_MEASURES, "output"))
    steps = [
        [ceil(2.0 ** (depth - 8 + bit + nodes[name].format.fraction)) for bit in range(LEVELS - 1)]
        for name in _MEASURES
    ]
    quantisers = tuple(map(Requantiser.of, used, arriving))
    first_row = mode.is_one_sided * LEVELS * LEVELS
    return read_only(table), quantisers, np.array(steps), fraction, weight_fraction, first_row


@njit(forceinline=True)
def _is_step(value: Any) -> Any:
    return min(max(value - STEP, 0), 1)


@njit(forceinline=True)
def _tooth(a: Any, b: Any, c: Any) -> Any:
    return max(min(min(a, b), c), 0 - max(max(a, b), c))


@njit(cache=True, nogil=True)
def _measure(fields: tuple[Array, Array, Array], starts: Array, shift: int, sums: Array) -> None:
    earlier, middle, later = fields
    width = middle.shape[1]
    terms = np.empty((5, width), np.int32)
    for line in range(len(starts)):
        a0, a1, m0, m1, b0, b1 = starts[line]
        for block in range(0, width, LANES):
            x = min(block, width - LANES)
            upper, lower = load(middle, m0 + x) >> shift, load(middle, m1 + x) >> shift
            a, b = load(earlier, a1 + x) >> shift, load(later, b1 + x) >> shift
            a_above, b_above = load(earlier, a0 + x) >> shift, load(later, b0 + x) >> shift
            change = abs(a - b)
            store(terms, x, change)
            store(terms, width + x, _is_step(change))
            store(terms, 2 * width + x, abs(b + b - upper - lower) - abs(a + a - upper - lower))
            a_tooth = _tooth(a_above - upper, a - upper, a - lower)
            b_tooth = _tooth(b_above - upper, b - upper, b - lower)
            store(terms, 3 * width + x, _is_step(min(a_tooth, change)))
            store(terms, 4 * width + x, _is_step(min(b_tooth, change)))
        for term in range(5):
            sums[line, term] += terms[term].sum()


@njit(cache=True, nogil=True)
def _fill(
    frame: Array,
    first_line: int,
    fields: tuple[Array, ...],
    starts: Array,
    moved: tuple[Array, ...],
    phase: Array,
    table: Array,
    quantisers: tuple[Requantiser, ...],
    steps: Array,
    fraction: int,
    weight_fraction: int,
    first_row: int,
) -> None:
    width = frame.shape[1]
    work = np.empty((_WORK_ROWS, width + 2 * _MARGIN), np.int32)
    along = np.empty((len(moved), width), np.int32)
    for line in range(len(starts)):
        sense, distance = phase[line // BLOCK_ROWS, 0], phase[line // BLOCK_ROWS, 1]
        for row in range(len(moved)):
            fetched = moved[row]
            for block in range(0, width, LANES):
                x = min(block, width - LANES)
                sample = requantise(load(fetched, line * width + x), quantisers[0])
                store(along, row * width + x, sample)
        _columns(work, fields, starts[line], along, sense, fraction)
        for row in range(_ABOVE, _DETAIL + 1):
            for k in range(_MARGIN):
                work[row, k], work[row, -1 - k] = work[row, _MARGIN], work[row, -1 - _MARGIN]
        _across(work, fraction)
        for measure in range(3):
            _level(work, measure, quantisers[1 + measure], steps[measure])
        target, bits = frame[first_line + 2 * line], fraction + weight_fraction
        _weigh(target, work, table, first_row, distance, quantisers[4], bits)


@njit(forceinline=True)
def _columns(
    work: Array,
    fields: tuple[Array, ...],
    starts: Array,
    moved: Array,
    sense: Array,
    fraction: int,
) -> None:
    """What needs only its own column. Taps have F + 2 fraction bits."""
    current, earlier, previous, following = fields
    far_up, up, down, far_down, old_up, old_down, p0, p1, p2, n0, n1, n2 = starts
    pitch = work.shape[1]
    width = pitch - 2 * _MARGIN

    def along(row: int, x: int) -> Any:
        return load(moved, row * width + x)

    for block in range(0, width, LANES):
        x = min(block, width - LANES)
        at = x + _MARGIN
        above, below = load(current, up + x), load(current, down + x)
        before, after = load(previous, p1 + x), load(following, n1 + x)
        before_high = (before << 1) - load(previous, p0 + x) - load(previous, p2 + x)
        after_high = (after << 1) - load(following, n0 + x) - load(following, n2 + x)
        near, far = above + below, load(current, far_up + x) + load(current, far_down + x)
        own = abs(above - load(earlier, old_up + x)) + abs(below - load(earlier, old_down + x))
        detail = (abs(above - below) << 1) + abs(before_high) + abs(after_high)
        store(work, 6 * pitch + at, (before + after - near) << fraction + 1)
        store(work, 7 * pitch + at, (before_high + after_high) << fraction)
        store(work, 8 * pitch + at, (near - far) << fraction + 1)
        store(work, _ABOVE * pitch + at, above)
        store(work, _BELOW * pitch + at, below)
        store(work, _WOVEN * pitch + at, before)
        store(work, _MOTION * pitch + at, (abs(before - after) << 1) + own)
        store(work, _DETAIL * pitch + at, detail)

        above, below, near = above << fraction, below << fraction, near << fraction + 1
        old_above, old_below = along(0, x), along(1, x)
        new_above, new_below = along(8, x), along(9, x)
        before_above, before, before_below = along(2, x), along(3, x), along(4, x)
        after_above, after, after_below = along(5, x), along(6, x), along(7, x)
        tracked, side = before + after, load(sense, x)
        outer = before_above + before_below + after_above + after_below
        store(work, at, (tracked << 1) - near)
        store(work, pitch + at, (tracked << 1) - outer)
        store(work, 2 * pitch + at, old_above + old_below + new_above + new_below - near)
        store(
            work, 3 * pitch + at, side * (after_above - after_below - before_above + before_below)
        )
        store(work, 4 * pitch + at, side * (new_above - new_below - old_above + old_below))
        store(work, _TRACKED * pitch + at, tracked)
        own = abs(above - old_above) + abs(below - old_below)
        own += abs(above - new_above) + abs(below - new_below)
        store(work, _FIT * pitch + at, (abs(before - after) << 2) + own)


@njit(forceinline=True)
def _across(work: Array, fraction: int) -> None:
    """The two taps that span columns."""
    pitch = work.shape[1]
    width = pitch - 2 * _MARGIN
    for block in range(0, width, LANES):
        x = min(block, width - LANES)
        at = x + _MARGIN
        tracked, upper, lower = _TRACKED * pitch + at, _ABOVE * pitch + at, _BELOW * pitch + at
        sides = load(work, tracked - 1) + load(work, tracked + 1)
        store(work, 5 * pitch + at, sides - (load(work, tracked) << 1))

        # The least of these keys has the best misfit, then the first direction; its sum comes along.
        least = splat(2**31 - 1)
        for rank in range(len(DIRECTIONS)):
            step, misfit = DIRECTIONS[rank], splat(0)
            for offset in range(-2, 3):
                misfit += abs(load(work, upper + offset + step) - load(work, lower + offset - step))
            # A misfit too large for the key loses to the vertical's anyway.
            cost = min(misfit << min(rank, 1), 2**15 - 1)
            pair = load(work, upper + step) + load(work, lower - step)
            least = min(least, (cost << 16) + (rank << 13) + pair)
        above, below = load(work, upper), load(work, lower)
        edge = min(max(least & 2**13 - 1, min(above, below) << 1), max(above, below) << 1)
        store(work, 9 * pitch + at, (edge - above - below) << fraction + 1)


@njit(forceinline=True)
def _level(work: Array, measure: int, to_mean: Requantiser, steps: Array) -> None:
    pitch = work.shape[1]
    width = pitch - 2 * _MARGIN
    for block in range(0, width, LANES):
        at = measure * pitch + min(block, width - LANES) + _MARGIN
        smoothed, level = load(work, _FIT * pitch + at), splat(0)
        for offset in range(-3, 4):
            smoothed += load(work, _FIT * pitch + at + offset)
        mean = requantise(smoothed, to_mean)
        for step in range(LEVELS - 1):
            level += min(max(mean - (steps[step] - 1), 0), 1)
        store(work, _SMOOTHED * pitch + at, smoothed)
        store(work, _LEVEL * pitch + at, level)


@njit(forceinline=True)
def _weigh(
    line: Array,
    work: Array,
    table: Array,
    first_row: int,
    distance: Array,
    to_output: Requantiser,
    fraction: int,
) -> None:
    """Pixel by pixel, as each has its own weights. Unsigned indices spare numba's wrap-around."""
    for x in range(len(line)):
        at = np.uint64(x + _MARGIN)
        if not work[_SMOOTHED + 1, at]:
            line[x] = work[_WOVEN, at]
            continue
        fit, motion, detail = work[_LEVEL, at], work[_LEVEL + 1, at], work[_LEVEL + 2, at]
        by_fit = np.uint64(first_row + fit * LEVELS + detail)
        by_motion = np.uint64(FIT_ROWS + distance[x] * LEVELS + motion)
        correction, limit = 0, work[_SMOOTHED + 2, at] << fraction + 2
        for tap in range(TAPS):
            correction += (table[by_fit, tap] + table[by_motion, tap]) * work[tap, at]
        average = (work[_ABOVE, at] + work[_BELOW, at]) << fraction + 1
        line[x] = requantise(average + min(max(correction, -limit), limit), to_output)
