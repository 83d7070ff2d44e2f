"""What the trained deinterlacers learn from: progressive scenes, which are interlaced here."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from random import Random

import numpy as np

from goldpel.blocks.deinterlace.base import Lines
from goldpel.blocks.method import Window
from goldpel.blocks.trained.compensated import TrainedCompensated
from goldpel.blocks.trained.deinterlace import TrainedDeinterlacer
from goldpel.blocks.trained.field_features import PAIRS, field_features
from goldpel.blocks.trained.moved_features import moved_features
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.format import Format
from goldpel.fixed.node import Precision
from goldpel.fixed.signal import Array, Signal
from goldpel.quality.class_fitting import Examples
from goldpel.quality.scenes import FRAMES, animations, excerpts, footage_of, shrunk
from goldpel.video.clip import Clip
from goldpel.video.format import VideoFormat

_ANIMATIONS = 1200
_EXCERPTS = {1: 200, 2: 80, 3: 60}
"""From each clip, by how many times it is shrunk. That hides its compression, and adds detail."""
_LEAST_SHRUNK_HEIGHT = 120

_CUTS, _KEPT = 0.06, 0.3
_NOISE_FLOOR = 1
_TIMES = np.array([2, FRAMES - 4])
"""The fields of a scene that are learnt from. Both are top fields."""


def field_lessons(clips: list[Clip]) -> Iterator[Examples]:
    sieve = np.random.RandomState(0)
    return (_examples(scene, sieve) for scene in _edited_scenes(clips))


def correction_lessons(clips: list[Clip]) -> Iterator[Examples]:
    """For the second filter of `deinterlace=trained-mc`, behind the first one's shipped weights."""
    sieve = np.random.RandomState(0)
    for scene in _edited_scenes(clips):
        method = _compensated(*scene.shape[1:])
        for time in _TIMES:
            yield _corrections(method, scene[time - 2 : time + 3], sieve)


def _edited_scenes(clips: list[Clip]) -> Iterator[Array]:
    random = Random(0)
    for scene in _scenes(clips, random):
        if random.random() < _CUTS:
            at = random.randint(2, FRAMES - 3)
            scene = np.concatenate([scene[:at], scene[at:, ::-1, ::-1]])
        yield scene


def _scenes(clips: list[Clip], random: Random) -> Iterator[Array]:
    photographs = []
    for frames in map(footage_of, clips):
        if len(frames) == 1:
            photographs.append(frames[0])
            continue
        for times, count in _EXCERPTS.items():
            if times == 1 or frames.shape[1] >= times * _LEAST_SHRUNK_HEIGHT:
                smaller = (shrunk(frame, 1 / times) for frame in frames)
                yield from islice(
                    excerpts(np.array([*smaller]) if times > 1 else frames, random), count
                )
    # A few at a time, since each takes much memory once it is made ready.
    groups = [photographs[first : first + 10] for first in range(0, len(photographs), 10)]
    for group in groups:
        yield from islice(animations(group, random), max(_ANIMATIONS // len(groups), 10))


def _examples(scene: Array, sieve: np.random.RandomState) -> Examples:
    [stream] = VideoFormat(scene.shape[2], scene.shape[1], field_order="tff").streams
    fields = {at: scene[_TIMES + at, at % 2 :: 2] for at in range(-2, 3)}
    window = Window(stream, 0, fields).map(lambda raw: Signal.of(raw, Format(False, 8, 0)))
    found, is_still = field_features(Lines(window), 8)
    original = scene[_TIMES, 1::2]

    # PSNR counts errors relative to a picture's own, so easy pictures weigh more.
    cubic = -found.taps[PAIRS.index((0, 3, 0))].raw / 16
    temporal = found.taps[PAIRS.index((1, 0, 0))].raw / 2
    guesses = found.base.values + np.array([cubic, temporal, (cubic + temporal) / 2])
    error = np.square(guesses - original).mean(axis=(-2, -1), keepdims=True).min(axis=0)
    kept = ~is_still & (sieve.random_sample(original.shape) < _KEPT)
    return Examples.of(found, original, 1 / (error + _NOISE_FLOOR)).only(kept)


@cache
def _compensated(height: int, width: int) -> tuple[TrainedDeinterlacer, TrainedCompensated]:
    job = VideoFormat(width, height, field_order="tff"), {"film": False}, Precision()
    return TrainedDeinterlacer(*job), TrainedCompensated(*job)


def _corrections(
    methods: tuple[TrainedDeinterlacer, TrainedCompensated],
    frames: Array,
    sieve: np.random.RandomState,
) -> Examples:
    first, second = methods
    window = Window(
        first.streams[0], 0, {at: frames[None, at + 2, at % 2 :: 2] for at in range(-2, 3)}
    )
    estimate, original = first.kernel(window)[:, 1::2], frames[None, 2, 1::2]
    signals = window.map(lambda raw: Signal.of(raw, first.source_format))
    moved = second.moved(Datapath(second.nodes), signals)
    found = moved_features(
        Lines(signals), moved, Signal.of(estimate, first.source_format), np.asarray(False), 8
    )
    error = np.square(estimate - original.astype(float)).mean()
    kept = sieve.random_sample(original.shape) < _KEPT
    return Examples.of(found, original, 1 / (error + 2 * _NOISE_FLOOR)).only(kept)
