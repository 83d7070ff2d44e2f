"""Halving and doubling with a wavelet pair, on the polyphase scaler."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from goldpel.blocks.scale.axis import Axis, Sampling
from goldpel.blocks.scale.filters import FixedTable
from goldpel.blocks.scale.scaler import CositedOptions, ScaleOptions, Scaler
from goldpel.blocks.scale.wavelet_design import FilterPair, design
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array
from goldpel.options import Options, Pair, integer, like, number, option
from goldpel.video.format import Stream, VideoFormat


def phase_rows(pair: FilterPair, doubles: bool) -> Array:
    """The scaler's table. In halving, every output lies on an input."""
    if not doubles:
        return np.stack([pair.analysis] * 2)
    return np.append(2 * pair.synthesis, 0).reshape(-1, 2).T[::-1]


def mirrors_of(size: int, doubles: bool) -> tuple[int, int]:
    """As `Sampling.mirrors`: about the finer layer's end samples."""
    return size - 1, 2 * size - 2 + doubles


class PairOptions(Options):
    angle = option(
        number(91, 180), 129, "of the moved zeros, in degrees; 180 is (9,7)", range(110, 181)
    )
    regularity = option(integer(1, 8), 4, "the synthesis filter's zeros at pi", range(1, 9))


class WaveletOptions(ScaleOptions, CositedOptions, PairOptions):
    factor = like(ScaleOptions.factor, about="instead of size: 1/2 or 2", draws=("1/2", 2))


class Wavelet(Scaler):
    """Halves or doubles with one of Li's wavelet pairs, so that halving undoes doubling."""

    name = "wavelet"
    options: WaveletOptions
    example = (VideoFormat(1920, 1080), {"factor": "1/2"})

    def choose_filters(self) -> Pair:
        source, size = self.source, self.result_size()
        if source.interlaced:
            raise GoldpelError("its input is interlaced; put a deinterlace stage before it")
        doubled = Pair(2 * source.width, 2 * source.height)
        halved = Pair(-(-source.width // 2), -(-source.height // 2))
        if size not in (doubled, halved):
            raise GoldpelError(f"it only halves or doubles; give size={halved} or size={doubled}")
        self._doubles = size == doubled
        self.ratio = Pair(*[Fraction(1, 2) if self._doubles else Fraction(2)] * 2)
        pair = design(self.options.angle, self.options.regularity)
        return Pair(*[FixedTable(phase_rows(pair, self._doubles), unit_rows=True)] * 2)

    def sampling(self, path: Datapath, stream: Stream, parity: int | None) -> Pair:
        """Each plane keeps to its own grid, and is mirrored about the finer layer's end samples."""
        table, result = self.filters.x, self.result_stream(stream)

        def sample(size: int, outputs: int) -> Sampling:
            taps, step = table.rows.shape[1], self.ratio.x
            axis = Axis(
                table, outputs, Fraction(0), step, taps, len(table.rows), rounds_phase=False
            )
            mirrors = mirrors_of(size, self._doubles)
            return replace(axis.sample(path, self.coeff_fraction), mirrors=mirrors)

        return Pair(sample(stream.width, result.width), sample(stream.height, result.height))
