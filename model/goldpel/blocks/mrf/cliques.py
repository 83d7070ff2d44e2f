"""The sixteen directions, and which samples of a frame are known."""

from typing import NamedTuple

import numpy as np

from goldpel.fixed.signal import Array, Signal

# As (down, across), anticlockwise from the horizontal. Each leads to the nearest whole pixel.
DIRECTIONS = np.array(
    [
        *[(0, 1), (-1, 3), (-1, 2), (-2, 3), (-1, 1), (-3, 2), (-2, 1), (-3, 1)],
        *[(-1, 0), (-3, -1), (-2, -1), (-3, -2), (-1, -1), (-2, -3), (-1, -2), (-1, -3)],
    ]
)
COUNT = len(DIRECTIONS)

# A direction leaves the square of a pixel's eight neighbours between RING[k // 4] and the next,
# ALONG[k % 4] sixteenths of the way.
RING = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1))
ALONG = (0, 5, 8, 11)
CLIQUE_BITS = 4

# The radii of the two windows in which directions are judged.
BROAD, NARROW = 4, 2


class Lattice(NamedTuple):
    """The known samples: every `spacing`th one of the lines of one parity."""

    parity: int
    spacing: int

    def known(self, frame: Array) -> Array:
        return frame[..., self.parity :: 2, :: self.spacing]

    def missing(self, frame: Array) -> Array:
        mask = np.ones(frame.shape[-2:], bool)
        self.known(mask)[:] = False
        return mask


def clique(picture: Signal, direction: int) -> tuple[Signal, Signal]:
    """The picture one step ahead of each pixel in a direction, and one step behind."""
    octant, along = direction // 4, ALONG[direction % 4]

    def end(sign: int) -> Signal:
        near, far = (
            picture.shifted(sign * down, -2).shifted(sign * across, -1)
            for down, across in RING[octant : octant + 2]
        )
        return (((1 << CLIQUE_BITS) - along) * near + along * far) / (1 << CLIQUE_BITS)

    return end(1), end(-1)


def cliques(plane: Signal) -> tuple[Signal, Signal]:
    """Those of every direction. The directions take the place of the plane's one component."""
    ahead, behind = zip(*(clique(plane, k) for k in range(COUNT)), strict=True)
    return _stacked(ahead), _stacked(behind)


def _stacked(planes: tuple[Signal, ...]) -> Signal:
    return planes[0].map(lambda _: np.concatenate([plane.raw for plane in planes], axis=-3))


def apart(first: Array, second: Array) -> Array:
    """How many steps lie between two directions; the last is next to the first."""
    return np.asarray(np.minimum((first - second) % COUNT, (second - first) % COUNT))
