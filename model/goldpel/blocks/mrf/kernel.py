"""The engine, faster. Every function of one value is a table, which the model fills."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.mrf.annealing import CANDIDATES, Schedule
from goldpel.blocks.mrf.cliques import CLIQUE_BITS, COUNT, SHARES, Lattice
from goldpel.blocks.mrf.curves import GREATEST_CONTRAST, every
from goldpel.blocks.mrf.field import Field
from goldpel.blocks.mrf.weighing_kernel import Weighing, bordered, weigh
from goldpel.fixed.lanes import inline, kernel, load, splat, store
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array

_NEVER = 1 << 62


class _Judging(NamedTuple):
    potentials: Array
    to_energy: Requantiser
    to_output: Requantiser


class _Scene(NamedTuple):
    given: Array
    start: Array
    sites: Array
    weights: Array
    levels: Array


class _Scratch(NamedTuple):
    values: Array
    rows: Array
    tried_at: Array
    """The last site at which each value was judged: candidates often share one."""

    @classmethod
    def for_values(cls, count: int) -> "_Scratch":
        return cls(np.empty(CANDIDATES, np.uint16), np.empty(COUNT, np.uint32), np.full(count, -1))


class Kernel:
    """Holds the tables that do not depend on the threshold."""

    def __init__(self, field: Field) -> None:
        nodes, curves = field.path.nodes, field.curves
        fraction = nodes["level"].format.fraction + CLIQUE_BITS + 1
        potentials = curves.potential(every(GREATEST_CONTRAST << fraction, fraction))
        self._weighing = Weighing.of(field)
        self._judging = _Judging(
            potentials.raw.astype(np.uint16),
            Requantiser.of(nodes["energy"], nodes["weight"].format.fraction + potentials.fraction),
            Requantiser.of(nodes["output"], CLIQUE_BITS + 1),
        )

    def passes(
        self, field: Field, given: Array, start: Array, lattice: Lattice, schedule: Schedule
    ) -> Iterator[Array]:
        """The picture after the single pass, or after each sweep."""
        dtype, missing = start.dtype, lattice.missing(start)
        given, start = given.astype(np.uint16, order="C"), bordered(start)
        weights, edges = weigh(start, missing, self._weighing)
        levels = field.level(every(field.pixel.high, 0)).raw.astype(np.int32)
        scene = _Scene(given, start, np.flatnonzero(edges), weights, levels)
        scratch = _Scratch.for_values(len(levels))

        picture = start[:, 1:-1, 1 : 1 + edges.shape[1]].copy()
        if not schedule.sweeps:
            unused = np.empty(0, np.int64)
            _search(picture, start, unused, unused, scene, self._judging, scratch)
            yield picture.astype(dtype)
        for sweep in schedule.run(field.path, (edges.size,)):
            # A whole number of the energy's LSBs is within the allowance if it is within its floor.
            fraction = field.path.nodes["energy"].format.fraction + sweep.trials.fraction
            price = int(sweep.trials.raw) * field.threshold**2
            allowance = field.allowance(sweep.temperature, sweep.luck.take(scene.sites, 0))
            allowance = allowance.padded(fraction)
            slack = allowance.raw // (price << allowance.fraction - fraction)
            before, proposals = bordered(picture[:1]), sweep.proposals[scene.sites]
            _search(picture, before, proposals, slack, scene, self._judging, scratch)
            yield picture.astype(dtype)


@inline
def _ring(planes: Array, component: int, y: int, x: int, sign: int) -> Any:
    """The five neighbours on one side of a pixel of bordered planes."""
    plane, row, beyond = np.uintp(component), np.uintp(y + 1), np.uintp(y + 1 - sign)
    first, middle, last = np.uintp(x + 1 + sign), np.uintp(x + 1), np.uintp(x + 1 - sign)
    return (
        planes[plane, row, first],
        planes[plane, beyond, first],
        planes[plane, beyond, middle],
        planes[plane, beyond, last],
        planes[plane, row, last],
    )


@inline
def _ends(ring: Any) -> Any:
    """One end of each clique: a direction to a lane."""
    ends = splat(0)
    for k in range(len(ring)):
        ends += load(SHARES, k * COUNT) * ring[k]
    return ends


@inline
def _around(planes: Array, y: int, x: int, sign: int, levels: Array) -> Any:
    a, b, c, d, e = _ring(planes, 0, y, x, sign)
    return _ends((levels[a], levels[b], levels[c], levels[d], levels[e]))


@inline
def _propose(values: Array, scene: _Scene, component: int, y: int, x: int, q: Requantiser) -> None:
    ahead = _ends(_ring(scene.start, component, y, x, 1))
    store(values, 1, requantise(ahead + _ends(_ring(scene.start, component, y, x, -1)), q))
    values[0] = scene.given[component, y, x]


@inline
def _energy(
    level: int, ahead: Any, behind: Any, weights: Array, rows: Array, tables: _Judging
) -> Any:
    level <<= CLIQUE_BITS
    store(rows, 0, min(abs(ahead - level) + abs(behind - level), len(tables.potentials) - 1))
    energy = np.int64(0)
    for k in range(COUNT):
        energy += np.int64(tables.potentials[rows[k]]) * np.int64(weights[k])
    return requantise(energy, tables.to_energy)


@kernel
def _search(
    picture: Array,
    before: Array,
    proposals: Array,
    slack: Array,
    scene: _Scene,
    tables: _Judging,
    scratch: _Scratch,
) -> None:
    """A sweep, given a proposal and a slack for each site; with none, the single pass."""
    values, rows, tried_at = scratch
    levels = scene.levels
    for site in range(len(scene.sites)):
        y, x = divmod(scene.sites[site], picture.shape[2])
        ahead, behind = _around(before, y, x, 1, levels), _around(before, y, x, -1, levels)
        weights = scene.weights[y, x]
        _propose(values, scene, 0, y, x, tables.to_output)
        if len(proposals):
            chosen = proposals[site]
            old = _energy(levels[picture[0, y, x]], ahead, behind, weights, rows, tables)
            new = _energy(levels[values[chosen]], ahead, behind, weights, rows, tables)
            if new - old > slack[site]:
                continue
        else:
            chosen, least = 0, _NEVER
            for index in range(CANDIDATES):
                if tried_at[values[index]] != site:
                    tried_at[values[index]] = site
                    energy = _energy(levels[values[index]], ahead, behind, weights, rows, tables)
                    if energy < least:
                        chosen, least = index, energy
        picture[0, y, x] = values[chosen]
        for component in range(1, len(picture)):
            _propose(values, scene, component, y, x, tables.to_output)
            picture[component, y, x] = values[chosen]
