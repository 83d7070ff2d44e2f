"""The planar shift model: the next field is taken to be the previous one, moved."""

from dataclasses import replace

import numpy as np

from goldpel.blocks.deinterlace.local_fit import (
    FRACTIONS,
    mix,
    neighbourhood,
    project,
    sample_at,
    term,
)
from goldpel.blocks.deinterlace.surfaces import Pair, Surface, Surfaces, with_cylinders
from goldpel.blocks.method import Window
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Signal, clamp, maximum, where

# Added to the squared gradients: along a straight edge, and on a flat area, they fix no motion.
DAMPING = 2

# The mismatch, in 8-bit levels, at which the motion is no longer believed at all.
RAMP = 32


def line_pairs(
    path: Datapath, window: Window[Signal], phase: Signal, has_cylinders: bool
) -> tuple[Signal, Signal]:
    """The frame at `phase`: the lines that the field has, and beside each the one that it lacks.

    Row r of each of the three fields belongs to pair r. At an odd height the last pair is whole.
    """
    rows = np.arange(window.stream.rows(0))
    depth, towards_missing = window.stream.depth, -1 if window.parity else 1

    def line(time: int, further: int = 0) -> Signal:
        return window[time].take(rows + further, -2)

    def estimate(value: Signal) -> Signal:
        return path.node("estimate", value, 2, "a candidate for a pixel", fractions=FRACTIONS)

    planes = Pair(*([line(time, further) for further in (-1, 0, 1)] for time in (-1, 1)))
    surfaces = Surfaces([planes], [])
    if has_cylinders:
        above, below = (line(0, further) for further in sorted((0, towards_missing)))
        surfaces = with_cylinders(path, planes, above, below)
    velocity = _velocity(path, surfaces, depth)
    about = "the motion from the field to the result's moment"
    lapse = where(surfaces.is_curved, 0, phase) if has_cylinders else phase
    drift = [
        clamp(path.node("drift", lapse * v, 4, about, fractions=FRACTIONS), -1, 1) for v in velocity
    ]

    def on_trajectory(time: int) -> Signal:
        across, down = (time * v - d for v, d in zip(velocity, drift, strict=True))
        if time == 0:
            return estimate(sample_at(window[0], rows, across, down / 2))
        ends = (_sample(pair[time > 0], across, down / 2) for pair in surfaces.pairs)
        return estimate(surfaces.chosen(ends))

    before, own, after = map(on_trajectory, (-1, 0, 1))

    # Where the ends of the trajectory disagree, this field and the next are mixed in place.
    unmoved = (
        estimate(mix(line(0), (line(1) + line(1, -towards_missing)) / 2, phase)),
        estimate(mix((line(0) + line(0, towards_missing)) / 2, line(1), phase)),
    )
    between = mix(before, after, (phase + 1) / 2)
    if has_cylinders:  # They complete this field, which is then mixed in place as well.
        completed = mix(estimate((before + after) / 2), estimate(line(1)), phase)
        own = where(surfaces.is_curved, unmoved[0], own)
        between = where(surfaces.is_curved, completed, between)
    moved = own, estimate(between)
    gap = abs(before - after)
    doubt = clamp((gap.shifted(-1) + 2 * gap + gap.shifted(1)) / 4 / (RAMP << depth - 8), 0, 1)
    about = "the share of the estimate that ignores motion"
    blend = clamp(path.node("blend", doubt, 6, about, fractions=FRACTIONS), 0, 1)
    path.cover("blend", lambda: blend.regions({"tracked": 0, "lost": 1}, "fading"))
    return mix(moved[0], unmoved[0], blend), mix(moved[1], unmoved[1], blend)


def _sample(surface: Surface, across: Signal, down: Signal) -> Signal:
    """From each pixel's own three rows, at most one row from the middle one."""
    *batch, height, width = surface[0].raw.shape
    stacked = np.stack([row.raw for row in surface], axis=-2).reshape(*batch, 3 * height, width)
    return sample_at(replace(surface[0], raw=stacked), 3 * np.arange(height) + 1, across, down)


def _velocity(path: Datapath, surfaces: Surfaces, depth: int) -> list[Signal]:
    """Across and down, from a nine-term fit to 5 columns by 3 rows of two surfaces."""
    sums = [[a + b for a, b in zip(*pair, strict=True)] for pair in surfaces.pairs]
    steps = [[b - a for a, b in zip(*pair, strict=True)] for pair in surfaces.pairs]

    def fitted(by_pair: list[list[Signal]], across: int, down: int, gain: int) -> Signal:
        """The gains bring every coefficient to 840 times its value."""
        projected = surfaces.chosen(
            project(neighbourhood(project(rows, down), 2), across) for rows in by_pair
        )
        return term(path, gain * projected / 1024, depth)

    x, y, t = fitted(sums, 1, 0, 14), fitted(sums, 0, 1, 42), fitted(steps, 0, 0, 28)
    xx, yy, xy = fitted(sums, 2, 0, 10), fitted(sums, 0, 2, 42), fitted(sums, 1, 1, 21)
    xt, yt = fitted(steps, 1, 0, 14), fitted(steps, 0, 1, 42)

    def tensor(thrice: Signal, damping: int = 0) -> Signal:
        about = "the mean product of two of the polynomial's gradients"
        return path.node("tensor", thrice / 4 + damping, 0, about, fractions=range(-8, 9))

    # Over the 30 points, the means of x, y and t squared are 2, 2 / 3 and 1.
    gxx = tensor(3 * x * x + 24 * xx * xx + 2 * xy * xy + 3 * xt * xt, DAMPING)
    gyy = tensor(3 * y * y + 6 * xy * xy + 8 * yy * yy + 3 * yt * yt, DAMPING)
    gxy = tensor(3 * x * y + 12 * xx * xy + 4 * xy * yy + 3 * xt * yt)
    gxt = tensor(3 * x * t + 12 * xx * xt + 2 * xy * yt)
    gyt = tensor(3 * y * t + 6 * xy * xt + 4 * yy * yt)

    # Cramer's rule. A row of a field is two lines of a frame.
    determinant = maximum(gxx * gyy - gxy * gxy, 0)
    about = "pixels across, and frame lines down, in one field's time"
    across, down = (
        clamp(path.quotient("velocity", part, determinant, 1, 4, about, FRACTIONS), -1, 1)
        for part in (gxy * gyt - gyy * gxt, 2 * (gxy * gxt - gxx * gyt))
    )
    ends = {"backward": -1, "none": 0, "forward": 1}
    path.cover("motion across", lambda: across.regions(ends, "between"))
    path.cover("motion down", lambda: down.regions(ends, "between"))
    return [across, down]
