"""The two surfaces, on either side of a missing line in height and time, that a trajectory meets.

Planes are the fields before and after. The appendix's cylinders have an axis along the lines, and
it does not say where. We put it at 45 degrees, a line to a field, above or below: then their rows
are lines of the three fields, and need no interpolating. Over three rows they are taken as flat.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from goldpel.blocks.deinterlace.local_fit import neighbourhood
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, minimum, total, where

Surface = Sequence[Signal]
"""Three rows, the uppermost first."""


class Pair(NamedTuple):
    earlier: Surface
    later: Surface


class Surfaces(NamedTuple):
    pairs: list[Pair]
    """The planes, and then any cylinders."""
    choices: list[Array]
    """Where each pair of cylinders replaces those before it."""

    def chosen(self, by_pair: Iterable[Signal]) -> Signal:
        """At each pixel, what its own pair gives."""
        result, *others = by_pair
        for choice, other in zip(self.choices, others, strict=True):
            result = where(choice, other, result)
        return result

    @property
    def is_curved(self) -> Array:
        return np.asarray(np.any(self.choices, axis=0))


def with_cylinders(path: Datapath, planes: Pair, above: Signal, below: Signal) -> Surfaces:
    """The least edge factor wins. It sums the differences straight across a pair of surfaces."""
    past, future = planes

    def edge_factor(*ends: tuple[Signal, Signal]) -> Signal:
        return total(neighbourhood(total(abs(one - other) for one, other in ends), 2))

    planar = edge_factor((past[1], future[1]))
    falling = edge_factor((past[1], below), (above, future[1]))
    rising = edge_factor((past[1], above), (below, future[1]))
    falls, rises = falling < planar, rising < minimum(planar, falling)
    cases = {"planes": ~falls & ~rises, "falling": falls & ~rises, "rising": rises}
    path.cover("surfaces", lambda: {name: mask.any() for name, mask in cases.items()})
    cylinders = [
        Pair((future[0], above, past[1]), (future[1], below, past[2])),
        Pair((past[1], below, future[2]), (past[0], above, future[1])),
    ]
    return Surfaces([planes, *cylinders], [falls, rises])
