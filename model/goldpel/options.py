"""Typed options, read alike from TOML values, Python arguments and inline text."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random
from typing import Any, ClassVar, NamedTuple, TypeVar, cast

from goldpel.errors import GoldpelError, choose

T = TypeVar("T")

_TIMES = "\N{MULTIPLICATION SIGN}"
_WIDTHS = {"480": 720, "576": 720, "720": 1280, "1080": 1920, "2160": 3840, "4320": 7680}

Parser = Callable[[object], Any]
Draws = Sequence[object] | Callable[[Random], object]


class Pair(NamedTuple):
    """A horizontal and a vertical value, written `1920x1080`."""

    x: Any
    y: Any

    def __str__(self) -> str:
        return f"{self.x}x{self.y}"


@dataclass(frozen=True)
class Option:
    parse: Parser
    default: object
    about: str
    draws: Draws
    """What the regression chooses among. A None leaves the option out."""
    names_file: bool
    """In a pipeline file, a relative name starts from that file's folder.

    A method either puts the file's content in the option's place, or its `Path`. A vector set
    then carries a copy of the file.
    """


def option(
    parse: Callable[[object], T],
    default: object = None,
    about: str = "",
    draws: Draws = (None,),
    names_file: bool = False,
) -> T:
    """Declares an attribute of `Options`. Like `dataclasses.field`, it is typed as its value."""
    return cast(T, Option(parse, default, about, draws, names_file))


def like(inherited: T, **changes: Any) -> T:
    """Another class's option, with some of its fields changed."""
    return cast(T, replace(cast(Option, inherited), **changes))


class Options:
    """Parsed values, as attributes. A subclass withdraws an option by making it a plain value."""

    declared: ClassVar[Mapping[str, Option]] = {}

    def __init_subclass__(cls) -> None:
        names = [name for base in cls.__bases__ for name in getattr(base, "declared", ())]
        members = {name: getattr(cls, name) for name in (*names, *vars(cls))}
        cls.declared = {name: each for name, each in members.items() if isinstance(each, Option)}

    def __init__(self, given: Mapping[str, object]) -> None:
        values = {name: each.default for name, each in self.declared.items()}
        values |= {choose("option", name, self.declared): given[name] for name in given}
        for name, value in values.items():
            try:
                setattr(self, name, None if value is None else self.declared[name].parse(value))
            except GoldpelError as error:
                raise GoldpelError(f"{name}: {error}") from None

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        """Those that have a value."""
        return ((name, v) for name in self.declared if (v := getattr(self, name)) is not None)

    def settle(self, **defaults: object) -> None:
        """Fill in the defaults that depend on the input, or on other options."""
        for name, value in defaults.items():
            if getattr(self, name) is None:
                setattr(self, name, value)

    @classmethod
    def draw(cls, random: Random) -> dict[str, object]:
        """Random values for the regression. Any that the method refuses are drawn again."""
        drawn = {
            name: each.draws(random) if callable(each.draws) else random.choice(each.draws)
            for name, each in cls.declared.items()
        }
        return {name: value for name, value in drawn.items() if value is not None}


def options_class(*bases: type[Options], **members: object) -> type[Options]:
    declared = {(name, id(each)) for base in bases for name, each in base.declared.items()}
    if len(declared) > len(dict(declared)):
        raise TypeError(f"two of {bases} have an option of one name, and one would be hidden")
    return type("Options", bases or (Options,), members)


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


def number(low: int | Fraction, high: int | Fraction) -> Callable[[object], Fraction]:
    """An exact number, written `2`, `1.5` or `3/2`."""

    def parse(value: object) -> Fraction:
        text = str(value).strip()
        if re.fullmatch(r"[+-]?\d+,\d+", text):
            raise GoldpelError(f"'{value}' has a comma; write {text.replace(',', '.')}")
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


def integer(low: int, high: int) -> Callable[[object], int]:
    def parse(value: object) -> int:
        exact = number(low, high)(value)
        if exact.denominator != 1:
            raise GoldpelError(f"{value} is not a whole number; the nearest is {round(exact)}")
        return int(exact)

    return parse


def one_of(*names: str) -> Callable[[object], str]:
    return lambda value: choose("value", value, names)


def one_number_of(*numbers: int) -> Callable[[object], int]:
    return lambda value: int(choose("value", value, [str(each) for each in numbers]))


def boolean(value: object) -> bool:
    return choose("value", value, ("true", "false")) == "true"


def spelled_size(text: str) -> str:
    """`1920x1080` for `1080p` or `1080i`. Any other text only gets a plain x."""
    text = text.strip().lower().replace(_TIMES, "x")
    named = re.fullmatch(r"(\d+)[pi]", text)
    return f"{_WIDTHS[named[1]]}x{named[1]}" if named and named[1] in _WIDTHS else text


def pair(parse_each: Parser, single: bool = True) -> Callable[[object], Pair]:
    """`AxB`, or with `single` one value that serves both axes."""

    def parse(value: object) -> Pair:
        text = str(value).lower() if single else spelled_size(str(value))
        parts = list(value) if isinstance(value, list | tuple) else re.split(f"[x{_TIMES}]", text)
        if len(parts) != 2 and not (single and len(parts) == 1):
            raise GoldpelError(f"'{value}' is not of the form WIDTHxHEIGHT")
        return Pair(parse_each(parts[0]), parse_each(parts[-1]))

    return parse
