"""The clocks that the pyramid search's systems take for whole frames of real video.

Each runs as `goldpel_system` on Verilator, behind memories that answer after 40 clocks and pause in
a tenth of them. The time is from the first output's start to the last one's. It takes minutes.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import goldpel
from benchmarks.material import data_files
from goldpel.hardware.design import Hardware
from goldpel.hardware.modes import Mode
from goldpel.hardware.ports import Interface
from goldpel.pipeline.directed import bind_to
from goldpel.sim.backends.registry import find_simulator
from goldpel.sim.bench.passes import Run, Stalls
from goldpel.sim.bench.planning import timed_beat
from goldpel.sim.bench.testbed import Job, open_testbed
from goldpel.sim.dut import OurDesign
from goldpel.vectors.writer import write_set
from goldpel.video.clip import weave

# The clip with the fastest motion at each size, and how many frames of it go in.
REAL_TIME = {
    "retime=pyramid:factor=2": ("cockatoo_720p.mp4", 4),
    "retime=pyramid:factor=5/2": ("cockatoo_720p.mp4", 5),
    "deinterlace=trained-mc": ("street_1080p.264", 3),
}


def _footage(pipeline: str) -> goldpel.Clip:
    """As the protocols make it, from frame 30 on."""
    name, count = REAL_TIME[pipeline]
    [path] = data_files(f"fullsize/{name}")
    planes = [plane.copy() for plane, *_ in goldpel.open_clip(path).head(30 + 2 * count)][30:]
    format, frames = goldpel.VideoFormat(*planes[0].shape[::-1]), planes[::2]
    if pipeline.startswith("deinterlace"):
        format = replace(format, field_order="tff")
        pairs = zip(frames, planes[1::2], strict=True)
        frames = [weave(first[::2], second[1::2], 0) for first, second in pairs]
    return goldpel.Clip.from_frames(format, [[plane] for plane in frames])


def clocks_per_pixel(pipeline: str) -> float:
    chain, clip = bind_to(pipeline, _footage(pipeline))
    job = Job(find_simulator("verilator"), Stalls(0, 0, 0))
    run = Run("no-stalls", "", job.stalls, memory_pauses=0.1)
    with tempfile.TemporaryDirectory() as folder:
        mode = Mode(Hardware(chain, Interface(system=True)), clip)
        vectors = write_set([mode], Path(folder), is_scratch=True)
        with open_testbed(OurDesign(vectors, {}), job) as testbed:
            outcome = testbed.play(run, vectors)
    if not (outcome.verdict and outcome.report):
        raise SystemExit(f"{pipeline}: {outcome.verdict}")
    tally = outcome.report.ports["m_axis"]
    return (tally.mark_clock - tally.first_clock) / timed_beat(run, vectors)


if __name__ == "__main__":
    for each in REAL_TIME:
        print(f"{each}: {clocks_per_pixel(each):.3f} clocks for each output pixel", flush=True)
