"""Join a pipeline to its input, drawing the patterns that depend on the pipeline."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import PipelineLike, parse_pipeline
from goldpel.video.clip import Clip, Frame, Picture, to_frames
from goldpel.video.patterns import draw
from goldpel.video.reading import Source, open_clip


def bind_to(pipeline: PipelineLike, source: Source) -> tuple[Chain, Clip]:
    stages = parse_pipeline(pipeline)
    clip = open_clip(source)
    chain = Chain.bind(stages, clip.format)
    return chain, directed_at(chain, clip)


def directed_at(chain: Chain, clip: Clip) -> Clip:
    if not clip.directed:
        return clip
    return Clip(clip.format, lambda: worstcase(chain)).head(clip.directed.most_frames)


def worstcase(chain: Chain) -> Iterator[Frame]:
    """The frames that take the first stage's linear nodes furthest up and down; then checkerboards.

    A sample is white where its weight has the wanted sign, and black elsewhere.
    """
    format, method = chain.source, chain.methods[0]
    weights = {
        (stream, parity): method.sensitivities(stream, parity)
        or [np.ones((stream.rows(parity), stream.width))]
        for stream, parity in product(format.streams, format.parities)
    }

    def picture(index: int, sign: int, parity: int | None) -> Picture:
        streams = []
        for stream in format.streams:
            own = weights[stream, parity]
            plane = (sign * own[index % len(own)] > 0) * format.peak
            streams.append(np.stack([plane] * len(stream.components)).astype(format.dtype))
        return Picture(tuple(streams), parity)

    order = product(range(max(map(len, weights.values()))), (1, -1), format.parities)
    yield from to_frames(format, (picture(*each) for each in order))
    yield from draw("checkerboard", format, 2, {"dx": 1, "dy": 0})
