"""Global motion: an affine model, fitted to the phase correlation of tiles. This is firmware.

It is the same on every platform. The transforms are products of matrices of whole numbers, whose
sums stay below 2**53 and so are exact in any order; the rest is single IEEE operations.
"""

from fractions import Fraction
from functools import cache

import numpy as np

from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH, QUARTERS
from goldpel.fixed.signal import Array
from goldpel.fixed.tables import sin_pi

PARAMETER_BITS, PARAMETER_FRACTION = 32, 16

# In pixels, and pixels per block. With 2,048 blocks to an axis, no sum leaves PARAMETER_BITS.
_LIMITS = (4096, 4, 4)

_TILE = 64
_MOST_TILES = (6, 8)
_UNIT = 1 << 12
_STEPS = 16
"""A peak is placed to one in so many of a sample."""
_WEAKEST_PEAK = 0.2
_OUTLIER = Fraction(1, 4)
"""A tile that is further from the fit, in pixels per picture, has a motion of its own."""


def affine_vectors(parameters: Array, rows: int, columns: int) -> Array:
    """Each block's vector. A row of `parameters` is a start, a step across and a step down."""
    row, column = np.mgrid[:rows, :columns][..., None]
    exact = parameters[:, 0] + column * parameters[:, 1] + row * parameters[:, 2]
    return np.asarray((exact * QUARTERS + (1 << PARAMETER_FRACTION - 1)) >> PARAMETER_FRACTION)


def estimate_affine(current: Array, other: Array, time: int, interlaced: bool) -> Array:
    """The raw parameters of dx and of dy, from two planes of one parity, `time` apart."""
    spacing = 2 if interlaced else 1
    shape = min(_TILE // spacing, current.shape[0]), min(_TILE, current.shape[1])
    tops, lefts = map(_tile_starts, current.shape, shape, _MOST_TILES)
    places, shifts = [], []
    for corner in ((top, left) for top in tops for left in lefts):
        if (shift := _tile_shift(current, other, np.array(corner), shape)) is not None:
            # The tile's centre from the first block's, in half samples.
            y, x = 2 * np.array(corner) + shape - (BLOCK_ROWS, BLOCK_WIDTH)
            places.append((1, x, y))
            shifts.append((shift[1], shift[0] * spacing))
    if not places:
        return np.zeros((2, 3), np.int64)
    fit = _fit_inliers(np.array(places), np.array(shifts), _OUTLIER * _STEPS * abs(time))
    per_block = np.array([1, 2 * BLOCK_WIDTH, 2 * BLOCK_ROWS])
    raw = np.rint(fit * per_block / (_STEPS * time) * 2.0**PARAMETER_FRACTION)
    limits = np.array(_LIMITS) << PARAMETER_FRACTION
    return np.asarray(np.clip(raw, -limits, limits), np.int64)


def _tile_starts(size: int, tile: int, most: int) -> list[int]:
    count = min(2 * size // tile - 1, most)
    return [(size - tile) * (2 * k + 1) // (2 * count) for k in range(count)]


def _tile_shift(
    current: Array, other: Array, corner: Array, shape: tuple[int, int]
) -> Array | None:
    """Where a tile lies in `other`, in _STEPS down and across; None if nothing stands out."""
    spectrum = _spectrum(current, corner, shape)
    cross = _cross_phase(spectrum, _spectrum(other, corner, shape))
    whole, _ = _peak(cross, [_STEPS * _frequencies(size) for size in shape])
    # The taper pulls a peak towards zero, so look again from where it was found.
    cross = _cross_phase(spectrum, _spectrum(other, corner + whole // _STEPS, shape))
    fine, strength = _peak(cross, [np.arange(-_STEPS, _STEPS + 1) * (size > 1) for size in shape])
    return whole + fine if strength >= _WEAKEST_PEAK else None


def _frequencies(size: int) -> Array:
    return np.arange(size) - size // 2


def _turns(turns: Array) -> Array:
    """_UNIT * exp(2 pi i turns), in whole numbers."""
    return np.rint(_UNIT * sin_pi(2 * turns + 0.5)) + 1j * np.rint(_UNIT * sin_pi(2 * turns))


@cache
def _tapered_transform(size: int) -> Array:
    taper = sin_pi((np.arange(size) + 0.5) / size)
    basis = _turns(-np.outer(_frequencies(size), np.arange(size)) / size)
    return np.rint(basis.real * taper) + 1j * np.rint(basis.imag * taper)


def _spectrum(plane: Array, corner: Array, shape: tuple[int, int]) -> Array:
    for axis in (0, 1):
        plane = plane.take(corner[axis] + np.arange(shape[axis]), axis, mode="clip")
    tile = plane - float(plane.sum(dtype=np.int64) // plane.size)
    return np.asarray(_tapered_transform(shape[0]) @ tile @ _tapered_transform(shape[1]).T)


def _cross_phase(one: Array, other: Array) -> Array:
    """The phase of `other` against `one`, faded out towards the frequencies that alias."""
    real = other.real * one.real + other.imag * one.imag
    imaginary = other.imag * one.real - other.real * one.imag
    scale = _fade(*one.shape) / np.maximum(np.sqrt(real * real + imaginary * imaginary), 1)
    return np.asarray(np.rint(real * scale) + 1j * np.rint(imaginary * scale))


@cache
def _fade(rows: int, columns: int) -> Array:
    down, across = (sin_pi(_frequencies(size) / size + 0.5) for size in (rows, columns))
    return np.rint(_UNIT * np.outer(down * down, across * across))


def _peak(cross: Array, shifts: list[Array]) -> tuple[Array, float]:
    """The best of the given shifts, and its correlation: 1 where the tiles are alike."""
    down, across = (
        _turns(np.outer(steps, _frequencies(size)) / (_STEPS * size))
        for steps, size in zip(shifts, cross.shape, strict=True)
    )
    surface = (down @ cross @ across.T).real
    row, column = np.unravel_index(surface.argmax(), surface.shape)
    strength = surface[row, column] / (_fade(*cross.shape).sum() * _UNIT**2)
    return np.array([shifts[0][row], shifts[1][column]]), float(strength)


def _fit_inliers(places: Array, shifts: Array, tolerance: Fraction) -> Array:
    """Least squares, dropping the worst tile until all that are left agree."""
    while True:
        fit = _least_squares(places, shifts)
        fitted = fit[:, 0] + places[:, 1:2] * fit[:, 1] + places[:, 2:] * fit[:, 2]
        misses = np.abs(fitted - shifts).max(axis=1)
        if misses.max() <= float(tolerance):
            return fit
        places, shifts = (np.delete(each, misses.argmax(), 0) for each in (places, shifts))


def _least_squares(places: Array, shifts: Array) -> Array:
    """In fractions. The added diagonal leaves at zero a slope that the tiles do not determine."""
    normal = np.hstack([places.T @ places + np.diag([0, 1, 1]), places.T @ shifts])
    rows = np.array([[Fraction(entry) for entry in row] for row in normal.tolist()])
    for pivot in range(3):
        unit = rows[pivot] / rows[pivot, pivot]
        rows -= np.outer(rows[:, pivot], unit)
        rows[pivot] = unit
    return rows[:, 3:].T.astype(np.float64)
