"""The steps that a user's datapath recorded, in order, and the ways to go through them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from goldpel.blocks.core import Core, Memory, Product, line_capacity
from goldpel.errors import GoldpelError
from goldpel.fixed.compiled import cached
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.edges import Margins
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array, Signal
from goldpel.user_model.values import Run, Step


class Program:
    def __init__(self, result: Step, named: Sequence[Step]) -> None:
        """A node in `named` is computed even if the result does not use it."""
        found, waiting = set[Step](), [result, *named]
        while waiting:
            if (step := waiting.pop()) not in found:
                found.add(step)
                waiting += step.operands
        self.result, self._steps = result, sorted(found, key=lambda step: step.number)

    def run(self, run: Run, types: Mapping[Step, type] | None = None) -> Signal:
        """`types` are the integers that each step computes in; by default, 64 bits."""
        return next(signal for step, signal in self._each(run, types) if step is self.result)

    def _each(self, run: Run, types: Mapping[Step, type] | None) -> Iterator[tuple[Step, Signal]]:
        uses = Counter(operand for step in self._steps for operand in step.operands)
        held: dict[Step, Signal] = {}
        for step in self._steps:
            operands = [_as(held[o], types[step] if types else np.int64) for o in step.operands]
            try:
                held[step] = step.compute(run, *operands)
            except GoldpelError as error:
                raise step.place.error(str(error)) from None
            yield step, held[step]
            uses.subtract(step.operands)
            for spent in {operand for operand in step.operands if not uses[operand]}:
                del held[spent]

    def narrowest_types(self, empty: Run) -> dict[Step, type]:
        """Each holds a step's result, and its operands with their binary points lined up."""
        signals, types = dict(self._each(empty, None)), dict[Step, type]()
        for step, result in signals.items():
            operands = [signals[operand] for operand in step.operands]
            point = max((operand.fraction for operand in operands), default=0)
            padded = (_bits(operand) + point - operand.fraction for operand in operands)
            bits = 64 if step.is_wide else max(_bits(result), *padded, 0)
            types[step] = np.int16 if bits < 16 else np.int32 if bits < 32 else np.int64
        return types

    def undefined(self, inherited: Margins) -> Margins:
        borders: dict[Step, Margins] = {}
        for step in self._steps:
            own = (borders[operand] for operand in step.operands)
            borders[step] = inherited if step.grid and not step.operands else step.undefined(*own)
        return borders[self.result]

    def sketched(self, shell: Core, empty: Run) -> Core:
        """With the memories and the multipliers of a plain implementation."""
        signals, products = dict(self._each(empty, None)), []
        lines: dict[Step, set[int]] = defaultdict(set)
        for step in self._steps:
            for operand in step.operands:
                lines[operand].update(step.lines)
            if step.multiplications:
                product = _product(signals[step], *(signals[each] for each in step.operands))
                products += [product] * step.multiplications * step.planes
        buffers = [
            Memory(span * step.planes * signals[step].format.width, line_capacity(grid.columns))
            for step, read in lines.items()
            if (grid := step.grid) and (span := max(read) - min(read))
        ]
        tables = [
            Memory(signals[step].format.width, step.entries)
            for step in self._steps
            for _ in range(step.planes * bool(step.entries))
        ]
        return replace(shell, line_buffers=buffers, products=products, other_memories=tables)


def _product(result: Signal, *operands: Signal) -> Product:
    """A filter's second operand is its table, whose width follows from the result's."""
    first, *others = sorted(operands, key=lambda operand: operand.low == operand.high)
    width = first.format.signed_width
    if not others:
        return Product(width, max(result.format.signed_width - width, 1))
    [other] = others
    return Product(width, other.format.signed_width, other.low if other.low == other.high else None)


def _bits(signal: Signal) -> int:
    return max(-signal.low, signal.high, 1).bit_length()


def _as(signal: Signal, integer: type) -> Signal:
    """What follows a node that is left unquantised stays in floating point."""
    raw = signal.raw
    return replace(signal, raw=raw if raw.dtype.kind == "f" else raw.astype(integer, copy=False))


class NarrowDatapath(Datapath):
    """Its nodes keep the integer type that they are given."""

    def _quantise(self, node: Node, value: Signal) -> Signal:
        raw = np.asarray(value.raw)
        flat = np.array(raw, order="C").reshape(-1)
        _requantise_all(flat, Requantiser.of(node, value.fraction))
        ranged = super()._quantise(node, replace(value, raw=np.empty(0, np.int64)))
        return replace(ranged, raw=flat.reshape(raw.shape))


@cached(nogil=True)
def _requantise_all(values: Array, quantiser: Any) -> None:
    for k in range(len(values)):
        values[k] = requantise(values[k], quantiser)
