"""Seeded random configurations of every method, each of which can be rerun as one command."""

import shlex
from contextlib import suppress
from dataclasses import dataclass, replace
from random import Random
from typing import Any

from goldpel.blocks.core import LANES
from goldpel.blocks.facets import RtlMethod
from goldpel.errors import GoldpelError
from goldpel.fixed.format import Format
from goldpel.fixed.node import Node
from goldpel.fixed.rounding import Overflow, Rounding
from goldpel.hardware.design import Hardware
from goldpel.hardware.modes import Mode, bind_modes
from goldpel.hardware.ports import Interface
from goldpel.judge.verdict import Verdict
from goldpel.options import Pair
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.registry import select_methods
from goldpel.pipeline.spec import Stage, inline_text, parse_pipeline
from goldpel.progress import progress_bar
from goldpel.sim.backends.registry import find_simulator
from goldpel.sim.bench.passes import Stalls
from goldpel.sim.bench.testbed import Job
from goldpel.sim.verify import verify_modes
from goldpel.video.format import SITINGS, SUBSAMPLING, VideoFormat
from goldpel.video.patterns import PATTERNS
from goldpel.video.reading import open_clip
from goldpel.workers import open_workers

# Keeps a case to a second or two on Icarus.
_MOST_PIXELS, _MOST_CLOCKS = 3000, 4000


@dataclass(frozen=True)
class Case:
    pipeline: str
    source: str
    stalls: Stalls
    interface: Interface
    quick: bool = False

    def modes(self) -> list[Mode]:
        return bind_modes([(self.pipeline, self.source)], self.interface)

    def verify(self, sim: str) -> Verdict:
        return verify_modes(self.modes(), Job(find_simulator(sim), self.stalls, quick=self.quick))

    def command(self, sim: str) -> str:
        flags = {"sim": sim, **vars(self.stalls), **vars(self.interface), "quick": self.quick}
        words = [
            f"--{flag.replace('_', '-')}" + f"={value}" * (value is not True)
            for flag, value in flags.items()
            if value is not False and value is not None
        ]
        return shlex.join(["goldpel", "verify", self.pipeline, self.source, *words])


def run_regression(
    seeds: range, sim: str, query: str = "", scheduler: str | None = None, quick: bool = False
) -> list[tuple[Case, Verdict]]:
    if not seeds:
        raise GoldpelError("a regression of no configurations proves nothing; raise --count")
    cases = [replace(draw_case(seed, query), quick=quick) for seed in seeds]
    with open_workers(sim, scheduler) as workers:
        verdicts = dict(progress_bar("verifying", "case", len(cases), workers.run(_verify, cases)))
    return [(case, verdicts[index]) for index, case in enumerate(cases)]


def _verify(sim: str, case: Case) -> Verdict:
    return case.verify(sim)


def draw_case(seed: int, query: str = "") -> Case:
    """Consecutive seeds take the chosen methods in turn; some cases add a stage before or after."""
    random, methods = Random(seed), select_methods(query)
    while True:
        kinds = [methods[seed % len(methods)]]
        if random.random() < 0.3:
            kinds.insert(random.randint(0, 1), random.choice(select_methods()))
        kinds_are_slow = any(kind.clocks_per_pixel > 8 for kind in kinds)
        with suppress(GoldpelError):
            source = _draw_source(random, Pair(16, 40) if kinds_are_slow else Pair(48, 48))
            pipeline = _draw_pipeline(random, kinds, open_clip(source).format)
            idle, backpressure = (random.choice([0, 0.1, 0.3, 0.7]) for _ in range(2))
            case = Case(
                pipeline, source, Stalls(idle, backpressure, seed), Interface(random.randint(0, 1))
            )
            return _with_drawn_interface(case, random)


def _with_drawn_interface(case: Case, random: Random) -> Case:
    """Each choice stands if the pipeline allows it."""
    choices: dict[str, Any] = {
        "pixels_per_clock": random.choice(LANES),
        "packed": random.random() < 0.8,
        "control": random.random() < 0.15,
    }
    chain = Chain.bind(parse_pipeline(case.pipeline), open_clip(case.source).format)
    for name, value in choices.items():
        with suppress(GoldpelError):
            design = Hardware(chain, replace(case.interface, **{name: value}))
            if design.instances:
                case = replace(case, interface=design.interface)
    return case


def _draw_source(random: Random, largest: Pair) -> str:
    width, height = (random.randint(1, random.choice([6, most, most])) for most in largest)
    depth = random.choice([8, 8, 10, random.randint(8, 16)])
    words = [
        f"pattern:{random.choice([*PATTERNS, 'noise', 'noise', 'noise'])}",
        f"{width}x{height}{random.choice('ip')}",
        f"format={random.choice(list(SUBSAMPLING))}p{depth}",
        f"frames={random.randint(1, 3)}",
        f"order={random.choice(['tff', 'bff'])}",
        f"siting={random.choice(list(SITINGS))}",
        f"seed={random.randint(0, 999)}",
        *(f"{axis}={random.choice([0, 0.25, 1, -3])}" for axis in ("dx", "dy")),
    ]
    return ":".join(words)


def _draw_pipeline(random: Random, kinds: list[type[RtlMethod]], format: VideoFormat) -> str:
    stages = []
    for kind in kinds:
        table: dict[str, Any] = {"block": kind.block, "method": kind.name}
        table |= kind.options_class().draw(random)
        nodes = Stage.parse(table).bind(format).nodes.values()
        altered = [node for node in nodes if random.random() < 0.5]
        table["bits"] = {n.name: _draw_bits(random, n) for n in altered if n.kind != "output"}
        table["rounding"] = {node.name: random.choice(list(Rounding)) for node in altered}
        table["overflow"] = {node.name: random.choice(list(Overflow)) for node in altered}
        format = Stage.parse(table).bind(format).result
        if format.width * format.height > min(_MOST_PIXELS, _MOST_CLOCKS // kind.clocks_per_pixel):
            raise GoldpelError("too large for a regression")
        stages.append(inline_text(table))
    return ",".join(stages)


def _draw_bits(random: Random, node: Node) -> Format | int:
    """Another fraction or, for a signal, sometimes too few integer bits, so that it overflows."""
    usual = node.format.fraction
    fraction = random.choice([f for f in node.fractions if min(usual - 3, 2) <= f <= usual + 4])
    if node.kind == "constant" or random.random() < 0.5:
        return fraction
    return Format(random.random() < 0.5, node.format.integer + random.randint(-2, 1), fraction)
