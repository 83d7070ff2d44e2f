"""Wu's conversion: the later frame's blocks are thrown back along their vectors."""

from dataclasses import replace

import numpy as np

from goldpel.blocks.core import Core, Memory, Product, band_memory, line_capacity
from goldpel.blocks.method import Window
from goldpel.blocks.motion import resources
from goldpel.blocks.motion.compensation import per_pixel
from goldpel.blocks.motion.scene import BLOCK_ROWS
from goldpel.blocks.motion.search import VECTOR_BITS
from goldpel.blocks.refine.engine import EdgeOptions, Engine, HoleOptions
from goldpel.blocks.retime.compensated import Compensated, MotionRetimeOptions
from goldpel.blocks.timing import temporal_phase
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp
from goldpel.options import like
from goldpel.video.format import Stream


class Mci(Compensated):
    """Projection along block vectors; a hole shows the earlier frame."""

    name = "mci"
    steps = 1
    mixes_pixels = False

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        return path.output(self.project(path, window)[0], self.source_format)

    def project(self, path: Datapath, window: Window[Signal]) -> tuple[Signal, Array]:
        """Also gives the holes and overlaps. Of pixels that land together, the last one stays."""
        stream, earlier, later = window.stream, window[0].raw, window[1].raw
        phase = temporal_phase(path, window, self.timing.period)
        vectors = self.vector_signals(stream, self.vectors(path, window, earlier, later))
        about = "how far a block is thrown, in whole pixels"
        shifts = [
            clamp(
                path.node("shift", (phase - 1) * vector, 0, about, fractions=range(1)), -most, most
            )
            for vector, most in zip(vectors, self.search.reach(stream), strict=True)
        ]
        if not (earlier.size and phase.raw):
            return window[0], np.zeros(earlier.shape[-2:] if earlier.size else (0, 0), bool)
        height, width = earlier.shape[-2:]
        across, down = (
            per_pixel(np.rint(s.raw[0]).astype(np.int32), height, width) for s in shifts
        )
        y, x = np.arange(height)[:, None] + down, np.arange(width) + across
        lands = (y >= 0) & (y < height) & (x >= 0) & (x < width)
        targets = (y * width + x)[lands]
        source = np.full(height * width, -1)
        np.maximum.at(source, targets, np.flatnonzero(lands))
        hits = np.bincount(targets, minlength=source.size).reshape(height, width)
        thrown = later.reshape(len(later), -1)[:, source].reshape(later.shape)
        path.cover(
            "landing",
            lambda: {
                "hole": (hits == 0).any(),
                "overlap": (hits > 1).any(),
                "outside": not lands.all(),
            },
        )
        return Signal.of(np.where(hits > 0, thrown, earlier), self.source_format), hits != 1

    def cores(self, stream: Stream) -> list[Core]:
        return [self.projecting_core("retime_mci", stream)]

    def projecting_core(self, module: str, stream: Stream, flags: int = 0) -> Core:
        """`flags` are the bits beside each pixel that mark holes and overlaps."""
        core, reach = self.searching_core(module, stream), self.search.reach(stream).y + 1
        pixel = len(stream.components) * stream.depth
        buffers = [
            band_memory(pixel + flags, BLOCK_ROWS, reach, stream.width),
            Memory(pixel, (BLOCK_ROWS + 2) * line_capacity(stream.width)),
            resources.block_row(2 * VECTOR_BITS, line_capacity(stream.width)),
        ]
        product = Product(VECTOR_BITS, self.nodes["moment"].format.fraction + 2)
        core = resources.adding(core, buffers, 2 * [product])
        return replace(core, latency_lines=BLOCK_ROWS + 2 * reach)


class GirMciOptions(MotionRetimeOptions, HoleOptions):
    margin = like(HoleOptions.margin, default=4)


class ErirMciOptions(GirMciOptions, EdgeOptions):
    pass


class GirMci(Mci):
    """Projection, with holes and overlaps concealed by Wu's generic refinement."""

    name = "gir"
    options: GirMciOptions
    clocks_per_pixel = 20

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        return Engine(self, self.options).model(path, *self.project(path, window), window.state)

    def cores(self, stream: Stream) -> list[Core]:
        own, engine = (
            self.projecting_core("retime_refine", stream, flags=2),
            Engine(self, self.options).core("", stream),
        )
        return [
            replace(
                own,
                parameters={**own.parameters, **engine.parameters},
                settings={**own.settings, **engine.settings},
                line_buffers=[*own.line_buffers, *engine.line_buffers],
                parts={**own.parts, **engine.parts},
                latency_lines=own.latency_lines + engine.latency_lines,
            )
        ]


class ErirMci(GirMci):
    """Projection, with holes and overlaps concealed along a block's dominant edge."""

    name = "erir"
    options: ErirMciOptions
