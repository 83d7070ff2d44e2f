"""A design's estimated and synthesized figures, as a result and as rows of a table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from goldpel.explore.cost.estimate import estimate
from goldpel.explore.cost.synthesis import synthesize_all
from goldpel.explore.cost.targets import FAMILIES, Target, counts_of
from goldpel.hardware.design import Hardware
from goldpel.results import Costs


def estimated_costs(hardware: Hardware, target: Target) -> Costs:
    return {
        "design": f"{hardware.chain.source} to {hardware.chain.result}",
        "target": target.family,
        "settings": target.settings,
        "line_buffer_bits": sum(each.core.line_buffer_bits for each in hardware.instances),
        "estimate": estimate(hardware, target),
    }


def synthesized_costs(designs: Sequence[Hardware], target: Target, route: bool) -> list[Costs]:
    """For each design, its estimate and the figures of each of the target's families."""
    results = [cast(dict[str, Any], estimated_costs(design, target)) for design in designs]
    jobs = [(k, family) for family in (target.family, *target.besides) for k in range(len(designs))]
    areas = synthesize_all([(designs[k], replace(target, family=f)) for k, f in jobs], route)
    for (index, family), area in zip(jobs, areas, strict=True):
        results[index][family] = area
    return cast(list[Costs], results)


def cost_table(designs: Mapping[str, Mapping[str, Any]]) -> Iterator[list[str]]:
    """The headings, and then a row for each figure that a design has."""
    first = next(iter(designs.values()))
    counts = {"cost": "cost"} | counts_of(first["target"], "area" in first["estimate"])
    yield ["", "source", *counts.values(), "line bits", "MHz"]
    sources = {key: f"{name}, synthesized" for key, name in FAMILIES.items()}
    sources = {"estimate": f"{FAMILIES[first['target']]}, estimated"} | sources
    for label, design in designs.items():
        for key, source in sources.items():
            if figures := design.get(key):
                numbers = (*(figures[name] for name in counts), design["line_buffer_bits"])
                clock = f"{figures['fmax_mhz']:.1f}" if figures.get("fmax_mhz") else ""
                yield [label * (key == "estimate"), source, *(f"{n:,.0f}" for n in numbers), clock]
