"""What can be said of one point's error beyond its inputs: its bound, its bias and flat fields."""

import math
from collections.abc import Sequence

from goldpel.explore.error import flats
from goldpel.explore.error.hunt import Hunted, hunt
from goldpel.explore.goal import Point
from goldpel.explore.inputs import Use
from goldpel.explore.study import Study
from goldpel.explore.variables import Choices
from goldpel.results import Accuracy, ComponentError, FlatFields
from goldpel.workers import Workers

_LEVELS_TO_A_JOB = 32

Bounds = dict[Use, list[float]] | None


def survey_flats(
    study: Study, choices: Choices, workers: Workers
) -> tuple[FlatFields, float | None]:
    """Also gives the greatest tint of a grey, if there is colour."""
    jobs = []
    for use in study.uses:
        levels = flats.levels_of(use[1])
        count = math.ceil(len(levels) / _LEVELS_TO_A_JOB)
        jobs += [(choices, use, levels[k::count]) for k in range(count)]
    surveys = [survey for _, survey in workers.run(_survey, jobs)]
    deepest = max((format for _, format in study.uses), key=lambda format: format.depth)
    found: FlatFields = {
        "expected": bool(study.flat_uses),
        "levels": deepest.peak + 1,
        "tried": len(flats.levels_of(deepest)),
        "changed": sorted({level for survey in surveys for level in survey.changed}),
        "max_error": max(survey.error for survey in surveys),
    }
    has_colour = any(chain.result.layout != "grey" for chain in study.references.values())
    return found, max(survey.tint for survey in surveys) if has_colour else None


def _survey(study: Study, job: tuple[Choices, Use, Sequence[int]]) -> flats.Survey:
    choices, use, levels = job
    return flats.survey(study.flat_chain(choices, use), levels, use in study.flat_uses)


def worst_case(study: Study, choices: Choices) -> tuple[Bounds, Use, Hunted]:
    """The bounds if there are any, and the worst picture that was found, with its use."""
    chains = study.chains(choices)
    bounds = study.bounds(chains)
    uses = [max(bounds, key=lambda use: max(bounds[use]))] if bounds else study.uses
    found = {use: hunt(chains[use], study.references[use], bool(bounds)) for use in uses}
    use = max(found, key=lambda use: found[use].error)
    return bounds, use, found[use]


def accuracy_of(
    study: Study,
    point: Point,
    bounds: Bounds,
    hunted: Hunted,
    flat: tuple[FlatFields, float | None],
) -> Accuracy:
    components: dict[str, ComponentError] = {}
    for stimulus, score in zip(study.stimuli, point.scores, strict=True):
        names = study.references[stimulus.use].result.plane_names
        for plane, name in enumerate(names):
            own = components.setdefault(name, {"mean_error": 0, "max_error": 0, "bound": None})
            own["max_error"] = max(own["max_error"], score.worsts[plane])
            own["mean_error"] = max(own["mean_error"], score.means[plane], key=abs)
            if bounds:
                own["bound"] = max(own["bound"] or 0, bounds[stimulus.use][plane])
    return {
        "proved": bool(bounds),
        "bound": max(map(max, bounds.values())) if bounds else None,
        "worst_found": hunted.error,
        "worst_input": None,
        "components": components,
        "flat_fields": flat[0],
        "grey_tint": flat[1],
    }
