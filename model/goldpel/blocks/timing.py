"""When the outputs of a method that changes the rate are shown. The RTL is `rate_follower`."""

from fractions import Fraction

import numpy as np

from goldpel.blocks.core import Setting
from goldpel.blocks.method import Window
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp

PERIOD_BITS = 20


def check_terms(period: Fraction, source_rate: Fraction, option: str) -> None:
    if max(period.as_integer_ratio()) >> PERIOD_BITS:
        nearest = period.limit_denominator((1 << PERIOD_BITS - 1) // max(int(period), 1))
        raise GoldpelError(
            f"the ratio of the rates, {period}, has a term of over {PERIOD_BITS} bits; "
            f"the nearest {option} is {source_rate / nearest}"
        )


def period_settings(period: Fraction) -> dict[str, Setting]:
    about = "Over period_unit: the time between output pictures, in input pictures"
    return {
        "period": Setting(PERIOD_BITS, period.numerator, about),
        "period_unit": Setting(PERIOD_BITS, period.denominator, "The denominator of period"),
    }


def temporal_phase(
    path: Datapath, window: Window[Signal] | Window[Array], period: Fraction
) -> Signal:
    unit = period.denominator
    return quantised_phases(path, np.asarray(int(window.phase * unit)), unit)


def quantised_phases(path: Datapath, numerators: Array, unit: int) -> Signal:
    phase = Signal(numerators, 0, 0, unit)
    whole = Signal(np.asarray(unit), 0, unit, unit)
    about = "the temporal phase: how far the result lies from this picture towards the next"
    return clamp(path.quotient("moment", phase, whole, 1, 6, about, range(9)), 0, 1)
