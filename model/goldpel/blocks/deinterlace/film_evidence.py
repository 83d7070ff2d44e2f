"""What the film detector counts in the next field, on the top 8 bits of the first component."""

from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.bands import in_bands
from goldpel.blocks.deinterlace.base import field_rows
from goldpel.blocks.method import Window
from goldpel.fixed.compiled import cached
from goldpel.fixed.lanes import read_only
from goldpel.fixed.signal import Array

MOVED, TOOTH = 16, 8
"""A change above the first is not noise, and a zigzag above the second shows."""

_LINES = [(1, -2), (1, 0), (1, 2), (0, -1), (0, 1), (2, -1), (2, 1)]
"""As (time, down): the measured field, the one before it, and the one after."""


class Evidence(NamedTuple):
    """About one field. Pairs are for weaving it with the field before, and with the one after."""

    samples: int
    change: int
    """The sum of its two neighbours' differences from each other."""
    moved: int
    """How many of those are above MOVED."""
    moving_bands: int
    teeth: tuple[int, int]
    """Pixels that change, and zigzag through five lines."""
    combed_bands: tuple[int, int]

    @property
    def few(self) -> int:
        """A count that chance can give."""
        return self.samples >> 10

    def prefers(self, takes_next: bool) -> bool:
        """Coding two fields as a frame also makes them more alike, but not by this much."""
        return 8 * self.teeth[takes_next] + self.few < self.teeth[not takes_next]


def line_counts(window: Window[Array]) -> Array:
    """For each line: its change, its moved pixels, and its teeth on either side."""
    planes = (window[time][0][rows] for (time, _), rows in zip(_LINES, _rows(window), strict=True))
    top, middle, bottom, *sides = (p.astype(np.int64) >> window.stream.depth - 8 for p in planes)
    change = np.abs(sides[1] - sides[3])
    terms = [change, change > MOVED]
    for above, below in (sides[:2], sides[2:]):
        zigzag = np.array([above - top, above - middle, below - middle, below - bottom])
        terms.append((np.maximum(zigzag.min(0), -zigzag.max(0)) > TOOTH) & (change > TOOTH))
    return np.stack([term.sum(axis=-1) for term in terms], axis=-1)


def quick_line_counts(window: Window[Array]) -> Array:
    rows, fields = _rows(window).T.copy(), tuple(read_only(window[at][0]) for at in (0, 1, 2))
    counts = np.empty((len(rows), 4), np.int64)

    def count(first: int, stop: int) -> None:
        _count(fields, rows[first:stop], window.stream.depth - 8, counts[first:stop])

    in_bands(count, len(rows), window.stream.width)
    return counts


def _rows(window: Window[Any]) -> Array:
    return np.array([field_rows(window.stream, window.parity or 0, *line) for line in _LINES])


@cached(nogil=True)
def _count(fields: tuple[Array, Array, Array], rows: Array, shift: int, counts: Array) -> None:
    before, own, after = fields
    scale = np.uint16(shift & 15)

    def level(line: Array, x: int) -> Any:
        return np.int16(line[x] >> scale)

    def is_tooth(above: Any, below: Any, top: Any, middle: Any, bottom: Any) -> Any:
        a, b = np.int16(above - top), np.int16(above - middle)
        c, d = np.int16(below - middle), np.int16(below - bottom)
        return (min(a, b, c, d) > TOOTH) | (max(a, b, c, d) < -TOOTH)

    for index in range(len(rows)):
        at = rows[index]
        tops, middles, bottoms = own[at[0]], own[at[1]], own[at[2]]
        early, late = (before[at[3]], before[at[4]]), (after[at[5]], after[at[6]])
        total = moved = early_teeth = late_teeth = np.int32(0)
        for x in range(len(tops)):
            top, middle, bottom = level(tops, x), level(middles, x), level(bottoms, x)
            first, second = level(early[1], x), level(late[1], x)
            change = abs(np.int16(first - second))
            with_early = is_tooth(level(early[0], x), first, top, middle, bottom)
            with_late = is_tooth(level(late[0], x), second, top, middle, bottom)
            total, moved = np.int32(total + change), np.int32(moved + (change > MOVED))
            early_teeth = np.int32(early_teeth + (with_early & (change > TOOTH)))
            late_teeth = np.int32(late_teeth + (with_late & (change > TOOTH)))
        counts[index, 0], counts[index, 1] = total, moved
        counts[index, 2], counts[index, 3] = early_teeth, late_teeth


def _line_bits(window: Window[Any]) -> int:
    return (window.stream.rows(0) - 1).bit_length()


def bands_of(window: Window[Any]) -> Array:
    """Each missing line's band, of 17 to 32 in all. Those of 4:2:0 chroma lie where luma's do."""
    return np.arange(window.stream.rows(1 - (window.parity or 0))) << 5 >> _line_bits(window)


def weigh(window: Window[Any], counts: Array, usual_teeth: int, overlay: int) -> Evidence:
    """`usual_teeth` are those of the last true pair. Any in the `overlay`'s bands do not count."""
    bands, width, teeth = bands_of(window), window.stream.width, counts[:, 2:]

    def marked(lines: Array) -> int:
        """One line alone is detail."""
        return int(np.bitwise_or.reduce(1 << bands[1:][lines[1:] & lines[:-1]]))

    # Fine detail has teeth too, but about as many as before, and fewer than the wrong side.
    usual = usual_teeth >> _line_bits(window)
    combed = teeth > np.clip(teeth[:, ::-1] // 2, 4 * usual, 8 * usual) + width // 32
    change, moved = counts[:, :2].sum(axis=0).tolist()
    return Evidence(
        len(counts) * width,
        change,
        moved,
        marked(counts[:, 1] > width // 8),
        tuple(teeth[overlay >> bands & 1 == 0].sum(axis=0).tolist()),
        (marked(combed[:, 0]), marked(combed[:, 1])),
    )
