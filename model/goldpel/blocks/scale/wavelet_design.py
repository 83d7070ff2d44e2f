"""Low-pass pairs that meet the half-band condition, from the (9,7) prototype.

Filters are symmetric, of odd length, and sum to 1. Their taps are found in exact fractions, so that
tables made from them are the same on every platform.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce

import numpy as np

from goldpel.fixed.signal import Array
from goldpel.fixed.tables import sin_pi

_QUARTER = Fraction(1, 4)
_ZEROS_AT_PI = np.array([_QUARTER, 2 * _QUARTER, _QUARTER])  # cos(w / 2) ** 2
_SINE_SQUARED = np.array([-_QUARTER, 2 * _QUARTER, -_QUARTER])

_CASCADE_DEPTH = 14


@dataclass(frozen=True, eq=False)
class FilterPair:
    angle: Fraction
    """Of the analysis filter's moved zeros, in degrees."""
    analysis: Array
    synthesis: Array

    @property
    def half_band_error(self) -> float:
        """How far their product is from 1/2 at its centre, and from 0 at every second tap."""
        product = np.convolve(self.analysis, self.synthesis)
        centre = len(product) // 2
        product[centre] -= 0.5
        return float(np.abs(product[centre % 2 :: 2]).max())


@dataclass(frozen=True)
class Goal:
    """Li's cost of a pair. The synthesis filter's smoothness gets the weight that is left."""

    stop_band: Fraction
    """Where it starts, as a share of pi."""
    energy_weight: Fraction
    analysis_weight: Fraction

    def cost(self, pair: FilterPair) -> float:
        """The energy is relative to the prototype's, so that all three terms are near 1."""
        smoothness = hoelder(pair.analysis), hoelder(pair.synthesis)
        if min(smoothness) <= 0:
            return math.inf
        energy, usual = (
            stop_band_energy(each.analysis, self.stop_band) for each in (pair, design(180, 2))
        )
        rest = 1 - self.energy_weight - self.analysis_weight
        roughness = self.analysis_weight / smoothness[0] + rest / smoothness[1]
        return float(self.energy_weight * energy / usual + roughness)

    def best(self, regularity: int) -> FilterPair:
        """Of the whole angles; of equals, the one nearest to pi."""
        return min((design(angle, regularity) for angle in range(180, 90, -1)), key=self.cost)


@cache
def design(angle: Fraction | int, regularity: int) -> FilterPair:
    """A symmetric filter of odd length has its zeros at pi in pairs, so an odd order rounds up."""
    cosine = Fraction(float(sin_pi(np.array(0.5 - float(angle) / 180))))
    moved = np.array([Fraction(1), -2 * cosine, Fraction(1)]) / (2 - 2 * cosine)
    analysis = _product(_prototypes_other_zeros(), _ZEROS_AT_PI, moved)
    smooth = _product(*[_ZEROS_AT_PI] * -(-regularity // 2))
    synthesis = _product(smooth, _half_band_partner(_product(analysis, smooth)))
    return FilterPair(Fraction(angle), analysis.astype(float), synthesis.astype(float))


def _product(*filters: Array) -> Array:
    return reduce(np.convolve, filters)


def _prototypes_other_zeros() -> Array:
    """In y = sin(w / 2) ** 2, 1 + 4y + 10y^2 + 20y^3 less its real root, which the 7 taps get."""
    root = -0.3
    for _ in range(8):
        root -= (1 + root * (4 + root * (10 + 20 * root))) / (4 + root * (20 + 60 * root))
    linear, square = 4 + 1 / Fraction(root), -20 * Fraction(root)
    taps = square * _product(_SINE_SQUARED, _SINE_SQUARED)
    taps[1:4] += linear * _SINE_SQUARED
    taps[2] += 1
    return np.asarray(taps)


def _half_band_partner(taps: Array) -> Array:
    """The shortest symmetric filter whose product with `taps` is half-band: equation 7.10."""
    reach = len(taps) // 2

    def tap(offset: int) -> Fraction:
        return Fraction(taps[reach + offset] if abs(offset) <= reach else 0)

    equations = [
        [tap(n), *(tap(n - k) + tap(n + k) for k in range(1, reach)), Fraction(n == 0, 2)]
        for n in range(0, 2 * reach, 2)
    ]
    half = _solve(equations)
    return np.array([*half[:0:-1], *half])


def _solve(equations: list[list[Fraction]]) -> Sequence[Fraction]:
    """Gauss-Jordan elimination. Each row ends with its right side."""
    rows = np.array(equations)
    for k in range(len(rows)):
        pivot = k + int(np.argmax(np.abs(rows[k:, k])))
        rows[[k, pivot]] = rows[[pivot, k]]
        leading = rows[k] / rows[k, k]
        rows -= np.outer(rows[:, k], leading)
        rows[k] = leading
    return list(rows[:, -1])


def response(taps: Array, frequencies: Array) -> Array:
    """At frequencies that are shares of pi."""
    offsets = np.arange(len(taps)) - len(taps) // 2
    return np.asarray(np.cos(np.pi * np.outer(frequencies, offsets)) @ taps)


def stop_band_energy(taps: Array, start: Fraction) -> float:
    """The integral of the squared response from `start` * pi to pi, over pi."""
    lags = np.arange(1 - len(taps), len(taps))
    kernel = (lags == 0) - float(start) * np.sinc(float(start) * lags)
    return float(np.convolve(taps, taps) @ kernel)


def cascade(taps: Array, depth: int) -> Array:
    """An impulse, doubled `depth` times: for a low-pass filter, its scaling function."""
    result = np.ones(1)
    for _ in range(depth):
        result = np.convolve(np.kron(result, [1, 0])[:-1], 2 * taps)
    return result


def hoelder(taps: Array) -> float:
    """The scaling function's Hoelder exponent: how fast its finest differences shrink."""
    order = 0
    while abs(np.polyval(taps, -1)) < 1e-9:
        taps, order = np.polydiv(taps, [0.5, 0.5])[0], order + 1
    earlier, later = (
        np.abs(cascade(taps, depth)).max() for depth in (_CASCADE_DEPTH - 4, _CASCADE_DEPTH)
    )
    return float(order - np.log2(later / earlier) / 4)
