"""What `scale=trained` sees around a pixel of the doubled picture.

The window is 5x5 around the nearest input pixel, mirrored so that the output pixel always lies
below and to the right of that one. The four phases then share their weights.
"""

from collections.abc import Callable
from functools import cache, reduce
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from goldpel.blocks.levels import coarse
from goldpel.blocks.trained.class_filter import ClassFilter, Features
from goldpel.fixed.signal import Array, Signal, maximum, minimum, total, where

Reader = Callable[[int, int], Signal]
"""Gives the samples so far down and across in each window."""

RADIUS = 2
CENTRE = (0, 0)
_SPAN = range(-RADIUS, RADIUS + 1)
OFFSETS = [at for at in product(_SPAN, _SPAN) if at != CENTRE]
NEIGHBOURS = [at for at in OFFSETS if max(map(abs, at)) == 1]

FILTER = ClassFilter("scale=trained", "weights", len(OFFSETS), tap_growth=1)

Point = tuple[int, int]


class Classifier(NamedTuple):
    """It goes by the window's activity: the mean difference between centre and neighbours."""

    steps: list[tuple[Point, Point]]
    """Four, each from one sample to another."""
    halves: int
    """1 if a step is large above half the activity, and 0 if only above all of it."""
    strong: int
    """From this activity on, the window is strong."""


def _line(down: int, across: int) -> list[tuple[Point, Point]]:
    return [*pairwise((k * down, k * across) for k in _SPAN)]


CLASSIFIERS = [
    Classifier(_line(0, 1), 1, 4),
    Classifier(_line(1, 0), 1, 4),
    Classifier(_line(1, 1), 0, 8),
    Classifier(_line(1, -1), 0, 8),
    Classifier([(CENTRE, at) for at in ((0, 1), (1, 0), (0, -1), (-1, 0))], 0, 16),
    Classifier([(CENTRE, at) for at in ((1, 1), (1, -1), (-1, 1), (-1, -1))], 0, 32),
]

FLAT_STEPS = 2
"""So many steps of zero on the four lines mark text, line art or a flat area."""
SLACK = 8
"""In 8-bit levels."""


def windows_of(picture: Signal) -> Reader:
    def along(axis: int, offset: int) -> Array:
        nearest, phase = np.divmod(np.arange(2 * picture.raw.shape[axis]), 2)
        return np.asarray(nearest + offset * (2 * phase - 1))

    @cache
    def sample(down: int, across: int) -> Signal:
        taken = picture.take(along(-2, down), -2).take(along(-1, across), -1)
        return taken.costing("window_bits")

    return sample


def _levels(sample: Reader, depth: int) -> dict[Point, Signal]:
    return {at: coarse(sample(*at), depth) for at in (CENTRE, *OFFSETS)}


def frame_features(sample: Reader, depth: int) -> Features:
    centre, levels = sample(*CENTRE), _levels(sample, depth)
    activity = total(abs(levels[at] - levels[CENTRE]) for at in NEIGHBOURS) / 8

    def row(classifier: Classifier) -> Array:
        """Two bits for each step: whether it turns against the first, and whether it is large."""
        steps = [levels[end] - levels[start] for start, end in classifier.steps]
        code = ~(activity < classifier.strong)
        for index, step in enumerate(steps):
            if index:
                code = code << 1 | (step.raw < 0) ^ (steps[0].raw < 0)
            code = code << 1 | (activity / (1 << classifier.halves) < abs(step))
        return code

    return Features(centre, [sample(*at) - centre for at in OFFSETS], [*map(row, CLASSIFIERS)])


def limits(sample: Reader, depth: int) -> tuple[Signal, Signal]:
    """The range of the nine nearest samples, with some slack where overshoot makes no halo."""
    levels = _levels(sample, depth)
    steps = (step for line in CLASSIFIERS[:4] for step in line.steps)
    flats = sum(levels[start].raw == levels[end].raw for start, end in steps)
    is_texture = np.asarray(flats < FLAT_STEPS)
    slack, peak = where(is_texture, SLACK << depth - 8, 0), (1 << depth) - 1
    nearest = [sample(*at) for at in (CENTRE, *NEIGHBOURS)]
    low, high = reduce(minimum, nearest) - slack, reduce(maximum, nearest) + slack
    return maximum(low, 0), minimum(high, peak)
