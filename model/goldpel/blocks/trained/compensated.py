"""The trained deinterlacer, and a second class filter over fields that follow the motion."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from goldpel.blocks.core import Core, Memory, line_capacity
from goldpel.blocks.deinterlace.base import Lines
from goldpel.blocks.deinterlace.film import Verdict
from goldpel.blocks.method import Window
from goldpel.blocks.motion import pyramid
from goldpel.blocks.motion.history import range_option, remember, with_history
from goldpel.blocks.trained import moved_kernel
from goldpel.blocks.trained.deinterlace import TrainedDeinterlacer, TrainedFieldOptions
from goldpel.blocks.trained.filter_kernel import Filtering, prepare
from goldpel.blocks.trained.moved_features import CORRECTION, Moved, moved_features, moved_fields
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp
from goldpel.options import Pair, like
from goldpel.video.format import Stream


class CompensatedFieldOptions(TrainedFieldOptions):
    range = range_option("128x48")
    correction = like(CORRECTION.weights.option(), about="likewise, for the second filter")


class TrainedCompensated(TrainedDeinterlacer):
    """The trained deinterlacer, corrected by a filter over fields that follow the motion.

    Sub-sampled chroma is not corrected.
    """

    name = "trained-mc"
    options: CompensatedFieldOptions
    clocks_per_pixel = 2

    def refined(self, path: Datapath, lines: Lines, video: Signal, is_still: Array) -> Signal:
        if lines.window.stream.name:
            return video
        estimate = path.output(video, self.source_format)
        moved = self.moved(path, lines.window)
        found = moved_features(lines, moved, estimate, is_still, self.source.depth)
        return clamp(CORRECTION.filtered(path, self.options.correction, found), 0, self.source.peak)

    def moved(self, path: Datapath, window: Window[Signal]) -> Moved:
        """Call it once for each field, in order."""
        if not window[0].raw.size:
            return moved_fields(path, window.pictures, np.zeros((1, 1, 2), np.int64))
        fields, vectors = self._search(window.map(lambda signal: signal.raw))
        signals = {time: Signal.of(raw, self.source_format) for time, raw in fields.items()}
        return moved_fields(path, signals, vectors)

    def _search(self, window: Window[Array]) -> tuple[dict[int, Array], Array]:
        """Between the fields before and after, which have the same lines."""
        kept = remember(window, self._size.y)
        motion = pyramid.search(kept[-1].pyramid, kept[1].pyramid, pyramid.MIDWAY, self._reach)
        return {time: each.samples for time, each in kept.items()}, motion.vectors

    @property
    def _size(self) -> Pair:
        """The core keeps no more of a top field than a bottom one has."""
        return Pair(self.source.width, self.source.height // 2)

    @property
    def _reach(self) -> Pair:
        """Over two fields, in their own pixels and rows."""
        return Pair(2 * self.options.range.x, self.options.range.y)

    def refine(self, window: Window[Array], frame: Array, film: Verdict) -> None:
        if not window.stream.name:
            moved = moved_kernel.move(*self._search(window), self.nodes)
            moved_kernel.correct(window, frame, *moved, self._correcting, film)

    def skip(self, window: Window[Array]) -> None:
        super().skip(window)
        if not window.stream.name:
            remember(window, self._size.y)

    @cached_property
    def _correcting(self) -> Filtering:
        return prepare(CORRECTION, self.nodes, self.options.correction, self.source.depth)

    def cores(self, stream: Stream) -> list[Core]:
        [core] = super().cores(stream)
        if stream.name:
            parameters = {name: each for name, each in core.parameters.items() if name != "MOVED"}
            return [replace(core, module="deinterlace_trained", parameters=parameters)]
        word = 4 * len(stream.components) * stream.depth + 3
        lines = [*core.line_buffers, Memory(2 * word, line_capacity(stream.width))]
        core = replace(core, module="deinterlace_trained_mc", line_buffers=lines)
        core = CORRECTION.added_to(core, stream, self.nodes, self.options.correction)
        return [with_history(core, self, stream, self._size.y, self._size, self._reach)]
