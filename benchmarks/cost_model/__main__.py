"""Synthesize the designs, fit the estimate's weights, and check them on designs that are held out.

Synthesis takes about an hour and a half on two cores, and is cached.
"""

import json
from argparse import ArgumentParser

import numpy as np

from benchmarks.cost_model.designs import for_every_target
from benchmarks.cost_model.fitting import fit
from benchmarks.cost_model.measured import CALIBRATION, HELD_OUT, errors_by_target, load, measure
from goldpel.explore.cost.estimate import WEIGHTS_FILE


def write_weights() -> None:
    """A line for each factor."""
    measured, blocks = load(CALIBRATION), []
    for resource in ("logic", "flip_flops"):
        factors = sorted(fit(measured, resource).items())
        lines = (f'"{name}": {json.dumps(own, sort_keys=True)}' for name, own in factors)
        blocks.append(f'"{resource}": {{\n' + ",\n".join(lines) + "\n}")
    WEIGHTS_FILE.write_text("{\n" + ",\n".join(blocks) + "\n}\n")


parser = ArgumentParser("python -m benchmarks.cost_model", description=__doc__)
way = parser.add_mutually_exclusive_group()
way.add_argument("--stored", action="store_true", help="use the figures that were kept")
way.add_argument("--fresh", metavar="SEED", help="fit the held-out designs too, and draw new ones")
arguments = parser.parse_args()

if not arguments.stored:
    fitted, held_out = ([design for design, _ in load(path)] for path in (CALIBRATION, HELD_OUT))
    if arguments.fresh:
        fitted, held_out = fitted + held_out, for_every_target(arguments.fresh)
    measure(fitted, CALIBRATION)
    measure(held_out, HELD_OUT)
write_weights()
for target, errors in errors_by_target(load(HELD_OUT)).items():
    print(target)
    for resource, own in errors.items():
        exact = f"exact in {np.count_nonzero(own == 0)} of {len(own)}"
        print(f"  {resource:12} {own.mean():6.1%} on average, {own.max():6.1%} at worst, {exact}")
