"""Fit `fusion`'s weight table by least squares, on progressive scenes that are interlaced here."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, islice
from random import Random
from typing import NamedTuple

import numpy as np

from goldpel.blocks.deinterlace.base import Lines
from goldpel.blocks.deinterlace.cadence import Mode
from goldpel.blocks.deinterlace.fusion import WEIGHTS, Fusion
from goldpel.blocks.deinterlace.fusion_candidates import FIT_ROWS, LEVELS, MOTION_ROWS, TAPS
from goldpel.blocks.method import Window
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import Precision
from goldpel.fixed.signal import Array, Signal
from goldpel.quality.scenes import FRAMES, animations, excerpts, footage_of
from goldpel.video.clip import Clip
from goldpel.video.format import VideoFormat

_ROWS = FIT_ROWS + MOTION_ROWS
_ANIMATIONS, _EXCERPTS = 100, 50
"""Scenes for each photograph, and for each clip."""

_LESSONS = {0: Mode.AFTER_CUT, 3: Mode.VIDEO, 5: Mode.VIDEO}
"""The fields that are learnt from. The others only let the motion search converge."""

_MISSED_CUTS = 0.1
_NOISE_FLOOR = 2
_SMOOTHNESS, _SHRINKAGE = 200, 4


class Example(NamedTuple):
    columns: Array
    """A row for each pixel: the taps, then what they should add up to."""
    rows: tuple[Array, Array]


def fit_fusion(clips: list[Clip]) -> Array:
    return _solve(_moments(_examples(_scenes(clips))))


def _scenes(clips: list[Clip]) -> Iterator[Array]:
    random, photographs = Random(0), []
    for frames in map(footage_of, clips):
        if len(frames) == 1:
            photographs.append(frames[0])
        else:
            yield from islice(excerpts(frames, random), _EXCERPTS)
    yield from islice(animations(photographs, random), _ANIMATIONS * max(len(photographs), 1))


def _examples(scenes: Iterator[Array]) -> Iterator[Example]:
    random, methods = Random(0), {}
    for scene in scenes:
        if random.random() < _MISSED_CUTS:
            scene = np.concatenate([scene[:-2], scene[-2:, ::-1, ::-1]])
        if scene.shape not in methods:
            format = VideoFormat(scene.shape[2], scene.shape[1], field_order="tff")
            methods[scene.shape] = Fusion(format, {"weights": [0] * WEIGHTS.size}, Precision())
        yield from _lessons(methods[scene.shape], scene)


def _lessons(method: Fusion, scene: Array) -> Iterator[Example]:
    [stream], state = method.source.streams, dict[str, object]()
    fields = [frame[None, time % 2 :: 2] for time, frame in enumerate(scene)]
    for now in range(FRAMES - 2):
        near = {at: fields[abs(now + at)] for at in (0, *method.neighbours)}
        window = Window(stream, now % 2, near, state)
        if now not in _LESSONS:
            method.motion(window)
            continue
        lines = Lines(window.map(lambda raw: Signal.of(raw, method.source_format)))
        found = method.candidates(Datapath(method.nodes), lines, _LESSONS[now])
        wanted = scene[now, 1 - now % 2 :: 2] - found.average.values
        taps = [tap.values for tap in found.taps]
        # PSNR counts errors relative to a picture's own, so easy pictures weigh more.
        error = min(np.mean((wanted - guess) ** 2) for guess in (0, taps[0], taps[6]))
        columns = np.stack([*taps, wanted], -1)[~found.is_still] / np.sqrt(error + _NOISE_FLOOR)
        yield Example(columns, (found.rows[0][~found.is_still], found.rows[1][~found.is_still]))


def _moments(examples: Iterator[Example]) -> Array:
    """Sums of the columns' products, for each pair of table rows."""
    sums = np.zeros((FIT_ROWS * MOTION_ROWS, TAPS + 1, TAPS + 1))
    for columns, (by_fit, by_motion) in examples:
        used, pair = np.unique(by_fit * MOTION_ROWS + by_motion - FIT_ROWS, return_inverse=True)
        for a, b in combinations_with_replacement(range(TAPS + 1), 2):
            sums[used, a, b] += np.bincount(pair, columns[:, a] * columns[:, b])
    sums += np.triu(sums, 1).swapaxes(1, 2)
    return sums.reshape(FIT_ROWS, MOTION_ROWS, TAPS + 1, TAPS + 1)


def _solve(sums: Array) -> Array:
    """Neighbouring rows are drawn together, so that one with few examples follows the others."""
    blocks = np.zeros((_ROWS, _ROWS, TAPS + 1, TAPS + 1))
    own = np.concatenate([sums.sum(axis=1), sums.sum(axis=0)])
    blocks[range(_ROWS), range(_ROWS)] = own
    blocks[:FIT_ROWS, FIT_ROWS:], blocks[FIT_ROWS:, :FIT_ROWS] = sums, sums.swapaxes(0, 1)
    normal = blocks[..., :TAPS, :TAPS].swapaxes(1, 2).reshape(_ROWS * TAPS, -1)
    return np.linalg.solve(normal + np.kron(_prior(), np.eye(TAPS)), own[:, :TAPS, TAPS].ravel())


def _prior() -> Array:
    rows = np.eye(_ROWS)
    by_fit = rows[:FIT_ROWS].reshape(2, LEVELS, LEVELS, _ROWS)
    by_motion = rows[FIT_ROWS:].reshape(-1, LEVELS, _ROWS)
    # Rows for cuts are tied to each other, but not to those for video.
    runs = (by_fit, 1), (by_fit, 2), (by_motion[:-1], 0), (by_motion, 1)
    steps = np.concatenate([np.diff(run, axis=axis).reshape(-1, _ROWS) for run, axis in runs])
    return np.asarray(_SMOOTHNESS * steps.T @ steps + _SHRINKAGE * rows)
