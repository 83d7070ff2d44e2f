"""The separable polyphase datapath, for any method that says where its samples lie."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from goldpel.blocks.core import Core
from goldpel.blocks.facets import Linear
from goldpel.blocks.method import Window
from goldpel.blocks.mirroring import SumsProducts
from goldpel.blocks.scale.axis import Sampling, reflected
from goldpel.blocks.scale.polyphase_core import polyphase_core
from goldpel.blocks.scale.polyphase_kernel import Kernel, make_kernel
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.format import Format
from goldpel.fixed.node import Node
from goldpel.fixed.signal import Array, Signal, total, weighted_sum
from goldpel.options import Pair
from goldpel.video.format import Stream

JOINT = "weight2d"


class Resampler(SumsProducts, Linear):
    @abstractmethod
    def sampling(self, path: Datapath, stream: Stream, parity: int | None) -> Pair:
        """The `Sampling` across and down."""

    @property
    def vertical_first(self) -> bool:
        return True

    @property
    def joins_weights(self) -> bool:
        """Whether it filters in one pass, with a weight for each sample of the window."""
        return False

    @property
    def _first_pass(self) -> str:
        return "vertical" if self.vertical_first else "horizontal"

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        return path.output(self.resample(path, window, window[0]), self.result_format)

    def resample(self, path: Datapath, window: Window[Signal], picture: Signal) -> Signal:
        """Both passes, before the last rounding."""
        across, down = self.sampling(path, window.stream, window.parity)
        if self.joins_weights:
            return self._in_one_pass(path, picture, across, down)
        first, second = (down, -2), (across, -1)
        if not self.vertical_first:
            first, second = second, first
        about = "the first pass's result, with headroom for overshoot"
        between = path.node(self._first_pass, self._filter(path, picture, *first), 4, about)
        return self._filter(path, between, *second)

    def _filter(self, path: Datapath, picture: Signal, sampling: Sampling, axis: int) -> Signal:
        _cover_phases(path, picture, sampling, axis)
        first, table, phases = sampling.first, sampling.table, sampling.phases
        if not sampling.mirrors and not any(self.mirrored()):
            return weighted_sum(picture, first, table, phases, axis, sampling.zero_edges)
        span = reflected(sampling.reach(0).span, sampling.mirrors)
        picture = sampling.edge.window(picture, *((None, span) if axis == -1 else (span, None)))
        if not self.rounds_products:
            return weighted_sum(picture, first - first[0], table, phases, axis)
        taps = (picture.take(first - first[0] + k, axis) for k in range(sampling.taps))
        pairs = zip(_tap_weights(sampling, axis), taps, strict=True)
        return total(self.product(path, weight * tap) for weight, tap in pairs)

    def _in_one_pass(
        self, path: Datapath, picture: Signal, across: Sampling, down: Sampling
    ) -> Signal:
        for sampling, axis in ((down, -2), (across, -1)):
            _cover_phases(path, picture, sampling, axis)
        extended = across.edge.window(picture, down.reach(0).span, across.reach(0).span)
        shape = *picture.raw.shape[:-3], 1, len(down.first), 1
        about = "a weight across times a weight down"

        def terms() -> Iterator[Signal]:
            for row, above in enumerate(_tap_weights(down, -2)):
                lines = extended.take(down.first - down.first[0] + row, -2)
                vertical = replace(above, raw=np.broadcast_to(above.raw, shape))
                for column, beside in enumerate(_tap_weights(across, -1)):
                    weight = path.node(JOINT, vertical * beside, 8, about, fractions=range(33))
                    tap = lines.take(across.first - across.first[0] + column, -1)
                    yield self.product(path, weight * tap)

        return total(terms())

    def sensitivities(self, stream: Stream, parity: int | None) -> list[Array]:
        across, down = self.sampling(Datapath(self.nodes), stream, parity)
        return [np.outer(down.strongest(stream.rows(parity)), across.strongest(stream.width))]

    def kernel(self, window: Window[Array]) -> Array | None:
        if any(self.mirrored()):
            return None
        return self.resample_quickly(window, window[0], self.source_format, self.nodes["output"])

    def resample_quickly(
        self, window: Window[Array], planes: Array, source: Format, target: Node
    ) -> Array:
        stream, parity = window.stream, window.parity
        if (stream.name, parity) not in self._kernels:
            self._kernels[stream.name, parity] = make_kernel(
                self.sampling(Datapath(self.nodes), stream, parity),
                Pair(stream.width, stream.rows(parity)),
                (source, self.nodes[self._first_pass], target),
                self.vertical_first,
            )
        return self._kernels[stream.name, parity](planes)

    @cached_property
    def _kernels(self) -> dict[tuple[str, int | None], Kernel]:
        return {}

    def cores(self, stream: Stream) -> list[Core]:
        return [self.resampling_core(stream, self.source_format, self.nodes["output"])]

    def resampling_core(self, stream: Stream, source: Format, target: Node) -> Core:
        path = Datapath(self.nodes)
        parities = (0, 1) if self.source.interlaced else (None,)
        return polyphase_core(
            (stream, self.result_stream(stream)),
            [self.sampling(path, stream, parity) for parity in parities],
            (source, self.nodes[JOINT if self.joins_weights else self._first_pass], target),
            self.nodes["coeff"].format,
            self.vertical_first,
        )


def _tap_weights(sampling: Sampling, axis: int) -> Iterator[Signal]:
    """Each tap's weight in every output sample along an axis."""
    for weights in sampling.weights.T:
        low, high = math.floor(weights.min()), math.ceil(weights.max())
        yield Signal(weights.reshape(-1, *[1] * (-1 - axis)), sampling.table.fraction, low, high)


def _cover_phases(path: Datapath, picture: Signal, sampling: Sampling, axis: int) -> None:
    def phases_in_use() -> dict[str, bool]:
        """A phase shows only where the samples on either side of it differ."""
        centre = sampling.first + (sampling.taps - 1) // 2
        differ = picture.take(centre, axis).raw != picture.take(centre + 1, axis).raw
        differ = np.moveaxis(differ, axis, 0)
        shown = set(sampling.phases[differ.reshape(len(differ), -1).any(axis=1)].tolist())
        inside = (centre >= 0) & (centre + 1 < picture.raw.shape[axis])
        return {str(phase): phase in shown for phase in np.unique(sampling.phases[inside]).tolist()}

    path.cover(f"phases {'across' if axis == -1 else 'down'}", phases_in_use)
