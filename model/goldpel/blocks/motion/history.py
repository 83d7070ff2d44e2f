"""The latest pictures, which a core keeps in a memory of its own to fetch blocks from.

Each arrives once, on the side port `ahead`, and earlier than on the video ports. So the search for
one output runs while the output before it is given.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from goldpel.blocks.core import Bus, Core, Memory, SidePort, Source, line_capacity
from goldpel.blocks.method import Method, Window
from goldpel.blocks.motion import pyramid
from goldpel.blocks.motion.search import VECTOR_BITS, guide
from goldpel.fixed.signal import Array
from goldpel.options import Pair, integer, option, pair
from goldpel.video.format import Stream

SLOTS = 8
_WORD_PIXELS, _LINE_PIXELS = 16, 32
_CACHED_LINES = 512

# Pixels that are read for each one, as measured on real video. Noise takes several times as many.
_SEARCH_READS, _FOLLOWER_READS = 5, 7

WORD_BITS = 2 * VECTOR_BITS + 2
"""Of what a search tells its followers: a vector, or what kind of picture comes next."""


def range_option(default: str) -> Any:
    return option(
        pair(integer(0, 240)),
        default,
        "the longest vector, in pixels from one picture to the next",
        lambda random: [random.randint(0, random.choice([3, 20, most])) for most in (70, 30)],
    )


@dataclass(frozen=True)
class Kept:
    samples: Array
    depth: int

    @cached_property
    def pyramid(self) -> list[Array]:
        return pyramid.pyramid_of(guide(self.samples[0], self.depth))


def remember(window: Window[Array], rows: int) -> dict[int, Kept]:
    """By offset in time. Call it for every picture, in order.

    Only the first window is taken whole. Later ones add their newest picture, so at the ends of a
    clip the stand-ins may be others than the window's own.
    """
    state, offsets = window.state, sorted(window.pictures)
    is_new = state.get("remembered") != window.number
    arriving = [window[at][:, :rows] for at in (offsets[-1:] if "kept" in state else offsets)]
    state["ahead"], state["remembered"] = arriving * is_new, window.number
    kept = [*state.get("kept", ()), *(Kept(each, window.stream.depth) for each in state["ahead"])]
    state["kept"] = kept[-len(offsets) :]
    return dict(zip(offsets, state["kept"], strict=True))


def _search_clocks(size: Pair, reach: Pair) -> int:
    """More than a core takes to search a picture, however slow a bench's memory is."""
    counts = [np.prod(pyramid.block_counts(size.y, size.x, k)) for k in range(pyramid.LEVELS)]
    tries = np.prod([2 * -(-longest >> pyramid.LEVELS - 1) + 1 for longest in reach])
    return int(40 * (15 * sum(counts) + tries * counts[-1]))


def with_history(
    core: Core, method: Method, stream: Stream, rows: int, main: Pair, reach: Pair | None
) -> Core:
    """`core`, with its memory and one `row_fetch`; and with the search, if it has a `reach`.

    `main` is the size of the pictures that are searched.
    """
    width, pixel = line_capacity(stream.width), len(stream.components) * stream.depth
    height = max(1 << (rows - 1).bit_length(), 64)
    cell = max(1 << (pixel - 1).bit_length(), 8)
    blocks = [int(np.prod(pyramid.block_counts(main.y, main.x, level))) for level in range(3)]
    capacities = {
        "MAX_WIDTH": width,
        "MAX_HEIGHT": height,
        "MAX_BLOCKS": max(1 << (blocks[1] + blocks[2] - 1).bit_length(), 512),
    }
    memories = [
        *_fetch_memories(pixel),
        Memory(WORD_BITS, capacities["MAX_BLOCKS"] // 2),
        Memory(2 * VECTOR_BITS, width // 8),
    ]
    if reach:
        memories += [*2 * _fetch_memories(8), Memory(2 * VECTOR_BITS, capacities["MAX_BLOCKS"])]
        memories += [Memory(2 * VECTOR_BITS, width // 8), Memory(9, width), Memory(8, width // 2)]
    ranges = {"RANGE_X": reach.x, "RANGE_Y": reach.y} if reach else {}
    ahead = SidePort(stream.depth, True, True, stream.width, rows, stream.components)
    return replace(
        core,
        parameters={**core.parameters, **capacities, **ranges},
        side_ports={"ahead": ahead._replace(source=Source.NEWEST)},
        bus=Bus(
            _WORD_PIXELS * cell,
            lambda built: SLOTS * 2 * built["MAX_WIDTH"] * built["MAX_HEIGHT"] * cell // 8,
            _passes(method, bool(reach)) * stream.width * rows * cell / 8,
        ),
        has_hold=True,
        busy_clocks=_search_clocks(main, reach) if reach else 0,
        other_memories=[*core.other_memories, *memories],
        parts={**core.parts, "pyramid_searches": bool(reach), "fetched_bits": pixel},
    )


def _passes(method: Method, searches: bool) -> Fraction:
    """How often a second a picture's worth of pixels crosses the bus."""
    pictures = method.source.rate * len(method.source.parities)
    reads = _SEARCH_READS * searches + _FOLLOWER_READS
    return pictures * (1 + Fraction(searches, 3) + reads / method.timing.period)


def _fetch_memories(pixel_bits: int) -> list[Memory]:
    """The cache's eight banks, its tags, and the queues of rows and of misses."""
    banks = 8 * [Memory(_LINE_PIXELS // 8 * pixel_bits, _CACHED_LINES)]
    return [*banks, *2 * [Memory(57, 512)], Memory(45, 128), Memory(30, 128)]
