"""The motion of a whole clip, as vectors and as pictures."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from statistics import fmean

import numpy as np

from goldpel.blocks.method import Window
from goldpel.blocks.motion.compensation import compensate_fast
from goldpel.blocks.motion.layered import coded_bits
from goldpel.blocks.motion.scene import (
    BLOCK_ROWS,
    BLOCK_WIDTH,
    FOUR_FIELDS,
    MOVED_FRACTION,
    QUARTERS,
)
from goldpel.blocks.motion.search import FrameSearchOptions, Matches, Search
from goldpel.errors import GoldpelError
from goldpel.fixed.rounding import Rounding, drop_bits
from goldpel.fixed.signal import Array
from goldpel.pipeline.store import with_neighbours
from goldpel.results import MotionScore
from goldpel.video.clip import Clip, Frame, Picture, to_pictures
from goldpel.video.format import VideoFormat
from goldpel.video.metrics import psnr

# A drawn vector is the motion over this many pictures, so that a quarter of a pixel shows.
_DRAWN_PICTURES = 2
_TRAIL, _ORIGIN = (255, 224, 0), (255, 64, 64)


@dataclass(frozen=True)
class ClipMotion:
    clip: Clip
    search: Search

    @classmethod
    def of(cls, clip: Clip, options: Mapping[str, object]) -> "ClipMotion":
        return cls(clip, Search(clip.format, FrameSearchOptions(options)))

    def __iter__(self) -> Iterator[tuple[Picture, Array]]:
        """Each field or frame, with its vectors in pixels. Fields give a deinterlacer's vectors."""
        for near, matches in self._matches():
            yield near[0], matches.vectors.astype(np.float32) / QUARTERS

    def score(self) -> MotionScore:
        """Means over all frames but the first: of the prediction's PSNR, and of the bits sent."""
        format, scores, bits = self.clip.format, [], []
        if format.interlaced:
            raise GoldpelError("a prediction is scored on frames, not fields; deinterlace first")
        for near, matches in islice(self._matches(), 1, None):
            predicted = predict(near[-1].streams[0][0], matches.vectors)
            scores.append(psnr(near[0].streams[0][0], predicted, format.peak))
            bits.append(coded_bits(matches.vectors) if matches.bits is None else matches.bits)
        if not scores:
            raise GoldpelError("scoring a prediction takes two frames or more")
        return {"psnr": fmean(scores) if max(scores) < math.inf else None, "bits": fmean(bits)}

    def _matches(self) -> Iterator[tuple[dict[int, Picture], Matches]]:
        format, state = self.clip.format, dict[str, object]()
        offsets = (-2, -1, 1) if format.interlaced else (-1, 1)
        for index, near in enumerate(with_neighbours(to_pictures(format, self.clip), offsets)):
            pictures = {time: picture.streams[0] for time, picture in near.items()}
            window = Window(format.streams[0], near[0].parity, pictures, state, number=index)
            if format.interlaced:
                matches = self.search(window, FOUR_FIELDS)
            else:
                matches = self.search(window, [(0, -1 if index else 1)])
            yield near, matches

    def drawn(self) -> Clip:
        """The first component, dimmed, with a line from each block's centre along its vector."""
        source, fields = self.clip.format, len(self.clip.format.parities)
        format = VideoFormat(
            source.width, source.height, "rgb", range="full", rate=source.rate * fields
        )

        def read() -> Iterator[Frame]:
            for picture, vectors in self:
                grey = picture.streams[0][0].take(
                    np.arange(source.height) // fields, 0, mode="clip"
                )
                canvas = np.repeat((grey >> source.depth - 7).astype(np.uint8)[..., None], 3, -1)
                _draw(canvas, vectors, BLOCK_ROWS * fields)
                yield tuple(np.moveaxis(canvas, -1, 0))

        return Clip(format, read)


def predict(earlier: Array, vectors: Array) -> Array:
    """A plane from the one before it, along its own blocks' vectors in quarters of a pixel."""
    shifts = (vectors * (-1, -2)).astype(np.int16)
    moved = compensate_fast(earlier[None], range(len(earlier)), shifts)
    return np.asarray(drop_bits(moved[0].astype(np.int64), MOVED_FRACTION, Rounding.HALF_UP))


def _draw(canvas: Array, vectors: Array, block_height: int) -> None:
    rows, columns = np.mgrid[: vectors.shape[0], : vectors.shape[1]] + 0.5
    centres = np.stack([columns * BLOCK_WIDTH, rows * block_height], axis=-1)
    trails = vectors * _DRAWN_PICTURES
    for share in np.linspace(1, 0, int(np.abs(trails).max()) + 2):
        x, y = np.moveaxis(np.floor(centres + share * trails + 0.5).astype(int), -1, 0)
        inside = (x >= 0) & (x < canvas.shape[1]) & (y >= 0) & (y < canvas.shape[0])
        canvas[y[inside], x[inside]] = _TRAIL if share else _ORIGIN
