"""The user's core as the design under test."""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from goldpel.codegen.bench import BENCH, beat_file
from goldpel.codegen.plan import Access, Kind
from goldpel.errors import GoldpelError
from goldpel.judge.verdict import Fault
from goldpel.sim.backends.simulator import Design, Simulator
from goldpel.sim.dut import Abilities, Dut
from goldpel.sim.user_core import adapters
from goldpel.sim.user_core.binding import bind
from goldpel.sim.user_core.core_file import OwnCore
from goldpel.sim.user_core.elaboration import Elaborated, elaborate, icarus_takes, only_icarus
from goldpel.sim.user_core.fixture import own_fixture
from goldpel.sim.user_core.guess import write_guess
from goldpel.vectors.beats import tdata_bytes
from goldpel.vectors.manifest import StreamRecord
from goldpel.vectors.vector_set import VectorSet

_ROM_SUFFIXES = (".hex", ".mem", ".mif")


# Around a user's register writes, for a core whose reset or settings pass through registers.
_SETTLING = Access(0, Kind.WAIT, delays=(0, 0, 4))


class UsersCore(Dut):
    def __init__(
        self,
        vectors: VectorSet,
        core: OwnCore,
        simulator: Simulator,
        found: Elaborated | None = None,
    ) -> None:
        super().__init__(vectors)
        self._core, self._found = core, found or elaborate(core)
        self._is_on_verilator = simulator.name.startswith("verilator")
        if self._found.verilators_refusal and self._is_on_verilator:
            raise only_icarus(self._found.verilators_refusal)
        try:
            self._binding = bind(core, self._found.pins, vectors)
        except GoldpelError as error:
            guess = write_guess(core, self._found.pins, vectors)
            raise GoldpelError(
                f"{error}\nA core file with a guess at every pin is in {guess}"
            ) from None

    def refusal(self, error: GoldpelError) -> GoldpelError:
        return only_icarus(error) if self._is_on_verilator and icarus_takes(self._core) else error

    @property
    def abilities(self) -> Abilities:
        inputs = [record for record in self.vectors.streams if record.is_input]
        return Abilities(
            can_idle=any(map(self.can_stall, inputs)),
            holds_input=all(self._binding.ports[record.port].can_hold for record in inputs),
            can_stall=any(map(self.can_stall, self.vectors.outputs)),
            has_reset=bool(self._binding.resets),
            has_enable=bool(self._binding.enable),
            has_two_clocks=bool(self._binding.domains),
            clock_rates=self._core.clock_rates,
            runs_on=self._binding.runs_on,
        )

    def design(self, folder: Path) -> Design:
        core = self._core
        if core.is_vhdl:
            return Design(core.sources, core.top.lower(), core.parameters, is_vhdl=True)
        fixture = own_fixture(self._binding, self.vectors.streams, self._found.is_plain)
        sources = self._with_bench(self._found.sources, fixture, folder)
        design = Design(sources, BENCH, include=core.include, defines=core.defines)
        return replace(design, has_plain_verilog=self._found.is_plain)

    def lay_out(self, vectors: VectorSet, folder: Path) -> dict[str, int]:
        if self._core.is_vhdl:
            (folder / "pins.json").write_text(json.dumps(self._describe_pins()))
        return super().lay_out(vectors, folder)

    def _describe_pins(self) -> dict[str, object]:
        """For `python_bench`."""
        binding = self._binding
        ports = {
            record.port: {
                "is_input": record.is_input,
                "bits": record.tdata_bits,
                "pixel_bytes": binding.pixel_bytes(record, record.tdata_bits // 8),
                **vars(binding.ports[record.port]),
            }
            for record in self.vectors.streams
        }
        names = ("clocks", "resets", "ties", "enable", "registers")
        idle = int(self._core.sync.polarity == "low")
        return {name: getattr(binding, name) for name in names} | {"ports": ports, "idle": idle}

    def accesses(self) -> list[Access]:
        if self.vectors.writes or not (bus := self._binding.registers):
            return super().accesses()
        pins = bus.get("address") or bus["awaddr"], bus.get("data") or bus["wdata"]
        writes = (
            Access(0, Kind.WRITE, self._fitted(address, pins[0]), self._fitted(data, pins[1]))
            for address, data in self._core.registers.get("writes", [])
        )
        return [_SETTLING, *writes, _SETTLING]

    def _fitted(self, value: int, pin: str) -> int:
        bits = self._binding.pins[pin].bits or 64
        if not -(1 << bits - 1) <= value < 1 << bits:
            raise GoldpelError(f"{value:#x} under [registers] does not fit {pin}'s {bits} bits")
        return value % (1 << bits)

    def can_stall(self, record: StreamRecord) -> bool:
        return self._binding.can_stall(record)

    def caveats(self) -> Iterator[str]:
        binding, is_raster = self._binding, False
        for record in self.vectors.outputs:
            port = binding.ports[record.port]
            is_raster |= port.is_sync
            if absent := adapters.absent_sidebands(binding, record):
                yield f"{record.port} has no {' or '.join(absent)}"
            if self._bits(port.lanes.get("tdata", "")) > record.tdata_bits:
                wider = self._wider_bus(record)
                yield f"{record.port}'s data above bit {record.tdata_bits - 1}" + (
                    f": {wider}" if wider else ""
                )
            used = record.depth * record.pixels_per_beat
            yield from (
                f"{p} above bit {used - 1}" for p in port.components if self._bits(p) > used
            )
            if self._bits(user := port.lanes.get("tuser", "")) > 1:
                yield f"{user} above bit 0"
            if not (port.is_sync or self.can_stall(record)):
                yield f"{record.port} has no tready, so it was never stalled by back-pressure"
        if self.abilities.can_stall and not self.abilities.holds_input:
            yield "an input has no tready, so the sink made no long stalls"
        if not (binding.resets or is_raster):
            yield f"{self._core.top} has no reset"
        if binding.runs_on:
            yield "whatever follows the last frame, because the output runs on"
        if names := self._found.stand_ins:
            yield f"goldpel's stand-ins ran in place of the vendor's {' and '.join(names)}"

    def lacks(self, record: StreamRecord) -> list[str]:
        return adapters.absent_sidebands(self._binding, record)

    def fills(self, record: StreamRecord) -> bool:
        """Whether a port's data pins are no wider than the set's beats need."""
        port, lane = self._binding.ports[record.port], record.depth * record.pixels_per_beat
        bits = self._bits(port.lanes.get("tdata", ""))
        return bits <= record.tdata_bits and all(self._bits(pin) <= lane for pin in port.components)

    def _wider_bus(self, record: StreamRecord) -> str | None:
        """If a port's data holds just so many more pixels than the set's beats do."""
        port = self._binding.ports[record.port]
        pin = port.lanes.get("tdata") or port.components[0]
        pixel = record.depth * (1 if port.components else len(record.components))
        flag = "--pixels-per-clock" if record.is_input else "--output-pixels-per-clock"
        is_wider = self._bits(pin) > (record.tdata_bits if "tdata" in port.lanes else pixel)
        for count in (n for n in (2, 4, 8, 16) if is_wider and n > record.pixels_per_beat):
            if self._bits(pin) in (count * pixel, 8 * tdata_bytes(count * pixel)):
                fix = f"if so, add {flag} {count}" if count <= 8 else "goldpel drives up to 8"
                return f"{pin} has {self._bits(pin)} bits, and so seems {count} pixels wide; {fix}"
        return None

    def explained(self, faults: Sequence[Fault]) -> Sequence[Fault]:
        """A core that counts four pixels to a beat does not hang: it was given the wrong beats."""
        widths = [Fault("width", own) for r in self.vectors.streams if (own := self._wider_bus(r))]
        return widths + [f for f in faults if not (widths and f.kind in ("hang", "unread"))]

    def unchecked(self) -> Iterator[str]:
        binding, names = self._binding, list(self._binding.other_outputs)
        for record in self.vectors.outputs:
            port = binding.ports[record.port]
            names += [port.extras[role] for role in ("id", "dest") if role in port.extras]
            if port.is_sync:
                syncs = [port.lanes[lane] for lane in ("tlast", "fid") if lane in port.lanes]
                yield from [f"the timing of {' and '.join(syncs)}"] * bool(syncs)
                yield from [f"a reset, as {self._core.top} has none"] * (not binding.resets)
        if binding.domains:
            yield "metastability between the two clocks, which no simulation shows"
        if names:
            yield f"the output{'s' * (len(names) > 1)} {', '.join(names)}"

    def _bits(self, pin: str) -> int:
        return (self._binding.pins[pin].bits or 0) if pin else 0

    def adapt_outputs(self, vectors: VectorSet, folder: Path, is_cut: bool) -> None:
        for record in vectors.outputs:
            files = folder / beat_file(record), vectors.folder / record.hex
            adapters.adapt_output(self._binding, record, *files, is_cut)
            if self._binding.runs_on:
                os.truncate(files[0], min(path.stat().st_size for path in files))

    def _roms(self) -> list[Path]:
        """The user's ROMs are part of the design; the set's must not stand in for them."""
        homes = [*self._core.include, *(source.parent for source in self._core.sources)]
        files = (file for home in dict.fromkeys(homes) for file in home.glob("*.*"))
        return [file for file in files if file.suffix.lower() in _ROM_SUFFIXES]

    def _lay_out_input(self, vectors: VectorSet, record: StreamRecord, target: Path) -> int:
        order = self._core.component_order(record.components)
        if order == sorted(order) and not self._binding.ports[record.port].is_sync:
            return super()._lay_out_input(vectors, record, target)
        modes = [mode.record(record.port) for mode in vectors.modes]
        return adapters.write_stimulus(self._binding, modes, vectors.folder / record.hex, target)
