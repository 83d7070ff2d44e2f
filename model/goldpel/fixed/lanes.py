"""Sixteen 32-bit integers as one numba value, so that a kernel reads like scalar code.

numba widens all integer arithmetic to 64 bits, which defeats its vectoriser. These are plain LLVM
vectors, which every processor runs with its own widest instructions. Nothing checks bounds or
overflow: callers prove both beforehand.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from goldpel.fixed.signal import Array

LANES = 16
WINDOW = 8

_I16, _I32 = ir.IntType(16), ir.IntType(32)
_VECTOR = ir.VectorType(_I32, LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_lanes = _Lanes()


def read_only(samples: Array) -> Array:
    """A contiguous view that is always of one numba type, so that a kernel compiles once."""
    view = np.ascontiguousarray(samples).view()
    view.flags.writeable = False
    return view


def _shuffle(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_I32, len(order)), order))


def _as_lanes(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _lanes:
        return value
    scalar = context.cast(builder, value, numba_type, types.int32)
    first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), scalar, _I32(0))
    return _shuffle(builder, first, first, [0] * LANES)


def _pointer(
    context: Any, builder: Any, array_type: Any, array: Any, index: Any, count: int
) -> Any:
    """The address of `count` elements of a contiguous array, from flat position `index`."""
    start = builder.gep(context.make_array(array_type)(context, builder, array).data, [index])
    vector = ir.VectorType(ir.IntType(array_type.dtype.bitwidth), count)
    return builder.bitcast(start, vector.as_pointer())


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """`value` in every lane."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return _as_lanes(context, builder, args[0], value)

    return _lanes(value), emit


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """`array.flat[index : index + LANES]`."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        narrow = builder.load(_pointer(context, builder, array, *args, count=LANES), align=1)
        widen = builder.sext if array.dtype.signed else builder.zext
        return widen(narrow, _VECTOR)

    return _lanes(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array.flat[index : index + LANES] = value`."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> None:
        target = _pointer(context, builder, array, args[0], args[1], LANES)
        narrow = ir.VectorType(ir.IntType(array.dtype.bitwidth), LANES)
        builder.store(builder.trunc(args[2], narrow), target, align=1)

    return types.void(array, types.intp, _lanes), emit


def _add_neighbours(builder: Any, a: Any, b: Any) -> Any:
    """Sum adjacent pairs within each group of four, a's then b's: x86's horizontal add."""
    even = [0, 2, 8, 10, 4, 6, 12, 14]
    odd = [lane + 1 for lane in even]
    return builder.add(_shuffle(builder, a, b, even), _shuffle(builder, a, b, odd))


@intrinsic
def window_dots(_: Any, line: Any, starts: Any, weights: Any, index: Any) -> Any:
    """Lane i is the dot product of WINDOW samples from `line[starts[index + i]]` with
    `weights[index + i]`. Samples and weights are int16, and rows of `weights` are in the order of
    `WINDOW_ORDER`.
    """

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        def at(offset: int) -> Any:
            return builder.add(args[3], args[3].type(offset))

        def window(lane: int) -> Any:
            start = builder.load(_pointer(context, builder, starts, args[1], at(lane), 1))
            start = builder.zext(builder.extract_element(start, _I32(0)), args[3].type)
            return builder.load(_pointer(context, builder, line, args[0], start, WINDOW), align=2)

        def pair_sums(row: int) -> Any:
            both = [window(lane) for lane in WINDOW_ORDER[row : row + 2]]
            samples = _shuffle(builder, both[0], both[1], list(range(LANES)))
            flat = builder.mul(at(row), args[3].type(WINDOW))
            factors = builder.load(_pointer(context, builder, weights, args[2], flat, 16), align=2)
            products = builder.mul(builder.sext(samples, _VECTOR), builder.sext(factors, _VECTOR))
            even, odd = (list(range(first, LANES, 2)) for first in (0, 1))
            return builder.add(*(_shuffle(builder, products, products, o) for o in (even, odd)))

        sums = [pair_sums(row) for row in range(0, LANES, 2)]
        while len(sums) > 2:
            sums = [_add_neighbours(builder, *sums[i : i + 2]) for i in range(0, len(sums), 2)]
        return _shuffle(builder, sums[0], sums[1], list(range(LANES)))

    return _lanes(line, starts, weights, types.intp), emit


# The lanes in the order in which the horizontal adds of `window_dots` consume them.
WINDOW_ORDER = [0, 4, 1, 5, 2, 6, 3, 7, 8, 12, 9, 13, 10, 14, 11, 15]


def _define(function: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    """Make `function(a, b)` work on lanes, and on lanes with an integer."""

    @intrinsic
    def apply(_: Any, a: Any, b: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
            left = _as_lanes(context, builder, args[0], a)
            return instruction(builder, left, _as_lanes(context, builder, args[1], b))

        return _lanes(a, b), emit

    @overload(function)
    def on_lanes(a, b):  # type: ignore[no-untyped-def]  # numba compares the two signatures.
        return (lambda a, b: apply(a, b)) if _lanes in (a, b) else None


def _select(comparison: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.icmp_signed(comparison, a, b), a, b)


_define(operator.add, ir.IRBuilder.add)
_define(operator.iadd, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.sub)
_define(operator.mul, ir.IRBuilder.mul)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.lshift, ir.IRBuilder.shl)
_define(operator.rshift, ir.IRBuilder.ashr)
_define(min, _select("<"))
_define(max, _select(">"))


@overload(abs)
def _abs(x):  # type: ignore[no-untyped-def]
    return (lambda x: max(x, 0 - x)) if x == _lanes else None
