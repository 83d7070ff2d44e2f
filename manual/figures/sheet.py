"""Labelled pictures, side by side."""

from collections.abc import Mapping
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

_GAP, _LABEL_HEIGHT, _LETTER_HEIGHT = 8, 26, 17


def write_sheet(path: Path, panels: Mapping[str, Image.Image], columns: int) -> None:
    """The `panels` are of one size, and each goes under its label."""
    first = next(iter(panels.values()))
    across, down = first.width + _GAP, first.height + _LABEL_HEIGHT + _GAP
    rows = -(-len(panels) // columns)
    sheet = Image.new(first.mode, (columns * across + _GAP, rows * down), "white")
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(_LETTER_HEIGHT)
    for index, (label, panel) in enumerate(panels.items()):
        left, top = _GAP + index % columns * across, index // columns * down
        pen.text((left, top + 3), label, "black", font)
        sheet.paste(panel, (left, top + _LABEL_HEIGHT))
    sheet.save(path, optimize=True)
