"""A chain as hardware: its cores, and the ports that join them to the outside.

Each stream has its own row of cores. A stage that reads other pictures in time, or changes their
rate, takes them from a store outside the design. If it is not the first stage, the row is cut
there: the stage before it writes to the store through one more output port.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from goldpel.blocks.core import Core, Setting, Table
from goldpel.errors import GoldpelError
from goldpel.pipeline.chain import Chain
from goldpel.video.format import Stream, VideoFormat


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


@dataclass(frozen=True)
class Instance:
    name: str
    core: Core
    stream: Stream
    stage: int


@dataclass(frozen=True)
class Hardware:
    chain: Chain
    top_fid: int = 0
    """The value of `fid` that marks a top field."""

    def __post_init__(self) -> None:
        if self.top_fid not in (0, 1):
            raise GoldpelError(f"top_fid is {self.top_fid}; give 0 or 1")

    @cached_property
    def instances(self) -> list[Instance]:
        return [
            Instance(f"{method.block}{stage}{suffix(stream.name, core.role)}", core, stream, stage)
            for stage, method in enumerate(self.chain.methods)
            for stream in method.source.streams
            for core in method.cores(stream)
        ]

    @cached_property
    def ports(self) -> list[Port]:
        methods, ports = self.chain.methods, []
        for stage, method in enumerate(methods):
            if stage and not method.needs_store:
                continue
            store = f"store{stage}" if stage else ""
            for stream in method.source.streams:
                if store:
                    name = suffix(stream.name, store)
                    ports.append(Port(False, name, stage, 0, method.source, stream))
                for offset in (0, *method.neighbours):
                    name = suffix(stream.name, store, time_name(offset))
                    ports.append(Port(True, name, stage, offset, method.source, stream))
        for instance in self.instances:
            source = methods[instance.stage].source
            for name, side in instance.core.side_ports.items():
                if side.used:
                    stream = replace(instance.stream, components=side.components, depth=side.bits)
                    stream = replace(stream, width=side.width, height=side.height)
                    where = suffix(instance.name, name), instance.stage, 0, source
                    sees_dropped = side.is_input and side.sees_dropped
                    ports.append(Port(side.is_input, *where, stream, name, sees_dropped))
        result = self.chain.result
        return ports + [
            Port(False, suffix(stream.name), len(methods), 0, result, stream)
            for stream in result.streams
        ]

    @cached_property
    def settings(self) -> dict[str, Setting]:
        return {f"{i.name}_{n}": s for i in self.instances for n, s in i.core.settings.items()}

    @cached_property
    def tables(self) -> dict[str, Table]:
        return {f"{i.name}_{n}": t for i in self.instances for n, t in i.core.tables.items()}

    def table_files(self) -> dict[str, str]:
        return {table_file(name): table.to_hex() for name, table in self.tables.items()}


def table_file(name: str) -> str:
    return f"{name}.hex"


def time_name(offset: int) -> str:
    return f"{'prev' if offset < 0 else 'next'}{abs(offset)}" if offset else ""


def suffix(*parts: str) -> str:
    return "".join(f"_{part}" for part in parts if part)
