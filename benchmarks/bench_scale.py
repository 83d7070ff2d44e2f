"""Lanczos-3 on one 8-bit plane and one thread, beside swscale with bitexact+accurate_rnd."""

from functools import partial

import av
from av.video.reformatter import Interpolation, VideoReformatter

import goldpel
from benchmarks.timing import best_times, report

EXACT = Interpolation.LANCZOS | Interpolation.BITEXACT | Interpolation.ACCURATE_RND
SIZES = [
    ("1920x1080", "3840x2160"),
    ("1280x720", "1920x1080"),
    ("720x480", "1920x1080"),
    ("3840x2160", "1920x1080"),
]


def main() -> None:
    for source, result in SIZES:
        [(plane,)] = goldpel.open_clip(f"pattern:noise:{source}")
        ours = goldpel.run(f"scale=lanczos3:size={result}", goldpel.open_clip(plane))
        frame, size = av.VideoFrame.from_ndarray(plane, "gray"), map(int, result.split("x"))
        peer = partial(VideoReformatter().reformat, frame, *size, interpolation=EXACT, threads=1)
        times = best_times(partial(list, ours), peer)
        report(f"{source} to {result}", times[0], "swscale", times[1])
