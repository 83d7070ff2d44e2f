"""The memories, multipliers and logic that the parts in `rtl/motion` add to a core."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from goldpel.blocks.core import Core, Memory, Product
from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH, COST_FRACTION, MOVED_FRACTION
from goldpel.blocks.motion.search import VECTOR_BITS
from goldpel.fixed.node import Node
from goldpel.options import Pair

_GUIDE_BITS = 8
COST_BITS = _GUIDE_BITS + COST_FRACTION


def adding(
    core: Core, memories: Sequence[Memory], products: Sequence[Product] = (), **parts: int
) -> Core:
    return replace(
        core,
        line_buffers=[*core.line_buffers, *memories],
        products=[*core.products, *products],
        parts=Counter(core.parts) + Counter(parts),
    )


def block_row(bits: int, width: int, rows: int = 1) -> Memory:
    return Memory(bits, rows * width // BLOCK_WIDTH)


def with_ring(core: Core, bits: int, banks: int, lines: int, width: int) -> Core:
    """A `row_ring`: each bank has one RAM for the even columns and one for the odd."""
    ram = Memory(bits, -(-lines // banks) * width // 2)
    return adding(core, [ram] * 2 * banks, rings=1, ring_rams=2 * banks, ring_bits=2 * banks * bits)


def with_moved_window(core: Core, bits: int, taps: int, reach: int, ahead: int, width: int) -> Core:
    return with_ring(core, bits, taps + 1, taps + 1 + 2 * reach + ahead, width)


def with_block_cost(core: Core, reaches: Sequence[int], width: int) -> Core:
    for reach in reaches:
        core = with_moved_window(core, _GUIDE_BITS, BLOCK_ROWS, reach, BLOCK_ROWS, width)
    return core


def with_candidate_search(core: Core, kind: str, reaches: Sequence[int], width: int) -> Core:
    """`reaches` are in rows, one for each picture that is compared."""
    chooses = kind in ("recursive", "global")
    rows = [block_row(2 * VECTOR_BITS, width)] * (1 + chooses)
    core = with_block_cost(core, reaches, width)
    return adding(core, rows, candidate_searches=chooses, affine_fields=kind == "global")


def with_full_search(core: Core, reach: Pair, reaches: Sequence[int], width: int) -> Core:
    trials, sum_bits = (2 * reach.x + 1) * (2 * reach.y + 1), COST_BITS - MOVED_FRACTION + 1
    lines = [Memory(_GUIDE_BITS * max(2 * rows, 1), width) for rows in reaches]
    core = replace(core, other_memories=[block_row(trials * sum_bits, width)])
    return adding(core, lines, trials=trials)


def with_layered_search(
    core: Core, nodes: Mapping[str, Node], reaches: Sequence[int], width: int
) -> Core:
    direction, smoothed = nodes["direction"].format.signed_width, nodes["smoothed"].format
    block = nodes["length"].format.fraction + 8 + 2 * direction + 2 * VECTOR_BITS
    agreement = 2 * nodes["correlation"].format.fraction + 5
    link = nodes["link"].format.fraction + 5
    vector = max(smoothed.signed_width - smoothed.fraction, VECTOR_BITS - 1)
    vector += max(smoothed.fraction, 2)
    pulls = [Product(5, vector), Product(link, vector + link + 1), Product(link, vector)]
    selects = 3 * [Product(5, 5)]  # A part-select multiplies its index by its stride.
    products = [*6 * [Product(direction, direction)], Product(agreement, agreement), *2 * pulls]
    core = with_block_cost(core, reaches, width)
    lines = [block_row(3 * block, width // 2)]
    return adding(
        core, lines, products + selects, layered_searches=1, layered_bits=block + 4 * smoothed.width
    )


def with_coarse_layers(
    core: Core, nodes: Mapping[str, Node], ranges: Sequence[int], steps: int, pixel: int, width: int
) -> Core:
    """`ranges` are in lines, for each layer below the frames themselves, the finest first."""
    for finer, reach in enumerate(ranges):
        waiting = (ranges[-1] + 16 << len(ranges) - finer) - 19
        lines = [Memory(_GUIDE_BITS if finer else pixel, waiting * width), Memory(72, width)]
        core = adding(core, 2 * lines, 2 * 9 * [Product(9, 12), Product(14, 12)])
        width, reaches = width // 2, (reach, reach * (steps - 1))
        if finer + 1 < len(ranges):
            core = with_layered_search(core, nodes, reaches, width)
        else:
            core = with_candidate_search(core, "recursive", reaches, width)  # Of a like size.
    return core
