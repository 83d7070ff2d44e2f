"""The line-shift model: each line is taken to be the line above it, moved sideways."""

import numpy as np

from goldpel.blocks.core import Product
from goldpel.blocks.deinterlace.base import Deinterlacer, Lines
from goldpel.blocks.deinterlace.local_fit import FRACTIONS, fit_pair, neighbourhood, sample_at
from goldpel.blocks.deinterlace.shift_kernel import fill_frame
from goldpel.blocks.method import Window
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, where

# Five columns say nothing of a shift that leaves them.
LINE_REACH = 2

# Added to the squared gradient, so that noise on a flat area does not steer.
DAMPING = 4


class Lsm(Deinterlacer):
    """The average along the shift between two lines, from a five-term least-squares fit."""

    name = "lsm"

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        above, below = lines(0, -1), lines(0, 1)
        return average_along(above, below, self.line_shift(path, above, below))

    def line_shift(self, path: Datapath, above: Signal, below: Signal) -> Signal:
        points = (neighbourhood(line, LINE_REACH) for line in (above, below))
        along, mixed = fit_pair(path, next(points), next(points), self.source.depth)
        shift = shift_node(path, -mixed, along + DAMPING, LINE_REACH)
        usable = abs(shift) < LINE_REACH
        path.cover(
            "line shift",
            lambda: {
                "left": (usable & (shift < 0)).any(),
                "right": (usable & (-shift < 0)).any(),
                "too far": not usable.all(),
            },
        )
        return where(usable, shift, 0)

    def kernel(self, window: Window[Array]) -> Array:
        no_arcs = np.empty((0, 0, 0, 4), np.int8)
        return fill_frame(window[0], window.parity or 0, window.stream.height, self.nodes, no_arcs)

    def products(self) -> list[Product]:
        term, shift = (self.nodes[name].format for name in ("term", "shift"))
        fit = [Product(term.signed_width, term.signed_width)] * 5
        return fit + [Product(self.source.depth + 2, shift.fraction + 2)] * 2


def shift_node(path: Datapath, across: Signal, down: Signal, limit: int) -> Signal:
    about = "how far a contour moves to the right for each line down"
    return path.quotient("shift", across, down, limit, 4, about, FRACTIONS)


def average_along(above: Signal, below: Signal, shift: Signal) -> Signal:
    rows = np.arange(above.raw.shape[-2])
    return (sample_at(above, rows, -shift) + sample_at(below, rows, shift)) / 2
