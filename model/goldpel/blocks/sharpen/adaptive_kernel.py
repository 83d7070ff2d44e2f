"""The adaptive Laplacian on 32-bit lanes, a line at a time."""

import numpy as np
from numba import njit

from goldpel.blocks.sharpen.sharpener import Ends, Site
from goldpel.fixed.lanes import LANES, load, read_only, splat, store
from goldpel.fixed.requantise import Requantiser, fits_lanes, requantise
from goldpel.fixed.signal import Array


def applies(site: Site, ends: Ends) -> bool:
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
        and fits_lanes(level, variance, share, ends.target)
    )


def find_peak(site: Site, ends: Ends, planes: Array) -> int:
    return int(_find_peak(read_only(site.raw_luma(planes)), _variance_quantisers(site, ends)))


def sharpen(
    site: Site, ends: Ends, planes: Array, gains: Array, peak: int, scale: int
) -> tuple[Array, int]:
    """The result, and the picture's own peak."""
    nodes, result = ends.nodes, np.empty(planes.shape, ends.target.format.dtype)
    share_bits = nodes["variance"].format.fraction + nodes["reciprocal"].format.fraction
    product_bits = nodes["gain"].format.fraction + site.luma_format(ends.source).fraction
    own_peak = _sharpen(
        read_only(site.raw_luma(planes)),
        _variance_quantisers(site, ends),
        (
            peak,
            scale,
            1 << share_bits,
            Requantiser.of(nodes["share"], share_bits),
            gains.astype(np.int32),
        ),
        (read_only(planes), result, site.corrected * -1, product_bits - ends.source.fraction),
        Requantiser.of(ends.target, product_bits),
    )
    return result, int(own_peak)


def _variance_quantisers(site: Site, ends: Ends) -> tuple[Requantiser, Requantiser]:
    level, luma = ends.nodes["level"], site.luma_format(ends.source)
    to_level = Requantiser.of(level, luma.fraction + site.depth - 8)
    return to_level, Requantiser.of(ends.nodes["variance"], 2 * level.format.fraction)


@njit(cache=True)
def _work_lines(width: int) -> Array:
    return np.zeros((7, (width // LANES + 3) * LANES), np.int32)


@njit(cache=True)
def _variance_line(
    luma: Array, y: int, work: Array, quantisers: tuple[Requantiser, Requantiser]
) -> int:
    """Leaves line y's variances in `work[0]`, and returns the greatest. Lines must come in order.

    `work[1:4]` and `work[4:7]` keep three lines' sums of three levels, and of their squares.
    """
    height, width = luma.shape
    to_level, to_variance = quantisers
    variances = work[0]
    for row in range(y + 1 if y else -1, y + 2):
        start, sums, squares = (
            min(max(row, 0), height - 1) * width,
            work[1 + row % 3],
            work[4 + row % 3],
        )
        levels = variances
        for block in range(0, width, LANES):
            x = min(block, width - LANES)
            store(levels, x + 1, requantise(load(luma, start + x), to_level))
        levels[0], levels[width + 1] = levels[1], levels[width]
        for x in range(0, width, LANES):
            left, centre, right = load(levels, x), load(levels, x + 1), load(levels, x + 2)
            store(sums, x, left + centre + right)
            store(squares, x, left * left + centre * centre + right * right)
    greatest, stride = splat(1), work.shape[1]
    for block in range(0, width, LANES):
        x = min(block, width - LANES)
        total = load(work, stride + x) + load(work, 2 * stride + x) + load(work, 3 * stride + x)
        energy = (
            load(work, 4 * stride + x) + load(work, 5 * stride + x) + load(work, 6 * stride + x)
        )
        variance = requantise((energy << 3) + energy - total * total, to_variance)
        greatest = max(greatest, variance)
        store(variances, x, variance)
    store(variances, width, greatest)
    return variances[width : width + LANES].max()  # type: ignore[no-any-return]


@njit(cache=True, nogil=True)
def _find_peak(luma: Array, quantisers: tuple[Requantiser, Requantiser]) -> int:
    work, peak = _work_lines(luma.shape[1]), 1
    for y in range(len(luma)):
        peak = max(peak, _variance_line(luma, y, work, quantisers))
    return peak


@njit(cache=True)
def _look_up(table: Array, rows: Array) -> None:
    for x in range(len(rows)):
        rows[x] = table[np.uint32(rows[x])]


@njit(cache=True, nogil=True)
def _sharpen(
    luma: Array,
    quantisers: tuple[Requantiser, Requantiser],
    lookup: tuple[int, int, int, Requantiser, Array],
    add_back: tuple[Array, Array, Array, int],
    to_result: Requantiser,
) -> int:
    height, width = luma.shape
    peak, scale, one, to_share, table = lookup
    planes, result, masks, pad = add_back
    work, own_peak = _work_lines(width), 1
    gains, line = work[0, :width], np.empty(width + 2, luma.dtype)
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
                correction = ((load(line, x + 1) << 2) - around) * load(gains, x) & mask
                store(
                    result,
                    row + x,
                    requantise((load(planes, row + x) << pad) + correction, to_result),
                )
    return own_peak
