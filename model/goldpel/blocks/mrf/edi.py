"""Edge-directed doubling: a co-sited cubic, whose edge pixels the engine then chooses again."""

from goldpel.blocks.core import Core
from goldpel.blocks.facets import RtlMethod
from goldpel.blocks.method import Window
from goldpel.blocks.mrf.cliques import Geometry, Lattice
from goldpel.blocks.mrf.engine import CLOCKS_PER_PIXEL, Engine, MrfOptions
from goldpel.blocks.scale.polyphase import Bicubic
from goldpel.blocks.scale.scaler import CositedOptions, SizeOptions
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal
from goldpel.options import Pair, like, number, one_number_of, one_of, option, pair
from goldpel.video.format import MAX_SIZE, Stream, VideoFormat

_KNOWN = Lattice(parity=0, spacing=2)

# Eight phases, because doubling moves centre-sited chroma by an eighth of a sample.
_CUBIC = {"factor": 2, "align": "cosited", "phases": 8, "order": "vertical"}
_CUBIC_NODES = ("step", "coeff", "vertical", "output")


class DoublingOptions(SizeOptions, CositedOptions, MrfOptions):
    size = like(SizeOptions.size, about="only twice the input's")
    factor: Pair | None = option(pair(number(0, MAX_SIZE)), None, "only 2, which is the default")
    directions = option(one_number_of(16, 24), 16, "16, or Li's finer 24", (16, 16, 24))
    windows = option(
        one_of("short", "published"),
        "short",
        "that judge directions: short is 9 and 5 wide; published 11, 7 and 3, and 15 with 24",
        ("short", "short", "published"),
    )


class MrfEdi(RtlMethod):
    """Li's edge-directed doubling: each edge pixel takes the candidate of least energy."""

    block, name = "scale", "mrf-edi"
    options: DoublingOptions
    example = (VideoFormat(960, 540), {})
    mixes_components = True
    clocks_per_pixel = CLOCKS_PER_PIXEL

    def configure(self) -> VideoFormat:
        source, options = self.source, self.options
        doubled = Pair(2 * source.width, 2 * source.height)
        if options.size not in (None, doubled) or options.factor not in (None, (2, 2)):
            raise GoldpelError(
                f"it only doubles; give factor=2 or size={doubled}, "
                "and follow it with another scale stage for other sizes"
            )
        if source.interlaced:
            raise GoldpelError("its input is interlaced; put a deinterlace stage before it")
        self._cubic = Bicubic(source, _CUBIC, self.precision.only(*_CUBIC_NODES))
        geometry = Geometry.of(options.directions, options.windows == "published")
        self._engine = Engine(self, options, doubled.x, geometry)
        return self._cubic.result

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        cubic = self._cubic.model(path, window)
        if not _is_searched(window.stream):
            return cubic
        cubic = Signal.of(cubic.raw, self.source_format)
        return self._engine.model(path, cubic, cubic, _KNOWN, window.state)[0]

    def kernel(self, window: Window[Array]) -> Array | None:
        cubic = self._cubic.kernel(window)
        if cubic is None or not _is_searched(window.stream):
            return cubic
        return self._engine.kernel(cubic, cubic, _KNOWN, window.state)

    def cores(self, stream: Stream) -> list[Core]:
        cores = self._cubic.cores(stream)
        if _is_searched(stream):
            cores.append(self._engine.core(self.result_stream(stream), _KNOWN))
        return cores


def _is_searched(stream: Stream) -> bool:
    """Sub-sampled chroma is not: its samples do not in general stay in place."""
    return not stream.name
