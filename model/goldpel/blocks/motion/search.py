"""A motion search as users choose it, and what it needs of the RTL's parameters and ports."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np

from goldpel.blocks.core import SidePort, Source
from goldpel.blocks.method import Window
from goldpel.blocks.motion import matching
from goldpel.blocks.motion.affine import PARAMETER_BITS, affine_vectors, estimate_affine
from goldpel.blocks.motion.interpolation import MODES
from goldpel.blocks.motion.layered import Layers
from goldpel.blocks.motion.scene import FOUR_FIELDS, QUARTERS, Scene, block_counts
from goldpel.blocks.motion.vector_file import open_vectors
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array
from goldpel.options import Options, Pair, integer, like, one_of, option, pair
from goldpel.video.format import Stream, VideoFormat

VECTOR_BITS = 12

# The values of the RTL's parameter SEARCH. Random vectors are supplied like any others.
_CODES = {"recursive": 0, "full": 1, "global": 2, "supplied": 3, "random": 3, "layered": 4}
SUPPLIED = _CODES["supplied"]

_LONGEST, _LONGEST_FULL = Pair(64, 16), Pair(15, 8)


def _draw_range(random: Random) -> Pair:
    return Pair(*(random.randint(0, random.choice([3, most])) for most in (64, 5)))


class SearchOptions(Options):
    search = option(
        one_of(*list(_CODES)[:-1]),
        None,
        "recursive, full, global, supplied or random",
        ("recursive", "recursive", "full", "global", "random"),
    )
    range = option(
        pair(integer(0, 64)), None, "the longest vector: 16x4, or for full 4x2", _draw_range
    )
    vectors: str | Path | None = option(
        str, None, "a .npy file, or an H.264 clip to read them from", names_file=True
    )
    seed = option(integer(0, 2**32 - 1), 0, "for search=random")

    @classmethod
    def draw(cls, random: Random) -> dict[str, object]:
        drawn = super().draw(random)
        if drawn.get("search") == "full":  # It is slow.
            drawn["range"] = Pair(random.randint(0, 3), random.randint(0, 2))
        if drawn.get("search") == "layered":
            drawn["halvings"] = random.randint(1, 2)
            drawn["interpolation"] = random.choice([*MODES, "modes", "modes"])
        return drawn


class FrameSearchOptions(SearchOptions):
    """Frames can also be searched in layers."""

    search = like(SearchOptions.search, parse=one_of(*_CODES))
    halvings = option(integer(0, 3), None, "for search=layered: to the searched layer; usually 2")
    interpolation = option(
        one_of("modes", *MODES),
        None,
        "for search=layered: repeat, smooth, ws1, ws2, or modes: the best for each block",
    )


class Matches(NamedTuple):
    vectors: Array
    """By block row and column: dx and dy, in quarters of the stream's pixels."""
    costs: Array
    bits: int | None = None
    """What a layered search needs to send, for a decoder to have the same vectors."""


class Search:
    """Finds each picture's vectors. Every stream has its own, from its first component."""

    def __init__(self, source: VideoFormat, options: SearchOptions, steps: int = 1) -> None:
        """Checks `options`, and settles in them the defaults that depend on one another.

        With 2 `steps`, vectors are half the motion: from midway between two frames to either.
        """
        name = options.vectors and str(options.vectors)
        options.settle(search="supplied" if name else "recursive")
        options.settle(range=Pair(4, 2) if options.search == "full" else Pair(16, 4))
        self.kind, self.range = options.search, options.range
        if name and self.kind != "supplied":
            raise GoldpelError(f"search={self.kind} reads no file; drop search or vectors")
        if self.kind == "supplied" and not name:
            raise GoldpelError("search=supplied needs a file; add vectors=FILE.npy")
        longest = _LONGEST_FULL if self.kind == "full" else _LONGEST
        if self.range.x > longest.x or self.range.y > longest.y:
            raise GoldpelError(f"search={self.kind} takes a range of up to {longest}; lower range")
        self._source, self._seed, self._steps = source, options.seed, steps
        self.layers = self._layers(options) if isinstance(options, FrameSearchOptions) else None
        self._file = open_vectors(name, source, self.range) if name else None
        if self._file:
            options.vectors = self._file.path

    def _layers(self, options: FrameSearchOptions) -> Layers | None:
        if self.kind != "layered":
            if given := [name for name, _ in options if name in ("halvings", "interpolation")]:
                raise GoldpelError(f"{given[0]} belongs to search=layered; add that, or drop it")
            return None
        if self._source.interlaced:
            raise GoldpelError("search=layered takes frames, not fields; choose another search")
        options.settle(halvings=2, interpolation="modes")
        size = Pair(self._source.width, self._source.height)
        return Layers(
            size, self.reach(self._source.streams[0]), options.halvings, options.interpolation
        )

    def blocks(self, stream: Stream) -> tuple[int, int]:
        return block_counts(stream.rows(0 if self._source.interlaced else None), stream.width)

    def reach(self, stream: Stream) -> Pair:
        """The range in a stream's own pixels."""
        spans = (self._steps * spacing for spacing in stream.spacing)
        return Pair(*(-(-longest // span) for longest, span in zip(self.range, spans, strict=True)))

    def __call__(
        self,
        window: Window[Array],
        pairs: Sequence[tuple[int, int]] = FOUR_FIELDS,
        path: Datapath | None = None,
    ) -> Matches:
        """Once for each picture, in order. For `global`, the first pair of times starts with 0."""
        stream, state, interlaced = window.stream, window.state, self._source.interlaced
        guides = {time: guide(window[time][0], stream.depth) for each in pairs for time in each}
        if self.layers:
            layer = self.layers.search(path or self.layers.usual_path, guides, pairs)
            state["vectors"] = planar((layer.coarser or layer).vectors)
            state["found"] = planar(np.dstack([layer.vectors, layer.modes]))
            return Matches(layer.vectors, layer.costs, layer.bits)
        scene = Scene.of(guides, pairs, self.reach(stream), interlaced)
        vectors = np.zeros((scene.rows, scene.columns, 2), np.int16)
        costs = np.empty((scene.rows, scene.columns), np.int32)
        if self.kind == "full":
            matching.search_fully(scene, vectors, costs)
        elif self.is_given:
            vectors[:] = self.given(stream, window.number)
            state["vectors"] = planar(vectors)
            matching.price(scene, vectors, costs)
        else:
            state["vectors"] = state.get("found", planar(np.zeros_like(vectors)))
            earlier, favoured = np.moveaxis(state["vectors"], 0, -1), np.empty((0, 0, 2), np.int64)
            if self.kind == "global":
                time = pairs[0][1]
                state["affine"] = estimate_affine(guides[0], guides[time], time, interlaced)
                favoured = affine_vectors(state["affine"], scene.rows, scene.columns)
            dice = matching.FIRST_DICE[window.parity or 0]
            matching.search_recursively(scene, vectors, costs, earlier, favoured, dice)
        state["found"] = planar(vectors)
        return Matches(vectors, costs)

    @property
    def is_given(self) -> bool:
        return self.kind in ("supplied", "random")

    def given(self, stream: Stream, picture: int) -> Array:
        vectors = self._file.read(picture) if self._file else self._random(picture)
        return scaled_to(stream, vectors, self._steps)

    def _random(self, picture: int) -> Array:
        """NumPy promises that a bit generator's raw stream never changes."""
        shape, limits = (*self.blocks(self._source.streams[0]), 2), QUARTERS * np.array(self.range)
        bits = np.random.PCG64([self._seed, picture]).random_raw(shape) >> np.uint64(32)
        return np.asarray(bits.astype(np.int64) % (2 * limits + 1) - limits)

    def parameters(self, stream: Stream) -> Mapping[str, int]:
        reach = self.reach(stream)
        return {"SEARCH": _CODES[self.kind], "RANGE_X": reach.x, "RANGE_Y": reach.y}

    def side_ports(self, stream: Stream) -> dict[str, SidePort]:
        rows, columns = self.blocks(stream)
        vectors = SidePort(VECTOR_BITS, width=columns, height=rows, components=("dx", "dy"))
        if self.layers and not stream.name:
            coarser = vectors._replace(width=-(-columns // 2), height=-(-rows // 2))
            coarser = coarser._replace(source=Source.COARSER_LAYERS)
            found = vectors._replace(is_input=False, components=("dx", "dy", "mode"))
            return {"vectors": coarser, "found": found}
        source = Source.OUTSIDE if self.is_given else Source.LAST_FOUND
        return {
            "vectors": vectors._replace(used=self.kind != "full", source=source),
            "affine": SidePort(
                PARAMETER_BITS, self.kind == "global", width=3, height=2, source=Source.FIRMWARE
            ),
            "found": vectors._replace(is_input=False, used=not self.is_given),
        }


def scaled_to(stream: Stream, vectors: Array, steps: int = 1) -> Array:
    """A chroma block takes the vector of the first luma block that it covers."""
    across, down = stream.spacing
    spans = np.array([across, down]) * steps
    return np.asarray((vectors[::down, ::across] + spans // 2) // spans)


def guide(plane: Array, depth: int) -> Array:
    """The top 8 bits. After an unquantised stage, samples are floats."""
    whole = np.rint(plane).astype(np.int64) if plane.dtype.kind == "f" else plane
    return whole >> depth - 8 if depth > 8 else whole


def planar(vectors: Array) -> Array:
    return np.moveaxis(vectors, -1, 0)
