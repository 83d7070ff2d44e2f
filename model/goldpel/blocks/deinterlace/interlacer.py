"""Takes one field, of any height, from each frame, by the vertical pass of the scaler."""

from dataclasses import dataclass
from fractions import Fraction

from goldpel.blocks.core import Core, Memory, Setting, Table, line_capacity
from goldpel.blocks.scale.axis import Axis, Sampling, origin_of
from goldpel.blocks.scale.filters import BICUBIC
from goldpel.blocks.scale.polyphase_core import POSITION_INTEGER_BITS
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
            zero_edges=False,
        ).sample(path, min(self.source.depth + 4, 16))

    def core(self, path: Datapath, first_parity: int) -> Core:
        top, bottom = self._sampling(path, 0), self._sampling(path, 1)
        count, depth = len(self.source.components), self.source.depth
        coeff, output = path.nodes["coeff"].format, path.nodes["output"]
        max_width = line_capacity(self.source.width)
        position_bits = POSITION_INTEGER_BITS + top.step.fraction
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
                "width": Setting.size(self.source.width),
                "in_height": Setting.size(self.source.height),
                "out_height": Setting.size(self.result.height),
                "bottom_first": Setting(1, first_parity),
                "step": Setting(position_bits, int(top.step.raw)),
                "start_top": Setting(position_bits, int(top.start.raw)),
                "start_bottom": Setting(position_bits, int(bottom.start.raw)),
                "bank": Setting(1, 0),
            },
            tables={"coeff": Table(top.table.raw, coeff)},
            role="lines",
            line_buffers=[Memory(count * top.taps * depth, max_width)],
            products=count * top.taps * [(depth + 1, coeff.signed_width)],
            latency_lines=int(bottom.start.raw) >> top.step.fraction,
        )
