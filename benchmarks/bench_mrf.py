"""The single pass on CIF 4:2:0, on one thread: for a field, and for a picture doubled to CIF."""

from functools import partial

import goldpel
from benchmarks.timing import best_times, report

FRAMES = 4


def _held(source: str) -> goldpel.Clip:
    clip = goldpel.open_clip(f"pattern:zoneplate:{source}:format=yuv420p:frames={FRAMES}")
    return goldpel.Clip.from_frames(clip.format, list(clip))


def main() -> None:
    for pipeline, peer, source, pictures in (
        ("deinterlace=mrf", "deinterlace=mc", "352x288i", 2 * FRAMES),
        ("scale=mrf-edi", "scale=bicubic:factor=2", "176x144", FRAMES),
    ):
        clips = (goldpel.run(each, _held(source)) for each in (pipeline, peer))
        ours, theirs = best_times(*(partial(list, clip) for clip in clips), rounds=8)
        report(pipeline, ours / pictures, peer, theirs / pictures)
