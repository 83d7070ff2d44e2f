"""Concealment by the refinement engine."""

from random import Random
from typing import ClassVar

from goldpel.blocks.conceal.base import Concealer
from goldpel.blocks.conceal.mask import MASK_OPTIONS, Mask
from goldpel.blocks.core import Core
from goldpel.blocks.method import Window
from goldpel.blocks.refine.engine import Engine, draw_engine_options, edge_options, hole_options
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Option
from goldpel.video.format import Stream


class Gir(Concealer):
    """Wu's generic refinement: each lost pixel becomes the mean of its four neighbours."""

    name = "gir"
    option_list: ClassVar[tuple[Option, ...]] = (*MASK_OPTIONS, *hole_options(margin=8))

    def fill(self, path: Datapath, window: Window[Signal], lost: Array) -> Signal:
        return Engine(self).model(path, window[0], lost, window.state)

    def engine(self, stream: Stream) -> Core:
        return Engine(self).core("conceal_refine", stream)

    @classmethod
    def draw_options(cls, random: Random) -> dict[str, object]:
        return Mask.draw_options(random) | draw_engine_options(random, cls.option_list)


class Erir(Gir):
    """Wu's edge-reuniting refinement: as gir, and then along a block's dominant edge."""

    name = "erir"
    option_list = (*Gir.option_list, *edge_options(sweeps=256))
