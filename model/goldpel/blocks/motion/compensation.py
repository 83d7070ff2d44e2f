"""Fetch a picture's samples along the blocks' vectors, by exact bilinear interpolation."""

import numpy as np

from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH, bilinear_weights
from goldpel.fixed.compiled import cached
from goldpel.fixed.lanes import LANES, load, read_only, store
from goldpel.fixed.signal import Array, Signal, total


def per_pixel(blocks: Array, rows: int, width: int) -> Array:
    """Each block's value at each of its pixels."""
    return blocks.repeat(BLOCK_ROWS, 0)[:rows].repeat(BLOCK_WIDTH, 1)[:, :width]


def compensate(picture: Signal, rows: range, shifts: Array) -> Signal:
    """`picture` at `rows`, displaced by each block's shift in quarters across and eighths down."""
    height, width = picture.raw.shape[-2:]
    across, down = np.moveaxis(per_pixel(shifts, len(rows), width).astype(np.int64), -1, 0)
    y, x = np.array(rows)[:, None] + (down >> 3), np.arange(width) + (across >> 2)

    def corner(lower: int, right: int) -> Signal:
        at = ..., np.clip(y + lower, 0, height - 1), np.clip(x + right, 0, width - 1)
        return picture.map(lambda raw: raw[at])

    weights = (Signal(raw, 5, 0, 32) for raw in bilinear_weights(across, down))
    moved = total(weight * corner(*divmod(k, 2)) for k, weight in enumerate(weights))
    return moved.within(*picture.bounds)


def compensate_fast(picture: Array, rows: range, shifts: Array) -> Array:
    """The raw values of `compensate`: uint16 from 8-bit samples, and otherwise int32."""
    dtype = np.uint16 if picture.dtype == np.uint8 else np.int32
    count, _, width = picture.shape
    moved = np.empty((count, len(rows), shifts.shape[1] * BLOCK_WIDTH + LANES), dtype)
    for plane, target in zip(picture, moved, strict=True):
        _fetch(read_only(plane), rows.start, rows.step, read_only(shifts), target)
    return np.ascontiguousarray(moved[..., :width])


@cached(nogil=True)
def _fetch(plane: Array, first: int, step: int, shifts: Array, moved: Array) -> None:
    """Lanes are wider than a block; the next block overwrites the surplus."""
    height, width = plane.shape
    for row in range(len(moved)):
        for block in range(shifts.shape[1]):
            across, down = shifts[row // BLOCK_ROWS, block, 0], shifts[row // BLOCK_ROWS, block, 1]
            a, b, c, d = bilinear_weights(across, down)
            start = block * BLOCK_WIDTH
            y, x = first + row * step + (down >> 3), start + (across >> 2)
            upper, lower = min(max(y, 0), height - 1), min(max(y + 1, 0), height - 1)
            if 0 <= x < width - LANES:
                above, below = upper * width + x, lower * width + x
                top = load(plane, above) * a + load(plane, above + 1) * b
                bottom = load(plane, below) * c + load(plane, below + 1) * d
                store(moved, row * moved.shape[1] + start, top + bottom)
                continue
            for k in range(BLOCK_WIDTH):
                left, right = min(max(x + k, 0), width - 1), min(max(x + k + 1, 0), width - 1)
                value = plane[upper, left] * a + plane[upper, right] * b
                moved[row, start + k] = value + plane[lower, left] * c + plane[lower, right] * d
