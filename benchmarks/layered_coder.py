"""A plain coder for Li's comparison of rate and distortion, in groups of an I and four P frames.

Residuals go through an 8x8 DCT and one uniform quantiser. Their bits are the entropy of each
frequency's levels, over all frames of a kind.
"""

from collections.abc import Sequence

import numpy as np
from scipy import fft, stats

import goldpel
from goldpel.fixed.signal import Array
from goldpel.motion.clip_motion import predict
from goldpel.video.metrics import psnr

_GROUP, _SIDE, _RANGE = 5, 8, 16
_DEAD_ZONE = 1 / 3  # Added to a magnitude before it is rounded down, as is usual in video coders.


def _quantised(residual: Array, step: float) -> tuple[Array, Array]:
    """The levels by block and frequency, and the residual that they give back."""
    height, width = residual.shape
    padded = np.pad(residual, ((0, -height % _SIDE), (0, -width % _SIDE)), "edge")
    blocks = padded.reshape(-1, _SIDE, padded.shape[1] // _SIDE, _SIDE).swapaxes(1, 2)
    spectra = fft.dctn(blocks, axes=(2, 3), norm="ortho") / step
    levels = np.sign(spectra) * np.floor(np.abs(spectra) + _DEAD_ZONE)
    restored = fft.idctn(levels * step, axes=(2, 3), norm="ortho").swapaxes(1, 2)
    return levels.reshape(-1, _SIDE**2), restored.reshape(padded.shape)[:height, :width]


def _entropy(levels: Array) -> float:
    counts = (np.unique(frequency, return_counts=True)[1] for frequency in levels.T)
    return len(levels) * sum(stats.entropy(each, base=2) for each in counts)


def _code(frames: Sequence[Array], vectors: Array, step: float) -> tuple[float, float]:
    """One layer's residual bits for a frame, and its PSNR. It predicts from decoded frames."""
    levels: tuple[list[Array], list[Array]] = [], []
    scores, decoded = [], frames[0]
    for number, frame in enumerate(frames):
        is_predicted = number % _GROUP > 0
        prediction = predict(decoded, 4 * vectors[number]) if is_predicted else 128
        own, residual = _quantised(frame.astype(float) - prediction, step)
        decoded = np.rint(prediction + residual).clip(0, 255).astype(np.uint8)
        levels[is_predicted].append(own)
        scores.append(psnr(frame, decoded))
    return sum(_entropy(np.concatenate(kind)) for kind in levels) / len(frames), np.mean(scores)


def rate_and_quality(layers: Sequence[goldpel.Clip], way: str, step: float) -> tuple[float, float]:
    """The bits for a frame of all `layers`, the finest first, and the PSNR of the finest."""
    results = []
    for number, clip in enumerate(layers):
        search = {"search": "layered", "halvings": len(layers) - 1 - number, "interpolation": way}
        search["range"] = _RANGE >> number
        frames = [frame[0] for frame in clip]
        results.append(_code(frames, goldpel.find_motion(clip, **search), step))
        if not number:  # Its count includes the coarser layers' vectors and modes.
            side_bits = goldpel.score_motion(clip, **search)["bits"] * (_GROUP - 1) / _GROUP
    return side_bits + sum(bits for bits, _ in results), results[0][1]


def bits_saved(curve: Array, yardstick: Array) -> Array:
    """At each of a curve's points, the share of the yardstick's bits for the same PSNR."""
    slope = np.polyfit(yardstick[:, 1], np.log(yardstick[:, 0]), 3)
    return 1 - curve[:, 0] / np.exp(np.polyval(slope, curve[:, 1]))
