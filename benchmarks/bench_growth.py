"""Memory at ten times the frames, and time at ten times the pixels, beside the smaller job."""

import os
import subprocess
import sys
import tempfile
from functools import partial

import goldpel
from benchmarks.timing import best_times, report

PIPELINE = "deinterlace=adaptive,scale=lanczos3:factor=1.5"
SIZES = "608x340i", "1920x1080i"


def peak_megabytes(*words: str) -> float:
    command = [sys.executable, "-m", "goldpel", *words]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    return usage.ru_maxrss / 1024


def memory(folder: str) -> None:
    large = "deinterlace=ela,scale=lanczos3:size=3840x2160", "1920x1080i:format=yuv444p16"
    for command, pipeline, source, *more in (
        ("run", PIPELINE, "1920x1080i:format=yuv420p", "-o", "-"),
        ("run", *large, "-o", "-"),
        ("vectors", PIPELINE, "720x480i", "-o", folder),
        ("verify", "scale:factor=1.5", "640x360"),
    ):
        jobs = ([command, pipeline, f"pattern:ramp:{source}:frames={n}", *more] for n in (1, 3, 30))
        _, few, many = (peak_megabytes(*job) for job in jobs)  # The first may have to compile.
        print(
            f"  {command}, {source}: {many:.0f} MB for 30 frames; {few:.0f} MB for 3;",
            f"ratio {many / few:.2f}",
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        memory(folder)
        patterns = (goldpel.open_clip(f"pattern:noise:{size}:format=yuv420p") for size in SIZES)
        clips = [goldpel.Clip.from_frames(clip.format, clip) for clip in patterns]
        for name, job, rounds in (
            ("run", lambda clip: list(goldpel.run(PIPELINE, clip)), 10),
            ("vectors", lambda clip: goldpel.write_vectors(PIPELINE, clip, folder), 2),
            ("verify", lambda clip: goldpel.verify("deinterlace=bob", clip), 1),
        ):
            small, large = best_times(*(partial(job, clip) for clip in clips), rounds=rounds)
            report(f"{name}, {SIZES[1]}", large, SIZES[0], small)
