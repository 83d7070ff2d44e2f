"""Rounding and overflow, by their definitions. Kernels and RTL use a biased shift instead."""

from enum import StrEnum
from typing import Any

import numpy as np

from goldpel.fixed.format import Format


class Rounding(StrEnum):
    FLOOR = "floor"
    CEIL = "ceil"
    TOWARD_ZERO = "toward-zero"
    HALF_UP = "half-up"
    HALF_AWAY = "half-away"
    HALF_EVEN = "half-even"


class Overflow(StrEnum):
    SATURATE = "saturate"
    WRAP = "wrap"


def divide(numerator: Any, denominator: int, rounding: Rounding) -> Any:
    """Round `numerator / denominator` to a whole number. Takes numbers and arrays."""
    below = numerator // denominator
    if rounding is Rounding.FLOOR:
        return below
    rest = numerator - below * denominator
    match rounding:
        case Rounding.CEIL:
            return below + (rest > 0)
        case Rounding.TOWARD_ZERO:
            return below + ((rest > 0) & (below < 0))
        case Rounding.HALF_UP:
            return below + (2 * rest >= denominator)
    tie_goes_up = below >= 0 if rounding is Rounding.HALF_AWAY else below % 2 == 1
    return below + ((2 * rest > denominator) | ((2 * rest == denominator) & tie_goes_up))


def drop_bits(raw: Any, bits: int, rounding: Rounding) -> Any:
    """Round away the low `bits` bits. A negative count appends zeros."""
    return divide(raw * (1 << max(-bits, 0)), 1 << max(bits, 0), rounding)


def confine(raw: Any, format: Format, overflow: Overflow) -> Any:
    """Bring raw values into the format's range."""
    if overflow is Overflow.SATURATE:
        return np.clip(raw, format.low, format.high)
    return (raw - format.low) % (1 << format.width) + format.low
