"""The directions, the windows that judge them, and which samples of a frame are known."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from goldpel.fixed.signal import Array, Signal

# A pixel's neighbours from east round to west. A direction leaves their square between two of them.
RING = ((0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1))
CLIQUE_BITS = 4

# For each count of directions, how far the longest of their steps reaches.
REACHES = {4: 1, 8: 2, 16: 3, 24: 4}


class Neighbourhood(NamedTuple):
    """A window in which directions are judged, and how many of them it tells apart."""

    radius: int
    directions: int


@dataclass(frozen=True)
class Geometry:
    windows: tuple[Neighbourhood, ...]
    """The largest first. In texture, each gives way to the next."""

    @classmethod
    def of(cls, directions: int, are_published: bool) -> "Geometry":
        """The published windows are the doubler's; the others are the deinterlacer's."""
        published = [(7, 24), (5, 16), (3, 8), (1, 4)]
        sizes = published if are_published else [(4, directions), (2, 8)]
        return cls(tuple(Neighbourhood(*size) for size in sizes if size[1] <= directions))

    @property
    def count(self) -> int:
        return self.windows[0].directions

    @property
    def radius(self) -> int:
        return self.windows[0].radius

    @cached_property
    def _places(self) -> list[tuple[int, Fraction]]:
        """Each direction's pixel of RING, and how far it lies towards the next."""
        reach = REACHES[self.count]
        parts = sorted({Fraction(p, q) for q in range(1, reach + 1) for p in range(q)})
        return [(side, part) for side in range(len(RING) - 1) for part in parts]

    @cached_property
    def steps(self) -> Array:
        """(down, across) to the nearest whole pixel, anticlockwise from the horizontal."""
        ring = np.array(RING)
        return np.array(
            [
                part.denominator * ring[side] + part.numerator * (ring[side + 1] - ring[side])
                for side, part in self._places
            ]
        )

    @cached_property
    def shares(self) -> Array:
        """Of each pixel of RING in each direction, in sixteenths."""
        shares = np.zeros((len(RING), self.count), np.int32)
        for k, (side, part) in enumerate(self._places):
            far = round(part * (1 << CLIQUE_BITS))
            shares[side : side + 2, k] = (1 << CLIQUE_BITS) - far, far
        return shares

    @cached_property
    def seen(self) -> Array:
        """Whether each window tells each direction apart."""
        lengths = np.abs(self.steps).max(axis=1)
        return np.array([lengths <= REACHES[window.directions] for window in self.windows])

    @property
    def scatters(self) -> list[int]:
        """Beyond so many steps from a window's best direction, its next two mean texture."""
        return [2 * self.count // window.directions for window in self.windows]

    def apart(self, first: Array, second: Array) -> Array:
        """How many steps lie between two directions; the last is next to the first."""
        return np.asarray(np.minimum((first - second) % self.count, (second - first) % self.count))

    def cliques(self, plane: Signal) -> tuple[Signal, Signal]:
        """A plane one step ahead of each pixel, and one step behind, in every direction.

        The directions take the place of the plane's one component.
        """

        def ends(sign: int) -> Signal:
            ring = (plane.shifted(sign * down, -2).shifted(sign * across) for down, across in RING)
            pairs = zip(self.shares, ring, strict=True)
            raw = sum(shares[:, None, None] * pixel.raw for shares, pixel in pairs)
            return replace(plane.padded(plane.fraction + CLIQUE_BITS), raw=np.asarray(raw))

        return ends(1), ends(-1)


class Lattice(NamedTuple):
    """The known samples: every `spacing`th one of the lines of one parity."""

    parity: int
    spacing: int
    trusts: bool = False
    """A given pixel that differs from the starting one is then as good as known."""

    def known(self, frame: Array) -> Array:
        return frame[..., self.parity :: 2, :: self.spacing]

    def missing(self, given: Array, start: Array) -> Array:
        mask = np.ones(start.shape[-2:], bool)
        self.known(mask)[:] = False
        return mask & (given == start).all(-3, keepdims=True) if self.trusts else mask
