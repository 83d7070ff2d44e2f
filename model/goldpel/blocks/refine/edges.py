"""The vote for an edge's orientation, by the Roberts gradients of squares of pixels."""

from typing import Any

import numpy as np

from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.signal import Array

# Down and across to the next pixel along an edge, every 22.5 degrees from the horizontal.
ALONG = np.array([(0, 1), (-1, 2), (-1, 1), (-2, 1), (1, 0), (2, 1), (1, 1), (1, 2)])
NO_EDGE = len(ALONG)
NAMES = [*(f"{22.5 * k:g} degrees" for k in range(NO_EDGE)), "none"]


@helper(forceinline=True)
def vote(votes: Array, falling: Any, rising: Any, threshold: int) -> None:
    """From the differences along a square's two diagonals."""
    size = abs(falling) + abs(rising)
    if size > threshold:
        votes[_orientation(rising - falling, -rising - falling)] += size


@helper(forceinline=True)
def _orientation(rightwards: Any, downwards: Any) -> int:
    """Of the edge across a gradient. tan 11.25 degrees is about 1/5, and tan 33.75 about 2/3."""
    a, b = abs(rightwards), abs(downwards)
    steepness = int(5 * a > b) + int(3 * a > 2 * b) + int(2 * a > 3 * b) + int(a > 5 * b)
    return steepness if (rightwards < 0) == (downwards < 0) else -steepness % NO_EDGE


@helper()
def winner(votes: Array) -> int:
    """An index into ALONG, or NO_EDGE if no orientation is dominant."""
    # A hard staircase votes only for the orientations on either side of its own, so those count.
    best, highest, most = NO_EDGE, 0, 0
    for edge in range(NO_EDGE):
        score = 4 * votes[edge] + 3 * (votes[edge - 1] + votes[(edge + 1) % NO_EDGE])
        most = max(most, votes[edge])
        if score > highest:
            best, highest = edge, score
    for apart in range(2, NO_EDGE - 1):
        if 5 * votes[(best + apart) % NO_EDGE] > most:
            return NO_EDGE
    return best


@cached(nogil=True)
def local_edges(guide: Array, threshold: int) -> Array:
    """For each pixel, the winner among the 4x4 squares around it. The picture repeats its edges."""
    height, width = guide.shape
    edges, total = np.empty((height, width), np.uint8), np.empty(NO_EDGE, np.int64)
    columns = np.empty((width, NO_EDGE), np.int64)
    for y in range(height):
        columns[:] = 0
        for row in range(y - 2, y + 2):
            upper, lower = (
                guide[max(min(row, height - 1), 0)],
                guide[max(min(row + 1, height - 1), 0)],
            )
            for x in range(width):
                right = min(x + 1, width - 1)
                vote(columns[x], upper[x] - lower[right], upper[right] - lower[x], threshold)
        for x in range(width):
            total[:] = 0
            for column in range(x - 2, x + 2):
                for edge in range(NO_EDGE):
                    total[edge] += columns[max(min(column, width - 1), 0), edge]
            edges[y, x] = winner(total)
    return edges
