"""The engine, faster. Every function of one value is a table, which the model fills."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.mrf.annealing import Schedule
from goldpel.blocks.mrf.cliques import CLIQUE_BITS, Lattice
from goldpel.blocks.mrf.curves import GREATEST_CONTRAST, every
from goldpel.blocks.mrf.field import Field
from goldpel.blocks.mrf.weighing_kernel import Weighing, bordered, weigh
from goldpel.fixed.lanes import LANES, inline, kernel, load, splat, store
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array

_NEVER = 1 << 62


class _Judging(NamedTuple):
    potentials: Array
    to_energy: Requantiser
    to_output: Requantiser
    directions: int
    shares: Array
    """As the geometry's, in rows of whole vectors."""


class _Scene(NamedTuple):
    given: Array
    start: Array
    sites: Array
    weights: Array
    levels: Array


class _Scratch(NamedTuple):
    values: Array
    ahead: Array
    behind: Array
    rows: Array
    tried_at: Array
    """The last site at which each value was judged: candidates often share one."""

    @classmethod
    def for_values(cls, count: int, lanes: int) -> "_Scratch":
        ends = np.empty((2, lanes), np.int32)
        return cls(
            np.empty(1 + lanes, np.uint16),
            ends[0],
            ends[1],
            np.empty(lanes, np.uint32),
            np.full(count, -1),
        )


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
            count := field.geometry.count,
            np.pad(field.geometry.shares, ((0, 0), (0, -count % LANES))),
        )

    def passes(
        self, field: Field, given: Array, start: Array, lattice: Lattice, schedule: Schedule
    ) -> Iterator[Array]:
        """The picture after the single pass, or after each sweep."""
        dtype, missing = start.dtype, lattice.missing(given, start).reshape(start.shape[-2:])
        first = bordered(given if lattice.trusts else start)
        given, start = given.astype(np.uint16, order="C"), bordered(start)
        weights, edges = weigh(start, missing, self._weighing)
        levels = field.level(every(field.pixel.high, 0)).raw.astype(np.int32)
        scene = _Scene(given, start, np.flatnonzero(edges), weights, levels)
        scratch = _Scratch.for_values(len(levels), self._judging.shares.shape[1])

        picture = first[:, 1:-1, 1 : 1 + edges.shape[1]].copy()
        if not schedule.sweeps:
            unused = np.empty(0, np.int64)
            _search(picture, first, unused, unused, scene, self._judging, scratch)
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
def _ends(ring: Any, shares: Array, first: int) -> Any:
    """One end of each clique from direction `first` on: a direction to a lane."""
    ends = splat(0)
    for k in range(len(ring)):
        ends += load(shares, k * shares.shape[1] + first) * ring[k]
    return ends


@inline
def _around(
    ends: Array, planes: Array, y: int, x: int, sign: int, levels: Array, shares: Array
) -> None:
    a, b, c, d, e = _ring(planes, 0, y, x, sign)
    for first in range(0, len(ends), LANES):
        store(
            ends,
            first,
            _ends((levels[a], levels[b], levels[c], levels[d], levels[e]), shares, first),
        )


@inline
def _propose(
    values: Array, scene: _Scene, component: int, y: int, x: int, tables: _Judging
) -> None:
    ahead, behind = _ring(scene.start, component, y, x, 1), _ring(scene.start, component, y, x, -1)
    for first in range(0, tables.directions, LANES):
        both = _ends(ahead, tables.shares, first) + _ends(behind, tables.shares, first)
        store(values, 1 + first, requantise(both, tables.to_output))
    values[0] = scene.given[component, y, x]


@inline
def _energy(level: int, weights: Array, scratch: _Scratch, tables: _Judging) -> Any:
    level <<= CLIQUE_BITS
    for first in range(0, tables.directions, LANES):
        both = abs(load(scratch.ahead, first) - level) + abs(load(scratch.behind, first) - level)
        store(scratch.rows, first, min(both, len(tables.potentials) - 1))
    energy = np.int64(0)
    for eight in range(0, tables.directions, 8):  # A fixed count unrolls.
        for offset in range(8):
            k = np.uintp(eight + offset)
            energy += np.int64(tables.potentials[scratch.rows[k]]) * np.int64(weights[k])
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
    values, tried_at, levels = scratch.values, scratch.tried_at, scene.levels
    for site in range(len(scene.sites)):
        y, x = divmod(scene.sites[site], picture.shape[2])
        _around(scratch.ahead, before, y, x, 1, levels, tables.shares)
        _around(scratch.behind, before, y, x, -1, levels, tables.shares)
        weights = scene.weights[y, x]
        _propose(values, scene, 0, y, x, tables)
        if len(proposals):
            chosen = proposals[site]
            old = _energy(levels[picture[0, y, x]], weights, scratch, tables)
            new = _energy(levels[values[chosen]], weights, scratch, tables)
            if new - old > slack[site]:
                continue
        else:
            chosen, least = 0, _NEVER
            for index in range(tables.directions + 1):
                if tried_at[values[index]] != site:
                    tried_at[values[index]] = site
                    energy = _energy(levels[values[index]], weights, scratch, tables)
                    if energy < least:
                        chosen, least = index, energy
        picture[0, y, x] = values[chosen]
        for component in range(1, len(picture)):
            _propose(values, scene, component, y, x, tables)
            picture[component, y, x] = values[chosen]
