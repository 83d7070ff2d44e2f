"""Li's low-band correction: one picture that carries two layers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from goldpel.blocks.core import (
    FIRST_BANK,
    Core,
    Memory,
    Product,
    SidePort,
    Table,
    line_capacity,
    size_settings,
)
from goldpel.blocks.facets import RtlMethod
from goldpel.blocks.method import Window
from goldpel.blocks.scale.axis import reflected
from goldpel.blocks.scale.wavelet import PairOptions, mirrors_of, phase_rows
from goldpel.blocks.scale.wavelet_design import design
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, weighted_sum
from goldpel.options import option
from goldpel.video.clip import Frame
from goldpel.video.cursor import Cursor
from goldpel.video.format import Stream, VideoFormat
from goldpel.video.reading import existing_file, open_clip

_NOISE = "noise"


class LowBandOptions(PairOptions):
    coarse: str | Path = option(
        str, None, "the coarse layer: a clip of half the size, or noise", (_NOISE,), names_file=True
    )


class LowBandCorrection(RtlMethod):
    """Replaces a picture's low band with a coarse layer, so that halving gives that layer back."""

    block, name = "filter", "low-band"
    options: LowBandOptions
    example = (VideoFormat(1920, 1080), {"coarse": _NOISE})
    mixes_components = True  # The coarse port carries them together.

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        if source.interlaced:
            raise GoldpelError("its input is interlaced; put a deinterlace stage before it")
        if any(side % 2 for shape in source.plane_shapes for side in shape):
            raise GoldpelError(f"a plane of {source} has an odd side; crop or scale it to even")
        if not options.coarse:
            raise GoldpelError("it needs the coarse layer, as in coarse=half.y4m")
        self._pair = design(options.angle, options.regularity)
        if options.coarse != _NOISE:
            options.coarse = existing_file(options.coarse).absolute()
            self._frames = Cursor(self._read)
            self._frames.at(0)
        return source

    def _read(self) -> Iterator[Frame]:
        clip, source = open_clip(self.options.coarse), self.source
        halves = [(rows // 2, columns // 2) for rows, columns in source.plane_shapes]
        if clip.format.plane_shapes != halves or clip.format.depth != source.depth:
            raise GoldpelError(
                f"the coarse layer is {clip.format} and the input {source}; give the same format "
                "at half the size, as scale=wavelet:factor=1/2 makes it"
            )
        return iter(clip)

    def _coarse(self, window: Window[Signal]) -> Array:
        *others, rows, width = window[0].raw.shape
        shape = (*others, rows // 2, width // 2)
        if not window[0].raw.size:
            return np.empty(shape, np.int64)
        if self.options.coarse == _NOISE:
            draws = np.random.PCG64([window.number, *window.stream.planes]).random_raw(shape)
            return np.asarray(draws >> np.uint64(64 - self.source.depth), np.int64)
        if (frame := self._frames.at(window.number)) is None:
            raise GoldpelError(
                f"{self.options.coarse} ends after {self._frames.count} frames; give one for each "
                "of the input's"
            )
        return np.array([frame[plane] for plane in window.stream.planes], np.int64).reshape(shape)

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        """Equation 7.1."""
        halving, doubling = self._tables(path)
        fine, window.state["coarse"] = window[0], self._coarse(window)
        coarse = Signal.of(window.state["coarse"], self.source_format)
        gap = coarse - self._resampled(path, fine, halving)
        return path.output(fine + self._resampled(path, gap, doubling), self.result_format)

    def _tables(self, path: Datapath) -> list[Signal]:
        about = "the weights that halve and double"
        return [
            path.constant("coeff", rows, 16, about, unit_rows=True, weighs="line")
            for rows in (phase_rows(self._pair, doubles) for doubles in (False, True))
        ]

    def _resampled(self, path: Datapath, picture: Signal, table: Signal) -> Signal:
        fraction = max(12 - self.source.depth, 0)
        about = "the first pass of the halving and of the doubling"
        picture = path.node("vertical", _pass(picture, table, -2), fraction + 4, about)
        about = "the halved picture, and the doubled difference"
        return path.node("resampled", _pass(picture, table, -1), fraction, about)

    def cores(self, stream: Stream) -> list[Core]:
        nodes, count, capacity = self.nodes, len(stream.components), line_capacity(stream.width)
        coeff, vertical, resampled = (nodes[n].format for n in ("coeff", "vertical", "resampled"))
        halving, doubling = (Table(t.raw, coeff, copies=2) for t in self._tables(Datapath(nodes)))
        taps, gap_bits = doubling.entries.shape[1], resampled.signed_width + 1
        operands = [stream.depth + 1] * 9 + [gap_bits] * taps + [vertical.signed_width] * (9 + taps)
        coarse = SidePort(
            stream.depth,
            width=stream.width // 2,
            height=stream.height // 2,
            components=stream.components,
        )
        core = Core(
            "filter_low_band",
            self.result_format,
            parameters={
                "COMPONENTS": count,
                "DEPTH": stream.depth,
                "MAX_WIDTH": capacity,
                "TAPS": taps,
                "COEFF": coeff,
                **{name.upper(): nodes[name] for name in ("vertical", "resampled", "output")},
            },
            settings=size_settings(stream) | {"bank": FIRST_BANK},
            tables={"halving": halving, "doubling": doubling},
            side_ports={"coarse": coarse},
            line_buffers=[
                Memory(9 * count * stream.depth, capacity),
                Memory(taps * count * gap_bits, capacity // 2),
                Memory(count * stream.depth, (taps + 8) * capacity),
            ],
            products=count * [Product(bits, coeff.signed_width) for bits in operands],
            latency_lines=taps + 4,
        )
        return [core]


def _pass(picture: Signal, table: Signal, axis: int) -> Signal:
    """An odd number of taps halves the axis, and an even number doubles it."""
    size, taps = picture.raw.shape[axis], table.raw.shape[1]
    doubles = taps % 2 == 0
    first, phases = np.divmod(np.arange(0, 2 * size, 1 if doubles else 4), 2)
    span = np.arange(first[-1] + taps) - (taps - 1) // 2
    extended = picture.take(reflected(span, mirrors_of(size, doubles)), axis)
    return weighted_sum(extended, first, table, phases, axis)
