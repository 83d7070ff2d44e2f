"""A colour matrix with the user's own coefficients and offsets."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np

from goldpel.blocks.coefficients.matrices import Matrix, divisor_option, split_divisor
from goldpel.blocks.colour.matrix import ColourMatrix, Row
from goldpel.blocks.facets import Mistakable, Mistake
from goldpel.blocks.mirroring import ProductOptions
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Signal
from goldpel.options import one_of, option
from goldpel.video.format import VideoFormat


def _draw_rows(random: Random) -> str:
    return ";".join(" ".join(str(random.randint(-20, 40)) for _ in "rgb") for _ in "rgb")


class MatrixOptions(ProductOptions):
    weights: Matrix = option(
        Matrix.parse,
        "1 0 0;0 1 0;0 0 1",
        "a row for each result, in the order R G B or Y Cb Cr; one row gives grey",
        _draw_rows,
        names_file=True,
    )
    divisor = divisor_option("of each sum; by default, 1")
    in_offsets: Matrix | None = option(
        Matrix.parse, None, "added to the inputs first, such as -16 -128 -128", (None, "-16 0 5")
    )
    offsets: Matrix | None = option(
        Matrix.parse, None, "added to the results, such as 16 128 128", (None, "0 128 64.5")
    )
    layout = option(
        one_of("rgb", "yuv444", "grey"),
        None,
        "of the result; by default, yuv444 from rgb and rgb from yuv444",
        (None, "rgb", "yuv444"),
    )


class OwnMatrix(ColourMatrix, Mistakable):
    """Your own coefficients and offsets."""

    name = "matrix"
    options: MatrixOptions
    example = (
        VideoFormat(1920, 1080, "rgb"),
        {"weights": "77 150 29;-43 -85 128;128 -107 -21", "divisor": 256, "offsets": "0 128 128"},
    )

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        self.check_layout()
        count, columns = options.weights.shape
        other = "yuv444" if source.layout == "rgb" else "rgb"
        options.settle(divisor=1, layout="grey" if count == 1 else other)
        if (count, columns) != (1 if options.layout == "grey" else 3, 3):
            raise GoldpelError(
                f"the weights have {count} rows of {columns}; give 3 rows of 3, or 1 for grey"
            )
        self._before = options.in_offsets.entries if options.in_offsets else [Fraction(0)] * 3
        self._after = options.offsets.entries if options.offsets else [Fraction(0)] * count
        if (len(self._before), len(self._after)) != (3, count):
            raise GoldpelError(f"give 3 in_offsets and {count} offsets")
        if any(offset.denominator != 1 for offset in self._before):
            raise GoldpelError("in_offsets are whole numbers; only offsets may have fractions")
        return replace(source, layout=options.layout)

    @property
    def divisor(self) -> int:
        return split_divisor(self.options.divisor)[1]

    def rows(self, path: Datapath) -> list[Row]:
        weights, (point, divisor) = self.options.weights, split_divisor(self.options.divisor)
        fraction = weights.fraction_bits(point, otherwise=self.source.depth + 6)
        # Users write R, G, B, and a beat holds G, B, R.
        inputs, results = (own.streams[0].planes[:3] for own in (self.source, self.result))
        results = tuple(k for k in results if k < len(self._after))
        ordered = weights.over(point)[np.ix_(results, inputs)]
        matrix = path.constant("coeff", ordered, fraction, "the matrix", weighs=self.weighs)
        before = [int(self._before[k]) for k in inputs]
        return [
            Row(replace(matrix, raw=row).items(), before, self._offset(self._after[k] * divisor))
            for row, k in zip(matrix.raw, results, strict=True)
        ]

    def _offset(self, exact: Fraction) -> Signal:
        if exact.denominator.bit_count() != 1:
            raise GoldpelError(
                f"the offset {float(exact):g} is not exact in binary; give one such as 128 or 16.5"
            )
        raw, fraction = exact.numerator, exact.denominator.bit_length() - 1
        return Signal(np.asarray(raw), fraction, raw, raw)

    def mistakes(self) -> list[Mistake]:
        return self.product_mistakes()

    def mirrored(self) -> Iterator[str]:
        yield from super().mirrored()
        yield from [f"divisor={self.divisor}"] * (self.divisor > 1)
        yield from ["a grey result"] * (self.result.layout == "grey")
        fraction = self.nodes["coeff"].format.fraction
        if any(offset.denominator > 1 << fraction for offset in self._after):
            yield "offsets that are finer than bits.coeff"
