"""Look for the picture on which a chain errs most.

A picture is a grid of cells, each of which is a trial of its own: a change is kept in the cells
whose worst error it raises. In a linear chain each cell is also aimed at one output sample, with
every input at whichever end of its range drives that sample's error on.
"""

import math
from collections.abc import Iterator
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from goldpel.explore.error.terms import pull_back
from goldpel.explore.error.tracing import Source, cases_of, trace
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.directed import worstcase
from goldpel.video.clip import Clip, Frame, planes_of

_CELL = 32
_SAMPLES, _LEAST_TRIALS, _MOST_TRIALS = 8_000_000, 8, 120
_HEADROOM = 0.04  # An aimed sample stays so far inside its range, since clipping hides an error.

Planes = list[Array]
"""For each plane: its samples by frame, row and column."""


class Hunted(NamedTuple):
    frames: list[Frame]
    error: float


def hunt(chain: Chain, reference: Chain, is_linear: bool) -> Hunted:
    hunter = _Hunter(chain, reference)
    samples = chain.span * sum(map(math.prod, chain.result.plane_shapes))
    trials = min(max(_SAMPLES // samples, _LEAST_TRIALS), _MOST_TRIALS)
    for planes in islice(hunter.trials(is_linear), trials):
        hunter.judge(planes)
    return hunter.worst


class _Hunter:
    def __init__(self, chain: Chain, reference: Chain) -> None:
        self._chain, self._reference, self._format = chain, reference, chain.source
        self._random = np.random.default_rng(0)
        self._grid = tuple(max(size // _CELL, 1) for size in self._format.plane_shapes[0])
        self._kept, self._scores = self._noise(2), np.full(self._grid, -1.0)
        self._errors: Planes = []
        self.worst = Hunted([], -1)

    def trials(self, is_linear: bool) -> Iterator[Planes]:
        yield self._noise(self._format.peak + 1)
        extreme = next(worstcase(self._chain))
        yield [np.stack([plane] * self._chain.span) for plane in extreme]
        for swing in cycle((1, 4, 2, 16)):
            yield (noise := self._noise(2))
            if is_linear:
                yield (noise := self._aimed(noise))
            yield self._jittered(noise, self._format.peak // (64 if is_linear else 2), 0.5)
            yield from (self._jittered(self._kept, swing, share) for share in (0.3, 0.1, 0.03))

    def judge(self, planes: Planes) -> None:
        frames = list(zip(*(plane.astype(self._format.dtype) for plane in planes), strict=True))
        clip, reference = Clip(self._format, frames.__iter__), self._reference
        pairs = zip(self._chain.run(clip), reference.run(clip, reference.ideal), strict=True)
        errors = [[np.subtract(a, b, dtype=float) for a, b in zip(*p, strict=True)] for p in pairs]
        self._errors = errors[0]
        scores = np.max([self._cells(np.abs(e), np.maximum) for own in errors for e in own], axis=0)
        if scores.max() > self.worst.error:
            self.worst = Hunted(frames, float(scores.max()))
        self._kept = [
            np.where(self._spread(scores > self._scores, new.shape[1:]), new, old)
            for new, old in zip(planes, self._kept, strict=True)
        ]
        self._scores = np.maximum(scores, self._scores)

    def _noise(self, levels: int) -> Planes:
        step, span = self._format.peak // (levels - 1), self._chain.span
        shapes = self._format.plane_shapes
        return [self._random.integers(levels, size=(span, *shape)) * step for shape in shapes]

    def _jittered(self, planes: Planes, swing: int, share: float) -> Planes:
        def moved(plane: Array) -> Array:
            steps = self._random.integers(-swing, swing + 1, plane.shape)
            is_moved = self._random.random(plane.shape) < share
            return np.asarray(np.clip(plane + steps * is_moved, 0, self._format.peak))

        return [moved(plane) for plane in planes]

    def _cells(self, plane: Array, combine: np.ufunc) -> Array:
        for axis, count in enumerate(self._grid):
            plane = combine.reduceat(plane, np.arange(count) * plane.shape[axis] // count, axis)
        return plane

    def _spread(self, cells: Array, shape: tuple[int, ...]) -> Array:
        """Each sample's own cell's value."""
        for axis, (count, size) in enumerate(zip(self._grid, shape, strict=True)):
            cells = cells.repeat(np.diff(np.arange(count + 1) * size // count), axis)
        return cells

    def _aimed(self, planes: Planes) -> Planes:
        """In each cell, at the sample that erred most on `planes`, which were judged last."""
        marks, parity = self._marks(), self._format.parities[0]
        exact = _weights_on_input(self._reference, marks, is_exact=True)
        fixed = _weights_on_input(self._chain, marks, is_exact=False)
        errors = [a - b for a, b in zip(fixed, exact, strict=True)]
        signs = np.sign(sum(self._cells(mark, np.add) for mark in marks))
        peaks = np.max([self._cells(np.abs(error), np.maximum) for error in errors], axis=0)

        def levels(price: Array) -> Planes:
            """From 0 to 1. The `price` is the error that is given up to lower the sample."""
            return [
                np.clip(
                    0.5
                    + 64 * e / self._spread(peaks + 1e-30, e.shape)
                    - self._spread(price, e.shape) * w,
                    0,
                    1,
                )
                for e, w in zip(errors, exact, strict=True)
            ]

        def value(price: Array) -> Array:
            sums = (self._cells(x * w, np.add) for x, w in zip(levels(price), exact, strict=True))
            return np.asarray(sum(sums) * self._format.peak / self._chain.result.peak)

        price = np.zeros(self._grid)
        wanted = signs * np.clip(signs * value(price), _HEADROOM, 1 - _HEADROOM)
        for step in 512 / 2.0 ** np.arange(12):
            excess = value(price) - wanted
            price += step * np.sign(excess) * (np.abs(excess) > _HEADROOM / 2)
        aimed = [plane.copy() for plane in planes]
        for plane, own in zip(aimed, levels(price), strict=True):
            plane[:, parity :: len(self._format.parities)] = np.rint(own * self._format.peak)
        return aimed

    def _marks(self) -> Planes:
        """For the result's first picture: 1 or -1 at the worst sample of each cell, and else 0."""
        result = self._chain.result
        errors = [e[result.parities[0] :: len(result.parities)] for e in self._errors]
        # A little noise breaks ties. Samples near a cell's border would share their inputs.
        sizes = [(np.abs(e) + self._random.random(e.shape) / 64) * self._inner(e) for e in errors]
        worst = np.max([self._cells(size, np.maximum) for size in sizes], axis=0)
        return [
            ((size == self._spread(worst, size.shape)) * np.where(error < 0, -1, 1)).astype("f4")
            for size, error in zip(sizes, errors, strict=True)
        ]

    def _inner(self, plane: Array) -> Array:
        down, across = (
            (count == 1) | (np.abs(np.arange(size) * count / size % 1 - 0.5) < 0.25)
            for count, size in zip(self._grid, plane.shape, strict=True)
        )
        return np.where(np.outer(down, across), 1, 0.01)


def _weights_on_input(chain: Chain, weights: Planes, is_exact: bool) -> Planes:
    """From weights on the result's first picture, as if no stage clipped."""
    for method in reversed(chain.methods):
        streams = []
        for stream in method.streams:
            case = min(
                (case for case in cases_of(method) if case.stream == stream),
                key=lambda case: case.parity != method.source.parities[0],
            )
            result = trace(method, case, is_exact).result
            own = np.stack([weights[plane] for plane in method.result_stream(stream).planes])
            rows = stream.rows(method.source.parities[0])
            none = np.zeros((len(stream.components), rows, stream.width), own.dtype)
            found = pull_back(result, own).get(Source("input"), none)
            streams.append(found if found.shape == none.shape else none)
        weights = list(planes_of(method.streams, streams))
    return weights
