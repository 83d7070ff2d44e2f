"""Phase correlation of two tiles, the same on every platform.

The transforms are products of matrices of whole numbers, whose sums stay below 2**53 and so are
exact in any order. The rest is single IEEE operations.
"""

from functools import cache

import numpy as np

from goldpel.fixed.signal import Array
from goldpel.fixed.tables import sin_pi

STEPS = 16
"""A peak is placed to one in so many of a sample."""

_UNIT = 1 << 12
_WEAKEST_PEAK = 0.4


def find_shift(tile: Array, other: Array) -> Array | None:
    """Where `tile` lies in `other`, in STEPS down and across; None if nothing stands out.

    The samples are whole numbers below 2**12.
    """
    cross, weight = _cross_phase(_spectrum(tile), _spectrum(other))
    whole, _ = _peak(cross, [STEPS * _frequencies(size) for size in tile.shape])
    near = np.arange(-STEPS, STEPS + 1)
    around = [at + near * (size > 1) for at, size in zip(whole, tile.shape, strict=True)]
    shift, height = _peak(cross, around)
    return shift if height > _WEAKEST_PEAK * weight else None


def _frequencies(size: int) -> Array:
    return np.arange(size) - size // 2


def _whole(real: Array, imaginary: Array) -> Array:
    return np.asarray(np.rint(real) + 1j * np.rint(imaginary))


@cache
def circle(parts: int) -> Array:
    """_UNIT * exp(2 pi i k / parts), for each k."""
    halves = 2 * np.arange(parts) / parts
    return _whole(_UNIT * sin_pi(halves + 0.5), _UNIT * sin_pi(halves))


def taper(size: int) -> Array:
    return sin_pi((np.arange(size) + 0.5) / size)


def fade_along(size: int) -> Array:
    """Falls to nothing at the highest frequencies, which alias."""
    root = sin_pi(_frequencies(size) / size + 0.5)
    return np.asarray(root * root)


@cache
def _tapered_transform(size: int) -> Array:
    basis = circle(size)[-np.outer(_frequencies(size), np.arange(size)) % size]
    return _whole(basis.real * taper(size), basis.imag * taper(size))


@cache
def _fade(rows: int, columns: int) -> Array:
    return np.asarray(_UNIT * np.outer(fade_along(rows), fade_along(columns)))


def _spectrum(tile: Array) -> Array:
    level = tile - float(tile.sum() // tile.size)
    rows, columns = tile.shape
    return np.asarray(_tapered_transform(rows) @ level @ _tapered_transform(columns).T)


def _cross_phase(one: Array, other: Array) -> tuple[Array, float]:
    """The phase of `other` against `one`, and the sum of its weights.

    Magnitudes keep their square roots. Were they all 1, the frequencies that a soft picture lacks
    would outvote the rest, and they hold only the taper, which never moves.
    """
    real = other.real * one.real + other.imag * one.imag
    imaginary = other.imag * one.real - other.real * one.imag
    size = np.sqrt(real * real + imaginary * imaginary)
    scale = _fade(*one.shape) / np.sqrt(np.maximum(size * size.max(), 1))
    return _whole(real * scale, imaginary * scale), float(np.rint(size * scale).sum())


def _peak(cross: Array, shifts: list[Array]) -> tuple[Array, float]:
    """The best of the given shifts down and across, and the correlation there."""
    down, across = (
        circle(STEPS * size)[np.outer(steps, _frequencies(size)) % (STEPS * size)]
        for steps, size in zip(shifts, cross.shape, strict=True)
    )
    surface = (down @ cross @ across.T).real
    row, column = np.unravel_index(surface.argmax(), surface.shape)
    return np.array([shifts[0][row], shifts[1][column]]), surface[row, column] / _UNIT**2
