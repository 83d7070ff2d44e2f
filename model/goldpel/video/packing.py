"""4:2:2 and 4:2:0 as one stream, as in AMD's UG934.

Each pixel has a sample of chroma, C: a line's pixels carry Cb and Cr in turn. In 4:2:0 only a
picture's even lines do, and the odd ones carry zeros.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.video.format import Stream, VideoFormat


def packed_stream(format: VideoFormat) -> Stream:
    main, chroma = format.streams
    if chroma.spacing.x != 2:
        raise GoldpelError(f"{format} cannot be packed: only 4:2:2 and 4:2:0 can; drop --packed")
    if format.width % 2:
        raise GoldpelError(f"{format} cannot be packed: its width is odd; drop --packed")
    if format.interlaced and chroma.spacing.y == 2 and format.height % 4:
        raise GoldpelError(
            f"{format} cannot be packed: its height is not a multiple of 4; drop --packed"
        )
    return replace(main, components=("Y", "C", *main.components[1:]))


def interleave(format: VideoFormat, streams: Sequence[Array]) -> Array:
    main, chroma = streams
    shared = np.zeros_like(main[0])
    shared[:: format.streams[1].spacing.y] = np.moveaxis(chroma, 0, 2).reshape(-1, format.width)
    return np.insert(main, 1, shared, axis=0)


def separate(format: VideoFormat, packed: Array) -> tuple[Array, Array]:
    shared = packed[1, :: format.streams[1].spacing.y]
    return np.delete(packed, 1, axis=0), np.stack([shared[:, 0::2], shared[:, 1::2]])
