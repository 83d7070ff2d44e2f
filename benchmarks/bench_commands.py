"""Whole commands on 240 frames of real 720p, file to file, beside the ffmpeg on PATH."""

import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import goldpel
from benchmarks.material import data_files
from benchmarks.timing import best_times, report

BIT_EXACT = "lanczos+accurate_rnd+full_chroma_int+bitexact"

# Our pipeline, ffmpeg's filter and the input's field order. Both deinterlacers double the rate.
JOBS = [
    ("scale=lanczos3:size=1920x1080", f"scale=1920:1080:flags={BIT_EXACT}", "progressive"),
    ("deinterlace=adaptive", "yadif=1", "tff"),
]


def run_afresh(folder: str, *command: str) -> None:
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    Path(folder, "out.y4m").unlink()


def main() -> None:
    if not shutil.which("ffmpeg"):
        raise SystemExit("ffmpeg is not on PATH; install it")
    [path] = data_files("fullsize/cockatoo_720p.mp4")
    clip = goldpel.open_clip(path, frames=240)
    for pipeline, filter, order in JOBS:
        with tempfile.TemporaryDirectory() as folder:
            format = replace(clip.format, field_order=order)
            goldpel.write_clip(replace(clip, format=format), f"{folder}/in.y4m")
            ours = sys.executable, "-m", "goldpel", "run", pipeline, "in.y4m", "-o", "out.y4m"
            peer = "ffmpeg", "-nostdin", "-i", "in.y4m", "-vf", filter, "out.y4m"
            jobs = (partial(run_afresh, folder, *command) for command in (ours, peer))
            times = best_times(*jobs, rounds=5)
            report(pipeline, times[0], "ffmpeg", times[1])
