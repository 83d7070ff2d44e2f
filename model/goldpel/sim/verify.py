"""Run a design on a vector set's inputs, and judge what comes out."""

import json
import random
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from goldpel.errors import GoldpelError
from goldpel.pipeline.hardware import Hardware
from goldpel.progress import progress_bar
from goldpel.sim import hdl, top
from goldpel.sim.bench import BENCH, BENCH_PARTS, beat_file, bench_module
from goldpel.sim.process import Finished
from goldpel.sim.simulators import Design, Simulator
from goldpel.sim.sources import sources_for
from goldpel.sim.verdict import Fault, Verdict
from goldpel.vectors.compare import compare_stream
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.writer import write_set
from goldpel.video.clip import Clip

MAX_STALL = 0.95
FROZEN_SECONDS = 30.0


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
class OwnRtl:
    """A design to test in place of goldpel's, with the ports of `goldpel_top`."""

    sources: Sequence[Path]
    top: str

    def __post_init__(self) -> None:
        if not (self.sources and self.top):
            raise GoldpelError("--rtl and --top go together: the source files and the top module")
        if not (self.top.isascii() and self.top.isidentifier()):
            raise GoldpelError(f"'{self.top}' is not a module name; give --top a plain identifier")


def verify_clip(
    hardware: Hardware, clip: Clip, simulator: Simulator, stalls: Stalls, own: OwnRtl | None = None
) -> Verdict:
    with tempfile.TemporaryDirectory(prefix="goldpel-set-") as folder:
        vectors = write_set(hardware, clip, Path(folder), previews=False)
        return verify_set(vectors, simulator, stalls, own)


def verify_set(
    vectors: VectorSet, simulator: Simulator, stalls: Stalls, own: OwnRtl | None = None
) -> Verdict:
    with tempfile.TemporaryDirectory(prefix="goldpel-sim-") as scratch:
        folder = Path(scratch)
        built = simulator.build(_write_bench(vectors, own, folder))
        _lay_out_files(vectors, own, folder)
        plan = _plan(vectors, stalls, {} if own else vectors.manifest["settings"])
        (folder / "plan.json").write_text(json.dumps(plan))
        with progress_bar("simulating", "beat", sum(plan["beats"].values())) as bar:
            is_alive = _watch(folder / "progress", lambda beats: bar.update(beats - bar.n))
            control = "goldpel.sim.bench_control"
            finished = simulator.run(built, BENCH, control, folder, stalls.seed, is_alive)
        return _judge(vectors, simulator.name, plan, finished, folder)


def _write_bench(vectors: VectorSet, own: OwnRtl | None, folder: Path) -> Design:
    hardware = vectors.hardware
    ports = hdl.port_wires(hardware.ports)
    if own:
        sources, settings = list(own.sources), []
        wires = [*hdl.CLOCK_AND_RESET, *ports]
        design = hdl.instance(own.top, "core", {}, {wire.name: wire.name for wire in wires})
    else:
        sources = [*top.core_sources(hardware), folder / f"{top.CHAIN}.sv"]
        sources[-1].write_text(top.chain_module(hardware))
        settings = top.setting_wires(hardware)
        design = top.chain_instance(hardware, {wire.name: wire.name for wire in settings})
    bench = folder / f"{BENCH}.sv"
    bench.write_text(bench_module(vectors.streams, ports, settings, design))
    # A package has to be compiled before its users, in whatever order the files were named.
    sources.sort(key=lambda path: not path.stem.endswith("_pkg"))
    return Design([*sources, *sources_for(BENCH_PARTS), bench], BENCH)


def _lay_out_files(vectors: VectorSet, own: OwnRtl | None, folder: Path) -> None:
    """The inputs and the ROM files. The expected output is never within the simulator's reach."""
    (folder / "beats").mkdir()
    for record in vectors.streams:
        if record.is_input:
            (folder / beat_file(record)).symlink_to((vectors.folder / record.binary).absolute())
        else:
            (folder / beat_file(record)).touch()
    if own:
        # The user's ROMs are part of the design under test; the set's must not stand in for them.
        homes = {source.parent for source in own.sources}
        roms = [rom for home in homes for kind in ("hex", "mem") for rom in home.glob(f"*.{kind}")]
    else:
        roms = [vectors.folder / table["hex"] for table in vectors.manifest["tables"].values()]
    for rom in roms:
        if all(rom.name != record.hex for record in vectors.streams):
            shutil.copyfile(rom, folder / rom.name)


def _plan(vectors: VectorSet, stalls: Stalls, settings: dict[str, int]) -> dict[str, Any]:
    seeds = random.Random(stalls.seed)
    controls, counters = {"flush": 0, **settings}, []
    for record in vectors.streams:
        chance = stalls.idle if record.is_input else stalls.backpressure
        controls[f"{record.port}_chance"] = round(chance * 65536)
        controls[f"{record.port}_seed"] = seeds.getrandbits(32) | 1
        names = ["beats", "unknown"] + ["last_clock", "unstable"] * (not record.is_input)
        counters += [f"{record.port}_{name}" for name in names]
    longest_line = max(record.width for record in vectors.streams)
    most_beats = max(record.beats for record in vectors.streams)
    return {
        "controls": controls,
        "counters": counters,
        "beats": {record.port: record.beats for record in vectors.streams},
        "poll": min(max(most_beats // 16, 256), 8192),
        "silence": 1024 + 4 * longest_line,
        "patience": 20_000 + 64 * longest_line,
    }


def _watch(progress: Path, report: Callable[[int], object]) -> Callable[[], bool]:
    """A check that simulated time still passes: the control test writes `progress` as it does."""
    started = time.time()

    def is_alive() -> bool:
        with suppress(FileNotFoundError, ValueError):
            report(int(progress.read_text()))
        latest = progress.stat().st_mtime if progress.exists() else started
        return time.time() - latest < FROZEN_SECONDS

    return is_alive


def _judge(
    vectors: VectorSet, simulator: str, plan: dict[str, Any], finished: Finished, folder: Path
) -> Verdict:
    outputs = [record for record in vectors.streams if not record.is_input]
    streams = [compare_stream(r, vectors.folder / r.hex, folder / beat_file(r)) for r in outputs]
    frames = outputs[-1].pictures // len(outputs[-1].lines)
    clocks = 0
    if finished.code is None:
        faults = [Fault("hang", f"simulated time stood still for {FROZEN_SECONDS:.0f} seconds")]
    elif finished.code or not (folder / "outcome.json").exists():
        ending = f"the simulator stopped with status {finished.code}; its last words:"
        faults = [Fault("crash", f"{ending}\n{finished.tail()}")]
    else:
        outcome = json.loads((folder / "outcome.json").read_text())
        faults = list(_faults(vectors, outcome, plan["patience"]))
        clocks = max(outcome["counters"][f"{record.port}_last_clock"] for record in outputs)
    return Verdict(simulator, frames, clocks, tuple(streams), tuple(faults))


def _faults(vectors: VectorSet, outcome: dict[str, Any], patience: int) -> Iterator[Fault]:
    counters = outcome["counters"]
    if outcome["hung"]:
        yield Fault("hang", f"no beat moved on any port for {patience:,} clocks")
    for record in vectors.streams:
        port = record.port
        if counters[f"{port}_unknown"]:
            yield Fault("unknown", f"{port}_{'tready' if record.is_input else 'tvalid'} was X or Z")
        if record.is_input and (taken := counters[f"{port}_beats"]) != record.beats:
            yield Fault("unread", f"{port} took {taken:,} of {record.beats:,} beats")
        if not record.is_input and counters[f"{port}_unstable"]:
            yield Fault("unstable", f"{port} changed or withdrew a beat while tready was low")
