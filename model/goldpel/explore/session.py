"""One run of `goldpel explore`, from the request to its files."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from goldpel.explore import search
from goldpel.explore.accuracy import accuracy_of, worst_case
from goldpel.explore.analysis import node_table
from goldpel.explore.checkpoint import open_checkpoint
from goldpel.explore.choice import Chooser
from goldpel.explore.findings import Findings, describe
from goldpel.explore.inputs import HUNTED, Mode, stimulus_of
from goldpel.explore.preparation import Request, prepare
from goldpel.explore.results import write_files
from goldpel.explore.study import Study
from goldpel.files import check_folder
from goldpel.results import Exploration, FrontPoint, Rival
from goldpel.workers import open_workers

_MOST_HUNTS, _LEAST_GROWTH = 5, 1.1


def explore(pipelines: Sequence[Sequence[Mode]], folder: Path, request: Request) -> Exploration:
    """The first pipeline is the user's own. Each of the others gets a folder inside its."""
    check_folder(folder)
    studies = [prepare(modes, request) for modes in pipelines]
    findings = [_investigate(study, request) for study in studies]
    folders = [folder, *(folder / f"versus{number}" for number in range(1, len(findings)))]
    results = [describe(each, request, own) for each, own in zip(findings, folders, strict=True)]
    for each, result, own in list(zip(findings, results, folders, strict=True))[1:]:
        write_files([each], result, own)
    if findings[1:]:
        results[0] = _compared(findings, results)
    return write_files(findings, results[0], folder)


def _investigate(study: Study, request: Request) -> Findings:
    """Where no bound is proved, a hunted picture that breaks the limit joins the inputs.

    The next point would only just pass that picture, and fail its own hunt. So it gets a margin.
    """
    limit = request.goal.max_error
    for hunts in range(1, _MOST_HUNTS + 1):
        findings = _choose(study, request)
        is_broken = limit is not None and findings.hunted.error > limit and findings.met
        if not (is_broken and request.guard) or hunts == _MOST_HUNTS:
            break
        use, name = findings.hunted_use, HUNTED + f" {hunts}" * (hunts > 1)
        worst = stimulus_of(name, use[0], study.references[use], findings.hunted.frames, {})
        study = replace(study, stimuli=[*study.stimuli, worst])
        if hunts > 1:
            margin = findings.hunted.error / findings.choice.chosen.max_error
            goal = replace(request.goal, margin=max(margin, request.goal.margin * _LEAST_GROWTH))
            request = replace(request, goal=goal)
    return findings


def _choose(study: Study, request: Request) -> Findings:
    with (
        open_workers(study, request.scheduler) as workers,
        open_checkpoint(study, workers) as checkpoint,
    ):
        chooser = Chooser(study, checkpoint, workers)
        choice = chooser.sweep(request.goal) if request.sweep else chooser.search(request.goal)
        chosen = choice.chosen
        hunting = workers.submit(worst_case, chosen.choices)
        hardest = max(range(len(chosen.scores)), key=lambda index: chosen.scores[index].noise)
        nodes, option_share = node_table(study, chosen.choices, hardest, workers)
        flat, (bounds, use, hunted) = chooser.survey(chosen), hunting.result()
    accuracy = accuracy_of(study, chosen, bounds, hunted, flat)
    return Findings(
        study, choice, checkpoint.resumed, hardest, nodes, option_share, accuracy, hunted, use
    )


def _compared(findings: Sequence[Findings], results: Sequence[Exploration]) -> Exploration:
    def axes(point: FrontPoint) -> tuple[float, float]:
        return point["cost"], -(point["psnr"] or math.inf)

    front = search.front([point for result in results for point in result["front"]], axes)
    compared: list[Rival] = [
        {
            "pipeline": each.title,
            "met": own["met"],
            "chosen": own["points"]["chosen"],
            "output": own["output"],
        }
        for each, own in zip(findings, results, strict=True)
    ]
    leaders = " and then ".join(dict.fromkeys(point["pipeline"] for point in front))
    notes = [f"From the least cost to the best quality, the front is held by {leaders}."]
    if findings[0].choice.chosen.original_psnr is None:
        notes.append(
            "There are no originals, so each is measured against its own unquantised result."
        )
    return {
        **results[0],
        "front": front,
        "compared": compared,
        "notes": results[0]["notes"] + notes,
    }
