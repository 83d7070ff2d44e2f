"""Lanczos-3 on one 8-bit plane, beside swscale on one thread."""

from functools import partial

import av
from av.video.reformatter import Interpolation, VideoReformatter

import goldpel
from benchmarks.timing import best_times, on_threads, report

PEERS = {
    "default": Interpolation.LANCZOS,
    "bit-exact": Interpolation.LANCZOS | Interpolation.BITEXACT | Interpolation.ACCURATE_RND,
}
JOBS = [
    ("1920x1080", "3840x2160", 2, "default"),
    ("1920x1080", "3840x2160", 1, "bit-exact"),
    ("1280x720", "1920x1080", 1, "bit-exact"),
    ("720x480", "1920x1080", 1, "bit-exact"),
    ("3840x2160", "1920x1080", 1, "bit-exact"),
]


def main() -> None:
    for source, result, threads, flags in JOBS:
        [(plane,)] = goldpel.open_clip(f"pattern:noise:{source}")
        ours = goldpel.run(f"scale=lanczos3:size={result}", goldpel.open_clip(plane))
        frame, size = av.VideoFrame.from_ndarray(plane, "gray"), map(int, result.split("x"))
        peer = partial(VideoReformatter().reformat, frame, *size, threads=1)
        times = best_times(
            on_threads(threads, partial(list, ours)), partial(peer, interpolation=PEERS[flags])
        )
        report(f"{source} to {result}, {threads} thread(s)", times[0], f"{flags} swscale", times[1])
