"""Conversion between RGB and the YCbCr of BT.601, BT.709 and BT.2020."""

from dataclasses import replace
from fractions import Fraction
from typing import ClassVar

import numpy as np

from goldpel.blocks.colour.matrix import ColourMatrix, Row
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import EVERY_NODE
from goldpel.fixed.rounding import Rounding, drop_bits
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Options, like, one_of, option
from goldpel.video.colour import LUMA_WEIGHTS, levels_of, matrix_of
from goldpel.video.format import VideoFormat

_RANGES = ("limited", "full")
_MATRICES = ", ".join(LUMA_WEIGHTS)


class RgbOptions(Options):
    in_matrix = option(
        one_of(*LUMA_WEIGHTS), None, f"{_MATRICES}; by default, the input's", [*LUMA_WEIGHTS]
    )
    in_range = option(one_of(*_RANGES), None, "limited or full; by default, the input's", _RANGES)
    range = option(one_of(*_RANGES), None, "by default, full", _RANGES)
    matrix = ""


class YCbCrOptions(RgbOptions):
    matrix = like(RgbOptions.in_matrix, about="of the result; by default, in_matrix")
    range = like(RgbOptions.range, about="by default, limited")


def _from_gbr(format: VideoFormat) -> Array:
    """Exact: from G, B and R of 0 to 1 to the format's three components, in its levels."""
    if format.layout == "rgb":
        rows = np.identity(3, object)
    else:
        red, blue = LUMA_WEIGHTS[format.matrix]
        luma = np.array([1 - red - blue, blue, red])
        differences = ([0, 1, 0] - luma) / (2 - 2 * blue), ([0, 0, 1] - luma) / (2 - 2 * red)
        rows = np.array([luma, *differences])
    return np.asarray(rows * np.array([[Fraction(swing)] for _, swing in levels_of(format)]))


def _inverse(matrix: Array) -> Array:
    columns = [np.cross(matrix[k - 2], matrix[k - 1]) for k in range(3)]
    return np.asarray(np.transpose(columns) / matrix[0].dot(columns[0]))


def _summing_to_zero(rounded: Array, exact: Array) -> Array:
    """Moves the weights that their rounding took furthest."""
    row = rounded.copy()
    while excess := np.sign(row.sum()):
        row[np.argmax(excess * (row - exact))] -= excess
    return row


class _Conversion(ColourMatrix):
    options: RgbOptions
    layout: ClassVar[str]
    guard_bits: ClassVar[int]
    """The most with which a coefficient for 10-bit video fits an 18-bit multiplier."""

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        self.check_layout()
        usual = {"rgb": "full", "yuv444": "limited"}
        in_range = usual[source.layout] if source.range == "unknown" else source.range
        options.settle(in_matrix=matrix_of(source), in_range=in_range, range=usual[self.layout])
        if options.in_matrix not in LUMA_WEIGHTS:
            name = options.in_matrix.replace("ycgco", "YCgCo")
            raise GoldpelError(
                f"the input's matrix is {name}, and this converts {_MATRICES}; give its "
                "coefficients to colour=matrix, or override the file with in_matrix"
            )
        options.settle(matrix=options.in_matrix)
        self._given = replace(source, matrix=options.in_matrix, range=options.in_range)
        matrix = options.matrix or options.in_matrix
        return replace(source, layout=self.layout, matrix=matrix, range=options.range)

    def _weights(self, path: Datapath) -> list[list[Signal]]:
        exact = _from_gbr(self.result).dot(_inverse(_from_gbr(self._given)))
        fraction = self.source.depth + self.guard_bits
        matrix = path.constant(
            "coeff", exact.astype(float), fraction, "the matrix", weighs=self.weighs
        )
        if (self.source.layout, self.layout) == ("rgb", "yuv444") and not path.is_exact("coeff"):
            scale, rows = 1 << matrix.fraction, matrix.raw.copy()
            for k in (k for k in (1, 2) if self._tints_greys(rows[k], matrix.fraction)):
                rows[k] = _summing_to_zero(rows[k], exact[k] * scale)
            matrix = path.constant(
                "coeff", rows / scale, fraction, "the matrix", weighs=self.weighs
            )
        return [replace(matrix, raw=row).items() for row in matrix.raw]

    def _tints_greys(self, chroma_row: Array, fraction: int) -> bool:
        """A row that misses a sum of zero by too little to show is left as it was rounded."""
        chosen = self.precision.rounding
        rounding = chosen.get("output", chosen.get(EVERY_NODE, Rounding.HALF_UP))
        black, neutral = levels_of(self._given)[0][0], levels_of(self.result)[1][0]
        errors = (int(chroma_row.sum()) * (grey - black) for grey in (0, self.source.peak))
        return any(
            drop_bits((neutral << fraction) + error, fraction, rounding) != neutral
            for error in errors
        )

    def rows(self, path: Datapath) -> list[Row]:
        before = [-zero for zero, _ in levels_of(self._given)[:3]]
        levels = zip(self._weights(path), levels_of(self.result), strict=False)
        return [Row(weights, before, zero) for weights, (zero, _) in levels]


class Rgb(_Conversion):
    """To RGB."""

    name, layout, guard_bits = "rgb", "rgb", 5
    example = (VideoFormat(1920, 1080, "yuv444"), {})


class YCbCr(_Conversion):
    """To 4:4:4 YCbCr, from RGB or from another matrix or range."""

    name, layout, guard_bits = "ycbcr", "yuv444", 6
    options: YCbCrOptions
    example = (VideoFormat(1920, 1080, "rgb"), {})
