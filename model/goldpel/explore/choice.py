"""Choose a point: search, check the winner more thoroughly, and search on if it fails."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from goldpel.errors import GoldpelError
from goldpel.explore import search
from goldpel.explore.accuracy import survey_flats
from goldpel.explore.baselines import two_widths
from goldpel.explore.checkpoint import Checkpoint, key_of
from goldpel.explore.error import flats
from goldpel.explore.error.tracing import is_linear
from goldpel.explore.goal import Goal, Point
from goldpel.explore.study import Study
from goldpel.explore.variables import Choices
from goldpel.results import FlatFields
from goldpel.workers import Workers

# The front stops where a picture is plainly broken, and where more bits buy next to nothing.
_WORST_USEFUL_PSNR, _NEGLIGIBLE_DB, _NEGLIGIBLE_LOSS = 30, 0.1, 0.002
_MOST_SHAPES, _MOST_STARTS = 128, 6


@dataclass(frozen=True)
class Choice:
    goal: Goal
    """As it was applied."""
    points: list[Point]
    front: list[Point]
    roles: dict[str, Point]

    @property
    def chosen(self) -> Point:
        return self.roles["chosen"]


class Chooser:
    def __init__(self, study: Study, checkpoint: Checkpoint, workers: Workers) -> None:
        self._study, self._checkpoint, self._workers = study, checkpoint, workers
        self._surveys: dict[str, tuple[FlatFields, float | None]] = {}

    def sweep(self, goal: Goal) -> Choice:
        search.sweep(self._study.variables, self._checkpoint)
        goal = self._attainable(goal if str(goal) else replace(goal, keeps_flats=False))
        return self._choice(goal, self._settled(goal), {})

    def search(self, goal: Goal) -> Choice:
        study, checkpoint = self._study, self._checkpoint
        usual = checkpoint.measure([study.start])
        if not usual or (study.flat_uses and not usual[0].keeps_flats):
            finest = {v.label: max(v.values) for v in study.variables if v.kind == "bits"}
            checkpoint.measure([{**study.start, **finest}])
        goal = self._attainable(goal)
        baselines = two_widths(study.variables, checkpoint, goal, study.start)
        for options in self._shapes(goal) if goal.budget else ():
            two_widths(study.variables, checkpoint, goal, options)
        self._improve(goal)
        if not goal.seeks_cost:
            self._improve(self._settled(goal))
        # Also with the best point's phases and taps, so that only widths compete.
        options = self._best(self._settled(goal)).choices
        baselines += two_widths(study.variables, checkpoint, goal, options)
        roles = {"default": usual[0]} if usual else {}
        while passing := [
            p for p in checkpoint.measure(b.choices for b in baselines) if goal.met_by(p)
        ]:
            if self._holds(best := goal.best_of(passing), goal, is_thorough=False):
                roles["uniform"] = best
                break
        return self._choice(goal, self._settled(goal), roles)

    def survey(self, point: Point) -> tuple[FlatFields, float | None]:
        if (key := key_of(point.choices)) not in self._surveys:
            self._surveys[key] = survey_flats(self._study, point.choices, self._workers)
        return self._surveys[key]

    @cached_property
    def _is_linear(self) -> bool:
        return all(map(is_linear, self._study.references.values()))

    def _shapes(self, goal: Goal) -> list[Choices]:
        """The taps and phases that are worth a start of their own within a budget.

        Narrow weights fit any budget, and then no one change shows what more taps would give.
        """
        options = [each for each in self._study.variables if each.kind == "option"]
        grid = search.grid(options, self._study.start)
        points = self._checkpoint.measure(search.spread(grid, _MOST_SHAPES))
        useful = search.front(points, lambda point: (goal.overspent(point), -point.merit))
        return [point.choices for point in search.spread(useful, _MOST_STARTS)]

    def _improve(self, goal: Goal) -> None:
        """The first search trusts one flat level. If its winner fails others, all are checked."""
        for best in (self._unchecked_best, self._best):
            search.Search(
                self._study.variables, self._checkpoint, goal, self._is_linear, best
            ).run()
            if self._unchecked_best(goal) == self._best(goal):
                return

    def _settled(self, goal: Goal) -> Goal:
        """Once the best quality within a budget is known, the goal is its least cost."""
        best = self._unchecked_best(goal) if goal.seeks_cost else self._best(goal)
        return goal.as_good_as(best) if goal.budget and not goal.seeks_cost else goal

    def _attainable(self, goal: Goal) -> Goal:
        """Flat fields are asked for only if the pipeline's own choices leave that possible."""
        if not self._checkpoint.points:
            raise GoldpelError("the methods refuse every one of those values; try others")
        can = self._study.flat_uses and any(p.keeps_flats for p in self._checkpoint.points)
        return replace(goal, keeps_flats=goal.keeps_flats and bool(can))

    def _unchecked_best(self, goal: Goal) -> Point:
        return goal.best_of(self._checkpoint.points)

    def _best(self, goal: Goal) -> Point:
        while not self._holds(best := self._unchecked_best(goal), goal):
            pass
        return best

    def _holds(self, point: Point, goal: Goal, is_thorough: bool = True) -> bool:
        """Whether its flat fields are as its measurement says. If not, that is corrected."""
        if not (goal.keeps_flats and point.keeps_flats):
            return True
        chains = [self._study.flat_chain(point.choices, use) for use in self._study.flat_uses]
        # A level that has failed before is the likeliest to, and is quick to try.
        failed = {own["changed"][0] for own, _ in self._surveys.values() if own["changed"]}
        trials = product(chains, failed)
        if any(flats.flat_error(*trial) for trial in trials) or (
            is_thorough and self.survey(point)[0]["changed"]
        ):
            self._checkpoint.refute_flats(point)
            return False
        return True

    def _choice(self, goal: Goal, settled: Goal, baselines: dict[str, Point]) -> Choice:
        chosen, points = self._best(settled), self._checkpoint.points
        usable = [point for point in points if point.psnr >= min(_WORST_USEFUL_PSNR, chosen.psnr)]
        front = search.front(usable, lambda point: (point.cost, -point.merit))
        negligible = _NEGLIGIBLE_DB if chosen.original_psnr is None else _NEGLIGIBLE_LOSS
        enough = max(front[-1].merit - negligible, chosen.merit)
        front = front[: 1 + sum(point.merit < enough for point in front)]
        roles = {"cheapest": front[0], "chosen": chosen, "widest": front[-1]}
        return Choice(replace(goal, margin=1), points, front, roles | baselines)
