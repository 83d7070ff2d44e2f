"""What `deinterlace=trained` sees around a missing pixel."""

from collections.abc import Callable, Collection

import numpy as np

from goldpel.blocks.levels import coarse, floored, level_of, over_seven_columns
from goldpel.blocks.trained.class_filter import ClassFilter, Features
from goldpel.fixed.signal import Array, Signal, clamp

Reader = Callable[[int, int], Signal]
"""Gives the lines of the field at a time, so many frame lines below the missing ones."""

LINES = [(0, -3), (0, -1), (0, 1), (0, 3), (-2, -1), (-2, 1), (-1, -2), (-1, 0), (-1, 2)]
LINES += [(1, -2), (1, 0), (1, 2), (2, -1), (2, 1)]
REACH = 4
"""Columns to either side."""

PAIRS = [(0, 3, 0), (0, 1, -2), (0, 1, -1), (0, 1, 1), (0, 1, 2)]
PAIRS += [(1, 0, -2), (1, 0, -1), (1, 0, 0), (1, 0, 1), (1, 0, 2)]
PAIRS += [(1, -2, 0), (1, 2, 0), (2, -1, 0), (2, 1, 0)]
"""As (time, down, across). Each goes with its opposite, on one edge or one steady motion."""

FILTER = ClassFilter("deinterlace=trained", "weights", len(PAIRS) + 2, tap_growth=2)

CLASSIFIERS = [
    ("gap", "curvature", "motion", 1),
    ("past", "future", "comb", 1),
    ("vertical", "rising", "falling", 0),
    ("between", "leftward", "rightward", 0),
    ("between", "upward", "downward", 0),
    ("motion", "between_here", "gap_here", 1),
]
"""A measure, two that are compared with it, and how many bits those comparisons drop."""


def field_features(lines: Reader, depth: int) -> tuple[Features, Array]:
    """Also where nothing changes in any of the five fields."""

    def sample(time: int, down: int, across: int = 0) -> Signal:
        return lines(time, down).shifted(across)

    near = sample(0, -1) + sample(0, 1)
    taps = [sample(*at) + sample(*(-each for each in at)) - near for at in PAIRS]
    taps.append(sample(-1, 0) - sample(1, 0))
    taps.append(sample(-2, -1) + sample(-2, 1) - (sample(2, -1) + sample(2, 1)))

    levels, is_still = field_levels(lines, depth)
    rows = [
        row_of(levels[own], *(place_of(levels[name], levels[own], drop) for name in others))
        for own, *others, drop in CLASSIFIERS
    ]
    return Features(near / 2, taps, rows), is_still


def field_levels(
    lines: Reader, depth: int, only: Collection[str] = ()
) -> tuple[dict[str, Signal], Array]:
    """Each measure's level, and where nothing changes."""
    columns = np.arange(-REACH, lines(0, 1).raw.shape[-1] + REACH)
    extended = {at: coarse(lines(*at), depth).take(columns, -1) for at in LINES}
    sums = _measures(lambda time, down: extended[time, down])
    return {name: level_of(sums[name]) for name in only or sums}, sums["motion"].raw == 0


def _measures(line: Reader) -> dict[str, Signal]:
    """Each is eight times a mean difference. `line` extends REACH beyond either end."""
    above, below, before, after = line(0, -1), line(0, 1), line(-1, 0), line(1, 0)

    def both(first: Signal, second: Signal) -> Signal:
        return abs(first) + abs(second)

    def slanted(first: Signal, second: Signal, across: int) -> Signal:
        return abs(first.shifted(across) - second.shifted(-across))

    def displaced(time: int) -> Signal:
        return floored(both(line(time, 2) - line(-time, 0), line(time, 0) - line(-time, -2)), 1)

    outer = line(-1, -2) + line(-1, 2) + (line(1, -2) + line(1, 2))
    differences = {
        "between": abs(before - after),
        "past": both(above - line(-2, -1), below - line(-2, 1)),
        "future": both(above - line(2, -1), below - line(2, 1)),
        "gap": abs(before + after - (above + below)),
        "comb": abs(2 * (before + after) - outer),
        "vertical": abs(above - below),
        "curvature": both(line(0, -3) + below - 2 * above, line(0, 3) + above - 2 * below),
        "rising": slanted(above, below, 1),
        "falling": slanted(above, below, -1),
        "leftward": slanted(before, after, 1),
        "rightward": slanted(before, after, -1),
        "upward": displaced(-1),
        "downward": displaced(1),
    }
    sums = {name: over_seven_columns(each) for name, each in differences.items()}
    sums |= {f"{name}_here": 8 * differences[name] for name in ("between", "gap")}
    sums["motion"] = floored(2 * sums["between"] + sums["past"] + sums["future"] + 3, 2)
    return {name: each.map(lambda raw: raw[..., REACH:-REACH]) for name, each in sums.items()}


def place_of(other: Signal, level: Signal, drop: int) -> Array:
    """From 0 to 7: how one level compares with another."""
    return np.asarray(clamp(floored(other - level, drop), -4, 3).raw + 4)


def row_of(level: Signal, high: Array, middle: Array) -> Array:
    return np.asarray(high << 5 | middle << 2 | np.minimum(level.raw // 3, 3))
