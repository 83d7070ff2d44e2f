"""Doubling by a class filter. The polyphase scaler takes that to any other size."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from goldpel.blocks.core import Core, Memory, line_capacity, size_settings
from goldpel.blocks.facets import RtlMethod
from goldpel.blocks.method import Window
from goldpel.blocks.scale.polyphase import Bicubic, Bilinear, Lanczos2, Lanczos3, Polyphase
from goldpel.blocks.scale.scaler import GREATEST_FACTOR, SizeOptions
from goldpel.blocks.trained.class_filter import QUEUE_DEPTH
from goldpel.blocks.trained.filter_kernel import Filtering, prepare
from goldpel.blocks.trained.frame_features import FILTER, RADIUS, frame_features, limits, windows_of
from goldpel.blocks.trained.frame_kernel import doubled
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import Precision
from goldpel.fixed.signal import Array, Signal, maximum, minimum
from goldpel.options import Pair, number, one_of, option, pair
from goldpel.video.format import MAX_SIZE, Stream, VideoFormat

_RESAMPLERS = {method.name: method for method in (Bicubic, Bilinear, Lanczos2, Lanczos3)}


class TrainedScaleOptions(SizeOptions):
    factor: Pair | None = option(
        pair(number(Fraction(1, 4), GREATEST_FACTOR)),
        None,
        "instead of size: 2, which is the default, 3/2 or 2x1.5",
        (None, None, None, 2, "3/2", 3, "2x0.75"),
    )
    align = option(one_of("centre"), "centre", "only centre")
    resample = option(
        one_of(*_RESAMPLERS),
        "bicubic",
        "the polyphase method for other sizes and for sub-sampled chroma",
        (None, None, *_RESAMPLERS),
    )
    weights = FILTER.weights.option()


class TrainedScaler(RtlMethod):
    """Doubles by a 5x5 filter that is looked up by each pixel's edges; then goes to any size."""

    block, name = "scale", "trained"
    options: TrainedScaleOptions
    example = (VideoFormat(960, 540), {})

    def __init__(
        self, source: VideoFormat, options: Mapping[str, object], precision: Precision
    ) -> None:
        super().__init__(source, options, precision)
        for resampler in filter(None, (self._direct, self._after)):
            resampler.nodes = self.nodes  # The user's choices, with the ranges of both.

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        if source.interlaced:
            raise GoldpelError("its input is interlaced; put a deinterlace stage before it")
        if 2 * max(source.width, source.height) > MAX_SIZE:
            raise GoldpelError(f"it doubles first, so it takes up to {MAX_SIZE // 2} pixels a side")
        wanted = {"size": options.size, "factor": options.factor or (None if options.size else 2)}
        resampler = _RESAMPLERS[options.resample]
        self._direct: Polyphase = resampler(source, wanted, Precision())
        result = self._direct.result
        self._doubled = replace(source, width=2 * source.width, height=2 * source.height)
        self._after: Polyphase | None = None
        if (size := Pair(result.width, result.height)) != (2 * source.width, 2 * source.height):
            self._after = resampler(self._doubled, {"size": size}, Precision())
        return result

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        if window.stream.name:
            return self._direct.model(path, window)
        sample, depth = windows_of(window[0]), self.source.depth
        filtered = FILTER.filtered(path, self.options.weights, frame_features(sample, depth))
        low, high = limits(sample, depth)
        path.cover(
            "limit", lambda: {"low": (filtered < low).any(), "high": (high < filtered).any()}
        )
        picture = path.output(minimum(maximum(filtered, low), high), self.source_format)
        if not self._after:
            return picture
        return self._after.model(
            path, self._with(window, Signal.of(picture.raw, self.source_format))
        )

    def kernel(self, window: Window[Array]) -> Array | None:
        if window.stream.name:
            return self._direct.kernel(window)
        planes = doubled(window[0], self._filtering, self.source.depth)
        return self._after.kernel(self._with(window, planes)) if self._after else planes

    def _with(self, window: Window[Any], picture: object) -> Window[Any]:
        return replace(window, stream=self._doubled.streams[0], pictures={0: picture})

    @cached_property
    def _filtering(self) -> Filtering:
        return prepare(FILTER, self.nodes, self.options.weights, self.source.depth)

    def cores(self, stream: Stream) -> list[Core]:
        if stream.name:
            return self._direct.cores(stream)
        count, max_width = len(stream.components), line_capacity(stream.width)
        core = Core(
            "scale_trained",
            self.source_format,
            parameters={
                "COMPONENTS": count,
                "DEPTH": stream.depth,
                "MAX_WIDTH": max_width,
                "OUTPUT": self.nodes["output"],
            },
            settings=size_settings(stream, "in_", "an input"),
            role="doubler",
            line_buffers=[Memory((2 * RADIUS + 1) * count * stream.depth, max_width)],
            other_memories=[Memory(count * stream.depth, QUEUE_DEPTH)],
            latency_lines=RADIUS,
        )
        after = self._after.cores(self._doubled.streams[0]) if self._after else []
        return [FILTER.added_to(core, stream, self.nodes, self.options.weights), *after]
