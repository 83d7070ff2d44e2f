"""How large a difference is around a pixel, on a scale of half octaves."""

import numpy as np

from goldpel.fixed.signal import Signal

TOP_LEVEL = 15


def coarse(sample: Signal, depth: int) -> Signal:
    """The top 8 bits. Decisions see only these, so they are the same at every depth."""
    return Signal(sample.raw.astype(np.int64) >> depth - 8, 0, 0, 255)


def floored(value: Signal, bits: int) -> Signal:
    """The raw value without its lowest bits, as a whole number."""
    raw = value.raw.astype(np.int64, copy=False)
    return Signal(raw >> bits, 0, value.low >> bits, value.high >> bits)


def over_seven_columns(value: Signal) -> Signal:
    """The centre counts twice."""
    pairs = value + value.shifted(1)
    fours = pairs + pairs.shifted(2)
    return fours.shifted(-3) + fours


def level_of(eightfold: Signal) -> Signal:
    """Half octaves above 4: as a float, the exponent and the first bit of the mantissa."""
    mantissa, exponent = np.frexp((eightfold + 4).costing("mux_bits").raw)
    return Signal(np.minimum(2 * (exponent - 3) + (mantissa >= 0.75), TOP_LEVEL), 0, 0, TOP_LEVEL)
