"""The generated bench: a clock, a reset, and a source or sink on each port of a design.

Every pixel moves in HDL. `bench_control` only sets the controls and reads the counters.
"""

import re
from collections.abc import Sequence

from goldpel.sim import hdl
from goldpel.sim.binding import Binding
from goldpel.sim.hdl import Wire
from goldpel.sim.self_control import self_control
from goldpel.vectors.manifest import WRITES, StreamRecord
from goldpel.vectors.vector_set import VectorSet

BENCH = "goldpel_bench"
WRITER = "bench_writer"
BENCH_PARTS = ("bench_source", "bench_sink", WRITER)

WRITABLE, READABLE = " /* verilator public_flat_rw */", " /* verilator public_flat_rd */"

CLOCK = """\
  logic clk = 1'b0;

  always #1 clk = !clk;"""

RESET = """\
  logic [31:0] resetting = '1;
  logic rst;

  always @(posedge clk) resetting <= resetting >> 1;
  assign rst = resetting[0];"""

_WAVES = """\
`ifndef VERILATOR
  initial if ($test$plusargs("waves")) begin
    $dumpfile("dump.vcd");
    $dumpvars;
  end
`endif"""


def beat_file(record: StreamRecord) -> str:
    """What a port's source plays or its sink writes, relative to the simulator's folder."""
    return f"beats/{record.port}.{'bin' if record.is_input else 'hex'}"


def stream_wires(record: StreamRecord, fid: bool = True) -> list[Wire]:
    return hdl.axis_wires(record.port, record.tdata_bits, record.is_input, fid)


def absent_fids(streams: Sequence[StreamRecord]) -> list[str]:
    """A side output has no `fid`, but every sink has."""
    return [f"  assign {r.port}_fid = 1'b0;" for r in streams if not (r.is_input or r.has_fid)]


def waiting_clocks(streams: Sequence[StreamRecord], busy_clocks: int) -> dict[str, int]:
    """How long a bench listens for extra beats at the end, and how long it waits for any beat."""
    longest_line = max(record.width for record in streams)
    patience = 20_000 + 64 * longest_line + 2 * busy_clocks
    return {"silence": 1024 + 4 * longest_line, "patience": patience}


def pacing(vectors: VectorSet, writes: str) -> list[str]:
    """Gives each source its `limit`. With register writes, a mode's beats follow its writes."""
    inputs = [k for k, record in enumerate(vectors.streams) if record.is_input]
    ports = [vectors.streams[k].port for k in inputs]
    lines = [hdl.declarations(Wire(f"{port}_limit", 64) for port in ports)]
    if not vectors.writes:
        return [
            *lines,
            *(f"  assign {port}_limit = '1;" for port in ports),
            "  assign refused = 1'b0;",
        ]
    lines.append(hdl.declarations([*hdl.AXI_LITE, Wire("mode", 16), Wire("caught_up")]))
    for k, port in zip(inputs, ports, strict=True):
        starts = (f"mode == {m.number} ? {m.streams[k].first_beat} : " for m in vectors.modes)
        lines.append(f"  assign {port}_limit = {''.join(starts)}'1;")
    lines.append(f"  assign caught_up = {' && '.join(f'{p}_beats == {p}_limit' for p in ports)};")
    tied = {"wstrb": "'1", "bready": "'1", "araddr": "'0", "arvalid": "'0", "rready": "'0"}
    lines += [f"  assign s_axi_{name} = {value};" for name, value in tied.items()]
    used = (w for w in hdl.AXI_LITE if not re.match("s_axi_(a?r|wstrb|bready)", w.name))
    pins = hdl.by_name([*hdl.CLOCK_AND_RESET, Wire("caught_up"), Wire("mode"), *used])
    return [*lines, hdl.instance(WRITER, "writer", {"FILE": writes}, pins | {"failed": "refused"})]


def bench_module(
    vectors: VectorSet, design: str, settings: Sequence[Wire], has_python: bool
) -> str:
    """`design` is the instance under test, joined to wires that are named after the set's ports."""
    streams = vectors.streams
    controls, counters, parts = [Wire("flush"), Wire("go"), *settings], [Wire("refused")], []
    for record in streams:
        own_controls = [Wire(f"{record.port}_seed", 32), Wire(f"{record.port}_chance", 16)]
        own_counters = [Wire(f"{record.port}_beats", 64), Wire(f"{record.port}_unknown")]
        connections = {"clk": "clk", "rst": "rst || !go", "limit": f"{record.port}_limit"}
        if not record.is_input:
            own_counters += [Wire(f"{record.port}_last_clock", 64), Wire(f"{record.port}_unstable")]
            connections = {"clk": "clk", "rst": "rst", "flush": "flush"}
        for wire in own_controls + own_counters + stream_wires(record):
            connections[wire.name.removeprefix(f"{record.port}_")] = wire.name
        controls += own_controls
        counters += own_counters
        parameters: dict[str, int | str] = {"WIDTH": record.tdata_bits, "FILE": beat_file(record)}
        part = BENCH_PARTS[not record.is_input]
        parts.append(hdl.instance(part, record.port, parameters, connections))
    body = [
        CLOCK * has_python,
        RESET,
        hdl.declarations(controls, WRITABLE * has_python),
        hdl.declarations(counters, READABLE * has_python),
        hdl.declarations(wire for record in streams for wire in stream_wires(record)),
        "\n".join(pacing(vectors, f"beats/{WRITES}")),
        design,
        *parts,
        _WAVES if has_python else self_control([r.port for r in streams], controls, counters),
    ]
    ports = [] if has_python else [Wire("clk")]
    return "`timescale 1ns / 1ps\n" + hdl.module(BENCH, "Generated by goldpel.", ports, body)


def own_instance(binding: Binding, streams: Sequence[StreamRecord]) -> str:
    """The user's core, with constants on the bench's wires that it has no pins for."""

    def bits(pin: str) -> int:
        return binding.pins[pin].bits or 64

    connections = dict.fromkeys(binding.clocks, "clk")
    connections |= {pin: "rst" if level else "!rst" for pin, level in binding.resets.items()}
    for pin, value in binding.ties.items():
        connections[pin] = f"{bits(pin)}'d{value % (1 << bits(pin))}"
    lines = []
    for record in streams:
        port = binding.ports[record.port]
        for wire in stream_wires(record):
            lane = wire.name.removeprefix(f"{record.port}_")
            pin = port.lanes.get(lane, "")
            if pin and record.is_input and port.is_sync and lane != "tdata":
                # Outside the stimulus, the source's lines carry noise.
                idle = int(lane != "tuser" and binding.core.sync.polarity == "low")
                connections[pin] = f"{record.port}_tvalid ? {wire.name} : 1'b{idle}"
            elif wire.is_input and pin:
                connections[pin] = f"{bits(pin)}'({wire.name})"
            elif pin:
                connections[pin] = f"pin_{pin}"
                width = binding.pins[pin].bits or wire.bits
                lines.append(hdl.declarations([Wire(f"pin_{pin}", width)]))
                lines.append(f"  assign {wire.name} = {wire.bits}'(pin_{pin});")
            elif not wire.is_input:
                lines.append(f"  assign {wire.name} = 1'b{int(lane in ('tvalid', 'tready'))};")
    connections |= {pin: wire for wire, pin in binding.control.items()}
    for role, pin in binding.registers.items():
        connections[pin] = f"register_{role}"
        attribute = WRITABLE if binding.pins[pin].is_input else READABLE
        lines.append(hdl.declarations([Wire(connections[pin], bits(pin))], attribute))
    if binding.registers:
        lines += [f"  logic register_clk{READABLE};", "  assign register_clk = clk;"]
    core = binding.core
    return "\n".join([*lines, hdl.instance(core.top, "core", core.parameters, connections)])
