"""An exploration's files: its pipelines, its table, its worst input and its report."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from goldpel.errors import GoldpelError
from goldpel.explore.findings import Findings
from goldpel.explore.goal import Point, decibels
from goldpel.explore.report import render_report
from goldpel.explore.study import Study
from goldpel.explore.wording import sentences
from goldpel.files import staged_folder
from goldpel.options import plain
from goldpel.results import Exploration
from goldpel.templating import render
from goldpel.video.clip import Clip
from goldpel.video.writing import write_clip

BEST, CLOSEST, WORST = "best", "closest", "worst"
_PIPELINES = [f"{stem}{mode}.toml" for stem in (BEST, CLOSEST) for mode in ("", "-mode[0-9]*")]


def write_files(findings: Sequence[Findings], result: Exploration, folder: Path) -> Exploration:
    """For the first of `findings`; the others appear in its report. Returns the result complete."""
    own, stem = findings[0], BEST if result["met"] else CLOSEST
    with staged_folder(folder) as scratch:
        shows_worst = result["met"] or own.choice.goal.max_error is not None
        worst = _write_worst(own, scratch) if shows_worst else None
        result = {**result, "accuracy": {**result["accuracy"], "worst_input": worst}}
        comments = [result["summary"], *sentences(result["accuracy"]), *result["notes"]]
        texts = {
            f"{stem}{f'-mode{mode + 1}' * bool(mode)}.toml": _pipeline(
                own.study, own.choice.chosen, mode, comments
            )
            for mode in range(len(own.study.modes))
        }
        texts |= {
            "results.csv": _table(own, result),
            "report.html": render_report(findings, result),
        }
        for name, text in texts.items():
            (scratch / name).write_text(text, "utf-8", "backslashreplace", newline="")
    files = [*texts, *[worst] * bool(worst)]
    for stale in (path for pattern in _PIPELINES for path in folder.glob(pattern)):
        if stale.name not in files:
            stale.unlink()
    return {**result, "files": [name for name in files if name]}


def _write_worst(findings: Findings, folder: Path) -> str:
    """In the first kind of file that holds its samples and all that the pipeline reads of it."""
    format, frames = findings.hunted_use[1], findings.hunted.frames
    is_still = len(frames) == 1 and not format.interlaced and format.depth in (8, 16)
    is_plain = format.layout in ("grey", "rgb") and format.range != "limited"
    for suffix in (*[".png"] * (is_still and is_plain), ".mkv", ".y4m"):
        with suppress(GoldpelError):
            write_clip(Clip(format, frames.__iter__), folder / (WORST + suffix))
            return WORST + suffix
    write_clip(Clip(format, frames.__iter__), folder / f"{WORST}.raw")
    return f"{WORST}.raw"


def _pipeline(study: Study, point: Point, mode: int, comments: Sequence[str]) -> str:
    """Widths are written as fraction bits, so the integer bits stay proven for any input."""
    stages = []
    chain = study.chains(point.choices)[study.widest_use(mode)]
    for stage, method in zip(study.stages_at(point.choices, mode), chain.methods, strict=True):
        table: dict[str, Any] = {"block": method.block, "method": method.name}
        table |= {name: plain(getattr(method.options, name)) for name in stage.options}
        stages.append((tomli_w.dumps(table), stage.precision, method.nodes))
    return render("pipeline.toml", comments=comments, stages=stages)


def _table(findings: Findings, result: Exploration) -> str:
    """A file's name never starts a cell, where a spreadsheet might take it for a formula."""
    study, choice, text = findings.study, findings.choice, io.StringIO()
    writer, counts = csv.writer(text), study.target.counts
    labels = [variable.label for variable in study.variables]
    writer.writerow(
        [
            *(
                "estimated_cost",
                "synthesized_cost",
                "psnr",
                "max_error",
                "meets",
                "on_front",
                "role",
            ),
            *labels,
            *(f"psnr of {each.name}" for each in study.stimuli),
            *(f"estimated_{name}" for name in counts),
            *("bound", "original_psnr", "loss"),
        ]
    )
    for point in sorted(choice.points, key=lambda point: point.cost):
        own = [role for role in choice.roles if choice.roles[role].choices == point.choices]
        figures: Any = result["points"][own[0]] if own else {}
        writer.writerow(
            [
                *(point.cost, figures.get(study.target.family, {}).get("cost", "")),
                *(f"{point.psnr:.3f}", f"{point.max_error:.3f}"),
                *(int(choice.goal.met_by(point)), int(point in choice.front), " ".join(own)),
                *(point.choices[label] for label in labels),
                *(f"{decibels(score.noise):.3f}" for score in point.scores),
                *(point.area[name] for name in counts),
                *(
                    "" if x is None else f"{x:.4f}"
                    for x in (point.bound, point.original_psnr, point.loss)
                ),
            ]
        )
    return text.getvalue()
