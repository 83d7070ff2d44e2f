"""A design's ports.

A stage that reads other pictures in time, or changes their rate, takes them from a store outside
the design. If it is not the first stage, the design is cut there: the stage before it writes to
the store through more output ports.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from goldpel.blocks.core import LANES, SidePort
from goldpel.errors import GoldpelError, choose
from goldpel.fixed.edges import Margins
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain
from goldpel.video.clip import Picture
from goldpel.video.format import Stream, VideoFormat
from goldpel.video.packing import interleave, packed_stream

TABLE_KINDS = ("files", "constants", "loaded")


@dataclass(frozen=True)
class Interface:
    """How a design meets the outside. None of it changes a sample."""

    top_fid: int = 0
    """The value of `fid` that marks a top field."""
    pixels_per_clock: int = 1
    packed: bool = False
    """Whether 4:2:2 and 4:2:0 cross its ports as one stream."""
    control: bool = False
    """Whether its settings and tables are behind an AXI4-Lite port."""
    output_pixels_per_clock: int | None = None
    """Of the result, in a core of the user's that changes the number."""
    tables: str = "files"
    """Where the tables' contents come from: one of `TABLE_KINDS`."""
    system: bool = False
    """Whether it stands alone: live video goes in, and its stores and their loops are inside."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "tables", choose("kind of tables", self.tables, TABLE_KINDS))
        if self.tables == "loaded":
            object.__setattr__(self, "control", True)
        if self.tables == "constants" and self.control:
            raise GoldpelError(
                "constant tables cannot be written; with --control, give --tables loaded"
            )
        if self.top_fid not in (0, 1):
            raise GoldpelError(f"top_fid is {self.top_fid}; give 0 or 1")
        for lanes in (self.pixels_per_clock, self.output_lanes):
            if lanes not in LANES:
                raise GoldpelError(f"pixels_per_clock is {lanes}; give 1, 2, 4 or 8")
        if self.output_lanes == self.pixels_per_clock:  # So that equal interfaces compare equal.
            object.__setattr__(self, "output_pixels_per_clock", None)

    @property
    def output_lanes(self) -> int:
        given = self.output_pixels_per_clock
        return self.pixels_per_clock if given is None else given


@dataclass(frozen=True)
class Port:
    """Carries the pictures that enter stage `stage`, `offset` later in time.

    The chain's result is what would enter the stage after the last.
    """

    is_input: bool
    suffix: str
    stage: int
    offset: int
    format: VideoFormat
    stream: Stream
    lanes: int = 1
    side: str = ""
    """If set, the port carries instead this item of the stream's state."""
    sees_dropped: bool = True
    """Whether it carries something for a picture that gives no output."""

    @property
    def has_fid(self) -> bool:
        return not (self.offset or self.side)

    @property
    def name(self) -> str:
        return ("s_axis" if self.is_input else "m_axis") + self.suffix

    @property
    def bits(self) -> int:
        return self.lanes * len(self.stream.components) * self.stream.depth

    @property
    def is_packed(self) -> bool:
        return not self.side and self.stream not in self.format.streams

    def border(self, by_plane: Mapping[int, Margins]) -> Margins:
        """In this port's own lines and pixels."""
        borders = []
        for stream in self.format.streams if self.is_packed else [self.stream]:
            across, down = stream.spacing if self.is_packed else (1, 1)
            top, bottom, left, right = Margins.widest(*(by_plane[k] for k in stream.planes))
            borders.append(Margins(top * down, bottom * down, left * across, right * across))
        return Margins.widest(*borders)

    def samples(self, picture: Picture) -> Array:
        if self.is_packed:
            return interleave(self.format, picture.streams)
        return picture.streams[self.format.streams.index(self.stream)]


def video_ports(chain: Chain, interface: Interface) -> list[Port]:
    def streams(format: VideoFormat) -> tuple[Stream, ...]:
        packs = interface.packed and len(format.streams) > 1
        return (packed_stream(format),) if packs else format.streams

    lanes, ports = interface.pixels_per_clock, []
    for stage, method in enumerate(chain.methods):
        if stage and (interface.system or not method.needs_store):
            continue
        for stream in streams(method.source):
            own = suffix(stream.name, store_name(stage))
            if stage:
                ports.append(Port(False, own, stage, 0, method.source, stream, lanes))
            for offset in (0,) if interface.system else (0, *method.neighbours):
                name = own + suffix(time_name(offset))
                ports.append(Port(True, name, stage, offset, method.source, stream, lanes))
    last, lanes = len(chain.methods), interface.output_lanes
    return ports + [
        Port(False, suffix(stream.name), last, 0, chain.result, stream, lanes)
        for stream in streams(chain.result)
    ]


def side_port(
    owner: str, name: str, side: SidePort, stage: int, at: tuple[VideoFormat, Stream]
) -> Port:
    source, stream = at
    stream = replace(stream, components=side.components, depth=side.bits)
    stream = replace(stream, width=side.width, height=side.height)
    sees_dropped = side.is_input and side.sees_dropped
    return Port(side.is_input, suffix(owner, name), stage, 0, source, stream, 1, name, sees_dropped)


def store_name(stage: int) -> str:
    return f"store{stage}" if stage else ""


def time_name(offset: int) -> str:
    return f"{'prev' if offset < 0 else 'next'}{abs(offset)}" if offset else ""


def suffix(*parts: str) -> str:
    return "".join(f"_{part}" for part in parts if part)
