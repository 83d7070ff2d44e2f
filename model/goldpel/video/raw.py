"""Headerless samples, whose size and layout the user states."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import av
import numpy as np

from goldpel.errors import GoldpelError, choose
from goldpel.fixed.signal import Array
from goldpel.options import Pair
from goldpel.video import avframes
from goldpel.video.clip import Clip, Frame, as_array, checked_frame
from goldpel.video.format import VideoFormat, parse_pixel_format

_ALIASES = {"i420": "yuv420p", "yv12": "yuv420p", "uyvy": "uyvy422", "yuy2": "yuyv422"}
_ALIASES |= {name: f"{name}le" for name in ("p010", "p016", "p210", "y210")}
_COMMON_NAMES = ("gray", "rgb24", "yuv420p", "yuv422p", "yuv444p", "yuv420p10le", "nv12", "v210")


def open_raw(path: Path, size: Pair, pixel_format: str) -> Clip:
    """`pixel_format` is one of ours (planar YCbCr, packed RGB) or any of ffmpeg's."""
    VideoFormat(*size)
    name = _ALIASES.get(pixel_format.lower(), pixel_format.lower())
    if name == "v210":
        format = VideoFormat(size.x, size.y, "yuv422", 10)
    elif name in av.video.format.names:
        format = VideoFormat(
            **avframes.describe(av.VideoFrame(8, 8, name)) | {"width": size.x, "height": size.y}
        )
    else:
        try:
            format = VideoFormat(size.x, size.y, **parse_pixel_format(name))
        except GoldpelError:
            choose("pixel format", name, [*_COMMON_NAMES, *_ALIASES])
            raise
        # Any depth above 8 is stored as 16 bits are.
        stored = VideoFormat(1, 1, format.layout, 8 * format.dtype.itemsize)
        name = {"gbrp": "rgb24", "gbrp16le": "rgb48le"}.get(n := avframes.planar_name(stored), n)

    frame_bytes = _frame_bytes(size, name)
    length = path.stat().st_size
    if length == 0 or length % frame_bytes:
        raise GoldpelError(
            f"{path} has {length} bytes, which is not a whole number of {size} {pixel_format} "
            f"frames of {frame_bytes} bytes; check --size and --pixel-format"
        )

    def read() -> Iterator[Frame]:
        with path.open("rb") as file:
            while data := file.read(frame_bytes):
                planes = _from_v210(data, size) if name == "v210" else _decoded(data, format, name)
                if pixel_format.lower() == "yv12":
                    planes[1:] = planes[:0:-1]
                yield checked_frame(format, planes, str(path))

    return Clip(format, read)


def _codec(mode: Any, width: int, height: int, name: str) -> Any:
    codec: Any = av.CodecContext.create("rawvideo", mode)
    codec.width, codec.height, codec.pix_fmt = width, height, name
    return codec


def _decoded(data: bytes, format: VideoFormat, name: str) -> list[Array]:
    [frame] = _codec("r", format.width, format.height, name).decode(av.Packet(data))
    return avframes.from_av(frame, format)


def _from_v210(data: bytes, size: Pair) -> list[Array]:
    """Three samples to a word, in UYVY's order. ffmpeg's decoder gives zeros for narrow lines."""
    words = np.frombuffer(data, "<u4").reshape(size.y, -1, 1)
    samples = (words >> np.array([0, 10, 20], np.uint32) & 1023).reshape(size.y, -1)
    pairs = samples[:, : 2 * (size.x + size.x % 2)]
    return [pairs[:, 1::2][:, : size.x], pairs[:, 0::4], pairs[:, 2::4]]


def _frame_bytes(size: Pair, name: str) -> int:
    """Found from frames of a few lines, so that a wrong size allocates nothing large."""
    if name == "v210":  # A line is whole groups of 48 pixels in 128 bytes.
        return int(-(-size.x // 48) * 128 * size.y)

    def measured(lines: int) -> int:
        [packet] = _codec("w", size.x, lines, name).encode(av.VideoFrame(size.x, lines, name))
        return int(packet.size)

    groups, rest = divmod(size.y - 1, 4)
    return int(groups * (measured(8) - measured(4)) + measured(rest + 1))


def write_raw(clip: Clip, file: BinaryIO) -> None:
    """Planar YCbCr or packed RGB; little-endian above 8 bits."""
    for frame in clip:
        for samples in [as_array(frame)] if clip.format.layout == "rgb" else frame:
            file.write(np.ascontiguousarray(samples, clip.format.dtype.newbyteorder("<")).data)
