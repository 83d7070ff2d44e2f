"""Motion-adaptive deinterlacing over four fields."""

from typing import ClassVar

from goldpel.blocks.core import Product, Setting
from goldpel.blocks.deinterlace.adaptive_kernel import deinterlace_adaptive
from goldpel.blocks.deinterlace.base import Deinterlacer, FieldOptions, Lines
from goldpel.blocks.method import Window
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, maximum, median, minimum
from goldpel.options import integer, one_of, option

_RAMPS = ("4", "8", "16", "32", "64", "128")


class AdaptiveOptions(FieldOptions):
    threshold = option(
        integer(0, 255),
        3,
        "motion up to this is noise, in 8-bit levels",
        lambda random: random.choice([0, 3, random.randint(0, 255)]),
    )
    ramp = option(
        one_of(*_RAMPS),
        32,
        "the fade is over at threshold + ramp; a power of two from 4 to 128",
        _RAMPS,
    )


class Adaptive(Deinterlacer):
    """Fades from the neighbouring fields' average to spatial interpolation as motion grows."""

    name = "adaptive"
    has_lanes = True
    options: AdaptiveOptions
    neighbours = (-2, -1, 1)
    rows: ClassVar = {0: 4, -2: 2, -1: 3, 1: 3}

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        above, below = lines(0, -1), lines(0, 1)
        before, after = lines(-1, 0), lines(1, 0)
        temporal = (before + after) / 2

        # Vertical detail that this field lacks is borrowed only as far as both neighbours agree
        # on it, so that fast motion and cuts do not comb.
        detail = median(0, *(2 * lines(t, 0) - lines(t, -2) - lines(t, 2) for t in (-1, 1)))
        curvature = above + below - lines(0, -3) - lines(0, 3)
        spatial = (above + below) / 2 + curvature / 32 + detail / 4
        spatial = path.node("spatial", spatial, 2, "the estimate for moving areas")

        # The second term sees what is in this field alone, which the first cannot.
        own_change = (abs(above - lines(-2, -1)) + abs(below - lines(-2, 1))) / 2
        change = maximum(abs(before - after), own_change)
        motion = (change.shifted(-1) + 2 * change + change.shifted(1)) / 4
        motion = path.node("motion", motion, 1, "change over two fields, smoothed along the line")

        excess = maximum(motion - self.threshold, 0) / (1 << self.ramp_bits)
        blend = path.node("blend", minimum(excess, 1), 6, "the spatial estimate's share")
        path.cover("blend", lambda: blend.regions({"still": 0, "moving": 1}, "fading"))
        path.cover("detail", lambda: {"above": (-detail < 0).any(), "below": (detail < 0).any()})
        return temporal + blend * (spatial - temporal)

    @property
    def threshold(self) -> int:
        return self.options.threshold << self.source.depth - 8

    @property
    def ramp_bits(self) -> int:
        return int(self.options.ramp).bit_length() - 1 + self.source.depth - 8

    def kernel(self, window: Window[Array]) -> Array | None:
        return deinterlace_adaptive(window, self.nodes, self.threshold, self.ramp_bits)

    def parameters(self) -> dict[str, int]:
        return {"RAMP_BITS": self.ramp_bits}

    def products(self) -> list[Product]:
        blend, spatial = (self.nodes[name].format for name in ("blend", "spatial"))
        return [Product(blend.signed_width, spatial.signed_width + 1)]

    def settings(self) -> dict[str, Setting]:
        return {
            "threshold": Setting(
                self.source.depth,
                self.threshold,
                "Motion up to this is noise, in the input's levels",
            )
        }
