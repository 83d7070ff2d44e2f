"""Frame-rate conversion that ignores motion."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from goldpel.blocks.core import Core, Product
from goldpel.blocks.facets import Retiming
from goldpel.blocks.method import Window
from goldpel.blocks.retime.base import Retimer
from goldpel.blocks.timing import quantised_phases, temporal_phase
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal
from goldpel.video.format import Stream


def mix(earlier: Signal, later: Signal, share: Signal) -> Signal:
    """`share` runs from 0 to 1, so the result lies between the two."""
    ends = (*earlier.bounds, *later.bounds)
    return (earlier + share * (later - earlier)).within(min(ends), max(ends))


class Hold(Retimer, Retiming):
    """Each frame is shown until the next one is due."""

    name = "repeat"
    neighbours = ()
    mixes_pixels = False

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        return path.output(window[0], self.source_format)

    def kernel(self, window: Window[Array]) -> Array:
        return window[0]

    def worst_phases(self) -> list[Fraction]:
        return [Fraction(0)]

    def cores(self, stream: Stream) -> list[Core]:
        return [self.plain_core("retime_repeat", stream)]


class Blend(Retimer, Retiming):
    """A mix of the frames before and after, by their nearness in time."""

    name = "blend"

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        phase = temporal_phase(path, window, self.timing.period)
        return path.output(mix(window[0], window[1], phase), self.source_format)

    def worst_phases(self) -> list[Fraction]:
        """The error is the phase's own, times the difference between the frames."""
        unit = self.timing.period.denominator
        every = np.arange(unit)
        errors = quantised_phases(Datapath(self.nodes), every, unit).values - every / unit
        return [Fraction(int(pick(errors)), unit) for pick in (np.argmin, np.argmax)]

    def cores(self, stream: Stream) -> list[Core]:
        product = Product(stream.depth + 1, self.nodes["moment"].format.fraction + 2)
        core = self.plain_core("retime_blend", stream)
        return [replace(core, products=len(stream.components) * [product])]
