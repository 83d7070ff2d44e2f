"""Does a picture's file hold what its header promises? A decoder would first allocate it all."""

import os
import struct
import warnings
from pathlib import Path
from typing import BinaryIO

from goldpel.errors import GoldpelError

_PNG = b"\x89PNG\r\n\x1a\n"
_PNG_CHANNELS = {2: 3, 4: 2, 6: 4}

# The most bytes that deflate, and TIFF's LZW, can make from one.
_DEFLATE_RATIO, _LZW_RATIO = 1032, 2560


def check_promise(path: Path) -> None:
    size = path.stat().st_size
    with path.open("rb") as file:
        magic = file.read(len(_PNG))
        if magic == _PNG:
            is_whole = _png_is_whole(file, size)
        else:
            is_whole = magic[:4] not in (b"II*\0", b"MM\0*") or _tiff_is_whole(file, size)
    if not is_whole:
        raise GoldpelError(f"{path} is truncated or damaged; copy it again")


def _png_is_whole(file: BinaryIO, size: int) -> bool:
    promised = 0
    while len(head := file.read(8)) == 8:
        length, kind = struct.unpack(">I4s", head)
        if kind == b"IEND":
            return promised <= _DEFLATE_RATIO * size
        if kind == b"IHDR" and len(fields := file.read(10)) == 10:
            width, height, depth, colour = struct.unpack(">IIBB", fields)
            promised, length = (
                width * height * depth * _PNG_CHANNELS.get(colour, 1) // 8,
                length - 10,
            )
        file.seek(max(length, 0) + 4, os.SEEK_CUR)
    return False


def _tiff_is_whole(file: BinaryIO, size: int) -> bool:
    from PIL import TiffImagePlugin as Tiff  # Slow to import.

    file.seek(0)
    try:
        tags = Tiff.ImageFileDirectory_v2(file.read(8))
        file.seek(tags.next)
        with warnings.catch_warnings(action="ignore"):
            tags.load(file)
        pixels = tags[Tiff.IMAGEWIDTH] * tags[Tiff.IMAGELENGTH]
        promised = pixels * sum(tags.get(Tiff.BITSPERSAMPLE, (1,))) // 8
        strips = zip(tags[Tiff.STRIPOFFSETS], tags[Tiff.STRIPBYTECOUNTS], strict=True)
        return bool(promised <= _LZW_RATIO * size and max(map(sum, strips)) <= size)
    except (KeyError, TypeError, ValueError, SyntaxError, struct.error):
        return True  # It is the decoder's to judge.
