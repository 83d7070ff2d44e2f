"""What the second filter of `deinterlace=trained-mc` sees around a missing pixel."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from goldpel.blocks.deinterlace.base import Lines, field_rows
from goldpel.blocks.motion import pyramid
from goldpel.blocks.motion.cubic import displaced, interpolated
from goldpel.blocks.trained.class_filter import ClassFilter, Features
from goldpel.blocks.trained.field_features import field_levels, place_of, row_of
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.lanes import inline
from goldpel.fixed.signal import Array, Signal, clamp, where

TIMES = (-2, -1, 1, 2)
PAIRS = [(0, 3), (1, 0), (1, -2), (1, 2), (2, -1), (2, 1)]
"""As (time, down). Each goes with its opposite."""

CORRECTION = ClassFilter("deinterlace=trained-mc", "correction", len(PAIRS) + 3, tap_growth=2)

PHASE = "phase"
CLASSIFIERS = [
    ("moved gap", "curvature", "moved motion"),
    ("moved past", "moved future", "moved comb"),
    ("moved motion", "curvature", "motion"),
    ("moved motion", PHASE, "curvature"),
    ("moved gap", PHASE, "moved comb"),
    ("moved gap", "gap", "motion"),
]
"""A measure, and two that are compared with it in octaves. The phase stands for itself."""


class Moved(NamedTuple):
    fields: Mapping[int, Signal]
    phase: Array
    """In eighths of a row: by how much the vector misses the rows of the nearer fields."""


@inline
def shift_to(time: int, dx: int, dy: int) -> tuple[int, int]:
    """In quarters across and whole rows down, from the motion over two fields.

    A field is too aliased to interpolate downwards. Its nearest rows are taken as they are, and
    the weights depend on how far off they lie.
    """
    back, forth = pyramid.split(dx, pyramid.MIDWAY)
    near, far = dy + 4 >> 3, dy + 2 >> 2
    return ((-dx, -far), (back, -near), (0, 0), (forth, near), (dx, far))[time + 2]


def moved_fields(path: Datapath, fields: Mapping[int, Signal], vectors: Array) -> Moved:
    raw, peak = fields[0].raw, fields[0].high
    y, x = np.ogrid[: raw.shape[-2], : raw.shape[-1]] if raw.size else np.zeros((2, 1, 1), int)
    blocks = y // pyramid.ROWS, x // pyramid.WIDTH

    def moved(time: int) -> Signal:
        shifts = [[shift_to(time, dx, dy) for dx, dy in row] for row in vectors.tolist()]
        across, down = np.moveaxis(np.array(shifts)[blocks], -1, 0)
        samples = [displaced(fields[time], y + down, x + (across >> 2) + k) for k in range(-1, 3)]
        return clamp(interpolated(path, samples, across, 0, range(1)), 0, peak)

    return Moved({time: moved(time) for time in TIMES}, vectors[blocks][..., 1] & 7)


def moved_features(
    lines: Lines, moved: Moved, estimate: Signal, is_still: Array, depth: int
) -> Features:
    """`estimate` is the first filter's result. Where it `is_still`, there are no taps."""

    def rows(time: int, down: int) -> Array:
        return field_rows(lines.window.stream, lines.parity, time, down)

    def line(time: int, down: int) -> Signal:
        return moved.fields[time].take(rows(time, down), -2) if time else lines(0, down)

    near = line(0, -1) + line(0, 1)
    taps = [line(time, down) + line(-time, -down) - near for time, down in PAIRS]
    taps.append(line(-1, 0) - line(1, 0))
    taps.append(line(-2, -1) + line(-2, 1) - (line(2, -1) + line(2, 1)))
    taps.append(2 * estimate - near)

    levels = field_levels(lines, depth, ("gap", "curvature", "motion"))[0]
    own = field_levels(line, depth, ("gap", "past", "future", "comb", "motion"))[0]
    levels |= {f"moved {name}": level for name, level in own.items()}
    phase = moved.phase.take(rows(1, 0), -2, mode="clip")

    def place(name: str, level: Signal) -> Array:
        return phase if name == PHASE else place_of(levels[name], level, 1)

    chosen = [
        row_of(levels[a], place(b, levels[a]), place(c, levels[a])) for a, b, c in CLASSIFIERS
    ]
    return Features(estimate, [where(is_still, 0, tap) for tap in taps], chosen)
