"""What all frame-rate converters share: when each output is due."""

from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import ClassVar

from goldpel.blocks.core import Core, Setting
from goldpel.blocks.method import Method
from goldpel.blocks.timing import check_terms, period_settings
from goldpel.errors import GoldpelError
from goldpel.options import Option, number
from goldpel.video.format import Stream, VideoFormat

MOST_CHANGE = 16

TIMING_OPTIONS = (
    Option("rate", number(Fraction(1, 1000), 1000), None, "frames a second: 60, or 60000/1001"),
    Option(
        "factor", number(Fraction(1, MOST_CHANGE), MOST_CHANGE), None, "instead of rate: 2, 5/2"
    ),
)


class Retimer(Method):
    block = "retime"
    option_list: ClassVar[tuple[Option, ...]] = TIMING_OPTIONS
    neighbours: ClassVar[tuple[int, ...]] = (1,)
    holds_ends = True
    example = (VideoFormat(1920, 1080, rate=Fraction(24)), {"rate": 60})

    mixes_pixels: ClassVar[bool] = True
    """If it only copies them, its core has no output to round."""

    def configure(self) -> VideoFormat:
        source = self.source
        if source.interlaced:
            raise GoldpelError("its input is interlaced; put a deinterlace stage before it")
        if (self.options["rate"] is None) == (self.options["factor"] is None):
            raise GoldpelError("give one of rate and factor, as in rate=60 or factor=2")
        if not Fraction(1, MOST_CHANGE) <= self.period <= MOST_CHANGE:
            raise GoldpelError(
                f"the input has {source.rate} frames a second; give a rate from "
                f"{source.rate / MOST_CHANGE} to {source.rate * MOST_CHANGE}"
            )
        check_terms(self.period, source.rate, "rate")
        return replace(source, rate=source.rate / self.period)

    @property
    def period(self) -> Fraction:
        return 1 / Fraction(self.options["factor"] or self.options["rate"] / self.source.rate)

    @classmethod
    def draw_options(cls, random: Random) -> dict[str, object]:
        if random.random() < 0.5:
            return {"factor": random.choice([2, 2, 3, 1, "5/2", "2/3", "2/5"])}
        return {"rate": random.choice([60, "60000/1001", 30, 24, 10])}

    def plain_core(self, module: str, stream: Stream) -> Core:
        """With the parameters and settings that every converter has."""
        nodes = {
            name.upper(): node
            for name, node in self.nodes.items()
            if self.mixes_pixels or node.kind != "output"
        }
        sizes = {"width": Setting.size(stream.width), "height": Setting.size(stream.height)}
        return Core(
            module,
            self.source_format,
            parameters={"COMPONENTS": len(stream.components), "DEPTH": stream.depth, **nodes},
            settings=sizes | period_settings(self.period),
        )
