"""Open whatever a user gives as input."""

import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from goldpel.errors import GoldpelError, GoldpelWarning
from goldpel.files import PathLike
from goldpel.fixed.signal import Array
from goldpel.options import Options, integer, number, one_of, option, pair
from goldpel.video import patterns, y4m
from goldpel.video.clip import STILL, Clip, Frame
from goldpel.video.colour import matrix_of
from goldpel.video.format import FIELD_ORDERS, MAX_SIZE, SITINGS
from goldpel.video.netpbm import open_netpbm

Source = Clip | Array | PathLike

RAW_SUFFIXES = (".yuv", ".raw", ".rgb")
FRAME_NUMBER = re.compile(r"%(0\d)?d")

_TIFF_MAGICS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")

# The layout that a raw file's extension implies.
_RAW_LAYOUTS = {".yuv": "yuv420p", ".raw": "yuv420p", ".rgb": "rgb24"}
_RAW_LAYOUTS |= {f".{name}": name for name in ("nv12", "p010", "uyvy", "yuy2", "yv12", "v210")}

_NOTES = (".md", ".txt", ".json", ".csv", ".toml", ".db", ".ini", "")


class _ClipOptions(Options):
    size = option(pair(integer(1, MAX_SIZE), single=False), None, "of raw frames")
    pixel_format = option(str, None, "of raw frames")
    frames = option(integer(1, 10**9), None, "stop after this many")
    field_order = option(one_of(*FIELD_ORDERS), None, "overrides the file's")
    siting = option(one_of(*SITINGS), None, "overrides the file's")
    range = option(one_of("limited", "full"), None, "overrides the file's")
    rate = option(number(1, 1000), None, "overrides the file's")


def with_folders_listed(sources: Iterable[Source]) -> Iterator[Source]:
    """In a folder's place, the files in and below it, by name. Notes and hidden files are not."""
    for source in sources:
        if not (isinstance(source, str | os.PathLike) and os.path.isdir(source)):  # noqa: PTH112
            yield source
            continue
        paths = (path for path in sorted(Path(source).rglob("*")) if path.is_file())
        shown = (p for p in paths if not any(n[0] == "." for n in p.relative_to(source).parts))
        if not (files := [path for path in shown if path.suffix.lower() not in _NOTES]):
            raise GoldpelError(f"the folder {source} has no pictures or clips")
        yield from files


def open_clip(source: Source, **options: object) -> Clip:
    """The clip in `source`: a file, `-` (y4m on standard input), a `pattern:`, an array or a clip.

    Of the `options`, raw files need `size` and `pixel_format`, and `frames` keeps the first few.
    `field_order`, `siting`, `range` and `rate` override what the source says of itself.

    >>> goldpel.open_clip("pattern:bars:720x480i").format.field_order
    'tff'
    """
    given = dict(_ClipOptions(options))
    size, pixel_format = given.pop("size", None), given.pop("pixel_format", None)
    frames = given.pop("frames", None)
    if isinstance(source, np.ndarray):
        clip = Clip.from_array(source)
    elif isinstance(source, Clip):
        clip = source
    elif source == "-":
        clip = y4m.open_y4m_pipe(sys.stdin.buffer, "standard input")
    elif os.fspath(source).startswith(patterns.PREFIX):
        clip = patterns.open_pattern(os.fspath(source))
    elif FRAME_NUMBER.search(Path(source).name) and not os.path.exists(source):  # noqa: PTH110
        clip = _open_numbered(Path(source))
    elif (path := existing_file(source)).suffix.lower() in _RAW_LAYOUTS or (size and pixel_format):
        if not size:
            raise GoldpelError(
                f"{path} is raw, so it does not say its size; add --size WIDTHxHEIGHT and, "
                "unless it is yuv420p, --pixel-format"
            )
        from goldpel.video.raw import open_raw  # PyAV is slow to import.

        usual = _RAW_LAYOUTS.get(path.suffix.lower(), "")
        clip = open_raw(path, size, pixel_format or usual)
        implied = {"siting", *["layout", "depth", "alpha"] * (not pixel_format)}
        clip, size, pixel_format = replace(clip, assumed=STILL | implied), None, None
    else:
        clip = _open_file(path, frames)
    for note in () if isinstance(source, Clip) else clip.notes:
        warnings.warn(f"{source}: {note}", GoldpelWarning, stacklevel=1)
    if size or pixel_format:
        raise GoldpelError("--size and --pixel-format describe raw input, and this is not raw")
    # The matrix is settled now, because a guess from the size would change with scaling.
    assumed = clip.assumed | {"matrix"} if clip.format.matrix == "unknown" else clip.assumed
    format = replace(clip.format, matrix=matrix_of(clip.format), **given)
    clip = replace(clip, format=format, assumed=assumed)
    return clip.head(frames) if frames else clip


def is_raw(source: Source) -> bool:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() in _RAW_LAYOUTS


def numbered(path: Path, index: int) -> Path:
    """`out%03d.png` for one frame."""
    return path.with_name(FRAME_NUMBER.sub(lambda number: number[0] % index, path.name, count=1))


def _open_numbered(path: Path) -> Clip:
    """From the lowest number that exists."""
    before, _, after = FRAME_NUMBER.split(path.name, 1)
    names = (
        re.fullmatch(rf"{re.escape(before)}(\d{{1,9}}){re.escape(after)}", own.name)
        for own in path.parent.glob("*")
    )
    numbers = sorted(
        int(own[1]) for own in names if own and numbered(path, int(own[1])).name == own[0]
    )
    first = _open_file(existing_file(numbered(path, min(numbers, default=0))), None)
    if gap := next((a + 1 for a, b in pairwise(numbers) if b != a + 1), None):
        raise GoldpelError(
            f"{numbered(path, gap)} is missing, and later pictures exist; renumber them"
        )

    def read() -> Iterator[Frame]:
        for file in (numbered(path, index) for index in numbers):
            if (clip := _open_file(file, None)).format != first.format:
                raise GoldpelError(
                    f"{file} is {clip.format}, and the first picture is {first.format}"
                )
            yield from clip

    return replace(first, read=read)


def existing_file(name: PathLike) -> Path:
    path = Path(name)
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises if the name is too long.
        raise GoldpelError(f"{path} does not exist; check the name")
    if path.is_dir():
        raise GoldpelError(f"{path} is a folder; name a file")
    return path


def _open_file(path: Path, frames: int | None) -> Clip:
    if not path.is_file():
        return y4m.open_y4m_pipe(path.open("rb"), str(path))
    with path.open("rb") as file:
        magic = file.read(len(y4m.MAGIC))
    if not magic:
        raise GoldpelError(f"{path} is empty")
    if magic == y4m.MAGIC or path.suffix.lower() == ".y4m":
        return y4m.open_y4m(path, frames)
    if magic[:2] in (b"P5", b"P6") and (clip := open_netpbm(path)):
        return clip
    if magic[:4] in _TIFF_MAGICS:
        from goldpel.video.tiff import open_tiff  # Slow to import.

        if clip := open_tiff(path):
            return clip
    from goldpel.video.container import open_container  # PyAV is slow to import.

    return open_container(path)
