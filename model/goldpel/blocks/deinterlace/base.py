"""What all deinterlacers share: the field's own lines pass unchanged; a method fills the rest."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar

import numpy as np

from goldpel.blocks.core import Core, Memory, Product, Setting, line_capacity, size_settings
from goldpel.blocks.facets import RtlMethod
from goldpel.blocks.method import Timing, Window
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Options, one_of, option
from goldpel.video.clip import weave
from goldpel.video.format import Stream, VideoFormat


class Lines:
    """The lines around each missing one. `lines(-1, 2)` is the previous field, two lines down."""

    def __init__(self, window: Window[Signal]) -> None:
        self.window = window
        self.parity = window.parity or 0
        self.field = window[0]

    def __call__(self, time: int, down: int) -> Signal:
        return self.window[time].take(field_rows(self.window.stream, self.parity, time, down), -2)


def field_rows(stream: Stream, parity: int, time: int, down: int) -> Array:
    """For each missing line, the row of the field at `time` that lies `down` frame lines below it.

    Beyond the picture, a field repeats its own first or last row.
    """
    if (time + down) % 2 == 0:
        raise ValueError(f"the field at {time} has no line {down} below a missing one")
    frame_rows = np.arange(1 - parity, stream.height, 2) + down
    return np.clip(frame_rows // 2, 0, stream.rows((parity + time) % 2) - 1)


class FieldOptions(Options):
    rate = option(
        one_of("field", "frame"),
        "field",
        "a frame for each field, or each frame",
        ("field", "field", "frame"),
    )


class FieldMethod(RtlMethod):
    """Makes a frame from each field, in a core that is built on `field_shell`."""

    block = "deinterlace"
    options: FieldOptions
    example = (VideoFormat(1920, 1080, field_order="tff"), {})

    rows: ClassVar[dict[int, int]] = {0: 2}
    """How many rows of each field the hardware sees at once."""

    kept_field: ClassVar[int] = 0
    """At frame rate, the field that gives the frame: 0 for the first in time, 1 for the second."""

    has_lanes: ClassVar[bool] = False
    """Whether its core can take several pixels a clock."""

    def configure(self) -> VideoFormat:
        if not self.source.interlaced:
            raise GoldpelError(
                "its input is progressive; if the source is interlaced but not marked so, "
                "add --field-order tff or --field-order bff"
            )
        if self.options.rate == "frame":
            self.timing = Timing(dropped_parity=self.source.parities[1 - self.kept_field])
        rate = self.source.rate * (2 if self.options.rate == "field" else 1)
        return replace(self.source, field_order="progressive", rate=rate)

    def parameters(self) -> dict[str, int]:
        """Parameters beyond the nodes and those of every deinterlacer."""
        return {}

    def products(self) -> list[Product]:
        """The multipliers of one component."""
        return []

    def settings(self) -> dict[str, Setting]:
        """Run-time inputs beyond those of every deinterlacer."""
        return {}

    def cores(self, stream: Stream) -> list[Core]:
        count, max_width = len(stream.components), line_capacity(stream.width)
        # Each field's newest row arrives on its port. One more line waits to be interleaved.
        lines = [*(rows - 1 for rows in self.rows.values() if rows > 1), 1]
        kept = self.timing.keeps(0) | self.timing.keeps(1) << 1
        core = Core(
            f"deinterlace_{self.name}",
            self.source_format,
            parameters={
                "COMPONENTS": count,
                "DEPTH": stream.depth,
                "MAX_WIDTH": max_width,
                **{n.upper(): node for n, node in self.nodes.items() if node.kind != "constant"},
                **self.parameters(),
            },
            settings={
                **size_settings(stream),
                "keep_fields": Setting(
                    2, kept, "The fields that give a frame: bit 0 top, bit 1 bottom"
                ),
                **self.settings(),
            },
            line_buffers=[Memory(each * count * stream.depth, max_width) for each in lines],
            products=count * self.products(),
            latency_lines=max(self.rows.values()) // 2,
            lane_parameters={} if self.has_lanes else None,
        )
        return [core]


class Deinterlacer(FieldMethod):
    @abstractmethod
    def missing(self, path: Datapath, lines: Lines) -> Signal:
        """The missing lines, before the last rounding."""

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        lines = Lines(window)
        missing = path.output(self.missing(path, lines), self.source_format)
        return Signal.of(weave(window[0].raw, missing.raw, lines.parity), self.source_format)
