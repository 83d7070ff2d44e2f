"""Takes one field, of any height, from each frame, by the vertical pass of the scaler."""

from dataclasses import dataclass
from fractions import Fraction

from goldpel.blocks.core import (
    FIRST_BANK,
    SIZE_BITS,
    Core,
    Memory,
    Product,
    Setting,
    Table,
    line_capacity,
    size_settings,
)
from goldpel.blocks.scale.axis import Axis, Sampling, origin_of
from goldpel.blocks.scale.filters import BICUBIC
from goldpel.blocks.scale.polyphase_core import position
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Signal, weighted_sum
from goldpel.video.format import Stream

PHASES = 64


@dataclass(frozen=True)
class Interlacer:
    source: Stream
    result: Stream
    ratio: Fraction
    """Input lines for each line of the result's frames."""

    def field(self, path: Datapath, frame: Signal, parity: int) -> Signal:
        down = self._sampling(path, parity)
        return weighted_sum(frame, down.first, down.table, down.phases, -2)

    def _sampling(self, path: Datapath, parity: int) -> Sampling:
        ratio, stretch = self.ratio, max(self.ratio, Fraction(1))
        top = origin_of(ratio, (ratio - 1) / 2, self.source.spacing.y, self.source.origin.y, None)
        return Axis(
            BICUBIC,
            self.result.rows(parity),
            top + parity * ratio,
            2 * ratio,
            BICUBIC.taps_for(stretch),
            PHASES,
            stretch,
            rounds_phase=True,
            reverses_taps=False,
        ).sample(path, min(self.source.depth + 4, 16))

    def core(self, path: Datapath, first_parity: int) -> Core:
        top, bottom = self._sampling(path, 0), self._sampling(path, 1)
        count, depth = len(self.source.components), self.source.depth
        coeff, output = path.nodes["coeff"].format, path.nodes["output"]
        max_width = line_capacity(self.source.width)
        return Core(
            "frame_interlacer",
            output.format,
            parameters={
                "COMPONENTS": count,
                "DEPTH": depth,
                "MAX_WIDTH": max_width,
                "TAPS": top.taps,
                "PHASES": PHASES,
                "STEP_FRAC": top.step.fraction,
                "COEFF": coeff,
                "OUTPUT": output,
            },
            settings={
                "width": size_settings(self.source)["width"],
                "in_height": Setting(SIZE_BITS, self.source.height, "Lines in an input frame"),
                "out_height": Setting(SIZE_BITS, self.result.height, "Lines in an output frame"),
                "bottom_first": Setting(1, first_parity, "The first field out is a bottom one"),
                "step": position(top.step, "Input lines for each line of a field"),
                "start_top": position(top.start, "Position of a top field's first line's last tap"),
                "start_bottom": position(bottom.start, "As start_top, in a bottom field"),
                "bank": FIRST_BANK,
            },
            tables={"coeff": Table(top.table.raw, coeff)},
            role="lines",
            line_buffers=[Memory(count * top.taps * depth, max_width)],
            products=count * top.taps * [Product(depth + 1, coeff.signed_width)],
            latency_lines=int(bottom.start.raw) >> top.step.fraction,
        )
