"""How close two pictures are."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from goldpel.fixed.signal import Array


def psnr(reference: Array, picture: Array, peak: float = 255) -> float:
    """Peak signal-to-noise ratio in dB; infinite for equal pictures."""
    error = float(np.mean(np.square(np.subtract(reference, picture, dtype=np.float64))))
    return 10 * math.log10(peak * peak / error) if error else math.inf


def uqi(reference: Array, picture: Array) -> float:
    """Wang and Bovik's universal quality index, over the whole picture as one window."""
    a, b = reference.astype(np.float64), picture.astype(np.float64)
    covariance = np.mean((a - a.mean()) * (b - b.mean()))
    contrast, brightness = a.var() + b.var(), a.mean() ** 2 + b.mean() ** 2
    structure = 2 * covariance / contrast if contrast else 1
    return float(structure * (2 * a.mean() * b.mean() / brightness if brightness else 1))


def ssim(reference: Array, picture: Array, peak: float = 255) -> float:
    """Structural similarity (Wang et al. 2004): an 11x11 Gaussian window, wherever it fits."""
    a, b = reference.astype(np.float64), picture.astype(np.float64)
    mean_a, mean_b = _local_mean(a), _local_mean(b)
    variances = _local_mean(a * a + b * b) - mean_a**2 - mean_b**2
    covariance = _local_mean(a * b) - mean_a * mean_b
    c1, c2 = (0.01 * peak) ** 2, (0.03 * peak) ** 2
    brightness = (2 * mean_a * mean_b + c1) / (mean_a**2 + mean_b**2 + c1)
    return float(np.mean(brightness * (2 * covariance + c2) / (variances + c2)))


def _local_mean(values: Array) -> Array:
    for axis in (0, 1):
        radius = min(5, (values.shape[axis] - 1) // 2)
        window = np.exp(-0.5 * (np.arange(-radius, radius + 1) / 1.5) ** 2)
        values = sliding_window_view(values, len(window), axis) @ (window / window.sum())
    return values
