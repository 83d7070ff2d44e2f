"""The core of a method: all that running it takes. What other tools ask is in `facets`."""

import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, ClassVar, Generic, TypeVar, cast

import numpy as np

from goldpel.fixed.datapath import Datapath, Elaboration
from goldpel.fixed.format import Format
from goldpel.fixed.node import Precision
from goldpel.fixed.signal import Array, Signal
from goldpel.fixed.work import Work
from goldpel.options import Options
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
    phase: Fraction = Fraction(0)
    """The result's temporal phase: 0 at the current picture, and 1 at the next."""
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


@dataclass(frozen=True)
class Timing:
    """When a method gives its pictures."""

    period: Fraction = Fraction(1)
    """The time between output pictures, in input pictures, before any are dropped."""
    dropped_parity: int | None = None
    """Of the fields that give no output."""
    holds_ends: bool = False
    """Whether a clip's first and last pictures stand in for those beyond them."""

    def keeps(self, parity: int | None) -> bool:
        return parity is None or parity != self.dropped_parity

    def phases(self, number: int, parity: int | None) -> list[Fraction]:
        """The temporal phase of each output that follows input picture `number`."""
        first, end = (math.ceil(time / self.period) for time in (number, number + 1))
        return [output * self.period - number for output in range(first, end) if self.keeps(parity)]


class Method(ABC):
    """A method, set up for one input format. The docstring's first line is its summary."""

    block: ClassVar[str]
    name: ClassVar[str]

    options: Options
    """A subclass annotates it with a class of its own, which declares the options."""

    timing = Timing()
    """A method that changes the rate of pictures sets it in `configure`."""

    neighbours: tuple[int, ...] = ()
    """The other pictures that it reads from a store, as offsets in time."""

    mixes_components: ClassVar[bool] = False
    """Whether one component of a stream's result depends on another of its input."""

    def __init__(
        self, source: VideoFormat, options: Mapping[str, object], precision: Precision
    ) -> None:
        self.source = source
        self.options = self.options_class()(options)
        self.precision = precision
        self.result = self.configure()
        elaboration = Elaboration(self.precision)
        self.work: dict[str, Mapping[str, Work]] = {}
        """By stream and node."""
        for stream in self.streams:
            for parity in source.parities:
                with elaboration.counted() as self.work[stream.name]:
                    self.model(elaboration, self._empty_window(stream, parity))
        self.nodes = elaboration.finish()

    @property
    def title(self) -> str:
        """As messages name it."""
        return f"{self.block}={self.name}"

    @classmethod
    def options_class(cls) -> type[Options]:
        annotated = (inspect.get_annotations(base) for base in cls.__mro__)
        return cast(type[Options], next(own["options"] for own in annotated if "options" in own))

    @abstractmethod
    def configure(self) -> VideoFormat:
        """Check and settle the options against the source, and give the result's format."""

    @abstractmethod
    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        """The datapath: the one definition of the method's result."""

    def kernel(self, window: Window[Array]) -> Array | None:
        """The model's result, faster; or None where the kernel does not apply."""
        return None

    def notes(self) -> list[str]:
        """What the user should be told about this configuration."""
        return []

    def skip(self, window: Window[Array]) -> None:  # noqa: B027
        """See a picture that gives no output, for the sake of `window.state`."""

    @property
    def needs_store(self) -> bool:
        return bool(self.neighbours) or self.timing.period != 1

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
