"""The cascade on lanes. As in the hardware, each stage keeps only its last few lines."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from goldpel.blocks.sharpen.sharpener import Ends, Site
from goldpel.blocks.sharpen.stencils import Stencil
from goldpel.fixed import lanes
from goldpel.fixed.lanes import LANES, aligned_empty, load, load_like, load_native, read_only, store
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import (
    Requantiser,
    fits_lanes,
    narrowest_lanes,
    requantise,
    requantiser_from,
)
from goldpel.fixed.signal import Array, Signal

RING = 8  # Lines kept by each stage; the line after them stays zero.
MARGIN = LANES


def run_cascade(
    site: Site[Any],
    ends: Ends,
    planes: Array,
    stages: Sequence[tuple[Stencil, Node]],
    weight: Signal,
) -> Array | None:
    """None for narrow pictures, and for formats that lanes cannot hold."""
    nodes, luma = [node for _, node in stages], site.luma_format(ends.source)
    weight = weight.padded(ends.source.fraction - nodes[-1].format.fraction)
    product_bits = nodes[-1].format.fraction + weight.fraction
    pad = product_bits - ends.source.fraction
    if planes.shape[2] < LANES or not fits_lanes(*nodes, ends.target, bits=64):
        return None
    lane_type = narrowest_lanes(*nodes, least=16 if luma.width < 16 else 32)
    weights = (site.corrected * int(weight.raw)).astype(narrowest_lanes(*nodes, ends.target))
    # For each stage: its radius, its corner weight, then its weights from the centre outwards.
    kernels = np.zeros((len(stages), 6), np.int64)
    for row, (stencil, _) in zip(kernels, stages, strict=True):
        quadrant = stencil.matrix[stencil.radius :, stencil.radius :]
        row[: 3 + stencil.radius] = stencil.radius, quadrant[1, 1], *quadrant[0]
    fractions = [luma.fraction, *(node.format.fraction for node in nodes)]
    quantisers = [
        Requantiser.of(node, fraction + stencil.shift)
        for (stencil, node), fraction in zip(stages, fractions, strict=False)
    ]
    result = aligned_empty(planes.shape, ends.target.format.dtype)
    line_length = planes.shape[2] + -planes.shape[2] % LANES + 2 * MARGIN
    rings = aligned_empty((len(stages) + 1, RING + 1, line_length), lane_type)
    rings[:, RING] = 0
    _cascade(
        read_only(site.raw_luma(planes)),
        rings,
        np.empty(7, np.int64),
        kernels,
        np.array(quantisers),
        site.options.border == "zero",
        (read_only(planes), result, weights, pad),
        Requantiser.of(ends.target, product_bits),
    )
    return result


@lanes.inline
def _line(y: int, height: int, zero_edges: bool) -> int:
    if zero_edges and not 0 <= y < height:
        return RING
    return min(max(y, 0), height - 1) & RING - 1


@lanes.inline
def _finish_line(line: Array, width: int, zero_edges: bool) -> None:
    for k in range(1, 4):
        line[MARGIN - k] = 0 if zero_edges else line[MARGIN]
        line[MARGIN + width - 1 + k] = 0 if zero_edges else line[MARGIN + width - 1]


@lanes.inline
def _four(ring: Array, a: int, b: int, c: int, d: int) -> Any:
    return load_native(ring, a) + load_native(ring, b) + load_native(ring, c) + load_native(ring, d)


@lanes.inline
def _three_by_three(
    ring: Array, up: int, at: int, down: int, centre: int, side: int, corner: int
) -> Any:
    sides = _four(ring, up, down, at - 1, at + 1)
    corners = _four(ring, up - 1, up + 1, down - 1, down + 1)
    return load_native(ring, at) * centre + sides * side + corners * corner


@lanes.inline
def _filter_line(
    ring: Array, starts: Array, kernel: Array, width: int, target: Array, q: Requantiser
) -> None:
    """`starts[3 + k]` is where the line k below begins in `ring`."""
    radius, corner, centre, near, middle, far = kernel
    up3, up2, up, level, down, down2, down3 = starts
    if radius == 1 and q.only_shifts:  # The usual case, with no branches.
        for x in range(0, width, LANES):
            total = _three_by_three(ring, up + x, level + x, down + x, centre, near, corner)
            store(target, MARGIN + x, total + q.bias >> q.drop)
        return
    for x in range(0, width, LANES):
        at = level + x
        total = _three_by_three(ring, up + x, at, down + x, centre, near, corner)
        total += _four(ring, up2 + x, down2 + x, at - 2, at + 2) * middle
        if radius > 2:
            total += _four(ring, up3 + x, down3 + x, at - 3, at + 3) * far
        store(target, MARGIN + x, requantise(total, q))


@lanes.kernel
def _cascade(
    luma: Array,
    rings: Array,
    starts: Array,
    kernels: Array,
    quantisers: Array,
    zero_edges: bool,
    add_back: tuple[Array, Array, Array, int],
    to_result: Requantiser,
) -> None:
    height, width = luma.shape
    planes, result, weights, pad = add_back
    for newest in range(height + kernels[:, 0].sum()):
        y = newest
        if y < height:
            line = rings[0, y % RING]
            for block in range(0, width, LANES):
                x = min(block, width - LANES)
                store(line, MARGIN + x, load(luma, y * width + x))
            _finish_line(line, width, zero_edges)
        for stage in range(len(kernels)):
            y -= kernels[stage, 0]
            if 0 <= y < height:
                for k in range(7):
                    starts[k] = _line(y + k - 3, height, zero_edges) * rings.shape[2] + MARGIN
                line, q = rings[stage + 1, y % RING], requantiser_from(quantisers[stage])
                _filter_line(rings[stage], starts, kernels[stage], width, line, q)
                _finish_line(line, width, zero_edges)
        if y >= 0:
            line = rings[-1, y % RING]
            for component, weight in enumerate(weights):
                row = (component * height + y) * width
                for block in range(0, width, LANES):
                    x = min(block, width - LANES)
                    detail = load_like(line, MARGIN + x, weights) * weight
                    total = (load_like(planes, row + x, weights) << pad) + detail
                    store(result, row + x, requantise(total, to_result))
