"""A design's cores as they are placed, and the buses between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from goldpel.blocks.core import Core
from goldpel.video.format import Stream


class Net(NamedTuple):
    """An AXI4-Stream bus: an input port, or what a core drives."""

    name: str
    bits: int
    fid: str
    """An expression, because a store's further ports have no such pin."""
    is_current: bool
    """Not another picture in time, whose `fid` reaches no method's core."""
    waits: bool = False
    """A beat stays on it until a further picture comes, so it is no sign of work."""


@dataclass(frozen=True)
class Instance:
    name: str
    core: Core
    stream: Stream
    stage: int
    inputs: Mapping[str, Net]
    outputs: Mapping[str, Net]
    settings_name: str
    """What its settings are called after. The guards of one stream share theirs."""
    sides: Mapping[str, Net] = field(default_factory=dict)
    """The side ports that are connected inside the design."""

    @property
    def memory_bytes(self) -> int:
        return self.core.bus.size(self.core.parameters) if self.core.bus else 0
