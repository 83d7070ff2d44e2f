"""The shift models on one 8-bit 576i frame, on one thread, beside edge-based line averaging."""

from functools import partial

import goldpel
from benchmarks.timing import best_times, report


def main() -> None:
    source = goldpel.open_clip("pattern:texture:720x576i:frames=1")
    held = goldpel.Clip.from_frames(source.format, source)
    methods = ["ela", "lsm", "ccsm", "vertico-temporal"]
    clips = [goldpel.run(f"deinterlace={method}", held) for method in methods]
    plain, *times = best_times(*(partial(list, clip) for clip in clips), rounds=3)
    for method, seconds in zip(methods[1:], times, strict=True):
        report(method, seconds, "ela", plain)
