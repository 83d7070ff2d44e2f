"""What a method may offer besides its model. Each facet serves one tool, and is a further base."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import ClassVar, Literal, NamedTuple

from goldpel.blocks.core import Core
from goldpel.blocks.method import Method, Window
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.edges import Margins
from goldpel.fixed.signal import Array, Signal
from goldpel.video.clip import Picture
from goldpel.video.format import Stream, VideoFormat


class Costed(Method):
    """`explore` can estimate its cost."""

    @abstractmethod
    def cores(self, stream: Stream) -> list[Core]:
        """The hardware for one stream, in the order in which pixels pass through it."""


class RtlMethod(Costed):
    """Its cores are modules of ours, for `rtl`, `verify` and `synth`."""

    example: ClassVar[tuple[VideoFormat, Mapping[str, object]]]
    """An input format and options with which `goldpel blocks` shows its nodes and cost."""

    clocks_per_pixel: ClassVar[int] = 1
    """Roughly, with the options that it draws. Tests give a slow core smaller pictures."""

    def mirrored(self) -> Iterator[str]:
        """The options in use that mirror other people's cores, and that ours do not have."""
        return iter(())


Memory = Literal["none", "some", "unknown"]


class Opaque(Method):
    """It gives whole pictures by means of its own, and has no nodes."""

    is_recorded: ClassVar[bool] = False
    """It has results for one input only."""

    @abstractmethod
    def pictures(self, given: Iterator[Picture]) -> Iterator[Picture]: ...

    def memory(self, first: Sequence[Picture]) -> Memory:
        """Whether a result depends on earlier frames. `first` are the first that it was given."""
        return "some"

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        """There is no datapath to elaborate."""
        return window[0]


UNFOLLOWED = (
    "an undefined border cannot be followed through {}; "
    "choose another edge, and give --ignore-border instead"
)


class Local(Method):
    """Each result depends on a window of known size, so that it can follow an undefined border."""

    @abstractmethod
    def undefined(self, stream: Stream, parity: int | None, inherited: Margins) -> Margins:
        """The result's undefined border, from the input's."""


class Linear(Method):
    """`pattern:worstcase` can drive its nodes to their limits."""

    @abstractmethod
    def sensitivities(self, stream: Stream, parity: int | None) -> list[Array]:
        """For each linear node: each input sample's weight in the value that can go furthest."""


class Retiming(Method):
    """It is linear at each temporal phase, and `explore` can bound its error from a few."""

    @abstractmethod
    def worst_phases(self) -> list[Fraction]:
        """No other phase errs more, in either direction."""


class Tunable(Method):
    """`explore` can change some of its options, as well as its widths."""

    @abstractmethod
    def trade_offs(self) -> dict[str, Sequence[object]]:
        """The options that trade precision for cost, with the values to try, the cheapest first."""


class Mistake(NamedTuple):
    kind: str
    description: str
    keys: dict[str, object]
    """As on the command line. None takes a key away."""


class Mistakable(Method):
    """Its options can mimic common mistakes, which a diagnosis then recognises."""

    @abstractmethod
    def mistakes(self) -> list[Mistake]: ...
