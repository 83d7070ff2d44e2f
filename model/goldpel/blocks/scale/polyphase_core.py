"""The scaler's RTL: `scale_polyphase`'s parameters, settings and tables."""

import math
from collections.abc import Sequence

import numpy as np

from goldpel.blocks.core import (
    FIRST_BANK,
    Core,
    Memory,
    Product,
    Setting,
    Table,
    interlaced_setting,
    line_capacity,
    size_settings,
)
from goldpel.blocks.scale.axis import Sampling
from goldpel.fixed.format import Format
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Signal
from goldpel.fixed.work import odd_part
from goldpel.options import Pair
from goldpel.video.format import Stream

POSITION_INTEGER_BITS = 5
_NARROW_TERMS = 6  # As scale_pass has it.


def polyphase_core(
    streams: tuple[Stream, Stream],
    samplings: Sequence[Pair],
    formats: tuple[Format, Node, Node],
    coeff: Format,
    vertical_first: bool,
) -> Core:
    """`streams` go in and come out. `samplings` are of a frame, or of its top and bottom fields.

    `formats` are the input's, the first pass's and the output's.
    """
    (stream, result), (source, between, target) = streams, formats
    (across, down), down_bottom = samplings[0], samplings[-1].y
    count, fraction = len(stream.components), across.step.fraction
    stored, along = (source, between.format)[:: 1 if vertical_first else -1]
    middle_width = line_capacity(stream.width if vertical_first else result.width)
    # When the first pass shrinks and the second enlarges, each idles while the other is busy
    # unless a line can wait between them.
    growth = result.height - stream.height, result.width - stream.width
    first, second = growth if vertical_first else growth[::-1]
    fifo_depth = 2 * middle_width if first < 0 < second else 0
    table_x = Table(across.table.raw, coeff, serves_one_lane=True, reached=_reached([across]))
    table_y = Table(down.table.raw, coeff, reached=_reached([down, down_bottom]))
    windows = (count * stored.width, down.taps), (count * along.width, across.taps)
    mirrors = windows if across.mirrors else ()
    return Core(
        "scale_polyphase",
        target.format,
        parameters={
            "COMPONENTS": count,
            "MAX_WIDTH": middle_width,
            "TAPS_X": across.taps,
            "TAPS_Y": down.taps,
            "PHASES": len(across.table.raw),
            "STEP_FRAC": fraction,
            "VERTICAL_FIRST": vertical_first,
            "ZERO_EDGES": across.zero_edges,
            "MIRRORS": bool(across.mirrors),
            "FIFO_DEPTH": fifo_depth,
            "INPUT": source,
            "COEFF": coeff,
            "BETWEEN": between,
            "OUTPUT": target,
        },
        settings={
            **size_settings(stream, "in_", "an input"),
            **size_settings(result, "out_", "an output"),
            "interlaced": interlaced_setting(len(samplings) == 2),
            "step_x": position(across.step, "Input pixels for each output pixel"),
            "step_y": position(down.step, "Input lines for each output line"),
            "start_x": position(across.start, "Position of the first output pixel's last tap"),
            "start_y": position(down.start, "Position of the first output line's last tap"),
            "start_y_bottom": position(down_bottom.start, "As start_y, in a bottom field"),
            "bank": FIRST_BANK,
        },
        tables={"coeff_x": table_x, "coeff_y": table_y},
        line_buffers=[
            Memory(count * down.taps * stored.width, middle_width),
            *[Memory(count * between.format.width, fifo_depth)] * bool(fifo_depth),
        ],
        products=[
            *count * (_products(stored, table_y) + _products(along, table_x)),
            *2 * _phase_product(fraction, len(across.table.raw)),
        ],
        parts={"mirror_bits": sum(bits * taps * taps for bits, taps in mirrors)},
        latency_lines=int(down.start.raw) >> fraction,
        lane_parameters=(
            None if across.mirrors else {"MAX_STEP": -(-int(across.step.raw) >> fraction)}
        ),
        most_lanes=8,
        fixed_parameters={"USED_X": table_x.used_format, "USED_Y": table_y.used_format},
    )


def _reached(samplings: Sequence[Sampling]) -> tuple[int, int]:
    """The low bits of a phase never change if the step has none, as in doubling.

    A fixed design drops the bits that only other phases need, so this may leave out none in use.
    """
    phases, step = len(samplings[0].table.raw), samplings[0].step
    starts = [int(each.start.raw) * phases >> step.fraction for each in samplings]
    whole, rest = divmod(int(step.raw) * phases, 1 << step.fraction)
    stride = (
        1 if rest or phases.bit_count() > 1 else math.gcd(phases, whole, starts[-1] - starts[0])
    )
    return starts[0] % stride, stride


def _products(samples: Format, table: Table) -> list[Product]:
    product, live = Product.of(samples, table.format), np.bitwise_or.reduce(table.fixed_entries)
    used = table.used_format
    product = product._replace(
        fixed_second=Product.of(samples, used).second,
        is_narrow=len(live) * used.width <= _NARROW_TERMS,
    )
    return [product._replace(live_bits=bits.bit_count()) for bits in live.tolist()]


def _phase_product(fraction: int, phases: int) -> list[Product]:
    """From a position to its phase, which is only wiring for a power of two."""
    odd = odd_part(phases)
    return [Product(fraction, odd.bit_length(), is_signed=False)] * (odd > 1)


def position(value: Signal, about: str) -> Setting:
    bits = POSITION_INTEGER_BITS + value.fraction
    return Setting(bits, int(value.raw), f"{about}, with {value.fraction} fraction bits")
