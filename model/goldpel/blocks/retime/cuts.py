"""Whether two frames are of different scenes: firmware's work, on thumbnails, in whole numbers."""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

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
    shifts = product(range(-(height // 6), height // 6 + 1), range(-(width // 6), width // 6 + 1))
    for down, across in sorted(shifts, key=lambda shift: abs(shift[0]) + abs(shift[1])):
        change = np.abs(_overlap(one, down, across) - _overlap(other, -down, -across))
        if change.sum() <= enough * change.size:
            return False
    return True


def _thumbnail(plane: Array, cell: int) -> Array:
    """Sums over 3x3 cells, a cell apart, so that motion by part of a cell changes little."""
    rows, columns = plane.shape[0] // cell, plane.shape[1] // cell
    lines = plane[: rows * cell, : columns * cell].reshape(rows, cell, -1).sum(1, dtype=np.int64)
    cells = np.pad(lines.reshape(rows, columns, cell).sum(2), 1, "edge")
    return np.asarray(sliding_window_view(cells, (3, 3)).sum((2, 3)))


def _overlap(plane: Array, down: int, across: int) -> Array:
    return plane[
        max(down, 0) : len(plane) + min(down, 0), max(across, 0) : plane.shape[1] + min(across, 0)
    ]
