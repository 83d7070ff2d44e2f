"""retime=obmc and pyramid beside ffmpeg's minterpolate, on one thread: doubling clips' luma."""

import tracemalloc
from functools import partial
from statistics import fmean

import numba
import numpy as np

import goldpel
from benchmarks.material import data_files, luma_frames
from benchmarks.timing import best_times, drain, report
from goldpel.quality.peers import PEERS
from goldpel.video.metrics import psnr

_FINEST = "mi_mode=mci:mc_mode=aobmc:vsbmc=1"


def _format_of(frames: list[np.ndarray]) -> goldpel.VideoFormat:
    return goldpel.VideoFormat(*frames[0].shape[::-1])


def _clip_of(frames: list[np.ndarray]) -> goldpel.Clip:
    return goldpel.Clip.from_frames(_format_of(frames), ([frame] for frame in frames))


def doubled(method: str, frames: list[np.ndarray]) -> list[np.ndarray]:
    return [plane for (plane,) in goldpel.run(f"retime={method}:factor=2", _clip_of(frames))]


def minterpolate(frames: list[np.ndarray], options: str) -> list[np.ndarray]:
    peer = PEERS["minterpolate"]._replace(arguments="fps={rate}:" + options)
    return list(peer.restore(_clip_of(frames), 2))


def main() -> None:
    numba.config.NUMBA_NUM_THREADS, rows = 1, []
    for path in data_files("video/*.y4m"):
        frames = luma_frames(path)
        jobs = [partial(doubled, "obmc", frames[::2]), partial(minterpolate, frames[::2], _FINEST)]
        results = [job() for job in jobs]
        scores = [fmean(psnr(frames[k], own[k]) for k in range(1, 16, 2)) for own in results]
        print(f"  {path.stem}: {scores[0]:.2f} dB; minterpolate {scores[1]:.2f} dB")
        rows.append([*scores, *best_times(*jobs, rounds=4)])
    ours, peer, seconds, peer_seconds = map(fmean, zip(*rows, strict=True))
    print(f"  mean: {ours:.2f} dB; minterpolate {peer:.2f} dB")
    report("ten frames", seconds, "minterpolate", peer_seconds)
    _on_real_720p()


def _on_real_720p() -> None:
    for path in data_files("fullsize/*_720p.mp4"):
        frames = [plane for plane, *_ in goldpel.open_clip(path).head(50)][30::2]
        jobs = partial(doubled, "pyramid", frames), partial(minterpolate, frames, "scd=none")
        ours, peer = best_times(*jobs, rounds=2)
        report(f"pyramid, ten frames of {path.stem}", ours, "minterpolate", peer)

    def peak_bytes(count: int) -> int:
        tracemalloc.start()
        clip = _clip_of(frames * (count // 10))
        drain(goldpel.run("retime=pyramid:factor=2", clip))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    short, long = (peak_bytes(count) / 1e6 for count in (10, 100))
    print(f"  pyramid's memory: {short:.0f} MB for 10 frames, {long:.0f} MB for 100")
