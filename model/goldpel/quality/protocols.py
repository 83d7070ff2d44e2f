"""How an original is degraded before a method restores it. Only luma is scored."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, ClassVar

import numpy as np

from goldpel.blocks.conceal.mask import lost_blocks
from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import Stage, parse_pipeline
from goldpel.video.clip import Clip, weave
from goldpel.video.colour import to_luma
from goldpel.video.format import VideoFormat

FRAMES = 20


@dataclass(frozen=True)
class Trial:
    degraded: Clip
    originals: dict[int, Array]
    """What the restored clip's frames are scored against, by index."""
    scored: Array | None = None
    """The pixels that count in PSNR, if not all."""


@dataclass(frozen=True)
class Protocol(ABC):
    factor: int | Fraction
    """Only the filtered protocol takes a fraction."""
    start: int = 0
    length: int = FRAMES

    name: ClassVar[str]
    block: ClassVar[str]

    @property
    @abstractmethod
    def about(self) -> str: ...

    @property
    def options(self) -> dict[str, object]:
        """What the protocol settles for the block that it scores."""
        return {}

    def trial(self, clip: Clip) -> Trial:
        stretch = islice(clip, self.start, self.start + self.length)
        if not (frames := [to_luma(clip.format, frame) for frame in stretch]):
            raise GoldpelError(f"it ends before frame {self.start}; give a lower --start")
        return self._degrade(frames, clip.format.depth)

    @property
    def _stretch(self) -> str:
        last = self.start + self.length - 1
        return f"frames {self.start} to {last}" if self.start else f"the first {self.length}"

    @abstractmethod
    def _degrade(self, frames: list[Array], depth: int) -> Trial: ...


def _grey_clip(frames: list[Array], depth: int, field_order: str = "progressive") -> Clip:
    height, width = frames[0].shape
    format = VideoFormat(width, height, depth=depth, field_order=field_order)
    return Clip.from_frames(format, ([frame] for frame in frames))


class _UpScaling(Protocol):
    block = "scale"
    align: ClassVar[str]

    @property
    def options(self) -> dict[str, object]:
        return {"factor": self.factor, "align": self.align}

    def _degrade(self, frames: list[Array], depth: int) -> Trial:
        height, width = (size - size % self.factor.numerator for size in frames[0].shape)
        if not (height and width):
            raise GoldpelError(f"the picture is too small to be shrunk {self.factor} times")
        frames = [frame[:height, :width] for frame in frames]
        return Trial(_grey_clip(self._shrink(frames, depth), depth), dict(enumerate(frames)))

    @abstractmethod
    def _shrink(self, frames: list[Array], depth: int) -> list[Array]: ...


class Filtered(_UpScaling):
    name, align = "filtered", "centre"

    @property
    def about(self) -> str:
        return f"Shrunk {self.factor} times by anti-aliased bicubic, and enlarged centre-aligned"

    def _shrink(self, frames: list[Array], depth: int) -> list[Array]:
        if self.factor > 4:
            raise GoldpelError("the filtered protocol takes a factor of 2 to 4")
        clip = _grey_clip(frames, depth)
        chain = Chain.bind(
            parse_pipeline(f"scale=bicubic:factor={1 / Fraction(self.factor)}"), clip.format
        )
        exact = chain.run(clip, chain.ideal)
        return [np.rint(plane).astype(clip.format.dtype) for (plane,) in exact]


class Decimated(_UpScaling):
    name, align = "decimated", "cosited"

    @property
    def about(self) -> str:
        return f"One sample in {self.factor} kept each way, and enlarged co-sited"

    def _shrink(self, frames: list[Array], depth: int) -> list[Array]:
        return [frame[:: int(self.factor), :: int(self.factor)] for frame in frames]


class Fields(Protocol):
    name, block = "fields", "deinterlace"

    @property
    def about(self) -> str:
        return f"Field k taken from frame k of {self._stretch}; two frames at each end left out"

    @property
    def options(self) -> dict[str, object]:
        return {"rate": "field"}

    def _degrade(self, frames: list[Array], depth: int) -> Trial:
        if len(frames) < 6:
            raise GoldpelError(
                "scoring a deinterlacer takes a progressive clip of 6 frames or more"
            )
        pairs = zip(frames[::2], frames[1::2], strict=False)
        woven = [weave(first[::2], second[1::2], 0) for first, second in pairs]
        scored = range(2, 2 * len(woven) - 2)
        return Trial(_grey_clip(woven, depth, "tff"), {index: frames[index] for index in scored})


class Frames(Protocol):
    name, block = "frames", "retime"

    @property
    def about(self) -> str:
        return f"One frame in {self.factor} of {self._stretch} kept; the last gap left out"

    @property
    def options(self) -> dict[str, object]:
        return {"factor": self.factor}

    def _degrade(self, frames: list[Array], depth: int) -> Trial:
        step = int(self.factor)
        kept = frames[::step]
        if len(kept) < 3:
            raise GoldpelError(f"scoring retime takes a clip of over {2 * self.factor} frames")
        scored = (index for index in range(step * (len(kept) - 2)) if index % step)
        return Trial(_grey_clip(kept, depth), {index: frames[index] for index in scored})


class Holes(Protocol):
    name, block = "holes", "conceal"

    @property
    def about(self) -> str:
        return "A 16x16 block lost from every 64x64 tile; PSNR over the lost pixels"

    @property
    def options(self) -> dict[str, object]:
        return {"mask": "blocks"}

    def _degrade(self, frames: list[Array], depth: int) -> Trial:
        if not (lost := lost_blocks(*frames[0].shape)).any():
            raise GoldpelError("scoring concealment takes a picture of over 16x16 pixels")
        damaged = _grey_clip([frame * ~lost for frame in frames], depth)
        return Trial(damaged, dict(enumerate(frames)), lost)


# The first for a block is its default.
PROTOCOLS: dict[str, type[Protocol]] = {
    kind.name: kind for kind in (Filtered, Decimated, Fields, Frames, Holes)
}


def trial_for(stages: Sequence[Stage], original: Clip) -> Trial:
    """By the protocol that undoes a pipeline, as its own options have it."""
    blocks = {kind.block for kind in PROTOCOLS.values()}
    restorers = [stage for stage in stages if stage.method.block in blocks]
    if len(restorers) != 1:
        raise GoldpelError(
            f"to degrade an input, give just one stage of {', '.join(sorted(blocks))}"
        )
    [stage], format = restorers, original.format
    if stage.method.block == Fields.block:
        if format.interlaced or stage.options.get("rate", "field") != "field":
            raise GoldpelError("to degrade an input, give a progressive one, and rate=field")
        return Fields(2).trial(original)
    if stage.method.block == Holes.block:  # A concealer does not read what its mask calls lost.
        frames = [to_luma(format, frame) for frame in original.head(FRAMES)]
        return Trial(_grey_clip(frames, format.depth), dict(enumerate(frames)))
    options: Any = stage.bind(format).options
    is_cosited = getattr(options, "align", "cosited") == "cosited"
    kind = Frames if stage.method.block == Frames.block else Decimated if is_cosited else Filtered
    factors = {*options.factor} if isinstance(options.factor, tuple) else {options.factor}
    factor = factors.pop()
    if factors or not factor or factor <= 1 or (factor % 1 and kind is not Filtered):
        example = "2 or 3/2" if kind is Filtered else "2 or 3"
        raise GoldpelError(f"to degrade an input, give one factor above 1, such as {example}")
    return kind(factor if factor % 1 else int(factor)).trial(original)
