"""One field of 1080i 4:2:0 on two threads, beside yadif on one."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import av
import numba
import numpy as np

import goldpel
from benchmarks.timing import best_times, drain, report

FRAMES = 6
SOURCE = f"pattern:texture:1920x1080i:format=yuv420p:frames={FRAMES}"


def yadif(frames: Sequence[av.VideoFrame]) -> None:
    graph = av.filter.Graph()
    graph.threads = 1
    source = graph.add_buffer(width=1920, height=1080, format="yuv420p", time_base=Fraction(1, 30))
    stage = graph.add("yadif", "mode=send_field:parity=tff")
    graph.link_nodes(source, stage, graph.add("buffersink")).configure()
    for index, frame in enumerate([*frames, None]):
        graph.vpush(frame)
        for _ in range(2 * (index > 0)):
            graph.vpull()


def main() -> None:
    numba.config.NUMBA_NUM_THREADS = 2
    pattern = goldpel.open_clip(SOURCE)
    clip = goldpel.Clip.from_frames(pattern.format, pattern)
    packed = (np.concatenate([plane.ravel() for plane in frame]) for frame in clip)
    frames = [av.VideoFrame.from_ndarray(each.reshape(-1, 1920), "yuv420p") for each in packed]
    for index, frame in enumerate(frames):
        frame.pts = index
    methods = ["adaptive", "fusion"]
    ours = (partial(drain, goldpel.run(f"deinterlace={method}", clip)) for method in methods)
    peer, *times = best_times(partial(yadif, frames), *ours, rounds=8)
    for method, seconds in zip(methods, times, strict=True):
        report(method, seconds / (2 * FRAMES), "yadif", peer / (2 * FRAMES))
