"""Li's four ways from a coarse layer's vectors to those of a layer twice as fine.

A coarse block covers four fine ones. Each fine vector is tied to the coarse block's own, to the
three coarse neighbours on its side, and to the other three fine vectors. The ways differ in the
weights of those links, and Jacobi's iteration finds the vectors that strain them least.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, aligned, clamp, maximum, minimum, total, where

MODES = ("repeat", "smooth", "ws1", "ws2")
MODE_BITS = (2, 3, 1, 3)
NODES = ("length", "direction", "correlation", "link", "smoothed", "interpolated")

# A sweep leaves at most 3/7 of the error.
SWEEPS = 6
LONGEST = 128

# The links to the block's own vector, for smooth, ws1 and ws2. Each way's other weights are
# scaled alike, which saves dividing them.
_CENTRE = Signal(np.array([1, 9, 2]).reshape(3, 1, 1, 1, 1), 0, 1, 9)

# Down and across: a fine block's side of the coarse one; and the three axes that it is linked on.
_SIDES = list(product((-1, 1), repeat=2))
_AXES = ((0, 1), (1, 0), (1, 1))
_FRACTIONS = range(9)


def interpolate(path: Datapath, coarse: Signal) -> Signal:
    """From (dx or dy, row, column) in pixels, to the same for each mode at twice the size."""
    weights = _Weights(path, coarse)
    outer, inner = zip(*(weights.along(axis) for axis in _AXES), strict=True)
    pull = 2 * total(
        [_CENTRE * coarse, *(w * _beside(coarse, a) for w, a in zip(outer, _AXES, strict=True))]
    )
    strength = total([_CENTRE, *outer, *inner])
    repeated = (2 * coarse).map(lambda raw: np.broadcast_to(raw, (1, 4, *raw.shape)))
    vectors = repeated
    for _ in range(SWEEPS):
        partners = (vectors.take(np.arange(4) ^ 2 * down + across, -4) for down, across in _AXES)
        forces = total([pull, *(w * partner for w, partner in zip(inner, partners, strict=True))])
        about = "a fine vector, in pixels, after a sweep"
        vectors = path.quotient("smoothed", forces, strength, LONGEST, 4, about, _FRACTIONS)
    about = "a fine vector, to a quarter of a pixel"
    vectors = path.node("interpolated", vectors, 2, about, fractions=range(2, 3))
    return _stacked([repeated, vectors], np.concatenate).map(_as_fine_blocks)


class _Weights:
    def __init__(self, path: Datapath, coarse: Signal) -> None:
        self._path = path
        dx, dy = (abs(coarse.take(np.array([k]), -3)) for k in (0, 1))
        long, short = maximum(dx, dy), minimum(dx, dy)
        length = maximum(long, (7 * long + 4 * short) / 8)
        about = "of a coarse vector, in pixels, to within 3%"
        length = path.node("length", length, 4, about, fractions=_FRACTIONS)
        length = clamp(length, 0, LONGEST)
        self._direction = path.quotient("direction", coarse, length, 1, 6, "over that", _FRACTIONS)
        self._is_still = Signal((coarse.raw == 0).all(-3, keepdims=True).astype(np.int64), 0, 0, 1)
        # 9/64 stands for the thesis's 1 / sqrt(50).
        self._slowness = maximum(-9 * length / 64 + 1, 0)

    def along(self, axis: tuple[int, int]) -> tuple[Signal, Signal]:
        """By mode and fine block: the weights of its link outwards, and of its link inwards."""
        outwards, backwards = axis, (-axis[0], -axis[1])
        near, far, across = (
            self._correlation(*ends)
            for ends in ((outwards, (0, 0)), (backwards, (0, 0)), (outwards, backwards))
        )
        agreement = maximum(near + far + across, 0)
        square, near, far = agreement * agreement, maximum(near, 0), maximum(far, 0)
        one = Signal(np.ones(near.raw.shape, np.int64), 0, 1, 1)
        return self._link([one, square, 2 * near]), self._link([one, square, near + far])

    def _link(self, by_mode: list[Signal]) -> Signal:
        about = "the weight of a link between two vectors"
        link = self._path.node("link", _stacked(by_mode, np.stack), 4, about, fractions=_FRACTIONS)
        return clamp(link, 0, 9)

    def _correlation(self, one: tuple[int, int], other: tuple[int, int]) -> Signal:
        """The cosine between two neighbours; beside one that is still, how slow the other is."""
        products = _beside(self._direction, one) * _beside(self._direction, other)
        cosine = total(products.take(np.array([k]), -3) for k in (0, 1))
        for still, moving in ((one, other), (other, one)):
            is_still = _beside(self._is_still, still).raw == 1
            cosine = where(is_still, _beside(self._slowness, moving), cosine)
        about = "of two coarse vectors"
        return clamp(self._path.node("correlation", cosine, 6, about, fractions=_FRACTIONS), -1, 1)


def _beside(field: Signal, step: tuple[int, int]) -> Signal:
    """For each of the four fine blocks, the coarse neighbour that lies `step` towards its side."""
    each = [field.shifted(y * step[0], -2).shifted(x * step[1], -1) for y, x in _SIDES]
    return _stacked(each, np.stack)


def _stacked(signals: list[Signal], join: Callable[[list[Array]], Array]) -> Signal:
    signals = aligned(*signals)
    low, high = min(s.low for s in signals), max(s.high for s in signals)
    return Signal(join([s.raw for s in signals]), signals[0].fraction, low, high)


def _as_fine_blocks(raw: Array) -> Array:
    modes, _, _, rows, columns = raw.shape
    quarters = raw.reshape(modes, 2, 2, 2, rows, columns)
    return quarters.transpose(0, 3, 4, 1, 5, 2).reshape(modes, 2, 2 * rows, 2 * columns)
