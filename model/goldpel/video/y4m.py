"""YUV4MPEG2. Read here rather than by ffmpeg, which takes a truncated file for a shorter clip."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.video.clip import Clip, Frame, checked_frame
from goldpel.video.format import VideoFormat

MAGIC = b"YUV4MPEG2 "
_LONGEST_HEADER = 4096
_FIELD_ORDERS = {"p": "progressive", "t": "tff", "b": "bff"}
_SITINGS = {"jpeg": "centre", "mpeg2": "left", "paldv": "topleft"}


def open_y4m(path: Path) -> Clip:
    with path.open("rb") as file:
        format = _read_header(file, str(path))
        start = file.tell()

    def read() -> Iterator[Frame]:
        with path.open("rb") as file:
            file.seek(start)
            yield from _read_frames(file, format, str(path))

    return Clip(format, read)


def open_y4m_pipe(pipe: BinaryIO, name: str) -> Clip:
    """A clip that can be read only once."""
    format = _read_header(pipe, name)
    frames = _read_frames(pipe, format, name)
    return Clip(format, lambda: frames)


def _read_header(file: BinaryIO, name: str) -> VideoFormat:
    line = file.readline(_LONGEST_HEADER)
    if not (line.startswith(MAGIC) and line.endswith(b"\n")):
        raise GoldpelError(f"{name} does not start with a YUV4MPEG2 header; is it a y4m file?")
    words = line.decode("ascii", "replace").split()[1:]
    tags = {word[0]: word[1:] for word in words}
    extras = dict(word[1:].lower().partition("=")[::2] for word in words if word[0] == "X")
    try:
        format: dict[str, Any] = _parse_colour(tags.get("C", "420jpeg")) | {
            "width": int(tags["W"]),
            "height": int(tags["H"]),
            "field_order": _FIELD_ORDERS.get(tags.get("I", "p"), "progressive"),
            "rate": _parse_ratio(tags.get("F", "0:0")) or Fraction(25),
            "aspect": _parse_ratio(tags.get("A", "0:0")),
            "range": extras.get("colorrange", "unknown"),
        }
        format["siting"] = extras.get("chromaloc", format["siting"])
        return VideoFormat(**format)
    except (KeyError, ValueError):
        raise GoldpelError(f"{name} has a malformed y4m header: {' '.join(words)!r}") from None
    except GoldpelError as error:
        raise GoldpelError(f"{name}: {error}") from None


def _parse_colour(tag: str) -> dict[str, Any]:
    parts = re.fullmatch(r"(mono|420|422|444)(?:p?(\d+)|(jpeg|mpeg2|paldv)|(alpha))?", tag)
    if not parts:
        raise GoldpelError(f"colour tag C{tag} is not supported; convert to mono, 420, 422 or 444")
    return {
        "layout": "grey" if parts[1] == "mono" else f"yuv{parts[1]}",
        "depth": int(parts[2] or 8),
        "siting": "centre" if tag == "420" else _SITINGS.get(parts[3], "left"),
        "alpha": bool(parts[4]),
    }


def _parse_ratio(text: str) -> Fraction | None:
    numerator, denominator = map(int, text.split(":"))
    return Fraction(numerator, denominator) if numerator > 0 and denominator > 0 else None


def _read_frames(file: BinaryIO, format: VideoFormat, name: str) -> Iterator[Frame]:
    sizes = [rows * columns for rows, columns in format.plane_shapes]
    for index in count():
        marker = file.readline(_LONGEST_HEADER)
        if not marker and index:
            return
        if not marker:
            raise GoldpelError(f"{name} has a header but no frames")
        if not re.fullmatch(rb"FRAME( .*)?\n", marker):
            raise GoldpelError(
                f"{name} has no FRAME marker at frame {index}: it is cut short or damaged, "
                "or its header gives the wrong size or format"
            )
        samples = np.empty(sum(sizes), format.dtype.newbyteorder("<"))
        if (got := file.readinto(samples)) != samples.nbytes:  # type: ignore[attr-defined]
            keep = f", or keep the whole frames with --frames {index}" if index else ""
            raise GoldpelError(
                f"{name} is truncated: frame {index} has {got} of {samples.nbytes} bytes; "
                f"copy it again{keep}"
            )
        flat = np.split(samples, np.cumsum(sizes[:-1], dtype=int))
        planes = [p.reshape(shape) for p, shape in zip(flat, format.plane_shapes, strict=True)]
        yield checked_frame(format, planes, f"frame {index} of {name}")


def write_y4m(clip: Clip, file: BinaryIO) -> None:
    file.write(_header(clip.format))
    for frame in clip:
        file.write(b"FRAME\n")
        for plane in frame:
            file.write(np.ascontiguousarray(plane, clip.format.dtype.newbyteorder("<")).data)


def _header(format: VideoFormat) -> bytes:
    if format.layout == "rgb" or (format.alpha and (format.layout, format.depth) != ("yuv444", 8)):
        raise GoldpelError(f"y4m cannot hold {format}; write .png, .tiff, .mkv or .raw instead")
    colour = "mono" if format.layout == "grey" else format.layout.removeprefix("yuv")
    if format.depth > 8:
        colour += f"{'' if colour == 'mono' else 'p'}{format.depth}"
    elif colour == "420":
        colour += _key_of(_SITINGS, format.siting)
    colour += "alpha" * format.alpha
    aspect = format.aspect.as_integer_ratio() if format.aspect else (0, 0)
    words = [
        f"W{format.width}",
        f"H{format.height}",
        f"F{format.rate.numerator}:{format.rate.denominator}",
        f"I{_key_of(_FIELD_ORDERS, format.field_order)}",
        f"A{aspect[0]}:{aspect[1]}",
        f"C{colour}",
    ]
    if format.range != "unknown":
        words.append(f"XCOLORRANGE={format.range.upper()}")
    if len(format.streams) > 1 and format.siting != _parse_colour(colour)["siting"]:
        words.append(f"XCHROMALOC={format.siting.upper()}")
    return MAGIC + " ".join(words).encode() + b"\n"


def _key_of(table: dict[str, str], value: str) -> str:
    return next(key for key in table if table[key] == value)
