"""Each method on 720p at 12 and 16 bits, beside itself at 8 bits, on one thread."""

import warnings
from functools import partial

import goldpel
from benchmarks.every_method import jobs
from benchmarks.timing import best_times, drain, on_threads

DEPTHS = 8, 12, 16


def result_of(pipeline: str, source: str) -> goldpel.Clip:
    clip = goldpel.open_clip(source)
    return goldpel.run(pipeline, goldpel.Clip.from_frames(clip.format, clip))


def main() -> None:
    warnings.simplefilter("ignore")
    for each in zip(*(jobs("1280x720", depth) for depth in DEPTHS), strict=True):
        runs = [on_threads(1, partial(drain, result_of(*job))) for job in each]
        is_quick = best_times(runs[0], rounds=1)[0] < 0.1
        usual, *deep = best_times(*runs, rounds=8 if is_quick else 1)
        ratios = " and ".join(f"{time / usual:.1f}" for time in deep)
        print(f"  {each[0][0]}: {usual * 1e3:.1f} ms; ratios {ratios}", flush=True)
