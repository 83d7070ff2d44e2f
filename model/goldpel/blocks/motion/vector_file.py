"""Vectors on disk: a NumPy array of (picture, block row, block column, [dx, dy]), in pixels."""

import struct
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from goldpel.blocks.motion.decoder import DecodedVectors
from goldpel.blocks.motion.scene import QUARTERS, block_counts
from goldpel.errors import GoldpelError
from goldpel.files import open_array, staged_file
from goldpel.fixed.signal import Array
from goldpel.options import Pair
from goldpel.video.format import VideoFormat
from goldpel.video.reading import existing_file

_MAGIC = b"\x93NUMPY\x01\x00"
_HEADER_BYTES = 128


def open_vectors(name: str, source: VideoFormat, reach: Pair) -> "VectorFile | DecodedVectors":
    path = existing_file(name).absolute()
    if path.suffix.lower() != ".npy":
        return DecodedVectors(path, source, reach)
    rows = source.streams[0].rows(0 if source.interlaced else None)
    return VectorFile(path, block_counts(rows, source.width), reach)


class VectorFile:
    """Read a picture at a time. A file of one picture serves for every picture."""

    def __init__(self, path: Path, blocks: tuple[int, int], reach: Pair) -> None:
        self.path, self._reach = path, reach
        shape, dtype = (held := open_array(path)).shape, held.dtype
        if dtype.kind not in "iuf" or shape[1:] != (*blocks, 2) or not shape[0]:
            raise GoldpelError(
                f"{path} holds {dtype} of shape {shape}; this input needs numbers "
                f"of shape (pictures, {blocks[0]}, {blocks[1]}, 2)"
            )

    def read(self, picture: int) -> Array:
        """In quarters, to the nearest."""
        pictures = open_array(self.path)
        if 1 < len(pictures) <= picture:
            raise GoldpelError(
                f"{self.path} ends after {len(pictures)} pictures; give vectors for every field"
            )
        vectors = pictures[picture % len(pictures)].astype(np.float64)
        if not np.isfinite(vectors).all():
            raise GoldpelError(f"{self.path} has a NaN or an infinity in picture {picture}")
        if ((longest := np.abs(vectors).max(axis=(0, 1))) > self._reach).any():
            raise GoldpelError(
                f"{self.path} has vectors of up to {longest[0]:g}x{longest[1]:g} pixels in "
                f"picture {picture}, beyond range={self._reach}; raise range"
            )
        return np.asarray(np.floor(vectors * QUARTERS + 0.5), np.int16)


def write_vector_file(path: Path, pictures: Iterable[Array]) -> int:
    """Streams the pictures, which are in pixels. Their count goes into the header afterwards."""
    with staged_file(path) as staged, staged.open("wb") as file:
        if not file.seekable():
            raise GoldpelError(f"{path} is a pipe; name a file as the output")
        file.seek(_HEADER_BYTES)
        shape: tuple[int, ...] = (0,)
        for count, vectors in enumerate(pictures, 1):
            file.write(vectors.astype("<f4").tobytes())
            shape = (count, *vectors.shape)
        room = _HEADER_BYTES - len(_MAGIC) - 2
        header = repr({"descr": "<f4", "fortran_order": False, "shape": shape}).ljust(room - 1)
        file.seek(0)
        file.write(_MAGIC + struct.pack("<H", room) + header.encode() + b"\n")
    return shape[0]
