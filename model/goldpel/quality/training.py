"""Fit a method's weights. `lflann` learns to turn a Lanczos-3 doubling back into the original."""

import json
import textwrap
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
from numpy.polynomial.legendre import legvander

from goldpel.blocks.sharpen.lflann import OFFSETS, ORDERS, WEIGHT_COUNT
from goldpel.errors import GoldpelError, choose
from goldpel.files import staged_file
from goldpel.fixed.compiled import cached
from goldpel.fixed.signal import Array
from goldpel.quality.class_fitting import fit_tables
from goldpel.quality.field_lessons import correction_lessons, field_lessons
from goldpel.quality.frame_lessons import frame_lessons
from goldpel.quality.fusion_training import fit_fusion
from goldpel.quality.protocols import Filtered
from goldpel.quality.scoring import Contender
from goldpel.results import Training
from goldpel.video.clip import Clip

# Photographs seldom reach black or white, and a flat area must come back as it was.
_FLAT_SHARE = 0.5

_LEARNING_RATE, _PASSES = 0.02, 10  # The paper's.


def train_method(method: str, clips: Mapping[str, Clip], output: Path, rule: str) -> Training:
    if method.strip().lower() == "trained":
        raise GoldpelError(
            "two methods are called trained; give deinterlace=trained or scale=trained"
        )
    is_shared_name = method.strip().lower().endswith("=trained")
    name = method if is_shared_name else method.rpartition("=")[2]
    method = choose("trainable method", name, _TRAINERS)
    is_lms = choose("training rule", rule, ("least-squares", "lms")) == "lms"
    if is_lms and method != "lflann":
        raise GoldpelError(f"only lflann learns by LMS; drop --rule for {method}")
    weights = (_learn if is_lms else _TRAINERS[method])(list(clips.values()))
    result: Training = {
        "method": method,
        "trained_on": [Path(name).name for name in clips],
        "weights": [round(weight, 6) for weight in weights.tolist()],
    }
    with staged_file(output) as scratch:
        scratch.write_text(_as_json(result))
    return result


def _as_json(result: Training) -> str:
    """Several weights to a line, since there may be tens of thousands."""
    numbers = textwrap.fill(json.dumps(result["weights"]), 100, break_on_hyphens=False)
    return (
        json.dumps({**result, "weights": None}, indent=1).removesuffix("null\n}")
        + numbers
        + "\n}\n"
    )


def _fit(clips: list[Clip]) -> Array:
    """Least squares on the neuron's sum, weighted by tanh's slope.

    That is where the paper's LMS updates lead, without their dependence on the order of pixels.
    The centre, the four sides and the four corners each share their weights, so that the filter
    favours no direction.
    """
    unknowns = 1 + 3 * ORDERS
    normal, count = np.zeros((unknowns, unknowns + 1)), 0
    for enlarged, original in _examples(clips):
        normal += _normal_equations(np.pad(enlarged, 1, "edge"), original)
        count += original.size
    levels = np.linspace(-1, 1, 257)
    flats = sum(_normal_equations(np.full((3, 3), x), np.full((1, 1), x)) for x in levels)
    normal = normal / count + _FLAT_SHARE * flats / len(levels)
    shared = np.linalg.solve(normal[:, :-1] + 1e-9 * np.eye(unknowns), normal[:, -1])
    rings = [abs(down) + abs(across) for down, across in OFFSETS]
    return np.concatenate([shared[:1], shared[1:].reshape(3, ORDERS)[rings].ravel()])


def _learn(clips: list[Clip]) -> Array:
    """The paper's LMS: every weight starts at 1, and each pixel in raster order moves them."""
    weights = np.ones(WEIGHT_COUNT)
    for _ in range(_PASSES):
        for enlarged, original in _examples(clips):
            terms = legvander(np.pad(enlarged, 1, "edge"), ORDERS)[..., 1:]
            _lms_pass(weights, np.ascontiguousarray(terms), original / 2)
    return weights


@cached()
def _lms_pass(weights: Array, terms: Array, targets: Array) -> None:
    inputs = np.ones(len(weights))
    for y, x in np.ndindex(targets.shape):
        inputs[1:] = terms[y : y + 3, x : x + 3].flatten()
        weights += _LEARNING_RATE * (targets[y, x] - np.tanh((weights * inputs).sum())) * inputs


def _examples(clips: list[Clip]) -> Iterator[tuple[Array, Array]]:
    """Pairs of pictures, from -1 to 1."""
    protocol = Filtered(2)
    for clip in clips:
        trial, half = protocol.trial(clip), 1 << clip.format.depth - 1
        enlarged = Contender.parse("scale=lanczos3").restore(protocol, trial.degraded)
        for picture, original in zip(enlarged, trial.originals.values(), strict=True):
            yield picture / half - 1, original / half - 1


def _normal_equations(padded: Array, original: Array) -> Array:
    height, width = original.shape
    terms, rings = legvander(padded, ORDERS)[..., 1:], np.zeros((height, width, 3, ORDERS))
    for down, across in OFFSETS:
        ring = abs(down) + abs(across)
        rings[:, :, ring] += terms[1 + down :, 1 + across :][:height, :width]
    target = original.reshape(-1, 1) / 2
    rows = np.hstack([np.ones_like(target), rings.reshape(len(target), -1), np.arctanh(target)])
    rows *= 1 - target**2
    return np.asarray(rows[:, :-1].T @ rows)


_TRAINERS: dict[str, Callable[[list[Clip]], Array]] = {
    "deinterlace=trained": lambda clips: fit_tables(field_lessons(clips)),
    "trained-mc": lambda clips: fit_tables(correction_lessons(clips)),
    "scale=trained": lambda clips: fit_tables(frame_lessons(clips)),
    "lflann": _fit,
    "fusion": fit_fusion,
    "best": fit_fusion,
}
