"""Global motion: an affine model, fitted to the shifts of tiles. This is firmware's work, and
`codegen/sources/goldpel_motion.c` gives the same bits.

A model has a row for y and one for x. Each gives a shift, in STEPS of a sample, as a constant plus
multiples of the half samples across and down from the first block's centre.
"""

from fractions import Fraction
from itertools import product

import numpy as np

from goldpel.blocks.motion.correlation import STEPS, find_shift
from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH, QUARTERS
from goldpel.fixed.signal import Array

PARAMETER_BITS, PARAMETER_FRACTION = 32, 16

# In pixels, and pixels per block. With 2,048 blocks to an axis, no sum leaves PARAMETER_BITS.
_LIMITS = (4096, 4, 4)

_TILE = 64
_MOST_TILES = (6, 8)

# For each pass: a tile that is further from the fit, in pixels per picture, moves on its own.
_TOLERANCES = (0.5, 0.25, 0.125)


def affine_vectors(parameters: Array, rows: int, columns: int) -> Array:
    """Each block's vector. A row of `parameters` is a start, a step across and a step down."""
    row, column = np.mgrid[:rows, :columns][..., None]
    exact = parameters[:, 0] + column * parameters[:, 1] + row * parameters[:, 2]
    return np.asarray((exact * QUARTERS + (1 << PARAMETER_FRACTION - 1)) >> PARAMETER_FRACTION)


def estimate_affine(current: Array, other: Array, time: int, interlaced: bool) -> Array:
    """The raw parameters of dx and of dy, from two 8-bit planes of one parity, `time` apart.

    Each pass warps `other` by the model so far and fits what is left. That removes the pull of a
    tile's taper towards zero, and the spread of motion within the tile.
    """
    spacing = np.array([2 if interlaced else 1, 1])
    shape = tile_shape(current.shape, interlaced)
    corners = list(product(*map(_tile_starts, current.shape, shape, _MOST_TILES)))
    model = np.zeros((2, 3))
    for tolerance in _TOLERANCES:
        places, shifts = [], []
        for top, left in corners:
            y, x = np.ogrid[top : top + shape[0], left : left + shape[1]]
            tile = STEPS * current[y, x].astype(np.int64)
            if (shift := find_shift(tile, _warp(other, model, y, x))) is not None:
                down, across = 2 * np.array([top, left]) + shape - (BLOCK_ROWS, BLOCK_WIDTH)
                places.append((1, across, down))
                shifts.append(shift)
        if places:
            limits = tolerance * STEPS * abs(time) / spacing
            model += _fit_inliers(np.array(places), np.array(shifts), limits)
    per_block = np.outer(spacing, [1, 2 * BLOCK_WIDTH, 2 * BLOCK_ROWS])
    raw = np.rint(model * per_block / (STEPS * time) * 2.0**PARAMETER_FRACTION)
    limits = np.array(_LIMITS) << PARAMETER_FRACTION
    return np.asarray(np.clip(raw[::-1], -limits, limits), np.int64)


def tile_shape(picture: tuple[int, ...], interlaced: bool) -> Array:
    return np.asarray(np.minimum((_TILE >> interlaced, _TILE), picture))


def _tile_starts(size: int, tile: int, most: int) -> list[int]:
    count = min(2 * size // tile - 1, most)
    return [(size - tile) * (2 * k + 1) // (2 * count) for k in range(count)]


def _shifts_at(model: Array, across: Array, down: Array) -> Array:
    """Term by term, because a product of matrices would add in the platform's own order."""
    return np.array([start + across * a + down * b for start, a, b in model])


def _warp(plane: Array, model: Array, y: Array, x: Array) -> Array:
    """STEPS times the samples that the model sends (y, x) to, by bilinear interpolation."""
    shifts = np.rint(_shifts_at(model, 2 * x + 1 - BLOCK_WIDTH, 2 * y + 1 - BLOCK_ROWS))
    (down, across), (lower, right) = np.divmod(shifts.astype(np.int64), STEPS)
    rows = [(y + down + k).clip(0, plane.shape[0] - 1) for k in (0, 1)]
    columns = [(x + across + k).clip(0, plane.shape[1] - 1) for k in (0, 1)]
    a, b = (plane[r, columns[0]] * (STEPS - right) + plane[r, columns[1]] * right for r in rows)
    return np.asarray((a * (STEPS - lower) + b * lower) // STEPS)


def _fit_inliers(places: Array, shifts: Array, limits: Array) -> Array:
    """Least squares, dropping the worst tile until all that are left agree."""
    while True:
        model = _least_squares(places, shifts)
        fitted = _shifts_at(model, places[:, 1], places[:, 2]).T
        misses = (np.abs(fitted - shifts) / limits).max(axis=1)
        if misses.max() <= 1:
            return model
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
