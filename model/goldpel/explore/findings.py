"""All that a search found out, and that as the result which a user gets."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from goldpel.blocks.scale.polyphase import Polyphase
from goldpel.explore.choice import Choice
from goldpel.explore.cost.figures import estimated_costs, synthesized_costs
from goldpel.explore.cost.synthesis import missing_tools
from goldpel.explore.error.hunt import Hunted
from goldpel.explore.goal import Point, decibels
from goldpel.explore.inputs import Use
from goldpel.explore.preparation import Request
from goldpel.explore.study import Study
from goldpel.explore.wording import rounded_up
from goldpel.options import plain
from goldpel.pipeline.spec import inline_text
from goldpel.results import Accuracy, Costs, DesignPoint, Exploration, ExploredNode

OBSERVED_WARNING = "Integer bits are OBSERVED, not proven: other pictures may overflow them."
_BASELINES = {"default": "the defaults", "uniform": "one data width and one coefficient width"}


@dataclass(frozen=True)
class Findings:
    study: Study
    choice: Choice
    resumed: int
    hardest: int
    """The stimulus that `nodes` describes."""
    nodes: list[ExploredNode]
    option_share: float
    accuracy: Accuracy
    hunted: Hunted
    hunted_use: Use

    @property
    def met(self) -> bool:
        return self.choice.goal.met_by(self.choice.chosen)

    @property
    def title(self) -> str:
        methods = self.study.references[self.study.uses[0]].methods
        return ",".join(
            inline_text(
                {"block": m.block, "method": m.name}
                | {n: plain(getattr(m.options, n)) for n in s.options if n != "file"}
            ).replace(f"{m.block}={m.name}", m.title)
            for m, s in zip(methods, self.study.modes[0], strict=True)
        )


def describe(findings: Findings, request: Request, folder: Path) -> Exploration:
    study, choice, chosen = findings.study, findings.choice, findings.choice.chosen
    costs, notes = _costs(study, choice.roles, request.synthesize)
    limit, worst = request.goal.max_error, findings.hunted.error
    is_refuted = limit is not None and worst > limit + 1e-6 and findings.met
    met = findings.met and not (is_refuted and request.guard)
    summary = _summary(choice, met)
    if is_refuted:
        summary += f" A hunted picture errs by {worst:.2f} LSB, which is OVER the limit."
    return {
        "met": met,
        "summary": summary,
        "notes": [*notes, *_caveats(findings, request), *_savings(costs, study.target.family)],
        "integer_bits": "observed" if study.observed else "proven",
        "measured": len(choice.points),
        "resumed": findings.resumed,
        "points": {role: _point(study, point, costs[role]) for role, point in choice.roles.items()},
        "modes": [f"{chain.source} to {chain.result}" for chain in study.references.values()],
        "front": [
            {
                "pipeline": findings.title,
                "cost": p.cost,
                "psnr": _finite(p.merit),
                "choices": dict(p.choices),
            }
            for p in choice.front
        ],
        "compared": [],
        "nodes": findings.nodes,
        "options": {
            k.label: chosen.choices[k.label] for k in study.variables if k.kind in ("option", "fit")
        },
        "option_error_share": findings.option_share,
        "hardest_input": study.stimuli[findings.hardest].name,
        "accuracy": findings.accuracy,
        "output": str(folder),
        "files": [],
    }


def _costs(
    study: Study, roles: Mapping[str, Point], synthesize: bool
) -> tuple[dict[str, Costs], list[str]]:
    distinct = [p for k, p in enumerate(roles.values()) if p not in list(roles.values())[:k]]
    designs = [study.hardware(point.choices) for point in distinct]
    missing = designs[0].why_no_rtl or (missing_tools() if synthesize else None)
    if synthesize and not missing:
        costs = synthesized_costs(designs, study.target, route=True)
    else:
        costs = [estimated_costs(design, study.target) for design in designs]
    notes = [f"All costs are estimates, because {missing}"] * bool(missing)
    return {role: costs[distinct.index(point)] for role, point in roles.items()}, notes


def _caveats(findings: Findings, request: Request) -> Iterator[str]:
    study, goal = findings.study, findings.choice.goal
    if study.observed:
        yield OBSERVED_WARNING
    if request.goal.keeps_flats and str(goal) and study.flat_uses and not goal.keeps_flats:
        yield "No point returns flat fields, with what the pipeline itself sets."
    methods = (method for chain in study.references.values() for method in chain.methods)
    if not study.modes[1:] and any(isinstance(method, Polyphase) for method in methods):
        yield "Another ratio may need more phases, taps or bits; give each with --mode."


def _savings(costs: Mapping[str, Costs], family: str) -> Iterator[str]:
    source = family if family in costs["chosen"] else "estimate"
    figures = {role: dict(own)[source]["cost"] for role, own in costs.items()}  # type: ignore[index]
    savings = {
        name: 1 - figures["chosen"] / figures[r] for r, name in _BASELINES.items() if r in costs
    }
    if changes := [f"{_comparison(saving)} {name}" for name, saving in savings.items()]:
        how = "estimate" if source == "estimate" else "synthesis"
        yield f"By {how}, the chosen point costs {', and '.join(changes)}."


def _comparison(saving: float) -> str:
    if not round(saving, 2):
        return "as much as"
    return f"{abs(saving):.0%} {'less' if saving > 0 else 'more'} than"


def _summary(choice: Choice, met: bool) -> str:
    goal, chosen, count = choice.goal, choice.chosen, len(choice.points)
    quality = chosen.quality
    if chosen.bound is not None:
        quality += f" ({rounded_up(chosen.bound)} for any input)"
    elif goal.max_error is not None:
        quality += " (measured on these inputs)"
    if chosen.loss is not None:
        quality += f", and loses {chosen.loss:.3f} dB against the original"
    if not str(goal):
        return f"Swept {count} points; the most accurate gives {quality}."
    if met:
        best = "cheapest" if goal.seeks_cost else "best"
        return f"Met {goal}: the {best} such point of {count} gives {quality}."
    over = [
        f"{key}={chosen.area[key]:g}"
        for key, most in goal.budget.items()
        if chosen.area[key] > most
    ]
    quality += f", with {', '.join(over)}" * bool(over)
    if goal.keeps_flats and not chosen.keeps_flats:
        quality += ", and it changes flat fields, which --allow-flat-errors would accept"
    return f"MISSED {goal}: the best that {count} points reach is {quality}."


def _finite(psnr: float | None) -> float | None:
    return psnr if psnr is not None and math.isfinite(psnr) else None


def _point(study: Study, point: Point, costs: Costs) -> DesignPoint:
    return {
        **costs,
        "choices": dict(point.choices),
        "quality": point.quality,
        "psnr": _finite(point.psnr),
        "max_error": point.max_error,
        "original_psnr": _finite(point.original_psnr),
        "loss": point.loss,
        "inputs": {
            stimulus.name: {"psnr": _finite(decibels(score.noise)), "max_error": max(score.worsts)}
            for stimulus, score in zip(study.stimuli, point.scores, strict=True)
        },
    }
