"""The sixteen directions, and which samples of a frame are known."""

from dataclasses import replace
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

# The same, as the share of each of those five pixels in each direction.
SHARES = np.zeros((len(RING), COUNT), np.int32)
for _k in range(COUNT):
    SHARES[_k // 4 : _k // 4 + 2, _k] = (1 << CLIQUE_BITS) - ALONG[_k % 4], ALONG[_k % 4]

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


def cliques(plane: Signal) -> tuple[Signal, Signal]:
    """A plane one step ahead of each pixel, and one step behind, in every direction.

    The directions take the place of the plane's one component.
    """

    def ends(sign: int) -> Signal:
        ring = (plane.shifted(sign * down, -2).shifted(sign * across) for down, across in RING)
        raw = sum(
            shares[:, None, None] * pixel.raw for shares, pixel in zip(SHARES, ring, strict=True)
        )
        return replace(plane.padded(plane.fraction + CLIQUE_BITS), raw=np.asarray(raw))

    return ends(1), ends(-1)


def apart(first: Array, second: Array) -> Array:
    """How many steps lie between two directions; the last is next to the first."""
    return np.asarray(np.minimum((first - second) % COUNT, (second - first) % COUNT))
