"""Samples in and out of PyAV's frames, with no change to any value."""

import re
from typing import Any

import av
import numpy as np

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.video.clip import Frame
from goldpel.video.format import SUBSAMPLING, VideoFormat

# Planes of ffmpeg's planar RGB, in our order.
_RGBA = (2, 0, 1, 3)

RANGES = {1: "limited", 2: "full"}
MATRICES = {1: "bt709", 5: "bt601", 6: "bt601", 9: "bt2020"}


def describe(frame: av.VideoFrame) -> dict[str, Any]:
    """The fields of a VideoFormat that a frame settles."""
    pixel = av.VideoFormat(frame.format.name, 8, 8)
    count = len(pixel.components)
    depth = max(8, *(component.bits for component in pixel.components))
    alpha = count in (2, 4)
    if pixel.has_palette:
        colours = _palette_colours(frame)
        layout = "grey" if (colours[..., :3] == colours[..., :1]).all() else "rgb"
        alpha = bool((colours[..., 3] != 255).any())
    elif count <= 2:
        layout = "grey"
    elif pixel.is_rgb:
        layout = "rgb"
    else:
        spacing = (8 // pixel.chroma_width(), 8 // pixel.chroma_height())
        layout = next((n for n, s in SUBSAMPLING.items() if s == spacing and "yuv" in n), "")
    if not layout or pixel.is_bayer or re.search(r"f(16|32)|xyz", pixel.name):
        raise GoldpelError(
            f"pixel format {pixel.name} is not supported; "
            "convert to integer grey, RGB, 4:4:4, 4:2:2 or 4:2:0"
        )
    return {
        "width": frame.width,
        "height": frame.height,
        "layout": layout,
        "depth": depth,
        "alpha": alpha,
        "range": RANGES.get(frame.color_range, "unknown"),
        "matrix": MATRICES.get(frame.colorspace, "unknown"),
    }


def _palette_colours(frame: av.VideoFrame) -> Array:
    palette = np.frombuffer(memoryview(frame.planes[1]), np.uint8).reshape(-1, 4)[:, [2, 1, 0, 3]]
    return np.asarray(palette[_view(frame.planes[0], np.dtype(np.uint8))])


def planar_name(format: VideoFormat) -> str:
    """ffmpeg's name for the format's planes, one after another."""
    if format.layout == "grey":
        name = "ya" if format.alpha else "gray"
    elif format.layout == "rgb":
        name = "gbrap" if format.alpha else "gbrp"
    else:
        name = f"yuv{'a' * format.alpha}{format.layout[3:]}p"
    return f"{name}{format.depth}le" if format.depth > 8 else name.replace("ya", "ya8")


def _view(plane: Any, dtype: np.dtype[Any], samples_per_pixel: int = 1) -> Array:
    rows = np.frombuffer(plane, np.uint8).reshape(plane.height, -1)
    rows = rows[:, : plane.width * samples_per_pixel * dtype.itemsize]
    # Bottom-up pictures have a negative stride.
    return rows.view(dtype)[:: 1 if plane.line_size > 0 else -1]


def _views(frame: av.VideoFrame, format: VideoFormat) -> list[Array]:
    dtype = format.dtype.newbyteorder(">" if frame.format.is_big_endian else "<")
    count = len(format.plane_names)
    if len(frame.planes) < count:
        packed = _view(frame.planes[0], dtype, count)
        return [packed[:, index::count] for index in range(count)]
    order = _RGBA[:count] if format.layout == "rgb" else range(count)
    return [_view(frame.planes[index], dtype) for index in order]


def from_av(frame: av.VideoFrame, format: VideoFormat) -> list[Array]:
    if frame.format.has_palette:
        colours = _palette_colours(frame)
        return [colours[..., "RGBA".find(name.replace("Y", "R"))] for name in format.plane_names]
    name = frame.format.name
    if not re.fullmatch(r"(yuv[aj]?4..p|gbra?p|gray|ya|rgba?)(\d\d?([lb]e)?)?", name):
        frame = frame.reformat(format=planar_name(format))
    return [view.copy() for view in _views(frame, format)]


def to_av(planes: Frame, format: VideoFormat, name: str) -> av.VideoFrame:
    """`name` is the planar format, or packed RGB or grey of the same depth."""
    frame = av.VideoFrame(format.width, format.height, name)
    for view, plane in zip(_views(frame, format), planes, strict=True):
        view[...] = plane
    return frame
