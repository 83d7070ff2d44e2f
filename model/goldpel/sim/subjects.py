"""What is under test, goldpel's own design or the user's core, and the files that each needs.

The expected output is never among them.
"""

import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from goldpel.sim import adapters, hdl
from goldpel.sim.bench import (
    BENCH,
    BENCH_PARTS,
    absent_fids,
    beat_file,
    bench_module,
    own_instance,
)
from goldpel.sim.binding import bind
from goldpel.sim.chain_module import CHAIN, chain_instance, chain_module, setting_wires
from goldpel.sim.core_file import OwnCore
from goldpel.sim.pins import find_pins
from goldpel.sim.simulators import Design
from goldpel.sim.sources import sources_for
from goldpel.sim.top import TOP, top_module, top_sources, top_wires
from goldpel.vectors.manifest import WRITES, StreamRecord
from goldpel.vectors.vector_set import VectorSet

_ROM_SUFFIXES = (".hex", ".mem", ".mif")


class Subject(ABC):
    def __init__(self, vectors: VectorSet) -> None:
        self.vectors = vectors
        self.settings: dict[str, int] = {}

    @abstractmethod
    def design(self, folder: Path, has_python: bool) -> Design: ...

    def lay_out(self, folder: Path) -> dict[str, int]:
        """Returns how many beats each port has to move, for those where that is known."""
        (folder / "beats").mkdir()
        if self.vectors.writes:
            shutil.copyfile(self.vectors.writes, folder / "beats" / WRITES)
        beats = {}
        for record in self.vectors.streams:
            if record.is_input:
                beats[record.port] = self._lay_out_input(record, folder / beat_file(record))
                continue
            (folder / beat_file(record)).touch()
            if not self._is_sync(record):
                beats[record.port] = record.beats
        for rom in self._roms():
            if all(rom.name != record.hex for record in self.vectors.streams + self.vectors.traces):
                shutil.copyfile(rom, folder / rom.name)
        return beats

    def can_stall(self, record: StreamRecord) -> bool:
        return True

    def plan(self) -> dict[str, Any]:
        return {"registers": {}}

    def adapt_outputs(self, folder: Path) -> list[str]:
        return []

    @abstractmethod
    def _roms(self) -> list[Path]: ...

    def _is_sync(self, record: StreamRecord) -> bool:
        return False

    def _lay_out_input(self, record: StreamRecord, target: Path) -> int:
        target.symlink_to((self.vectors.folder / record.binary).absolute())
        return record.beats

    def _with_bench(self, sources: Sequence[Path], text: str, folder: Path) -> list[Path]:
        (folder / f"{BENCH}.sv").write_text(text)
        return [*sources, *sources_for(BENCH_PARTS), folder / f"{BENCH}.sv"]


class OurDesign(Subject):
    def __init__(self, vectors: VectorSet, replacements: Mapping[str, str]) -> None:
        super().__init__(vectors)
        self._replacements = replacements
        self.settings = {} if vectors.writes else vectors.manifest["settings"]

    def design(self, folder: Path, has_python: bool) -> Design:
        hardware = self.vectors.designs[0]
        generated = {f"{CHAIN}.sv": chain_module(hardware)}
        # Unless registers hold them, the settings come from the plan: one build serves many sets.
        settings = [] if hardware.interface.control else setting_wires(hardware)
        if hardware.interface.control:
            generated[f"{TOP}.sv"] = top_module(hardware)
            instance = hdl.instance(TOP, "top", {}, hdl.by_name(top_wires(hardware)))
        else:
            instance = chain_instance(hardware, hdl.by_name(settings))
        texts = {**self._replacements, **generated}
        for name, text in texts.items():
            (folder / name).write_text(text)
        cores = [folder / p.name if p.name in texts else p for p in top_sources(hardware)]
        lines = [hdl.declarations([hdl.STATUS]), instance, *absent_fids(self.vectors.streams)]
        bench = bench_module(self.vectors, "\n".join(lines), settings, has_python)
        sources = [*cores, *(folder / name for name in generated)]
        return Design(self._with_bench(sources, bench, folder), BENCH)

    def _roms(self) -> list[Path]:
        tables = self.vectors.manifest["tables"].values()
        return [self.vectors.folder / table["hex"] for table in tables]


class UsersCore(Subject):
    def __init__(self, vectors: VectorSet, core: OwnCore) -> None:
        super().__init__(vectors)
        self._core, self._binding = core, bind(core, find_pins(core), vectors)

    def design(self, folder: Path, has_python: bool) -> Design:
        core = self._core
        if core.is_vhdl:
            return Design(core.sources, core.top.lower(), core.parameters, is_vhdl=True)
        instance = own_instance(self._binding, self.vectors.streams)
        bench = bench_module(self.vectors, instance, (), has_python)
        sources = self._with_bench(core.sources, bench, folder)
        return Design(sources, BENCH, include=core.include, defines=core.defines)

    def can_stall(self, record: StreamRecord) -> bool:
        return ("tvalid" if record.is_input else "tready") in self._binding.ports[record.port].lanes

    def plan(self) -> dict[str, Any]:
        binding = self._binding
        plan = {"registers": binding.registers, "writes": self._core.registers.get("writes", [])}
        ports = {
            r.port: (r.is_input, r.tdata_bits, binding.ports[r.port].lanes)
            for r in self.vectors.streams
        }
        pins = {
            "clocks": binding.clocks,
            "resets": binding.resets,
            "ties": binding.ties,
            "ports": ports,
        }
        return plan | {"pins": pins} if self._core.is_vhdl else plan

    def adapt_outputs(self, folder: Path) -> list[str]:
        caveats = []
        for record in self.vectors.outputs:
            files = folder / beat_file(record), self.vectors.folder / record.hex
            caveats += adapters.adapt_output(self._binding, record, *files)
        return caveats

    def _roms(self) -> list[Path]:
        """The user's ROMs are part of the design; the set's must not stand in for them."""
        homes = [*self._core.include, *(source.parent for source in self._core.sources)]
        files = (file for home in dict.fromkeys(homes) for file in home.glob("*.*"))
        return [file for file in files if file.suffix.lower() in _ROM_SUFFIXES]

    def _is_sync(self, record: StreamRecord) -> bool:
        return self._binding.ports[record.port].is_sync

    def _lay_out_input(self, record: StreamRecord, target: Path) -> int:
        modes = [mode.record(record.port) for mode in self.vectors.modes]
        return adapters.write_stimulus(
            self._binding, modes, self.vectors.folder / record.hex, target
        )
