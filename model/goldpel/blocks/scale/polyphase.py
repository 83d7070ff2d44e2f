"""The separable polyphase scaler."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random
from typing import ClassVar

from goldpel.blocks.scale import filters
from goldpel.blocks.scale.axis import Axis, Sampling, origin_of
from goldpel.blocks.scale.resampler import Resampler
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.options import Option, Pair, boolean, integer, number, one_of, pair
from goldpel.video.format import MAX_SIZE, Stream, VideoFormat

LEAST_FACTOR, GREATEST_FACTOR = Fraction(1, 8), 16

OPTIONS = (
    Option("size", pair(integer(1, MAX_SIZE), single=False), None, "output size, WIDTHxHEIGHT"),
    Option(
        "factor",
        pair(number(LEAST_FACTOR, GREATEST_FACTOR)),
        None,
        "instead of size: 2, 3/2 or 2x1.5; the size is rounded to nearest",
    ),
    Option(
        "taps",
        pair(integer(2, filters.MAX_TAPS)),
        None,
        "2 to 16, or ACROSSxDOWN; by default, what the widened kernel needs",
    ),
    Option("phases", integer(2, 256), None, "2 to 256; by default 256, or 2 for nearest"),
    Option("align", one_of("centre", "cosited"), "centre", "centre, or cosited first pixels"),
    Option("antialias", boolean, True, "widen the kernel when shrinking"),
    Option(
        "order",
        one_of("vertical", "horizontal"),
        None,
        "the pass that comes first: vertical or horizontal; by default, whichever keeps the rate",
    ),
    Option("edge", one_of("replicate", "zero"), "replicate", "what lies beyond the picture"),
    Option("start", pair(number(-1, 8)), None, "instead of align: the first output's position"),
    Option("phase_rounding", one_of("nearest", "floor"), None, "how a position picks its phase"),
    Option("reverse_taps", one_of("no", "across", "down", "both"), "no", "read rows backwards"),
    Option("depth", integer(8, 16), None, "output bits per sample; by default, the input's"),
)


class Polyphase(Resampler):
    block = "scale"
    option_list: ClassVar[tuple[Option, ...]] = OPTIONS
    example = (VideoFormat(1280, 720), {"size": "1920x1080"})
    filter: ClassVar[filters.Filter]

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        size = self.result_size()
        self.ratio = Pair(Fraction(source.width, size.x), Fraction(source.height, size.y))
        self.filters = self.choose_filters()
        defaults = {
            "phase_rounding": "nearest" if self.filters.x.interpolates else "floor",
            "order": self._default_order(),
            "depth": source.depth,
        }
        options |= {name: value for name, value in defaults.items() if options.get(name, 0) is None}
        aspect = source.aspect and source.aspect * self.ratio.x / self.ratio.y
        return replace(source, width=size.x, height=size.y, depth=options["depth"], aspect=aspect)

    def choose_filters(self) -> Pair:
        """One for each axis. This also settles the taps and phases."""
        options = self.options
        options["taps"] = options["taps"] or Pair(*map(self.filter.taps_for, self._stretch))
        usual = 256 if self.filter.interpolates else 2
        self.phases = options["phases"] = options["phases"] or usual
        return Pair(self.filter, self.filter)

    @property
    def vertical_first(self) -> bool:
        return bool(self.options["order"] == "vertical")

    @property
    def _stretch(self) -> Pair:
        widens = self.options.get("antialias") and self.filter.interpolates
        return Pair(*(max(ratio, Fraction(1)) if widens else Fraction(1) for ratio in self.ratio))

    @property
    def coeff_fraction(self) -> int:
        return min(self.source.depth + 4, 16) if self.filters.x.interpolates else 0

    def suspects(self) -> list[tuple[str, str, dict[str, object]]]:
        ways = [
            ("taps", "reversed taps (reverse_taps={})", "reverse_taps", "both across down no"),
            ("align", "align={}", "align", "centre cosited"),
            ("borders", "edge={} at the borders", "edge", "replicate zero"),
            ("phase", "phase_rounding={}", "phase_rounding", "nearest floor"),
        ]
        return [
            (kind, about.format(value), {option: value})
            for kind, about, option, values in ways
            for value in values.split()
        ]

    @classmethod
    def draw_options(cls, random: Random) -> dict[str, object]:
        def factor() -> object:
            usual = random.choice(["1/8", "1/2", "1", "3/2", "2", "16", "63/64", "65/64"])
            return random.choice([usual, round(2 ** random.uniform(-3, 2), 3)])

        rarer = {
            "taps": [random.randint(2, filters.MAX_TAPS) for _ in "xy"],
            "phases": random.choice([2 ** random.randint(1, 8), random.randint(2, 256)]),
            "align": "cosited",
            "antialias": False,
            "order": random.choice(["vertical", "horizontal"]),
            "edge": "zero",
            "start": [random.randint(-8, 16) / 8 for _ in "xy"],
            "phase_rounding": "floor",
            "reverse_taps": random.choice(["across", "down", "both"]),
            "depth": random.randint(8, 16),
        }
        chosen = {name: value for name, value in rarer.items() if random.random() < 0.35}
        return {"factor": [factor(), factor()], **chosen}

    def search_options(self) -> dict[str, Sequence[object]]:
        if not self.filter.interpolates:
            return {}
        taps = self.options["taps"]
        fewer = (
            Pair(min(taps.x, x), min(taps.y, y)) for x, y in product(range(2, 17, 2), repeat=2)
        )
        return {
            "phases": [1 << bits for bits in range(1, 9)],
            "taps": sorted({pair for pair in fewer if abs(pair.x - pair.y) <= 2} | {taps}),
        }

    def result_size(self) -> Pair:
        size, factor = self.options["size"], self.options["factor"]
        if (size is None) == (factor is None):
            raise GoldpelError("give one of size and factor, as in size=1920x1080 or factor=2")
        source = Pair(self.source.width, self.source.height)
        least = Pair(*(math.ceil(n * LEAST_FACTOR) for n in source))
        if factor:
            rounded = (int(n * f + Fraction(1, 2)) for n, f in zip(source, factor, strict=True))
            return Pair(*map(max, rounded, least))
        nearest = Pair(*map(min, map(max, size, least), (n * GREATEST_FACTOR for n in source)))
        if nearest != size:
            raise GoldpelError(
                f"{source} to {size} is outside 1/8 to 16 times; the nearest size is {nearest}, "
                "or chain two scale stages"
            )
        return nearest

    def _default_order(self) -> str:
        if named := self.precision.names & {"vertical", "horizontal"}:
            return max(named)
        # Vertical first would then make more samples than either side has.
        return "horizontal" if self.ratio.x > 1 > self.ratio.y else "vertical"

    def sampling(self, path: Datapath, stream: Stream, parity: int | None) -> Pair:
        result = self.result_stream(stream)
        options = self.options

        def sample(index: int, size: int, parity: int | None) -> Sampling:
            ratio = self.ratio[index]
            aligned = (ratio - 1) / 2 if options["align"] == "centre" else Fraction(0)
            start = options["start"][index] if options["start"] else aligned
            return Axis(
                self.filters[index],
                size,
                origin_of(ratio, start, stream.spacing[index], stream.origin[index], parity),
                ratio,
                options["taps"][index],
                self.phases,
                self._stretch[index],
                rounds_phase=options["phase_rounding"] == "nearest",
                reverses_taps=options["reverse_taps"] in ("both", ("across", "down")[index]),
                zero_edges=options["edge"] == "zero",
            ).sample(path, self.coeff_fraction)

        return Pair(sample(0, result.width, None), sample(1, result.rows(parity), parity))


class Nearest(Polyphase):
    """The nearest input pixel; a tie takes the later one."""

    name = "nearest"
    filter = filters.NEAREST


class Bilinear(Polyphase):
    """Linear interpolation, 2 taps."""

    name = "bilinear"
    filter = filters.BILINEAR


class Bicubic(Polyphase):
    """Keys's cubic with a = -0.5, 4 taps."""

    name = "bicubic"
    filter = filters.BICUBIC


class Lanczos2(Polyphase):
    """Two-lobed Lanczos, 4 taps."""

    name = "lanczos2"
    filter = filters.LANCZOS2


class Lanczos3(Polyphase):
    """Three-lobed Lanczos, 6 taps."""

    name = "lanczos3"
    filter = filters.LANCZOS3
