"""The values that pass through each node, for people to look at."""

from collections import defaultdict, deque
from typing import Any

from fxpmath import Fxp

from goldpel.fixed.datapath import Datapath, Observer
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain
from goldpel.video.clip import Clip


def trace_nodes(chain: Chain, clip: Clip) -> dict[str, list[Any]]:
    traces: dict[str, list[Any]] = defaultdict(list)

    def observer(stage: str) -> Observer:
        def keep(node: Node, _rounded: Array, raw: Array) -> None:
            format = node.format
            values = Fxp(raw, format.signed, format.width, format.fraction, raw=True)
            traces[f"{stage}.{node.name}"].append(values)

        return keep

    paths = [
        Datapath(method.nodes, observer=observer(f"{method.block}{stage}"))
        for stage, method in enumerate(chain.methods)
    ]
    deque(chain.pictures(clip, paths), maxlen=0)
    return dict(traces)
