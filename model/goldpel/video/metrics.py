"""How close two pictures are."""

import math

import numpy as np

from goldpel.fixed.signal import Array


def psnr(reference: Array, picture: Array, peak: float = 255) -> float:
    """Peak signal-to-noise ratio in dB; infinite for equal pictures."""
    error = float(np.mean(np.square(np.subtract(reference, picture, dtype=np.float64))))
    return 10 * math.log10(peak * peak / error) if error else math.inf
