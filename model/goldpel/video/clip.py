"""Clips, which stream frames, and the pictures that hardware sees them as."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.video.format import Stream, VideoFormat

# The planes of one frame: (Y,), (R, G, B) or (Y, Cb, Cr), then alpha if there is one.
Frame = tuple[Array, ...]


STILL = frozenset({"rate", "field_order"})
"""What a picture's file does not say."""


class Directed(NamedTuple):
    """Marks a pattern whose frames depend on the pipeline that it is given to."""

    name: str
    most_frames: int


@dataclass(frozen=True)
class Clip:
    """A format and a way to read its frames. Iterate over it to get them, one at a time."""

    format: VideoFormat
    read: Callable[[], Iterator[Frame]]
    directed: Directed | None = None
    assumed: frozenset[str] = frozenset()
    """The fields of the format that its file does not state."""
    notes: tuple[str, ...] = ()
    """What was done to read it."""

    def __iter__(self) -> Iterator[Frame]:
        return self.read()

    @classmethod
    def from_frames(cls, format: VideoFormat, frames: Iterable[Sequence[Array]]) -> "Clip":
        """A clip held in memory. Each frame is a sequence of planes."""
        held = [checked_frame(format, frame, "the array") for frame in frames]
        if not held:
            raise GoldpelError("a clip needs at least one frame")
        return cls(format, lambda: iter(held))

    @classmethod
    def from_array(cls, picture: Array, **format: Any) -> "Clip":
        """One picture: (rows, columns) for grey, or (rows, columns, 1 to 4) with RGB and alpha."""
        if picture.ndim != 2 and not (picture.ndim == 3 and 1 <= picture.shape[2] <= 4):
            raise GoldpelError(
                f"an array of shape {picture.shape} is not a picture; give (rows, columns) or "
                "(rows, columns, 3), or use Clip.from_frames for a clip"
            )
        if picture.dtype not in (np.uint8, np.uint16) and "depth" not in format:
            raise GoldpelError(f"the array is {picture.dtype}; convert it to uint8 or uint16")
        planes = list(np.moveaxis(np.atleast_3d(picture), 2, 0))
        guessed: dict[str, Any] = {
            "layout": "rgb" if len(planes) > 2 else "grey",
            "alpha": len(planes) % 2 == 0,
            "depth": 8 * picture.itemsize,
        }
        height, width = picture.shape[:2]
        return cls.from_frames(VideoFormat(width, height, **guessed | format), [planes])

    def head(self, count: int) -> "Clip":
        directed = self.directed and self.directed._replace(most_frames=count)
        return replace(self, read=lambda: islice(self, count), directed=directed)


def checked_frame(format: VideoFormat, planes: Sequence[Array], origin: str) -> Frame:
    """The planes in the format's own integer type. Refuses any that do not fit the format."""
    shapes = [np.shape(plane) for plane in planes]
    if shapes != format.plane_shapes:
        raise GoldpelError(f"{origin} has planes {shapes}; {format} needs {format.plane_shapes}")
    for plane in planes:
        if plane.dtype.kind not in "iu":
            raise GoldpelError(f"{origin} is {plane.dtype}; samples must be integers")
        if plane.dtype != np.uint8 and not 0 <= plane.min() <= plane.max() <= format.peak:
            raise GoldpelError(
                f"{origin} has samples from {plane.min()} to {plane.max()}, which do not fit "
                f"{format.depth} bits; check its depth and byte order"
            )
    return tuple(plane.astype(format.dtype, copy=False) for plane in planes)


def as_array(frame: Frame) -> Array:
    """The inverse of `Clip.from_array`."""
    return frame[0] if len(frame) == 1 else np.stack(frame, axis=-1)


@dataclass(frozen=True)
class Picture:
    """A progressive frame or one field. Each stream is an array of (component, row, column)."""

    streams: tuple[Array, ...]
    parity: int | None


def to_pictures(format: VideoFormat, frames: Iterable[Frame]) -> Iterator[Picture]:
    for frame in frames:
        for parity in format.parities:
            rows = slice(None) if parity is None else slice(parity, None, 2)
            streams = ([frame[plane][rows] for plane in s.planes] for s in format.streams)
            yield Picture(tuple(_stack(planes) for planes in streams), parity)


def regrouped(picture: Picture, old: Sequence[Stream], new: Sequence[Stream]) -> Picture:
    """The same planes, in other streams."""
    if old == new:
        return picture
    planes = planes_of(old, picture.streams)
    return Picture(tuple(_stack([planes[k] for k in s.planes]) for s in new), picture.parity)


def planes_of(streams: Sequence[Stream], samples: Sequence[Array]) -> Frame:
    planes = {
        index: plane
        for stream, own in zip(streams, samples, strict=True)
        for index, plane in zip(stream.planes, own, strict=True)
    }
    return tuple(planes[index] for index in sorted(planes))


def _stack(planes: list[Array]) -> Array:
    return np.ascontiguousarray(planes[0][None] if len(planes) == 1 else planes)


def to_frames(format: VideoFormat, pictures: Iterable[Picture]) -> Iterator[Frame]:
    """A last field without a partner, which a change of rate can leave, makes no frame."""
    remaining = iter(pictures)
    for picture in remaining:
        streams = picture.streams
        if picture.parity is not None:
            if (partner := next(remaining, None)) is None:
                return
            pairs = zip(streams, partner.streams, strict=True)
            streams = tuple(weave(first, second, picture.parity) for first, second in pairs)
        yield planes_of(format.streams, streams)


def weave(field: Array, other: Array, parity: int) -> Array:
    """Interleave the rows of a field of the given parity with those of the other field."""
    shape = (*field.shape[:-2], field.shape[-2] + other.shape[-2], field.shape[-1])
    frame = np.empty_like(field, np.result_type(field.dtype, other.dtype), "C", shape=shape)
    frame[..., parity::2, :] = field
    frame[..., 1 - parity :: 2, :] = other
    return frame
