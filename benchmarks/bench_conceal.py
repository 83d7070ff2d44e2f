"""The default fse beside OpenCV's FSR fast, on one thread: PSNR over the lost blocks, and time."""

from functools import partial
from statistics import fmean

import cv2
import numpy as np

import goldpel
from benchmarks.material import data_files, luma_frames
from benchmarks.timing import best_times, report
from goldpel.blocks.conceal.mask import lost_blocks
from goldpel.video.metrics import psnr


def fsr_fast(damaged: np.ndarray) -> np.ndarray:
    result, known = np.zeros_like(damaged), ~lost_blocks(*damaged.shape)
    cv2.xphoto.inpaint(damaged, known.astype(np.uint8), result, cv2.xphoto.INPAINT_FSR_FAST)
    return result


def main() -> None:
    cv2.setNumThreads(1)
    methods, rows = [partial(goldpel.run, "conceal=fse:mask=blocks"), fsr_fast], []
    for path in data_files("images/*.png"):
        [picture] = luma_frames(path)
        lost = lost_blocks(*picture.shape)
        jobs = [partial(method, picture * ~lost) for method in methods]
        scores = [psnr(picture[lost], job()[lost]) for job in jobs]
        print(f"  {path.stem}: {scores[0]:.2f} dB; FSR fast {scores[1]:.2f} dB")
        rows.append([*scores, *best_times(*jobs, rounds=0)])
    ours, peer, seconds, peer_seconds = map(fmean, zip(*rows, strict=True))
    print(f"  mean: {ours:.2f} dB; FSR fast {peer:.2f} dB")
    report("a picture", seconds, "FSR fast", peer_seconds)
