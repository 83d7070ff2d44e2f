"""Frame-rate conversion along the pyramid search's vectors, with two outer frames as witnesses."""

from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.core import Core, Link, Memory, Product, line_capacity
from goldpel.blocks.levels import coarse, floored, level_of, over_seven_columns
from goldpel.blocks.method import Window
from goldpel.blocks.motion import pyramid
from goldpel.blocks.motion.cubic import displaced, interpolated
from goldpel.blocks.motion.history import (
    WORD_BITS,
    Kept,
    range_option,
    remember,
    with_history,
)
from goldpel.blocks.retime import pyramid_kernel
from goldpel.blocks.retime.base import RetimeOptions, Retimer
from goldpel.blocks.retime.pyramid_kernel import (
    GROUP,
    MOVED_NOISE,
    SHARE_BITS,
    STILL_NOISE,
    STILL_SHARE,
    STILLEST,
    WITNESS_MARGIN,
)
from goldpel.blocks.retime.simple import mix
from goldpel.blocks.timing import temporal_phase
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp, maximum, minimum, where
from goldpel.options import Pair
from goldpel.video.format import Stream, VideoFormat

_FRACTIONS = range(5)


class PyramidOptions(RetimeOptions):
    range = range_option("192x64")


class Guess(NamedTuple):
    value: Signal
    doubt: Signal
    """How badly its frames agree, in quarter octaves."""


class Pyramid(Retimer):
    """A coarse-to-fine search for fast motion; handles occlusions, still overlays and cuts."""

    name = "pyramid"
    options: PyramidOptions
    neighbours = (-1, 1, 2)
    mixes_components = True
    clocks_per_pixel = 3

    def configure(self) -> VideoFormat:
        if any(_block_of(stream).x < 2 * GROUP for stream in self.streams):
            raise GoldpelError("it does not take 4:1:1; put chroma=yuv422 before it")
        return super().configure()

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        raws = window.map(lambda signal: signal.raw)
        phase = temporal_phase(path, window, self.timing.period)
        if raws[0].size:
            vectors, is_cut = self._motion(raws, remember(raws, window.stream.height), phase)
        else:
            vectors, is_cut = np.zeros((1, 1, 2), np.int64), False
        path.cover("cut", lambda: {"yes": is_cut, "no": not is_cut})
        phase = _nearer_end(phase) if is_cut else phase

        moved = self._moved(path, window, phase, vectors)
        still = _estimate(path, mix(window[0], window[1], phase))
        share = where(phase.values % 1 == 0, 1, self._still_share(window, moved.doubt))
        path.cover("still", lambda: share.regions({"none": 0, "full": 1}, "partial"))
        return path.output(mix(moved.value, still, share), self.source_format)

    def _moved(
        self, path: Datapath, window: Window[Signal], phase: Signal, vectors: Array
    ) -> Guess:
        """A mix along the vectors of the four nearest blocks."""
        stream, is_empty = window.stream, not window[0].raw.size
        block = _block_of(stream)
        height, width = (1, 1) if is_empty else (stream.height, -(-stream.width // GROUP) * GROUP)
        y, x = np.ogrid[:height, :width]
        (row, down), (column, across) = (
            np.divmod(at - side // 2, side) for at, side in ((y, block.y), (x, block.x))
        )
        guesses = []
        for below, right in product((0, 1), repeat=2):
            nearest = (row + below).clip(0, len(vectors) - 1)
            own = vectors[nearest, (column + right).clip(0, vectors.shape[1] - 1)]
            guesses.append(self._along(path, window, phase, (y, x), own))
        upper, lower = (_merged(path, guesses[k], guesses[k + 1], across, block.x) for k in (0, 2))
        whole = _merged(path, upper, lower, down, block.y)
        return Guess(*(each.map(lambda raw: raw[..., : stream.width]) for each in whole))

    def _along(
        self, path: Datapath, window: Window[Signal], phase: Signal, at: Any, vectors: Array
    ) -> Guess:
        """Where the two frames disagree, it favours the one that its outer neighbour bears out.

        Background that is being covered shows only in the earlier frames, and what is being
        uncovered only in the later ones.
        """
        (y, x), (dx, dy) = at, np.moveaxis(vectors, -1, 0)
        (back_x, forth_x), (back_y, forth_y) = (
            pyramid.split(each, _search_phase(phase)) for each in (dx, dy)
        )

        def inner(time: int, across: Array, down: Array) -> Signal:
            def line(row: Array) -> Signal:
                columns = (x + (across >> 2) + k for k in range(-1, 3))
                samples = [displaced(window[time], row, column) for column in columns]
                return interpolated(path, samples, across, 1, _FRACTIONS)

            lines = [line(y + (down >> 2) + k) for k in range(-1, 3)]
            return interpolated(path, lines, down, 1, _FRACTIONS)

        def outer(time: int, across: Array, down: Array) -> Signal:
            return displaced(window[time], y + (down + 2 >> 2), x + (across + 2 >> 2))

        earlier, later = inner(0, back_x, back_y), inner(1, forth_x, forth_y)
        between = self._mismatch(earlier, later)
        past = self._mismatch(earlier, outer(-1, back_x - dx, back_y - dy))
        future = self._mismatch(later, outer(2, forth_x + dx, forth_y + dy))

        excess = maximum(between - minimum(past, future) - WITNESS_MARGIN, 0)
        target = where(past < future, 0, where(future < past, 1, phase))
        share = mix(phase, target, minimum(excess, 8) / 8)
        sides = {"earlier": past.raw < future.raw, "later": future.raw < past.raw}
        path.cover("favours", lambda: {n: (at & (excess.raw > 0)).any() for n, at in sides.items()})
        return Guess(_estimate(path, mix(earlier, later, share)), 2 * between - excess)

    def _mismatch(self, one: Signal, other: Signal) -> Signal:
        """The level of the first component's difference, over each group of pixels."""
        gap = abs(one - other).map(lambda raw: raw[..., :1, :, :])
        raw = gap.raw
        if raw.size:
            raw = raw.reshape(*raw.shape[:-1], -1, GROUP).sum(-1).repeat(GROUP, -1)
        eightfold = Signal(2 * raw, gap.fraction, 0, 2 * GROUP * gap.high)
        return level_of(floored(eightfold, gap.fraction + self.source.depth - 8) + MOVED_NOISE)

    def _still_share(self, window: Window[Signal], doubt: Signal) -> Signal:
        """Of the mix that ignores motion. A pixel that four frames agree on is an overlay."""
        past, earlier, later, future = (
            coarse(window[time].map(lambda raw: raw[..., :1, :, :]), self.source.depth)
            for time in range(-1, 3)
        )
        gap = abs(earlier - later)
        around = over_seven_columns(gap.take(np.arange(-3, gap.raw.shape[-1] + 3), -1))
        level = level_of(around.map(lambda raw: raw[..., 3:-3]) + STILL_NOISE)
        change = gap + abs(past - earlier) + abs(later - future)
        by_doubt, by_change = (doubt - 2 * level + STILL_SHARE) / 32, (-change + STILLEST) / 4
        return clamp(maximum(by_doubt, by_change), 0, 1)

    def _motion(
        self, window: Window[Array], kept: dict[int, Kept], phase: Signal
    ) -> pyramid.Motion:
        """Only the main stream is searched."""
        stream, shared = window.stream, window.shared
        if not stream.name:
            pair = kept[0].pyramid, kept[1].pyramid
            shared["motion"] = pyramid.search(*pair, _search_phase(phase), self.options.range)
        vectors, is_cut = shared["motion"]
        spacing = np.array(stream.spacing)
        return pyramid.Motion((vectors + spacing // 2) // spacing, is_cut)

    @property
    def _size(self) -> Pair:
        return Pair(self.source.width, self.source.height)

    def kernel(self, window: Window[Array]) -> Array | None:
        if not pyramid_kernel.applies(self.nodes):
            return None
        phase = temporal_phase(Datapath(self.nodes), window, self.timing.period)
        kept = remember(window, window.stream.height)
        if phase.values % 1:
            vectors, is_cut = self._motion(window, kept, phase)
            if not is_cut:
                block = _block_of(window.stream)
                return pyramid_kernel.interpolate(window, vectors, block, phase, self.nodes)
        return window[int(_nearer_end(phase).values)]

    def skip(self, window: Window[Array]) -> None:
        remember(window, window.stream.height)

    def cores(self, stream: Stream) -> list[Core]:
        core, count = self.plain_core("retime_pyramid", stream), len(stream.components)
        moved, estimate = (self.nodes[name].format.signed_width for name in ("moved", "estimate"))
        phase = self.nodes["moment"].format.fraction + 2
        mixes = GROUP * [(moved + 1, phase + 3), *2 * [(estimate + 1, SHARE_BITS + 2)]]
        mixes = count * [*mixes, (stream.depth + 2, phase), (estimate + 1, 7)]
        roles = {
            "SEARCHES": not stream.name,
            "HALVED_ACROSS": stream.spacing.x > 1,
            "HALVED_DOWN": stream.spacing.y > 1,
        }
        lines = 2 * _block_of(stream).y
        band = Memory(GROUP * count * estimate + 5, lines * line_capacity(stream.width) // GROUP)
        core = replace(
            core,
            parameters={**core.parameters, **roles},
            link=Link("motion", WORD_BITS),
            line_buffers=[band],
            products=[Product(*widths) for widths in (*mixes, *4 * [(12, 10)])],
            is_serial=True,
        )
        reach = None if stream.name else self.options.range
        return [with_history(core, self, stream, stream.height, self._size, reach)]


def _block_of(stream: Stream) -> Pair:
    return Pair(pyramid.WIDTH // stream.spacing.x, pyramid.ROWS // stream.spacing.y)


def _search_phase(phase: Signal) -> int:
    return round(float(phase.values) * (1 << pyramid.PHASE_BITS))


def _nearer_end(phase: Signal) -> Signal:
    """Across a cut, the nearer frame is shown as it is."""
    whole = 1 << phase.fraction
    return Signal(whole * (phase.values > 0.5), phase.fraction, 0, whole)


def _estimate(path: Datapath, value: Signal) -> Signal:
    return path.node("estimate", value, 1, "a mix of samples", fractions=_FRACTIONS)


def _merged(path: Datapath, first: Guess, second: Guess, place: Array, side: int) -> Guess:
    """The nearer block and the less doubtful one count for more."""
    nearness = Signal(32 + (2 * place + 1 - side) * (16 // side), SHARE_BITS, 0, 1 << SHARE_BITS)
    share = clamp(nearness + (first.doubt - second.doubt) / 32, 0, 1)
    value = _estimate(path, mix(first.value, second.value, share))
    return Guess(value, minimum(first.doubt, second.doubt))
