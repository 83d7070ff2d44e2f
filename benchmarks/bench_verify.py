"""Lanczos-3 and a small filter on Verilator: a pass beside cocotbext-axi and the campaign."""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import cocotb

import goldpel
from benchmarks.timing import best_times, report
from hdl_tests.support import simulate, start, this_case
from hdl_tests.video_ports import attach, read_pictures, receive, send

PIPELINE = "scale=lanczos3:factor=1.5"
PEAKING = Path(__file__).parents[1] / "examples" / "own_datapath" / "peaking"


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


def our_rate(pipeline: str, size: str, **options: Any) -> float:
    """All of it is timed, with the build cached: model, vectors, simulation and comparison."""
    noise = goldpel.open_clip(f"pattern:noise:{size}:frames=10")
    clip, beats = goldpel.Clip.from_frames(noise.format, noise), []

    def verify() -> None:
        verdict = goldpel.verify(pipeline, clip, quick=True, **options)
        assert verdict
        beats.append(verdict.streams[0].actual_beats)

    [seconds] = best_times(verify, rounds=1 if "sim" in options else 3)
    return beats[0] / seconds


def command(*words: str) -> None:
    subprocess.run(
        [sys.executable, "-m", "goldpel", "verify", *words], check=True, capture_output=True
    )


def time_the_campaign() -> None:
    for label, job in (
        ("720p to 1080p", (PIPELINE, "pattern:noise:1280x720")),
        ("1080p to 720p", ("scale=lanczos3:size=1280x720", "pattern:noise:1920x1080")),
        ("32x16", (PIPELINE, "pattern:noise:32x16")),
    ):
        for way, whole, quick in (
            ("as a command", partial(command, *job), partial(command, *job, "--quick")),
            (
                "from Python",
                partial(goldpel.verify, *job),
                partial(goldpel.verify, *job, quick=True),
            ),
        ):
            ours, one_pass = best_times(whole, quick, rounds=3)
            report(f"the campaign on {label}, {way}", ours, "--quick", one_pass)


def main() -> None:
    time_the_campaign()
    peer = peer_rate()
    smooth, own = {"idle": 0, "backpressure": 0}, {"rtl": [f"{PEAKING}.v"], "top": "peaking"}
    for label, ours in (
        ("no stalls", our_rate(PIPELINE, "1280x720", **smooth)),
        ("the usual stalls", our_rate(PIPELINE, "1280x720")),
        ("verilator-cocotb", our_rate(PIPELINE, "1280x720", sim="verilator-cocotb", **smooth)),
        ("peaking.v, no stalls", our_rate(f"{PEAKING}.py", "1920x1080", **own, **smooth)),
        ("peaking.v, the usual stalls", our_rate(f"{PEAKING}.py", "1920x1080", **own)),
    ):
        print(
            f"  {label}: {ours:,.0f} pixels/s; cocotbext-axi {peer:,.0f}; {ours / peer:.0f} times"
        )
