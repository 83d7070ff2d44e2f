"""Error-based up-sampling: adds back what halving and doubling the picture would lose."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from goldpel.blocks.core import FIRST_BANK, Core, Memory, Product, Table
from goldpel.blocks.scale.filters import BICUBIC, LANCZOS3
from goldpel.blocks.sharpen.sharpener import (
    Ends,
    Sharpener,
    Site,
    State,
    shell_parameters,
    shell_settings,
    weight_option,
    weight_setting,
)
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Signal, weighted_sum
from goldpel.options import Options, options_class

_QUARTERS = np.arange(4) / 4
_WAITING_LINES = 12


class UpsamplingOptions(Options):
    weight = weight_option("1")


@dataclass(frozen=True)
class ErrorUpsampling(Sharpener):
    weight: str

    reach = 10

    @property
    def options(self) -> type[Options]:
        return options_class(UpsamplingOptions, weight=weight_option(self.weight))

    def correction(
        self, path: Datapath, site: Site[UpsamplingOptions], luma: Signal, state: State
    ) -> Signal:
        halving, doubling = self._tables(path)
        blurred = luma
        for table in (halving, doubling):
            for axis in (-2, -1):
                size = luma.raw.shape[axis]
                # In quarters of an input sample: where each output's first tap lies, and its phase.
                if table is halving:
                    first, phases = np.divmod(8 * np.arange((size + 1) // 2) - 10, 4)
                else:
                    first, phases = np.divmod(2 * np.arange(size) - 9, 4)
                exact = weighted_sum(blurred, first, table, phases, axis)
                blurred = path.node("resampled", exact, 2, "each of the four passes' results")
        return (luma - blurred) * self._weight(path, site)

    def _tables(self, path: Datapath) -> list[Signal]:
        tables = (
            BICUBIC.weights(_QUARTERS, 8, Fraction(2)),
            LANCZOS3.weights(_QUARTERS, 6, Fraction(1)),
        )
        about = "the weights that halve and double"
        return [
            path.constant("round_trip", table, 10, about, unit_rows=True, weighs="line")
            for table in tables
        ]

    def _weight(self, path: Datapath, site: Site[UpsamplingOptions]) -> Signal:
        return path.constant("weight", site.options.weight, 10, "the detail's weight")

    def core(self, site: Site[UpsamplingOptions], ends: Ends) -> Core:
        path, nodes = Datapath(ends.nodes), ends.nodes
        halving, doubling = (
            Table(t.raw, nodes["round_trip"].format, copies=2) for t in self._tables(path)
        )
        weight = weight_setting(nodes["weight"].format, self._weight(path, site))
        luma, resampled = site.luma_format(ends.source), nodes["resampled"].format
        operands = [luma] * 8 + [resampled] * (8 + 6 + 6)
        pixel_bits = len(site.stream.components) * ends.source.width
        return Core(
            "sharpen_eu",
            ends.target.format,
            parameters=shell_parameters(site, ends)
            | {
                "ROUND_TRIP": nodes["round_trip"].format,
                "RESAMPLED": nodes["resampled"],
                "WEIGHT": nodes["weight"].format,
            },
            settings=shell_settings(site) | {"weight": weight, "bank": FIRST_BANK},
            tables={"halving": halving, "doubling": doubling},
            line_buffers=[
                Memory(8 * luma.width, site.max_width),
                Memory(6 * resampled.width, site.max_width // 2),
                Memory(pixel_bits, _WAITING_LINES * site.max_width),
            ],
            products=[
                *(
                    Product(operand.signed_width, halving.format.signed_width)
                    for operand in operands
                ),
                Product(resampled.signed_width + 1, weight.bits + 1, weight.value),
            ],
            latency_lines=9,
        )
