"""Interpolation down and in time along local motion, which also converts between standards."""

from dataclasses import replace
from fractions import Fraction
from typing import ClassVar

from goldpel.blocks.core import Core, Product, Setting
from goldpel.blocks.deinterlace.base import FieldMethod, FieldOptions
from goldpel.blocks.deinterlace.interlacer import Interlacer
from goldpel.blocks.deinterlace.planar_shift import line_pairs
from goldpel.blocks.method import Timing, Window
from goldpel.blocks.timing import check_terms, period_settings, temporal_phase
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Signal
from goldpel.options import integer, number, one_of, option
from goldpel.video.clip import weave
from goldpel.video.format import MAX_SIZE, Stream, VideoFormat

# The lines and the field rate may each grow this many times, and the lines may shrink as much.
MOST_CHANGE = 4


class ConversionOptions(FieldOptions):
    model = option(
        one_of("planar", "cylindrical"),
        "planar",
        "planar, or cylindrical, which also fits the surfaces of fast vertical motion",
        ("planar", "cylindrical"),
    )
    lines: int | None = option(
        integer(2, MAX_SIZE),
        None,
        "give interlaced frames of this height",
        (*range(2, 49), *[None] * 20),
    )
    field_rate: Fraction | None = option(
        number(Fraction(1, 1000), 1000),
        None,
        "give interlaced frames at this many fields a second, such as 50 or 60000/1001",
        lambda random: random.choice(
            [None, None, "60000/1001", 50, 30, 200, random.randint(30, 120)]
        ),
    )


class VerticoTemporal(FieldMethod):
    """Follows motion from a nine-term fit to two fields; also converts line and field rates."""

    name = "vertico-temporal"
    options: ConversionOptions
    neighbours = (-1, 1)
    rows: ClassVar = {0: 4, -1: 3, 1: 3}
    example = (VideoFormat(720, 576, field_order="tff"), {"lines": 480, "field_rate": "60000/1001"})

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        stream, phase = window.stream, temporal_phase(path, window, self.timing.period)
        pairs = line_pairs(path, window, phase, self.has_cylinders)
        kept, missing = (path.output(lines, self.source_format) for lines in pairs)
        woven = weave(kept.raw, missing.raw, window.parity or 0)[..., : stream.height, :]
        frame = Signal.of(woven, self.source_format)
        if window.result_parity is None:
            return frame
        field = self._interlacer(stream).field(path, frame, window.result_parity)
        return path.output(field, self.source_format)

    def configure(self) -> VideoFormat:
        frames, source = super().configure(), self.source
        if self.options.lines is None and self.options.field_rate is None:
            return frames
        if self.options.rate != "field":
            raise GoldpelError("lines and field_rate give interlaced frames; drop rate=frame")
        lines = self.options.lines or source.height
        if not source.height <= lines * MOST_CHANGE <= source.height * MOST_CHANGE**2:
            raise GoldpelError(
                f"{source.height} lines to {lines} is outside 1/{MOST_CHANGE} to {MOST_CHANGE} "
                "times; add a scale stage for the rest"
            )
        self.timing = Timing(self._period())
        aspect = source.aspect and source.aspect * lines / source.height
        return replace(source, height=lines, rate=source.rate / self.timing.period, aspect=aspect)

    def _period(self) -> Fraction:
        fields = 2 * self.source.rate
        period = fields / (self.options.field_rate or fields)
        # Below 2, even a clip of one frame gives a whole frame.
        if not Fraction(1, MOST_CHANGE) <= period < 2:
            raise GoldpelError(
                f"the input has {fields} fields a second; give a field_rate above {fields / 2} "
                f"and up to {fields * MOST_CHANGE}"
            )
        check_terms(period, fields, "field_rate")
        return period

    def _interlacer(self, stream: Stream) -> Interlacer:
        ratio = Fraction(self.source.height, self.result.height)
        return Interlacer(stream, self.result_stream(stream), ratio)

    @property
    def has_cylinders(self) -> bool:
        return self.options.model == "cylindrical"

    def parameters(self) -> dict[str, int]:
        return {"CYLINDERS": True} if self.has_cylinders else {}

    def settings(self) -> dict[str, Setting]:
        return period_settings(self.timing.period)

    def products(self) -> list[Product]:
        term, tensor, estimate = (
            self.nodes[name].format.signed_width for name in ("term", "tensor", "estimate")
        )
        phase, velocity, drift, blend = (
            self.nodes[name].format.fraction + 2
            for name in ("moment", "velocity", "drift", "blend")
        )
        pixel, offset = self.source.depth + 2, max(velocity, drift)
        fit = (
            18 * [Product(term, term)]
            + 6 * [Product(tensor, tensor)]
            + 2 * [Product(phase, velocity)]
        )
        samples = 6 * [Product(pixel, offset)] + 3 * [Product(pixel + offset - 2, offset + 1)]
        in_time = [Product(estimate + 1, phase + 1)] + 2 * [Product(pixel + 1, phase)]
        return fit + samples + in_time + 2 * [Product(estimate + 1, blend)]

    def cores(self, stream: Stream) -> list[Core]:
        [core] = super().cores(stream)
        frames = replace(core, module="deinterlace_vertico_temporal")
        if (first := self.result.parities[0]) is None:
            return [frames]
        return [frames, self._interlacer(stream).core(Datapath(self.nodes), first)]
