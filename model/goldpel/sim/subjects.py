"""What is under test, goldpel's own design or the user's core, and the files that each needs.

The expected output is never among them.
"""

import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from goldpel.sim import adapters, hdl, top
from goldpel.sim.bench import (
    BENCH,
    BENCH_PARTS,
    WRITABLE,
    absent_fids,
    beat_file,
    bench_module,
    own_instance,
)
from goldpel.sim.binding import bind
from goldpel.sim.core_file import OwnCore
from goldpel.sim.pins import find_pins
from goldpel.sim.simulators import Design
from goldpel.sim.sources import sources_for
from goldpel.vectors.manifest import StreamRecord
from goldpel.vectors.vector_set import VectorSet

_ROM_SUFFIXES = (".hex", ".mem", ".mif")


class Subject(ABC):
    def __init__(self, vectors: VectorSet) -> None:
        self.vectors = vectors
        self.settings: dict[str, int] = {}

    @abstractmethod
    def design(self, folder: Path) -> Design: ...

    def lay_out(self, folder: Path) -> dict[str, int]:
        """Returns how many beats each port has to move, for those where that is known."""
        (folder / "beats").mkdir()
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

    def _with_bench(self, sources: Sequence[Path], instance: str, folder: Path) -> list[Path]:
        bench = folder / f"{BENCH}.sv"
        bench.write_text(bench_module(self.vectors.streams, instance))
        return [*sources, *sources_for(BENCH_PARTS), bench]


class OurDesign(Subject):
    def __init__(self, vectors: VectorSet, replacements: Mapping[str, str]) -> None:
        super().__init__(vectors)
        self.settings, self._replacements = vectors.manifest["settings"], replacements

    def design(self, folder: Path) -> Design:
        hardware, streams = self.vectors.hardware, self.vectors.streams
        texts = {**self._replacements, f"{top.CHAIN}.sv": top.chain_module(hardware)}
        for name, text in texts.items():
            (folder / name).write_text(text)
        cores = [folder / p.name if p.name in texts else p for p in top.core_sources(hardware)]
        settings = top.setting_wires(hardware)
        chain = top.chain_instance(hardware, {wire.name: wire.name for wire in settings})
        instance = "\n".join([hdl.declarations(settings, WRITABLE), chain, *absent_fids(streams)])
        sources = self._with_bench([*cores, folder / f"{top.CHAIN}.sv"], instance, folder)
        return Design(sources, BENCH)

    def _roms(self) -> list[Path]:
        tables = self.vectors.manifest["tables"].values()
        return [self.vectors.folder / table["hex"] for table in tables]


class UsersCore(Subject):
    def __init__(self, vectors: VectorSet, core: OwnCore) -> None:
        super().__init__(vectors)
        self._core, self._binding = core, bind(core, find_pins(core), vectors.streams)

    def design(self, folder: Path) -> Design:
        core = self._core
        if core.is_vhdl:
            return Design(core.sources, core.top.lower(), core.parameters, is_vhdl=True)
        instance = own_instance(self._binding, self.vectors.streams)
        sources = self._with_bench(core.sources, instance, folder)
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
        source = self.vectors.folder / record.hex
        return adapters.write_stimulus(self._binding, record, source, target)
