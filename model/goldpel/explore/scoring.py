"""A chain's errors on one stimulus."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from goldpel.explore.inputs import Stimulus
from goldpel.fixed.compiled import cached
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain


def score(stimulus: Stimulus, chain: Chain) -> dict[str, Any]:
    """A `Score`, as JSON holds it."""
    result, power = list(chain.run(stimulus.clip)), chain.result.peak**2
    sums = np.array(
        [_sums(zip(*both, strict=True)) for both in zip(result, stimulus.ideal, strict=True)]
    )
    counts, totals, energies = sums[..., :3].sum(axis=0).T
    found = {
        "noise": 0 if stimulus.is_hunted else energies.sum() / counts.sum() / power,
        "means": (totals / counts * (not stimulus.is_hunted)).tolist(),
        "worsts": sums[..., 3].max(axis=0).tolist(),
    }
    if stimulus.originals:
        count, _, energy, _ = np.sum(_sums(stimulus.beside_originals(result)), axis=0)
        found |= {"original_noise": energy / count / power, "least_noise": stimulus.least_noise}
    return found


def _sums(pairs: Iterable[tuple[Array, Array]]) -> list[tuple[float, ...]]:
    """Of each plane's errors: their number, sum, sum of squares and greatest size."""
    return [(a.size, *_error_sums(np.ascontiguousarray(a), b)) for a, b in pairs]


@cached(nogil=True, fastmath=True)
def _error_sums(plane: Array, ideal: Array) -> tuple[float, float, float]:
    total = energy = 0.0
    worsts = np.zeros(plane.shape[1], np.float32)
    for y in range(plane.shape[0]):
        line_total = line_energy = np.float32(0)
        for x in range(plane.shape[1]):
            error = np.float32(plane[y, x]) - ideal[y, x]
            line_total += error
            line_energy += error * error
            worsts[x] = max(worsts[x], abs(error))
        total, energy = total + float(line_total), energy + float(line_energy)
    return total, energy, float(worsts.max())
