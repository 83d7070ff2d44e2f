"""What motion-compensated converters share: vectors between two frames."""

from dataclasses import replace
from random import Random
from typing import Any, ClassVar

import numpy as np

from goldpel.blocks.core import Core, Source, line_capacity
from goldpel.blocks.method import BUSY_CLOCKS, Window
from goldpel.blocks.motion import resources
from goldpel.blocks.motion.interpolation import MODES, NODES
from goldpel.blocks.motion.layered import Layers
from goldpel.blocks.motion.scene import BLOCK_ROWS, QUARTERS
from goldpel.blocks.motion.search import (
    SUPPLIED,
    VECTOR_BITS,
    FrameSearchOptions,
    Search,
    planar,
    scaled_to,
)
from goldpel.blocks.retime.base import RetimeOptions, Retimer
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal
from goldpel.options import integer, one_of, option, pair
from goldpel.video.format import Stream, VideoFormat

_SEARCHES = ("recursive", "layered", "supplied", "random")


class MotionRetimeOptions(RetimeOptions, FrameSearchOptions):
    search = option(
        one_of(*_SEARCHES),
        None,
        "recursive, layered, supplied or random",
        ("recursive", "layered", "random"),
    )
    range = option(
        pair(integer(0, 64)),
        "32x12",
        "the longest vector, in pixels for each frame",
        lambda random: [random.randint(0, random.choice([3, most])) for most in (64, 16)],
    )
    layers = option(
        one_of("last", "all"),
        None,
        "for search=layered: those that the core searches; last takes the others' result on a port",
    )

    @classmethod
    def draw(cls, random: Random) -> dict[str, object]:
        drawn = super().draw(random)
        if drawn.get("search") == "layered" and random.random() < 0.5:
            drawn |= {"layers": "all", "range": [random.randint(0, most) for most in (12, 6)]}
        return drawn


class Compensated(Retimer):
    """Only the main stream is searched. Sub-sampled chroma is supplied with its vectors."""

    options: MotionRetimeOptions
    mixes_components = True
    clocks_per_pixel = 10

    steps: ClassVar[int]
    """1 if the blocks are the later frame's; 2 if they lie midway, with half the motion."""

    def configure(self) -> VideoFormat:
        result = super().configure()
        if self.options.halvings == 0:
            raise GoldpelError("with no halving there is nothing to interpolate; give 1 to 3")
        self.search = Search(self.source, self.options, self.steps)
        if self.options.layers and not self.search.layers:
            raise GoldpelError("layers belongs to search=layered; add that, or drop it")
        return result

    @property
    def _own_layers(self) -> list[Layers]:
        """The coarser layers that the core searches itself, the finest first."""
        layers = self.search.layers
        return layers.coarser_layers if layers and self.options.layers == "all" else []

    def vectors(self, path: Datapath, window: Window[Any], earlier: Array, later: Array) -> Array:
        """Call it once for each output: the search runs again each time, from its last result."""
        stream, shared = window.stream, window.shared
        if not earlier.size:
            if self.search.layers:
                self.search.layers.declare(path)
            return np.zeros((*self.search.blocks(stream), 2), np.int64)
        if stream.name:
            vectors = scaled_to(stream, shared["vectors"])
        elif not self.search.is_given:
            pair = replace(window, pictures={-1: earlier, self.steps - 1: later})
            found = self.search(pair, [(-1, self.steps - 1)], path)
            shared["vectors"] = found.vectors.astype(np.int64)
            window.state[BUSY_CLOCKS] = sum(layer.clocks for layer in self._own_layers)
            return np.asarray(shared["vectors"])
        elif np.array_equal(earlier, later):  # As at the end of a clip, where a file has none.
            vectors = shared["vectors"] = np.zeros((*self.search.blocks(stream), 2), np.int64)
        else:
            vectors = shared["vectors"] = self.search.given(stream, window.number + 1)
        window.state["vectors"] = planar(vectors)
        return vectors.astype(np.int64)

    def vector_signals(self, stream: Stream, vectors: Array) -> list[Signal]:
        """dx and dy, in pixels."""
        limits = (QUARTERS * reach for reach in self.search.reach(stream))
        return [
            Signal(raw[None], 2, -most, most)
            for raw, most in zip(planar(vectors), limits, strict=True)
        ]

    def searching_core(self, module: str, stream: Stream) -> Core:
        """`plain_core`, with what `frame_motion` adds."""
        core, ports = self.plain_core(module, stream), self.search.side_ports(stream)
        searches = not (stream.name or self.search.is_given)
        parameters = {
            **{
                n: value
                for n, value in core.parameters.items()
                if n.lower() not in (*NODES, "mode_map")
            },
            "MAX_WIDTH": line_capacity(stream.width),
            **self.search.parameters(stream),
        }
        if stream.name:
            parameters["SEARCH"] = SUPPLIED
        elif layers := self.search.layers:
            parameters["LAYER_NODES"] = tuple(self.nodes[name] for name in NODES)
            parameters["MODES"] = sum(1 << MODES.index(mode) for mode in layers.allowed)
        own_layers = self._own_layers if searches else []
        if own_layers:
            parameters["HALVINGS"] = len(own_layers)
        used = {
            "vectors": ports["vectors"]._replace(used=not own_layers),
            "found": ports["found"]._replace(used=searches),
        }
        if stream.name and not self.search.is_given:
            used["vectors"] = used["vectors"]._replace(source=Source.MAIN_FOUND)
        core = replace(core, parameters=parameters, side_ports=used)

        width, reach = line_capacity(stream.width), self.search.reach(stream).y
        reaches = reach, reach * (self.steps - 1)
        if searches and self.search.layers:
            core = resources.with_layered_search(core, self.nodes, reaches, width)
            ranges, pixel = [n.reach.y for n in own_layers], len(stream.components) * stream.depth
            core = resources.with_coarse_layers(core, self.nodes, ranges, self.steps, pixel, width)
        elif searches:
            core = resources.with_candidate_search(core, "recursive", reaches, width)
        rows_ahead = reach // BLOCK_ROWS + 3 if searches else 1
        return resources.adding(core, [resources.block_row(2 * VECTOR_BITS, width, rows_ahead)])
