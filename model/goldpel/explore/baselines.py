"""The plain choice that a search has to beat: one width for all data, and one for all constants."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from goldpel.explore.checkpoint import Checkpoint
from goldpel.explore.goal import Goal, Point
from goldpel.explore.variables import Choices, Variable


def two_widths(
    variables: Sequence[Variable], checkpoint: Checkpoint, goal: Goal, options: Choices
) -> list[Point]:
    """Walks the edge between the pairs of fraction widths that keep the limits and the rest.

    Each node comes as near to its width as it can, and keeps its usual rounding.
    """
    found: list[Point] = []
    # Quality needs more bits and a budget fewer, so the walk follows only one of them.
    one_sided = replace(goal, budget={}) if goal.seeks_cost else Goal(budget=goal.budget)

    def value(variable: Variable, data: int, constants: int) -> object:
        if variable.kind == "bits":
            wanted = constants if variable.is_constant else data
            return min(variable.values, key=lambda own: abs(own - wanted))
        return options[variable.label] if variable.kind == "option" else variable.start

    def passes(data: int, constants: int) -> bool:
        points = checkpoint.measure([{v.label: value(v, data, constants) for v in variables}])
        found.extend(points)
        return any(map(one_sided.met_by, points))

    # Each list starts at the end that is likeliest to pass.
    kinds = [[v for v in variables if v.kind == "bits" and v.is_constant == k] for k in (0, 1)]
    data, constants = (
        sorted({bits for v in own for bits in v.values} or {0}, reverse=goal.seeks_cost)
        for own in kinds
    )
    usual = [max((variable.start for variable in own), default=0) for own in kinds]
    if goal.seeks_cost and passes(*usual):  # Finer ones are slow to run, and seldom cheaper.
        data = [bits for bits in data if bits <= usual[0] + 1]
        constants = [bits for bits in constants if bits <= usual[1] + 1]

    at_data = 0
    at_constants = max(bisect_left(constants, True, key=lambda n: not passes(data[0], n)) - 1, 0)
    while at_constants >= 0 and at_data + 1 < len(data):
        if passes(data[at_data + 1], constants[at_constants]):
            at_data += 1
        else:
            at_constants -= 1
    return found
