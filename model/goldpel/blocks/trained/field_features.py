"""What `deinterlace=trained` sees around a missing pixel."""

from collections.abc import Callable

import numpy as np

from goldpel.blocks.trained.class_filter import ClassFilter, Features, coarse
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

FILTER = ClassFilter("deinterlace", len(PAIRS) + 2, tap_growth=2)

TOP_LEVEL = 15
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

    columns = np.arange(-REACH, near.raw.shape[-1] + REACH)
    extended = {at: coarse(lines(*at), depth).take(columns, -1) for at in LINES}
    sums = _measures(lambda time, down: extended[time, down])
    levels = {name: _level(each) for name, each in sums.items()}
    rows = [_row(levels[a], levels[b], levels[c], drop) for a, b, c, drop in CLASSIFIERS]
    return Features(near / 2, taps, rows), sums["motion"].raw == 0


def _measures(line: Reader) -> dict[str, Signal]:
    """Each is eight times a mean difference. `line` extends REACH beyond either end."""
    above, below, before, after = line(0, -1), line(0, 1), line(-1, 0), line(1, 0)

    def both(first: Signal, second: Signal) -> Signal:
        return abs(first) + abs(second)

    def slanted(first: Signal, second: Signal, across: int) -> Signal:
        return abs(first.shifted(across) - second.shifted(-across))

    def displaced(time: int) -> Signal:
        return _floored(both(line(time, 2) - line(-time, 0), line(time, 0) - line(-time, -2)), 1)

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
    sums = {name: _over_seven_columns(each) for name, each in differences.items()}
    sums |= {f"{name}_here": 8 * differences[name] for name in ("between", "gap")}
    sums["motion"] = _floored(2 * sums["between"] + sums["past"] + sums["future"] + 3, 2)
    return {name: each.map(lambda raw: raw[..., REACH:-REACH]) for name, each in sums.items()}


def _floored(value: Signal, bits: int) -> Signal:
    return Signal(value.raw >> bits, 0, value.low >> bits, value.high >> bits)


def _over_seven_columns(value: Signal) -> Signal:
    """The centre counts twice."""
    pairs = value + value.shifted(1)
    fours = pairs + pairs.shifted(2)
    return fours.shifted(-3) + fours


def _level(eightfold: Signal) -> Signal:
    """Half octaves above 4: as a float, the exponent and the first bit of the mantissa."""
    mantissa, exponent = np.frexp((eightfold + 4).costing("mux_bits").raw)
    return Signal(np.minimum(2 * (exponent - 3) + (mantissa >= 0.75), TOP_LEVEL), 0, 0, TOP_LEVEL)


def _row(level: Signal, first: Signal, second: Signal, drop: int) -> Array:
    high, middle = (clamp(_floored(each - level, drop), -4, 3).raw + 4 for each in (first, second))
    return np.asarray(high << 5 | middle << 2 | np.minimum(level.raw // 3, 3))
