"""Our own converter: both frames, fetched along the vectors of overlapping blocks."""

from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from goldpel.blocks.core import Core, Product, SidePort, Source, line_capacity
from goldpel.blocks.method import Window
from goldpel.blocks.motion import resources
from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH, QUARTERS
from goldpel.blocks.motion.search import VECTOR_BITS, guide
from goldpel.blocks.retime import obmc_kernel
from goldpel.blocks.retime.compensated import Compensated
from goldpel.blocks.retime.cuts import is_cut
from goldpel.blocks.retime.obmc_kernel import CUBIC, CUBIC_BITS, FALLBACK_RAMP, TRUSTED
from goldpel.blocks.retime.simple import mix
from goldpel.blocks.timing import temporal_phase
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp, total
from goldpel.video.format import Stream

_FRACTIONS = range(7)


class Obmc(Compensated):
    """Bidirectional, overlapped, sub-pixel compensation, with fallbacks at occlusions and cuts."""

    name = "obmc"
    steps = 2

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        job = path, window, window[0].raw, window[1].raw
        phase = self._phase(path, window, self._is_cut(*job))
        shifts = self._trajectories(path, window.stream, phase, self.vectors(*job))
        height, width = window[0].raw.shape[-2:] if window[0].raw.size else (1, 1)
        earlier, later, gaps = [], [], []
        for (rows, down), (columns, across) in product(
            _nearest_blocks(height, BLOCK_ROWS), _nearest_blocks(width, BLOCK_WIDTH)
        ):
            share = down.map(lambda raw: raw[:, None]) * across
            own = [[s.take(rows, -2).take(columns, -1) for s in pair] for pair in shifts]
            a, b = (
                path.node(
                    "moved",
                    _fetch(window[time], *own[time]),
                    2,
                    "a sample along a vector",
                    fractions=_FRACTIONS,
                )
                for time in (0, 1)
            )
            earlier.append((share, a))
            later.append((share, b))
            gaps.append((share, abs(a - b).map(lambda raw: raw[..., :1, :, :])))

        def estimate(value: Signal) -> Signal:
            return path.node("estimate", value, 2, "a mix of samples", fractions=_FRACTIONS)

        moved = estimate(mix(estimate(_overlap(earlier)), estimate(_overlap(later)), phase))
        unmoved = estimate(mix(window[0], window[1], phase))
        mismatch = _overlap(gaps) / (1 << self.source.depth - 8)
        fallback = clamp((mismatch - TRUSTED) / FALLBACK_RAMP, 0, 1)
        about = "the fallback weight: the share of the estimate that ignores motion"
        fallback = clamp(path.node("doubt", fallback, 4, about, fractions=_FRACTIONS), 0, 1)
        path.cover("doubt", lambda: fallback.regions({"none": 0, "full": 1}, "partial"))
        return path.output(mix(moved, unmoved, fallback), self.source_format)

    def _is_cut(self, path: Datapath, window: Window[Any], earlier: Array, later: Array) -> bool:
        if "cut" not in window.shared:
            frames = (guide(each[0], window.stream.depth) for each in (earlier, later))
            window.shared["cut"] = bool(earlier.size) and is_cut(*frames)
        cut = window.state["cut"] = bool(window.shared["cut"])
        path.cover("cut", lambda: {"yes": cut, "no": not cut})
        return cut

    def _phase(self, path: Datapath, window: Window[Any], cut: bool) -> Signal:
        """Across a cut it is rounded, so that the nearer frame is shown as it is."""
        phase = temporal_phase(path, window, self.timing.period)
        whole = 1 << phase.fraction
        return Signal(whole * (phase.values > 0.5), phase.fraction, 0, whole) if cut else phase

    def _trajectories(
        self, path: Datapath, stream: Stream, phase: Signal, vectors: Array
    ) -> list[list[Signal]]:
        """For each frame, each block's dx and dy to it, in pixels."""
        back, forth = [], []
        halves = self.vector_signals(stream, vectors)
        for half, reach in zip(halves, self.search.reach(stream), strict=True):
            about = "from a pixel to its place in the earlier frame"
            shift = path.node("shift", -2 * phase * half, 2, about, fractions=range(2, 3))
            back.append(clamp(shift, -2 * reach, 2 * reach))
            forth.append(clamp(back[-1] + 2 * half, -2 * reach, 2 * reach))
        return [back, forth]

    def kernel(self, window: Window[Array]) -> Array | None:
        if not obmc_kernel.applies(self.nodes):
            return None
        job = Datapath(self.nodes), window, window[0], window[1]
        cut, vectors = self._is_cut(*job), self.vectors(*job)
        if not window.phase:
            return window[0]
        phase = self._phase(job[0], window, cut)
        # Trajectories depend only on the phase and the vector, so they are looked up.
        key, longest = (window.stream, int(phase.raw)), QUARTERS * max(self.search.range)
        if key not in self._shift_tables:
            every = np.arange(-longest, longest + 1).repeat(2).reshape(1, -1, 2)
            shifts = self._trajectories(job[0], window.stream, phase, every)
            self._shift_tables[key] = np.array([[s.raw.ravel() for s in pair] for pair in shifts])
        table = self._shift_tables[key]
        both = [table[:, axis].take(vectors[..., axis] + longest, 1) for axis in (0, 1)]
        return obmc_kernel.interpolate(window[0], window[1], np.stack(both, 1), phase, self.nodes)

    @cached_property
    def _shift_tables(self) -> dict[tuple[Stream, int], Array]:
        return {}

    def cores(self, stream: Stream) -> list[Core]:
        core, reach = self.searching_core("retime_best", stream), self.search.reach(stream).y
        count, width = len(stream.components), line_capacity(stream.width)
        moved, estimate = (self.nodes[name].format.signed_width for name in ("moved", "estimate"))
        phase, fallback = (self.nodes[name].format.fraction + 2 for name in ("moment", "doubt"))
        fetch = 8 * [Product(stream.depth + 1, 9)] + 2 * [Product(stream.depth + 9, 9)]
        mixes = [(estimate + 1, phase), (stream.depth + 2, phase), (estimate + 1, fallback)]
        each = 2 * [*fetch, Product(moved, 8)] + [Product(*widths) for widths in mixes]
        shared = [Product(moved + 9, 8), Product(5, 4), *2 * [Product(VECTOR_BITS, phase)]]
        lines = 2 * reach + 1 + max(2 * reach + 4, reach + 8)
        for _ in ("earlier", "later"):
            core = resources.with_ring(core, count * stream.depth, 4, lines, width)
        vectors = resources.block_row(4 * VECTOR_BITS, width)
        return [
            replace(
                resources.adding(core, [vectors], count * each + shared),
                side_ports={**core.side_ports, "cut": SidePort(1, source=Source.CUT_DETECTOR)},
                latency_lines=max(2 * reach + 3, reach + 7),
            )
        ]


def _nearest_blocks(length: int, block: int) -> list[tuple[Array, Signal]]:
    """The blocks whose centres lie before and after each pixel, with their shares."""
    first, offset = np.divmod(np.arange(length) - block // 2, block)
    bits, after = block.bit_length(), 2 * offset + 1
    shares = (Signal(raw, bits, 0, 2 * block) for raw in (2 * block - after, after))
    return list(zip((first, first + 1), shares, strict=True))


def _overlap(terms: list[tuple[Signal, Signal]]) -> Signal:
    """The shares sum to 1."""
    return total(share * value for share, value in terms).within(*terms[0][1].bounds)


def _fetch(picture: Signal, dx: Signal, dy: Signal) -> Signal:
    """Keys's cubic at the nearest quarter of a pixel, exactly. The picture repeats its edges."""
    raw: Any = picture.raw
    height, width = raw.shape[-2:]
    if raw.size:
        x, y = (np.rint(d.raw[0]).astype(np.int64) for d in (dx, dy))
        rows, columns = np.arange(height)[:, None] + y // QUARTERS, np.arange(width) + x // QUARTERS
        raw = sum(
            CUBIC[y % QUARTERS, j]
            * CUBIC[x % QUARTERS, i]
            * raw[:, (rows + j - 1).clip(0, height - 1), (columns + i - 1).clip(0, width - 1)]
            for j, i in product(range(4), repeat=2)
        )
    weights = np.multiply.outer(CUBIC, CUBIC)
    loss, gain = (
        int(f(part(weights, 0).sum((1, 3))))
        for f, part in ((np.min, np.minimum), (np.max, np.maximum))
    )
    return Signal(np.asarray(raw), 2 * CUBIC_BITS, loss * picture.high, gain * picture.high)
