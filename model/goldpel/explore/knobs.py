"""What a search may change: each node's fraction bits and rounding, and options such as phases."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from goldpel.blocks.method import Method
from goldpel.errors import GoldpelError, choose
from goldpel.fixed.node import EVERY_NODE
from goldpel.fixed.rounding import Rounding
from goldpel.options import integer, one_of, plain
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import Stage

# A value for each knob, by its label.
Choices = Mapping[str, Any]

_ROUNDINGS = (Rounding.FLOOR, Rounding.HALF_UP, Rounding.HALF_EVEN)
_MORE_BITS, _FEWER_SIGNAL_BITS = 6, 8


@dataclass(frozen=True)
class Knob:
    label: str
    stage: int
    kind: Literal["bits", "rounding", "option"]
    name: str
    values: tuple[Any, ...]
    """The cheapest first."""
    start: Any
    free: bool
    """False if the pipeline sets it, or it has to serve every size: only naming it moves it."""


def choose_knobs(stages: Sequence[Stage], chain: Chain, requests: Sequence[str]) -> list[Knob]:
    """Those that are named, as `NAME` or `NAME=VALUES`, or else all that are free."""
    knobs = [
        knob
        for index, (stage, method) in enumerate(zip(stages, chain.methods, strict=True))
        for knob in _knobs_of(index, stage, method)
    ]
    if not requests:
        return [knob for knob in knobs if knob.free]
    short = [knob.label.partition(".")[2] for knob in knobs]
    names = {name: knob for name, knob in zip(short, knobs, strict=True) if short.count(name) == 1}
    names |= {knob.label: knob for knob in knobs}
    chosen = {}
    for request in requests:
        name, _, text = request.partition("=")
        knob = names[choose("node or option", name, names)]
        if text:
            values = _parse_values(knob, chain.methods[knob.stage], text)
            start = knob.start if knob.start in values else values[-1]
            knob = replace(knob, values=values, start=start)
        chosen[knob.label] = knob
    return list(chosen.values())


def _knobs_of(index: int, stage: Stage, method: Method) -> Iterator[Knob]:
    prefix, precision = f"{method.block}{index}", stage.precision
    for name, node in method.nodes.items():
        searched, usual = name not in method.geometry_nodes, node.format.fraction
        if node.kind != "output":
            least = 0 if node.kind == "constant" else min(usual - _FEWER_SIGNAL_BITS, 0)
            fractions = tuple(f for f in node.fractions if least <= f <= usual + _MORE_BITS)
            free = searched and name not in precision.bits
            yield Knob(f"{prefix}.{name}", index, "bits", name, fractions, usual, free)
        # A constant is rounded before the first pixel, so its rounding costs nothing.
        free = node.kind != "constant" and not {name, EVERY_NODE} & precision.rounding.keys()
        modes = tuple(dict.fromkeys(map(str, (*_ROUNDINGS, node.rounding))))
        label = f"{prefix}.{name}.rounding"
        yield Knob(label, index, "rounding", name, modes, str(node.rounding), free)
    for name, values in method.search_options().items():
        start, free = plain(method.options[name]), name not in stage.options
        label = f"{prefix}.{name}"
        yield Knob(label, index, "option", name, tuple(map(plain, values)), start, free)


def _parse_values(knob: Knob, method: Method, text: str) -> tuple[Any, ...]:
    words: Sequence[object] = text.split(",")
    if span := re.fullmatch(r"(-?\d{1,3})\.\.(-?\d{1,3})", text.strip()):
        low, high = sorted(map(int, span.groups()))
        words = range(low, high + 1)
    if knob.kind == "bits":
        fractions = method.nodes[knob.name].fractions
        parse = integer(fractions[0], fractions[-1])
    elif knob.kind == "rounding":
        parse = one_of(*map(str, Rounding))
    else:
        parse = next(option.parse for option in method.option_list if option.name == knob.name)
    try:
        return tuple(dict.fromkeys(plain(parse(word)) for word in words))
    except GoldpelError as error:
        raise GoldpelError(f"{knob.label}: {error}") from None


def turned(stages: Sequence[Stage], knobs: Sequence[Knob], choices: Choices) -> list[Stage]:
    stages = list(stages)
    for knob in knobs:
        stage, setting = stages[knob.stage], {knob.name: choices[knob.label]}
        if knob.kind == "option":
            stage = replace(stage, options={**stage.options, **setting})
        elif knob.kind == "bits":
            stage = stage.with_bits(setting)
        else:
            rounding = {**stage.precision.rounding, knob.name: Rounding(choices[knob.label])}
            stage = replace(stage, precision=replace(stage.precision, rounding=rounding))
        stages[knob.stage] = stage
    return stages
