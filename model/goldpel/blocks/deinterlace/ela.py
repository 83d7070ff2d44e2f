"""Edge-based line averaging."""

import numpy as np

from goldpel.blocks.deinterlace.base import Deinterlacer, Lines
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.rounding import Rounding
from goldpel.fixed.signal import Signal, minimum, where

_DIRECTIONS = {0: "vertical", -1: "from the upper left", 1: "from the upper right"}


class Ela(Deinterlacer):
    """The average along whichever of three directions has the least difference."""

    name = "ela"
    has_lanes = True

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        above, below = lines(0, -1), lines(0, 1)

        def along(slope: int) -> tuple[Signal, Signal]:
            upper, lower = above.shifted(slope), below.shifted(-slope)
            about = "how badly a direction fits"
            cost = path.node("difference", abs(upper - lower), 0, about, Rounding.FLOOR)
            return cost, (upper + lower) / 2

        # A tie keeps the vertical, and then the diagonal from the upper left.
        (least, best), direction = along(0), np.zeros(1, np.int8)
        for slope in (-1, 1):
            cost, average = along(slope)
            better = cost < least
            least, best = minimum(cost, least), where(better, average, best)
            direction = np.where(better, np.int8(slope), direction)
        path.cover("direction", lambda: {n: np.any(direction == s) for s, n in _DIRECTIONS.items()})
        return best
