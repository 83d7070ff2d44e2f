"""Results side by side, each above its amplified error."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from goldpel.files import staged_file
from goldpel.fixed.signal import Array

ERROR_GAIN = 8
_CROP, _CAPTION, _GAP = 320, 22, 6


@dataclass(frozen=True)
class Tile:
    caption: str
    original: Array
    restored: Array | None
    peak: int


def write_sheet(rows: list[list[Tile]], path: Path) -> None:
    """Large pictures show their centre, pixel for pixel."""
    pitch = _CROP + _GAP
    heights = [_CAPTION + 2 * (min(_CROP, len(row[0].original)) + _GAP) for row in rows]
    sheet = Image.new("L", (len(rows[0]) * pitch + _GAP, sum(heights)), 255)
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(14)
    for index, row in enumerate(rows):
        top = sum(heights[:index]) + _CAPTION
        for column, tile in enumerate(row):
            left = _GAP + column * pitch
            shown = (
                _crop(tile.original if tile.restored is None else tile.restored) * 255 / tile.peak
            )
            below = (left, top + len(shown) + _GAP)
            draw.rectangle((left, top - _CAPTION, left + pitch, top - 1), fill=255)
            draw.text((left, top - _CAPTION + 4), tile.caption, fill=0, font=font)
            sheet.paste(_image(shown), (left, top))
            if tile.restored is None:
                draw.text(below, f"Errors, {ERROR_GAIN} times, on grey:", fill=0, font=font)
            else:
                error = shown - _crop(tile.original) * 255 / tile.peak
                sheet.paste(_image(128 + ERROR_GAIN * error), below)
    with staged_file(path) as scratch:
        sheet.save(scratch, "PNG")


def _crop(picture: Array) -> Array:
    top, left = (max(size - _CROP, 0) // 2 for size in picture.shape)
    return picture[top : top + _CROP, left : left + _CROP].astype(float)


def _image(values: Array) -> Image.Image:
    return Image.fromarray(np.rint(values).clip(0, 255).astype(np.uint8))
