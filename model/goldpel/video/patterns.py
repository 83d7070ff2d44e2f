"""Seeded test patterns, as in `pattern:zoneplate:720x480i:format=yuv420p10:frames=4`.

Each is a function of position, sampled at every plane's own sites and every field's own time.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from goldpel.errors import GoldpelError, choose
from goldpel.fixed.signal import Array
from goldpel.fixed.tables import sin_pi
from goldpel.options import (
    Options,
    boolean,
    integer,
    number,
    one_of,
    option,
    spelled_size,
    split_assignments,
)
from goldpel.video.clip import Clip, Directed, Frame, Picture, to_frames
from goldpel.video.colour import LUMA_WEIGHTS, matrix_of
from goldpel.video.format import MAX_SIZE, SITINGS, VideoFormat, parse_pixel_format
from goldpel.video.montage import View, montage

PREFIX = "pattern:"


class PatternOptions(Options):
    format = option(parse_pixel_format, None, "pixel format; grey, or yuv420p for bars")
    alpha = option(boolean, False, "add a plane of alpha")
    frames = option(integer(1, 10**9), None, "length; 1, or 2 if interlaced; 100 for montage")
    dx = option(number(-64, 64), 2, "pixels moved right in each field or progressive frame")
    dy = option(number(-64, 64), 1, "pixels moved down in each field or progressive frame")
    seed = option(integer(0, 2**32 - 1), 0, "for noise, texture and montage")
    cell = option(integer(1, 4096), None, "checkerboard square (1) or impulse spacing (16)")
    ticker = option(integer(0, MAX_SIZE), 0, "lines of video that come and go below the middle")
    order = option(one_of("tff", "bff"), "tff", "field order, if interlaced")
    siting = option(one_of(*SITINGS), "left", "chroma siting")
    rate = option(number(1, 1000), "30000/1001", "frames per second")


@dataclass(frozen=True)
class Sites:
    """Where one component is sampled, in luma pixels of the moving pattern."""

    x: Array
    y: Array
    component: str
    format: VideoFormat
    seed: int
    cell: int | None


def _zoneplate(at: Sites) -> Array:
    """Rings that reach the plane's Nyquist frequency at the edge of the longer axis."""
    size = max(at.format.width, at.format.height)
    x, y = at.x - at.format.width // 2, at.y - at.format.height // 2
    if at.component in ("Cb", "Cr"):
        return 0.5 + sin_pi((x * x + y * y) / (16 * size) + 0.5 * (at.component == "Cr")) / 8
    return 0.5 + sin_pi((x * x + y * y) / size + 0.5) / 2


def _bars(at: Sites) -> Array:
    """White, yellow, cyan, green, magenta, red, blue and black."""
    bar = (at.x * 8 // at.format.width).astype(np.int64) % 8
    green, red, blue = (1 - (bar >> bit & 1) for bit in (2, 1, 0))
    kr, kb = map(float, LUMA_WEIGHTS[matrix_of(at.format)])
    luma = green + kr * (red - green) + kb * (blue - green)
    cb, cr = 0.5 + (blue - luma) / (2 - 2 * kb), 0.5 + (red - luma) / (2 - 2 * kr)
    levels = {"R": red, "G": green, "B": blue, "Y": luma, "Cb": cb, "Cr": cr, "A": luma}
    return np.asarray(levels[at.component])


def _ramp(at: Sites) -> Array:
    """Black to white, across; blue components run down and red ones backwards."""
    down = at.component in ("B", "Cb")
    position, size = (at.y, at.format.height) if down else (at.x, at.format.width)
    ramp = position % size / max(size - 1, 1)
    return np.asarray(1 - ramp if at.component in ("R", "Cr") else ramp)


def _cells(at: Sites) -> tuple[Array, Array]:
    """Whole sample positions in the component's own plane."""
    spacing = next(s.spacing for s in at.format.streams if at.component in s.components)
    return (at.x // spacing.x).astype(np.int64), (at.y // spacing.y).astype(np.int64)


def _impulse(at: Sites) -> Array:
    (x, y), cell = _cells(at), at.cell or 16
    lit = ((x - at.format.width // 2) % cell == 0) & ((y - at.format.height // 2) % cell == 0)
    return np.where(lit, 1.0, 0.5 * (at.component in ("Cb", "Cr")))


def _checkerboard(at: Sites) -> Array:
    (x, y), cell = _cells(at), at.cell or 1
    return np.asarray((x // cell + y // cell) % 2)


def _noise(at: Sites) -> Array:
    """A hash of position (SplitMix64's mixer), so that it moves, and no library can change it."""
    x, y = (cells.astype(np.uint64) & 0x7FFF for cells in _cells(at))
    plane = at.format.plane_names.index(at.component)
    state = ((x | y << 15 | plane << 30 | at.seed << 32) + 1) * 0x9E3779B97F4A7C15
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state = (state ^ state >> shift) * factor
    return np.asarray((state >> 64 - at.format.depth) / at.format.peak)


def _texture(at: Sites) -> Array:
    """Five octaves of blocky noise: about as much fine detail as the busiest photographs."""
    octaves = (
        _noise(replace(at, x=at.x / 2**k, y=at.y / 2**k, seed=(at.seed + k) % 2**32))
        for k in range(5)
    )
    return np.asarray(0.5 + sum(octave - 0.5 for octave in octaves) * 0.27)


PATTERNS: dict[str, Callable[[Sites], Array]] = {
    "zoneplate": _zoneplate,
    "bars": _bars,
    "ramp": _ramp,
    "impulse": _impulse,
    "checkerboard": _checkerboard,
    "noise": _noise,
    "texture": _texture,
}

_TICKER_SPELL = 24
"""A ticker is off for so many fields, and then on for as many."""

# These are drawn for a pipeline, once it is known.
DIRECTED = ("worstcase", "corners")


def open_pattern(spec: str) -> Clip:
    name, size, *assignments = [*spec.removeprefix(PREFIX).split(":"), ""]
    name = choose("pattern", name, [*PATTERNS, "montage", *DIRECTED])
    shape = re.fullmatch(r"(\d{1,9})x(\d{1,9})[ip]?", spelled_size(size))
    if not shape:
        raise GoldpelError(f"the pattern needs a size, as in {PREFIX}{name}:720x480i or :640x480")
    options = PatternOptions(split_assignments(filter(None, assignments)))
    interlaced = size.strip().lower().endswith("i")
    format = VideoFormat(
        int(shape[1]),
        int(shape[2]),
        **options.format or {"layout": "yuv420" if name == "bars" else "grey"},
        alpha=options.alpha,
        field_order=options.order if interlaced else "progressive",
        siting=options.siting,
        range="full",
        rate=options.rate,
        aspect=Fraction(1),
    )

    def read() -> Iterator[Frame]:
        if name in DIRECTED:
            raise GoldpelError(f"the pattern {name} has no frames until it is given to a pipeline")
        usual = 100 if name == "montage" else 1 + interlaced
        return draw(name, format, options.frames or usual, dict(options))

    directed = Directed(name, options.frames or 10**9) if name in DIRECTED else None
    return Clip(format, read, directed)


def draw(name: str, format: VideoFormat, frames: int, given: Mapping[str, Any]) -> Iterator[Frame]:
    """`given` may hold `dx`, `dy`, `seed`, `cell` and `ticker`."""
    options = vars(PatternOptions({})) | dict(given)
    dx, dy, seed, cell = (options[key] for key in ("dx", "dy", "seed", "cell"))
    pan = (View(name, time * dx, time * dy, seed, cell) for time in count())

    def picture(time: int, view: View) -> Picture:
        parity = format.parities[time % len(format.parities)]
        streams = []
        for stream in format.streams:
            rows = np.arange(stream.height)[parity :: len(format.parities), None]
            y = rows * stream.spacing.y + float(stream.origin.y - view.y)
            columns = np.arange(stream.width)
            x = columns * stream.spacing.x + float(stream.origin.x - view.x)
            samples = np.empty((len(stream.components), len(rows), stream.width), format.dtype)
            for plane, component in zip(samples, stream.components, strict=True):
                sites = Sites(x, y, component, format, view.seed, view.cell)
                level = PATTERNS[view.pattern](sites) * view.contrast
                if view.grain:
                    level = level + (_noise(replace(sites, seed=time)) - 0.5) * view.grain
                if options["ticker"] and time // _TICKER_SPELL % 2:
                    below = rows * stream.spacing.y - format.height // 2
                    text = _texture(replace(sites, x=columns + 3.0 * time, y=below * 0.25))
                    level = np.where((below >= 0) & (below < options["ticker"]), text, level)
                plane[:] = np.rint(np.clip(level, 0, 1) * format.peak)
            streams.append(samples)
        return Picture(tuple(streams), parity)

    views = montage(seed) if name == "montage" else pan
    return to_frames(format, map(picture, range(frames * len(format.parities)), views))
