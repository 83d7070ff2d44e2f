"""The adaptive Laplacian on 32-bit lanes, a line at a time."""

from typing import Any

import numpy as np

from goldpel.blocks.sharpen.sharpener import Ends, Site
from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.lanes import (
    LANES,
    aligned_empty,
    as_wide_as,
    inline,
    load,
    load_like,
    read_only,
    splat,
    store,
)
from goldpel.fixed.requantise import Requantiser, fits_lanes, narrowest_lanes, requantise
from goldpel.fixed.signal import Array


def applies(site: Site[Any], ends: Ends) -> bool:
    level, variance, reciprocal, share = (
        ends.nodes[name] for name in ("level", "variance", "reciprocal", "share")
    )
    # A variance, clamped to the peak, times the peak's reciprocal is at most just over 1.
    product_fits = 0 <= variance.format.fraction + reciprocal.format.fraction <= 30
    in_range = not any(node.can_overflow for node in (variance, reciprocal, share))
    wide_enough = site.stream.width >= LANES
    return (
        wide_enough
        and product_fits
        and in_range
        and fits_lanes(level, variance, share)
        and fits_lanes(ends.target, bits=64)
        and max(ends.nodes["gain"].format.width, site.luma_format(ends.source).width + 3) < 32
    )


def find_peak(site: Site[Any], ends: Ends, planes: Array) -> int:
    luma, work = read_only(site.raw_luma(planes)), _work_lines(planes.shape[2])
    return int(_find_peak(luma, work, _variance_quantisers(site, ends)))


def sharpen(
    site: Site[Any], ends: Ends, planes: Array, gains: Array, peak: int, scale: int
) -> tuple[Array, int]:
    """The result, and the picture's own peak."""
    nodes, result = ends.nodes, aligned_empty(planes.shape, ends.target.format.dtype)
    share_bits = nodes["variance"].format.fraction + nodes["reciprocal"].format.fraction
    product_bits = nodes["gain"].format.fraction + site.luma_format(ends.source).fraction
    masks = (site.corrected * -1).astype(narrowest_lanes(ends.target))
    own_peak = _sharpen(
        read_only(site.raw_luma(planes)),
        _work_lines(planes.shape[2]),
        _variance_quantisers(site, ends),
        (
            peak,
            scale,
            1 << share_bits,
            Requantiser.of(nodes["share"], share_bits),
            gains.astype(np.int32),
        ),
        (read_only(planes), result, masks, product_bits - ends.source.fraction),
        Requantiser.of(ends.target, product_bits),
    )
    return result, int(own_peak)


def _variance_quantisers(site: Site[Any], ends: Ends) -> tuple[Requantiser, Requantiser]:
    level, luma = ends.nodes["level"], site.luma_format(ends.source)
    to_level = Requantiser.of(level, luma.fraction + site.depth - 8)
    return to_level, Requantiser.of(ends.nodes["variance"], 2 * level.format.fraction)


def _work_lines(width: int) -> Array:
    lines = aligned_empty((2, (width // LANES + 3) * LANES), np.int32)
    lines[:] = 0
    return lines


@inline
def _three(line: Array, x: int) -> Any:
    return load(line, x - 1) + load(line, x) + load(line, x + 1)


@helper()
def _variance_line(
    luma: Array, y: int, work: Array, quantisers: tuple[Requantiser, Requantiser]
) -> int:
    """Leaves line y's variances in `work[0]`, and returns the greatest."""
    (height, width), (to_level, to_variance), (sums, squares) = (
        luma.shape,
        quantisers,
        (work[0], work[1]),
    )
    up, at, down = max(y - 1, 0) * width, y * width, min(y + 1, height - 1) * width
    for block in range(0, width, LANES):
        x = min(block, width - LANES)
        a = requantise(load(luma, up + x), to_level)
        b = requantise(load(luma, at + x), to_level)
        c = requantise(load(luma, down + x), to_level)
        store(sums, LANES + x, a + b + c)
        store(squares, LANES + x, a * a + b * b + c * c)
    for line in (sums, squares):
        line[LANES - 1], line[LANES + width] = line[LANES], line[LANES + width - 1]
    # Each vector of variances goes behind the sums that it has finished with.
    greatest, variances, whole = splat(1), sums, width - width % LANES
    for x in range(0, width, LANES):
        total, energy = _three(sums, LANES + x), _three(squares, LANES + x)
        variance = requantise((energy << 3) + energy - total * total, to_variance)
        greatest = max(greatest, variance) if x < whole else greatest
        store(variances, x, variance)
    store(variances, width, greatest)
    peak = 1
    for x in range(whole, width + LANES):
        peak = max(peak, variances[x])
    return peak


@cached(nogil=True)
def _find_peak(luma: Array, work: Array, quantisers: tuple[Requantiser, Requantiser]) -> int:
    peak = 1
    for y in range(len(luma)):
        peak = max(peak, _variance_line(luma, y, work, quantisers))
    return peak


@helper()
def _look_up(table: Array, rows: Array) -> None:
    for x in range(len(rows)):
        rows[x] = table[np.uint32(rows[x])]


@cached(nogil=True)
def _sharpen(
    luma: Array,
    work: Array,
    quantisers: tuple[Requantiser, Requantiser],
    lookup: tuple[int, int, int, Requantiser, Array],
    add_back: tuple[Array, Array, Array, int],
    to_result: Requantiser,
) -> int:
    height, width = luma.shape
    peak, scale, one, to_share, table = lookup
    planes, result, masks, pad = add_back
    gains, line, own_peak = work[0, :width], np.empty(width + 2, luma.dtype), 1
    for y in range(height):
        own_peak = max(own_peak, _variance_line(luma, y, work, quantisers))
        for x in range(0, width, LANES):
            store(gains, x, requantise(min(min(load(gains, x), peak) * scale, one), to_share))
        _look_up(table, gains)
        for block in range(0, width, LANES):
            x = min(block, width - LANES)
            store(line, x + 1, load(luma, y * width + x))
        line[0], line[width + 1] = line[1], line[width]
        above, below = max(y - 1, 0) * width, min(y + 1, height - 1) * width
        for component, mask in enumerate(masks):
            row = (component * height + y) * width
            for block in range(0, width, LANES):
                x = min(block, width - LANES)
                around = (
                    load(line, x)
                    + load(line, x + 2)
                    + load(luma, above + x)
                    + load(luma, below + x)
                )
                detail = as_wide_as((load(line, x + 1) << 2) - around, masks)
                correction = detail * load_like(gains, x, masks) & mask
                total = (load_like(planes, row + x, masks) << pad) + correction
                store(result, row + x, requantise(total, to_result))
    return own_peak
