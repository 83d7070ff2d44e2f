"""The savings over each baseline, by synthesis: `python -m benchmarks.savings PICTURE`."""

import sys
import tempfile

import goldpel
from goldpel.explore.cost.synthesis import synthesize_all
from goldpel.explore.cost.targets import Target
from goldpel.explore.variables import choose_variables, with_choices
from goldpel.hardware.design import Hardware
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import parse_pipeline

PIPELINES = [
    "scale=ium:factor=2",
    "scale=lanczos3:factor=2",
    "scale=bilinear:factor=3/2",
    "sharpen=laplacian",
    "sharpen=fwl",
    "deinterlace=adaptive",
]
ROLES = ("default", "uniform", "chosen")


def row(pipeline: str, picture: str) -> list[str]:
    is_interlaced = pipeline.startswith("deinterlace")
    clip = goldpel.open_clip(picture, field_order="tff" if is_interlaced else None)
    with tempfile.TemporaryDirectory() as folder:
        result = goldpel.explore_widths(pipeline, clip, folder, min_psnr=50, synthesize=False)
    stages = parse_pipeline(pipeline)
    variables = choose_variables(stages, Chain.bind(stages, clip.format), [])
    designs = (with_choices(stages, variables, result["points"][r]["choices"]) for r in ROLES)
    jobs = [(Hardware(Chain.bind(design, clip.format)), Target()) for design in designs]
    costs = [area["cost"] for area in synthesize_all(jobs, route=False)]
    savings = (f"{1 - costs[-1] / baseline:.1%}" for baseline in costs[:-1])
    return [f"`{pipeline}`", *(f"{cost:,.0f}" for cost in costs), *savings]


if __name__ == "__main__":
    for each in PIPELINES:
        print("|", " | ".join(row(each, sys.argv[1])), "|", flush=True)
