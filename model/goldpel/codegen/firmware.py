"""The C that a system with `search=global` runs on its processor."""

import math
from pathlib import Path

from goldpel.blocks.motion.affine import tile_shape
from goldpel.blocks.motion.correlation import STEPS, circle, fade_along, taper
from goldpel.fixed.signal import Array
from goldpel.hardware.design import Hardware
from goldpel.templating import render

_FOLDER = Path(__file__).with_name("sources")
MAIN, HOST = "goldpel_motion.c", _FOLDER / "bench_host.c"


def firmware_files(hardware: Hardware) -> dict[str, str]:
    """By name. There are none unless the design has a mailbox."""
    if not hardware.mailboxes:
        return {}
    streams = [mailbox.stream for mode in hardware.modes for mailbox in mode.mailboxes]
    fields = [(stream.rows(parity), stream.width) for stream in streams for parity in (0, 1)]
    sizes = sorted({int(side) for field in fields for side in tile_shape(field, interlaced=True)})
    tables = render("motion_tables.h", sides={size: _tables(size) for size in sizes})
    written = {path.name: path.read_text() for path in sorted(_FOLDER.glob("goldpel_*"))}
    return written | {"goldpel_motion_tables.h": tables}


def _tables(size: int) -> dict[str, list[tuple[int, int]]]:
    def points(parts: int) -> list[tuple[int, int]]:
        return [(int(point.real), int(point.imag)) for point in circle(parts)]

    def reals(values: Array) -> list[tuple[int, int]]:
        return [(int(part * 2**53), exponent - 53) for part, exponent in map(math.frexp, values)]

    return {
        "CIRCLE": points(size),
        "FINE_CIRCLE": points(STEPS * size),
        "TAPER": reals(taper(size)),
        "FADE": reals(fade_along(size)),
    }
