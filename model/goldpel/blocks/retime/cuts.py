"""Whether two frames are of different scenes: on thumbnails, in whole numbers."""

from itertools import product

import numpy as np

from goldpel.blocks.core import SIZE_BITS, Core, Memory, Setting, size_settings
from goldpel.fixed.format import Format
from goldpel.fixed.signal import Array
from goldpel.video.format import Stream

_THUMBNAIL_WIDTH = 44
_LEAST_SIDE = 4
_REACH = 6
_SUM_BITS = 27

# A cut changes a thumbnail by more than this many 8-bit levels, and by 3/4 of its own contrast.
_LEAST_CHANGE = 10


def is_cut(earlier: Array, later: Array) -> bool:
    """The planes have 8 bits. No shift of up to a sixth of their size may explain the change."""
    cell = _cell_side(*earlier.shape)
    one, other = _thumbnail(earlier, cell), _thumbnail(later, cell)
    contrast = sum(int(np.abs(each - each.sum() // each.size).sum()) for each in (one, other))
    enough = max(_LEAST_CHANGE * (3 * cell) ** 2, 3 * contrast // (8 * one.size))
    height, width = one.shape
    for down, across in product(_outwards(height // _REACH), _outwards(width // _REACH)):
        change = np.abs(_overlap(one, down, across) - _overlap(other, -down, -across))
        if change.sum() <= enough * change.size:
            return False
    return True


def cut_detector(stream: Stream) -> Core:
    """The same in RTL, for a system that stands alone."""
    cell = _cell_side(stream.height, stream.width)
    rows, columns = stream.height // cell, stream.width // cell
    most_rows, most_columns = (max(1 << (each - 1).bit_length(), 32) for each in (rows, columns))
    return Core(
        "cut_detector",
        Format(False, 1, 0),
        parameters={
            "COMPONENTS": len(stream.components),
            "DEPTH": stream.depth,
            "MAX_COLUMNS": most_columns,
            "MAX_ROWS": most_rows,
        },
        settings={
            **size_settings(stream),
            "side": Setting(8, cell, "Of a thumbnail's cell, in pixels"),
            "columns": Setting(SIZE_BITS, columns, "Whole cells across a frame"),
            "rows": Setting(SIZE_BITS, rows, "Whole cells down a frame"),
            "reach_across": Setting(SIZE_BITS, columns // _REACH, "The longest shift, in cells"),
            "reach_down": Setting(SIZE_BITS, rows // _REACH, "Likewise"),
            "least_change": Setting(
                _SUM_BITS, _LEAST_CHANGE * (3 * cell) ** 2, "Of 3x3 cells' sum, in a cut"
            ),
        },
        other_memories=[Memory(bits * _SUM_BITS, most_rows * most_columns) for bits in (2, 1, 1)],
        busy_clocks=(rows * columns + 100) * (10 + (rows // 3 + 1) * (columns // 3 + 1)),
    )


def _cell_side(height: int, width: int) -> int:
    return max(min(width // _THUMBNAIL_WIDTH, height // _LEAST_SIDE), 1)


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
