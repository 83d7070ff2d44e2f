"""What a datapath does for each pixel, counted in bits while its model is elaborated."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Work = Counter[str]
"""Bits of each kind of operation, such as `adder_bits`, over all components."""

_counted: ContextVar[Work | None] = ContextVar("counted", default=None)


@contextmanager
def counting(work: Work) -> Iterator[None]:
    token = _counted.set(work)
    try:
        yield
    finally:
        _counted.reset(token)


def count(kind: str, bits: int, raw: Any) -> None:
    """Only the empty batch of pictures or planes counts: anything else is computed just once."""
    if (work := _counted.get()) is None:
        return
    shape: tuple[int, ...] = getattr(raw, "shape", ())
    if len(shape) in (3, 4) and not shape[0]:
        work[kind] += bits * math.prod(shape[1:-2])


def odd_part(number: int) -> int:
    """Without its factors of two, which are only wiring."""
    return number and number // (number & -number)


def adders_for(constant: int) -> int:
    """In a product with it, by its signed digits: 7 is 8 - 1, and takes one."""
    return max((3 * abs(constant) ^ abs(constant)).bit_count() - 1, 0)
