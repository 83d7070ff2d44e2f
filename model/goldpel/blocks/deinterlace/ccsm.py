"""The concentric circular shift model: arcs about a top corner stand in for the lines."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import ClassVar

import numpy as np

from goldpel.blocks.core import Core, Product, Setting
from goldpel.blocks.deinterlace.arcs import SINE_FRACTION, Arcs, arcs_about, points_on
from goldpel.blocks.deinterlace.base import FieldOptions, Lines
from goldpel.blocks.deinterlace.local_fit import (
    Gradients,
    fit_pair,
    mix,
    neighbourhood,
    pixels_at,
    split,
)
from goldpel.blocks.deinterlace.lsm import Lsm, average_along, shift_node
from goldpel.blocks.deinterlace.shift_kernel import fill_frame
from goldpel.blocks.method import Window
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp, median, minimum, total, where
from goldpel.options import number, one_of, option
from goldpel.video.format import Stream

ARC_REACH = 6
DISTANCE_FRACTION = 4

# The columns at which two lines are compared, to confirm a shift.
_WITNESSES = (-6, -3, 0, 3, 6)


class CcsmOptions(FieldOptions):
    arc_distance = option(
        number(Fraction(1, 2), Fraction(3, 2)),
        1,
        "from the missing pixel to each arc, in pixels; rounded to sixteenths",
        (0.5, 0.7, 1, 1.2, 1.5),
    )
    form = option(
        one_of("extended", "published"),
        "extended",
        "extended follows a contour out to the field's lines; published averages on the arcs",
        ("extended", "published"),
    )


class Ccsm(Lsm):
    """As lsm, but follows shallow edges by fitting arcs about a top corner where they suit."""

    name = "ccsm"
    options: CcsmOptions
    rows: ClassVar = {0: 4}

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        above, below = lines(0, -1), lines(0, 1)
        straight = average_along(above, below, self.line_shift(path, above, below))

        left, right = self._arcs(path, above.raw.shape, lines.parity)
        rows = np.arange(above.raw.shape[-2]) - lines.parity
        left_points, right_points = (points_on(path, lines.field, rows, a) for a in (left, right))
        left_factor, right_factor = _edge_factor(left_points), _edge_factor(right_points)
        line_factor = _edge_factor(neighbourhood(above, 1) + neighbourhood(below, 1))
        curved = minimum(left_factor, right_factor) < line_factor
        from_right = right_factor < left_factor
        arcs = Arcs(*(where(from_right, *pair) for pair in zip(right, left, strict=True)))
        points = [where(from_right, *pair) for pair in zip(right_points, left_points, strict=True)]
        gradients = fit_pair(path, points[:3], points[3:], self.source.depth)
        if self.is_published:
            corners = {"left corner": curved & ~from_right, "right corner": curved & from_right}
            cases = {"lines": ~curved, **corners}
            path.cover("model", lambda: {name: mask.any() for name, mask in cases.items()})
            return where(curved, _average_on_arcs(path, points, gradients), straight)
        shift = _shift_to_lines(path, arcs, gradients)

        # The arcs are interpolated from a field, so its own lines must bear out what they say.
        whole = split((2 * shift + 1) / 2)[0]
        confirmed = 2 * _mismatch(above, below, whole) < _mismatch(above, below, np.asarray(0))
        path.cover(
            "model",
            lambda: {
                "lines": not curved.all(),
                "left corner": (curved & confirmed & ~from_right).any(),
                "right corner": (curved & confirmed & from_right).any(),
                "unconfirmed": (curved & ~confirmed).any(),
            },
        )
        followed = median(above, below, average_along(above, below, shift))
        return where(curved & confirmed, followed, straight)

    def _arcs(self, path: Datapath, shape: tuple[int, ...], parity: int) -> list[Arcs]:
        """About the left corner, and the right one, for missing lines of this shape."""
        columns = np.broadcast_to(np.arange(shape[-1]), shape)
        down = np.broadcast_to(2 * np.arange(shape[-2])[:, None] + 1 - parity, shape)
        distance = Signal(np.asarray(self.distance), DISTANCE_FRACTION, 0, self.distance)
        return [arcs_about(path, columns[..., ::side], down, distance, side) for side in (1, -1)]

    def kernel(self, window: Window[Array]) -> Array:
        stream, parity = window.stream, window.parity or 0
        steps = self._arc_steps(stream, parity)
        return fill_frame(window[0], parity, stream.height, self.nodes, steps, self.is_published)

    def _arc_steps(self, stream: Stream, parity: int) -> Array:
        """The `Arcs` by corner, missing line and column."""
        if (stream.name, parity) not in self._steps:
            shape = stream.rows(1 - parity), stream.width
            corners = self._arcs(Datapath(self.nodes), shape, parity)
            steps = [np.stack([step.raw for step in arcs], axis=-1) for arcs in corners]
            self._steps[stream.name, parity] = np.array(steps, np.int8)
        return self._steps[stream.name, parity]

    @cached_property
    def _steps(self) -> dict[tuple[str, int], Array]:
        return {}

    @property
    def is_published(self) -> bool:
        return self.options.form == "published"

    def parameters(self) -> dict[str, int]:
        return {"PUBLISHED": True} if self.is_published else {}

    @property
    def distance(self) -> int:
        return round(self.options.arc_distance * (1 << DISTANCE_FRACTION))

    def settings(self) -> dict[str, Setting]:
        return {
            "arc_distance": Setting(
                1 + DISTANCE_FRACTION,
                self.distance,
                "From the missing pixel to each arc, in 16ths of a pixel",
            )
        }

    def products(self) -> list[Product]:
        depth, offset = self.source.depth, self.nodes["offset"].format.fraction
        points = 12 * [Product(depth + 2, offset + 2)] * 2 + 12 * [
            Product(depth + offset + 2, offset + 3)
        ]
        direction = 4 * [Product(2 * self.nodes["term"].format.signed_width + 4, offset + 3)]
        return 2 * super().products() + points + direction * (not self.is_published)

    def cores(self, stream: Stream) -> list[Core]:
        [core] = super().cores(stream)
        radial = 4 * [Product(DISTANCE_FRACTION + 2, SINE_FRACTION + 2)]
        return [replace(core, products=[*core.products, *radial])]


def _shift_to_lines(path: Datapath, arcs: Arcs, gradients: Gradients) -> Signal:
    """A contour runs along `radial - tangent * mixed / along`. Follow it to the lines."""
    along, mixed = gradients
    across = along * arcs.radial_x - mixed * arcs.tangent_x
    down = along * arcs.radial_y - mixed * arcs.tangent_y
    limit = 1 << ARC_REACH.bit_length()
    shift = shift_node(path, where(down < 0, -across, across), abs(down), limit)
    return clamp(shift, -ARC_REACH, ARC_REACH)


def _average_on_arcs(path: Datapath, points: list[Signal], gradients: Gradients) -> Signal:
    """Where the contour crosses the two arcs, or at their ends if it passes them by."""
    shift = clamp(shift_node(path, -gradients.mixed, gradients.along, 1), -1, 1)
    is_back, share = shift < 0, abs(shift)
    inner = mix(points[1], where(is_back, points[2], points[0]), share)
    outer = mix(points[4], where(is_back, points[3], points[5]), share)
    return (inner + outer) / 2


def _edge_factor(points: list[Signal]) -> Signal:
    """Least for the pair of arcs or lines that a contour crosses most squarely."""
    return total(abs(a - b) for a, b in zip(points[:3], points[3:], strict=True))


def _mismatch(above: Signal, below: Signal, shift: Array) -> Signal:
    rows = np.arange(above.raw.shape[-2])[:, None]
    return total(
        abs(pixels_at(above, rows, column - shift) - pixels_at(below, rows, column + shift))
        for column in _WITNESSES
    )
