"""Sharpened up-scaling of one 8-bit plane from 1080p to 2160p, on one thread, beside Lanczos-3."""

from functools import partial

import goldpel
from benchmarks.timing import best_times, on_threads, report


def main() -> None:
    [(plane,)] = goldpel.open_clip("pattern:noise:1920x1080")
    methods = ["lanczos3", "ium", "cs2", "cs2:statistics=same"]
    clips = [
        goldpel.run(f"scale={method}:factor=2", goldpel.open_clip(plane)) for method in methods
    ]
    plain, *times = best_times(*(on_threads(1, partial(list, clip)) for clip in clips))
    for method, seconds in zip(methods[1:], times, strict=True):
        report(method, seconds, "lanczos3", plain)
