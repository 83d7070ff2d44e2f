"""Edge-based line averaging."""

from goldpel.blocks.deinterlace.base import Deinterlacer, Lines
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.rounding import Rounding
from goldpel.fixed.signal import Signal, minimum, where


class Ela(Deinterlacer):
    """The average along whichever of three directions has the least difference."""

    name = "ela"

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        above, below = lines(0, -1), lines(0, 1)

        def along(slope: int) -> tuple[Signal, Signal]:
            upper, lower = above.shifted(slope), below.shifted(-slope)
            about = "how badly a direction fits"
            cost = path.node("difference", abs(upper - lower), 0, about, Rounding.FLOOR)
            return cost, (upper + lower) / 2

        # A tie keeps the vertical, and then the diagonal from the upper left.
        least, best = along(0)
        for cost, average in (along(-1), along(1)):
            least, best = minimum(cost, least), where(cost < least, average, best)
        return best
