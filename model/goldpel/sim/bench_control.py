"""The cocotb test that runs a verification. It runs inside the simulator.

It reads `plan.json`, and writes `outcome.json` only if it reaches its end. The top level is the
generated bench or, for a VHDL core, the core itself, which Python then drives.
"""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer

from goldpel.sim.drivers import Sink, Source, read_beats
from goldpel.sim.registers import write_registers

CLOCK_NS = 2
RESET_CLOCKS = 32
_BEST_POLL_SECONDS = 0.05

Counters = Callable[[str], int]


@cocotb.test()
async def stream_every_beat(top: Any) -> None:
    plan = json.loads(Path("plan.json").read_text())
    Path("progress").write_text("0")
    outcome = await (_drive_core if "pins" in plan else _control_bench)(top, plan)
    Path("outcome.json").write_text(json.dumps(outcome))


async def _wait(clocks: int) -> None:
    await Timer(clocks * CLOCK_NS, "ns")


async def _control_bench(bench: Any, plan: dict[str, Any]) -> dict[str, Any]:
    for name, value in (plan["controls"] | {"go": 0}).items():
        bench[name].value = value
    bus = {role: bench[f"register_{role}"] for role in plan["registers"]}
    refusal = None
    if bus:
        refusal = await write_registers(bus, bench.register_clk, plan["writes"], RESET_CLOCKS)
    bench.go.value = 1
    outcome = await _supervise(plan, lambda name: int(bench[name].value))
    bench.flush.value = 1
    await _wait(2)
    return outcome | {"refusal": refusal}


async def _drive_core(core: Any, plan: dict[str, Any]) -> dict[str, Any]:
    pins, controls = plan["pins"], plan["controls"]
    for name, value in (pins["ties"] | pins["resets"]).items():
        core[name].value = value % (1 << len(core[name]))
    for name in pins["clocks"]:
        Clock(core[name], CLOCK_NS, "ns").start(start_high=False)
    clock = core[pins["clocks"][0]]
    ends: dict[str, Source | Sink] = {}
    for port, (is_input, _, lanes) in pins["ports"].items():
        chance, seed = controls[f"{port}_chance"] / 65536, controls[f"{port}_seed"]
        ends[port] = (Source if is_input else Sink)(core, lanes, clock, chance, seed)
    bus = {role: core[name] for role, name in plan["registers"].items()}
    writing = cocotb.start_soon(write_registers(bus, clock, plan["writes"], RESET_CLOCKS))
    await _wait(RESET_CLOCKS)
    for name, level in pins["resets"].items():
        core[name].value = 1 - level
    await _wait(1)
    for end in ends.values():
        if isinstance(end, Sink):
            end.start()
    refusal = await writing
    for port, end in ends.items():
        if isinstance(end, Source):
            beats = read_beats(Path(f"beats/{port}.bin"), pins["ports"][port][1])
            cocotb.start_soon(end.send(beats))

    def read(name: str) -> int:
        port = max((port for port in ends if name.startswith(f"{port}_")), key=len)
        return int(getattr(ends[port], name.removeprefix(f"{port}_")))

    outcome = await _supervise(plan, read)
    for port, end in ends.items():
        if isinstance(end, Sink):
            Path(f"beats/{port}.hex").write_text(end.to_hex(pins["ports"][port][1]))
    return outcome | {"refusal": refusal}


async def _supervise(plan: dict[str, Any], read: Counters) -> dict[str, Any]:
    """Wait until every port has moved its beats and then stayed silent, or until none moves."""
    wanted: dict[str, int] = plan["beats"]
    beats, quiet, poll = dict.fromkeys(wanted, 0), 0, 16
    while quiet < (plan["silence"] if beats == wanted else plan["patience"]):
        began = time.monotonic()
        await _wait(poll)
        before, beats = beats, {port: read(f"{port}_beats") for port in wanted}
        quiet = quiet + poll if beats == before else 0
        Path("progress").write_text(str(sum(beats.values())))
        if any(beats[port] > wanted[port] for port in wanted):
            break
        if time.monotonic() - began < _BEST_POLL_SECONDS:
            poll = min(2 * poll, plan["longest_poll"])
    counters = {name: read(name) for name in plan["counters"]}
    return {"hung": quiet >= plan["patience"] and beats != wanted, "counters": counters}
