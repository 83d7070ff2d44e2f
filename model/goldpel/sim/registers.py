"""Register writes before the first frame. Runs inside the simulator.

Signals change on the falling edge, which is safe whether HDL or Python makes the clock.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from cocotb.triggers import ClockCycles, FallingEdge, ReadOnly

_PATIENCE = 1000
_DRIVEN = ("address", "data", "write", "awaddr", "awvalid", "wdata", "wvalid", "bready")


async def write_registers(
    bus: Mapping[str, Any], clock: Any, writes: Sequence[Sequence[int]], reset_clocks: int
) -> str | None:
    """Returns what went wrong, if anything did."""
    for role in bus.keys() & _DRIVEN:
        bus[role].value = 0
    await ClockCycles(clock, reset_clocks + 4)
    for address, data in writes:
        await FallingEdge(clock)
        write = _write_axi_lite if "awaddr" in bus else _write_strobed
        if problem := await write(bus, clock, address, data):
            return f"the write to register {address:#x} {problem}"
    await ClockCycles(clock, 4)
    return None


def _drive(signal: Any, value: int) -> None:
    signal.value = value % (1 << len(signal)) if value < 0 else value


async def _write_strobed(bus: Mapping[str, Any], clock: Any, address: int, data: int) -> str | None:
    for role, value in (("address", address), ("data", data), ("write", 1)):
        _drive(bus[role], value)
    await FallingEdge(clock)
    bus["write"].value = 0
    return None


async def _write_axi_lite(
    bus: Mapping[str, Any], clock: Any, address: int, data: int
) -> str | None:
    _drive(bus["awaddr"], address)
    _drive(bus["wdata"], data)
    pending, refused = {"awvalid": "awready", "wvalid": "wready", "bready": "bvalid"}, False
    for ours in pending:
        bus[ours].value = 1
    for _ in range(_PATIENCE):
        await ReadOnly()
        done = [ours for ours, theirs in pending.items() if bus[theirs].value == 1]
        refused |= "bready" in done and "bresp" in bus and bus["bresp"].value != 0
        await FallingEdge(clock)
        for ours in done:
            bus[ours].value = 0
            del pending[ours]
        if not pending:
            return "was answered with an error" if refused else None
    return f"was not answered within {_PATIENCE} clocks"
