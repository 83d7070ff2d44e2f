"""The design under test, and the files that its runs need.

The expected output is never among them.
"""

import re
import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from goldpel.codegen import hdl
from goldpel.codegen.bench import (
    BENCH,
    BenchPort,
    Fixture,
    absent_fids,
    beat_file,
    bench_module,
    memories,
    processors,
    register_connections,
)
from goldpel.codegen.chain_module import chain_instance, chain_module, chain_name, setting_wires
from goldpel.codegen.firmware import HOST, MAIN, firmware_files
from goldpel.codegen.plan import Access, Kind
from goldpel.codegen.sources import sources_for
from goldpel.codegen.top import table_sources, top_module, top_name, top_sources, top_wires
from goldpel.errors import GoldpelError
from goldpel.judge.verdict import Fault
from goldpel.process import run_tool
from goldpel.sim.backends.simulator import Design, require
from goldpel.vectors.manifest import StreamRecord
from goldpel.vectors.vector_set import VectorSet


@dataclass(frozen=True)
class Abilities:
    """Which of the campaign's passes a design's pins allow."""

    can_idle: bool = True
    """Some input has tvalid."""
    holds_input: bool = True
    """Every input has tready."""
    can_stall: bool = True
    """Some output has tready."""
    has_reset: bool = True
    has_enable: bool = False
    has_known_registers: bool = False
    has_two_clocks: bool = False
    clock_rates: tuple[float, float] | None = None
    """Of the input's clock and the output's, as shares of the faster, if the user gave them."""
    runs_on: bool = False
    """Its output does not stop when its input does."""


class Dut(ABC):
    """It serves `vectors`, and any set that is the same but for its pictures."""

    def __init__(self, vectors: VectorSet) -> None:
        self.vectors = vectors
        self.settings: dict[str, int] = {}

    @property
    @abstractmethod
    def abilities(self) -> Abilities: ...

    @abstractmethod
    def design(self, folder: Path) -> Design: ...

    def lay_out(self, vectors: VectorSet, folder: Path) -> dict[str, int]:
        """Puts the files that every run reads in the folder. Returns each input's beats."""
        (folder / "beats").mkdir()
        for rom in self._roms():
            if all(rom.name != record.hex for record in self.vectors.streams + self.vectors.traces):
                shutil.copyfile(rom, folder / rom.name)
        return {
            record.port: self._lay_out_input(vectors, record, folder / beat_file(record))
            for record in vectors.streams
            if record.is_input
        }

    def accesses(self) -> list[Access]:
        writes = self.vectors.register_writes()
        return [Access(mode, Kind.WRITE, address, value) for mode, address, value in writes]

    def can_stall(self, record: StreamRecord) -> bool:
        return True

    def caveats(self) -> Iterator[str]:
        """What the set holds or a stream needs, but the design's pins give no way to check."""
        return iter(())

    def unchecked(self) -> Iterator[str]:
        """What the design has besides."""
        return iter(())

    def explained(self, faults: Sequence[Fault]) -> Sequence[Fault]:
        """Those of a design that fails its first run, in terms of a likelier cause."""
        return faults

    def refusal(self, error: GoldpelError) -> GoldpelError:
        """A simulator's error on building it, with any advice."""
        return error

    def adapt_outputs(self, vectors: VectorSet, folder: Path, is_cut: bool) -> None:  # noqa: B027
        """Rewrite what came out in the set's terms."""

    @abstractmethod
    def _roms(self) -> list[Path]: ...

    def _lay_out_input(self, vectors: VectorSet, record: StreamRecord, target: Path) -> int:
        target.symlink_to((vectors.folder / record.binary).absolute())
        return record.beats

    def _with_bench(self, sources: Sequence[Path], fixture: Fixture, folder: Path) -> list[Path]:
        (folder / f"{BENCH}.sv").write_text(text := bench_module(self.vectors, fixture))
        parts = dict.fromkeys(re.findall(r"^ *(bench_\w+) ", text, re.MULTILINE))
        return [*sources, *sources_for(parts), folder / f"{BENCH}.sv"]


class OurDesign(Dut):
    def __init__(self, vectors: VectorSet, replacements: Mapping[str, str]) -> None:
        super().__init__(vectors)
        self._replacements, self._hardware = replacements, vectors.designs[0]
        self._hardware.require_rtl()
        # Unless registers hold them, the settings come from the plan: one build serves many sets.
        self._setting_wires = [] if vectors.writes else setting_wires(self._hardware)
        stored = vectors.manifest["settings"]
        self.settings = {w.name: stored[w.name] % (1 << w.bits) for w in self._setting_wires}

    @property
    def abilities(self) -> Abilities:
        return Abilities(has_known_registers=bool(self.vectors.writes))

    def design(self, folder: Path) -> Design:
        hardware, streams = self._hardware, self.vectors.streams
        generated = {f"{chain_name(hardware)}.sv": chain_module(hardware)}
        if hardware.interface.control:
            generated[f"{top_name(hardware)}.sv"] = top_module(hardware)
            connections = hdl.by_name(top_wires(hardware)) | register_connections()
            instance = hdl.instance(top_name(hardware), "top", {}, connections)
        else:
            instance = chain_instance(hardware, hdl.by_name(self._setting_wires))
        texts = {**table_sources(hardware), **self._replacements, **generated}
        for name, text in texts.items():
            (folder / name).write_text(text)
        cores = [folder / p.name if p.name in texts else p for p in top_sources(hardware)]
        around = memories(hardware.masters, "m_axis_seed", "memory_chance")
        fixture = Fixture(
            "\n".join([around + processors(hardware) + instance, *absent_fids(streams)]),
            [BenchPort(record) for record in streams],
            self._setting_wires,
            register_bits=32 * hardware.interface.control,
            has_status=True,
            works_on=bool(hardware.masters),
        )
        sources = [*cores, *(folder / name for name in generated)]
        return Design(self._with_bench(sources, fixture, folder), BENCH)

    def lay_out(self, vectors: VectorSet, folder: Path) -> dict[str, int]:
        if firmware := firmware_files(self._hardware):
            for name, text in firmware.items():
                (folder / name).write_text(text)
            command: list[str | Path] = [
                require("gcc", "gcc"),
                "-std=c99",
                "-O2",
                "-I.",
                MAIN,
                HOST,
            ]
            built = run_tool([*command, "-o", "firmware.run"], folder)
            if built.code:
                raise GoldpelError(f"the firmware does not compile:\n{built.tail()}")
        return super().lay_out(vectors, folder)

    def _roms(self) -> list[Path]:
        tables = self.vectors.manifest["tables"].values()
        return [self.vectors.folder / table["hex"] for table in tables]
