"""Whether two frames are of different scenes: firmware's work, on thumbnails, in whole numbers."""

from itertools import product

import numpy as np

from goldpel.fixed.signal import Array

_THUMBNAIL_WIDTH = 44
_LEAST_SIDE = 4

# A cut changes a thumbnail by more than this many 8-bit levels, and by 3/4 of its own contrast.
_LEAST_CHANGE = 10


def is_cut(earlier: Array, later: Array) -> bool:
    """The planes have 8 bits. No shift of up to a sixth of their size may explain the change."""
    cell = max(min(earlier.shape[1] // _THUMBNAIL_WIDTH, earlier.shape[0] // _LEAST_SIDE), 1)
    one, other = _thumbnail(earlier, cell), _thumbnail(later, cell)
    contrast = sum(int(np.abs(each - each.sum() // each.size).sum()) for each in (one, other))
    enough = max(_LEAST_CHANGE * (3 * cell) ** 2, 3 * contrast // (8 * one.size))
    height, width = one.shape
    for down, across in product(_outwards(height // 6), _outwards(width // 6)):
        change = np.abs(_overlap(one, down, across) - _overlap(other, -down, -across))
        if change.sum() <= enough * change.size:
            return False
    return True


def _outwards(reach: int) -> list[int]:
    """Most frames move little, so the search is soon over."""
    return sorted(range(-reach, reach + 1), key=abs)


def _thumbnail(plane: Array, cell: int) -> Array:
    """Sums over 3x3 cells, a cell apart, so that motion by part of a cell changes little."""
    rows, columns = plane.shape[0] // cell, plane.shape[1] // cell
    lines = plane[: rows * cell, : columns * cell].reshape(rows, cell, -1).sum(1, dtype=np.int32)
    sums = sum(lines[:, k::cell] for k in range(cell))
    for axis in (0, 1):
        at = np.arange(np.shape(sums)[axis])
        sums = sum(np.take(sums, at + k, axis, mode="clip") for k in (-1, 0, 1))
    return np.asarray(sums)


def _overlap(plane: Array, down: int, across: int) -> Array:
    return plane[
        max(down, 0) : len(plane) + min(down, 0), max(across, 0) : plane.shape[1] + min(across, 0)
    ]
