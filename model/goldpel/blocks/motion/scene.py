"""The pictures that a search compares, and the cost of a vector for one block.

A vector is the motion from one picture to the next, in quarters of a frame's pixel: what is at p
now is at p + time * vector in the picture at `time`. Pictures repeat their edges.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from goldpel.fixed.compiled import helper
from goldpel.fixed.signal import Array
from goldpel.options import Pair

BLOCK_WIDTH, BLOCK_ROWS = 8, 4
QUARTERS = 4

# Bilinear weights are in quarters across and eighths down: a field has every other line.
MOVED_FRACTION = 5

# A cost sums 64 differences of such samples, so it is their mean with six more fraction bits.
COST_FRACTION = MOVED_FRACTION + 6
LEVEL = 1 << COST_FRACTION

FOUR_FIELDS = ((0, -2), (-1, 1))


class Scene(NamedTuple):
    planes: Array
    """8-bit pictures, compared two by two, with margins that no vector within range leaves."""
    times: Array
    origin: int
    """The flat index of a plane's first true pixel."""
    eighths: int
    """Of a row, in a quarter of a frame's line."""
    limit_x: int
    limit_y: int
    rows: int
    columns: int

    @classmethod
    def of(
        cls,
        pictures: Mapping[int, Array],
        pairs: Sequence[tuple[int, int]],
        reach: Pair,
        interlaced: bool,
    ) -> "Scene":
        """`pictures` are planes by time, and `pairs` the one or two pairs of times to compare."""
        times = [time for pair in pairs for time in pair]
        height, width = max(pictures[time].shape for time in times)
        rows, columns = block_counts(height, width)
        longest, eighths = max(map(abs, times)), 1 if interlaced else 2
        top, left = -(-longest * reach.y * eighths // 2), longest * reach.x
        shape = rows * BLOCK_ROWS + 2 * top + 1, columns * BLOCK_WIDTH + 2 * left + 1
        planes = np.empty((len(times), *shape), np.uint8)
        for plane, time in zip(planes, times, strict=True):
            pad_into(plane, pictures[time], top, left)
        limits = QUARTERS * reach.x, QUARTERS * reach.y
        return cls(planes, np.array(times), top * shape[1] + left, eighths, *limits, rows, columns)


def block_counts(rows: int, width: int) -> tuple[int, int]:
    """Down and across. The last block of each may reach beyond the picture."""
    return -(-rows // BLOCK_ROWS), -(-width // BLOCK_WIDTH)


def pad_into(target: Array, plane: Array, top: int, left: int) -> None:
    bottom, right = top + plane.shape[0], left + plane.shape[1]
    target[top:bottom, left:right] = plane
    target[top:bottom, :left], target[top:bottom, right:] = plane[:, :1], plane[:, -1:]
    target[:top], target[bottom:] = target[top], target[bottom - 1]


@helper(forceinline=True)
def bilinear_weights(across: int, down: int) -> tuple[int, int, int, int]:
    """Of the four samples around a shift in quarters and eighths, in raster order."""
    right, lower = across & 3, down & 7
    return (4 - right) * (8 - lower), right * (8 - lower), (4 - right) * lower, right * lower


@helper(forceinline=True)
def _site(scene: Scene, plane: int, corner: int, dx: int, dy: int) -> Any:
    _, height, stride = scene.planes.shape
    across, down = scene.times[plane] * dx, scene.times[plane] * dy * scene.eighths
    start = (plane * height + (down >> 3)) * stride + corner + (across >> 2)
    a, b, c, d = bilinear_weights(across, down)
    return start, a, b, c, d


@helper(forceinline=True)
def block_cost(scene: Scene, row: int, column: int, dx: int, dy: int) -> int:
    count, _, stride = scene.planes.shape
    corner = scene.origin + row * BLOCK_ROWS * stride + column * BLOCK_WIDTH
    cost = 0
    for plane in range(0, count, 2):
        one, other = _site(scene, plane, corner, dx, dy), _site(scene, plane + 1, corner, dx, dy)
        cost += _difference(scene.planes, stride, one, other)
    return cost if count == 4 else 2 * cost


@intrinsic
def _difference(_: Any, planes: Any, stride: Any, one: Any, other: Any) -> Any:
    """The sum of absolute differences of two interpolated blocks, each as one vector of lanes.

    A site is the flat index of the block's first sample, and then its four weights.
    """
    size = BLOCK_WIDTH * BLOCK_ROWS
    short, word, row = ir.IntType(16), ir.IntType(32), ir.IntType(8 * BLOCK_WIDTH)
    shorts, words = ir.VectorType(short, size), ir.VectorType(word, size)

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        data, step = context.make_array(planes)(context, builder, args[0]).data, args[1]

        def block(start: Any, down: int, across: int) -> Any:
            rows = ir.Constant(ir.VectorType(row, BLOCK_ROWS), ir.Undefined)
            for k in range(BLOCK_ROWS):
                offset = builder.add(builder.mul(step, step.type(down + k)), step.type(across))
                at = builder.bitcast(builder.gep(start, [offset]), row.as_pointer())
                rows = builder.insert_element(rows, builder.load(at, align=1), word(k))
            return builder.zext(builder.bitcast(rows, ir.VectorType(ir.IntType(8), size)), shorts)

        def interpolated(site: Any) -> Any:
            start, total = builder.gep(data, [builder.extract_value(site, 0)]), shorts(None)
            for corner in range(4):
                weight = builder.trunc(builder.extract_value(site, 1 + corner), short)
                weight = builder.insert_element(shorts(None), weight, word(0))
                weight = builder.shuffle_vector(weight, weight, words(None))
                total = builder.add(total, builder.mul(weight, block(start, *divmod(corner, 2))))
            return total

        gap = builder.sub(interpolated(args[2]), interpolated(args[3]))
        gap = builder.select(builder.icmp_signed("<", gap, shorts(None)), builder.neg(gap), gap)
        name, signature = f"llvm.vector.reduce.add.v{size}i32", ir.FunctionType(word, [words])
        add_up = builder.module.declare_intrinsic(name, fnty=signature)
        return builder.zext(builder.call(add_up, [builder.zext(gap, words)]), step.type)

    return types.intp(planes, types.intp, one, other), emit
