"""Measure quality, and fit weights."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.files import PathLike
from goldpel.quality.protocols import FRAMES
from goldpel.quality.scoring import Extent, score_methods
from goldpel.quality.training import train_method
from goldpel.results import Scores, Training
from goldpel.video.clip import Clip
from goldpel.video.reading import Source, open_clip, with_folders_listed

Sources = Source | Sequence[Source] | Mapping[str, Source]


def named_clips(sources: Sources) -> dict[str, Clip]:
    if isinstance(sources, str | os.PathLike | Clip | np.ndarray):
        sources = [sources]
    if not isinstance(sources, Mapping):
        sources = {
            f"input {index}" if isinstance(source, Clip | np.ndarray) else str(source): source
            for index, source in enumerate(with_folders_listed(sources))
        }
    if not sources:
        raise GoldpelError("there are no inputs; give at least one")
    return {name: open_clip(source) for name, source in sources.items()}


def score(
    methods: Sequence[str],
    sources: Sources,
    *,
    protocol: str | None = None,
    factor: int = 2,
    border: int = 0,
    start: int = 0,
    length: int = FRAMES,
    picture: PathLike | None = None,
) -> Scores:
    """Degrade the `sources`, restore them with each of `methods`, and measure PSNR, UQI and SSIM.

    `protocol` names the degradation, and `factor` its scale. `border` pixels at each edge are left
    out. Of a clip, `length` frames are used, from frame `start` on. A folder stands for its files.
    `picture` names a PNG file for the results side by side, with their errors.

    >>> goldpel.score(["bicubic"], "pattern:texture:64x64")["methods"][0]["mean"]["psnr"] > 20
    True
    """
    names = [methods] if isinstance(methods, str) else methods
    sheet = Path(picture) if picture else None
    extent = Extent({"factor": factor, "border": border, "start": start, "length": length})
    return score_methods(names, named_clips(sources), protocol, extent, sheet)


def train(
    method: str, sources: Sources, output: PathLike, *, rule: str = "least-squares"
) -> Training:
    """Fit `method`'s weights to the `sources`. Returns them, and writes them to the file `output`.

    A folder stands for its files. `rule` is `least-squares` or, for `lflann`, its paper's `lms`.

    >>> len(goldpel.train("lflann", "pattern:texture:64x64", "weights.json")["weights"])
    37
    """
    return train_method(method, named_clips(sources), Path(output), rule)
