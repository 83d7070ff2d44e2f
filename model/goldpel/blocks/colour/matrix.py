"""The datapath of `colour`: three components times a matrix, plus offsets."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goldpel.blocks.core import Core, Product, Setting, frame_settings
from goldpel.blocks.facets import Local
from goldpel.blocks.method import Window
from goldpel.blocks.mirroring import SumsProducts
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.edges import Margins
from goldpel.fixed.fitting import Weighs
from goldpel.fixed.signal import Operand, Signal, aligned, total
from goldpel.video.format import Stream


class Row(NamedTuple):
    """One component of the result. The inputs are in the order of a beat."""

    weights: Sequence[Signal]
    before: Sequence[int]
    """Added to each input."""
    after: Operand


class ColourMatrix(SumsProducts, Local):
    block = "colour"
    mixes_components = True

    @abstractmethod
    def rows(self, path: Datapath) -> list[Row]: ...

    @property
    def divisor(self) -> int:
        return 1

    @property
    def weighs(self) -> Weighs | None:
        return "colours" if self.source.layout == "rgb" else None

    def check_layout(self) -> None:
        if (layout := self.source.layout) not in ("rgb", "yuv444"):
            fix = "drop this stage" if layout == "grey" else "put chroma=yuv444 before it"
            raise GoldpelError(f"it takes RGB or 4:4:4, and its input is {layout}; {fix}")

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        picture = window[0]
        samples = [replace(picture, raw=plane) for plane in np.moveaxis(picture.raw, -3, 0)]

        def converted(row: Row) -> Signal:
            terms = zip(row.weights, samples[:3], row.before, strict=True)
            return total(self.product(path, w * (x + zero)) for w, x, zero in terms) + row.after

        exact = aligned(*map(converted, self.rows(path)))
        low, high = min(each.low for each in exact), max(each.high for each in exact)
        stacked = Signal(np.stack([each.raw for each in exact], -3), exact[0].fraction, low, high)
        result = path.output(stacked, self.result_format, self.divisor)
        return Signal.of(
            np.concatenate([result.raw, picture.raw[..., 3:, :, :]], -3), self.result_format
        )

    def undefined(self, stream: Stream, parity: int | None, inherited: Margins) -> Margins:
        return inherited

    def cores(self, stream: Stream) -> list[Core]:
        coeff, rows = self.nodes["coeff"].format, self.rows(Datapath(self.nodes))
        offsets = [total(map(Signal.__mul__, row.weights, row.before)) + row.after for row in rows]
        offset_bits = max(
            stream.depth + max(coeff.signed_width, coeff.fraction) + 3,
            *(offset.format.signed_width for offset in offsets),
        )
        settings = frame_settings(stream, self.source.interlaced)
        for k, (row, offset) in enumerate(zip(rows, offsets, strict=True)):
            settings[f"row{k}"] = Setting.row(
                [int(weight.raw) for weight in row.weights],
                coeff.width,
                f"Component {k}'s three weights, in {coeff}, the first lowest",
            )
            settings[f"offset{k}"] = Setting.row(
                [int(offset.raw)],
                offset_bits,
                f"Added to component {k}, with {coeff.fraction} fraction bits",
            )
        parameters = {"COMPONENTS": len(stream.components), "DEPTH": stream.depth}
        core = Core(
            "colour_matrix",
            self.result_format,
            {**parameters, "COEFF": coeff, "OFFSET_W": offset_bits, "OUTPUT": self.nodes["output"]},
            settings,
            products=[
                Product(stream.depth + 1, coeff.signed_width, int(weight.raw))
                for row in rows
                for weight in row.weights
            ],
            lane_parameters={},
            most_lanes=8,
            fixed_parameters={},
        )
        return [core]
