"""What `scale=trained` learns from: pictures, and what is left of them at half size."""

import io
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from goldpel.blocks.trained.frame_features import NEIGHBOURS, frame_features, windows_of
from goldpel.fixed.format import Format
from goldpel.fixed.signal import Array, Signal
from goldpel.quality.class_fitting import Examples
from goldpel.quality.scenes import footage_of, shrunk
from goldpel.video.clip import Clip

_SIZES = (1, 0.8, 0.6)
_FRAMES_OF_A_CLIP, _CLIP_SIZES = 4, (0.5, 0.35)
"""Shrinking a clip hides its compression."""
_MOST_DRAWINGS, _PICTURES_FOR_A_DRAWING, _DRAWING_SIDE = 48, 8, 256
_LARGEST_SIDE = 768

_NOISE_FLOOR = 20
_BUSY = 16
"""Windows with less activity than this are many and alike, so fewer of them are kept."""
_KEPT = 0.35

_NOISY_SHARE, _COMPRESSED_SHARE = 0.25, 0.1
"""Of the pictures. Their originals have no flaws, so the filter learns not to sharpen flaws."""


class Lesson(NamedTuple):
    small: Array
    original: Array


def frame_lessons(clips: list[Clip]) -> Iterator[Examples]:
    random, sieve = Random(0), np.random.RandomState(0)
    count = 0
    for picture in _pictures(clips):
        count += 1
        for original in (picture, picture.T):
            yield _examples(Lesson(_halved(original), original), sieve)
        if random.random() < _NOISY_SHARE:
            noise = random.uniform(2, 8) * sieve.standard_normal(picture[::2, ::2].shape)
            yield _examples(Lesson(_levels(_halved(picture) + noise), picture), sieve)
        if random.random() < _COMPRESSED_SHARE:
            small = _compressed(_halved(picture), random.randint(30, 80))
            yield _examples(Lesson(small, picture), sieve)
    for _ in range(min(_MOST_DRAWINGS, count // _PICTURES_FOR_A_DRAWING)):
        yield _examples(_line_art(random), sieve)


def _pictures(clips: list[Clip]) -> Iterator[Array]:
    """In tiles with even sides."""
    for frames in map(footage_of, clips):
        sizes = _SIZES if len(frames) == 1 else _CLIP_SIZES
        for frame in frames[:: -(-len(frames) // _FRAMES_OF_A_CLIP)]:
            for picture in (_levels(shrunk(frame, size)) for size in sizes):
                height, width = (side - side % 2 for side in picture.shape)
                for top in range(0, height, _LARGEST_SIDE):
                    for left in range(0, width, _LARGEST_SIDE):
                        yield picture[top:height, left:width][:_LARGEST_SIDE, :_LARGEST_SIDE]


def _levels(picture: Array) -> Array:
    return np.asarray(np.rint(picture).clip(0, 255), np.uint8)


def _halved(original: Array) -> Array:
    """As the filtered protocol does it."""
    padded = np.pad(original, 4, "edge")
    return _levels(shrunk(padded, 0.5, Image.Resampling.BICUBIC)[2:-2, 2:-2])


def _compressed(picture: Array, quality: int) -> Array:
    with io.BytesIO() as file:
        Image.fromarray(picture).save(file, "JPEG", quality=quality)
        return np.asarray(Image.open(file))


def _line_art(random: Random) -> Lesson:
    """Strokes as in letters and diagrams, drawn at each size as a renderer would."""
    side, cell = 4 * _DRAWING_SIDE, random.choice([32, 64, 128])
    paper, ink = random.sample([random.randint(0, 110), random.randint(145, 255)], 2)
    canvas = Image.new("L", (side, side), paper)
    pen = ImageDraw.Draw(canvas)
    for top, left in np.ndindex(side // cell, side // cell):
        width = random.randint(4, cell // 4)
        for _ in range(2):
            x0, x1, y0, y1 = (
                cell * corner + each
                for corner in (left, top)
                for each in sorted(random.sample(range(cell), 2))
            )
            ends = [(x0, y0, x1, y1), (x0, y1, x1, y0), (x0, y0, x0, y1), (x0, y0, x1, y0)]
            if random.random() < 0.3:
                pen.ellipse(ends[0], outline=ink, width=width)
            else:
                pen.line(random.choice(ends), ink, width)
    return Lesson(np.asarray(canvas.reduce(8)), np.asarray(canvas.reduce(4)))


def _examples(lesson: Lesson, sieve: np.random.RandomState) -> Examples:
    sample = windows_of(Signal.of(lesson.small, Format(False, 8, 0)))
    centre = sample(0, 0).raw
    # PSNR counts errors relative to a picture's own, so easy pictures weigh more.
    bilinear = (9 * centre + 3 * (sample(0, 1).raw + sample(1, 0).raw) + sample(1, 1).raw) / 16
    error = np.mean(np.square(bilinear - lesson.original))

    activity = sum(np.abs(sample(*at).raw - centre) for at in NEIGHBOURS) / len(NEIGHBOURS)
    chance = _KEPT * np.clip(activity / _BUSY, 0.1, 1)
    kept = sieve.random_sample(chance.shape) < chance
    found = frame_features(lambda *at: sample(*at).map(lambda raw: raw[kept]), 8)
    importance = 1 / (error + _NOISE_FLOOR) / chance[kept]
    return Examples.of(found, lesson.original[kept], importance)
