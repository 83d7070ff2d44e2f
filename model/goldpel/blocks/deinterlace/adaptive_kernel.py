"""The adaptive deinterlacer on lanes. Bare numbers in comments are fraction bits."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from goldpel.blocks.bands import in_bands
from goldpel.blocks.deinterlace.base import field_rows
from goldpel.blocks.method import Window
from goldpel.fixed.compiled import cached, helper
from goldpel.fixed.lanes import LANES, load_like, load_native, read_only, store, widened
from goldpel.fixed.node import Node
from goldpel.fixed.requantise import Requantiser, fits_lanes, requantise
from goldpel.fixed.signal import Array
from goldpel.video.format import Stream

# The lines that each missing one reads, as (time, down).
_LINES = [(0, -3), (0, -1), (0, 1), (0, 3), (-2, -1), (-2, 1)]
_LINES += [(time, down) for time in (-1, 1) for down in (-2, 0, 2)]


def deinterlace_adaptive(
    window: Window[Array], nodes: Mapping[str, Node], threshold: int, ramp_bits: int
) -> Array | None:
    """None for narrow pictures, and for formats that lanes cannot hold."""
    stream, parity = window.stream, window.parity or 0
    used = [nodes[name] for name in ("spatial", "motion", "blend", "output")]
    fractions = tuple(node.format.fraction for node in used[:3])
    spatial, motion, blend = fractions
    widest = max(stream.depth, ramp_bits) + 2 + max(motion, spatial + blend, blend + 1)
    if stream.width < LANES or not fits_lanes(*used) or min(fractions) < 0 or widest > 31:
        return None
    starts = _line_starts(stream, parity)
    arriving = (5, 3, motion + ramp_bits, blend + max(spatial, 1))
    quantisers = tuple(map(Requantiser.of, used, arriving))
    frame = np.empty((len(stream.components), stream.height, stream.width), window[0].dtype)
    # All but the last product fits 16-bit lanes, if the pictures and nodes are narrow enough.
    before_product = max(stream.depth + max(8, spatial + 4, motion + 2), ramp_bits + motion + 2)
    is_short = before_product <= 16 and fits_lanes(*used[:3], bits=16)
    settings = quantisers, fractions, threshold, ramp_bits

    def fill(first: int, stop: int) -> None:
        frame[:, parity::2][:, first:stop] = window[0][:, first:stop]
        changes = np.empty(stream.width + 2, np.int16 if is_short else np.int32)
        for component, plane in enumerate(frame):
            fields = tuple(read_only(window[time][component]) for time in (-2, -1, 0, 1))
            _fill(plane, 1 - parity + 2 * first, fields, starts[first:stop], changes, *settings)

    in_bands(fill, stream.rows(0), len(frame) * stream.width)
    return frame


@lru_cache(maxsize=16)
def _line_starts(stream: Stream, parity: int) -> Array:
    return np.stack([field_rows(stream, parity, *line) * stream.width for line in _LINES], axis=1)


@helper(forceinline=True)
def _detail(field: Array, up: int, level: int, down: int, like: Array) -> Any:
    sides = load_like(field, up, like) + load_like(field, down, like)
    return (load_like(field, level, like) << 1) - sides


@cached(nogil=True)
def _fill(
    frame: Array,
    first_row: int,
    fields: tuple[Array, Array, Array, Array],
    starts: Array,
    changes: Array,
    quantisers: tuple[Requantiser, Requantiser, Requantiser, Requantiser],
    fractions: tuple[int, int, int],
    threshold: int,
    ramp_bits: int,
) -> None:
    earlier, previous, current, following = fields
    to_spatial, to_motion, to_blend, to_output = quantisers
    spatial_bits, motion_bits, blend_bits = fractions
    common_bits = max(spatial_bits, 1)
    width = frame.shape[1]

    def load(field: Array, at: int) -> Any:
        return load_like(field, at, changes)

    for line in range(len(starts)):
        far_up, up, down, far_down, old_up, old_down, p0, p1, p2, n0, n1, n2 = starts[line]
        for block in range(0, width, LANES):
            x = min(block, width - LANES)
            own = abs(load(current, up + x) - load(earlier, old_up + x))
            own += abs(load(current, down + x) - load(earlier, old_down + x))
            between = abs(load(previous, p1 + x) - load(following, n1 + x))
            store(changes, x + 1, max(between << 1, own))  # 1
        changes[0], changes[width + 1] = changes[1], changes[width]

        for block in range(0, width, LANES):
            x = min(block, width - LANES)
            before = _detail(previous, p0 + x, p1 + x, p2 + x, changes)
            after = _detail(following, n0 + x, n1 + x, n2 + x, changes)
            detail = max(min(before, after), min(max(before, after), 0))
            near = load(current, up + x) + load(current, down + x)
            far = load(current, far_up + x) + load(current, far_down + x)
            spatial = requantise((near << 4) + near - far + (detail << 3), to_spatial)  # 5

            sides = load_native(changes, x) + load_native(changes, x + 2)
            motion = sides + (load_native(changes, x + 1) << 1)  # 3
            excess = max(requantise(motion, to_motion) - (threshold << motion_bits), 0)
            blend = requantise(min(excess, 1 << motion_bits + ramp_bits), to_blend)

            temporal = (load(previous, p1 + x) + load(following, n1 + x)) << common_bits - 1
            gap = (spatial << common_bits - spatial_bits) - temporal  # common_bits
            mixed = (widened(temporal) << blend_bits) + widened(blend) * widened(gap)
            store(frame, (first_row + 2 * line) * width + x, requantise(mixed, to_output))
