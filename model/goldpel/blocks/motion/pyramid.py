"""The pyramid search: true motion between two pictures, from a sixteenth of their size up.

Blocks lie at a temporal phase between the pictures, so every pixel of the result has a vector. A
vector is the whole motion from the earlier picture to the later, in quarters of its level's pixels.
The search keeps nothing from one pair to the next, and its arithmetic has no nodes.
"""

from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.motion.scene import QUARTERS, pad_into
from goldpel.fixed.lanes import LANES, dot, inline, kernel, load_like, routine
from goldpel.fixed.signal import Array
from goldpel.options import Pair

LEVELS = 5
WIDTH, ROWS = LANES, 8
"""Of a block of the picture itself. Coarser levels have blocks half as wide."""

PHASE_BITS = 8
MIDWAY = 1 << PHASE_BITS - 1

LEVEL_COST = 512
"""What a difference of one 8-bit level costs, all over a block."""

# What a vector pays for each quarter pixel from a neighbour's, up to _FARTHEST of them; and for
# moving at all. Coarser levels have less contrast, and pay less.
_DISAGREEMENT, _FARTHEST, _MOVING = 16, 31, 384

# It is a cut if most blocks of this level find nothing better.
_CUT_LEVEL, _CUT_COST = 2, 10 * LEVEL_COST

# A window that lies further out than its own size sees only the edge, so it can be held there.
_WINDOW_ROWS = ROWS + 2
_LEFT, _TOP = WIDTH, _WINDOW_ROWS

_SHORTS = np.zeros(0, np.int16)


class Motion(NamedTuple):
    vectors: Array
    """By block row and column: dx and dy."""
    is_cut: bool


class _Level(NamedTuple):
    earlier: Array
    later: Array
    phase: int
    halvings: int
    limit_x: int
    limit_y: int


def pyramid_of(guide: Array) -> list[Array]:
    """An 8-bit plane and its halvings, each with a margin."""
    levels = []
    for _ in range(LEVELS):
        height, width = guide.shape
        levels.append(np.empty((height + 2 * _TOP, width + 2 * _LEFT), np.uint8))
        pad_into(levels[-1], guide, _TOP, _LEFT)
        guide = np.empty((-(-height // 2), -(-width // 2)), np.uint8)
        _halve(levels[-1], guide)
    return levels


def block_counts(height: int, width: int, level: int = 0) -> tuple[int, int]:
    """Down and across. The last block of each may reach beyond the picture."""
    return -(-height // (ROWS << level)), -(-width // (WIDTH << max(level - 1, 0)))


def search(earlier: list[Array], later: list[Array], phase: int, reach: Pair) -> Motion:
    """`phase` has PHASE_BITS fraction bits, and `reach` is the longest vector, in pixels."""
    height, width = earlier[0].shape[0] - 2 * _TOP, earlier[0].shape[1] - 2 * _LEFT
    vectors, is_cut = np.zeros((1, 1, 2), np.int64), False
    for index in reversed(range(LEVELS)):
        limits = (QUARTERS * -(-longest >> index) for longest in reach)
        level = _Level(earlier[index], later[index], phase, index, *limits)
        counts = block_counts(height, width, index)
        parents, vectors = 2 * vectors, np.empty((*counts, 2), np.int64)
        scores = np.empty(counts, np.int64)
        _search_level(level, parents, vectors, scores)
        if index == _CUT_LEVEL:
            is_cut = bool(2 * np.count_nonzero(scores >= _CUT_COST) > scores.size)
    return Motion(vectors, is_cut)


@inline
def split(motion: Any, phase: int) -> tuple[Any, Any]:
    """Along one axis: from a pixel at `phase` to its places in the two pictures."""
    back = MIDWAY - motion * phase >> PHASE_BITS
    return back, back + motion


@kernel
def _halve(padded: Array, half: Array) -> None:
    for y in range(len(half)):
        upper, lower, line = padded[_TOP + 2 * y, _LEFT:], padded[_TOP + 2 * y + 1, _LEFT:], half[y]
        for x in range(len(line)):
            line[x] = upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2 >> 2


@kernel
def _search_level(level: _Level, parents: Array, found: Array, scores: Array) -> None:
    """A block tries its neighbours' vectors, and then twice steps around the best."""
    rows, columns = scores.shape
    halves = min(level.halvings, 1)
    for row in range(rows):
        left = nearer_left = 0, 0
        for column in range(columns):
            down, across = row >> 1, column >> halves
            parent = _at(parents, down, across)
            beside = _at(parents, down, across + (2 * (column & 1) - 1 if halves else 1))
            over = _at(parents, down + 2 * (row & 1) - 1, across)
            left = left if column > 1 else parent
            above = _at(found, row - 1, column) if row else parent
            block = row, column, (left, above, beside, over)

            best = 1 << 30, 0, 0
            if level.halvings == LEVELS - 1:
                for dy in range(-level.limit_y, level.limit_y + 1, QUARTERS):
                    for dx in range(-level.limit_x, level.limit_x + 1, QUARTERS):
                        best = _better(best, level, block, dx, dy)
            else:
                for dx, dy in (parent, left, above, beside, over, (0, 0)):
                    best = _better(best, level, block, dx, dy)
            # The last block but one's, and unrefined: a core cannot wait for anything newer.
            left, nearer_left = nearer_left, (best[1], best[2])

            for step in (2 << halves, 1 << halves):
                _, x, y = best
                for dx, dy in ((x - step, y), (x + step, y), (x, y - step), (x, y + step)):
                    best = _better(best, level, block, dx, dy)
            scores[row, column], found[row, column, 0], found[row, column, 1] = best


@inline
def _at(vectors: Array, row: int, column: int) -> tuple[int, int]:
    row, column = min(max(row, 0), len(vectors) - 1), min(max(column, 0), vectors.shape[1] - 1)
    return vectors[row, column, 0], vectors[row, column, 1]


@routine
def _better(best: tuple[int, int, int], level: _Level, block: Any, dx: int, dy: int) -> Any:
    """Of equal scores, the first stands."""
    dx, dy = (
        min(max(dx, -level.limit_x), level.limit_x),
        min(max(dy, -level.limit_y), level.limit_y),
    )
    row, column, neighbours = block
    score = abs(dx) + abs(dy) + (_MOVING if (dx or dy) and not level.halvings else 0)
    for x, y in neighbours:
        score += (_DISAGREEMENT >> level.halvings // 2) * min(abs(dx - x) + abs(dy - y), _FARTHEST)
    if score < best[0] and not (best[0] < 1 << 30 and (dx, dy) == best[1:]):
        left = column * WIDTH // 2 - WIDTH // 4 if level.halvings else column * WIDTH
        score += _mismatch(level, left, row * ROWS - 1, dx, dy)
        if score < best[0]:
            return score, dx, dy
    return best


@inline
def _mismatch(level: _Level, left: int, top: int, dx: int, dy: int) -> Any:
    """The sum of absolute differences of two bilinear windows.

    The differences are smoothed downwards first. A field's aliasing would otherwise mislead, and so
    would the way in which a shift by part of a row hides noise.
    """
    (back_x, forth_x), (back_y, forth_y) = split(dx, level.phase), split(dy, level.phase)
    height, pitch = level.earlier.shape

    def start(across: int, down: int) -> Any:
        x = min(max(_LEFT + left + (across >> 2), 0), pitch - WIDTH - 1)
        return min(max(_TOP + top + (down >> 2), 0), height - _WINDOW_ROWS - 1) * pitch + x

    def line(plane: Array, at: int, across: int) -> Any:
        first = load_like(plane, at, _SHORTS)
        return (first << 2) + (load_like(plane, at + 1, _SHORTS) - first) * (across & 3)

    one, other = start(back_x, back_y), start(forth_x, forth_y)
    upper_one, upper_other = line(level.earlier, one, back_x), line(level.later, other, forth_x)
    total = gap = pair = upper_one * 0
    for row in range(1, _WINDOW_ROWS + 1):
        lower_one = line(level.earlier, one + row * pitch, back_x)
        lower_other = line(level.later, other + row * pitch, forth_x)
        next_gap = (upper_one - upper_other << 2) + (lower_one - upper_one) * (back_y & 3)
        next_gap = next_gap - (lower_other - upper_other) * (forth_y & 3)
        if row > 2:
            total += abs(pair + gap + next_gap) >> 4
        upper_one, upper_other, gap, pair = lower_one, lower_other, next_gap, gap + next_gap
    return dot(total, total * 0 + 1)
