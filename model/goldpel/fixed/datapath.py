"""What a model calls at each quantisation point.

A model is written once, against `Datapath`. Run on empty pictures with an `Elaboration`, it yields
its nodes with their derived widths. Run with those nodes it gives the bit-accurate result, and
with some or all of them left exact, the unquantised one.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from goldpel.errors import GoldpelError, choose
from goldpel.fixed.fitting import ROUNDED, Weighs, fitted
from goldpel.fixed.format import MAX_WIDTH, Format
from goldpel.fixed.node import EVERY_NODE, Kind, Node, Precision
from goldpel.fixed.rounding import Overflow, Rounding, confine, divide, drop_bits
from goldpel.fixed.signal import Array, Signal, aligned
from goldpel.fixed.tables import quantise
from goldpel.fixed.work import Work, count, counting

# Called with a node, its rounded raw values and what is left of them after overflow.
Observer = Callable[[Node, Array, Array], None]

ANY_FRACTION = range(-16, 33)


class Datapath:
    def __init__(
        self,
        nodes: Mapping[str, Node],
        exact: Collection[str] = (),
        observer: Observer | None = None,
    ) -> None:
        self.nodes = dict(nodes)
        self._exact = exact
        self._observer = observer

    def is_exact(self, name: str) -> bool:
        return name in self._exact

    @property
    def is_watched(self) -> bool:
        """Whether anything looks at the nodes' values."""
        return self._observer is not None

    def replay(self, name: str, raw: Array, fraction: int) -> None:
        """Show a watcher values that a sequential kernel has itself put through a node."""
        low, high = math.floor(raw.min()), math.ceil(raw.max())
        self._quantise(self.nodes[name], Signal(raw, fraction, low, high))

    def cover(self, point: str, cases: Callable[[], Mapping[str, Any]]) -> None:
        """Say which cases of a decision this picture reached. Only a coverage run asks."""

    def node(
        self,
        name: str,
        value: Signal,
        fraction: int,
        about: str,
        rounding: Rounding = Rounding.HALF_UP,
        fractions: range = ANY_FRACTION,
    ) -> Signal:
        """Quantise `value`. `fraction` and `rounding` are defaults, which users may override."""
        node = self._declare(name, "signal", fraction, rounding, about, fractions)
        return self._quantise(node, value)

    def output(self, value: Signal, format: Format, divisor: int = 1) -> Signal:
        """Quantise `value`, or its exact quotient, to the format of the output port."""
        only = range(format.fraction, format.fraction + 1)
        node = self._declare("output", "output", format, Rounding.HALF_UP, "the pixel", only)
        if divisor == 1:
            return self._quantise(node, value)
        limit = Fraction(math.ceil(max(map(abs, value.bounds)) / divisor))
        return self._divide(node, value, Signal(np.asarray(divisor), 0, divisor, divisor), limit)

    def reciprocal(self, name: str, value: Signal, fraction: int, about: str) -> Signal:
        """1 / `value`, which must be positive, rounded as the exact quotient would be."""
        node = self._declare(name, "signal", fraction, Rounding.FLOOR, about, range(16, 41))
        one = Signal(np.asarray(1), 0, 1, 1)
        return self._divide(node, one, value, Fraction(2) ** value.fraction)

    def quotient(
        self,
        name: str,
        dividend: Signal,
        divisor: Signal,
        limit: int,
        fraction: int,
        about: str,
        fractions: range = range(17),
    ) -> Signal:
        """`dividend / divisor`, clamped to +-`limit` and rounded as the exact quotient would be.

        The divisor must not be negative. 0 / 0 is 0, and anything else over 0 is at the limit.
        In `divider.sv` the limit is a power of two, and sets the number of stages.
        """
        node = self._declare(name, "signal", fraction, Rounding.HALF_AWAY, about, fractions)
        return self._divide(node, dividend, divisor, Fraction(limit))

    def constant(
        self,
        name: str,
        values: Array | Fraction,
        fraction: int,
        about: str,
        rounding: Rounding = Rounding.HALF_UP,
        fractions: range = range(33),
        unit_rows: bool = False,
        weighs: Weighs | None = None,
        room: int = 0,
    ) -> Signal:
        """Quantise a number or a table. With `unit_rows`, each row still sums to exactly 1.

        With `room`, its format holds at least -`room` to just under `room`, whatever the values.
        """
        node = self._declare(name, "constant", fraction, rounding, about, fractions)
        fraction = node.format.fraction
        if self.is_exact(name):
            raw = np.asarray(values, np.float64) * 2.0**fraction
        elif node.fit != ROUNDED:
            raw = fitted(np.asarray(values, np.float64), fraction, node.fit, weighs)
        elif isinstance(values, Fraction):
            raw = np.asarray(
                divide(values.numerator << fraction, values.denominator, node.rounding)
            )
        else:
            raw = quantise(values, fraction, node.rounding, unit_rows)
        signal = Signal(raw, fraction, math.floor(raw.min()), math.ceil(raw.max()))
        low, high = signal.low, signal.high
        if room:
            low, high = min(low, -room << fraction), max(high, (room << fraction) - 1)
        self._cover(replace(node, weighs=weighs), signal, low, high)
        return signal

    def _divide(self, node: Node, dividend: Signal, divisor: Signal, limit: Fraction) -> Signal:
        # One bit below the node's, and one that says whether anything is left below that.
        fraction = node.format.fraction + 2
        most = int(limit * (1 << fraction))
        above, below = aligned(abs(dividend) * (1 << fraction - 1), divisor)
        positive = np.where(below.raw > 0, below.raw, 1)
        if self.is_exact(node.name) or "f" in (above.raw.dtype.kind, below.raw.dtype.kind):
            size = 2 * above.raw / positive
        else:
            whole, rest = np.divmod(above.raw, positive)
            size = 2 * whole + (rest != 0)
        count("divider_bits", most.bit_length() * (divisor.high.bit_length() + 1), size)
        raw = np.sign(dividend.raw) * np.where(below.raw > 0, np.minimum(size, most), most)
        return self._quantise(node, Signal(raw, fraction, -most if dividend.low < 0 else 0, most))

    def _quantise(self, node: Node, value: Signal) -> Signal:
        fraction = node.format.fraction
        dropped = value.fraction - fraction
        low, high = (drop_bits(end, dropped, node.rounding) for end in (value.low, value.high))
        node = self._cover(node, value, low, high)
        if self.is_exact(node.name):
            raw = value.raw * 2.0**-dropped
            if node.kind == "output":
                raw = np.clip(raw, node.format.low, node.format.high)
            return Signal(raw, fraction, low, high)
        raw = rounded = drop_bits(value.raw, dropped, node.rounding).astype(np.int64, copy=False)
        if not node.format.holds(low, high):
            raw = confine(rounded, node.format, node.overflow)
            ends = (node.format.low, node.format.high)
            saturates = node.overflow is Overflow.SATURATE
            low, high = np.clip((low, high), *ends).tolist() if saturates else ends
        if self._observer:
            self._observer(node, rounded, raw)
        return Signal(raw, fraction, low, high)

    def _declare(
        self,
        name: str,
        kind: Kind,
        bits: Format | int,
        rounding: Rounding,
        about: str,
        fractions: range,
    ) -> Node:
        return self.nodes[name]

    def _cover(self, node: Node, value: Signal, low: int, high: int) -> Node:
        return node


class Elaboration(Datapath):
    """Finds a model's nodes. One that is met several times covers the range of every use."""

    def __init__(self, precision: Precision) -> None:
        super().__init__({})
        self._precision = precision
        self._derived: set[str] = set()
        self._pending = Work()
        self._work: dict[str, Work] = defaultdict(Work)

    @contextmanager
    def counted(self) -> Iterator[Mapping[str, Work]]:
        """For each node, the work of one run of the model that leads up to it."""
        self._pending, self._work = Work(), defaultdict(Work)
        with counting(self._pending):
            yield self._work

    def finish(self) -> dict[str, Node]:
        for name in sorted(self._precision.names):
            choose("node", name, self.nodes)
        for name in self._precision.fit.keys() & self.nodes.keys():
            if self.nodes[name].kind != "constant":
                raise GoldpelError(f"node {name} is not a constant; drop fit.{name}")
        return self.nodes

    def _declare(
        self,
        name: str,
        kind: Kind,
        bits: Format | int,
        rounding: Rounding,
        about: str,
        fractions: range,
    ) -> Node:
        if name in self.nodes:
            return self.nodes[name]
        precision = self._precision
        chosen = precision.bits.get(name, bits)
        if isinstance(bits, Format):
            if chosen not in (bits, bits.fraction):
                raise GoldpelError(f"node {name} has its port's format, {bits}; drop bits.{name}")
            chosen = bits
        if isinstance(chosen, int):
            self._derived.add(name)
            chosen = Format.covering(0, 0, chosen)
        if chosen.fraction not in fractions:
            raise GoldpelError(
                f"node {name} takes {fractions[0]} to {fractions[-1]} fraction bits, "
                f"not {chosen.fraction}"
            )
        rounding = precision.rounding.get(name, precision.rounding.get(EVERY_NODE, rounding))
        overflow = precision.overflow.get(name, precision.overflow.get(EVERY_NODE))
        overflow = overflow or Overflow.SATURATE
        fit = precision.fit.get(name, ROUNDED)
        return Node(name, kind, chosen, rounding, overflow, about, chosen, 0, 0, fractions, fit)

    def _cover(self, node: Node, value: Signal, low: int, high: int) -> Node:
        exact = value.format
        if node.name in self.nodes:
            low, high = min(low, node.low), max(high, node.high)
            exact = exact.union(node.exact)
        needed = Format.covering(low, high, node.format.fraction)
        format = needed if node.name in self._derived else node.format
        if format.width > MAX_WIDTH:
            raise GoldpelError(
                f"node {node.name} would be {format}, over {MAX_WIDTH} bits; "
                "give it fewer fraction bits"
            )
        if node.kind == "constant" and not format.holds(low, high):
            raise GoldpelError(f"node {node.name} does not fit {format}; it needs {needed}")
        self.nodes[node.name] = replace(node, format=format, exact=exact, low=low, high=high)
        if node.kind != "constant":
            self._charge(self.nodes[node.name], value)
        return self.nodes[node.name]

    def _charge(self, node: Node, value: Signal) -> None:
        count("node_bits", node.format.width, value.raw)
        if value.fraction > node.format.fraction and node.rounding is not Rounding.FLOOR:
            # Adding a half leaves the bits below it alone.
            adder = node.format if node.rounding is Rounding.HALF_UP else node.exact
            count("rounding_bits", adder.width, value.raw)
        if node.can_overflow and node.overflow is Overflow.SATURATE:
            count("saturation_bits", node.format.width, value.raw)
        self._work[node.name].update(self._pending)
        self._pending.clear()
