"""Motion search on two 1080i fields, on one thread, beside the whole of deinterlace=adaptive."""

from functools import partial

import goldpel
from benchmarks.timing import best_times, report


def main() -> None:
    source = goldpel.open_clip("pattern:texture:1920x1080i:frames=3:dx=1.5")
    clip = goldpel.Clip.from_frames(source.format, source)
    searches = ["recursive", "full", "global"]
    jobs = [partial(goldpel.find_motion, clip, search=search) for search in searches]
    plain, *times = best_times(partial(list, goldpel.run("deinterlace", clip)), *jobs, rounds=3)
    for search, seconds in zip(searches, times, strict=True):
        report(search, seconds / 3, "adaptive", plain / 3)
