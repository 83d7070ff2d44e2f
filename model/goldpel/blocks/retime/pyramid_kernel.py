"""`retime=pyramid` on lanes: a line of the cell between four blocks' centres at a time."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.bands import in_bands
from goldpel.blocks.levels import TOP_LEVEL
from goldpel.blocks.method import Window
from goldpel.blocks.motion.cubic import TAP_BITS, weighted
from goldpel.blocks.motion.pyramid import PHASE_BITS, ROWS, split
from goldpel.blocks.motion.scene import pad_into
from goldpel.fixed.lanes import (
    LANES,
    aligned_empty,
    half_octaves,
    inline,
    kernel,
    load,
    routine,
    store,
    sums_of_four,
)
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, fits_lanes, requantise
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Pair

GROUP = 4
"""So many pixels of a line share their decisions."""

MOVED_NOISE, STILL_NOISE = 12, 28
"""Added to a mismatch, in eighths of a level, so that noise alone decides nothing."""

WITNESS_MARGIN = 2
"""In half octaves: how much better an outer frame has to match before it counts."""

SHARE_BITS = 6

STILL_SHARE, STILLEST = 8, 5
"""In 32nds, the still mix's share where it matches as well as the moved one; and the change over
four frames, in 8-bit levels, below which it takes over."""

# Beyond its own size, a cell sees only the picture's edge.
_LEFT, _TOP = 2 * LANES, 2 * ROWS
_PLACES = np.arange(LANES, dtype=np.int32)


class _Arithmetic(NamedTuple):
    phase: int
    phase_bits: int
    depth: int
    moved_bits: int
    estimate_bits: int
    across: Requantiser
    down: Requantiser
    between_frames: Requantiser
    between_blocks: Requantiser
    unmoved: Requantiser
    output: Requantiser


class _Scratch(NamedTuple):
    """For one thread. A row of lanes for each line."""

    lines: Array
    moved: Array
    shares: Array
    """This and the next two: for each of the four blocks."""
    doubts: Array
    guesses: Array
    band: Array
    """The cell's lines of each component, and last their doubts."""
    gaps: Array


def applies(nodes: Mapping[str, Node]) -> bool:
    """Only then is a frame at an end of the phase exactly the input."""
    own = nodes["moved"], nodes["estimate"]
    return fits_lanes(*own, nodes["output"]) and not any(node.can_overflow for node in own)


def interpolate(
    window: Window[Array], vectors: Array, block: Pair, phase: Signal, nodes: Mapping[str, Node]
) -> Array:
    count, height, width = window[0].shape
    moved, estimate = (nodes[name].format.fraction for name in ("moved", "estimate"))
    how = _Arithmetic(
        *(int(phase.raw), phase.fraction, window.stream.depth, moved, estimate),
        Requantiser.of(nodes["moved"], TAP_BITS),
        Requantiser.of(nodes["moved"], moved + TAP_BITS),
        Requantiser.of(nodes["estimate"], moved + phase.fraction + 3),
        Requantiser.of(nodes["estimate"], estimate + SHARE_BITS),
        Requantiser.of(nodes["estimate"], phase.fraction),
        Requantiser.of(nodes["output"], estimate + 5),
    )
    pitch = width + 2 * _LEFT
    frames = np.empty((count, 4, height + 2 * _TOP, pitch), window[0].dtype)
    for component, time in np.ndindex(count, 4):
        pad_into(frames[component, time], window[time - 1][component], _TOP, _LEFT)
    result = np.empty((count, height, pitch), window[0].dtype)

    def fill(first: int, stop: int) -> None:
        shapes = [(ROWS + 3, LANES), (2, ROWS, LANES), *3 * [(4, ROWS, LANES)]]
        shapes += [(count + 1, ROWS, pitch), (pitch,)]
        scratch = _Scratch(*(aligned_empty(shape, np.int32) for shape in shapes))
        _fill(frames, vectors, *block, first, stop, how, scratch, result)

    in_bands(fill, len(vectors) + 1, 10 * count * block.y * width)
    return np.ascontiguousarray(result[..., :width])


@kernel
def _fill(
    frames: Array,
    vectors: Array,
    width: int,
    rows: int,
    first: int,
    stop: int,
    how: _Arithmetic,
    scratch: _Scratch,
    result: Array,
) -> None:
    last_row, last_column = len(vectors) - 1, vectors.shape[1] - 1
    for row in range(first, stop):
        top = row * rows - rows // 2
        for column in range(last_column + 2):
            left = column * width - width // 2
            for component in range(len(frames)):
                for k in range(4):
                    near_row = min(max(row - 1 + (k >> 1), 0), last_row)
                    dx, dy = vectors[near_row, min(max(column - 1 + (k & 1), 0), last_column)]
                    _guess(
                        frames[component], component == 0, k, top, left, rows, dx, dy, how, scratch
                    )
                _merge(component, _LEFT + left, width, rows, how, scratch)
        for line in range(max(-top, 0), min(rows, result.shape[1] - top)):
            _finish(frames, top + line, line, how, scratch, result)


@inline
def _start(frames: Array, time: int, y: int, x: int) -> Any:
    """The flat index of a window's corner."""
    _, height, pitch = frames.shape
    row = time * height + min(max(_TOP + y, 0), height - ROWS - 3)
    return row * pitch + min(max(_LEFT + x, 0), pitch - LANES - 3)


@inline
def _level(eightfold: Any) -> Any:
    return min(half_octaves(eightfold + 4) - 4, TOP_LEVEL)


@routine
def _move(
    frames: Array, time: int, y: int, x: int, rows: int, how: _Arithmetic, scratch: _Scratch
) -> None:
    """A window at (y, x), in quarters, of the earlier or the later frame."""
    pitch, lines = frames.shape[2], scratch.lines
    start = _start(frames, time, (y >> 2) - 1, (x >> 2) - 1)
    for row in range(rows + 3):
        at = start + row * pitch
        taps = load(frames, at), load(frames, at + 1), load(frames, at + 2), load(frames, at + 3)
        store(lines, row * LANES, requantise(weighted(*taps, x), how.across))
    for row in range(rows):
        at = row * LANES
        upper, lower = load(lines, at + LANES), load(lines, at + 2 * LANES)
        exact = weighted(load(lines, at), upper, lower, load(lines, at + 3 * LANES), y)
        store(scratch.moved, (time - 1) * ROWS * LANES + at, requantise(exact, how.down))


@routine
def _guess(
    frames: Array,
    decides: bool,
    block: int,
    top: int,
    left: int,
    rows: int,
    dx: int,
    dy: int,
    how: _Arithmetic,
    scratch: _Scratch,
) -> None:
    phase, fine = how.phase, how.phase << PHASE_BITS - how.phase_bits
    (back_x, forth_x), (back_y, forth_y) = split(dx, fine), split(dy, fine)
    _move(frames, 1, 4 * top + back_y, 4 * left + back_x, rows, how, scratch)
    _move(frames, 2, 4 * top + forth_y, 4 * left + forth_x, rows, how, scratch)
    past_at = _start(frames, 0, top + (back_y - dy + 2 >> 2), left + (back_x - dx + 2 >> 2))
    future_at = _start(frames, 3, top + (forth_y + dy + 2 >> 2), left + (forth_x + dx + 2 >> 2))
    pitch, bits, whole = frames.shape[2], how.moved_bits, 1 << how.phase_bits

    def mismatch(one: Any, other: Any) -> Any:
        return _level((sums_of_four(abs(one - other)) << 1 >> bits + how.depth - 8) + MOVED_NOISE)

    for row in range(rows):
        at = (block * ROWS + row) * LANES
        earlier, later = load(scratch.moved, row * LANES), load(scratch.moved, (ROWS + row) * LANES)
        if decides:
            between = mismatch(earlier, later)
            past = mismatch(earlier, load(frames, past_at + row * pitch) << bits)
            future = mismatch(later, load(frames, future_at + row * pitch) << bits)
            excess = max(between - min(past, future) - WITNESS_MARGIN, 0)
            way = (whole - phase & future - past >> 31) - (phase & past - future >> 31)
            store(scratch.shares, at, way * min(excess, 8) + 8 * phase)
            store(scratch.doubts, at, between + between - excess)
        exact = (earlier << how.phase_bits + 3) + load(scratch.shares, at) * (later - earlier)
        store(scratch.guesses, at, requantise(exact, how.between_frames))


@routine
def _merge(
    component: int, x: int, width: int, rows: int, how: _Arithmetic, scratch: _Scratch
) -> None:
    band, pitch = scratch.band, scratch.band.shape[2]
    across = (2 * load(_PLACES, 0) + (1 - width)) * (16 // width) + 32

    def merged(one: Any, its_doubt: Any, other: Any, other_doubt: Any, nearness: Any) -> Any:
        share = min(max((its_doubt - other_doubt << 1) + nearness, 0), 1 << SHARE_BITS)
        exact = (one << SHARE_BITS) + share * (other - one)
        return requantise(exact, how.between_blocks), min(its_doubt, other_doubt)

    def pair(at: int) -> Any:
        first = load(scratch.guesses, at), load(scratch.doubts, at)
        second = load(scratch.guesses, at + ROWS * LANES), load(scratch.doubts, at + ROWS * LANES)
        return merged(first[0], first[1], second[0], second[1], across)

    for row in range(rows):
        upper, lower = pair(row * LANES), pair((2 * ROWS + row) * LANES)
        down = across * 0 + (32 + (2 * row + 1 - rows) * (16 // rows))
        value, doubt = merged(upper[0], upper[1], lower[0], lower[1], down)
        store(band, (component * ROWS + row) * pitch + x, value)
        store(band, ((len(band) - 1) * ROWS + row) * pitch + x, doubt)


@routine
def _finish(
    frames: Array, y: int, line: int, how: _Arithmetic, scratch: _Scratch, result: Array
) -> None:
    """Mix a line with the frames where they stand."""
    count, _, height, pitch = frames.shape
    start, frame, shift = (_TOP + y) * pitch + _LEFT, height * pitch, how.depth - 8
    band, gaps, width = scratch.band, scratch.gaps, pitch - 2 * _LEFT

    def change(time: int, x: int) -> Any:
        at = start + time * frame + x
        return abs((load(frames, at) >> shift) - (load(frames, at + frame) >> shift))

    for x in range(-LANES, width + 3, LANES):
        store(gaps, _LEFT + x, change(1, x))
    for x in range(0, width, LANES):
        around = gap = load(gaps, _LEFT + x)
        for across in range(-3, 4):
            around += load(gaps, _LEFT + x + across)
        doubt = load(band, (count * ROWS + line) * pitch + _LEFT + x)
        by_doubt = doubt - (_level(around + STILL_NOISE) << 1) + STILL_SHARE
        share = min(max(max(by_doubt, STILLEST - gap - change(0, x) - change(2, x) << 3), 0), 32)
        for component in range(count):
            at = start + (4 * component + 1) * frame + x
            earlier, later = load(frames, at), load(frames, at + frame)
            still = (earlier << how.phase_bits) + (later - earlier) * how.phase
            moved = load(band, (component * ROWS + line) * pitch + _LEFT + x)
            exact = (moved << 5) + share * (requantise(still, how.unmoved) - moved)
            target = (component * result.shape[1] + y) * pitch + x
            store(result, target, requantise(exact, how.output))
