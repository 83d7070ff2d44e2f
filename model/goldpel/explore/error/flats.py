"""What a chain does to flat fields: whether they come back exactly, and greys stay neutral."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.pipeline.chain import Chain, Paths
from goldpel.pipeline.spec import Stage
from goldpel.video.clip import Clip, Frame
from goldpel.video.format import VideoFormat

_MOST_LEVELS, _LEAST_SIDE = 1024, 48
_ODD_STRIDE = 40_503  # Spreads those levels over a deeper range, with every pattern of low bits.


class Survey(NamedTuple):
    changed: list[int]
    """The levels that do not come back."""
    error: float
    tint: float


def telling_level(format: VideoFormat) -> int:
    """Odd, to show dropped bits; high, to show a gain; and not so high that clipping hides it."""
    return format.peak - 2


def levels_of(format: VideoFormat) -> list[int]:
    count = min(format.peak + 1, _MOST_LEVELS)
    spread = {k * _ODD_STRIDE & format.peak for k in range(count)}
    return sorted(spread | {format.peak, telling_level(format)})


def miniature(stages: Sequence[Stage], source: VideoFormat) -> VideoFormat:
    """The smallest picture that is scaled by just the same ratios, and so shows as much."""

    def ratios(format: VideoFormat) -> list[Fraction]:
        chain = Chain.bind(stages, format)
        next(_results(chain, [0] * len(format.plane_names), None))  # A file may fix the size.
        sizes = (size for m in chain.methods for size in (m.result.width, m.result.height))
        return [Fraction(size, format.width) for size in sizes]

    wanted, common = ratios(source), math.gcd(source.width, source.height)
    for share in range(min(source.width, source.height) // _LEAST_SIDE, 1, -1):
        with suppress(GoldpelError):
            small = replace(source, width=source.width // share, height=source.height // share)
            if not common % share and ratios(small) == wanted:
                return small
    return source


def returns_flats(reference: Chain) -> bool:
    """Whether the unquantised result does."""
    source, result = reference.source, reference.result
    if source.plane_names != result.plane_names or result.depth < source.depth:
        return False
    return flat_error(reference, telling_level(source), reference.ideal) < 1e-6


def flat_error(chain: Chain, level: int, paths: Paths | None = None) -> float:
    """In LSBs. Each plane has another level, so that over all levels each has every one."""
    source, gain = chain.source, 1 << chain.result.depth - chain.source.depth
    levels = [level - k * (source.peak // 3) & source.peak for k in range(len(source.plane_names))]
    return max(
        _furthest(plane, own * gain)
        for frame in _results(chain, levels, paths)
        for plane, own in zip(frame, levels, strict=True)
    )


def tint(chain: Chain, level: int) -> float:
    """How far a grey comes out from neutral, in LSBs: in chroma, or between R, G and B."""
    source, result = chain.source, chain.result
    levels = [1 << source.depth - 1 if name[0] == "C" else level for name in source.plane_names]
    frames = _results(chain, levels, None)
    if result.layout == "rgb":
        return max(float(np.ptp(frame[:3], axis=0).max()) for frame in frames)
    return max(_furthest(plane, 1 << result.depth - 1) for frame in frames for plane in frame[1:3])


def survey(chain: Chain, levels: Sequence[int], should_return: bool) -> Survey:
    errors = {level: flat_error(chain, level) for level in levels if should_return}
    tints = [tint(chain, level) for level in levels if chain.result.layout != "grey"]
    changed = [level for level, error in errors.items() if error]
    return Survey(changed, max(errors.values(), default=0), max(tints, default=0))


def _furthest(plane: np.ndarray, level: int) -> float:
    return max(float(plane.max()) - level, level - float(plane.min()))


def _results(chain: Chain, levels: Sequence[int], paths: Paths | None) -> Iterator[Frame]:
    format = chain.source
    planes = zip(format.plane_shapes, levels, strict=True)
    frame = tuple(np.full(shape, level, format.dtype) for shape, level in planes)
    return iter(chain.run(Clip(format, lambda: iter([frame] * chain.span)), paths))
