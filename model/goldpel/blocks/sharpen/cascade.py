"""A cascade of small kernels, scaled and added back: every linear filter but `eu`."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from goldpel.blocks.core import Core, Product
from goldpel.blocks.sharpen.cascade_kernel import run_cascade
from goldpel.blocks.sharpen.sharpener import (
    Ends,
    Sharpener,
    Site,
    State,
    shell_parameters,
    shell_settings,
    significant_bits,
    weight_option,
    weight_setting,
    window_memory,
)
from goldpel.blocks.sharpen.stencils import Stencil
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Options, integer, like, one_of, option, options_class

MAX_PASSES = 8


class CascadeOptions(Options):
    weight = weight_option("1")
    passes = option(
        integer(1, MAX_PASSES), 1, "times that the kernel is applied", (*[None] * 6, 1, 2, 3)
    )
    border = option(
        one_of("replicate", "zero"), "replicate", "replicate, or zero", ("replicate", "zero")
    )


@dataclass(frozen=True)
class Cascade(Sharpener):
    each_pass: tuple[Stencil, ...]
    passes: int
    weight: str

    reach = 3 * MAX_PASSES

    @property
    def options(self) -> type[Options]:
        return options_class(
            CascadeOptions,
            weight=weight_option(self.weight),
            passes=like(CascadeOptions.passes, default=self.passes),
        )

    def correction(
        self, path: Datapath, site: Site[CascadeOptions], luma: Signal, state: State
    ) -> Signal:
        zero_edges = site.options.border == "zero"
        detail, bound = luma, _LinearBound(luma, zero_edges)
        for name, stencil in self._stages(site).items():
            exact = bound.tighten(stencil.apply(detail, zero_edges), stencil)
            detail = path.node(
                name, exact, 2 if stencil.shift else 0, "the detail after this kernel"
            )
            bound.add_rounding(exact, path.nodes[name])
        return detail * self._weight(path, site)

    def _stages(self, site: Site[CascadeOptions]) -> dict[str, Stencil]:
        stencils = self.each_pass * site.options.passes
        return {f"pass{number}": stencil for number, stencil in enumerate(stencils, 1)}

    def _gain(self, site: Site[CascadeOptions]) -> int:
        """What the stencils leave for the weight to divide out."""
        return math.prod(s.blur_gain >> s.shift for s in self._stages(site).values())

    def sensitivities(self, site: Site[CascadeOptions], weights: Array) -> list[Array]:
        # A symmetric kernel is its own adjoint.
        detail, found = Signal(weights.astype(float), 0, 0, 0), []
        for stencil in self._stages(site).values():
            detail = stencil.apply(detail, site.options.border == "zero")
            found.append(detail.values)
        return [*found, weights + found[-1] * float(site.options.weight / self._gain(site))]

    def _weight(self, path: Datapath, site: Site[CascadeOptions]) -> Signal:
        gain = self._gain(site)
        fraction = min(significant_bits(Fraction(self.weight) / gain, 8), 32)
        return path.constant("weight", site.options.weight / gain, fraction, "the detail's weight")

    def kernel(
        self, site: Site[CascadeOptions], ends: Ends, planes: Array, state: State
    ) -> Array | None:
        stages = [(stencil, ends.nodes[name]) for name, stencil in self._stages(site).items()]
        return run_cascade(site, ends, planes, stages, self._weight(Datapath(ends.nodes), site))

    def core(self, site: Site[CascadeOptions], ends: Ends) -> Core:
        stages, weight = self._stages(site), ends.nodes["weight"].format
        nodes = tuple(ends.nodes[name] for name in stages)
        arriving = [None, *(node.format for node in nodes)]
        setting = weight_setting(weight, self._weight(Datapath(ends.nodes), site))
        return Core(
            "sharpen_cascade",
            ends.target.format,
            parameters=shell_parameters(site, ends)
            | {
                "STAGES": len(stages),
                "STENCILS": tuple(stencil.parameter for stencil in stages.values()),
                "PASSES": nodes,
                "WEIGHT": weight,
                "ZERO_EDGES": site.options.border == "zero",
            },
            settings=shell_settings(site) | {"weight": setting},
            line_buffers=[
                window_memory(site, ends, stencil.radius, value)
                for stencil, value in zip(stages.values(), arriving, strict=False)
            ],
            products=[Product(nodes[-1].format.signed_width, weight.signed_width, setting.value)],
            latency_lines=sum(stencil.radius for stencil in stages.values()),
            lane_parameters={},
        )


class _LinearBound:
    """Bounds a cascade of 3x3 kernels by its whole impulse response.

    Intervals grow by each kernel's own gain, which for seven unsharp masks wastes three bits.
    Replicating an edge by one pixel mirrors the picture, and a zero edge mirrors it with a change
    of sign; either way the cascade acts as one convolution of the mirrored picture. Each node's
    rounding error is one more input, which passes through the kernels after it.
    """

    def __init__(self, luma: Signal, zero_edges: bool) -> None:
        low, high = luma.bounds
        amplitude = max(-low, high) if zero_edges else (high - low) / 2
        self._sources: list[tuple[float, tuple[Stencil, ...]]] = [(amplitude, ())]
        self._holds = True

    def tighten(self, value: Signal, stencil: Stencil) -> Signal:
        self._holds &= stencil.radius == 1
        if not self._holds:
            return value
        self._sources = [(size, (*after, stencil)) for size, after in self._sources]
        reach = math.fsum(size * _gain_of(after) for size, after in self._sources)
        return value.within(-reach, reach)

    def add_rounding(self, exact: Signal, node: Node) -> None:
        self._holds &= not node.can_overflow
        if exact.fraction > node.format.fraction:
            self._sources.append((2.0**-node.format.fraction, ()))


@cache
def _gain_of(stencils: tuple[Stencil, ...]) -> float:
    """The sum of the sizes of a cascade's impulse response."""
    response = Signal(np.pad([[1.0]], len(stencils)), 0, 0, 0)
    for stencil in stencils:
        response = stencil.apply(response, zero_edges=True)
    return math.fsum(np.abs(response.values).flat)
