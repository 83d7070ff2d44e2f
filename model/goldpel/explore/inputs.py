"""What a search runs on: each mode's inputs, with their unquantised results and their originals."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.directed import directed_at
from goldpel.pipeline.spec import Stage
from goldpel.video.clip import Clip, Frame
from goldpel.video.format import VideoFormat
from goldpel.video.patterns import draw

GUARD, HUNTED = "(built-in texture)", "(hunted picture)"
_MOST_SAMPLES = 250_000_000

Use = tuple[int, VideoFormat]
"""A mode, and a format of its inputs."""


@dataclass(frozen=True)
class Input:
    clip: Clip
    originals: Mapping[int, Frame] = field(default_factory=dict)
    """What some frames of the result should have been, by their numbers."""


@dataclass(frozen=True)
class Mode:
    stages: Sequence[Stage]
    inputs: Mapping[str, Input]


@dataclass(frozen=True)
class Stimulus:
    name: str
    mode: int
    format: VideoFormat
    frames: list[Frame]
    ideal: list[Frame]
    originals: Mapping[int, Frame]
    least_noise: float = 0
    """Against the originals, of the unquantised result once it is rounded for the output."""

    @property
    def clip(self) -> Clip:
        return Clip(self.format, lambda: iter(self.frames))

    @property
    def use(self) -> Use:
        return self.mode, self.format

    @property
    def is_own(self) -> bool:
        return not self.name.startswith((GUARD, HUNTED))

    @property
    def is_hunted(self) -> bool:
        """Then only its worst error counts."""
        return self.name.startswith(HUNTED)

    def beside_originals(self, result: Sequence[Frame]) -> Iterator[tuple[Array, Array]]:
        for number, original in self.originals.items():
            yield from zip(result[number], original, strict=True)


def gather(modes: Sequence[Mode], guard: bool) -> list[Stimulus]:
    """The first mode's widest input comes first."""
    stimuli, room = [], _MOST_SAMPLES
    for number, mode in enumerate(modes):
        named = sorted(mode.inputs.items(), key=lambda item: -item[1].clip.format.width)
        if guard:
            named.append((GUARD, Input(_texture(named[0][1].clip.format))))
        for name, given in named:
            chain = Chain.bind(mode.stages, given.clip.format)
            pace = chain.result.rate / chain.source.rate
            samples = int(pace * sum(map(math.prod, chain.result.plane_shapes)))
            frames = list(directed_at(chain, given.clip).head(room // samples + 1))
            if (room := room - len(frames) * samples) < 0:
                raise GoldpelError(
                    f"the inputs give over {_MOST_SAMPLES:,} samples, and every point of a search "
                    "reads them all; keep a few frames of each with --frames"
                )
            label = name + f" in mode {number + 1}" * bool(number)
            stimuli.append(stimulus_of(label, number, chain, frames, given.originals))
    return stimuli


def _texture(format: VideoFormat) -> Clip:
    return Clip(format, lambda: draw("texture", format, 1 + format.interlaced, {}))


def stimulus_of(
    name: str, mode: int, chain: Chain, frames: list[Frame], originals: Mapping[int, Frame]
) -> Stimulus:
    exact = chain.run(Clip(chain.source, frames.__iter__), chain.ideal)
    ideal = [tuple(plane.astype(np.float32) for plane in frame) for frame in exact]
    known = {
        number: tuple(plane.astype(np.float32) for plane in frame)
        for number, frame in originals.items()
        if number < len(ideal)
    }
    stimulus = Stimulus(name, mode, chain.source, frames, ideal, known)
    if not originals:
        return stimulus
    if not known or [plane.shape for plane in known[min(known)]] != chain.result.plane_shapes:
        raise GoldpelError(f"the original of {name} is not like its result, {chain.result}")
    rounded = ((np.floor(a + 0.5), b) for a, b in stimulus.beside_originals(ideal))
    return replace(stimulus, least_noise=_mean_square(rounded) / chain.result.peak**2)


def _mean_square(pairs: Iterable[tuple[Array, Array]]) -> float:
    errors = [a - b for a, b in pairs]
    return sum(float(np.square(e, dtype=float).sum()) for e in errors) / sum(e.size for e in errors)
