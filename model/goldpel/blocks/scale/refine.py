"""Up-scaling by the refinement engine: every pixel between the known ones is lost."""

from collections.abc import Mapping
from dataclasses import replace
from random import Random
from typing import ClassVar

import numpy as np

from goldpel.blocks.core import Core, Setting
from goldpel.blocks.method import Method, Window
from goldpel.blocks.refine.engine import (
    LARGEST_BLOCK,
    WIDEST_MARGIN,
    Engine,
    draw_engine_options,
    edge_options,
    window_options,
)
from goldpel.blocks.scale.polyphase import GREATEST_FACTOR, Bilinear
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import Precision
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Option, Pair, integer, one_of, pair
from goldpel.video.format import MAX_SIZE, Stream, VideoFormat


class Fem(Method):
    """Wu's finite elements: the smoothest surface through the samples, at any whole factor."""

    block, name = "scale", "fem"
    option_list: ClassVar[tuple[Option, ...]] = (
        Option("size", pair(integer(1, MAX_SIZE), single=False), None, "a multiple of the input's"),
        Option("factor", integer(1, GREATEST_FACTOR), None, "instead of size: a whole number"),
        Option("align", one_of("cosited"), "cosited", "only cosited: known samples stay in place"),
        *window_options(block=None, margin=None),
    )
    example = (VideoFormat(960, 540), {"factor": 2})
    geometry_nodes = Bilinear.geometry_nodes
    mixes_components = True
    clocks_per_pixel = 12

    usual_window: ClassVar[dict[str, int]] = {"block_size": 8, "margin": 4}
    """The defaults, in known samples."""

    def __init__(
        self, source: VideoFormat, options: Mapping[str, object], precision: Precision
    ) -> None:
        super().__init__(source, options, precision)
        self._chroma.nodes = self.nodes  # The user's choices, with the ranges of chroma alone.

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        if source.interlaced:
            raise GoldpelError("its input is interlaced; put a deinterlace stage before it")
        self._factor = factor = self._whole_factor()
        for name, most in (("block_size", LARGEST_BLOCK), ("margin", WIDEST_MARGIN)):
            if options[name] is None:
                options[name] = min(self.usual_window[name] * factor, most)
        self._engine = Engine(self, factor)
        # Sub-sampled chroma does not in general stay in place, so it is interpolated where it lies.
        chroma = {"factor": factor, "align": "cosited", "phases": 8 * factor, "order": "vertical"}
        self._chroma = Bilinear(source, chroma, Precision())
        return self._chroma.result

    def _whole_factor(self) -> int:
        size, factor, source = self.options["size"], self.options["factor"], self.source
        if (size is None) == (factor is None):
            raise GoldpelError("give one of size and factor, as in factor=2")
        factor = factor or min(max(round(size.x / source.width), 1), GREATEST_FACTOR)
        if size not in (None, nearest := Pair(factor * source.width, factor * source.height)):
            raise GoldpelError(f"it enlarges by whole factors only; the nearest size is {nearest}")
        return int(factor)

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        if window.stream.name:
            return self._chroma.model(path, window)
        factor = self._factor
        enlarged = window[0].map(lambda raw: raw.repeat(factor, -2).repeat(factor, -1))
        lost = np.ones(enlarged.raw.shape[-2:] if enlarged.raw.size else (0, 0), bool)
        lost[::factor, ::factor] = False
        return self._engine.model(path, enlarged, lost, window.state)

    def kernel(self, window: Window[Array]) -> Array | None:
        return self._chroma.kernel(window) if window.stream.name else None

    def cores(self, stream: Stream) -> list[Core]:
        if stream.name:
            return self._chroma.cores(stream)
        core = self._engine.core("scale_refine", self.result_stream(stream))
        sizes = {"width": Setting.size(stream.width), "height": Setting.size(stream.height)}
        parameters = {**core.parameters, "FACTOR": self._factor}
        lines = -(-core.latency_lines // self._factor)
        return [
            replace(
                core, parameters=parameters, settings=sizes | {**core.settings}, latency_lines=lines
            )
        ]

    @classmethod
    def draw_options(cls, random: Random) -> dict[str, object]:
        factor = random.choice([1, 2, 2, 3, 4, 5])
        return {"factor": factor} | draw_engine_options(random, cls.option_list)


class Epir(Fem):
    """Wu's edge-preserving refinement: as fem, and then a sweep along a block's dominant edge."""

    name = "epir"
    option_list = (*Fem.option_list, *edge_options(sweeps=1))
    usual_window: ClassVar = {"block_size": 5, "margin": 2}
