"""The refinement itself.

Blocks are taken in raster order. A block is refined in a window with a margin around it, and then
only its own lost pixels are kept; to later blocks they are as good as known.
"""

from typing import NamedTuple

import numpy as np

from goldpel.blocks.refine.edges import ALONG, NO_EDGE, vote, winner
from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.signal import Array
from goldpel.fixed.stepwise import Step, settle

KNOWN, LOST, FILLED = range(3)
STARTS = ("zero", "least", "mean", "given")
_ZERO, _LEAST, _MEAN, _GIVEN = range(4)
_ACROSS, _DOWN = 0, 4

# Less than an LSB, and enough to stop a sweep in floating point.
_NO_CHANGE = 1e-6

# Upper bounds on the RTL's clocks.
_SHORTEST_ROW, _CLOCKS_PER_PASS, _CLOCKS_PER_BLOCK = 10, 32, 64


class Plan(NamedTuple):
    block: int
    margin: int
    spacing: int
    start: int
    sweeps: int
    edge_sweeps: int
    threshold: int
    depth: int


class Record(NamedTuple):
    """For a watcher. The first two are empty if there is none."""

    sums: Array
    """What each lost pixel last gave to the node `estimate`, and what came out."""
    estimates: Array
    endings: Array
    """How many runs of sweeps settled, and how many met the cap."""
    edges: Array


class _Window(NamedTuple):
    """Pixels are numbered in raster order."""

    values: Array
    sums: Array
    sites: Array
    """The lost pixels' numbers, each followed by those of its four neighbours."""


@cached(nogil=True)
def refine(
    planes: Array,
    states: Array,
    plan: Plan,
    fraction: int,
    to_estimate: Step,
    to_output: Step,
    record: Record,
) -> int:
    """Fills in `planes`, and returns a bound on the RTL's clocks."""
    count, height, width = planes.shape
    most = (plan.block + 2 * plan.margin) ** 2
    values, sums = np.empty((count, most), planes.dtype), np.empty((count, most), planes.dtype)
    sites, clocks = np.empty((most, 5), np.uintp), 0
    for top in range(0, height, plan.block):
        for left in range(0, width, plan.block):
            clocks += _CLOCKS_PER_BLOCK
            bottom, right = min(top + plan.block, height), min(left + plan.block, width)
            if not _has_losses(states, top, left, bottom, right):
                continue
            y0, x0 = max(top - plan.margin, 0), max(left - plan.margin, 0)
            y1, x1 = min(bottom + plan.margin, height), min(right + plan.margin, width)
            pixels, near = planes[:, y0:y1, x0:x1], states[y0:y1, x0:x1]
            window = _Window(
                values, sums, sites[: _load(values, sites, pixels, near, plan, fraction)]
            )

            _link(window.sites, near, _ACROSS, _DOWN)
            passes = 5 + _sweep(window, plan.sweeps, to_estimate, record)
            edge = dominant_edge(pixels[0], near, plan) if plan.edge_sweeps else NO_EDGE
            record.edges[edge] += 1
            if edge != NO_EDGE:
                _link(window.sites, near, edge, edge)
                passes += _sweep(window, plan.edge_sweeps, to_estimate, record)
            clocks += passes * ((y1 - y0 + 3) * max(x1 - x0, _SHORTEST_ROW) + _CLOCKS_PER_PASS)

            for y in range(top, bottom):
                for x in range(left, right):
                    if states[y, x] == LOST:
                        states[y, x], at = FILLED, (y - y0) * (x1 - x0) + x - x0
                        for c in range(count):
                            planes[c, y, x] = settle(values[c, at], to_output)
                            if record.sums.size:
                                record.sums[c, y, x] = sums[c, at]
                                record.estimates[c, y, x] = values[c, at]
    return clocks


@helper()
def _has_losses(states: Array, top: int, left: int, bottom: int, right: int) -> bool:
    found = False
    for y in range(top, bottom):
        for x in range(left, right):
            found |= states[y, x] == LOST
    return found


@helper()
def _load(values: Array, sites: Array, pixels: Array, states: Array, plan: Plan, bits: int) -> int:
    """Copies a window, with its lost pixels at their start. Returns how many those are."""
    rows, columns = states.shape
    lost = 0
    for c in range(len(pixels)):
        lost, total, least = 0, 0, 1 << plan.depth
        for y in range(rows):
            for x in range(columns):
                values[c, y * columns + x] = pixels[c, y, x] * (1 << bits)
                if states[y, x] == LOST:
                    sites[lost, 0], lost = y * columns + x, lost + 1
                else:
                    total, least = total + int(pixels[c, y, x]), min(least, int(pixels[c, y, x]))
        if plan.start == _ZERO:
            start = 0
        elif lost == states.size:
            start = 1 << plan.depth - 1
        else:
            start = least if plan.start == _LEAST else total // (states.size - lost)
        if plan.start != _GIVEN:
            for site in range(lost):
                values[c, sites[site, 0]] = start << bits
    return lost


@helper()
def _link(sites: Array, states: Array, first: int, second: int) -> None:
    """A neighbour beyond the window gives way to the opposite one or, failing that, the pixel."""
    rows, columns = states.shape
    for site in range(len(sites)):
        own = np.intp(sites[site, 0])
        y, x = own // columns, own % columns
        for pair in range(2):
            edge = second if pair else first
            down, across = ALONG[edge, 0], ALONG[edge, 1]
            ahead = 0 <= y + down < rows and 0 <= x + across < columns
            behind = 0 <= y - down < rows and 0 <= x - across < columns
            step = down * columns + across
            sites[site, 1 + 2 * pair] = own + (step if ahead else -step if behind else 0)
            sites[site, 2 + 2 * pair] = own + (-step if behind else step if ahead else 0)


@helper()
def _sweep(window: _Window, cap: int, to_estimate: Step, record: Record) -> int:
    """Gauss-Seidel sweeps, until one changes nothing. Returns how many there were."""
    values, sums, sites = window
    for sweep in range(cap):
        changed = False
        for c in range(len(values)):
            for k in range(len(sites)):
                total = values[c, sites[k, 1]] + values[c, sites[k, 2]]
                total += values[c, sites[k, 3]] + values[c, sites[k, 4]]
                estimate, own = settle(total, to_estimate), sites[k, 0]
                changed |= abs(estimate - values[c, own]) > _NO_CHANGE
                values[c, own], sums[c, own] = estimate, total
        if not changed:
            record.endings[0] += 1
            return sweep + 1
    record.endings[1] += 1
    return cap


@helper()
def dominant_edge(plane: Array, states: Array, plan: Plan) -> int:
    """An index into ALONG. Each square of four known pixels votes."""
    votes, u, drop = np.zeros(NO_EDGE, np.int64), plan.spacing, plan.depth - 8
    for y in range(states.shape[0] - u):
        for x in range(states.shape[1] - u):
            if states[y, x] | states[y, x + u] | states[y + u, x] | states[y + u, x + u] == KNOWN:
                falling = (int(plane[y, x]) >> drop) - (int(plane[y + u, x + u]) >> drop)
                rising = (int(plane[y, x + u]) >> drop) - (int(plane[y + u, x]) >> drop)
                vote(votes, falling, rising, plan.threshold)
    return int(winner(votes))
