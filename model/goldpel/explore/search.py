"""Find the best point that keeps a goal's limits.

Around the best point so far, each variable is changed alone. Adding those effects predicts every
combination, steps in the cost included, and the most promising are then really measured. That
repeats until nothing improves. Predictions only choose what to try: every result is a measurement.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeVar

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.explore.checkpoint import Checkpoint
from goldpel.explore.goal import Goal, Point
from goldpel.explore.variables import Choices, Variable
from goldpel.fixed.rounding import Rounding
from goldpel.fixed.signal import Array

T = TypeVar("T")

_TRIALS = 16
_MOST_PREDICTIONS = 300
_MOST_SWEPT = 20_000
_WORTH_A_ROUND = 0.002  # A smaller gain does not renew the search.
_HOPELESS_LOAD = 50


class _Moves(NamedTuple):
    """Changes to a point, a row each."""

    picks: Array
    """For each variable: 1 + the index of its new value, or 0 if it stays."""
    effects: Array
    """Predicted: on the objective, and then on each load."""

    def then(self, other: "_Moves") -> "_Moves":
        """Every one of these with every one of those."""
        return _Moves(
            *((a[:, None] + b).reshape(-1, a.shape[1]) for a, b in zip(self, other, strict=True))
        )

    def only(self, rows: Any) -> "_Moves":
        return _Moves(self.picks[rows], self.effects[rows])


def front(items: Sequence[T], axes: Callable[[T], tuple[float, float]]) -> list[T]:
    """Those that nothing beats on both axes, in order along the first."""
    kept, least = [], math.inf
    for item in sorted(items, key=axes):
        if axes(item)[1] < least:
            kept.append(item)
            least = axes(item)[1]
    return kept


def sweep(variables: Sequence[Variable], checkpoint: Checkpoint) -> None:
    if (size := math.prod(len(variable.values) for variable in variables)) > _MOST_SWEPT:
        raise GoldpelError(f"the sweep has {size:,} points, over {_MOST_SWEPT:,}; give it ranges")
    checkpoint.measure(grid(variables, {}))


def grid(variables: Sequence[Variable], others: Choices) -> list[Choices]:
    labels = [variable.label for variable in variables]
    every = product(*(variable.values for variable in variables))
    return [{**others, **dict(zip(labels, values, strict=True))} for values in every]


class Search:
    def __init__(
        self,
        variables: Sequence[Variable],
        checkpoint: Checkpoint,
        goal: Goal,
        is_steady: bool,
        best: Callable[[Goal], Point],
    ) -> None:
        """With `is_steady`, fewer bits never mend an error, as they may where a method decides."""
        self._variables, self._checkpoint, self._goal = variables, checkpoint, goal
        self._is_steady, self._best = is_steady, best

    def run(self) -> None:
        """Looks nearby for as long as that pays, and ends when a wide look has not paid either."""
        best, is_wide, is_first = self._best(self._goal), True, True
        while True:
            self._round(best, is_wide, is_first)
            earlier, best, is_first = best, self._best(self._goal), False
            has_paid = self._gains(earlier, best)
            if is_wide and not has_paid:
                return
            is_wide = not has_paid

    def _gains(self, earlier: Point, later: Point) -> bool:
        measure = self._goal.objective if self._goal.met_by(earlier) else self._goal.excess
        return measure(later) < measure(earlier) * (1 - _WORTH_A_ROUND)

    def _figures(self, point: Point) -> Array:
        return np.array([self._goal.objective(point), *self._goal.loads(point)])

    def _round(self, around: Point, is_wide: bool, is_first: bool) -> None:
        singles = self._by_node(self._single_moves(around, is_wide), around, is_wide)
        figures = self._figures(around)
        combined, pairs = _combined(singles, figures), _pairs(singles)
        trials = [*self._promising(combined, around), *self._promising(pairs, around)]
        if is_first:  # For the report's front.
            useful = combined.only((figures + combined.effects)[:, 1:].max(axis=1) < _HOPELESS_LOAD)
            trials += [self._moved(around, picks) for picks in spread(useful.picks, _TRIALS)]
        self._checkpoint.measure(trials)

    def _single_moves(self, around: Point, is_wide: bool) -> list[_Moves]:
        """For each variable: staying, and then each value that was tried."""
        figures, count = self._figures(around), len(self._variables)
        found: list[dict[int, Array]] = [{0: 0 * figures} for _ in self._variables]
        places = [_place_of(each, around.choices[each.label]) for each in self._variables]
        walks = [(k, way) for k in range(count) for way in (-1, 1)]
        for distance in range(1, max((len(each.values) for each in self._variables), default=0)):
            steps = {(k, way): places[k] + way * distance for k, way in walks}
            steps = {w: n for w, n in steps.items() if 0 <= n < len(self._variables[w[0]].values)}
            tries = {
                w: self._moved(around, (np.arange(count) == w[0]) * (n + 1))
                for w, n in steps.items()
            }
            self._checkpoint.measure(tries.values())
            walks = []
            for (k, way), choices in tries.items():
                is_lost = False
                for point in self._checkpoint.measure([choices]):
                    found[k][steps[k, way] + 1] = (own := self._figures(point)) - figures
                    is_lost = own[1:].max() > _HOPELESS_LOAD * max(*figures[1:], 1)
                if self._goes_on(self._variables[k], way * distance, is_wide, is_lost):
                    walks.append((k, way))
        return [
            _Moves(np.outer(list(own), np.arange(count) == k), np.array(list(own.values())))
            for k, own in enumerate(found)
        ]

    def _by_node(self, singles: Sequence[_Moves], around: Point, is_wide: bool) -> list[_Moves]:
        """Joins a node's width with its rounding, since their effects are far from adding.

        A wide look measures the usual trade between them: truncation for more bits.
        """
        groups: dict[tuple[int, str], _Moves] = {}
        for variable, own in zip(self._variables, singles, strict=True):
            node = variable.stage, variable.name
            groups[node] = groups[node].then(own) if node in groups else own
        if is_wide:
            self._checkpoint.measure(self._trades(around))
        for own in groups.values():
            for picks, effects in zip(*own, strict=True):
                if (choices := self._moved(around, picks)) in self._checkpoint:
                    for point in self._checkpoint.measure([choices]):
                        effects[:] = self._figures(point) - self._figures(around)
        return list(groups.values())

    def _trades(self, around: Point) -> Iterator[Choices]:
        widths = {(v.stage, v.name): v for v in self._variables if v.kind == "bits"}
        for rounding in (v for v in self._variables if v.kind == "rounding"):
            if width := widths.get((rounding.stage, rounding.name)):
                truncates = around.choices[rounding.label] == Rounding.FLOOR
                other, steps = (Rounding.HALF_UP, [-1]) if truncates else (Rounding.FLOOR, [1, 2])
                for bits in (around.choices[width.label] + step for step in steps):
                    if bits in width.values and other in rounding.values:
                        yield {**around.choices, width.label: bits, rounding.label: str(other)}

    def _goes_on(self, variable: Variable, step: int, is_wide: bool, is_lost: bool) -> bool:
        if variable.kind != "bits":
            return is_wide or abs(step) < 2
        if is_wide and not self._is_steady:
            return True
        return not is_lost and abs(step) < ((2 if step > 0 else 64) if is_wide else 1 + (step < 0))

    def _moved(self, point: Point, picks: Array) -> Choices:
        changes = zip(self._variables, picks.tolist(), strict=True)
        return {**point.choices, **{each.label: each.values[n - 1] for each, n in changes if n}}

    def _promising(self, moves: _Moves, best: Point) -> list[Choices]:
        """Untried moves that could do better: half the boldest that may fit, half the safest."""
        loads = (self._figures(best) + moves.effects)[:, 1:]
        excess, gain = np.maximum(loads - 1, 0).sum(axis=1), -moves.effects[:, 0]
        # Quality is hard to predict, so within a budget even a predicted loss is worth a try.
        is_gain = (gain > 0) | (not self._goal.seeks_cost)
        helps = is_gain if self._goal.met_by(best) else excess < self._goal.excess(best)
        bold = [k for k in np.argsort(-gain, kind="stable") if helps[k] and excess[k] < 0.05]
        safe = [k for k in np.lexsort((-gain, excess)) if helps[k]]

        def fresh(rows: list[int], most: int) -> list[Choices]:
            each = (self._moved(best, moves.picks[row]) for row in rows)
            untried = (choices for choices in each if choices not in self._checkpoint)
            return [choices for choices, _ in zip(untried, range(most), strict=False)]

        return [*spread(fresh(bold, 2 * _TRIALS), _TRIALS // 2), *fresh(safe, _TRIALS // 2)]


def _place_of(variable: Variable, value: object) -> int:
    return variable.values.index(value) if value in variable.values else -1


def _combined(singles: Sequence[_Moves], figures: Array) -> _Moves:
    """The predicted front of all combinations, built up a variable at a time."""
    combined = _Moves(0 * singles[0].picks[:1], 0 * figures[None])
    for own in singles:
        grown = combined.then(own)
        loads = (figures + grown.effects)[:, 1:]
        strain = loads.sum(axis=1) + 10 * np.maximum(loads - 1, 0).sum(axis=1)
        order = np.lexsort((strain, grown.effects[:, 0]))
        is_kept = strain[order] < np.minimum.accumulate(np.r_[np.inf, strain[order]])[:-1]
        combined = grown.only(spread(order[is_kept], _MOST_PREDICTIONS))
    return combined


def _pairs(singles: Sequence[_Moves]) -> _Moves:
    pairs = [one.then(other) for k, one in enumerate(singles) for other in singles[:k]] or singles
    return _Moves(*map(np.concatenate, zip(*pairs, strict=True)))


def spread(items: Any, count: int) -> Any:
    if len(items) <= count:
        return items
    return [items[k * (len(items) - 1) // (count - 1)] for k in range(count)]
