"""The trained filters on 8-bit and 12-bit luma, on two threads, beside bwdif and Lanczos-3."""

from functools import partial

import goldpel
from benchmarks.timing import best_times, drain, on_threads, report
from goldpel.quality.peers import PEERS

FRAMES = 4


def held(source: str, depth: int = 8) -> goldpel.Clip:
    pattern = goldpel.open_clip(f"pattern:texture:{source}:frames={FRAMES}:format=grey{depth}")
    return goldpel.Clip.from_frames(pattern.format, pattern)


def main() -> None:
    fields, frames = held("1920x1080i"), held("960x540")
    peers = {
        "bwdif": lambda: drain(PEERS["bwdif"].restore(fields, 2)),
        "lanczos3": partial(drain, goldpel.run("scale=lanczos3:factor=2", frames)),
    }
    jobs = [
        ("deinterlace", "1920x1080i", "bwdif", 2 * FRAMES),
        ("scale", "960x540", "lanczos3", FRAMES),
    ]
    for block, source, peer, count in jobs:
        clips = {depth: goldpel.run(f"{block}=trained", held(source, depth)) for depth in (8, 12)}
        ours = (on_threads(2, partial(drain, clip)) for clip in clips.values())
        theirs, *times = best_times(on_threads(2, peers[peer]), *ours, rounds=8)
        for depth, seconds in zip(clips, times, strict=True):
            rate = count * 1920 * 1080 / seconds / 1e6
            label = f"{block}=trained to 1080p, {depth} bits, {rate:.0f} Mpixel/s"
            report(label, seconds / count, peer, theirs / count)
