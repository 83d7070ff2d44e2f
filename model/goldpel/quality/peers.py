"""ffmpeg's filters, to score beside our methods."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.video.clip import Clip

_RATE = 15


class Peer(NamedTuple):
    block: str
    filter: str
    arguments: str

    def restore(self, clip: Clip, factor: int) -> Iterator[Array]:
        """Of a grey clip."""
        import av  # It is slow to import.

        format = clip.format
        if format.depth != 8:
            raise GoldpelError(f"{self.filter} is scored on 8-bit material only")
        graph = av.filter.Graph()
        size = f"video_size={format.width}x{format.height}:pix_fmt=gray:pixel_aspect=1"
        source = graph.add("buffer", f"{size}:time_base={Fraction(1, _RATE)}:frame_rate={_RATE}")
        stage = graph.add(self.filter, self.arguments.format(rate=factor * _RATE))
        try:
            graph.link_nodes(source, stage, graph.add("buffersink")).configure()
        except av.FFmpegError:
            raise GoldpelError(
                f"{self.filter} does not take {format}; give a larger clip"
            ) from None

        def results() -> Iterator[Array]:
            with suppress(av.BlockingIOError, av.EOFError):
                while True:
                    yield graph.vpull().to_ndarray(format="gray")

        for index, (plane,) in enumerate(clip):
            frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(plane), "gray")
            frame.pts = index
            graph.vpush(frame)
            yield from results()
        graph.vpush(None)
        yield from results()


PEERS = {
    peer.filter: peer
    for peer in (
        Peer("deinterlace", "bwdif", "mode=send_field:parity=tff"),
        Peer("deinterlace", "yadif", "mode=send_field:parity=tff"),
        Peer("retime", "minterpolate", "fps={rate}:scd=none"),
    )
}
