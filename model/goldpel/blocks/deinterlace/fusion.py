"""Our own deinterlacer: a trained fusion of candidates, which knows of cuts and of film."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from goldpel.blocks.coefficients.weights import TrainedWeights
from goldpel.blocks.core import FIRST_BANK, Core, Product, Setting, Table
from goldpel.blocks.deinterlace.base import Lines
from goldpel.blocks.deinterlace.cadence import Cadence, Mode, line_sums, weigh
from goldpel.blocks.deinterlace.compensated import Compensated, CompensatedOptions
from goldpel.blocks.deinterlace.fusion_candidates import (
    FIT_ROWS,
    MOTION_ROWS,
    TAPS,
    Candidates,
    candidates,
)
from goldpel.blocks.deinterlace.fusion_kernel import fits_kernel, fuse
from goldpel.blocks.method import Window
from goldpel.blocks.motion.compensation import per_pixel
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, median, total, where
from goldpel.video.format import Stream

SHIPPED_WEIGHTS = Path(__file__).with_name("fusion_weights.json")
WEIGHTS = TrainedWeights("fusion", (FIT_ROWS + MOTION_ROWS) * TAPS, SHIPPED_WEIGHTS)


class FusionOptions(CompensatedOptions):
    search, vectors, seed = "recursive", None, 0  # The weights are trained for this search.
    weights = WEIGHTS.option()


class Fusion(Compensated):
    """Fuses compensated, temporal and edge-directed candidates; detects cuts and film."""

    name = "fusion"
    options: FusionOptions
    neighbours = (-2, -1, 1, 2)
    rows: ClassVar = {0: 4, -2: 2, -1: 3, 1: 3, 2: 2}
    moved_rows: Mapping[int, int] = {-2: 2, -1: 3, 1: 3, 2: 2}

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        mode = _cadence(lines.window).mode
        self._measure(lines)
        found, table = self.candidates(path, lines, mode), self._table(path)

        def weight(tap: int) -> Signal:
            column = table.map(lambda raw: raw[:, tap])
            return total(column.take(rows, 0) for rows in found.rows)

        correction = total(weight(index) * tap for index, tap in enumerate(found.taps))
        fused = found.average + median(-found.limit, correction, found.limit)
        path.cover("mode", lambda: {each.name.lower(): each is mode for each in Mode})
        path.cover(
            "pixel", lambda: {"still": found.is_still.any(), "fused": not found.is_still.all()}
        )
        return where(found.is_still | mode.is_film, found.woven, fused)

    def candidates(self, path: Datapath, lines: Lines, mode: Mode) -> Candidates:
        motion, stream = self.motion(lines.window), lines.window.stream
        drop = per_pixel(motion.vectors[..., 1], stream.rows(1 - lines.parity), stream.width)
        return candidates(path, lines, motion, drop, mode, self.source.depth)

    def kernel(self, window: Window[Array]) -> Array | None:
        if not fits_kernel(window.stream, self.nodes):
            return None
        cadence, vectors = _cadence(window), self.motion(window).vectors
        frame, sums = fuse(window, vectors, cadence.mode, self._raw_table, self.nodes)
        cadence.advance(weigh(sums, window.stream))
        return frame

    def skip(self, window: Window[Array]) -> None:
        """Cadence shows only in an unbroken run of fields."""
        self._measure(Lines(window.map(lambda raw: Signal.of(raw, self.source_format))))

    def _measure(self, lines: Lines) -> None:
        if lines.window[0].raw.size:
            sums = line_sums(lines, self.source.depth)
            _cadence(lines.window).advance(weigh(sums, lines.window.stream))

    def _table(self, path: Datapath) -> Signal:
        values = WEIGHTS.values(self.options.weights).reshape(-1, TAPS)
        about = "the table: a row of a weight for each tap"
        return path.constant("weight", values, 8, about, fractions=range(17))

    @cached_property
    def _raw_table(self) -> Array:
        return self._table(Datapath(self.nodes)).raw

    def parameters(self) -> dict[str, Any]:
        return super().parameters() | {"WEIGHT": self.nodes["weight"].format}

    def products(self) -> list[Product]:
        moved, weight = (self.nodes[name].format for name in ("moved", "weight"))
        sample = max(moved.signed_width, self.source.depth + moved.fraction + 1)
        return [Product(sample + 3, weight.signed_width + 1)] * TAPS

    def settings(self) -> dict[str, Setting]:
        return {"bank": FIRST_BANK}

    def cores(self, stream: Stream) -> list[Core]:
        parts = zip(("by_fit", "by_motion"), np.split(self._raw_table, [FIT_ROWS]), strict=True)
        tables = {name: Table(rows, self.nodes["weight"].format) for name, rows in parts}
        return [
            replace(core, module="deinterlace_best", tables=tables)
            for core in super().cores(stream)
        ]


def _cadence(window: Window[Any]) -> Cadence:
    cadence: Cadence = window.state.setdefault("cadence", Cadence())
    return cadence
