"""The peak memory of `goldpel run` on 1080-line clips, at two lengths."""

import os
import subprocess
import sys

JOBS = [
    ("deinterlace=adaptive,scale=lanczos3:size=3840x2160", "1920x1080i:format=yuv420p"),
    ("deinterlace=ela,scale=lanczos3:size=3840x2160", "1920x1080i:format=yuv444p16"),
]


def peak_megabytes(pipeline: str, source: str) -> float:
    command = [sys.executable, "-m", "goldpel", "run", pipeline, source, "-o", "-"]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    assert status == 0
    return usage.ru_maxrss / 1024


def main() -> None:
    for pipeline, format in JOBS:
        peaks = {n: peak_megabytes(pipeline, f"pattern:ramp:{format}:frames={n}") for n in (3, 30)}
        print(
            f"  {pipeline} on {format}:",
            *(f"{mb:.0f} MB for {n} frames;" for n, mb in peaks.items()),
        )
