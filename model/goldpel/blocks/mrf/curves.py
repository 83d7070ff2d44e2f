"""The logarithm, the direction weight and the potential, each read from a table."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, median, minimum
from goldpel.fixed.tables import decay, ln

# Where the weight's and the potential's tables end.
GREATEST_GAP, GREATEST_CONTRAST = 16, 2

_ADDRESS_BITS = range(9)
_ENTRY_BITS = range(1, 16)


LN_2 = float(ln(np.array(2.0)))
LN_100 = 6 * LN_2 + float(ln(np.array(100 / 64)))


@cache
def _addresses(last: int, fraction: int) -> Array:
    return np.arange((last << fraction) + 1) / (1 << fraction)


def every(last: int, fraction: int) -> Signal:
    """The raw values 0 to `last`, from which a kernel makes a table of a function."""
    return Signal(np.arange(last + 1), fraction, 0, last)


def _look_up(table: Signal, address: Signal) -> Signal:
    if address.raw.dtype.kind == "f":
        return table.map(lambda rows: np.interp(address.raw, np.arange(len(rows)), rows))
    return table.take(address.raw, 0)


@dataclass(frozen=True)
class Curves:
    path: Datapath
    sharpness: int

    def log2(self, value: Signal) -> Signal:
        """Of the raw value, which must be 1 or more."""
        top = value.high.bit_length() - 1
        exponent = np.searchsorted(2 << np.arange(top), value.raw, side="right")
        mantissa = Signal(value.raw * (1 << top - exponent) - (1 << top), top, 0, (1 << top) - 1)
        about = "the bits below the leading one: the address of `logarithm`"
        mantissa = self.path.node("mantissa", mantissa, 6, about, fractions=_ADDRESS_BITS)
        return Signal(exponent, 0, 0, top) + _look_up(self.logarithms, mantissa)

    def weight(self, gap: Signal) -> Signal:
        about = "log2 of a direction's variation over the least: the address of `weight`"
        gap = median(0, gap, GREATEST_GAP)
        gap = self.path.node("gap", gap, 4, about, fractions=range(7))
        return _look_up(self.weights, gap)

    def potential(self, contrast: Signal) -> Signal:
        about = "a clique's variation over the threshold: the address of `potential`"
        contrast = minimum(contrast, GREATEST_CONTRAST)
        contrast = self.path.node("contrast", contrast, 6, about, fractions=_ADDRESS_BITS)
        return _look_up(self.potentials, contrast)

    @cached_property
    def logarithms(self) -> Signal:
        values = ln(1 + self._rows("mantissa", 1)) / LN_2
        return self._table("logarithm", values, 8, "log2(1 + mantissa)")

    @cached_property
    def weights(self) -> Signal:
        inverse = 1 / (1 + self._rows("gap", GREATEST_GAP))
        values = np.cumprod([inverse] * self.sharpness, axis=0)[-1]
        return self._table("weight", values, 8, "(1 + gap) ** -sharpness")

    @cached_property
    def potentials(self) -> Signal:
        contrast = self._rows("contrast", GREATEST_CONTRAST)
        values = 1 - decay(LN_100 * contrast * contrast)
        return self._table("potential", values, 10, "1 - exp(-ln(100) contrast ** 2)")

    def _rows(self, address: str, last: int) -> Array:
        return _addresses(last, self.path.nodes[address].format.fraction)

    def _table(self, name: str, values: Array, fraction: int, about: str) -> Signal:
        return self.path.constant(name, values, fraction, f"table: {about}", fractions=_ENTRY_BITS)
