"""How memories and products fall into an FPGA's blocks, by the rules that Yosys follows.

These are the steps in a design's cost: one more bit can take another block RAM or multiplier.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

from goldpel.blocks.core import Memory

_BYTE = 9  # A block RAM's write enables each cover so many bits.
_MUX_PRICE, _ROM_BIT_PRICE = 0.5, 1 / 16


@dataclass(frozen=True)
class _Cell:
    """One shape of a RAM cell. Synthesis takes whichever gives the least price."""

    width: int
    depth: int
    price: float
    block_rams: int = 0
    luts: int = 0


def _shapes(bits: int, widths: tuple[int, ...], price: int, blocks: int) -> list[_Cell]:
    return [_Cell(width, bits >> width.bit_length() - 1, price, blocks) for width in widths]


_WIDTHS = (1, 2, 4, 9, 18, 36)
_RAM_CELLS = {
    "ecp5": [_Cell(4, 16, 4, luts=6), *_shapes(1 << 14, _WIDTHS, 128, 1)],
    "xilinx7": [
        *(_Cell(6, 32, 8, luts=4), _Cell(3, 64, 8, luts=4)),
        *_shapes(1 << 14, _WIDTHS, 129, 1),
        *_shapes(1 << 15, (*_WIDTHS, 72), 257, 2),
    ],
}


@lru_cache(4096)
def place_memory(memory: Memory, family: str, is_rom: bool = False) -> Counter[str]:
    """Its block RAMs, and the features of the logic that it takes besides."""
    width, depth = memory
    if family == "asic":
        return Counter({"rom_bits" if is_rom else "ram_bits": width * depth})
    in_logic = {"rom_bits" if is_rom else "register_file_bits": width * depth}
    ways = [(width * depth * (_ROM_BIT_PRICE if is_rom else 1), in_logic)]
    for cell in (cell for cell in _RAM_CELLS[family] if cell.block_rams or not is_rom):
        slices = math.ceil(depth / cell.depth)
        # Slices can lie side by side in one cell, as long as each has its own write enables.
        enabled = 1 if is_rom else min(cell.width, _BYTE) if cell.block_rams else cell.width
        count = math.ceil(math.ceil(width / enabled) * enabled * slices / cell.width)
        muxes = width * (slices - 1)
        price = count * cell.price + _MUX_PRICE * (muxes + slices * (slices > 1 and not is_rom))
        used = {"block_rams": count * cell.block_rams, "ram_luts": count * cell.luts}
        ways.append((price, used | {"ram_mux_bits": muxes, "read_bits": width * bool(cell.luts)}))
    return Counter(min(ways, key=lambda way: way[0])[1])


def multipliers_for(first: int, second: int, is_signed: bool, family: str) -> int:
    """For a product of so many bits. Logic serves for a piece that is one bit wide."""
    if family == "ecp5":
        return math.prod(math.ceil((bits - 1) / 18) for bits in (first, second))
    narrower, wider = sorted(bits + (not is_signed) for bits in (first, second))
    if min(first, second) < 2 or first + second < 9:
        return 0
    # Each piece but the top one gives up a bit to its sign.
    return math.prod(
        1 + max(math.ceil((n - most) / 17), 0) for n, most in ((wider, 25), (narrower, 18))
    )
