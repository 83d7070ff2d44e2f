"""Run a stage's model on terms, to get its result as a linear function of its input and errors."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, cast

import numpy as np

from goldpel.blocks.facets import Opaque, Retiming
from goldpel.blocks.method import Method, Window
from goldpel.explore.error.terms import NotLinearError, Part, Term
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array, Signal
from goldpel.pipeline.chain import Chain
from goldpel.user_model.builder import MOST_BACK
from goldpel.video.format import Stream


class Source(NamedTuple):
    """The name of a term. An `input` and a `value` are unquantised; the others are errors."""

    kind: str
    """input, value, inherited, carried, rounding or quotient."""
    node: str = ""
    number: int = 0
    """Of an input, its offset in time. Of the others, which use of the node it is."""


class Case(NamedTuple):
    """One kind of picture that a stage computes."""

    stream: Stream
    parity: int | None
    result_parity: int | None
    phase: Fraction


class Trace(NamedTuple):
    result: Term
    """In LSBs of the result."""
    values: dict[Source, Term]
    """After each use of a node, in order, and in LSBs of the input."""
    other_nodes: set[str]
    """Those that numbers known beforehand pass through, such as a temporal phase."""


def cases_of(method: Method) -> Iterator[Case]:
    timing = method.timing
    if isinstance(method, Opaque) or (timing.period != 1 and not isinstance(method, Retiming)):
        raise NotLinearError
    phases = method.worst_phases() if isinstance(method, Retiming) else [Fraction(0)]
    for stream in method.streams:
        for parity in filter(timing.keeps, method.source.parities):
            given = parity if method.result.interlaced else None
            yield from (Case(stream, parity, given, phase) for phase in phases)


def is_linear(chain: Chain) -> bool:
    try:
        return all(
            trace(method, case, True) for method in chain.methods for case in cases_of(method)
        )
    except NotLinearError:
        return False


def trace(method: Method, case: Case, is_exact: bool, inherits: bool = False) -> Trace:
    """With `inherits`, the input has an error of its own, from the stages before."""
    stream, state = case.stream, dict[str, Any]()

    def parity_at(time: int) -> int | None:
        return None if case.parity is None else (case.parity + time) % 2

    def picture(time: int) -> Signal:
        size = len(stream.components), stream.rows(parity_at(time)), stream.width
        term = Term(size, name=Source("input", number=time))
        if inherits:
            term = term + Term(size, name=Source("inherited", number=time))
        return Signal.of(cast(Array, term), method.source_format)

    def run(time: int) -> Trace:
        path = _Tracing(method.nodes, method.nodes if is_exact else ())
        pictures = {offset: picture(time + offset) for offset in (0, *method.neighbours)}
        window = Window(stream, parity_at(time), pictures, state, case.phase, case.result_parity)
        result: object = method.model(path, window).raw
        if not isinstance(result, Term):
            raise NotLinearError
        return Trace(result, path.values, path.other_nodes)

    first = run(0)
    if not state:
        return first
    # A user's datapath keeps earlier pictures. A clip's start is only a special case of the rest.
    state.clear()
    return [run(time) for time in range(-MOST_BACK, 1)][-1]


class _Tracing(Datapath):
    """A node's rounding becomes one more source, which may take any value in its range."""

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        self.values: dict[Source, Term] = {}
        self.other_nodes: set[str] = set()
        self._uses = Counter[str]()

    def _quantise(self, node: Node, value: Signal) -> Signal:
        if not isinstance(cast(object, value.raw), Term):
            self.other_nodes |= {node.name} if np.size(value.raw) else set()
            return super()._quantise(node, value)
        ranged = super()._quantise(node, replace(value, raw=np.empty(0)))
        return self._passed(node, value.raw * 2.0**-value.fraction, ranged, "rounding")

    def _divide(self, node: Node, dividend: Signal, divisor: Signal, limit: Fraction) -> Signal:
        if not isinstance(cast(object, dividend.raw), Term):
            return super()._divide(node, dividend, divisor, limit)
        by, most = float(np.ravel(divisor.values)[0]), max(map(abs, dividend.bounds))
        if np.size(divisor.raw) != 1 or by <= 0 or most / by > limit * (1 + Fraction(1, 10**12)):
            raise NotLinearError
        ranged = super()._divide(node, replace(dividend, raw=np.empty(0)), divisor, limit)
        return self._passed(node, dividend.raw * (2.0**-dividend.fraction / by), ranged, "quotient")

    def _passed(self, node: Node, exact: Any, ranged: Signal, kind: str) -> Signal:
        name = Source("value", node.name, self._uses[node.name])
        self._uses[node.name] += 1
        parts = [Part(exact, 1.0)]
        if not self.is_exact(node.name):
            parts.append(Part(Term(exact.extent, name=name._replace(kind=kind)), 1.0))
        value = self.values[name] = Term(exact.extent, parts, name, is_plane=exact.ndim == 2)
        return replace(ranged, raw=cast(Array, value * 2.0**ranged.fraction))
