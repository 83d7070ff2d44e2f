"""How a method describes its RTL: which module, with what parameters, settings and tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from goldpel.fixed.format import Format
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array
from goldpel.video.format import Stream

SIZE_BITS = 14
LANES = (1, 2, 4, 8)
"""The pixels that a beat can hold."""


@dataclass(frozen=True)
class Call:
    """A parameter's value that a function in one of the RTL's packages builds."""

    function: str
    arguments: tuple[int, ...]


class Setting(NamedTuple):
    """A run-time input, which the core latches at start of frame."""

    bits: int
    value: int
    about: str = ""
    """Its register's description."""

    @classmethod
    def row(cls, values: Sequence[int], bits: int, about: str = "") -> "Setting":
        """Several values in two's complement, the first lowest."""
        packed = sum(value % (1 << bits) << k * bits for k, value in enumerate(values))
        return cls(len(values) * bits, packed, about)


FIRST_BANK = Setting(1, 0, "The bank of its tables that is in use")


def size_settings(stream: Stream, prefix: str = "", which: str = "a") -> dict[str, Setting]:
    return {
        f"{prefix}width": Setting(SIZE_BITS, stream.width, f"Pixels in {which} line"),
        f"{prefix}height": Setting(SIZE_BITS, stream.height, f"Lines in {which} frame"),
    }


def interlaced_setting(interlaced: bool) -> Setting:
    return Setting(1, interlaced, "Frames come as two fields")


def frame_settings(stream: Stream, interlaced: bool) -> dict[str, Setting]:
    """Those of a core whose pictures keep their size."""
    return size_settings(stream) | {"interlaced": interlaced_setting(interlaced)}


# A setting is a sized number. A tuple is packed 32 bits to an element, the first lowest.
Parameter = int | str | Format | Node | Call | Setting | tuple[Node | Call, ...]

CAPACITIES = (
    "MAX_WIDTH",
    "MAX_STEP",
    "FIFO_DEPTH",
    "MAX_HEIGHT",
    "MAX_BLOCKS",
    "SLOT_BITS",
    "MAX_COLUMNS",
    "MAX_ROWS",
)
"""Parameters that only set limits: a larger value gives the same results."""


class Memory(NamedTuple):
    width: int
    depth: int


class Product(NamedTuple):
    """A multiplier, by its operands' widths."""

    first: int
    second: int
    weight: int | None = None
    """The second operand, if fixed settings make it a constant."""
    is_signed: bool = True
    live_bits: int | None = None
    """Of the second operand, if it comes from a table: those that fixed settings ever set."""
    fixed_second: int | None = None
    """The width that the second operand shrinks to with fixed settings, if it does."""
    is_narrow: bool = False
    """With fixed settings it is made of adders."""

    @classmethod
    def of(cls, first: Format, second: Format, weight: int | None = None) -> "Product":
        if first.signed or second.signed:
            return cls(first.signed_width, second.signed_width, weight)
        return cls(first.width, second.width, weight, is_signed=False)

    def pieces(self) -> list["Product"]:
        """As `multiplier` cuts it: 17 bits and a sign at a time."""
        first, second = (
            [min(n - k, 18) for k in range(0, n - 1, 17)] for n in (self.first, self.second)
        )
        return [Product(a, b) for a in first for b in second]


class Source(Enum):
    """What feeds a side input in a system that stands alone."""

    OUTSIDE = auto()
    """It is data of the user's, such as a mask or a decoder's vectors."""
    NEWEST = auto()
    """The store sends the whole first window, and then each later window's newest picture."""
    LAST_FOUND = auto()
    """The vectors that the core last gave."""
    MAIN_FOUND = auto()
    """Those that the main stream's core gives, scaled."""
    LAST_OUTPUT = auto()
    SWEEP = auto()
    """What the core has just given on `to_store`."""
    CUT_DETECTOR = auto()
    FIRMWARE = auto()
    METER = auto()
    """The core's `meter` sees each picture, which meanwhile waits in a store."""
    COARSER_LAYERS = auto()
    """Nothing: the core has to search those itself."""


class Bus(NamedTuple):
    """An AXI4 master, `m_axi`, with the inputs `base` and `m_axi_aresetn`, and `memory_error`."""

    data_bits: int
    size: Callable[[Mapping[str, Any]], int]
    """The bytes that it uses, from the core's parameters."""
    bytes_per_second: Fraction


class SidePort(NamedTuple):
    """A further port, `s_axis_NAME` or `m_axis_NAME`, to or from firmware or a store.

    For each input picture it carries the raw `window.state[NAME]` that the model leaves: one value,
    or any number of pictures of this shape. A beat has at most 64 bits.
    """

    bits: int
    used: bool = True
    """If not, the generated top ties it off."""
    is_input: bool = True
    width: int = 1
    height: int = 1
    components: tuple[str, ...] = ("value",)
    sees_dropped: bool = True
    """Whether an input also carries something for a picture that gives no output."""
    source: Source = Source.OUTSIDE


class Link(NamedTuple):
    """Words from the core of a stage's main stream to that of its chroma.

    Both have the ports `s_NAME` and `m_NAME`, each with `_data`, `_valid` and `_ready`.
    """

    name: str
    bits: int


@dataclass(frozen=True)
class Table:
    """A two-bank RAM: one row of raw `entries` to a word, the first entry lowest."""

    entries: Array
    format: Format
    copies: int = 1
    """One for each place that reads it."""
    serves_one_lane: bool = False
    reached: tuple[int, int] = (0, 1)
    """The first row that fixed settings read, and the stride to the next."""

    @property
    def _reached_entries(self) -> Array:
        first, stride = self.reached
        return self.entries[first::stride]

    @property
    def fixed_entries(self) -> Array:
        return self._reached_entries % (1 << self.format.width)

    @property
    def used_format(self) -> Format:
        """The narrowest part of `format` that holds every entry that fixed settings read."""
        entries = self._reached_entries
        common = int(np.gcd.reduce(entries, axis=None))
        zeros = min(max((common & -common).bit_length() - 1, 0), max(self.format.fraction, 0))
        low, high = int(entries.min()) >> zeros, int(entries.max()) >> zeros
        return Format.covering(low, high, self.format.fraction - zeros)

    @property
    def word_bits(self) -> int:
        return int(self.entries.shape[1]) * self.format.width

    @property
    def address_bits(self) -> int:
        return 1 + (len(self.entries) - 1).bit_length()

    @property
    def memory(self) -> Memory:
        return Memory(self.word_bits, 1 << self.address_bits)

    @property
    def words(self) -> list[int]:
        return [Setting.row(row, self.format.width).value for row in self.entries.tolist()]

    def to_hex(self) -> str:
        return "".join(f"{word:0{-(-self.word_bits // 4)}x}\n" for word in self.words)


@dataclass(frozen=True)
class Core:
    """One module with a video stream in and one out.

    A table `t` adds the parameter `T_FILE` and the write port `t_we`, `t_addr` and `t_data`.
    """

    module: str
    result: Format
    """Of each component that it gives."""
    parameters: Mapping[str, Parameter]
    settings: Mapping[str, Setting]
    tables: Mapping[str, Table] = field(default_factory=dict)
    side_ports: Mapping[str, SidePort] = field(default_factory=dict)
    link: Link | None = None
    meter: "Core | None" = None
    bus: Bus | None = None
    has_hold: bool = False
    """It takes a side port's pictures on their own, unless its input `hold` is high."""
    role: str = ""
    """Tells it from a method's other cores."""
    line_buffers: Sequence[Memory] = ()
    other_memories: Sequence[Memory] = ()
    products: Sequence[Product] = ()
    parts: Mapping[str, int] = field(default_factory=dict)
    """Amounts of logic that the model's arithmetic does not show, for the estimate of cost."""
    is_serial: bool = False
    """It takes its model's operations in turn through one datapath, so their number is no cost."""
    latency_lines: int = 0
    """Input lines that arrive before the first output line can start."""
    busy_clocks: int = 0
    """At most how long it works on any picture without moving a beat."""
    lane_parameters: Mapping[str, int] | None = None
    """What it needs besides PIXELS to take several pixels a clock; None if it cannot."""
    most_lanes: int = 4
    """If it can."""
    fixed_parameters: Mapping[str, Parameter] | None = None
    """What it needs besides FIXED to shrink when its settings are constants; None if it cannot."""

    def widened(self, lanes: int) -> "Core":
        if lanes == 1:
            return self
        return replace(
            self,
            parameters={**self.parameters, "PIXELS": lanes, **(self.lane_parameters or {})},
            line_buffers=[Memory(m.width * lanes, m.depth // lanes) for m in self.line_buffers],
            tables={
                name: replace(table, copies=lanes) if table.serves_one_lane else table
                for name, table in self.tables.items()
            },
            products=[*self.products] * lanes,
        )

    @property
    def line_buffer_bits(self) -> int:
        return sum(memory.width * memory.depth for memory in self.line_buffers)


def line_capacity(width: int) -> int:
    """The MAX_WIDTH to build with. Block RAMs are 512 words deep or more, in powers of two."""
    return max(512, 1 << (width - 1).bit_length())


def band_memory(word_bits: int, band: int, reach: int, width: int) -> Memory:
    """That of a `band_store`, whose lines are a power of two."""
    return Memory(word_bits, line_capacity(width) << max(band + 2 * reach - 1, 1).bit_length())


def loss_marks(side: int, reach: int, width: int) -> Memory:
    """That of a `loss_finder`."""
    cells, rows = -(-line_capacity(width) // side), -(-reach // side) + 1
    return Memory(1, 1 << sum(max((count - 1).bit_length(), 1) for count in (cells, rows)))
