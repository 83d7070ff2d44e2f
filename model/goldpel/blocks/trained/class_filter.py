"""The filter that the trained methods share.

Six classifiers each choose a row of their own table, and a tap's weight is the sum of the six rows.
So 1,536 rows tell apart far more neighbourhoods than one table of any size that a core could hold.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from goldpel.blocks.coefficients.weights import TrainedWeights
from goldpel.blocks.core import FIRST_BANK, Core, Product, Table
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array, Signal, total
from goldpel.video.format import Stream

TABLES, ROWS = 6, 256
QUEUE_DEPTH = 64
"""Of the `credit_queue` behind the filter."""


class Features(NamedTuple):
    """What a method finds around each pixel."""

    base: Signal
    taps: list[Signal]
    """Each is zero on a flat picture, so no weights can change a grey level."""
    rows: list[Array]
    """One of each table."""


@dataclass(frozen=True)
class ClassFilter:
    method: str
    role: str
    """What its tables are called after."""
    taps: int
    tap_growth: int
    """How many more bits a tap has than a sample."""

    @property
    def weights(self) -> TrainedWeights:
        shipped = Path(__file__).with_name(f"{self.method.replace('=', '_')}.json")
        return TrainedWeights(self.method, TABLES * ROWS * self.taps, shipped)

    def tables(self, path: Datapath, weights: str | None) -> Signal:
        values = self.weights.values(weights).reshape(TABLES, ROWS, self.taps)
        about = "the tables: a row of a weight for each tap"
        entries = path.constant("weight", values, 9, about, fractions=range(13), room=1)
        # Other weights may be loaded at run time.
        return Signal.of(entries.raw, path.nodes["weight"].format)

    def filtered(self, path: Datapath, weights: str | None, found: Features) -> Signal:
        tables = self.tables(path, weights)

        def weight(tap: int) -> Signal:
            columns = zip(tables.raw[..., tap], found.rows, strict=True)
            entries = total(replace(tables, raw=column[rows]) for column, rows in columns)
            about = "the sum of a tap's six weights"
            return path.node("tap_weight", entries, tables.fraction, about, fractions=range(13))

        return found.base + total(weight(index) * tap for index, tap in enumerate(found.taps))

    def added_to(
        self, core: Core, stream: Stream, nodes: Mapping[str, Node], weights: str | None
    ) -> Core:
        """`core`, with a `class_filter` for each component."""
        entry, summed, count = nodes["weight"].format, nodes["tap_weight"], len(stream.components)
        product = Product(stream.depth + self.tap_growth, summed.format.signed_width)
        tables = enumerate(self.tables(Datapath(nodes), weights).raw)
        return replace(
            core,
            parameters={**core.parameters, "WEIGHT": entry, "TAP_WEIGHT": summed},
            settings={**core.settings, "bank": FIRST_BANK},
            tables={
                **core.tables,
                **{f"{self.role}{k}": Table(t, entry, count) for k, t in tables},
            },
            products=[*core.products, *[product] * self.taps * count],
        )
