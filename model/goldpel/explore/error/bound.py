"""The greatest error that any input can cause in a linear chain, proved.

The error is itself linear: in the input, through the difference between the quantised weights and
the exact ones, and in each node's rounding. For every kind of sample, each of those is put at
whichever end of its range does the most harm.

Clipping cannot widen an error, so the proof starts afresh after each stage's output, from the range
of its value and of its error. It does likewise at other nodes where a ratio has too many phases
for every pair of a row and a column to be listed. That is still a proof, but a looser one.
"""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np

from goldpel.blocks.method import Method
from goldpel.explore.error.kernels import Kernels, TooManyKernelsError, kernels_of, of_source
from goldpel.explore.error.terms import ONE, NotLinearError, Term
from goldpel.explore.error.tracing import Case, Source, Trace, cases_of, trace
from goldpel.fixed.node import Node
from goldpel.fixed.rounding import Overflow, Rounding
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain

_DIGITS = 9  # Beyond these lies only the noise of floating point.
_MOST_KEPT = 64

Span = Array
"""The least and the greatest value: one pair for all components, or a pair of rows."""


class _Step(NamedTuple):
    """The error at a node, or for None at the result. The arrays are by class and component."""

    value: Source | None
    from_weights: Span
    gains: dict[Source, tuple[Array, Array]]
    """For each error before it: the sums of its positive and negative weights, by component."""


class Prover:
    """The costly part of a proof depends on the constants alone, so it is kept for other widths."""

    def __init__(self) -> None:
        self._steps: dict[Hashable, dict[Case, list[_Step]] | None] = {}
        self._linear_nodes: dict[Hashable, set[str]] = {}

    def bounds(self, chain: Chain, reference: Chain) -> list[float] | None:
        """For each plane, in LSBs, against `reference` unquantised. None unless it is linear."""
        errors: dict[int, Span] = {}
        for method, exact in zip(chain.methods, reference.methods, strict=True):
            if not (proofs := self._proofs(method, exact, bool(errors))):
                return None
            inherited, errors = errors, {}
            for case, steps in proofs.items():
                given = [inherited.get(plane, np.zeros(2)) for plane in case.stream.planes]
                spans = _error_after(steps, method.nodes, np.transpose(given))
                for plane, span in zip(
                    method.result_stream(case.stream).planes, spans.T, strict=True
                ):
                    both = np.array([span, errors.get(plane, span)])
                    errors[plane] = np.array([both[:, 0].min(), both[:, 1].max()])
        return [round(float(np.abs(errors[plane]).max()), _DIGITS) for plane in sorted(errors)]

    def _proofs(
        self, method: Method, exact: Method, inherits: bool
    ) -> dict[Case, list[_Step]] | None:
        stage = type(method), method.source, inherits, repr(list(exact.options))
        linear = self._linear_nodes.setdefault(stage, set())
        others = (n for n in method.nodes.values() if n.name not in linear)
        key = stage, repr(list(method.options)), *others
        if key not in self._steps:
            if len(self._steps) > _MOST_KEPT:
                del self._steps[next(iter(self._steps))]
            try:
                traces = {case: trace(method, case, False, inherits) for case in cases_of(method)}
                self._steps[key] = {
                    case: _steps_of(own, trace(exact, case, True), method.source.peak)
                    for case, own in traces.items()
                }
            except (NotLinearError, TooManyKernelsError):
                self._steps[key] = None
            else:
                linear |= {name.node for own in traces.values() for name in own.values}
                linear -= {name for own in traces.values() for name in own.other_nodes}
        return self._steps[key]


def _steps_of(fixed: Trace, exact: Trace, peak: int) -> list[_Step]:
    """With as few fresh starts as leave the kernels small enough."""
    unpaired = {name.node for name in fixed.values.keys() ^ exact.values.keys()}
    spare = [name for name in fixed.values if name.node not in {*unpaired, "output"}]
    restarts = {name for name in fixed.values if name.node == "output"}
    while True:
        try:
            return _steps_with(fixed, exact, peak, restarts)
        except TooManyKernelsError:
            if not spare:
                raise
            restarts.add(spare.pop())


def _steps_with(fixed: Trace, exact: Trace, peak: int, restarts: set[Source]) -> list[_Step]:
    known: dict[Term, Kernels] = {}
    ranges: dict[Hashable, Span] = {ONE: np.ones(2)}

    def reach(kernels: Kernels) -> tuple[Span, dict[Source, tuple[Array, Array]]]:
        span, gains = np.zeros((2, 1, 1)), {}
        for name, kernel in kernels.sources.items():
            weights = kernel.weights.reshape(
                -1, *kernel.weights.shape[2:4], kernel.weights[0, 0, 0, 0].size
            )
            total, size = weights.sum(axis=-1), np.abs(weights).sum(axis=-1)
            both = (total + size) / 2, (total - size) / 2
            if isinstance(name, Source) and name.kind not in ("input", "value"):
                gains[name] = both
            else:
                span = span + _through(both, ranges.get(name, np.array([0, peak])))
        return span, gains

    steps = []
    for name in (name for name in fixed.values if name in restarts):
        own, ideal = fixed.values[name], exact.values[name]
        known[ideal] = kernels_of(ideal, known)
        steps.append(_Step(name, *reach(kernels_of(own - ideal, known))))
        ranges[name] = _widest(reach(known[ideal])[0])
        known[ideal] = of_source(ideal, name)
        known[own] = of_source(own, name, name._replace(kind="carried"))
    return [*steps, _Step(None, *reach(kernels_of(fixed.result - exact.result, known)))]


def _through(gains: tuple[Array, Array], span: Span) -> Span:
    (positive, negative), (low, high) = gains, span
    ends = positive * low + negative * high, positive * high + negative * low
    return np.stack([end.sum(axis=-1) for end in ends])


def _widest(spans: Span) -> Span:
    return np.stack([spans[0].min(axis=0), spans[1].max(axis=0)])


def _error_after(steps: list[_Step], nodes: Mapping[str, Node], inherited: Span) -> Span:
    carried: dict[Source, Span] = {}

    def span_of(source: Source) -> Span:
        if source.kind == "inherited":
            return inherited
        if source.kind == "carried":
            return carried[source._replace(kind="value")]
        node = nodes[source.node]
        return _rounding(node, source.kind == "quotient") + _overflow(node)

    for step in steps:
        own = sum((_through(g, span_of(s)) for s, g in step.gains.items()), step.from_weights)
        error = _widest(own)
        if step.value:
            carried[step.value] = _clipped(error, nodes[step.value.node])
    return error


def _rounding(node: Node, is_quotient: bool) -> Span:
    """What rounding adds. The finer the value that arrives, the nearer to a whole LSB that is."""
    dropped = node.exact.fraction - node.format.fraction
    if dropped <= 0:
        return np.zeros(2)
    step = 0 if is_quotient else 2.0**-dropped
    spans = {
        Rounding.FLOOR: (step - 1, 0),
        Rounding.CEIL: (0, 1 - step),
        Rounding.TOWARD_ZERO: (step - 1, (1 - step) * node.exact.signed),
        Rounding.HALF_UP: (step - 0.5, 0.5),
    }
    return np.ldexp(spans.get(node.rounding, (-0.5, 0.5)), -node.format.fraction)


def _overflow(node: Node) -> Span:
    """What saturating or wrapping adds, at a node where the unquantised value does neither."""
    if node.kind == "output":
        return np.zeros(2)
    over, under = max(node.high - node.format.high, 0), max(node.format.low - node.low, 0)
    if node.overflow is Overflow.WRAP:
        over, under = (-(-n >> node.format.width) << node.format.width for n in (over, under))
    return np.ldexp([-over, under], -node.format.fraction)


def _clipped(error: Span, node: Node) -> Span:
    """An output is clipped in both results, which can only bring them closer."""
    if node.kind != "output":
        return error
    whole = node.format.high * 2.0**-node.format.fraction
    if node.can_overflow and node.overflow is Overflow.WRAP:
        return np.outer([-whole, whole], np.ones(error.shape[1]))
    return np.stack([error[0].clip(-whole, 0), error[1].clip(0, whole)])
