"""The deinterlacers that are one expression each."""

from typing import ClassVar

from goldpel.blocks.deinterlace.base import Deinterlacer, Lines
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Signal, median


class Weave(Deinterlacer):
    """The previous field's lines. At frame rate it returns the stored frames."""

    name = "weave"
    has_lanes = True
    neighbours = (-1,)
    rows: ClassVar = {0: 2, -1: 1}
    kept_field = 1

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        return lines(-1, 0)


class Repeat(Deinterlacer):
    """The line above."""

    name = "repeat"
    has_lanes = True

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        return lines(0, -1)


class Bob(Deinterlacer):
    """The average of the lines above and below."""

    name = "bob"
    has_lanes = True

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        return (lines(0, -1) + lines(0, 1)) / 2


class Median(Deinterlacer):
    """The median of the lines above and below and the previous field's line."""

    name = "median"
    has_lanes = True
    neighbours = (-1,)
    rows: ClassVar = {0: 2, -1: 1}

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        three = {"above": lines(0, -1), "below": lines(0, 1), "previous": lines(-1, 0)}
        middle = median(*three.values())

        def alone() -> dict[str, object]:
            equal = {name: value.raw == middle.raw for name, value in three.items()}
            return {name: (own & (sum(equal.values()) == 1)).any() for name, own in equal.items()}

        path.cover("choice", alone)
        return middle
