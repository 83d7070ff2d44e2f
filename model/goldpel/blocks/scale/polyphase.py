"""The separable polyphase scaler."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from random import Random
from typing import ClassVar

import numpy as np

from goldpel.blocks.core import Core, Memory, Setting, Table, line_capacity
from goldpel.blocks.method import Method, Window
from goldpel.blocks.scale import filters
from goldpel.blocks.scale.axis import Axis, Sampling, origin_of
from goldpel.blocks.scale.polyphase_kernel import Kernel, make_kernel
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.format import Format
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array, Signal, weighted_sum
from goldpel.options import Option, Pair, boolean, integer, number, one_of, pair
from goldpel.video.format import MAX_SIZE, Stream, VideoFormat

LEAST_FACTOR, GREATEST_FACTOR = Fraction(1, 8), 16
POSITION_INTEGER_BITS = 5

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


class Polyphase(Method):
    block = "scale"
    option_list: ClassVar[tuple[Option, ...]] = OPTIONS
    example = (VideoFormat(1280, 720), {"size": "1920x1080"})
    geometry_nodes = ("step",)
    filter: ClassVar[filters.Filter]

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        return path.output(self.resample(path, window, window[0]), self.result_format)

    def resample(self, path: Datapath, window: Window[Signal], picture: Signal) -> Signal:
        """Both passes, before the last rounding."""
        across, down = self.sampling(path, window.stream, window.parity)
        first, second = (down, -2), (across, -1)
        if self.options["order"] == "horizontal":
            first, second = second, first
        about = "the first pass's result, with headroom for overshoot"
        between = path.node(self.options["order"], _filter(path, picture, *first), 4, about)
        return _filter(path, between, *second)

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

    def sensitivities(self, stream: Stream, parity: int | None) -> list[Array]:
        across, down = self.sampling(Datapath(self.nodes), stream, parity)
        return [np.outer(down.strongest(stream.rows(parity)), across.strongest(stream.width))]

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
        """The `Sampling` across and down."""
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

    def kernel(self, window: Window[Array]) -> Array:
        return self.resample_quickly(window, window[0], self.source_format, self.nodes["output"])

    def resample_quickly(
        self, window: Window[Array], planes: Array, source: Format, target: Node
    ) -> Array:
        stream, parity, order = window.stream, window.parity, self.options["order"]
        if (stream.name, parity) not in self._kernels:
            self._kernels[stream.name, parity] = make_kernel(
                self.sampling(Datapath(self.nodes), stream, parity),
                Pair(stream.width, stream.rows(parity)),
                (source, self.nodes[order], target),
                order == "vertical",
            )
        return self._kernels[stream.name, parity](planes)

    @cached_property
    def _kernels(self) -> dict[tuple[str, int | None], Kernel]:
        return {}

    def cores(self, stream: Stream) -> list[Core]:
        return [self.resampling_core(stream, self.source_format, self.nodes["output"])]

    def resampling_core(self, stream: Stream, source: Format, target: Node) -> Core:
        order = self.options["order"]
        result, path = self.result_stream(stream), Datapath(self.nodes)
        parities = (0, 1) if self.source.interlaced else (None, None)
        (across, down), (_, down_bottom) = (self.sampling(path, stream, p) for p in parities)
        taps = Pair(across.taps, down.taps)
        position_bits = POSITION_INTEGER_BITS + across.step.fraction
        between, coeff = self.nodes[order], self.nodes["coeff"]
        middle_width = line_capacity(stream.width if order == "vertical" else result.width)
        stored, along = (source, between.format)[:: 1 if order == "vertical" else -1]
        # When the first pass shrinks and the second enlarges, each idles while the other is busy
        # unless a line can wait between them.
        first, second = self.ratio[:: -1 if order == "vertical" else 1]
        fifo_depth = 2 * middle_width if first > 1 > second else 0
        count = len(stream.components)
        return Core(
            "scale_polyphase",
            target.format,
            parameters={
                "COMPONENTS": count,
                "MAX_WIDTH": middle_width,
                "TAPS_X": taps.x,
                "TAPS_Y": taps.y,
                "PHASES": self.phases,
                "STEP_FRAC": across.step.fraction,
                "VERTICAL_FIRST": order == "vertical",
                "ZERO_EDGES": across.zero_edges,
                "MIRRORS": bool(across.mirrors),
                "FIFO_DEPTH": fifo_depth,
                "INPUT": source,
                "COEFF": coeff.format,
                "BETWEEN": between,
                "OUTPUT": target,
            },
            settings={
                "in_width": Setting.size(stream.width),
                "in_height": Setting.size(stream.height),
                "out_width": Setting.size(result.width),
                "out_height": Setting.size(result.height),
                "interlaced": Setting(1, self.source.interlaced),
                "step_x": Setting(position_bits, int(across.step.raw)),
                "step_y": Setting(position_bits, int(down.step.raw)),
                "start_x": Setting(position_bits, int(across.start.raw)),
                "start_y": Setting(position_bits, int(down.start.raw)),
                "start_y_bottom": Setting(position_bits, int(down_bottom.start.raw)),
                "bank": Setting(1, 0),
            },
            tables={
                "coeff_x": Table(across.table.raw, coeff.format),
                "coeff_y": Table(down.table.raw, coeff.format),
            },
            line_buffers=[
                Memory(count * taps.y * stored.width, middle_width),
                *[Memory(count * between.format.width, fifo_depth)] * bool(fifo_depth),
            ],
            products=[
                (samples.signed_width, coeff.format.signed_width)
                for samples in count * ([stored] * taps.y + [along] * taps.x)
            ],
            latency_lines=int(down.start.raw) >> down.start.fraction,
        )


def _filter(path: Datapath, picture: Signal, sampling: Sampling, axis: int) -> Signal:
    def phases_in_use() -> dict[str, bool]:
        """A phase shows only where the samples on either side of it differ."""
        centre = sampling.first + (sampling.taps - 1) // 2
        differ = picture.take(centre, axis).raw != picture.take(centre + 1, axis).raw
        differ = np.moveaxis(differ, axis, 0)
        shown = set(sampling.phases[differ.reshape(len(differ), -1).any(axis=1)].tolist())
        inside = (centre >= 0) & (centre + 1 < picture.raw.shape[axis])
        return {str(phase): phase in shown for phase in np.unique(sampling.phases[inside]).tolist()}

    path.cover(f"phases {'across' if axis == -1 else 'down'}", phases_in_use)
    first, table, phases = sampling.first, sampling.table, sampling.phases
    if sampling.mirrors:
        span = np.arange(first[0], first[-1] + sampling.taps)
        picture, first = picture.take(sampling.reflected(span), axis), first - first[0]
    return weighted_sum(picture, first, table, phases, axis, sampling.zero_edges)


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
