"""The block searches. Each fills in every block's vector, and that vector's cost.

A candidate competes with its cost plus a penalty, and of equals the first wins.
"""

import numpy as np

from goldpel.blocks.motion.scene import LEVEL, QUARTERS, Scene, block_cost
from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.signal import Array

# Full search: for each pixel of a vector's length, so that flat areas stand still.
LENGTH_PENALTY = LEVEL // 32

# Recursive search, in the order of its candidates. Standing still comes first and free, so that
# it wins wherever it is exact.
PENALTIES = tuple(eighths * LEVEL // 8 for eighths in (0, 2, 2, 1, 8, 1, 3))

# The global vector stands unless a local one's cost is under half of its own, less this.
GLOBAL_BONUS = LEVEL

FIRST_DICE = (0xACE1, 0x1D87)


@cached(nogil=True)
def price(scene: Scene, vectors: Array, costs: Array) -> None:
    """The vectors are given, and within range."""
    for row in range(scene.rows):
        for column in range(scene.columns):
            dx, dy = vectors[row, column, 0], vectors[row, column, 1]
            costs[row, column] = block_cost(scene, row, column, dx, dy)


@cached(nogil=True)
def search_fully(scene: Scene, vectors: Array, costs: Array) -> None:
    """Every vector of whole pixels, in raster order."""
    for row in range(scene.rows):
        for column in range(scene.columns):
            least = 1 << 30
            for dy in range(-scene.limit_y, scene.limit_y + 1, QUARTERS):
                for dx in range(-scene.limit_x, scene.limit_x + 1, QUARTERS):
                    cost = block_cost(scene, row, column, dx, dy)
                    score = cost + (abs(dx) + abs(dy)) // QUARTERS * LENGTH_PENALTY
                    if score < least:
                        least, costs[row, column] = score, cost
                        vectors[row, column, 0], vectors[row, column, 1] = dx, dy


@cached(nogil=True)
def refine(scene: Scene, vectors: Array, costs: Array) -> None:
    """Try the eight vectors half a pixel around each block's, and then a quarter."""
    for row in range(scene.rows):
        for column in range(scene.columns):
            for step in (2, 1):
                x, y = _at(vectors, row, column)
                for k in range(9):
                    dx = min(max(x + (k % 3 - 1) * step, -scene.limit_x), scene.limit_x)
                    dy = min(max(y + (k // 3 - 1) * step, -scene.limit_y), scene.limit_y)
                    cost = block_cost(scene, row, column, dx, dy)
                    if cost < costs[row, column]:
                        costs[row, column] = cost
                        vectors[row, column, 0], vectors[row, column, 1] = dx, dy


@helper(forceinline=True)
def _roll(dice: int) -> int:
    """A 16-bit xorshift."""
    dice ^= dice << 7 & 0xFFFF
    dice ^= dice >> 9
    return dice ^ dice << 8 & 0xFFFF


@helper(forceinline=True)
def _at(vectors: Array, row: int, column: int) -> tuple[int, int]:
    return np.intp(vectors[row, column, 0]), np.intp(vectors[row, column, 1])  # type: ignore[return-value]


@helper(forceinline=True)
def _leap(vector: tuple[int, int], dice: int) -> tuple[int, int]:
    """To a whole pixel up to 7 across and 3 down; short leaps are the likeliest."""
    across, down = (dice & 7) - (dice >> 3 & 7), (dice >> 6 & 3) - (dice >> 8 & 3)
    return (vector[0] + 2 & -4) + QUARTERS * across, (vector[1] + 2 & -4) + QUARTERS * down


@helper(forceinline=True)
def _nudge(vector: tuple[int, int], dice: int) -> tuple[int, int]:
    """Along one axis, by 1, 1, 2 or 4 quarters."""
    step = max(1 << (dice >> 12 & 3) >> 1, 1) * (1 - 2 * (dice >> 14 & 1))
    return (vector[0], vector[1] + step) if dice >> 15 else (vector[0] + step, vector[1])


@cached(nogil=True)
def search_recursively(
    scene: Scene, vectors: Array, costs: Array, earlier: Array, favoured: Array, dice: int
) -> None:
    """Seven candidates a block, from its neighbours and from the picture before's vectors.

    Unless `favoured` is empty, it holds the global vectors, which replace the second candidate.
    """
    last_row, last_column = scene.rows - 1, scene.columns - 1
    for row in range(scene.rows):
        for column in range(scene.columns):
            dice = _roll(dice)
            own = _at(earlier, row, column)
            below = _at(earlier, min(row + 1, last_row), column)
            above = _at(vectors, row - 1, min(column + 1, last_column)) if row else own
            left = _at(vectors, row, column - 1) if column else above
            second = _at(favoured, row, column) if len(favoured) else own
            candidates = (0, 0), second, below, above, _leap(above, dice), left, _nudge(left, dice)

            least, best_x, best_y, best_cost = 1 << 30, 1 << 30, 0, 0
            for k in range(len(candidates)):
                is_global = k == 1 and len(favoured) > 0
                penalty = -GLOBAL_BONUS if is_global else PENALTIES[k]
                if penalty >= least:
                    continue
                dx = min(max(candidates[k][0], -scene.limit_x), scene.limit_x)
                dy = min(max(candidates[k][1], -scene.limit_y), scene.limit_y)
                is_known = dx == best_x and dy == best_y
                cost = best_cost if is_known else block_cost(scene, row, column, dx, dy)
                score = (cost // 2 if is_global else cost) + penalty
                if score < least:
                    least, best_x, best_y, best_cost = score, dx, dy, cost
            vectors[row, column, 0], vectors[row, column, 1] = best_x, best_y
            costs[row, column] = best_cost
