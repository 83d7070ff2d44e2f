"""Typed options, read alike from TOML values, Python arguments and inline text."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from goldpel.errors import GoldpelError, choose

Parser = Callable[[object], Any]


class Pair(NamedTuple):
    """A horizontal and a vertical value, written `1920x1080`."""

    x: Any
    y: Any

    def __str__(self) -> str:
        return f"{self.x}x{self.y}"


@dataclass(frozen=True)
class Option:
    name: str
    parse: Parser
    default: object
    about: str
    names_file: bool = False
    """In a pipeline file, a relative name starts from that file's folder.

    A method either puts the file's content in the option's place, or its `Path`. A vector set
    then carries a copy of the file.
    """


def read_options(options: Sequence[Option], given: Mapping[str, object]) -> dict[str, Any]:
    """Parse the given values and fill in defaults. A default of None stays None."""
    known = {option.name: option for option in options}
    values = {option.name: option.default for option in options}
    values |= {choose("option", name, known): value for name, value in given.items()}
    return {name: _parse(known[name], value) for name, value in values.items()}


def _parse(option: Option, value: object) -> Any:
    try:
        return None if value is None else option.parse(value)
    except GoldpelError as error:
        raise GoldpelError(f"{option.name}: {error}") from None


def split_assignments(items: Iterable[str]) -> dict[str, str]:
    """Turn `["a=1", "b=2"]` into a table."""
    table: dict[str, str] = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals):
            raise GoldpelError(f"'{item}' is not of the form name=value")
        if name.lower() in table:
            raise GoldpelError(f"'{name}' is given twice; keep one")
        table[name.lower()] = value
    return table


def plain(value: object) -> object:
    """A parsed value as JSON and TOML hold it; its parser reads it back."""
    return value if value is None or isinstance(value, bool | int) else str(value)


def number(low: int | Fraction, high: int | Fraction) -> Parser:
    """An exact number, written `2`, `1.5` or `3/2`."""

    def parse(value: object) -> Fraction:
        text = str(value).strip()
        if not re.fullmatch(
            r"[+-]?(\d{1,20}/0*[1-9]\d{0,19}|(\d{1,99}(\.\d{0,99})?|\.\d{1,99})(e[+-]?\d\d?)?)",
            text,
        ):
            raise GoldpelError(f"'{value}' is not a number; give one from {low} to {high}")
        if not low <= (exact := Fraction(text)) <= high:
            nearest = low if exact < low else high
            raise GoldpelError(f"{value} is outside {low} to {high}; the nearest is {nearest}")
        return exact

    return parse


def integer(low: int, high: int) -> Parser:
    def parse(value: object) -> int:
        exact = number(low, high)(value)
        if exact.denominator != 1:
            raise GoldpelError(f"{value} is not a whole number; the nearest is {round(exact)}")
        return int(exact)

    return parse


def one_of(*names: str) -> Parser:
    return lambda value: choose("value", value, names)


def boolean(value: object) -> bool:
    return choose("value", value, ("true", "false")) == "true"


def pair(parse_each: Parser, single: bool = True) -> Parser:
    """`AxB`, or with `single` one value that serves both axes."""

    def parse(value: object) -> Pair:
        parts = list(value) if isinstance(value, list | tuple) else str(value).lower().split("x")
        if len(parts) != 2 and not (single and len(parts) == 1):
            raise GoldpelError(f"'{value}' is not of the form WIDTHxHEIGHT")
        return Pair(parse_each(parts[0]), parse_each(parts[-1]))

    return parse
