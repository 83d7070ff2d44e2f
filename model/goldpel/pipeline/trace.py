"""The values that pass through each node, for people to look at."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from fxpmath import Fxp

from goldpel.errors import GoldpelError, choose
from goldpel.fixed.datapath import Datapath, Observer
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain
from goldpel.video.clip import Clip, Frame
from goldpel.video.format import Stream, VideoFormat


def trace_nodes(chain: Chain, clip: Clip) -> dict[str, list[Any]]:
    traces: dict[str, list[Any]] = defaultdict(list)

    def observer(stage: int) -> Observer:
        def keep(node: Node, _rounded: Array, raw: Array) -> None:
            format = node.format
            values = Fxp(raw, format.signed, format.width, format.fraction, raw=True)
            traces[chain.label(stage, node.name)].append(values)

        return keep

    deque(chain.pictures(clip, chain.observed(observer)), maxlen=0)
    return dict(traces)


def node_labels(chain: Chain, name: str) -> dict[str, tuple[int, Node]]:
    """The signal nodes, with their stages, that `scale0.vertical`, `vertical` or `all` selects."""
    nodes = {
        chain.label(stage, node.name): (stage, node)
        for stage, method in enumerate(chain.methods)
        for node in method.nodes.values()
        if node.kind != "constant"
    }
    short = [node.name for _, node in nodes.values()]
    name = choose("node", name, dict.fromkeys([*nodes, *short, "all"]))
    return {label: at for label, at in nodes.items() if name in (label, at[1].name, "all")}


def node_clip(chain: Chain, clip: Clip, name: str) -> Clip:
    """A node's values in the first component, as grey pictures in which its range is full swing."""
    (label, (stage, node)), *others = node_labels(chain, name).items()
    if others:
        raise GoldpelError(f"'{name}' is more than one node; name one in full, such as {label}")
    head = Chain(chain.methods[: stage + 1])
    low, high = max(node.low, node.format.low), min(node.high, node.format.high)

    def planes() -> Iterator[Array]:
        seen: list[Array] = []

        def note(own: Node, _rounded: Array, raw: Array) -> None:
            if own is node and not seen:
                seen.append(as_planes(raw)[0])

        for _ in head.pictures(clip, head.observed(lambda _: note)):
            yield ((seen.pop() - low) * 255 // max(high - low, 1)).astype(np.uint8)

    first = next(planes())
    rows, rate = np.arange(len(first)), head.result.rate * len(head.result.parities)

    def read() -> Iterator[Frame]:
        # The two fields of a frame of odd height differ by a row.
        return ((plane.take(rows, 0, mode="clip"),) for plane in planes())

    return Clip(VideoFormat(first.shape[1], len(first), range="full", rate=rate), read)


def as_planes(raw: Array) -> Array:
    """A node's values by component, row and column; one for a whole picture is a single sample."""
    return np.reshape(raw, (-1, *(np.shape(raw)[-2:] or (1, 1))))


def values_near(
    chain: Chain, clip: Clip, picture: int, stream: Stream, place: tuple[int, int, int]
) -> dict[str, float]:
    """Each node's value nearest to a (component, row, column) of one result picture."""
    values: dict[str, float] = {}
    # The stages before a store are already at a later picture.
    first = max((stage for stage, m in enumerate(chain.methods) if m.neighbours), default=0)
    component, row, column = place
    centre = (row + 0.5) * len(chain.result.parities) / stream.height, (column + 0.5) / stream.width

    def path(stage: int, own: Stream) -> Datapath:
        def note(node: Node, _rounded: Array, raw: Array) -> None:
            if stage >= first and own.name == stream.name:
                planes = as_planes(raw)
                at = component, *np.multiply(centre, planes.shape[1:]).astype(int)
                value = planes[tuple(np.minimum(at, np.subtract(planes.shape, 1)))]
                values[chain.label(stage, node.name)] = float(value) * 2.0**-node.format.fraction

        return Datapath(chain.methods[stage].nodes, observer=note)

    deque(islice(chain.pictures(clip, path), picture + 1), maxlen=0)
    return values
