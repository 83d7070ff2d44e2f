"""Every method, by block. The first of a block is its default."""

from goldpel.blocks.colour.chroma import Yuv420, Yuv422, Yuv444
from goldpel.blocks.colour.conversions import Rgb, YCbCr
from goldpel.blocks.colour.own_matrix import OwnMatrix
from goldpel.blocks.conceal.fse import Fse
from goldpel.blocks.conceal.refine import Erir, Gir
from goldpel.blocks.deinterlace.adaptive import Adaptive
from goldpel.blocks.deinterlace.ccsm import Ccsm
from goldpel.blocks.deinterlace.ela import Ela
from goldpel.blocks.deinterlace.fusion import Fusion
from goldpel.blocks.deinterlace.lsm import Lsm
from goldpel.blocks.deinterlace.mc import Mc
from goldpel.blocks.deinterlace.simple import Bob, Median, Repeat, Weave
from goldpel.blocks.deinterlace.vertico_temporal import VerticoTemporal
from goldpel.blocks.facets import RtlMethod
from goldpel.blocks.filter.convolution import Kernel
from goldpel.blocks.filter.low_band import LowBandCorrection
from goldpel.blocks.mrf.deinterlace import Mrf
from goldpel.blocks.mrf.edi import MrfEdi
from goldpel.blocks.retime.obmc import Obmc
from goldpel.blocks.retime.projection import ErirMci, GirMci, Mci
from goldpel.blocks.retime.pyramid import Pyramid
from goldpel.blocks.retime.simple import Blend, Hold
from goldpel.blocks.scale.custom import Custom
from goldpel.blocks.scale.polyphase import Bicubic, Bilinear, Lanczos2, Lanczos3, Nearest
from goldpel.blocks.scale.refine import Epir, Fem
from goldpel.blocks.scale.wavelet import Wavelet
from goldpel.blocks.sharpen import schemes
from goldpel.blocks.trained.compensated import TrainedCompensated
from goldpel.blocks.trained.deinterlace import TrainedDeinterlacer
from goldpel.blocks.trained.scale import TrainedScaler
from goldpel.errors import choose

METHODS: tuple[type[RtlMethod], ...] = (
    *(Lanczos3, Nearest, Bilinear, Bicubic, Lanczos2, Custom),
    *schemes.SCALERS,
    *(MrfEdi, Fem, Epir, Wavelet, TrainedScaler),
    *schemes.SHARPENERS,
    *(Adaptive, Weave, Repeat, Bob, Ela, Median),
    *(Lsm, Ccsm, VerticoTemporal, Mc, Mrf, Fusion, TrainedDeinterlacer, TrainedCompensated),
    *(Obmc, Hold, Blend, Mci, GirMci, ErirMci, Pyramid),
    *(Fse, Gir, Erir),
    *(Yuv444, Yuv422, Yuv420, Rgb, YCbCr, OwnMatrix),
    *(Kernel, LowBandCorrection),
)

BLOCKS = tuple(dict.fromkeys(method.block for method in METHODS))

FORMER_NAMES = {("deinterlace", "best"): Fusion, ("retime", "best"): Obmc}
"""Released names that are accepted, and no longer listed."""


def methods_of(block: object) -> dict[str, type[RtlMethod]]:
    name = choose("block", block, BLOCKS)
    return {method.name: method for method in METHODS if method.block == name}


def select_methods(query: str) -> list[type[RtlMethod]]:
    """All methods, those of a `BLOCK`, or one `BLOCK=METHOD`."""
    block, _, name = query.partition("=")
    if name:
        return [find_method(block, name)]
    return list(methods_of(block).values() if block else METHODS)


def find_method(block: object, name: object = None) -> type[RtlMethod]:
    methods = methods_of(block)
    if name is None:
        return next(iter(methods.values()))
    former = FORMER_NAMES.get((next(iter(methods.values())).block, str(name).strip().lower()))
    return former or methods[choose(f"{block} method", name, methods)]
