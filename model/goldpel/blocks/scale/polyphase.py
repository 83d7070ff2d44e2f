"""The separable polyphase scaler."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import ClassVar

from goldpel.blocks.facets import Local, Mistakable, Mistake, Tunable
from goldpel.blocks.mirroring import EdgeOptions, ProductOptions
from goldpel.blocks.scale import filters
from goldpel.blocks.scale.axis import Axis, Sampling, origin_of
from goldpel.blocks.scale.resampler import JOINT
from goldpel.blocks.scale.scaler import ScaleOptions, Scaler, rarely
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.edges import Margins
from goldpel.options import Pair, boolean, integer, number, one_of, option, pair, plain
from goldpel.video.format import Stream, VideoFormat


class PolyphaseOptions(ScaleOptions, EdgeOptions, ProductOptions):
    taps = option(
        pair(integer(2, filters.MAX_TAPS)),
        None,
        "2 to 16, or ACROSSxDOWN; by default, what the widened kernel needs",
        rarely(lambda random: [random.randint(2, filters.MAX_TAPS) for _ in "xy"]),
    )
    phases = option(
        integer(2, 256),
        None,
        "2 to 256; by default 256, or 2 for nearest",
        rarely(lambda random: random.choice([2 ** random.randint(1, 8), random.randint(2, 256)])),
    )
    align = option(
        one_of("centre", "cosited", "corners"),
        "centre",
        "centre, cosited first pixels, or corners: cosited first and last pixels",
        (None, None, None, "cosited", "corners"),
    )
    antialias = option(boolean, True, "widen the kernel when shrinking", (None, None, False))
    start: Pair | None = option(
        pair(number(-16, 16)),
        None,
        "instead of align: the first output's position",
        rarely(lambda random: [random.randint(-8, 16) / 8 for _ in "xy"]),
    )
    phase_rounding = option(
        one_of("nearest", "floor"), None, "how a position picks its phase", (None, None, "floor")
    )
    reverse_taps = option(
        one_of("no", "across", "down", "both"),
        "no",
        "read rows backwards",
        rarely(lambda random: random.choice(["across", "down", "both"])),
    )
    step: Pair | None = option(
        pair(number(Fraction(1, 64), 16)), None, "input pixels for each output pixel"
    )
    weighting: str | None = option(
        one_of("separable", "2d"), None, "separable, or 2d: each product of two weights is rounded"
    )


class Polyphase(Scaler, Tunable, Mistakable, Local):
    options: PolyphaseOptions
    example = (VideoFormat(1280, 720), {"size": "1920x1080"})
    filter: ClassVar[filters.Filter]

    def steps(self, size: Pair) -> Pair:
        usual, source = super().steps(size), (self.source.width, self.source.height)
        if self.options.step or self.options.align != "corners":
            return self.options.step or usual
        ends = zip(source, size, usual, strict=True)
        return Pair(*(Fraction(n - 1, m - 1) if min(n, m) > 1 else step for n, m, step in ends))

    @property
    def joins_weights(self) -> bool:
        weighting = self.options.weighting
        return weighting == "2d" if weighting else JOINT in self.precision.names

    def mirrored(self) -> Iterator[str]:
        yield from super().mirrored()
        yield from self.options.mirrored_edge()
        yield from ["step"] * bool(self.options.step)
        is_far = any(not -1 <= start <= 8 for start in self.options.start or ())
        yield from ["a start outside -1 to 8"] * is_far
        yield from ["weighting=2d"] * self.joins_weights

    def undefined(self, stream: Stream, parity: int | None, inherited: Margins) -> Margins:
        across, down = self.sampling(Datapath(self.nodes), stream, parity)
        reaches = down.reach(stream.rows(parity)), across.reach(stream.width)
        return self.options.edge_for(self.source).spread(inherited, *reaches)

    def choose_filters(self) -> Pair:
        interpolates = self.filter.interpolates
        self.options.settle(
            taps=Pair(*map(self.filter.taps_for, self._stretch)),
            phases=256 if interpolates else 2,
            phase_rounding="nearest" if interpolates else "floor",
        )
        return Pair(self.filter, self.filter)

    @property
    def _stretch(self) -> Pair:
        widens = self.options.antialias and self.filter.interpolates
        return Pair(*(max(ratio, Fraction(1)) if widens else Fraction(1) for ratio in self.ratio))

    def mistakes(self) -> list[Mistake]:
        ways = [
            ("taps", "reversed taps (reverse_taps={})", "reverse_taps", "both across down no"),
            ("align", "align={}", "align", "centre cosited corners"),
            ("phase", "phase_rounding={}", "phase_rounding", "nearest floor"),
        ]
        return [
            Mistake(kind, about.format(value), {name: value})
            for kind, about, name, values in ways
            for value in values.split()
        ] + [*self.options.edge_mistakes(), *self.product_mistakes(), *self._other_order()]

    def _other_order(self) -> Iterator[Mistake]:
        """The node between the passes changes its name, and keeps its choices."""
        old, new = ("vertical", "horizontal")[:: 1 if self.vertical_first else -1]
        if not self.joins_weights:
            keys: dict[str, object] = {"order": new}
            for key, chosen in vars(self.precision).items():
                value = chosen.get(old)
                keys |= (
                    {f"{key}.{old}": None, f"{key}.{new}": plain(value)} if old in chosen else {}
                )
            yield Mistake("order", f"the {new} pass first (order={new})", keys)

    def trade_offs(self) -> dict[str, Sequence[object]]:
        if not self.filter.interpolates:
            return {}
        taps = self.options.taps
        fewer = (
            Pair(min(taps.x, x), min(taps.y, y)) for x, y in product(range(2, 17, 2), repeat=2)
        )
        return {
            "phases": [1 << bits for bits in range(1, 9)],
            "taps": sorted({pair for pair in fewer if abs(pair.x - pair.y) <= 2} | {taps}),
        }

    def sampling(self, path: Datapath, stream: Stream, parity: int | None) -> Pair:
        result = self.result_stream(stream)
        options = self.options

        def sample(index: int, size: int, parity: int | None) -> Sampling:
            ratio = self.ratio[index]
            aligned = (ratio - 1) / 2 if options.align == "centre" else Fraction(0)
            start = options.start[index] if options.start else aligned
            return Axis(
                self.filters[index],
                size,
                origin_of(ratio, start, stream.spacing[index], stream.origin[index], parity),
                ratio,
                options.taps[index],
                options.phases,
                self._stretch[index],
                rounds_phase=options.phase_rounding == "nearest",
                reverses_taps=options.reverse_taps in ("both", ("across", "down")[index]),
                edge=options.edge_for(self.source),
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
