"""The small high-pass kernels that the filters cascade."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goldpel.blocks.core import Call
from goldpel.fixed.signal import Array, Signal, total


@dataclass(frozen=True)
class Stencil:
    """A symmetric kernel that sums to zero, made from one row of `taps`, the centre's first.

    It is the row plus the same as a column or, if `unsharp`, the centre less their product.
    """

    taps: tuple[int, ...]
    unsharp: bool = False

    @property
    def radius(self) -> int:
        return len(self.taps) - 1

    @property
    def row(self) -> Array:
        return np.array(self.taps[:0:-1] + self.taps)

    @cached_property
    def blur_gain(self) -> int:
        return int(self.row.sum()) ** 2 if self.unsharp else 1

    @property
    def shift(self) -> int:
        """The blur's gain is divided out here if it is a power of two, or else by the weight."""
        return self.blur_gain.bit_length() - 1 if self.blur_gain.bit_count() == 1 else 0

    @cached_property
    def matrix(self) -> Array:
        """Before the shift."""
        centre = np.arange(-self.radius, self.radius + 1) == 0
        if self.unsharp:
            return np.asarray(
                self.blur_gain * np.outer(centre, centre) - np.outer(self.row, self.row)
            )
        return np.asarray(np.outer(centre, self.row) + np.outer(self.row, centre))

    @property
    def parameter(self) -> Call:
        return Call("stencil", (self.unsharp, self.shift, *(*self.taps, 0, 0)[:4]))

    def apply(self, picture: Signal, zero_edges: bool = False) -> Signal:
        def filtered(source: Signal, axis: int) -> Signal:
            taps = enumerate(self.row.tolist(), -self.radius)
            return total(tap * source.shifted(offset, axis, zero_edges) for offset, tap in taps)

        if not self.unsharp:
            return filtered(picture, -2) + filtered(picture, -1)
        detail = (self.blur_gain * picture - filtered(filtered(picture, -2), -1)) / (
            1 << self.shift
        )
        # The centre stands on both sides of that difference, which intervals cannot see.
        low, high = picture.bounds
        swing = max(high, 0) - min(low, 0) if zero_edges else high - low
        reach = swing * int(self.matrix.max()) / (1 << self.shift)
        return detail.within(-reach, reach)


LAPLACIAN = Stencil((2, -1))
FOURTH_ORDER = Stencil((6, -4, 1))
SIXTH_ORDER = Stencil((20, -15, 6, -1))  # Negated, so that its weight is positive too.
BOX_UNSHARP = Stencil((1, 1), unsharp=True)
BINOMIAL_UNSHARP = Stencil((2, 1), unsharp=True)
