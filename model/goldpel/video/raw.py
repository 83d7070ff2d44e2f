"""Headerless samples, whose size and layout the user states."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import av
import numpy as np

from goldpel.errors import GoldpelError, choose
from goldpel.options import Pair
from goldpel.video import avframes
from goldpel.video.clip import Clip, Frame, as_array, checked_frame
from goldpel.video.format import VideoFormat, parse_pixel_format


def open_raw(path: Path, size: Pair, pixel_format: str) -> Clip:
    """`pixel_format` is one of ours (planar YCbCr, packed RGB) or any of ffmpeg's."""
    VideoFormat(*size)
    name = pixel_format.lower()
    if name in av.video.format.names:
        format = VideoFormat(**avframes.describe(av.VideoFrame(size.x, size.y, name)))
    else:
        try:
            format = VideoFormat(size.x, size.y, **parse_pixel_format(name))
        except GoldpelError:
            choose("pixel format", name, _COMMON_NAMES)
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
        decoder = _codec("r", size, name)
        with path.open("rb") as file:
            while data := file.read(frame_bytes):
                [frame] = decoder.decode(av.Packet(data))
                yield checked_frame(format, avframes.from_av(frame, format), str(path))

    return Clip(format, read)


_COMMON_NAMES = ("gray", "rgb24", "yuv420p", "yuv422p", "yuv444p", "yuv420p10le", "nv12", "uyvy422")


def _codec(mode: Any, size: Pair, name: str) -> Any:
    codec: Any = av.CodecContext.create("rawvideo", mode)
    codec.width, codec.height, codec.pix_fmt = size.x, size.y, name
    return codec


def _frame_bytes(size: Pair, name: str) -> int:
    [packet] = _codec("w", size, name).encode(av.VideoFrame(size.x, size.y, name))
    return int(packet.size)


def write_raw(clip: Clip, file: BinaryIO) -> None:
    """Planar YCbCr or packed RGB; little-endian above 8 bits."""
    for frame in clip:
        for samples in [as_array(frame)] if clip.format.layout == "rgb" else frame:
            file.write(np.ascontiguousarray(samples, clip.format.dtype.newbyteorder("<")).data)
