"""A search of the coarsest layer alone, whose vectors are interpolated to the finer ones."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from goldpel.blocks.method import Window
from goldpel.blocks.motion import matching
from goldpel.blocks.motion.interpolation import MODE_BITS, MODES, interpolate
from goldpel.blocks.motion.scene import BLOCK_WIDTH, QUARTERS, Scene, block_counts
from goldpel.blocks.scale.wavelet import Wavelet
from goldpel.fixed.datapath import Datapath, Elaboration
from goldpel.fixed.node import Precision
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Pair
from goldpel.video.format import VideoFormat

_INTERPOLATING_CLOCKS = 600


class Layer(NamedTuple):
    vectors: Array
    """By block row and column: dx and dy, in quarters of the layer's pixels."""
    costs: Array
    modes: Array
    bits: int
    """The side information of this layer and the coarser ones."""
    coarser: "Layer | None"


class Layers:
    def __init__(self, size: Pair, reach: Pair, halvings: int, interpolation: str) -> None:
        self.reach, self.allowed = reach, [m for m in MODES if interpolation in (m, "modes")]
        self._size, self._coarser = size, None
        if halvings:
            self._halving = Wavelet(VideoFormat(*size), {"factor": Fraction(1, 2)}, Precision())
            size, reach = (Pair(-(-pair.x // 2), -(-pair.y // 2)) for pair in (size, reach))
            self._coarser = Layers(size, reach, halvings - 1, interpolation)

    @property
    def coarser_layers(self) -> list["Layers"]:
        return [self._coarser, *self._coarser.coarser_layers] if self._coarser else []

    @property
    def clocks(self) -> int:
        """At most, for the RTL to find this layer's vectors."""
        trials = (2 * self.reach.x + 1) * (2 * self.reach.y + 1) + 2 * 9
        each = _INTERPOLATING_CLOCKS if self._coarser else BLOCK_WIDTH * trials + 64
        return each * math.prod(block_counts(self._size.y, self._size.x))

    def declare(self, path: Datapath) -> None:
        """Give an elaboration the nodes."""
        if self._coarser:
            interpolate(path, self._coarser.signal(np.empty((0, 0, 2), np.int64)))
            self._show(path, np.empty((0, 0), np.int64))

    @cached_property
    def usual_path(self) -> Datapath:
        self.declare(elaboration := Elaboration(Precision()))
        return Datapath(elaboration.finish())

    def signal(self, vectors: Array) -> Signal:
        most = QUARTERS * max(self.reach)
        return Signal(np.moveaxis(vectors, -1, 0).astype(np.int64), 2, -most, most)

    def search(
        self, path: Datapath, guides: Mapping[int, Array], pairs: Sequence[tuple[int, int]]
    ) -> Layer:
        scene = Scene.of(guides, pairs, self.reach, interlaced=False)
        vectors = np.zeros((scene.rows, scene.columns, 2), np.int16)
        costs = np.empty((scene.rows, scene.columns), np.int32)
        if not self._coarser:
            matching.search_fully(scene, vectors, costs)
            matching.refine(scene, vectors, costs)
            return Layer(vectors, costs, np.zeros_like(costs), coded_bits(vectors), None)
        halves = {time: self._halved(plane) for time, plane in guides.items()}
        coarser = self._coarser.search(path, halves, pairs)
        fine = np.rint(interpolate(path, self._coarser.signal(coarser.vectors)).raw)
        limits = QUARTERS * np.array(self.reach)
        fine = np.moveaxis(fine, 1, -1)[:, : scene.rows, : scene.columns].clip(-limits, limits)
        candidates = np.ascontiguousarray(fine, np.int16)
        prices = np.full(candidates.shape[:-1], np.iinfo(np.int32).max, np.int32)
        for mode in map(MODES.index, self.allowed):
            matching.price(scene, candidates[mode], prices[mode])
        modes = prices.argmin(axis=0)  # Of equals, the first.
        self._show(path, modes)
        path.cover("mode", lambda: {m: (modes == MODES.index(m)).any() for m in self.allowed})
        bits = int(np.take(MODE_BITS, modes).sum()) if len(self.allowed) > 1 else 0
        vectors = np.choose(modes[..., None], candidates)
        return Layer(vectors, prices.min(axis=0), modes, coarser.bits + bits, coarser)

    def _halved(self, plane: Array) -> Array:
        window = Window(self._halving.source.streams[0], None, {0: plane[None].astype(np.uint8)})
        return np.asarray(self._halving.kernel(window)).squeeze(0)

    def _show(self, path: Datapath, modes: Array) -> None:
        about = "a block's choice: " + ", ".join(f"{k} {mode}" for k, mode in enumerate(MODES))
        path.node("mode_map", Signal(modes[None], 0, 0, 3), 0, about, fractions=range(1))


def coded_bits(vectors: Array) -> int:
    """Each vector less the one before it, in signed exponential-Golomb codes."""
    steps = np.diff(vectors.reshape(-1, 2).astype(np.int64), axis=0, prepend=0)
    return int((2 * np.frexp(np.abs(steps))[1] + 1).sum())
