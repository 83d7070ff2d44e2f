"""What happens at each node: its range, its overflows and its share of the error."""

import math
from dataclasses import dataclass

import numpy as np

from goldpel.explore.study import Ranges, Study
from goldpel.explore.variables import Choices
from goldpel.fixed.datapath import Datapath, Observer
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array
from goldpel.results import ExploredNode
from goldpel.workers import Workers

_SHARE_FRAMES = 2


@dataclass
class Seen:
    low: float = math.inf
    high: float = -math.inf
    overflows: int = 0
    samples: int = 0


def observe(study: Study, choices: Choices) -> dict[tuple[int, str], Seen]:
    """Over every stimulus. Values are after rounding and before overflow."""
    seen: dict[tuple[int, str], Seen] = {}

    def observer(stage: int) -> Observer:
        def note(node: Node, rounded: Array, confined: Array) -> None:
            entry, lsb = seen.setdefault((stage, node.name), Seen()), 2.0**-node.format.fraction
            entry.low = min(entry.low, float(rounded.min()) * lsb)
            entry.high = max(entry.high, float(rounded.max()) * lsb)
            entry.overflows += int(np.count_nonzero(rounded != confined))
            entry.samples += rounded.size

        return note

    chains = study.chains(choices)
    for stimulus in study.stimuli:
        chain = chains[stimulus.use]
        for _ in chain.pictures(stimulus.clip, chain.observed(observer)):
            pass
    return seen


def observed_ranges(study: Study, choices: Choices) -> Ranges:
    """Of the signals whose format the pipeline does not set itself."""
    methods = study.chains(choices)[study.uses[0]].methods
    return {
        (stage, name): (seen.low, seen.high)
        for (stage, name), seen in observe(study, choices).items()
        if methods[stage].nodes[name].kind == "signal"
        and isinstance(study.modes[0][stage].precision.bits.get(name, 0), int)
    }


def _error_of_one(study: Study, job: tuple[Choices, int, tuple[int, str] | None]) -> float:
    """The squared error with only that node quantised or, for None, with none."""
    choices, index, quantised = job
    stimulus = study.stimuli[index]
    chain = study.chains(choices)[stimulus.use]

    def paths(stage: int, _: object) -> Datapath:
        nodes = chain.methods[stage].nodes
        return Datapath(nodes, exact={name for name in nodes if (stage, name) != quantised})

    frames = zip(chain.run(stimulus.clip, paths).head(_SHARE_FRAMES), stimulus.ideal, strict=False)
    return sum(float(np.square(a - b).sum()) for pair in frames for a, b in zip(*pair, strict=True))


def node_table(
    study: Study, choices: Choices, stimulus: int, workers: Workers
) -> tuple[list[ExploredNode], float]:
    """A row for each node, and the share of the error that is left with no node quantised."""
    methods = study.chains(choices)[study.uses[0]].methods
    keys = [(stage, name) for stage, method in enumerate(methods) for name in method.nodes]
    watching = workers.submit(observe, choices)
    jobs = [(choices, stimulus, key) for key in (None, *keys)]
    results = dict(workers.run(_error_of_one, jobs))
    floor, *alone = (results[index] for index in range(len(jobs)))
    errors = [max(error - floor, 0) for error in alone]
    total, seen = floor + sum(errors) or 1, watching.result()
    rows: list[ExploredNode] = []
    for (stage, name), error in zip(keys, errors, strict=True):
        node, entry = methods[stage].nodes[name], seen.get((stage, name))
        rows.append(
            {
                **node.describe(),
                "name": f"{methods[stage].block}{stage}.{name}",
                "proven": [end * 2.0**-node.format.fraction for end in (node.low, node.high)],
                "observed": [entry.low, entry.high] if entry else None,
                "overflows": entry.overflows if entry else 0,
                "samples": entry.samples if entry else 0,
                "error_share": error / total,
            }
        )
    return rows, floor / total
