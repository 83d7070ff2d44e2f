"""What both methods share: the options, the statistic, and the core that does the search."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from goldpel.blocks.core import (
    FIRST_BANK,
    SIZE_BITS,
    Core,
    Memory,
    Product,
    Setting,
    SidePort,
    Source,
    Table,
    line_capacity,
    size_settings,
)
from goldpel.blocks.method import Method
from goldpel.blocks.mrf.annealing import HOTTEST, MOST_SWEEPS, Schedule
from goldpel.blocks.mrf.cliques import REACHES, Geometry, Lattice
from goldpel.blocks.mrf.field import GREATEST_THRESHOLD, Field, find_threshold
from goldpel.blocks.mrf.kernel import Kernel
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.format import Format
from goldpel.fixed.node import EVERY_NODE
from goldpel.fixed.rounding import Overflow
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Options, integer, one_number_of, one_of, option
from goldpel.video.format import Stream

State = dict[str, Any]

CLOCKS_PER_PIXEL = 27

_SIGNALS = ("variation", "mantissa", "gap", "inverse", "level", "contrast", "energy")

# The store's lines hold two beats for each pixel.
_WIDEST_ANNEALED = (1 << SIZE_BITS - 1) - 1


class MrfOptions(Options):
    sweeps = option(
        integer(0, MOST_SWEEPS),
        0,
        "of simulated annealing; 0 is the single pass",
        (0, 0, 0, 1, 2, 3),
    )
    temperature = option(
        integer(0, HOTTEST),
        50,
        "where annealing starts",
        lambda random: random.choice([0, 5, 100, random.randint(0, 255)]),
    )
    proposals = option(
        one_of("uniform", "learned"),
        "uniform",
        "of annealing; learned ones make a refused candidate ever rarer, as Li's do",
        ("uniform", "learned"),
    )
    seed = option(integer(0, (1 << 32) - 2), 0, "of annealing's random numbers", range(1 << 31))
    sharpness = option(
        integer(1, 8), 4, "the power of the direction weights; Li's is 1", (1, 4, *range(1, 9))
    )
    statistics = option(
        one_of("previous", "same"),
        "previous",
        "the picture whose threshold sets gamma: previous, or same (on a port)",
        ("previous", "same"),
    )
    first_threshold = option(
        integer(1, GREATEST_THRESHOLD),
        23,
        "with previous, the first picture's threshold, in 8-bit levels",
        lambda random: random.choice([1, 23, random.randint(1, GREATEST_THRESHOLD)]),
    )
    lanes = option(
        one_number_of(1, 2, 4),
        1,
        "in the single pass, the directions that the core takes in a clock: 1, 2 or 4",
        (1, 1, 1, 2, 4),
    )


class _Deferred:
    """An array that is computed only if a vector set asks for it."""

    def __init__(self, compute: Callable[[], Array]) -> None:
        self._compute = compute

    @cached_property
    def _values(self) -> Array:
        return self._compute()

    def __array__(self, *_: object, **__: object) -> Array:
        return self._values


class Engine:
    """Improves the missing pixels of whole frames, `width` wide, for a method."""

    def __init__(self, method: Method, options: MrfOptions, width: int, geometry: Geometry) -> None:
        self._method, self._options, self._geometry = method, options, geometry
        if options.sweeps and options.lanes > 1:
            raise GoldpelError("annealing tries one candidate at a time; drop lanes or sweeps")
        learns = options.proposals == "learned" and options.sweeps > 0
        self._schedule = Schedule(
            options.sweeps, options.temperature, options.seed, geometry.count + 1, learns
        )
        bits, overflow = method.precision.bits, method.precision.overflow
        for name in (*_SIGNALS, "temperature", "trials"):
            wraps = overflow.get(name, overflow.get(EVERY_NODE)) is Overflow.WRAP
            if wraps and isinstance(format := bits.get(name), Format) and format.signed:
                raise GoldpelError(f"node {name} must not wrap below zero; make it unsigned")
        if self._uses_store and width > _WIDEST_ANNEALED:
            raise GoldpelError(
                f"annealing takes lines of up to {_WIDEST_ANNEALED} pixels; use sweeps=0"
            )

    @property
    def _uses_store(self) -> bool:
        return self._schedule.sweeps > 1

    def model(
        self, path: Datapath, given: Signal, start: Signal, lattice: Lattice, state: State
    ) -> tuple[Signal, Array]:
        """The frame, and which of its pixels were searched."""
        field = self._begin(path, given.raw, start.raw, lattice, state)
        schedule = self._schedule
        if not given.raw.size:  # One sweep shows elaboration every range.
            schedule = replace(schedule, sweeps=min(schedule.sweeps, 1))
        return field.solve(given, start, lattice, schedule)

    def kernel(self, given: Array, start: Array, lattice: Lattice, state: State) -> Array:
        field = self._begin(Datapath(self._method.nodes), given, start, lattice, state)
        for picture in self._passes(field.threshold, given, start, lattice):  # noqa: B007
            pass
        return picture

    def _begin(
        self, path: Datapath, given: Array, start: Array, lattice: Lattice, state: State
    ) -> Field:
        """Settle the picture's threshold, and leave in `state` what the side ports carry."""
        previous = state.get("threshold", self._options.first_threshold)
        known = lattice.known(given[..., 0, :, :])
        state["threshold"] = find_threshold(known, self._method.source.depth)
        threshold = state["threshold"] if self._options.statistics == "same" else previous
        # Elaboration has no picture, and must allow for any threshold.
        threshold = threshold if given.size else GREATEST_THRESHOLD

        def stored() -> Array:
            *between, _ = self._passes(threshold, given, start, lattice)
            return np.array([np.stack([given, picture], axis=-1) for picture in between])

        state["to_store"] = state["from_store"] = _Deferred(stored)
        return self._field(path, threshold)

    def _field(self, path: Datapath, threshold: int = 1) -> Field:
        return Field(
            path, self._method.source_format, self._geometry, self._options.sharpness, threshold
        )

    def _passes(
        self, threshold: int, given: Array, start: Array, lattice: Lattice
    ) -> Iterator[Array]:
        field = self._field(Datapath(self._method.nodes), threshold)
        return self._kernel.passes(field, given, start, lattice, self._schedule)

    @cached_property
    def _kernel(self) -> Kernel:
        return Kernel(self._field(Datapath(self._method.nodes)))

    def core(self, frame: Stream, lattice: Lattice) -> Core:
        nodes, schedule, geometry = self._method.nodes, self._schedule, self._geometry
        fields, lanes = lattice.spacing == 1, self._options.lanes
        curves = self._field(Datapath(nodes)).curves
        tables = {
            "logarithm": curves.logarithms,
            "weight": curves.weights,
            "potential": curves.potentials,
        }
        copies = {
            "logarithm": 1 + lanes + bool(schedule.sweeps),
            "weight": lanes,
            "potential": lanes * geometry.count,
        }
        signals = [n for n in (*_SIGNALS, "output", "temperature", "trials") if n in nodes]
        same_picture = self._options.statistics == "same"
        layout = 2 * frame.width, frame.height, frame.components
        return Core(
            "mrf_search",
            self._method.source_format,
            parameters={
                "COMPONENTS": len(frame.components),
                "DEPTH": frame.depth,
                "MAX_WIDTH": line_capacity(frame.width),
                "FIELDS": fields,
                "ANNEALS": schedule.sweeps > 0,
                "LEARNS": schedule.learns,
                "SAME_PICTURE": same_picture,
                "TRUSTS": lattice.trusts,
                "DIRECTIONS": geometry.count,
                "LANES": lanes,
                "RADII": _digits(window.radius for window in geometry.windows),
                "REACHES": _digits(REACHES[window.directions] for window in geometry.windows),
                **{name.upper(): nodes[name] for name in signals},
                **{name.upper(): nodes[name].format for name in tables},
            },
            settings={
                **size_settings(frame),
                "first_threshold": Setting(
                    8, self._options.first_threshold, "The first picture's edge threshold"
                ),
                "sweeps": Setting(8, schedule.sweeps, "Sweeps of annealing"),
                "temperature": Setting(8, schedule.temperature, "Where annealing starts"),
                "seed": Setting(32, schedule.first_state, "The random generator's first state"),
                "bank": FIRST_BANK,
            },
            tables={
                name: Table(table.raw[:, None], nodes[name].format, copies[name])
                for name, table in tables.items()
            },
            side_ports={
                "threshold": SidePort(8, same_picture, sees_dropped=False, source=Source.METER),
                "to_store": SidePort(frame.depth, self._uses_store, False, *layout),
                "from_store": SidePort(
                    frame.depth, self._uses_store, True, *layout, False, Source.SWEEP
                ),
            },
            meter=Core(
                "threshold_meter",
                Format(False, 8, 0),
                {"COMPONENTS": len(frame.components), "DEPTH": frame.depth, "FIELDS": fields},
                size_settings(frame),
            ),
            role="mrf",
            line_buffers=self._line_buffers(frame, fields),
            other_memories=self._other_memories(frame),
            products=[Product(*widths) for widths in self._products()],
            parts={
                "annealers": schedule.sweeps > 0,
                "colour_bits": len(frame.components) * frame.depth,
                "clique_lanes": lanes * geometry.count,
                "window_lanes": lanes * sum(2 * window.radius + 1 for window in geometry.windows),
            },
            is_serial=True,
            latency_lines=fields + geometry.radius + 1 + REACHES[geometry.count],
        )

    def _line_buffers(self, frame: Stream, fields: bool) -> list[Memory]:
        pixel, anneals = len(frame.components) * frame.depth, self._schedule.sweeps > 0
        broad, count = self._geometry.radius, self._geometry.count
        label = 2 * (count - 1).bit_length() + (2 + anneals) * pixel
        widths = [
            *[(2 + anneals) * pixel] * fields,  # The line average.
            2 * (broad + 1) * frame.depth,  # The broad window.
            (broad + 2) * (1 + fields + anneals) * pixel,  # The cliques, in step with it.
            REACHES[count] * label,  # The directions, and pixels that await a label.
        ]
        return [Memory(width, line_capacity(frame.width)) for width in widths]

    def _other_memories(self, frame: Stream) -> list[Memory]:
        """The windows' running sums, the queue of sites and the histogram."""
        nodes, pixel = self._method.nodes, len(frame.components) * frame.depth
        lanes, broad, variation = (
            self._options.lanes,
            self._geometry.radius,
            nodes["variation"].format,
        )
        steps, column = (
            self._geometry.count // lanes,
            2 * variation.width + (2 * broad).bit_length(),
        )
        total = ((2 * broad + 1) ** 2).bit_length() + 16 + 2 * variation.fraction
        radii = [window.radius for window in self._geometry.windows]
        columns = [2 * radius + 1 for radius in radii] + [broad - radius for radius in radii[1:]]
        return [
            *len(radii) * [Memory(lanes * total, steps)],
            *(Memory(lanes * min(column, total), steps * count) for count in columns),
            Memory(11 * pixel + 8 * frame.depth + 1, 4 + lanes),
            *[Memory(2 * SIZE_BITS - 2, 256)] * (self._options.statistics == "previous"),
        ]

    def _products(self) -> list[tuple[int, int]]:
        bits = {name: node.format.signed_width for name, node in self._method.nodes.items()}
        lanes, geometry = self._options.lanes, self._geometry
        products = [
            *[(bits["variation"], bits["variation"])] * lanes * (2 * geometry.radius + 1),
            *[(bits["output"], bits["inverse"])] * (8 + lanes),
            *[(bits["potential"], bits["weight"])] * lanes * geometry.count,
        ]
        if self._schedule.sweeps:
            heat = bits["temperature"]
            trials = bits.get("trials", 0)
            products += [(trials, 17), (trials, 17)] * bool(trials)
            products += [(9, 9), (bits["energy"] + 1, 16 + max(trials, 1)), (heat, 17), (heat, 11)]
            products += [(heat + 10, bits["logarithm"] + 4)]
        return products


def _digits(values: Iterable[int]) -> int:
    """A hex digit for each, the first lowest."""
    return sum(value << 4 * place for place, value in enumerate(values))
