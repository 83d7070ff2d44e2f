"""Motion-compensated deinterlacing, with the classic protections against wrong vectors."""

from dataclasses import replace

import numpy as np

from goldpel.blocks.core import Core, Setting, SidePort, Source, line_capacity
from goldpel.blocks.deinterlace.base import Lines
from goldpel.blocks.deinterlace.compensated import Compensated, CompensatedOptions, Motion
from goldpel.blocks.method import Window
from goldpel.blocks.motion.resources import with_moved_window
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, median, where
from goldpel.options import integer, one_of, option
from goldpel.video.format import Stream, VideoFormat

PROTECTIONS = ("none", "threshold", "median", "recursive")


class McOptions(CompensatedOptions):
    protection = option(one_of(*PROTECTIONS), "threshold", ", ".join(PROTECTIONS), PROTECTIONS)
    threshold = option(
        integer(0, 255), 24, "the mismatch, in 8-bit levels, that is trusted", (0, 24, 60, 80, 255)
    )


class Mc(Compensated):
    """Fills each missing pixel from the fields around it, along a motion vector."""

    name = "mc"
    options: McOptions

    def configure(self) -> VideoFormat:
        self.reads_costs = self.options.protection == "threshold"
        self.moved_rows = {} if self.options.protection == "recursive" else self.moved_rows
        return super().configure()

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        motion = self.motion(lines.window)
        above, below = lines(0, -1), lines(0, 1)
        if self.options.protection == "recursive":
            return self._recursive(path, lines, motion)

        moved = (motion(-1, 0) + motion(1, 0)) / 2
        moved = path.node("compensated", moved, 1, "the candidate, fetched along the vector")
        if self.options.protection == "median":
            return median(above, below, moved)
        if self.options.protection == "none":
            return moved
        is_wrong = self.is_wrong(path, motion)
        path.cover("vector", lambda: {"trusted": not is_wrong.all(), "refused": is_wrong.any()})
        return where(is_wrong, (above + below) / 2, moved)

    def is_wrong(self, path: Datapath, motion: Motion) -> Array:
        mismatch = path.node("mismatch", motion.mismatch, 2, "what the block's vector leaves")
        return -mismatch < -self.options.threshold

    def _recursive(self, path: Datapath, lines: Lines, motion: Motion) -> Signal:
        """Trust the last output as far as it foretells the lines that this field has."""
        window = lines.window
        black = np.zeros(
            (*window[0].raw.shape[:-2], window.stream.height, window.stream.width), int
        )
        window.state["previous"] = window.state.get("frame", black)
        previous = Signal.of(window.state["previous"], self.source_format)
        upper, moved, lower = (motion.in_frame(previous, -self._age, down) for down in (-1, 0, 1))
        above, below = lines(0, -1), lines(0, 1)

        moved = path.node("compensated", moved, 1, "the candidate, fetched along the vector")
        # Under the mean of the two errors, so that a still scene's error dies away.
        error = (abs(above - upper) + abs(below - lower)) * 3 / 8
        leeway = path.node("leeway", error, 1, "how far the candidate may be corrected")
        average = (above + below) / 2
        is_held = leeway < abs(average - moved)
        path.cover("correction", lambda: {"whole": not is_held.all(), "limited": is_held.any()})
        return median(moved - leeway, average, moved + leeway)

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        frame = super().model(path, window)
        if self.options.protection == "recursive":
            window.state["frame"] = frame.raw
        return frame

    @property
    def _age(self) -> int:
        """Of the last output frame, in fields."""
        return 1 if self.options.rate == "field" else 2

    def parameters(self) -> dict[str, int]:
        return {"PROTECTION": PROTECTIONS.index(self.options.protection), "AGE": self._age}

    def settings(self) -> dict[str, Setting]:
        about = "A block's vector is trusted up to this mismatch, in 8-bit levels"
        return {"threshold": Setting(8, self.options.threshold, about)}

    def cores(self, stream: Stream) -> list[Core]:
        [core] = super().cores(stream)
        used = self.options.protection == "recursive"
        frame = SidePort(stream.depth, used, True, stream.width, stream.height, stream.components)
        if used:
            bits, reach = len(stream.components) * stream.depth, self.search.reach(stream).y
            width = line_capacity(stream.width)
            core = with_moved_window(core, bits, 3, self._age * reach, 2, width)
        return [
            replace(
                core,
                side_ports={
                    **core.side_ports,
                    "previous": frame._replace(source=Source.LAST_OUTPUT),
                },
            )
        ]
