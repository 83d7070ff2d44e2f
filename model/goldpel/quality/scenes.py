"""Material to train on: photographs set in motion, and real clips varied."""

from collections.abc import Iterator
from random import Random

import numpy as np
from PIL import Image, ImageDraw

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.video.clip import Clip
from goldpel.video.colour import to_luma

FRAMES, HEIGHT, WIDTH = 8, 96, 128
_MARGIN = 256
_MOST_FRAMES = 60


def footage_of(clip: Clip) -> Array:
    """The first frames' luma, in 8-bit levels."""
    frames = np.array([to_luma(clip.format, frame) for frame in clip.head(_MOST_FRAMES)])
    if clip.format.interlaced or 1 < len(frames) < FRAMES or min(frames.shape[1:]) < 2:
        raise GoldpelError(
            f"it learns from photographs, and progressive clips of {FRAMES} frames or more"
        )
    return np.asarray(frames / np.float32(1 << clip.format.depth - 8))


def shrunk(picture: Array, size: float, how: Image.Resampling = Image.Resampling.LANCZOS) -> Array:
    height, width = (max(round(side * size), 1) for side in picture.shape)
    return np.asarray(Image.fromarray(picture.astype(np.float32)).resize((width, height), how))


def excerpts(frames: Array, random: Random) -> Iterator[Array]:
    """Endless runs of a clip's frames, at other speeds, turned about, and with a little noise."""
    while True:
        step = min(random.choice([1, 1, 1, 2, 3]), (len(frames) - 1) // (FRAMES - 1))
        start = random.randrange(len(frames) - step * (FRAMES - 1))
        run = frames[start::step][:FRAMES]
        run = run.swapaxes(1, 2) if random.random() < 0.3 else run
        run = np.flip(run, tuple(axis for axis in range(3) if random.random() < 0.5))
        top, left = (
            random.randint(0, max(size - wanted, 0))
            for size, wanted in zip(run.shape[1:], (HEIGHT, WIDTH), strict=True)
        )
        yield _recorded(run[:, top : top + HEIGHT, left : left + WIDTH], random, [0, 0, 0.7, 1.5])


def animations(photographs: list[Array], random: Random) -> Iterator[Array]:
    """Endless scenes in which a few patches move, each in its own way, over a background."""
    enlarged = [_enlarged(photograph) for photograph in photographs] + [_drawing(random)]
    while True:
        scene = _layer(random.choice(enlarged), random, still=random.random() < 0.3)[0]
        for _ in range(random.randint(0, 3)):
            patch, distance = _layer(random.choice(enlarged), random, still=False)
            scene += np.clip(random.uniform(12, 44) - distance, 0, 1) * (patch - scene)
        scene = _softened(scene, random.choice([0, 0, 0.05, 0.12, 0.25]))
        contrast = random.choice([1, 1, 1, 0.6, 0.25])
        scene = 128 + contrast * (scene - 128)
        if random.random() < 0.15:
            scene += random.uniform(-6, 6) * (np.arange(FRAMES) - FRAMES / 2)[:, None, None]
        yield _recorded(scene, random, [0, 0.5, 1, 1.5, 2.5])


def _enlarged(photograph: Array) -> Image.Image:
    """Doubled, so that bicubic sampling loses little, and mirrored so that no view leaves it."""
    padded = Image.fromarray(np.pad(photograph, _MARGIN, "symmetric").astype(np.float32))
    return padded.resize((2 * padded.width, 2 * padded.height), Image.Resampling.LANCZOS)


def _drawing(random: Random) -> Image.Image:
    """Clean straight edges at every angle, which buildings have and most textures lack."""
    side = 2 * (512 + 2 * _MARGIN)
    canvas = Image.new("L", (side, side), 128)
    pen = ImageDraw.Draw(canvas)
    for _ in range(600):
        ends = [random.randint(0, side) for _ in range(4)]
        pen.line(ends, fill=random.randint(16, 235), width=random.choice([4, 8, 20, 50, 90]))
    return canvas.convert("F").reduce(3).resize(canvas.size, Image.Resampling.BICUBIC)


def _layer(photograph: Image.Image, random: Random, still: bool) -> tuple[Array, Array]:
    """A moving view of a photograph, and each pixel's distance from a point that moves with it."""
    speed = 0 if still else random.choice([0.1, 0.3, 0.6, 1, 2, 3, 6, 16])
    velocity = complex(random.gauss(0, speed), random.gauss(0, speed / 2))
    shake = speed * random.choice([0, 0.1, 0.4])
    # Positions are complex, so one factor both zooms and rotates.
    twist = complex(random.gauss(0, 1), random.gauss(0, 1)) * speed * random.choice([0, 0.004])
    view = random.uniform(0.7, 1.5) * random.choice([1, -1, 1j, np.exp(1j * random.gauss(0, 0.4))])
    origin = complex(*(random.uniform(2 * _MARGIN, size - 2 * _MARGIN) for size in photograph.size))
    centre = complex(random.uniform(0, WIDTH), random.uniform(0, HEIGHT))
    pixels = np.arange(WIDTH) + 1j * np.arange(HEIGHT)[:, None]
    frames, distances = [], []
    for time in range(FRAMES):
        step = 2 * view * (1 + twist) ** time
        corner = origin - step * centre
        matrix = (step.real, -step.imag, corner.real, step.imag, step.real, corner.imag)
        how = Image.Transform.AFFINE, matrix, Image.Resampling.BICUBIC
        frames.append(np.asarray(photograph.transform((WIDTH, HEIGHT), *how), float))
        distances.append(np.abs(pixels - centre))
        centre += velocity + complex(random.gauss(0, shake), random.gauss(0, shake))
    return np.array(frames), np.array(distances)


def _softened(scene: Array, side_tap: float) -> Array:
    for axis in (1, 2):
        at = np.arange(scene.shape[axis])
        sides = scene.take(at - 1, axis, mode="clip") + scene.take(at + 1, axis, mode="clip")
        scene = scene + side_tap * (sides - 2 * scene)
    return scene


def _recorded(scene: Array, random: Random, noise_levels: list[float]) -> Array:
    # The legacy generator's stream is the one that numpy promises never to change.
    noise = np.random.RandomState(random.getrandbits(32)).standard_normal(scene.shape)
    noisy = scene + random.choice(noise_levels) * noise
    return np.asarray(np.clip(np.rint(noisy), 0, 255), np.uint8)
