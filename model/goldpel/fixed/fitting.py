"""Choose a filter's integers together, or from those that take few adders.

Rounding each weight alone ignores that neighbouring pixels are alike, so that errors of opposite
sign in neighbouring weights nearly cancel. Here a row's mean squared error on such pictures is
lowered, two weights at a time. All of it is in integers, so every platform makes the same choice.
"""

from functools import lru_cache
from typing import Literal

import numpy as np

from goldpel.fixed.signal import Array

# What a constant's entries multiply: samples along a line for each row, a whole window, or R, G and
# B for each row. The entries of any other constant have nothing to do with each other.
Weighs = Literal["line", "window", "colours"]

ROUNDED, JOINT = "rounded", "joint"
FEW_ADDERS = tuple(f"{count}-adders" for count in range(5))
FITS = (ROUNDED, JOINT, *FEW_ADDERS)

# Of the samples that a row multiplies: their variance and the square of their mean, in one unit,
# and the correlation of neighbours.
_VARIANCE, _MEAN_SQUARE, _CORRELATION = 1024, 5120, (9, 10)
_ERROR_BITS = 16
_REACH = 2


def fitted(values: Array, fraction: int, fit: str, weighs: Weighs | None) -> Array:
    """Raw values. A row whose exact sum is a whole number keeps it, if the `fit` allows."""
    scaled = np.asarray(values, float) * 2.0**fraction
    return _fitted(scaled.tobytes(), scaled.shape, fit, weighs).copy()


@lru_cache(256)
def _fitted(content: bytes, shape: tuple[int, ...], fit: str, weighs: Weighs | None) -> Array:
    covariance = _covariance(shape, weighs)
    exact = np.frombuffer(content).reshape(-1, len(covariance))
    candidates = np.array([[_candidates(value, fit) for value in row] for row in exact.tolist()])
    errors = candidates - exact[..., None]
    unit = 2.0 ** (int(np.abs(errors).max()).bit_length() - _ERROR_BITS)
    sums = np.cumsum(exact, axis=1)[:, -1]
    totals = [round(own) if abs(own - round(own)) < 1e-6 else None for own in sums.tolist()]
    rows = zip(candidates, np.rint(errors / unit).astype(np.int64), totals, strict=True)
    return np.reshape([_best_row(*row, covariance) for row in rows], shape)


def _covariance(shape: tuple[int, ...], weighs: Weighs | None) -> Array:
    places = np.array(
        list(np.ndindex(shape if weighs == "window" else shape[-1:] if weighs else 1))
    )
    distances = np.abs(places[:, None] - places).sum(axis=-1)
    distances = np.minimum(distances, 1) if weighs == "colours" else distances
    above, below = _CORRELATION
    steps = range(distances.max() + 1)
    by_distance = np.array([_MEAN_SQUARE + _VARIANCE * above**n // below**n for n in steps])
    return np.asarray(by_distance[distances])


def _candidates(value: float, fit: str) -> list[int]:
    """The allowed integers on either side, the nearest first."""
    digits = 64 if fit == JOINT else FEW_ADDERS.index(fit) + 1
    below, above = [int(value // 1) + 1], [int(value // 1)]
    for _ in range(_REACH):
        below.append(_at_most(below[-1] - 1, digits))
        above.append(-_at_most(-above[-1] - 1, digits))
    return sorted(below[1:] + above[1:], key=lambda each: (abs(each - value), -each))


@lru_cache(1 << 16)
def _at_most(limit: int, digits: int) -> int:
    """The greatest integer up to `limit` that is a sum of so many signed powers of two."""
    if digits > abs(limit).bit_length() or not limit:
        return limit
    size = 1 << abs(limit).bit_length() - 1
    leads = (size, 2 * size) if limit > 0 else (-size, -2 * size)
    if digits == 1:
        return max(lead for lead in leads if lead <= limit)
    return max(lead + _at_most(limit - lead, digits - 1) for lead in leads)


def _best_row(candidates: Array, errors: Array, total: int | None, covariance: Array) -> Array:
    """From the nearest candidates, by the best change of two entries until none helps."""
    count, choices = candidates.shape
    entries, owners = np.arange(count), np.arange(count).repeat(choices)
    picks, between = np.zeros(count, int), covariance[np.ix_(owners, owners)]
    while True:
        row, error = candidates[entries, picks], errors[entries, picks]
        steps, shifts = (errors - error[:, None]).ravel(), (candidates - row[:, None]).ravel()
        alone = steps * (2 * (covariance @ error)[owners] + steps * between.diagonal())
        gains = alone[:, None] + alone + 2 * np.outer(steps, steps) * between
        misses = np.abs(row.sum() + shifts[:, None] + shifts - (total or 0)) * (total is not None)
        is_pair = (owners[:, None] != owners) | (shifts == 0)
        is_best = is_pair & (misses == misses[is_pair].min())
        first, second = np.argwhere(is_best & (gains == gains[is_best].min()))[0]
        now = abs(row.sum() - total) if total is not None else 0
        if (misses[first, second], gains[first, second]) >= (now, 0):
            return np.asarray(row)
        for move in (second, first):
            picks[owners[move]] = move % choices
