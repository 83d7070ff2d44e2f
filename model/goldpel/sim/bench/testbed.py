"""One build of a design in its bench, and single runs on it."""

import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from goldpel.codegen.bench import beat_file
from goldpel.codegen.plan import PROGRESS, Report, Rule
from goldpel.errors import GoldpelError
from goldpel.files import staged_file
from goldpel.hardware.registers import RegisterMap
from goldpel.judge.compare import Allowance
from goldpel.judge.exhibits import Exhibits
from goldpel.judge.outputs import judge
from goldpel.judge.verdict import Fault, Verdict
from goldpel.sim.backends.simulator import Design, Launch, Simulator
from goldpel.sim.bench.faults import port_faults, simulator_faults
from goldpel.sim.bench.passes import Run, Stalls
from goldpel.sim.bench.planning import least_beats, plan_for
from goldpel.sim.bench.register_checks import Check, probes, register_faults
from goldpel.sim.dut import Dut
from goldpel.sim.user_core.core_file import OwnCore
from goldpel.vectors.vector_set import VectorSet

# How long a simulator may show no sign of life: once running, and while it starts.
FROZEN_SECONDS, STARTING_SECONDS = 10.0, 300.0


@dataclass(frozen=True)
class Job:
    simulator: Simulator
    stalls: Stalls
    own: OwnCore | None = None
    """The design to test in place of goldpel's."""
    allowance: Allowance = field(default_factory=Allowance)
    exhibits: Exhibits = field(default_factory=Exhibits)
    waves: Path | None = None
    line_coverage: Path | None = None
    quick: bool = False
    skip: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    max_clocks_per_beat: float | None = None
    save: Path | None = None
    """Where to write what came out in the first run."""


@dataclass(frozen=True)
class Outcome:
    run: Run
    vectors: VectorSet
    verdict: Verdict
    report: Report | None
    folder: Path
    """With what came out. It is kept only after a failure."""
    least: Mapping[str, int] | None
    """See `judge`."""
    seconds: float


class Recording(NamedTuple):
    """A run that has not been judged."""

    folder: Path
    report: Report | None
    faults: list[Fault]
    least: Mapping[str, int] | None


@contextmanager
def open_testbed(dut: Dut, job: Job, waves: Path | None = None) -> Iterator["Testbed"]:
    with tempfile.TemporaryDirectory(prefix="goldpel-sim-") as scratch:
        simulator = job.simulator.alone()
        design = dut.design(Path(scratch))
        defines = {**design.defines, "GOLDPEL_COCOTB": 1}
        if simulator.needs_cocotb and not design.is_vhdl:
            design = replace(design, defines=defines)
        design = replace(design, waves=bool(waves), coverage=bool(job.line_coverage))
        with ExitStack() as stack:
            try:
                built = stack.enter_context(simulator.build(design))
            except GoldpelError as error:
                raise dut.refusal(error) from None
            keeps = {"dump.vcd": waves, "coverage.dat": job.line_coverage}
            yield Testbed(dut, job, design, built, Path(scratch), keeps)


@dataclass
class Testbed:
    """Runs may be made from several threads at once."""

    dut: Dut
    job: Job
    design: Design
    built: Path
    scratch: Path
    keeps: Mapping[str, Path | None]
    """Where to copy a run's files of these names."""
    _stimuli: dict[Path, tuple[Path, dict[str, int]]] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def play(
        self, run: Run, vectors: VectorSet, goes_on: Callable[[int], bool] = lambda _: True
    ) -> Outcome:
        """`goes_on` is told the main output's beats from time to time, and can stop the run."""
        started = time.monotonic()
        folder, report, faults, least = self.record(run, vectors, goes_on)
        ends = [report.ports[record.port].last_clock for record in vectors.outputs if report]
        verdict = replace(
            judge(vectors, dumps_in(folder, vectors), self.job.allowance, None, least),
            simulator=self.job.simulator.name,
            clocks=max(ends, default=0),
            faults=tuple(faults),
        )
        if verdict and not run.keeps_output:
            shutil.rmtree(folder)
        return Outcome(run, vectors, verdict, report, folder, least, time.monotonic() - started)

    def record(
        self, run: Run, vectors: VectorSet, goes_on: Callable[[int], bool] = lambda _: True
    ) -> Recording:
        job = self.job
        folder, input_beats = self._lay_out(vectors)
        checks = [Check(access) for access in self.dut.accesses()]
        if run.probes_registers:
            checks = probes(RegisterMap(vectors.designs[0]), self.dut.accesses(), run.stalls.seed)
        rules = ~Rule.READY_IN_RESET & ~(Rule.VALID_IN_RESET if "reset" in job.skip else Rule(0))
        plan = plan_for(
            *(run, vectors, self.dut, input_beats, [check.access for check in checks]),
            # The first run goes on after a breach, so that its pixels can be diagnosed.
            fatal_rules=rules if run.beats else Rule(0),
            aims_gaps="wait-for-valid" not in job.skip,
        )
        plan.write(folder)

        simulator = job.simulator.alone()
        module = "goldpel.sim.bench.python_bench" if simulator.needs_cocotb else ""
        is_alive = _watch(folder / PROGRESS, goes_on)
        launch = Launch(folder, module, run.stalls.seed, run.power_up, is_alive)
        finished = simulator.run(self.built, self.design, launch)
        for name, target in self.keeps.items():
            if target and (folder / name).exists():
                with staged_file(target) as staged:
                    shutil.copyfile(folder / name, staged)

        report = Report.read(folder, list(plan.ports)) if finished.code == 0 else None
        faults = list(simulator_faults(finished, bool(report)))
        if report:
            faults += register_faults(checks, report.answers, report.is_hung)
            faults += port_faults(vectors.streams, plan, report, rules, run.breaks_frames)
        least = least_beats(run, vectors)
        if report and report.breaks(plan.controls.fatal_rules):  # The bench ended the run there.
            least = {record.port: 0 for record in vectors.outputs}
        self.dut.adapt_outputs(vectors, folder, is_cut=bool(least))
        return Recording(folder, report, faults, least)

    def explained(self, failed: Outcome) -> Verdict:
        outputs, job = dumps_in(failed.folder, failed.vectors), self.job
        judged = judge(failed.vectors, outputs, job.allowance, job.exhibits, failed.least)
        return replace(
            failed.verdict,
            diagnosis=judged.diagnosis,
            difference_picture=judged.difference_picture,
            report=judged.report,
        )

    def _lay_out(self, vectors: VectorSet) -> tuple[Path, dict[str, int]]:
        """A run's own folder, with links to the stimulus, which is made once for each set."""
        with self._lock:
            if vectors.folder not in self._stimuli:
                home = Path(tempfile.mkdtemp(prefix="stimulus-", dir=self.scratch))
                self._stimuli[vectors.folder] = home, self.dut.lay_out(vectors, home)
        home, input_beats = self._stimuli[vectors.folder]
        folder = Path(tempfile.mkdtemp(prefix="run-", dir=self.scratch))
        (folder / "beats").mkdir()
        for path in home.rglob("*.*"):
            (folder / path.relative_to(home)).symlink_to(path)
        for record in vectors.outputs:
            (folder / beat_file(record)).touch()
        return folder, input_beats


def dumps_in(folder: Path, vectors: VectorSet) -> dict[str, Path]:
    return {record.port: folder / beat_file(record) for record in vectors.outputs}


def _watch(progress: Path, goes_on: Callable[[int], bool]) -> Callable[[], bool]:
    """A check that simulated time still passes: the bench writes `progress` as it does."""
    started, beats = time.time(), 0

    def is_alive() -> bool:
        nonlocal beats
        if not progress.exists():
            return goes_on(0) and time.time() - started < STARTING_SECONDS
        with suppress(ValueError):
            beats = int(progress.read_text())
        return goes_on(beats) and time.time() - progress.stat().st_mtime < FROZEN_SECONDS

    return is_alive
