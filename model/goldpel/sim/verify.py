"""Run a design on a vector set's inputs, and judge what comes out."""

import json
import random
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from goldpel.errors import GoldpelError
from goldpel.files import staged_file
from goldpel.pipeline.modes import Mode
from goldpel.progress import progress_bar
from goldpel.sim.bench import beat_file, waiting_clocks
from goldpel.sim.core_file import OwnCore
from goldpel.sim.process import Finished
from goldpel.sim.simulators import Simulator
from goldpel.sim.subjects import OurDesign, Subject, UsersCore
from goldpel.vectors.compare import Allowance
from goldpel.vectors.judge import check_allowance, judge
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.verdict import Fault, Verdict
from goldpel.vectors.writer import write_set

MAX_STALL = 0.95

# How long a simulator may show no sign of life: once running, and while it starts.
FROZEN_SECONDS, STARTING_SECONDS = 10.0, 300.0


@dataclass(frozen=True)
class Stalls:
    """The chance, in each clock, that a source idles and that a sink applies back-pressure."""

    idle: float
    backpressure: float
    seed: int

    def __post_init__(self) -> None:
        for name in ("idle", "backpressure"):
            if not 0 <= getattr(self, name) <= MAX_STALL:
                raise GoldpelError(f"{name} is {getattr(self, name)}; give 0 to {MAX_STALL}")


@dataclass(frozen=True)
class Job:
    simulator: Simulator
    stalls: Stalls
    own: OwnCore | None = None
    """The design to test in place of goldpel's."""
    replacements: Mapping[str, str] = field(default_factory=dict)
    """Other text for some of goldpel's source files, by name."""
    allowance: Allowance = field(default_factory=Allowance)
    explain: bool = True
    difference: Path | None = None
    waves: Path | None = None
    line_coverage: Path | None = None


def verify_modes(modes: Sequence[Mode], job: Job) -> Verdict:
    with tempfile.TemporaryDirectory(prefix="goldpel-set-") as folder:
        return verify_set(write_set(modes, Path(folder), previews=False), job)


def verify_set(vectors: VectorSet, job: Job) -> Verdict:
    check_allowance(vectors, (record.port for record in vectors.outputs), job.allowance)
    subject = UsersCore(vectors, job.own) if job.own else OurDesign(vectors, job.replacements)
    with tempfile.TemporaryDirectory(prefix="goldpel-sim-") as scratch:
        folder = Path(scratch)
        in_python = job.waves or subject.plan()["registers"]
        simulator = job.simulator if in_python else job.simulator.fastest()
        design = subject.design(folder, simulator.needs_python)
        design = replace(design, waves=bool(job.waves), coverage=bool(job.line_coverage))
        built = simulator.build(design)
        plan = _plan(vectors, subject, job, subject.lay_out(folder))
        (folder / "plan.json").write_text(json.dumps(plan))
        with progress_bar("simulating", "beat", sum(plan["beats"].values())) as bar:
            is_alive = _watch(folder / "progress", lambda beats: bar.update(beats - bar.n))
            control = "goldpel.sim.bench_control"
            finished = simulator.run(built, design, control, folder, job.stalls.seed, is_alive)
        for name, target in (("dump.vcd", job.waves), ("coverage.dat", job.line_coverage)):
            if target and (folder / name).exists():
                with staged_file(target) as staged:
                    shutil.copyfile(folder / name, staged)

        caveats = subject.adapt_outputs(folder)
        outputs = {record.port: folder / beat_file(record) for record in vectors.outputs}
        verdict = judge(vectors, outputs, job.allowance, job.explain, job.difference)
        outcome = _outcome(finished, folder)
    clocks = [n for name, n in outcome.get("counters", {}).items() if name.endswith("_clock")]
    return replace(
        verdict,
        simulator=job.simulator.name,
        clocks=max(clocks, default=0),
        faults=tuple(_faults(vectors, plan, finished, outcome)),
        caveats=(*verdict.caveats, *caveats),
    )


def _plan(vectors: VectorSet, subject: Subject, job: Job, beats: dict[str, int]) -> dict[str, Any]:
    stalls = job.stalls
    seeds = random.Random(stalls.seed)
    controls, counters = {"flush": 0, "go": 1, **subject.settings}, list[str]()
    counters += ["refused"] * bool(vectors.writes)
    for record in vectors.streams:
        chance = stalls.idle if record.is_input else stalls.backpressure
        controls[f"{record.port}_chance"] = round(chance * 65536) * subject.can_stall(record)
        controls[f"{record.port}_seed"] = seeds.getrandbits(32) | 1
        names = ["beats", "unknown"] + ["last_clock", "unstable"] * (not record.is_input)
        counters += [f"{record.port}_{name}" for name in names]
    return {
        "controls": controls,
        "counters": counters,
        "beats": beats,
        "longest_poll": min(max(max(beats.values()) // 16, 256), job.simulator.clocks_per_poll),
        **waiting_clocks(vectors.streams, vectors.manifest["busy_clocks"]),
        **subject.plan(),
    }


def _watch(progress: Path, report: Callable[[int], object]) -> Callable[[], bool]:
    """A check that simulated time still passes: the control test writes `progress` as it does."""
    started = time.time()

    def is_alive() -> bool:
        if not progress.exists():
            return time.time() - started < STARTING_SECONDS
        with suppress(ValueError):
            report(int(progress.read_text()))
        return time.time() - progress.stat().st_mtime < FROZEN_SECONDS

    return is_alive


def _outcome(finished: Finished, folder: Path) -> dict[str, Any]:
    """Empty unless the simulation reached its end."""
    path = folder / "outcome.json"
    return dict(json.loads(path.read_text())) if finished.code == 0 and path.exists() else {}


def _faults(
    vectors: VectorSet, plan: dict[str, Any], finished: Finished, outcome: dict[str, Any]
) -> Iterator[Fault]:
    if finished.code is None:
        yield Fault("hang", "simulated time stood still: look for a combinational or endless loop")
    elif not outcome:
        ending = f"the simulator stopped with status {finished.code}; its last words:"
        yield Fault("crash", f"{ending}\n{finished.tail()}")
    if not outcome:
        return
    counters = outcome["counters"]
    if refusal := outcome.get("refusal"):
        yield Fault("registers", refusal)
    if counters.get("refused"):
        yield Fault("registers", "one of the set's register writes was answered with an error")
    if outcome["hung"]:
        yield Fault("hang", f"no beat moved on any port for {plan['patience']:,} clocks")
    for record in vectors.streams:
        port, unknown = record.port, counters[f"{record.port}_unknown"]
        if not record.is_input:
            yield from Fault.of_sink(port, unknown, counters[f"{port}_unstable"])
            continue
        if unknown:
            yield Fault("unknown", f"{port}_tready was X or Z")
        if (taken := counters[f"{port}_beats"]) != plan["beats"][port]:
            yield Fault("unread", f"{port} took {taken:,} of {plan['beats'][port]:,} beats")
