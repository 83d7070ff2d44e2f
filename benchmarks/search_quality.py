"""How near the search comes to a sweep's optimum: `python -m benchmarks.search_quality [COUNT]`.

Each seeded case takes a few of a pipeline's variables, and a limit that about a third of the
swept points keep.
"""

import csv
import math
import sys
import tempfile
from pathlib import Path
from random import Random

import goldpel
from goldpel.explore.variables import choose_variables
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import parse_pipeline

PIPELINES = {
    "scale=lanczos3:factor=3/2": "",
    "scale=bicubic:factor=2": ":format=grey10",
    "scale=gil:factor=2": "",
    "sharpen=ium:passes=3": "",
    "sharpen=fwl": "",
    "sharpen=eu": "",
    "deinterlace=adaptive": "i",
    "deinterlace=lsm": "i",
}
_MOST_POINTS = 1500


def space(random: Random, pipeline: str, source: str) -> list[str]:
    stages = parse_pipeline(pipeline)
    variables = choose_variables(stages, Chain.bind(stages, goldpel.open_clip(source).format), [])
    random.shuffle(variables)
    chosen = []
    for variable in variables:
        if len(variable.values) * math.prod(len(each.values) for each in chosen) <= _MOST_POINTS:
            chosen.append(variable)
    return [variable.label for variable in chosen]


def gap(seed: int, folder: Path) -> tuple[str, float]:
    """By how much the search's cost, or within a budget its noise, is over the optimum."""
    random = Random(seed)
    pipeline, tail = list(PIPELINES.items())[seed % len(PIPELINES)]
    job = pipeline, f"pattern:zoneplate:48x40{tail}", folder
    names = space(random, *job[:2])
    goldpel.explore_widths(*job, sweep=names, synthesize=False)
    with (folder / "results.csv").open() as file:
        rows = list(csv.DictReader(file))

    def third(column: str, from_top: bool = False) -> float:
        return sorted((float(row[column]) for row in rows), reverse=from_top)[len(rows) // 3]

    limits = [
        {"min_psnr": min(third("psnr", from_top=True), 999)},
        {"max_error": third("max_error") + 1, "guard": False},
        {"budget": {"cost": third("estimated_cost")}},
    ]
    limit = limits[seed // len(PIPELINES) % len(limits)]
    swept, found = (
        goldpel.explore_widths(*job, synthesize=False, **limit, **{way: names})
        for way in ("sweep", "search")
    )
    best, own = (result["points"]["chosen"] for result in (swept, found))
    if "budget" in limit:
        over = 10 ** (((best["psnr"] or 999) - (own["psnr"] or 999)) / 10) - 1
    else:
        over = own["estimate"]["cost"] / best["estimate"]["cost"] - 1
    about = f"{pipeline} {limit}: {found['measured']} of {swept['measured']} points"
    return about, over if found["met"] == swept["met"] else math.inf


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for number in range(int(sys.argv[1]) if sys.argv[1:] else 48):
            print("{}, {:.2%} over".format(*gap(number, Path(scratch))), flush=True)
