"""`cadence.line_sums` on lanes, a component at a time."""

from typing import Any

import numpy as np

from goldpel.blocks.deinterlace.cadence import STEP
from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.lanes import LANES, load, store
from goldpel.fixed.signal import Array

MEASURED_LINES = [(0, -1), (0, 1), (1, 0), (1, 2), (2, -1), (2, 1)]
"""As (time, down): the columns of `starts`."""


@helper(forceinline=True)
def _is_step(value: Any) -> Any:
    return min(max(value - STEP, 0), 1)


@helper(forceinline=True)
def _tooth(a: Any, b: Any, c: Any) -> Any:
    return max(min(min(a, b), c), 0 - max(max(a, b), c))


@cached(nogil=True)
def add_line_sums(
    fields: tuple[Array, Array, Array], starts: Array, width: int, shift: int, sums: Array
) -> None:
    earlier, middle, later = fields
    terms = np.empty((5, width), np.int32)
    for line in range(len(starts)):
        a0, a1, m0, m1, b0, b1 = starts[line]
        for block in range(0, width, LANES):
            x = min(block, width - LANES)
            upper, lower = load(middle, m0 + x) >> shift, load(middle, m1 + x) >> shift
            a, b = load(earlier, a1 + x) >> shift, load(later, b1 + x) >> shift
            a_above, b_above = load(earlier, a0 + x) >> shift, load(later, b0 + x) >> shift
            change = abs(a - b)
            store(terms, x, change)
            store(terms, width + x, _is_step(change))
            store(terms, 2 * width + x, abs(b + b - upper - lower) - abs(a + a - upper - lower))
            a_tooth = _tooth(a_above - upper, a - upper, a - lower)
            b_tooth = _tooth(b_above - upper, b - upper, b - lower)
            store(terms, 3 * width + x, _is_step(min(a_tooth, change)))
            store(terms, 4 * width + x, _is_step(min(b_tooth, change)))
        for term in range(5):
            total = 0
            for x in range(width):
                total += terms[term, x]
            sums[line, term] += total
