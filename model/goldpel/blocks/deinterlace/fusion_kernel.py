"""`fusion` on lanes, a line at a time. F stands for the fraction bits of the node `moved`."""

from collections.abc import Mapping
from math import ceil
from typing import Any

import numpy as np

from goldpel.blocks.bands import in_bands
from goldpel.blocks.deinterlace.base import field_rows
from goldpel.blocks.deinterlace.cadence import Mode
from goldpel.blocks.deinterlace.cadence_kernel import MEASURED_LINES, add_line_sums
from goldpel.blocks.deinterlace.fusion_candidates import (
    DIRECTIONS,
    FIT_ROWS,
    LEVELS,
    MOVED_FRACTION,
    MOVED_LINES,
    TAPS,
    phases,
)
from goldpel.blocks.method import Window
from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH
from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.lanes import LANES, load, load_like, read_only, splat, store
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, fits_lanes, narrowest_lanes, requantise
from goldpel.fixed.signal import Array
from goldpel.video.clip import weave
from goldpel.video.format import Stream

_MEASURES = ("fit", "motion", "detail")
_STILL_LINES = [(0, -3), (0, -1), (0, 1), (0, 3), *MOVED_LINES[:8]]
_TIMES = (-2, -1, 1, 2)
_FETCHED = BLOCK_ROWS + 2  # The rows of one field that a row of blocks needs along its vectors.
_BORDER = LANES + 1

# The rows of the work area that follow the taps. Each has a margin for the columns beyond the edge.
_ABOVE, _BELOW, _TRACKED, _FIT, _MOTION, _DETAIL = range(TAPS, TAPS + 6)
_WOVEN = _DETAIL + 1
_SMOOTHED, _LEVEL, _WORK_ROWS = range(_WOVEN + 1, _WOVEN + 8, 3)  # A row for each measure.
_MARGIN = 4


def fits_kernel(stream: Stream, nodes: Mapping[str, Node]) -> bool:
    return stream.width >= LANES and fits_lanes(*(nodes[name] for name in ("moved", *_MEASURES)))


def fuse(
    window: Window[Array], vectors: Array, mode: Mode, table: Array, nodes: Mapping[str, Node]
) -> tuple[Array, Array]:
    """The frame, and the `line_sums` of the next field."""
    stream, parity = window.stream, window.parity or 0
    count, (components, _, width) = stream.rows(1 - parity), window[0].shape
    pitch = width + 2 * _BORDER
    still, measured = (
        np.stack([field_rows(stream, parity, *line) * pitch + _BORDER for line in lines], axis=1)
        for lines in (_STILL_LINES, MEASURED_LINES)
    )
    fields = {time: _bordered(picture) for time, picture in window.pictures.items()}
    times = tuple(map(mode.stand_in, _TIMES))
    vectors = vectors * (not mode.is_one_sided)
    phase = np.stack(phases(vectors[..., 1], mode), axis=1).repeat(BLOCK_WIDTH, -1)
    settings = times, vectors, phase, *_settings(stream.depth, mode, table, nodes)
    missing, sums = np.empty((components, count, width), np.uint16), np.zeros((count, 5), np.int64)
    moved_type = narrowest_lanes(nodes["moved"], least=16 if stream.depth <= 10 else 32)

    def fill(first: int, stop: int) -> None:
        lines = slice(first * BLOCK_ROWS, stop * BLOCK_ROWS)
        moved = np.empty((len(times) * _FETCHED, width + LANES), moved_type)
        for c in range(components):
            ahead = tuple(fields[time][c] for time in (0, 1, 2))
            add_line_sums(ahead, measured[lines], width, stream.depth - 8, sums[lines])
            if not mode.is_film:
                near = tuple(fields[time][c] for time in (0, *times))
                _fill(missing[c, lines], parity, first, near, still[lines], moved, *settings)

    in_bands(fill, len(vectors), BLOCK_ROWS * components * width)
    other = window[mode.stand_in(1)] if mode.is_film else missing.astype(window[0].dtype)
    return weave(window[0], other, parity), sums


def _bordered(picture: Array) -> Array:
    """Of one type for every depth, so that the kernels compile once."""
    wide = np.empty((*picture.shape[:-1], picture.shape[-1] + 2 * _BORDER), np.uint16)
    wide[..., _BORDER:-_BORDER] = picture
    wide[..., :_BORDER], wide[..., -_BORDER:] = picture[..., :1], picture[..., -1:]
    return wide


def _settings(depth: int, mode: Mode, table: Array, nodes: Mapping[str, Node]) -> tuple[Any, ...]:
    fraction, weight_fraction = (nodes[name].format.fraction for name in ("moved", "weight"))
    arriving = MOVED_FRACTION, fraction + 6, 5, 5, fraction + 2 + weight_fraction
    used = (nodes[name] for name in ("moved", *_MEASURES, "output"))
    steps = [
        [ceil(2.0 ** (depth - 8 + bit + nodes[name].format.fraction)) for bit in range(LEVELS - 1)]
        for name in _MEASURES
    ]
    quantisers = tuple(map(Requantiser.of, used, arriving))
    first_row = mode.is_one_sided * LEVELS**2
    return read_only(table), quantisers, np.array(steps), fraction, weight_fraction, first_row


@cached(nogil=True)
def _fill(
    missing: Array,
    parity: int,
    first_block: int,
    fields: tuple[Array, ...],
    starts: Array,
    moved: Array,
    times: tuple[int, ...],
    vectors: Array,
    phase: Array,
    table: Array,
    quantisers: tuple[Requantiser, ...],
    steps: Array,
    fraction: int,
    weight_fraction: int,
    first_row: int,
) -> None:
    width = missing.shape[1]
    work = np.empty((_WORK_ROWS, width + 2 * _MARGIN), np.int32)
    for line in range(len(starts)):
        block, within = first_block + line // BLOCK_ROWS, line % BLOCK_ROWS
        if within == 0:
            for k, field in enumerate(fields[1:]):
                top = block * BLOCK_ROWS - (parity if abs(times[k]) == 2 else 1)
                _fetch(field, top, times[k], vectors[block], quantisers[0], moved[k * _FETCHED :])
        sense, distance = phase[block, 0], phase[block, 1]
        _columns(work, fields, starts[line], moved[within:], sense, fraction)
        for row in range(_ABOVE, _DETAIL + 1):
            for k in range(_MARGIN):
                work[row, k], work[row, -1 - k] = work[row, _MARGIN], work[row, -1 - _MARGIN]
        _across(work, fraction)
        for measure in range(3):
            _level(work, measure, quantisers[1 + measure], steps[measure])
        bits = fraction + weight_fraction
        _weigh(missing[line], work, table, first_row, distance, quantisers[4], bits)


@helper()
def _fetch(
    field: Array, top: int, time: int, vectors: Array, to_moved: Requantiser, moved: Array
) -> None:
    """Unlike `Motion.samples`, this shares each row among the lines of a block.

    Lanes are wider than a block; the next block overwrites the surplus.
    """
    height, pitch = field.shape
    for block in range(len(vectors)):
        across, down = time * vectors[block, 0], time * vectors[block, 1]
        x = min(max(_BORDER + block * BLOCK_WIDTH + (across >> 2), 0), pitch - _BORDER)
        upper = load_like(field, 0, moved)
        for row in range(-1, _FETCHED):
            at = min(max(top + (down >> 3) + row + 1, 0), height - 1) * pitch + x
            left = load_like(field, at, moved)
            lower = (left << 2) + (load_like(field, at + 1, moved) - left) * (across & 3)
            if row >= 0:
                sample = requantise((upper << 3) + (lower - upper) * (down & 7), to_moved)
                store(moved, row * moved.shape[1] + block * BLOCK_WIDTH, sample)
            upper = lower


@helper()
def _columns(
    work: Array,
    fields: tuple[Array, ...],
    starts: Array,
    moved: Array,
    sense: Array,
    fraction: int,
) -> None:
    """What needs only its own column. Taps have F + 2 fraction bits."""
    current, earlier, previous, following, _ = fields
    far_up, up, down, far_down, old_up, old_down, p0, p1, p2, n0, n1, n2 = starts
    pitch = work.shape[1]
    width = pitch - 2 * _MARGIN

    def along(field: int, row: int, x: int) -> Any:
        return load(moved, (field * _FETCHED + row) * moved.shape[1] + x)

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
        old_above, old_below = along(0, 0, x), along(0, 1, x)
        new_above, new_below = along(3, 0, x), along(3, 1, x)
        before_above, before, before_below = along(1, 0, x), along(1, 1, x), along(1, 2, x)
        after_above, after, after_below = along(2, 0, x), along(2, 1, x), along(2, 2, x)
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


@helper()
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

        least = chosen = splat(2**31 - 1)
        for rank in range(len(DIRECTIONS)):
            step, misfit = DIRECTIONS[rank], splat(0)
            for offset in range(-2, 3):
                misfit += abs(load(work, upper + offset + step) - load(work, lower + offset - step))
            cost = misfit << min(rank, 1)
            pair = load(work, upper + step) + load(work, lower - step)
            is_better = cost - least >> 31
            least, chosen = min(least, cost), chosen ^ (chosen ^ pair) & is_better
        above, below = load(work, upper), load(work, lower)
        edge = min(max(chosen, min(above, below) << 1), max(above, below) << 1)
        store(work, 9 * pitch + at, (edge - above - below) << fraction + 1)


@helper()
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
            level = level - ((steps[step] - 1 - mean) >> 31)
        store(work, _SMOOTHED * pitch + at, smoothed)
        store(work, _LEVEL * pitch + at, level)


@helper()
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
