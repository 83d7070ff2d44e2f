"""Our own converter: both frames, fetched along the vectors of overlapping blocks."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from goldpel.blocks.core import Core, Memory, SidePort, line_capacity
from goldpel.blocks.method import Window
from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH, QUARTERS
from goldpel.blocks.motion.search import VECTOR_BITS, guide
from goldpel.blocks.retime import best_kernel
from goldpel.blocks.retime.best_kernel import CUBIC, CUBIC_BITS, DOUBT_RAMP, TRUSTED
from goldpel.blocks.retime.compensated import Compensated
from goldpel.blocks.retime.cuts import is_cut
from goldpel.blocks.retime.simple import mix
from goldpel.blocks.timing import moment_of
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp, total
from goldpel.video.format import Stream

_FRACTIONS = range(7)


class Overlapped(Compensated):
    """Bidirectional, overlapped, sub-pixel compensation, with fallbacks at occlusions and cuts."""

    name = "best"
    steps = 2

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        moment, shifts = self._trajectories(path, window, window[0].raw, window[1].raw)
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

        moved = estimate(mix(estimate(_overlap(earlier)), estimate(_overlap(later)), moment))
        unmoved = estimate(mix(window[0], window[1], moment))
        mismatch = _overlap(gaps) / (1 << self.source.depth - 8)
        doubt = clamp((mismatch - TRUSTED) / DOUBT_RAMP, 0, 1)
        about = "the share of the estimate that ignores motion"
        doubt = clamp(path.node("doubt", doubt, 4, about, fractions=_FRACTIONS), 0, 1)
        path.cover("doubt", lambda: doubt.regions({"none": 0, "full": 1}, "partial"))
        return path.output(mix(moved, unmoved, doubt), self.source_format)

    def _trajectories(
        self, path: Datapath, window: Window[Any], earlier: Array, later: Array
    ) -> tuple[Signal, list[list[Signal]]]:
        """The moment, and for each frame each block's dx and dy to it, in pixels."""
        stream, shared = window.stream, window.shared
        if not stream.name and earlier.size:
            shared["cut"] = is_cut(guide(earlier[0], stream.depth), guide(later[0], stream.depth))
        cut = window.state["cut"] = shared.get("cut", False)
        path.cover("cut", lambda: {"yes": cut, "no": not cut})
        moment = moment_of(path, window, self.period)
        if cut:  # The nearer frame is shown as it is.
            moment = Signal(
                np.asarray(int(moment.values > 0.5) << moment.fraction),
                moment.fraction,
                0,
                1 << moment.fraction,
            )
        back, forth = [], []
        halves = self.vector_signals(stream, self.vectors(path, window, earlier, later))
        for half, reach in zip(halves, self.search.reach(stream), strict=True):
            about = "from a pixel to its place in the earlier frame"
            shift = path.node("shift", -2 * moment * half, 2, about, fractions=range(2, 3))
            back.append(clamp(shift, -2 * reach, 2 * reach))
            forth.append(clamp(back[-1] + 2 * half, -2 * reach, 2 * reach))
        return moment, [back, forth]

    def kernel(self, window: Window[Array]) -> Array | None:
        if not best_kernel.applies(self.nodes):
            return None
        moment, shifts = self._trajectories(Datapath(self.nodes), window, window[0], window[1])
        table = np.array([[shift.raw[0] for shift in pair] for pair in shifts])
        return best_kernel.interpolate(window[0], window[1], table, moment, self.nodes)

    def cores(self, stream: Stream) -> list[Core]:
        core, reach = self.searching_core("retime_best", stream), self.search.reach(stream).y
        count, width = len(stream.components), line_capacity(stream.width)
        lines = -(-(2 * reach + 1 + max(2 * reach + 4, reach + 8)) // 4) * 4
        moved, estimate = (self.nodes[name].format.signed_width for name in ("moved", "estimate"))
        moment, doubt = (self.nodes[name].format.fraction + 2 for name in ("moment", "doubt"))
        fetch = 2 * (8 * [(stream.depth + 1, 9)] + 2 * [(stream.depth + 9, 9)] + [(moved, 8)])
        mixes = [(estimate + 1, moment), (stream.depth + 1, moment), (estimate + 1, doubt)]
        return [
            replace(
                core,
                side_ports={**core.side_ports, "cut": SidePort(1)},
                line_buffers=[
                    *core.line_buffers,
                    *2 * [Memory(lines * count * stream.depth, width)],
                    Memory(4 * VECTOR_BITS, width // BLOCK_WIDTH),
                ],
                products=count * (fetch + mixes) + [(moved, 8), *2 * [(VECTOR_BITS, moment)]],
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
