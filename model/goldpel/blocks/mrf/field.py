"""The engine's datapath: direction weights, edge labels, candidates and their energies.

The first component decides. The others take the same candidate as it does.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goldpel.blocks.mrf.annealing import DRAW_BITS, UNITS, Schedule, Sweep
from goldpel.blocks.mrf.cliques import Geometry, Lattice
from goldpel.blocks.mrf.curves import Curves
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.format import Format
from goldpel.fixed.signal import Array, Signal, total, where

# Added to each window's sum of squares, in 8-bit levels, so that a perfect edge has a logarithm.
NOISE_FLOOR = 32

GREATEST_THRESHOLD = 255


def find_threshold(known: Array, depth: int) -> int:
    """The least of the greatest tenth of the steps along the lines, in whole 8-bit levels."""
    steps = np.abs(np.diff(known.astype(np.int32))) >> depth - 8
    at_least = np.bincount(steps.ravel(), minlength=GREATEST_THRESHOLD + 1)[::-1].cumsum()
    return max(GREATEST_THRESHOLD - int(np.argmax(10 * at_least >= steps.size)), 1)


def _component(picture: Signal, index: int = 0) -> Signal:
    return picture.map(lambda raw: raw[..., index : index + 1, :, :])


def flags(mask: Array) -> Signal:
    return Signal(mask.astype(np.int64), 0, 0, 1)


@dataclass(frozen=True)
class Field:
    """The model for one picture."""

    path: Datapath
    pixel: Format
    geometry: Geometry
    sharpness: int
    threshold: int

    @cached_property
    def curves(self) -> Curves:
        return Curves(self.path, self.sharpness)

    def solve(
        self, given: Signal, start: Signal, lattice: Lattice, schedule: Schedule
    ) -> tuple[Signal, Array]:
        """Improves `start`, with `given` as a further candidate. Also gives the edge map."""
        weights, direction = self._weigh(_component(start))
        edges = _continues(direction, self.geometry) & lattice.missing(given.raw, start.raw)
        about = "1 where a missing pixel lies on an edge, and so is searched"
        self.path.node("edge_map", flags(edges), 0, about, fractions=range(1))
        directions = range(self.geometry.count)
        self.path.cover("edge", lambda: {str(k): (direction[edges] == k).any() for k in directions})

        candidates = [given, *self._averages(start)]
        picture = given if lattice.trusts else start
        if not schedule.sweeps:
            return where(edges, self._least(candidates, picture, weights), picture), edges
        for sweep in schedule.run(self.path, direction.shape):
            picture = where(edges, self._step(candidates, picture, weights, sweep), picture)
        return picture, edges

    def _square(self, difference: Signal) -> Signal:
        about = "the change across a pixel in one direction, in 8-bit levels"
        variation = self._in_levels(abs(difference))
        # The kernel ranks a sum and its direction in 31 bits.
        fractions = range(3 if self.geometry.count <= 16 else 2)
        variation = self.path.node("variation", variation, 1, about, fractions=fractions)
        return variation * variation

    def level(self, plane: Signal) -> Signal:
        threshold = Signal(np.asarray(self.threshold), 0, 1, GREATEST_THRESHOLD)
        scale = self.path.reciprocal("inverse", threshold, 16, "of the threshold, once a picture")
        level = self._in_levels(plane) * scale
        return self.path.node("level", level, 7, "a sample over the threshold", fractions=range(12))

    def allowance(self, temperature: Signal, luck: Signal) -> Signal:
        """Metropolis's rule accepts a rise in energy, times the threshold squared, up to this."""
        return temperature * UNITS * (-self.curves.log2(luck) + DRAW_BITS)

    def _in_levels(self, samples: Signal) -> Signal:
        return samples / (1 << self.pixel.integer - 8)

    def _weigh(self, plane: Signal) -> tuple[Signal, Array]:
        """Each pixel's weights, and its best direction. Ties go to the first."""
        geometry = self.geometry
        ahead, behind = geometry.cliques(plane)
        squares = self._square(ahead - behind)
        sums = [_box(squares, window.radius) + NOISE_FLOOR for window in geometry.windows]

        # From the smallest window up: each stands unless its best three directions are scattered.
        chosen, direction, used = sums[-1], np.asarray(0), np.asarray(len(sums) - 1)
        for w in reversed(range(len(sums))):
            seen = np.flatnonzero(geometry.seen[w])
            ranked = seen[np.argsort(sums[w].raw[..., seen, :, :], axis=-3, kind="stable")]
            best, runners_up = ranked[..., :1, :, :], ranked[..., 1:3, :, :]
            if w == len(sums) - 1:
                direction = best
                continue
            scatter = geometry.apart(best, runners_up).max(axis=-3, keepdims=True)
            textured = scatter > geometry.scatters[w]
            chosen = where(textured, chosen, sums[w])
            direction, used = np.where(textured, direction, best), np.where(textured, used, w)
        names = ["broad", *(f"{2 * w.radius + 1} wide" for w in geometry.windows[1:-1]), "narrow"]
        self.path.cover("window", lambda: {name: (used == w).any() for w, name in enumerate(names)})

        logs = self.curves.log2(chosen)
        least = logs.map(lambda raw: np.take_along_axis(raw, direction, axis=-3))
        is_seen = geometry.seen[used, np.arange(geometry.count)[:, None, None]]
        return where(is_seen, self.curves.weight(logs - least), 0), direction

    def _averages(self, picture: Signal) -> list[Signal]:
        """For each direction, the mean of its clique's ends."""
        planes = (_component(picture, c) for c in range(picture.raw.shape[-3]))
        means = [
            self.path.output(total(self.geometry.cliques(plane)) / 2, self.pixel).raw
            for plane in planes
        ]
        return [Signal.of(raw, self.pixel) for raw in np.moveaxis(np.stack(means, -3), -4, 0)]

    def _energy(self, candidate: Signal, around: tuple[Signal, Signal], weights: Signal) -> Signal:
        level = self.level(_component(candidate))
        terms = weights * self.curves.potential(total(abs(end - level) for end in around) / 2)
        summed = terms.raw.sum(axis=-3, keepdims=True)
        energy = Signal(summed, terms.fraction, 0, self.geometry.count * terms.high)
        about = "a candidate's weighted potentials, summed, in units of gamma"
        return self.path.node("energy", energy, 12, about, fractions=range(25))

    def _least(self, candidates: list[Signal], picture: Signal, weights: Signal) -> Signal:
        """The single pass. Ties go to the first."""
        around = self.geometry.cliques(self.level(_component(picture)))
        best, least = candidates[0], self._energy(candidates[0], around, weights)
        for candidate in candidates[1:]:
            energy = self._energy(candidate, around, weights)
            better = energy < least
            best, least = where(better, candidate, best), where(better, energy, least)
        return best

    def _step(
        self, candidates: list[Signal], picture: Signal, weights: Signal, sweep: Sweep
    ) -> Signal:
        """One sweep. Each pixel sees its neighbours as the last sweep left them."""
        around = self.geometry.cliques(self.level(_component(picture)))
        tried = Signal.of(np.choose(sweep.proposals, [c.raw for c in candidates]), self.pixel)
        rise = self._energy(tried, around, weights) - self._energy(picture, around, weights)
        price = sweep.trials * self.threshold**2
        refused = self.allowance(sweep.temperature, sweep.luck) < rise * price
        self.path.cover(
            "rise", lambda: {"refused": refused.any(), "accepted": (~refused & (-rise < 0)).any()}
        )
        return where(refused, picture, tried)


def _box(values: Signal, radius: int) -> Signal:
    """Sums over the part of a window that lies inside the picture."""
    for axis in (-2, -1):
        values = total([values.shifted(k, axis, True) for k in range(-radius, radius + 1)])
    return values


def _continues(direction: Array, geometry: Geometry) -> Array:
    """Whether the next whole pixels either way along a pixel's direction have it too, or nearly."""
    height, width = direction.shape[-2:]
    rows, columns = np.indices((height, width))
    down, across = np.moveaxis(geometry.steps[direction], -1, 0)
    flat = direction.reshape(*direction.shape[:-2], height * width)

    def agrees(sign: int) -> Array:
        y, x = (
            (rows + sign * down).clip(0, height - 1),
            (columns + sign * across).clip(0, width - 1),
        )
        there = np.take_along_axis(flat, (y * width + x).reshape(flat.shape), axis=-1)
        return geometry.apart(there.reshape(direction.shape), direction) <= 1

    return agrees(1) & agrees(-1)
