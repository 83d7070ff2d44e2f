"""Sixteen integers as one numba value, so that a kernel reads like scalar code.

numba widens all integer arithmetic to 64 bits, which defeats its vectoriser. These are plain LLVM
vectors, which every processor runs with its own widest instructions. Nothing checks bounds or
overflow: callers prove both beforehand.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    overload,
    register_model,
    type_callable,
)

from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.signal import Array

LANES = 16
TILE_BYTES = 16

# For kernels that allocate nothing: counting references to arrays costs more than the arithmetic.
kernel = cached(nogil=True, _nrt=False)
routine = helper(_nrt=False)
inline = helper(forceinline=True, _nrt=False)

_I32 = ir.IntType(32)
_SHORTS = ir.VectorType(ir.IntType(16), LANES)
_VECTOR = ir.VectorType(_I32, LANES)


class _Lanes(types.Type):
    def __init__(self, bits: int) -> None:
        self.vector = ir.VectorType(ir.IntType(bits), LANES)
        self.element = types.Integer.from_bitwidth(bits)
        super().__init__(name=f"Lanes{bits}")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.vector)


_lanes, _long_lanes = _Lanes(32), _Lanes(64)


def aligned_empty(shape: tuple[int, ...], dtype: Any) -> Array:
    """On a cache-line boundary; numpy's own arrays make every other vector load straddle one."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + 64, np.uint8)
    return np.asarray(memory[-memory.ctypes.data % 64 :][:size].view(dtype).reshape(shape))


def read_only(samples: Array) -> Array:
    """A contiguous view that is always of one numba type, so that a kernel compiles once."""
    view = np.ascontiguousarray(samples).view()
    view.flags.writeable = False
    return view


def _shuffle(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_I32, len(order)), order))


def _as_lanes(context: Any, builder: Any, value: Any, numba_type: Any, lanes: Any = _lanes) -> Any:
    if numba_type == lanes:
        return value
    scalar = context.cast(builder, value, numba_type, lanes.element)
    first = builder.insert_element(ir.Constant(lanes.vector, ir.Undefined), scalar, _I32(0))
    return _shuffle(builder, first, first, [0] * LANES)


def _pointer(
    context: Any, builder: Any, array_type: Any, array: Any, index: Any, count: int
) -> Any:
    """The address of `count` elements of a contiguous array, from flat position `index`."""
    start = builder.gep(context.make_array(array_type)(context, builder, array).data, [index])
    vector = ir.VectorType(ir.IntType(array_type.dtype.bitwidth), count)
    return builder.bitcast(start, vector.as_pointer())


@intrinsic
def limits(_: Any, array: Any) -> Any:
    """Of the array's type. `numpy.iinfo` would make each run import much of numba, and SciPy."""
    pair, ends = types.UniTuple(types.int64, 2), (array.dtype.minval, array.dtype.maxval)
    return pair(array), lambda context, builder, *_: context.get_constant_generic(
        builder, pair, ends
    )


@intrinsic
def splat(_: Any, value: Any) -> Any:
    """`value` in every lane."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return _as_lanes(context, builder, args[0], value)

    return _lanes(value), emit


def _resized(builder: Any, value: Any, lanes: Any, is_signed: bool = True) -> Any:
    if value.type.element.width > lanes.element.bitwidth:
        return builder.trunc(value, lanes.vector)
    return (builder.sext if is_signed else builder.zext)(value, lanes.vector)


def _loading(array: Any, lanes: Any) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        own = builder.load(_pointer(context, builder, array, args[0], args[1], LANES), align=1)
        return _resized(builder, own, lanes, array.dtype.signed)

    return emit


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """`array.flat[index : index + LANES]`, in 32-bit lanes."""
    return _lanes(array, types.intp), _loading(array, _lanes)


@intrinsic
def load_native(_: Any, array: Any, index: Any) -> Any:
    """As `load`, in lanes of the array's own signed type. 16-bit lanes are twice as fast."""
    lanes = _Lanes(array.dtype.bitwidth)
    return lanes(array, types.intp), _loading(array, lanes)


@intrinsic
def load_like(_: Any, array: Any, index: Any, like: Any) -> Any:
    """As `load`, in lanes as wide as the elements of the array `like`."""
    lanes = _Lanes(like.dtype.bitwidth)
    return lanes(array, types.intp, like), _loading(array, lanes)


@intrinsic
def widened(_: Any, value: Any) -> Any:
    """The same values in 32-bit lanes."""
    return _lanes(value), lambda _context, builder, _, args: _resized(builder, args[0], _lanes)


@intrinsic
def as_wide_as(_: Any, value: Any, like: Any) -> Any:
    """The same values, in lanes as wide as the elements of the array `like`."""
    lanes = _Lanes(like.dtype.bitwidth)
    return lanes(value, like), lambda _context, builder, _, args: _resized(builder, args[0], lanes)


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array.flat[index : index + LANES] = value`."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> None:
        target = _pointer(context, builder, array, args[0], args[1], LANES)
        builder.store(_resized(builder, args[2], _Lanes(array.dtype.bitwidth)), target, align=1)

    return types.void(array, types.intp, value), emit


@intrinsic
def dot(_: Any, a: Any, b: Any) -> Any:
    """The sum of the lanes' products, which has to fit twice a lane's width."""
    wide = ir.VectorType(ir.IntType(2 * a.element.bitwidth), LANES)

    def emit(_context: Any, builder: Any, _: Any, args: Any) -> Any:
        terms = builder.mul(*(builder.sext(each, wide) for each in args))
        name = f"llvm.vector.reduce.add.v{LANES}{wide.element}"
        add = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(wide.element, [wide]), name
        )
        return builder.sext(builder.call(add, [terms]), ir.IntType(64))

    return types.int64(a, b), emit


@intrinsic
def half_octaves(_: Any, value: Any) -> Any:
    """Of positive lanes: twice the place of the highest bit that is set, plus the bit below it."""

    def emit(_context: Any, builder: Any, _: Any, args: Any) -> Any:
        floats = builder.sitofp(args[0], ir.VectorType(ir.FloatType(), LANES))
        top = builder.lshr(builder.bitcast(floats, _VECTOR), _VECTOR([22] * LANES))
        return builder.trunc(builder.sub(top, _VECTOR([2 * 127] * LANES)), value.vector)

    return value(value), emit


@intrinsic
def sums_of_four(_: Any, value: Any) -> Any:
    """In each lane, the sum of its group of four."""

    def emit(_context: Any, builder: Any, _: Any, args: Any) -> Any:
        sums = args[0]
        for apart in (1, 2):
            sums = builder.add(
                sums, _shuffle(builder, sums, sums, [k ^ apart for k in range(LANES)])
            )
        return sums

    return value(value), emit


def _interleave(builder: Any, a: Any, b: Any, lanes: Sequence[int]) -> Any:
    return _shuffle(builder, a, b, [at for lane in lanes for at in (lane, lane + a.type.count)])


# x86 interleaves within each half of a register. Leaving sums in that order saves a shuffle a tap.
_SCRAMBLED = [0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15]


def _dot(builder: Any, halves: Sequence[Any], weights: Any) -> Any:
    """Of neighbouring int16, in the form that becomes x86's multiply-and-add."""
    factors = builder.bitcast(_shuffle(builder, weights, weights, list(range(8))), _SHORTS)
    sums = []
    for samples in halves:
        products = builder.mul(builder.sext(samples, _VECTOR), builder.sext(factors, _VECTOR))
        even, odd = (
            _shuffle(builder, products, products, list(range(k, LANES, 2))) for k in (0, 1)
        )
        sums.append(builder.add(even, odd))
    return _shuffle(builder, sums[0], sums[1], list(range(LANES)))


@intrinsic
def pair_dot(_: Any, array: Any, index: Any, weights: Any) -> Any:
    """Each int32 of `load(array, index)`, and `weights`, is two int16: their dot product."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        pairs = builder.load(_pointer(context, builder, array, args[0], args[1], LANES), align=1)
        halves = (_shuffle(builder, pairs, pairs, list(range(k, k + 8))) for k in (0, 8))
        shorts = [builder.bitcast(half, _SHORTS) for half in halves]
        return _dot(builder, shorts, _as_lanes(context, builder, args[2], weights))

    return _lanes(array, types.intp, weights), emit


@intrinsic
def scrambled_pair_dot(_: Any, array: Any, first: Any, second: Any, weights: Any) -> Any:
    """`load(array, first) * weights.low + load(array, second) * weights.high`, scrambled.

    `weights` is two int16 in one int32, and the samples must fit int16.
    """

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        widen = builder.sext if array.dtype.signed else builder.zext
        a, b = (
            widen(
                builder.load(_pointer(context, builder, array, args[0], at, LANES), align=1),
                _SHORTS,
            )
            for at in args[1:3]
        )
        halves = (_interleave(builder, a, b, lanes) for lanes in (_SCRAMBLED[:8], _SCRAMBLED[8:]))
        return _dot(builder, list(halves), _as_lanes(context, builder, args[3], weights))

    return _lanes(array, types.intp, types.intp, weights), emit


_LONGS = ir.VectorType(ir.IntType(64), LANES // 2)
_HALF = _LONGS([32] * _LONGS.count)


@intrinsic
def long_products(_: Any, value: Any, weight: Any) -> Any:
    """32-bit lanes times a weight, in 64-bit lanes: the even ones, and then the odd ones.

    x86 multiplies every other lane, so this order needs no shuffles.
    """

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        pairs = builder.bitcast(args[0], _LONGS)
        weights = builder.bitcast(_as_lanes(context, builder, args[1], weight), _LONGS)
        factor = builder.ashr(builder.shl(weights, _HALF), _HALF)
        even, odd = (
            builder.mul(builder.ashr(each, _HALF), factor)
            for each in (builder.shl(pairs, _HALF), pairs)
        )
        return _shuffle(builder, even, odd, list(range(LANES)))

    return _long_lanes(_lanes, weight), emit


@intrinsic
def shortened(_: Any, value: Any, drop: Any) -> Any:
    """32 bits of each of `long_products`' lanes, from bit `drop` up, in their true order."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        moved = builder.lshr(args[0], _as_lanes(context, builder, args[1], drop, _long_lanes))
        even, odd = (_shuffle(builder, moved, moved, list(range(k, k + 8))) for k in (0, 8))
        low, high = (builder.bitcast(each, _VECTOR) for each in (even, builder.shl(odd, _HALF)))
        return _shuffle(builder, low, high, [k + LANES * (k % 2) for k in range(LANES)])

    return _lanes(_long_lanes, drop), emit


@intrinsic
def store_both(_: Any, array: Any, index: Any, left: Any, right: Any) -> Any:
    """Store two vectors side by side, saturating to the array's type."""
    return _storing(array, list(range(LANES)))


@intrinsic
def store_scrambled(_: Any, array: Any, index: Any, left: Any, right: Any) -> Any:
    """As `store_both`, putting scrambled vectors in their true order."""
    return _storing(array, _SCRAMBLED)


def _storing(array: Any, order: list[int]) -> Any:
    def emit(context: Any, builder: Any, _: Any, args: Any) -> None:
        def narrowed(value: Any, dtype: Any) -> Any:
            for comparison, limit in ((">", dtype.minval), ("<", dtype.maxval)):
                value = _select(comparison)(builder, value, value.type([limit] * value.type.count))
            return builder.trunc(value, ir.VectorType(ir.IntType(dtype.bitwidth), value.type.count))

        # Through 16 bits, where x86's own packing undoes the scrambling.
        is_byte = array.dtype.bitwidth == 8
        halves = [narrowed(value, types.int16 if is_byte else array.dtype) for value in args[2:]]
        both = _shuffle(builder, halves[0], halves[1], order + [LANES + k for k in order])
        target = _pointer(context, builder, array, args[0], args[1], 2 * LANES)
        builder.store(narrowed(both, array.dtype) if is_byte else both, target, align=1)

    return types.void(array, types.intp, _lanes, _lanes), emit


@intrinsic
def transpose_tile(_: Any, source: Any, row: Any, column: Any, target: Any) -> Any:
    """Transpose the square at `source[row, column]`, TILE_BYTES wide, to `target[column, row]`."""
    side = TILE_BYTES * 8 // source.dtype.bitwidth

    def emit(context: Any, builder: Any, _: Any, args: Any) -> None:
        def line(array_type: Any, array: Any, y: Any, x: Any, k: int) -> Any:
            shape = context.make_array(array_type)(context, builder, array).shape
            start = builder.mul(builder.add(y, y.type(k)), builder.extract_value(shape, 1))
            return _pointer(context, builder, array_type, array, builder.add(start, x), side)

        lines = [
            builder.load(line(source, args[0], args[1], args[2], k), align=1) for k in range(side)
        ]
        half = side // 2
        for _ in range(half.bit_length()):
            lines = [
                _interleave(builder, lines[k], lines[k + half], range(first, first + half))
                for k in range(half)
                for first in (0, half)
            ]
        for k, value in enumerate(lines):
            builder.store(value, line(target, args[3], args[2], args[1], k), align=1)

    return types.void(source, types.intp, types.intp, target), emit


def _define(function: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    """Make `function(a, b)` work on lanes, and on lanes with an integer.

    An overload would be simpler, but numba compiles one for each pair of types.
    """

    def lanes_of(a: Any, b: Any) -> Any:
        return next((each for each in (a, b) if isinstance(each, _Lanes)), None)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        given = zip(args, signature.args, strict=True)
        lanes = signature.return_type
        return instruction(builder, *(_as_lanes(context, builder, *each, lanes) for each in given))

    type_callable(function)(lambda _: lanes_of)
    for pair in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
        lower_builtin(function, *pair)(emit)


def _select(comparison: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.icmp_signed(comparison, a, b), a, b)


_define(operator.add, ir.IRBuilder.add)
_define(operator.iadd, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.sub)
_define(operator.mul, ir.IRBuilder.mul)
_define(operator.and_, ir.IRBuilder.and_)
_define(operator.xor, ir.IRBuilder.xor)
_define(operator.lshift, ir.IRBuilder.shl)
_define(operator.rshift, ir.IRBuilder.ashr)
_define(min, _select("<"))
_define(max, _select(">"))


@overload(abs)
def _abs(x):  # type: ignore[no-untyped-def]
    return (lambda x: max(x, 0 - x)) if isinstance(x, _Lanes) else None
