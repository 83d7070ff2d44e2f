"""What every method provides. Nothing outside `blocks/` knows more of a method than this."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from random import Random
from typing import Any, ClassVar, Generic, TypeVar, cast

import numpy as np

from goldpel.blocks.core import Core
from goldpel.fixed.datapath import Datapath, Elaboration
from goldpel.fixed.format import Format
from goldpel.fixed.node import Precision
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Option, read_options
from goldpel.video.format import Stream, VideoFormat

T = TypeVar("T")
U = TypeVar("U")

BUSY_CLOCKS = "busy_clocks"
"""In a window's state: at most how long a block-wise core works on the picture, moving no beat."""


@dataclass(frozen=True)
class Window(Generic[T]):
    """One stream of the current picture, at offset 0, and of its neighbours in time."""

    stream: Stream
    parity: int | None
    pictures: Mapping[int, T]
    state: dict[str, Any] = field(default_factory=dict)
    """What the stream's earlier pictures left behind, such as a statistic of the last frame."""
    moment: Fraction = Fraction(0)
    """When the result is shown: from 0, with the current picture, to 1, with the next."""
    result_parity: int | None = None
    number: int = 0
    """Of the current picture, counting fields or frames from 0."""
    shared: dict[str, Any] = field(default_factory=dict)
    """Common to this picture's outputs and streams, of which the main one is computed first."""

    def __getitem__(self, offset: int) -> T:
        return self.pictures[offset]

    def map(self, convert: Callable[[T], U]) -> "Window[U]":
        pictures = {offset: convert(picture) for offset, picture in self.pictures.items()}
        return replace(cast("Window[U]", self), pictures=pictures)


class Method(ABC):
    """A method, set up for one input format. The docstring's first line is its summary."""

    block: ClassVar[str]
    name: ClassVar[str]
    option_list: ClassVar[tuple[Option, ...]] = ()

    neighbours: ClassVar[tuple[int, ...]] = ()
    """The other pictures that it reads from a store, as offsets in time."""

    holds_ends: ClassVar[bool] = False
    """Whether a clip's first and last pictures stand in for those beyond them."""

    geometry_nodes: ClassVar[tuple[str, ...]] = ()
    """Nodes that have to serve every picture size, so that a search leaves them alone."""

    mixes_components: ClassVar[bool] = False
    """Whether one component of a stream's result depends on another of its input."""

    clocks_per_pixel: ClassVar[int] = 1
    """Roughly, with the options that it draws. Tests give a slow core smaller pictures."""

    example: ClassVar[tuple[VideoFormat, Mapping[str, object]]]
    """An input format and options with which `goldpel blocks` shows its nodes and cost."""

    def __init__(
        self, source: VideoFormat, options: Mapping[str, object], precision: Precision
    ) -> None:
        self.source = source
        self.options = read_options(self.option_list, options)
        self.precision = precision
        self.result = self.configure()
        elaboration = Elaboration(precision)
        for stream in self.streams:
            for parity in source.parities:
                self.model(elaboration, self._empty_window(stream, parity))
        self.nodes = elaboration.finish()

    @abstractmethod
    def configure(self) -> VideoFormat:
        """Check and settle the options against the source, and give the result's format."""

    @abstractmethod
    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        """The datapath: the one definition of the method's result."""

    @abstractmethod
    def cores(self, stream: Stream) -> list[Core]:
        """The RTL for one stream, in the order in which pixels pass through it."""

    def kernel(self, window: Window[Array]) -> Array | None:
        """The model's result, faster; or None where the kernel does not apply."""
        return None

    @classmethod
    def draw_options(cls, random: Random) -> dict[str, object]:
        """Random options for the regression. Any that the method refuses are drawn again."""
        return {}

    def search_options(self) -> dict[str, Sequence[object]]:
        """The options that trade precision for cost, with the values to try, the cheapest first."""
        return {}

    def sensitivities(self, stream: Stream, parity: int | None) -> list[Array]:
        """For linear nodes: the weight of each input sample in a value that can go furthest."""
        return []

    def suspects(self) -> list[tuple[str, str, dict[str, object]]]:
        """Common mistakes that an option can mimic, as (kind, description, options)."""
        return []

    def notes(self) -> list[str]:
        """What the user should be told about this configuration."""
        return []

    def keeps(self, parity: int | None) -> bool:
        """Whether input pictures of this parity give an output picture."""
        return True

    def skip(self, window: Window[Array]) -> None:  # noqa: B027
        """See a picture that gives no output, for the sake of `window.state`."""

    @property
    def period(self) -> Fraction:
        """The time between output pictures, in input pictures, before `keeps` drops any."""
        return Fraction(1)

    def moments(self, number: int) -> list[Fraction]:
        """When each output that follows input picture `number` is shown, from 0 to under 1."""
        if not self.keeps(self.source.parities[number % len(self.source.parities)]):
            return []
        first, end = (math.ceil(time / self.period) for time in (number, number + 1))
        return [output * self.period - number for output in range(first, end)]

    @property
    def needs_store(self) -> bool:
        return bool(self.neighbours) or self.period != 1

    @property
    def source_format(self) -> Format:
        return Format(False, self.source.depth, 0)

    @property
    def result_format(self) -> Format:
        """In LSBs of the source, so more depth is more fraction bits."""
        return Format(False, self.source.depth, self.result.depth - self.source.depth)

    @property
    def streams(self) -> tuple[Stream, ...]:
        """How the method groups its source's planes. Each stream has its own row of cores."""
        return self.source.streams

    @property
    def result_streams(self) -> tuple[Stream, ...]:
        return self.result.streams

    def result_stream(self, stream: Stream) -> Stream:
        return self.result_streams[self.streams.index(stream)]

    def _empty_window(self, stream: Stream, parity: int | None) -> Window[Signal]:
        """An empty batch of pictures: the model finds every range and computes no pixel."""

        def empty(offset: int) -> Signal:
            rows = stream.rows(None if parity is None else (parity + offset) % 2)
            shape = (0, len(stream.components), rows, stream.width)
            return Signal.of(np.empty(shape, np.int64), self.source_format)

        pictures = {offset: empty(offset) for offset in (0, *self.neighbours)}
        result_parity = parity if self.result.interlaced else None
        return Window(stream, parity, pictures, result_parity=result_parity)
