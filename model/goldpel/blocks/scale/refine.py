"""Up-scaling by the refinement engine: every pixel between the known ones is lost."""

from collections.abc import Mapping
from dataclasses import replace
from random import Random

import numpy as np

from goldpel.blocks.core import SIZE_BITS, Core, Memory, Product, line_capacity, size_settings
from goldpel.blocks.facets import RtlMethod
from goldpel.blocks.method import Window
from goldpel.blocks.refine.engine import (
    LARGEST_BLOCK,
    WIDEST_MARGIN,
    EdgeOptions,
    Engine,
    WindowOptions,
)
from goldpel.blocks.refine.unrolled import MOST_UNROLLED, Unrolled
from goldpel.blocks.scale.polyphase import Bilinear
from goldpel.blocks.scale.scaler import GREATEST_FACTOR, CositedOptions, SizeOptions
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import Precision
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Pair, integer, like, option
from goldpel.video.format import Stream, VideoFormat

_OF_BLOCKS = ("block_size", "margin", "sweeps", "edge_sweeps")


class FemOptions(SizeOptions, CositedOptions, WindowOptions):
    size = like(SizeOptions.size, about="a multiple of the input's")
    factor: int | None = option(
        integer(1, GREATEST_FACTOR), None, "instead of size: a whole number", (1, 2, 2, 3, 4, 5)
    )
    unrolled: int | None = option(
        integer(1, MOST_UNROLLED),
        None,
        "instead of blocks: so many sweeps from a bilinear start, at a pixel a clock",
        (None, None, None, 1, 2, 3),
    )

    @classmethod
    def draw(cls, random: Random) -> dict[str, object]:
        drawn = super().draw(random)
        unwanted = _OF_BLOCKS if "unrolled" in drawn else ()
        return {name: value for name, value in drawn.items() if name not in unwanted}


class EpirOptions(FemOptions, EdgeOptions):
    edge_sweeps = like(EdgeOptions.edge_sweeps, default=1)


class Fem(RtlMethod):
    """Wu's finite elements: the smoothest surface through the samples, at any whole factor."""

    block, name = "scale", "fem"
    options: FemOptions
    example = (VideoFormat(960, 540), {"factor": 2})
    mixes_components = True
    clocks_per_pixel = 12

    usual_window = 8, 4
    """The default block size and margin, in known samples."""

    def __init__(
        self, source: VideoFormat, options: Mapping[str, object], precision: Precision
    ) -> None:
        super().__init__(source, options, precision)
        self._bilinear.nodes = self.nodes  # The user's choices, with the ranges of chroma alone.

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        if source.interlaced:
            raise GoldpelError("its input is interlaced; put a deinterlace stage before it")
        self._factor = factor = self._whole_factor()
        self._engine = (
            self._in_blocks() if options.unrolled is None else self._unrolled(options.unrolled)
        )
        # Sub-sampled chroma does not in general stay in place, so it is interpolated where it lies.
        bilinear = {"factor": factor, "align": "cosited", "phases": 8 * factor, "order": "vertical"}
        self._bilinear = Bilinear(source, bilinear, Precision())
        return self._bilinear.result

    def _in_blocks(self) -> Engine:
        block, margin = (self._factor * samples for samples in self.usual_window)
        self.options.settle(block_size=min(block, LARGEST_BLOCK), margin=min(margin, WIDEST_MARGIN))
        return Engine(self, self.options, self._factor)

    def _unrolled(self, sweeps: int) -> Unrolled:
        options = self.options
        for name, value in options:
            if name in _OF_BLOCKS and value != options.declared[name].default:
                raise GoldpelError(f"unrolled sweeps have no blocks; drop {name} or unrolled")
        threshold = options.threshold // self._factor if isinstance(options, EdgeOptions) else None
        return Unrolled(self, sweeps, self._factor, threshold)

    def _whole_factor(self) -> int:
        size, factor, source = self.options.size, self.options.factor, self.source
        if size is None and factor:
            return factor
        if size is None or factor:
            raise GoldpelError("give one of size and factor, as in factor=2")
        factor = min(max(round(size.x / source.width), 1), GREATEST_FACTOR)
        if size != (nearest := Pair(factor * source.width, factor * source.height)):
            raise GoldpelError(f"it enlarges by whole factors only; the nearest size is {nearest}")
        return factor

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        if window.stream.name:
            return self._bilinear.model(path, window)
        if isinstance(self._engine, Unrolled):
            start = self._bilinear.model(path, window)
            return self._engine.model(path, Signal.of(start.raw, self.source_format))
        factor = self._factor
        enlarged = window[0].map(lambda raw: raw.repeat(factor, -2).repeat(factor, -1))
        lost = np.ones(enlarged.raw.shape[-2:] if enlarged.raw.size else (0, 0), bool)
        lost[::factor, ::factor] = False
        return self._engine.model(path, enlarged, lost, window.state)

    def kernel(self, window: Window[Array]) -> Array | None:
        return self._bilinear.kernel(window) if window.stream.name else None

    def cores(self, stream: Stream) -> list[Core]:
        if stream.name:
            return self._bilinear.cores(stream)
        if isinstance(self._engine, Unrolled):
            return [*self._bilinear.cores(stream), self._engine.core(self.result_stream(stream))]
        core = self._engine.core("scale_refine", self.result_stream(stream))
        parameters = {**core.parameters, "FACTOR": self._factor}
        width = line_capacity(self.result_stream(stream).width)
        line = Memory(len(stream.components) * stream.depth, width)
        sizes = 2 * [Product(SIZE_BITS, self._factor.bit_length(), is_signed=False)]
        lines = -(-core.latency_lines // self._factor)
        return [
            replace(
                core,
                parameters=parameters,
                settings=size_settings(stream) | {**core.settings},
                line_buffers=[*core.line_buffers, line],
                products=sizes * (self._factor.bit_count() > 1),
                latency_lines=lines,
            )
        ]


class Epir(Fem):
    """Wu's edge-preserving refinement: as fem, and then a sweep along a block's dominant edge."""

    name = "epir"
    options: EpirOptions
    usual_window = 5, 2
