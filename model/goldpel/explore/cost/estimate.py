"""A design's resources in a millisecond: its features times what each has been seen to cost.

A feature has one weight in LUTs and one in flip-flops. Factors adjust it for the target and for
each of our cores, which pipeline and share their logic in ways that a model does not show. A user's
datapath gets the factors that suit our line-buffered cores best, taken all together.
`python -m benchmarks.cost_model` fits them all to synthesis.
"""

import json
import math
from collections import Counter
from functools import cache
from pathlib import Path

from goldpel.explore.cost.features import features_of
from goldpel.explore.cost.targets import Target
from goldpel.hardware.design import Hardware
from goldpel.results import Area, GateArea

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
PLAIN, EVERY_FEATURE = "plain", "*"

COUNTED = ("multipliers", "block_rams", "ram_bits", "ram_luts")
"""The features that are resources themselves."""


def factors_for(module: str, target: Target) -> list[str]:
    """The names of the factors that apply."""
    variants = [target.family] * (target.family != "ecp5") + ["fixed"] * target.is_fixed
    return [*variants, *[module, *(f"{module} {each}" for each in variants)] * bool(module)]


@cache
def _weights(resource: str, factors: tuple[str, ...]) -> dict[str, float]:
    fitted = _fitted()[resource]
    own = [fitted[name] for name in factors if name in fitted]
    return {
        feature: plain * math.prod(f.get(feature, 1) * f.get(EVERY_FEATURE, 1) for f in own)
        for feature, plain in fitted[PLAIN].items()
    }


@cache
def _fitted() -> dict[str, dict[str, dict[str, float]]]:
    return dict(json.loads(WEIGHTS_FILE.read_text()))


def estimate(hardware: Hardware, target: Target) -> Area | GateArea:
    totals, logic, flip_flops = Counter[str](), 0.0, 0.0
    for module, features in features_of(hardware, target):
        factors = tuple(factors_for(module, target))
        totals.update(features)
        for_logic, for_flip_flops = (_weights(each, factors) for each in ("logic", "flip_flops"))
        for feature, amount in features.items():
            logic += amount * for_logic.get(feature, 0)
            flip_flops += amount * for_flip_flops.get(feature, 0)
    if target.is_asic:
        gates = logic + flip_flops * target.cells.flip_flop_area / target.cells.nand_area
        return target.area(gates=gates, flip_flops=flip_flops, ram_bits=totals["ram_bits"])
    return target.area(
        luts=logic + totals["ram_luts"],
        flip_flops=flip_flops,
        multipliers=totals["multipliers"],
        block_rams=totals["block_rams"],
    )
