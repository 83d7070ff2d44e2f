"""The vectors that a compressed clip was coded with."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from goldpel.blocks.motion.scene import BLOCK_ROWS, BLOCK_WIDTH, QUARTERS, block_counts
from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.options import Pair
from goldpel.video.cursor import Cursor
from goldpel.video.format import VideoFormat

# A clip that has coded no vector by then is taken to have none.
_PATIENCE = 8


class DecodedVectors:
    """Each frame's motion from the frame before.

    The decoder does not say which picture a vector refers to, so it is taken to be the last one
    that was not a B frame. A block with no such vector keeps the one that it had.
    """

    def __init__(self, path: Path, source: VideoFormat, reach: Pair) -> None:
        if source.interlaced:
            raise GoldpelError("a decoder's vectors describe frames, not fields; give a .npy file")
        self.path, self._size = path, Pair(source.width, source.height)
        self._limits = QUARTERS * np.array(reach)
        self._frames = Cursor(self._decode)
        self._check()

    def read(self, picture: int) -> Array:
        """In quarters, limited to the range."""
        if (vectors := self._frames.at(picture)) is None:
            raise GoldpelError(
                f"{self.path} ends after {self._frames.count} frames; name the input's own file"
            )
        return vectors

    def _check(self) -> None:
        from goldpel.video.container import coded_vectors  # PyAV is slow to import.

        for _, frame in zip(range(_PATIENCE), coded_vectors(self.path), strict=False):
            if (size := Pair(frame.width, frame.height)) != self._size:
                raise GoldpelError(
                    f"{self.path} is {size} and the stage's input is {self._size}; "
                    "name the input's own file, and scale afterwards"
                )
            if frame.vectors is not None:
                return
        raise GoldpelError(
            f"{self.path} holds no motion vectors; give an H.264 clip with predicted frames, "
            "or a .npy file"
        )

    def _decode(self) -> Iterator[Array]:
        from goldpel.video.container import coded_vectors

        vectors, distance = np.zeros((*block_counts(*self._size[::-1]), 2)), 1
        for frame in coded_vectors(self.path):
            if frame.vectors is not None:
                _paint(vectors, frame.vectors[frame.vectors["source"] < 0], distance)
            distance = distance + 1 if frame.is_bidirectional else 1
            yield np.floor(vectors + 0.5).clip(-self._limits, self._limits).astype(np.int16)


def _paint(vectors: Array, coded: Array, distance: int) -> None:
    """A coded vector belongs to a partition's centre, and points back at where it came from."""
    names = ["dst_x", "dst_y", "w", "h", "motion_x", "motion_y", "motion_scale"]
    for x, y, width, height, dx, dy, scale in coded[names].tolist():
        rows = slice((y - height // 2) // BLOCK_ROWS, (y + height // 2) // BLOCK_ROWS)
        columns = slice((x - width // 2) // BLOCK_WIDTH, (x + width // 2) // BLOCK_WIDTH)
        step = -QUARTERS / (scale * distance)
        vectors[rows, columns] = dx * step, dy * step
