"""The refinement engine as a part of a method: its options, nodes and RTL."""

from collections.abc import Sequence
from random import Random
from typing import Any

import numpy as np

from goldpel.blocks.core import Core, Memory, Setting, band_memory, line_capacity
from goldpel.blocks.method import BUSY_CLOCKS, Method
from goldpel.blocks.refine.kernel import NO_EDGE, STARTS, Plan, Record, refine
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, maximum, minimum
from goldpel.fixed.stepwise import Step, number_type
from goldpel.options import Option, integer, one_of
from goldpel.video.format import Stream

SWEEP_BITS = 20
LARGEST_BLOCK, WIDEST_MARGIN = 128, 32
_MOST_SWEEPS = (1 << SWEEP_BITS) - 1


def _cap(value: object) -> int:
    return _MOST_SWEEPS if str(value).lower() == "none" else int(integer(1, _MOST_SWEEPS)(value))


def window_options(block: int | None, margin: int | None) -> tuple[Option, ...]:
    return (
        Option("block_size", integer(1, LARGEST_BLOCK), block, "the side of a block"),
        Option("margin", integer(0, WIDEST_MARGIN), margin, "pixels around it, refined with it"),
        Option("sweeps", _cap, 256, "the most for a block; none to run until nothing changes"),
    )


def hole_options(margin: int) -> tuple[Option, ...]:
    about = "where lost pixels start: zero, or the least or mean of the window's other pixels"
    return *window_options(16, margin), Option("start", one_of(*STARTS[:3]), "mean", about)


def edge_options(sweeps: int) -> tuple[Option, ...]:
    return (
        Option("edge_sweeps", _cap, sweeps, "the most along an edge, after the plain ones"),
        Option("threshold", integer(0, 510), 32, "a gradient votes above this, in 8-bit levels"),
    )


def draw_engine_options(random: Random, offered: Sequence[Option]) -> dict[str, object]:
    drawn: dict[str, object] = {
        "block_size": random.choice([random.randint(1, 6), 8, 16]),
        "margin": random.randint(0, 4),
        "sweeps": random.randint(1, 5),
        "start": random.choice(STARTS[:3]),
        "edge_sweeps": random.randint(1, 3),
        "threshold": random.choice([0, 32, 150, 250]),
    }
    return {option.name: drawn[option.name] for option in offered if option.name in drawn}


class Engine:
    """Known pixels lie `spacing` apart. Without a `start` option, lost ones start as they come."""

    def __init__(self, method: Method, spacing: int = 1) -> None:
        self._method, self._pixel, options = method, method.source_format, method.options
        self._plan = Plan(
            block=options["block_size"],
            margin=options["margin"],
            spacing=spacing,
            start=STARTS.index(options.get("start", "given")),
            sweeps=options["sweeps"],
            edge_sweeps=options.get("edge_sweeps", 0),
            threshold=options.get("threshold", 0),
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
                names = [*(f"{22.5 * k:g} degrees" for k in range(NO_EDGE)), "none"]
                path.cover("edge", lambda: dict(zip(names, record.edges, strict=True)))
        return Signal.of(planes, self._pixel)

    def _declare(self, path: Datapath, known: Signal) -> Signal:
        """A neighbour is a known pixel or an estimate, whose range the first round finds."""
        about, estimate = "a lost pixel: the mean of four neighbours", known
        for _ in range(2):
            lowest, highest = minimum(known, estimate), maximum(known, estimate)
            neighbour = Signal(known.raw, lowest.fraction, lowest.low, highest.high)
            estimate = path.node("estimate", 4 * neighbour / 4, 6, about, fractions=range(21))
        return path.output(estimate, self._pixel)

    def core(self, module: str, stream: Stream) -> Core:
        """`stream` is what the engine itself works on."""
        plan, nodes, count = self._plan, self._method.nodes, len(stream.components)
        side_bits = max((plan.block + 2 * plan.margin - 1).bit_length(), 2)
        estimate = nodes["estimate"].format
        work_bits = max(estimate.signed_width, plan.depth + estimate.fraction + 1)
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
                "sweeps": Setting(SWEEP_BITS, plan.sweeps),
                "edge_sweeps": Setting(SWEEP_BITS, plan.edge_sweeps),
                "threshold": Setting(9, plan.threshold),
            },
            line_buffers=[
                band_memory(count * plan.depth + 2, plan.block, plan.margin, stream.width),
                *5 * [Memory(count * work_bits + 1, 1 << 2 * side_bits)],
                Memory(2 * side_bits, 1 << 2 * side_bits),
            ],
            latency_lines=plan.block + plan.margin,
        )
