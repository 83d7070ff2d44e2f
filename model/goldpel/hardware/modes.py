"""Several modes on one design: the same methods, with other inputs and options."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

from goldpel.errors import GoldpelError
from goldpel.fixed.format import Format
from goldpel.hardware.design import Hardware
from goldpel.hardware.ports import Interface
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.directed import bind_to, directed_at
from goldpel.pipeline.spec import PipelineLike, Stage, parse_pipeline
from goldpel.video.clip import Clip, Frame
from goldpel.video.reading import Source


class Mode(NamedTuple):
    hardware: Hardware
    clip: Clip


def bind_modes(jobs: Sequence[tuple[PipelineLike, Source]], interface: Interface) -> list[Mode]:
    """More than one mode implies control. A node then takes the widest format that any needs."""
    chains, clips = map(list, zip(*(bind_to(*job) for job in jobs), strict=True))
    if len(jobs) > 1:
        chains = with_common_formats([parse_pipeline(pipeline) for pipeline, _ in jobs], chains)
        clips = list(map(directed_at, chains, clips))
        interface = replace(interface, control=True)
    if interface.system:
        clips = list(map(_run_on, chains, clips))
    return list(map(Mode, hardware_for(chains, interface), clips))


def _run_on(chain: Chain, clip: Clip) -> Clip:
    """With its first frames again, since a live system gives a frame only when later ones follow.

    A file of the user's, such as one of vectors, has nothing for those.
    """
    stores = sum(method.needs_store for method in chain.methods)
    if any(isinstance(value, Path) for method in chain.methods for _, value in method.options):
        return clip

    def read() -> Iterator[Frame]:
        yield from clip
        yield from islice(cycle(clip), stores * max(chain.span - 1, 2))

    return Clip(clip.format, read)


def hardware_for(chains: Sequence[Chain], interface: Interface) -> list[Hardware]:
    """One design, as each mode sets it."""
    return [Hardware(c, interface, tuple(o for o in chains if o is not c)) for c in chains]


def with_common_formats(pipelines: list[list[Stage]], chains: list[Chain]) -> list[Chain]:
    outlines = {tuple((m.block, *m.nodes) for m in chain.methods) for chain in chains}
    if len(outlines) > 1:
        raise GoldpelError(
            "the modes have other stages or nodes; give each the same methods, passes and order"
        )
    # Ranges follow from fractions, so those are settled first.
    for fractions_only in (True, False):
        widest = _widest(chains)
        bits = [{n: f.fraction if fractions_only else f for n, f in own.items()} for own in widest]
        chains = [
            Chain.bind(list(map(_with_defaults, stages, bits)), chain.source)
            for stages, chain in zip(pipelines, chains, strict=True)
        ]
    return chains


def _widest(chains: list[Chain]) -> list[dict[str, Format]]:
    return [
        {
            name: reduce(Format.union, (method.nodes[name].format for method in methods))
            for name, node in methods[0].nodes.items()
            if node.kind != "output"
        }
        for methods in zip(*(chain.methods for chain in chains), strict=True)
    ]


def _with_defaults(stage: Stage, bits: dict[str, Format | int]) -> Stage:
    """What the user chose stands; a chosen fraction only gains the common integer bits."""

    def keeps(name: str) -> bool:
        chosen, common = stage.precision.bits.get(name), bits[name]
        return chosen is not None and not (isinstance(common, Format) and chosen == common.fraction)

    return stage.with_bits({name: bits[name] for name in bits if not keeps(name)})
