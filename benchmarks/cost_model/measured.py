"""What synthesis made of each design, kept so that a fit or a check need not run it again."""

import json
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path

import numpy as np

from benchmarks.cost_model.designs import Design
from goldpel.explore.cost.estimate import estimate
from goldpel.explore.cost.synthesis import synthesize_all

CALIBRATION, HELD_OUT = (
    Path(__file__).with_name(f"{n}.jsonl") for n in ("calibration", "held_out")
)

Measured = list[tuple[Design, dict]]


def measure(designs: list[Design], path: Path) -> None:
    areas = synthesize_all([(design.hardware, design.target) for design in designs], route=False)
    lines = (
        json.dumps([asdict(design), {name: area[name] for name in design.target.counts}]) + "\n"
        for design, area in zip(designs, areas, strict=True)
    )
    path.write_text("".join(lines))


def load(path: Path) -> Measured:
    lines = map(json.loads, path.read_text().splitlines())
    return [(Design(**design), figures) for design, figures in lines]


def errors_by_target(measured: Measured) -> dict[str, dict[str, np.ndarray]]:
    """The estimate's relative error in each resource of each design."""
    errors = defaultdict(lambda: defaultdict(list))
    for design, figures in measured:
        target, estimated = design.target, estimate(design.hardware, design.target)
        name = f"{target.family}, {target.settings}"
        name += ", no multipliers" * (not target.has_multipliers and not target.is_asic)
        for resource, real in figures.items():
            errors[name][resource].append(abs(estimated[resource] - real) / max(real, 1))
    return {name: {k: np.array(each) for k, each in own.items()} for name, own in errors.items()}
