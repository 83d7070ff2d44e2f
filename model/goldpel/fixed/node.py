"""Named quantisation points, and the user's choices for them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from goldpel.errors import GoldpelError, choose
from goldpel.fixed.fitting import FITS, ROUNDED, Weighs
from goldpel.fixed.format import Format
from goldpel.fixed.rounding import Overflow, Rounding
from goldpel.options import integer
from goldpel.results import NodeInfo

EVERY_NODE = "*"

# A signal carries pixels; a constant is computed before the first one; an output has the format
# of its port.
Kind = Literal["signal", "constant", "output"]


@dataclass(frozen=True)
class Node:
    name: str
    kind: Kind
    format: Format
    rounding: Rounding
    overflow: Overflow
    about: str
    exact: Format
    """A format that holds every value that arrives, before rounding."""
    low: int
    high: int
    """No input takes the rounded raw value outside `low` to `high`."""
    fractions: range
    """The fraction widths that the method supports here."""
    fit: str = ROUNDED
    """How a constant's integers are chosen."""
    weighs: Weighs | None = None

    @property
    def can_overflow(self) -> bool:
        return not self.format.holds(self.low, self.high)

    def describe(self) -> NodeInfo:
        return NodeInfo(
            name=self.name,
            format=str(self.format),
            rounding=str(self.rounding),
            overflow=str(self.overflow),
            about=self.about,
        )


@dataclass(frozen=True)
class Precision:
    """Choices by node name. In `bits`, a bare number sets the fraction and derives the rest."""

    bits: Mapping[str, Format | int] = field(default_factory=dict)
    rounding: Mapping[str, Rounding] = field(default_factory=dict)
    overflow: Mapping[str, Overflow] = field(default_factory=dict)
    fit: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def parse(
        cls,
        bits: object = None,
        rounding: object = None,
        overflow: object = None,
        fit: object = None,
    ) -> "Precision":
        for key, given in (("bits", bits), ("fit", fit)):
            if given is not None and not isinstance(given, Mapping):
                raise GoldpelError(f"{key} needs a node's name, as in {key}.NODE={given}")
        return cls(
            _by_node(bits, _parse_bits),
            _by_node(rounding, lambda name: Rounding(choose("rounding", name, Rounding))),
            _by_node(overflow, lambda name: Overflow(choose("overflow", name, Overflow))),
            _by_node(fit, lambda name: choose("fit", name, FITS)),
        )

    @property
    def names(self) -> set[str]:
        """The nodes that are named in any choice."""
        return {*self.bits, *self.rounding, *self.overflow, *self.fit} - {EVERY_NODE}

    def only(self, *names: str) -> "Precision":
        """The choices for some nodes, to set up a method that is part of another."""

        def own(choices: Mapping[str, Any]) -> dict[str, Any]:
            return {name: value for name, value in choices.items() if name in (*names, EVERY_NODE)}

        return Precision(own(self.bits), own(self.rounding), own(self.overflow), own(self.fit))


def _parse_bits(value: object) -> Format | int:
    if str(value).strip().lstrip("-").isdigit():
        return int(integer(-16, 32)(value))
    return Format.parse(str(value))


def _by_node(given: object, parse: Callable[[object], Any]) -> dict[str, Any]:
    if given is None:
        return {}
    if isinstance(given, Mapping):
        return {str(name).lower(): parse(value) for name, value in given.items()}
    return {EVERY_NODE: parse(given)}
