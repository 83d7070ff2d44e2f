"""The generated benches: a source or a sink, and a monitor, on each port of a design.

`goldpel_bench` follows a plan, and records what comes out. `testbench` is for a set to carry: it
checks the output itself, and needs no Python.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from random import Random

from goldpel.blocks.core import Parameter, Setting
from goldpel.codegen import hdl, plan
from goldpel.codegen.hdl import Wire
from goldpel.codegen.sources import sources_for
from goldpel.errors import GoldpelError
from goldpel.hardware.design import Hardware
from goldpel.hardware.netlist import Instance
from goldpel.templating import render
from goldpel.vectors.manifest import WRITES, StreamRecord
from goldpel.vectors.vector_set import VectorSet

BENCH = "goldpel_bench"
_SHARED_PARTS = ("bench_supervisor", "bench_source", "bench_monitor")

_CONTROL_BITS = {"fatal_rules": len(plan.Rule), "enable_chance": 16, "strays": 8}
_CONTROL_BITS |= {"input_rate": 17, "output_rate": 17, "memory_chance": 6}
_PORT_CONTROL_BITS = {"chance": 16, "seed": 32, "wanted": 64, "most": 64, "mark": 64}


@dataclass(frozen=True)
class BenchPort:
    """A port, with HDL expressions for what only some designs have."""

    record: StreamRecord
    can_stall: bool = True
    is_raster: bool = False
    rests_in_reset: bool = True
    enable: str = "enable"
    """Whether its clock has an edge."""
    waits_for_registers: bool = True
    spare: Sequence[Wire] = ()
    """Outputs that mean nothing to the set, but have to stand while a beat waits."""
    route: str = "64'd0"
    keep: str = "'1"
    strobe: str = "'1"
    bytes: int = 1
    """The width of `keep` and `strobe`."""
    pixel_bytes: str = "'1"
    last_bytes: str = "'1"

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        return self.record.port

    @property
    def is_input(self) -> bool:
        return self.record.is_input

    @property
    def bits(self) -> int:
        return self.record.tdata_bits

    @property
    def file(self) -> str:
        return beat_file(self.record)

    @property
    def payload(self) -> str:
        own = (f"{self.name}_{lane}" for lane in ("fid", "tlast", "tuser", "tdata"))
        return "{" + ", ".join([*(wire.name for wire in self.spare), *own]) + "}"

    @property
    def payload_bits(self) -> int:
        return self.bits + 3 + sum(wire.bits for wire in self.spare)


@dataclass(frozen=True)
class Fixture:
    """A design in the bench: its instance, joined to wires that are named after the set's ports."""

    design: str
    ports: Sequence[BenchPort]
    settings: Sequence[Wire] = ()
    register_bits: int = 0
    """Of the register bus's data, if there is one."""
    has_enable: bool = False
    has_status: bool = False
    works_on: bool = False
    """It may still be busy with its memory long after its last beat, and is waited for."""


def beat_file(record: StreamRecord) -> str:
    """What a port's source plays or its sink writes, relative to the simulator's folder."""
    return f"beats/{record.port}.{'bin' if record.is_input else 'hex'}"


def stream_wires(record: StreamRecord, fid: bool = True) -> list[Wire]:
    return hdl.axis_wires(record.port, record.tdata_bits, record.is_input, fid)


def absent_fids(streams: Sequence[StreamRecord]) -> list[str]:
    """A side output has no `fid`, but every sink has."""
    return [f"  assign {r.port}_fid = 1'b0;" for r in streams if not (r.is_input or r.has_fid)]


def memories(masters: Sequence[Instance], seed: str, chance: str) -> str:
    """A memory for each master, and the wires to it. `chance` has 6 bits."""
    parts = []
    for index, master in enumerate(masters):
        assert master.core.bus
        wires = hdl.memory_pins(master)
        pins = {pin.removeprefix("m_axi_"): wire.name for pin, wire in wires.items()}
        pins |= {"clk": "clk", "rst": "rst", "seed": f"{seed} ^ 32'd{2 * index}", "chance": chance}
        parameters: dict[str, Parameter] = {
            "DATA_W": master.core.bus.data_bits,
            "SIZE": Setting(33, master.memory_bytes),
            "NAME": f"m_axi_{master.name}",
        }
        memory = hdl.instance("bench_axi_memory", f"{master.name}_memory", parameters, pins)
        parts.append((list(wires.values()), memory))
    return render("attached.sv", parts=parts)


def processors(hardware: Hardware) -> str:
    """One for each mailbox. It sees the memory of the store that the mailbox's video comes from."""
    parts = []
    for mailbox in hardware.mailboxes:
        stores = (each for each in hardware.masters if each.stage == mailbox.stage)
        store, name = next(each for each in stores if each.stream == mailbox.stream), mailbox.name
        wires = hdl.mailbox_pins(mailbox)
        pins = {pin.removeprefix("s_axi_"): wire.name for pin, wire in wires.items()}
        pins |= {"clk": "clk", "rst": "rst", "dumps": f"{name}_dumps"}
        parameters = {"NAME": name, "BYTES": str(store.memory_bytes)}
        text = hdl.instance("bench_processor", f"{name}_processor", parameters, pins)
        text += f'\n  always @(posedge clk) if ({name}_dumps) $writememh("{name}.memory", '
        parts.append(
            ([*wires.values(), Wire(f"{name}_dumps")], f"{text}{store.name}_memory.words);")
        )
    return render("attached.sv", parts=parts)


def register_connections() -> dict[str, str]:
    """Of goldpel's own AXI4-Lite port. The bench's addresses are wider."""
    return {w.name: f"{w.name}[11:0]" if "addr" in w.name else w.name for w in hdl.AXI_LITE}


def waiting_clocks(vectors: VectorSet) -> tuple[int, int]:
    """How long a bench listens for extra beats at the end, and how long it waits for any beat."""
    longest_line = max(record.width for record in vectors.streams)
    return 1024 + 4 * longest_line, 20_000 + 64 * longest_line + 2 * vectors.manifest["busy_clocks"]


def mode_starts(vectors: VectorSet, port: str) -> list[int]:
    return [mode.record(port).first_beat for mode in vectors.modes]


def bench_module(vectors: VectorSet, fixture: Fixture) -> str:
    """It also serves any other set with the same ports and as many modes."""
    controls = {
        each.name: _CONTROL_BITS.get(each.name, 1 if each.type is bool else 64)
        for each in fields(plan.Controls)
    }
    controls |= {wire.name: wire.bits for wire in fixture.settings}
    starts: dict[str, list[str]] = {}
    for port in fixture.ports:
        starts[port.name] = [f"{port}_start{mode.number}" for mode in vectors.modes]
        controls |= {f"{port}_{name}": bits for name, bits in _PORT_CONTROL_BITS.items()}
        controls |= dict.fromkeys(starts[port.name], 64)
    context = {"controls": controls, "starts": starts, "main": vectors.main_output.port}
    return render("bench.sv", **vars(fixture), **context, plan=plan)


def plain_bench(vectors: VectorSet) -> dict[str, str]:
    streams, has_registers = vectors.streams, bool(vectors.writes)
    if any(any(record.undefined) for record in streams):
        raise GoldpelError("--bench checks every pixel; choose an edge other than undefined")
    pins = [wire for record in streams for wire in stream_wires(record, record.has_fid)]
    hardware = vectors.designs[0]
    masters = [] if hardware.why_no_rtl else hardware.masters
    if masters and hardware.mailboxes:
        raise GoldpelError("--bench runs no firmware; drop it, and use `goldpel verify --system`")
    connections = hdl.by_name([*hdl.CLOCK_AND_RESET, *pins, *hdl.memory_wires(masters)])
    connections |= register_connections() if has_registers else {}
    parts = [*_SHARED_PARTS, "bench_checker", *["bench_registers"] * has_registers]
    parts += ["bench_axi_memory"] * bool(masters)
    core = memories(masters, "32'd1", "6'd6") + hdl.instance("`DUT", "core", {}, connections)
    silence, timeout = waiting_clocks(vectors)
    context = {
        "library": "\n".join(path.read_text() for path in sources_for(parts)),
        "design": "\n".join([core, *absent_fids(streams)]),
        "ports": [BenchPort(record) for record in streams],
        "records": {record.port: record for record in streams},
        "seeds": [Random(index).getrandbits(32) | 1 for index in range(len(streams))],
        "starts": {record.port: mode_starts(vectors, record.port) for record in streams},
        "register_bits": 32 * has_registers,
        "writes": WRITES,
        "silence": silence,
        "timeout": timeout,
    }
    return {"testbench.sv": render("testbench.sv", **context, plan=plan)}
