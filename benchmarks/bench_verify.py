"""Whole-frame verify beside cocotbext-axi, on one Lanczos-3 core under Verilator, unstalled."""

import json
import tempfile
import time
from pathlib import Path
from typing import Any

import cocotb

import goldpel
from hdl_tests.support import simulate, start, this_case
from hdl_tests.video_ports import attach, read_pictures, receive, send

PIPELINE = "scale=lanczos3:factor=1.5"


@cocotb.test()
async def beat_by_beat(dut: Any) -> None:
    source, sink = (attach(dut, stream) for stream in this_case()["streams"])
    given, expected = map(read_pictures, this_case()["streams"])
    await start(dut)
    began = time.perf_counter()
    send(source, given)
    assert await receive(sink, expected) == expected
    Path("seconds.json").write_text(json.dumps(time.perf_counter() - began))


def peer_rate() -> float:
    """Only its streaming is timed: not its build, its start or the making of its vectors."""
    source = "pattern:noise:1280x48"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        streams = goldpel.write_vectors(PIPELINE, source, folder)["streams"]
        sources = goldpel.write_rtl(PIPELINE, source, folder)
        simulate("verilator", __name__, folder, "goldpel_top", sources=sources, streams=streams)
        return streams[-1]["beats"] / json.loads((folder / "seconds.json").read_text())


def our_rate(sim: str) -> float:
    """All of it is timed, with the build cached: model, vectors, simulation and comparison."""
    assert goldpel.verify(PIPELINE, "pattern:noise:1280x48", sim=sim)
    source, began = "pattern:noise:1280x720:frames=3", time.perf_counter()
    verdict = goldpel.verify(PIPELINE, source, sim=sim, idle=0, backpressure=0)
    assert verdict
    return verdict.streams[0].actual_beats / (time.perf_counter() - began)


def main() -> None:
    peer = peer_rate()
    for sim in ("verilator", "verilator-cocotb"):
        ours = our_rate(sim)
        print(f"  {sim}: {ours:,.0f} pixels/s; cocotbext-axi {peer:,.0f}; {ours / peer:.0f} times")
