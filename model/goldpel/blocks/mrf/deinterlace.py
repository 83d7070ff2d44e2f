"""Deinterlacing in which a motion-compensated pixel has to fit its surroundings to be used."""

from dataclasses import replace

import numpy as np

from goldpel.blocks.core import Core
from goldpel.blocks.deinterlace.base import Deinterlacer, Lines, field_rows
from goldpel.blocks.deinterlace.compensated import CompensatedOptions
from goldpel.blocks.deinterlace.mc import Mc
from goldpel.blocks.method import Window
from goldpel.blocks.mrf.cliques import Geometry, Lattice
from goldpel.blocks.mrf.engine import CLOCKS_PER_PIXEL, Engine, MrfOptions
from goldpel.blocks.mrf.field import flags
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal
from goldpel.options import integer, like, option
from goldpel.video.clip import weave
from goldpel.video.format import Stream, VideoFormat

_MOVED_FRACTION = 5  # Quarters across and eighths down.


class MrfFieldOptions(CompensatedOptions, MrfOptions):
    temperature = like(MrfOptions.temperature, default=100)
    seed = MrfOptions.seed
    trust: int | None = option(
        integer(0, 255),
        None,
        "keep a block's moved pixels up to this mismatch, in 8-bit levels; 4 suits most video",
        (None, None, 4, 60, 80),
    )


class Mrf(Deinterlacer):
    """Li's Markov random field: an edge pixel takes the spatial or moved value that fits best."""

    name = "mrf"
    options: MrfFieldOptions
    neighbours = Mc.neighbours
    mixes_components = True
    clocks_per_pixel = CLOCKS_PER_PIXEL

    def configure(self) -> VideoFormat:
        result = super().configure()
        options = {n: value for n, value in self.options if n in CompensatedOptions.declared}
        trust = self.options.trust
        options |= (
            {"protection": "none"}
            if trust is None
            else {"protection": "threshold", "threshold": trust}
        )
        self._mc = Mc(
            self.source, options, self.precision.only("compensated", "mismatch", "output")
        )
        vars(self.options).update(
            (n, v) for n, v in self._mc.options if n in CompensatedOptions.declared
        )
        self._engine = Engine(
            self, self.options, result.width, Geometry.of(16, are_published=False)
        )
        return result

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        """Where the search starts, and what a pixel that is on no edge keeps."""
        return (lines(0, -1) + lines(0, 1)) / 2

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        moved, start = self._mc.model(path, window), super().model(path, window)
        frame, searched = self._engine.model(
            path, moved, start, self._known(window.parity), window.state
        )
        could_move = searched | (moved.raw != start.raw)[..., :1, :, :]
        is_moved = could_move & (frame.raw == moved.raw)[..., :1, :, :]
        about = "1 where a searched or trusted pixel has its motion-compensated candidate's value"
        path.node("motion_map", flags(is_moved), 0, about, fractions=range(1))
        return frame

    def kernel(self, window: Window[Array]) -> Array:
        field, parity, path = window[0], window.parity or 0, Datapath(self.nodes)

        def completed(sums: Array, fraction: int, *nodes: str) -> Array:
            missing = Signal(sums, fraction, 0, self.source.peak << fraction)
            for name in nodes:
                missing = path.node(name, missing, 0, "")
            return weave(field, missing.raw.astype(field.dtype), parity)

        motion = self._mc.motion(window)
        both = motion.samples(-1, 0).astype(np.int32) + motion.samples(1, 0)
        moved = completed(both, _MOVED_FRACTION + 1, "compensated", "output")
        above, below = (field[:, field_rows(window.stream, parity, 0, down)] for down in (-1, 1))
        start = completed(above.astype(np.int32) + below, 1, "output")
        if self.options.trust is not None:
            missing = slice(1 - parity, None, 2)
            is_wrong = self._mc.is_wrong(path, motion)
            moved[:, missing] = np.where(is_wrong, start[:, missing], moved[:, missing])
        return self._engine.kernel(moved, start, self._known(parity), window.state)

    def cores(self, stream: Stream) -> list[Core]:
        [moved] = self._mc.cores(stream)
        moved = replace(moved, parameters={**moved.parameters, "MARKS_FIELD": True})
        return [moved, self._engine.core(stream, self._known(0))]

    def _known(self, parity: int | None) -> Lattice:
        return Lattice(parity or 0, spacing=1, trusts=self.options.trust is not None)
