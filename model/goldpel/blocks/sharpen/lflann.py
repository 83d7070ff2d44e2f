"""A Legendre functional-link network: one tanh neuron over polynomials of 3x3 pixels."""

from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np

from goldpel.blocks.coefficients.weights import TrainedWeights
from goldpel.blocks.core import FIRST_BANK, Core, Product, Table
from goldpel.blocks.sharpen.sharpener import (
    Ends,
    Sharpener,
    Site,
    State,
    shell_parameters,
    shell_settings,
    window_memory,
)
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Signal, median, total
from goldpel.fixed.tables import tanh
from goldpel.options import Options

SHIPPED_WEIGHTS = Path(__file__).with_name("lflann_weights.json")
OFFSETS = [(down, across) for down in (-1, 0, 1) for across in (-1, 0, 1)]
ORDERS = 4
WEIGHT_COUNT = 1 + ORDERS * len(OFFSETS)
SEGMENT_BITS = 5
"""tanh is interpolated between points 2 ** -SEGMENT_BITS apart."""

WEIGHTS = TrainedWeights("lflann", WEIGHT_COUNT, SHIPPED_WEIGHTS)


def legendre_terms(path: Datapath, luma: Signal, depth: int) -> list[Signal]:
    """Of luma mapped to -1 to 1. The default widths follow the depth as far as 10 bits."""
    extra = min(depth, 10) - 8
    centred = median(-1, luma / (1 << depth - 1) - 1, 1)
    x = path.node("stimulus", centred, 9 + extra, "luma, from -1 to 1", fractions=range(1, 21))
    square = path.node("square", abs(x) * abs(x), 12 + extra, "its square", fractions=range(1, 21))
    fourth = (35 * square * square - 30 * square + 3) / 8
    if square.bounds[0] >= 0 and square.bounds[1] <= 1:
        fourth = fourth.within(-1, 1)
    terms = x, (3 * square - 1) / 2, x * (5 * square - 3) / 2, fourth
    about = "the polynomials of order 1 to 4"
    return [path.node("legendre", term, 12 + extra, about, fractions=range(21)) for term in terms]


def _draw_weights(random: Random) -> str | None:
    drawn = WEIGHTS.values(None) + [random.uniform(-0.1, 0.1) for _ in range(WEIGHT_COUNT)]
    return random.choice([None, " ".join(f"{weight:.4f}" for weight in drawn)])


class NetworkOptions(Options):
    weights = WEIGHTS.option(_draw_weights)


@dataclass(frozen=True)
class LegendreNetwork(Sharpener):
    reach = 1

    @property
    def options(self) -> type[Options]:
        return NetworkOptions

    def correction(
        self, path: Datapath, site: Site[NetworkOptions], luma: Signal, state: State
    ) -> Signal:
        terms = legendre_terms(path, luma, site.depth)
        inputs = (
            t.shifted(down, -2).shifted(across, -1) for down, across in OFFSETS for t in terms
        )
        bias, *weights = self._synapses(path, site).items()
        exact = bias + total(weight * term for weight, term in zip(weights, inputs, strict=True))
        # Beyond 1, tanh is far outside the range of a pixel.
        fractions, about = range(SEGMENT_BITS + 1, 25), "the neuron's weighted sum"
        fraction = min(site.depth, 10) + 4
        activation = path.node(
            "activation", median(-1, exact, 1), fraction, about, fractions=fractions
        )

        position = median(-1, activation, 1) + 1
        segment, rest = np.divmod(position.raw, 1 << position.fraction - SEGMENT_BITS)
        along = position.fraction - SEGMENT_BITS
        values = self._tanh(path)
        start, end = (values.take(segment.astype(np.int64) + k, 0) for k in (0, 1))
        response = start + (end - start) * Signal(rest, along, 0, (1 << along) - 1)
        predicted = (response.within(*values.bounds) * 2 + 1) * (1 << site.depth - 1)
        return predicted - luma

    def _synapses(self, path: Datapath, site: Site[NetworkOptions]) -> Signal:
        about = "the bias, then four weights for each pixel in raster order"
        return path.constant("synapse", WEIGHTS.values(site.options.weights), 14, about)

    def _tanh(self, path: Datapath) -> Signal:
        points = np.arange((2 << SEGMENT_BITS) + 1) / (1 << SEGMENT_BITS) - 1
        return path.constant("tanh", tanh(points), 14, "the table, from -1 to 1")

    def core(self, site: Site[NetworkOptions], ends: Ends) -> Core:
        path, nodes = Datapath(ends.nodes), ends.nodes
        points, synapses = self._tanh(path), self._synapses(path, site)
        x, square, term, synapse, table = (
            nodes[name].format.signed_width
            for name in ("stimulus", "square", "legendre", "synapse", "tanh")
        )
        linear = max(square, nodes["square"].format.fraction + 2) + 7
        return Core(
            "sharpen_lflann",
            ends.target.format,
            parameters=shell_parameters(site, ends)
            | {"DEPTH": site.depth}
            | {
                name.upper(): nodes[name]
                for name in ("stimulus", "square", "legendre", "activation")
            }
            | {name.upper(): nodes[name].format for name in ("synapse", "tanh")},
            settings=shell_settings(site) | {"bank": FIRST_BANK},
            tables={
                "synapse": Table(synapses.raw[None], nodes["synapse"].format),
                "tanh": Table(
                    np.stack([points.raw, points.shifted(1).raw], 1), nodes["tanh"].format
                ),
            },
            line_buffers=[window_memory(site, ends, 1)],
            products=[
                *[Product(x, x), Product(x, linear), Product(square, linear)] * 3,
                *(Product(term, synapse, weight) for weight in synapses.raw[1:].tolist()),
                Product(table + 1, nodes["activation"].format.fraction - SEGMENT_BITS + 1),
            ],
            latency_lines=1,
        )
