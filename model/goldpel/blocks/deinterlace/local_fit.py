"""What the shift models share: least-squares polynomials, and samples between the pixels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, total

FRACTIONS = range(9)

# 1, x and x squared, made orthogonal on 3 and on 5 points. Each term of a fit is then one sum.
_POLYNOMIALS = {
    3: ((1, 1, 1), (-1, 0, 1), (1, -2, 1)),
    5: ((1, 1, 1, 1, 1), (-2, -1, 0, 1, 2), (2, -1, -2, -1, 2)),
}

# The gains that bring the sums for x, y, x squared and xy to one scale, and a power of two near it.
_GAINS = {3: ((3, 2, 3, 3), 16), 5: ((7, 14, 5, 7), 128)}


class Gradients(NamedTuple):
    """Sums over a pair of lines. The shift that fits them best is `-mixed / along`."""

    along: Signal
    """The gradient along the lines, squared."""
    mixed: Signal
    """That gradient times the one across them."""


def project(samples: Sequence[Signal], order: int) -> Signal:
    weights = _POLYNOMIALS[len(samples)][order]
    return total(weight * sample for weight, sample in zip(weights, samples, strict=True) if weight)


def term(path: Datapath, value: Signal, depth: int) -> Signal:
    about = "a coefficient of the fitted polynomial, in 8-bit levels"
    return path.node("term", value / (1 << depth - 8), 2, about, fractions=FRACTIONS)


def fit_pair(
    path: Datapath, first: Sequence[Signal], second: Sequence[Signal], depth: int
) -> Gradients:
    """Fit 1, x, y, x squared and xy to two lines of 3 or 5 points, at y = -1 and y = 1."""
    sums = [a + b for a, b in zip(first, second, strict=True)]
    steps = [b - a for a, b in zip(first, second, strict=True)]
    gains, scale = _GAINS[len(sums)]
    parts = project(sums, 1), project(steps, 0), project(sums, 2), project(steps, 1)
    x, y, xx, xy = (term(path, g * p / scale, depth) for g, p in zip(gains, parts, strict=True))
    # The mean of x squared is 2 on five points, and 2 / 3 on three.
    thirds = 3 if len(sums) == 3 else 1
    return Gradients(thirds * (x * x + xy * xy) + 8 * xx * xx, thirds * x * y + 4 * xx * xy)


def neighbourhood(line: Signal, radius: int) -> list[Signal]:
    return [line.shifted(offset) for offset in range(-radius, radius + 1)]


def mix(first: Signal, second: Signal, share: Signal) -> Signal:
    """`share` is the second's, from 0 to 1."""
    ends = (*first.bounds, *second.bounds)
    return (first + share * (second - first)).within(min(ends), max(ends))


def split(offset: Signal) -> tuple[Array, Signal]:
    """The whole part, rounded down, and the rest."""
    unit = 1 << offset.fraction
    whole = offset.raw // unit
    return whole.astype(np.int64), Signal(offset.raw - whole * unit, offset.fraction, 0, unit)


def pixels_at(picture: Signal, rows: Array, across: Array) -> Signal:
    """For each pixel, the one in row `rows` and `across` further along, or the nearest edge."""
    height, width = picture.raw.shape[-2:]
    places = rows.clip(0, height - 1) * width + (np.arange(width) + across).clip(0, width - 1)
    planes = np.arange(0, picture.raw.size, height * width).reshape(*picture.raw.shape[:-2], 1, 1)
    return picture.map(lambda raw: raw.take(planes + places))


def sample_at(picture: Signal, rows: Array, across: Signal, down: Signal | None = None) -> Signal:
    """Interpolate linearly, `across` from each column and `down` from each of `rows`."""
    columns, rest = split(across)

    def along(rows: Array) -> Signal:
        return mix(pixels_at(picture, rows, columns), pixels_at(picture, rows, columns + 1), rest)

    if down is None:
        return along(rows[:, None])
    further, share = split(down)
    return mix(along(rows[:, None] + further), along(rows[:, None] + further + 1), share)
