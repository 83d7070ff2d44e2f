"""The cocotb test that drives the generated bench. It runs inside the simulator.

It reads `plan.json`, and writes `outcome.json` only if it reaches its end.
"""

import json
import os
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import Timer

CLOCK_NS = 2


@cocotb.test()
async def stream_every_beat(bench: Any) -> None:
    plan = json.loads(Path("plan.json").read_text())
    parent = os.getppid()
    for name, value in plan["controls"].items():
        bench[name].value = value

    def read(name: str) -> int:
        return int(bench[name].value)

    async def wait(clocks: int) -> None:
        await Timer(clocks * CLOCK_NS, "ns")

    wanted: dict[str, int] = plan["beats"]
    beats = dict.fromkeys(wanted, 0)
    quiet = 0
    while quiet < plan["patience"]:
        await wait(plan["poll"])
        before, beats = beats, {port: read(f"{port}_beats") for port in wanted}
        quiet = quiet + plan["poll"] if beats == before else 0
        Path("progress").write_text(str(sum(beats.values())))
        if os.getppid() != parent:
            return  # goldpel was killed, and nobody is waiting for the result.
        if any(beats[port] > wanted[port] for port in wanted):
            break
        # A design that has given everything must also stay silent.
        if beats == wanted and quiet >= plan["silence"]:
            break

    bench.flush.value = 1
    await wait(2)
    outcome = {
        "hung": quiet >= plan["patience"] and beats != wanted,
        "counters": {name: read(name) for name in plan["counters"]},
    }
    Path("outcome.json").write_text(json.dumps(outcome))
