"""Run a protocol with each method on each input."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from statistics import fmean

import numpy as np

from goldpel.errors import GoldpelError, choose
from goldpel.fixed.signal import Array
from goldpel.options import Options, integer, option
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.registry import FORMER_NAMES, select_methods
from goldpel.pipeline.spec import Stage, parse_pipeline
from goldpel.progress import progress_bar
from goldpel.quality.baselines import BASELINES
from goldpel.quality.peers import PEERS
from goldpel.quality.protocols import PROTOCOLS, Protocol, Trial
from goldpel.quality.sheet import Tile, write_sheet
from goldpel.results import MethodScores, Scores
from goldpel.video.clip import Clip
from goldpel.video.metrics import psnr, ssim, uqi


class Extent(Options):
    """How much is degraded, and how much is scored."""

    factor = option(integer(2, 16))
    border = option(integer(0, 4096))
    start = option(integer(0, 10**9))
    length = option(integer(1, 10**4))


@dataclass(frozen=True)
class Contender:
    """A pipeline or, with no stages, a baseline."""

    name: str
    stages: list[Stage]

    @classmethod
    def parse(cls, text: str) -> "Contender":
        bare = text.lower().removeprefix("scale=")
        if bare in BASELINES or bare in PEERS:
            return cls(bare, [])
        if text.isalnum():  # A block, or a method without its block.
            names = [*((m.block, m.name) for m in select_methods()), *FORMER_NAMES]
            owners = {name: f"{block}=" for block, name in reversed(names)}
            owners |= {block: "" for block, _ in names}
            word = choose("method", text, [*owners, *BASELINES, *PEERS])
            text = owners[word] + word
        return cls(text, parse_pipeline(text))

    @property
    def blocks(self) -> list[str]:
        if self.name in PEERS:
            return [PEERS[self.name].block]
        return [stage.method.block for stage in self.stages] or ["scale"]

    @property
    def label(self) -> str:
        return self.name if self.stages else f"{self.name} (no RTL)"

    def restore(self, protocol: Protocol, clip: Clip) -> Iterator[Array]:
        if self.blocks.count(protocol.block) != 1:
            raise GoldpelError(
                f"the {protocol.name} protocol scores one {protocol.block} stage, "
                f"and {self.name} is not that; score it apart, or with another --protocol"
            )
        if self.name in PEERS:
            return PEERS[self.name].restore(clip, int(protocol.factor))
        if not self.stages:
            centred = protocol.options["align"] == "centre"
            results = (
                BASELINES[self.name](y.astype(float), int(protocol.factor), centred)
                for (y,) in clip
            )
            return (np.rint(result).clip(0, clip.format.peak) for result in results)
        stages = list(self.stages)
        index = self.blocks.index(protocol.block)
        options = stages[index].options
        if settled := {"size", "depth", *protocol.options} & options.keys():
            raise GoldpelError(f"{self.name}: the protocol sets {min(settled)}; drop it")
        stages[index] = replace(stages[index], options={**options, **protocol.options})
        return (plane for (plane,) in Chain.bind(stages, clip.format).run(clip))


def score_methods(
    methods: Sequence[str],
    clips: Mapping[str, Clip],
    protocol_name: str | None,
    extent: Extent,
    sheet: Path | None,
) -> Scores:
    if sheet:
        choose("picture extension", sheet.suffix, [".png"])
    contenders = [Contender.parse(method) for method in methods]
    protocol = _choose_protocol(protocol_name, contenders)(
        extent.factor, extent.start, extent.length
    )
    border = extent.border
    scores: list[dict[str, dict[str, float]]] = [{} for _ in contenders]
    tiles = []
    for name, clip in progress_bar("scoring", "input", len(clips), clips.items()):
        try:
            trial = protocol.trial(clip)
        except GoldpelError as error:
            raise GoldpelError(f"{name}: {error}") from None
        row = []
        for contender, own in zip(contenders, scores, strict=True):
            own[name], original, restored = _score(contender, protocol, trial, border)
            caption = f"{contender.label}: {own[name]['psnr']:.2f} dB"
            row.append(Tile(caption, original, restored, clip.format.peak))
        if sheet:
            tiles.append([replace(row[0], caption=Path(name).name, restored=None), *row])
    if sheet:
        write_sheet(tiles, sheet)
    edges = f"; {border} pixels at each edge left out" * bool(border)
    return {
        "protocol": protocol.name,
        "about": f"{protocol.about}{edges}. Luma only.",
        "methods": [_summary(*pair) for pair in zip(contenders, scores, strict=True)],
    }


def _choose_protocol(name: str | None, contenders: list[Contender]) -> type[Protocol]:
    if not contenders:
        raise GoldpelError("there is nothing to score; name at least one method")
    if name:
        return PROTOCOLS[choose("protocol", name, PROTOCOLS)]
    for block, kind in product(contenders[0].blocks, PROTOCOLS.values()):
        if kind.block == block:
            return kind
    raise GoldpelError(
        f"no protocol scores {contenders[0].name} alone, and none scores colour; "
        "for a sharpener, add a scale stage to it"
    )


def _score(
    contender: Contender, protocol: Protocol, trial: Trial, border: int
) -> tuple[dict[str, float], Array, Array]:
    """The means over the frames, and the last frame before and after."""
    peak, measures = trial.degraded.format.peak, []
    for index, frame in enumerate(contender.restore(protocol, trial.degraded)):
        if index not in trial.originals:
            continue
        if frame.shape != trial.originals[index].shape:
            raise GoldpelError(f"{contender.name} changes the size, so it cannot be scored")
        if 2 * border >= min(frame.shape):
            raise GoldpelError(f"a border of {border} leaves nothing to score; make it smaller")
        inner = (slice(border, -border or None),) * 2
        pair = trial.originals[index][inner], frame[inner]
        counted = ... if trial.scored is None else trial.scored[inner]
        if not pair[0][counted].size:
            raise GoldpelError(f"a border of {border} leaves no lost pixel; make it smaller")
        decibels = psnr(pair[0][counted], pair[1][counted], peak)
        measures.append({"psnr": decibels, "uqi": uqi(*pair), "ssim": ssim(*pair, peak)})
    return _mean(measures), *pair


def _mean(scores: Sequence[Mapping[str, float]]) -> dict[str, float]:
    return {metric: fmean(score[metric] for score in scores) for metric in scores[0]}


def _summary(contender: Contender, scores: dict[str, dict[str, float]]) -> MethodScores:
    def finite(score: dict[str, float]) -> dict[str, float | None]:
        """JSON has no infinity."""
        return {metric: None if math.isinf(value) else value for metric, value in score.items()}

    return {
        "method": contender.name,
        "label": contender.label,
        "has_rtl": bool(contender.stages),
        "inputs": {name: finite(score) for name, score in scores.items()},
        "mean": finite(_mean(list(scores.values()))),
    }
