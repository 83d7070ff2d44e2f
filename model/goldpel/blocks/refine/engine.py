"""The refinement engine as a part of a method: its options, nodes and RTL."""

from typing import Any

import numpy as np

from goldpel.blocks.core import Core, Memory, Setting, band_memory, line_capacity, loss_marks
from goldpel.blocks.method import BUSY_CLOCKS, Method
from goldpel.blocks.refine.edges import NAMES, NO_EDGE
from goldpel.blocks.refine.kernel import STARTS, Plan, Record, refine
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array, Signal, maximum, minimum
from goldpel.fixed.stepwise import Step, number_type
from goldpel.options import Options, integer, like, one_of, option
from goldpel.video.format import Stream

SWEEP_BITS = 20
LARGEST_BLOCK, WIDEST_MARGIN = 128, 32
_MOST_SWEEPS = (1 << SWEEP_BITS) - 1


def _cap(value: object) -> int:
    return _MOST_SWEEPS if str(value).lower() == "none" else integer(1, _MOST_SWEEPS)(value)


class WindowOptions(Options):
    block_size = option(
        integer(1, LARGEST_BLOCK), None, "the side of a block", (*range(1, 7), 8, 8, 16, 16)
    )
    margin = option(integer(0, WIDEST_MARGIN), None, "pixels around it, refined with it", range(5))
    sweeps = option(
        _cap, 256, "the most for a block; none to run until nothing changes", range(1, 6)
    )


class HoleOptions(WindowOptions):
    block_size = like(WindowOptions.block_size, default=16)
    margin = like(WindowOptions.margin, default=8)
    start = option(
        one_of(*STARTS[:3]),
        "mean",
        "where lost pixels start: zero, or the least or mean of the window's other pixels",
        STARTS[:3],
    )


class EdgeOptions(Options):
    edge_sweeps = option(_cap, 256, "the most along an edge, after the plain ones", (1, 2, 3))
    threshold = option(
        integer(0, 510), 32, "a gradient votes above this, in 8-bit levels", (0, 32, 150, 250)
    )


def estimate_node(path: Datapath, mean: Signal) -> Signal:
    about = "a lost pixel: the mean of four neighbours"
    return path.node("estimate", mean, 6, about, fractions=range(21))


def value_bits(estimate: Node, depth: int) -> int:
    """The RTL holds a known pixel or an estimate in one signed number."""
    return max(estimate.format.signed_width, depth + estimate.format.fraction + 1)


class Engine:
    """Known pixels lie `spacing` apart. Without a `start` option, lost ones start as they come."""

    def __init__(self, method: Method, options: WindowOptions, spacing: int = 1) -> None:
        self._method, self._pixel = method, method.source_format
        edges = options if isinstance(options, EdgeOptions) else None
        self._plan = Plan(
            block=options.block_size,
            margin=options.margin,
            spacing=spacing,
            start=STARTS.index(options.start if isinstance(options, HoleOptions) else "given"),
            sweeps=options.sweeps,
            edge_sweeps=edges.edge_sweeps if edges else 0,
            threshold=edges.threshold if edges else 0,
            depth=method.source.depth,
        )

    def model(self, path: Datapath, picture: Signal, lost: Array, state: dict[str, Any]) -> Signal:
        if not picture.raw.size:
            return self._declare(path, Signal.of(picture.raw, self._pixel))
        kind = number_type(path, picture.raw, "estimate", "output")
        fraction, plan = path.nodes["estimate"].format.fraction, self._plan
        steps = Step.of(path, "estimate", fraction + 2), Step.of(path, "output", fraction)
        planes = picture.raw.astype(kind, order="C")
        kept = planes.shape if path.is_watched else (0, 0, 0)
        record = Record(
            np.zeros(kept, kind), np.zeros(kept, kind), *np.zeros((2, NO_EDGE + 1), int)
        )
        state[BUSY_CLOCKS] = refine(planes, lost.astype(np.uint8), plan, fraction, *steps, record)
        if path.is_watched:
            path.replay("estimate", record.sums, fraction + 2)
            path.replay("output", record.estimates, fraction)
            path.cover(
                "sweeps end",
                lambda: dict(zip(("settled", "at the cap"), record.endings, strict=False)),
            )
            if plan.edge_sweeps:
                path.cover("edge", lambda: dict(zip(NAMES, record.edges, strict=True)))
        return Signal.of(planes, self._pixel)

    def _declare(self, path: Datapath, known: Signal) -> Signal:
        """A neighbour is a known pixel or an estimate, whose range the first round finds."""
        estimate = known
        for _ in range(2):
            lowest, highest = minimum(known, estimate), maximum(known, estimate)
            neighbour = Signal(known.raw, lowest.fraction, lowest.low, highest.high)
            estimate = estimate_node(path, 4 * neighbour / 4)
        return path.output(estimate, self._pixel)

    def core(self, module: str, stream: Stream, sweepers: int = 1) -> Core:
        """`stream` is what the engine itself works on. `sweepers` is as the module has it."""
        plan, nodes, count = self._plan, self._method.nodes, len(stream.components)
        side_bits = max((plan.block + 2 * plan.margin - 1).bit_length(), 2)
        work_bits = count * value_bits(nodes["estimate"], plan.depth)
        return Core(
            module,
            self._pixel,
            parameters={
                "COMPONENTS": count,
                "DEPTH": plan.depth,
                "MAX_WIDTH": line_capacity(stream.width),
                "BLOCK": plan.block,
                "MARGIN": plan.margin,
                "START": plan.start,
                "EDGES": bool(plan.edge_sweeps),
                "ESTIMATE": nodes["estimate"],
                "OUTPUT": nodes["output"],
            },
            settings={
                "sweeps": Setting(SWEEP_BITS, plan.sweeps, "The most plain sweeps of a block"),
                "edge_sweeps": Setting(
                    SWEEP_BITS, plan.edge_sweeps, "The most sweeps along an edge"
                ),
                "threshold": Setting(
                    9, plan.threshold, "A gradient above this votes for an edge, in 8-bit levels"
                ),
            },
            line_buffers=[
                band_memory(count * plan.depth + 2, plan.block, plan.margin, stream.width),
                *5 * sweepers * [Memory(work_bits + 2, 1 << 2 * side_bits)],
            ],
            other_memories=[loss_marks(plan.block, plan.margin, stream.width)],
            parts={"refiner_bits": sweepers * work_bits, "edge_votes": bool(plan.edge_sweeps)},
            latency_lines=plan.block + plan.margin,
        )
