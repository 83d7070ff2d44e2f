"""A convolution with the user's own weights."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np

from goldpel.blocks.coefficients.matrices import Matrix, divisor_option, split_divisor
from goldpel.blocks.core import Core, Memory, Product, Setting, frame_settings, line_capacity
from goldpel.blocks.facets import Linear, Local, Mistakable, Mistake
from goldpel.blocks.filter.convolution_kernel import convolve
from goldpel.blocks.method import Window
from goldpel.blocks.mirroring import EdgeOptions, ProductOptions, SumsProducts
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.edges import Margins, Reach
from goldpel.fixed.signal import Array, Signal, total
from goldpel.options import Pair, boolean, integer, one_of, option, pair
from goldpel.video.format import MAX_SIZE, Stream, VideoFormat

MAX_SIDE = 9


def _draw_weights(random: Random) -> str:
    rows, columns = (random.choice([1, 2, 3, 3, 5, MAX_SIDE]) for _ in "yx")
    most = 2 + 200 // (rows * columns)
    return ";".join(
        " ".join(str(random.randint(-most // 2, most)) for _ in range(columns)) for _ in range(rows)
    )


def _crop(value: object) -> str:
    words = list(map(str, value)) if isinstance(value, list | tuple) else str(value).split()
    if len(words) == 4:
        return " ".join(str(integer(0, MAX_SIZE)(word)) for word in words)
    if str(value).lower() not in ("true", "false"):
        raise GoldpelError(f"'{value}' is not true, false or the four of TOP BOTTOM LEFT RIGHT")
    return str(value).lower()


class KernelOptions(EdgeOptions, ProductOptions):
    weights: Matrix = option(
        Matrix.parse, "1 2 1;2 4 2;1 2 1", "up to 9 rows of 9, or a file", _draw_weights, True
    )
    divisor = divisor_option("of the sum; by default, the sum of whole weights")
    offset = option(integer(-65535, 65535), 0, "added to the result", (None, None, 128, -7))
    absolute = option(boolean, False, "take the sum's magnitude", (None, None, True))
    planes = option(one_of("all", "luma"), "all", "all, or luma alone", (None, None, "luma"))
    delay: Pair | None = option(
        pair(integer(-MAX_SIZE, MAX_SIZE)), None, "PIXELSxLINES by which the picture comes late"
    )
    crop = option(_crop, "false", "true for whole windows only, or TOP BOTTOM LEFT RIGHT")


class Kernel(SumsProducts, Linear, Local, Mistakable):
    """Your own weights, in a window of up to 9x9."""

    block, name = "filter", "kernel"
    options: KernelOptions
    example = (VideoFormat(1920, 1080), {})

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        rows, columns = self._shape = options.weights.shape
        if max(rows, columns) > MAX_SIDE:
            raise GoldpelError(f"the weights are {columns}x{rows}; give up to 9x9")
        if options.planes == "luma" and source.layout == "rgb":
            raise GoldpelError("RGB has no luma; drop planes, or put colour=ycbcr before it")
        entries = options.weights.entries
        is_whole = all(entry.denominator == 1 for entry in entries)
        options.settle(divisor=max(int(sum(entries)), 1) if is_whole else 1)
        self._edge, delay = options.edge_for(source), options.delay or Pair(0, 0)
        self._before = Pair((columns - 1) // 2 + delay.x, (rows - 1) // 2 + delay.y)
        """How far the window's first sample lies before the result's place."""
        self._crop = crop = self._margins()
        spacing, fields = source.streams[-1].spacing, len(source.parities)
        if any(side % step for side, step in zip(crop, np.repeat(spacing[::-1], 2), strict=True)):
            raise GoldpelError(
                f"the crop parts a chroma sample of {source.layout}; put chroma=yuv444 before it"
            )
        width = source.width - crop.left - crop.right
        height = source.height - fields * (crop.top + crop.bottom)
        if min(width, height) < 1:
            raise GoldpelError(f"the crop leaves nothing of {source}")
        return replace(source, width=width, height=height)

    def _margins(self) -> Margins:
        (rows, columns), (left, top) = self._shape, self._before
        if self.options.crop == "true":
            return Margins(*(max(n, 0) for n in (top, rows - 1 - top, left, columns - 1 - left)))
        return Margins(*(int(word) for word in self.options.crop.split() if word.isdigit()))

    @property
    def streams(self) -> tuple[Stream, ...]:
        return self.source.parted_streams if self.options.planes == "luma" else self.source.streams

    @property
    def result_streams(self) -> tuple[Stream, ...]:
        return self.result.parted_streams if self.options.planes == "luma" else self.result.streams

    def _passes(self, stream: Stream) -> bool:
        return bool(stream.name) and self.options.planes == "luma"

    def _reaches(self, stream: Stream, parity: int | None) -> tuple[Reach, Reach]:
        """Down and across. A plane that is not filtered is still delayed and cropped."""
        result, (rows, columns), before = self.result_stream(stream), self._shape, self._before
        if self._passes(stream):
            (rows, columns), before = (1, 1), self.options.delay or Pair(0, 0)
        top, left = self._crop.top // stream.spacing.y, self._crop.left // stream.spacing.x
        return (
            Reach(stream.rows(parity), np.arange(result.rows(parity)) + top - before.y, rows),
            Reach(stream.width, np.arange(result.width) + left - before.x, columns),
        )

    def _weights(self, path: Datapath) -> Signal:
        weights, (point, _) = self.options.weights, split_divisor(self.options.divisor)
        fraction = weights.fraction_bits(point, otherwise=self.source.depth + 4)
        return path.constant("coeff", weights.over(point), fraction, "the weights", weighs="window")

    def _windows(self, window: Window[Signal] | Window[Array], picture: Signal) -> Signal:
        """The picture with all that its windows read."""
        down, across = self._reaches(window.stream, window.parity)
        return self._edge.window(picture, down.span, across.span)

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        extended = self._windows(window, window[0])
        if self._passes(window.stream):
            return extended
        weights, (rows, columns) = self._weights(path), self._shape
        height, width = np.subtract(extended.raw.shape[-2:], self._shape) + 1
        taps = (
            replace(extended, raw=extended.raw[..., y : y + height, x : x + width])
            for y, x in np.ndindex(rows, columns)
        )
        pairs = zip(weights.map(np.ravel).items(), taps, strict=True)
        weighed = total(self.product(path, weight * tap) for weight, tap in pairs)
        _, divisor = split_divisor(self.options.divisor)
        exact = (abs(weighed) if self.options.absolute else weighed) + self.options.offset * divisor
        return path.output(exact, self.result_format, divisor)

    def kernel(self, window: Window[Array]) -> Array | None:
        is_plain = split_divisor(self.options.divisor)[1] == 1 and not self.rounds_products
        if self._passes(window.stream) or not is_plain:
            return None
        extended = self._windows(window, Signal(window[0], 0, 0, self.source.peak))
        weights, options = self._weights(Datapath(self.nodes)), self.options
        return convolve(extended, weights, options.absolute, options.offset, self.nodes["output"])

    def undefined(self, stream: Stream, parity: int | None, inherited: Margins) -> Margins:
        return self._edge.spread(inherited, *self._reaches(stream, parity))

    def sensitivities(self, stream: Stream, parity: int | None) -> list[Array]:
        shape = stream.rows(parity), stream.width
        tiles = np.tile(self.options.weights.over(1), [-(-n // min(self._shape)) for n in shape])
        return [tiles[: shape[0], : shape[1]]]

    def mistakes(self) -> list[Mistake]:
        rows = self.options.weights.rows
        turns = {
            "turned by 180 degrees": tuple(row[::-1] for row in rows[::-1]),
            "mirrored left to right": tuple(row[::-1] for row in rows),
            "mirrored top to bottom": rows[::-1],
            "transposed": tuple(zip(*rows, strict=True)),
        }
        return [
            Mistake("taps", f"weights that are {how}", {"weights": str(Matrix(other))})
            for how, other in turns.items()
        ] + [*self.options.edge_mistakes(), *self.product_mistakes()]

    def mirrored(self) -> Iterator[str]:
        options = self.options
        yield from super().mirrored()
        yield from options.mirrored_edge()
        if split_divisor(options.divisor)[1] > 1:
            as_weight = Fraction(1, options.divisor)
            yield f"divisor={options.divisor} (ours takes weights such as {as_weight})"
        yield from ["delay"] * any(options.delay or ())
        yield from ["crop"] * any(self._crop)

    def cores(self, stream: Stream) -> list[Core]:
        if self._passes(stream):
            return []
        coeff, (rows, columns) = self.nodes["coeff"].format, self._shape
        # The core's window has a centre, so an even one gains zeros at its start.
        raw = self._weights(Datapath(self.nodes)).raw
        raw = np.pad(raw, ((1 - rows % 2, 0), (1 - columns % 2, 0)))
        count, capacity, radius = len(stream.components), line_capacity(stream.width), rows // 2
        about = f"The weights in {coeff}, row by row from the top left, which is lowest"
        core = Core(
            "filter_kernel",
            self.result_format,
            parameters={
                "COMPONENTS": count,
                "DEPTH": stream.depth,
                "MAX_WIDTH": capacity,
                "ROWS": raw.shape[0],
                "COLUMNS": raw.shape[1],
                "ZERO_EDGES": self.options.edge == "zero",
                "ABSOLUTE": self.options.absolute,
                "COEFF": coeff,
                "OUTPUT": self.nodes["output"],
            },
            settings=frame_settings(stream, self.source.interlaced)
            | {
                "weights": Setting.row(raw.ravel().tolist(), coeff.width, about),
                "offset": Setting.row([self.options.offset], 17, "Added to each result; signed"),
            },
            line_buffers=[Memory(2 * radius * count * stream.depth, capacity)] * bool(radius),
            products=count * [Product.of(self.source_format, coeff, int(n)) for n in raw.flat],
            latency_lines=radius,
            lane_parameters={},
        )
        return [core]
