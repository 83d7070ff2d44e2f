"""Find the cheapest point that meets a target.

Around the best point so far, each knob is turned alone, to many values and not only the next, since
a method that makes decisions need not get worse steadily. Adding those effects predicts every
combination, and the most promising are then really measured. That repeats until nothing improves.
Predictions only choose what to try: every result is a measurement.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple, TypeVar

from goldpel.errors import GoldpelError
from goldpel.explore.knobs import Choices, Knob
from goldpel.explore.ledger import Ledger, Point

T = TypeVar("T")

_TRIALS = 24
_PATIENCE = 2
_MOST_PREDICTIONS = 300
_MOST_SWEPT = 20_000


@dataclass(frozen=True)
class Target:
    min_psnr: float | None
    max_error: float | None

    def __post_init__(self) -> None:
        for name, value in (("min-psnr", self.min_psnr), ("max-error", self.max_error)):
            if value is not None and not 0 <= value <= 1000:
                raise GoldpelError(f"--{name} is {value}; give a number from 0 to 1000")

    def strain(self, point: Point) -> float:
        """Error power as a share of what the target allows. It roughly adds over the nodes."""
        shares = [0.0]
        if self.min_psnr is not None:
            shares.append(max(point.noise) * 10 ** (self.min_psnr / 10))
        if self.max_error is not None:
            shares.append((max(point.max_error) / max(self.max_error, 1e-9)) ** 2)
        return max(shares)

    def met_by(self, point: Point) -> bool:
        return self.strain(point) <= 1

    def best_of(self, points: Sequence[Point]) -> Point:
        """The cheapest that meets the target or, if none does, the closest."""
        return min(points, key=lambda p: (max(self.strain(p), 1), p.cost, self.strain(p)))

    def __str__(self) -> str:
        parts = [f"at least {self.min_psnr} dB", f"errors of at most {self.max_error} LSB"]
        return " and ".join(part for part in parts if "None" not in part)


class _Move(NamedTuple):
    """Some knobs turned, with the predicted change in cost and in strain."""

    cost: float
    strain: float
    changes: Choices

    def then(self, other: "_Move") -> "_Move":
        changes = {**self.changes, **other.changes}
        return _Move(self.cost + other.cost, self.strain + other.strain, changes)


def front(items: Sequence[T], axes: Callable[[T], tuple[float, float]]) -> list[T]:
    """Those that nothing beats on both axes, in order along the first."""
    kept, least = [], math.inf
    for item in sorted(items, key=axes):
        if axes(item)[1] < least:
            kept.append(item)
            least = axes(item)[1]
    return kept


def sweep(knobs: Sequence[Knob], ledger: Ledger) -> None:
    if (size := math.prod(len(knob.values) for knob in knobs)) > _MOST_SWEPT:
        raise GoldpelError(f"the sweep has {size:,} points, over {_MOST_SWEPT:,}; give it ranges")
    labels = [knob.label for knob in knobs]
    grid = product(*(knob.values for knob in knobs))
    ledger.measure(dict(zip(labels, values, strict=True)) for values in grid)


def uniform(knobs: Sequence[Knob], ledger: Ledger, options: Choices) -> list[Point]:
    """One fraction width for every node, as far as each allows, with the usual rounding."""

    def value(knob: Knob, fraction: int) -> object:
        if knob.kind == "bits":
            return min(knob.values, key=lambda own: abs(own - fraction))
        return options[knob.label] if knob.kind == "option" else knob.start

    widest = max((max(knob.values) for knob in knobs if knob.kind == "bits"), default=0)
    widths = range(min(widest, 20) + 1)
    return ledger.measure({knob.label: value(knob, width) for knob in knobs} for width in widths)


def search(knobs: Sequence[Knob], ledger: Ledger, target: Target) -> None:
    start = {knob.label: knob.start for knob in knobs}
    if not ledger.measure([start]) + uniform(knobs, ledger, start):
        return
    best, failures, first = target.best_of(ledger.points), 0, True
    while failures < _PATIENCE:
        # The whole range of each knob at first, and again when looking nearby has stopped paying.
        moves = _single_moves(knobs, ledger, target, best, nearby=not (first or failures))
        combined = _combine(moves)
        pairs = [a.then(b) for one, other in combinations(moves, 2) for a, b in product(one, other)]
        trials = _promising(combined, best, target, ledger)
        trials += _promising(pairs, best, target, ledger)
        if first:  # For the report's front.
            useful = [move for move in combined if target.strain(best) + move.strain < 100]
            trials += [{**best.choices, **move.changes} for move in _spread(useful, _TRIALS)]
        ledger.measure(trials)
        earlier, best, first = best, target.best_of(ledger.points), False
        failures = failures + 1 if best.choices == earlier.choices else 0


def _single_moves(
    knobs: Sequence[Knob], ledger: Ledger, target: Target, around: Point, nearby: bool
) -> list[list[_Move]]:
    def tried(knob: Knob) -> Sequence[object]:
        now = around.choices[knob.label]
        at = knob.values.index(now) if now in knob.values else 0
        return knob.values[max(at - 2, 0) : at + 3] if nearby else knob.values

    changes = [{knob.label: value} for knob in knobs for value in tried(knob)]
    moves: dict[str, list[_Move]] = {knob.label: [] for knob in knobs}
    for point in ledger.measure({**around.choices, **change} for change in changes):
        for label, value in point.choices.items():
            if value != around.choices[label]:
                effect = point.cost - around.cost, target.strain(point) - target.strain(around)
                moves[label].append(_Move(*effect, {label: value}))
    return list(moves.values())


def _combine(moves: Sequence[Sequence[_Move]]) -> list[_Move]:
    """The predicted front of all combinations, built up a knob at a time."""
    combined = [_Move(0, 0, {})]
    for own in moves:
        grown = [*combined, *(before.then(move) for before in combined for move in own)]
        combined = _spread(front(grown, lambda move: move[:2]), _MOST_PREDICTIONS)
    return combined


def _promising(
    moves: Sequence[_Move], best: Point, target: Target, ledger: Ledger
) -> list[Choices]:
    """Untried moves that could do better: half the cheapest that may fit, half the safest."""
    room = 1 - target.strain(best)
    fresh = [
        move
        for move in moves
        if (move.cost < 0 if room >= 0 else move.strain < 0)
        and {**best.choices, **move.changes} not in ledger
    ]
    daring = sorted((move for move in fresh if move.strain <= room + 0.05), key=lambda m: m.cost)
    safe = sorted(fresh, key=lambda move: move.strain)
    chosen = _spread(daring[: 2 * _TRIALS], _TRIALS // 2) + safe[: _TRIALS // 2]
    return [{**best.choices, **move.changes} for move in chosen]


def _spread(items: Sequence[T], count: int) -> list[T]:
    if len(items) <= count:
        return list(items)
    return [items[k * (len(items) - 1) // (count - 1)] for k in range(count)]
