"""Concealment by the refinement engine."""

from goldpel.blocks.conceal.base import Concealer
from goldpel.blocks.conceal.mask import MaskOptions
from goldpel.blocks.core import Core
from goldpel.blocks.method import Window
from goldpel.blocks.refine.engine import EdgeOptions, Engine, HoleOptions
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal
from goldpel.video.format import Stream


class GirOptions(MaskOptions, HoleOptions):
    pass


class ErirOptions(GirOptions, EdgeOptions):
    pass


class Gir(Concealer):
    """Wu's generic refinement: each lost pixel becomes the mean of its four neighbours."""

    name = "gir"
    options: GirOptions

    def fill(self, path: Datapath, window: Window[Signal], lost: Array) -> Signal:
        return Engine(self, self.options).model(path, window[0], lost, window.state)

    def engine(self, stream: Stream) -> Core:
        return Engine(self, self.options).core("conceal_refine", stream, sweepers=2)


class Erir(Gir):
    """Wu's edge-reuniting refinement: as gir, and then along a block's dominant edge."""

    name = "erir"
    options: ErirOptions
