"""Field stores: which pictures each port sends, and the memory that they need."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from goldpel.blocks.core import Bus, Core, Memory, Parameter, Setting, frame_settings
from goldpel.blocks.method import Method, Timing
from goldpel.blocks.timing import period_settings
from goldpel.fixed.format import Format
from goldpel.pipeline.store import with_neighbours
from goldpel.video.clip import Picture
from goldpel.video.format import Stream

STORE = "field_store"

Schedule = list[list[int]]
"""For each of the first pictures, and last for all others: each port's offset in time."""


class Taps(NamedTuple):
    """Further ports, which may run ahead of the others."""

    schedule: Schedule
    repeats: bool
    """They too send their pictures once for each output."""


def store_for(method: Method, stream: Stream, lanes: int, taps: Taps | None = None) -> Core:
    source = method.source
    schedule = schedule_of(method, method.neighbours)
    rate = source.rate * len(source.parities)
    return store(stream, lanes, source.interlaced, rate, schedule, method.timing, taps)


def store(
    stream: Stream,
    lanes: int,
    interlaced: bool,
    rate: Fraction,
    schedule: Schedule,
    timing: Timing,
    taps: Taps | None = None,
) -> Core:
    """`rate` is in pictures a second."""
    bits, ports = lanes * len(stream.components) * stream.depth, len(schedule[0])
    tapped, cell_bytes = len(taps.schedule[0]) if taps else 0, 1 << (-(-bits // 8) - 1).bit_length()
    # Twice the beats that all its ports move in a clock, to leave the memory time to spare.
    wanted = 16 * cell_bytes * (ports + tapped + 1)
    data_bits = min(max(1 << (wanted - 1).bit_length(), 64), 1024)
    size = stream.rows(0 if interlaced else None) * -(-stream.width // lanes) * cell_bytes
    parameters: dict[str, Parameter] = {
        "WIDTH": bits,
        "PIXELS": lanes,
        "PORTS": ports,
        "ROWS": len(schedule),
        "OFFSETS": _digits(schedule),
        "DATA_W": data_bits,
        "SLOT_BITS": max((size - 1).bit_length(), 12),
    }
    sends = max(1 / timing.period, Fraction(1))
    passes = 1 + ports * sends
    if taps:
        parameters |= {"TAPS": tapped, "TAP_ROWS": len(taps.schedule)}
        parameters |= {"TAP_OFFSETS": _digits(taps.schedule), "TAPS_REPEAT": taps.repeats}
        passes += tapped * (sends if taps.repeats else 1)
    return Core(
        STORE,
        Format(False, stream.depth, 0),
        parameters,
        frame_settings(stream, interlaced) | period_settings(timing.period),
        bus=Bus(data_bits, lambda built: 8 << built["SLOT_BITS"], rate * passes * size),
        other_memories=(ports + tapped + 1) * [Memory(data_bits, 256)],
        busy_clocks=8 * size // cell_bytes * math.ceil(timing.period),
    )


def schedule_of(method: Method, offsets: Sequence[int]) -> Schedule:
    """Where a live clip's first pictures find their neighbours, up to the first that has all."""
    interlaced = method.source.interlaced
    clip = (Picture((np.asarray(n),), n % 2 if interlaced else None) for n in count())
    windows = with_neighbours(clip, offsets, method.timing.holds_ends)
    opening = enumerate(islice(windows, 1 - min((0, *offsets))))
    return [[int(each.streams[0]) - now for each in near.values()] for now, near in opening]


def newest_of(method: Method) -> Taps:
    """The first window in order of time, and then each later picture once."""
    first = dict(
        zip((0, *method.neighbours), schedule_of(method, method.neighbours)[0], strict=True)
    )
    return Taps([[first[offset] - sent] for sent, offset in enumerate(sorted(first))], False)


def _digits(schedule: Schedule) -> Setting:
    return Setting.row([offset for row in schedule for offset in row], 4)
