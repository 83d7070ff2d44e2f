"""What motion-compensated deinterlacers share: a search, and the fields' samples along it."""

from collections.abc import Mapping
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from goldpel.blocks.core import Core, Memory, line_capacity
from goldpel.blocks.deinterlace.base import Deinterlacer, FieldOptions
from goldpel.blocks.method import Window
from goldpel.blocks.motion import resources
from goldpel.blocks.motion.compensation import compensate, compensate_fast, per_pixel
from goldpel.blocks.motion.scene import BLOCK_ROWS, COST_FRACTION, LEVEL
from goldpel.blocks.motion.search import VECTOR_BITS, Matches, Search, SearchOptions
from goldpel.fixed.signal import Array, Signal
from goldpel.video.format import Stream, VideoFormat


class Motion:
    """One field's motion. `motion(-1, 2)` is `lines(-1, 2)`, moved along each block's vector."""

    def __init__(self, window: Window[Any], matches: Matches) -> None:
        self._window = window
        self._parity = window.parity or 0
        self._count = window.stream.rows(1 - self._parity)
        self.vectors, self.costs = matches.vectors, matches.costs

    def __call__(self, time: int, down: int) -> Signal:
        return compensate(self._window[time], self._field_rows(time, down), time * self.vectors)

    def samples(self, time: int, down: int) -> Array:
        """For kernels, whose windows hold arrays: the raw values of `self(time, down)`."""
        rows = self._field_rows(time, down)
        return compensate_fast(self._window[time], rows, time * self.vectors)

    def in_frame(self, frame: Signal, time: int, down: int) -> Signal:
        """Likewise, from a whole frame."""
        first = 1 - self._parity + down
        rows = range(first, first + 2 * self._count, 2)
        return compensate(frame, rows, time * self.vectors * (1, 2))

    @property
    def mismatch(self) -> Signal:
        """The mean absolute difference that the block's vector leaves, in 8-bit levels."""
        raw = per_pixel(self.costs, self._count, self._window.stream.width).astype(np.int64)
        return Signal(raw[None], COST_FRACTION, 0, 255 * LEVEL)

    def _field_rows(self, time: int, down: int) -> range:
        if (time + down) % 2 == 0:
            raise ValueError(f"the field at {time} has no line {down} below a missing one")
        first = (1 - self._parity + down) // 2
        return range(first, first + self._count)


class CompensatedOptions(FieldOptions, SearchOptions):
    pass


class Compensated(Deinterlacer):
    options: CompensatedOptions
    neighbours: tuple[int, ...] = (-2, -1, 1)
    mixes_components = True

    moved_rows: Mapping[int, int] = {-1: 1, 1: 1}
    """How many compensated rows of each field the hardware sees at once."""

    reads_costs = False

    def configure(self) -> VideoFormat:
        result = super().configure()
        self.search = Search(self.source, self.options)
        return result

    def motion(self, window: Window[Signal] | Window[Array]) -> Motion:
        """Call it once for each picture: a search starts from the last one's vectors."""
        own: Window[Any] = window
        raws = own.map(attrgetter("raw")) if isinstance(own[0], Signal) else own
        if raws[0].size:
            return Motion(own, self.search(raws))
        blocks = self.search.blocks(own.stream)
        return Motion(own, Matches(np.zeros((*blocks, 2), np.int16), np.zeros(blocks, np.int32)))

    def cores(self, stream: Stream) -> list[Core]:
        [core] = super().cores(stream)
        lowest = max(self.search.reach(stream).y + 1, max(self.rows.values()) // 2)
        core = replace(
            core,
            parameters={**core.parameters, **self.search.parameters(stream)},
            side_ports=self.search.side_ports(stream),
            line_buffers=[],
            latency_lines=BLOCK_ROWS + lowest,
        )
        return [self._with_shell(core, stream)]

    def _with_shell(self, core: Core, stream: Stream) -> Core:
        """As in motion_shell.sv."""
        pixel, width = len(stream.components) * stream.depth, line_capacity(stream.width)
        longest = self.search.reach(stream)
        reaches = {time: (abs(time) * longest.y + 1) // 2 for time in (0, *self.neighbours)}
        searched = [reach for time, reach in reaches.items() if time <= 1]
        if self.search.kind == "full":
            core = resources.with_full_search(core, longest, searched, width)
        else:
            core = resources.with_candidate_search(core, self.search.kind, searched, width)
        for time, reach in reaches.items():
            if taps := max(self.rows.get(time, 0), self.moved_rows.get(time, 0)):
                ahead = max(2 * BLOCK_ROWS - taps // 2, 1) if time <= 1 else 1
                core = resources.with_moved_window(core, pixel, taps, reach, ahead, width)
        match_bits = 2 * VECTOR_BITS + resources.COST_BITS * self.reads_costs
        # The queue of pairs and the interleaver; then a queue and a row of matches.
        matches = 2 * [resources.block_row(match_bits, width)]
        return resources.adding(
            core, [Memory(2 * pixel, width // 2), Memory(pixel, width), *matches]
        )
