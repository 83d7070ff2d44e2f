"""What a search may change: each node's fraction bits and rounding, and options such as phases."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from goldpel.blocks.facets import Tunable
from goldpel.blocks.method import Method
from goldpel.blocks.scale.axis import STEP
from goldpel.errors import GoldpelError, choose
from goldpel.fixed.fitting import FEW_ADDERS, FITS, JOINT, ROUNDED
from goldpel.fixed.node import EVERY_NODE
from goldpel.fixed.rounding import Rounding
from goldpel.options import Parser, integer, one_of, plain
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import Stage

# A value for each variable, by its label.
Choices = Mapping[str, Any]

_ROUNDINGS = (Rounding.FLOOR, Rounding.HALF_UP, Rounding.HALF_EVEN)
_MORE_BITS, _FEWER_SIGNAL_BITS = 6, 8


@dataclass(frozen=True)
class Variable:
    label: str
    stage: int
    kind: Literal["bits", "rounding", "fit", "option"]
    name: str
    values: tuple[Any, ...]
    """The cheapest first."""
    start: Any
    free: bool
    """False if the pipeline sets it, or it has to serve every size: only naming it moves it."""
    is_constant: bool = False


def choose_variables(
    stages: Sequence[Stage], chain: Chain, requests: Sequence[str], counts_adders: bool = False
) -> list[Variable]:
    """Those that are named, as `NAME` or `NAME=VALUES`, or else all that are free.

    With `counts_adders`, a product with a constant costs by that constant's digits.
    """
    variables = [
        variable
        for index, (stage, method) in enumerate(zip(stages, chain.methods, strict=True))
        for variable in _variables_of(index, stage, method, counts_adders)
    ]
    if not requests:
        return [variable for variable in variables if variable.free]
    short = [variable.label.partition(".")[2] for variable in variables]
    names = {
        name: variable
        for name, variable in zip(short, variables, strict=True)
        if short.count(name) == 1
    }
    names |= {variable.label: variable for variable in variables}
    chosen = {}
    for request in requests:
        name, _, text = request.partition("=")
        variable = names[choose("node or option", name, names)]
        if text:
            values = _parse_values(variable, chain.methods[variable.stage], text)
            start = variable.start if variable.start in values else values[-1]
            variable = replace(variable, values=values, start=start)
        chosen[variable.label] = variable
    return list(chosen.values())


def _variables_of(
    index: int, stage: Stage, method: Method, counts_adders: bool
) -> Iterator[Variable]:
    prefix, precision = f"{method.block}{index}", stage.precision
    for name, node in method.nodes.items():
        searched, usual = name != STEP, node.format.fraction
        if node.kind != "output":
            least = 0 if node.kind == "constant" else min(usual - _FEWER_SIGNAL_BITS, 0)
            fractions = tuple(f for f in node.fractions if least <= f <= usual + _MORE_BITS)
            free = searched and name not in precision.bits
            label, is_constant = f"{prefix}.{name}", node.kind == "constant"
            yield Variable(label, index, "bits", name, fractions, usual, free, is_constant)
        if node.kind == "constant" and searched:
            fits = (*FEW_ADDERS * counts_adders, *[JOINT] * bool(node.weighs), ROUNDED)
            free = bool(fits[1:]) and not {name} & {*precision.fit, *precision.rounding}
            yield Variable(f"{prefix}.{name}.fit", index, "fit", name, fits, node.fit, free)
        # A constant is rounded before the first pixel, so its rounding costs nothing.
        free = node.kind != "constant" and not {name, EVERY_NODE} & precision.rounding.keys()
        modes = tuple(dict.fromkeys(map(str, (*_ROUNDINGS, node.rounding))))
        label = f"{prefix}.{name}.rounding"
        yield Variable(label, index, "rounding", name, modes, str(node.rounding), free)
    for name, values in method.trade_offs().items() if isinstance(method, Tunable) else ():
        start, free = plain(getattr(method.options, name)), name not in stage.options
        label = f"{prefix}.{name}"
        yield Variable(label, index, "option", name, tuple(map(plain, values)), start, free)


def _parse_values(variable: Variable, method: Method, text: str) -> tuple[Any, ...]:
    words: Sequence[object] = text.split(",")
    if span := re.fullmatch(r"(-?\d{1,3})\.\.(-?\d{1,3})", text.strip()):
        low, high = sorted(map(int, span.groups()))
        words = range(low, high + 1)
    parse: Parser
    if variable.kind == "bits":
        fractions = method.nodes[variable.name].fractions
        parse = integer(fractions[0], fractions[-1])
    elif variable.kind == "rounding":
        parse = one_of(*map(str, Rounding))
    elif variable.kind == "fit":
        parse = one_of(*FITS)
    else:
        parse = method.options.declared[variable.name].parse
    try:
        return tuple(dict.fromkeys(plain(parse(word)) for word in words))
    except GoldpelError as error:
        raise GoldpelError(f"{variable.label}: {error}") from None


def with_choices(
    stages: Sequence[Stage], variables: Sequence[Variable], choices: Choices
) -> list[Stage]:
    stages = list(stages)
    for variable in variables:
        stage, setting = stages[variable.stage], {variable.name: choices[variable.label]}
        if variable.kind == "option":
            stage = replace(stage, options={**stage.options, **setting})
        elif variable.kind == "bits":
            stage = stage.with_bits(setting)
        elif variable.kind == "fit":
            fits = {**stage.precision.fit, **setting}
            fits = {name: fit for name, fit in fits.items() if fit != ROUNDED}
            stage = replace(stage, precision=replace(stage.precision, fit=fits))
        else:
            rounding = {
                **stage.precision.rounding,
                variable.name: Rounding(choices[variable.label]),
            }
            stage = replace(stage, precision=replace(stage.precision, rounding=rounding))
        stages[variable.stage] = stage
    return stages
