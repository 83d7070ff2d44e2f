"""A synthetic scene with what tells methods apart: slanted edges, lettering, texture and motion."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

import goldpel

Picture = NDArray[np.uint8]

WIDTH, HEIGHT = 384, 256
_FINE = 4
"""The scene is drawn this many times too large and then shrunk, as a camera would sample it."""
_DARK, _LIGHT = 30, 225


def frame(time: int = 0, speed: complex = 0, pans: bool = False) -> Picture:
    """The sign moves by `speed` pixels a frame, whose imaginary part is downwards.

    With `pans`, the background moves with it. The caption never moves.
    """
    shift = time * speed
    canvas = _texture(WIDTH, HEIGHT, seed=1, mean=105, contrast=0.9)
    if pans:
        canvas = ImageChops.offset(canvas, *_fine(shift.real, shift.imag))
    canvas.paste(_sign(), _fine(128 + shift.real, 88 + shift.imag))
    pen = ImageDraw.Draw(canvas)
    pen.rectangle([_fine(0, 172), _fine(WIDTH, 188)], fill=_DARK)
    pen.text(_fine(130, 174), "A still caption, 0123456789", _LIGHT, _font(11))
    return np.asarray(canvas.resize((WIDTH, HEIGHT), Image.Resampling.LANCZOS))


def _fine(x: float, y: float) -> tuple[int, int]:
    return round(_FINE * x), round(_FINE * y)


def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(_FINE * size)


def _texture(width: int, height: int, seed: int, mean: int, contrast: float) -> Image.Image:
    [[plane]] = goldpel.open_clip(f"pattern:texture:{width}x{height}:seed={seed}")
    levels = np.clip(mean + contrast * (plane - plane.mean()), 0, 255).astype(np.uint8)
    enlarged = Image.fromarray(levels).resize(
        (_FINE * width, _FINE * height), Image.Resampling.BICUBIC
    )
    return enlarged.filter(ImageFilter.GaussianBlur(_FINE / 2))


def _sign() -> Image.Image:
    sign = _texture(128, 80, seed=2, mean=205, contrast=0.3)
    pen = ImageDraw.Draw(sign)
    pen.text(_fine(44, 44), "Video 24", _DARK, _font(19))
    for radius in (8, 16):
        box = [_fine(22 - radius, 54 - radius), _fine(22 + radius, 54 + radius)]
        pen.ellipse(box, outline=_DARK, width=3 * _FINE)
    for left in range(-96, 128, 32):
        corners = (left, 34), (left + 15, 34), (left + 87, 4), (left + 72, 4)
        pen.polygon([_fine(*corner) for corner in corners], fill=_DARK + 20)
    return sign
