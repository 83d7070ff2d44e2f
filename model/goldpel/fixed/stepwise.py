"""Nodes inside a loop that feeds on its own results, which only a kernel can run.

Such a kernel is the model. On integers it gives the bit-accurate result, and on floats, with the
same code, the result with some nodes unquantised.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload

from goldpel.fixed.datapath import Datapath
from goldpel.fixed.requantise import Requantiser, requantise
from goldpel.fixed.signal import Array


class Step(NamedTuple):
    rounding: Requantiser
    is_exact: bool
    scale: float
    least: float
    most: float

    @classmethod
    def of(cls, path: Datapath, name: str, arriving: int) -> "Step":
        node = path.nodes[name]
        ends = (node.format.low, node.format.high) if node.kind == "output" else (-np.inf, np.inf)
        scale = 2.0 ** (node.format.fraction - arriving)
        return cls(Requantiser.of(node, arriving), path.is_exact(name), scale, *map(float, ends))


def number_type(path: Datapath, samples: Array, *nodes: str) -> type[np.int64 | np.float64]:
    """What a kernel computes in, for these samples and nodes."""
    is_exact = samples.dtype.kind == "f" or any(map(path.is_exact, nodes))
    return np.float64 if is_exact else np.int64


def settle(value: Any, step: Step) -> Any:
    """Put a value through a node."""
    raise NotImplementedError("only kernels can call this")


def ratio(dividend: Any, divisor: Any) -> Any:
    """Twice the quotient; in integers, with a last bit that says whether anything was left."""
    raise NotImplementedError("only kernels can call this")


def is_integer(value: Any) -> bool:
    raise NotImplementedError("only kernels can call this")


@overload(is_integer)
def _is_integer(value):  # type: ignore[no-untyped-def]
    answer = isinstance(value, types.Integer)
    return lambda value: answer


@overload(settle, jit_options={"forceinline": True})
def _settle(value, step):  # type: ignore[no-untyped-def]  # numba compares the two signatures.
    if isinstance(value, types.Integer):
        return lambda value, step: requantise(value, step.rounding)

    def on_floats(value, step):  # type: ignore[no-untyped-def]
        if step.is_exact:
            return min(max(value * step.scale, step.least), step.most)
        return float(requantise(math.floor(value), step.rounding))

    return on_floats


@overload(ratio)
def _ratio(dividend, divisor):  # type: ignore[no-untyped-def]
    if isinstance(dividend, types.Integer):
        return lambda dividend, divisor: 2 * (dividend // divisor) + (dividend % divisor != 0)
    return lambda dividend, divisor: 2 * dividend / divisor
