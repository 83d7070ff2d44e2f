"""A fixed number of sweeps over the whole picture, each a stage of a pipeline.

Every pixel of a sweep sees its neighbours as the sweep before left them.
"""

from dataclasses import dataclass, replace

import numpy as np

from goldpel.blocks.core import Core, Memory, Setting, line_capacity, size_settings
from goldpel.blocks.method import Method
from goldpel.blocks.refine.edges import ALONG, NAMES, NO_EDGE, local_edges
from goldpel.blocks.refine.engine import estimate_node, value_bits
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, total, where
from goldpel.video.format import Stream

MOST_UNROLLED = 8


@dataclass(frozen=True)
class Unrolled:
    method: Method
    sweeps: int
    spacing: int
    """Of the known pixels."""
    threshold: int | None
    """With a sweep along edges: a gradient between neighbouring pixels votes above this."""

    def model(self, path: Datapath, picture: Signal) -> Signal:
        height, width = picture.raw.shape[-2:]
        is_known = np.logical_and.outer(
            *(np.arange(n) % self.spacing == 0 for n in (height, width))
        )
        for _ in range(self.sweeps):
            around = (picture.shifted(step, axis) for axis in (-1, -2) for step in (-1, 1))
            picture = where(is_known, picture, estimate_node(path, total(around) / 4))
        if self.threshold is not None:
            edges = self._edges(picture, self.threshold)
            path.cover("edge", lambda: {name: (edges == k).any() for k, name in enumerate(NAMES)})
            mean = estimate_node(path, _sum_along(picture, edges) / 2)
            picture = where(is_known | (edges == NO_EDGE), picture, mean)
        return path.output(picture, self.method.source_format)

    def _edges(self, picture: Signal, threshold: int) -> Array:
        """The first component decides, by its top 8 bits."""
        if not picture.raw.size:
            return np.empty(picture.raw.shape, np.uint8)
        unit = 1 << picture.fraction + self.method.source.depth - 8
        return np.asarray(local_edges((picture.raw[0] // unit).astype(np.int64) % 256, threshold))

    def core(self, frame: Stream) -> Core:
        nodes, count, width = self.method.nodes, len(frame.components), line_capacity(frame.width)
        bits, has_edges = value_bits(nodes["estimate"], frame.depth), self.threshold is not None
        radii = [1] * self.sweeps + [2] * has_edges
        about = (
            "A gradient between neighbouring pixels votes for an edge above this, in 8-bit levels"
        )
        return Core(
            "scale_unrolled",
            self.method.source_format,
            parameters={
                "COMPONENTS": count,
                "DEPTH": frame.depth,
                "MAX_WIDTH": width,
                "FACTOR": self.spacing,
                "SWEEPS": self.sweeps,
                "EDGES": has_edges,
                "ESTIMATE": nodes["estimate"],
                "OUTPUT": nodes["output"],
            },
            settings=size_settings(frame) | {"threshold": Setting(9, self.threshold or 0, about)},
            role="sweeps",
            line_buffers=[Memory(radius * (2 * count * bits + 1), width) for radius in radii],
            parts={"local_votes": has_edges},
            latency_lines=sum(radii),
        )


def _sum_along(picture: Signal, edges: Array) -> Signal:
    """Of each pixel's two neighbours along its edge."""

    def neighbour(down: int, across: int) -> Signal:
        return picture.shifted(down, -2).shifted(across)

    sums = [neighbour(down, across) + neighbour(-down, -across) for down, across in ALONG.tolist()]
    chosen = np.choose(edges, [each.raw for each in sums], mode="wrap")
    return replace(sums[0], raw=chosen).costing("mux_bits", NO_EDGE - 1)
