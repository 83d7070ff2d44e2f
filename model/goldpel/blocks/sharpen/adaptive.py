"""A Laplacian whose gain follows local variance, through a table: `lal`, `fwl` and `cfwl`."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from goldpel.blocks.core import (
    FIRST_BANK,
    Core,
    Parameter,
    Product,
    Setting,
    SidePort,
    Source,
    Table,
)
from goldpel.blocks.sharpen import adaptive_kernel
from goldpel.blocks.sharpen.fuzzy import Curve
from goldpel.blocks.sharpen.sharpener import (
    Ends,
    Sharpener,
    Site,
    State,
    shell_parameters,
    shell_settings,
    weight_option,
    window_memory,
)
from goldpel.blocks.sharpen.stencils import LAPLACIAN
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, median, minimum, total
from goldpel.options import Options, integer, one_of, option, options_class


class VarianceOptions(Options):
    statistics = option(
        one_of("previous", "same"),
        "previous",
        "the frame whose greatest variance is used: previous, or same (on a port)",
        ("previous", "same"),
    )
    first_peak = option(
        integer(1, 16384),
        5000,
        "with previous, the first frame's greatest variance, in 8-bit levels squared",
        [1 << bits for bits in range(15)],
    )


@dataclass(frozen=True)
class AdaptiveLaplacian(Sharpener):
    curve: Curve
    weight: str
    weight_name: str = "weight"

    @property
    def options(self) -> type[Options]:
        return options_class(
            options_class(**{self.weight_name: weight_option(self.weight)}), VarianceOptions
        )

    def correction(
        self, path: Datapath, site: Site[VarianceOptions], luma: Signal, state: State
    ) -> Signal:
        level = path.node(
            "level", luma / (1 << site.depth - 8), 0, "luma for the variance, on 8 bits"
        )
        low, high = level.bounds
        exact = 9 * _box(level * level) - _box(level) * _box(level)
        # It is greatest with four samples at one extreme and five at the other.
        exact = exact.within(0, 20 * (high - low) ** 2)
        variance = path.node("variance", exact, -2, "81 times the variance of 3x3 levels")

        previous = state.get("peak", self._first_peak(path, site))
        state["peak"] = variance.raw.max(initial=1)
        raw_peak = np.asarray(state["peak"] if site.options.statistics == "same" else previous)
        peak = Signal(raw_peak, variance.fraction, 1, max(path.nodes["variance"].format.high, 1))
        scale = path.reciprocal("reciprocal", peak, 32, "of the greatest variance, once a frame")
        share = median(0, minimum(variance, peak) * scale, 1)
        about = "variance over its greatest value: the table's address"
        share = path.node("share", share, 8, about, fractions=range(1, 11))

        path.cover("share", lambda: share.regions({"none": 0, "all": 1}, "between"))

        gains = self._gains(path, site)
        rows = np.arange(len(gains.raw))
        if share.raw.dtype.kind == "f":
            gain = gains.map(lambda table: np.interp(share.raw, rows, table))
        else:
            gain = gains.take(share.raw, 0)
        return gain * LAPLACIAN.apply(luma)

    def _first_peak(self, path: Datapath, site: Site[VarianceOptions]) -> int:
        format = path.nodes["variance"].format
        return max(min(int(81 * site.options.first_peak * 2.0**format.fraction), format.high), 1)

    def _gains(self, path: Datapath, site: Site[VarianceOptions]) -> Signal:
        curve = _sampled(self.curve, path.nodes["share"].format.fraction)
        gains = curve * float(getattr(site.options, self.weight_name)) / 4
        return path.constant("gain", gains, 9, "the table: the weight times the curve, over 4")

    def kernel(
        self, site: Site[VarianceOptions], ends: Ends, planes: Array, state: State
    ) -> Array | None:
        if not adaptive_kernel.applies(site, ends):
            return None
        path = Datapath(ends.nodes)
        gains = self._gains(path, site).raw
        if site.options.statistics == "same":
            state["peak"] = adaptive_kernel.find_peak(site, ends, planes)
        peak = state.get("peak", self._first_peak(path, site))
        divisor = Signal(np.asarray(peak), ends.nodes["variance"].format.fraction, 1, peak)
        scale = int(path.reciprocal("reciprocal", divisor, 0, "").raw)
        result, state["peak"] = adaptive_kernel.sharpen(site, ends, planes, gains, peak, scale)
        return result

    def core(self, site: Site[VarianceOptions], ends: Ends) -> Core:
        path, nodes = Datapath(ends.nodes), ends.nodes
        same_frame, peak_bits = site.options.statistics == "same", nodes["variance"].format.width
        own: dict[str, Parameter] = {"DEPTH": site.depth, "SAME_FRAME": same_frame}
        level = nodes["level"].format.signed_width
        shell = shell_parameters(site, ends)
        measured = {name: each for name, each in shell.items() if name != "OUTPUT"}
        measured |= {"DEPTH": site.depth, "LEVEL": nodes["level"], "VARIANCE": nodes["variance"]}
        meter = Core(
            "peak_meter",
            nodes["variance"].format,
            measured,
            shell_settings(site),
            lane_parameters={},
        )
        return Core(
            "sharpen_adaptive",
            ends.target.format,
            parameters=shell
            | own
            | {"GAIN": nodes["gain"].format}
            | {name.upper(): nodes[name] for name in ("level", "variance", "reciprocal", "share")},
            settings=shell_settings(site)
            | {
                "first_peak": Setting(
                    peak_bits,
                    self._first_peak(path, site),
                    "The first frame's greatest value of the node variance",
                ),
                "bank": FIRST_BANK,
            },
            tables={
                "gain": Table(
                    self._gains(path, site).raw[:, None], nodes["gain"].format, serves_one_lane=True
                )
            },
            side_ports={"peak": SidePort(peak_bits, same_frame, source=Source.METER)},
            meter=meter,
            line_buffers=[window_memory(site, ends, 1)],
            products=[
                *[Product(level, level)] * 3,
                Product(level + 4, level + 4),
                *Product(peak_bits + 1, nodes["reciprocal"].format.signed_width).pieces(),
                Product(
                    site.luma_format(ends.source).signed_width + 3,
                    nodes["gain"].format.signed_width,
                ),
            ],
            latency_lines=1,
            lane_parameters={},
        )


def _box(values: Signal) -> Signal:
    columns = total(values.shifted(offset, -2) for offset in (-1, 0, 1))
    return total(columns.shifted(offset, -1) for offset in (-1, 0, 1))


@lru_cache
def _sampled(curve: Curve, bits: int) -> Array:
    return curve(10 * np.arange((1 << bits) + 1) / (1 << bits))
